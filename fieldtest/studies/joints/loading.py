"""Joint moments in two stages: the wet deck on the bare beams, then barriers, surfacing and traffic on the whole."""

from dataclasses import dataclass, replace

import numpy as np

from fieldtest.arrays import Array
from fieldtest.job.bridge import Bridge
from fieldtest.models.interface import Model
from fieldtest.models.responses import Loads, Response
from fieldtest.rating.live_load.lines import HOGGING, MOMENT, SAGGING
from fieldtest.rating.live_load.search import envelope
from fieldtest.rating.live_load.surfaces import GirderSurfaces
from fieldtest.rating.methods.lrfr import lrfr
from fieldtest.rating.stations import BESIDE, Stations

_ALONG, _ACROSS_A_BEAM = 48, 6


@dataclass(frozen=True, eq=False)
class JointMoments:
    """Per length of joint, unfactored, sagging positive: arrays (joints, stations)."""

    stations: Stations
    wet_deck: Array
    superimposed: Array
    live_sagging: Array
    live_hogging: Array


def joint_moments(bare: Model, finished: Model) -> JointMoments:
    """The beams carry their own weight before the keys are grouted, so it bends no joint."""
    bridge, joints = finished.bridge, finished.bridge.girder_lines[:-1]
    supports = np.array(bridge.supports)
    stations = Stations(np.linspace(supports[:-1] + BESIDE, supports[1:] - BESIDE, 5).T.ravel(), supports)
    responses = [Response("moment", joint.number, float(at)) for joint in joints for at in stations.at]
    wet = _strip(bridge, 0.0, bridge.width, bridge.width * bridge.deck.thickness * bridge.deck_material.weight_density)
    dead = [
        model.influence(responses).under(loads).reshape(len(joints), -1)
        for model, loads in ((bare, wet), (finished, _superimposed(bridge)))
    ]
    load, live = lrfr(bridge, True).design_levels[0].load, []
    for joint in joints:
        surfaces = GirderSurfaces(bridge, finished, replace(joint.typical, y=joint.deck_to), stations)
        live.append(envelope(load, surfaces.search, bridge).effects[MOMENT])
    return JointMoments(stations, dead[0], dead[1], np.array(live)[:, SAGGING], np.array(live)[:, HOGGING])


def _superimposed(bridge: Bridge) -> Loads:
    surfacing = bridge.surfacing.thickness * bridge.surfacing.unit_weight if bridge.surfacing else 0.0
    loads = _strip(bridge, bridge.roadway_centre, bridge.roadway, surfacing * bridge.roadway)
    for block in bridge.edge_blocks:
        loads = loads.beside(_strip(bridge, block.y, block.width, block.weight))
    return loads


def _strip(bridge: Bridge, centre: float, width: float, per_length: float) -> Loads:
    """A load along the whole bridge, spread over a width, as Gauss points."""

    def points(count: int) -> Array:
        return ((np.arange(count)[:, None] + 0.5 + np.array([-1, 1]) / np.sqrt(12)) / count).ravel()

    across = points(1 + int(_ACROSS_A_BEAM * len(bridge.girder_lines) * width / bridge.width))
    station, y = np.meshgrid(points(_ALONG * len(bridge.spans)) * bridge.length, centre + width * (across - 0.5))
    x = bridge.x_of(station, y)
    return Loads(x.reshape(1, -1), y.reshape(1, -1), np.full((1, x.size), per_length * bridge.length / x.size))
