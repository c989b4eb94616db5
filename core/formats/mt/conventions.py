"""What every MT reader does last: convert to our units and signs, sort, and note what is missing."""

import re
from dataclasses import replace

import numpy as np

from core.arrays import ComplexArray, FloatArray
from core.errors import FormatError
from core.mt.layered import OHMS_PER_FIELD_UNIT
from core.mt.station import Station, Transfer

_FIELD_UNITS_PER = {
    "ohm": 1 / OHMS_PER_FIELD_UNIT,
    "ohms": 1 / OHMS_PER_FIELD_UNIT,
    "ω": 1 / OHMS_PER_FIELD_UNIT,
    "v/m/a/m": 1 / OHMS_PER_FIELD_UNIT,
    "v/a": 1 / OHMS_PER_FIELD_UNIT,
    "v/m/t": 1e-3,
}


def impedance_scale(units: str) -> float:
    """The size in mV/km/nT of a stated unit; 1 for any that is not known to differ."""
    return _FIELD_UNITS_PER.get(_plain(units), 1.0)


def require_known_units(units: str) -> str:
    """For formats whose unit field can only be about the impedance."""
    if _plain(units) not in ("", "mv/km/nt", *_FIELD_UNITS_PER):
        raise FormatError(f"its impedance is in {units.strip()[:30]}, which is no unit that Sondage knows")
    return units


def _plain(units: str) -> str:
    return re.sub(r"[^\w/]", "", units.lower())


def in_our_conventions(station: Station, impedance_units: str, negative_time: bool) -> Station:
    """Convert from the units and the time factor exp(-iωt) that a file states. Other units are left."""
    if (scale := impedance_scale(impedance_units)) != 1:
        z = station.impedance
        note = f"Impedance converted from {impedance_units.strip()} to mV/km/nT."
        scaled = replace(z, value=z.value * scale, error=z.error * scale)
        station = replace(station, impedance=scaled, notes=(*station.notes, note))
    if not negative_time:
        return station

    def conjugate(transfer: Transfer) -> Transfer:
        return replace(transfer, value=transfer.value.conj())

    return replace(
        station,
        impedance=conjugate(station.impedance),
        tipper=conjugate(station.tipper),
        interstation=conjugate(station.interstation),
        notes=(*station.notes, "Converted from the time factor exp(-iωt)."),
    )


def impedance_from_curve(
    period_s: FloatArray, resistivity: FloatArray, phase_deg: FloatArray, resistivity_error: FloatArray
) -> tuple[ComplexArray, FloatArray]:
    """Z and its error from period × 2 × 2 arrays. A yx phase stored in the first quadrant is unfolded."""
    resistivity = np.where(resistivity > 0, resistivity, np.nan)
    size = np.sqrt(5 * resistivity / period_s[:, None, None])
    direction = np.exp(1j * np.radians(phase_deg))
    if np.nansum(np.cos(np.radians(phase_deg[:, 1, 0] - 45))) > 0:
        direction[:, 1, 0] *= -1
    return size * direction, size * resistivity_error / (2 * resistivity)


def finished_station(station: Station) -> Station:
    """Sorted by period, with notes on what it lacks. A station with no data at all is refused."""
    ordered = station.sorted_by_period()
    if not (ordered.impedance.has_data or ordered.tipper.has_data or ordered.interstation.has_data):
        raise FormatError(f"station {station.name} holds no impedance, resistivity or tipper values")
    notes = list(station.notes)
    if dropped := len(station.period_s) - len(ordered.period_s):
        notes.append(f"{dropped} of its rows have no period and are left out.")
    if zeros := int((ordered.impedance.error == 0).sum() + (ordered.tipper.error == 0).sum()):
        notes.append(f"{zeros} of its errors are stated as exactly zero, which no measurement has.")
    if not station.position.is_known:
        notes.append("No position: it stays off the map.")
    return replace(ordered, notes=tuple(notes))
