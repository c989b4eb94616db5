"""Reading EDI files: impedance, spectra, resistivity and phase, or tipper alone."""

import math
import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.arrays import COMPLEX_NAN, FloatArray
from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.mt.conventions import finished_station, impedance_from_curve, in_our_conventions
from core.formats.mt.edi_blocks import Block, split_blocks
from core.formats.mt.edi_spectra import read_spectra
from core.formats.numbers import header_number, parse_degrees
from core.formats.options import Context
from core.geography import METRES_PER_FOOT, Position, geographic_position
from core.mt.station import TENSOR_ELEMENTS, TIPPER_ELEMENTS, Station, Transfer

_SIGNATURE = re.compile(r"^[ \t]*>[ \t]*(?:HEAD\b|=[ \t]*(?:MTSECT|SPECTRASECT|DEFINEMEAS))", re.I | re.M)
_STATED_SIGN = re.compile(r"sign[ _]?convention[ \t]*[=:][ \t]*\"?(?:e(?:xp)?[\s^({]*)?([+-])", re.IGNORECASE)
_STATED_UNITS = re.compile(
    r"^[ \t]*(?:transfer_function\.|impedance[ _]|z[ _]?)units?[ \t]*[=:](.*)$", re.IGNORECASE | re.MULTILINE
)


def is_edi(head: str) -> bool:
    return bool(_SIGNATURE.search(head))


def read_edi(text: str, context: Context) -> Contents:
    """A station for each data section."""
    blocks = split_blocks(text)
    starts = [index for index, block in enumerate(blocks) if block.name.startswith("=") or block.name == "END"]
    sections = [blocks[start:stop] for start, stop in zip(starts, [*starts[1:], len(blocks)], strict=False)]
    # Spectra beside impedances are the same data before editing.
    chosen = [each for each in sections if each[0].name == "=MTSECT" and len(each) > 1]
    chosen = chosen or [each for each in sections if each[0].name == "=SPECTRASECT"]
    if not chosen:
        raise FormatError("it ends before any data: there is no >=MTSECT or >=SPECTRASECT with blocks in it")
    site = _Site.of(blocks)
    stations = []
    for section in chosen:
        names = [site.head.get("DATAID"), section[0].header().get("SECTID")]
        name = next(filter(None, names[::-1] if len(chosen) > 1 else names), context.stem)
        stations.append(_station(section, site, name))
    return Contents("EDI", stations=tuple(stations), notes=_check_ending(blocks, text))


@dataclass(frozen=True)
class _Site:
    """What the header blocks say of every section."""

    head: dict[str, str]
    reference: dict[str, str]
    free_text: str
    measurements: list[Block]

    @classmethod
    def of(cls, blocks: list[Block]) -> "_Site":
        def joined(*names: str) -> Block:
            return Block(names[0], "\n".join(block.text for block in blocks if block.name in names))

        measurements = [block for block in blocks if block.name in ("HMEAS", "EMEAS")]
        return cls(joined("HEAD").header(), joined("=DEFINEMEAS").header(), joined("HEAD", "INFO").text, measurements)

    @cached_property
    def empty(self) -> float:
        return header_number(self.head.get("EMPTY"))

    def position(self) -> Position:
        sources = ((self.head, ""), (self.reference, "REF"))
        heights = [
            header_number(keys.get(prefix + "ELEV"))
            * (METRES_PER_FOOT if keys.get("UNITS", "").upper() in ("FT", "FEET") else 1)
            for keys, prefix in sources
        ]
        elevation = next((each for each in heights if abs(each) < 2e4 and each != self.empty), math.nan)
        for keys, prefix in sources:
            longitude = keys.get(prefix + "LONG") or keys.get(prefix + "LON")
            position = geographic_position(parse_degrees(keys.get(prefix + "LAT")), parse_degrees(longitude), elevation)
            if position.is_known:
                break
        # The standard has no place for metric coordinates; our own files keep them in >INFO.
        stated = Block("INFO", self.free_text).header() if "EASTING_M" in self.free_text else {}
        easting, northing = header_number(stated.get("EASTING_M")), header_number(stated.get("NORTHING_M"))
        return replace(position, easting_m=easting, northing_m=northing)

    def layout_azimuth_deg(self) -> float:
        """Where the x coil pointed, which is the x axis of data that state no rotation."""
        coils = (block.options() for block in self.measurements)
        azimuth = next((each.get("AZM") for each in coils if each.get("CHTYPE", "").upper() == "HX"), None)
        return float(np.nan_to_num(header_number(azimuth)))


