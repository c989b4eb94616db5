"""`sondage invert-2d`"""

import math
from argparse import Namespace

from core.errors import SondageError
from core.formats.csv_writer import write_csv
from core.formats.section_files import cell_table, fit_table, station_table, write_netcdf, write_vtk
from core.mt.dimensionality.classes import ClassThresholds
from core.mt.two_d.advice import three_d_warning
from core.mt.two_d.invert import invert_profile
from core.mt.two_d.problem import problem_of
from core.mt.two_d.result import Inversion
from core.mt.two_d.settings import MODES, Settings, Tuning
from dashboard.commands.loading import load, print_table, say
from dashboard.commands.writing import write_files


def run(arguments: Namespace) -> int:
    settings, loaded = _settings(arguments), load(arguments)
    stations = loaded.inventory.stations
    if not stations:
        return loaded.lacking("MT stations")
    problem = problem_of(stations, settings)
    problem.require_memory()
    band = float(problem.period_s[0]), float(problem.period_s[-1])
    for note in filter(
        None, [*problem.notes, three_d_warning(list(stations.values()), band, ClassThresholds()), problem.summary]
    ):
        say(loaded.where, note)

    def report(_share: float, so_far: Inversion) -> None:
        say(f"iteration {len(so_far.history) - 1}", f"RMS {so_far.history[-1, 0]:.3f}")

    result = invert_profile(problem, settings, report)
    say(loaded.where, f"RMS {result.rms:.3f} after {len(result.history) - 1} iterations. {result.ending}")
    if arguments.out:
        files = {"fit.csv": write_csv(fit_table(result)), "stations.csv": write_csv(station_table(result))}
        files |= {"section.vtk": write_vtk(result), "section.nc": write_netcdf(result, settings.strike_deg)}
        write_files(arguments.out, files, protected=[origin.name for origin in loaded.inventory.origins.values()])
    print_table(cell_table(result))
    return loaded.status


def _settings(arguments: Namespace) -> Settings:
    asked = {each.strip().lower() for each in arguments.modes.split(",")}
    if not asked <= MODES.keys():
        raise SondageError(f"--modes takes {', '.join(MODES)}, separated by commas")
    floors = {}
    if (percent := arguments.error_floor) is not None:
        if not 0.005 <= percent <= 100:
            raise SondageError("--error-floor must lie between 0.005 and 100 percent")
        both = ("rho", 2 * percent), ("phase", math.degrees(percent / 100))
        floors = {f"{mode}_{part}_floor": floor for mode in ("te", "tm") for part, floor in both}
    tuning = Tuning().changed(floors | dict(arguments.set))
    modes, band = tuple(each for each in MODES if each in asked), arguments.periods and tuple(arguments.periods)
    return Settings(arguments.strike, modes, band, arguments.free_shifts, arguments.mesh, tuning)
