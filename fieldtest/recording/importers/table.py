"""A table of samples as streams: which columns are clocks, counters and channels, and which rows count.

Text, spreadsheets and plain matrices all come here as frames, with one column for each heading, by number.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from fieldtest.arrays import Array
from fieldtest.errors import InputError
from fieldtest.recording.columns import labelled_column
from fieldtest.recording.importers.cells import Kind
from fieldtest.recording.importers.clocks import Clock, DayClock, FineClock, NumberClock, StampClock
from fieldtest.recording.importers.header import TIME_NAME, Heading
from fieldtest.recording.streams import Block, Logbook, Stream
from fieldtest.recording.timing import NO_RATE, find_timing
from fieldtest.units import conversion_to

_COUNTER_NAME = re.compile(
    r"^(|#|n|i)$|(?<![a-z])(rec(ord)?|index|idx|samples?|scan|row|line|count(er)?|point|seq(uence)?|frame|packet|id"
    r"|unnamed)(n[a-z]*|id|index)?(?![a-z])|(?<![a-z])(n[or]|num(ber)?)(?![a-z])"
)
_CALENDAR_NAME = re.compile(r"year|month|day|hour|minute", re.IGNORECASE)
_MILLISECONDS_NAME = re.compile(r"ms|msec|milliseconds?", re.IGNORECASE)
_SENSOR_NAME = re.compile(r"(sensor|channel|signal|tag)[ _]?(name|id)?|name", re.IGNORECASE)
_TEXT_NAME = re.compile(r"comments?|notes?|remarks?|events?", re.IGNORECASE)


def table_blocks(
    headings: Sequence[Heading],
    frames: Iterable[Any],
    rate: float | None,
    logbook: Logbook,
    stated_rate: float | None = None,
) -> Iterator[Block]:
    """A table without times takes the user's `rate`, or else the one that its own header states."""
    frames = (frame for frame in frames if len(frame))
    if (head := next(frames, None)) is None:
        return
    clocks, channels = _sort_columns(headings, head)
    if not channels:
        raise InputError(
            "has no column of readings, only times or text. Check the separator, and that no cell holds its unit."
        )
    left_out = _numbers_with_units(headings, head)
    for remark in left_out:
        logbook.remark(remark)
    if not clocks and rate is None:
        if (rate := stated_rate) is None:
            raise InputError(" ".join([NO_RATE, *left_out]))
        logbook.remark(f"The file has no times, so the rate of {rate:g} Hz was taken from its header.")
    groups = _groups(clocks, channels)
    earliest = min((clock.origin for clock in groups if clock), default=0.0)
    readers = [_ClockedColumns(clock, places, headings, earliest, rate, logbook) for clock, places in groups.items()]
    for frame in chain([head], frames):
        for reader in readers:
            yield from reader.blocks(frame)
    if clocks and logbook.started is None:
        logbook.started, logbook.clock_start = min(clocks, key=lambda clock: clock.origin).started, earliest


def _numbers_with_units(headings: Sequence[Heading], head: Any) -> list[str]:
    """A remark for each column that is text only because its cells hold a unit. Stacked sensors are refused."""
    remarks = []
    for place, heading in enumerate(headings):
        if heading.kind is not Kind.TEXT or head[place].dtype.kind == "f":
            continue
        cells = [cell.strip() for cell in head[place].iloc[:1000].dropna() if cell.strip()]
        if _SENSOR_NAME.fullmatch(heading.name) and 1 < len(set(cells)) <= len(cells) / 2:
            raise InputError(
                f'its column "{heading.name}" puts several sensors under one another. '
                "Save it with one column for each sensor."
            )
        if cells and all(re.match(r"[-+]?\d+[.,]?\d* ?[^\W\d]", cell) for cell in cells):
            name = heading.name or f"column {place + 1}"
            remarks.append(f'{name} was left out, for holding text such as "{cells[0][:30]}". Put units in the header.')
    return remarks


