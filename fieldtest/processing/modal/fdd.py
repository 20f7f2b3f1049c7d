"""Frequency domain decomposition: the spectra, and their peaks."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from fieldtest.arrays import Array
from fieldtest.processing.modal.results import Spectra
from fieldtest.processing.modal.signals import Signals

SEGMENTS = 24
MAX_SEGMENT = 1 << 14
VISIBLE, CLEAR = 4.0, 10.0
"""Decibels above its surroundings. Noise makes some visible peaks, but with this many segments no clear one."""


@dataclass(frozen=True, eq=False)
class Peak:
    """A peak of the first singular value. `height` is in decibels above its surroundings, `half_width` in Hz."""

    frequency: float
    half_width: float
    height: float
    power: float
    shape: Array

    @property
    def clear(self) -> bool:
        return self.height >= CLEAR

    def lies_on(self, frequency: float, damping: float) -> bool:
        """Whether a pole with this frequency and damping would make a peak here."""
        return abs(frequency - self.frequency) < 1.5 * max(self.half_width, damping * frequency)


@dataclass(frozen=True, eq=False)
class Decomposition:
    spectra: Spectra
    peaks: tuple[Peak, ...]

    @property
    def resolution(self) -> float:
        return float(self.spectra.frequencies[1])


def decompose(signals: Signals) -> Decomposition:
    """Welch's average over half-overlapping Hann windows, and its singular values line by line."""
    length = int(np.clip(2 ** round(np.log2(2 * len(signals.values) / SEGMENTS)), 64, MAX_SEGMENT))
    window = np.hanning(length + 1)[:-1]
    # Zeros before and after, so that a blow at the very start is not lost under the window's edge.
    padded = np.pad(signals.values, ((length // 2, 0), (0, 0)))
    segments = sliding_window_view(padded, length, axis=0)[:: length // 2]
    lines = scipy.fft.rfft(segments * window).transpose(2, 1, 0)
    shapes, amplitudes, _ = np.linalg.svd(lines, full_matrices=False)
    density = 2 * amplitudes[:, :3] ** 2 / (len(segments) * signals.rate * (window @ window))
    spectra = Spectra(scipy.fft.rfftfreq(length, 1 / signals.rate), density)
    return Decomposition(spectra, _peaks(density[:, 0], shapes[:, :, 0], signals.rate / length))


def _prominent(level: Array, least: float) -> Iterator[tuple[int, float]]:
    """Each summit that stands `least` above the higher of its two saddles towards higher ground, and by how much.

    This is SciPy's `find_peaks`, whose module is slow to load.
    """
    inner = level[1:-1]
    for line in (1 + np.flatnonzero((inner > level[:-2]) & (inner >= level[2:]))).tolist():
        higher = np.flatnonzero(level > level[line])
        start, end = higher[higher < line].max(initial=-1) + 1, higher[higher > line].min(initial=len(level))
        if (prominence := level[line] - max(level[start:line].min(), level[line:end].min())) >= least:
            yield line, prominence


def _peaks(power: Array, shapes: Array, resolution: float) -> tuple[Peak, ...]:
    level = 10 * np.log10(power + np.finfo(float).tiny)
    peaks = []
    for line, prominence in _prominent(level, VISIBLE):
        # The hump between two of a filter's notches is prominent too, but no higher than what lies around it.
        reach = max(8, line // 4)
        height = min(prominence, level[line] - np.median(level[max(line - reach, 0) : line + reach + 1]))
        if line > 2 and height >= VISIBLE:
            before, top, after = level[line - 1 : line + 2]
            between = 0.5 * (before - after) / min(before - 2 * top + after, -1e-12)
            width = np.argmax(level[line:] < top - 3) + np.argmax(level[line::-1] < top - 3) - 1
            half_width = resolution * max(width / 2, 1.0)
            peaks.append(
                Peak(float(resolution * (line + between)), float(half_width), float(height), power[line], shapes[line])
            )
    return tuple(peaks)
