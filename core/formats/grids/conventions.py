"""What every grid reader does first and last."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import FloatArray
from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.degrees import could_be_degrees
from core.formats.field_notes import described, system_of
from core.formats.options import Context, QuestionError
from core.geography import METRES_PER_FOOT, coordinate_system, metres_per_unit, metric_system_for, project, unproject
from core.potential.fields import Grid

MOST_GRID_NODES = 50_000_000
GRID_UNITS = {"m": 1.0, "km": 1e3, "ft": METRES_PER_FOOT, "deg": 1.0}


@dataclass(frozen=True, eq=False)
class Raster:
    """A grid as its file has it. Places are complex numbers, x + iy, in the file's units."""

    value: FloatArray
    first_node: complex
    along_row: complex
    """From one column to the next."""
    along_column: complex
    system: str = ""
    length_unit: str = ""
    value_unit: str = ""
    notes: tuple[str, ...] = ()


def check_grid_size(columns: float, rows: float) -> tuple[int, int]:
    """Rows and columns as whole numbers, if they make a grid within the limit."""
    if not (columns >= 2 and rows >= 2):
        raise FormatError(f"its header gives {columns:g} × {rows:g} nodes, which is no grid")
    if columns * rows > MOST_GRID_NODES:
        raise FormatError(f"it has {columns:g} × {rows:g} nodes; the limit is {MOST_GRID_NODES:,}")
    return int(rows), int(columns)


def shaped(values: np.ndarray, shape: tuple[int, int]) -> FloatArray:
    count = shape[0] * shape[1]
    if len(values) < count:
        raise FormatError(f"it ends after {len(values)} of {count} values")
    if len(values) > count:
        raise FormatError(f"it has {len(values)} values where its header says {shape[1]} × {shape[0]}")
    return values.astype(float).reshape(shape)


def unpacked(data: bytes, start: int, dtype: str, shape: tuple[int, int]) -> FloatArray:
    available = max(0, len(data) - start) // np.dtype(dtype).itemsize
    count = min(available, shape[0] * shape[1])
    return shaped(np.frombuffer(data, dtype, count, start) if count else np.empty(0), shape)


def finished_grid(kind: str, raster: Raster, context: Context) -> Contents:
    """In metres, north up, with both axes ascending. A grid in degrees or at an angle is resampled."""
    value = np.where(np.isfinite(raster.value), raster.value, np.nan)
    if np.isnan(value).all():
        raise FormatError("every node of the grid is blank")
    steps = np.array([raster.first_node, raster.along_row, raster.along_column])
    if not (np.abs(steps).max() < 1e12 and abs((steps[1].conjugate() * steps[2]).imag) > 1e-20):
        raise FormatError("its header gives the grid no position or no extent")
    system = system_of(context, raster.system)
    unit, notes = _length_unit(raster, context, system)
    scale = GRID_UNITS[unit] if unit else metres_per_unit(system)
    first, along_row, along_column = steps * scale
    raster = replace(raster, value=value, first_node=first, along_row=along_row, along_column=along_column)

    if unit == "deg":
        grid = _from_degrees(raster, context.stem)
    elif along_row.imag == along_column.real == 0:
        grid = replace(_node_for_node(raster, context.stem), system=system)
    else:
        note = f"Turned {np.angle(along_row, deg=True):.1f}° from east: resampled with north up."
        grid = replace(_resampled(raster, context.stem, lambda at: at, lambda at: at), system=system, notes=(note,))
    grid = replace(grid, unit=raster.value_unit, notes=(*raster.notes, *notes, *grid.notes))
    return Contents(kind, fields=(described(grid, context),))


