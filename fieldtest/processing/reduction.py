"""Each run, read and reduced without regard to the others."""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import groupby
from pathlib import Path

import numpy as np

from fieldtest.errors import InputError
from fieldtest.job.folder import Job
from fieldtest.job.load_test.runs import Run
from fieldtest.job.parsing.names import find_name
from fieldtest.job.rig import Sensor
from fieldtest.processing.crossing import crossing_traces
from fieldtest.processing.expectation import Expectation
from fieldtest.processing.health import Verdict
from fieldtest.processing.modal import ModalAnalysis, identify_modes
from fieldtest.processing.signals import RunSignals, SignalReader
from fieldtest.processing.standing import standing_traces, typed_traces
from fieldtest.processing.traces import Traces
from fieldtest.processing.vibration_runs import MeasuredMode, identified, silent_channels, vibration_channels
from fieldtest.recording.archives import file_on_disk
from fieldtest.second_core import shared


@dataclass(frozen=True, eq=False)
class ReducedRun:
    """`channels` names the sensors that it read, and `verdicts` is what it found of the accelerometers."""

    traces: Traces | None = None
    analysis: ModalAnalysis | None = None
    modes: tuple[MeasuredMode, ...] = ()
    notes: tuple[str, ...] = ()
    channels: tuple[str, ...] = ()
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    simulated: bool = False
    problems: tuple[str, ...] = ()
    """Why it could not be reduced."""


class KeptRuns:
    """Reduced runs of one bridge and rig. Each holds while its entry, and every byte of its files, stays the same."""

    def __init__(self) -> None:
        self._kept: dict[str, tuple[object, ReducedRun]] = {}

    def reduced(self, job: Job, afresh: Callable[[Sequence[Run]], list[ReducedRun]]) -> list[ReducedRun]:
        """The job's runs. A file that several of them share is read through once."""
        digest, runs = cache(_digest), job.test.runs
        premises = {
            run.name: (run.model_dump(), run.model_fields_set, [(path, digest(path)) for path in job.files_of(run)])
            for run in runs
        }
        self._kept = {
            name: (old, one)
            for name, (old, one) in self._kept.items()
            if not one.problems and premises.get(name, old) == old
        }
        new = [run for run in runs if run.name not in self._kept]
        self._kept |= {run.name: (premises[run.name], one) for run, one in zip(new, afresh(new), strict=True)}
        return [self._kept[run.name][1] for run in runs]


def _digest(path: Path) -> bytes | None:
    with suppress(OSError), file_on_disk(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()
    return None  # The reader says what is wrong with the file.


def reduce_runs(job: Job, sensors: Sequence[Sensor], expectation: Expectation, runs: Sequence[Run]) -> list[ReducedRun]:
    """The cores share the recordings, each with all of its runs."""
    by_recording = (list(own) for _, own in groupby(runs, lambda run: run.file))
    found = shared(partial(_reduce_in_turn, job, sensors, expectation, own) for own in by_recording)
    return [one for own in found for one in own]


def _reduce_in_turn(
    job: Job, sensors: Sequence[Sensor], expectation: Expectation, runs: Sequence[Run]
) -> list[ReducedRun]:
    reader, reduced = SignalReader(job), []
    for run in runs:
        try:
            reduced.append(_reduce_run(job, run, sensors, expectation, reader))
        except InputError as error:
            problems = (
                problem if run.files in problem or f'"{run.name}"' in problem else f'Run "{run.name}": {problem}'
                for problem in error.problems
            )
            reduced.append(ReducedRun(problems=tuple(problems)))
    return reduced


def _reduce_run(
    job: Job, run: Run, sensors: Sequence[Sensor], expectation: Expectation, reader: SignalReader
) -> ReducedRun:
    if not run.made:
        return ReducedRun(notes=(f'Run "{run.name}" is planned but has no data yet.',))
    if run.readings:
        return ReducedRun(typed_traces(job, run, sensors, expectation))
    if run.frequencies:
        return ReducedRun(modes=tuple(MeasuredMode(frequency, (run.name,)) for frequency in run.frequencies))
    signals = reader.read(run)
    notes = (*signals.strays, *(f"{run.files}: {note}" for note in signals.notes))
    read = ReducedRun(notes=notes, channels=tuple(signals.channels), simulated=signals.simulated)
    if run.loaded:
        return replace(read, traces=_traces(job, run, sensors, signals, expectation))
    analysis = _modal_analysis(job, run, signals, read.verdicts)
    notes += tuple(f'Run "{run.name}": {remark}' for remark in analysis.remarks)
    return replace(read, analysis=analysis, modes=tuple(identified(run.name, analysis)), notes=notes)


def sensor_choices(job: Job) -> dict[str, str]:
    names = [sensor.name for sensor in job.rig.sensors]
    return {find_name(name, names) or name: choice for name, choice in job.test.sensors.items()}


def _traces(job: Job, run: Run, sensors: Sequence[Sensor], signals: RunSignals, expectation: Expectation) -> Traces:
    if not any(np.isfinite(signals.channels[s.name].values).sum() >= 10 for s in sensors if s.name in signals.channels):
        raise InputError(
            f"{run.files} has too few readings of any strain, deflection or load sensor. Check the run's file and kind."
        )
    if run.kind == "static":
        return standing_traces(job, run, sensors, signals, expectation)
    return crossing_traces(job, run, sensors, signals, expectation)


def _modal_analysis(job: Job, run: Run, signals: RunSignals, verdicts: dict[str, Verdict]) -> ModalAnalysis:
    """Adds what it finds of the accelerometers to `verdicts`."""
    channels, usable = vibration_channels(job.rig.sensors, signals), []
    silent, choices = silent_channels(channels), sensor_choices(job)
    for channel in channels:
        choice = choices.get(channel.name)
        if choice == "drop":
            verdicts[channel.name] = Verdict("inconsistent", "Left out by test.toml.", overridden=True)
        elif channel.name in silent:
            verdicts[channel.name] = Verdict("dead", silent[channel.name])
        elif choice == "flip":
            verdicts[channel.name] = Verdict("reversed", "Its sign was flipped by test.toml.", overridden=True)
            usable.append(replace(channel, values=-channel.values))
        else:
            usable.append(channel)
    if not usable:
        raise InputError(f"{run.files} has no live channel to find modes in. Check the file, or remove the run.")
    return identify_modes(usable, run.kind)
