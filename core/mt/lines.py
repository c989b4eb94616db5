"""Finding lines in a layout of sites, given as x + iy."""

from dataclasses import dataclass

import numpy as np

from core.arrays import ComplexArray, FloatArray, IntArray

_NEIGHBOURS = 8
_FEWEST_SITES = 4
_SHARPEST_STEP_DEG = 40
_SHARPEST_BEND_DEG = 25
_LONGEST_STEP_SPACINGS = 4
_WIDEST_SIDESTEP_SPACINGS = 0.75
_LEAST_SHARE_ON_LINES = 0.6


def find_lines(sites: ComplexArray) -> list[IntArray]:
    """The sites of each line, with the lines from north to south or west to east; none in a scattered layout.

    Near neighbours are chained, shortest step first, for as long as the chain stays fairly straight. Chains that
    continue each other are then joined, and stray sites go to the line that they lie on.
    """
    distinct, where = np.unique(sites, return_inverse=True)
    if len(distinct) < 3:
        return []
    fewest = min(_FEWEST_SITES, len(distinct))
    lines = _joined(distinct, [each for each in _chains(distinct) if len(each) >= 3])
    lines = [each for each in lines if len(each) >= fewest]
    if _is_one_line(distinct, lines):
        return [np.arange(len(sites))]
    straight = [each for each in lines if _Fit.of(distinct[each]).is_straight]
    if parallel := _parallel_lines(distinct, straight):
        lines = parallel
    elif sum(map(len, straight)) < _LEAST_SHARE_ON_LINES * len(distinct):
        # Any scatter holds a few short chains by chance.
        lines = [each for each in straight if len(each) >= 3 * _FEWEST_SITES]
    lines = _with_strays(distinct, lines)
    if not lines:
        return []
    across = long_axis(distinct[max(lines, key=len)]) * -1j
    across *= 1 if across.real > across.imag else -1
    lines.sort(key=lambda each: (distinct[each].mean() / across).real)
    return [np.flatnonzero(np.isin(where, each)) for each in lines]


def long_axis(sites: ComplexArray) -> complex:
    """The unit direction of greatest spread, pointing east, or north if within 10° of the meridian."""
    direction = complex(np.exp(0.5j * np.angle(((sites - sites.mean()) ** 2).sum())))
    return -direction if direction.imag < -0.985 else direction


def nearest_sites(sites: ComplexArray, count: int) -> tuple[FloatArray, IntArray]:
    """Distance to, and index of, up to `count` other sites for each, nearest first."""
    from scipy.spatial import KDTree

    plane = np.column_stack([sites.real, sites.imag])
    distance, index = KDTree(plane).query(plane, k=list(range(1, min(count + 1, len(sites)) + 1)))
    # Among sites in one place, a site need not be its own first neighbour.
    order = np.argsort(index != np.arange(len(sites))[:, None], axis=1, kind="stable")[:, 1:]
    return np.take_along_axis(distance, order, 1), np.take_along_axis(index, order, 1)


def _chains(sites: ComplexArray) -> list[list[int]]:
    distance, index = nearest_sites(sites, _NEIGHBOURS)
    spacing = float(np.median(distance[:, 0]))
    step = sites[index] - sites[:, None]
    # On a square grid rows and columns tie, and would otherwise break each other up.
    cost = distance * (1 + 2 * np.sin(np.angle(step / _grain(sites, step[:, :2]))) ** 2)
    chain_ending_at = {site: [site] for site in range(len(sites))}
    for first, rank in zip(*np.unravel_index(np.argsort(cost, axis=None, kind="stable"), cost.shape), strict=True):
        second = int(index[first, rank])
        head, tail = chain_ending_at.get(first), chain_ending_at.get(second)
        if head is None or tail is None or head is tail:
            continue
        head, tail = head if head[-1] == first else head[::-1], tail if tail[0] == second else tail[::-1]
        if _continues(sites, head, tail, max(spacing, min(distance[first, 0], distance[second, 0]))):
            del chain_ending_at[first], chain_ending_at[second]
            chain_ending_at[head[0]] = chain_ending_at[tail[-1]] = head + tail
    return [chain for end, chain in chain_ending_at.items() if end == chain[0]]


def _grain(sites: ComplexArray, steps: ComplexArray) -> complex:
    """The direction that steps to near neighbours favour."""
    unit = steps / np.abs(steps)
    twofold, fourfold = (unit**2).mean(), (unit**4).mean()
    if abs(twofold) > 0.5 * abs(fourfold):
        return complex(np.exp(0.5j * np.angle(twofold)))
    rows = complex(np.exp(0.25j * np.angle(fourfold)))
    return max(rows, 1j * rows, key=lambda each: abs((each / long_axis(sites)).real))


