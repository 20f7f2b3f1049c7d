"""A run's part of its recording as signals by sensor: columns matched to the rig, in SI."""

import re
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta

import numpy as np

from fieldtest.errors import InputError, nearest_hint
from fieldtest.job.folder import Job
from fieldtest.job.load_test.runs import Run
from fieldtest.job.load_test.windows import Window
from fieldtest.job.parsing.names import find_name, plain_name
from fieldtest.job.rig import Sensor
from fieldtest.processing.traces import LeftOut
from fieldtest.recording import Channel, Recording
from fieldtest.recording.archives import file_on_disk
from fieldtest.recording.joining import seconds_at
from fieldtest.recording.reading import read_files
from fieldtest.recording.timing import NO_RATE
from fieldtest.units import DIMENSIONS, conversion_to

_POSITION_NAME = re.compile(r"((truck|vehicle|load|front|axle)[ _-]?)*(x|pos(ition)?|distance|location|station)", re.I)


@dataclass(frozen=True, eq=False)
class RunSignals:
    """`strays` words the columns that no sensor has; `notes` is what else a reviewer should know."""

    channels: dict[str, Channel]
    strays: tuple[str, ...]
    notes: tuple[str, ...]
    simulated: bool
    forces: dict[str, Channel]
    """By the column that a jack names."""
    position: Channel | None
    timed: bool
    """If not, times are only the rows' numbers."""
    excluded: tuple[LeftOut, ...]


class SignalReader:
    """It keeps the last recording, since the runs of a morning share one."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._last: tuple[object, Recording, bool] | None = None

    def read(self, run: Run) -> RunSignals:
        if self._last is None or self._last[0] != (run.file, run.rate):
            self._last = None
            self._last = ((run.file, run.rate), *_recording(self._job, run))
        return _signals(self._job, run, *self._last[1:])


def _recording(job: Job, run: Run) -> tuple[Recording, bool]:
    """And whether it has times."""
    paths = job.files_of(run)
    for typed, path in zip(run.file, paths, strict=True):
        if not file_on_disk(path).is_file():
            raise InputError(
                f'test.toml, run "{run.name}": file "{typed}" does not exist. '
                f"Correct the path, which starts at {job.folder}."
            )
    try:
        return read_files(paths, run.rate, job.rig, job.test.error_codes), True
    except InputError as error:
        if NO_RATE not in str(error) or run.kind not in ("crawl", "speed"):
            raise
        by_row = read_files(paths, 1.0, job.rig, job.test.error_codes)
        if not (run.position or _position_column(job, by_row)):
            raise InputError(
                f'{error} If its rows are places of the truck, name that column: position = "x".'
            ) from None
        return by_row, False


def _position_column(job: Job, recording: Recording) -> str | None:
    taken = [*(sensor.name for sensor in job.rig.sensors), *job.test.columns]
    names = (c.name for c in recording.channels if c.unit == "m" and _POSITION_NAME.fullmatch(c.name))
    return next((name for name in names if not find_name(name, taken)), None)


def _signals(job: Job, run: Run, recording: Recording, timed: bool) -> RunSignals:
    start, end = _seconds(run, recording, run.window) if run.window else (-np.inf, np.inf)
    columns = [channel.between(start, end) if run.window else channel for channel in recording.channels]
    position = run.position or (None if timed else _position_column(job, recording))
    forces = {jack.column: _column(job, run, columns, jack.column, "force") for jack in run.jacks if jack.column}
    place = _column(job, run, columns, position, "length") if position else None
    channels, strays = _by_sensor(job, run, columns, [column.name for column in (*forces.values(), place) if column])
    excluded = []
    for stretch in run.exclude:
        first, last = _seconds(run, recording, stretch.window)
        names = [find_name(name, channels) or name for name in stretch.sensors]
        channels = {n: blanked(c, first, last) if n in names or not names else c for n, c in channels.items()}
        forces = {name: force if names else blanked(force, first, last) for name, force in forces.items()}
        reason = f"excluded by test.toml ({stretch.note})" if stretch.note else "excluded by test.toml"
        excluded += [LeftOut(name, first, last, reason) for name in names] or [LeftOut(None, first, last, reason)]
    notes = [
        *recording.remarks,
        *(
            f"{event.kind} at {event.time:.1f} s: {event.text}"
            for event in recording.events
            if event.kind in ("note", "alarm") and start <= event.time <= end
        ),
    ]
    if not recording.complete:
        notes.append("the recording was cut short.")
    return RunSignals(channels, strays, tuple(notes), recording.simulated, forces, place, timed, tuple(excluded))


def blanked(channel: Channel, start: float, end: float) -> Channel:
    return replace(channel, values=np.where((channel.times >= start) & (channel.times <= end), np.nan, channel.values))


def _seconds(run: Run, recording: Recording, window: Window) -> tuple[float, float]:
    def seconds(instant: float | time | datetime) -> float:
        if isinstance(instant, float):
            return instant
        clock = instant if isinstance(instant, datetime) else datetime.combine(datetime.min, instant) - datetime.min
        if (found := seconds_at(recording, clock)) is None:
            raise InputError(
                f'{run.files} has no clock to find {instant} on. Give seconds from its start, like "85 s".'
            )
        return found

    start, end = map(seconds, window)
    length = max((float(channel.times[-1]) for channel in recording.channels if len(channel.values)), default=0.0)
    if start >= min(end, length) or end <= 0:
        began = f" from {recording.started:%Y-%m-%d %H:%M:%S}" if recording.started else ""
        raise InputError(
            f'{run.files} lasts {timedelta(seconds=round(length))} ({length:.0f} s){began}, and run "{run.name}" asks '
            f"for {start:.0f} to {end:.0f} s of it. Correct the window, as fieldtest events shows it."
        )
    return start, end


def _sensor_meant(job: Job, column: str) -> str:
    return job.test.columns.get(find_name(column, job.test.columns) or "", column)


def _column(job: Job, run: Run, columns: list[Channel], name: str, dimension: str) -> Channel:
    """One that describes the load, under its own name or its sensor's."""
    named = {_sensor_meant(job, one.name): one for one in columns} | {one.name: one for one in columns}
    if (found := find_name(name, named)) is None:
        raise InputError(f'{run.files} has no column "{name}" for run "{run.name}". {nearest_hint(name, named)}')
    try:
        return _in_si(job, named[found], dimension, (name, found))
    except ValueError as error:
        raise InputError(f'{run.files}, column "{found}": {error}') from None


