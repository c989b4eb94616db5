"""A shared server under load, and under faults."""

import itertools
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from core.example.build import example_files
from tests.benchmarks.timing import field_data
from tests.crashes import kill_rounds
from tests.dashboard.calls import callback, draw
from tests.services import Web
from tests.visitor import Visitor

_USERS, _STEPS_EACH = 20, 100


def twenty_users():
    """Each steps again the moment that the answer arrives, which is faster than anyone reads."""
    files = {each.name: each.read_bytes() for each in sorted((field_data() / "mt/auslamp-sa").glob("*.edi"))}
    with tempfile.TemporaryDirectory() as folder, Web(Path(folder)) as web:
        owner = Visitor(web.url, Web.PASSWORD)
        survey = owner.new_survey(files)
        stations = [each["value"] for each in draw(owner, f"{survey}/soundings")["station"]["data"]]
        example = owner.new_survey({name: data for name, data in example_files().items() if name.startswith("mt/")})
        run = f"{example}/mt-2d/do/start?mesh=fine&2d_iterations=100&2d_target=0.05"
        assert owner.post(run, json={"profile": "Line 1"}).status_code == 200
        users, counter, memory = [owner.at(web.url) for _ in range(_USERS)], itertools.count(1), {}

        def step(number, steps):
            times = []
            for index in range(steps):
                began, station = time.perf_counter(), stations[(20 * number + index) % len(stations)]
                answer = callback(users[number], "view", ["drawn.data"], url=f"{survey}/soundings?station={station}")
                times.append(time.perf_counter() - began)
                if answer.status_code != 200 or f'"{station}, ' not in answer.text:
                    times[-1] = np.nan
                if (count := next(counter)) % 500 == 0:
                    memory[count] = sum(each.memory_info().rss for each in web.family()[0].children()) / 2**20
            return times

        with ThreadPoolExecutor(_USERS) as pool:
            began = time.perf_counter()
            times = np.array(list(pool.map(lambda number: step(number, _STEPS_EACH), range(_USERS))))
            took = time.perf_counter() - began
        log = web.log.read_text()
        job = log.partition(" started: core.mt.two_d")[0][-8:]
        print(
            f"{_USERS} users, {len(stations)} stations, {times.size} requests in {took:.0f} s: "
            f"{np.isnan(times).sum()} errors; median {np.nanmedian(times):.2f} s, "
            f"95th percentile {np.nanpercentile(times, 95):.2f} s (target 1 s), longest {np.nanmax(times):.2f} s"
        )
        print("The inversion ran throughout:", log.count(f"job {job} ") == 1)
        print("Memory of the web workers, MB after so many requests:", {key: round(mb) for key, mb in memory.items()})


def hundred_kills():
    with tempfile.TemporaryDirectory() as folder:
        edits, uploads = kill_rounds(Path(folder), 100)
    print(f"100 kills: the store opened each time, with all {edits} acknowledged edits and {uploads} uploads")


BENCHMARKS = twenty_users, hundred_kills
