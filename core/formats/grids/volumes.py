"""Writing an NFG volume for other programs."""

import io

import numpy as np

from core.formats.csv_writer import write_csv
from core.formats.field_tables import nfg_table
from core.geography import coordinate_system, metres_per_unit
from core.potential.nfg import Volume


def write_netcdf(volume: Volume, system: str = "") -> bytes:
    """Classic netCDF by the CF conventions, with NaN for blanks."""
    from scipy.io import netcdf_file

    buffer = io.BytesIO()
    with netcdf_file(buffer, "w", version=2) as file:
        file.Conventions, file.title = "CF-1.8", "Normalized full gradient"
        file.harmonics_east, file.harmonics_north = volume.harmonics
        axes = {
            "depth": (volume.depth_m, {"axis": "Z", "standard_name": "depth", "positive": "down"}),
            "northing": (volume.northing_m, {"axis": "Y", "standard_name": "projection_y_coordinate"}),
            "easting": (volume.easting_m, {"axis": "X", "standard_name": "projection_x_coordinate"}),
        }
        for name, (values, attributes) in axes.items():
            file.createDimension(name, len(values))
            axis = file.createVariable(name, "d", (name,))
            axis[:] = values
            for key, each in {**attributes, "units": "m"}.items():
                setattr(axis, key, each)
        nfg = file.createVariable("nfg", "f", tuple(axes))
        nfg[:], nfg.units, nfg._FillValue = volume.nfg, "1", np.float32("nan")
        # The coordinates are metres, and a system in feet would misplace them.
        if system and metres_per_unit(system) == 1:
            mapping = file.createVariable("crs", "i", ())
            mapping.data[...], mapping.crs_wkt, nfg.grid_mapping = 0, coordinate_system(system).to_wkt().encode(), "crs"
        file.flush()
        return buffer.getvalue()


def write_vtk(volume: Volume, _system: str = "") -> bytes:
    """A legacy VTK rectilinear grid. Its z is up, so depths are negative and a viewer shows them the right way up."""
    title = "Normalized full gradient, M = {}, N = {}; metres, z up".format(*volume.harmonics)
    size = " ".join(map(str, volume.nfg.shape[::-1]))
    parts = [f"# vtk DataFile Version 3.0\n{title}\nBINARY\nDATASET RECTILINEAR_GRID\nDIMENSIONS {size}".encode()]
    for letter, axis in zip("XYZ", (volume.easting_m, volume.northing_m, 0.0 - volume.depth_m[::-1]), strict=True):
        parts += [f"{letter}_COORDINATES {len(axis)} double".encode(), axis.astype(">f8").tobytes()]
    header = f"POINT_DATA {volume.nfg.size}\nSCALARS nfg float 1\nLOOKUP_TABLE default"
    return b"\n".join([*parts, header.encode(), volume.nfg[::-1].astype(">f4").tobytes(), b""])


def _write_table(volume: Volume, _system: str = "") -> bytes:
    return write_csv(nfg_table(volume))


VOLUME_WRITERS = {".nc": write_netcdf, ".vtk": write_vtk, ".csv": _write_table}
"""By the file's ending. Each takes the volume and its coordinate system."""
