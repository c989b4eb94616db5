"""From measured tensors to regional ones."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import COMPLEX_NAN
from core.mt.distortion.model import normal_inverse, patterns, tensors_of
from core.mt.rotation import in_steady_axes, rotate, turn_to
from core.mt.station import Station, Transfer


@dataclass(frozen=True)
class Distortion:
    strike_deg: float
    twist_deg: float
    shear_deg: float
    method: str
    """Its name, for the record."""
    floor_percent: float

    @property
    def described(self) -> str:
        angles = f"strike {self.strike_deg:.2f} deg, twist {self.twist_deg:.2f} deg, shear {self.shear_deg:.2f} deg"
        return f"Distortion removed by {self.method} decomposition: {angles} (xy is TE)"


def remove_distortion(station: Station, distortion: Distortion) -> Station:
    """The station with x along strike, and the regional TE and TM impedances as Zxy and Zyx, at every period.

    Their errors follow from the stated ones, for the given angles. The diagonals keep what the model does not fit.
    """
    measured = in_steady_axes(station).impedance
    azimuth = np.array([measured.common_azimuth_deg])
    data = tensors_of(measured.value[None], measured.error[None], azimuth, distortion.floor_percent)
    modes = patterns(np.radians([[distortion.strike_deg, distortion.twist_deg, distortion.shear_deg]]), data.azimuth)[
        :, :2
    ]
    covariance = normal_inverse(modes, data.weight)[0, [[0, 1], [1, 2]]]
    gain = np.einsum("mnp,ne,ep->pme", covariance, modes[0], data.weight[0])
    regional = np.einsum("pme,ep->pm", gain, data.value[0])
    regional_error = np.sqrt(np.einsum("pme,pe->pm", gain**2, measured.error.reshape(-1, 4) ** 2))

    unfitted = measured.value - (regional @ modes[0]).reshape(-1, 2, 2)
    turned = turn_to(replace(measured, value=unfitted), distortion.strike_deg)
    turned.value[:, [0, 1], [1, 0]], turned.error[:, [0, 1], [1, 0]] = regional, regional_error
    used = data.used[0, :, None, None]
    impedance = Transfer(
        np.where(used, turned.value, COMPLEX_NAN), np.where(used, turned.error, np.nan), turned.azimuth_deg
    )
    return replace(rotate(station, distortion.strike_deg), impedance=impedance, phase_error_deg=None)