class _Section:
    """The data blocks of one >=MTSECT."""

    def __init__(self, blocks: list[Block], site: _Site) -> None:
        self._blocks: dict[str, Block] = {}
        for block in blocks:
            self._blocks.setdefault(block.name.removesuffix(".EXP").replace(".VAR", "VAR"), block)
        self._site = site
        if "FREQ" not in self._blocks:
            raise FormatError("it has no >FREQ block")
        self.frequency = self._blocks["FREQ"].values(site.empty)

    def has(self, name: str) -> bool:
        return name in self._blocks

    def values(self, name: str) -> FloatArray:
        if name not in self._blocks:
            return np.full(len(self.frequency), np.nan)
        return self._blocks[name].values(self._site.empty, len(self.frequency))

    def pair(self, first: str, second: str) -> tuple[FloatArray, FloatArray]:
        """Two blocks that mean nothing without each other."""
        values = self.values(first), self.values(second)
        if self.has(first) != self.has(second):
            present, absent = (first, second) if self.has(first) else (second, first)
            raise FormatError(f"it has a block >{present} but no >{absent}; it may be cut short")
        return values

    def azimuth(self, data: list[str], usual: list[str]) -> FloatArray:
        """The x azimuth from the data blocks' ROT option, else the usual angle blocks, else the layout."""
        option = next((self._blocks[name].options().get("ROT", "") for name in data if self.has(name)), "")
        option = option.upper().removesuffix(".EXP")
        stated = 0.0 if option == "NORTH" else header_number(option)
        if math.isfinite(stated):
            return np.full(len(self.frequency), stated)
        angles = next((self.values(name) for name in [option, *usual] if self.has(name)), np.empty(0))
        known = np.isfinite(angles)
        if option == "NONE" or not known.any():
            return np.full(len(self.frequency), self._site.layout_azimuth_deg())
        return np.where(known, angles, np.median(angles[known]))

    def transfer(self, elements: dict[str, tuple[int, int]], rows: int, usual_angles: list[str]) -> Transfer:
        shape = (len(self.frequency), rows, 2)
        value, variance = np.full(shape, COMPLEX_NAN), np.full(shape, np.nan)
        for name, (row, column) in elements.items():
            real, imaginary = self.pair(name + "R", name + "I")
            value[:, row, column], variance[:, row, column] = real + 1j * imaginary, self.values(name + "VAR")
        error = np.sqrt(np.where(variance >= 0, variance, np.nan))
        return Transfer.measured(value, error, self.azimuth([name + "R" for name in elements], usual_angles))


def _station(blocks: list[Block], site: _Site, name: str) -> Station:
    section = None
    if blocks[0].name == "=SPECTRASECT":
        frequency, impedance, tipper = read_spectra(blocks, site.measurements, site.empty)
    else:
        section = _Section(blocks, site)
        frequency = section.frequency
        impedance = section.transfer({"Z" + key.upper(): at for key, at in TENSOR_ELEMENTS.items()}, 2, ["ZROT"])
        tipper_elements = {"T" + key.upper(): at for key, at in TIPPER_ELEMENTS.items()}
        tipper = section.transfer(tipper_elements, 1, ["TROT", "ZROT"])
    period = 1 / np.where(frequency > 1e-30, frequency, np.nan)
    frame = site.head.get("COORDINATE_SYSTEM", "").lower()
    station = Station(name, site.position(), period, impedance, tipper, Transfer.absent(len(period), 2), frame=frame)

    sign, units = _STATED_SIGN.search(site.free_text), _STATED_UNITS.search(site.free_text)
    negative_time = bool(sign and sign[1] == "-")
    station = in_our_conventions(station, units[1] if units else site.head.get("UNITS", ""), negative_time)
    if section is not None and not impedance.has_data:
        station = _with_resistivity_and_phase(station, section, negative_time)
    return finished_station(station)


def _with_resistivity_and_phase(station: Station, section: _Section, negative_time: bool) -> Station:
    curves = np.full((4, len(station.period_s), 2, 2), np.nan)
    for key, (row, column) in TENSOR_ELEMENTS.items():
        rho, phase = "RHO" + key.upper(), "PHS" + key.upper()
        errors = section.values(rho + ".ERR"), section.values(phase + ".ERR")
        curves[:, :, row, column] = *section.pair(rho, phase), *errors
    resistivity, phase_deg, resistivity_error, phase_error = curves
    value, error = impedance_from_curve(
        station.period_s, resistivity, -phase_deg if negative_time else phase_deg, resistivity_error
    )
    impedance = Transfer.measured(value, error, section.azimuth(["RHOXY", "RHOYX"], ["RHOROT", "ZROT"]))
    if not impedance.has_data:
        return station
    phase_error = np.where(np.isfinite(impedance.value) & (phase_error > 0), phase_error, np.nan)
    return replace(station, impedance=impedance, phase_error_deg=phase_error)


def _check_ending(blocks: list[Block], text: str) -> tuple[str, ...]:
    """Without >END, only a file that stops where writers do stop is taken as whole."""
    if any(block.name == "END" for block in blocks):
        return ()
    last = blocks[-1].name
    if last not in ("ZYY.VAR", "TYVAR.EXP", "TY.VAR", "PHSYX.ERR", "SPECTRA") or not text[-1].isspace():
        blocks[-1].values(math.nan)
        raise FormatError(f"it is cut short: it ends at block >{last}, without >END")
    return ("The file has no >END; blocks after the last one may be lost.",)
