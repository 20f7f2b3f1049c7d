"""Where along a girder its influence lines are sampled, and how they are read between the samples."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fieldtest.arrays import Array, Indices
from fieldtest.rating.stations import Stations

STEPS_PER_SPAN = 40

JUMP = 2e-4
"""Half the distance over which a shear line jumps at its station."""


@dataclass(frozen=True, eq=False)
class Samples:
    """Every section's lines are sampled at the `common` x, and then at its `own`, shaped (samples, sections)."""

    common: Array
    own: Array

    @classmethod
    def of(cls, stations: Stations, stagger: float = 0.0, splay: float = 0.0, mesh: Array | None = None) -> "Samples":
        """On each side of every jump that a wheel can meet, and 40 times in a span.

        A mesh's influence lines are straight between its own, so it is sampled wherever a wheel crosses one of those.
        Bearing lines that stray by `splay` from the mean skew move the jumps from path to path, so the steps are finer.
        """
        supports, wheels = stations.supports, np.unique([-stagger, 0.0, stagger])
        if splay:
            even = np.arange(-splay, supports[-1] + splay, np.diff(supports).min() / (4 * STEPS_PER_SPAN))
        elif mesh is not None:
            even = np.add.outer(mesh, [-stagger, stagger]).ravel()
        else:
            even = np.linspace(supports[:-1], supports[1:], STEPS_PER_SPAN + 1).ravel()
        jumps = np.add.outer(stations.bounds, wheels).ravel()
        even = even[np.abs(even[:, None] - jumps).min(axis=1) > 2 * JUMP]
        own = np.add.outer(wheels, [-JUMP, JUMP]).reshape(-1, 1) + stations.at
        return cls(np.unique(np.r_[even, jumps - JUMP, jumps + JUMP].round(7)), own)

    @cached_property
    def x(self) -> Array:
        """Shaped (samples, sections)."""
        return np.vstack([np.repeat(self.common[:, None], self.own.shape[1], axis=1), self.own])

    @cached_property
    def order(self) -> Indices:
        """Each section's samples, from the start of the bridge to its end."""
        return self.x.argsort(axis=0, kind="stable")

    @cached_property
    def in_order(self) -> Array:
        return np.take_along_axis(self.x, self.order, axis=0)

    @property
    def every(self) -> Array:
        """All of the x in one row, for a model that gives every section's ordinate at each."""
        return np.r_[self.common, self.own.ravel()]

    def picked(self, at_every: Array) -> Array:
        """From ordinates shaped (`every` x, moment or shear, sections, centres), those at `x`."""
        sections, count = np.arange(self.own.shape[1]), len(self.common)
        own = at_every[count:].reshape(*self.own.shape, *at_every.shape[1:])[:, sections, :, sections]
        return np.concatenate([at_every[:count], own.transpose(1, 2, 0, 3)])

    def around(self, x: Array, section: Indices) -> tuple[Indices, Indices, Array, Array]:
        """The samples before and after each x on its section's lines, and their weights, which are 0 off the deck."""
        in_a_row, samples, length = self._in_a_row
        on_deck = (x >= self.common[0]) & (x < self.common[-1] - JUMP / 1000)
        place = np.where(on_deck, x, self.common[0]) + length * section
        after = in_a_row.searchsorted(place, side="right")
        start = in_a_row[after - 1]
        share = (place - start) / (in_a_row[after] - start) * on_deck
        return samples[after - 1], samples[after], on_deck - share, share

    @cached_property
    def _in_a_row(self) -> tuple[Array, Indices, float]:
        """The sections' samples laid end to end, so that one search serves them all; and the length of each one's."""
        length = 2 * float(np.ptp(self.x))
        return (self.in_order + length * np.arange(self.own.shape[1])).T.ravel(), self.order.T.ravel(), length


def loaded_lengths(x: Array, lines: Array) -> Array:
    """The length that each sample stands for, of a uniform load that lies wherever its line is positive.

    The load ends where the line crosses zero, for the effect that goes with the line's own does not vanish there.
    `x` rises along the first axis, and broadcasts against `lines`.
    """
    adverse, gaps = lines > 0, np.diff(x, axis=0, prepend=x[:1], append=x[-1:])
    lengths, per_sample = np.ascontiguousarray(adverse * ((gaps[:-1] + gaps[1:]) / 2)), lines[0].size
    before = np.flatnonzero(adverse[:-1] != adverse[1:])
    gap = np.broadcast_to(gaps[1:], lines.shape).flat[before]
    inside, outside = np.where(adverse.take(before), [before, before + per_sample], [before + per_sample, before])
    covered = 1 / (1 - lines.take(outside) / lines.take(inside))
    np.add.at(lengths.reshape(-1), np.r_[inside, outside], np.r_[-gap * (1 - covered) ** 2, gap * covered**2] / 2)
    return lengths
