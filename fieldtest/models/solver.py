"""Cholesky factorisation for a mesh numbered line by line, whose stiffness is block tridiagonal.

Dense blocks put every load case through matrix products at once: see benchmarks/solver.py.
"""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from threadpoolctl import ThreadpoolController

from fieldtest.arrays import Array, Indices
from fieldtest.errors import NotCoveredError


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
        self._onward, self._back = _couplings(size, row[joining], column[joining] - size, entries[:-1, joining])
        self._flexibility = np.empty((len(entries), size, size))
        halved_diagonal = 1 - np.eye(size) / 2
        with one_thread():
            for line, flexibility in enumerate(self._flexibility):
                if line:
                    block = self._back[line - 1] @ -(self._back[line - 1] @ self._flexibility[line - 1]).T
                    block.ravel()[at_far] += on_far[line - 1]
                else:
                    block = np.zeros((size, size))
                block.ravel()[at_near] += on_near[line]
                # In place: the transpose is in the order that LAPACK wants.
                if lapack.dpotrf(block.T, lower=True, overwrite_a=True)[1]:
                    raise NotCoveredError("The model is a mechanism. Check that every girder has its bearings.")
                lapack.dpotri(block.T, lower=True, overwrite_c=True)
                block *= halved_diagonal
                np.add(block, block.T, out=flexibility)

    def solve(self, forces: Array | sparse.sparray, kept: Indices | slice = slice(None)) -> Array:
        """Displacements under `forces`, which is (freedoms, cases). Only the `kept` freedoms of each line are given."""
        lines, size, _ = self._flexibility.shape
        work, place = _by_line(forces, lines, size)
        displacements = np.empty((lines, len(np.arange(size)[kept]), forces.shape[1]))
        with one_thread():
            for line, loads in enumerate(work):
                if line and (begun := work[line - 1].shape[1]):
                    loads[:, :begun] -= self._back[line - 1] @ work[line - 1]
                loads[:] = self._flexibility[line] @ loads
            moved = work[-1]
            for line in reversed(range(lines)):
                if line < lines - 1:
                    moved = self._flexibility[line] @ -(self._onward[line] @ moved)
                    moved[:, : work[line].shape[1]] += work[line]
                displacements[line] = moved[kept][:, place]
        return displacements.reshape(lines * displacements.shape[1], forces.shape[1])


def _couplings(
    size: int, row: Indices, column: Indices, entries: Array
) -> tuple[list[sparse.csr_array], list[sparse.csc_array]]:
    """Each bay's block from its first line to its second, and back. Bays that are alike share theirs."""
    starts, keys = np.searchsorted(row, np.arange(size + 1)).astype(column.dtype), [one.tobytes() for one in entries]
    onward = {key: sparse.csr_array((np.frombuffer(key), column, starts), shape=(size, size)) for key in set(keys)}
    back = {key: block.T for key, block in onward.items()}
    return [onward[key] for key in keys], [back[key] for key in keys]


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
