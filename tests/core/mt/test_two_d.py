from dataclasses import replace

import netCDF4
import numpy as np
import pytest

from core.errors import SondageError
from core.formats.detect import read_file
from core.formats.section_files import cell_table, packed_run, unpacked_run, write_netcdf, write_vtk
from core.mt.layered import layered_impedance
from core.mt.two_d.forward import Forward, responses
from core.mt.two_d.invert import invert_profile
from core.mt.two_d.mesh import mesh_for
from core.mt.two_d.problem import problem_of
from core.mt.two_d.settings import Settings, Tuning
from tests.builders import blocks_survey
from tests.two_d import blocks_errors, commemi, recovered_blocks

Y = np.linspace(0, 1e4, 6)


def test_a_layered_earth_on_the_coarsest_mesh():
    mesh, period = mesh_for(Y, 0 * Y, (100, 3e5), "coarse"), np.logspace(-3, 3, 13)
    column = np.select([mesh.centres[1] < 900, mesh.centres[1] < 8000], [50.0, 2.0], 300.0)
    found = responses(mesh, np.broadcast_to(column, mesh.shape), Y, period)
    expected = np.broadcast_to(layered_impedance(column, np.diff(mesh.depth_m)[:-1], period) ** 2, found.te.shape)
    np.testing.assert_allclose([found.te**2, found.tm**2], [expected] * 2, rtol=0.005)
    np.testing.assert_allclose([found.tipper, found.myy - 1], 0, atol=1e-6)


def test_commemi():
    table, ours = commemi()
    for mode in ("te", "tm"):
        np.testing.assert_allclose(ours[f"rho_{mode}"], table[f"computed_rho_{mode}"], rtol=0.01)
        np.testing.assert_allclose(ours[f"phase_{mode}_deg"], table[f"computed_phase_{mode}_deg"], rtol=0.01)
        np.testing.assert_allclose(ours[f"rho_{mode}"][:, 0], table[f"published_rho_{mode}"][:, 0], rtol=0.05)
    for name in ("ty", "myy"):
        expected = table[f"computed_{name}_re"] + 1j * table[f"computed_{name}_im"]
        assert np.abs(ours[f"{name}_re"] + 1j * ours[f"{name}_im"] - expected).max() < 0.01 * np.abs(expected).max()


def test_the_blocks_of_another_solver():
    assert max(blocks_errors()) < 0.02


def test_on_a_long_slope_the_fields_follow_the_ground():
    """Over a half-space of slope s, both apparent resistivities are ρ (1 + s²), and Hz/Hy is -s."""
    mesh = mesh_for(10 * Y, 3 * Y, (30, 3e3), "medium")
    found = responses(mesh, np.full(mesh.shape, 100.0), 10 * Y[2:3], np.array([1e-4]))
    np.testing.assert_allclose(0.2e-4 * np.abs([found.te, found.tm]) ** 2, 109, rtol=1e-3)
    np.testing.assert_allclose(found.tipper, -0.3, atol=1e-3)


@pytest.mark.parametrize("period", [0.01, 1, 100])
def test_the_jacobian_matches_finite_differences_under_topography(period):
    random, mesh = np.random.default_rng(0), mesh_for(Y, np.array([0, 200, 500, 300, 100, 0.0]), (300, 3e4), "coarse")
    resistivity, change, forward = (
        np.exp(random.normal(4, 1, mesh.shape)),
        random.normal(size=mesh.shape),
        Forward(mesh, Y),
    )
    for mode, data in ((forward.te, (np.log, np.asarray)), (forward.tm, (lambda z: np.log(-z),))):
        above, below = (mode(resistivity * np.exp(step * change), period)[0] for step in (1e-4, -1e-4))
        for at, derivative in enumerate(mode(resistivity, period, len(data))[1]):
            along = np.einsum("rcps,cr->sp", derivative, change[:, : len(derivative)]) @ [1, 1j]
            np.testing.assert_allclose(along, (data[at](above[at]) - data[at](below[at])) / 2e-4, rtol=1e-3)


