"""The bodies that a model is built from: their numbers, their gravity and their outlines."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields

import numpy as np

from core.arrays import ComplexArray, FloatArray
from core.errors import SondageError
from core.potential import forward

_LARGEST_NUMBER = 1e8
_MOST_CORNERS = 100


@dataclass(frozen=True)
class Body:
    """Lengths in metres and contrasts in kg/m³. Each kind uses the numbers that `KINDS` lists for it."""

    kind: str
    east: float = 0.0
    north: float = 0.0
    depth: float = 2000.0
    top: float = 1500.0
    base: float = 2000.0
    radius: float = 500.0
    base_radius: float = 250.0
    inner_radius: float = 250.0
    width: float = 4000.0
    length: float = 4000.0
    contrast: float = 200.0
    filled: float = 0.0
    """The thickness, from the top, that has `fill_contrast` instead."""
    fill_contrast: float = -100.0
    corners: tuple[float, ...] = field(default=(-1000.0, 1000.0, 1000.0, 1000.0, 500.0, 2000.0, -500.0, 2000.0))
    """Easting and depth of each in turn."""


@dataclass(frozen=True)
class Kind:
    label: str
    numbers: tuple[str, ...]
    is_endless: bool = False
    """It runs north and south without end."""


_UPRIGHT = "east", "north", "top", "base"
KINDS = {
    "sphere": Kind("Sphere", ("east", "north", "depth", "radius", "contrast")),
    "cylinder": Kind("Horizontal cylinder", ("east", "depth", "radius", "contrast"), is_endless=True),
    "prism": Kind("Prism", (*_UPRIGHT, "width", "length", "contrast")),
    "pipe": Kind("Vertical cylinder", (*_UPRIGHT, "radius", "contrast")),
    "cone": Kind("Cone", (*_UPRIGHT, "radius", "base_radius", "contrast")),
    "collar": Kind("Collar", (*_UPRIGHT, "radius", "inner_radius", "contrast")),
    "cap": Kind("Cap", (*_UPRIGHT, "width", "contrast", "filled", "fill_contrast")),
    "arch": Kind("Arch", ("east", "top", "base", "width", "contrast", "filled", "fill_contrast"), is_endless=True),
    "polygon": Kind("Polygon", ("contrast", "corners"), is_endless=True),
}
NUMBERS = tuple(each.name for each in fields(Body))[1:]


def problem_of(body: Body) -> str:
    """Why the body cannot exist; empty if it can."""
    used = KINDS[body.kind].numbers
    if body.kind == "polygon":
        return _polygon_problem(body)
    sizes = [getattr(body, name) for name in ("radius", "width", "length") if name in used]
    faults = {
        "its sizes must be more than 0": min(sizes) <= 0 or min(body.base_radius, body.inner_radius) < 0,
        "it reaches above the ground": (body.depth - body.radius if "depth" in used else body.top) < 0,
        "its base must be below its top": "base" in used and body.base <= body.top,
        "its inner radius must be less than its radius": "inner_radius" in used and body.inner_radius >= body.radius,
        "it cannot be higher than half its width": "filled" in used and body.base - body.top > body.width / 2,
        "its fill must be from 0 to its height": "filled" in used and not 0 <= body.filled <= body.base - body.top,
    }
    return next((fault for fault, holds in faults.items() if holds), "")


def gravity_of(body: Body, easting_m: FloatArray, northing_m: FloatArray) -> FloatArray:
    """In mGal, at stations of the arrays' common shape."""
    if problem := problem_of(body):
        raise SondageError(f"{KINDS[body.kind].label}: {problem}.")
    east, north = np.broadcast_arrays(easting_m - body.east, northing_m - body.north)
    if body.kind == "sphere":
        return forward.sphere_gravity(np.hypot(east, north), body.depth, body.radius, body.contrast)
    if body.kind == "cylinder":
        return forward.cylinder_gravity(east, body.depth, body.radius, body.contrast)
    if body.kind == "prism":
        return forward.prism_gravity(east, north, (body.width, body.length), (body.top, body.base), body.contrast)
    if body.kind == "polygon":
        return forward.polygon_gravity(east, _corners(body), body.contrast)
    total = np.zeros(east.shape)
    for top, base, radius, contrast in _parts(body):
        if body.kind == "arch":
            distinct, where = np.unique(east, return_inverse=True)
            total += forward.polygon_gravity(distinct, _outline(top, base, radius, 100), contrast)[where]
        else:
            total += forward.round_body_gravity(forward.RoundBody(0, 0, top, base, radius, contrast), east, north)
    return total


