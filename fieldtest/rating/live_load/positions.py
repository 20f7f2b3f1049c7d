"""Along the bridge: the most that a train can do on each influence line, and where it then stands."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from fieldtest.arrays import Array, Indices
from fieldtest.rating.live_load.driving import DrivenLines, course
from fieldtest.rating.live_load.lines import CASE_EFFECT, CASE_SIGN, MOMENT, Lines
from fieldtest.rating.live_load.loads import Train
from fieldtest.rating.live_load.samples import JUMP
from fieldtest.rating.live_load.standing import stands

_FINER, _DENSER = (
    [np.r_[0.0, np.linspace(-reach, reach, count)] for reach, count in rounds]
    for rounds in (((1 / 3, 2), (1 / 9, 2)), ((0.8, 8), (0.1, 4), (0.02, 2)))
)
"""Rounds of ever finer shares of a step.

The denser are for a skewed girder, whose shear lines have sharp peaks beside the section too, and for a train that is
only placed for hogging: that peak is flat, and the shear that goes with it is not.
"""


@dataclass(frozen=True, eq=False)
class _Tried:
    """A train's worst on `rounded` peaks and on `sharp` ones, with its front and heading there: (targets, centres)."""

    rounded: Array
    sharp: Array
    front: Array
    heading: Array

    @cached_property
    def unsettled(self) -> Array:
        """The lines whose rounded peak is the worse, until the train's place on it has been asked for."""
        return _clearly_over(self.rounded, self.sharp)

    def keep_worse(self, lines: Any, effect: Array, front: Array, heading: Array) -> None:
        worse = effect > self.sharp[lines]
        for kept, new in ((self.sharp, effect), (self.front, front), (self.heading, heading)):
            kept[lines] = np.where(worse, new, kept[lines])


def _clearly_over(effect: Array, other: Array) -> Array:
    """By more than single precision's rounding."""
    return effect > other + 1e-5 * np.abs(other)


class PositionSearch:
    """On one set of lines, for any train. A line's number counts the centres within the targets."""

    def __init__(self, lines: Lines) -> None:
        self.lines, stations, common = lines, lines.stations, lines.samples.common
        self._axle = lines.axle.astype(np.float32)
        by_effect = self._axle[: len(common)].reshape(len(common), 2, -1).transpose(1, 2, 0)
        harmful = np.empty((4, *by_effect.shape[1:]), np.float32)
        harmful[::2] = by_effect
        np.negative(harmful[::2], out=harmful[1::2])
        self._driven = DrivenLines(course(common, stations.supports, lines.stagger), harmful.reshape(-1, len(common)))
        # A wheel stands on the worse side of a jump.
        # For a moment either side will do, and that towards midspan gives the greater shear to go with it.
        inwards = stations.at + JUMP * np.where(stations.in_first_half, 1.0, -1.0)
        self._sections = np.r_[inwards, inwards, stations.at + JUMP, stations.at - JUMP]
        self._tried: dict[object, _Tried] = {}

    def worst_effects(self, train: Train, targets: range) -> Array:
        """A train's greatest effect in the sense of each target: (targets, centres)."""
        tried = self._try(train, targets)
        return np.maximum(tried.rounded, tried.sharp)

    def worst_positions(self, train: Train, among: range, target: Indices, centre: Indices) -> tuple[Array, Array]:
        """Its front axle's x and its heading, for each pair of a target and a centre."""
        tried, row = self._try(train, among), target - among.start
        if len(new := np.flatnonzero(tried.unsettled[row, centre])):
            line = row[new], centre[new]
            effect, front, heading = self._on_rounded_peak(train, target[new], centre[new])
            worse = _clearly_over(effect, tried.sharp[line])
            tried.front[line] = np.where(worse, front, tried.front[line])
            tried.heading[line] = np.where(worse, heading, tried.heading[line])
            tried.unsettled[line] = False
        return tried.front[row, centre], tried.heading[row, centre]

    def _try(self, train: Train, among: range) -> _Tried:
        if (key := (train.axles, train.setbacks, train.drops_relieving_axles, among)) in self._tried:
            return self._tried[key]
        lines, targets, centres = self.lines, np.array(among), len(self.lines.centres)
        rounded = self._driven.worst(train, slice(among.start * centres, among.stop * centres))
        tried = _Tried(rounded.reshape(-1, centres), *self._stood(train, targets, self._sections[targets]))
        for end in lines.stations.supports[[0, -1]] if lines.stagger else ():
            # The drive knows no section's own jumps, so near the deck's ends its stops there are made again.
            near = np.flatnonzero(np.abs(self._sections[targets] - end) < train.setbacks[-1] + 2 * lines.stagger)
            for side in (-JUMP, JUMP) if len(near) else ():
                tried.keep_worse(near, *self._stood(train, targets[near], np.full(len(near), end + side)))
        if lines.peaks and among.start == 0:
            sections, paths, on_peak = np.arange(len(lines.stations))[:, None], lines.peaks.paths, stands(train)
            at = lines.peaks.at[:, paths]
            moments = lines.axle_effects(at + on_peak.offsets[:, None, None], MOMENT, sections, paths)
            tried.keep_worse((sections, paths), *on_peak.worst(moments, at))
        self._tried[key] = tried
        return tried

    def _stood(self, train: Train, targets: Indices, places: Array) -> tuple[Array, Array, Array]:
        """With a wheel on each target's place. That is the same on every path, so one matrix reads them all."""
        lines, on_place, count = self.lines, stands(train, self.lines.stagger), len(self.lines.stations)
        case, station = lines.target_case[targets], lines.target_station[targets]
        before, after, *weights = lines.samples.around(places + on_place.offsets[:, None], station)
        rows = np.stack([before, after], axis=-1) * (2 * count) + (CASE_EFFECT[case] * count + station)[:, None]
        signed = (np.stack(weights, axis=-1) * CASE_SIGN[case, None]).astype(np.float32)
        ordinates, starts = self._axle.reshape(-1, len(lines.centres)), np.arange(0, rows.size + 1, 2)
        reading = csr_array((signed.ravel(), rows.ravel(), starts), (before.size, len(ordinates)))
        return on_place.worst((reading @ ordinates).reshape(*before.shape, -1), places[:, None])

    def _on_rounded_peak(self, train: Train, target: Indices, centre: Indices) -> tuple[Array, Array, Array]:
        """The effect, the front and the heading: at the worst of the finer steps about the drive's worst."""
        lines, case, station = self.lines, self.lines.target_case[target], self.lines.target_station[target]
        front, heading = self._driven.worst_step(train, target * len(lines.centres) + centre)
        step, behind = self._driven.course.drive(train).step, heading * np.array(train.setbacks)[:, None, None]
        for shares in _DENSER if lines.stagger or train.applies == "hogging" else _FINER:
            fronts = front + step * shares[:, None]
            per_axle = lines.axle_effects(fronts - behind, CASE_EFFECT[case], station, centre) * CASE_SIGN[case]
            effects = np.einsum("a,afl->fl", train.axles, per_axle.clip(0) if train.drops_relieving_axles else per_axle)
            front = fronts[effects.argmax(axis=0), np.arange(len(target))]
        return effects.max(axis=0), front, heading
