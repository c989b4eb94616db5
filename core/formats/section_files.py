"""A 2D inversion as tables and model files, and in the form in which a survey keeps it."""

import io
import zipfile

import numpy as np

from core.errors import SondageError
from core.formats.csv_writer import Columns
from core.mt.two_d.mesh import Mesh
from core.mt.two_d.result import Inversion
from core.mt.two_d.settings import MODES

_KEPT_FORMAT = 1
# Kept runs hold arrays of these names, so they never change.
_ARRAYS = "y_m", "period_s", "observed", "error", "predicted", "resistivity", "sensitivity", "shifts", "history"
_MESH_ARRAYS = "y_m", "depth_m", "elevation_m"


def packed_run(result: Inversion) -> bytes:
    arrays = {name: getattr(result, name) for name in _ARRAYS} | {
        f"mesh_{name}": getattr(result.mesh, name) for name in _MESH_ARRAYS
    }
    buffer = io.BytesIO()
    np.savez_compressed(
        buffer, format=_KEPT_FORMAT, keys=result.keys, ending=result.ending, allow_pickle=False, **arrays
    )
    return buffer.getvalue()


def unpacked_run(data: bytes) -> Inversion:
    try:
        with np.load(io.BytesIO(data), allow_pickle=False) as kept:
            if kept["format"] > _KEPT_FORMAT:
                raise SondageError("This run was kept by a newer Sondage. Upgrade to open it.")
            mesh = Mesh(*(kept[f"mesh_{name}"] for name in _MESH_ARRAYS))
            return Inversion(
                tuple(kept["keys"].tolist()),
                mesh=mesh,
                ending=str(kept["ending"]),
                **{name: kept[name] for name in _ARRAYS},
            )
    except (ValueError, KeyError, EOFError, OSError, zipfile.BadZipFile):
        raise SondageError("The kept copy of this run is damaged; restore the data folder from a backup.") from None


def cell_table(result: Inversion) -> Columns:
    """The cells under the stations, by their centres, without the padding."""
    (columns, rows), mesh = result.core, result.mesh
    distance, depth = np.meshgrid(mesh.centres[0][columns], mesh.centres[1][rows], indexing="ij")
    width, thickness = np.meshgrid(np.diff(mesh.y_m)[columns], np.diff(mesh.depth_m)[rows], indexing="ij")
    table = {
        "distance_m": distance,
        "depth_m": depth,
        "resistivity_ohm_m": result.resistivity[columns, rows],
        "rms": np.full(depth.shape, result.rms),
        "elevation_m": np.interp(distance, mesh.y_m, mesh.elevation_m) - depth,
        "width_m": width,
        "thickness_m": thickness,
        "sensed": result.is_seen[columns, rows].astype(float),
    }
    return {name: each.ravel() for name, each in table.items()}


def fit_table(result: Inversion) -> Columns:
    """A row a station and period. The phase of TM is moved by 180°."""
    count = len(result.period_s)
    table = {"distance_m": np.repeat(result.y_m, count), "period_s": np.tile(result.period_s, len(result.keys))}
    for name in result.quantities:
        observed, predicted, residual = result.quantity(name)
        table |= {name: observed.ravel(), f"{name}_predicted": predicted.ravel(), f"{name}_residual": residual.ravel()}
    return {"station": [key for key in result.keys for _ in range(count)], **table}


def station_table(result: Inversion) -> Columns:
    by_mode = {f"rms_{mode}": each for mode, each in zip(MODES, result.rms_over((2,)), strict=True)}
    shifts = {"shift_xy": result.shifts[0], "shift_yx": result.shifts[1]}
    return {"station": result.keys, "distance_m": result.y_m, "rms": result.rms_over((0, 2)), **by_mode, **shifts}


def write_vtk(result: Inversion) -> bytes:
    """A legacy VTK structured grid: x is distance and z elevation, in metres."""
    (columns, rows), mesh = result.core, result.mesh
    resistivity, sensed = result.resistivity[columns, rows].T, result.is_seen[columns, rows].T
    down, across = resistivity.shape
    edges = slice(columns.start, columns.start + across + 1)
    points = [
        f"{y:.10g} 0 {ground - depth:.10g}"
        for depth in mesh.depth_m[: down + 1]
        for y, ground in zip(mesh.y_m[edges], mesh.elevation_m[edges], strict=True)
    ]
    lines = [
        "# vtk DataFile Version 3.0",
        f"Sondage 2D MT inversion, RMS {result.rms:.3f}",
        "ASCII",
        "DATASET STRUCTURED_GRID",
    ]
    lines += [
        f"DIMENSIONS {across + 1} 1 {down + 1}",
        f"POINTS {len(points)} double",
        *points,
        f"CELL_DATA {resistivity.size}",
    ]
    lines += [
        "SCALARS resistivity_ohm_m double 1",
        "LOOKUP_TABLE default",
        *(f"{each:.7g}" for each in resistivity.flat),
    ]
    lines += ["FIELD more 1", f"sensed 1 {sensed.size} int", *(str(int(each)) for each in sensed.flat)]
    return "\n".join([*lines, ""]).encode()


def write_netcdf(result: Inversion, strike_deg: float) -> bytes:
    import netCDF4

    (columns, rows), mesh = result.core, result.mesh
    distance, depth = mesh.centres[0][columns], mesh.centres[1][rows]
    variables = {
        "distance": (("distance",), distance, "m"),
        "depth": (("depth",), depth, "m"),
        "ground_elevation": (("distance",), np.interp(distance, mesh.y_m, mesh.elevation_m), "m"),
        "resistivity": (("depth", "distance"), result.resistivity[columns, rows].T, "ohm m"),
        "sensed": (("depth", "distance"), result.is_seen[columns, rows].T, "1"),
    }
    dataset = netCDF4.Dataset("section.nc", "w", format="NETCDF3_64BIT_OFFSET", memory=1)
    dataset.setncatts({"title": "Sondage 2D MT inversion", "rms": result.rms, "strike_deg": strike_deg})
    dataset.createDimension("distance", len(distance))
    dataset.createDimension("depth", len(depth))
    for name, (dimensions, values, units) in variables.items():
        variable = dataset.createVariable(name, "f8", dimensions)
        variable[:], variable.units = values, units
    dataset["depth"].positive = "down"
    return bytes(dataset.close())
