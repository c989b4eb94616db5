"""`sondage example`"""

from argparse import Namespace

from core.errors import SondageError
from core.example.build import example_files
from dashboard.commands.writing import write_files


def run(arguments: Namespace) -> int:
    files = example_files()
    for name, data in files.items():
        path = arguments.folder / name
        if path.is_file() and path.read_bytes() != data:
            raise SondageError(f"{path}: it exists and would be overwritten; choose another folder")
    write_files(arguments.folder, files)
    return 0
