"""The unit and the coordinate system of a potential field, from its file, its companions or the user."""

import re
from dataclasses import replace
from typing import TypeVar

import numpy as np

from core.formats.options import Context
from core.formats.text import decode
from core.geography import coordinate_system
from core.potential.fields import Grid, Points, Profile

AnyField = TypeVar("AnyField", Profile, Grid, Points)

VALUE_UNITS = ("mGal", "µGal", "µm/s²", "nT")
_SPELLINGS = {
    **dict.fromkeys(["mgal", "mgals", "milligal"], "mGal"),
    **dict.fromkeys(["ugal", "µgal", "microgal"], "µGal"),
    **dict.fromkeys(["ums2", "µms2", "microm", "microms2", "gu"], "µm/s²"),
    **dict.fromkeys(["nt", "nanotesla"], "nT"),
}


def system_of(context: Context, stated: str = "") -> str:
    """The user's word, else the file's, else that of a .prj or Geosoft .xml beside it."""
    system = context.options.system or stated
    if not system and context.companions.get(".prj", b"").strip():
        system = decode(context.companions[".prj"])[0].strip()
    if not system and (
        code := re.search(rb'<projection[^>]*wellknown_epsg="(\d+)"', context.companions.get(".xml", b""))
    ):
        system = f"EPSG:{int(code[1])}"
    if not system:
        return ""
    parsed = coordinate_system(system)
    return f"EPSG:{number}" if len(system) > 100 and (number := parsed.to_epsg()) else system


def described(field: AnyField, context: Context) -> AnyField:
    """With its unit spelt our way, and a note if it is no anomaly."""
    unit = context.options.value_unit or _SPELLINGS.get(
        re.sub(r"[\W_]", "", field.unit.lower().replace("²", "2")), field.unit
    )
    sample = field.value[np.isfinite(field.value)][:1000]
    is_absolute = any(9.7 < np.median(sample) / scale < 9.9 for scale in (1e5, 1e6, 1e8))
    note = "These values are absolute gravity, not an anomaly: latitude and height will dominate any result."
    return replace(field, unit=unit, notes=field.notes + (note,) * is_absolute)
