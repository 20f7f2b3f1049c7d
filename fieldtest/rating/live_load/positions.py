"""Along the bridge: the most that a train can do on each influence line, and where it then stands."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from fieldtest.arrays import Array, Indices
from fieldtest.rating.live_load.driving import DrivenLines, course
from fieldtest.rating.live_load.lines import CASE_EFFECT, CASE_SIGN, MOMENT, Lines
from fieldtest.rating.live_load.loads import Train
from fieldtest.rating.live_load.peaks import Peaks
from fieldtest.rating.live_load.samples import JUMP
from fieldtest.rating.live_load.standing import stands

_FINER = np.array([0.0, -1 / 3, 1 / 3])
_FINER_ON_SKEW = np.r_[0.0, np.linspace(-0.9, 0.9, 18)]
"""Shares of a step. A skewed girder's shear lines have sharp peaks beside the section too."""


@dataclass(frozen=True, eq=False)
class _Tried:
    """A train's effects on the lines of some targets: on `rounded` peaks, and in each of its stands on sharp ones."""

    rounded: Array
    on_section: Array
    on_peak: Array | None
    worst: Array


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
        return self._try(train, targets).worst.reshape(len(targets), -1)

    def worst_positions(self, train: Train, among: range, target: Indices, centre: Indices) -> tuple[Array, Array]:
        """Its front axle's x and its heading, for each pair of a target and a centre."""
        lines, tried, on_section = self.lines, self._try(train, among), stands(train, self.lines.stagger)
        line = (target - among.start) * len(lines.centres) + centre
        stood = tried.on_section.take(line, axis=1)
        best, effect = stood.argmax(axis=0), stood.max(axis=0)
        front, heading = self._sections[target] + on_section.ahead[best], on_section.headings[best]

        def take_worse(which: Indices, effects: Array, fronts: Array, headings: Array) -> None:
            worse = effects > effect[which] + 1e-5 * np.abs(effect[which])
            which = which[worse]
            effect[which], front[which], heading[which] = effects[worse], fronts[worse], headings[worse]

        if len(rounded := np.flatnonzero(tried.rounded[line] > effect)):
            take_worse(rounded, *self._on_rounded_peak(train, target[rounded], centre[rounded]))
        if lines.peaks and tried.on_peak is not None:
            peaked = np.flatnonzero((target < len(lines.stations)) & np.isin(centre, lines.peaks.paths))
            stood = tried.on_peak[:, target[peaked], lines.peaks.paths.searchsorted(centre[peaked])]
            best, on_peak = stood.argmax(axis=0), stands(train)
            fronts = lines.peaks.at[target[peaked], centre[peaked]] + on_peak.ahead[best]
            take_worse(peaked, stood.max(axis=0), fronts, on_peak.headings[best])
        return front, heading

    def _try(self, train: Train, targets: range) -> _Tried:
        if (key := (train.axles, train.setbacks, train.drops_relieving_axles, targets)) not in self._tried:
            centres, peaks = len(self.lines.centres), self.lines.peaks
            rounded = self._driven.worst(train, slice(targets.start * centres, targets.stop * centres))
            on_section, on_peak = self._on_section(train, targets), None
            worst = np.maximum(rounded, on_section.max(axis=0))
            if peaks and targets.start == 0:
                on_peak, sagging = self._on_peak(train, peaks), worst.reshape(-1, centres)[: len(peaks.at)]
                sagging[:, peaks.paths] = np.maximum(sagging[:, peaks.paths], on_peak.max(axis=0))
            self._tried[key] = _Tried(rounded, on_section, on_peak, worst)
        return self._tried[key]

    def _on_section(self, train: Train, targets: range) -> Array:
        """Shaped (stands, lines). The places are the same on every path, so one matrix reads all of the paths."""
        lines, on_section, own = self.lines, stands(train, self.lines.stagger), slice(targets.start, targets.stop)
        case, station, count = lines.target_case[own], lines.target_station[own], len(lines.stations)
        before, after, *weights = lines.samples.around(self._sections[own] + on_section.offsets[:, None], station)
        rows = np.stack([before, after], axis=-1) * (2 * count) + (CASE_EFFECT[case] * count + station)[:, None]
        signed = (np.stack(weights, axis=-1) * CASE_SIGN[case, None]).astype(np.float32)
        ordinates = self._axle.reshape(-1, len(lines.centres))
        reading = csr_array(
            (signed.ravel(), rows.ravel(), np.arange(0, rows.size + 1, 2)), (before.size, len(ordinates))
        )
        return on_section.effects(reading @ ordinates)

    def _on_peak(self, train: Train, peaks: Peaks) -> Array:
        """Sagging moments, shaped (stands, sections, the paths that have a peak)."""
        on_peak, sections = stands(train), np.arange(len(peaks.at))[:, None]
        x = peaks.at[:, peaks.paths] + on_peak.offsets[:, None, None]
        effects = on_peak.effects(self.lines.axle_effects(x, MOMENT, sections, peaks.paths))
        return effects.reshape(len(effects), *x.shape[1:])

    def _on_rounded_peak(self, train: Train, target: Indices, centre: Indices) -> tuple[Array, Array, Array]:
        """The effect, the front and the heading: at the worst of the finer steps about the drive's worst."""
        lines, case = self.lines, self.lines.target_case[target]
        front, heading = self._driven.worst_step(train, target * len(lines.centres) + centre)
        finer = self._driven.course.drive(train).step * (_FINER_ON_SKEW if lines.stagger else _FINER)
        fronts = front + finer[:, None]
        x = fronts - heading * np.array(train.setbacks)[:, None, None]
        per_axle = lines.axle_effects(x, CASE_EFFECT[case], lines.target_station[target], centre) * CASE_SIGN[case]
        effects = np.tensordot(train.axles, per_axle.clip(0) if train.drops_relieving_axles else per_axle, 1)
        return effects.max(axis=0), fronts[effects.argmax(axis=0), np.arange(len(target))], heading
