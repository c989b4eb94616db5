"""Redis and the Procfile's entries, as processes of the test's own on loopback."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[1]
NO_REDIS = "redis-server is not installed"


def eventually(condition, seconds=90):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Service:
    def __init__(self, command, log, ready, environment=None):
        self.log = log
        with log.open("w") as output:
            self.process = subprocess.Popen(command, stdout=output, stderr=output, env=environment, cwd=ROOT)
        try:
            eventually(lambda: re.search(ready, log.read_text()) or self.process.poll() is not None)
            self.ready = re.search(ready, log.read_text())
            assert self.ready, log.read_text()
        except BaseException:
            self.kill()
            raise

    def family(self):
        try:
            parent = psutil.Process(self.process.pid)
            return [parent, *parent.children(recursive=True)] if self.process.poll() is None else []
        except psutil.NoSuchProcess:
            return []

    def kill(self):
        """It and all that it started, at once, as a power cut would."""
        for each in self.family():
            with suppress(psutil.NoSuchProcess):
                each.kill()
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()


class Redis(Service):
    def __init__(self, folder, port=None):
        if not shutil.which("redis-server"):
            raise LookupError(NO_REDIS)
        self.port = port or free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", "", "--dir", str(folder)]
        super().__init__(["redis-server", *options], folder / "redis.log", "Ready to accept connections")


def procfile_entry(name, **settings):
    """Its command, and an environment that has no other settings of Sondage's."""
    entries = dict(line.split(": ", 1) for line in (ROOT / "Procfile").read_text().splitlines())
    others = {key: value for key, value in os.environ.items() if not key.startswith(("SONDAGE_", "REDIS_"))}
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = others | {"PATH": path, "PYTHONPATH": str(ROOT), "SONDAGE_HOST": "127.0.0.1", "PORT": "0"}
    return ["sh", "-c", f"exec {entries[name]}"], environment | {key: str(value) for key, value in settings.items()}


class Worker(Service):
    """Told of nothing but Redis."""

    def __init__(self, log, url, jobs=1):
        command, environment = procfile_entry("worker", REDIS_URL=url, SONDAGE_JOBS=jobs)
        super().__init__(command, log, r"ready\.", environment)


class Web(Service):
    PASSWORD = "camp fire"

    def __init__(self, folder, **settings):
        folder.mkdir(parents=True, exist_ok=True)
        folders = {"SONDAGE_DATA": folder / "data", "SONDAGE_CACHE": folder / "cache"}
        command, environment = procfile_entry("web", **folders | {"SONDAGE_PASSWORD": self.PASSWORD} | settings)
        super().__init__(command, folder / "web.log", r"Listening at: (\S+)", environment)
        self.url = self.ready[1]