@pytest.mark.parametrize("is_shifted", [False, True])
def test_the_blocks_come_back_from_noisy_data(is_shifted):
    result, conductors, host, correlation = recovered_blocks(is_shifted)
    assert result.rms <= 1.2
    assert np.abs(np.log(np.divide(conductors[:2], [10, 5]))).max() < np.log(3)
    assert 500 < host < 2000
    assert not is_shifted or min(correlation) > 0.9


@pytest.fixture(scope="module")
def coprod(field_data):
    stations = read_file("coprod2.csv", (field_data / "mt/coprod2/coprod2.csv").read_bytes()).stations
    seen = []
    result = invert_profile(
        problem_of({each.name: each for each in stations}, Settings(0)),
        Settings(0),
        lambda _, so_far: seen.append(so_far.rms),
    )
    return stations, result, seen


def test_coprod2_shows_its_published_conductor(coprod):
    stations, result, seen = coprod
    cells = cell_table(result)
    easting = cells["distance_m"] + min(each.position.easting_m for each in stations)
    crust = (cells["depth_m"] > 8e3) & (cells["depth_m"] < 16e3)
    lowest = np.argmin(np.where(crust, cells["resistivity_ohm_m"], np.inf))
    assert (abs(easting[lowest] - 132e3) < 15e3, cells["resistivity_ohm_m"][lowest] < 5) == (True, True)
    assert result.rms < 1.3
    assert seen == sorted(seen, reverse=True)


def test_model_files_hold_the_same_cells(coprod):
    result = unpacked_run(packed_run(coprod[1]))
    cells = cell_table(coprod[1])
    with netCDF4.Dataset("copy.nc", memory=write_netcdf(result, 0)) as dataset:
        section = dataset["resistivity"][:]
    np.testing.assert_array_equal(section.T.ravel(), cells["resistivity_ohm_m"])
    lines = write_vtk(result).decode().splitlines()
    start = lines.index("LOOKUP_TABLE default")
    assert (lines[4], lines.index(f"CELL_DATA {section.size}") - 6) == (
        f"DIMENSIONS {section.shape[1] + 1} 1 {section.shape[0] + 1}",
        (section.shape[0] + 1) * (section.shape[1] + 1),
    )
    np.testing.assert_allclose(np.array(lines[start + 1 :][: section.size], dtype=float), section.ravel(), rtol=1e-6)
    assert result.is_seen[:, 0].any()
    assert not result.is_seen[:, -1].all()


def test_the_tipper_a_fixed_tau_and_missing_points_at_any_strike():
    stations = dict(list(blocks_survey(125, noise=0.02, random=np.random.default_rng(0)).items())[:10])
    stations["S04"].impedance.value[5:9] = np.nan
    settings = Settings(125, ("te", "tipper"), (0.1, 100), mesh="coarse", tuning=Tuning(periods_a_decade=2, tau=3))
    problem = problem_of(stations, settings)
    result = invert_profile(problem, settings)
    np.testing.assert_allclose(problem.y_m, np.arange(10) * 3e3, atol=1e-6)
    assert (result.quantities, set(result.history[1:, 1])) == (["rho_te", "phase_te", "ty_re", "ty_im"], {3})
    assert np.nanmax(result.rms_over((1, 2))) < 1


def test_what_cannot_be_inverted_says_why():
    stations = blocks_survey()
    with pytest.raises(SondageError, match="along the strike"):
        problem_of(stations, Settings(90))
    with pytest.raises(SondageError, match="needs 3 stations"):
        problem_of({"S01": stations["S01"]}, Settings(0))
    crowd = {
        f"{at}": replace(each, position=replace(each.position, easting_m=100.0 * at))
        for at, each in enumerate([*stations.values()] * 70)
    }
    with pytest.raises(SondageError, match=r"GB of memory.*coarser mesh"):
        problem_of(crowd, Settings(0, mesh="fine")).require_memory()
