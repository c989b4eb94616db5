"""What a reader is told besides a file's content."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from core.errors import FormatError


@dataclass(frozen=True)
class ReadOptions:
    """What a user can say about a file that the file does not say itself. Stored with the survey."""

    columns: tuple[tuple[str, str], ...] = ()
    """Pairs of a plain-table name, such as "distance_km", and a column's heading or number from 1."""
    system: str = ""
    """The coordinate system of eastings and northings, such as "EPSG:32611"."""
    grid_unit: str = ""
    """Of a grid's coordinates: "m", "km", "ft" or "deg"."""
    value_unit: str = ""
    """Of a potential field. It labels the values and does not scale them."""
    interstation: bool = False
    """A J file's tensor is the inter-station M, not an impedance."""
    only_these_columns: bool = False
    """Headings count for nothing beyond `columns`."""

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "ReadOptions":
        columns = tuple((str(name), str(column)) for name, column in stored.get("columns", ()))
        return cls(**{**stored, "columns": columns})


@dataclass(frozen=True)
class Context:
    stem: str
    """The file's name without its ending, for what has no name of its own."""
    options: ReadOptions = field(default_factory=ReadOptions)
    companions: Mapping[str, bytes] = field(default_factory=dict)
    """Files that describe this one, by their ending: ".prj", ".dfn" or ".xml"."""


class QuestionError(FormatError):
    """A file does not settle which column is which, or a unit. The user must say; `guess` is the likely answer."""

    def __init__(self, doubt: str, guess: ReadOptions) -> None:
        super().__init__(doubt)
        self.guess = guess
