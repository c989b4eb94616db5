"""What a layered inversion does and does not know."""

import numpy as np

from core.arrays import FloatArray

_SENSITIVITY_THRESHOLD = 0.8
_PRIOR_LOG_CHANGE_PER_E_FOLD = 1.2


def depth_of_investigation(weighted_jacobian: FloatArray, top_m: FloatArray) -> float:
    """Depth (m) at which the error-weighted sensitivity, summed from the bottom up, passes 0.8.

    After Christiansen & Auken (2012). It is never below the top of the half-space.
    """
    below = 0.0
    # Plain loops, because the airborne kernel compiles this.
    for layer in range(len(top_m) - 1, -1, -1):
        own = 0.0
        for datum in range(len(weighted_jacobian)):
            own += abs(weighted_jacobian[datum, layer])
        if below + own >= _SENSITIVITY_THRESHOLD:
            base = top_m[min(layer + 1, len(top_m) - 1)]
            return float(base - (base - top_m[layer]) * (_SENSITIVITY_THRESHOLD - below) / own)
        below += own
    return 0.0


def model_covariance(weighted_jacobian: FloatArray, top_m: FloatArray) -> FloatArray:
    """Linearised covariance of ln ρ, for an earth whose ln ρ is a random walk in log depth.

    The prior is far rougher than Occam's model, so that what the data do not fix comes out uncertain.
    """
    log_step = np.diff(np.log(top_m[1:]))
    log_step = np.concatenate([log_step[:1], log_step])
    differences = np.diff(np.eye(len(top_m)), axis=0)
    prior = differences / (_PRIOR_LOG_CHANGE_PER_E_FOLD * np.sqrt(log_step))[:, None]
    return np.linalg.inv(weighted_jacobian.T @ weighted_jacobian + prior.T @ prior).astype(float)
