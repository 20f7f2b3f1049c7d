"""The block solver against SciPy's SuperLU, on a two-span shell model with 256 load cases.

python -m benchmarks.solver
"""

import time

import numpy as np
from scipy.sparse.linalg import splu

from fieldtest.models import build_model
from fieldtest.models.assembly import total
from tests.models.structures import KINDS

if __name__ == "__main__":
    model = build_model(KINDS["skewed continuous tee"]())
    stiffness = total(model.assembly.stiffness, model.multipliers)
    forces = np.random.default_rng(0).normal(size=(stiffness.shape[0], 256))
    symmetric = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
    solvers = [
        lambda: model.assembly.factorised(model.multipliers),
        lambda: splu(stiffness.tocsc(), **symmetric),
    ]
    answers, seconds = [], []
    for factorise in solvers:
        start = time.process_time()
        answers.append(factorise().solve(forces))
        seconds.append(time.process_time() - start)
    apart = np.abs(answers[0] - answers[1]).max() / np.abs(answers[1]).max()
    print(f"{len(forces)} freedoms: blocks {seconds[0]:.2f} s, SuperLU {seconds[1]:.2f} s; they differ by {apart:.0e}")
    print(f"ratio {seconds[1] / seconds[0]:.1f}")
