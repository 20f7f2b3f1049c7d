"""Telling a machine's tone from a mode.

A mode's amplitude comes and goes as the shaking does. A machine's stays at one level, even where its speed wanders so
much that its peak is as wide as a mode's.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from fieldtest.arrays import Array
from fieldtest.processing.modal.fdd import Decomposition, Peak
from fieldtest.processing.modal.results import Harmonic
from fieldtest.processing.modal.selection import Candidate
from fieldtest.processing.modal.signals import Signals

MAINS = (50.0, 60.0)
LEAST_DAMPING = 0.001
"""About the least that a bridge has. A pole with surely under half of it is a machine's."""
MAX_WANDER = 0.02
"""How far a machine's speed may stray from its mean."""
MAX_MULTIPLE = 12


@dataclass(frozen=True)
class Tone:
    """`wander` is how far to each side of its frequency its power lies, in Hz."""

    frequency: float
    wander: float

    def covers(self, frequency: float) -> bool:
        return abs(frequency - self.frequency) <= 2 * self.wander

    def explains(self, pole: Candidate) -> bool:
        """Whether a pole may be this tone. A wider one is a mode that the machine runs close to."""
        near = abs(pole.frequency - self.frequency) <= 2 * (self.wander + pole.frequency_sd)
        return near and pole.least_half_width <= max(self.wander, LEAST_DAMPING * pole.frequency)


def find_tones(signals: Signals, decomposition: Decomposition, candidates: Sequence[Candidate]) -> list[Tone]:
    spectrum, near = scipy.fft.rfft(signals.values, axis=0), decomposition.resolution
    tones: list[Tone] = []
    for peak in sorted(decomposition.peaks, key=lambda peak: -peak.power):
        if not any(tone.covers(peak.frequency) for tone in tones):
            damping = min((c.damping for c in candidates if peak.lies_on(c.frequency, c.damping)), default=0.0)
            if tone := _steady_tone(peak, spectrum @ peak.shape.conj(), signals.duration, near, damping):
                tones.append(tone)
    for candidate in candidates:
        undamped = candidate.damping + 3 * candidate.damping_sd < LEAST_DAMPING / 2
        if undamped and not any(tone.covers(candidate.frequency) for tone in tones):
            tones.append(Tone(candidate.frequency, near))
    # A weak multiple is lost in noise, which hides its steady level. Its place and its width give it away.
    for multiple in [multiple for tone in tones for multiple in _multiples(tone, signals, near)]:
        sharp = [candidate.frequency for candidate in candidates if multiple.explains(candidate)]
        bare = [p.frequency for p in decomposition.peaks if p.clear and p.half_width <= multiple.wander + near]
        found = [f for f in bare + sharp if multiple.covers(f)]
        if found and not any(tone.covers(found[0]) for tone in tones):
            tones.append(Tone(found[0], max(multiple.wander, near)))
    return sorted(tones, key=lambda tone: tone.frequency)


def harmonic(frequency: float, rate: float) -> Harmonic:
    """It is the mains' if it lies on one of their first multiples, or on where the sampling folds one down to."""
    multiples = np.outer(MAINS, (1, 2, 3, 4, 5))
    folded = np.abs(multiples - rate * np.rint(multiples / rate))
    return Harmonic(frequency, bool(np.any(np.abs(folded - frequency) < 0.002 * multiples)))


def _steady_tone(peak: Peak, spectrum: Array, duration: float, resolution: float, damping: float) -> Tone | None:
    """Listens around a peak through ever wider bands, for an amplitude that is steadier than a mode's could be."""
    frequencies = np.arange(len(spectrum)) / duration
    # A lightly damped mode changes slowly, so in a short record it may well look steady.
    ring_downs = 2 * np.pi * peak.frequency * max(damping, LEAST_DAMPING) * duration
    reach, tone, best = resolution, None, 1.0
    while reach <= max(2 * MAX_WANDER * peak.frequency, 2 * resolution):
        band = slice(*np.searchsorted(frequencies, [peak.frequency - reach, peak.frequency + reach]))
        lines = spectrum[band]
        amplitude, looks = np.abs(scipy.fft.ifft(lines, 4 * len(lines))), min(len(lines), 2 * ring_downs)
        # An idling truck is as steady as a generator, but at another level wherever it stands.
        in_quarters = np.median([_spread(quarter) for quarter in np.split(amplitude, 4)])
        steadiness = min(_spread(amplitude) / _least_spread(looks), in_quarters / _least_spread(looks / 4))
        if steadiness < best:
            power = np.abs(lines) ** 2
            mean = np.average(frequencies[band], weights=power)
            wander = 1.5 * np.sqrt(np.average((frequencies[band] - mean) ** 2, weights=power))
            tone, best = Tone(float(mean), max(float(wander), resolution)), steadiness
        reach *= 2
    return tone


def _spread(amplitude: Array) -> float:
    """The narrowest range, as a logarithm, that holds the amplitude for half of the time.

    Trucks and a machine's pauses may have the other half.
    """
    levels, half = np.sort(np.log(amplitude + np.finfo(float).tiny)), len(amplitude) // 2
    return float((levels[half:] - levels[: len(levels) - half]).min())


def _least_spread(looks: float) -> float:
    """What the `_spread` of a randomly shaken mode stays above, given how often its amplitude can change in a record.

    It is 0.73 in an endless record. This curve lies below the lowest of a thousand simulated shorter ones.
    """
    return 0.62 * looks / (looks + 30)


def _multiples(tone: Tone, signals: Signals, resolution: float) -> Iterator[Tone]:
    for multiple in range(2, MAX_MULTIPLE + 1):
        if multiple * tone.frequency < signals.rate / 2:
            wander = multiple * tone.wander if tone.wander > resolution else resolution / 2
            yield Tone(multiple * tone.frequency, wander)
