"""The peaks of a skewed girder's moment lines. They lie square across from the section, so each path has its own."""

import numpy as np

from fieldtest.arrays import Array, Indices
from fieldtest.rating.live_load.samples import Samples


class Peaks:
    """`moments` are shaped (samples, sections, centres), and miss the peaks `at`, (sections, centres).

    Only the `paths` whose wheels bear on the girder have one; `exact` is their ordinate there, (sections, paths).
    """

    def __init__(self, samples: Samples, moments: Array, at: Array, paths: Indices, exact: Array) -> None:
        self.at, self.paths, sections = at, paths, np.arange(len(at))[:, None]
        before, after, weight_before, weight_after = samples.around(at, sections)
        self._behind = np.maximum(at - samples.x[before, sections], 1e-9)
        self._ahead = np.maximum(samples.x[after, sections] - at, 1e-9)
        line = sections, np.arange(at.shape[1])
        sampled = moments[before, *line] * weight_before + moments[after, *line] * weight_after
        self._height = np.zeros(at.shape)
        self._height[:, paths] = exact - sampled[:, paths]

    def cut_off(self, x: Array, section: Indices, centre: Indices) -> Array:
        """What the samples miss of the ordinate at x."""
        line, past = (section, centre), x - self.at[section, centre]
        return self._height[line] * np.maximum(1 - np.maximum(past / self._ahead[line], -past / self._behind[line]), 0)
