"""`sondage grid`"""

from argparse import Namespace

from core.errors import SondageError
from core.formats.result_tables import grid_table
from core.potential.fields import Grid
from dashboard.commands.loading import load, only_field, print_table


def run(arguments: Namespace) -> int:
    loaded = load(arguments)
    if not loaded.inventory.fields:
        return loaded.lacking("grid or points")
    field = only_field(loaded)
    if not isinstance(field, Grid):
        raise SondageError(f"{loaded.where}: it is a profile, which cannot be gridded")
    print_table(grid_table(field))
    return loaded.status
