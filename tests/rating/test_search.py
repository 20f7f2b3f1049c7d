import sys

import numpy as np
import pytest

from fieldtest.job.bridge.rating_vehicles import LANE_TYPE
from fieldtest.models import build_model
from fieldtest.rating import rate_by_model
from fieldtest.rating.live_load.lines import SAGGING, Lines
from fieldtest.rating.live_load.loads import LiveLoad, Train
from fieldtest.rating.live_load.samples import Samples
from fieldtest.rating.live_load.search import one_lane_envelope
from fieldtest.rating.methods import levels_of, methods_of
from fieldtest.rating.rate import rate, rate_in_part
from fieldtest.rating.stations import Stations
from fieldtest.units import FOOT
from tests.rating.bridges import STEEL, TEE, bars, bridge
from tests.rating.exhaustive import Exhaustive


def random_bridge(seed, spans, skewed, design, legal=None):
    """Of concrete for an odd seed, and else of steel."""
    random = np.random.default_rng(seed)
    count, spacing = 3 if skewed or spans > 2 else int(random.integers(3, 5)), random.uniform(6, 7.5)
    lengths, width = random.uniform(22, 34, spans) if spans > 1 else random.uniform(40, 70, 1), count * spacing
    base, details = (TEE, {"girders__bars": [bars(10, 4), bars(8, 31)]}) if seed % 2 else (STEEL, {})
    legal = legal or str(random.choice(["Type 3", "Type 3S2", "Type 3-3", "SU4", "SU7", "NRL", "EV3"]))
    return bridge(
        base,
        spans=[f"{length:.1f} ft" for length in lengths],
        width=f"{width:.2f} ft",
        roadway=f"{width - 1:.2f} ft",
        skew=f"{random.uniform(10, 35) * skewed:.0f} deg",
        girders__count=count,
        girders__spacing=f"{spacing:.2f} ft",
        rating__vehicles=["design"] * design + [legal],
        **details,
    )


def factors(rated):
    found = {(r.vehicle, r.level, r.effect, r.girder): r.factor for r in (*rated.ratings, *rated.separate)}
    return found | {r.clause: r.factor for r in rated.shear_methods}


def searched_and_tried(model, step=None):
    described = model.bridge
    plan = [(method, levels_of(described, method)) for method in methods_of(described, True)]
    return rate_by_model(described, model), rate(described, plan, Exhaustive(described, model, step), "model")


@pytest.mark.parametrize(
    ("seed", "spans", "skewed", "design", "name", "first_girder"),
    [
        (1, 1, True, True, "shell", 1.0),
        (11, 2, True, False, "grillage", 1.0),
        (3, 2, False, True, "grillage", 1.0),
        (4, 1, False, True, "shell", 1.03),
        (6, 4, False, False, "grillage", 1.0),
    ],
)
def test_every_factor_is_that_of_an_exhaustive_search(seed, spans, skewed, design, name, first_girder):
    model = build_model(random_bridge(seed, spans, skewed, design), name).with_multipliers({"girder_1": first_girder})
    searched, tried = searched_and_tried(model)
    assert factors(searched) == pytest.approx(factors(tried), rel=1e-3)
    # A girder that took its opposite number's search must have its vehicles on its own side.
    for rating in (
        one for one in searched.ratings if (one.effect, one.vehicle) == ("flexure", searched.ratings[-1].vehicle)
    ):
        assert rating.response.girder == rating.girder
        assert model.influence([rating.response]).under(rating.loads).item() == pytest.approx(
            rating.equation.live, rel=1e-3
        )
        assert all(np.isclose(rating.loads.y, one.y + one.track / 2).any() for one in rating.vehicles)


def test_the_lane_type_load_is_placed_as_an_exhaustive_search_places_it():
    """Its shear goes with a flat peak of moment, so the exhaustive search needs short steps to settle on it."""
    model = build_model(random_bridge(5, 2, False, False, LANE_TYPE), "grillage")
    searched, tried = (
        {(one.effect, one.girder): one.factor for one in rated.ratings}
        for rated in searched_and_tried(model, 0.04 * FOOT)
    )
    assert {"negative_flexure", "shear"} <= {effect for effect, _ in searched}
    strength = [key for key in tried if key[0] != "tie"]
    assert [searched[key] for key in strength] == pytest.approx([tried[key] for key in strength], rel=1e-3)


def test_some_girders_rate_alone_as_they_do_among_all():
    described = random_bridge(2, 2, False, False)
    model = build_model(described, "grillage")
    among_all = [one for one in rate_by_model(described, model).ratings if one.girder in (2, 3)]
    alone, lowest = (rate_in_part(described, model, "model", (2, 3), only).ratings for only in (False, True))
    assert [one.factor for one in alone] == pytest.approx([one.factor for one in among_all])
    assert [one.factor for one in lowest] == pytest.approx([min(one.factor for one in among_all)])


def test_two_threads_rate_as_one_does(monkeypatch):
    described, module = random_bridge(4, 1, False, False), sys.modules[rate.__module__]
    alone = rate_by_model(described, build_model(described, "grillage"))
    monkeypatch.setattr(module, "_WORTH_TWO_THREADS", 1)
    monkeypatch.setattr(module, "cores", lambda: 2)
    assert rate_by_model(described, build_model(described, "grillage")) == alone


def test_a_train_is_followed_into_a_far_span_where_it_does_more_there():
    stations = Stations.on([0, 10, 20, 30, 40], [5])
    samples = Samples.of(stations)
    line = np.interp(samples.x, [0, 5, 10, 30, 35, 40], [0, 1, 0, 0, 2, 0])[:, None, :, None].repeat(2, axis=1)
    axle = LiveLoad("axle", "legal", 1.0, (Train("axle", (1.0,), (0.0,)),))
    worst = one_lane_envelope(axle, Lines(stations, samples, np.zeros(1), line, line))
    assert worst.extremes[SAGGING, 0] == pytest.approx(2, rel=1e-3)
    assert worst.vehicles(0)[0].stations == pytest.approx([35], abs=0.01)
