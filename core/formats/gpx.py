"""Waypoints for a handheld GPS."""

import math
import re
from collections.abc import Iterable
from xml.etree import ElementTree

from core.geography import Position

_NOT_ALLOWED_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_gpx(waypoints: Iterable[tuple[str, Position, str]]) -> bytes:
    """GPX 1.1, from (name, position, description). Every position must have degrees."""
    root = ElementTree.Element("gpx", version="1.1", creator="Sondage", xmlns="http://www.topografix.com/GPX/1/1")
    for name, position, description in waypoints:
        point = ElementTree.SubElement(root, "wpt", lat=f"{position.lat:.7f}", lon=f"{position.lon:.7f}")
        height = {"ele": f"{position.elevation_m:.1f}"} if math.isfinite(position.elevation_m) else {}
        for tag, text in {**height, "name": name, "desc": description}.items():
            ElementTree.SubElement(point, tag).text = _NOT_ALLOWED_IN_XML.sub(" ", text)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))
