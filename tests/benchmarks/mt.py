"""QC, dimensionality, decomposition and static shift."""

import os
import subprocess
import tempfile
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from core.formats.detect import read_file
from core.formats.mt.edi_writer import write_edi
from core.geography import Position
from core.mt.dimensionality.classes import ClassThresholds, bahr_class, wal_class
from core.mt.dimensionality.invariants import invariants_of
from core.mt.distortion.decompose import DecompositionSettings, decompose
from core.mt.distortion.study import study
from core.mt.fixes import with_fixes
from core.mt.quality.findings import QualityThresholds
from core.mt.quality.survey import check_survey
from core.mt.stack import stack_of
from tests.benchmarks.timing import field_data, report, seconds
from tests.browser.harness import NO_BROWSER, Server, User, launch_browser
from tests.builders import real_survey
from tests.mt_experiments import decomposition_trials, faraday_trials

SURVEYS = "east-tennant-central", "east-tennant-northeast", "pb-profile", "gabbs-valley", "auslamp-sa"
_MTPY = """
import pathlib, sys, time
from mtpy import MT
start = time.perf_counter()
for path in sorted(pathlib.Path(sys.argv[1]).glob("*.edi")):
    station = MT(path)
    station.read()
    z = station.Z
    tensor, wal = z.phase_tensor, z.invariants
    tensor.phimin, tensor.phimax, tensor.beta, tensor.azimuth
    wal.normalizing_real, wal.normalizing_imag, wal.anisotropic_real, wal.anisotropic_imag
    wal.electric_twist, wal.phase_distortion, wal.dimensionality, wal.structure_3d
print(time.perf_counter() - start)
"""


