"""Arguments of the gravity and magnetic commands."""

import argparse
from pathlib import Path

from dashboard.commands.arguments.shared import Commands, finite, reading

# The first of each is the method's own name.
_REGIONALS = (
    ("trend", "polynomial", "poly"),
    ("moving-average", "moving", "average"),
    ("ring", "ring-average", "griffin"),
    ("upward", "upward-continuation", "continuation"),
    ("wavelength", "wavelength-filter", "lowpass"),
)


def add_commands(commands: Commands) -> None:
    nfg = reading(commands.add_parser("nfg", help="normalized full gradient of a profile or grid"), one_file=True)
    nfg.add_argument(
        "--harmonics", metavar="N", type=int, help="on a grid, along its longer side (default: the published rule's)"
    )
    nfg.add_argument("--harmonics-east", metavar="M", type=int, help="on a grid (default: in proportion)")
    nfg.add_argument("--harmonics-north", metavar="N", type=int, help="on a grid (default: in proportion)")
    nfg.add_argument("--smoothing", metavar="MU", type=finite, default=2.0, help="default: %(default)s")
    nfg.add_argument("--power", metavar="NU", type=finite, default=1.0, help="of the gradient (default: %(default)s)")
    nfg.add_argument("--coefficients", choices=["trapezoid", "filon"], default="trapezoid", help="default: %(default)s")
    nfg.add_argument("--max-depth", metavar="M", type=finite, help="default: a sixth of the length")
    nfg.add_argument("--depth-step", metavar="M", type=finite, help="default: 200 steps, or 50 under a grid")
    nfg.add_argument("--line", metavar="M", nargs=4, type=finite, help="a section of a grid: east north east north")
    instead = nfg.add_mutually_exclusive_group()
    instead.add_argument("--peaks", action="store_true", help="list the sources instead, strongest first")
    instead.add_argument("--lows", action="store_true", help="list the enclosed lows instead")
    instead.add_argument("--curve", action="store_true", help="list the largest NFG and its depth for each N instead")
    instead.add_argument(
        "-o", "--output", metavar="FILE", type=Path, help="write a volume as .nc, .vtk or .csv instead"
    )
    _preparing(nfg)
    _preparing(reading(commands.add_parser("grid", help="the nodes of a grid, or of gridded points"), one_file=True))


def _preparing(command: argparse.ArgumentParser) -> None:
    steps = command.add_argument_group("preparing the field, in this order")
    steps.add_argument("--unit", choices=["mGal", "uGal", "um/s2", "nT"], help="of the values, if the file gives none")
    steps.add_argument("--bouguer", metavar="KG_M3", type=finite, help="reduce absolute gravity at this density")
    steps.add_argument("--crop", metavar="M", nargs="+", type=finite, help="west east south north, or two distances")
    steps.add_argument("--spacing", metavar="M", type=finite, help="default: as it is, or to suit scattered readings")
    steps.add_argument(
        "--pole", metavar="DEG", nargs="+", type=finite, help="reduce to it: inclination declination [profile azimuth]"
    )
    steps.add_argument(
        "--regional",
        metavar="METHOD",
        type=_regional,
        default=(None, None),
        help="remove it: trend[:ORDER], moving-average[:WIDTH], ring[:RADIUS], upward[:HEIGHT] or "
        "wavelength[:CUTOFF], with lengths in metres",
    )


def _regional(text: str) -> tuple[str | None, float | None]:
    name, _, size = text.lower().replace("_", "-").replace("=", ":").partition(":")
    method = next((names[0] for names in _REGIONALS if name in names), None)
    if method is None and text != "none":
        raise argparse.ArgumentTypeError(f"{text!r} is none of {', '.join(names[0] for names in _REGIONALS)}")
    return method, finite(size) if size else None
