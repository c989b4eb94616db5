"""The science and the data of Sondage. Scripts use `core.api`; no other name in here is promised."""

__all__: list[str] = []
