"""The search for a load's envelope: its worst train on each path, and then the worst set of paths."""

from collections.abc import Callable, Sequence

import numpy as np

from fieldtest.arrays import Array, Indices
from fieldtest.job.bridge import Bridge
from fieldtest.rating.live_load.envelope import Envelope, LoadedLane
from fieldtest.rating.live_load.lanes import SLACK, lane_count, pitch, worst_lanes
from fieldtest.rating.live_load.lines import CASE_EFFECT, CASE_SIGN, HOGGING, MOMENT, SHEAR, Lines
from fieldtest.rating.live_load.loads import Applies, LiveLoad
from fieldtest.rating.live_load.positions import PositionSearch
from fieldtest.units import FOOT

_BOTH_EFFECTS = np.array([[MOMENT], [SHEAR]])
_CASES: dict[Applies, tuple[int, int]] = {
    "always": (0, 4),
    "moment": (0, 2),
    "shear": (2, 4),
    "hogging": (HOGGING, HOGGING + 1),
    "pier": (HOGGING, HOGGING + 1),
}
"""The range of load cases that a train is for."""


def one_lane_envelope(load: LiveLoad, lines: Lines) -> Envelope:
    """One lane on a line beam, without multiple presence."""
    targets = len(lines.target_case)
    return Envelope((LaneSearch(load, PositionSearch(lines)).lane(np.zeros(targets, int), np.ones(targets)),))


def envelope(load: LiveLoad, search_for: Callable[[float], PositionSearch], bridge: Bridge) -> Envelope:
    """`search_for` gives the search along the influence lines for axles of a given track."""
    search, lanes = LaneSearch(load, search_for(load.track)), lane_count(bridge)
    centres, effects = search.lines.centres, search.effects
    if not load.alone:
        chosen = worst_lanes(effects, centres, pitch(bridge, load.track), lanes, load.presence)
        return Envelope(search.lanes(chosen))

    if load.corridor:
        effects = np.where(
            (centres > load.corridor[0] - SLACK) & (centres < load.corridor[1] + SLACK), effects, -np.inf
        )
    loaded = np.ones(len(effects))
    if load.beside is None or lanes == 1:
        return Envelope((search.lane(effects.argmax(axis=1), loaded),))
    other = LaneSearch(load.beside, search_for(load.beside.track))
    apart = pitch(bridge, (load.track + load.beside.track) / 2) - SLACK
    beside = np.where(np.abs(centres[:, None] - other.lines.centres) >= apart, other.effects[:, None, :], 0.0)
    centre = (effects + beside.max(axis=2).clip(0)).argmax(axis=1)
    beside = beside[np.arange(len(centre)), centre]
    return Envelope((search.lane(centre, loaded), other.lane(beside.argmax(axis=1), loaded * (beside.max(axis=1) > 0))))


def standard_impact(lines: Lines) -> Array:
    """50/(L + 125), at most 0.30, on the loaded length of each target (Standard 3.8.2)."""
    stations = lines.stations
    span, into_span = stations.span_length, stations.into_span
    loaded_length = np.r_[span, stations.hogging_length, span - into_span, into_span]
    if stations.hinges:
        loaded_length = np.minimum(loaded_length, np.tile(stations.piece[1] - stations.piece[0], 4))
    return np.minimum(50 / (loaded_length / FOOT + 125), 0.30)


class LaneSearch:
    """The worst that one lane of a load can do to each target, on each path."""

    def __init__(self, load: LiveLoad, along: PositionSearch) -> None:
        self.load, self.along, self.lines = load, along, (lines := along.lines)
        self.targets = np.arange(len(lines.target_case))
        self.impact = standard_impact(lines) if load.impact is None else np.full(len(self.targets), load.impact)
        self.lane_factor = 1 + self.impact * load.impact_on_lane_load
        self._among = [range(*(case * len(lines.stations) for case in _CASES[one.applies])) for one in load.trains]
        self.applies = np.zeros((len(load.trains), len(self.targets)), bool)
        self._by_train = np.full((*self.applies.shape, len(lines.centres)), -1.0, np.float32)
        for row, (train, among) in enumerate(zip(load.trains, self._among, strict=True)):
            own = slice(among.start, among.stop)
            self.applies[row, own] = train.applies != "pier" or lines.stations_hog
            effects = along.worst_effects(train, among) * (1 + self.impact[own, None])
            if train.lane_load:
                effects += (train.lane_load * self.lane_factor[own, None]) * lines.harm_of_lane_load[own]
            self._by_train[row, own] = effects
        self._by_train[~self.applies] = -1.0
        self.effects = self._by_train.max(axis=0).astype(float)

    def lane(self, centre: Indices, presence: Array) -> LoadedLane:
        return self.lanes([(centre, presence)])[0]

    def lanes(self, chosen: Sequence[tuple[Indices, Array]]) -> tuple[LoadedLane, ...]:
        """Each lane from its centre and its presence factor for every target."""
        centre, presence = (np.array(values) for values in zip(*chosen, strict=True))
        train = self._by_train[:, self.targets, centre].argmax(axis=0)
        front, heading = np.zeros((2, *train.shape))
        loaded = (presence > 0) & self.applies[train, self.targets]
        for index in np.unique(train[loaded]):
            own = np.nonzero(loaded & (train == index))
            front[own], heading[own] = self.along.worst_positions(
                self.load.trains[index], self._among[index], own[1], centre[own]
            )
        return self._loaded(train, centre, presence, front, heading)

    def _loaded(
        self, train: Indices, centre: Indices, presence: Array, front: Array, heading: Array
    ) -> tuple[LoadedLane, ...]:
        """From arrays shaped (lanes, targets)."""
        trains, lines = self.load.trains, self.lines
        axles, setbacks = np.zeros((2, len(trains), max(len(one.axles) for one in trains)))
        for row, one in enumerate(trains):
            axles[row, : len(one.axles)], setbacks[row, : len(one.axles)] = one.axles, one.setbacks
        x = front[..., None] - heading[..., None] * setbacks[train]
        weight = presence * self.applies[train, self.targets]
        force = axles[train] * (weight * (1 + self.impact))[..., None]

        lane, target, axle = on = np.nonzero(force)
        per_axle = lines.axle_effects(x[on], _BOTH_EFFECTS, lines.target_station[target], centre[lane, target])
        case, drops = lines.target_case[target], np.array([one.drops_relieving_axles for one in trains])
        relieves = per_axle[CASE_EFFECT[case], np.arange(len(case))] * CASE_SIGN[case] < 0
        force[on] *= ~(relieves & drops[train[lane, target]])
        effects = np.zeros((2, *force.shape))
        effects[:, lane, target, axle] = per_axle * force[on]
        lane_load = np.array([one.lane_load for one in trains])[train] * weight * self.lane_factor
        lanes = zip(train, centre, presence, x, force, lane_load, effects.swapaxes(0, 1), strict=True)
        return tuple(LoadedLane(self.load, lines, self.impact, *one) for one in lanes)
