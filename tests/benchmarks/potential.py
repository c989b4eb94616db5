"""Gravity and magnetics."""

import subprocess
import sys

from core.potential.nfg import NfgSettings, nfg_volume
from tests.benchmarks.timing import field_data, report, seconds
from tests.builders import sphere_grid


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


BENCHMARKS = nfg, large_table
