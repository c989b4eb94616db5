"""`sondage grid`"""

from argparse import Namespace

from core.errors import SondageError
from core.formats.field_tables import prepared_table
from core.potential.fields import Profile
from core.potential.preparation import Preparation
from dashboard.commands.loading import load, print_table
from dashboard.commands.preparing import naming_the_file, preparation_of, prepared_field


def run(arguments: Namespace) -> int:
    loaded = load(arguments)
    if not loaded.inventory.fields:
        return loaded.lacking("grid or points")
    with naming_the_file(loaded):
        prepared = prepared_field(loaded, arguments)
        if isinstance(prepared.whole, Profile) and preparation_of(arguments) == Preparation():
            raise SondageError("it is a profile, which cannot be gridded; --spacing resamples it")
    print_table(prepared_table(prepared))
    return loaded.status
