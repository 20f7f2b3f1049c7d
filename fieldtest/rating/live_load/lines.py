"""Influence lines for an axle, along every path that a vehicle may take. Sampled once, they serve every vehicle."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fieldtest.arrays import Array, Indices
from fieldtest.rating.line_beam import UNIFORM, LineBeam, Stepped
from fieldtest.rating.live_load.peaks import Peaks
from fieldtest.rating.live_load.samples import Samples, loaded_lengths
from fieldtest.rating.stations import Stations

MOMENT, SHEAR = 0, 1
SAGGING, HOGGING, POSITIVE_SHEAR, NEGATIVE_SHEAR = range(4)
CASE_EFFECT = np.array([MOMENT, MOMENT, SHEAR, SHEAR])
CASE_SIGN = np.array([1.0, -1.0, 1.0, -1.0])
"""Four load cases at every station. Each makes one effect extreme, and carries the other that goes with it."""


@dataclass(frozen=True, eq=False)
class Lines:
    """`axle` and `lane` are effects of unit loads, shaped (samples, moment or shear, stations, centres).

    A *target* is one load case at one station; they are numbered case by case. An x is measured like a station, so
    on a skewed deck an axle's wheels lie `stagger` before and after it. At y, x lies at `origin` + x + y tan(`skew`).
    """

    stations: Stations
    samples: Samples
    centres: Array
    axle: Array
    lane: Array
    skew: float = 0.0
    stagger: float = 0.0
    origin: float = 0.0
    peaks: Peaks | None = None

    @cached_property
    def target_station(self) -> Indices:
        return np.tile(np.arange(len(self.stations)), 4)

    @cached_property
    def target_case(self) -> Indices:
        return np.repeat(np.arange(4), len(self.stations))

    @cached_property
    def stations_hog(self) -> Array:
        """Whether each lies between a pier's points of contraflexure, under a uniform load."""
        return LineBeam(self.stations).under_uniform_load()[MOMENT] < 0

    def adverse(self, target: int, centre: int) -> tuple[Array, Array]:
        """The x at which a lane load adds to a target, and the length of lane that each stands for."""
        case, station = divmod(target, len(self.stations))
        x, order = self.samples.in_order[:, station], self.samples.order[:, station]
        lengths = loaded_lengths(x, self.lane[order, CASE_EFFECT[case], station, centre] * CASE_SIGN[case])
        return x[lengths > 0], lengths[lengths > 0]

    @cached_property
    def lane_effects(self) -> Array:
        """Effects of a unit load per length on each target's adverse parts: (moment or shear, targets, centres)."""
        lane, effects = self.lane[self.samples.order, :, np.arange(len(self.stations))], []
        for effect, sign in zip(CASE_EFFECT, CASE_SIGN, strict=True):
            lengths = loaded_lengths(self.samples.in_order[..., None], sign * lane[:, :, effect])
            effects.append(np.einsum("xsc,xsec->esc", lengths, lane))
        return np.concatenate(effects, axis=1)

    @cached_property
    def harm_of_lane_load(self) -> Array:
        """Each target's own of those effects, in its own sense: (targets, centres)."""
        case = self.target_case
        return self.lane_effects[CASE_EFFECT[case], np.arange(len(case))] * CASE_SIGN[case, None]

    def axle_effects(self, x: Array, effect: Indices | int, station: Indices, centre: Indices) -> Array:
        """The effects of unit axles at x. All four broadcast together."""
        before, after, weight_before, weight_after = self.samples.around(x, station)
        line, per_x = (effect * len(self.stations) + station) * len(self.centres) + centre, self.axle[0].size
        ordinates = self.axle.reshape(-1)
        effects = ordinates[before * per_x + line] * weight_before + ordinates[after * per_x + line] * weight_after
        return effects + (effect == MOMENT) * self.peaks.cut_off(x, station, centre) if self.peaks else effects


def beam_lines(stations: Stations, fixity: float, stiffness: Stepped = UNIFORM) -> Lines:
    """The lines of one whole lane on a line beam."""
    samples = Samples.of(stations)
    ordinates = samples.picked(LineBeam(stations, fixity, stiffness).influence(samples.every)[..., None])
    return Lines(stations, samples, np.zeros(1), ordinates, ordinates)
