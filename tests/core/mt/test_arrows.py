import numpy as np
import pytest

from core.mt.arrows import induction_arrows
from tests.builders import station_of


def with_tipper(period, tx, ty, azimuth=0.0):
    tipper = np.column_stack([tx, ty]).astype(complex)[:, None]
    return station_of(np.ones((len(period), 2, 2), complex), np.array(period), tipper, azimuth=azimuth)


def test_parkinson_arrows_are_wiese_arrows_reversed():
    station = with_tipper([1.0], [0.1 + 0.2j], [0.3 - 0.1j])
    wiese, parkinson = (induction_arrows([station], 1, each) for each in ("wiese", "parkinson"))
    assert (wiese.north[0], wiese.east[0]) == (0.1 + 0.2j, 0.3 - 0.1j)
    assert (parkinson.north[0], parkinson.east[0]) == (-0.1 - 0.2j, -0.3 + 0.1j)


def test_arrows_are_from_north_whatever_the_files_axes():
    arrows = induction_arrows([with_tipper([1.0], [0.3], [0.1], azimuth=90)], 1, "wiese")
    assert (arrows.north[0], arrows.east[0]) == pytest.approx((-0.1, 0.3))


@pytest.mark.parametrize(
    ("period", "expected"),
    [(np.sqrt(2), 0.15), (2, 0.2), (0.9, np.nan), (3, np.nan), (30, np.nan), (100, 0.5), (120, np.nan)],
)
def test_periods_are_interpolated_but_never_across_a_gap_or_past_the_ends(period, expected):
    station = with_tipper([1, 2, 4, 8, 100.0], [0.1, 0.2, np.nan, 0.4, 0.5], [0.1] * 5)
    np.testing.assert_allclose(induction_arrows([station], period, "wiese").north.real, expected)
