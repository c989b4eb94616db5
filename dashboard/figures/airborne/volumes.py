"""Many lines' models at once: stacked, and in three dimensions."""

from collections.abc import Sequence

import numpy as np

from core.arrays import ComplexArray, FloatArray
from core.hem.lines import LineData
from core.hem.slices import Inverted
from core.inversion.layers import layer_at
from dashboard.figures import style
from dashboard.figures.resistivity import Limits, colour_axis, resistivity_image
from dashboard.figures.style import Figure

MOST_LINES = 60

_STACK_COLUMNS, _STACK_ROWS = 500, 540
_CURTAIN_COLUMNS, _CURTAIN_ROWS = 2500, 24
_WIDEST_IN_STEPS = 5


def stack_figure(inverted: Inverted, labels: Sequence[str], limits: Limits) -> Figure:
    """Each line's section from a flat surface, one under another, all running the same way."""
    lines, top = inverted.flight.lines, inverted.models.top_m
    sections = [inverted.section(label, 2 * _STACK_COLUMNS) for label in labels]
    along = _on_one_axis(lines, [np.array(each.keys, dtype=int) - 1 for each in sections])
    x = np.linspace(min(map(min, along)), max(map(max, along)) + 1, _STACK_COLUMNS)
    seen = np.concatenate([each.doi_m[each.doi_m > 0] for each in sections])
    bottom = 1.1 * float(np.percentile(seen, 90)) if len(seen) else float(top[-1])
    count = min(60, _STACK_ROWS // len(labels))
    filled = count - max(1, count // 8)
    depth = (np.arange(filled) + 0.5) * bottom / filled
    image, is_seen = np.full((len(labels), count, len(x)), np.nan), np.zeros((len(labels), count, len(x)), dtype=bool)
    for index, (section, places) in enumerate(zip(sections, along, strict=True)):
        nearest = np.abs(places - x[:, None]).argmin(axis=1)
        spacing = np.median(np.abs(np.diff(places))) if len(places) > 1 else 0
        near = np.abs(places[nearest] - x) <= max(spacing, x[1] - x[0])
        image[index, :filled] = np.where(
            near, np.array(section.resistivity)[nearest][:, layer_at(top, depth)].T, np.nan
        )
        is_seen[index, :filled] = depth[:, None] <= section.doi_m[nearest]
    y = (np.arange(len(labels) * count) + 0.5) / count
    seen_part, rest = (np.where(each, image, np.nan).reshape(len(y), -1) for each in (is_seen, ~is_seen))
    faint = resistivity_image(x / 1e3, y, rest, name="Not resolved", opacity=0.25)
    traces = [
        resistivity_image(x / 1e3, y, seen_part, name="Resistivity"),
        {key: value for key, value in faint.items() if key not in ("text", "hovertemplate")} | {"hoverinfo": "skip"},
    ]
    names = {"tickvals": [index + 0.4 for index in range(len(labels))], "ticktext": list(map(style.as_text, labels))}
    return style.figure(
        traces,
        f"stack {lines.name}",
        coloraxis=colour_axis(limits),
        xaxis=style.axis("Distance (km)", showgrid=False),
        yaxis=style.axis(
            f"Line, each 0 to {bottom:.0f} m deep", range=[len(labels), 0], showgrid=False, automargin=True, **names
        ),
    )


def curtain_figure(inverted: Inverted, labels: Sequence[str], limits: Limits) -> Figure:
    """Each line's section under its path, down to the depth of investigation."""
    flight, top = inverted.flight, inverted.models.top_m
    is_hung = np.isfinite(flight.elevation_m).mean() > 0.5
    share = (np.arange(_CURTAIN_ROWS) / (_CURTAIN_ROWS - 1)) ** 1.4
    vertices, triangles, count = [], [], 0
    for label in labels:
        section = inverted.section(label, _CURTAIN_COLUMNS // len(labels))
        rows, depth = np.array(section.keys, dtype=int) - 1, section.doi_m[:, None] * share
        shade = np.take_along_axis(np.array(section.resistivity), layer_at(top, np.nan_to_num(depth)), axis=1)
        east, north = (each[rows, None] / 1e3 for each in (flight.lines.easting_m, flight.lines.northing_m))
        level = (section.elevation_m[:, None] if is_hung else 0) - depth
        points = np.stack(np.broadcast_arrays(east, north, level, np.log10(shade)), axis=-1)
        whole = np.isfinite(points).all(axis=(1, 2))
        steps = np.diff(np.nan_to_num(section.distance_m))
        is_joined = whole[:-1] & whole[1:] & (steps <= _WIDEST_IN_STEPS * np.median(steps if len(steps) else 0))
        first = (np.cumsum(whole) - 1)[:-1][is_joined]
        corner = count + (first[:, None] * _CURTAIN_ROWS + np.arange(_CURTAIN_ROWS - 1)).reshape(-1, 1)
        triangles += [
            corner + np.array(each) for each in ((0, 1, _CURTAIN_ROWS), (1, _CURTAIN_ROWS + 1, _CURTAIN_ROWS))
        ]
        vertices.append(points[whole].reshape(-1, 4))
        count += len(vertices[-1])
    x, y, z, shade = np.concatenate(vertices).T
    mesh = {
        "type": "mesh3d",
        "name": "Resistivity",
        **{
            key: style.packed(each, "f4")
            for key, each in zip(("x", "y", "z", "intensity"), (x, y, z, shade), strict=True)
        },
        **{key: style.packed(each, "u4") for key, each in zip("ijk", np.concatenate(triangles).T, strict=True)},
        "coloraxis": "coloraxis",
        "lighting": {"ambient": 1, "diffuse": 0, "specular": 0, "fresnel": 0},
        "hovertemplate": "%{x:.6~r} km, %{y:.7~r} km, %{z:.0f} m<extra></extra>",
    }
    width, length, height = (max(float(np.ptp(each)), 1e-3) if count else 1.0 for each in (x, y, z / 1e3))
    side = max(width, length)
    scene = {
        "xaxis": {"title": {"text": "Easting (km)"}, "nticks": 5},
        "yaxis": {"title": {"text": "Northing (km)"}, "nticks": 5},
        "zaxis": {
            "title": {"text": f"{'Elevation' if is_hung else 'Level'} (m), ×{0.25 * side / height:.2g}"},
            "nticks": 4,
        },
        # assets/camera.js keeps the camera, whose first place is a default so that a redraw leaves it alone.
        "uirevision": False,
        "aspectmode": "manual",
        "aspectratio": {"x": max(width / side, 0.05), "y": max(length / side, 0.05), "z": 0.25},
    }
    template = {"layout": {"scene": {"camera": {"eye": {"x": 0.6, "y": -2.15, "z": 1.3}}}}}
    margin = {"l": 0, "r": 0, "t": 30, "b": 0}
    return style.figure(
        [mesh], flight.lines.name, scene=scene, template=template, margin=margin, coloraxis=colour_axis(limits)
    )


def _on_one_axis(lines: LineData, rows_of_lines: Sequence[np.ndarray]) -> list[FloatArray]:
    """Each reading's place along its line, so that parallel lines stand as they do on the map.

    It is not the distance flown, which a line that is flown in parts, or a row out of order, would lengthen.
    """
    places = [_places(lines, rows) for rows in rows_of_lines]
    spreads = [((each - each.mean()) ** 2).sum() for each in places]
    heading = np.exp(0.5j * np.angle(np.nansum(spreads)))
    along = []
    for each, spread in zip(places, spreads, strict=True):
        own = heading * np.exp(0.5j * np.angle(spread / heading**2)) if np.isfinite(spread) else heading
        along.append(((each - each.mean()) / own + each.mean() / heading).real)
    origin = np.fmin.reduce(np.concatenate(along))
    return [np.nan_to_num(each - origin) for each in along]


def _places(lines: LineData, rows: np.ndarray) -> ComplexArray:
    """Easting + i northing. A reading without them lies between its neighbours, if any of its line has them."""
    place = lines.easting_m[rows] + 1j * lines.northing_m[rows]
    known = np.isfinite(place)
    return np.asarray(np.interp(rows, rows[known], place[known]) if known.any() else place)
