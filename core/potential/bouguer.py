"""The simple Bouguer anomaly of stations that carry absolute gravity."""

import math
from dataclasses import replace

import numpy as np

from core.arrays import FloatArray
from core.errors import SondageError
from core.geography import unproject
from core.potential.fields import Field, Points
from core.potential.forward import GRAVITATIONAL_CONSTANT

ABSOLUTE_NOTE_START = "These values are absolute gravity"
_FREE_AIR_MGAL_PER_M = 0.3086
_UNITS = {1.0: "mGal", 10.0: "µm/s²", 1e3: "µGal"}


def is_absolute(field: Field) -> bool:
    return _per_mgal(field) is not None


def normal_gravity(lat: FloatArray) -> FloatArray:
    """In mGal on the WGS84 ellipsoid, by Somigliana's formula."""
    squared = np.sin(np.radians(lat)) ** 2
    return np.asarray(978_032.53359 * (1 + 0.00193185265241 * squared) / np.sqrt(1 - 0.00669437999013 * squared))


def bouguer_anomaly(field: Field, density_kg_m3: float) -> Points:
    """g − γ + 0.3086 h − 2πGρh, in the field's own unit. There is no terrain correction."""
    per_mgal = _per_mgal(field)
    if per_mgal is None:
        raise SondageError(f"{field.name} is not absolute gravity, so it cannot be reduced to a Bouguer anomaly.")
    if not isinstance(field, Points) or not field.system or field.elevation_m is None:
        raise SondageError(f"{field.name}: a Bouguer anomaly needs stations with elevation_m and a coordinate system.")
    if not (density_kg_m3 == 0 or 900 <= density_kg_m3 <= 4000):
        raise SondageError(f"The density is in kg/m³, from 900 to 4000, or 0 for free air; it is {density_kg_m3:g}.")
    lat = unproject(field.easting_m, field.northing_m, field.system)[0]
    per_metre = _FREE_AIR_MGAL_PER_M - 2e5 * math.pi * GRAVITATIONAL_CONSTANT * density_kg_m3
    value = field.value + per_mgal * (per_metre * field.elevation_m - normal_gravity(lat))
    notes = [note for note in field.notes if not note.startswith(ABSOLUTE_NOTE_START)]
    notes.append(f"Reduced to a simple Bouguer anomaly at {density_kg_m3:g} kg/m³, with no terrain correction.")
    if lost := int((np.isfinite(field.value) & np.isnan(value)).sum()):
        notes.append(f"{lost} stations have no height and are left out.")
    if np.isfinite(value).sum() < 3:
        raise SondageError(f"{field.name}: too few stations have both a reading and a height.")
    return replace(field, value=value, unit=_UNITS[per_mgal], notes=tuple(notes))


def _per_mgal(field: Field) -> float | None:
    middle = np.median(field.value[np.isfinite(field.value)][:1000])
    return next((each for each in _UNITS if 9.7e5 < middle / each < 9.9e5), None)
