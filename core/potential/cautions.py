"""What about a survey makes its NFG doubtful."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.potential.depths import Source
from core.potential.fields import MAGNETIC_UNIT, MGAL_IN_UNIT, Grid, Profile, axes_of, steps_of, thinned
from core.potential.polynomials import polynomial_fit
from core.potential.sampling import filled_values

LENGTH_IN_DEPTHS = 13
"""What the published method asks for (Aghajani et al., 2009)."""
_SPACINGS_IN_A_DEPTH = 2
_DEPTH_IN_RELIEFS = 5
_EDGE_STEEPNESS = 0.4


def cautions_of(field: Profile | Grid, asked_depth_m: float | None = None, sources: Sequence[Source] = ()) -> list[str]:
    """For the depth that the user asked for, if any, and for those of the sources found."""
    spacing = float(np.nanmax([*steps_of(field), field.reading_spacing_m]))
    trusted, cautions, depths = trusted_depth(field), [], [each.scale_m for each in sources]
    shallowest = min(depths, default=min(asked_depth_m or trusted, trusted))
    too_deep = ["the depth asked for"] * ((asked_depth_m or 0) > 1.001 * trusted)
    if deeper := sum(each > 1.05 * trusted for each in depths):
        too_deep.append("the depth of " + ("a source" if deeper == 1 else f"{deeper} sources"))
    if too_deep:
        what = "profile" if isinstance(field, Profile) else "grid's shorter side"
        cautions.append(
            f"The {what}, {LENGTH_IN_DEPTHS * trusted:,.0f} m, is shorter than {LENGTH_IN_DEPTHS} times "
            f"{' and '.join(too_deep)}: trust the NFG only down to {trusted:,.0f} m."
        )
    if _SPACINGS_IN_A_DEPTH * spacing > 1.05 * shallowest:
        cautions.append(
            f"The spacing, {spacing:,.4g} m, is too coarse for a source at {shallowest:,.0f} m: "
            "it should be under half the depth."
        )
    if cut := _cut_edges(field):
        cautions.append(f"An anomaly is cut by the {' and the '.join(cut)}: highs near there are not to be trusted.")
    if field.relief_m * _DEPTH_IN_RELIEFS > shallowest:
        cautions.append(
            f"The relief, {field.relief_m:,.0f} m, is large beside a depth of {shallowest:,.0f} m. "
            "The method takes all readings to lie on one level."
        )
    if field.unit != MAGNETIC_UNIT and field.unit not in MGAL_IN_UNIT and sources:
        kind = "magnetic" if any(each.shape.startswith("magnetic") for each in sources) else "gravity"
        cautions.append(
            f"No known unit is given, so the sources are fitted as {kind}. Give it on the Files page, or by --unit."
        )
    return cautions


def trusted_depth(field: Profile | Grid) -> float:
    return min(float(np.ptp(axis)) for axis in axes_of(field)) / LENGTH_IN_DEPTHS


@lru_cache(maxsize=4)
def _cut_edges(field: Profile | Grid) -> list[str]:
    """Those where the field has not levelled off: it is still steep there, beside the steepest anywhere."""
    from scipy.ndimage import gaussian_filter

    value, field = thinned(replace(field, value=filled_values(field)), 400).value, thinned(field, 400)
    # Averaged over a fiftieth of each side, so that noise does not count as a slope.
    widths = [max(count / 50, 1) for count in value.shape]
    margins = [min(math.ceil(1.5 * width), (count - 1) // 2) for width, count in zip(widths, value.shape, strict=True)]
    smooth = gaussian_filter(value - polynomial_fit(value, 1), widths, mode="nearest")
    slopes = np.reshape(np.gradient(smooth, *steps_of(field)), (value.ndim, *value.shape))
    inner = tuple(slice(margin, -margin) for margin in margins)
    slopes, present = slopes[:, *inner], np.isfinite(field.value[inner])
    if not present.any():
        return []
    # The median slope is the trend's; a fitted plane is tilted by the anomaly.
    steepness = np.where(present, np.linalg.norm((slopes.T - np.median(slopes[:, present], axis=1)).T, axis=0), 0)
    least = max(_EDGE_STEEPNESS * steepness.max(), 3 * np.median(steepness[present]))
    names = (
        [("start", "end")] if isinstance(field, Profile) else [("south edge", "north edge"), ("west edge", "east edge")]
    )
    return [
        name
        for axis, pair in enumerate(names)
        for name, rows in zip(pair, ([0, margins[axis]], [-1, -1 - margins[axis]]), strict=True)
        if np.take(steepness, rows, axis, mode="wrap").max() > least
    ]
