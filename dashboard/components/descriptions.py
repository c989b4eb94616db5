"""Sentences that say what a plot shows."""

from core.mt.station import Station
from core.survey.view import Survey


def axes_of(station: Station) -> str:
    transfer = station.impedance if station.impedance.has_data else station.tipper
    azimuth = transfer.common_azimuth_deg
    axes = "x turns with period" if azimuth is None else f"x at {azimuth:g}°"
    if station.tipper.has_data and station.tipper.common_azimuth_deg != azimuth:
        own = station.tipper.common_azimuth_deg
        axes += ", the tipper's turns with period" if own is None else f", the tipper's at {own:g}°"
    return f"{axes} (file: {station.frame})" if station.frame else axes


def corrections_of(survey: Survey, key: str) -> str:
    if key not in survey.shifts:
        return "Corrections shown: none."
    saved = survey.shifts[key]
    factors = ", ".join(
        f"{name} {value:.3g}" for name, value in (("xy", saved.shift.xy), ("yx", saved.shift.yx)) if value > 0
    )
    return f"Corrections shown: static shift removed ({factors}; by {saved.method}; x at {saved.shift.azimuth_deg:g}°)."


def warnings_of(survey: Survey, key: str) -> list[str]:
    again = (
        ["Delivered again since its shift was set: look at the factors again."]
        if survey.needs_another_look(key)
        else []
    )
    return [*survey.inventory.stations[key].notes, *again]
