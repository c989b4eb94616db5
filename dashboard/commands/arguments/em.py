"""Arguments of the layered-earth inversions."""

from pathlib import Path

from dashboard.commands.arguments.shared import Commands, finite, reading


def add_commands(commands: Commands) -> None:
    ground = reading(commands.add_parser("invert-1d", help="smooth layered models of MT stations and TEM soundings"))
    ground.add_argument(
        "--response", choices=["average", "determinant", "xy", "yx"], default="average", help="default: %(default)s"
    )
    ground.add_argument(
        "--error-floor", metavar="PERCENT", type=finite, help="of |Z| for MT (default: 2.5), of the voltage for TEM (2)"
    )

    air = reading(commands.add_parser("invert-hem", help="smooth layered models of airborne EM data"), one_file=True)
    air.add_argument("--system", metavar="FILE", type=Path, help="a table of coil pairs (default: from the header)")
    air.add_argument("--height", metavar="COLUMN", help="of the bird above the ground")
    air.add_argument("--error-percent", metavar="P", type=finite, default=5.0, help="default: %(default)s")
    air.add_argument("--error-ppm", metavar="A", type=finite, default=10.0, help="added to it (default: %(default)s)")
    air.add_argument("--layers", metavar="N", type=int, help="default: 30")
    air.add_argument("--depth", metavar="M", dest="depth_m", type=finite, help="to the half-space (default: 120)")
    air.add_argument("--start", metavar="MODEL", help='resistivities and thicknesses in turn: 100, or "100 20 5"')
    air.add_argument("--prior", metavar="MODEL", help="written like --start")
    air.add_argument("--target", metavar="RMS", dest="target_rms", type=finite, help="default: 1")
    air.add_argument("--iterations", metavar="N", type=int, help="at most (default: 20)")
    air.add_argument(
        "--smoothing", metavar="M", dest="smoothing_m", type=finite, help="along the line, over this distance each way"
    )
