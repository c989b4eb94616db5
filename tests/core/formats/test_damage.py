"""Whatever happens to a file, it reads or is refused by name; and limits hold under a cap on memory."""

import gzip
import io
import os
import struct
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import FormatError
from core.formats.detect import read_file
from tests.core.formats import samples

FILES = samples.every_format()
GRIDS = [
    "surfer",
    "surfer 6",
    "surfer 7",
    "esri",
    "gxf",
    "geosoft",
    "geosoft compressed",
    "geotiff",
    "netcdf",
    "netcdf 4",
]
TEXTS = [kind for kind, data in FILES.items() if data.isascii() and b"\0" not in data]
SPLICES = [
    b"",
    b"0",
    b"-",
    b"9" * 12,
    b"e999",
    b"nan",
    b"\n",
    b" ",
    b",",
    b'"',
    b"\x00",
    b"\xff\xff\xff\x7f",
    b">",
    b"#",
    b"/",
]


def read(kind, data):
    return read_file("file", data, companions={".dfn": samples.DFN.encode()} if kind == "gdf2" else {})


def numbers_in(contents):
    arrays = [each.value for each in contents.fields] + [each.voltage for each in contents.soundings]
    arrays += [each.impedance.value for each in contents.stations]
    arrays += [channel for each in contents.lines for channel in each.channels.values()]
    return np.concatenate([each.ravel() for each in arrays])


@pytest.mark.parametrize("kind", FILES)
@settings(max_examples=int(os.environ.get("SONDAGE_FUZZ_EXAMPLES", 120)))
@given(st.lists(st.tuples(st.floats(0, 1), st.integers(0, 9), st.sampled_from(SPLICES)), max_size=3), st.floats(0, 3))
def test_a_cut_or_mangled_file_reads_or_is_refused(kind, splices, kept):
    data = FILES[kind]
    for where, length, insert in splices:
        start = int(where * len(data))
        data = data[:start] + insert + data[start + length :]
    try:
        outcome = read(kind, data[: int(kept * len(data))]).summary
    except FormatError as error:
        outcome = str(error)
    assert outcome
    assert "\n" not in outcome


@pytest.mark.parametrize("kind", GRIDS)
def test_a_grid_without_its_last_values_is_never_filled_in(kind):
    whole = numbers_in(read(kind, FILES[kind]))
    for cut in np.unique(np.geomspace(7, len(FILES[kind]) - 1, 40).astype(int)):
        try:
            np.testing.assert_array_equal(numbers_in(read(kind, FILES[kind][:-cut])), whole)
        except FormatError:
            continue


@pytest.mark.parametrize(
    "kind", ["surfer 6", "surfer 7", "geosoft", "esri", "gxf", "z", "j", "modem", "tem-fast", "xml"]
)
def test_a_truncated_file_says_how_far_it_got(kind):
    with pytest.raises(FormatError, match=r"ends after \d+ of \d+"):
        read(kind, FILES[kind][: -45 if kind in ("modem", "xml", "tem-fast", "z") else -9])


@pytest.mark.parametrize("kind", TEXTS)
@pytest.mark.parametrize(("encoding", "ending"), [("utf-16", "\r\n"), ("utf-8-sig", "\r"), ("cp1252", "  \n")])
def test_text_saved_another_way_reads_the_same(kind, encoding, ending):
    saved = FILES[kind].decode().replace("\n", ending).encode(encoding)
    np.testing.assert_array_equal(numbers_in(read(kind, saved)), numbers_in(read(kind, FILES[kind])))


def bomb(kind):
    if kind == "gzip":
        return gzip.compress(b"0 1\n" * 2**22) * 40
    if kind == "grid":
        return struct.pack("<5i", 1026, 1, 60_000, 60_000, 1).ljust(600, b"\0")
    if kind == "entities":
        entities = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(10))
        return f'<!DOCTYPE EM_TF [<!ENTITY e0 "ha">{entities}]><EM_TF>&e10;</EM_TF>'.encode()
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for index in range(20_001 if kind == "entries" else 0):
            archive.writestr(f"{index}", b"")
        with archive.open("zeros", "w") as member:
            for _ in range(520 if kind == "zip" else 0):
                member.write(bytes(2**20))
    return buffer.getvalue()


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is set the Linux way")
@pytest.mark.parametrize("kind", ["gzip", "zip", "entries", "grid", "entities"])
def test_a_file_past_a_limit_is_refused_within_a_small_memory(kind, tmp_path):
    (tmp_path / "large").write_bytes(bomb(kind))
    cap = "import resource, sys; resource.setrlimit(resource.RLIMIT_DATA, (400 << 20, 400 << 20))"
    command = [
        sys.executable,
        "-c",
        f"{cap}; from dashboard.commands.main import main; sys.exit(main())",
        "grid",
        tmp_path / "large",
    ]
    done = subprocess.run(
        command, capture_output=True, text=True, timeout=120, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    )
    assert done.returncode == 1
    assert "the limit" in done.stderr.splitlines()[0]
