"""A table's columns by what they hold, in our units."""

from dataclasses import replace

import numpy as np

from core.arrays import FloatArray
from core.errors import FormatError
from core.formats.field_notes import system_of
from core.formats.numbers import parse_degrees
from core.formats.options import Context, QuestionError
from core.formats.tables.headings import QUANTITIES, Meaning, meaning_of
from core.formats.tables.table import Table
from core.geography import Position, geographic_position, metres_per_unit, projected_position

_POSITION = ("lat", "lon", "easting", "northing")


class Columns:
    """Headings matched to quantities, with the user's choices above them."""

    def __init__(self, table: Table, context: Context) -> None:
        self.table, self.context, self.system = table, context, system_of(context)
        options = context.options
        self._found: dict[str, list[tuple[int, Meaning]]] = {}
        chosen = [(self._column_called(column), self._chosen_meaning(name)) for name, column in options.columns]
        set_aside = {meaning.quantity for _, meaning in chosen}
        if set_aside & {*_POSITION, "distance"}:
            set_aside |= {*_POSITION, "distance"}
        for column, heading in enumerate(() if options.only_these_columns else table.headings):
            meaning = meaning_of(heading)
            if meaning and meaning.quantity not in set_aside and column not in dict(chosen):
                self._found.setdefault(meaning.quantity, []).append((column, meaning))
        if [heading.lower() for heading in table.headings] == ["x", "y", "z"] and 2 not in dict(chosen):
            self._found["value"] = [(2, Meaning("value", "", is_exact=False))]
        for column, meaning in chosen:
            own = meaning_of(table.label(column))
            if not meaning.unit and own and own.quantity == meaning.quantity:
                meaning = replace(meaning, unit=own.unit)
            self._found[meaning.quantity] = [(column, meaning)]

    def has(self, *quantities: str) -> bool:
        return all(quantity in self._found for quantity in quantities)

    @property
    def has_position(self) -> bool:
        return self.has("lat", "lon") or self.has("easting", "northing")

    def require(self, kind: str, *quantities: str) -> None:
        if absent := [quantity for quantity in quantities if not self.has(quantity)]:
            raise FormatError(f"as {kind} it lacks a column for {', '.join(absent)}")

    def unit(self, quantity: str) -> str:
        return self._one(quantity)[1].unit

    def numbers(self, quantity: str) -> FloatArray:
        """In our unit; all NaN where there is no such column."""
        if not self.has(quantity):
            return np.full(len(self.table.lines), np.nan)
        column, meaning = self._one(quantity)
        units = QUANTITIES[quantity].units or {}
        if not meaning.has_known_unit and quantity != "value":
            raise self.unclear(f"the unit of {self.table.label(column)} is none of {', '.join(units) or 'ours'}")
        try:
            values = self.table.numbers(column)
        except FormatError:
            values = np.array([parse_degrees(cell) for cell in self.table.cells[column]])
            if quantity not in ("lat", "lon") or np.isnan(values).any():
                raise
        if not meaning.unit and QUANTITIES[quantity].needs_unit and np.nan_to_num(values).any():
            raise self.unclear(f"{self.table.label(column)} has no unit")
        unstated = metres_per_unit(self.system) if quantity in ("easting", "northing") else 1.0
        return np.where(np.abs(values) < 1e30, values, np.nan) * units.get(meaning.unit, unstated)

    def texts(self, quantity: str) -> list[str]:
        return self.table.texts(self._one(quantity)[0]) if self.has(quantity) else [""] * len(self.table.lines)

    def has_unknown_numbers(self) -> bool:
        """Whether some column of numbers has no meaning yet."""
        return bool(
            set(self.table.numeric_columns()) - {column for found in self._found.values() for column, _ in found}
        )

    def positions(self, every: int = 1) -> list[Position]:
        rows = np.column_stack([self.numbers(each)[::every] for each in (*_POSITION, "elevation")])
        distinct = {row.tobytes(): row for row in rows}
        places = {key: self._position(*row.tolist()) for key, row in distinct.items()}
        return [places[row.tobytes()] for row in rows]

    def mapping(self) -> tuple[tuple[str, str], ...]:
        """The columns in force, as a user would choose them, with our unit where the heading has none."""
        pairs = []
        for quantity, found in self._found.items():
            column, meaning = max(found, key=lambda each: each[1].is_exact)
            ours = "" if quantity == "value" else next(iter(QUANTITIES[quantity].units or [""]))
            unit = meaning.unit if meaning.unit and meaning.has_known_unit else ours
            pairs.append((f"{quantity}_{unit}" if unit and unit != "deg" else quantity, str(column + 1)))
        return tuple(pairs)

    def unclear(self, doubt: str, guess: tuple[tuple[str, str], ...] = ()) -> QuestionError:
        return QuestionError(
            doubt, replace(self.context.options, columns=guess or self.mapping(), only_these_columns=False)
        )

    def _one(self, quantity: str) -> tuple[int, Meaning]:
        found = self._found[quantity]
        found = [each for each in found if each[1].is_exact] or found
        if len(found) > 1 and quantity != "elevation":
            labels = " or ".join(self.table.label(column) for column, _ in found[:4])
            raise self.unclear(f"the {quantity} could be {labels}")
        return found[0]

    def _position(self, lat: float, lon: float, easting: float, northing: float, elevation: float) -> Position:
        in_degrees = geographic_position(lat, lon, elevation)
        if in_degrees.is_known:
            return replace(in_degrees, easting_m=easting, northing_m=northing)
        return projected_position(easting, northing, elevation, self.system)

    def _column_called(self, name: str) -> int:
        headings = [heading.casefold() for heading in self.table.headings]
        if name.casefold() in headings and not (name.isdecimal() and int(name) <= len(headings)):
            return headings.index(name.casefold())
        if name.isdecimal() and 1 <= int(name) <= len(self.table.cells):
            return int(name) - 1
        known = ", ".join(self.table.headings[:30]) or f"1 to {len(self.table.cells)}"
        raise FormatError(f"it has no column {name}; its columns are {known}")

    @staticmethod
    def _chosen_meaning(name: str) -> Meaning:
        meaning = meaning_of(name)
        if meaning is None or not meaning.has_known_unit:
            raise FormatError(f"{name} is no column name of a plain table, such as distance_km, lat or value")
        return replace(meaning, is_exact=True)
