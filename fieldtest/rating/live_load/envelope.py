"""The worst arrangement of a live load for every load case and station, with the effects that it has."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fieldtest.arrays import Array, Indices
from fieldtest.models.responses import Loads
from fieldtest.rating.live_load.lines import CASE_EFFECT, Lines
from fieldtest.rating.live_load.loads import LANE_LOAD_WIDTH, LiveLoad
from fieldtest.rating.results import PlacedVehicle

LANE_LOAD_OFFSETS = LANE_LOAD_WIDTH * np.array([-0.4, -0.2, 0.0, 0.2, 0.4])
"""The lane load is carried on five lines across its width."""


@dataclass(frozen=True, eq=False)
class LoadedLane:
    """One lane's vehicle and lane load for every target. Forces include impact and multiple presence."""

    load: LiveLoad
    lines: Lines
    impact: Array
    train: Indices
    centre: Indices
    presence: Array
    axle_x: Array
    axle_force: Array
    lane_load: Array
    axle_effects: Array
    """Shaped (moment or shear, targets, axles)."""

    @cached_property
    def lane_effects(self) -> Array:
        return self.lines.lane_effects[:, np.arange(len(self.centre)), self.centre] * self.lane_load

    def loads(self, target: int) -> Loads:
        centre, origin, slope = self.centre[target], self.lines.origin, np.tan(self.lines.skew)
        y, standing = self.lines.centres[centre], self.axle_force[target] > 0
        track, square = y + np.array([-0.5, 0.5]) * self.load.track, np.array([origin + y * slope] * 2)
        wheels = _abreast(self.axle_x[target, standing], self.axle_force[target, standing], track, square)
        if not self.lane_load[target]:
            return wheels
        x, lengths = self.lines.adverse(target, centre)
        across = y + LANE_LOAD_OFFSETS
        return wheels.beside(_abreast(x, self.lane_load[target] * lengths, across, origin + across * slope))


def _abreast(x: Array, force: Array, y: Array, ahead: Array) -> Loads:
    """Each force shared evenly between points at `y`, which lie `ahead` of its x."""
    shared = (force / len(y)).repeat(len(y))
    return Loads((x[:, None] + ahead).reshape(1, -1), y[None].repeat(len(x), 0).reshape(1, -1), shared[None])


@dataclass(frozen=True, eq=False)
class Envelope:
    """Effects are shaped (moment or shear, cases, stations): each case's extreme, and what goes with it."""

    lanes: tuple[LoadedLane, ...]

    @cached_property
    def of_vehicles(self) -> Array:
        return np.sum([lane.axle_effects.sum(axis=2) for lane in self.lanes], axis=0).reshape(2, 4, -1)

    @cached_property
    def of_lane_load(self) -> Array:
        return np.sum([lane.lane_effects for lane in self.lanes], axis=0).reshape(2, 4, -1)

    @cached_property
    def effects(self) -> Array:
        return self.of_vehicles + self.of_lane_load

    @property
    def extremes(self) -> Array:
        """Each case's own effect, shaped (cases, stations)."""
        return self.effects[CASE_EFFECT, np.arange(4)]

    def loaded_lanes(self, target: int) -> list[LoadedLane]:
        return [lane for lane in self.lanes if lane.presence[target] > 0]

    def vehicles(self, target: int) -> tuple[PlacedVehicle, ...]:
        return tuple(
            PlacedVehicle(tuple(axles.tolist()), float(lane.lines.centres[lane.centre[target]]), lane.load.track)
            for lane in self.loaded_lanes(target)
            if len(axles := lane.lines.origin + lane.axle_x[target, lane.axle_force[target] > 0])
        )

    def loads(self, target: int) -> Loads:
        first, *others = (lane.loads(target) for lane in self.loaded_lanes(target))
        for other in others:
            first = first.beside(other)
        return first