def large_survey(count):
    """The East Tennant stations (89 periods on average) over and over, on seven lines."""
    real = [each for name in SURVEYS[:2] for each in real_survey(field_data(), name).values()]
    places = (Position(-19 - 0.1 * (at % 7), 135 + 0.02 * (at // 7), elevation_m=250) for at in range(count))
    stations = [replace(real[at % len(real)], name=f"S{at:04d}", position=place) for at, place in enumerate(places)]
    return {
        each.name: replace(each, impedance=replace(each.impedance, value=each.impedance.value * (1 + 1e-6 * at)))
        for at, each in enumerate(stations)
    }


def classified(stations):
    invariants = invariants_of(stack_of(stations))
    return bahr_class(invariants, ClassThresholds()), wal_class(invariants, ClassThresholds())


def write_survey(folder, count):
    for key, each in large_survey(count).items():
        (Path(folder) / f"{key}.edi").write_bytes(write_edi(each))
    return sorted(Path(folder).glob("*.edi"))


def mt_speed():
    check_survey(large_survey(9), QualityThresholds())
    for count, repeats in ((284, 5), (2840, 1)):
        surveys = [large_survey(count) for _ in range(repeats)]
        stack, scale = stack_of(list(surveys[0].values())), count // 284
        report(
            f"Invariants of {count}",
            [seconds(lambda each=each: classified(list(each.values()))) for each in surveys],
            0.2 * scale,
        )
        report(
            f"QC of {count}",
            [seconds(lambda each=each: check_survey(each, QualityThresholds())) for each in surveys],
            3 * scale,
        )
        report(
            f"Decomposition of {count}",
            [seconds(lambda stack=stack: decompose(stack, DecompositionSettings())) for _ in surveys[:3]],
            3 * scale,
        )


def beside_mtpy():
    """SONDAGE_PEER_PYTHON names a Python that has mtpy-v2. Neither side's imports are timed."""
    if not os.environ.get("SONDAGE_PEER_PYTHON"):
        raise LookupError("SONDAGE_PEER_PYTHON is not set")
    with tempfile.TemporaryDirectory() as folder:
        paths = write_survey(folder, 284)
        ours = min(
            seconds(lambda: classified([read_file(each.name, each.read_bytes()).stations[0] for each in paths]))
            for _ in range(3)
        )
        output = subprocess.run(
            [os.environ["SONDAGE_PEER_PYTHON"], "-c", _MTPY, folder], capture_output=True, check=True, cwd=folder
        )
    theirs = float(output.stdout.split()[-1])
    print(f"Reading and invariants of 284: {ours:.2f} s, mtpy {theirs:.1f} s, {theirs / ours:.0f} times (target 30)")


def mt_pages():
    """From the click on a page's name to its painted plots, the first time after the files were read."""
    painted = """() => document.body.dataset.state === 'drawn' && !document.querySelector('.dash-graph--pending') &&
        [...document.querySelectorAll('.plot')].every(one => !one.checkVisibility() ||
            one.querySelector('.js-plotly-plot')?._fullLayout?.uirevision)"""
    with (
        sync_playwright() as playwright,
        tempfile.TemporaryDirectory() as files,
        tempfile.TemporaryDirectory() as folder,
    ):
        if (browser := launch_browser(playwright)) is None:
            raise LookupError(NO_BROWSER)
        write_survey(files, 284)
        with Server(Path(folder), files) as server:
            user = User(browser, server, watch_requests=False)
            user.open(f"{server.first_page}/files?profile=All+stations")
            for title in ("Quality", "Edit", "Profiles", "Pseudo-sections", "Maps", "Dimensionality", "Strike"):
                began = time.perf_counter()
                user.page.get_by_role("link", name=title, exact=True).click()
                user.page.wait_for_function(painted)
                print(f"{title}: {time.perf_counter() - began:.2f} s (target 2 s)")
                user.settle()


def qc_on_real_surveys():
    limits = QualityThresholds()
    for name in SURVEYS:
        stations = real_survey(field_data(), name)
        findings = check_survey(stations, limits)
        worst = Counter(each[0].severity for each in findings.values() if each)
        checks = Counter(each.check for found in findings.values() for each in found if each.severity != "minor")
        print(f"{name}: {len(stations)} stations, {worst['error']} errors, {worst['warning']} warnings; {dict(checks)}")
    for fix in ("ex", "ey", "hx", "hy", "hz", "swap_e", "swap_h", "time", "to_ohms"):
        tally = Counter()
        for stations in (real_survey(field_data(), name) for name in SURVEYS[:4]):
            for key, station in stations.items():
                if fix != "hz" or station.tipper.has_data:
                    found = check_survey({**stations, key: with_fixes(station, [fix])}, limits)[key]
                    cure = ("from_ohms",) if fix == "to_ohms" else (fix,)
                    tally.update(
                        planted=1,
                        offered=any(cure in each.fixes for each in found),
                        first=any((cure,) == each.fixes[:1] for each in found),
                    )
        print(f"Planted {fix}: {dict(tally)}")


def decomposition():
    for settings in ({}, {"method": "smith"}, {"per_site": True}):
        error, interval, reduced = decomposition_trials(60 if settings else 200, **settings)
        worst, covered = np.nanmax(error, axis=(0, 1)).round(2), (error <= interval).mean(axis=(0, 1)).round(3)
        print(f"{settings}: worst {worst}°, covered {covered}, χ²/ν {reduced.mean():.3f}")
    for name in SURVEYS[:2]:
        for band in (None, (0.1, 1), (10, 100)):
            found = study(stack_of(list(real_survey(field_data(), name).values())), DecompositionSettings(band=band))
            strike = f"{found.strike.mean_deg:.0f}° ± {found.result.intervals_deg[0, 0]:.0f}°"
            print(f"{name}, {band}: {strike}, RMS {found.result.total_rms:.1f}. {found.comparison}")


def faraday():
    for noise, use_m in ((0, True), (0.02, True), (0, False), (0.02, False)):
        error, stated = faraday_trials(40, noise, use_m)
        sizes = f"median {np.expm1(np.nanmedian(error)):.2%}, worst {np.expm1(np.nanmax(error)):.2%}"
        print(f"Noise {noise}, M {use_m}: {sizes}; {(error <= 2 * stated + 1e-12).mean():.1%} within 2 stated σ")


BENCHMARKS = mt_speed, beside_mtpy, mt_pages, qc_on_real_surveys, decomposition, faraday
