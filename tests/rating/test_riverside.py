"""The interior beam of the Riverside Bridge dissertation (Chapter 4, Appendix A), within 0.5 % unless stated."""

import numpy as np
import pytest

from fieldtest.rating import code_distribution_factors, governing, rate_by_code
from fieldtest.rating.capacity.losses import approximate_losses
from fieldtest.rating.capacity.member import Member
from fieldtest.rating.capacity.strands import midspan_section, span_losses
from fieldtest.rating.checks.interface import interface_resistance
from fieldtest.rating.live_load.lines import MOMENT, POSITIVE_SHEAR, SAGGING, SHEAR, beam_lines
from fieldtest.rating.live_load.search import one_lane_envelope
from fieldtest.rating.live_load.standard_loads import hl93
from fieldtest.rating.shear import lrfd_general
from fieldtest.rating.shear.web import Forces, member_web
from fieldtest.rating.stations import Stations
from fieldtest.units import FOOT, INCH, KIP, KSI
from tests.rating.bridges import RIVERSIDE, bridge, pick, strands

KIP_FT = KIP * FOOT


def close(value):
    return pytest.approx(value, rel=0.005)


def interior(**changes):
    """At 24 in from the bearing, and 13.5 in from midspan."""
    riverside = bridge(RIVERSIDE, **changes)
    return Member(
        riverside, riverside.girder_lines[1], Stations.on(riverside.supports, np.array([24, 559 / 2 - 13.5]) * INCH)
    )


@pytest.fixture(scope="module")
def rated():
    return rate_by_code(bridge(RIVERSIDE))


def test_composite_section():
    section = interior().section.composite
    assert section.area / INCH**2 == close(1601.5)
    assert section.centroid / INCH == close(12.54)
    assert section.inertia / INCH**4 == close(72753)
    assert section.section_modulus() / INCH**3 == close(5803)


def test_dead_load_effects():
    dead = interior().dead
    assert [dead.dc[MOMENT, 1] / KIP_FT, dead.dw[MOMENT, 1] / KIP_FT] == close([549.1, 112.5])
    assert [dead.dc[SHEAR, 0] / KIP, dead.dw[SHEAR, 0] / KIP] == close([43.20, 8.85])


def test_live_load_effects_of_one_lane():
    member = interior()
    lane = one_lane_envelope(hl93(member.bridge), beam_lines(member.stations, 0))
    moment, shear = (MOMENT, SAGGING, 1), (SHEAR, POSITIVE_SHEAR, 0)
    assert [lane.of_vehicles[moment] / KIP_FT, lane.of_lane_load[moment] / KIP_FT] == close([564.7, 173.2])
    assert [lane.of_vehicles[shear] / KIP, lane.of_lane_load[shear] / KIP] == close([54.48, 13.63])


@pytest.mark.parametrize(("formulas", "moment", "shear"), [("spread_box", 0.676, 0.86), ("spread_slab", 0.676, 0.878)])
def test_distribution_factors(formulas, moment, shear):
    factors = code_distribution_factors(bridge(RIVERSIDE, rating__distribution=formulas))[1]
    assert [factors.moment.governing, factors.shear.governing] == close([moment, shear])
    assert any("depth 15 in is outside" in flag for flag in factors.flags) == (formulas == "spread_box")


def test_losses_are_the_corrected_ones_not_the_printed():
    member = interior()
    (losses,) = span_losses(member.bridge, member.girder)
    terms = [losses.shrinkage_to_deck, losses.creep_to_deck, losses.shrinkage_after_deck, losses.creep_after_deck]
    assert losses.elastic / KSI == close(15.62)
    assert np.divide([*terms, losses.deck_shrinkage], KSI) == pytest.approx([4.01, 9.01, 4.27, 3.36, -1.09], abs=0.02)
    assert 202.5 - losses.total / KSI == pytest.approx(164.9, abs=0.1)

    section = midspan_section(member.section.distinct[0], list(member.girder.strands), member.bridge.length)
    approximate = approximate_losses(section, member.bridge.rating.prestress)
    assert (approximate.total - approximate.elastic) / KSI == close(24.74)


@pytest.mark.parametrize(("deck", "moment"), [("8 in", 2952), ("8.5 in", 3046)])
def test_flexural_resistance(deck, moment):
    assert interior(deck__thickness=deck).sagging.moment[1] / KIP_FT == close(moment)


def test_shear_resistance():
    capacity = lrfd_general.capacity(web := member_web(interior()), Forces(196.8 * KIP, 345.7 * KIP_FT))
    assert web.dv[0] / INCH == close(17.55)
    assert np.array([capacity.concrete, capacity.stirrups, capacity.nominal])[:, 0] / KIP == close([341.6, 63.3, 404.9])


def test_rating_factors(rated):
    flexure = pick(rated.ratings, "flexure")
    assert flexure.equation.live / KIP_FT == close(625)
    assert flexure.factor == close((2952 - 1.25 * 549.1 - 1.5 * 112.5) / (1.75 * 625))
    assert pick(rated.ratings, "service_iii").factor == pytest.approx(1.38, abs=0.01)
    assert pick(rated.ratings, "flexure", level="operating").factor == pytest.approx(flexure.factor * 1.75 / 1.35)


def test_the_printed_losses_can_be_entered():
    rows = [strands(28, height, effective="149.67 ksi") for height in (2.5, 4.5)]
    rated = rate_by_code(bridge(RIVERSIDE, girders__strands=rows))
    assert pick(rated.ratings, "service_iii").factor == pytest.approx(1.01, abs=0.01)


def test_interface_shear_fails_but_sets_the_rating_only_when_asked(rated):
    interface = pick(rated.separate, "interface_shear")
    assert interface.equation.capacity / (15.5 * INCH) * FOOT / KIP == close(71.28)
    # The published 0.19 is for 24 in from the bearing; the critical section is at 17.55 in.
    assert interface.factor == pytest.approx(0.19, abs=0.02)
    assert governing([*rated.ratings, *rated.separate]).factor > 0.5
    chosen = rate_by_code(bridge(RIVERSIDE, rating__also_govern="interface shear"))
    assert governing(chosen.ratings).effect == "interface_shear"


@pytest.mark.parametrize(
    ("width", "rough", "smooth", "quarter_area", "steel", "quarter"),
    [(56, 213, 71.3, 6480, 1.8, 1000), (56, 213, 71.3, 7660, 1.6, 1110), (44, 177, 61.6, 5620, 1.7, 965)],
)
def test_interface_resistances_of_tables_3_8_and_3_9(width, rough, smooth, quarter_area, steel, quarter):
    def per_foot(area, roughened):
        return 0.9 * interface_resistance(width * INCH, area * 60 * KIP / FOOT, 4 * KSI, roughened) * FOOT / KIP

    ours = [per_foot(0.8, True), per_foot(0.8, False), per_foot(steel, False) * quarter_area / width / 12]
    assert ours == close([rough, smooth, quarter])
