"""TE static shift from Faraday's law along a profile (after Ledo et al. 2002).

With x along strike, ∂Ex/∂y = iωμ0 Hz. For neighbours Δy apart, with u = 1/√S and M = Myy,

    u[j] Z[j] M[j] - u[j-1] Z[j-1] M[j-1] = iωμ0 Δy (Ty[j] M[j] + Ty[j-1] M[j-1]) / 2

Hz and M are not shifted, so the right side says how the true electric field changes from site to site.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core.arrays import MU_0, ComplexArray, FloatArray, IntArray
from core.errors import SondageError
from core.mt.layered import OHMS_PER_FIELD_UNIT
from core.mt.median import median_of
from core.mt.profiles import Layout
from core.mt.responses import Band, within
from core.mt.rotation import rotate
from core.mt.shift_methods.factors import Factors
from core.mt.stack import resampled, stack_of
from core.mt.static_shift import Shift
from core.mt.station import Station, Transfer

_SKIN_DEPTHS_PER_STEP = 10.0
_FEWEST_PERIODS = 3
_SHARE_WITH_M = 0.8
_ERROR_IF_UNSTATED = 0.03
_TRAPEZOID_ERROR = 0.1
_MEAN_LOG_GAIN_SPREAD = 0.3
_LARGEST_LOG_ERROR = np.log(3)


@dataclass(frozen=True, eq=False)
class Link:
    """Two neighbours, at the periods used. Fields are in ohms, for a unit magnetic field at the base."""

    first: str
    second: str
    distance_m: float
    period_s: FloatArray
    before: ComplexArray
    after: ComplexArray
    induced: ComplexArray
    """The right side of the equation."""
    errors: FloatArray
    """Of those three, a row each."""
    is_deep: bool
    """The skin depth far exceeds the distance at all of the periods."""
    slope: float = np.nan
    """ζ = slope ψ + intercept, in the solution for the whole profile."""
    intercept: float = np.nan

    @property
    def psi(self) -> ComplexArray:
        return self.before / np.where(self.induced == 0, np.nan, self.induced)

    @property
    def zeta(self) -> ComplexArray:
        return self.after / np.where(self.induced == 0, np.nan, self.induced)

    @property
    def correlation(self) -> float:
        psi, zeta = (each - each.mean() for each in (self.psi, self.zeta))
        size = np.linalg.norm(psi) * np.linalg.norm(zeta)
        return float(np.vdot(psi, zeta).real / size) if size > 0 else np.nan

    @property
    def residual(self) -> float:
        """The RMS distance from the line, as a share of ζ."""
        off = self.after - self.slope * self.before - self.intercept * self.induced
        return float(np.sqrt(np.mean(np.abs(off / self.after) ** 2)))


@dataclass(frozen=True, eq=False)
class Levelling:
    factors: dict[str, Factors]
    """TE only, relative to the reference's."""
    links: list[Link]
    reference: str
    uses_m: bool

    @property
    def caveat(self) -> str:
        rough = " From the tipper alone they are rough: they can be off by a factor of 2 or more." * (not self.uses_m)
        return f"Faraday's law gives TE (xy) factors only, relative to {self.reference}.{rough}"


