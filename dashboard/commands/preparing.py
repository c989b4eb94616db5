"""The one potential field of a command, prepared as its arguments ask."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from core.errors import SondageError
from core.potential.preparation import Preparation, Prepared, prepare
from core.survey.reading import Loaded
from dashboard.commands.loading import say


@contextmanager
def naming_the_file(loaded: Loaded) -> Iterator[None]:
    try:
        yield
    except SondageError as error:
        raise SondageError(f"{loaded.where}: {error}") from None


def preparation_of(arguments: Namespace) -> Preparation:
    crop, pole = (each and tuple(each) for each in (arguments.crop, arguments.pole))
    return Preparation(arguments.bouguer, crop, arguments.spacing, pole, *arguments.regional)


def prepared_field(loaded: Loaded, arguments: Namespace) -> Prepared:
    delivered, *others = loaded.inventory.fields.values()
    if others:
        raise SondageError(f"it holds {len(others) + 1} fields; name one file")
    if arguments.unit:
        delivered = replace(delivered, unit=arguments.unit.replace("u", "µ").replace("2", "²"))
    prepared = prepare(delivered, preparation_of(arguments))
    for note in prepared.residual.notes:
        if note not in delivered.notes:
            say(loaded.where, note)
    return prepared
