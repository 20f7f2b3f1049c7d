"""A calibration with exact gradients, against SciPy's least squares with finite differences on the same model and cost.

python -m benchmarks.calibration [JOB]

The baseline is helped: it factorises again only when a stiffness changes, and is told the fit's model error.
"""

import sys
import time
from functools import lru_cache

import numpy as np
from scipy.optimize import least_squares

from fieldtest import process
from fieldtest.calibration.fit import best_fit
from fieldtest.calibration.misfit import Trial
from fieldtest.models import build_model


def by_differences(problem, model_error):
    count = len(problem.parameters)

    @lru_cache(maxsize=count + 2)
    def model_at(stiffnesses):
        return problem.at(np.array(stiffnesses), problem.model).model

    def residuals(free):
        unknowns = start.copy()
        unknowns[problem.free] = free
        found = Trial(problem, unknowns, model_at(tuple(unknowns[:count]))).residuals(model_error)
        squares = np.maximum(found.squares, 1e-30)
        robust = (found.tails + found.sizes) * np.log1p(squares / found.tails) / squares
        return found.values * np.sqrt(robust)[found.groups]

    start, low, high = (
        problem.vector([np.log(pick(parameter)) for parameter in problem.parameters], nuisance)
        for pick, nuisance in (
            (lambda p: p.start or p.prior, 0),
            (lambda p: p.low, -np.inf),
            (lambda p: p.high, np.inf),
        )
    )
    # It stops when a step gains a thousandth of the cost, which is about where the product stops.
    first, *bounds, scale = (values[problem.free] for values in (start, low, high, problem.prior_deviations))
    return least_squares(residuals, first, bounds=bounds, x_scale=scale, ftol=1e-3)


def main(job="sample_runs/simulated"):
    measurements = process(job).measured
    start = time.process_time()
    trial = best_fit(build_model(measurements.job.bridge), measurements)
    exact, error = time.process_time() - start, trial.model_error()
    start = time.process_time()
    baseline = by_differences(trial.problem, error)
    differenced = time.process_time() - start
    print(f"exact gradients: {exact:.1f} s, cost {trial.residuals(error).cost:.1f}")
    print(f"finite differences: {differenced:.1f} s, cost {baseline.cost:.1f}, {baseline.njev} Jacobians")
    print(f"ratio {differenced / exact:.0f} (target 10)")


if __name__ == "__main__":
    main(*sys.argv[1:])
