"""A few layers, fitted by least squares in the logarithms of their resistivities and thicknesses."""

import numpy as np

from core.arrays import FloatArray
from core.inversion.layers import RESISTIVITY_LIMITS, THICKNESS_LIMITS_M, Layers
from core.mt.layered_models.data import MtData
from core.mt.layered_models.smooth import MtModel

MOST_LAYERS = 10

_MOST_LAYERS_UNASKED = 5
_AS_GOOD_AS_SMOOTH = 1.1
# Too weak to spoil a fit, but it keeps a layer that the data do not fix from running away.
_PULL_TO_START = 0.15


def as_model(data: MtData, layers: Layers) -> MtModel:
    resistivity = np.array(layers.resistivity)
    return MtModel(layers.top_m, resistivity, data.rms_of(layers.top_m, resistivity))


def fit_layers(data: MtData, start: Layers) -> Layers:
    """The nearest best fit, to four figures."""
    from scipy.optimize import least_squares

    count, first = len(start.resistivity), np.log([*start.resistivity, *start.thickness_m])
    low, high = np.log([RESISTIVITY_LIMITS] * count + [THICKNESS_LIMITS_M] * (count - 1)).T

    def residuals(values: FloatArray) -> FloatArray:
        top = np.concatenate([[0], np.cumsum(np.exp(values[count:]))])
        return np.concatenate([data.respond(top, values[:count])[0], _PULL_TO_START * (values - first)])

    fitted = least_squares(residuals, np.clip(first, low, high), bounds=(low, high), ftol=1e-4, max_nfev=40).x
    values = [float(f"{each:.4g}") for each in np.exp(fitted)]
    return Layers(tuple(values[:count]), tuple(values[count:]))


def simplest_layers(data: MtData, smooth: MtModel) -> Layers:
    """The fewest, up to five, that fit about as well as the smooth model."""
    for count in range(1, _MOST_LAYERS_UNASKED + 1):
        layers = fit_layers(data, blocked(smooth, count))
        if as_model(data, layers).rms <= _AS_GOOD_AS_SMOOTH * max(smooth.rms, 1):
            break
    return layers


def blocked(smooth: MtModel, count: int) -> Layers:
    """The layers nearest to a smooth model in ln ρ, by dynamic programming over its interfaces."""
    model = np.log(smooth.resistivity)
    sums, squares = (np.concatenate([[0], np.cumsum(each)]) for each in (model, model**2))
    length = np.arange(len(sums)) - np.arange(len(sums))[:, None]
    spread = squares - squares[:, None] - (sums - sums[:, None]) ** 2 / np.maximum(length, 1)
    spread[length <= 0] = np.inf
    best, starts = spread[0], []
    for _ in range(count - 1):
        starts.append((best[:, None] + spread).argmin(axis=0))
        best = (best[:, None] + spread).min(axis=0)
    cuts = [len(model)]
    for start in reversed(starts):
        cuts.insert(0, int(start[cuts[0]]))
    resistivity = np.clip([np.exp(each.mean()) for each in np.split(model, cuts[:-1])], *RESISTIVITY_LIMITS)
    thickness = np.clip(np.diff(smooth.top_m[cuts[:-1]], prepend=0), *THICKNESS_LIMITS_M)
    return Layers(tuple(resistivity.tolist()), tuple(thickness.tolist()))
