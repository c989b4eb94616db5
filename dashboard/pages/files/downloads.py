"""A survey's corrected data for other programs, and its bundle for another Sondage."""

import tempfile
from typing import IO

from core.formats.csv_writer import write_csv
from core.formats.exports import edi_files, zipped
from core.formats.geojson import write_geojson
from core.formats.mt.modem import write_modem
from core.formats.result_tables import mt_table, site_table
from core.geography import Position
from core.mt.station import Station
from core.survey.bundle import write_bundle
from core.survey.view import Survey
from dashboard.components.picker import active_stations
from dashboard.components.runs import keep_finished
from dashboard.gate import Visit


def sites_of(survey: Survey) -> dict[str, dict[str, Position]]:
    return {
        "MT": {key: each.position for key, each in survey.fixed.items()},
        "TEM": {key: each.position for key, each in survey.soundings.items()},
        "Wells": {key: each.position for key, each in survey.inventory.wells.items()},
    }


def corrected_edi(visit: Visit) -> bytes:
    survey = visit.survey
    histories = (survey.mt.corrections(key).described(survey.inventory.stations[key]) for key in survey.active)
    return zipped(edi_files(zip(_corrected(visit), histories, strict=True)))


def bundle(visit: Visit) -> IO[bytes]:
    """In a file, since it may be larger than the memory. Sending it closes it, and that deletes it."""
    keep_finished(visit)
    file = tempfile.TemporaryFile()  # noqa: SIM115
    write_bundle(visit.store, visit.survey, file)
    file.seek(0)
    return file


def _corrected(visit: Visit) -> list[Station]:
    return list(active_stations(visit).values())


def _site_rows(visit: Visit) -> list[tuple[str, str, Position]]:
    return [(kind, key, position) for kind, sites in sites_of(visit.survey).items() for key, position in sites.items()]


def _positions(visit: Visit) -> bytes:
    rows = _site_rows(visit)
    table = site_table([key for _, key, _ in rows], [position for _, _, position in rows])
    return write_csv({**table, "kind": [kind for kind, _, _ in rows]})


DOWNLOADS = {
    "positions.csv": _positions,
    "stations.geojson": lambda visit: write_geojson(_site_rows(visit)),
    "corrected-edi.zip": corrected_edi,
    "mt.csv": lambda visit: write_csv(mt_table(_corrected(visit))),
    "modem.dat": lambda visit: write_modem(_corrected(visit)),
}
