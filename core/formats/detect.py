"""Telling a file's format from its content, and reading it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from core.errors import FormatError, UnknownFormatError
from core.formats.compression import decompressed, without_compression_ending
from core.formats.contents import Contents
from core.formats.grids import esri, geosoft, geotiff, gxf, netcdf, surfer
from core.formats.mt import edi, emtf_xml, j_file, modem, z_file, zonge_mt
from core.formats.options import Context, ReadOptions
from core.formats.tables import gdf2, geosoft_xyz, spreadsheet, ubc
from core.formats.tables.plain import read_plain_table
from core.formats.tables.table import Table, read_table
from core.formats.tem import tem_fast, usf, zonge_tem
from core.formats.text import decode

_BINARY_FORMATS: tuple[tuple[Callable[[bytes], bool], Callable[[bytes, Context], Contents | Table]], ...] = (
    (surfer.is_surfer_binary, surfer.read_surfer_binary),
    (geotiff.is_tiff, geotiff.read_geotiff),
    (netcdf.is_netcdf, netcdf.read_netcdf),
    (geosoft.is_geosoft_grid, geosoft.read_geosoft_grid),
    (spreadsheet.is_workbook, spreadsheet.read_workbook),
)
_TEXT_FORMATS: tuple[tuple[Callable[[str], bool], Callable[[str, Context], Contents | Table]], ...] = (
    (surfer.is_surfer_ascii, surfer.read_surfer_ascii),
    (emtf_xml.is_emtf_xml, emtf_xml.read_emtf_xml),
    (edi.is_edi, edi.read_edi),
    (usf.is_usf, usf.read_usf),
    (z_file.is_z_file, z_file.read_z_file),
    (modem.is_modem, modem.read_modem),
    (j_file.is_j_file, j_file.read_j_file),
    (zonge_mt.is_mtedit, zonge_mt.read_mtedit),
    (zonge_tem.is_temavg, zonge_tem.read_temavg),
    (tem_fast.is_tem_fast, tem_fast.read_tem_fast),
    (esri.is_esri_ascii, esri.read_esri_ascii),
    (gxf.is_gxf, gxf.read_gxf),
    (geosoft_xyz.is_geosoft_xyz, geosoft_xyz.read_geosoft_xyz),
    (ubc.is_ubc, ubc.read_ubc),
)
_KNOWN_BUT_NOT_READ = {
    b"$$$$$$$$": "it is a TEM-FAST binary file; export it as text from the instrument's program",
    b"\xd0\xcf\x11\xe0": "it is an old Office file; save a workbook as .xlsx or CSV",
    b'{\n "sondage_bundle"': "it is a bundle's history, whose edits only the app and sondage report apply",
    b"!CBD": "it is a Geosoft database; export it as XYZ or ASEG-GDF2",
    b"DEFN": "it is an ASEG-GDF2 definition; give it together with the .dat file of the same name",
}
_PROMISED_BY_ENDING = {".edi": "an EDI", ".usf": "a USF", ".grd": "a grid", ".zip": "a zip"}
_HEAD_CHARACTERS = 40_000


def read_file(
    name: str, data: bytes, options: ReadOptions | None = None, companions: Mapping[str, bytes] | None = None
) -> Contents:
    """Everything in a file. Its name only labels what has no name of its own, and words the errors."""
    path = PurePosixPath(without_compression_ending(name))
    context = Context(path.stem, options or ReadOptions(), companions or {})
    try:
        # Absurd numbers overflow into NaN or infinity, which the readers treat as missing.
        with np.errstate(all="ignore"):
            parsed, code_page = _parse(data, context)
            contents = read_plain_table(parsed, context) if isinstance(parsed, Table) else parsed
    except UnknownFormatError as error:
        if path.suffix.lower() not in _PROMISED_BY_ENDING:
            raise
        promised = _PROMISED_BY_ENDING[path.suffix.lower()]
        raise FormatError(f"it is not {promised} file, whatever its name says: {error}") from None
    except MemoryError:
        raise FormatError("reading it needs more memory than this machine has") from None
    names = [each.name for items in (contents.stations, contents.soundings, contents.wells) for each in items]
    if code_page and not all(name.isascii() or name == path.stem for name in names):
        note = f"Names were read in code page {code_page}; if they look wrong, save the file as UTF-8."
        return replace(contents, notes=(*contents.notes, note))
    return contents


def table_in(data: bytes, companions: Mapping[str, bytes]) -> Table | None:
    """The file's rows and columns if it is a table of any kind, for a preview."""
    try:
        with np.errstate(all="ignore"):
            parsed, _ = _parse(data, Context("", companions=companions))
    except FormatError:
        return None
    return parsed if isinstance(parsed, Table) else None


def _parse(data: bytes, context: Context) -> tuple[Contents | Table, str | None]:
    """Also gives the code page, where that was guessed."""
    data = decompressed(data)
    if not data.strip():
        raise FormatError("the file is empty")
    for magic, refusal in _KNOWN_BUT_NOT_READ.items():
        if data.startswith(magic):
            raise FormatError(refusal)
    for is_binary_format, read_bytes in _BINARY_FORMATS:
        if is_binary_format(data):
            return read_bytes(data, context), None
    text, code_page = decode(data)
    if not text.strip():
        raise FormatError("the file is empty")
    if ".dfn" in context.companions:
        return gdf2.read_gdf2(text, context), code_page
    reader = next((read for recognises, read in _TEXT_FORMATS if recognises(text[:_HEAD_CHARACTERS])), None)
    return (reader(text, context) if reader else read_table(text)), code_page
