"""Simulated bridges that differ from their drawings: the difference must be named, and nothing else."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from fieldtest import InputError, analyze, calibrate, process, rate
from fieldtest.calibration import fit
from fieldtest.calibration.storage import save_calibration
from fieldtest.job.load_test.runs import CalibrationOptions, Run
from fieldtest.job.rig import Rig, Sensor
from fieldtest.models.catalogue import shell_model, solid_model
from fieldtest.models.responses import Response, run_loads, wheel_loads
from fieldtest.processing.health import Verdict
from fieldtest.rating import governing
from tests.models.structures import KERBS, KINDS, by_girder
from tests.rating.bridges import TEE, bridge
from tests.virtual import VEHICLES, crawl, named, tee_in_bricks, unsound, usual_rig, usual_runs, virtual_job

LOCKED = {"horizontal_1": 300, "horizontal_2": 300, "lateral": 100}


def factor(results, basis, effect="flexure", girder=None):
    chosen = [r for r in results.ratings if (r.basis, r.effect) == (basis, effect) and girder in (None, r.girder)]
    return governing(chosen).factor


def choosing(job, **parameters):
    options = CalibrationOptions.model_validate({"parameters": parameters})
    return replace(job, test=job.test.model_copy(update={"calibration": options}))


@pytest.mark.parametrize("kind", ["tee", "steel", "slab", "skewed continuous tee"])
def test_a_sound_bridge_has_no_findings_and_predicts_an_unseen_truck(tmp_path, kind):
    truth = solid_model(KINDS[kind](), 20).with_multipliers({"girders": 1.15, "deck_bending": 0.8})
    results = calibrate(virtual_job(tmp_path, truth))
    assert not named(results) and not unsound(results)
    station = truth.bridge.spans[0] / 2
    loads = wheel_loads(VEHICLES["light"], station + 5, -1.2)
    for response in ("deflection", "strain", "moment"):
        true, found = (by_girder(m, response, station, loads, gauge_length=0.6) for m in (truth, results.fit.model))
        assert found == approx(true, abs=0.03 * true.max())


def test_locked_bearings_are_named_and_not_relied_on(tmp_path):
    results = analyze(virtual_job(tmp_path, tee_in_bricks().with_multipliers(LOCKED)))
    assert named(results) == {("bearing_restraint", None)}
    assert factor(results, "calibrated") == approx(factor(results, "model"), rel=0.04)
    tested, relied_on = next(pair for effect, *pair in results.reliance if effect == "flexure")
    assert tested > 1.1 * relied_on


def test_a_gauge_on_the_true_neutral_axis_is_cleared_and_a_dead_one_is_not(tmp_path):
    beam = bridge(TEE, girders__count=1, width="10 ft", roadway="10 ft")
    truth = solid_model(beam, 20).with_multipliers({"girders": 1.15, "deck": 0.85})
    middle, heights = beam.spans[0] / 2, np.linspace(0.3, 0.75, 226)
    surfaces = truth.influence([Response("strain", 1, middle, height, 0.6) for height in heights])
    height = heights[surfaces.under(wheel_loads(VEHICLES["dump"], np.linspace(0, 18, 40), 0.0)).std(axis=0).argmin()]
    quiet = Sensor(name="quiet", kind="strain_gauge", girder=1, station=middle, height=height, gauge_length=0.6)
    rig = Rig(sensors=(*usual_rig(beam).sensors, quiet))
    job = virtual_job(tmp_path, truth, runs=[crawl("centre", 0.0)], rig=rig, faults=lambda _, v: v["G1-end"].fill(0.0))
    measured = process(job).measured
    accused = measured.revised({measured.sensors.index(quiet): Verdict("dead", dropped_in=("centre",))})
    health = fit.calibrate(shell_model(beam), accused).measurements.health
    assert (health["quiet"].status, health["G1-end"].status) == ("ok", "dead")


@pytest.mark.parametrize(("gauges", "words"), [(("bot", "web", "end"), "let the girders move"), ((), "cannot tell")])
def test_free_bearings_are_vouched_for_only_if_the_gauges_would_have_shown_thrust(tmp_path, gauges, words):
    truth = tee_in_bricks()
    kept = [s for s in usual_rig(truth.bridge).sensors if s.name.endswith((*gauges, "defl", "clicker"))]
    results = calibrate(virtual_job(tmp_path, truth, rig=Rig(sensors=tuple(kept))))
    assert words in next(finding.text for finding in results.findings if finding.kind == "bearing_restraint")


def test_a_weak_girder_charges_its_neighbours_and_gains_nothing(tmp_path):
    results = analyze(virtual_job(tmp_path, tee_in_bricks().with_multipliers({"girder_2": 0.6, "deck_bending": 1.5})))
    for effect in ("flexure", "shear"):
        assert factor(results, "calibrated", effect, 2) <= factor(results, "model", effect, 2) + 1e-9
    assert factor(results, "calibrated", girder=1) < factor(results, "model", girder=1)
    assert all(r.low < r.factor < r.high for r in results.ratings if r.basis == "calibrated")
    assert all(r.flags for r in results.ratings if (r.basis, r.girder) == ("calibrated", 2))


def test_kerbs_that_are_not_drawn_are_named(tmp_path):
    job = virtual_job(tmp_path, solid_model(bridge(TEE, barriers=KERBS), 20), bridge(TEE))
    assert named(calibrate(job)) == {("edge_stiffening", 1), ("edge_stiffening", 4)}


def test_composite_action_without_connectors_is_named_and_not_relied_on(tmp_path):
    results = analyze(virtual_job(tmp_path, solid_model(KINDS["steel"](), 20), KINDS["steel, not composite"]()))
    assert named(results) == {("unintended_composite", None)}
    assert factor(results, "calibrated") < 1.05 * factor(results, "model")


def test_a_deck_that_slips_loses_its_composite_strength(tmp_path):
    results = analyze(virtual_job(tmp_path, shell_model(KINDS["steel, not composite"](), 60), KINDS["steel"]()))
    assert named(results) == {("composite_loss", None)}
    assert factor(results, "calibrated") < 0.8 * factor(results, "model")


@pytest.mark.parametrize("spring", [0.1, 4.0])
def test_a_joints_continuity_is_measured(tmp_path, spring):
    truth = shell_model(KINDS["jointed I girders"](), 40).with_multipliers({"joint_2": spring})
    results = calibrate(virtual_job(tmp_path, truth, runs=usual_runs(truth.bridge)[:2]), "grillage")
    found = results.calibration.multipliers["joint_2"]
    assert found / (1 + found) == approx(spring / (1 + spring), abs=0.08)
    assert ("continuity", None) in named(results)


def test_parameters_can_be_fixed_and_bounded(tmp_path):
    job = virtual_job(tmp_path, tee_in_bricks())
    estimates = calibrate(choosing(job, deck={"fixed": 1.3}, girders={"high": 0.95}), "grillage").calibration.parameters
    assert (estimates["deck"].value, estimates["deck"].fixed) == (approx(1.3), True)
    assert estimates["girders"].value == approx(0.95)
    with pytest.raises(InputError, match='Did you mean "deck"'):
        calibrate(choosing(job, dek={"fixed": 1.3}))


def test_modes_alone_calibrate_but_cannot_part_stiffness_from_mass(tmp_path):
    job = virtual_job(tmp_path, tee_in_bricks(), runs=[Run(name="ambient", kind="ambient")])
    calibration = calibrate(job).calibration
    assert calibration.frequencies[:3] == approx(tee_in_bricks().modes(3).frequencies, rel=0.015)
    assert not calibration.parameters["mass"].identified


def mistyped(job, index, **changes):
    runs = list(job.test.runs)
    runs[index] = runs[index].model_copy(update=changes)
    return replace(job, test=job.test.model_copy(update={"runs": tuple(runs)}))


@pytest.mark.parametrize("slip", [{"vehicle": "light"}, {"y": 2.6}])
def test_a_mistyped_run_is_named_and_blames_neither_sensors_nor_girders(tmp_path, slip):
    results = calibrate(mistyped(virtual_job(tmp_path, tee_in_bricks()), 0, **slip))
    assert list(results.measured.set_aside) == ["left"]
    assert (named(results), unsound(results)) == ({("inconsistent_run", None)}, {})
    assert results.calibration.multipliers["girders"] == approx(1.12, rel=0.05)


def test_a_mistyped_run_that_is_kept_is_not_passed_off_as_a_sound_fit(tmp_path):
    results = calibrate(mistyped(virtual_job(tmp_path, tee_in_bricks()), 0, y=2.6, keep=True))
    assert not results.measured.set_aside
    assert ("poor_fit", None) in named(results)


def test_a_truck_far_off_its_typed_line_is_reported(tmp_path):
    results = calibrate(mistyped(virtual_job(tmp_path, tee_in_bricks()), 1, y=1.2))
    assert named(results) == {("truck_path", None)}
    assert results.fit.computed["centre"].path_error == approx(-1.0, abs=0.2)


def test_girders_numbered_from_the_wrong_side_put_the_job_in_doubt(tmp_path):
    job = virtual_job(tmp_path, tee_in_bricks())
    for index, run in enumerate(job.test.runs):
        job = mistyped(job, index, y=-run.y)
    save_calibration(calibrate(job, "grillage").calibration, tmp_path / "calibration.json")
    later = rate(job, tmp_path / "calibration.json")
    assert "girders count from the most negative y" in later.findings[0].text
    assert "in doubt" in later.headlines["calibrated"].flags[-1]


def test_a_run_left_out_is_predicted_as_by_a_fit_that_never_saw_it(tmp_path):
    def heavier(run, values):
        values.update({name: 1.04 * column for name, column in values.items() if run == "left"})

    runs = [*usual_runs(tee_in_bricks().bridge), Run(name="ambient", kind="ambient")]
    whole = calibrate(virtual_job(tmp_path, tee_in_bricks(), runs=runs, faults=heavier)).fit
    others = fit.calibrate(whole.drawn, whole.measurements.without("left", "")).trial
    traces = next(run.traces for run in whole.trial.problem.runs if run.traces.run.name == "left")
    forces = whole.drawn.assembly.load_rows(run_loads(traces.run, whole.measurements.job.test.vehicles, traces.x))
    predictions = (forces @ others.adjoints, whole.computed["left"].left_out, forces @ whole.trial.adjoints)
    unseen, left_out, seen = (np.abs(one[:, :4]).max(axis=0) for one in predictions)  # On the girder under the truck.
    assert left_out == approx(unseen, rel=0.003)
    assert seen != approx(unseen, rel=0.03)


def test_a_run_left_out_has_no_say_in_its_own_prediction(tmp_path):
    def heavier(run, values):
        values.update({name: 1.1 * column for name, column in values.items() if run == "left"})

    runs = usual_runs(tee_in_bricks().bridge)
    plain, changed = (calibrate(virtual_job(tmp_path, tee_in_bricks(), runs=runs, faults=f)) for f in (None, heavier))
    before, after = (np.array([*one.calibration.left_out["left"].values()]) for one in (plain, changed))
    assert after[[0, 3]] == approx(before[[0, 3]], rel=0.01)
