"""The server and its pages."""

import tempfile
import time
import urllib.request
from pathlib import Path

from playwright.sync_api import sync_playwright

from dashboard.commands.main import main
from tests.benchmarks.timing import field_data, report, seconds
from tests.browser.harness import NO_BROWSER, Server, User, launch_browser

_TIME_A_STEP = """() => new Promise(done => {
    const start = performance.now();
    document.querySelector("#curves-plot .js-plotly-plot").once("plotly_afterplot", () =>
        requestAnimationFrame(() => setTimeout(() => done((performance.now() - start) / 1000))));
    document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true }));
})"""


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


def report_size():
    sets = "east-tennant-central", "east-tennant-northeast", "gabbs-valley"
    files = [str(each) for name in sets for each in sorted((field_data() / "mt" / name).glob("*.edi"))][:100]
    with tempfile.TemporaryDirectory() as folder:
        took = seconds(lambda: main(["report", *files, "-o", f"{folder}/report.html"]))
        size = Path(folder, "report.html").stat().st_size
    print(f"The report of {len(files)} stations: {size / 1e6:.1f} MB (target 15 MB), made in {took:.1f} s")


BENCHMARKS = start, pages, report_size
