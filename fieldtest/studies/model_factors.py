"""Distribution factors from a structural model: a girder's greatest effect over that of one lane on a lone beam."""

from dataclasses import dataclass

import numpy as np

from fieldtest.arrays import Array
from fieldtest.errors import NotCoveredError
from fieldtest.job.bridge import Bridge, Girder
from fieldtest.models.interface import Model
from fieldtest.rating.dead_load import carries_live_load_continuously, finished_stiffness
from fieldtest.rating.distribution import LaneFactors
from fieldtest.rating.live_load.lanes import (
    LANE_WIDTH,
    SLACK,
    centre_limits,
    kerbs,
    lane_count,
    pitch,
    presence_factor,
    worst_lanes,
)
from fieldtest.rating.live_load.lines import HOGGING, POSITIVE_SHEAR, SAGGING, beam_lines
from fieldtest.rating.live_load.loads import LiveLoad
from fieldtest.rating.live_load.search import LaneSearch, one_lane_envelope
from fieldtest.rating.live_load.surfaces import GirderSurfaces
from fieldtest.rating.stations import BESIDE, Stations
from fieldtest.units import FOOT

_ALONG_SPAN = np.array([0.35, 0.4, 0.45, 0.475, 0.5, 0.525, 0.55, 0.6, 0.65])


@dataclass(frozen=True)
class Loading:
    """Trucks stand anywhere 4 ft apart or, `in_lanes`, each within a 12 ft lane counted from a kerb."""

    load: LiveLoad
    in_lanes: bool = False
    lane_load_width: float = 10 * FOOT
    shear_from_support: float = 0.0


def model_factors(model: Model, girder: Girder, loading: Loading) -> dict[str, LaneFactors]:
    """By effect, with multiple presence. Shear right at an abutment is the reaction."""
    bridge, load = model.bridge, loading.load
    if bridge.splayed:
        raise NotCoveredError("Distribution factors are studied between parallel bearing lines. Give one skew.")
    stations = _stations(bridge, loading.shear_from_support)
    low, high = centre_limits(bridge, load.track)
    surfaces = GirderSurfaces(
        bridge, model, girder, stations, np.r_[np.arange(low, high, FOOT), np.arange(high, low, -FOOT)]
    )
    along = surfaces.search(load.track, loading.lane_load_width)
    effects = LaneSearch(load, along).effects
    one_lane = load.presence[0] * effects.max(axis=1).reshape(4, -1)
    several = _several_lanes(bridge, effects, along.lines.centres, loading).reshape(4, -1)

    continuous = carries_live_load_continuously(bridge)
    beam = np.abs(
        one_lane_envelope(load, beam_lines(stations, float(continuous), finished_stiffness(bridge, girder))).extremes
    )
    cases = {"moment": slice(SAGGING, HOGGING), "shear": slice(POSITIVE_SHEAR, None)}
    cases |= {"negative moment": slice(HOGGING, POSITIVE_SHEAR)} if continuous else {}
    return {
        effect: LaneFactors(
            float(one_lane[case].max() / beam[case].max()),
            float(several[case].max() / beam[case].max()) if lane_count(bridge) > 1 else None,
        )
        for effect, case in cases.items()
    }


def _stations(bridge: Bridge, shear_from_support: float) -> Stations:
    supports, spans = np.array(bridge.supports), np.array(bridge.spans)
    inset = np.clip(shear_from_support, BESIDE, spans / 4)
    inside = supports[:-1, None] + np.outer(spans, _ALONG_SPAN)
    return Stations.along(bridge, np.sort(np.r_[supports[:-1] + inset, inside.ravel(), supports[1:] - inset]))


def _several_lanes(bridge: Bridge, effects: Array, centres: Array, loading: Loading) -> Array:
    lanes, track = lane_count(bridge), loading.load.track
    presence = [0.0, *(presence_factor(loading.load.presence, count) for count in range(2, lanes + 1))]
    if not loading.in_lanes:
        chosen = worst_lanes(effects, centres, pitch(bridge, track), lanes, presence)
        return np.sum([effects[np.arange(len(effects)), centre] * factor for centre, factor in chosen], axis=0)
    width, worst = min(LANE_WIDTH, bridge.roadway / lanes), np.zeros(len(effects))
    play = max((width - track) / 2 - 2 * FOOT, FOOT / 2) + SLACK
    for kerb, inwards in zip(kerbs(bridge), (1, -1), strict=True):
        middles = kerb + inwards * width * (np.arange(lanes) + 0.5)
        by_lane = [effects[:, np.abs(centres - middle) <= play].max(axis=1, initial=0) for middle in middles]
        heaviest_first = np.sort(by_lane, axis=0)[::-1].cumsum(axis=0)
        worst = np.maximum(worst, (np.array(presence)[:, None] * heaviest_first).max(axis=0))
    return worst
