"""The Michigan shear report's best estimates (Eqs. 8.1 and 8.2): a code capacity times a factor fitted to analyses."""

from dataclasses import replace

import numpy as np

from fieldtest.rating.equation import Step, Value
from fieldtest.rating.roots import where_it_runs_out
from fieldtest.rating.shear import lrfd_general, standard
from fieldtest.rating.shear.web import Forces, ShearCapacity, Web
from fieldtest.units import INCH, KSI

# Coefficients of f'c and mean prestress (ksi), stirrup spacing and girder depth (in), and a constant; then k's bounds.
LRFD_FIT = ((0.009, 0.2, 0.035, 0.018, 0.01), (1.18, 3.49))
STANDARD_FIT = ((0.033, 0.13, 0.01, 0.017, -0.15), (1.04, 3.52))
_RANGES = {"f′c": (5.5, 8), "mean prestress": (0.5, 2.5), "stirrup spacing": (3, 24), "girder depth": (36, 54)}


def on_lrfd(web: Web, forces: Forces) -> ShearCapacity:
    """The general procedure is solved for Vn = Vu, with Mu in proportion."""
    arm = forces.mu / np.maximum(forces.vu, 1.0)
    low, high = (lrfd_general.capacity_at_strain(web, strain).nominal for strain in (lrfd_general.MOST_STRAIN, 0.0))

    def under(shear: Value) -> ShearCapacity:
        return lrfd_general.capacity(web, Forces(shear, shear * arm))

    failing = where_it_runs_out(lambda shear: under(shear).nominal - shear, low, high, 1e-8)
    return _adjusted(web, under(failing), *LRFD_FIT)


def on_standard(web: Web, forces: Forces) -> ShearCapacity:
    return _adjusted(web, standard.capacity(web, forces), *STANDARD_FIT)


def regression(web: Web, coefficients: tuple[float, ...]) -> Value:
    """k before its bounds are applied."""
    return sum(weight * term for weight, term in zip(coefficients, (*_terms(web), 1.0), strict=True))


def _terms(web: Web) -> tuple[Value, ...]:
    return web.fc / KSI, web.mean_prestress / KSI, np.minimum(web.spacing / INCH, 24.1), web.girder_depth / INCH


def _adjusted(
    web: Web, code: ShearCapacity, coefficients: tuple[float, ...], bounds: tuple[float, float]
) -> ShearCapacity:
    k = np.clip(regression(web, coefficients), *bounds)
    flags = [("a research estimate, fitted to analyses of AASHTO Types II to IV without strand slip", True)]
    flags += [
        (f"the {name} is outside the regression's range ({low} to {high})", (term < low - 1e-6) | (term > high + 1e-6))
        for (name, (low, high)), term in zip(_RANGES.items(), _terms(web), strict=True)
    ]
    steps = (*code.steps, Step("Vn,code", "the code's capacity", code.nominal, "force"), Step("k", "Vn = k Vn,code", k))
    return replace(code, nominal=k * code.nominal, steps=steps, flags=(*flags, *code.flags))
