"""Faults that show in one signal by itself: clipping, a slip, codes, repeats and gaps."""

import numpy as np
import scipy

from fieldtest.arrays import Array, Indices
from fieldtest.processing.series import bridged, noise_of, resolution_of, stretches

FAR = 20.0
"""Times the range of a channel's other readings."""


def clipped_samples(raw: Array, expected: Array) -> Array:
    """Samples stuck at the signal's extreme while the load should have moved it by several counts."""
    clipped = np.zeros(len(raw), dtype=bool)
    if not np.isfinite(raw).any() or np.ptp(expected) == 0:
        return clipped
    gain = (np.nanmax(raw) - np.nanmin(raw)) / np.ptp(expected)
    # A channel that updates slowly repeats every value, and not only its extremes.
    repeats = np.diff(np.flatnonzero(np.diff(raw, prepend=np.inf, append=np.inf)))
    longer = max(5, 3 * np.median(repeats))
    for limit in (np.nanmax(raw), np.nanmin(raw)):
        stuck = raw == limit
        moved = max(
            (np.ptp(expected[start:end]) for start, end in stretches(stuck) if end - start >= longer), default=0.0
        )
        if gain * moved > 3 * resolution_of(raw) and moved > 0.02 * np.ptp(expected):
            clipped |= stuck
    return clipped


def slip_index(raw: Array, expected: Array, residual: float) -> int | None:
    """Where a gauge slipped: a sudden step that the load does not explain, and that is still there afterwards."""
    values = bridged(raw)
    if np.ptp(values) == 0 or not abs(residual) > max(10 * noise_of(raw), 0.05 * np.ptp(values)):
        return None
    basis = np.column_stack([expected, np.ones(len(raw))])
    unexplained = scipy.ndimage.median_filter(values - basis @ np.linalg.lstsq(basis, values)[0], 9)
    reach = max(3, len(raw) // 200)
    steps = (unexplained[reach:] - unexplained[:-reach]) / residual
    at, wide = int(steps.argmax()), max(reach, len(raw) // 12)
    lasting = np.median(unexplained[at + reach : at + reach + wide]) - np.median(
        unexplained[max(at - wide, 0) : at + 1]
    )
    return at + reach // 2 if steps[at] > 0.6 and lasting / residual > 0.5 else None


def far_constants(raw: Array) -> Array:
    """Samples that repeat one value far outside the range of all the others: a logger's code that is not known."""
    found, rest = np.zeros(len(raw), dtype=bool), np.unique(raw[np.isfinite(raw)])
    for side in (-1, 1):
        # Up to three different codes on each side.
        for count in range(min(3, len(rest) - 5), 0, -1):
            codes, others = rest[::side][:count], rest[::side][count:]
            ranks, lowest = np.arange(len(others)), 0.0 if side == 1 or len(others) < 40 else 0.1
            inner = others.max() - np.interp(lowest * ranks[-1], ranks, others[::side])
            if abs(codes[-1] - others[0]) <= FAR * inner:
                continue
            if (coded := np.isin(raw, codes) & (raw != 0 if raw[0] == 0 else True)).sum() >= 2 * count:
                found, rest = found | coded, np.sort(others)
                break
    return found


def own_updates(raw: Array) -> Indices | None:
    """The samples at which a channel that is slower than its logger gave a new value. None if it is not slower."""
    changes = np.flatnonzero(np.diff(np.nan_to_num(raw), prepend=np.inf))
    lengths = np.diff(changes, append=len(raw))
    # A coarse sensor repeats itself too, but for as long as the load happens to take.
    period = int(np.quantile(lengths, 0.1))
    if period < 2 or len(changes) < 10 or np.mean(lengths <= period + 1) < 0.5:
        return None
    updates = np.maximum(np.round(lengths / np.mean(lengths[lengths <= period + 1])), 1).astype(int)
    within = np.arange(updates.sum()) - np.repeat(np.cumsum(updates) - updates, updates)
    return np.repeat(changes, updates) + within * np.repeat(lengths, updates) // np.repeat(updates, updates)


def gap_text(times: Array, missing: Array) -> str | None:
    gaps = stretches(missing)
    if not gaps:
        return None
    start, end = max(gaps, key=lambda gap: gap[1] - gap[0])
    more = f" and in {len(gaps) - 1} shorter stretches" if len(gaps) > 1 else ""
    return f"no numbers (NaN, or an error code) from {times[start]:.2f} to {times[end - 1]:.2f} s{more}"
