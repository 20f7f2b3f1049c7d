"""A model's stiffness as a few small blocks, each placed on many lines, so that new multipliers cost little."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy import sparse

from fieldtest.arrays import Array, Indices
from fieldtest.models.parameters import Scaling
from fieldtest.models.softening import member_of
from fieldtest.models.solver import Factorisation, Pattern

Placed = tuple[dict[Scaling, sparse.coo_array], Indices]
"""Blocks over two lines, by the parameters that scale them, and the first line of each place where they stand."""


class PlacedBlocks:
    """Those `in_bays` follow their member's softening. The `attached` ones, such as bracing and bearings, do not."""

    def __init__(self, in_bays: Sequence[Placed], attached: Sequence[Placed], size: int, lines: int) -> None:
        every = [(key, block, at) for blocks, at in (*in_bays, *attached) for key, block in blocks.items()]
        self.scalings = tuple(key for key, _, _ in every)
        self._members = [member_of(key) for blocks, _ in in_bays for key in blocks]
        self._counts = np.array([np.bincount(at, minlength=lines) for _, _, at in every])
        values, row, column = (np.concatenate([getattr(b, key) for _, b, _ in every]) for key in ("data", "row", "col"))
        owner, upper = np.repeat(np.arange(len(every)), [block.nnz for _, block, _ in every]), row <= column
        places, place = np.unique((row * 2 * size + column)[upper], return_inverse=True)
        self._pattern = Pattern(size, *np.divmod(places, 2 * size))
        self._values = sparse.csr_array((values[upper], (place, owner[upper])), shape=(len(places), len(every)))

    def factorised(self, scale: Callable[[Scaling], float], by_bay: Mapping[str, Array]) -> Factorisation:
        """`by_bay` has the further factors of those members that vary along the bridge."""
        weights = self._counts * np.array([scale(key) for key in self.scalings])[:, None]
        for block, member in enumerate(self._members):
            if member and member in by_bay:
                weights[block, :-1] *= by_bay[member]
        return Factorisation(self._pattern, (self._values @ weights).T)
