"""A real server on loopback, and a real Chromium that drives it."""

import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import Error, expect

NO_BROWSER = "no Chromium, Chrome or Edge is installed; install one, or set SONDAGE_BROWSER to its path"

_READ_TRACES = """name => document.querySelector(`#${name}-plot .js-plotly-plot`)._fullData.map(trace => ({
    name: trace.name, type: trace.type, yaxis: trace.yaxis, opacity: trace.opacity,
    x: Array.from(trace.x ?? []), y: Array.from(trace.y ?? []),
    z: trace.type === "contour" ? trace.z.map(row => Array.from(row)) : null,
}))"""


def launch_browser(playwright):
    """An installed browser, or None. Playwright is never asked to download one."""
    arguments = ["--disable-background-networking", "--disable-component-update", "--enable-unsafe-swiftshader"]
    names = [os.environ.get("SONDAGE_BROWSER", "chromium"), "chromium-browser", "google-chrome", "microsoft-edge"]
    if path := next(filter(None, map(shutil.which, names)), None):
        return playwright.chromium.launch(executable_path=path, args=arguments)
    for channel in ("chrome", "msedge"):
        try:
            return playwright.chromium.launch(channel=channel, args=arguments)
        except Error:
            continue
    return None


class Server:
    """`sondage serve` in a process of its own, with its data and cache under `folder`."""

    def __init__(self, folder, *arguments, password="", port=0, prefix=""):
        folder.mkdir(parents=True, exist_ok=True)
        self.log = folder / f"server-{len(list(folder.glob('server-*.log')))}.log"
        script = shutil.which("sondage", path=Path(sys.executable).parent)
        command = [
            script,
            "serve",
            *map(str, arguments),
            "--port",
            str(port),
            "--no-browser",
            "--data",
            folder / "data",
        ]
        environment = {**os.environ, "SONDAGE_CACHE": str(folder / "cache"), "SONDAGE_PASSWORD": password}
        environment |= {"SONDAGE_PREFIX": prefix, "REDIS_URL": ""}
        with self.log.open("w") as log:
            self.process = subprocess.Popen(command, stderr=log, env=environment)
        deadline = time.monotonic() + 60
        while not (found := re.search(r"is at ((http://[\d.]+:(\d+))\S*)\n", self.log.read_text())):
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.process.kill()
                raise RuntimeError(f"the server did not start: {self.log.read_text()}")
            time.sleep(0.01)
        self.first_page, self.url, self.port = found[1], found[2], int(found[3])

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()


class User:
    """One person's browser. It records console errors, and blocks and records requests to anywhere else."""

    def __init__(self, browser, server, width=1366, height=768, watch_requests=True):
        self.server, self.faults = server, []
        self.context = browser.new_context(viewport={"width": width, "height": height})
        self.context.set_default_timeout(150_000)
        if watch_requests:
            self.context.route(lambda url: not url.startswith(server.url + "/"), self._block)
        self.page = self.context.new_page()
        self.page.on("console", self._note_error)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))

    def _note_error(self, message):
        """An open page keeps asking for news, also of a server that the test has ended or a link it has revoked."""
        if message.type == "error" and "/news?" not in message.location["url"]:
            self.faults.append(message.text)

    def _block(self, route):
        self.faults.append(f"request to {route.request.url}")
        route.abort()

    def settle(self, state="drawn"):
        """Wait until the server has answered and Plotly has drawn."""
        self.page.wait_for_timeout(250)
        self.page.wait_for_selector(f"body[data-state={state}]")
        self.page.wait_for_function(
            """() => !document.querySelector('.message.busy, .dash-graph--pending') &&
            [...document.querySelectorAll('.plot')].every(one => !one.checkVisibility({ visibilityProperty: true }) ||
                one.querySelector('.js-plotly-plot')?._fullLayout?.uirevision)"""
        )
        self.page.wait_for_selector(f"body[data-state={state}]")
        self.page.wait_for_timeout(150)

    def open(self, url=None):
        self.page.goto(url or self.server.url)
        self.settle()

    def press(self, name, state="drawn"):
        self.page.get_by_role("button", name=name, exact=True).click()
        self.settle(state)

    def visit(self, title, state="drawn"):
        self.page.get_by_role("link", name=title, exact=True).click()
        self.settle(state)

    def open_example(self):
        self.open()
        self.press("Open the example survey")

    def upload(self, *paths):
        folder = Path(paths[0]).is_dir()
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name="Choose a folder" if folder else "Choose files").click()
        with self.page.expect_response(re.compile("/do/deliver")):
            chooser.value.set_files(paths[0] if folder else list(paths))
        self.settle()

    def drop(self, *paths):
        """A drop from the desktop, of files or folders, as the browser itself delivers it."""
        session = self.context.new_cdp_session(self.page)
        data = {"items": [], "files": [str(Path(each).resolve()) for each in paths], "dragOperationsMask": 1}
        with self.page.expect_response(re.compile("/do/deliver")):
            for kind in ("dragEnter", "dragOver", "drop"):
                session.send("Input.dispatchDragEvent", {"type": kind, "x": 600, "y": 200, "data": data})

    def choose(self, label, option):
        self.page.get_by_role("textbox", name=label, exact=True).click()
        self.page.get_by_role("option", name=option, exact=True).click()
        self.settle()

    def type(self, label, text):
        box = self.page.get_by_role("textbox", name=label, exact=True)
        box.fill(text)
        box.press("Enter")
        self.settle()

    def drag(self, slider, pixels, release=True):
        box = self.page.get_by_role("slider", name=slider, exact=True).bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + pixels, y, steps=5)
        self.page.wait_for_timeout(100)
        if release:
            self.page.mouse.up()
            self.settle()

    def pixel(self, plot, x, y):
        """Where data coordinates are on the screen."""
        return self.page.evaluate(
            """([name, x, y]) => {
                const plot = document.querySelector(`#${name}-plot .js-plotly-plot`);
                const [box, { xaxis, yaxis }] = [plot.getBoundingClientRect(), plot._fullLayout];
                return [box.left + xaxis._offset + xaxis.d2p(x), box.top + yaxis._offset + yaxis.d2p(y)];
            }""",
            [plot, x, y],
        )

    def download(self, button):
        with self.page.expect_download() as waiting:
            button.click()
        return Path(waiting.value.path()).read_bytes()

    def traces(self, plot):
        return self.page.evaluate(_READ_TRACES, plot)

    def trace(self, plot, name, yaxis="y"):
        (found,) = (each for each in self.traces(plot) if each["name"] == name and each["yaxis"] in (yaxis, None))
        return found

    def sees(self, selector, text):
        expect(self.page.locator(selector)).to_contain_text(text, timeout=60_000)

    def setting(self, key):
        return parse_qs(urlsplit(self.page.url).query).get(key, [None])[0]

    def share(self, kind):
        self.press("Share")
        self.press(kind)
        link = self.page.locator("#share-link").inner_text()
        self.press("Close")
        return link
