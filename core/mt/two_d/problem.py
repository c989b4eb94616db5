"""From stations to the data and the mesh of a 2D inversion."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import psutil

from core.arrays import COMPLEX_NAN, MU_0, ComplexArray, FloatArray
from core.errors import SondageError
from core.inversion.cores import core_count
from core.mt.layered import OHMS_PER_FIELD_UNIT
from core.mt.profiles import Layout
from core.mt.responses import within
from core.mt.rotation import rotate, rotation_matrices
from core.mt.stack import stack_of
from core.mt.station import Station
from core.mt.two_d.mesh import Mesh, mesh_for
from core.mt.two_d.settings import MODES, Settings

_FEWEST_STATIONS = 3
_STEEPEST_SLOPE = 1.0
_SHARE_OF_MEMORY = 0.6


@dataclass(frozen=True, eq=False)
class Problem:
    """Data are mode (TE, TM, tipper) × station × period: ln Zxy, ln -Zyx and Ty. NaN is not fitted."""

    keys: tuple[str, ...]
    y_m: FloatArray
    """From the first station, towards the azimuth strike + 90°."""
    period_s: FloatArray
    observed: ComplexArray
    error: ComplexArray
    """Of the real part, plus i times that of the imaginary part."""
    mesh: Mesh
    start: float
    """The half-space to start from (ohm-m)."""
    notes: tuple[str, ...]

    @property
    def memory_bytes(self) -> int:
        """An upper bound: the Jacobian, each core's factors and fields, and the interpreter."""
        (columns, rows), stations = self.mesh.shape, len(self.keys)
        jacobian = (
            8 * int(np.isfinite(self.observed).any(axis=(1, 2)).sum()) * stations * len(self.period_s) * columns * rows
        )
        return jacobian + core_count() * 16 * columns * (rows + 16) * (rows + 100 + 3 * stations) + 300 * 2**20

    @property
    def summary(self) -> str:
        data = f"{len(self.keys)} stations, {len(self.period_s)} periods"
        return f"{data}, {self.mesh.shape[0]} × {self.mesh.shape[1]} cells, up to {self.memory_bytes / 2**30:.1f} GB"

    def require_memory(self) -> None:
        limit = _SHARE_OF_MEMORY * psutil.virtual_memory().total
        if self.memory_bytes > limit:
            raise SondageError(
                f"This needs about {self.memory_bytes / 2**30:,.1f} GB of memory, and {limit / 2**30:,.1f} GB can be "
                f"had. Cut it {self.memory_bytes / limit:,.1f} times: take a coarser mesh, fewer periods a decade, a "
                "narrower band, one mode, or fewer stations."
            )


def problem_of(stations: Mapping[str, Station], settings: Settings) -> Problem:
    """Stations are turned to strike and projected across it. What is left out is noted."""
    if not set(settings.modes) & {"te", "tm"}:
        raise SondageError("Choose TE or TM, or both. The tipper alone does not fix a resistivity.")
    across = Layout.of({key: each.position for key, each in stations.items()}).across(settings.strike_deg)
    period, observed, error, notes = _data([rotate(each, settings.strike_deg) for each in stations.values()], settings)
    is_usable = np.isfinite(across) & np.isfinite(observed[:2]).any(axis=(0, 2))
    if left_out := [key for key, usable in zip(stations, is_usable, strict=True) if not usable]:
        notes.append(f"{len(left_out)} stations have no position or no data in these axes, such as {left_out[0]}.")
    if is_usable.sum() < _FEWEST_STATIONS:
        raise SondageError(
            f"A 2D inversion needs {_FEWEST_STATIONS} stations with a position and with data in the band; there are "
            f"{is_usable.sum()}. Stations without Zxx and Zyy can only be taken in their own axes."
        )
    order = np.flatnonzero(is_usable)[np.argsort(across[is_usable], kind="stable")]
    keys, y_m = tuple(list(stations)[at] for at in order), across[order] - across[order[0]]
    sites = Layout.of({key: stations[key].position for key in keys}).sites
    if not y_m[-1] > 0.2 * np.abs(sites - sites[0]).max():
        raise SondageError(
            f"The stations lie along the strike of {settings.strike_deg:g}°, not across it. Try 90° more."
        )
    has_data = np.isfinite(observed[:, order]).any(axis=(0, 1))
    period, observed, error = period[has_data], observed[:, order][..., has_data], error[:, order][..., has_data]

    size = np.exp(observed[:2].real)
    skin_depth = np.sqrt(2) * size * OHMS_PER_FIELD_UNIT / (2 * np.pi * MU_0 / period)
    start = settings.tuning.start or float(np.exp(np.nanmean(np.log(0.2 * period * size**2))))
    deepest = max(
        np.nanpercentile(skin_depth[..., -1], 75) if np.isfinite(size[..., -1]).any() else 0,
        503 * np.sqrt(start * period[-1]),
    )
    shallowest = min(
        np.nanpercentile(skin_depth[..., :2], 10) if np.isfinite(size[..., :2]).any() else np.inf,
        503 * np.sqrt(start * period[0]),
    )
    elevation = _believable(y_m, np.array([stations[key].position.elevation_m for key in keys]), notes)
    mesh = mesh_for(y_m, elevation, (float(shallowest), float(deepest)), settings.mesh)
    return Problem(keys, y_m, period, observed, error, mesh, start, tuple(notes))


