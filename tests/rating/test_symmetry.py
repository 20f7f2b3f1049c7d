import pytest

from fieldtest.models import build_model
from fieldtest.rating import bases, rate_by_model
from fieldtest.rating.live_load.symmetry import symmetries
from tests.rating.bridges import TEE, bars, bridge
from tests.rating.test_search import factors

ENDS, SIDES, HALF_TURN = (True, False), (False, True), (True, True)


def tee_beams(spans, skew=0):
    lengths, steel = [f"{span} ft" for span in spans], [bars(10, 4), bars(8, 31)]
    described = bridge(TEE, spans=lengths, skew=f"{skew} deg", girders__bars=steel, rating__vehicles=["Type 3S2"])
    return build_model(described, "grillage")


@pytest.mark.parametrize(
    ("spans", "skew", "multipliers", "expected"),
    [
        ((40, 40), 0, {}, {ENDS, SIDES, HALF_TURN}),
        ((40, 41), 0, {}, {SIDES}),
        ((40, 40), 20, {}, {HALF_TURN}),
        ((40, 41), 20, {}, set()),
        ((40, 40), 0, {"girder_1": 1.001}, {ENDS}),
        ((40, 40), 20, {"girder_2": 0.999}, set()),
    ],
)
def test_only_true_symmetries_are_found(spans, skew, multipliers, expected):
    found = symmetries(tee_beams(spans, skew).with_multipliers(multipliers))
    assert {(one.ends, one.sides) for one in found} == {(False, False), *expected}


@pytest.mark.parametrize("skew", [0, 25])
def test_an_image_rates_as_a_search_of_its_own_does(monkeypatch, skew):
    model = tee_beams((35, 35), skew)
    by_images = rate_by_model(model.bridge, model)
    monkeypatch.setattr(bases, "symmetries", lambda model: symmetries(model)[:1])
    assert factors(by_images) == pytest.approx(factors(rate_by_model(model.bridge, model)), rel=5e-4)
    for rating in (one for one in by_images.ratings if one.effect in ("flexure", "negative_flexure", "shear")):
        under_its_loads = model.influence([rating.response]).under(rating.loads).item()
        assert abs(under_its_loads) == pytest.approx(rating.equation.live, rel=5e-3)
