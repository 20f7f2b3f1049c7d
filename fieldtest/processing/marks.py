"""The times at which a marker rose, and which painted line each belongs to."""

from dataclasses import dataclass

import numpy as np
import scipy

from fieldtest.arrays import Array, Indices
from fieldtest.processing.series import bridged, noise_of
from fieldtest.recording import Channel


@dataclass(frozen=True, eq=False)
class NumberedMarks:
    """Mark times with the number of each one's line, from 0, and what was mended to get them."""

    times: Array
    numbers: Indices
    mended: tuple[str, ...] = ()


def mark_times(marker: Channel) -> Array:
    values = bridged(marker.values)
    low, high = np.min(values), np.max(values)
    if high - low < 12 * noise_of(values) and len(np.unique(values)) > 2:
        return np.array([])
    # Two thresholds, so that noise on a slow edge is not a second mark.
    state = np.where(values > low + 0.6 * (high - low), 1, np.where(values < low + 0.4 * (high - low), 0, -1))
    decided = np.flatnonzero(state >= 0)
    rising = decided[1:][np.diff(state[decided]) == 1]
    return (marker.times[rising] + marker.times[rising - 1]) / 2


def mended_marks(times: Array) -> NumberedMarks:
    """Drop doubled marks and leave room for missed ones, judging each interval by those around it."""
    mended = []
    while len(times) > 3:
        gaps = np.diff(times)
        usual = _usual_gaps(gaps)
        short = int(np.argmin(gaps / usual))
        if gaps[short] > 0.6 * usual[short]:
            break
        # Of the two marks, drop the one whose loss leaves the more even intervals; of a bounce, the second.
        drop = min((short + 1, short), key=lambda index: round(_unevenness(np.delete(times, index)), 1))
        mended.append(f"a doubled mark at {times[drop]:.1f} s was dropped.")
        times = np.delete(times, drop)
    gaps = np.diff(times)
    steps = np.maximum(np.round(gaps / _usual_gaps(gaps) - 0.1), 1).astype(int)
    mended += [
        f"{step - 1} missed mark{'s' * (step > 2)} after {time:.1f} s {'were' if step > 2 else 'was'} allowed for."
        for time, step in zip(times, steps.tolist(), strict=False)
        if step > 1
    ]
    return NumberedMarks(times, np.concatenate([[0], np.cumsum(steps)]), tuple(mended))


def _usual_gaps(gaps: Array) -> Array:
    return scipy.ndimage.median_filter(np.pad(gaps, 3, mode="median"), 7)[3:-3]


def _unevenness(times: Array) -> float:
    ratios = np.diff(times) / _usual_gaps(np.diff(times))
    return float(np.abs(ratios - np.maximum(np.round(ratios), 1)).sum())
