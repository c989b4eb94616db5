"""The Z-files of Egbert's EMTF: .zss, .zrr and .zmm."""

import re
from dataclasses import replace

import numpy as np

from core.arrays import COMPLEX_NAN, ComplexArray, FloatArray
from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.mt.conventions import finished_station
from core.formats.mt.readings import sensor_axes
from core.formats.numbers import check_last_number, header_number, parse_run
from core.formats.options import Context
from core.geography import geographic_position
from core.mt.station import Station, Transfer

_COUNTS = re.compile(r"number of channels\s*(\d{1,4})\s*number of frequencies\s*(\d{1,6})", re.IGNORECASE)
_PLACE = re.compile(r"^(.*)\n\s*coordinate\s+(\S+)\s+(\S+)(?:\s+declination\s+(\S+))?", re.IGNORECASE | re.MULTILINE)
_CHANNEL = re.compile(r"^[ \t]*\d+[ \t]+(\S+)[ \t]+\S+.*([HE][xyz])\S*[ \t]*$", re.IGNORECASE | re.MULTILINE)
_PERIOD = re.compile(r"^[ \t]*period[ \t]*:", re.IGNORECASE | re.MULTILINE)
_TITLE = re.compile(r"^[ \t]*(?:transfer functions|inverse coherent signal|residual covariance).*$", re.I | re.M)


def is_z_file(head: str) -> bool:
    return bool(_COUNTS.search(head[:2000]))


def read_z_file(text: str, context: Context) -> Contents:
    head, *bands = _PERIOD.split(text)
    counts, place = _COUNTS.search(head), _PLACE.search(head)
    channels = [(kind.lower(), header_number(azimuth)) for azimuth, kind in _CHANNEL.findall(head)]
    if not (counts and place) or len(channels) != int(counts[1]) or len(channels) < 3:
        raise FormatError("its header does not list its position and every channel")
    if len(bands) < max(int(counts[2]), 1):
        raise FormatError(f"it ends after {len(bands)} of {counts[2]} periods")
    if sorted(kind for kind, _ in channels[:2]) != ["hx", "hy"]:
        raise FormatError("its first two channels are not Hx and Hy")
    value, signal, residual = (
        np.array(each) for each in zip(*(_band(each, len(channels) - 2) for each in bands), strict=True)
    )
    check_last_number(text)

    frame = dict(channels[:2])["hx"]
    inputs = sensor_axes(channels[0][1], channels[1][1], frame)
    input_variance = np.einsum("ki,pkl,li->pi", inputs, signal, inputs).real
    outputs = [kind for kind, _ in channels[2:]]

    def transfer(kinds: list[str]) -> Transfer:
        """Outputs and their covariance, turned into the orthogonal frame of the Hx coil."""
        rows = [outputs.index(kind) for kind in kinds if kind in outputs]
        if len(rows) < len(kinds):
            return Transfer.absent(len(bands), len(kinds))
        azimuths = [channels[2 + row][1] for row in rows]
        turn = np.eye(1) if len(rows) == 1 else np.linalg.inv(sensor_axes(azimuths[0], azimuths[1], frame))
        variance = np.einsum("ik,pkl,il->pi", turn, residual[:, rows][:, :, rows], turn).real
        error = np.sqrt(variance[:, :, None] * input_variance[:, None, :])
        return Transfer.measured(turn @ value[:, rows] @ inputs, error, np.full(len(bands), frame))

    name = re.sub(r"(?i)^\s*station\s*:", "", place[1]).strip() or context.stem
    position = geographic_position(header_number(place[2]), header_number(place[3]))
    period: FloatArray = np.array([header_number(band) for band in bands])
    station = Station(name, position, period, transfer(["ex", "ey"]), transfer(["hz"]), Transfer.absent(len(bands), 2))
    if abs(declination := header_number(place[4])) > 0:
        station = replace(station, frame=f"geomagnetic north, declination {declination:g}°")
    return Contents("EMTF Z-file", stations=(finished_station(station),))


def _band(text: str, outputs: int) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
    """Transfer functions (output × 2), the inverse signal power, and the residual covariance."""
    where = f"the period of {header_number(text):g} s"
    sizes = [2 * outputs, 3, outputs * (outputs + 1) // 2]
    parts = [parse_run(each, where) for each in _TITLE.split(text)[1:]]
    if [len(each) for each in parts] != [2 * size for size in sizes]:
        raise FormatError(f"{where} ends after {sum(map(len, parts))} of {2 * sum(sizes)} values")
    value, signal, residual = (
        np.where(abs(each[::2]) < 1e30, each[::2] + 1j * each[1::2], COMPLEX_NAN) for each in parts
    )
    return value.reshape(outputs, 2), _hermitian(signal, 2), _hermitian(residual, outputs)


def _hermitian(lower: ComplexArray, size: int) -> ComplexArray:
    matrix = np.zeros((size, size), dtype=complex)
    matrix[np.tril_indices(size)] = lower
    return matrix + np.tril(matrix, -1).conj().T
