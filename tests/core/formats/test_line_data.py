import numpy as np
import pytest

from core.errors import FormatError
from core.formats.detect import read_file
from core.formats.tables.packed import PackedColumn, lines_of

HEADER = "line,x,y,alt,i900,q900,i7200,q7200"


def read(text):
    return read_file("flight.txt", text.encode())


def rows(count, extra=""):
    return [f"{row // 150},{5000 + row},{7000 + row % 9},30.5,{row}.5,2,3,4{extra}" for row in range(count)]


def test_a_cell_that_is_no_number_costs_one_value_and_is_named():
    body = rows(450)
    body[120], body[420] = body[120].replace("120.5", "12O.5"), body[420].replace("420.5", "err")
    contents = read("\n".join([HEADER, *body, ""]))
    expected = np.where(np.isin(np.arange(450), [120, 420]), np.nan, np.arange(450) + 0.5)
    np.testing.assert_array_equal(contents.lines[0].channels["i900"], expected)
    assert contents.notes == ("2 values are taken as missing: line 122, i900: '12O.5' is not a number.",)


def test_decimal_commas_give_the_same_channels():
    text = "\n".join([HEADER, *rows(250), ""])
    plain, european = (read(each).lines[0] for each in (text, text.replace(",", ";").replace(".", ",")))
    np.testing.assert_array_equal(list(plain.channels.values()), list(european.channels.values()))
    assert plain.line == european.line


def test_a_magnetometer_a_repeated_heading_or_no_line_column_loses_no_channel():
    contents = read("\n".join([HEADER + ",alt,mag", *rows(200, ",99,48000"), ""]))
    assert (contents.lines[0].channels["alt (column 9)"][0], contents.lines[0].channels["alt"][0]) == (99, 30.5)
    assert contents.fields[0].value[0] == 48000
    (unnamed,) = read("\n".join(each.partition(",")[2] for each in [HEADER, *rows(5), ""])).lines
    assert list(unnamed.rows_by_line) == [""]


def test_degrees_alone_are_projected_and_distance_steps_over_a_missing_position():
    (lines,) = read("line,lat,lon,alt\n1,38.000,-117,30\n1,,,30\n1,38.002,-117,30\n2,38.1,-117,30\n").lines
    assert (lines.system, lines.easting_m[0]) == ("EPSG:32611", pytest.approx(500_000))
    np.testing.assert_allclose(lines.distance_m, [0, 111, 222, 0], atol=0.5)


def test_a_short_row_deep_in_an_xyz_file_is_named():
    body = [each.partition(",")[2].replace(",", " ") for each in rows(400)]
    with pytest.raises(FormatError, match="line 403 ends after 2 of 7"):
        read("\n".join(["/ x y alt i1 q1 i2 q2", "Line 1", *body, "1 2", ""]))


def test_packed_cells_and_lazy_lines_are_those_of_plain_lists():
    cells, column = ["a", "", "1,5", "", "é"], PackedColumn()
    for part in (cells[:2], cells[2:3], cells[3:]):
        column.extend(part)
    assert (list(column), column[1:4], [column[at] for at in range(-5, 5)]) == (cells, cells[1:4], cells * 2)
    text = "1234567\n\n" * 300_000 + "end"
    assert list(lines_of(text)) == text.split("\n")


def test_a_position_that_is_no_number_costs_one_position():
    body = rows(3)
    contents = read("\n".join([HEADER, body[0].replace("7000", "#DIV/0!"), *body[1:], ""]))
    np.testing.assert_array_equal(contents.lines[0].northing_m, [np.nan, 7001, 7002])
    assert "line 2, y: '#DIV/0!'" in contents.notes[0]
