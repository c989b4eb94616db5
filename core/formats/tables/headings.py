"""What a column heading means: which quantity, in which unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from core.geography import METRES_PER_FOOT
from core.mt.layered import OHMS_PER_FIELD_UNIT
from core.mt.station import TENSOR_ELEMENTS, TIPPER_ELEMENTS

LENGTH_UNITS = {"m": 1.0, "km": 1e3, "ft": METRES_PER_FOOT, "cm": 1e-2, "mm": 1e-3}
TIME_UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "min": 60.0, "h": 3600.0}
_FIELD_UNITS = ("mgal", "ugal", "um_s2", "nt")
_ANGLE = {"deg": 1.0}
_FREQUENCY = {"hz": 1.0, "khz": 1e3}
_IMPEDANCE = {"mv_km_nt": 1.0, "ohm": 1 / OHMS_PER_FIELD_UNIT}
_VOLTAGE = {"v_am2": 1.0, "mv_am2": 1e-3, "uv_am2": 1e-6, "nv_am2": 1e-9}
_SPELLINGS = {
    **dict.fromkeys(["metre", "metres", "meter", "meters"], "m"),
    **dict.fromkeys(["kilometre", "kilometres", "kilometer", "kilometers"], "km"),
    **dict.fromkeys(["sec", "second", "seconds"], "s"),
    **dict.fromkeys(["degree", "degrees", "dd"], "deg"),
    "feet": "ft",
    "msec": "ms",
    "usec": "us",
    "microgal": "ugal",
    "mgals": "mgal",
    "gu": "um_s2",
    "ohms": "ohm",
    **{unit.replace("am2", "a_m2"): unit for unit in _VOLTAGE},
}

TRANSFER_PREFIXES = (
    *(letter + key for letter in "zm" for key in TENSOR_ELEMENTS),
    *("t" + key for key in TIPPER_ELEMENTS),
)


@dataclass(frozen=True)
class Quantity:
    aliases: str = ""
    units: dict[str, float] | None = None
    """Each unit's size in ours, which is the first."""
    needs_unit: bool = False
    """Whether a heading without a unit leaves real doubt."""


QUANTITIES = {
    "station": Quantity("site station_name site_name station_id sounding"),
    "line": Quantity("flight_line line_no line_number"),
    "name": Quantity("well well_name"),
    "lat": Quantity("latitude", _ANGLE),
    "lon": Quantity("long longitude lng", _ANGLE),
    "easting": Quantity("east x utm_x utm_e x_utm", LENGTH_UNITS),
    "northing": Quantity("north y utm_y utm_n y_utm", LENGTH_UNITS),
    "elevation": Quantity("elev height", LENGTH_UNITS),
    "distance": Quantity("dist chainage offset", LENGTH_UNITS, needs_unit=True),
    "value": Quantity(
        "gravity bouguer anomaly bouguer_anomaly gz cba residual tmi mag", dict.fromkeys(_FIELD_UNITS, 1.0)
    ),
    "period": Quantity("", TIME_UNITS),
    "frequency": Quantity("freq", _FREQUENCY),
    "rotation": Quantity("", _ANGLE),
    "tipper_rotation": Quantity("", _ANGLE),
    **{
        f"{prefix}_{part}": Quantity("", _IMPEDANCE if prefix[0] == "z" else None)
        for prefix in TRANSFER_PREFIXES
        for part in ("re", "im", "err")
    },
    "array": Quantity(),
    "loop_side": Quantity("", LENGTH_UNITS),
    "ramp": Quantity("ramp_time", TIME_UNITS, needs_unit=True),
    "time": Quantity("", TIME_UNITS, needs_unit=True),
    "voltage": Quantity("", _VOLTAGE),
    "voltage_err": Quantity("voltage_error", _VOLTAGE),
    "orientation": Quantity(),
    "separation": Quantity("", LENGTH_UNITS),
    "inphase": Quantity("in_phase"),
    "quadrature": Quantity(),
    "scale": Quantity(),
    "depth": Quantity("", LENGTH_UNITS),
    "outcome": Quantity(),
    "shift_xy": Quantity(),
    "shift_yx": Quantity(),
}
_BY_ALIAS = {
    alias.replace("_", ""): name for name, quantity in QUANTITIES.items() for alias in (name, *quantity.aliases.split())
}


@dataclass(frozen=True)
class Meaning:
    quantity: str
    unit: str
    """As spelt in the quantity's units if it is one of them; empty where the heading gives none."""
    is_exact: bool
    """Whether the heading uses the quantity's own name rather than an alias."""

    @property
    def has_known_unit(self) -> bool:
        return not self.unit or self.unit in (QUANTITIES[self.quantity].units or ())


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> Meaning | None:
    """Reads "distance_km", "Distance (km)", "loopSide [m]" and the like; None if it names nothing known."""
    text = unicodedata.normalize("NFKC", heading).replace("μ", "u").replace("°", "deg").replace("^", "")
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z])", "_", text).lower().replace("ω", "ohm")
    words = re.findall(r"[^\W_]+", text)
    named = len(re.findall(r"[^\W_]+", re.split(r"[(\[]", text)[0]))
    for split in range(named, 0, -1):
        base, unit = "".join(words[:split]), "_".join(words[split:])
        if base in _BY_ALIAS:
            quantity = _BY_ALIAS[base]
            meaning = Meaning(quantity, _SPELLINGS.get(unit, unit), base == quantity.replace("_", ""))
            # A unit in brackets is a unit even if unknown; any other ending makes it another quantity.
            if meaning.has_known_unit or split == named:
                return meaning
    if not {"err", "error", "std", "sd", "sigma", "uncertainty"} & set(words):
        for unit in ("_".join(words[-2:]), "".join(words[-1:])):
            if _SPELLINGS.get(unit, unit) in _FIELD_UNITS and len(words) > 1:
                return Meaning("value", _SPELLINGS.get(unit, unit), False)
    return None
