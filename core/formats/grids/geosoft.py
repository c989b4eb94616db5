"""Geosoft's binary grid, version 2, plain or compressed."""

import struct
import zlib

import numpy as np

from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.grids.conventions import Raster, check_grid_size, finished_grid, unpacked
from core.formats.options import Context

_HEADER_BYTES = 512
_COMPRESSED = 1024
_BLOCK_HEADER_BYTES = 16
# By bytes per value and sign flag: the type, and the value that marks a blank.
_TYPES = {
    (1, 0): ("u1", 255),
    (1, 1): ("i1", -127),
    (2, 0): ("<u2", 65535),
    (2, 1): ("<i2", -32767),
    (4, 0): ("<u4", 4294967295),
    (4, 1): ("<i4", -2147483647),
    (4, 2): ("<f4", -1e32),
    (8, 2): ("<f8", -1e32),
}


def is_geosoft_grid(data: bytes) -> bool:
    if len(data) < 20:
        return False
    size, sign, _, _, order = struct.unpack_from("<5i", data)
    return 0 < size < 2 * _COMPRESSED and size % _COMPRESSED in (1, 2, 4, 8) and 0 <= sign <= 3 and abs(order) == 1


def read_geosoft_grid(data: bytes, context: Context) -> Contents:
    if len(data) < _HEADER_BYTES:
        raise FormatError("it ends inside its header")
    size, sign, elements, vectors, order, element_step, vector_step, x, y, rotation, base, factor = struct.unpack_from(
        "<5i7d", data
    )
    if (size % _COMPRESSED, sign) not in _TYPES:
        raise FormatError("it is a Geosoft grid of colours, not of values")
    dtype, blank = _TYPES[size % _COMPRESSED, sign]
    shape = check_grid_size(elements, vectors)
    body = _inflated(data, elements * vectors * (size - _COMPRESSED)) if size > _COMPRESSED else data[_HEADER_BYTES:]
    value = unpacked(body, 0, dtype, shape)
    value[(value == blank) | (value < -1e31)] = np.nan
    if order == -1:
        value, element_step, vector_step = value.T, vector_step, element_step
    turn = np.exp(1j * np.radians(rotation))
    raster = Raster(value / factor + base, complex(x, y), element_step * turn, 1j * vector_step * turn)
    return finished_grid("Geosoft grid", raster, context)


def _inflated(data: bytes, expected: int) -> bytes:
    """A table of offsets and sizes, then zlib blocks. Never more than the header promises is unpacked."""
    body = bytearray()
    try:
        (blocks,) = struct.unpack_from("<I", data, _HEADER_BYTES + 8)
        table = struct.unpack_from(f"<{blocks}Q{blocks}I", data, _HEADER_BYTES + 16)
        for offset, size in zip(table[:blocks], table[blocks:], strict=True):
            if len(body) < expected:
                block = zlib.decompressobj()
                body += block.decompress(data[offset + _BLOCK_HEADER_BYTES : offset + size], expected - len(body) + 1)
                if not block.eof:
                    break
    except (struct.error, zlib.error):
        raise FormatError("its compressed blocks are damaged or cut short") from None
    return bytes(body)
