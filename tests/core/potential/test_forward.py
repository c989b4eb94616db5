from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import dblquad

from core.errors import SondageError
from core.potential.bodies import KINDS, Body, bodies_as_text, bodies_from_text, gravity_of, section_outlines
from core.potential.models import PRESETS
from tests.builders import column_of, rows_of
from tests.experiments import REFERENCE

G_MGAL = 6.6743e-6


def prism(east, north, width, length, top, base, contrast):
    return Body("prism", east, north, top=top, base=base, width=width, length=length, contrast=contrast)


def lowered(body, by):
    corners = tuple(np.add(body.corners, [0, by] * (len(body.corners) // 2)))
    return replace(body, depth=body.depth + by, top=body.top + by, base=body.base + by, corners=corners)


RECTANGLE = -500, 400, 500, 400, 500, 1200, -500, 1200
REFERENCE_MODELS = [
    ("sphere", [Body("sphere", depth=1000, radius=400, contrast=500)]),
    ("prism_cube", [prism(0, 0, 500, 500, 500, 1000, 400)]),
    ("prism_thin_dyke", [prism(500, 0, 40, 3000, 200, 2000, 300)]),
    ("prism_pair", [prism(-1500, 0, 600, 800, 400, 800, 350), prism(1400, 300, 1000, 1000, 900, 1500, -250)]),
    ("long_prism", [prism(0, 0, 1000, 2e6, 400, 1200, 300)]),
    ("long_prism", [Body("polygon", contrast=300, corners=RECTANGLE)]),
    ("long_prism", [Body("polygon", contrast=300, corners=tuple(np.reshape(RECTANGLE, (4, 2))[::-1].ravel()))]),
    ("vertical_cylinder", [Body("pipe", top=300, base=2500, radius=600, contrast=-200)]),
]


@pytest.mark.parametrize(("model", "bodies"), REFERENCE_MODELS)
def test_gravity_and_its_gradients_match_the_reference_table(model, bodies):
    rows = [row for row in rows_of((REFERENCE / "gravity_forward.csv").read_text()) if row["model"] == model]
    stations = np.array([column_of(rows, name) for name in ("easting_m", "northing_m", "upward_m")]).T

    def gravity(shift):
        return np.array(
            [
                sum(gravity_of(lowered(body, up), np.array([east]), np.array([north]))[0] for body in bodies)
                for east, north, up in stations + shift
            ]
        )

    expected = column_of(rows, "g_z_mgal")
    np.testing.assert_allclose(gravity(0), expected, atol=1e-4 * np.abs(expected).max())
    for name, step in (("g_ez_eotvos", np.array([0.5, 0, 0])), ("g_zz_eotvos", np.array([0, 0, -0.5]))):
        expected = column_of(rows, name)
        np.testing.assert_allclose(1e4 * (gravity(step) - gravity(-step)), expected, atol=1e-3 * np.abs(expected).max())


def test_a_polygon_with_slanting_sides_is_the_cylinder_that_it_fills():
    x, turn = np.linspace(-6000, 6000, 25), np.linspace(0, 2 * np.pi, 100, endpoint=False)
    corners = np.column_stack([700 + 500 * np.cos(turn), 2000 + 500 * np.sin(turn)]).ravel()
    expected = 2 * G_MGAL * 200 * np.pi * 500**2 * 2000 / ((x - 700) ** 2 + 2000**2)
    np.testing.assert_allclose(gravity_of(Body("cylinder", 700), x, 0 * x), expected)
    np.testing.assert_allclose(gravity_of(Body("polygon", corners=tuple(corners)), x, 0 * x), expected, rtol=1e-3)


def test_a_charged_arch_is_its_integral():
    def half_width(z):
        return np.sqrt((z - 1800) * (20_200 - (z - 1800)))

    def part(top, base):
        return dblquad(lambda x, z: z / ((x - 900) ** 2 + z**2), top, base, lambda z: -half_width(z), half_width)[0]

    (body,) = PRESETS["charged-anticline"].bodies
    expected = 2 * G_MGAL * 100 * (part(1900, 2000) - part(1800, 1900))
    assert gravity_of(body, np.array([900.0]), np.zeros(1))[0] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("body", "volume"),
    [
        (Body("cap", top=1000, base=1500, width=1000), 2 / 3 * np.pi * 500**3),
        (Body("cone", top=1000, base=1500, radius=400, base_radius=0), np.pi * 400**2 * 500 / 3),
        (Body("collar", top=1000, base=1500, radius=900, inner_radius=400), np.pi * (900**2 - 400**2) * 500),
    ],
)
def test_the_flux_of_a_round_body_gives_its_mass(body, volume):
    radius = np.geomspace(1, 1e7, 3000)
    flux = np.trapezoid(gravity_of(body, radius, 0 * radius) * 2 * np.pi * radius**2, np.log(radius))
    assert flux / (2 * np.pi * G_MGAL * 200) == pytest.approx(volume, rel=1e-3)


def test_a_thin_wide_disc_at_the_surface_is_a_bouguer_slab():
    slab = Body("pipe", top=0, base=10, radius=1e5)
    gravity = gravity_of(slab, np.array([0, 3e4, 1e5]), np.zeros(3))
    np.testing.assert_allclose(gravity / (2 * np.pi * G_MGAL * 200 * 10), [1, 1, 0.5], atol=2e-3)


def test_a_section_beside_a_sphere_cuts_a_smaller_circle_or_nothing():
    (outline,) = section_outlines(Body("sphere", 100, 300), 0)
    np.testing.assert_allclose(np.abs(outline - (100 + 2000j)), 400)
    assert section_outlines(Body("sphere", 100, 600), 0) == []


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (Body("sphere", depth=400), "above the ground"),
        (Body("prism", top=900, base=800), "below its top"),
        (Body("cap", filled=900), "fill"),
        (Body("polygon", corners=(0, 100, 500, 900, 500, 100, 0, 700)), "sides cross"),
    ],
)
def test_a_body_that_cannot_exist_is_refused(body, cause):
    with pytest.raises(SondageError, match=cause):
        gravity_of(body, np.zeros(1), np.zeros(1))


def test_bodies_come_back_from_their_text_and_nonsense_does_not():
    bodies = tuple(Body(kind, contrast=-12.5) for kind in KINDS)
    assert bodies_from_text(bodies_as_text(bodies)) == bodies
    assert {bodies_from_text(text) for text in ("", "sphere,1", "egg,1,2", "sphere,0,0,nan,1,1", "polygon")} == {None}
