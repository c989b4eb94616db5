"""The TEM response of a layered earth: -dBz/dt in V/(A m²), positive, with displacement currents ignored."""

import numpy as np

from core.arrays import MU_0, FloatArray
from core.inversion.reflection import weighted_reflection
from core.tem.sounding import Gates, Loop
from core.tem.transforms import WAVENUMBER, laplace_weights, loop_weights

_VECTOR_WIDTH = 8
_E_FOLDINGS = 28.0


class TemForward:
    """Responses of one loop and set of gates to any resistivities (ohm-m, top first) in fixed layers."""

    def __init__(self, loop: Loop, gates: Gates, thickness_m: FloatArray) -> None:
        self._thickness = np.ascontiguousarray(thickness_m, dtype=float)
        self._loop_weight, self._side_m = loop_weights(loop), max(loop.side_x_m, loop.side_y_m)
        self._node, self._gate_weight = laplace_weights(gates)
        self._first_s, self._last_s = gates.time_s.min(), (gates.time_s + gates.ramp_s).max()

    def voltage(self, resistivity: FloatArray) -> FloatArray:
        return self.voltage_and_jacobian(resistivity)[0]

    def voltage_and_jacobian(self, resistivity: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The voltage, and its derivative by ln ρ as gate × layer."""
        # In time, wavenumber λ dies away as exp(-λ² t / μ0 σ), and those far below 1/side contribute as λ⁴.
        lowest = 0.03 * min(np.sqrt(MU_0 / (resistivity.max() * self._last_s)), 0.3 / self._side_m)
        highest = 5.5 * np.sqrt(MU_0 / (resistivity.min() * self._first_s))
        start, stop = np.searchsorted(WAVENUMBER, [lowest, highest])
        band = slice(max(0, start - (start - stop) % _VECTOR_WIDTH), stop)
        weight = np.tile(self._loop_weight[band], (len(self._node), 1))
        field, derivative = weighted_reflection(
            WAVENUMBER[band], weight, self._node, MU_0 / resistivity, self._thickness, _E_FOLDINGS
        )
        return (self._gate_weight @ field).imag, (self._gate_weight @ derivative).imag
