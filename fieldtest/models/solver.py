"""Cholesky factorisation for a mesh numbered line by line, whose stiffness is block tridiagonal.

Dense blocks put every load case through matrix products at once: see benchmarks/solver.py.
"""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack
from threadpoolctl import ThreadpoolController

from fieldtest.arrays import Array, Indices
from fieldtest.errors import NotCoveredError

_SMALL_TRIANGLE = 56


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def one_thread() -> AbstractContextManager[Any]:
    """Blocks are small: more threads only contend, with each other and with a recorder on the same laptop."""
    return _thread_pools().limit(limits=1, user_api="blas")


@dataclass(frozen=True, eq=False)
class Pattern:
    """Where the stiffness of two lines, of `size` freedoms each, has entries on or above its diagonal, row by row."""

    size: int
    row: Indices
    column: Indices


class Factorisation:
    """Factor once, then `solve` for any number of load cases."""

    def __init__(self, pattern: Pattern, entries: Array) -> None:
        """`entries` has a row for each line: the stiffness of all that lies on it, or between it and the next."""
        size, row, column = pattern.size, pattern.row, pattern.column
        near, far = column < size, row >= size
        places, joining = row % size * size + column % size, ~(near | far)
        at_near, at_far, on_near, on_far = places[near], places[far], entries[:, near], entries[:, far]
        # What joins a line to the next stays sparse. Each line's own block becomes its flexibility with all before it.
        self._back, self._onward = _pulls(size, row[joining], column[joining] - size, -entries[:-1, joining])
        self._flexibility = np.empty((len(entries), size, size))
        with one_thread():
            for line, flexibility in enumerate(self._flexibility):
                if line:
                    pull = self._onward[line - 1]
                    block = pull @ np.negative((pull @ self._flexibility[line - 1]).T, out=flexibility)
                    block.ravel()[at_far] += on_far[line - 1]
                else:
                    block = np.zeros((size, size))
                block.ravel()[at_near] += on_near[line]
                _invert(block, flexibility)

    def solve(self, forces: Array | sparse.sparray, kept: Indices | slice = slice(None)) -> Array:
        """Displacements under `forces`, which is (freedoms, cases). Only the `kept` freedoms of each line are given."""
        lines, size, _ = self._flexibility.shape
        work, place = _by_line(forces, lines, size)
        displacements = np.empty((lines, len(np.arange(size)[kept]), forces.shape[1]))
        with one_thread():
            for line, loads in enumerate(work):
                if line and (begun := work[line - 1].shape[1]):
                    loads[:, :begun] += self._onward[line - 1] @ work[line - 1]
                loads[:] = self._flexibility[line] @ loads
            moved = work[-1]
            for line in reversed(range(lines)):
                if line < lines - 1:
                    moved = self._flexibility[line] @ (self._back[line] @ moved)
                    moved[:, : work[line].shape[1]] += work[line]
                displacements[line] = moved[kept][:, place]
        return displacements.reshape(lines * displacements.shape[1], forces.shape[1])


def _pulls(
    size: int, row: Indices, column: Indices, entries: Array
) -> tuple[list[sparse.csr_array], list[sparse.csc_array]]:
    """Each bay's block for the forces on its first line from the second's movement, and that block's transpose."""
    starts, keys = np.searchsorted(row, np.arange(size + 1)).astype(column.dtype), [one.tobytes() for one in entries]
    # Bays that are alike share theirs.
    back = {key: sparse.csr_array((np.frombuffer(key), column, starts), shape=(size, size)) for key in set(keys)}
    onward = {key: block.T for key, block in back.items()}
    return [back[key] for key in keys], [onward[key] for key in keys]


def _invert(stiffness: Array, flexibility: Array) -> None:
    """From the upper triangle of `stiffness`, which is used up. Its transpose is in the order that LAPACK wants."""
    if lapack.dpotrf(stiffness.T, lower=True, overwrite_a=True)[1]:
        raise NotCoveredError("The model is a mechanism. Check that every girder has its bearings.")
    triangle = lapack.dlauum(_inverted_triangle(stiffness.T), lower=True, overwrite_c=True)[0]
    np.add(triangle, triangle.T, out=flexibility)
    np.fill_diagonal(flexibility, triangle.diagonal())


def _inverted_triangle(lower: Array) -> Array:
    """By halves, since matrix products are several times as fast as LAPACK's own inversion."""
    if len(lower) <= _SMALL_TRIANGLE:
        return lapack.dtrtri(lower, lower=True)[0]
    half = len(lower) // 16 * 8
    first, last = _inverted_triangle(lower[:half, :half]), _inverted_triangle(lower[half:, half:])
    corner = blas.dtrmm(1.0, first, lower[half:, :half], side=1, lower=True)
    lower[half:, :half] = blas.dtrmm(-1.0, last, corner, lower=True, overwrite_b=True)
    lower[:half, :half], lower[half:, half:] = first, last
    return lower


def _by_line(forces: Array | sparse.sparray, lines: int, size: int) -> tuple[list[Array], Indices | slice]:
    """The forces on each line, and each case's column in them.

    Nothing reaches a case before its first loaded line. So sparse cases are put in the order of those lines, and each
    line has only the cases that have begun.
    """
    cases = forces.shape[1]
    if isinstance(forces, np.ndarray):
        return list(np.array(forces, float, order="C").reshape(lines, size, cases)), slice(None)
    entries, first = forces.tocoo(), np.full(cases, lines - 1)
    line, freedom = np.divmod(entries.row.astype(int), size)
    np.minimum.at(first, entries.col, line)
    place, begun = np.argsort(np.argsort(first)), np.bincount(first, minlength=lines).cumsum()
    starts = size * np.r_[0, begun.cumsum()]
    values = np.zeros(starts[-1])
    np.add.at(values, starts[line] + freedom * begun[line] + place[entries.col], entries.data)
    return [values[starts[at] : starts[at + 1]].reshape(size, begun[at]) for at in range(lines)], place
