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

    def worst(self, ordinates: Array, places: Array) -> tuple[Array, Array, Array]:
        """On lines with these ordinates, (offsets, ...), about their `places`: the effect, front and heading."""
        flat = ordinates.reshape(len(self.offsets), -1)
        effects = self.loading @ (np.maximum(flat, 0) if self.drops_relieving_axles else flat)
        worst, countdown = effects.max(axis=0), np.arange(len(effects), 0, -1, dtype=np.int16)
        # Several times as fast as argmax along this axis.
        stand = len(effects) - ((effects == worst) * countdown[:, None]).max(axis=0).reshape(ordinates.shape[1:])
        return worst.reshape(stand.shape), places + self.ahead.take(stand), self.headings.take(stand)


@lru_cache(maxsize=256)
def stands(train: Train, stagger: float = 0.0) -> Stands:
    """An axle's wheels lie `stagger` before and after it."""
    setbacks = np.array(train.setbacks)
    ahead = np.add.outer(np.r_[setbacks, -setbacks], np.unique([-stagger, stagger])).ravel()
    headings = np.repeat(np.array([1, -1], np.int8), len(ahead) // 2)
    offsets, which = np.unique((ahead[:, None] - headings[:, None] * setbacks).round(9), return_inverse=True)
    loading = np.zeros((len(ahead), len(offsets)), np.float32)
    np.add.at(loading, (np.arange(len(ahead))[:, None], which.reshape(len(ahead), -1)), train.axles)
    return Stands(ahead, headings, offsets, loading, train.drops_relieving_axles)
