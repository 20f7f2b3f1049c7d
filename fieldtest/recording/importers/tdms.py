"""NI TDMS files, through npTDMS. Channels of one group, rate and length make one stream."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC
from pathlib import Path
from typing import Any

import numpy as np
from nptdms import TdmsFile
from nptdms.log import log_manager
from nptdms.scaling import RAW_DATA_INPUT_SOURCE, get_scaling

from fieldtest.errors import InputError
from fieldtest.recording.columns import labelled_column
from fieldtest.recording.streams import Block, Logbook, Stream
from fieldtest.recording.timing import NO_RATE

_TIME = re.compile(r"(time|timestamp|zeit)\W*(s\W*)?", re.IGNORECASE)
_SCALE_TYPE = re.compile(r"NI_Scale\[\d+\]_Scale_Type")


def read(path: Path, rate: float | None, logbook: Logbook) -> Iterator[Block]:
    # The logbook reports a cut file; npTDMS would also print it.
    log_manager.set_level("ERROR")
    with path.open("rb") as binary, TdmsFile.open(binary) as file:
        if file.file_status.incomplete_final_segment:
            logbook.cut_short("The file's last segment is cut short; the samples before the cut were read.")
        starts = [_start(channel) for group in file.groups() for channel in group.channels()]
        origin = min((start for start in starts if start is not None), default=None)
        if origin is not None:
            logbook.started = origin.astype("datetime64[us]").item().replace(tzinfo=UTC)
        for group in file.groups():
            channels = [c for c in group.channels() if len(c) and _can_be_scaled(c, (group, file), logbook)]
            clock = next((c for c in channels if c.dtype.kind == "M" or _TIME.fullmatch(c.name)), None)
            together: dict[tuple[Any, ...], list[Any]] = {}
            for channel in channels:
                if channel is not clock and channel.dtype.kind in "fiub":
                    key = (channel.properties.get("wf_increment"), _offset(channel, origin), len(channel))
                    together.setdefault(key, []).append(channel)
            for (step, offset, length), members in together.items():
                times = clock if clock is not None and len(clock) == length else None
                if not step and times is None and rate is None:
                    raise InputError(NO_RATE)
                columns = tuple(labelled_column(c.name, str(c.properties.get("unit_string", ""))) for c in members)
                own_rate = float(f"{1 / step:.12g}") if step else rate or 1.0
                yield from _blocks(Stream(group.name, own_rate, columns, offset, times is not None), members, times)


def _can_be_scaled(channel: Any, holders: Sequence[Any], logbook: Logbook) -> bool:
    """npTDMS passes over a scale that it does not know, and gives the raw values under the scaled ones' unit."""
    for holder in (channel, *holders):
        if scales := _scales(holder.properties):
            if get_scaling(holder.properties, {}, {}) or _is_reciprocal(channel):
                return True
            logbook.remark(
                f"{channel.name} was left out, since its scaling ({', '.join(scales)}) cannot be applied. "
                "Save it with scaled values."
            )
            return False
    return True


def _scales(properties: Mapping[str, Any]) -> list[str]:
    """The types of the scales that are still to be applied."""
    if properties.get("NI_Scaling_Status") == "scaled" or properties.get("NI_Number_Of_Scales") == 0:
        return []
    return [str(kind) for key, kind in properties.items() if _SCALE_TYPE.fullmatch(key)]


def _is_reciprocal(channel: Any) -> bool:
    source = channel.properties.get("NI_Scale[0]_Reciprocal_Input_Source")
    return _scales(channel.properties) == ["Reciprocal"] and source in (RAW_DATA_INPUT_SOURCE, -1)


def _values(channel: Any, first: int, count: int) -> Any:
    if not _is_reciprocal(channel):
        return channel.read_data(first, count)
    raw = channel.read_data(first, count, scaled=False).astype(float)
    return 1 / np.where(raw == 0, np.nan, raw)


def _start(channel: Any) -> Any:
    start = channel.properties.get("wf_start_time")
    # LabVIEW writes its epoch, 1904, for a relative time.
    return start if isinstance(start, np.datetime64) and start > np.datetime64("1971") else None


def _offset(channel: Any, origin: Any) -> float:
    start = _start(channel)
    late = 0.0 if start is None else float((start - origin) / np.timedelta64(1, "s"))
    return late + float(channel.properties.get("wf_start_offset", 0.0))


def _blocks(stream: Stream, channels: Sequence[Any], clock: Any) -> Iterator[Block]:
    for first in range(0, len(channels[0]), stream.block_rows):
        raw = np.column_stack([_values(channel, first, stream.block_rows) for channel in channels]).astype(float)
        times = None
        if clock is not None:
            elapsed = _values(clock, first, stream.block_rows) - _values(clock, 0, 1)
            times = elapsed / np.timedelta64(1, "s") if clock.dtype.kind == "M" else elapsed.astype(float)
        yield Block(stream, first, raw, times)
