"""What a release offered stays: commands, flags, columns, addresses and Python names.

Add to reference/interface.txt when something new is offered. Never take a line out of it.
"""

import argparse
import inspect
import shutil
from pathlib import Path

from core import api
from dashboard.app import create_app
from dashboard.commands.main import _parser, main
from dashboard.pages import PAGES
from dashboard.settings import ServerSettings
from tests.builders import EXAMPLE

PINNED = Path(__file__).with_name("reference") / "interface.txt"
TABLES = {
    "responses": "*EX01.edi",
    "qc": "*EX01.edi",
    "dimensionality": "*EX01.edi",
    "dimensionality --verdicts": "*EX01.edi",
    "decompose": "*EX01.edi",
    "static-shift --method tem": "*EX01.edi *soundings.csv",
    "invert-1d": "*EX01.edi",
    "invert-2d --strike 20 --mesh coarse --set iterations=1 --set periods_a_decade=1": "*.edi",
    "invert-hem --system": "*system.csv *lines.csv",
    "grid": "*.grd",
    "nfg": "*profile.csv",
    "nfg --peaks": "*profile.csv",
}


def flags():
    (commands,) = (each for each in _parser()[0]._actions if isinstance(each, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        for action in command._actions:
            for flag in set(action.option_strings or [action.metavar]) - {"-h", "--help"}:
                yield from (f"command {name} {flag} {choice}".strip() for choice in action.choices or [""])


def columns(folder, capsys):
    shutil.unpack_archive(EXAMPLE / "bundle.zip", folder)
    for command, patterns in TABLES.items():
        paths = [str(path) for pattern in patterns.split() for path in sorted(folder.glob(f"files/{pattern}"))]
        name, *options = command.split()
        assert main([name, *options, *paths] if name == "invert-hem" else [name, *paths, *options]) == 0
        title = f"{name} {options[0]}" if len(options) == 1 and name != "invert-hem" else name
        yield from (f"column {title} {each}" for each in capsys.readouterr().out.partition("\n")[0].split(","))


def addresses(folder):
    server = create_app(ServerSettings(folder / "data", folder / "cache")).server
    yield from (f"route {rule.rule}" for rule in server.url_map.iter_rules() if rule.rule in ("/", "/login", "/health"))
    for slug, page in PAGES.items():
        yield f"page {slug}"
        ids = [getattr(each, "id", None) for each in page.layout()._traverse()]
        yield from (
            f"page {slug} {each['key']}" for each in ids if isinstance(each, dict) and each.get("role") == "view"
        )


def python_names():
    for name in api.__all__:
        offered = getattr(api, name)
        yield f"python core.api.{name}"
        parameters = inspect.signature(offered).parameters.values() if inspect.isfunction(offered) else ()
        yield from (
            f"python core.api.{name} {at} {each.replace(annotation=each.empty)}" for at, each in enumerate(parameters)
        )


def test_the_interface_is_what_was_pinned(tmp_path, capsys):
    offered = {*flags(), *columns(tmp_path, capsys), *addresses(tmp_path), *python_names()}
    pinned = set(PINNED.read_text().splitlines())
    assert sorted(pinned - offered) == [], "released, and now gone"
    assert sorted(offered - pinned) == [], "new: pin it, if it is meant to be offered"
