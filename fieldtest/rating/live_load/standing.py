"""The sharp peaks of a train's effect: each of its wheels in turn stands on the place where a line has its own."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fieldtest.arrays import Array
from fieldtest.rating.live_load.loads import Train


@dataclass(frozen=True, eq=False)
class Stands:
    """How far the front axle is `ahead` of the place, and its heading, for each stand.

    The axles then lie at a few `offsets` from the place, and `loading` (stands, offsets) has the force at each.
    """

    ahead: Array
    headings: Array
    offsets: Array
    loading: Array
    drops_relieving_axles: bool

    def effects(self, ordinates: Array) -> Array:
        """From lines' ordinates at the offsets, (offsets, ...), the effect of each stand: (stands, lines)."""
        ordinates = ordinates.reshape(len(self.offsets), -1)
        return self.loading @ (np.maximum(ordinates, 0) if self.drops_relieving_axles else ordinates)


@lru_cache(maxsize=256)
def stands(train: Train, stagger: float = 0.0) -> Stands:
    """An axle's wheels lie `stagger` before and after it."""
    setbacks = np.array(train.setbacks)
    ahead = np.add.outer(np.r_[setbacks, -setbacks], np.unique([-stagger, stagger])).ravel()
    headings = np.repeat([1.0, -1.0], len(ahead) // 2)
    offsets, which = np.unique((ahead[:, None] - headings[:, None] * setbacks).round(9), return_inverse=True)
    loading = np.zeros((len(ahead), len(offsets)), np.float32)
    np.add.at(loading, (np.arange(len(ahead))[:, None], which.reshape(len(ahead), -1)), train.axles)
    return Stands(ahead, headings, offsets, loading, train.drops_relieving_axles)
