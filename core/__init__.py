"""The science and the data of Sondage. No name in here is a public interface yet."""

__all__: list[str] = []
