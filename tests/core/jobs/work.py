"""Job functions, which a worker process must be able to import."""

import os
import time
from pathlib import Path

import numpy as np

from core.errors import SondageError
from core.potential.fields import Profile


def wait_for(folder, name, progress):
    """Logs its run, then waits for a file called "go"."""
    with (Path(folder) / "runs").open("a") as log:
        log.write(f"{name}\n")
    (Path(folder) / "pid").write_text(str(os.getpid()))
    deadline = time.monotonic() + 60
    while not (Path(folder) / "go").exists() and time.monotonic() < deadline:
        progress(0.5, [name])
        time.sleep(0.02)
    return Profile(name, np.arange(3.0), np.array([1.0, np.nan, 3.0]), notes=("a",))


def end_badly(how, progress):
    raise SondageError("The line is too short.") if how == "refused" else KeyError("secret")


def noise(count, progress=None):
    return np.random.default_rng(count).random(count)


def model_after_waiting(folder, packed, progress):
    from core.formats.section_files import unpacked_run

    wait_for(folder, "run", lambda share, _: progress(share))
    return unpacked_run(packed)
