"""What a fit's readings would say of softness anywhere along any girder, without fitting it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from fieldtest.arrays import Array
from fieldtest.calibration.descent import information
from fieldtest.calibration.misfit import Trial


@dataclass(frozen=True, eq=False)
class Search:
    """With every unknown of the fit free to take its part of the blame.

    `pull` is how hard the readings draw each bay towards more flexibility, and `information` is (bays, bays).
    """

    pull: Array
    information: Array

    def log_odds(self, shapes: Array, usual: float) -> Array:
        """For each shape, (shapes, bays): how much better an added flexibility of about `usual` explains the test."""
        pull, known = shapes @ self.pull, self._known(shapes)
        return (np.maximum(pull, 0) ** 2 / (known + usual**-2) - np.log1p(known * usual**2)) / 2

    def deviations(self, shapes: Array) -> Array:
        """Of the added flexibility of each shape."""
        return 1 / np.sqrt(self._known(shapes) + 1e-12)

    def _known(self, shapes: Array) -> Array:
        return np.maximum(((shapes @ self.information) * shapes).sum(axis=1), 0.0)


def searches(trial: Trial, groups: Sequence[tuple[str, ...]]) -> list[Search]:
    """One for each group of members that soften together, by the loaded runs. With none there is nothing to search."""
    problem, model = trial.problem, trial.model
    if not problem.runs:
        return []
    error = trial.model_error()
    residuals, jacobian = trial.residuals(error), trial.jacobian(error)[:, problem.free]
    root = linalg.cholesky(information(residuals, jacobian), lower=True)
    seen = np.vstack([np.isfinite(run.measured) for run in problem.runs])
    deviations = np.vstack([np.broadcast_to(run.deviations(error), run.measured.shape) for run in problem.runs])[seen]
    rows = slice(problem.size, problem.size + seen.sum())
    weights, slope = residuals.weights[rows], jacobian.T @ (residuals.weights * residuals.values)
    # Whatever the fit had left to gain must not be credited to softness.
    left = residuals.values[rows] - jacobian[rows] @ linalg.cho_solve(
        (root, True), slope * trial.within_bounds[problem.free]
    )
    found = []
    for members in groups:
        columns = (
            sum(model.stiffness.by_bay(member, trial.displacements, trial.adjoints)[:, seen] for member in members)
            / deviations
        )
        blamed = linalg.solve_triangular(root, jacobian[rows].T @ (columns * weights).T, lower=True)
        found.append(Search(-(columns * weights) @ left, (columns * weights) @ columns.T - blamed.T @ blamed))
    return found
