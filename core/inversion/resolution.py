"""What a layered inversion does and does not know."""

import numpy as np

from core.arrays import FloatArray

_SENSITIVITY_THRESHOLD = 0.8
_PRIOR_LOG_CHANGE_PER_E_FOLD = 1.2


def depth_of_investigation(weighted_jacobian: FloatArray, top_m: FloatArray) -> float:
    """Depth (m) at which the error-weighted sensitivity, summed from the bottom up, passes 0.8.

    After Christiansen & Auken (2012). It is never below the top of the half-space.
    """
    from_below = np.cumsum(np.abs(weighted_jacobian).sum(axis=0)[::-1])
    return float(np.interp(_SENSITIVITY_THRESHOLD, from_below, top_m[::-1]))


def model_covariance(weighted_jacobian: FloatArray, top_m: FloatArray) -> FloatArray:
    """Linearised covariance of ln ρ, for an earth whose ln ρ is a random walk in log depth.

    The prior is far rougher than Occam's model, so that what the data do not fix comes out uncertain.
    """
    log_step = np.diff(np.log(top_m[1:]))
    log_step = np.concatenate([log_step[:1], log_step])
    differences = np.diff(np.eye(len(top_m)), axis=0)
    prior = differences / (_PRIOR_LOG_CHANGE_PER_E_FOLD * np.sqrt(log_step))[:, None]
    return np.linalg.inv(weighted_jacobian.T @ weighted_jacobian + prior.T @ prior).astype(float)
