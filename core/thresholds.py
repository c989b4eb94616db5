"""Settings that are plain positive numbers, each with a label and limits, so that pages and commands can list them."""

from collections.abc import Mapping
from dataclasses import Field, dataclass, field, fields, replace
from typing import Any, Self

from core.errors import SondageError


def threshold(default: float, label: str, low: float, high: float) -> Any:
    return field(default=default, metadata={"label": label, "limits": (low, high)})


@dataclass(frozen=True)
class Thresholds:
    """A subclass declares its fields with `threshold`."""

    @classmethod
    def by_name(cls) -> dict[str, Field[float]]:
        return {each.name: each for each in fields(cls)}

    @classmethod
    def stored(cls, values: Mapping[str, float]) -> Self:
        """From a mapping that may also hold the thresholds of other methods."""
        return cls(**{name: value for name, value in values.items() if name in cls.by_name()})

    def changed(self, values: Mapping[str, float]) -> Self:
        """With the user's values, which are checked."""
        known = self.by_name()
        for name, value in values.items():
            if name not in known:
                raise SondageError(f"There is no threshold {name[:40]!r}. There are: {', '.join(known)}.")
            low, high = known[name].metadata["limits"]
            if not low <= value <= high:
                raise SondageError(f"The threshold {name} must lie between {low:g} and {high:g}.")
        return replace(self, **values)
