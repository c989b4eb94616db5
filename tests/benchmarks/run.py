"""Prints every speed and accuracy figure in docs/figures.md. Name benchmarks to run only those."""

import os
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from core.potential.nfg import NfgSettings, nfg_volume
from core.tem.invert import TemSettings, invert_sounding
from tests import experiments
from tests.browser.harness import NO_BROWSER, Server, User, launch_browser
from tests.builders import sphere_grid

_TIME_A_STEP = """() => new Promise(done => {
    const start = performance.now();
    document.querySelector("#curves-plot .js-plotly-plot").once("plotly_afterplot", () =>
        requestAnimationFrame(() => setTimeout(() => done((performance.now() - start) / 1000))));
    document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true }));
})"""


def seconds(task):
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def report(name, times, target):
    median, high = np.percentile(times, [50, 90])
    print(f"{name}: median {median:.3f} s, 90th percentile {high:.3f} s, of {len(times)} (target {target} s)")


def field_data():
    if not os.environ.get("SONDAGE_FIELD_DATA"):
        raise LookupError("SONDAGE_FIELD_DATA is not set")
    return Path(os.environ["SONDAGE_FIELD_DATA"])


def accuracy():
    print(f"Central loop, worst error: {experiments.central_loop_errors().max():.4%}")
    print(f"Coincident loop, worst error: {experiments.coincident_loop_errors().max():.4%}")
    true, found, log_error = experiments.recovered_shifts(100).T
    error, covered = np.abs(found / true - 1), np.abs(np.log(found / true)) < 2 * log_error
    print(f"Static shift: median {np.nanmedian(error):.1%}, worst {np.nanmax(error):.1%}, ", end="")
    print(f"{np.isfinite(found).sum()} of {len(true)} confident, {covered.sum()} within two stated deviations")


def tem():
    soundings = [sounding for _, sounding, _ in experiments.random_pairs(100)]
    invert_sounding(soundings[0], TemSettings())
    times = [seconds(lambda each=each: invert_sounding(each, TemSettings())) for each in soundings]
    report("One TEM inversion", times, 0.05)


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


def start():
    times = []
    for _ in range(5):
        began = time.perf_counter()
        with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server:
            urllib.request.build_opener(urllib.request.ProxyHandler({})).open(server.url).close()
            times.append(time.perf_counter() - began)
    report("Start to first answer", times, 3)


def pages():
    files, drops, steps = sorted((field_data() / "mt/auslamp-sa").glob("*.edi")), [], []
    with sync_playwright() as playwright:
        browser = launch_browser(playwright)
        if browser is None:
            raise LookupError(NO_BROWSER)
        for _ in range(3):
            with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server:
                user = User(browser, server, watch_requests=False)
                user.open()
                began = time.perf_counter()
                user.drop(*files)
                user.page.get_by_role("link", name="Soundings").click()
                user.page.wait_for_selector("#curves-plot .point", state="attached")
                drops.append(time.perf_counter() - began)
                user.settle()
                for _ in range(20):
                    steps.append(user.page.evaluate(_TIME_A_STEP))
                    user.page.wait_for_timeout(200)
                user.context.close()
    report(f"{len(files)} stations, drop to first curves", drops, 5)
    report("Station change, key to painted curves", steps, 0.2)


BENCHMARKS = {each.__name__: each for each in (accuracy, tem, nfg, large_table, start, pages)}

if __name__ == "__main__":
    for name in sys.argv[1:] or BENCHMARKS:
        try:
            BENCHMARKS[name]()
        except LookupError as reason:
            print(f"{name}: skipped, {reason}")
