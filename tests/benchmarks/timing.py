"""What the benchmarks share."""

import os
import time
from pathlib import Path

import numpy as np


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
