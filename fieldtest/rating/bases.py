"""The two ways that live load reaches a girder: code distribution factors on a line beam, or a structural model."""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from fieldtest.arrays import Array
from fieldtest.job.bridge import Bridge, Girder, GirderSection
from fieldtest.models.finite_element import FiniteElementModel
from fieldtest.models.interface import Model
from fieldtest.models.kinds.equivalent_flexibility import PanelLoaded, Panels
from fieldtest.models.responses import Response
from fieldtest.rating.dead_load import carries_live_load_continuously, finished_stiffness
from fieldtest.rating.distribution import DistributionFactors, LaneFactors, girder_distribution
from fieldtest.rating.equation import Step
from fieldtest.rating.line_beam import Stepped
from fieldtest.rating.live_load.envelope import Envelope
from fieldtest.rating.live_load.lines import HOGGING, MOMENT, POSITIVE_SHEAR, SAGGING, SHEAR, Lines, beam_lines
from fieldtest.rating.live_load.loads import STANDARD_TRACK, LiveLoad
from fieldtest.rating.live_load.search import envelope, one_lane_envelope
from fieldtest.rating.live_load.surfaces import GirderSurfaces, rated_responses
from fieldtest.rating.live_load.symmetry import Image, Symmetry, distinct_sections, symmetries
from fieldtest.rating.methods.method import Method
from fieldtest.rating.stations import BESIDE, Stations

_QUANTITY = ("moment", "force")
_TWISTING_SKEW = math.radians(15.1)


@dataclass(frozen=True, eq=False)
class LiveEffects:
    """One load on one girder: `effects` (moment or shear, cases, stations) and `impact` (cases, stations).

    `explain(effect, case, station)` gives the fields of a Rating that say where an effect came from.
    """

    effects: Array
    impact: Array
    explain: Callable[[int, int, int], dict[str, Any]]


OnGirder = Callable[[Method, LiveLoad], LiveEffects]
Basis = Callable[[Girder, Stations, Sequence[LiveLoad]], OnGirder]


def with_rigid_joints(model: FiniteElementModel) -> tuple[Model, ...]:
    """Until a test shows otherwise, a joint made for live load may attract its full moment. Empty if there is none."""
    rigid = {one.name: one.high for one in model.parameters if one.name.startswith("joint_")}
    return (model.with_multipliers(rigid),) if rigid else ()


@dataclass(frozen=True, eq=False)
class _Searched:
    surfaces: GirderSurfaces
    _envelopes: dict[LiveLoad, Envelope] = field(default_factory=dict)

    def worst(self, load: LiveLoad) -> Envelope:
        if load not in self._envelopes:
            self._envelopes[load] = envelope(load, self.surfaces.search, self.surfaces.bridge)
        return self._envelopes[load]


class ModelBasis:
    def __init__(self, bridge: Bridge, model: Model) -> None:
        per_span = bridge.rating.wheel_panels
        self.bridge, self.panels = bridge, Panels.of(bridge, per_span) if per_span else None
        self.model = PanelLoaded(model, self.panels) if self.panels else model
        self._awaited: dict[int, _Searched] = {}
        self._solving = threading.Lock()  # A model fills its caches as it goes.

    def __call__(self, girder: Girder, stations: Stations, loads: Sequence[LiveLoad]) -> OnGirder:
        """Ask for a girder and then for its opposite number, since the first one's search is kept until then."""
        corridors = [edge for load in loads for edge in load.corridor or ()]
        with self._solving:
            usable = [one for one in self._symmetries if not (one.sides and corridors)]
            searched, image = self._awaited.pop(girder.number, None), None
            if searched:
                image = Image.of(stations, searched.surfaces.stations, [one for one in usable if one.sides])
            if not (searched and image):
                opposite = len(self.bridge.girder_lines) + 1 - girder.number
                its_own = [one for one in usable if not one.sides or opposite == girder.number]
                distinct = distinct_sections(stations, its_own)
                searched = _Searched(GirderSurfaces(self.bridge, self.model, girder, distinct, corridors))
                image = Image.of(stations, distinct, its_own)
                if opposite > girder.number and any(one.sides for one in usable):
                    self._awaited[opposite] = searched
        assert image
        on_model = partial(self._effects, searched, image, rated_responses(girder.number, stations))
        if self.bridge.kind == "slab" and abs(self.bridge.skew) > _TWISTING_SKEW:
            return partial(_no_less_moment, on_model, CodeBasis(self.bridge)(girder, stations, loads))
        return on_model

    @cached_property
    def _symmetries(self) -> list[Symmetry]:
        return symmetries(self.model)

    def _effects(
        self, searched: _Searched, image: Image, responses: list[list[Response]], method: Method, load: LiveLoad
    ) -> LiveEffects:
        worst = searched.worst(load)

        def explain(effect: int, case: int, station: int) -> dict[str, Any]:
            symmetry, (case, section) = image.by[station], image.source(case, station)
            target = case * len(searched.surfaces.stations) + section
            lanes, loads = worst.loaded_lanes(target), symmetry.loads(worst.loads(target))
            centres = [lane.lines.centres[lane.centre[target]] * (-1 if symmetry.sides else 1) for lane in lanes]
            steps = (
                *(Step(f"y{n}", "centre of a vehicle", y, "length") for n, y in enumerate(centres, 1)),
                Step("m", "multiple presence", lanes[0].presence[target]),
                *_parts(worst, effect, case, section, "on this girder, with m"),
            )
            return {
                "loading": _trains(worst, target),
                "live_steps": steps,
                "response": responses[effect][station],
                "vehicles": tuple(map(symmetry.vehicle, worst.vehicles(target))),
                "loads": self.panels.to_edges(loads) if self.panels else loads,
            }

        return LiveEffects(image.effects(worst.effects), image.by_case(worst.lanes[0].impact.reshape(4, -1)), explain)


