"""Line data from a table."""

from core.errors import FormatError
from core.formats.tables.columns import Columns
from core.hem.lines import LineData

_MOST_TRACK_POINTS = 400


def line_data(columns: Columns, name: str) -> LineData:
    table, channels = columns.table, {}
    for column in table.numeric_columns():
        try:
            channels[table.label(column)] = table.numbers(column)
        except FormatError:
            if table.kind != "Text":
                raise
    track = columns.positions(every=1 + len(table.lines) // _MOST_TRACK_POINTS)
    return LineData(name, tuple(columns.texts("line")), channels, tuple(track))
