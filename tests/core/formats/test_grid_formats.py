import gzip
import lzma
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from pyproj import CRS, Transformer

from core.errors import FormatError
from core.formats.detect import read_file
from core.formats.grids.geotiff import write_geotiff
from core.formats.grids.surfer import write_surfer_ascii
from core.formats.options import QuestionError, ReadOptions
from core.potential.fields import Grid
from tests.core.formats import samples
from tests.core.formats.samples import GRID, VALUES

SAME_MAP = {
    "surfer 6": samples.surfer_6,
    "surfer 7": samples.surfer_7,
    "esri corner": samples.esri_text,
    "esri centre": lambda: samples.esri_text("xllcenter 500000\nyllcenter 4000000"),
    **{f"gxf {sense}": lambda sense=sense: samples.gxf_text(sense) for sense in (1, -1, 2, -2, 3, -3, 4, -4)},
    "gxf compressed": lambda: (
        samples.gxf_text().replace("0.5 1", "0.5 -7").split("#GRID")[0] + '#GTYPE\n1\n#GRID\n679!=?%CE\nGI"&K\n'
    ),
    "geosoft": samples.geosoft,
    "geosoft by columns, compressed": lambda: samples.geosoft(compressed=True, order=-1),
    "geotiff": lambda: write_geotiff(GRID),
    "netcdf": samples.netcdf,
    "netcdf 4": lambda: samples.netcdf("NETCDF4"),
    "gzip": lambda: gzip.compress(samples.surfer_6()),
    "xz": lambda: lzma.compress(samples.esri_text().encode()),
}


def read(data, companions=None, **options):
    (grid,) = read_file(
        "grid.grd", data if isinstance(data, bytes) else data.encode(), ReadOptions(**options), companions
    ).fields
    return grid


@pytest.mark.parametrize("kind", SAME_MAP)
def test_every_format_gives_the_same_map(kind):
    grid = read(SAME_MAP[kind]())
    np.testing.assert_array_equal(grid.value, VALUES)
    np.testing.assert_allclose(grid.easting_m, GRID.easting_m, rtol=1e-12)
    np.testing.assert_allclose(grid.northing_m, GRID.northing_m, rtol=1e-12)


@given(arrays(float, array_shapes(min_dims=2, max_dims=2, min_side=2), elements=st.floats(-1e6, 1e6) | st.just(np.nan)))
def test_what_we_write_reads_back(value):
    value[0, 0] = 1
    grid = Grid("g", 25.5 * np.arange(value.shape[1]) - 7, 4e6 + 10.0 * np.arange(len(value)), value)
    for write in (write_surfer_ascii, write_geotiff):
        actual = read(write(grid))
        np.testing.assert_allclose(actual.value, value, rtol=1e-9)
        np.testing.assert_allclose([*actual.easting_m, *actual.northing_m], [*grid.easting_m, *grid.northing_m])


def test_systems_and_units_come_from_the_file_its_companion_or_the_user():
    assert (read(write_geotiff(GRID)).system, read(write_geotiff(GRID)).unit) == ("EPSG:32611", "mGal")
    assert read(samples.esri_text(), {".prj": CRS("EPSG:26911").to_wkt("WKT1_ESRI").encode()}).system == "EPSG:26911"
    assert read(samples.geosoft(), {".xml": b'<projection name="x" wellknown_epsg="26910">'}).system == "EPSG:26910"
    chosen = read(samples.surfer_6(), grid_unit="km", value_unit="µGal")
    assert (chosen.easting_m[0], chosen.unit) == (5e8, "µGal")
    in_feet = read(samples.surfer_6(), system="EPSG:2227")
    assert in_feet.easting_m[0] == pytest.approx(500_000 * 1200 / 3937)
    np.testing.assert_allclose(read(write_geotiff(in_feet)).easting_m, in_feet.easting_m)


def test_a_grid_in_degrees_is_asked_about_and_then_projected():
    lon, lat = np.linspace(-117.3, -116.8, 51), np.linspace(38, 38.4, 41)
    data = write_surfer_ascii(Grid("g", lon, lat, 100 * lon + 10 * lat[:, None]))
    with pytest.raises(QuestionError, match="could be degrees") as question:
        read(data)
    grid = read(data, grid_unit=question.value.guess.grid_unit)
    x, y = Transformer.from_crs(grid.system, "EPSG:4326", always_xy=True).transform(
        *np.meshgrid(grid.easting_m, grid.northing_m)
    )
    present = np.isfinite(grid.value)
    assert present.mean() > 0.9
    np.testing.assert_allclose(grid.value[present], (100 * x + 10 * y)[present], atol=1e-4)


def test_a_turned_grid_is_resampled_with_north_up():
    grid = read(samples.geosoft(rotation=90.0))
    assert grid.easting_m[0] == pytest.approx(499_900)
    assert grid.value[0, 0] == 9


def test_absolute_gravity_is_pointed_out():
    assert "absolute gravity" in read(write_surfer_ascii(replace(GRID, value=VALUES + 979_000))).notes[0]


def test_a_picture_is_no_grid():
    with pytest.raises(FormatError, match="TIFF"):
        read(b"II*\x00" + bytes(200))
