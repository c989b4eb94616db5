"""Impedance and tipper from an EDI's section of cross-power spectra."""

import re

import numpy as np

from core.arrays import COMPLEX_NAN, ComplexArray, FloatArray
from core.errors import FormatError
from core.formats.mt.edi_blocks import Block
from core.formats.numbers import header_number
from core.mt.station import Transfer

_USUAL_ORDER = {
    4: ["HX", "HY", "EX", "EY"],
    5: ["HX", "HY", "HZ", "EX", "EY"],
    6: ["HX", "HY", "EX", "EY", "RX", "RY"],
    7: ["HX", "HY", "HZ", "EX", "EY", "RX", "RY"],
}
_REMOTE_NAMES = {"RHX": "RX", "RHY": "RY", "RRHX": "RX", "RRHY": "RY", "HXR": "RX", "HYR": "RY"}


def read_spectra(
    section: list[Block], measurements: list[Block], empty: float
) -> tuple[FloatArray, Transfer, Transfer]:
    """Frequencies, impedance and tipper, by remote reference where the section has reference channels."""
    channels = _channels(section[0], measurements)
    spectra = [block for block in section if block.name == "SPECTRA"]
    packed = np.array([block.values(empty, len(channels) ** 2) for block in spectra])
    promised = header_number(section[0].header().get("NFREQ"))
    if len(spectra) < promised or not spectra:
        raise FormatError(f"it ends after {len(spectra)} of {promised:.0f} >SPECTRA blocks")
    options = [block.options() for block in spectra]
    frequency, azimuth, averages = (
        np.array([header_number(each.get(key)) for each in options]) for key in ("FREQ", "ROTSPEC", "AVGT")
    )
    power = _cross_powers(packed.reshape(-1, len(channels), len(channels)))
    value, error = _regress(power, channels, np.where(averages > 0, averages, np.nan))
    azimuth = np.nan_to_num(azimuth)
    impedance = Transfer.measured(value[:, :2], error[:, :2], azimuth)
    return frequency, impedance, Transfer.measured(value[:, 2:], error[:, 2:], azimuth)


def _channels(head: Block, measurements: list[Block]) -> list[str]:
    """What each row of the matrix is. A second HX or HY is the reference."""
    listed = re.search(r"//\s*\d+(.*)", head.text, re.DOTALL)
    identifiers = listed[1].split() if listed else []
    kinds = {_identifier(each.options().get("ID", "")): each.options().get("CHTYPE", "") for each in measurements}
    channels: list[str] = []
    for identifier in identifiers:
        kind = kinds.get(_identifier(identifier), "").upper()
        kind = _REMOTE_NAMES.get(kind, kind)
        channels.append("R" + kind[-1] if kind in channels and kind else kind)
    if {"HX", "HY"} <= set(channels) and "" not in channels:
        return channels
    count = len(identifiers) or header_number(head.header().get("NCHAN"))
    if count not in _USUAL_ORDER or any(channels):
        raise FormatError("the >=SPECTRASECT section does not say which channel is which")
    return _USUAL_ORDER[int(count)]


def _identifier(text: str) -> str | float:
    number = header_number(text)
    return text if np.isnan(number) else number


def _cross_powers(packed: FloatArray) -> ComplexArray:
    """⟨A B*⟩ from the standard's packing: real parts below the diagonal, imaginary parts above."""
    real, imaginary = np.tril(packed, -1), np.triu(packed, 1)
    return np.tril(packed) + real.transpose(0, 2, 1) + 1j * (imaginary.transpose(0, 2, 1) - imaginary)


def _regress(power: ComplexArray, channels: list[str], averages: FloatArray) -> tuple[ComplexArray, FloatArray]:
    """Ex, Ey and Hz on Hx and Hy. Variance = residual power × inverse signal power / number averaged."""
    inputs = [channels.index("HX"), channels.index("HY")]
    reference = [channels.index("RX"), channels.index("RY")] if {"RX", "RY"} <= set(channels) else inputs

    def part(rows: list[int], columns: list[int]) -> ComplexArray:
        return power[:, rows][:, :, columns]

    def adjoint(matrix: ComplexArray) -> ComplexArray:
        return matrix.conj().transpose(0, 2, 1)

    value, error = np.full((len(power), 3, 2), COMPLEX_NAN), np.full((len(power), 3, 2), np.nan)
    with np.errstate(all="ignore"):
        (a, b), (c, d) = part(inputs, reference).transpose(1, 2, 0)
        inverse = (np.array([[d, -b], [-c, a]]) / (a * d - b * c)).transpose(2, 0, 1)
        signal = (adjoint(inverse) @ part(reference, reference) @ inverse).diagonal(axis1=1, axis2=2).real
        for row, name in enumerate(("EX", "EY", "HZ")):
            if name in channels:
                output = [channels.index(name)]
                fitted = part(output, reference) @ inverse
                residual = part(output, output) - 2 * fitted @ part(inputs, output)
                residual += fitted @ part(inputs, inputs) @ adjoint(fitted)
                value[:, row] = fitted[:, 0]
                error[:, row] = np.sqrt(residual.real[:, 0] * signal / averages[:, None])
    return value, error
