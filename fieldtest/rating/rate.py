"""Rate every girder for every load: place the loads, run the checks, and keep each one's lowest section."""

import threading
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

import numpy as np

from fieldtest.errors import NotCoveredError
from fieldtest.job.bridge import Bridge
from fieldtest.models.interface import Model
from fieldtest.models.solver import one_thread
from fieldtest.rating.assumptions import assumptions
from fieldtest.rating.bases import Basis, CodeBasis, LiveEffects, ModelBasis
from fieldtest.rating.capacity.member import Member
from fieldtest.rating.checks import CHECKS, SEPARATE_CHECKS, SEPARATE_EFFECTS
from fieldtest.rating.checks.demand import Demand
from fieldtest.rating.checks.shear import shear_by
from fieldtest.rating.inputs import check_rating_inputs
from fieldtest.rating.lowest_section import LowestSection, lowest_sections
from fieldtest.rating.methods import levels_of, methods_of
from fieldtest.rating.methods.method import Level, Method
from fieldtest.rating.results import Profile, Rating, RatingSet, lowest
from fieldtest.rating.sections_to_rate import sections_to_rate
from fieldtest.rating.shear import SHEAR_METHODS
from fieldtest.rating.true_lengths import along_line
from fieldtest.second_core import cores

T = TypeVar("T")

_WORTH_TWO_THREADS = 16
"""Girder spans. With fewer, the arrays are so small that threads mostly wait for each other."""

Plan = Sequence[tuple[Method, Sequence[Level]]]
"""Each method, with the loads and levels to rate by it."""


def rate_by_code(bridge: Bridge) -> RatingSet:
    """With the code's distribution factors on a line beam."""
    return rate(bridge, _job_plan(bridge, False), CodeBasis(bridge), "code")


def rate_by_model(bridge: Bridge, model: Model, basis: str = "model") -> RatingSet:
    """With live load placed across the roadway of a structural model. Dead load stays on the line beam."""
    return rate(bridge, _job_plan(bridge, True), ModelBasis(bridge, model), basis)


def rate_in_part(bridge: Bridge, model: Model, name: str, numbers: Collection[int], only_lowest: bool) -> RatingSet:
    """As `rate_by_model`, for the girders with these numbers, or for all if there are none."""
    rater = rate_lowest if only_lowest else rate
    return rater(bridge, _job_plan(bridge, True), ModelBasis(bridge, model), name, numbers)


def rate(bridge: Bridge, plan: Plan, basis: Basis, name: str, numbers: Collection[int] = ()) -> RatingSet:
    rated = _by_girder(bridge, plan, basis, partial(_written_out, name), numbers)
    girders = [girder for girder, _ in rated]
    ratings = [rating for _, written in rated for rating, _ in written]
    profiles = [profile for _, written in rated for _, profile in written if profile]
    in_shear = _shear_by_every_method(girders, ratings, name)
    return replace(_gathered(bridge, name, girders, ratings), shear_methods=in_shear, profiles=tuple(profiles))


def rate_lowest(bridge: Bridge, plan: Plan, basis: Basis, name: str, numbers: Collection[int] = ()) -> RatingSet:
    """Only each load's lowest rating, and its lowest in each separate check: writing out the rest takes time."""
    found: dict[tuple[object, ...], LowestSection] = {}
    finding = threading.Lock()

    def keep_lowest(sections: Sequence[LowestSection]) -> list[tuple[object, ...]]:
        keys: list[tuple[object, ...]] = [(*one.load_names, one.separate and one.outcome.effect) for one in sections]
        with finding:
            for key, section in zip(keys, sections, strict=True):
                found[key] = min(found.get(key, section), section, key=_rank)
        return keys

    rated = _by_girder(bridge, plan, basis, keep_lowest, numbers)
    in_order = dict.fromkeys(key for _, keys in rated for key in keys)
    return _gathered(bridge, name, [girder for girder, _ in rated], [found[key].rating(name) for key in in_order])


def _rank(section: LowestSection) -> tuple[float, int]:
    return round(section.factor, 6), section.demand.member.girder.number


def _written_out(name: str, sections: Sequence[LowestSection]) -> list[tuple[Rating, Profile | None]]:
    return [(section.rating(name), None if section.separate else section.profile()) for section in sections]


def warned(ratings: Sequence[Rating], separate: Sequence[Rating]) -> tuple[Rating, ...]:
    """A separate check sets no rating, but a load that fails it must not seem to pass without a word."""
    failing: dict[tuple[str, str, str], dict[str, float]] = defaultdict(dict)
    for check in sorted(separate, key=lambda check: -check.factor):
        if check.factor < 1:
            failing[check.method, check.vehicle, check.level][SEPARATE_EFFECTS[check.effect]] = check.factor
    flagged = []
    for rating in ratings:
        checks = failing[rating.method, rating.vehicle, rating.level]
        lower = [f"a separate check, {name}, rates under 1" for name in sorted(checks) if checks[name] < rating.factor]
        added = [flag for flag in lower if flag not in rating.flags]
        flagged.append(replace(rating, flags=(*rating.flags, *added)) if added else rating)
    return tuple(flagged)


