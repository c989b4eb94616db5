import io
import zipfile

import numpy as np
import pytest

from core.errors import FormatError
from core.formats import sources
from core.formats.detect import read_file
from core.formats.exports import edi_files, zipped
from core.formats.grids.surfer import write_surfer_ascii
from tests.builders import edi_text, random_station, sphere_grid


def unpack(data):
    return {each.name: each.problem or each.data for each in sources.sources_in("day.zip", io.BytesIO(data))}


def test_a_zip_gives_its_files_without_clutter():
    inner = zipped({"b.edi": b"B"})
    data = zipped({"mt/a.edi": b"A", "__MACOSX/mt/._a.edi": b"x", ".DS_Store": b"x", "more.zip": inner})
    assert unpack(data) == {"day.zip/mt/a.edi": b"A", "day.zip/more.zip/b.edi": b"B"}


def test_one_damaged_member_spares_the_others():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("a", b"first")
        archive.writestr("b", b"second")
    assert unpack(buffer.getvalue().replace(b"first", b"frist")) == {
        "day.zip/a": "its copy in the zip is damaged",
        "day.zip/b": b"second",
    }
    assert "cut short" in unpack(buffer.getvalue()[:40])["day.zip"]


@pytest.mark.parametrize(
    ("limit", "value"), [("MOST_ZIP_ENTRIES", 2), ("MOST_ZIP_BYTES", 2000), ("MOST_FILE_BYTES", 999)]
)
def test_limits_are_refusals(monkeypatch, limit, value):
    monkeypatch.setattr(sources, limit, value)
    assert all("limit" in problem for problem in unpack(zipped(dict.fromkeys("abc", bytes(1000)))).values())


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.edi", b"", "empty"),
        ("a.edi", b"\xef\xbb\xbf \r\n", "empty"),
        ("a.edi", bytes(range(256)) * 9, "not an EDI file.*binary"),
        ("a.usf", b"<html><body>404 Not Found</body></html>", "not a USF file"),
        ("a.grd", b"DSAA\n3 2\n0 20\n0 10\n0 9\n1 2 3 4", "ends after 4 of 6 values"),
        ("a.grd", b"DSAA\n900000 900000\n0 20\n0 10\n0 9\n1", "the limit is"),
    ],
)
def test_bad_files_name_their_cause(name, data, message):
    with pytest.raises(FormatError, match=message):
        read_file(name, data)


def test_content_decides_the_format():
    assert read_file("grid.grd", edi_text().encode()).format == "EDI"


def test_a_surfer_grid_reads_back_and_descending_axes_give_the_same_map():
    grid = sphere_grid(centre=(4000, 9000), nodes=9)
    grid.value[1, 2] = np.nan
    flipped = write_surfer_ascii(type(grid)("g", grid.easting_m, grid.northing_m, grid.value[::-1])).split(b"\n")
    flipped[3] = b"20000 -20000"
    for data in (write_surfer_ascii(grid), b"\r\n".join(flipped)):
        (actual,) = read_file("g.grd", data).fields
        np.testing.assert_allclose(actual.value, grid.value, rtol=1e-8)
        np.testing.assert_allclose(actual.northing_m, grid.northing_m)


def test_a_name_cannot_choose_a_path_or_overwrite_another():
    files = edi_files((random_station(0, name=name), []) for name in ("../../etc/x", "C:\\a", "NUL", "a", "A", ""))
    assert list(files) == ["_.__._etc_x.edi", "C__a.edi", "_NUL.edi", "a.edi", "A_2.edi", "unnamed.edi"]
