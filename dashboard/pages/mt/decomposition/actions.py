"""Applying a decomposition, and taking its numbers away."""

from dataclasses import replace

import numpy as np

from core.errors import SondageError
from core.formats.csv_writer import write_csv
from core.formats.mt_tables import decomposition_table
from core.formats.result_tables import mt_table
from core.mt.distortion.decompose import Decomposition, DecompositionSettings
from core.mt.distortion.removal import remove_distortion
from core.mt.distortion.study import distortions_of
from core.survey import mt_edits
from dashboard.components.job_panel import finished_result
from dashboard.components.picker import PROFILE, STATION, chosen_profile, profile_stack
from dashboard.gate import Visit
from dashboard.page import Action, Outcome, Payload, save
from dashboard.pages.files.downloads import corrected_edi
from dashboard.pages.mt.decomposition.fitting import each_period, oriented, settings_of, study_job


def _fitted(visit: Visit) -> tuple[tuple[str, ...], DecompositionSettings, Decomposition]:
    settings = settings_of(visit, profile_stack(visit))
    return chosen_profile(visit).keys, settings, oriented(visit, finished_result(visit, study_job(visit)), settings)


def _apply(visit: Visit, payload: Payload) -> Outcome:
    # A colleague's mask or profile could have changed the fit from the one that was looked at.
    if payload["revision"] != visit.survey.revision or payload[PROFILE.key] != chosen_profile(visit).name:
        raise SondageError("The survey has changed since this fit was shown. Look at it, then apply it.")
    keys, settings, result = _fitted(visit)
    distortions = {key: each for key, each in zip(keys, distortions_of(result, settings), strict=True) if each}
    if not distortions:
        raise SondageError("There is no strike to apply. Hold one, if you know it.")
    words = f"Applied to {len(distortions)} of {len(keys)} stations: xy is now TE, and yx TM."
    present = (np.isfinite(visit.survey.masked(key).impedance.value) for key in distortions)
    if partial := sum(int((each.any(axis=(1, 2)) & ~each.all(axis=(1, 2))).sum()) for each in present):
        words += f" {partial} tensors lack an element or have one masked, and so give no TE or TM."
    changed = [key for key, each in distortions.items() if visit.survey.mt.distortion(key) != each]
    if set_aside := sum(bool(visit.survey.mt.shift(key)) for key in changed):
        words += f" The shift factors of {set_aside} were picked in other axes, and are set aside."
    return save(visit, mt_edits.set_distortions(distortions), words)


def _take_off(visit: Visit, _payload: Payload) -> Outcome:
    keys = [key for key in chosen_profile(visit).keys if key in visit.survey.mt.distortions]
    if not keys:
        raise SondageError("No station of this profile is decomposed.")
    return save(visit, mt_edits.set_distortions(dict.fromkeys(keys)))


def _angles(visit: Visit) -> bytes:
    keys, _, result = _fitted(visit)
    return write_csv({**decomposition_table(keys, result), "distance_m": chosen_profile(visit).distance_m})


def _scan(visit: Visit) -> bytes:
    keys, _, result = _fitted(visit)
    misfit = np.where(result.periods > 0, result.scan_misfit, np.nan)
    names = [key for _ in result.scan_deg for key in keys]
    return write_csv(
        {"strike_deg": np.repeat(result.scan_deg, len(keys)), "station": names, "chi_squared": misfit.ravel()}
    )


def _misfit(visit: Visit) -> bytes:
    (keys, _, result), period = _fitted(visit), profile_stack(visit).period_s
    sites, rows = np.nonzero(np.isfinite(result.misfit))
    return write_csv(
        {
            "station": [keys[at] for at in sites],
            "period_s": period[sites, rows],
            "rms": np.sqrt(result.misfit[sites, rows] / 8),
        }
    )


def _regional(visit: Visit) -> bytes:
    keys, settings, result = _fitted(visit)
    key = STATION.chosen(visit, keys)
    distortion = distortions_of(result, settings)[keys.index(key)]
    if distortion is None:
        raise SondageError(f"{key} has no strike, and so no regional curves.")
    return write_csv(mt_table([replace(remove_distortion(visit.survey.masked(key), distortion), name=key)]))


def _periods(visit: Visit) -> bytes:
    keys, settings, result = _fitted(visit)
    key = STATION.chosen(visit, keys)
    stack, single = each_period(visit, settings, result.angles_deg[keys.index(key), 0])
    return write_csv({"period_s": stack.period_s[0], **decomposition_table([key] * stack.period_s.size, single)})


ACTIONS = {"apply": Action(_apply), "take-off": Action(_take_off)}
DOWNLOADS = {
    "angles.csv": _angles,
    "scan.csv": _scan,
    "misfit.csv": _misfit,
    "regional.csv": _regional,
    "periods.csv": _periods,
    "corrected-edi.zip": corrected_edi,
}
