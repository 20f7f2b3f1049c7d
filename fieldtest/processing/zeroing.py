"""The level that a sensor would have had with no load on the bridge: its zero, through the drift."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import scipy
from scipy import linalg

from fieldtest.arrays import Array

_BINS_IN_THE_GAP = 10
# How much a drift may wander and how much it may bend, against the noise of one bin.
_WANDER, _BEND = np.array(list(product((0, 3, 30, 300, 3000), (0, 1e2, 1e3, 1e4, 1e5, 1e6)))).T
# Beforehand, half of all drifts are taken not to wander, and half not to bend.
_ODDS = np.where(_WANDER, 1 / 4, 1) * np.where(_BEND, 1 / 5, 1)
_SURE = 3.0


@dataclass(frozen=True, eq=False)
class Zeroed:
    """`residual` is the level after less the level before; NaN if only one of them was recorded."""

    values: Array
    residual: float


def remove_zero(times: Array, values: Array, before: Array, after: Array) -> Zeroed:
    """`before` and `after` mark the unloaded samples. With neither there is no zero, and the result is NaN."""
    sides = _sides(times, values, before, after)
    if len(sides) < 2:
        return Zeroed(values - (typical(values[sides[0]]) if sides else np.nan), np.nan)
    start, gap = times[sides[0][-1]], times[sides[1][0]] - times[sides[0][-1]]
    phase = (times - start) / gap
    (first_at, first), (last_at, last) = (
        (phase[side].mean(), typical(values[side])) for side in _nearest(times, sides)
    )
    bins = [_bins(phase[side], values[side], round(np.ptp(phase[side]) * _BINS_IN_THE_GAP)) for side in sides]
    if min(len(side) for side in bins) < 2:
        zero = first + (last - first) * (phase - first_at) / (last_at - first_at)
    else:
        at, levels = np.vstack(bins).T
        grid = np.linspace(at[0], at[-1], 100)
        zero = scipy.interpolate.make_interp_spline(grid, _kriged(at, levels, grid), k=1)(phase)
    return Zeroed(values - zero, float(last - first))


def keep_set(times: Array, values: Array, before: Array, after: Array) -> Zeroed:
    """As `remove_zero`, where what is left after the load is the bridge's and none of it is drift."""
    sides = _sides(times, values, before, after)
    if len(sides) < 2:
        return remove_zero(times, values, before, after)
    first, last = (typical(values[side]) for side in _nearest(times, sides))
    return Zeroed(values - first, float(last - first))


def has_drifted(times: Array, values: Array, before: Array, after: Array) -> bool | None:
    """Drift goes on while the bridge is unloaded, and a permanent set does not. None if the levels cannot tell."""
    sides = _sides(times, values, before, after)
    if len(sides) < 2 or min(map(len, sides)) < 8:
        return None
    # The first part of what follows a load is its recovery.
    bins = [_bins(times[side], values[side], 4) for side in (sides[0], sides[1][len(sides[1]) // 3 :])]
    step = bins[1].mean(axis=0) - bins[0].mean(axis=0)
    at, levels = np.vstack([side - side.mean(axis=0) for side in bins]).T
    slope, needed = at @ levels / (at @ at), step[1] / step[0]
    # Noise that is not white makes a short stretch's slope far less sure than its scatter suggests.
    doubt = _SURE * np.sqrt(np.sum((levels - slope * at) ** 2) / (len(at) - 3) / (at @ at))
    if doubt > abs(needed) / 2 or needed == 0:
        return None
    return True if 0.6 < slope / needed < 1.6 else False if abs(slope / needed) < 0.25 else None


def typical(values: Array) -> float:
    """The mean of the middle half: as steady as a mean, and deaf to outliers. NaN if there is no value."""
    ordered = np.sort(values[np.isfinite(values)])
    return float(ordered[len(ordered) // 4 : len(ordered) - len(ordered) // 4].mean()) if len(ordered) else np.nan


def _sides(times: Array, values: Array, before: Array, after: Array) -> list[Array]:
    """The good samples of each side that has any, up to the load's own duration away from it."""
    sides = [side for mask in (before, after) if len(side := np.flatnonzero(mask & np.isfinite(values)))]
    return _nearest(times, sides, 1.0) if len(sides) == 2 else sides


def _nearest(times: Array, sides: list[Array], share: float = 0.5) -> list[Array]:
    start, end = times[sides[0][-1]], times[sides[1][0]]
    reach = share * (end - start) + 1.0
    return [sides[0][times[sides[0]] >= start - reach], sides[1][times[sides[1]] <= end + reach]]


def _bins(at: Array, values: Array, count: int) -> Array:
    """The time and level of so many equal parts."""
    parts = np.array_split(np.arange(len(at)), np.clip(count, 1, min(len(at), _BINS_IN_THE_GAP)))
    return np.array([(at[part].mean(), typical(values[part])) for part in parts])


def _kriged(at: Array, levels: Array, grid: Array) -> Array:
    """The best guess between the levels, for a drift that is a line plus a random walk plus a smooth bend.

    Each mixture of the three counts by its restricted likelihood, so the line bends only as far as the levels show.
    """

    def covariance(one: Array) -> Array:
        apart = np.abs(one[:, None] - at)
        return _BEND[:, None, None] * apart**3 / 12 - _WANDER[:, None, None] * apart / 2

    line, among = np.vander(at, 2), covariance(at) + np.eye(len(at))
    contrasts = linalg.null_space(line.T)
    reduced, off_line = contrasts.T @ among @ contrasts, contrasts.T @ (levels - levels[0])
    weights = np.linalg.solve(reduced, off_line) @ contrasts.T
    misfit = np.maximum(weights @ (levels - levels[0]), 1e-300)
    likelihood = -(np.linalg.slogdet(reduced)[1] + len(off_line) * np.log(misfit)) / 2
    trends = np.linalg.lstsq(line, (levels - np.einsum("mij,mj->mi", among, weights)).T)[0]
    guesses = (np.vander(grid, 2) @ trends).T + np.einsum("mij,mj->mi", covariance(grid), weights)
    return np.average(guesses, axis=0, weights=_ODDS * np.exp(likelihood - likelihood.max()))
