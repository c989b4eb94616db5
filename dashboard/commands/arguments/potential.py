"""Arguments of the gravity and magnetic commands."""

from dashboard.commands.arguments.shared import Commands, finite, reading


def add_commands(commands: Commands) -> None:
    nfg = reading(commands.add_parser("nfg", help="normalized full gradient of a profile or grid"), one_file=True)
    nfg.add_argument(
        "--harmonics", metavar="N", type=int, help="on a grid, along its longer side (default: 34 at most)"
    )
    nfg.add_argument("--smoothing", metavar="MU", type=finite, default=2.0, help="default: %(default)s")
    nfg.add_argument("--max-depth", metavar="M", type=finite, help="default: a sixth of the length")
    nfg.add_argument("--depth-step", metavar="M", type=finite, help="default: 200 steps, or 50 under a grid")
    reading(commands.add_parser("grid", help="the nodes of a grid, or of gridded points"), one_file=True)
