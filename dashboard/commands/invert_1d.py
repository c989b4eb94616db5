"""`sondage invert-1d`"""

from argparse import Namespace

from core.errors import SondageError
from core.formats.csv_writer import stacked
from core.formats.model_tables import layer_table
from core.mt.layered_models.data import DEFAULT_ERROR_FLOOR, data_or_reason
from core.mt.layered_models.smooth import MtModel, occam_models
from core.tem.invert import TemModel, TemSettings, invert_soundings
from dashboard.commands.loading import load, print_table, say


def run(arguments: Namespace) -> int:
    percent = arguments.error_floor
    if percent is not None and not 0 <= percent <= 100:
        raise SondageError("--error-floor must lie between 0 and 100")
    loaded = load(arguments)
    stations, soundings = loaded.inventory.stations, loaded.inventory.completed_soundings({})
    if not (stations or soundings):
        return loaded.lacking("MT stations or TEM soundings")

    tables, floor = [], DEFAULT_ERROR_FLOOR if percent is None else percent / 100
    curves = [data_or_reason(each, arguments.response, floor) for each in stations.values()]
    for (key, station), data, mt in zip(stations.items(), curves, occam_models(curves), strict=True):
        if not isinstance(data, str) and data.notes:
            say(key, " ".join(data.notes))
        _say_how_it_went(key, mt)
        tables.append(layer_table(station.name, "MT", mt))

    models = invert_soundings(
        list(soundings.values()), TemSettings() if percent is None else TemSettings(error_floor=floor)
    )
    for (key, sounding), tem in zip(soundings.items(), models, strict=True):
        if not isinstance(tem, str):
            notes = [f"{(~tem.used).sum()} of {len(tem.used)} gates are masked"] * (not tem.used.all())
            notes += ["no ramp time: an instant turn-off is modelled"] * (not sounding.gates.ramp_s.any())
            if notes:
                say(key, "; ".join(notes))
        _say_how_it_went(key, tem)
        tables.append(layer_table(sounding.name, "TEM", tem))
    print_table(stacked(tables))
    return loaded.status


def _say_how_it_went(key: str, model: MtModel | TemModel | str) -> None:
    if isinstance(model, str):
        say(key, f"not inverted: {model}")
    elif not model.reached_target:
        say(key, f"no layered earth fits within the errors; the best smooth one has RMS {model.rms:.2f}")
