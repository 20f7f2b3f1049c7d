"""Natural modes by subspace iteration, and their derivatives, all on the stiffness's one factorisation."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from fieldtest.arrays import Array
from fieldtest.models.solver import Factorisation

SPARE_VECTORS = 10
_MAX_STEPS = 80


@dataclass(frozen=True, eq=False)
class Eigenpairs:
    """Squared circular frequencies and mass-normalised vectors. Those past `count` only speed up convergence."""

    values: Array
    vectors: Array
    count: int


def lowest_modes(factor: Factorisation, mass: sparse.csr_array, count: int, start: Eigenpairs | None) -> Eigenpairs:
    """`start`, the modes of a similar bridge, saves most of the steps."""
    if start is not None and start.count == count:
        vectors = start.vectors
    else:
        vectors = np.random.default_rng(0).standard_normal((mass.shape[0], count + SPARE_VECTORS))
    values = np.zeros(vectors.shape[1])
    inertia = mass @ vectors
    for _ in range(_MAX_STEPS):
        vectors = factor.solve(inertia)
        previous, moved = values, mass @ vectors
        # Posed on the flexibility, whose largest eigenvalues are the wanted ones and the accurate ones.
        flexibility, mixing = linalg.eigh(vectors.T @ moved, vectors.T @ inertia)
        values, mixing = 1 / flexibility[::-1], (mixing / np.sqrt(flexibility))[:, ::-1]
        vectors, inertia = vectors @ mixing, moved @ mixing
        if np.abs(previous / values - 1)[:count].max() < 1e-6:
            break
    return Eigenpairs(values, vectors, count)


def shape_adjoints(factor: Factorisation, mass: sparse.csr_array, pairs: Eigenpairs, rows: Array, mode: Array) -> Array:
    """For each mode, (K - lambda M)^+ applied to `rows`, (freedoms, points): shaped (freedoms, modes, points).

    A stiffness change dK then changes that mode's shape at the points by minus the adjoint times dK times the mode.
    It is the static deflection, with what inertia adds: mode by mode for those that are known, and for all higher ones
    through a series in lambda that the modes share.
    """
    values, known, own = pairs.values, pairs.vectors, pairs.values[mode]
    gaps = values - own[:, None]
    weights = np.divide(1, gaps, out=np.zeros_like(gaps), where=np.abs(gaps) > 1e-9 * values) - 1 / values
    term, inertia, powers = factor.solve(rows), mass @ known, np.ones(len(mode))
    adjoints = term[:, None] + np.tensordot(known, weights.T[:, :, None] * (known.T @ rows)[:, None], 1)
    negligible = 1e-4 * np.abs(adjoints).max(axis=0).max(axis=1).min()
    for _ in range(_MAX_STEPS):
        term = factor.solve(own.max() * (mass @ term - inertia @ (inertia.T @ term)))
        powers *= own / own.max()
        adjoints += powers[:, None] * term[:, None]
        if np.abs(term).max() < negligible:
            break
    return adjoints
