"""Layered-earth responses and inversions."""

import os
import subprocess
import sys
import tempfile
import time
from itertools import cycle, islice
from pathlib import Path

import numpy as np

from core.hem.apparent import apparent_half_space
from core.hem.invert import HemSettings, invert_readings
from core.tem.invert import TemSettings, invert_sounding, invert_soundings
from core.tem.sounding import late_time_resistivity
from tests import em_experiments, experiments
from tests.benchmarks import simpeg_peer
from tests.benchmarks.timing import field_data, report, seconds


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


def layered_accuracy():
    print(
        f"Airborne, worst share of 0.1 % + 0.01 ppm: table {em_experiments.hem_reference_errors().max():.3f}, ", end=""
    )
    print(f"vertical coplanar {em_experiments.vertical_coplanar_errors().max():.3f}")
    low, high = em_experiments.classic_three_layers()
    iterations = np.isfinite([low.history, high.history]).sum(axis=2) - 1
    print(f"Three layers: worst χ² {max(low.rms.max(), high.rms.max()) ** 2:.3f}, iterations median ", end="")
    print(f"{np.median(iterations):g} and most {iterations.max()}; starts differ by ", end="")
    print(f"{np.abs(low.resistivity / high.resistivity - 1).max():.1%} at most")
    models = invert_soundings([sounding for _, sounding, _ in experiments.random_pairs(300)], TemSettings())
    rms, trimmed = np.array([each.rms for each in models]), sum(not each.used.all() for each in models)
    print(f"300 synthetic TEM earths: worst RMS {rms.max():.2f}; {trimmed} have a gate masked")
    true, found, log_error = em_experiments.joint_shifts(100).T
    error, covered = np.abs(found / true - 1), np.abs(np.log(found / true)) < 2 * log_error
    print(f"Joint shift: median {np.nanmedian(error):.1%}, worst {np.nanmax(error):.1%}, ", end="")
    print(f"{np.isfinite(found).sum()} of {len(true)} confident, {covered.sum()} within two stated deviations")


def layered_field():
    for name, path in em_experiments.FLIGHTS.items():
        models = invert_readings(em_experiments.coplanar_readings(field_data() / path), HemSettings())
        print(f"{name}: {np.mean(models.rms**2 <= 1.05):.2%} of {len(models.rms)} reach χ² ≤ 1.05")
    for depth, (correlation, ratio) in em_experiments.bookpurnong_against_published(field_data(), models).items():
        print(f"  at {depth} m: correlation with the published model {correlation:.2f}, median ratio {ratio:.2f}")
    for name, path in em_experiments.TEM_SETS.items():
        results = invert_soundings(em_experiments.read(field_data() / path).soundings, TemSettings())
        fits = [(each.rms, each.used.mean()) for each in results if not isinstance(each, str)]
        rms, used = np.array(fits).T
        print(f"{name}: {len(rms)} of {len(results)} inverted, RMS median {np.median(rms):.2f} and worst ", end="")
        print(f"{rms.max():.2f}, {(rms > 2).sum()} over 2; {used.mean():.0%} of gates used")
    for name, (rms, shallow, whole) in em_experiments.soda_lakes_against_published(field_data()).items():
        print(f"{name}: RMS {rms:.2f}; conductance over the published, {shallow:.2f} to 10 m and {whole:.2f} to 22.6 m")


def _on_one_core(task):
    """Processor seconds, which other work on the machine disturbs less than it does the clock, and the result."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        start = time.process_time()
        result = task()
        return time.process_time() - start, result
    finally:
        os.sched_setaffinity(0, cores)


def _compare(name, ours, theirs, target):
    """Each is a task that gives its soundings' RMS. They take turns, so that both meet the same machine."""
    ours(), theirs[0]()
    rounds = [(*_on_one_core(ours), *_on_one_core(each)) for each in theirs]
    our_time, their_time = np.mean([each[0] / len(each[1]) for each in rounds]), np.mean([each[2] for each in rounds])
    print(f"{name}: {1e3 * our_time:.2f} ms a sounding (median RMS {np.median(rounds[0][1]):.2f}), SimPEG ", end="")
    print(f"{1e3 * their_time:.0f} ms ({np.median([each[3] for each in rounds]):.2f}): ", end="")
    print(f"{their_time / our_time:.0f} times faster (target {target})")


def beside_simpeg():
    if not hasattr(os, "sched_setaffinity"):
        raise LookupError("this system cannot hold a process to one core")
    print(f"SimPEG {simpeg_peer.load()}")
    settings = HemSettings()
    for name, path in em_experiments.FLIGHTS.items():
        readings = em_experiments.coplanar_readings(field_data() / path)
        start = np.nan_to_num(apparent_half_space(readings, 2)[0], nan=10)
        arguments = list(zip(readings.height_m, readings.ppm, readings.error(), start, strict=True))
        theirs = [
            lambda each=each, pairs=readings.pairs: simpeg_peer.invert_hem(pairs, *each[:3], settings.top_m, each[3])
            for each in arguments[:: len(arguments) // 15]
        ]
        _compare(name, lambda readings=readings: invert_readings(readings, settings).rms, theirs, 200)
    soundings = [each for _, each, _ in experiments.random_pairs(30) if each.loop.array == "central"]
    theirs = []
    for each in soundings:
        start = np.median(late_time_resistivity(each.loop, each.gates.time_s, each.voltage))
        arguments = each, invert_sounding(each, TemSettings()).top_m, start
        theirs.append(lambda arguments=arguments: simpeg_peer.invert_tem(*arguments))
    _compare("TEM", lambda: [invert_sounding(each, TemSettings()).rms for each in soundings], theirs, 30)


def million_soundings(count=1_000_000):
    """The command, from CSV to CSV, on Bookpurnong's six pairs repeated over 200 lines."""
    import resource

    header, *rows = (field_data() / em_experiments.FLIGHTS["Bookpurnong"]).read_text().splitlines()
    values = islice(cycle(row.split(",", 3)[3] for row in rows), count)
    with tempfile.TemporaryDirectory() as folder:
        flight, models = Path(folder, "flight.csv"), Path(folder, "models.csv")
        with flight.open("w") as file:
            print(header, file=file)
            for index, each in enumerate(values):
                line, along = divmod(index, 5000)
                print(line, 458_000.5 + 3 * along, 6_199_000.5 + 100 * line, each, sep=",", file=file)
        command = [Path(sys.executable).with_name("sondage"), "invert-hem", flight]
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        with models.open("w") as output:
            taken = seconds(lambda: subprocess.run(command, stdout=output, stderr=subprocess.DEVNULL, check=True))
        with models.open() as output:
            written = sum(1 for _ in output) - 1
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"{written:,} soundings: {taken:.0f} s, {(usage.ru_utime - before) / taken:.2f} cores busy, ", end="")
    print(f"{usage.ru_maxrss / 1024:.0f} MB (target 300 s, 2 GB)")


BENCHMARKS = accuracy, tem, layered_accuracy, layered_field, beside_simpeg, million_soundings
