"""The 2D forward model and inversion."""

import gc
import os
import subprocess
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from core.formats.detect import read_file
from core.geography import Position
from core.mt.station import Station, Transfer
from core.mt.two_d.forward import responses
from core.mt.two_d.invert import invert_profile
from core.mt.two_d.mesh import Mesh
from core.mt.two_d.problem import problem_of
from core.mt.two_d.settings import Settings, Tuning
from tests import two_d as models
from tests.benchmarks.timing import field_data, seconds
from tests.builders import complex_noise, groom_bailey, real_survey

_SIMPEG = """
import gc, sys, time, warnings
import discretize, numpy as np
from simpeg import maps
from simpeg.electromagnetics import natural_source as nsem
warnings.simplefilter("ignore")
given = np.load(sys.argv[1])
earth, air = np.diff(given["depth"])[::-1], given["air"][::-1]
mesh = discretize.TensorMesh([np.diff(given["y"]), np.append(earth, air)], [given["y"][0], -earth.sum()])
sigma = np.append(1 / given["resistivity"].T[::-1].ravel(), np.full(len(air) * (len(given["y"]) - 1), 1e-8))
places = np.column_stack([given["stations"], 0 * given["stations"]])
gc.collect(); gc.freeze()
start = time.perf_counter()
for kind, orientation in ((nsem.Simulation2DElectricField, "xy"), (nsem.Simulation2DMagneticField, "yx")):
    receivers = [nsem.receivers.Impedance(places, orientation=orientation, component=each) for each in ("real", "imag")]
    survey = nsem.Survey([nsem.sources.Planewave(receivers, 1 / each) for each in given["period"]])
    assert np.isfinite(kind(mesh, survey=survey, sigmaMap=maps.IdentityMap()).dpred(sigma)).all()
print(time.perf_counter() - start)
"""


def two_d():
    table, ours = models.commemi()
    for mode in ("te", "tm"):
        computed, published = (
            np.nanmax(np.abs(ours[f"rho_{mode}"] / table[f"{kind}_rho_{mode}"] - 1))
            for kind in ("computed", "published")
        )
        print(f"COMMEMI 2D-1, {mode}: {computed:.2%} of the computed, {published:.2%} of the published")
    print("Blocks: TE, TM, tipper and Myy off by", np.round(models.blocks_errors(), 4))
    for is_shifted in (False, True):
        result, conductors, host, correlation = models.recovered_blocks(is_shifted)
        print(
            f"Shifted {is_shifted}: RMS {result.rms:.2f}, blocks {np.round(conductors, 1)}, "
            f"host {host:.0f}, shifts {np.round(correlation, 2)}"
        )
    coprod = read_file("coprod2.csv", (field_data() / "mt/coprod2/coprod2.csv").read_bytes()).stations
    for name, stations, settings in (
        ("COPROD2", {each.name: each for each in coprod}, Settings(0)),
        ("East Tennant", real_survey(field_data(), "east-tennant-central"), Settings(50)),
    ):
        began, result = time.perf_counter(), invert_profile(problem_of(stations, settings), settings)
        print(
            f"{name}: RMS {result.rms:.2f} in {len(result.history) - 1} iterations, {time.perf_counter() - began:.0f} s"
        )


def two_d_speed():
    """60 stations, 40 periods and both modes on 150 × 60 cells. SONDAGE_PEER_PYTHON names a Python with SimPEG."""
    import resource

    y_m, period, padding = 1500.0 * np.arange(60), np.logspace(-2, 3, 40), np.cumsum(750 * 1.45 ** np.arange(16))
    edges = np.concatenate([-padding[::-1], 750.0 * np.arange(119), y_m[-1] + padding])
    mesh = Mesh(edges, np.append(0, np.cumsum(40 * 1.135 ** np.arange(60))), 0 * edges)
    resistivity = models.blocks_model(mesh)
    found = responses(mesh, resistivity, y_m, period)
    ours = min(seconds(lambda: responses(mesh, resistivity, y_m, period)) for _ in range(3))
    print(f"Forward on {mesh.shape}: {ours:.2f} s")
    if peer := os.environ.get("SONDAGE_PEER_PYTHON"):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "model.npz"
            np.savez(
                path,
                y=edges,
                depth=mesh.depth_m,
                air=mesh.air_thickness_m,
                resistivity=resistivity,
                stations=y_m,
                period=period,
            )
            theirs = float(
                subprocess.run([peer, "-c", _SIMPEG, path], capture_output=True, check=True).stdout.split()[-1]
            )
        print(f"SimPEG: {theirs:.1f} s, {theirs / ours:.0f} times as long (target 10)")

    random, stations = np.random.default_rng(0), {}
    for at, y in enumerate(y_m):
        z = groom_bailey(found.te[at], -found.tm[at], 0)
        impedance = Transfer(z * (1 + 0.025 * complex_noise(random, z.shape)), 0.025 * np.abs(z), 0 * period)
        stations[str(at)] = Station(
            str(at),
            Position(easting_m=y, northing_m=0),
            period,
            impedance,
            Transfer.absent(40, 1),
            Transfer.absent(40, 2),
        )
    settings = Settings(0, tuning=Tuning(te_rho_floor=5, periods_a_decade=8))
    problem = replace(problem_of(stations, settings), mesh=mesh)
    gc.collect()
    began, result = time.perf_counter(), invert_profile(problem, settings)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    print(f"{problem.summary}: RMS {result.rms:.2f} in {len(result.history) - 1} iterations, ", end="")
    print(f"{time.perf_counter() - began:.0f} s, {peak} MB (target 60 s, 2048 MB)")


BENCHMARKS = two_d, two_d_speed
