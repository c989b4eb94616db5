"""Gravity and magnetics."""

import json
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from core.formats.detect import read_file
from core.potential.harmonics import sweep_harmonics
from core.potential.isosurface import isosurface
from core.potential.nfg import NfgSettings, nfg_volume
from dashboard.figures.nfg_volume import high_layer
from tests.benchmarks.timing import field_data, report, seconds
from tests.browser.harness import Server, User, launch_browser
from tests.builders import cylinder_profile, sphere_grid
from tests.core.potential import trials
from tests.core.potential.test_real_fields import REAL_FIELDS


def nfg():
    grid, settings = sphere_grid(nodes=256), NfgSettings(128, max_depth_m=6300, depth_step_m=100)
    report("NFG volume, 256 × 256 × 64", [seconds(lambda: nfg_volume(grid, settings)) for _ in range(10)], 0.5)


def large_table():
    path = field_data() / "gravity/osborne_magnetic/osborne-magnetic.csv.xz"
    script = (
        "import pathlib, resource, sys; from core.formats.detect import read_file; "
        "read_file('points', pathlib.Path(sys.argv[1]).read_bytes()); "
        "print(f'Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10} MB (target 1024 MB)')"
    )
    command = [sys.executable, "-c", script, path]
    report("991,000 compressed rows", [seconds(lambda: subprocess.run(command, check=True)) for _ in range(3)], 10)


def nfg_sweep():
    profile, tried = cylinder_profile(length=24_950, spacing=50), range(2, 102)
    times = [seconds(lambda: sweep_harmonics(profile, NfgSettings(), tried)) for _ in range(10)]
    report(f"Sweep of {len(tried)} values of N on {len(profile.value)} points", times, 0.5)


def nfg_large():
    """Each run is a process of its own, so that the memory is its alone."""
    script = (
        "import resource, sys; from core.potential.nfg import *; from tests.builders import sphere_grid; "
        "volume = nfg_volume(sphere_grid(nodes=1024), NfgSettings(int(sys.argv[1]), 2, 0, 6300, 100)); "
        "print(volume.nfg.shape, f'in {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10} MB (target 2048 MB)')"
    )
    for harmonics in (100, 512):
        run = partial(subprocess.run, [sys.executable, "-c", script, str(harmonics)], check=True)
        report(f"NFG volume, 1024 × 1024 × 64, N = {harmonics}", [seconds(run) for _ in range(3)], 10)


def nfg_isosurface():
    """A level near the mean winds all through a real volume, and is the largest surface there is."""
    path = field_data() / "gravity/gabbs_grid/gabbs.asc"
    volume = nfg_volume(read_file(path.name, path.read_bytes()).fields[0], NfgSettings(100))
    levels = np.nanpercentile(volume.nfg, [10, 30, 50, 70, 90, 95, 98.5, 99.7])
    sizes = [len(json.dumps(high_layer([None, isosurface(volume, level)]))) for level in levels]
    print(f"Largest of {len(sizes)} isosurfaces as sent to the browser: {max(sizes) / 1e6:.2f} MB (target 3 MB)")


def nfg_depths():
    """On other seeds than the tests use."""
    kinds = {
        "Cylinders and spheres, profile": (trials.compact, 200),
        "The same with 5 % noise": (partial(trials.compact, noise=0.05), 60),
        "Wide bodies, profile": (trials.wide, 60),
        "Magnetic spheres, profile": (trials.magnetic, 60),
        "Spheres, grid": (partial(trials.compact, on_grid=True), 30),
        "Wide bodies, grid": (partial(trials.wide, on_grid=True), 12),
    }
    sets = {name: map(make, range(5000, 5000 + count)) for name, (make, count) in kinds.items()}
    sets["Three to a profile"] = (trial for seed in range(5000, 5030) for trial in trials.several(seed))
    for name, own in sets.items():
        scores = trials.scores(own)
        errors = (
            "{} {:.1%} / {:.1%}".format(key, *np.percentile(scores[key], [50, 90]))
            for key in ("rule", "refined", "euler", "width")
        )
        holds, counts = scores["holds"].astype(bool), np.bincount(scores["count"].astype(int)).tolist()
        print(
            f"{name}, {len(holds)}, median / 90th percentile: {', '.join(errors)}; range holds {holds.mean():.0%}, "
            f"and is within 40 % too {(holds & (scores['width'] <= 0.4)).mean():.0%}; by sources listed {counts}"
        )


def nfg_real_sets():
    """Each real field in the browser, from choosing its file to its isosurfaces or its section, and to its sources."""
    for name, kind in REAL_FIELDS.items():
        path = field_data() / "gravity" / name
        with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server, sync_playwright() as playwright:
            user = User(launch_browser(playwright), server)
            user.open()
            start = time.perf_counter()
            user.upload(*path.parent.glob(f"{path.name}*"))
            if path.suffix in (".xlsx", ".xg"):
                user.page.get_by_role("gridcell", name=path.name).click()
                user.press("Read it so")
            user.page.get_by_role("link", name=f"NFG {kind}").click()
            user.page.wait_for_selector(f"#{kind}-title:has-text('N =')")
            shown = time.perf_counter() - start
            user.settle()
            drawn = [
                each["name"] for each in user.traces(kind) if each["name"].startswith("NFG") and len(each["x"]) > 20
            ]
            assert drawn
            assert not user.faults
            listed = user.page.locator(".listing .tabs label").first.inner_text()
            print(f"{name}: {', '.join(drawn)} after {shown:.0f} s; {listed} after {time.perf_counter() - start:.0f} s")


BENCHMARKS = nfg, nfg_sweep, nfg_large, nfg_isosurface, nfg_depths, nfg_real_sets, large_table
