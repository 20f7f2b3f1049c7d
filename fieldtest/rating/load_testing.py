"""Rating through load testing (MBE Section 8): the diagnostic adjustment, and the proof test."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fieldtest.arrays import Array
from fieldtest.errors import NotCoveredError
from fieldtest.job.bridge import Bridge
from fieldtest.job.bridge.rating_options import Diagnostic, ProofTest
from fieldtest.job.vehicles import Vehicle
from fieldtest.rating.dead_load import carries_live_load_continuously, finished_stiffness
from fieldtest.rating.line_beam import LineBeam
from fieldtest.rating.live_load.lanes import lane_count
from fieldtest.rating.live_load.lines import CASE_SIGN, HOGGING, MOMENT, POSITIVE_SHEAR, SAGGING, Lines, beam_lines
from fieldtest.rating.live_load.loads import LiveLoad, Train
from fieldtest.rating.live_load.search import one_lane_envelope
from fieldtest.rating.methods import levels_of, methods_of
from fieldtest.rating.methods.lrfr import lrfr
from fieldtest.rating.results import Rating, RatingSet
from fieldtest.rating.stations import BESIDE, Stations

_MEASURED_BY_STRAIN = ("flexure", "service_ii", "service_iii")


@dataclass(frozen=True)
class Adjusted:
    """RF_T = RF_C (1 + Ka Kb) (MBE 8.8.2.3). `test_share` is the test vehicle's moment over the rating load's."""

    calculated: Rating
    ka: float
    kb: float
    test_share: float

    @property
    def factor(self) -> float:
        return self.calculated.factor * (1 + self.ka * self.kb)


@dataclass(frozen=True)
class ProofLoad:
    """What a proof test must put in each lane for one vehicle and, once it is made, the operating factor it proved."""

    vehicle: str
    vehicle_weight: float
    target_factor: float
    target_weight: float
    target_moment: float
    target_shear: float
    factor: float | None = None


def adjusted_ratings(bridge: Bridge, rating_sets: Sequence[RatingSet]) -> list[Adjusted]:
    """What `[rating.diagnostic]` makes of the code rating; empty if the job has no such table."""
    test = bridge.rating.diagnostic
    by_code = [rated for rated in rating_sets if rated.basis == "code"]
    return diagnostic_adjustment(bridge, by_code[0], test) if test and by_code else []


def proof_of(bridge: Bridge, rating_sets: Sequence[RatingSet]) -> list[ProofLoad]:
    """The proof loads of `[rating.proof]`, judged by the first basis; empty if the job has no such table."""
    test = bridge.rating.proof
    return proof_loads(bridge, rating_sets[0], test) if test and rating_sets else []


def diagnostic_adjustment(bridge: Bridge, ratings: RatingSet, test: Diagnostic) -> list[Adjusted]:
    """The tested girder's sagging ratings, adjusted by how its measured strain compares with the calculated one."""
    if ratings.basis == "calibrated":
        raise NotCoveredError("A calibrated rating already holds the test's benefit. Adjust the code rating instead.")
    lines = _lines(bridge)
    on_model = ratings.basis != "code"
    loads = {
        (m.name, level.load.name): level.load for m in methods_of(bridge, on_model) for level in levels_of(bridge, m)
    }
    tested, ka = _peaks(_as_load(test.test_vehicle), lines)[SAGGING], test.calculated / test.measured - 1
    adjusted = []
    for rating in ratings.ratings:
        if rating.girder == test.girder and rating.effect in _MEASURED_BY_STRAIN and _sags(bridge, rating.station):
            span = Stations.on(bridge.supports, rating.station).span[0]
            share = float(tested[span] / _peaks(loads[rating.method, rating.vehicle], lines)[SAGGING, span])
            # A girder that strains more than was calculated is charged in full, however light the test.
            adjusted.append(Adjusted(rating, ka, 1.0 if ka < 0 else reliance(share, test.extrapolates), share))
    return adjusted


def reliance(test_share: float, extrapolates: bool) -> float:
    """Kb (MBE Table 8.8.2.3.1-1). `extrapolates` says that the behaviour holds to 1.33 times the rating load."""
    band = (test_share >= 0.4) + (test_share > 0.7)
    return ((0.0, 0.0, 0.5), (0.0, 0.8, 1.0))[extrapolates][band]


def target_proof_factor(bridge: Bridge, test: ProofTest, rates_one: bool) -> float:
    """XpA (MBE 8.8.3.3). `rates_one` says that the calculated rating is 1 or more."""
    options = bridge.rating
    traffic = 0 if options.adtt is None else -15 if options.adtt <= 100 else -10 if options.adtt <= 1000 else 0
    poor = options.condition is not None and options.condition <= 4
    one_lane = test.one_lane_governs or lane_count(bridge) == 1
    two_girders = bridge.girders is not None and bridge.girders.count <= 2
    fracture_critical = test.fracture_critical or (two_girders and bridge.kind == "steel")
    percent = 15 * one_lane + 10 * ((test.non_redundant or two_girders) + fracture_critical + poor)
    percent += traffic - 5 * (test.in_depth_inspection + rates_one)
    return min(max(options.factors.proof * (1 + percent / 100), 1.3), 2.2)


def proof_loads(bridge: Bridge, ratings: RatingSet, test: ProofTest) -> list[ProofLoad]:
    """For each vehicle that has a weight. The proof is only as good as the effect in which the test fell shortest."""
    lines, loads = _lines(bridge), []
    carried = _peaks(_as_load(test.carried), lines) if test.carried else None
    for level in levels_of(bridge, lrfr(bridge, False)):
        if (load := level.load).weight is None or not level.factor:
            continue
        calculated = [rating.factor for rating in ratings.ratings if rating.vehicle == load.name]
        xpa = target_proof_factor(bridge, test, ratings.complete and min(calculated, default=0) >= 1)
        target, factor = xpa * _peaks(load, lines), None
        if carried is not None:
            acts = target > 1e-3 * target.max()
            factor = (0.88 if test.distress else 1.0) * float(np.min(carried[acts] / target[acts]))
        moment, shear = float(target[: HOGGING + 1].max()), float(target[POSITIVE_SHEAR:].max())
        weight = xpa * load.weight * (1 + (load.impact or 0))
        loads.append(ProofLoad(load.name, load.weight, xpa, weight, moment, shear, factor))
    return loads


def _sags(bridge: Bridge, station: float) -> bool:
    """Service II may govern over a pier, of which a strain in the span says nothing."""
    beam = LineBeam(Stations.along(bridge, station), float(carries_live_load_continuously(bridge)))
    return bool(beam.under_uniform_load()[MOMENT, 0] > 0)


def _as_load(vehicle: Vehicle) -> LiveLoad:
    return LiveLoad("test vehicle", "legal", vehicle.weight, (Train.of("test vehicle", vehicle),))


def _lines(bridge: Bridge) -> Lines:
    supports = np.array(bridge.supports)
    at = np.linspace(supports[:-1] + BESIDE, supports[1:] - BESIDE, 41).T.ravel()
    stiffness = finished_stiffness(bridge, bridge.girder_lines[len(bridge.girder_lines) // 2])
    return beam_lines(Stations.along(bridge, at), float(carries_live_load_continuously(bridge)), stiffness)


def _peaks(load: LiveLoad, lines: Lines) -> Array:
    """One lane's greatest effects, impact included: (cases, spans)."""
    extremes = one_lane_envelope(load, lines).extremes * CASE_SIGN[:, None]
    return extremes.reshape(4, len(lines.stations.supports) - 1, -1).max(axis=2)
