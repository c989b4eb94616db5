"""Turning the measurement axes."""

from dataclasses import replace

import numpy as np

from core.arrays import COMPLEX_NAN, FloatArray
from core.mt.station import Station, Transfer


def rotation_matrices(angle_deg: FloatArray) -> FloatArray:
    """Q = [[cos, sin], [-sin, cos]] for each angle, with exact zeros at multiples of 90°."""
    cos, sin = np.cos(np.radians(angle_deg)), np.sin(np.radians(angle_deg))
    matrices = np.stack([np.stack([cos, sin], -1), np.stack([-sin, cos], -1)], -2)
    return np.where(np.abs(matrices) < 1e-12, 0.0, matrices)


def transform(transfer: Transfer, left: FloatArray, right: FloatArray) -> Transfer:
    """left · value · rightᵀ at each period, taking the elements' errors as independent.

    A missing element spoils just those results that it has a share in.
    """
    share = np.einsum("pik,pjl->pijkl", left, right)
    counts = share != 0
    value = np.where(counts, share * transfer.value[:, None, None], 0).sum(axis=(3, 4))
    variance = np.where(counts, (share * transfer.error[:, None, None]) ** 2, 0).sum(axis=(3, 4))
    return replace(transfer, value=np.where(np.isnan(value), COMPLEX_NAN, value), error=np.sqrt(variance))


def turn_to(transfer: Transfer, azimuth_deg: float) -> Transfer:
    """Z' = Q Z Qᵀ, or T' = T Qᵀ, with the x axis ending at the given azimuth."""
    turn = rotation_matrices(azimuth_deg - transfer.azimuth_deg)
    left = turn if transfer.value.shape[1] == 2 else np.ones((len(turn), 1, 1))
    return replace(transform(transfer, left, turn), azimuth_deg=np.full(len(turn), float(azimuth_deg)))


def rotate(station: Station, azimuth_deg: float) -> Station:
    """The station with x at the given azimuth, whatever axes it was in."""
    phase_error = station.phase_error_deg
    if phase_error is not None:
        # Stated phase errors follow their element through quarter turns; other turns mix the elements.
        turn = np.abs(rotation_matrices(azimuth_deg - station.impedance.azimuth_deg))
        moved = transform(replace(station.impedance, error=phase_error), turn, turn).error
        phase_error = moved if (turn.min(axis=(1, 2)) == 0).all() else None
    return replace(
        station,
        impedance=turn_to(station.impedance, azimuth_deg),
        tipper=turn_to(station.tipper, azimuth_deg),
        interstation=turn_to(station.interstation, azimuth_deg),
        phase_error_deg=phase_error,
    )


def in_steady_axes(station: Station) -> Station:
    """The station in axes that do not turn with period: its own, else north."""
    return rotate(station, 0) if station.impedance.common_azimuth_deg is None else station
