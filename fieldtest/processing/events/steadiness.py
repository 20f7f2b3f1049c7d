"""The stretches in which the load does not move, at whatever pace the test was run."""

from collections.abc import Iterator

import numpy as np
import scipy

from fieldtest.arrays import Array
from fieldtest.processing.events.agreement import CLEAR, agreed

SURELY_STEADY = 20.0
"""Seconds within one tolerance. Loading at that pace would take over twenty minutes, so it is drift or creep."""
_FEWEST_STEPS = 3
_FLAT = 0.25
_SLOWER = 10.0
"""A steady change that is this many times slower than the movements around it is drift too."""

Span = tuple[int, int]


def steady_spans(scaled: Array, step: float, voices: int, witnesses: int) -> list[Span]:
    """`scaled` is (steps, channels), in tolerances. What lies between two spans is a clear movement.

    That is one which `voices` channels follow all the way, and which `witnesses` at least notice.
    """
    spans: list[Span] = []
    dwells = list(_dwells(scaled, voices))
    paces = scipy.ndimage.median_filter(np.diff(dwells).ravel(), size=81, mode="reflect")
    for (first, end), pace in zip(dwells, paces, strict=True):
        at_edge = first == 0 or end == len(scaled)
        if end - first < _FEWEST_STEPS or ((end - first) * step < 1.0 and not at_edge):
            continue
        if not (
            at_edge
            or (end - first) * step >= SURELY_STEADY
            or _is_flat(scaled[first:end], voices, end - first >= max(_SLOWER * pace, SURELY_STEADY / 5 / step))
        ):
            continue
        if spans and not _moved(scaled, spans[-1], (first, end), voices, witnesses):
            first = spans.pop()[0]
        spans.append((first, end))
    for index, (first, end) in enumerate(spans):
        # Noise cuts a dwell at random, and the piece next to a movement may have been too short to judge.
        before, after = spans[index - 1][1] if index else 0, spans[index + 1][0] if index + 1 < len(spans) else None
        sides = scaled[before:first][::-1], scaled[end:after]
        still = [
            agreed(np.abs(side - level_near(scaled, (first, end), n, 10)), voices) < 1 for n, side in enumerate(sides)
        ]
        spans[index] = first - int(np.append(still[0], False).argmin()), end + int(np.append(still[1], False).argmin())
    return spans


def level_near(scaled: Array, span: Span, side: int, reach: int) -> Array:
    """The level just inside a span's start (side 0) or its end (side 1)."""
    first, end = span
    reach = max(_FEWEST_STEPS, min(reach, end - first))
    return np.median(scaled[first : first + reach] if side == 0 else scaled[max(end - reach, first) : end], axis=0)


def _dwells(scaled: Array, voices: int) -> Iterator[Span]:
    """The record, cut wherever it has moved by one tolerance since the last cut."""
    first = 0
    while first < len(scaled):
        end, reach = first + 1, 4
        while end < len(scaled):
            moved = (np.abs(scaled[end : end + reach] - scaled[first]) > 1).sum(axis=1) >= voices
            if moved.any():
                end += int(moved.argmax())
                break
            end, reach = end + len(moved), 2 * reach
        yield first, end
        first = end


def _is_flat(dwell: Array, voices: int, may_drift: bool) -> bool:
    """A ramp, or the peak of a crawl, uses up its tolerance. A standing load leaves most of it."""
    inner = dwell[len(dwell) // 6 : len(dwell) - len(dwell) // 6]
    parts = np.array_split(inner, min(4, len(inner)))
    # From third differences of every other step, which neither a ramp nor a peak has.
    rough = np.diff(inner[::2], 3, axis=0)
    noise = np.sqrt(np.mean(rough**2, axis=0) / 20 * min(2, len(parts[-1])) / len(parts[-1])) if len(rough) else 0.0
    means = np.array([part.mean(axis=0) for part in parts])
    level, straight = (
        agreed(np.ptp(one, axis=0) - 4 * noise, voices)
        for one in (means, means - np.linspace(means[0], means[-1], len(means)))
    )
    return bool(level < _FLAT or (may_drift and straight < _FLAT / 2))


def _moved(scaled: Array, before: Span, after: Span, voices: int, witnesses: int) -> bool:
    between = np.vstack([scaled[before[1] : after[0]], level_near(scaled, after, 0, 10)])
    away = np.abs(between - level_near(scaled, before, 1, 10))
    # A change that lasts can be averaged, and so is seen within the noise.
    lasting = np.abs(level_near(scaled, after, 0, 50) - level_near(scaled, before, 1, 50))
    noticed = agreed(away, witnesses).max() >= 1 or agreed(lasting, witnesses) >= 0.4
    return bool(agreed(away, voices).max() >= CLEAR and noticed)