def _data(stations: list[Station], settings: Settings) -> tuple[FloatArray, ComplexArray, ComplexArray, list[str]]:
    stack, tuning, notes = stack_of(stations), settings.tuning, []
    period = stack.common_periods()
    period = period[within(period, settings.band or (0, np.inf))]
    if len(period) == 0:
        raise SondageError("No period lies in that band.")
    decades = np.log10(period)
    if len(period) > (count := round(np.ptp(decades) * tuning.periods_a_decade) + 1):
        period = period[
            np.unique(np.abs(decades - np.linspace(decades[0], decades[-1], count)[:, None]).argmin(axis=1))
        ]
    stack = stack.at(period)
    impedance = np.array([stack.impedance[..., 0, 1], -stack.impedance[..., 1, 0]])
    impedance = np.where(impedance == 0, COMPLEX_NAN, impedance)
    relative = np.array([stack.impedance_error[..., 0, 1], stack.impedance_error[..., 1, 0]]) / np.abs(impedance)
    across = rotation_matrices(np.array(settings.strike_deg))[1]
    observed = np.array([*np.log(impedance), stack.tipper @ across])
    observed[[mode not in settings.modes for mode in MODES]] = COMPLEX_NAN
    outside = np.abs(observed[:2].imag - np.pi / 4) > np.radians(50)
    if outside.any():
        notes.append(f"{outside.sum()} points with phases out of their quadrant are left out.")
        observed[:2][outside] = COMPLEX_NAN
    notes += [
        f"There are no {MODES[mode]} data."
        for mode, each in zip(MODES, observed, strict=True)
        if mode in settings.modes and np.isnan(each).all()
    ]
    stated = np.array([*relative, np.sqrt(stack.tipper_error**2 @ across**2)])
    real = np.array([tuning.te_rho_floor / 200, tuning.tm_rho_floor / 200, tuning.tipper_floor])[:, None, None]
    imaginary = np.array([*np.radians([tuning.te_phase_floor, tuning.tm_phase_floor]), tuning.tipper_floor])[
        :, None, None
    ]
    return period, observed, np.fmax(stated, real) + 1j * np.fmax(stated, imaginary), notes


def _believable(y_m: FloatArray, elevation_m: FloatArray, notes: list[str]) -> FloatArray:
    """Without the zeros that stand for "unknown", and with cliffs that only the projection makes smoothed away."""
    if np.nanmedian(np.append(np.abs(elevation_m), 0)) > 50 and (elevation_m == 0).any():
        notes.append(f"{(elevation_m == 0).sum()} elevations of exactly 0 are taken as unknown.")
        elevation_m = np.where(elevation_m == 0, np.nan, elevation_m)
    known = np.flatnonzero(np.isfinite(elevation_m))
    height, reach = elevation_m[known], _STEEPEST_SLOPE * np.abs(y_m[known, None] - y_m[known])
    eased = elevation_m.copy()
    if len(known):
        eased[known] = ((height + reach).min(axis=1) + (height - reach).max(axis=1)) / 2
    if (np.abs(eased - elevation_m) > 1).any():
        notes.append("Slopes steeper than 45° between neighbouring stations are eased.")
    return eased
