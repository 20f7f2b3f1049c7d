"""Where the front axle was at each instant of a crossing: from marks, from a column, or from the signals."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import scipy

from fieldtest.arrays import Array
from fieldtest.errors import InputError
from fieldtest.job.load_test.runs import Marks, Run
from fieldtest.processing.marks import NumberedMarks, mended_marks
from fieldtest.processing.series import bridged, noise_of, resample
from fieldtest.processing.signals import RunSignals
from fieldtest.recording import Channel

_INSTANTS = 300
_KNOTS = 9
_WORST_MATCH = 0.5

Path = Callable[[Array], Array]
"""Time to distance along the vehicle's heading."""


@dataclass(frozen=True, eq=False)
class Track:
    """A crossing in time. `distance` is x for a vehicle heading +x, and -x for one heading -x."""

    distance: Path
    source: Literal["marks", "signals", "column"]
    notes: tuple[str, ...] = ()


class SignalMatch:
    """How well a path lays the expected traces on the measured ones. Each sensor's gain, sign and drift are free."""

    def __init__(
        self,
        channels: Sequence[Channel],
        distances: Array,
        expected: Array,
        scales: Array,
        active: tuple[float, float] | None,
    ) -> None:
        """`expected` is (distances, channels); `scales` makes channels of different kinds comparable.

        `active` is when the vehicle was seen to cross, if it was.
        """
        self._distances, self._expected = distances, expected / scales
        start, end = min(c.times[0] for c in channels), max(c.times[-1] for c in channels)
        if active:
            reach = 0.25 * (active[1] - active[0])
            self.active = _active_window(channels, scales, max(start, active[0] - reach), min(end, active[1] + reach))
        else:
            self.active = _active_window(channels, scales, start, end)
        margin = 0.5 * (self.active[1] - self.active[0])
        self.times = np.linspace(max(start, self.active[0] - margin), min(end, self.active[1] + margin), _INSTANTS)
        measured = np.column_stack([bridged(resample(c.times, c.values, self.times)) for c in channels]) / scales
        self._drift = np.linalg.qr(np.vander(self.times - self.times.mean(), 2))[0]
        measured = self._without_drift(measured)
        # A wild channel must not outvote the rest.
        size = np.linalg.norm(measured, axis=0)
        self._measured = measured / np.maximum(size / max(np.quantile(size, 0.8), 1e-30), 1)
        self._measured /= max(float(np.linalg.norm(self._measured)), 1e-30)

    def residuals(self, distance: Array) -> Array:
        place = np.interp(distance, self._distances, np.arange(len(self._distances)))
        index = np.minimum(place.astype(int), len(self._distances) - 2)
        fraction = (place - index)[:, None]
        shapes = self._without_drift((1 - fraction) * self._expected[index] + fraction * self._expected[index + 1])
        gains = (shapes * self._measured).sum(axis=0) / ((shapes**2).sum(axis=0) + 1e-12)
        return (self._measured - gains * shapes).ravel()

    def mismatch(self, path: Path) -> float:
        """The share of the signal that the path leaves unexplained, as a root mean square."""
        return float(np.linalg.norm(self.residuals(path(self.times))))

    def best_path(self) -> Path:
        """The best steady speed by search, then a smooth change of speed by least squares."""
        strong = self._distances[_above(np.linalg.norm(self._expected, axis=1))]
        ends, length = strong[[0, -1]], strong[-1] - strong[0]
        knots = np.linspace(*self.active, _KNOTS)
        shifts = length * np.linspace(-0.6, 0.6, 13)
        trials = [(ends[0] + a, ends[1] + b) for a in shifts for b in shifts if a - b < 0.9 * length]
        gone = (self.times - knots[0]) / np.ptp(knots)
        misses = [np.linalg.norm(self.residuals(first + gone * (last - first))) for first, last in trials]
        steady = np.linspace(*trials[np.argmin(misses)], _KNOTS)

        def residuals(steps: Array) -> Array:
            path = _through(knots, steps[0] + np.append(0, np.cumsum(np.exp(steps[1:]))))
            return np.concatenate([self.residuals(path(self.times)), 0.02 * np.diff(steps[1:])])

        steps = scipy.optimize.least_squares(
            residuals, np.append(steady[0], np.log(np.diff(steady))), ftol=1e-4, diff_step=1e-4, max_nfev=30
        ).x
        return _through(knots, steps[0] + np.append(0, np.cumsum(np.exp(steps[1:]))))

    def _without_drift(self, values: Array) -> Array:
        return values - self._drift @ (self._drift.T @ values)


def track_from_signals(match: SignalMatch) -> Track:
    path = match.best_path()
    if match.mismatch(path) > _WORST_MATCH:
        raise InputError(
            "the signals do not show this vehicle crossing once. Check its file, direction and axles, or give marks."
        )
    return Track(path, "signals")


