"""The example survey as ordinary files."""

import re

import numpy as np

from core.arrays import Progress, ignore_progress
from core.example import airborne, earth, mt
from core.formats.csv_writer import write_csv
from core.formats.grids.surfer import write_surfer_ascii
from core.formats.mt.edi_writer import write_edi
from core.formats.result_tables import mt_table, tem_table
from core.geography import coordinate_system
from core.potential.bodies import gravity_of
from core.potential.fields import Grid
from core.tem.sounding import Gates, Loop, Sounding

NAME = "Example (synthetic)"
README = "README.txt"

_NOISE = 0.02
_INTERSTATION_COLUMNS = re.compile(r"station|period_s|lat|lon|m[xy]{2}_.*")


def example_files(progress: Progress = ignore_progress) -> dict[str, bytes]:
    """File contents by relative path. The noise is seeded, so they are the same every time."""
    random = np.random.default_rng(2)
    listed = "".join(
        f"  {name}: twist {each.twist_deg:g}; shear {each.shear_deg:g}; TE {each.te}; TM {each.tm}; "
        f"xy = {each.apparent_shift.xy:.3f}; yx = {each.apparent_shift.yx:.3f}.\n"
        for name, each in mt.true_distortions().items()
    )
    files = {README: (earth.DESCRIPTION + listed + airborne.DESCRIPTION).encode()}
    stations = mt.example_stations(random)
    for station in stations:
        files[f"mt/{station.name}.edi"] = write_edi(station, ["Synthetic data from the Sondage example; not measured"])
    table = mt_table(stations)
    files["mt/interstation.csv"] = write_csv(
        {name: table[name] for name in table if _INTERSTATION_COLUMNS.fullmatch(name)}
    )
    progress(0.5)
    soundings = [_sounding(name.replace("EX", "TEM"), site, random) for name, site in list(mt.SITES_M.items())[::2]]
    files["tem/soundings.csv"] = write_csv(tem_table(soundings))
    grid = _gravity(random)
    files["gravity/bouguer_grid.grd"] = write_surfer_ascii(grid)
    files["gravity/bouguer_grid.prj"] = coordinate_system(earth.SYSTEM).to_wkt("WKT1_ESRI").encode()
    row = {"distance_m": grid.easting_m - grid.easting_m[0], "value_mgal": grid.value[len(grid.value) // 2]}
    files["gravity/bouguer_profile.csv"] = write_csv(row)
    return files | airborne.airborne_files()


def _sounding(name: str, site: tuple[float, float], random: np.random.Generator) -> Sounding:
    from core.tem.forward import TemForward

    loop, gates = Loop("central", 100.0, 100.0), Gates.after_one_pulse(np.logspace(-5, -2, 31), 2e-5)
    resistivity, thickness = earth.layers(earth.across_m(*site))
    voltage = TemForward(loop, gates, thickness).voltage(resistivity)
    noisy = voltage * (1 + _NOISE * random.standard_normal(len(voltage)))
    position = earth.position(site[0] + 20, site[1] - 15)
    return Sounding(name, position, loop, gates, noisy, _NOISE * voltage, np.zeros(len(voltage), dtype=bool))


def _gravity(random: np.random.Generator) -> Grid:
    axis = np.linspace(-13_000, 13_000, 105)
    easting, northing = np.meshgrid(axis, axis)
    value = random.normal(0, 2e-4, easting.shape) + sum(gravity_of(body, easting, northing) for body in earth.BODIES)
    return Grid("bouguer_grid", axis + earth.CENTRE_M[0], axis + earth.CENTRE_M[1], value)
