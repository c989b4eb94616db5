"""The same soundings inverted by SimPEG, set up as its 1D tutorials do. It is not a dependency: install it by hand."""

import contextlib
import gc
import io
import logging
import warnings

import numpy as np


def load():
    try:
        import simpeg
        import simpeg.electromagnetics
    except ImportError:
        raise LookupError("SimPEG is not installed") from None
    logging.getLogger("SimPEG").setLevel(logging.ERROR)
    # Its optimiser collects garbage at every step, which would otherwise take most of its time.
    gc.collect()
    gc.freeze()
    return simpeg.__version__


def invert_hem(pairs, height_m, ppm, error, top_m, start):
    """Gives the RMS. For HCP pairs."""
    from simpeg import maps
    from simpeg.electromagnetics import frequency_domain as fdem

    sources = []
    for pair in pairs:
        place = np.array([[pair.separation_m, 0, height_m]])
        receiver = fdem.receivers.PointMagneticFieldSecondary(place, orientation="z", data_type="ppm", component="both")
        sources.append(fdem.sources.MagDipole([receiver], pair.frequency_hz, np.array([0, 0, height_m])))
    simulation = fdem.Simulation1DLayered(
        survey=fdem.Survey(sources), thicknesses=np.diff(top_m), sigmaMap=maps.ExpMap(nP=len(top_m))
    )
    return _invert(simulation, ppm, error, start)


def invert_tem(sounding, top_m, start):
    """Gives the RMS. A central loop, as the circle of equal area, which is SimPEG's quicker case."""
    from simpeg import maps
    from simpeg.electromagnetics import time_domain as tdem

    ramp = float(sounding.gates.ramp_s[0])
    time_s = sounding.gates.time_s + ramp
    receiver = tdem.receivers.PointMagneticFluxTimeDerivative(np.zeros((1, 3)), time_s, orientation="z")
    waveform = tdem.sources.RampOffWaveform(ramp)
    radius = np.sqrt(sounding.loop.area_m2 / np.pi)
    source = tdem.sources.CircularLoop([receiver], location=np.zeros(3), waveform=waveform, radius=radius)
    simulation = tdem.Simulation1DLayered(
        survey=tdem.Survey([source]), thicknesses=np.diff(top_m), sigmaMap=maps.ExpMap(nP=len(top_m))
    )
    return _invert(simulation, -sounding.voltage, sounding.voltage_error, start)


def _invert(simulation, observed, error, start):
    from discretize import TensorMesh
    from simpeg import data, data_misfit, directives, inverse_problem, inversion, optimization, regularization

    model = np.full(len(simulation.thicknesses) + 1, -np.log(start))
    misfit = data_misfit.L2DataMisfit(data.Data(simulation.survey, observed, standard_deviation=error), simulation)
    smoothness = regularization.WeightedLeastSquares(TensorMesh([len(model)]), alpha_s=1e-4, reference_model=model)
    steps = [
        directives.BetaEstimate_ByEig(beta0_ratio=5, random_seed=0),
        directives.BetaSchedule(coolingFactor=4, coolingRate=1),
        directives.TargetMisfit(chifact=1),
    ]
    # The same limits as ours. Without one on the step, it overflows on some soundings.
    optimiser = optimization.InexactGaussNewton(maxIter=20, maxStep=3.0)
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        problem = inverse_problem.BaseInvProblem(misfit, smoothness, optimiser)
        inversion.BaseInversion(problem, steps).run(model)
    return float(np.sqrt(problem.phi_d / len(observed)))
