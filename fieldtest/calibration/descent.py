"""Gauss-Newton in a trust region.

Reweighting is cheap and a factorisation is not, so each step reweights many times.
"""

from dataclasses import replace

import numpy as np
import scipy
from scipy import linalg

from fieldtest.arrays import Array
from fieldtest.calibration.misfit import Residuals, Trial

ROUGHLY = 2.0
"""The tolerance of a descent that another will follow."""

_REWEIGHTINGS = 6
_LEAST_TRUST = 0.005


def descend(trial: Trial, steps: int, tolerance: float) -> Trial:
    """Go downhill until a step promises less than `tolerance` in the cost, which is a negative log probability."""
    problem = trial.problem
    low, high = problem.bounds
    # How far a linear model of each unknown can be trusted: furthest for the bearings, whose effect changes slowly.
    reach, trust = problem.vector([p.step or np.clip(np.log(p.spread), 0.5, 1.5) for p in problem.parameters], 2.0), 1.0
    for _ in range(steps):
        model_error = trial.model_error()
        residuals, jacobian = trial.residuals(model_error), trial.jacobian(model_error)
        while True:
            limits = np.maximum(low - trial.unknowns, -trust * reach), np.minimum(high - trial.unknowns, trust * reach)
            step, promised = _linear_step(residuals, jacobian, *limits)
            if promised < tolerance:
                return trial
            moved = trial.moved(step)
            gained = residuals.cost - moved.residuals(model_error).cost
            trust = min(2 * trust, 2.0) if gained > 0.7 * promised else trust if gained > 0.3 * promised else trust / 3
            if gained > 0:
                trial = moved
                break
            while trust >= _LEAST_TRUST and (np.abs(step) < trust * reach).all():
                trust /= 3  # Or the same step would be tried again.
            if trust < _LEAST_TRUST:
                return trial
    return trial


def information(residuals: Residuals, jacobian: Array) -> Array:
    weighted = np.sqrt(residuals.weights)[:, None] * jacobian
    return weighted.T @ weighted


def _linear_step(residuals: Residuals, jacobian: Array, low: Array, high: Array) -> tuple[Array, float]:
    """The best step within bounds if the residuals were linear, and what it would then gain."""
    free, step, linear = high - low > 1e-12, np.zeros(len(low)), residuals
    columns = jacobian[:, free]
    for _ in range(_REWEIGHTINGS):
        root = linalg.cholesky(information(linear, columns))
        target = -linalg.solve_triangular(root, columns.T @ (linear.weights * residuals.values), trans="T")
        step[free] = linalg.solve_triangular(root, target)
        if ((step < low) | (step > high))[free].any():
            step[free] = scipy.optimize.lsq_linear(root, target, (low[free], high[free]), method="bvls").x
        before, linear = linear.cost, replace(residuals, values=residuals.values + jacobian @ step)
        if before - linear.cost < 0.02:
            break
    return step, residuals.cost - linear.cost