def _sort_columns(headings: Sequence[Heading], head: Any) -> tuple[list[Clock], list[int]]:
    clocks: list[Clock] = []
    channels: list[int] = []
    stamps = [place for place, heading in enumerate(headings) if heading.kind is Kind.STAMP and head[place].count()]
    # Beside times that cannot be read, a steadily rising sensor must not pass for the clock.
    unreadable = any(heading.kind is Kind.TEXT and TIME_NAME.match(heading.name.lower()) for heading in headings)
    for place, heading in enumerate(headings):
        if place in stamps:
            # A later column of stamps is a clock only if named as one: a logger also writes the time of each maximum.
            taken = any(place in clock.places for clock in clocks)
            if not taken and (not clocks or TIME_NAME.match(heading.name.lower())):
                clocks.append(_stamp_clock(place, stamps, head))
        elif heading.kind in (Kind.NUMBER, Kind.MISSING):
            values = head[place].to_numpy(float)
            values = values[np.isfinite(values)]
            if _refines(clocks, place, heading, values):
                clocks[-1] = FineClock(clocks[-1], place, float(values[0]))
            elif _is_time(heading, values, leading=not (channels or clocks or stamps or unreadable)):
                clocks.append(NumberClock(place, heading, float(values[0])))
            elif len(values) == 0:
                if heading.name and not (_TEXT_NAME.fullmatch(heading.name) or TIME_NAME.match(heading.name.lower())):
                    channels.append(place)
            elif not (_is_counter(heading, values, leading=not channels) or _CALENDAR_NAME.fullmatch(heading.name)):
                channels.append(place)
    return clocks, channels


def _stamp_clock(place: int, stamps: Sequence[int], head: Any) -> Clock:
    first = head[place].dropna().iloc[0].strip()
    if re.match(r"\d+(:| day)", first):
        return DayClock(place, first)
    return StampClock([place, place + 1] if ":" not in first and place + 1 in stamps else [place], head)


def _refines(clocks: Sequence[Clock], place: int, heading: Heading, values: Array) -> bool:
    """Whether these are the milliseconds of the clock just before them."""
    beside = clocks and clocks[-1].places[-1] == place - 1
    return bool(beside and _MILLISECONDS_NAME.fullmatch(heading.name) and len(values) and values.max() < 1000)


def _is_time(heading: Heading, values: Array, leading: bool) -> bool:
    in_time_units = bool(heading.unit and conversion_to(heading.unit, "time"))
    if len(values) == 0 or (heading.unit not in ("", "-", "TS") and not in_time_units):
        return False
    steps = np.diff(values)
    name = TIME_NAME.search(heading.name.lower())
    if name and name[0] != "t" and leading:
        return True
    rising = len(steps) > 0 and steps.max() > 0 and np.mean(steps < 0) < 0.02
    # Among the readings, T and T1 are temperatures, which may well rise all the time.
    symbol = re.fullmatch(r"t([_ ]?\w?s|\d*)", heading.name.lower() if leading else heading.name)
    if in_time_units or (name and (name[0] != "t" or symbol)):
        return bool(rising or (leading and len(steps) == 0))
    # With no name to go by, only a first column that climbs evenly, and not by ones, is taken for seconds.
    even = len(steps) > 1 and steps.min() > 0 and np.mean(np.abs(steps / np.median(steps) - 1) < 0.3) > 0.9
    return bool(leading and even and np.median(steps) != 1)


def _is_counter(heading: Heading, values: Array, leading: bool) -> bool:
    if heading.unit == "RN":
        return True
    named = _COUNTER_NAME.search(heading.name.lower()) and (leading or heading.name)
    return bool(named and len(values) > 1 and np.all(values % 1 == 0) and np.median(np.diff(values)) == 1)


def _groups(clocks: Sequence[Clock], channels: Sequence[int]) -> dict[Clock | None, list[int]]:
    """Each channel goes with the nearest clock on its left. Of clocks side by side, seconds are the finest."""
    groups: dict[Clock | None, list[int]] = {}
    for place in channels:
        before = [clock for clock in clocks if clock.places[0] < place] or list(clocks[:1])
        edge = max((other for other in channels if before and other < before[-1].places[0]), default=-1)
        adjacent = [clock for clock in before if clock.places[0] > edge] or before
        clock = max(adjacent, key=lambda clock: isinstance(clock, NumberClock), default=None)
        groups.setdefault(clock, []).append(place)
    return groups


