"""EMTF XML, the archive format of EarthScope's transfer functions."""

import math
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.mt.conventions import finished_station, in_our_conventions, require_known_units
from core.formats.mt.readings import Reading, element_named, in_orthogonal_axes, station_from
from core.formats.numbers import header_number, parse_degrees, parse_run
from core.formats.options import Context
from core.geography import METRES_PER_FOOT, geographic_position

_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)")
_CONTROL = re.compile(r"[\x01-\x08\x0b\x0c\x0e-\x1f]")
_EMPTY = 1e30


def is_emtf_xml(head: str) -> bool:
    return head.lstrip().startswith("<") and bool(re.search(r"<(?:\w+:)?EM_TF\b", head, re.IGNORECASE))


def read_emtf_xml(text: str, context: Context) -> Contents:
    root = _parse(text)
    periods = root.findall("data/period")
    height = root.find("site/location/elevation")
    in_feet = height is not None and height.get("units", "").lower().startswith("f")
    position = geographic_position(
        parse_degrees(root.findtext("site/location/latitude")),
        parse_degrees(root.findtext("site/location/longitude")),
        header_number(root.findtext("site/location/elevation")) * (METRES_PER_FOOT if in_feet else 1),
    )
    orientation = root.find("site/orientation")
    angle = math.nan if orientation is None else header_number(orientation.get("angle_to_geographic_north"))
    name = (root.findtext("site/id") or "").strip() or context.stem
    station = station_from(name, position, (each for period in periods for each in _readings(period)), angle)

    # Without an angle, or where the file says so, the data are in the sensors' own directions.
    if math.isnan(angle) or "layout" in (root.findtext("site/orientation") or "").lower():
        sensors = {each.get("name", "").lower(): each.get("orientation") for each in root.findall("sitelayout/*/*")}
        hx = header_number(sensors.get("hx") or "0")
        others = (
            header_number(sensors.get(key) or str(hx + turn)) for key, turn in (("hy", 90), ("ex", 0), ("ey", 90))
        )
        station = in_orthogonal_axes(station, hx, *others)
    units = next((each.get("units", "") for each in root.iterfind("data/period/z")), "")
    negative_time = "-" in (root.findtext("processinginfo/signconvention") or "")
    station = in_our_conventions(station, require_known_units(units), negative_time)
    return Contents("EMTF XML", stations=(finished_station(station),))


def _parse(text: str) -> Element:
    """With tags and attribute names in lower case. Archived files have bare ampersands in their citations."""
    text = re.sub(r"^\s*<\?xml[^>]*\?>", "", _CONTROL.sub(" ", text))
    try:
        root: Element = ElementTree.fromstring(_BARE_AMPERSAND.sub("&amp;", text))
    except DefusedXmlException:
        raise FormatError("it declares XML entities, and the limit for those is none") from None
    except ParseError as error:
        is_whole = re.search(r"</(?:\w+:)?EM_TF\s*>", text, re.IGNORECASE)
        promised = re.search(r"<Data\s+count=\"(\d+)", text, re.IGNORECASE)
        if promised and not is_whole:
            raise FormatError(f"it ends after {text.lower().count('</period>')} of {promised[1]} periods") from None
        raise FormatError(f"its XML is {'damaged' if is_whole else 'cut short'}: {error}") from None
    for element in root.iter():
        element.tag = re.sub(r"^\{.*\}", "", element.tag).lower().replace(".", "_")
        element.attrib = {key.lower(): value for key, value in element.attrib.items()}
    return root


def _readings(period: Element) -> Iterator[Reading]:
    seconds = header_number(period.get("value"))
    if "hz" in period.get("units", "").lower() or "hertz" in period.get("units", "").lower():
        seconds = 1 / seconds if seconds else math.nan
    for kind in ("z", "t"):
        variances = {_element(kind, each): header_number(each.text) for each in period.iterfind(f"{kind}_var/value")}
        for each in period.iterfind(f"{kind}/value"):
            parts, element = parse_run(each.text or "", f"the period of {seconds:g} s"), _element(kind, each)
            if element and len(parts) == 2 and abs(parts).max() < _EMPTY:
                variance = variances.get(element, math.nan)
                yield Reading(
                    seconds, element, complex(*parts), math.sqrt(variance) if 0 <= variance < _EMPTY else math.nan
                )


def _element(kind: str, value: Element) -> str | None:
    by_channels = element_named(kind + value.get("output", "?")[-1:] + value.get("input", "?")[-1:])
    return by_channels or element_named(value.get("name", ""))