def _by_sensor(
    job: Job, run: Run, columns: list[Channel], used: list[str]
) -> tuple[dict[str, Channel], tuple[str, ...]]:
    sensors: dict[str, Sensor] = {sensor.name: sensor for sensor in job.rig.sensors}
    channels: dict[str, Channel] = {}
    strays, problems = [], []
    for channel in columns:
        meant = _sensor_meant(job, channel.name)
        if (name := find_name(meant, sensors)) is None:
            if meant.lower() != "ignore" and channel.name not in used:
                strays.append(channel.name)
        elif name in channels:
            problems.append(
                f'{run.files}: two columns are both sensor "{name}". Rename one, or map it under [columns].'
            )
        else:
            sensor = sensors[name]
            try:
                in_si = (
                    channel if sensor.kind == "marker" else _in_si(job, channel, sensor.dimension, (name, sensor.kind))
                )
                channels[name] = replace(in_si, name=name)
            except ValueError as error:
                problems.append(f'{run.files}, column "{channel.name}": {error}')
    unread = [name for name in sensors if name not in channels]
    remedy = 'in test.toml map it under [columns] to a sensor or to "ignore".'
    worded = [
        f'{run.files}: no sensor has column "{name}". {nearest_hint(name, unread or sensors)} Rename it, or {remedy}'
        for name in strays
    ]
    if problems or not channels:
        raise InputError(*problems, *worded[:8])
    if len(strays) > 1 and not unread:
        names = ", ".join(f'"{name}"' for name in strays)
        worded = [f"{run.files}: no sensor has the columns {names}. For each, {remedy}"]
    return channels, tuple(worded)


def _in_si(job: Job, channel: Channel, dimension: str, keys: tuple[str, str]) -> Channel:
    """`keys` are the names under which [column_units] may give its unit."""
    unit = DIMENSIONS[dimension][0]
    # A tilt in mm/m reads as a strain until its sensor is known.
    if channel.unit == unit or (channel.unit, dimension) == ("strain", "angle"):
        return replace(channel, unit=unit)
    given = {plain_name(key): label for key, label in job.test.column_units.items()}
    label = given.get(plain_name(keys[0])) or given.get(plain_name(keys[1]))
    known = any(channel.unit == si for si, _ in DIMENSIONS.values())
    if label and not known and (conversion := conversion_to(label, dimension)):
        return replace(channel, unit=unit, values=channel.values * conversion.factor + conversion.offset)
    if known:
        raise ValueError(
            f"it is in {channel.unit}, but a {keys[1].replace('_', ' ')} measures {dimension}. "
            "Correct the file's unit or the sensor's kind."
        )
    example, key = DIMENSIONS[dimension][1].split()[-1], keys[1] if keys[1].isidentifier() else f'"{keys[1]}"'
    fact = f'its unit "{channel.unit}" is not known' if channel.unit else "it has no unit"
    raise ValueError(f'{fact}. Give it in test.toml, under [column_units]: {key} = "{example}".')
