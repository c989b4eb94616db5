"""netCDF grids: any two-dimensional variable over its coordinates, and GMT's old layout."""

import re
import threading
import warnings
from typing import Any

import numpy as np

from core.arrays import FloatArray
from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.grids.conventions import Raster, check_grid_size, finished_grid, shaped
from core.formats.options import Context

# The netCDF library is not safe to use from two threads.
_library_lock = threading.Lock()
_EAST = re.compile(r"^(?:x|lon|east)", re.IGNORECASE)
_LENGTH_UNITS = {"deg": "deg", "km": "km", "kilomet": "km", "f": "ft", "m": "m"}


def is_netcdf(data: bytes) -> bool:
    return data[:4] in (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


def read_netcdf(data: bytes, context: Context) -> Contents:
    try:
        with _library_lock, warnings.catch_warnings(action="ignore"):
            from netCDF4 import Dataset

            with Dataset("in memory", memory=data) as file:
                variables = file.variables
                raster = (
                    _old_gmt(variables)
                    if {"z", "dimension", "x_range", "y_range"} <= variables.keys()
                    else _plain(variables)
                )
    except (OSError, RuntimeError, ValueError, TypeError, IndexError, AttributeError):
        raise FormatError("it is a netCDF file that is damaged or cut short") from None
    return finished_grid("netCDF grid", raster, context)


def _numbers(variable: Any) -> FloatArray:
    return np.asarray(np.ma.filled(variable[:].astype(float), np.nan))


def _plain(variables: dict[str, Any]) -> Raster:
    def axes_of(variable: Any) -> list[str]:
        return [name for name, size in zip(variable.dimensions, variable.shape, strict=True) if size > 1]

    grids = {
        name: each
        for name, each in variables.items()
        if len(axes_of(each)) == 2 and set(axes_of(each)) <= variables.keys()
    }
    grids = {name: each for name, each in grids.items() if name.lower() not in ("lat", "lon", "latitude", "longitude")}
    if not grids:
        raise FormatError("it holds no two-dimensional variable with coordinates along both sides")
    name, variable = next(iter(grids.items()))
    first, second = axes_of(variable)
    check_grid_size(*(size for size in variable.shape if size > 1))
    value = _numbers(variable).squeeze()
    if _EAST.match(first) or getattr(variables[first], "axis", "") == "X":
        value, first, second = value.T, second, first
    x, y = _numbers(variables[second]), _numbers(variables[first])
    for axis, count in zip((y, x), value.shape, strict=True):
        if (
            axis.shape != (count,)
            or not np.abs(axis - np.linspace(axis[0], axis[-1], count)).max() <= 0.05 * np.ptp(axis) / count
        ):
            raise FormatError("its coordinates are not evenly spaced")
    stated = str(getattr(variables[second], "units", "deg" if second.lower().startswith("lon") else "")).lower()
    mapping = variables.get(getattr(variable, "grid_mapping", ""))
    return Raster(
        value,
        complex(x[0], y[0]),
        (x[-1] - x[0]) / (len(x) - 1),
        1j * (y[-1] - y[0]) / (len(y) - 1),
        str(getattr(mapping, "crs_wkt", "") or getattr(mapping, "spatial_ref", "")),
        next((unit for start, unit in _LENGTH_UNITS.items() if stated.startswith(start)), ""),
        str(getattr(variable, "units", "")),
        (f"Of its variables {', '.join(grids)}, only {name} is read.",) * (len(grids) > 1),
    )


def _old_gmt(variables: dict[str, Any]) -> Raster:
    """One long variable, from the top left, with ranges that are cell edges if node_offset is 1."""
    rows, columns = check_grid_size(*_numbers(variables["dimension"]))
    check_grid_size(2, variables["z"].size / 2)
    (west, east), (south, north) = _numbers(variables["x_range"]), _numbers(variables["y_range"])
    offset = int(getattr(variables["z"], "node_offset", 0))
    dx, dy = (east - west) / (columns - 1 + offset), (north - south) / (rows - 1 + offset)
    value = shaped(_numbers(variables["z"]).ravel(), (rows, columns))
    return Raster(value[::-1], complex(west + offset * dx / 2, south + offset * dy / 2), dx, 1j * dy)
