import pickle
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fieldtest.errors import InputError, NotCoveredError
from fieldtest.models import build_model
from fieldtest.models.catalogue import cautions, grillage_model, shell_model, solid_model
from fieldtest.models.responses import Response
from tests.models.structures import KINDS, by_girder, point_load
from tests.rating.bridges import TEE, bridge


@cache
def model_of(kind, name):
    structure = KINDS[kind]()
    return solid_model(structure, bays=14) if name == "solid" else build_model(structure, name)


@cache
def reactions_of(kind, name):
    structure = model_of(kind, name).bridge
    places = [(girder, station) for station in structure.supports for girder in structure.girder_lines]
    return model_of(kind, name).influence([Response("reaction", girder.number, at) for girder, at in places])


@pytest.mark.parametrize("name", ["grillage", "shell"])
@pytest.mark.parametrize("kind", KINDS)
@given(along=st.floats(0, 1), across=st.floats(-0.5, 0.5))
def test_reactions_carry_the_load_wherever_it_stands(kind, name, along, across):
    structure = model_of(kind, name).bridge
    y = across * structure.width
    loads = point_load(structure.x_of(along * structure.length, y), y)
    assert reactions_of(kind, name).under(loads).sum() == approx(1, abs=1e-6)


@pytest.mark.parametrize("name", ["grillage", "shell", "solid", "plate"])
def test_girder_moments_and_shears_add_up_to_statics(name):
    model = model_of("tee", name)
    span = model.bridge.length
    loads = point_load(0.4 * span, 1.7)
    assert by_girder(model, "moment", 0.6 * span, loads).sum() == approx(0.16 * span, rel=0.01)
    assert by_girder(model, "shear", 0.2 * span, loads).sum() == approx(0.6, rel=0.01)


@pytest.mark.parametrize("name", ["grillage", "shell"])
@pytest.mark.parametrize("kind", ["skewed continuous tee", "unequal tee with kerbs"])
def test_deflections_are_reciprocal(kind, name):
    model = model_of(kind, name)
    places = [(model.bridge.girder_lines[0], 4.0), (model.bridge.girder_lines[2], 7.5)]
    surfaces = model.influence([Response("deflection", girder.number, station) for girder, station in places])
    x, y = np.array([(model.bridge.x_of(station, girder.y), girder.y) for girder, station in places]).T
    flexibility = surfaces.at(x, y)
    assert flexibility[0, 1] == approx(flexibility[1, 0], rel=1e-6)


@pytest.mark.parametrize("build", [grillage_model, shell_model])
def test_results_converge_with_the_mesh(build):
    structure = bridge(TEE, skew="20 deg")
    span, loads = structure.length, point_load(5.0, 1.0)
    coarse, usual, fine = (by_girder(build(structure, bays), "moment", span / 2, loads) for bays in (10, 40, 160))
    assert np.abs(usual - fine).max() < min(0.01 * fine.max(), np.abs(coarse - fine).max() / 2)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if "not composite" not in kind])
def test_beam_and_shell_models_agree_with_bricks(kind):
    structure = model_of(kind, "solid").bridge
    station, y = structure.spans[0] / 2, structure.girder_lines[1].y
    loads = point_load(structure.x_of(station - 1.0, y), y - 0.9).beside(point_load(station + 0.5, y + 0.9))
    for response in ("deflection", "moment"):
        reference = by_girder(model_of(kind, "solid"), response, station, loads)
        for name, tolerance in (("shell", 0.05), ("grillage", 0.15)):
            if cautions(name, structure):
                continue
            found = by_girder(model_of(kind, name), response, station, loads)
            assert found == approx(reference, abs=tolerance * reference.max()), (name, response)
    frequencies = model_of(kind, "solid").modes(3).frequencies
    assert model_of(kind, "shell").modes(3).frequencies == approx(frequencies, rel=0.05)


@pytest.mark.parametrize("name", ["grillage", "shell"])
def test_a_mirrored_bridge_gives_mirrored_moments(name):
    one, other = (build_model(bridge(TEE, skew=skew), name) for skew in ("25 deg", "-25 deg"))
    mirrored = by_girder(other, "moment", 4.0, point_load(5.0, -2.0))[::-1]
    assert by_girder(one, "moment", 4.0, point_load(5.0, 2.0)) == approx(mirrored, rel=1e-5)


def test_positive_skew_loads_the_obtuse_corner():
    model = build_model(bridge(TEE, skew="35 deg"))
    near_end = by_girder(model, "reaction", 0.0, point_load(model.bridge.length / 2, 0.0))
    assert near_end[-1] > near_end[0]


def test_a_model_beyond_its_range_says_so():
    assert "skew" in cautions("grillage", KINDS["skewed continuous tee"]())[0]
    assert "kerbs" in cautions("plate", KINDS["unequal tee with kerbs"]())[0]
    assert not cautions("shell", KINDS["skewed continuous tee"]())


def test_a_model_refuses_what_it_does_not_cover():
    with pytest.raises(NotCoveredError, match="no skew"):
        build_model(bridge(TEE, skew="10 deg"), "plate")
    with pytest.raises(InputError, match='Did you mean "shell"'):
        build_model(bridge(TEE), "shel")


def test_copies_of_a_model_factor_the_bridge_as_drawn_once_and_never_take_it_for_their_own():
    drawn = shell_model(KINDS["tee"](), 4)
    stiffer = drawn.with_multipliers({"girders": 2.0})
    assert stiffer.as_drawn().factor is drawn.factor is not stiffer.factor
    assert pickle.loads(pickle.dumps(stiffer)).as_drawn().modes(1).frequencies == approx(drawn.modes(1).frequencies)
    assert stiffer.modes(1).frequencies > 1.1 * drawn.modes(1).frequencies
