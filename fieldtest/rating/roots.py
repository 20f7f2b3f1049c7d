"""The roots of a whole array of equations at once."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fieldtest.arrays import Array


def where_it_runs_out(reserve: Callable[[Array], Array], low: Any, high: Any, precision: float) -> Array:
    """Where a `reserve` that is positive at `low` stops being so, to a share of the range, and never short of it.

    This is Dekker's method with Brent's safeguard: secants while they close in, and else halving, so a jump is found
    too. Neither end is tried. SciPy's root finders take longer to load than a small bridge takes to rate.
    """
    start, length = low, high - low
    below, above, x, earlier_step = np.array(0.0), np.array(1.0), np.array(0.5), np.array(np.inf)
    before, left_before, step = x, np.array(np.nan), earlier_step
    while True:
        left = reserve(start + length * x)
        below, above = np.where(holds := left > 0, x, below), np.where(holds, above, x)
        if (found := above - below <= precision).all():
            return start + length * above
        with np.errstate(all="ignore"):
            secant = np.clip(x - left * (x - before) / (left - left_before), 0, 1)
        closes_in = (np.abs(secant - x) < earlier_step / 2) & (secant >= below) & (secant <= above)
        # A secant that has arrived steps just past its root, which closes the bracket.
        secant = np.minimum(np.maximum(secant, below + precision / 2), above - precision / 2)
        before, left_before, x = x, left, np.where(found, x, np.where(closes_in, secant, (below + above) / 2))
        earlier_step, step = step, np.abs(x - before)
