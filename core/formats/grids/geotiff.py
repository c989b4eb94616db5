"""GeoTIFF, through rasterio with its one driver: another format could name any file or address."""

import warnings

import numpy as np

from core.errors import FormatError
from core.formats.contents import Contents
from core.formats.grids.conventions import Raster, check_grid_size, finished_grid
from core.formats.options import Context
from core.geography import metres_per_unit
from core.potential.fields import Grid


def is_tiff(data: bytes) -> bool:
    return data[:4] in (b"II*\x00", b"MM\x00*", b"II+\x00", b"MM\x00+")


def read_geotiff(data: bytes, context: Context) -> Contents:
    from rasterio import MemoryFile
    from rasterio.errors import CRSError, RasterioError

    try:
        with warnings.catch_warnings(action="ignore"), MemoryFile(data) as file, file.open(driver="GTiff") as tiff:
            check_grid_size(tiff.width, tiff.height)
            check_grid_size(*(max(side, 2) for side in tiff.block_shapes[0]))
            if tiff.transform.is_identity:
                raise FormatError("it is a TIFF picture without coordinates, not a GeoTIFF")
            if tiff.colorinterp[0].name in ("red", "palette") or "complex" in tiff.dtypes[0]:
                raise FormatError("it is a coloured picture, not a grid of values")
            value = tiff.read(1, masked=True).astype(float).filled(np.nan) * tiff.scales[0] + tiff.offsets[0]
            at = tiff.transform
            raster = Raster(
                np.where(np.abs(value) < 1e30, value, np.nan),
                complex(at.c + (at.a + at.b) / 2, at.f + (at.d + at.e) / 2),
                complex(at.a, at.d),
                complex(at.b, at.e),
                tiff.crs.to_wkt() if tiff.crs and (tiff.crs.is_geographic or tiff.crs.is_projected) else "",
                value_unit=tiff.units[0] or "",
                notes=(f"Only the first of its {tiff.count} bands is read.",) * (tiff.count > 1),
            )
    except (RasterioError, CRSError, UnicodeDecodeError):
        raise FormatError("it is a TIFF that is damaged or cut short") from None
    return finished_grid("GeoTIFF", raster, context)


def write_geotiff(grid: Grid) -> bytes:
    from rasterio import Affine, MemoryFile

    easting, northing = (axis / metres_per_unit(grid.system) for axis in (grid.easting_m, grid.northing_m))
    dx, dy = (np.ptp(axis) / (len(axis) - 1) for axis in (easting, northing))
    place = {"transform": Affine(dx, 0, easting[0] - dx / 2, 0, -dy, northing[-1] + dy / 2), "crs": grid.system or None}
    size = {"width": len(easting), "height": len(northing), "count": 1}
    with MemoryFile() as file:
        with file.open(driver="GTiff", dtype="float64", nodata=np.nan, compress="deflate", **place, **size) as tiff:
            tiff.write(grid.value[::-1], 1)
            tiff.units = (grid.unit,)
        return bytes(file.read())
