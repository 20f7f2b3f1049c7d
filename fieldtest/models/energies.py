"""left' A right, for a part A of the stiffness or the mass that acts on few of the freedoms."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from fieldtest.arrays import Array, Indices


class Energy:
    """In the whole bridge: (left's columns, right's columns)."""

    def __init__(self, part: sparse.csr_array) -> None:
        self._freedoms = np.flatnonzero(np.diff(part.indptr))
        self._rows = part[self._freedoms]

    def __call__(self, left: Array, right: Array) -> Array:
        return left[self._freedoms].T @ (self._rows @ right)


class BayEnergies:
    """In each bay, so that bays can be scaled apart: (bays, left's columns, right's columns)."""

    def __init__(self, blocks: Sequence[tuple[sparse.coo_array, Indices]], size: int, bays: int) -> None:
        """Each block spans two lines of `size` freedoms, and comes with the bays that it stands in."""
        used = np.unique(np.concatenate([block.row for block, _ in blocks]))
        self._freedoms = used + size * np.arange(bays)[:, None]
        pieces = [
            (
                np.tile(block.data, len(at)),
                (np.searchsorted(used, block.row) + len(used) * at[:, None]).ravel(),
                (block.col + size * at[:, None]).ravel(),
            )
            for block, at in blocks
        ]
        values, row, column = map(np.concatenate, zip(*pieces, strict=True))
        self._rows = sparse.csr_array((values, (row, column)), shape=(self._freedoms.size, size * (bays + 1)))

    def __call__(self, left: Array, right: Array) -> Array:
        forces = (self._rows @ right).reshape(*self._freedoms.shape, right.shape[1])
        return left[self._freedoms].swapaxes(1, 2) @ forces