def section_outlines(body: Body, northing_m: float) -> list[ComplexArray]:
    """Closed outlines, as easting + i depth, where a west–east section cuts the body."""
    aside = 0.0 if KINDS[body.kind].is_endless else abs(northing_m - body.north)
    if body.kind == "polygon":
        return [np.append(_corners(body), _corners(body)[0])]
    if body.kind == "prism" and aside > body.length / 2:
        return []
    outlines: list[ComplexArray] = []
    for top, base, radius, _ in _parts(body):
        outline = _outline(top, base, radius, 30)
        if body.kind != "prism":
            outline = outline[np.abs(outline.real) >= aside]
            outline = np.copysign(np.sqrt(outline.real**2 - aside**2), outline.real) + 1j * outline.imag
        if len(outline):
            outlines.append(np.append(outline, outline[0]) + complex(body.east))
    return outlines


def plan_outline(body: Body, reach_m: float) -> ComplexArray:
    """The closed outline from above, as easting + i northing. An endless body is drawn `reach_m` each way."""
    across = np.concatenate(section_outlines(body, body.north)).real
    middle, half = complex((across.min() + across.max()) / 2, body.north), np.ptp(across) / 2
    if body.kind == "prism" or KINDS[body.kind].is_endless:
        along = body.length / 2 if body.kind == "prism" else reach_m
        return np.asarray(middle + half * np.array([-1, 1, 1, -1, -1]) + 1j * along * np.array([-1, -1, 1, 1, -1]))
    return np.asarray(middle + half * np.exp(1j * np.linspace(0, 2 * np.pi, 49)))


def bodies_as_text(bodies: tuple[Body, ...]) -> str:
    """Such as "sphere,0,0,2000,500,200", with semicolons between bodies."""
    return ";".join(
        ",".join(
            [
                body.kind,
                *(f"{each:.10g}" for name in KINDS[body.kind].numbers for each in np.ravel(getattr(body, name))),
            ]
        )
        for body in bodies
    )


def bodies_from_text(text: str) -> tuple[Body, ...] | None:
    """None unless every body is of a known kind and has all its numbers."""
    bodies = []
    for kind, *words in (each.split(",") for each in text.split(";")):
        try:
            names, numbers = KINDS[kind].numbers, [float(word) for word in words]
            if not all(abs(each) < _LARGEST_NUMBER for each in numbers):
                return None
            if kind == "polygon":
                bodies.append(Body(kind, contrast=numbers[0], corners=tuple(numbers[1:])))
            else:
                bodies.append(Body(kind, **dict(zip(names, numbers, strict=True)), corners=Body.corners))
        except (KeyError, ValueError, IndexError):
            return None
    return tuple(bodies)


def _parts(body: Body) -> list[tuple[float, float, Callable[[FloatArray], FloatArray], float]]:
    """Top, base, half-width by depth, and contrast of each smooth part."""

    def tapering(upper: float, lower: float) -> Callable[[FloatArray], FloatArray]:
        return lambda depth: np.asarray(np.interp(depth, [body.top, body.base], [upper, lower]))

    def arc(top: float, radius: float) -> Callable[[FloatArray], FloatArray]:
        return lambda depth: np.sqrt(np.maximum((depth - top) * (2 * radius - (depth - top)), 0))

    if "depth" in KINDS[body.kind].numbers:
        top = body.depth - body.radius
        return [(top, body.depth + body.radius, arc(top, body.radius), body.contrast)]
    if body.kind in ("cap", "arch"):
        height, contact = body.base - body.top, body.top + body.filled
        flank = arc(body.top, (body.width**2 / 4 + height**2) / (2 * height))
        parts = [(body.top, contact, flank, body.fill_contrast), (contact, body.base, flank, body.contrast)]
        return [part for part in parts if part[1] > part[0]]
    upper = body.width / 2 if body.kind == "prism" else body.radius
    whole = body.top, body.base, tapering(upper, body.base_radius if body.kind == "cone" else upper), body.contrast
    hole = body.top, body.base, tapering(body.inner_radius, body.inner_radius), -body.contrast
    return [whole, hole] if body.kind == "collar" else [whole]


def _outline(top: float, base: float, radius: Callable[[FloatArray], FloatArray], count: int) -> ComplexArray:
    depth = top + (base - top) * np.sin(np.linspace(0, math.pi / 2, count)) ** 2
    side = radius(depth) + 1j * depth
    return np.concatenate([side, -side[::-1].conj()])


def _corners(body: Body) -> ComplexArray:
    return np.array(body.corners, dtype=float).view(complex)


def _polygon_problem(body: Body) -> str:
    if len(body.corners) % 2 or not 6 <= len(body.corners) <= 2 * _MOST_CORNERS:
        return f"it needs an easting and a depth for each of 3 to {_MOST_CORNERS} corners"
    start = _corners(body)
    if start.imag.min() < 0:
        return "it reaches above the ground"
    side = np.roll(start, -1) - start
    turns = [(side.conj()[:, None] * (end - start[:, None])).imag for end in (start, np.roll(start, -1))]
    straddles = turns[0] * turns[1] < 0
    if (straddles & straddles.T).any():
        return "its sides cross"
    return "" if (start.conj() * side).imag.sum() else "it has no area"
