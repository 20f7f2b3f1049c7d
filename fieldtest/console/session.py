"""A day's work at the console, without the pixels: the recorder, the checklist, verdicts and the rating."""

from collections import deque
from dataclasses import replace
from functools import partial
from pathlib import Path

from fieldtest.console.field_rating import RatingSoFar, rate_so_far, write_report
from fieldtest.console.forecast import Forecast, forecasts, plain_forecast
from fieldtest.console.link import Link
from fieldtest.console.live import LiveSignals
from fieldtest.console.messages import Setup, Update
from fieldtest.console.sensor_checks import Reading, TapTest, readings
from fieldtest.console.verdict import Check, RunVerdict, judge_run
from fieldtest.console.worker import Worker
from fieldtest.daq.installation import load_installation
from fieldtest.daq.status import RunStatus
from fieldtest.errors import InputError
from fieldtest.job.folder import Job
from fieldtest.job.load_test.run_entry import enter_run
from fieldtest.job.load_test.runs import Run
from fieldtest.recording.channels import Event

EXTRA_RUN = ""
"""Stands in the checklist for a recording that the job did not plan."""


class Session:
    """`poll` takes in what the other processes have sent. What the crew may not do now raises InputError."""

    def __init__(self, setup: Setup) -> None:
        installation = load_installation(setup.path)
        self.link = Link(installation, setup)
        greeting = self.link.greeting
        self.installation, self.simulated = replace(installation, rig=greeting.rig), setup.simulation is not None
        self.sensors = greeting.rig.sensors
        self.live = LiveSignals(greeting.sources, len(self.sensors))
        self.state = Update(greeting.status, float("inf"), False, {}, [], [])
        self.events: deque[Event] = deque(maxlen=200)
        self.readings: list[Reading] = []
        self.tap_test: TapTest | None = None
        self.chosen_run, self.chosen_sensor = self._next_run(), self._first_accelerometer()
        self.verdict: RunVerdict | None = None
        self.judging: Path | None = None
        self.rating: RatingSoFar | None = None
        self.report: Path | None = None
        self.rating_problem, self.rating_under_way = "", False
        self.judge, self.rater = Worker(), Worker()
        self._forecasts, self._plain = dict[str, Forecast](), plain_forecast(self.sensors)
        self._seen: tuple[Path, bool] | None = None
        self._checked = self._edited = 0.0
        self._reload_if_edited()
        if self.link.resumed:
            self.say("The recorder was still running, and this window has taken it over.")

    @property
    def forecast(self) -> Forecast:
        """Of the run under way or last made; before any, of the chosen one."""
        run = self.state.status.run
        return self._forecasts.get(run.request.name if run else self.chosen_run, self._plain)

    @property
    def entered(self) -> bool:
        """Whether the run that was last judged is the one that the job names."""
        job, verdict = self.installation.job, self.verdict
        return bool(job and verdict and any(verdict.path in job.files_of(r) for r in job.test.runs))

    def poll(self) -> None:
        for update in self.link.receive():
            self.state, self.live.now = update, update.status.time
            self.events.extend(update.events)
            for packet in update.packets:
                self.live.add(packet)
            if update.status.run:
                self._follow(update.status.run)
        if self.live.now - self._checked > 0.25:
            self._checked, self.readings = self.live.now, readings(self.sensors, self.live, self.state.shunts)
            self._reload_if_edited()
            if self.tap_test:
                self.tap_test.listen()
        self.judge.poll()
        self.rater.poll()

    def close(self) -> None:
        """A run that is under way is left to the recorder. A finished run is still judged and entered."""
        self.rater.close()
        if self.state.status.recording:
            self.link.leave()
        else:
            self.link.quit()
        while self.judging:
            self.judge.poll(0.1)
        self.judge.close()

    def say(self, text: str, kind: str = "console") -> None:
        self.events.append(Event(self.live.now, kind, text))

    def toggle_tap_test(self) -> None:
        self.tap_test = None if self.tap_test else TapTest(self.sensors, self.live)
        self.link.send("cue", "tap")

    def choose_sensor(self, place: int) -> None:
        self.chosen_sensor = place
        if self.tap_test and self.simulated and not self.state.status.recording:
            self.link.send("cue", f"tap {self.sensors[place].name}")

    def start_run(self) -> None:
        if self.chosen_run != EXTRA_RUN:
            self.installation.run_to_record(self.chosen_run, made_up=self.simulated)
        self.tap_test = None
        self.link.send("start", self.chosen_run, self.chosen_run or "extra")

    def log(self, kind: str, text: str = "") -> None:
        if not self.state.status.recording:
            raise InputError(f"A {kind} is stored in a run, and none is being recorded. Start one first.")
        self.link.send("log", kind, text)

    def keep(self) -> None:
        """Enter the run that was last judged, whatever its verdict."""
        if not (verdict := self.verdict) or verdict.run == EXTRA_RUN or self.entered:
            raise InputError("There is no run that waits to be kept.")
        enter_run(self.installation.path, verdict.run, verdict.path)
        self._edited = 0.0
        self._reload_if_edited()
        self.say(f'{verdict.path.name} is entered in {self.installation.path.name} as run "{verdict.run}".')
        if self.chosen_run == verdict.run:
            self.chosen_run = self._next_run()

    def rate(self) -> None:
        if self.installation.job is None:
            raise InputError("A rating needs a bridge. Open the console on a job's folder.")
        if not self.rating_under_way:
            # Only test.toml is watched, and the bridge or the rig may have been edited too.
            self._edited = 0.0
            self._reload_if_edited()
            job, self.rating_problem, self.rating_under_way = self.installation.job, "", True
            self.rater.submit((rate_so_far, job), partial(self._rated, job), self._not_rated)

    def _rated(self, job: Job, rating: RatingSoFar) -> None:
        self.rating, self.report, self.rating_under_way, self.rating_problem = rating, None, rating.provisional, ""
        self.say(f"The rating so far is ready. {rating.headline}.")
        if rating.provisional:
            self.rater.submit((partial(rate_so_far, afresh=True), job), partial(self._rated, job), self._not_rated)
        else:
            written, failed = (partial(setattr, self, name) for name in ("report", "rating_problem"))
            self.rater.submit((write_report, job.folder / "results"), written, failed)

    def _not_rated(self, problem: str) -> None:
        self.rating_problem, self.rating_under_way = problem, False

    def _follow(self, run: RunStatus) -> None:
        name, path, finished = run.request.name, run.request.path, run.state == "finished"
        if self._seen == (path, finished):
            return
        if not self._seen or self._seen[0] != path:
            proof = self.state.status.proof
            self.live.begin_run(self.live.now - run.seconds, from_zero=bool(proof and proof.step))
        self._seen, self.live.tracking = (path, finished), not finished
        if finished:
            self.judging = path
            self.judge.submit(
                (judge_run, self.installation.job, name, path),
                self._judged,
                lambda problem: self._judged(RunVerdict(name, path, (Check(False, problem),))),
            )

    def _judged(self, verdict: RunVerdict) -> None:
        self.verdict, self.judging = verdict, None if self.judging == verdict.path else self.judging
        if verdict.keep and verdict.run != EXTRA_RUN and not self.entered:
            try:
                self.keep()
            except InputError as error:
                self.say(str(error), "refused")

    def _reload_if_edited(self) -> None:
        """Runs may be added to test.toml during the day. The rig and the stop criteria stay as they were armed."""
        if (before := self.installation.job) is None:
            return
        try:
            if self._edited == (edited := self.installation.path.stat().st_mtime):
                return
            self._edited, job = edited, load_installation(self.installation.path).job or before
        except (OSError, InputError) as error:
            self.say(f"The job is left as it was. {error}", "refused")
            return
        if job.test.proof != before.test.proof or job.rig.devices != before.rig.devices:
            self.say("New stop criteria or devices take effect only when the console is opened again.", "refused")
        self.installation = replace(
            self.installation, job=replace(job, test=job.test.model_copy(update={"proof": before.test.proof}))
        )
        if not self._forecasts or _plan(job.test.runs) != _plan(before.test.runs):
            # With the recorder's rig, since the arrays must match its sensors.
            self.judge.submit((forecasts, replace(job, rig=self.installation.rig)), self._forecasts.update, self.say)

    def _next_run(self) -> str:
        return next((run.name for run in self.installation.runs if not run.made), EXTRA_RUN)

    def _first_accelerometer(self) -> int:
        return next((place for place, sensor in enumerate(self.sensors) if sensor.kind == "accelerometer"), 0)


def _plan(runs: tuple[Run, ...]) -> list[object]:
    return [run.model_dump(exclude={"file"}) for run in runs]
