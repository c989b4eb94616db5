"""`sondage nfg`"""

from argparse import Namespace
from dataclasses import replace
from functools import cache

from core.errors import SondageError
from core.formats.csv_writer import Columns
from core.formats.field_tables import low_table, nfg_table, source_table, sweep_table
from core.formats.grids.volumes import VOLUME_WRITERS
from core.potential.cautions import cautions_of
from core.potential.fields import Grid, Profile
from core.potential.harmonics import choose_harmonics, lows_at, sweep_harmonics
from core.potential.highs import search_settings
from core.potential.lows import OTHER_CAUSES
from core.potential.nfg import NfgSettings, depths_of, harmonics_by_axis, nfg_section, nfg_volume, with_sides
from core.potential.sampling import profile_along
from core.potential.sources import find_sources, with_highs
from core.survey.reading import Loaded
from dashboard.commands.loading import load, print_table, say
from dashboard.commands.preparing import naming_the_file, prepared_field
from dashboard.commands.writing import write_files


def run(arguments: Namespace) -> int:
    loaded = load(arguments)
    if not loaded.inventory.fields:
        return loaded.lacking("profile, grid or points")
    with naming_the_file(loaded):
        table = _result(loaded, arguments, _field(loaded, arguments))
    if table is not None:
        print_table(table)
    return loaded.status


def _field(loaded: Loaded, arguments: Namespace) -> Profile | Grid:
    field = prepared_field(loaded, arguments).residual
    if arguments.line:
        if not isinstance(field, Grid):
            raise SondageError("it is a profile already, so --line does not apply")
        field = profile_along(field, tuple(arguments.line))
    for_grids = (arguments.harmonics_east, arguments.harmonics_north, arguments.output)
    if isinstance(field, Profile) and any(each is not None for each in for_grids):
        raise SondageError("--harmonics-east, --harmonics-north and --output are for the volume under a grid")
    if arguments.output and arguments.output.suffix.lower() not in VOLUME_WRITERS:
        raise SondageError(f"the name of the output must end in {', '.join(VOLUME_WRITERS)}")
    return field


def _result(loaded: Loaded, arguments: Namespace, field: Profile | Grid) -> Columns | None:
    settings = NfgSettings(
        arguments.harmonics,
        arguments.smoothing,
        max_depth_m=arguments.max_depth,
        depth_step_m=arguments.depth_step,
        power=arguments.power,
        coefficients=arguments.coefficients,
    )
    settings = with_sides(field, settings, arguments.harmonics_east, arguments.harmonics_north)
    # Refuse bad settings before the long work.
    harmonics_by_axis(field, settings)
    depths_of(field, settings)
    sweep = cache(lambda: sweep_harmonics(field, search_settings(field, settings)))
    if settings.harmonics is None:
        choice = choose_harmonics(field, sweep())
        say(loaded.where, choice.ground)
        settings = replace(settings, harmonics=choice.harmonics)
    if arguments.curve:
        return sweep_table(sweep())
    listed = with_highs(field, settings, find_sources(field)) if arguments.peaks else []
    for caution in cautions_of(field, arguments.max_depth, [source for source, _ in listed]):
        say(loaded.where, caution)
    if arguments.peaks:
        if not listed:
            say(loaded.where, "No high of the NFG is borne out by the data as a source.")
        return source_table(field, listed)
    if arguments.lows:
        say(loaded.where, OTHER_CAUSES)
        return low_table(field, lows_at(field, settings, sweep()))
    if isinstance(field, Profile):
        return nfg_table(nfg_section(field, settings))
    volume, path = nfg_volume(field, settings), arguments.output
    if path is None:
        return nfg_table(volume)
    write_files(path.parent, {path.name: VOLUME_WRITERS[path.suffix.lower()](volume, field.system)}, arguments.paths)
    return None