def track_from_column(position: Channel, heading: float, match: SignalMatch) -> Track:
    good = np.isfinite(position.values)
    times, distance = position.times[good], heading * position.values[good]
    if len(times) < 2 or distance[-1] <= distance[0]:
        raise InputError(f'the column "{position.name}" does not run the way that the vehicle heads. Check direction.')
    # A counter that is read more often than it clicks has reached its value when it changes.
    reached = np.maximum.accumulate(distance)
    changes = np.flatnonzero(np.diff(reached, prepend=-np.inf))
    path = _through(times[changes], reached[changes])
    if match.mismatch(path) > _WORST_MATCH:
        raise InputError(
            f'the signals do not show this vehicle where "{position.name}" puts it. '
            "That must be the front axle's x, from the first bearing line. Check it, and the direction."
        )
    return Track(path, "column")


def along_the_path(run: Run, signals: RunSignals, x: Array) -> tuple[RunSignals, Array]:
    """Rows that have no times, in the order of travel, with metres for seconds; and the positions to read them at."""
    assert signals.position  # Without one, a file that has no times is not read.
    places, heading = signals.position.values, 1.0 if run.direction == "+x" else -1.0
    distance, rows = np.unique(heading * places, return_index=True)
    distance, rows = distance[np.isfinite(distance)], rows[np.isfinite(distance)]
    given = np.sort(places[rows][(places[rows] >= x[0]) & (places[rows] <= x[-1])])
    if len(given) < 5:
        raise InputError(
            f'{run.files} has under five rows with the vehicle on the bridge. Check "{signals.position.name}".'
        )

    def ordered(channel: Channel) -> Channel:
        rate = len(rows) / np.ptp(distance)
        return replace(channel, rate=rate, values=channel.values[rows], sample_times=distance - distance[0])

    channels = {name: ordered(channel) for name, channel in signals.channels.items()}
    # Between sparse rows, a straight line would cut off the peaks.
    return replace(signals, channels=channels, position=ordered(signals.position)), given if len(given) < len(x) else x


def track_from_marks(times: Array, marks: Marks, heading: float, match: SignalMatch) -> Track:
    """The marks as given, unless the signals clearly prefer them mended or renumbered."""

    def path_of(numbered: NumberedMarks, shift: int) -> Path:
        return _through(numbered.times, heading * marks.first + marks.every * (numbered.numbers + shift))

    given, mended = NumberedMarks(times, np.arange(len(times))), mended_marks(times)
    # A pause looks like a missed mark and a lost first mark like nothing at all: only the signals can tell.
    options = [(numbered, shift) for numbered in (mended, given) for shift in (0, 1, -1, 2, -2)]
    scores = [
        match.mismatch(path_of(*option)) * (1.5 if option[1] else 1.0) * (1.1 if option[0] is given else 1.0)
        for option in options
    ]
    numbered, shift = options[int(np.argmin(scores))]
    path, notes = path_of(numbered, shift), list(numbered.mended)
    if shift:
        fault = "were missed" if shift > 0 else "came before the first line"
        notes.append(f"the signals show that {abs(shift)} of the first marks {fault}; the marks were renumbered.")
    if match.mismatch(path) > 0.15:
        free = match.best_path()
        apart = np.abs(free(np.array(match.active)) - path(np.array(match.active))).max()
        if match.mismatch(free) < min(0.5 * match.mismatch(path), _WORST_MATCH) and apart > 0.5:
            note = (
                "the marks disagree with the signals, so the signals placed the vehicle. "
                "Check marks.first and marks.every."
            )
            return Track(free, "signals", (note,))
    return Track(path, "marks", tuple(notes))


def _through(times: Array, distances: Array) -> Path:
    """A smooth path that never turns back, and keeps its speed before the first point and after the last."""
    curve, speeds = scipy.interpolate.PchipInterpolator(times, distances), np.diff(distances) / np.diff(times)

    def path(at: Array) -> Array:
        inside = np.clip(at, times[0], times[-1])
        return curve(inside) + (at - inside) * np.where(at < times[0], speeds[0], speeds[-1])

    return path


def _above(activity: Array) -> Array:
    return activity >= 0.15 * activity.max()


def _active_window(channels: Sequence[Channel], scales: Array, start: float, end: float) -> tuple[float, float]:
    """When the bridge was clearly loaded, however long the recorder idled before and after."""
    times = np.linspace(start, end, int(np.clip(max(c.rate for c in channels) * (end - start) / 4, 50, 20_000)))
    levels = []
    for channel, scale in zip(channels, scales, strict=True):
        values = scipy.ndimage.median_filter(bridged(resample(channel.times, channel.values, times)), 5)
        ends = np.median(values[:5]), np.median(values[-5:])
        # Distance from the nearer of the two zeros: neither drift nor a slipped gauge counts as load.
        away = np.minimum(np.abs(values - ends[0]), np.abs(values - ends[1])) - 3 * noise_of(values)
        levels.append(np.maximum(away, 0) / max(scale, away.max()))
    active = np.flatnonzero(_above(np.linalg.norm(levels, axis=0)))
    return float(times[max(active[0] - 1, 0)]), float(times[min(active[-1] + 1, len(times) - 1)])
