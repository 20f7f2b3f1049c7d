"""Mesh lines along the bridge. They follow the bearing lines, so a line is one station on every girder."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse

from fieldtest.arrays import Array, Indices
from fieldtest.job.bridge import Bridge

TOLERANCE = 1e-6


def subdivide(breaks: Iterable[float], size: float) -> Array:
    """Points that keep every break and are at most `size` apart."""
    ends = np.unique(np.round(list(breaks), 9))
    ends = ends[np.diff(ends, prepend=-np.inf) > 1e-4]
    pieces = [np.linspace(a, b, math.ceil((b - a) / size - TOLERANCE), endpoint=False) for a, b in pairwise(ends)]
    return np.concatenate([*pieces, ends[-1:]])


def bracket(points: Array, at: Array) -> tuple[Indices, Array]:
    """The interval that holds each `at`, and how far through it; beyond 0 to 1 outside the points."""
    index = np.searchsorted(points[1:-1], at, side="right")
    return index, (at - points[index]) / (points[index + 1] - points[index])


def interpolation(points: Array, at: Array) -> Array:
    """Weights, (len(at), len(points)), that interpolate linearly and extend the end intervals."""
    index, fraction = bracket(points, at)
    weights = np.zeros((len(at), len(points)))
    weights[np.arange(len(at)), index] = 1 - fraction
    weights[np.arange(len(at)), index + 1] = fraction
    return weights


def direct_shares(bridge: Bridge, y: Array) -> Array:
    """The share, (points, girders), of a load at y that goes straight to each girder: the lever rule between faces."""
    lines = bridge.girder_lines
    faces = [g.y + side * max(g.typical.breadth / 2 - 1e-4, 1e-5) for g in lines for side in (-1, 1)]
    return np.column_stack([np.interp(y, faces, np.repeat(own, 2)) for own in np.eye(len(lines))])


def _apart(kept: Sequence[float], wanted: Iterable[float], least: float) -> list[float]:
    """`kept`, and those of `wanted` that lie between them and leave no shorter bay than `least`."""
    lines = list(kept)
    for station in sorted(wanted):
        if min(lines) < station < max(lines) and min(abs(station - line) for line in lines) > least:
            lines.append(station)
    return lines


@dataclass(frozen=True, eq=False)
class MeshLines:
    """The station of each line. A hinge, or a pier without continuity, has two with a bay of no length between them.

    `bounds` are the supports and hinges, at which moments have a kink or are known.
    """

    stations: Array
    supports: Array
    bounds: Array

    @classmethod
    def along(cls, bridge: Bridge, bays_per_span: int) -> "MeshLines":
        """Lines fall on every change of section and, where they can, on the diaphragms."""
        bounds, lines = sorted([*bridge.supports, *bridge.hinges]), []
        steps, kinks = ({at for g in bridge.girder_lines for at in getattr(g, key)} for key in ("steps", "changes"))
        for start, end in pairwise(bounds):
            span = bridge.spans[int(np.searchsorted(bridge.supports, (start + end) / 2)) - 1]
            size = min(span / bays_per_span, (end - start) / 2)
            breaks = _apart(_apart(_apart([start, end], steps, size / 20), kinks, size / 4), bridge.braces, size / 4)
            shared = start > 0 and bridge.continuity == "continuous" and start not in bridge.hinges
            lines.append(subdivide(breaks, size)[int(shared) :])
        return cls(np.concatenate(lines), np.round(bridge.supports, 9), np.round(bounds, 9))

    @cached_property
    def lengths(self) -> Array:
        return np.diff(self.stations)

    @cached_property
    def centres(self) -> Array:
        return self.stations[:-1] + self.lengths / 2

    @property
    def tributary_lengths(self) -> Array:
        return (np.append(self.lengths, 0) + np.append(0, self.lengths)) / 2

    def lines_at(self, station: float) -> Indices:
        """The nearest line, or both of a pair."""
        distance = np.abs(self.stations - station)
        return np.flatnonzero(distance < distance.min() + TOLERANCE)

    def beside(self, line: int) -> float:
        """A line's station, moved a hair into its own bay, to tell apart the two lines of a joint."""
        ends_a_piece = line == len(self.lengths) or not self.lengths[line]
        return float(self.stations[line] + (-10 if ends_a_piece else 10) * TOLERANCE)

    @cached_property
    def joints(self) -> Array:
        """The ends of the bridge, and the stations that have two lines."""
        return np.r_[self.stations[0], self.stations[:-1][self.lengths == 0], self.stations[-1]]

    def between_joints(self, station: Array) -> tuple[Array, Array]:
        """The ends of the unbroken length that holds each station."""
        piece = bracket(self.joints, station + TOLERANCE)[0]
        return self.joints[piece], self.joints[piece + 1]

    def between_centres(self, station: Array) -> tuple[Indices, Array]:
        """The first of the two bay centres within its bounds that each station is read from, and how far past it."""
        piece = bracket(self.bounds, station + TOLERANCE)[0]
        first = np.searchsorted(self.centres, self.bounds[piece] + TOLERANCE)
        last = np.searchsorted(self.centres, self.bounds[piece + 1] - TOLERANCE) - 1
        bay = np.clip(np.searchsorted(self.centres, station) - 1, first, last - 1)
        return bay, (station - self.centres[bay]) / (self.centres[bay + 1] - self.centres[bay])

    def slope_between_centres(self, station: float, length: float) -> Array:
        """Weights on the bays for the mean slope of a mid-bay quantity over a length, which is at least a bay."""
        piece, weights = bracket(self.bounds, np.array([station + TOLERANCE]))[0][0], np.zeros(len(self.lengths))
        own = (self.centres > self.bounds[piece] + TOLERANCE) & (self.centres < self.bounds[piece + 1] - TOLERANCE)
        length = max(length, self.lengths[own].mean())
        ends = np.clip(station + np.array([-0.5, 0.5]) * length, *self.centres[own][[0, -1]])
        weights[own] = np.diff(interpolation(self.centres[own], ends), axis=0)[0] / length
        return weights

    def gradient_over(self, station: float, length: float, steps: Sequence[float] = ()) -> Array:
        """Weights on the lines for the mean slope over a length, which crosses no joint.

        It is widened to a bay, but not over any of the `steps` that it did not already cross.
        """
        start, end = (float(ends[0]) for ends in self.between_joints(np.array([station])))
        start = max([start, *(step for step in steps if step <= station - length / 2)])
        end = min([end, *(step for step in steps if step > station + length / 2)])
        length = min(max(length, self.lengths[bracket(self.stations, np.array([station]))[0][0]]), end - start)
        first = np.clip(station - length / 2, start, end - length)
        ends = interpolation(self.stations, np.array([first + 1e-9, first + length - 1e-9]))
        return (ends[1] - ends[0]) / length

    def spread(self, station: Array, across: sparse.csr_array) -> sparse.csr_array:
        """Rows over the whole model from rows over one line, shared linearly between the two lines at each station."""
        bay, fraction = bracket(self.stations, station)
        counts, size = np.diff(across.indptr), across.shape[1]
        values = across.data[:, None] * np.column_stack([1 - fraction, fraction]).repeat(counts, axis=0)
        columns = (across.indices + size * bay.repeat(counts))[:, None] + [0, size]
        return sparse.csr_array(
            (values.ravel(), columns.ravel(), 2 * across.indptr), shape=(len(station), size * len(self.stations))
        )
