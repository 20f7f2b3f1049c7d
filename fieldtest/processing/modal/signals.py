"""Channels made ready for identification: on one even time base, scaled alike, and split into frequency bands."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from fieldtest.arrays import Array
from fieldtest.errors import InputError
from fieldtest.recording import Channel

MIN_SAMPLES = 256
BAND_RATIO = 3
"""The top of a band over its bottom. One model cannot resolve both a slow mode and one thirty times as fast."""
MAX_COMPONENTS = 12
_STRETCHES = 20


@dataclass(frozen=True, eq=False)
class Signals:
    """`values` is shaped (samples, channels), each channel divided by its `scale`."""

    names: tuple[str, ...]
    rate: float
    values: Array
    scales: Array
    remarks: tuple[str, ...]

    @property
    def duration(self) -> float:
        return len(self.values) / self.rate


@dataclass(frozen=True, eq=False)
class Band:
    """The signals' principal components, at a rate that suits modes from `low` to `high` Hz."""

    low: float
    high: float
    rate: float
    values: Array
    to_channels: Array
    """Turns a row of components back into a row of scaled channels."""


def prepare(channels: Sequence[Channel]) -> Signals:
    reasons = {channel.name: _unusable(channel) for channel in channels}
    usable = [channel for channel in channels if not reasons[channel.name]]
    if not usable:
        raise InputError(f"no channel has {MIN_SAMPLES} samples that vary. Modes need a longer record of vibration.")
    # The accelerometers' rate, or else the one at which most was recorded.
    samples: Counter[float] = Counter()
    for channel in [c for c in usable if c.unit == "m/s^2"] or usable:
        samples[channel.rate] += len(channel.values)
    rate = samples.most_common(1)[0][0]
    reasons |= {c.name: "it was sampled at another rate" for c in usable if abs(c.rate / rate - 1) > 0.01}
    usable = [channel for channel in usable if not reasons[channel.name]]
    longest = max(usable, key=lambda channel: len(channel.values))
    span = longest.times[-1] - longest.times[0]
    times = longest.times[0] + np.arange(min(round(span * rate) + 1, 4 * len(longest.values))) / rate
    values = np.column_stack([_without_trend(_resampled(channel, times)) for channel in usable])
    scales = np.maximum(values.std(axis=0), np.finfo(float).tiny)
    remarks = tuple(f"{name} was not used for modes: {reason}." for name, reason in reasons.items() if reason)
    return Signals(tuple(channel.name for channel in usable), rate, values / scales, scales, remarks)


def free_decay(signals: Signals) -> Signals:
    """What follows the last strong shaking, when the load has left."""
    power = np.square(_vibration(signals.values)).sum(axis=1)
    quiet = min(stretch.max() for stretch in np.array_split(power, _STRETCHES))
    start = int(np.flatnonzero(power >= quiet + 0.15 * (power.max() - quiet))[-1])
    if len(signals.values) - start < MIN_SAMPLES:
        raise InputError("the record ends before the vibration dies down. Record for longer after the load has left.")
    values = np.apply_along_axis(_without_trend, 0, signals.values[start:])
    remark = f"The free decay was taken from {start / signals.rate:.2f} s on."
    return replace(signals, values=values, remarks=(*signals.remarks, remark))


