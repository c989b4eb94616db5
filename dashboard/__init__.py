"""The Sondage app and its command line. No name in here is a public interface yet."""

__all__: list[str] = []
