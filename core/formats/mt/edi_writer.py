"""Writing EDI files."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from core.arrays import FloatArray
from core.mt.responses import response
from core.mt.station import TENSOR_ELEMENTS, TIPPER_ELEMENTS, Station

_EMPTY = 1e32
_CHANNELS = (("H", "HX", 0), ("H", "HY", 90), ("H", "HZ", 0), ("E", "EX", 0), ("E", "EY", 90))


def write_edi(station: Station, history: Sequence[str] = ()) -> bytes:
    """The station as an EDI file in UTF-8. `history` goes into >INFO, a line each."""
    return "".join(line + "\n" for line in _lines(station, history)).encode()


def _lines(station: Station, history: Sequence[str]) -> Iterator[str]:
    name, position = _one_line(station.name), station.position
    place = {"LAT": position.lat, "LONG": position.lon, "ELEV": position.elevation_m}
    place = {key: value for key, value in place.items() if math.isfinite(value)}
    yield from (">HEAD", f'  DATAID="{name}"', '  FILEBY="Sondage"')
    yield from (f"  {key}={value:.8f}" for key, value in place.items())
    if station.frame:
        yield f'  COORDINATE_SYSTEM="{_one_line(station.frame)}"'
    yield from ('  STDVERS="SEG 1.0"', "  EMPTY=1.0E+32", "", ">INFO", "  SIGNCONVENTION=exp(+iwt)")
    if position.is_metric:
        yield from (f"  EASTING_M={position.easting_m:.3f}", f"  NORTHING_M={position.northing_m:.3f}")
    yield from (f"  - {_one_line(line)}" for line in history)
    yield from ("", ">=DEFINEMEAS", "  MAXCHAN=5", "  UNITS=M", "  REFTYPE=CART")
    yield from (f"  REF{key}={value:.8f}" for key, value in place.items())
    for number, (kind, channel, azimuth) in enumerate(_CHANNELS, 1):
        layout = f"AZM={azimuth}" if kind == "H" else f"X2={int(azimuth == 0)} Y2={int(azimuth == 90)} Z2=0"
        yield f">{kind}MEAS ID={number}.001 CHTYPE={channel} X=0 Y=0 Z=0 {layout}"
    yield from ("", ">=MTSECT", f'  SECTID="{name}"', f"  NFREQ={len(station.period_s)}")
    yield from (f"  {channel}={number}.001" for number, (_, channel, _) in enumerate(_CHANNELS, 1))
    yield ""
    for title, values in _blocks(station):
        yield f">{title} // {len(values)}"
        filled = np.where(np.isfinite(values), values, _EMPTY)
        for start in range(0, len(filled), 4):
            yield "".join(f" {value:17.9E}" for value in filled[start : start + 4])
    yield ">END"


def _blocks(station: Station) -> Iterator[tuple[str, FloatArray]]:
    yield "FREQ", 1 / station.period_s
    z, tipper = station.impedance, station.tipper
    if station.phase_error_deg is not None:
        yield "RHOROT", z.azimuth_deg
        for key in TENSOR_ELEMENTS:
            curve = response(station, key)
            if np.isfinite(curve.resistivity).any():
                yield f"RHO{key.upper()} ROT=RHOROT", curve.resistivity
                yield f"RHO{key.upper()}.ERR ROT=RHOROT", curve.resistivity_error
                yield f"PHS{key.upper()} ROT=RHOROT", curve.phase_deg
                yield f"PHS{key.upper()}.ERR ROT=RHOROT", curve.phase_error_deg
    elif z.has_data:
        yield "ZROT", z.azimuth_deg
        for key, (row, column) in TENSOR_ELEMENTS.items():
            yield f"Z{key.upper()}R ROT=ZROT", z.value[:, row, column].real
            yield f"Z{key.upper()}I ROT=ZROT", z.value[:, row, column].imag
            yield f"Z{key.upper()}.VAR ROT=ZROT", z.error[:, row, column] ** 2
    if tipper.has_data:
        yield "TROT", tipper.azimuth_deg
        for key, (_, column) in TIPPER_ELEMENTS.items():
            yield f"T{key.upper()}R.EXP ROT=TROT", tipper.value[:, 0, column].real
            yield f"T{key.upper()}I.EXP ROT=TROT", tipper.value[:, 0, column].imag
            yield f"T{key.upper()}VAR.EXP ROT=TROT", tipper.error[:, 0, column] ** 2


def _one_line(text: str) -> str:
    return " ".join(text.splitlines())
