"""From a column of times, as loggers round and jitter them, to a sample rate and its gaps."""

from dataclasses import dataclass

import numpy as np

from fieldtest.arrays import Array, Indices

NO_RATE = 'has no times. Give the samples per second with --rate, or in the job as rate = "100 Hz".'

MAX_JITTER = 0.75
"""How far, in samples, a time may lie from its place in an even record."""
MAX_FILL = 4
"""Gaps are filled with NaN as long as that makes a record no more than this many times as long."""
_ROUNDING = 1e-5
"""Of a time that is written with six digits."""


@dataclass(frozen=True, eq=False)
class Timing:
    """Sample `i` was taken at `start + slots[i] / rate`. Without `slots`, the times are uneven."""

    rate: float
    start: float
    slots: Indices | None


@dataclass(frozen=True, eq=False)
class _Line:
    slots: Indices
    step: float
    misfit: float
    """The largest distance of a time from the line, in seconds."""


def find_timing(times: Array, nominal_rate: float, exact: bool = False) -> Timing:
    """The even sampling that explains these times, if there is one. `exact` times may be rounded, but do not jitter."""
    steps = np.diff(times)
    forward = steps[steps > 0]
    if len(forward) == 0:
        return Timing(nominal_rate, float(times[0]), np.arange(len(times)))
    usual = float(np.median(forward))
    line = _fit_line(np.arange(len(times)), times)
    # A clock that ticks more slowly than the sampling repeats its times.
    coarse = len(forward) < 0.99 * len(steps)
    tolerance = usual if coarse else MAX_JITTER * line.step
    counts = np.maximum(np.rint(steps / forward[forward < 1.5 * usual].mean()), 1)
    gaps = np.count_nonzero(counts > 1)
    # Rounded times also make long steps, but many, and so evenly spread that one line still fits.
    rounded = gaps > 2 and line.misfit <= 0.501 * line.step
    if gaps and not (coarse or rounded) and counts.sum() < MAX_FILL * len(times) + 10_000:
        gapped = _fit_line(np.append(0, np.cumsum(counts)).astype(np.int64), times)
        if gapped.misfit < min(line.misfit, 0.25 * gapped.step):
            line, tolerance = gapped, gapped.step
    if exact:
        tolerance = min(tolerance, _ROUNDING * np.abs(times).max())
    if line.misfit > tolerance:
        return Timing(float(f"{1 / usual:.9g}"), float(times[0]), None)
    return Timing(_neatest_rate(line), float(times[0]), line.slots)


def _fit_line(slots: Indices, times: Array) -> _Line:
    across, along = slots - slots.mean(), times - times.mean()
    step = float(across @ along / (across @ across))
    return _Line(slots, step, float(np.abs(along - step * across).max()))


def _neatest_rate(line: _Line) -> float:
    """The rate with the fewest digits that the times cannot tell from the fitted one."""
    for digits in range(1, 10):
        rate = float(f"{1 / line.step:.{digits}g}")
        if abs(1 / rate - line.step) * line.slots[-1] <= min(line.misfit, 0.1 * line.step):
            break
    return rate