def _averaged_power(values: Array, length: int) -> tuple[Array, Array]:
    """Welch's one-sided spectrum of each column, to no scale, at lines in cycles per sample.

    This is SciPy's `welch`, whose module is slow to load.
    """
    segments = np.lib.stride_tricks.sliding_window_view(values, length, axis=0)[:: length - length // 2]
    tapered = (segments - segments.mean(axis=-1, keepdims=True)) * np.hanning(length + 1)[:-1]
    power = (np.abs(scipy.fft.rfft(tapered)) ** 2).mean(axis=0).T
    power[1 : (length + 1) // 2] *= 2
    return scipy.fft.rfftfreq(length), power


def _vibration(values: Array) -> Array:
    """The rate of change, which hides a load's slow share, without the sensors' noise, which it would magnify."""
    lines, power = _averaged_power(values, len(values) // 8)
    # Most lines hold noise alone, and scatter to about three times their median.
    gain = np.clip(1 - 3 * np.median(power, axis=0) / np.maximum(power, np.finfo(float).tiny), 0, 1)
    change = np.diff(values, axis=0)
    padded = scipy.fft.next_fast_len(len(change) + len(values) // 8, real=True)
    gain = np.column_stack([np.interp(scipy.fft.rfftfreq(padded), lines, column) for column in gain.T])
    return scipy.fft.irfft(scipy.fft.rfft(change, padded, axis=0) * gain, padded, axis=0)[: len(change)]


def rings_down(signals: Signals) -> bool:
    """Whether most channels are quiet but for a few bursts of vibration, as after a blow."""
    stretches = np.array_split(signals.values, _STRETCHES)
    power = np.array([stretch.var(axis=0) for stretch in stretches])
    in_bursts = np.median(power, axis=0) < 0.25 * power.mean(axis=0)
    # Of a channel's unit variance, a crossing vehicle puts most into slow motion, and what it shakes is forced.
    return bool(np.mean(in_bursts & (power.mean(axis=0) > 0.8)) >= 0.5)


def bands(signals: Signals, fewest_samples: int) -> Iterator[Band]:
    """From the top down, each at a third of the rate of the last, while the record is long enough."""
    count = len(signals.values)
    # Padded, so that the end of the record does not ring into its start.
    padded = BAND_RATIO**7 * -(-int(1.2 * count) // BAND_RATIO**7)
    spectrum = scipy.fft.rfft(signals.values, padded, axis=0)
    frequencies = scipy.fft.rfftfreq(padded, 1 / signals.rate)
    step = 1
    while True:
        rate, last = signals.rate / step, count // (step * BAND_RATIO) < fewest_samples or step == BAND_RATIO**7
        high, low = 0.4 * rate, 0.4 * rate / BAND_RATIO
        if last:
            low /= BAND_RATIO
        lines = padded // step // 2 + 1
        # Slower motion, and traffic's static share, would take up the model's order. The slope is too gentle to ring.
        ratio = (frequencies[:lines] / (0.5 * low)) ** 2
        values = scipy.fft.irfft(spectrum[:lines] * (ratio / (1 + ratio))[:, None], padded // step, axis=0)[
            : count // step
        ]
        yield Band(low, 0.47 * rate if step == 1 else high, rate, *_components(values))
        if last:
            return
        step *= BAND_RATIO


def _components(values: Array) -> tuple[Array, Array]:
    scales = np.maximum(values.std(axis=0), np.finfo(float).tiny)
    values = values / scales
    powers, directions = np.linalg.eigh(values.T @ values)
    directions = directions[:, powers > 1e-12 * powers[-1]][:, ::-1][:, :MAX_COMPONENTS]
    return values @ directions, directions.T * scales


def _unusable(channel: Channel) -> str:
    known = channel.values[np.isfinite(channel.values)]
    if len(known) < max(MIN_SAMPLES, len(channel.values) / 2):
        return "it has too few samples"
    if np.all((known == known.min()) | (known == known.max())):
        return "it is constant, or a switch"
    return ""


def _resampled(channel: Channel, times: Array) -> Array:
    if len(channel.values) == len(times) and np.allclose(channel.times, times, rtol=0, atol=1e-3 / channel.rate):
        return channel.values
    return np.interp(times, channel.times, channel.values, left=np.nan, right=np.nan)


def _without_trend(values: Array) -> Array:
    """Gaps become zeros, which add nothing to a covariance."""
    known = np.isfinite(values)
    if known.sum() < 2:
        return np.zeros(len(values))
    x, y = np.flatnonzero(known).astype(float), values[known]
    x, y = x - x.mean(), y - y.mean()
    level = np.zeros(len(values))
    level[known] = y - x * (x @ y) / (x @ x)
    return level
