"""Several captioned panels of one kind in a figure."""

import math
from collections.abc import Sequence
from typing import Any

from dashboard.figures import style
from dashboard.figures.style import Figure, Trace

_MOST_LABELLED_COLUMNS = 3


def side_by_side(
    view: str,
    panels: Sequence[tuple[str, list[Trace]]],
    columns: int,
    x: dict[str, Any],
    y: dict[str, Any],
    **more: Any,
) -> Figure:
    """In rows, zoomed together, with the axes labelled along the foot and the left."""
    rows, traces, captions = math.ceil(len(panels) / columns), list[Trace](), []
    axes: dict[str, Any] = {}
    bare = {"showticklabels": False, "title": None}
    for index, (caption, own) in enumerate(panels):
        (row, column), number = divmod(index, columns), str(index + 1) * (index > 0)
        traces += [each | {"xaxis": f"x{number}", "yaxis": f"y{number}"} for each in own]
        across = x | {"domain": [column / columns, (column + 0.95) / columns], "anchor": f"y{number}"}
        down = y | {"domain": [1 - (row + 1) / rows, 1 - row / rows - 0.05], "anchor": f"x{number}"}
        if index:
            across["matches"], down["matches"] = "x", "y"
            down.pop("scaleanchor", None)
        is_labelled = index + columns >= len(panels) and (columns <= _MOST_LABELLED_COLUMNS or not column)
        axes[f"xaxis{number}"] = across if is_labelled else across | bare
        axes[f"yaxis{number}"] = down | bare if column else down
        place = {"xref": f"x{number} domain", "yref": f"y{number} domain", "x": 0.5, "y": 1, "yanchor": "bottom"}
        captions.append({"text": caption, "showarrow": False, **place})
    margin = {"l": 66, "r": 8, "t": 8, "b": 48}
    return style.figure(
        traces, f"{view} {len(panels)}", showlegend=False, annotations=captions, margin=margin, **axes, **more
    )
