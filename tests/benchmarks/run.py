"""Prints every speed and accuracy figure in docs/figures.md. Name benchmarks to run only those."""

import sys

from tests.benchmarks import app, em, mt, potential, team, two_d

BENCHMARKS = {each.__name__: each for group in (mt, two_d, em, potential, app, team) for each in group.BENCHMARKS}

if __name__ == "__main__":
    for name in sys.argv[1:] or BENCHMARKS:
        try:
            BENCHMARKS[name]()
        except LookupError as reason:
            print(f"{name}: skipped, {reason}")