def _continues(sites: ComplexArray, head: list[int], tail: list[int], spacing: float) -> bool:
    step = sites[tail[0]] - sites[head[-1]]
    chords = [(sites[each[-1]] - sites[each[0]], len(each) - 1) for each in (head, tail)]
    # A pair much closer than the rest has no direction to speak of.
    chords = [(chord, steps) for chord, steps in chords if abs(chord) > 0.5 * spacing]
    if abs(step) > _LONGEST_STEP_SPACINGS * max([spacing, *(abs(chord) / steps for chord, steps in chords)]):
        return False
    long = [chord for chord, steps in chords if steps > 1]
    if len(long) == 2 and abs(np.angle(long[0] / long[1], deg=True)) > _SHARPEST_BEND_DEG:
        return False
    # Beside a gap, the next line over may be nearer than the next site of this one.
    if any(abs((step / chord).imag) * steps > _WIDEST_SIDESTEP_SPACINGS for chord, steps in chords):
        return False
    return all(abs(np.angle(step / chord, deg=True)) <= _SHARPEST_STEP_DEG for chord, _ in chords)


@dataclass(frozen=True)
class _Fit:
    """The straight line through some sites."""

    centre: complex
    direction: complex
    low: float
    high: float
    width: float
    spacing: float

    @classmethod
    def of(cls, sites: ComplexArray) -> "_Fit":
        centre, direction = complex(sites.mean()), long_axis(sites)
        local = (sites - centre) / direction
        low, high = float(local.real.min()), float(local.real.max())
        return cls(centre, direction, low, high, float(np.abs(local.imag).max()), (high - low) / (len(sites) - 1))

    @property
    def is_straight(self) -> bool:
        return self.width <= max(0.4 * self.spacing, 0.04 * (self.high - self.low))

    def reach(self, sites: ComplexArray) -> FloatArray:
        """How far off each site is, where up to 1 counts as on the line."""
        local = (sites - self.centre) / self.direction
        beyond = np.abs(local.real - np.clip(local.real, self.low, self.high))
        aside = np.abs(local.imag) / (1.2 * self.width + 0.6 * self.spacing)
        return np.maximum(aside, beyond / (_LONGEST_STEP_SPACINGS * self.spacing))


def _is_one_line(sites: ComplexArray, lines: list[list[int]]) -> bool:
    """A long thin layout with no lines side by side, however it winds."""
    whole = _Fit.of(sites)
    along = np.sort((sites / whole.direction).real)
    length = whole.high - whole.low
    covered = sum(np.ptp((sites[each] / whole.direction).real) for each in lines)
    return bool(whole.width < 0.1 * length and covered < 1.2 * length and np.diff(along).max() < 0.55 * length)


def _parallel_lines(sites: ComplexArray, chains: list[list[int]]) -> list[list[int]]:
    """Seen along the chains, do the sites fall into narrow, well-parted bands? That is surer than the chains are."""
    if not chains:
        return []
    fits = [_Fit.of(sites[each]) for each in chains]
    spacing = np.median([each.spacing for each in fits])
    for direction in (each.direction for each in sorted(fits, key=lambda each: each.low - each.high)[:5]):
        across = (sites / direction).imag
        order = np.argsort(across)
        steps = np.diff(across[order])
        is_gap = steps > max(0.3 * spacing, 0.5 * np.median(np.sort(steps)[-max(len(chains) // 2, 1) :]))
        bands = np.split(order, np.flatnonzero(is_gap) + 1)
        is_narrow = is_gap.any() and max(np.ptp(across[each]) for each in bands) < 2.5 * np.median(steps[is_gap])
        if is_narrow and all(len(each) >= _FEWEST_SITES and _Fit.of(sites[each]).is_straight for each in bands):
            return [each.tolist() for each in bands]
    return []


def _joined(sites: ComplexArray, chains: list[list[int]]) -> list[list[int]]:
    """Pieces of one line, parted by a gap, a crossing or a station off to the side, become one."""
    lines: list[list[int]] = []
    fits: list[_Fit] = []
    for chain in sorted(chains, key=len, reverse=True):
        own = sites[chain]
        own_width, joins = _Fit.of(own).width, {}
        for at, fit in enumerate(fits):
            local = (own[[0, -1]] - fit.centre) / fit.direction
            gap = max(local.real.min() - fit.high, fit.low - local.real.max())
            is_ahead = np.abs(local.imag).min() <= fit.width + 0.6 * fit.spacing + 0.1 * gap
            if is_ahead and -fit.spacing <= gap <= fit.high - fit.low:
                both = _Fit.of(sites[lines[at] + chain])
                if both.width <= 1.5 * max(fit.width, own_width) + 0.35 * fit.spacing:
                    joins[at] = both
        if joins:
            at = min(joins, key=lambda each: joins[each].width)
            lines[at], fits[at] = lines[at] + chain, joins[at]
        else:
            lines.append(chain)
            fits.append(_Fit.of(own))
    return lines


def _with_strays(sites: ComplexArray, lines: list[list[int]]) -> list[list[int]]:
    strays = np.setdiff1d(np.arange(len(sites)), [site for line in lines for site in line])
    if not lines or len(strays) == 0:
        return lines
    reach = np.array([_Fit.of(sites[line]).reach(sites[strays]) for line in lines])
    home = np.where(reach.min(axis=0) <= 1, reach.argmin(axis=0), -1)
    return [line + strays[home == at].tolist() for at, line in enumerate(lines)]
