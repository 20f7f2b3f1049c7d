"""All of a job's runs, read and reduced."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from fieldtest.errors import InputError
from fieldtest.job.folder import Job
from fieldtest.job.rig import Sensor
from fieldtest.processing.behaviour import Behaviour, behaviour
from fieldtest.processing.cycles import LoadCycle, Stop, load_cycles, stops
from fieldtest.processing.distribution import Factors, RunSharing, distribution_factors, run_sharing
from fieldtest.processing.expectation import AsTested, Expectation
from fieldtest.processing.health import Verdict, corrected, judge
from fieldtest.processing.influence_lines import InfluenceLines, influence_lines
from fieldtest.processing.modal import ModalAnalysis
from fieldtest.processing.reduction import KeptRuns, reduce_runs, sensor_choices
from fieldtest.processing.traces import Traces
from fieldtest.processing.vibration_runs import MeasuredMode, merged


@dataclass(frozen=True, eq=False)
class Measurements:
    """`sensors` are those that answer to a standing load; `verdicts` and the columns of each run follow their order."""

    job: Job
    sensors: tuple[Sensor, ...]
    expectation: Expectation
    as_recorded: tuple[Traces, ...]
    verdicts: tuple[Verdict, ...]
    other_verdicts: dict[str, Verdict]
    modes: tuple[MeasuredMode, ...]
    modal_analyses: dict[str, ModalAnalysis]
    reading_notes: tuple[str, ...]
    simulated: bool = False
    """Whether any recording says that it came from a simulation."""
    set_aside: dict[str, str] = field(default_factory=dict)
    """Runs that disagree with the rest, with the evidence. They are reported, and enter nothing else."""
    as_tested: AsTested | None = None

    @cached_property
    def runs(self) -> tuple[Traces, ...]:
        """The loaded runs, corrected as the verdicts say."""
        return tuple(corrected(traces, self.verdicts) for traces in self.as_recorded)

    @property
    def trusted(self) -> tuple[Traces, ...]:
        return tuple(traces for traces in self.runs if traces.run.name not in self.set_aside)

    @cached_property
    def sharing(self) -> dict[str, RunSharing]:
        found = self.as_tested or AsTested(self.expectation.sections, np.ones(len(self.sensors)))
        expectation = replace(self.expectation, sections=found.sections)
        runs = (replace(traces, values=traces.values / found.gains) for traces in self.runs)
        return {traces.run.name: run_sharing(self.job, self.sensors, traces, expectation) for traces in runs}

    @cached_property
    def factors(self) -> tuple[Factors, ...]:
        return distribution_factors(self.job.bridge, [(t, self.sharing[t.run.name]) for t in self.trusted])

    @cached_property
    def behaviour(self) -> Behaviour:
        return behaviour(self.job.bridge, self.sensors, self.trusted, self.expectation.sections)

    @cached_property
    def cycles(self) -> tuple[LoadCycle, ...]:
        return tuple(load_cycles(self.runs))

    @cached_property
    def stops(self) -> tuple[Stop, ...]:
        """The job's stop criteria that the recorded test passed."""
        return tuple(stops(self.job, self.sensors, self.runs))

    @cached_property
    def influence_lines(self) -> tuple[InfluenceLines, ...]:
        crawls = [traces for traces in self.trusted if traces.run.kind == "crawl" and traces.vehicles == 1]
        return tuple(influence_lines(self.job, traces) for traces in crawls)

    @property
    def health(self) -> dict[str, Verdict]:
        """By name and in the rig's order, for each sensor that some run read."""
        read = np.any(
            [np.isfinite(traces.noise) & np.isfinite(traces.values).any(axis=0) for traces in self.as_recorded], axis=0
        )
        found = dict(self.other_verdicts)
        for index, (sensor, verdict) in enumerate(zip(self.sensors, self.verdicts, strict=True)):
            if verdict.reason or (self.as_recorded and read[index]):
                found[sensor.name] = verdict
        return {sensor.name: found[sensor.name] for sensor in self.job.rig.sensors if sensor.name in found}

    @property
    def notes(self) -> tuple[str, ...]:
        """Everything that was mended, assumed or left out, other than the sensors' verdicts."""
        by_run = [(t.run.name, (*t.notes, *_stretch_notes(t), *self.sharing[t.run.name].notes)) for t in self.runs]
        health = self.health
        unread = [sensor.name for sensor in self.sensors if sensor.name not in health]
        missing = [f"No run has readings of {', '.join(unread)}."] if unread and health else []
        return (*self.reading_notes, *(f'Run "{name}": {note}' for name, notes in by_run for note in notes), *missing)

    def revised(self, verdicts: Mapping[int, Verdict]) -> "Measurements":
        return replace(self, verdicts=tuple(verdicts.get(index, old) for index, old in enumerate(self.verdicts)))

    def without(self, run: str, evidence: str) -> "Measurements":
        """The sensors are judged afresh, since a wrong run may have spoken against sound ones."""
        set_aside = self.set_aside | {run: evidence}
        rest = [traces for traces in self.as_recorded if traces.run.name not in set_aside]
        verdicts = judge(self.sensors, rest, sensor_choices(self.job), self.job.test.units)
        return replace(self, set_aside=set_aside, verdicts=tuple(verdicts))


def _stretch_notes(traces: Traces) -> list[str]:
    """A sensor's own bad stretches are in its verdict."""
    return [
        f"{one.sensor or 'every sensor'} was left out from {one.start:.1f} to {one.end:.1f} s: {one.reason}."
        for one in traces.left_out
        if one.sensor is None or one.reason.startswith("excluded")
    ]


def measure(
    job: Job, sensors: Sequence[Sensor], expectation: Expectation, kept: KeptRuns | None = None
) -> Measurements:
    """Reduce every run that has been made. All runs are tried, so that one error lists the faults of all."""
    afresh = partial(reduce_runs, job, sensors, expectation)
    reduced = kept.reduced(job, afresh) if kept else afresh(job.test.runs)
    if problems := [problem for one in reduced for problem in one.problems]:
        raise InputError(*problems)
    loaded, others = [one.traces for one in reduced if one.traces], dict[str, Verdict]()
    for one in reduced:
        others = dict.fromkeys(one.channels, Verdict()) | others | one.verdicts
    return Measurements(
        job,
        tuple(sensors),
        expectation,
        tuple(loaded),
        tuple(judge(sensors, loaded, sensor_choices(job), job.test.units)),
        others,
        merged([mode for one in reduced for mode in one.modes]),
        {run.name: one.analysis for run, one in zip(job.test.runs, reduced, strict=True) if one.analysis},
        tuple(dict.fromkeys(note for one in reduced for note in one.notes)),
        any(one.simulated for one in reduced),
    )
