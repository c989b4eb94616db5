"""The saved factors and the corrected data, for other programs."""

import numpy as np

from core.formats.csv_writer import write_csv
from core.formats.result_tables import mt_table
from core.mt.rotation import in_steady_axes
from dashboard.components.picker import STATION
from dashboard.gate import Visit
from dashboard.pages.files.downloads import corrected_edi


def _factors(visit: Visit) -> bytes:
    survey = visit.survey
    keys = list(survey.inventory.stations)
    shifts = [survey.shift(key) for key in keys]
    return write_csv(
        {
            "station": keys,
            "shift_xy": np.array([each.xy for each in shifts]),
            "shift_yx": np.array([each.yx for each in shifts]),
            "rotation_deg": np.array([each.azimuth_deg if each.is_set else np.nan for each in shifts]),
            "method": [survey.mt.shifts[key].method if survey.mt.shift(key) else "" for key in keys],
        }
    )


def _curves(visit: Visit) -> bytes:
    key = STATION.chosen(visit, visit.survey.inventory.stations)
    return write_csv(mt_table([in_steady_axes(visit.survey.corrected(key))]))


DOWNLOADS = {"factors.csv": _factors, "corrected-edi.zip": corrected_edi, "curves.csv": _curves}
