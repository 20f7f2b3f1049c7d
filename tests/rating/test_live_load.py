from dataclasses import replace
from itertools import combinations

import numpy as np
import pycba
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fieldtest.job.bridge.rating_vehicles import standard_names, standard_truck
from fieldtest.rating.line_beam import LineBeam
from fieldtest.rating.live_load.lanes import lane_count, worst_lanes
from fieldtest.rating.live_load.lines import HOGGING, MOMENT, POSITIVE_SHEAR, SAGGING, SHEAR, beam_lines
from fieldtest.rating.live_load.loads import LiveLoad
from fieldtest.rating.live_load.search import one_lane_envelope, standard_impact
from fieldtest.rating.live_load.standard_loads import hl93, hs20, standard_load
from fieldtest.rating.stations import BESIDE, Stations
from fieldtest.units import FOOT, KIP, TON
from tests.rating.bridges import TEE, bridge, reference


def on_beam(load, spans, at):
    stations = Stations.on(np.r_[0, np.cumsum(spans)] * FOOT, np.array(at) * FOOT)
    return one_lane_envelope(load, beam_lines(stations, 1.0))


def pycba_envelope(spans, truck, step):
    """At the tenth points, in kip and ft, driving both ways."""
    beam = pycba.BeamAnalysis(spans, 1.0, [-1, 0] * (len(spans) + 1), [])
    beam.npts = 10
    envelopes = []
    for way in (1, -1):
        vehicle = pycba.Vehicle(np.round(np.array(truck.spacings) / FOOT, 9)[::way], np.array(truck.axles)[::way] / KIP)
        envelopes.append(pycba.BridgeAnalysis(beam, vehicle).run_vehicle(step))
    extremes = [
        pick([getattr(envelope, name) for envelope in envelopes], axis=0)
        for name, pick in (("Mmax", np.max), ("Mmin", np.min), ("Vmax", np.max), ("Vmin", np.min))
    ]
    return envelopes[0].x, np.array(extremes)


@pytest.mark.parametrize(("spans", "name"), [([40], "Type 3"), ([50, 50], "SU7"), ([30, 50, 40], "Type 3S2")])
def test_envelopes_agree_with_pycba(spans, name):
    truck = standard_truck(name)
    # A step just short of 0.5 ft would miss the jumps of shear; with 0.5 ft, every axle stands on every tenth point.
    x, theirs = pycba_envelope(spans, truck, 0.5)
    # PyCBA pads each span with a repeated point at either end.
    inside = np.tile([False, *[True] * 11, False], len(spans))
    nudge = np.tile([0, 1, *[0] * 9, -1, 0], len(spans)) * BESIDE / FOOT
    ours = on_beam(LiveLoad.of(name, truck), spans, (x + nudge)[inside]).extremes / KIP
    ours[:2] /= FOOT
    theirs = theirs[:, inside]
    assert np.abs(ours - theirs)[:2].max() < 0.005 * np.abs(theirs[:2]).max()
    # An axle exactly on a section counts on one side only in PyCBA, which so falls short by up to one step's travel.
    shortfall = (ours - theirs)[2:] * [[1], [-1]]
    assert shortfall.min() > -0.005 * theirs[2].max()
    assert shortfall.max() < 1.3 * truck.weight / KIP * 0.5 / min(spans)


def test_shear_agrees_with_pycba_when_its_steps_are_fine():
    truck = standard_truck("EV2")
    x, theirs = pycba_envelope([20, 20], truck, 0.05)
    inside = np.tile([False, False, *[True] * 9, False, False], 2)
    ours = on_beam(LiveLoad.of("EV2", truck), [20, 20], x[inside]).extremes[2:] / KIP
    assert np.abs(ours - theirs[2:, inside]).max() < 0.005 * theirs[2].max()


def test_hl93_shear_on_forty_feet_by_hand():
    load = replace(hl93(bridge(TEE, spans="40 ft")), impact=0.33)
    shears = on_beam(load, [40], [BESIDE / FOOT, 4]).extremes[POSITIVE_SHEAR] / KIP
    assert shears == pytest.approx([1.33 * 55.2 + 12.8, 1.33 * 48.0 + 10.37], rel=5e-4)


def test_the_moment_that_goes_with_the_greatest_shear():
    effects = on_beam(LiveLoad.of("H20", standard_truck("H20")), [40], [10]).effects
    shear = 32 * 30 / 40 + 8 * 16 / 40
    assert effects[:, POSITIVE_SHEAR, 0] / KIP == pytest.approx([shear * 10 * FOOT, shear], rel=1e-4)