class CodeBasis:
    def __init__(self, bridge: Bridge) -> None:
        self.bridge = bridge
        self._lines: dict[tuple[bytes, float, Stepped], Lines] = {}
        self._envelopes: dict[tuple[Lines, LiveLoad], Envelope] = {}
        self._factors: dict[tuple[GirderSection, float, str], DistributionFactors] = {}

    def __call__(self, girder: Girder, stations: Stations, loads: Sequence[LiveLoad]) -> OnGirder:
        return partial(self._effects, girder, stations, finished_stiffness(self.bridge, girder))

    def _effects(
        self, girder: Girder, stations: Stations, stiffness: Stepped, method: Method, load: LiveLoad
    ) -> LiveEffects:
        fixity = float(carries_live_load_continuously(self.bridge))
        by_case = [self._one_lane(stations, fixity, stiffness, load)] * 4
        if fixity and self.bridge.continuity == "live_load":
            # A joint made after erection is not relied on in full to relieve the span, but may attract its full moment.
            by_case[SAGGING] = self._one_lane(stations, self.bridge.rating.prestress.joint_fixity, stiffness, load)
        one_lane = np.stack([lane.effects[:, case] for case, lane in enumerate(by_case)], axis=1)

        def pick(factors: LaneFactors | None) -> float:
            if factors is None:
                return 0.0
            return factors.one_lane / method.one_lane_presence if load.alone else factors.governing

        spans, piers = self._factors_along(girder, stations, method)
        share = np.empty_like(one_lane)
        share[MOMENT] = [pick(factors.moment) for factors in spans]
        share[MOMENT, HOGGING] = [pick(factors.moment) for factors in piers]
        skew = 1 + np.array([factors.obtuse_shear - 1 for factors in spans]) * self._obtuse_share(girder, stations)
        share[SHEAR] = skew * [pick(factors.shear) + factors.undistributed_shear for factors in spans]
        end_share = np.array([pick(factors.end_axle) for factors in spans])
        near_end = (end_share > 0) & (stations.from_support < 1.5 * (girder.typical.height + girder.typical.slab))
        end_axle = near_end * (end_share - share[SHEAR]).clip(0) * _shear_of_axle_on_section(by_case[-1], stations)
        effects = share * one_lane
        effects[SHEAR] += end_axle
        narrow = ("the track is under the 6 ft that the formulas assume",) * (load.track < 0.95 * STANDARD_TRACK)

        def explain(effect: int, case: int, station: int) -> dict[str, Any]:
            factors = (piers if case == HOGGING else spans)[station]
            lanes = "one lane, without multiple presence" if load.alone else "the greater of one lane and several"
            steps = [
                *_parts(by_case[case], effect, case, station, "of one whole lane"),
                Step("g", f"distribution factor: {lanes}", share[effect, case, station]),
            ]
            if effect == SHEAR and end_axle[case, station]:
                steps.append(
                    Step("ΔV", "added for the end axle, by the lever rule", abs(end_axle[case, station]), "force")
                )
            target = case * len(stations) + station
            loading, vehicles = f"{_trains(by_case[case], target)}; {factors.source}", by_case[case].vehicles(target)
            return {
                "loading": loading,
                "vehicles": vehicles,
                "live_steps": tuple(steps),
                "flags": factors.flags + narrow,
            }

        return LiveEffects(effects, by_case[-1].lanes[0].impact.reshape(4, -1), explain)

    def _one_lane(self, stations: Stations, fixity: float, stiffness: Stepped, load: LiveLoad) -> Envelope:
        key = (stations.at.tobytes(), fixity, stiffness)
        lines = self._lines.get(key) or self._lines.setdefault(key, beam_lines(stations, fixity, stiffness))
        if (lines, load) not in self._envelopes:
            self._envelopes[lines, load] = one_lane_envelope(load, lines)
        return self._envelopes[lines, load]

    def _factors_along(self, girder: Girder, stations: Stations, method: Method) -> list[list[DistributionFactors]]:
        """In each station's span, by its section at midspan; and over the nearest pier, by the section there."""
        start, end = np.where(stations.suspended, stations.piece, stations.supports[[stations.span, stations.span + 1]])
        over_pier = stations.supports[stations.nearest_support] + np.where(stations.in_first_half, BESIDE, -BESIDE)
        factor = cache(lambda station, length: self._factor(girder.at(station), length, method))
        return [
            [factor(*pair) for pair in zip(places.tolist(), lengths.tolist(), strict=True)]
            for places, lengths in (((start + end) / 2, end - start), (over_pier, stations.hogging_length))
        ]

    def _factor(self, girder: GirderSection, length: float, method: Method) -> DistributionFactors:
        key = (girder, length, method.distribution)
        if key not in self._factors:
            self._factors[key] = girder_distribution(self.bridge, girder, length, method.distribution)
        return self._factors[key]

    def _obtuse_share(self, girder: Girder, stations: Stations) -> Array:
        """How much of the skew correction applies: all at an obtuse corner, none from midspan on (LRFD 4.6.2.2.3c)."""
        count = len(self.bridge.girder_lines)
        lean = self.bridge.lean(np.array(self.bridge.supports)[stations.nearest_support])
        obtuse_at_high_y = stations.in_first_half == (lean > 0)
        from_corner = np.where(obtuse_at_high_y, count - girder.number, girder.number - 1)
        affected = (from_corner <= 1) | (self.bridge.kind == "adjacent_box")
        return affected * (1 - 2 * stations.from_support / stations.span_length)