def _job_plan(bridge: Bridge, on_model: bool) -> Plan:
    check_rating_inputs(bridge)
    return [(method, levels) for method in methods_of(bridge, on_model) if (levels := levels_of(bridge, method))]


@dataclass
class _CheckedGirder:
    """One girder by one method, with the title of each check that was refused, and why."""

    demand: Demand
    refused: list[tuple[str, str]] = field(default_factory=list)

    def run_checks(self, live: Sequence[LiveEffects]) -> list[LowestSection]:
        by_effect = defaultdict(list)
        for title, check in CHECKS[self.demand.member.girder.made_of].items():
            try:
                for outcome in check(self.demand):
                    by_effect[outcome.effect].append(outcome)
            except NotCoveredError as reason:
                self.refused.append((title, str(reason)))
        return [one for outcomes in by_effect.values() for one in lowest_sections(self.demand, outcomes, live)]


def _by_girder(
    bridge: Bridge, plan: Plan, basis: Basis, keep: Callable[[Sequence[LowestSection]], T], numbers: Collection[int]
) -> list[tuple[_CheckedGirder, T]]:
    """Each girder by each method, with what is kept of its sections: they hold on to all of its influence lines."""

    def check(pair: Sequence[int]) -> dict[int, list[tuple[_CheckedGirder, T]]]:
        return {i: [(girder, keep(sections)) for girder, sections in _checked(bridge, plan, basis, i)] for i in pair}

    count = len(bridge.girder_lines)
    wanted = {number - 1 for number in numbers} or set(range(count))
    opposite = [sorted({index, count - 1 - index} & wanted) for index in range((count + 1) // 2)]
    large = isinstance(basis, ModelBasis) and count * len(bridge.spans) >= _WORTH_TWO_THREADS
    with one_thread(), ThreadPoolExecutor(2) as threads:
        found = (threads.map if large and cores() > 1 else map)(check, opposite)
        checked = {index: own for pair in found for index, own in pair.items()}
    return [one for index in sorted(wanted) for one in checked[index]]


def _checked(
    bridge: Bridge, plan: Plan, basis: Basis, index: int
) -> Iterator[tuple[_CheckedGirder, list[LowestSection]]]:
    own = along_line(bridge, bridge.girder_lines[index].y)
    girder = own.girder_lines[index]
    stations = replace(sections_to_rate(own, girder), centreline=bridge.supports if bridge.splayed else None)
    on_girder = basis(girder, stations, [level.load for _, levels in plan for level in levels])
    for method, levels in plan:
        effects = {load: on_girder(method, load) for load in dict.fromkeys(level.load for level in levels)}
        live = [effects[level.load] for level in levels]
        member = Member(own, girder, stations, method.flange_width)
        stacked, impact = np.stack([one.effects for one in live], axis=1), np.stack([one.impact for one in live])
        checked = _CheckedGirder(Demand(member, method, tuple(levels), stacked, impact))
        yield checked, checked.run_checks(live)


def _gathered(bridge: Bridge, name: str, girders: Sequence[_CheckedGirder], ratings: Sequence[Rating]) -> RatingSet:
    separate = tuple(rating for rating in ratings if rating.separate)
    return RatingSet(
        basis=name,
        ratings=warned([rating for rating in ratings if not rating.separate], separate),
        not_rated=_sentences(girders, len(bridge.girder_lines)),
        notes=assumptions(bridge),
        complete=all(title in SEPARATE_CHECKS for girder in girders for title, _ in girder.refused),
        separate=separate,
    )


def _shear_by_every_method(
    girders: Sequence[_CheckedGirder], ratings: Sequence[Rating], name: str
) -> tuple[Rating, ...]:
    """For the first method and vehicle, on the concrete girder that governs in shear."""
    demands = {
        girder.demand.member.girder.number: girder.demand.first_level()
        for girder in girders
        if girder.demand.method is girders[0].demand.method and girder.demand.member.girder.made_of == "concrete"
    }
    first = {(d.method.name, d.levels[0].load.name, d.levels[0].name, "shear", number) for number, d in demands.items()}
    if (worst := lowest(r for r in ratings if (r.method, r.vehicle, r.level, r.effect, r.girder) in first)) is None:
        return ()
    demand = demands[worst.girder]
    return tuple(
        replace(section.rating(name), separate=True)
        for key, method in SHEAR_METHODS.items()
        if demand.member.girder.strands or not method.prestressed_only
        for section in lowest_sections(demand, list(shear_by(demand, key)))
    )


def _sentences(girders: Iterable[_CheckedGirder], count: int) -> tuple[str, ...]:
    numbers = defaultdict(set)
    for girder in girders:
        for refusal in girder.refused:
            numbers[refusal].add(girder.demand.member.girder.number)
    sentences = []
    for (title, reason), where in numbers.items():
        which = "" if len(where) == count else f" for girder {', '.join(map(str, sorted(where)))}"
        sentences.append(f"{title} is not rated{which}: {reason}.")
    return tuple(sentences)
