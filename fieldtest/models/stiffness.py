"""A model's stiffness under one set of multipliers, and how it changes with each of them."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from fieldtest.arrays import Array
from fieldtest.models.assembly import Assembly, scale_of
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
        return self.assembly.blocks.factorised(self._scale, self.bays.factors)

    def changes(self, left: Array, right: Array) -> dict[Scaling, Array]:
        """The derivative of left' K right in parts, each of which counts for the logarithm of every name in its key."""
        parts = {scaling: energy(left, right) for scaling, energy in self.assembly.strain_energies.items()}
        by_softness: dict[Scaling, Array] = {}
        for member, factors in self.bays.factors.items():
            whole = np.zeros((len(factors), left.shape[1], right.shape[1]))
            for scaling, energies in self.assembly.bay_energies(member).items():
                in_bays = energies(left, right)
                parts[scaling] += np.tensordot(factors - 1, in_bays, 1)
                whole += self._scale(scaling) * in_bays
            for name, slopes in self.bays.slopes.items():
                if member in slopes:
                    by_softness[name,] = by_softness.get((name,), 0) + np.tensordot(slopes[member], whole, 1)
        return {self._key(scaling): self._scale(scaling) * part for scaling, part in parts.items()} | by_softness

    def by_bay(self, member: str, left: Array, right: Array) -> Array:
        """left' K right, for the member's stiffness in each bay: (bays, left's columns, right's columns)."""
        found = np.zeros((len(self.assembly.mesh.lengths), left.shape[1], right.shape[1]))
        for scaling, energies in self.assembly.bay_energies(member).items():
            found += self._scale(scaling) * energies(left, right)
        return found * self.bays.factors.get(member, np.ones(1))[:, None, None]

    def _key(self, scaling: Scaling) -> Scaling:
        return in_vibration(scaling) if self.vibrating else scaling

    def _scale(self, scaling: Scaling) -> float:
        return scale_of(self._key(scaling), self.multipliers)