def _length_unit(raster: Raster, context: Context, system: str) -> tuple[str, list[str]]:
    """The unit of the coordinates, or nothing where the coordinate system gives it or metres are assumed."""
    if unit := context.options.grid_unit or raster.length_unit:
        if unit not in GRID_UNITS:
            raise FormatError(f"{unit} is not one of the units {', '.join(GRID_UNITS)}")
        return unit, []
    if system:
        return "deg" if coordinate_system(system).is_geographic else "", []
    corners, spacing = _corners(raster), abs(raster.along_row)
    if spacing < 0.2 and np.abs(corners).min() > 0 and could_be_degrees(corners.real, corners.imag):
        doubt = f"its spacing of {spacing:.3g} has no unit, and could be degrees, kilometres or metres"
        raise QuestionError(doubt, replace(context.options, grid_unit="deg"))
    note = f"Its spacing of {spacing:.3g} is taken as metres. If it is km or degrees, say so in the file's settings."
    return "", [note] * bool(spacing <= 1)


def _corners(raster: Raster, points: int = 2) -> np.ndarray:
    rows, columns = (np.linspace(0, count - 1, points) for count in raster.value.shape)
    return np.asarray(raster.first_node + columns * raster.along_row + rows[:, None] * raster.along_column)


def _node_for_node(raster: Raster, name: str) -> Grid:
    rows, columns = raster.value.shape
    easting = raster.first_node.real + raster.along_row.real * np.arange(columns, dtype=float)
    northing = raster.first_node.imag + raster.along_column.imag * np.arange(rows, dtype=float)
    east, north = (1 if step > 0 else -1 for step in (raster.along_row.real, raster.along_column.imag))
    return Grid(name, easting[::east], northing[::north], raster.value[::north, ::east])


def _from_degrees(raster: Raster, name: str) -> Grid:
    places = _corners(raster, 9).ravel()
    if not could_be_degrees(places.real, places.imag) or np.ptp(places.real) > 120:
        raise FormatError("its coordinates are not degrees, or span too much of the earth for a flat grid")
    system, middle = metric_system_for(places.imag, places.real), places.real.mean()

    def to_metres(at: np.ndarray) -> np.ndarray:
        x, y = project(at.imag.ravel(), at.real.ravel(), system)
        return np.asarray(x + 1j * y).reshape(at.shape)

    def to_degrees(at: np.ndarray) -> np.ndarray:
        lat, lon = unproject(at.real.ravel(), at.imag.ravel(), system)
        return np.asarray((lon - middle + 180) % 360 - 180 + middle + 1j * lat).reshape(at.shape)

    grid = _resampled(raster, name, to_metres, to_degrees)
    return replace(grid, system=system, notes=(f"Degrees projected to {system}, and resampled.",))


def _resampled(
    raster: Raster,
    name: str,
    to_metres: Callable[[np.ndarray], np.ndarray],
    from_metres: Callable[[np.ndarray], np.ndarray],
) -> Grid:
    """Bilinear, with as many nodes to the square kilometre as the file has."""
    from scipy.ndimage import map_coordinates

    places = to_metres(_corners(raster, 9))
    cell = (
        (np.conj(places[4, 5] - places[4, 4]) * (places[5, 4] - places[4, 4])).imag
        * 64
        / np.prod(np.subtract(raster.value.shape, 1))
    )
    spacing = float(f"{math.sqrt(abs(cell)):.2g}")
    if not spacing > 0:
        raise FormatError("its header gives the grid no position or no extent")
    rows, columns = check_grid_size(*(np.ceil(np.ptp(each) / spacing) + 1 for each in (places.real, places.imag)))
    easting, northing = (
        each.min() + spacing * np.arange(count) for each, count in ((places.real, columns), (places.imag, rows))
    )
    steps = np.array([[step.real, step.imag] for step in (raster.along_column, raster.along_row)]).T
    value = np.empty((rows, columns))
    for row, y in enumerate(northing):
        offset = from_metres(easting + 1j * y) - raster.first_node
        index = np.linalg.solve(steps, [offset.real, offset.imag]).round(9)
        value[row] = map_coordinates(raster.value, index, order=1, cval=np.nan)
    if np.isnan(value).all():
        raise FormatError("too few of its nodes have values to resample it")
    return Grid(name, easting, northing, value)
