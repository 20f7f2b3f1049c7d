"""HBM catman binary files: a header for each channel, and then each channel's samples in turn, in 8, 4 or 2 bytes."""

import re
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from fieldtest.arrays import Array
from fieldtest.errors import InputError
from fieldtest.recording.columns import labelled_column
from fieldtest.recording.importers.clocks import SPREADSHEET_EPOCH
from fieldtest.recording.importers.header import TIME_NAME
from fieldtest.recording.streams import Block, Logbook, Stream
from fieldtest.recording.timing import NO_RATE
from fieldtest.units import conversion_to

_TYPES: dict[int, np.dtype[Any]] = {0: np.dtype("<f8"), 1: np.dtype("<f4"), 2: np.dtype("<u2")}
_TYPE_AT = 140
"""Where the extended header gives a key of `_TYPES`."""
_STEPS = 32767
"""Values of 2 bytes count these steps from a channel's least value to its greatest."""
_RANGE = struct.Struct("<2d")


@dataclass(frozen=True)
class _Channel:
    name: str
    unit: str
    length: int
    started: float
    """In a spreadsheet's days."""
    interval: float
    kind: np.dtype[Any]
    offset: int = 0

    @property
    def counted(self) -> bool:
        return self.kind.itemsize == 2

    @property
    def first_byte(self) -> int:
        return self.offset + _RANGE.size * self.counted

    @property
    def is_clock(self) -> bool:
        return bool(TIME_NAME.search(self.name.lower()) and conversion_to(self.unit, "time"))

    def values(self, file: BinaryIO, first: int, count: int) -> Array:
        file.seek(self.first_byte + first * self.kind.itemsize)
        values = np.frombuffer(file.read(min(count, self.length - first) * self.kind.itemsize), self.kind).astype(float)
        if not self.counted:
            return values
        file.seek(self.offset)
        low, high = _RANGE.unpack(file.read(_RANGE.size))
        return low + values * (high - low) / _STEPS


def read(path: Path, rate: float | None, logbook: Logbook) -> Iterator[Block]:
    with path.open("rb") as file:
        channels = list(_on_disk(_channels(file), path.stat().st_size, logbook))
        if days := [channel.started for channel in channels if 30_000 < channel.started < 70_000]:
            logbook.started = SPREADSHEET_EPOCH + timedelta(days=min(days))
        if any(channel.counted for channel in channels):
            logbook.remark(f"The file has 2 bytes a value, so each channel has only {_STEPS} steps over its range.")
        # An amplifier's own "hardware time" counts from 1970, and catman's from the start.
        clocks = [channel for channel in channels if channel.is_clock and TIME_NAME.match(channel.name.lower())]
        together: dict[tuple[int, float], list[_Channel]] = {}
        for channel in channels:
            if not channel.is_clock:
                together.setdefault((channel.length, channel.interval), []).append(channel)
        for (length, interval), members in together.items():
            matching = [clock for clock in clocks if clock.length == length]
            clock = min(matching, key=lambda clock: abs(clock.interval - interval), default=None)
            yield from _blocks(file, members, clock, rate)


def _blocks(file: BinaryIO, members: Sequence[_Channel], clock: _Channel | None, rate: float | None) -> Iterator[Block]:
    length, interval = members[0].length, members[0].interval
    if not (interval or clock or rate):
        raise InputError(NO_RATE)
    columns = tuple(labelled_column(channel.name, channel.unit) for channel in members)
    stream = Stream("", float(f"{1 / interval:.7g}") if interval else rate or 1.0, columns)
    if clock:
        # The stated interval is finer than times of 4 or 2 bytes. The times serve where the storing paused.
        start, end = (float(_seconds(file, clock, row, 1)[0]) for row in (0, length - 1))
        coarseness = (end - start) / _STEPS if clock.counted else 1e-6 * abs(end)
        even = interval and abs(end - start - (length - 1) * interval) <= max(interval / 2, coarseness)
        stream = replace(stream, start=start, timed=not even)
    for first in range(0, length, stream.block_rows):
        raw = np.column_stack([channel.values(file, first, stream.block_rows) for channel in members])
        yield Block(stream, first, raw, _seconds(file, clock, first, len(raw)) if clock and stream.timed else None)


def _seconds(file: BinaryIO, clock: _Channel, first: int, count: int) -> Array:
    unit = conversion_to(clock.unit, "time")
    return clock.values(file, first, count) * (unit.factor if unit else 1.0)


def _channels(file: BinaryIO) -> Iterator[_Channel]:
    _, offset = _numbers(file, "hI")
    for _ in range(33):  # A comment, and texts held in reserve.
        _field(file)
    count, _ = _numbers(file, "hi")
    _numbers(file, f"{count + 1}i")
    for _ in range(count):
        _, length = _numbers(file, "hi")
        name, unit, _ = (_field(file).decode("cp1252", "replace") for _ in range(3))
        holds_text, _, started = _numbers(file, "hhd")
        extended = _field(file, "I").ljust(_TYPE_AT + 1, b"\0")
        *_, points = _numbers(file, "3B")
        _numbers(file, f"{points}dh")  # A scaling that catman has already applied.
        _field(file)
        _field(file, "I")
        if length <= 0:
            continue
        if holds_text or extended[_TYPE_AT] not in _TYPES:
            raise InputError(f'its channel "{name}" holds no plain numbers. Export the others from catman without it.')
        milliseconds = struct.unpack_from("<d", extended, 8)[0]
        interval = milliseconds / 1000 if 0 < milliseconds < np.inf else 0.0
        name = re.sub(r"\s+", " ", name).strip()
        channel = _Channel(name, unit.strip(), length, started, interval, _TYPES[extended[_TYPE_AT]], offset)
        offset = channel.first_byte + length * channel.kind.itemsize
        yield channel


def _on_disk(channels: Iterator[_Channel], size: int, logbook: Logbook) -> Iterator[_Channel]:
    for channel in channels:
        length = min(channel.length, (size - channel.first_byte) // channel.kind.itemsize)
        if length < channel.length:
            lost = "its later samples are" if length > 0 else "it is"
            logbook.cut_short(f"{channel.name}: the file is cut short, and {lost} missing. Copy the file again.")
        if length > 0:
            yield replace(channel, length=length)


def _numbers(file: BinaryIO, layout: str) -> tuple[Any, ...]:
    return struct.unpack(f"<{layout}", file.read(struct.calcsize(f"<{layout}")))


def _field(file: BinaryIO, length: str = "H") -> bytes:
    """Bytes that follow their own count."""
    (count,) = _numbers(file, length)
    if count > 1 << 24:
        raise ValueError("a header is longer than any that catman writes")
    return file.read(count)