def _no_less_moment(on_model: OnGirder, by_code: OnGirder, method: Method, load: LiveLoad) -> LiveEffects:
    """A skewed slab trades moment along the span for twist, which its bars must carry too: no relief is taken."""
    model, code = on_model(method, load), by_code(method, load)
    greater = np.abs(code.effects[MOMENT]) > np.abs(model.effects[MOMENT])
    greater[POSITIVE_SHEAR:] = False

    def explain(effect: int, case: int, station: int) -> dict[str, Any]:
        if not greater[case, station]:
            return model.explain(effect, case, station)
        return code.explain(effect, case, station) | {
            "flags": ("a skewed slab also twists, so its moment is taken as no less than the code's strip gives",)
        }

    return LiveEffects(
        np.where(greater, code.effects, model.effects), np.where(greater, code.impact, model.impact), explain
    )


def _shear_of_axle_on_section(one_lane: Envelope, stations: Stations) -> Array:
    lane = one_lane.lanes[0]
    on_section = np.abs(lane.axle_x - np.tile(stations.at, 4)[:, None]) < 0.01
    return (lane.axle_effects[SHEAR] * on_section).sum(axis=1).reshape(4, -1)


def _parts(worst: Envelope, effect: int, case: int, station: int, whose: str) -> list[Step]:
    place, quantity = (effect, case, station), _QUANTITY[effect]
    impact, sense = worst.lanes[0].impact.reshape(4, -1)[case, station], -1 if worst.effects[place] < 0 else 1
    steps = [
        Step("IM", "impact", impact),
        Step("axles", f"effect {whose}, with impact", sense * worst.of_vehicles[place], quantity),
    ]
    return steps + [Step("lane", f"lane load's effect {whose}", sense * worst.of_lane_load[place], quantity)] * bool(
        worst.of_lane_load[place]
    )


def _trains(worst: Envelope, target: int) -> str:
    return " beside ".join(lane.load.trains[lane.train[target]].label for lane in worst.loaded_lanes(target))