def test_two_trucks_govern_over_the_pier_of_long_spans():
    span = 120
    envelope = on_beam(
        hl93(bridge(TEE, spans=["120 ft"] * 2, girders__section__depth="6 ft")), [span] * 2, [span - 0.01]
    )

    def truck(front):
        a = np.array([front, front - 14, front - 28])
        return np.dot([8, 32, 32], a * (span**2 - a**2) / (4 * span**2))

    # One truck faces the pier and the other away from it, far enough apart to stand where each does most.
    facing_away = max(
        np.dot([32, 32, 8], (a := x - np.array([0, 14, 28])) * (span**2 - a**2) / (4 * span**2))
        for x in range(28, span)
    )
    by_hand = 0.9 * (max(map(truck, range(28, span))) + facing_away + 0.64 * span**2 / 8)
    assert -envelope.extremes[HOGGING, 0] / KIP / FOOT == pytest.approx(by_hand, rel=0.003)


@pytest.mark.parametrize(("span", "moment", "shear"), [(40, 449.8, 55.2), (100, 1524.0, 65.3), (200, 4100.0, 90.0)])
def test_hs20_matches_the_standard_specifications_appendix_a(span, moment, shear):
    load = hs20(bridge(TEE, spans=f"{span} ft", girders__section__depth="6 ft"))
    effects = on_beam(load, [span], [BESIDE / FOOT, span / 2 - 7 / 3, span / 2]).effects
    assert effects[MOMENT, SAGGING].max() / KIP / FOOT == pytest.approx(moment, rel=1e-3)
    assert effects[SHEAR, POSITIVE_SHEAR, 0] / KIP == pytest.approx(shear, rel=1e-3)


def test_standard_impact_follows_the_loaded_length():
    lines = beam_lines(Stations.on([0, 100 * FOOT], [20 * FOOT]), 0)
    assert standard_impact(lines) == pytest.approx([50 / 225, 50 / 225, 50 / 205, 0.30])


def test_the_lane_type_load_concerns_only_long_or_continuous_spans():
    assert not standard_load(bridge(TEE), "Lane-type").trains
    (train,) = standard_load(bridge(TEE, spans=["36 ft"] * 2), "Lane-type").trains
    assert (train.applies, sum(train.axles) / KIP) == ("hogging", pytest.approx(2 * 0.75 * 80))


def test_vehicles_weigh_what_they_are_posted_at():
    tons = {"3": 25, "3s2": 36, "type 3-3": 40, "SU4": 27, "SU5": 31, "SU6": 34.75, "SU7": 38.75, "NRL": 40, "ev3": 43}
    assert {name: standard_truck(*standard_names(name)).weight / TON for name in tons} == pytest.approx(tons)


def test_vehicles_match_the_kansas_table(shared):
    for name, rows in reference(shared, "bernica-2016/trucks.csv").query("truck != 'HS20'").groupby("truck"):
        truck = standard_truck(*standard_names(name))
        assert np.divide(truck.axles, KIP) == pytest.approx(rows.load_kip.to_numpy())
        assert np.divide(truck.spacings, FOOT) == pytest.approx(rows.spacing_min_ft.to_numpy()[1:])


@pytest.mark.parametrize(
    ("roadway", "lanes"), [("17.9 ft", 1), ("18 ft", 2), ("20 ft", 2), ("35 ft", 2), ("10.972 m", 3)]
)
def test_lane_count(roadway, lanes):
    assert lane_count(bridge(TEE, width="40 ft", roadway=roadway)) == lanes


@given(st.lists(st.floats(-1, 5), min_size=12, max_size=12), st.integers(1, 4))
def test_the_worst_lanes_are_those_that_trying_every_set_finds(effects, lanes):
    effects, centres, presence = np.array(effects), 3 * FOOT * np.arange(12), (1.2, 1.0, 0.85, 0.65)
    by_trial = max(
        presence[count - 1] * effects[list(chosen)].sum()
        for count in range(1, lanes + 1)
        for chosen in combinations(range(12), count)
        if (np.diff(chosen) * 3 >= 10).all()
    )
    found = worst_lanes(effects[None], centres, 10 * FOOT, lanes, presence)
    assert sum(effects[centre[0]] * factor[0] for centre, factor in found) == pytest.approx(by_trial)


@given(st.lists(st.floats(5, 40), min_size=1, max_size=4), st.floats(0.05, 0.95))
def test_a_uniform_load_is_the_integral_of_the_influence_line(spans, fraction):
    supports = np.r_[0, np.cumsum(spans)]
    beam = LineBeam(Stations.on(supports, [fraction * supports[-1]]))
    step = supports[-1] / 20_000
    summed = beam.influence(step * (np.arange(20_000) + 0.5)).sum(axis=0) * step
    assert summed == pytest.approx(beam.under_uniform_load(), abs=0.01)


def test_two_equal_spans_by_beam_theory():
    effects = LineBeam(Stations.on([0, 10, 20], [0, 10 - 1e-9])).under_uniform_load()
    assert effects == pytest.approx(np.array([[0, -100 / 8], [30 / 8, -50 / 8]]), abs=1e-6)
