"""Places along a girder, each within one span."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fieldtest.arrays import Array, Indices
from fieldtest.job.bridge import Bridge

BESIDE = 1e-3
"""How far inside its span a section "at" a support lies, so that a pier has two sides."""


@dataclass(frozen=True, eq=False)
class Stations:
    """Sections `at` distances from the first bearing, on a bridge with bearing lines at `supports`.

    `centreline` holds the supports' stations as they are typed, if this girder's differ.
    """

    at: Array
    supports: Array
    hinges: tuple[float, ...] = ()
    centreline: tuple[float, ...] | None = None

    @classmethod
    def on(cls, supports: ArrayLike, at: ArrayLike) -> "Stations":
        return cls(np.atleast_1d(np.asarray(at, float)), np.asarray(supports, float))

    @classmethod
    def along(cls, bridge: Bridge, at: ArrayLike) -> "Stations":
        return cls(np.empty(0), np.array(bridge.supports), tuple(sorted(bridge.hinges))).moved(at)

    def moved(self, at: ArrayLike) -> "Stations":
        """Other sections of the same girder."""
        return replace(self, at=np.atleast_1d(np.asarray(at, float)))

    @property
    def as_typed(self) -> Array:
        return self.at if self.centreline is None else np.interp(self.at, self.supports, self.centreline)

    def __len__(self) -> int:
        return len(self.at)

    @cached_property
    def span(self) -> Indices:
        """The span of each section, from 0."""
        return np.searchsorted(self.supports[1:-1], self.at, side="right")

    @property
    def span_length(self) -> Array:
        return np.diff(self.supports)[self.span]

    @property
    def into_span(self) -> Array:
        return self.at - self.supports[self.span]

    @property
    def in_first_half(self) -> Array:
        return self.into_span < self.span_length / 2

    @property
    def nearest_support(self) -> Indices:
        """From 0."""
        return self.span + ~self.in_first_half

    @property
    def from_support(self) -> Array:
        return np.minimum(self.into_span, self.span_length - self.into_span)

    @property
    def at_support(self) -> Array:
        return self.from_support < 2 * BESIDE

    @property
    def by_abutment(self) -> Array:
        """Whether the nearest support is an end of the bridge."""
        return np.isin(self.nearest_support, (0, len(self.supports) - 1))

    @property
    def on_abutment(self) -> Array:
        return self.at_support & self.by_abutment

    @property
    def hogging_length(self) -> Array:
        """The length that codes take for negative moment: the mean of the spans beside the nearest pier."""
        spans = np.diff(self.supports)
        beside = np.r_[spans[0], (spans[:-1] + spans[1:]) / 2, spans[-1]]
        return beside[self.nearest_support]

    @property
    def bounds(self) -> Array:
        """The supports and the hinges."""
        return np.sort(np.r_[self.supports, self.hinges])

    @property
    def piece(self) -> tuple[Array, Array]:
        """The bounds before and after each section."""
        after = 1 + np.searchsorted(self.bounds[1:-1], self.at, side="right")
        return self.bounds[after - 1], self.bounds[after]

    @property
    def suspended(self) -> Array:
        """Whether a section lies in a length that hangs on a hinge, and is free to turn at its other end too."""
        free = (*self.hinges, *self.supports[[0, -1]])
        start, end = self.piece
        return np.isin(start, free) & np.isin(end, free) & bool(self.hinges)

    @property
    def from_hinge(self) -> Array:
        return np.abs(self.at[:, None] - self.hinges).min(axis=1, initial=np.inf)

    @property
    def at_hinge(self) -> Array:
        return self.from_hinge < 2 * BESIDE

    def between(self, start: float | None, end: float | None) -> Array:
        """Whether each section lies in a stretch, its ends included."""
        after = True if start is None else self.at >= start - BESIDE
        return after & (self.at <= (np.inf if end is None else end + BESIDE))
