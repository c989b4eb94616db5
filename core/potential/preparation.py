"""From a field as delivered to the residual that the NFG is taken of, in one fixed order."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from typing import Any

import numpy as np

from core.arrays import Progress, ignore_progress
from core.errors import SondageError
from core.potential.bouguer import bouguer_anomaly
from core.potential.fields import Field, Grid, Points, Profile, axes_of, part_of
from core.potential.filters import reduced_to_pole
from core.potential.regional import Regional, regional_field
from core.potential.sampling import evenly_sampled

_FEWEST_SAMPLES_IN_A_BOX = 5


@dataclass(frozen=True)
class Preparation:
    """The steps, in the order in which they are taken. The names are stored, so they never change."""

    bouguer_density: float | None = None
    crop_m: tuple[float, ...] | None = None
    """West, east, south and north; or the first and last distance."""
    spacing_m: float | None = None
    pole_deg: tuple[float, ...] | None = None
    """Inclination and declination, then the azimuth of a profile that has no place on a map."""
    regional: str | None = None
    regional_size: float | None = None

    def as_json(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Preparation":
        if unknown := stored.keys() - {each.name for each in fields(cls)}:
            raise SondageError(f"This field was prepared by a newer Sondage ({', '.join(unknown)}). Upgrade to see it.")
        values: dict[str, Any] = {
            name: tuple(each) if isinstance(each, list) else each for name, each in stored.items()
        }
        return cls(**values)


@dataclass(frozen=True, eq=False)
class Prepared:
    whole: Profile | Grid
    """Evenly sampled, with its regional still in it."""
    residual: Profile | Grid
    regional: Regional | None = None


# Fields hash by identity, and a page asks again at every redraw.
@lru_cache(maxsize=4)
def prepare(field: Field, steps: Preparation, progress: Progress = ignore_progress) -> Prepared:
    whole = _sampled(field, steps.bouguer_density, steps.crop_m, steps.spacing_m)
    progress(0.7)
    if steps.pole_deg is not None:
        whole = reduced_to_pole(whole, *_pole_angles(whole, steps.pole_deg))
    if steps.regional is None:
        return Prepared(whole, whole)
    regional = regional_field(whole, steps.regional, steps.regional_size)
    residual = whole.value - regional.value
    # Rounding errors are no anomaly.
    if np.nanmax(np.abs(residual)) <= 1e-11 * np.nanmax(np.abs(whole.value)):
        residual = residual * 0
    notes = (*whole.notes, f"Regional removed: {regional.description}.")
    return Prepared(whole, replace(whole, value=residual, notes=notes), regional)


@lru_cache(maxsize=4)
def _sampled(
    field: Field, density: float | None, crop_m: tuple[float, ...] | None, spacing_m: float | None
) -> Profile | Grid:
    field = field if density is None else bouguer_anomaly(field, density)
    return evenly_sampled(field if crop_m is None else _cropped(field, crop_m), spacing_m)


def _cropped(field: Field, box: tuple[float, ...]) -> Field:
    is_profile = isinstance(field, Profile)
    if len(box) != (2 if is_profile else 4):
        sides = "two numbers: the first and last distance" if is_profile else "four numbers: west, east, south, north"
        raise SondageError(f"To crop {field.name}, give {sides}, in metres.")
    limits = np.sort(np.reshape(box, (-1, 2)))
    part: Field
    if isinstance(field, Points):
        place = np.array([field.easting_m, field.northing_m])
        keep = ((limits[:, :1] <= place) & (place <= limits[:, 1:])).all(axis=0)
        heights = None if field.elevation_m is None else field.elevation_m[keep]
        part = replace(
            field, easting_m=place[0, keep], northing_m=place[1, keep], value=field.value[keep], elevation_m=heights
        )
    else:
        along = zip(axes_of(field), limits[::-1], strict=True)
        part = part_of(
            field, tuple(slice(*np.searchsorted(axis, ends + np.array([-1e-6, 1e-6]))) for axis, ends in along)
        )
    if min(*part.value.shape, np.isfinite(part.value).sum()) < _FEWEST_SAMPLES_IN_A_BOX:
        raise SondageError(f"Too little of {field.name} lies within {', '.join(f'{each:.10g}' for each in box)} m.")
    return replace(part, notes=(*part.notes, "Cropped."))


def _pole_angles(field: Profile | Grid, angles: tuple[float, ...]) -> tuple[float, float, float]:
    """With the azimuth of the first axis."""
    if isinstance(field, Grid):
        if len(angles) == 2:
            return angles[0], angles[1], 90.0
    elif len(angles) == 3:
        return angles[0], angles[1], angles[2]
    elif len(angles) == 2 and field.line:
        east, north = np.subtract(field.line[2:], field.line[:2])
        return angles[0], angles[1], float(np.degrees(np.arctan2(east, north)))
    azimuth = ", then the azimuth in which distance grows" * isinstance(field, Profile)
    raise SondageError(f"To reduce {field.name} to the pole, give the inclination and the declination{azimuth}.")
