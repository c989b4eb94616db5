"""What a user can say about a file that the file does not say itself."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from core.errors import FormatError


@dataclass(frozen=True)
class ReadOptions:
    columns: tuple[tuple[str, str], ...] = ()
    """Pairs of a plain-table name, such as "distance_km", and a column's heading or number from 1."""
    system: str = ""
    """The coordinate system of eastings and northings, such as "EPSG:32611"."""

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "ReadOptions":
        columns = tuple((str(name), str(column)) for name, column in stored.get("columns", ()))
        return cls(**{**stored, "columns": columns})


class ColumnsUnclearError(FormatError):
    """A table's header does not settle which column is which, or in what unit."""

    def __init__(self, doubt: str, guess: tuple[tuple[str, str], ...]) -> None:
        super().__init__(doubt)
        self.guess = guess
