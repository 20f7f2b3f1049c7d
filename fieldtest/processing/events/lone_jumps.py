"""Stretches in which one channel has jumped away by itself, as when someone stands in a laser's beam."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from fieldtest.arrays import Array
from fieldtest.processing.events.agreement import STILL, agreed
from fieldtest.processing.events.levels import Levels

_JUMP = 4.0
"""In tolerances, within one step."""
_ALONE = 5.0
"""How many times as fast as the other channels, and as itself just before, a channel must jump."""
_WILD = 0.6 / STILL
"""In tolerances: more than one axle adds to a sensor at once."""
_LONGEST = 600.0
"""Seconds. A channel that stays away for longer has slipped."""
_MOST_JUMPS = 200


@dataclass(frozen=True)
class LoneJump:
    """From step `first` to before `end`. If it `lasted`, that is the shorter side of a jump that never came back."""

    channel: int
    first: int
    end: int
    lasted: bool = False


def lone_steps(levels: Levels, tolerance: Array) -> Array:
    """Each change from one step to the next that one channel made alone, in tolerances; zero for all others."""
    changes = np.diff(levels.values, axis=0) / tolerance
    if len(tolerance) < 2:
        return 0 * changes
    speeds = np.abs(changes)
    # Where one channel is by far the fastest, the second fastest is the fastest of the others.
    others = scipy.ndimage.maximum_filter1d(agreed(speeds, 2), 3)
    changes[speeds <= np.maximum(_JUMP, _ALONE * others)[:, None]] = 0.0
    return changes


def lone_jumps(levels: Levels, tolerance: Array) -> list[LoneJump]:
    sudden = lone_steps(levels, tolerance)
    return [
        jump
        for channel in np.flatnonzero(sudden.any(axis=0)).tolist()
        for jump in _of_channel(levels, tolerance, channel, np.flatnonzero(sudden[:, channel]))
    ]


def _of_channel(levels: Levels, tolerance: Array, channel: int, jumps: Array) -> Iterator[LoneJump]:
    own, rest = levels.values[:, channel] / tolerance[channel], np.arange(len(tolerance)) != channel
    speed, last, free_from, moment = np.abs(np.diff(own)), len(own) - 1, 0, max(3, round(2.0 / levels.step))

    def others_moved(first: int, later: Array) -> Array:
        return (np.abs(levels.values[later] - levels.values[first]) / tolerance)[:, rest].max(axis=1)

    def way_back(before: int, jump: int) -> tuple[int | None, bool]:
        """Where the channel is back with the others, and whether it was truly away until then."""
        height = max(speed[jump], abs(own[min(jump + 2, last)] - own[before]))
        later = np.arange(jump + 1, min(jump + round(_LONGEST / levels.step), last + 1))
        away, moved = np.abs(own[later] - own[before]), others_moved(before, later)
        settled = np.maximum(away, away[np.minimum(np.arange(len(later)) + 2, len(later) - 1)])
        dropped = speed[later - 1] > _JUMP
        back = (settled < 1 + moved / 2) | (
            dropped & (settled < 2 + 2 * moved) & (settled < np.maximum.accumulate(away) / 2)
        )
        if not back.any():
            return None, False
        end = int(back.argmax())
        # A jump that is small beside what the load did meanwhile may have been part of that.
        truly = bool(height >= min(moved[: end + 1].max(), _WILD) and (end <= 2 or np.median(away[:end]) >= _JUMP / 2))
        return (min(int(later[end]) + 1, last), truly) if truly or moved[end] < _JUMP else (None, False)

    for jump in jumps[:_MOST_JUMPS].tolist():
        # A wheel passing over a gauge is quick too, but it announces itself.
        if jump < free_from or speed[jump] < _ALONE * speed[max(jump - 5, free_from) : max(jump - 1, 0)].max(initial=0):
            continue
        before = max(jump - 1, free_from)
        landing, truly = way_back(before, jump)
        if landing is not None:
            free_from = landing if truly else free_from
            yield from [LoneJump(channel, before, landing + 1)] * truly
            continue
        around = np.arange(max(jump - moment, 0), min(jump + moment, last) + 1)
        # A wheel that lands on a bearing is a lasting jump too, but then the others begin to move.
        if others_moved(before, around).max() < 1.5 and abs(own[around[-1]] - own[before]) > _JUMP:
            if jump > last / 2:
                yield LoneJump(channel, before, last + 1, lasted=True)
                return
            free_from = min(jump + 2, last)
            yield LoneJump(channel, 0, free_from + 1, lasted=True)
