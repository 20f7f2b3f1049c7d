"""The console's worker keeps its groundwork and shares two cores. Neither may show in a result."""

import json
import shutil
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import fieldtest
from fieldtest import second_core
from fieldtest.analysis.groundwork import Groundwork
from fieldtest.analysis.steps import analysis_steps
from fieldtest.console import field_rating
from fieldtest.console.worker import Worker
from fieldtest.daq.clock import Clock
from fieldtest.daq.driver import READ_SECONDS, Samples
from fieldtest.daq.drivers.ni import BUFFER_SECONDS
from fieldtest.daq.recorder import Recorder
from fieldtest.daq.status import RunRequest
from fieldtest.job.rig import Rig
from fieldtest.recording.columns import Column
from tests.daq.rigs import finished

ROOT = Path(__file__).parents[2]


@pytest.fixture
def folder(tmp_path):
    """The simulated job, cut down to be quick."""
    folder = shutil.copytree(ROOT / "sample_runs" / "simulated", tmp_path / "job")
    with (folder / "test.toml").open("a") as file:
        file.write('\n[calibration]\nmodel = "grillage"\n')
    return folder


def with_runs(folder, *names):
    job = fieldtest.load_job(folder)
    runs = tuple(run for run in job.test.runs if run.name in names)
    rating = job.bridge.rating.model_copy(update={"vehicles": ("design",)})
    return replace(job, bridge=job.bridge.changed(rating=rating), test=job.test.model_copy(update={"runs": runs}))


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


@pytest.fixture
def desk(monkeypatch):
    monkeypatch.setattr(second_core, "cores", lambda: 2)
    monkeypatch.setattr(field_rating, "_desk", desk := field_rating._Desk())
    with desk.partner:
        yield desk


def test_a_warm_rating_on_two_cores_writes_what_a_cold_analysis_does_on_one(folder, desk):
    before = field_rating.rate_so_far(with_runs(folder, "right"))
    kept, job = desk.groundwork, with_runs(folder, "left", "right")
    quick, after = field_rating.rate_so_far(job), field_rating.rate_so_far(job, afresh=True)
    field_rating.write_report(folder / "warm")
    assert desk.groundwork is kept
    assert after.factors != before.factors
    assert [(one.provisional, "provisional" in one.headline) for one in (before, quick, after)] == [
        (False, False),
        (True, True),
        (False, False),
    ]
    assert quick.factors == {key: pytest.approx(by_basis, rel=0.01) for key, by_basis in after.factors.items()}

    desk.partner.close()
    warm, cold = json.loads((folder / "warm" / "results.json").read_text()), fieldtest.analyze(job).as_dict()
    del warm["provenance"]["outputs"]
    assert warm == json.loads(json.dumps(cold))


def test_a_calibration_of_another_bridge_is_no_start(folder, desk):
    field_rating.rate_so_far(with_runs(folder, "left"))
    edit(folder / "bridge.toml", " ksi", "1 ksi")
    assert not field_rating.rate_so_far(with_runs(folder, "left")).provisional


def test_nothing_is_kept_that_an_edit_has_outdated(folder):
    groundwork = Groundwork.of(with_runs(folder))

    def reduced():
        return next(analysis_steps(with_runs(folder, "left"), groundwork)).measured.as_recorded[0]

    assert (first := reduced()) is reduced()
    shutil.copy(folder / "runs" / "left-again.h5", folder / "runs" / "left.h5")
    assert (second := reduced()) is not first
    edit(folder / "test.toml", '"-9.5 ft"', '"-9 ft"')
    assert reduced().run.y != second.run.y

    for name, old, new in [("test", "14.2 kip", "15 kip"), ("bridge", " ksi", "1 ksi"), ("rig", "G1-defl", "G1-sag")]:
        edit(folder / f"{name}.toml", old, new)
        earlier, groundwork = groundwork, Groundwork.of(with_runs(folder), earlier=groundwork)
        assert groundwork is not earlier, name


class Counting:
    """A device that numbers its samples and, as a chassis does, overwrites those that are not fetched in time."""

    columns, timed, rate = tuple(Column(str(number)) for number in range(64)), False, 2000

    def __init__(self, clock):
        self.clock, self.next = clock, 0

    def start(self):
        return self.rate, 0.0

    def read(self):
        first = max(self.next, int((self.clock.now() - BUFFER_SECONDS) * self.rate))
        self.next = first + round(READ_SECONDS * self.rate)
        self.clock.wait_until(self.next / self.rate)
        return Samples(first / self.rate, np.arange(first, self.next, 1.0)[:, None].repeat(64, axis=1))

    def stop(self):
        pass


def test_recording_loses_no_sample_while_a_rating_runs(folder):
    clock, answers = Clock(), []
    with closing(Worker()) as worker, Recorder(Rig(), {"device": Counting(clock)}, clock) as recorder:
        recorder.start_run(RunRequest(folder / "meanwhile.h5"))
        worker.submit((field_rating.rate_so_far, with_runs(folder, "left")), answers.append, pytest.fail)
        while worker.busy:
            worker.poll(0.1)
        rated_at = clock.now()
        recorder.stop_run()
        recording = finished(recorder)
    assert answers[0].factors
    assert recording.complete
    for channel in recording.channels:
        assert (np.diff(channel.values) == 1).all()
        assert channel.values[-1] >= (rated_at - BUFFER_SECONDS) * Counting.rate
