"""The report's rating sections: the summary sheet, factors along the span, and the calculation sheets."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from markupsafe import Markup
from matplotlib.figure import Figure

from fieldtest.job.bridge import Bridge
from fieldtest.job.bridge.rating_factors import ByTraffic, Factors
from fieldtest.rating import Rating, RatingSet, by_vehicle, governing
from fieldtest.rating.crack_screen import CRACKED_UP_TO, crack_screen
from fieldtest.rating.load_testing import adjusted_ratings, proof_of
from fieldtest.rating.methods import methods_of
from fieldtest.rating.results import Profile, lowest
from fieldtest.report.figures import FAINT, MUTED, colour, report_style, strokes, svg
from fieldtest.report.page import environment, render
from fieldtest.units import UnitSystem, display_unit

BASES = {"code": "Code factors", "model": "Model as drawn", "calibrated": "Model as tested"}


def rating_sections(
    bridge: Bridge, rating_sets: Sequence[RatingSet], units: UnitSystem, placements: Markup | None = None
) -> Markup:
    """Sections whose ids start with `rating-`. `placements` is the figure of `governing_placements`."""
    if not rating_sets:
        return Markup()
    rated = [one for one in rating_sets if one.ratings]
    headlines = [worst for one in rated if (worst := governing(one.ratings))]
    headline = headlines[-1] if headlines else None
    of_headline = [[r for r in one.ratings if headline and _load(r) == _load(headline)] for one in rated]
    return render(
        "rating.html",
        units,
        bases=[BASES[one.basis] for one in rated],
        basis_names=BASES,
        headline=headline,
        summary=_side_by_side([one.ratings for one in rated], _load),
        by_girder=sorted(
            _side_by_side(of_headline, lambda r: (r.effect, r.girder)), key=lambda row: row["first"].girder
        ),
        along_span=_along_span(rated, headline, units) if headline else None,
        separate=_side_by_side([one.separate for one in rated], lambda r: (r.effect, r.method, r.level)),
        shear_methods=_side_by_side([one.shear_methods for one in rated], lambda r: r.clause),
        cracks=min(crack_screen(bridge), key=lambda one: one.capacity_ratio, default=None) if rated else None,
        cracked_up_to=CRACKED_UP_TO,
        adjusted=adjusted_ratings(bridge, rating_sets),
        proof=proof_of(bridge, rating_sets),
        headlines=headlines,
        sheets=_further_sheets(rated, of_headline[-1], headlines) if rated else [],
        clauses={method.name: method.clause for method in methods_of(bridge, False)},
        placements=placements,
        policy=bridge.rating.policy,
        factors=_factor_rows(bridge.rating.factors),
        flags=_flags(worst for one in rated for worst in by_vehicle(one.ratings)),
        not_rated=list(dict.fromkeys(text for one in rating_sets for text in one.not_rated)),
        complete=all(one.complete for one in rating_sets),
        notes=list(dict.fromkeys(text for one in rating_sets for text in one.notes)),
    )


def governing_placements(rated: RatingSet) -> list[Rating]:
    """The headline vehicle's lowest in each effect, and the lowest of the legal, emergency and permit vehicles."""
    placed, headline = [rating for rating in rated.ratings if rating.response], governing(rated.ratings)
    by_effect = _side_by_side([[r for r in placed if headline and _load(r) == _load(headline)]], lambda r: r.effect)
    others = _side_by_side([[r for r in placed if r.level not in ("inventory", "operating")]], lambda r: r.level)
    return list(
        dict.fromkeys(
            [*sorted((row["last"] for row in by_effect), key=lambda r: r.factor), *(row["last"] for row in others)]
        )
    )[:8]


def _load(entry: Rating | Profile) -> tuple[str, str, str]:
    return entry.method, entry.vehicle, entry.level


