"""The rounded peaks of a train's effect: it is driven across in small steps, both ways."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from fieldtest.arrays import Array, Indices
from fieldtest.models.mesh import bracket
from fieldtest.rating.live_load.loads import Train
from fieldtest.rating.live_load.samples import JUMP, STEPS_PER_SPAN

_MOST_STEPS = 600


@dataclass(frozen=True, eq=False)
class Drive:
    """The places of a train's front axle, and its headings. `loading` times a line gives the effect of each.

    For each span, `on_span` has the rows of the loading that put an axle on it, cut to the samples that they reach.
    """

    step: float
    fronts: Array
    headings: Array
    loading: Array
    on_span: list[tuple[Array, slice]]


@dataclass(frozen=True, eq=False)
class Course:
    """The x at which all of a bridge's lines are sampled. Girders and models that share one share its drives."""

    x: Array
    supports: Array
    stagger: float
    _drives: dict[object, Drive] = field(default_factory=dict)

    @property
    def spans(self) -> Indices:
        """The first sample of each."""
        return np.r_[0, np.searchsorted(self.x, self.supports[1:-1])]

    def drive(self, train: Train) -> Drive:
        if (key := (train.axles, train.setbacks)) not in self._drives:
            x, setbacks = self.x, np.array(train.setbacks)
            step = max(np.diff(self.supports).min() / STEPS_PER_SPAN, np.ptp(x) / _MOST_STEPS)
            travelled = np.arange(step, np.ptp(x) + setbacks[-1], step)
            fronts, headings = np.r_[x[0] + travelled, x[-1] - travelled], np.repeat([1.0, -1.0], len(travelled))
            if self.stagger:
                # On a skew, a wheel that steps on or off the deck's end changes the girders' effects at a stroke.
                ends = np.add.outer(self.supports[[0, -1]], np.add.outer([-self.stagger, self.stagger], [-JUMP, JUMP]))
                at_ends = np.add.outer(np.r_[setbacks, -setbacks], ends).ravel()
                fronts, headings = np.r_[fronts, at_ends], np.r_[headings, np.repeat([1.0, -1.0], len(at_ends) // 2)]
            loading = self._loading(fronts[:, None] - headings[:, None] * setbacks, np.array(train.axles))
            on_span = [_trimmed(loading[rows]) for rows in np.logical_or.reduceat(loading > 0, self.spans, axis=1).T]
            self._drives[key] = Drive(step, fronts, headings, loading, on_span)
        return self._drives[key]

    def _loading(self, places: Array, axles: Array) -> Array:
        """Each position's axles, shared between the two nearest x."""
        (before, share), size = bracket(self.x, places), len(places) * len(self.x)
        before += np.arange(0, size, len(self.x))[:, None]
        forces = axles * ((places >= self.x[0]) & (places <= self.x[-1]))
        loading = np.bincount(np.ravel([before, before + 1]), np.ravel([forces * (1 - share), forces * share]), size)
        return loading.reshape(len(places), -1).astype(np.float32)


def _trimmed(loading: Array) -> tuple[Array, slice]:
    first, last = np.flatnonzero(loading.any(axis=0))[[0, -1]]
    return loading[:, first : last + 1].copy(), slice(first, last + 1)


def course(x: Array, supports: Array, stagger: float) -> Course:
    return _course(tuple(x.tolist()), tuple(supports.tolist()), stagger)


@lru_cache(maxsize=3)
def _course(x: tuple[float, ...], supports: tuple[float, ...], stagger: float) -> Course:
    return Course(np.array(x), np.array(supports), stagger)


class DrivenLines:
    """Influence lines on a course, shaped (lines, x), in the sense that does harm.

    They are in single precision, which only finds the position; its effect is then worked out in full.
    """

    def __init__(self, course: Course, lines: Array) -> None:
        self.course, self._lines = course, lines
        self._peaks = np.maximum.reduceat(lines, course.spans, axis=1).T
        highest = self._peaks.argmax(axis=0)
        self._highest_in = [np.flatnonzero(highest == span) for span in range(len(self._peaks))]
        self._peaks = self._peaks.clip(0)
        self._peaks[highest, np.arange(len(lines))] = -np.inf

    def worst(self, train: Train, wanted: slice) -> Array:
        """A train's greatest effect on each `wanted` line."""
        worst, on_span = np.zeros(len(self._lines), np.float32), self.course.drive(train).on_span
        for (loading, reach), lines in zip(on_span, self._highest_in, strict=True):
            lines = lines[slice(*lines.searchsorted((wanted.start, wanted.stop)))]
            worst[lines] = (loading @ self._seen_by(train, lines, reach).T).max(axis=0)
        # A train does no more than all of its weight would on the highest ordinate under it. So few spans are left.
        for (loading, reach), peaks in zip(on_span, self._peaks[:, wanted], strict=True):
            if len(lines := wanted.start + np.flatnonzero(sum(train.axles) * peaks > worst[wanted])):
                worst[lines] = np.maximum(worst[lines], (loading @ self._seen_by(train, lines, reach).T).max(axis=0))
        return worst[wanted]

    def worst_step(self, train: Train, lines: Indices) -> tuple[Array, Array]:
        """The front and the heading that do worst on a few lines."""
        drive = self.course.drive(train)
        worst = (self._seen_by(train, lines, slice(None)) @ drive.loading.T).argmax(axis=1)
        return drive.fronts[worst], drive.headings[worst]

    def _seen_by(self, train: Train, lines: Indices, reach: slice) -> Array:
        ordinates = self._lines[lines, reach]
        return np.maximum(ordinates, 0, out=ordinates) if train.drops_relieving_axles else ordinates
