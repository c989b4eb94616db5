"""What the address asks of the airborne page: which flight, line and sounding, and how to invert them."""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from core.arrays import IntArray
from core.errors import SondageError
from core.hem.describe import TABLE, Guess, guess_description
from core.hem.flight import Flight, checked_flight
from core.hem.gridding import Gridder
from core.hem.invert import LIMITS, HemModels, HemSettings, invert_readings
from core.hem.lines import LineData
from core.hem.parts import joined_models, split_readings
from core.hem.slices import Inverted
from core.hem.system import Description
from core.hem.warm_up import compile_kernels
from core.inversion.layers import Layers
from core.jobs.job import Division, Job
from core.survey.edits import Kind
from dashboard.address import Query
from dashboard.gate import Visit
from dashboard.page import Control

FLIGHT = Control("flight", resets="reading,hem_lines")
READING = Control("reading")
SCOPE = Control("hem_scope")
MORE_LINES = Control("hem_lines")
DEPTHS = Control("hem_slices", typed=True)
NUMBERS = {name: Control(f"hem_{name.partition('_')[0]}", typed=True) for name in LIMITS}
MODELS = {name: Control(f"hem_{name}", typed=True) for name in ("start", "prior")}

SCOPES = {"sounding": "Sounding", "lines": "Lines", "all": "Everything"}
SAVED = "As saved"
WARM_UP = Job(compile_kernels, (), is_local=True)

_EMPTY = "This survey has no airborne line data. Add a Geosoft XYZ, ASEG-GDF2 or CSV file on the Files page."
_MOST_UNASKED_ROWS = 200_000
_MOST_QUICK_WORK = 3000 * 30**2
_MOST_SLICES = 12

_flight = lru_cache(maxsize=3)(checked_flight)


@dataclass(frozen=True, eq=False)
class Choices:
    flight: Flight
    row: int
    settings: HemSettings
    scope: str
    more_lines: tuple[str, ...]

    @property
    def line(self) -> str:
        return self.flight.lines.line[self.row]

    @property
    def line_rows(self) -> IntArray:
        return self.flight.lines.rows_by_line[self.line]

    @property
    def job(self) -> Job[HemModels]:
        return _job(self.flight, self._lines, self.settings)

    def inverted(self, models: HemModels) -> Inverted:
        return Inverted(self.flight, _rows(self.flight.lines, self._lines), models)

    @property
    def _lines(self) -> frozenset[str] | None:
        return None if self.scope == "all" else frozenset([self.line, *self.more_lines])


def flight_key(visit: Visit) -> str:
    """By default the first that has a system, since other kinds of line data load too."""
    held = visit.survey.inventory.lines
    if not held:
        raise SondageError(_EMPTY)
    asked = visit.query.text(FLIGHT.key)
    return asked if asked in held else max(held, key=lambda key: bool(guess_of(visit, key).source))


def guess_of(visit: Visit, key: str) -> Guess:
    if saved := visit.survey.entries(Kind.AIRBORNE).get(key):
        return Guess(Description.from_json(saved), SAVED)
    return guess_description(visit.survey.inventory.lines[key], visit.survey.inventory.coil_pairs)


def flight_of(visit: Visit) -> Flight:
    key = flight_key(visit)
    guess = guess_of(visit, key)
    if not (guess.source and guess.description.height_column):
        lack = "which column is the bird's height" if guess.source else "which system flew it"
        raise SondageError(f"{key} does not say {lack}. Press Describe the system, or add a system table.")
    try:
        return _flight(visit.survey.inventory.lines[key], guess.description, guess.source not in (SAVED, TABLE))
    except SondageError as error:
        raise SondageError(f"{key} cannot be used as described: {error}. Press Describe the system.") from None


def choices_of(visit: Visit) -> Choices:
    flight, query = flight_of(visit), visit.query
    lines = flight.lines
    asked = query.number(READING.key, 0)
    row = int(asked) - 1 if 1 <= asked <= len(lines.line) else middle_row(next(iter(lines.rows_by_line.values())))
    scope = query.choice(SCOPE.key, ["all" if len(lines.line) <= _MOST_UNASKED_ROWS else "lines", *SCOPES])
    listed = query.text(MORE_LINES.key).split(",")
    more = tuple(label for label in lines.rows_by_line if listed_as(label) in listed)
    return Choices(flight, row, _settings(query), scope, more)


def current_job(visit: Visit) -> Job[Any]:
    return choices_of(visit).job if visit.runner.ensure(WARM_UP).result else WARM_UP


def middle_row(rows: IntArray) -> int:
    return int(rows[len(rows) // 2])


def listed_as(line: str) -> str:
    """A line's name in a list that commas separate."""
    return line.replace(",", "_") or "_"


def slice_depths(query: Query, inverted: Inverted) -> list[float]:
    count = len(query.text(DEPTHS.key).replace(",", " ").replace(";", " ").split())
    asked = sorted({each for each in query.numbers(DEPTHS.key, count) or () if each >= 0})
    return asked[:_MOST_SLICES] or inverted.usual_depths_m()


@lru_cache(maxsize=4)
def gridder_of(lines: LineData, most_a_side: int) -> Gridder:
    return Gridder(lines.easting_m, lines.northing_m, lines.line_number, most_a_side)


def _settings(query: Query) -> HemSettings:
    given: dict[str, Any] = {}
    for name, control in NUMBERS.items():
        default, (low, high) = getattr(HemSettings, name), LIMITS[name]
        asked = query.number(control.key, default)
        given[name] = type(default)(asked) if low <= asked <= high else default
    for name, control in MODELS.items():
        with suppress(SondageError):
            given[name] = Layers.from_text(query.text(control.key))
    return HemSettings(**given)


def _rows(lines: LineData, labels: frozenset[str] | None) -> IntArray:
    if labels is None:
        return np.arange(len(lines.line))
    return np.sort(np.concatenate([lines.rows_by_line[label] for label in labels]))


# Remembered, because a job's key is a hash of all its data.
@lru_cache(maxsize=4)
def _job(flight: Flight, labels: frozenset[str] | None, settings: HemSettings) -> Job[HemModels]:
    readings = flight.readings if labels is None else flight.readings.at_rows(_rows(flight.lines, labels))
    work = len(readings.height_m) * max(settings.layers, 30) ** 2 * (2 if settings.smoothing_m else 1)
    return Job(
        invert_readings,
        (readings, settings),
        is_quick=work <= _MOST_QUICK_WORK,
        division=Division(split_readings, joined_models),
    )
