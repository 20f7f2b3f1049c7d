"""Where a vehicle stands to fail a girder in shear and in flexure, and the girder's share of it there."""

import numpy as np

from fieldtest.arrays import Array
from fieldtest.errors import InputError, nearest_hint
from fieldtest.job.bridge import Bridge, Girder
from fieldtest.job.bridge.rating_vehicles import GROUPS, LANE_TYPE, STANDARD_NAMES
from fieldtest.job.folder import Job
from fieldtest.job.parsing.names import find_name
from fieldtest.rating.bases import CodeBasis
from fieldtest.rating.capacity.member import Member
from fieldtest.rating.dead_load import finished_stiffness
from fieldtest.rating.live_load.lines import (
    CASE_EFFECT,
    HOGGING,
    MOMENT,
    NEGATIVE_SHEAR,
    POSITIVE_SHEAR,
    SAGGING,
    beam_lines,
)
from fieldtest.rating.live_load.loads import LiveLoad, Train
from fieldtest.rating.live_load.search import one_lane_envelope
from fieldtest.rating.live_load.standard_loads import hl93, hs20, standard_load
from fieldtest.rating.methods.lrfr import lrfr
from fieldtest.rating.sections_to_rate import sections_to_rate
from fieldtest.ultimate.code_capacity import flexure_multiples, shear_multiples
from fieldtest.ultimate.loading import Loading
from fieldtest.units import INCH

TYRE_LENGTH = 10 * INCH
"""LRFD 3.6.1.2.5."""

_CLEAR_OF_ARCHING = 2.0
"""In depths. A load that is nearer a bearing than this is strutted straight into it, and does not try the web."""


def named_load(job: Job, bridge: Bridge, typed: str) -> LiveLoad:
    """A vehicle of the test, a truck of the rating, or a standard load."""
    loads = {"HL-93": hl93(bridge), "HS20": hs20(bridge)}
    loads |= {name: standard_load(bridge, name) for name in STANDARD_NAMES if name not in (*loads, *GROUPS, LANE_TYPE)}
    loads |= {name: LiveLoad.of(name, truck) for name, truck in bridge.rating.trucks.items()}
    for name, vehicle in job.test.vehicles.items():
        loads[name] = LiveLoad(name, "legal", vehicle.weight, (Train.of(name, vehicle),), track=min(vehicle.tracks))
    if (found := find_name(typed, loads)) is None:
        raise InputError(f'vehicle: "{typed}" is not known. {nearest_hint(typed, loads)}')
    return loads[found]


def placings(bridge: Bridge, girder: Girder, load: LiveLoad, share: float | None = None) -> list[Loading]:
    """At the sections that the code finds weakest, and for shear also at a quarter of that span.

    The code's weakest section in shear lies near a bearing, but analyses are often weakest further in.
    """
    member = Member(bridge, girder, stations := sections_to_rate(bridge, girder))
    lines = beam_lines(stations, float(member.continuous), finished_stiffness(bridge, girder))
    one_lane = one_lane_envelope(load, lines)
    if share is None:
        on_girder = CodeBasis(bridge)(girder, stations, [load])(lrfr(bridge, False), load).effects[
            CASE_EFFECT, np.arange(4)
        ]
        shares = np.divide(on_girder, one_lane.extremes, out=np.zeros_like(on_girder), where=one_lane.extremes != 0)
    else:
        shares = np.full(one_lane.extremes.shape, share)
    live = one_lane.effects * shares

    def placed(title: str, case: int, station: int) -> Loading:
        lane, target = one_lane.lanes[0], case * len(stations) + station
        x, pieces = lines.adverse(target, 0)
        at = np.r_[lane.axle_x[target], x]
        forces = np.r_[lane.axle_force[target], lane.lane_load[target] * pieces] * shares[case, station]
        lengths = np.r_[np.full(lane.axle_x.shape[1], TYRE_LENGTH), pieces]
        start, end = modelled_supports(bridge, stations.at[station])[[0, -1]]
        on, span = (forces > 0) & (at >= start) & (at <= end), stations.span[station]
        middle = float(stations.supports[span : span + 2].mean())
        return Loading(title, at[on], lengths[on], forces[on], middle, float(shares[case, station]))

    in_shear = np.array(
        [shear_multiples(member, live[:, case], "lrfd_general") for case in (POSITIVE_SHEAR, NEGATIVE_SHEAR)]
    )
    clear = stations.from_support >= np.minimum(
        _CLEAR_OF_ARCHING * member.section.depth, stations.span_length / 4 - 0.01
    )
    sense, weakest = np.unravel_index(np.where(clear, in_shear, np.inf).argmin(), in_shear.shape)
    found = [placed("shear", POSITIVE_SHEAR + int(sense), int(weakest))]
    support, span = stations.supports[stations.nearest_support[weakest]], stations.span_length[weakest]
    quarter = int(np.abs(stations.at - support - np.sign(stations.at[weakest] - support) * span / 4).argmin())
    if abs(stations.at[quarter] - stations.at[weakest]) > girder.typical.depth / 2:
        found.append(placed("shear at the quarter point", POSITIVE_SHEAR + int(sense), quarter))
    for title, case in (("flexure", SAGGING), ("flexure over a pier", HOGGING))[: 1 + member.continuous]:
        found.append(placed(title, case, int(flexure_multiples(member, live[MOMENT, case]).argmin())))
    return found


def modelled_supports(bridge: Bridge, station: float) -> Array:
    """All of a continuous girder's, or else those of the span that holds the station."""
    supports = np.array(bridge.supports)
    span = int(np.searchsorted(supports[1:-1], station))
    return supports if bridge.continuity == "continuous" else supports[span : span + 2]