def faraday_levelling(
    stations: Mapping[str, Station],
    strike_deg: float,
    reference: str = "",
    band: Band | None = None,
    use_m: bool = True,
) -> Levelling:
    """Without a band, each pair takes the periods whose skin depth is ten times its distance.

    Without a reference, the middle station serves. A station that cannot be linked is stepped over.
    """
    if reference and reference not in stations:
        raise SondageError(f"There is no station {reference} here to serve as the reference.")
    fields = _Fields(stations, strike_deg, use_m)
    usable = [key for key in fields.order if not fields.lack(key)]
    if reference and reference not in usable:
        raise SondageError(f"{reference} cannot be the reference. {fields.lack(reference)}")
    if len(usable) < 2:
        raise SondageError("Faraday's law needs at least two stations with a position, a TE impedance and a tipper.")
    reference = reference or usable[len(usable) // 2]
    links, warnings = _linked(fields, usable, usable.index(reference), band)
    if not links:
        raise SondageError(
            f"No station shares {_FEWEST_PERIODS} usable periods with {reference}. Choose other periods."
        )
    warnings = {key: warnings.get(key) or fields.lack(key) for key in stations}
    chain = [reference, *(each.second for each in links)]
    parents = np.array([chain.index(each.first) for each in links])
    log_gain, variance, scale = _solve(links, parents, fields.uses_m)
    if not fields.uses_m:
        # Anomalous Hy is of the size of anomalous Hz, and goes straight into the levels.
        variance += 2 * fields.typical_tipper(links) ** 2 * (np.array(chain) != reference)
    gain = np.exp(log_gain)
    links = [
        replace(each, slope=gain[parent] / own, intercept=scale / own)
        for each, parent, own in zip(links, parents, gain[1:], strict=True)
    ]
    # What a pair misfits beyond its noise is much alike at all periods, so it does not average out but is handed on.
    unexplained = np.zeros(len(chain))
    for at, (link, parent) in enumerate(zip(links, parents, strict=True), 1):
        noise = np.mean((link.errors**2).sum(axis=0) / np.abs(link.after) ** 2)
        unexplained[at] = unexplained[parent] + max(link.residual**2 - 2 * noise, 0) / 4
    variance += unexplained
    factors = {key: Factors(Shift(azimuth_deg=strike_deg), warning=warning) for key, warning in warnings.items()}
    for at, (key, error) in enumerate(zip(chain, 2 * np.sqrt(variance), strict=True)):
        factors[key] = Factors(Shift(float(gain[at] ** -2), azimuth_deg=strike_deg), (float(error), np.nan))
        if not error <= _LARGEST_LOG_ERROR:
            warning = "The chain of pairs from the reference does not fix it within a factor of 3."
            factors[key] = Factors(Shift(azimuth_deg=strike_deg), warning=warning)
    return Levelling(factors, links, reference, fields.uses_m)


def _linked(fields: "_Fields", keys: list[str], reference: int, band: Band | None) -> tuple[list[Link], dict[str, str]]:
    """Outward from the reference, each station to the one before it, or to an earlier one that shares far more."""
    links, warnings = [], {}
    for side in (keys[:reference][::-1], keys[reference + 1 :]):
        reached = [keys[reference]]
        for key in side:
            choices = [fields.link(each, key, band) for each in reached[:-5:-1]]
            most = max(len(each.period_s) for each in choices)
            link = next(each for each in choices if 2 * len(each.period_s) >= most)
            if len(link.period_s) < _FEWEST_PERIODS:
                warnings[key] = f"Its impedance and tipper share too few long periods with {link.first}."
            elif np.median((link.after / link.before).real) <= 0:
                warnings[key] = f"Its electric field is opposite to that of {link.first}, which no shift explains."
            else:
                reached.append(key)
                links.append(link)
    return links, warnings


class _Fields:
    """Ex and Hz at every station for a unit Hy at the base, on common periods."""

    def __init__(self, stations: Mapping[str, Station], strike_deg: float, use_m: bool) -> None:
        self._rows = {key: at for at, key in enumerate(stations)}
        self._across_m = Layout.of({key: each.position for key, each in stations.items()}).across(strike_deg)
        self.order = [list(stations)[at] for at in np.argsort(self._across_m, kind="stable")]
        turned = [rotate(each, strike_deg) for each in stations.values()]
        self.period_s = stack_of(turned).common_periods()

        def last_element(transfers: list[Transfer]) -> tuple[ComplexArray, FloatArray]:
            """Ty or Myy."""
            found = [resampled(one, each.period_s, self.period_s) for one, each in zip(transfers, turned, strict=True)]
            return np.array([each.value[:, -1, -1] for each in found]), np.array(
                [each.error[:, -1, -1] for each in found]
            )

        stack = stack_of(turned).at(self.period_s)
        z, z_error = (each[..., 0, 1] * OHMS_PER_FIELD_UNIT for each in (stack.impedance, stack.impedance_error))
        tipper, tipper_error = last_element([each.tipper for each in turned])
        m, m_error = last_element([each.interstation for each in turned])
        has_tipper, has_m = (np.any(np.isfinite(each), axis=1) for each in (tipper, m))
        self.uses_m = bool(use_m and has_m.any() and has_m[has_tipper].sum() >= _SHARE_WITH_M * has_tipper.sum())
        if not self.uses_m:
            m, m_error = np.ones_like(m), np.zeros_like(m_error)
        self._lacking: dict[str, Any] = {
            "It has no position.": np.isnan(self._across_m),
            "It has no TE impedance in these axes.": np.isnan(z).all(axis=1),
            "It has no tipper.": ~has_tipper,
            "It has no inter-station tensor.": self.uses_m & ~has_m,
        }
        self._tipper, self._electric, self._vertical = tipper, z * m, tipper * m
        relative = np.hypot(
            np.where(z_error > 0, z_error / np.abs(z), _ERROR_IF_UNSTATED), np.nan_to_num(m_error / np.abs(m))
        )
        self._electric_error = relative * np.abs(self._electric)
        self._vertical_error = np.where(tipper_error > 0, tipper_error, _ERROR_IF_UNSTATED) * np.abs(m)
        self._omega_mu = 2 * np.pi / self.period_s * MU_0
        self._skin_depth_m = np.sqrt(2) * median_of(np.abs(z), axis=0) / self._omega_mu

    def lack(self, key: str) -> str:
        return next((words for words, lacking in self._lacking.items() if lacking[self._rows[key]]), "")

    def link(self, first: str, second: str, band: Band | None) -> Link:
        pair = [self._rows[first], self._rows[second]]
        step_m = float(np.diff(self._across_m[pair])[0])
        induced = 1j * self._omega_mu * step_m * self._vertical[pair].mean(axis=0)
        noise = self._omega_mu * step_m * np.hypot(*self._vertical_error[pair]) / 2
        errors = np.vstack([self._electric_error[pair], np.hypot(noise, _TRAPEZOID_ERROR * np.abs(induced))])
        is_deep = self._skin_depth_m >= _SKIN_DEPTHS_PER_STEP * abs(step_m)
        used = np.isfinite(induced + self._electric[pair].sum(axis=0)) & (
            within(self.period_s, band) if band else is_deep
        )
        before, after = self._electric[pair][:, used]
        return Link(
            first,
            second,
            abs(step_m),
            self.period_s[used],
            before,
            after,
            induced[used],
            errors[:, used],
            bool(is_deep[used].all()),
        )

    def typical_tipper(self, links: list[Link]) -> float:
        sizes = [np.abs(self._tipper[self._rows[each.first], np.isin(self.period_s, each.period_s)]) for each in links]
        return float(np.sqrt(np.mean(np.concatenate(sizes) ** 2)))


def _solve(links: list[Link], parents: IntArray, finds_scale: bool) -> tuple[FloatArray, FloatArray, float]:
    """ln u and its variance by station, and the scale of the right side, from all pairs at once.

    Station 0 is the reference, with u = 1, and link n leads to station n + 1. If the reference is shifted itself the
    right side is too small by √S. With M the data give that scale; without, it would only soak up the missing M, so
    the shifts are taken to average to one. Residuals are divided by their whole error, so that noise does not drag
    the levels down along the chain.
    """
    pair = np.concatenate([np.full(len(each.period_s), at) for at, each in enumerate(links)])
    terms = np.hstack([[-each.before, each.after, -each.induced] for each in links])
    errors = np.hstack([each.errors for each in links])
    count = len(links) + 2
    columns = np.array([parents[pair], pair + 1, np.full(len(pair), count - 1)])
    unknown = np.zeros(count)
    for at, each in enumerate(links):
        unknown[at + 1] = unknown[parents[at]] + np.median(np.log(np.abs(each.before / each.after)))
    unknown[-1] = unknown[:-1].mean()
    balance = np.append(np.full(count - 1, 1 / (count - 1)), -1) / (_MEAN_LOG_GAIN_SPREAD if finds_scale else 1e-5)
    for _ in range(60):
        scaled, variances = terms * np.exp(unknown[columns]), (errors * np.exp(unknown[columns])) ** 2
        spread = np.sqrt(variances.sum(axis=0))
        residual = scaled.sum(axis=0) / spread
        slopes = scaled / spread
        slopes[:2] -= residual * variances[:2] / variances[:2].sum(axis=0)
        # A pair that fits worse than the rest counts for less, and so does a stray period within a pair.
        misfit = np.bincount(pair, np.abs(residual) ** 2) / (2 * np.bincount(pair) - 1)
        misfit = np.maximum(misfit, max(float(np.median(misfit)), 1e-4))[pair]
        weight = 1 / np.maximum(misfit, np.abs(residual) * np.sqrt(misfit) / 2.5)
        normal, descent = np.zeros((count, count)), np.zeros(count)
        np.add.at(normal, (columns[:, None], columns[None]), weight * (slopes[:, None].conj() * slopes[None]).real)
        np.add.at(descent, columns, -weight * (slopes.conj() * residual).real)
        normal += np.outer(balance, balance)
        descent -= balance * (balance @ unknown)
        covariance = np.linalg.inv(normal[1:, 1:])
        step = covariance @ descent[1:]
        unknown[1:] += step / max(1, 2 * np.abs(step).max())
        if np.abs(step).max() < 1e-6:
            break
    return unknown[:-1], np.append(0, np.diag(covariance)[:-1]), float(np.exp(unknown[-1]))
