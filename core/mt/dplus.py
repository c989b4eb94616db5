"""D+ (Parker 1980): the best fit that any layered earth can give to an impedance curve."""

import numpy as np

from core.arrays import COMPLEX_NAN, ComplexArray, FloatArray

_MARGIN_DECADES = 1.5


def dplus_fit(
    period_s: FloatArray, impedance: ComplexArray, error: FloatArray, poles_a_decade: int = 10
) -> ComplexArray:
    """The fitted impedance at every period, for an impedance of the first quadrant (so -Zyx, not Zyx).

    Z/(iω) = a0 + Σ a_n/(b_n + iω) with all a, b ≥ 0, by non-negative least squares on a grid of b. Values that
    are missing or lack a positive error are not fitted; the result is NaN if that leaves fewer than two.
    """
    from scipy.optimize import nnls

    used = np.isfinite(impedance) & (error > 0)
    if used.sum() < 2:
        return np.full(len(period_s), COMPLEX_NAN)
    omega = 2 * np.pi / period_s
    low, high = np.log10(omega[used].min()) - _MARGIN_DECADES, np.log10(omega[used].max()) + _MARGIN_DECADES
    poles = np.append(0, np.logspace(low, high, round((high - low) * poles_a_decade)))
    basis = 1j * omega[:, None] * np.column_stack([np.ones(len(omega)), 1 / (poles + 1j * omega[:, None])])
    weighted, data = basis[used] / error[used, None], impedance[used] / error[used]
    design = np.vstack([weighted.real, weighted.imag])
    size = np.linalg.norm(design, axis=0)
    amounts = nnls(design / size, np.concatenate([data.real, data.imag]), maxiter=50 * len(size))[0]
    return np.asarray(basis @ (amounts / size))
