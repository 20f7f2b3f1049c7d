"""A model's stiffness under one set of multipliers, and how it changes with each of them."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np
from scipy import sparse

from fieldtest.arrays import Array
from fieldtest.models.assembly import Assembly, Parts, scale_of
from fieldtest.models.parameters import Scaling
from fieldtest.models.softening import BayFactors, member_of
from fieldtest.models.solver import Factorisation

_ACROSS = {"deck_bending", "torsion", "diaphragms", "keys", "key_bending"}


def in_vibration(scaling: Scaling) -> Scaling:
    """A small vibration meets concrete's tangent modulus, and opens neither cracks nor joints across the bridge."""
    if _ACROSS & set(scaling):
        return (*scaling, "vibration_across")
    return (*scaling, "vibration_along") if member_of(scaling) else scaling


class Stiffness:
    """Under a truck, or else `vibrating`."""

    def __init__(self, assembly: Assembly, multipliers: Mapping[str, float], bays: BayFactors, vibrating: bool) -> None:
        self.assembly, self.multipliers, self.bays = assembly, multipliers, bays
        self.vibrating = vibrating

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Another process makes its own factorisation, if it needs one."""
        return type(self), (self.assembly, self.multipliers, self.bays, self.vibrating)

    @cached_property
    def factor(self) -> Factorisation:
        return self.assembly.blocks.factorised(
            lambda key: scale_of(self._key(key), self.multipliers), self.bays.factors
        )

    @cached_property
    def changes(self) -> Parts:
        """Each part, times its multipliers, is the derivative by the logarithm of every parameter in its key."""
        return self._parts | {(name,): self._slope(slopes) for name, slopes in self.bays.slopes.items() if slopes}

    def scale(self, key: Scaling) -> float:
        """What multiplies one of `changes`."""
        return 1.0 if key and key[0] in self.bays.slopes else scale_of(key, self.multipliers)

    def by_bay(self, member: str, left: Array, right: Array) -> Array:
        """left' K right, for the member's stiffness in each bay: (bays, left's columns, right's columns)."""
        found = np.zeros((len(self.assembly.mesh.lengths), left.shape[1], right.shape[1]))
        for scaling in self._scalings(member):
            rows, freedoms, starts = self.assembly.in_bays(scaling).rows
            forces, moved = scale_of(self._key(scaling), self.multipliers) * (rows @ right), left[freedoms]
            for bay in np.flatnonzero(np.diff(starts)):
                own = slice(starts[bay], starts[bay + 1])
                found[bay] += moved[own].T @ forces[own]
        return found * self.bays.factors.get(member, np.ones(1))[:, None, None]

    @cached_property
    def _parts(self) -> Parts:
        parts = {self._key(scaling): part for scaling, part in self.assembly.stiffness.items()}
        for member, factors in self.bays.factors.items():
            for scaling in self._scalings(member):
                key = self._key(scaling)
                parts[key] = parts[key] + self.assembly.in_bays(scaling).weighted(factors - 1)
        return parts

    def _slope(self, slopes: Mapping[str, Array]) -> sparse.csr_array:
        pieces = [
            self.assembly.in_bays(scaling).entries(scale_of(self._key(scaling), self.multipliers) * slope)
            for member, slope in slopes.items()
            for scaling in self._scalings(member)
        ]
        values, rows, columns = map(np.concatenate, zip(*pieces, strict=True))
        return sparse.csr_array((values, (rows, columns)), shape=(self.assembly.size,) * 2)

    def _key(self, scaling: Scaling) -> Scaling:
        return in_vibration(scaling) if self.vibrating else scaling

    def _scalings(self, member: str) -> list[Scaling]:
        return [scaling for scaling in self.assembly.in_bay_scalings if member_of(scaling) == member]
