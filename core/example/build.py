"""The example survey as ordinary files."""

import numpy as np

from core.arrays import MU_0, ComplexArray, FloatArray, Progress, ignore_progress
from core.example import airborne, earth
from core.formats.csv_writer import write_csv
from core.formats.grids.surfer import write_surfer_ascii
from core.formats.mt.edi_writer import write_edi
from core.formats.result_tables import tem_table
from core.geography import Position, projected_position
from core.mt.layered import OHMS_PER_FIELD_UNIT, layered_impedance
from core.mt.static_shift import Shift
from core.mt.station import Station, Transfer
from core.potential.fields import Grid
from core.potential.forward import round_body_gravity
from core.tem.sounding import Gates, Loop, Sounding

NAME = "Example (synthetic)"
README = "README.txt"

_PERIOD_S = np.logspace(-4, 3, 43)
_NOISE = 0.02
_TIPPER_NOISE = 0.01
_SITES_M = [(1800.0 * column - 6300, 2500.0 * row) for row in (1, 0, -1) for column in range(8)]


def true_shifts() -> dict[str, Shift]:
    factors = np.exp(np.random.default_rng(1).normal(0, 0.8, (len(_SITES_M), 2))).round(2)
    return {f"EX{number:02d}": Shift(float(xy), float(yx)) for number, (xy, yx) in enumerate(factors, 1)}


def example_files(progress: Progress = ignore_progress) -> dict[str, bytes]:
    """File contents by relative path. The noise is seeded, so they are the same every time."""
    random = np.random.default_rng(2)
    shifts = true_shifts()
    listed = "".join(f"  {name}: xy = {shift.xy}; yx = {shift.yx}.\n" for name, shift in shifts.items())
    files = {README: (earth.DESCRIPTION + listed + airborne.DESCRIPTION).encode()}
    soundings = []
    for index, ((name, shift), site) in enumerate(zip(shifts.items(), _SITES_M, strict=True)):
        station = _station(name, site, shift, random)
        files[f"mt/{name}.edi"] = write_edi(station, ["Synthetic data from the Sondage example; not measured"])
        if index % 2 == 0:
            soundings.append(_sounding(f"TEM{index + 1:02d}", site, random))
        progress((index + 1) / (len(shifts) + 1))
    files["tem/soundings.csv"] = write_csv(tem_table(soundings))
    grid = _gravity(random)
    files["gravity/bouguer_grid.grd"] = write_surfer_ascii(grid)
    row = {"distance_m": grid.easting_m - grid.easting_m[0], "value_mgal": grid.value[len(grid.value) // 2]}
    files["gravity/bouguer_profile.csv"] = write_csv(row)
    return files | airborne.airborne_files()


def _position(easting_m: float, northing_m: float) -> Position:
    return projected_position(earth.CENTRE_M[0] + easting_m, earth.CENTRE_M[1] + northing_m, 0.0, earth.SYSTEM)


def _impedance(easting_m: float, northing_m: float) -> ComplexArray:
    return layered_impedance(earth.RESISTIVITY, earth.thickness_m(easting_m, northing_m), _PERIOD_S)


def _noisy(value: ComplexArray, error: FloatArray, random: np.random.Generator) -> Transfer:
    noise = random.standard_normal(value.shape) + 1j * random.standard_normal(value.shape)
    return Transfer(value + error * noise / np.sqrt(2), error, np.zeros(len(value)))


def _station(name: str, site: tuple[float, float], shift: Shift, random: np.random.Generator) -> Station:
    east, north = site
    gain = np.sqrt([[shift.xy], [shift.yx]])
    z = _impedance(east, north)[:, None, None]
    impedance = _noisy(gain * z * [[0, 1], [-1, 0]], _NOISE * gain * np.abs(z) * np.ones(2), random)
    gradient = [
        _impedance(east + dx, north + dy) - _impedance(east - dx, north - dy) for dx, dy in ((0, 0.5), (0.5, 0))
    ]
    tipper = np.stack(gradient, axis=-1) * OHMS_PER_FIELD_UNIT / (2j * np.pi * MU_0 / _PERIOD_S[:, None])
    noisy_tipper = _noisy(tipper[:, None], np.full((len(_PERIOD_S), 1, 2), _TIPPER_NOISE), random)
    return Station(name, _position(*site), _PERIOD_S, impedance, noisy_tipper, Transfer.absent(len(_PERIOD_S), 2))


def _sounding(name: str, site: tuple[float, float], random: np.random.Generator) -> Sounding:
    from core.tem.forward import TemForward

    loop, gates = Loop("central", 100.0, 100.0), Gates.after_one_pulse(np.logspace(-5, -2, 31), 2e-5)
    voltage = TemForward(loop, gates, earth.thickness_m(*site)).voltage(earth.RESISTIVITY)
    noisy = voltage * (1 + _NOISE * random.standard_normal(len(voltage)))
    position = _position(site[0] + 20, site[1] - 15)
    return Sounding(name, position, loop, gates, noisy, _NOISE * voltage, np.zeros(len(voltage), dtype=bool))


def _gravity(random: np.random.Generator) -> Grid:
    axis = np.linspace(-13_000, 13_000, 105)
    easting, northing = np.meshgrid(axis, axis)
    value = random.normal(0, 2e-4, easting.shape) + sum(
        round_body_gravity(body, easting, northing) for body in earth.BODIES
    )
    return Grid("bouguer_grid", axis + earth.CENTRE_M[0], axis + earth.CENTRE_M[1], value)