def _side_by_side(by_basis: Sequence[Sequence[Rating]], key: Callable[[Rating], Any]) -> list[dict[str, Any]]:
    """A row for each key, with the lowest rating on each basis. `last` is that of the best-informed basis."""
    groups: dict[Any, list[list[Rating]]] = {}
    for column, ratings in enumerate(by_basis):
        for rating in ratings:
            groups.setdefault(key(rating), [[] for _ in by_basis])[column].append(rating)
    rows = []
    for group in groups.values():
        cells = [lowest(ratings) for ratings in group]
        found = [cell for cell in cells if cell]
        rows.append({"cells": cells, "first": found[0], "last": found[-1]})
    return rows


def _further_sheets(rated: Sequence[RatingSet], of_headline: Sequence[Rating], shown: Sequence[Rating]) -> list[Rating]:
    """The headline vehicle's other effects, every other figure of the summary sheet, and the separate checks."""
    by_effect = _side_by_side([[*of_headline, *rated[-1].separate]], lambda rating: rating.effect)
    summary = [worst for one in reversed(rated) for worst in by_vehicle(one.ratings)]
    return [rating for rating in dict.fromkeys([*(row["last"] for row in by_effect), *summary]) if rating not in shown]


def _flags(ratings: Iterable[Rating]) -> dict[str, int]:
    """Each warning of the summary sheet, with its footnote's number."""
    texts = dict.fromkeys(flag for rating in ratings for flag in rating.flags)
    return {text: number for number, text in enumerate(texts, 1)}


def _factor_rows(factors: Factors) -> list[dict[str, Any]]:
    def shown(value: float | tuple[float, ...] | ByTraffic | None) -> str:
        if isinstance(value, ByTraffic):
            return ", ".join(f"{one:g} at ADTT {adtt:g}" for adtt, one in zip(value.adtt, value.factor, strict=True))
        return "by rule" if value is None else ", ".join(f"{one:g}" for one in np.atleast_1d(value))

    return [
        {"name": name, "value": shown(getattr(factors, name)), "meaning": field.title, "clause": field.description}
        | {"standard": shown(field.default) if name in factors.model_fields_set else None}
        for name, field in Factors.model_fields.items()
    ]


def _along_span(rated: Sequence[RatingSet], headline: Rating, units: UnitSystem) -> Markup:
    """On each basis, the governing girder's factors in colour, over the other girders' in grey."""
    length, words = display_unit("length", units), environment().filters["words"]
    profiles = [[profile for profile in one.profiles if _load(profile) == _load(headline)] for one in rated]
    effects = list(dict.fromkeys(profile.effect for some in profiles for profile in some))
    least = [min(p.factors.min() for some in profiles for p in some if p.effect == effect) for effect in effects]
    top = min(max(1.5 * max(least), 2 * min(least), 1.5), max(6 * min(least), 3))
    with report_style():
        figure = Figure(figsize=(9, 2.9))
        figure.subplots_adjust(left=0.055, right=0.99, bottom=0.25, top=0.91, wspace=0.06)
        panels, lines = figure.subplots(1, len(rated), sharey=True, squeeze=False)[0], {}
        for axes, one, its_profiles in zip(panels, rated, profiles, strict=True):
            worst = lowest(rating for rating in one.ratings if _load(rating) == _load(headline)) or headline
            others = []
            for profile in its_profiles:
                along = profile.stations / length.size, np.where(profile.factors < 10 * top, profile.factors, np.nan)
                if profile.girder == worst.girder:
                    marker = "o" if np.isfinite(along[1]).sum() < 8 else ""
                    style = {"color": colour(effects.index(profile.effect)), "marker": marker, "markersize": 3}
                    (lines[words(profile.effect)],) = axes.plot(*along, **style)
                else:
                    others.append(along)
            axes.plot(*strokes(others), color=FAINT, linewidth=0.8, zorder=1)
            axes.axhline(1, color=MUTED, linewidth=0.6, linestyle="--")
            axes.plot(worst.station / length.size, worst.factor, "o", markerfacecolor="none", color="black")
            axes.set(title=f"{BASES[one.basis]}: girder {worst.girder}", xlabel=f"station ({length.label})")
        panels[0].set(ylabel="rating factor", ylim=(0, top))
        figure.legend(lines.values(), lines.keys(), loc="lower center", ncols=len(lines))
        return svg(figure, "Rating factors along the span")
