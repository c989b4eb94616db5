"""`sondage nfg`"""

from argparse import Namespace

from core.errors import SondageError
from core.formats.result_tables import nfg_table
from core.potential.fields import Profile
from core.potential.nfg import NfgSettings, nfg_section, nfg_volume
from dashboard.commands.loading import load, only_field, print_table, say


def run(arguments: Namespace) -> int:
    loaded = load(arguments)
    if not loaded.inventory.fields:
        return loaded.lacking("profile, grid or points")
    settings = NfgSettings(arguments.harmonics, arguments.smoothing, 0.0, arguments.max_depth, arguments.depth_step)
    field = only_field(loaded)
    try:
        result = nfg_section(field, settings) if isinstance(field, Profile) else nfg_volume(field, settings)
    except SondageError as error:
        raise SondageError(f"{loaded.where}: {error}") from None
    if arguments.harmonics is None:
        say(loaded.where, f"used {result.harmonics} harmonics; depths change with that number")
    print_table(nfg_table(result))
    return loaded.status
