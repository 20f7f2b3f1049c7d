"""Ratings on the three bases: the code's factors, the model as drawn, and the model as tested."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fieldtest.calibration.estimates import Z90, Calibration, Finding
from fieldtest.calibration.reliance import NoRelief, models_to_rate
from fieldtest.calibration.uncertainty import effect_deviations
from fieldtest.job.bridge import Bridge
from fieldtest.models.finite_element import FiniteElementModel
from fieldtest.models.interface import Model
from fieldtest.models.responses import Loads, Response
from fieldtest.rating import Rating, RatingSet, rate_by_code, rate_by_model
from fieldtest.rating.bases import with_rigid_joints
from fieldtest.rating.rate import rate_in_part, warned
from fieldtest.rating.results import Profile
from fieldtest.second_core import Tasks, begun, shared


@dataclass(frozen=True)
class CalibratedRatings:
    """`with_all_stiffness` is what the ratings would be if stiffness that may vanish could be relied on."""

    ratings: RatingSet
    with_all_stiffness: tuple[Rating, ...]


def drawn_models(model: Model) -> tuple[Model, ...]:
    """Drawn kerbs, joints and fixed bearings are no more reliable than measured ones."""
    return (*models_to_rate(model), *with_rigid_joints(model)) if isinstance(model, FiniteElementModel) else (model,)


def rate_as_drawn(model: Model) -> RatingSet:
    return _envelope([rate_by_model(model.bridge, one, "model") for one in drawn_models(model)])


def begin_as_drawn(model: Model) -> Tasks[RatingSet]:
    """The ratings on the model, and by the code. No reading enters them."""
    return Tasks([partial(rate_as_drawn, model), partial(rate_by_code, model.bridge)])


def begin_as_tested(
    calibration: Calibration, model: FiniteElementModel, found: Sequence[Finding], provisional: bool = False
) -> Callable[[], CalibratedRatings]:
    """Calling the answer finishes them. `provisional` ones are only those that govern, and have no intervals."""
    bridge, models = calibrated_models(model, found)
    # One that takes some girders as drawn gives the others nothing new, so it rates those alone.
    whole, in_part = [one for one in models if not one.as_drawn], [one for one in models if one.as_drawn]
    rated = begun(partial(rate_in_part, bridge, m, "calibrated", m.as_drawn, provisional) for m in whole + in_part)

    def finished() -> CalibratedRatings:
        sets = rated()
        sets[len(whole) :] = [replace(one, not_rated=()) for one in sets[len(whole) :]]
        lowest = _envelope(sets)
        if not provisional:
            sources = {id(r): m for m, own in zip(whole + in_part, sets, strict=True) for r in _every_rating(own)}
            bounded = _bounded(calibration, [(rating, sources[id(rating)]) for rating in _every_rating(lowest)])
            lowest = _each_changed(lowest, lambda rating: bounded[id(rating)])
        lowest = replace(lowest, ratings=warned(lowest.ratings, lowest.separate))
        return CalibratedRatings(_each_changed(lowest, partial(_cautioned, found)), sets[len(whole) - 1].ratings)

    return finished


def _every_rating(rated: RatingSet) -> tuple[Rating, ...]:
    return (*rated.ratings, *rated.separate, *rated.shear_methods)


def _each_changed(rated: RatingSet, change: Callable[[Rating], Rating]) -> RatingSet:
    ratings, separate, methods = (
        tuple(map(change, own)) for own in (rated.ratings, rated.separate, rated.shear_methods)
    )
    return replace(rated, ratings=ratings, separate=separate, shear_methods=methods)


def _cautioned(found: Sequence[Finding], rating: Rating) -> Rating:
    soft, doubted = _is_soft(found, rating.girder), _is_doubted(found, rating.girder)
    flags = ("this girder tested soft: its drawn capacity holds only if inspection finds it sound",) * soft
    flags += ("the calibration is in doubt: see the findings",) * doubted
    return replace(rating, flags=rating.flags + flags) if flags else rating


def flagged(rated: RatingSet, flags: tuple[str, ...]) -> RatingSet:
    return replace(rated, ratings=tuple(replace(rating, flags=rating.flags + flags) for rating in rated.ratings))


def calibrated_models(model: FiniteElementModel, found: Sequence[Finding]) -> tuple[Bridge, tuple[NoRelief, ...]]:
    """The bridge whose capacities count, and the models of which the worst must be taken."""
    return bridge_to_rate(model.bridge, found), _tested_models(model, found)


def bridge_to_rate(bridge: Bridge, found: Sequence[Finding]) -> Bridge:
    """A deck that slips under a test truck gives no composite strength either."""
    if bridge.girders and _has(found, "composite_loss"):
        return bridge.changed(girders=bridge.girders.model_copy(update={"composite": False}))
    return bridge


def _has(found: Sequence[Finding], kind: str, girder: int | None = None) -> bool:
    return any(one.remarkable and one.kind == kind and one.girder == girder for one in found)


def _is_soft(found: Sequence[Finding], girder: int) -> bool:
    return _has(found, "weak_girder", girder) or _has(found, "local_damage", girder)


def _is_doubted(found: Sequence[Finding], girder: int) -> bool:
    return _has(found, "poor_fit") or _has(found, "poor_fit", girder)


def _tested_models(model: FiniteElementModel, found: Sequence[Finding]) -> tuple[NoRelief, ...]:
    """The last is the bridge with all the stiffness that it showed."""
    models = models_to_rate(model)
    if _has(found, "composite_loss"):
        models = (
            *models_to_rate(model.with_multipliers({"composite": 1e-6}))[: max(len(models) - 1, 1)],
            NoRelief(model),
        )
    # The test must not leave a girder better off than its drawings did, if it is weak or if the fit is in doubt.
    numbers = (girder.number for girder in model.bridge.girder_lines)
    weak = tuple(number for number in numbers if _is_soft(found, number) or _is_doubted(found, number))
    return (replace(models[0], as_drawn=weak), *models) if weak else models


def _key(entry: Rating | Profile) -> tuple[str | int, ...]:
    return entry.method, entry.vehicle, entry.level, entry.effect, entry.girder


def _envelope(sets: Sequence[RatingSet]) -> RatingSet:
    """The lowest of each rating over several models."""

    def lowest(ratings: Sequence[Rating]) -> tuple[Rating, ...]:
        found: dict[tuple[str | int, ...], Rating] = {}
        for rating in ratings:
            found[_key(rating)] = min(found.get(_key(rating), rating), rating, key=lambda one: one.factor)
        return tuple(found.values())

    profiles: dict[tuple[str | int, ...], Profile] = {}
    for profile in (profile for rated in sets for profile in rated.profiles):
        profiles[_key(profile)] = replace(
            profile, factors=np.minimum(profile.factors, profiles.get(_key(profile), profile).factors)
        )
    in_shear = min(
        sets, key=lambda rated: min((r.factor for r in rated.ratings if r.effect == "shear"), default=np.inf)
    )
    return replace(
        sets[0],
        ratings=lowest([rating for rated in sets for rating in rated.ratings]),
        separate=lowest([rating for rated in sets for rating in rated.separate]),
        shear_methods=in_shear.shear_methods,
        not_rated=tuple(dict.fromkeys(sentence for rated in sets for sentence in rated.not_rated)),
        profiles=tuple(profiles.values()),
    )


def _bounded(calibration: Calibration, ratings: Sequence[tuple[Rating, NoRelief]]) -> dict[int, Rating]:
    """Each rating with its 90 % interval, by its id. A factor varies inversely as its live load's effect."""
    by_model: dict[FiniteElementModel, dict[int, tuple[Response, Loads]]] = {}
    for rating, source in ratings:
        if rating.response and rating.loads:
            by_model.setdefault(source.seen_by(rating.girder), {})[id(rating)] = rating.response, rating.loads
    bounded = {id(rating): rating for rating, _ in ratings}
    spreads = shared(partial(effect_deviations, calibration, one, list(own.values())) for one, own in by_model.items())
    for own, deviations in zip(by_model.values(), spreads, strict=True):
        for rating, deviation in zip([bounded[key] for key in own], deviations, strict=True):
            spread = float(np.exp(Z90 * min(deviation, 1.0)))
            bounded[id(rating)] = replace(rating, low=rating.factor / spread, high=rating.factor * spread)
    return bounded