@dataclass
class _Part:
    """Columns that share a stream. A `sparse` one is sampled more slowly than the rows, and is blank between."""

    stream: Stream
    columns: list[int]
    sparse: bool
    rows: int = 0


class _ClockedColumns:
    """The channels of one clock, or of none."""

    def __init__(
        self,
        clock: Clock | None,
        places: list[int],
        headings: Sequence[Heading],
        earliest: float,
        rate: float | None,
        logbook: Logbook,
    ) -> None:
        self._clock, self._places, self._logbook = clock, places, logbook
        self._columns = [labelled_column(headings[place].name, headings[place].unit) for place in places]
        self._rate = rate or 1.0
        self._shift = clock.origin - earliest if clock else 0.0
        self._last_time = -np.inf
        self._rows = 0
        self._parts: list[_Part] = []

    def blocks(self, frame: Any) -> Iterator[Block]:
        raw = frame[self._places].to_numpy(float, copy=True)
        if self._clock:
            times = self._clock.seconds(frame)
            if not (timed := np.isfinite(times)).all():
                if np.isfinite(raw[~timed]).any():
                    self._logbook.remark("Rows without a readable time were left out.")
                raw, times = raw[timed], times[timed]
            if len(times) == 0:
                return
            times = self._forward(times)
        else:
            times = (self._rows + np.arange(len(raw))) / self._rate
        self._rows += len(raw)
        self._parts = self._parts or self._split_by_rate(raw, times)
        for part in self._parts:
            values, when = raw if len(self._parts) == 1 else raw[:, part.columns], times
            if part.sparse:
                filled = np.isfinite(values).any(axis=1)
                values, when = values[filled], times[filled]
            if len(values):
                yield Block(part.stream, part.rows, values, when if part.stream.timed else None)
                part.rows += len(values)

    def _forward(self, times: Array) -> Array:
        """Times that never run back: where the clock starts again, the rows follow on from those before."""
        if self._rows == 0 and len(times) > 1:
            steps = np.diff(times)
            if np.mean(steps < 0) > 0.2:
                raise InputError("its times do not run forwards. Sort the rows by time, earliest first.")
            if not steps.any():
                raise InputError("every row has the same time. Export finer times, or drop them and give --rate.")
            self._rate = 1 / float(np.median(steps[steps > 0]))
        times = times + self._shift
        steps = np.diff(times, prepend=self._last_time)
        if (restarts := steps < -2 / self._rate).any():
            self._logbook.remark("The time starts again within the file; the later rows were put after the earlier.")
            shifts = np.cumsum(np.where(restarts, 1 / self._rate - steps, 0.0))
            times, self._shift = times + shifts, self._shift + shifts[-1]
        self._last_time = times[-1]
        return times

    def _split_by_rate(self, raw: Array, times: Array) -> list[_Part]:
        by_stride: dict[tuple[int, int], list[int]] = {}
        for column, filled in enumerate(np.isfinite(raw).T):
            rows = np.flatnonzero(filled[:10_000])
            steps = np.diff(rows)
            slower = len(steps) > 1 and steps.min() > 1 and np.mean(np.abs(steps - np.median(steps)) <= 1) > 0.9
            by_stride.setdefault((int(np.median(steps)), rows[0]) if slower else (1, 0), []).append(column)
        parts = []
        for (stride, _), columns in by_stride.items():
            when = times[np.isfinite(raw[:, columns]).any(axis=1)] if stride > 1 else times
            timed = stride > 1 or self._clock is not None
            rate = find_timing(when, self._rate).rate if timed else self._rate
            stream = Stream("", rate, tuple(self._columns[i] for i in columns), float(when[0]), timed)
            parts.append(_Part(stream, columns, stride > 1))
        return parts
