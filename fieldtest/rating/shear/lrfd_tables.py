"""The LRFD general procedure with its tables (Appendix B5), interpolated."""

import numpy as np

from fieldtest.models.mesh import bracket
from fieldtest.rating.equation import Step, Value
from fieldtest.rating.roots import where_it_runs_out
from fieldtest.rating.shear import lrfd_general
from fieldtest.rating.shear.web import Forces, ShearCapacity, Web
from fieldtest.units import INCH

# Table B5.2-1, for sections with at least minimum stirrups: rows by vu/f'c, columns by strain.
STRESS_RATIOS = np.array([0.075, 0.100, 0.125, 0.150, 0.175, 0.200, 0.225, 0.250])
STRAINS = np.array([-0.20, -0.10, -0.05, 0.0, 0.125, 0.25, 0.50, 0.75, 1.00]) / 1000
THETA = np.radians(
    [
        [22.3, 20.4, 21.0, 21.8, 24.3, 26.6, 30.5, 33.7, 36.4],
        [18.1, 20.4, 21.4, 22.5, 24.9, 27.1, 30.8, 34.0, 36.7],
        [19.9, 21.9, 22.8, 23.7, 25.9, 27.9, 31.4, 34.4, 37.0],
        [21.6, 23.3, 24.2, 25.0, 26.9, 28.8, 32.1, 34.9, 37.3],
        [23.2, 24.7, 25.5, 26.2, 28.0, 29.7, 32.7, 35.2, 36.8],
        [24.7, 26.1, 26.7, 27.4, 29.0, 30.6, 32.8, 34.5, 36.1],
        [26.1, 27.3, 27.9, 28.5, 30.0, 30.8, 32.3, 34.0, 35.7],
        [27.5, 28.6, 29.1, 29.7, 30.6, 31.3, 32.8, 34.3, 35.8],
    ]
)
BETA = np.array(
    [
        [6.32, 4.75, 4.10, 3.75, 3.24, 2.94, 2.59, 2.38, 2.23],
        [3.79, 3.38, 3.24, 3.14, 2.91, 2.75, 2.50, 2.32, 2.18],
        [3.18, 2.99, 2.94, 2.87, 2.74, 2.62, 2.42, 2.26, 2.13],
        [2.88, 2.79, 2.78, 2.72, 2.60, 2.52, 2.36, 2.21, 2.08],
        [2.73, 2.66, 2.65, 2.60, 2.52, 2.44, 2.28, 2.14, 1.96],
        [2.63, 2.59, 2.52, 2.51, 2.43, 2.37, 2.14, 1.94, 1.79],
        [2.53, 2.45, 2.42, 2.40, 2.34, 2.14, 1.86, 1.73, 1.64],
        [2.39, 2.39, 2.33, 2.33, 2.12, 1.93, 1.70, 1.58, 1.50],
    ]
)

# Table B5.2-2, for sections with fewer: rows by the crack spacing sxe.
CRACK_SPACINGS = np.array([5, 10, 15, 20, 30, 40, 60, 80]) * INCH
WIDER_STRAINS = np.r_[STRAINS, 0.0015, 0.002]
THETA_WITHOUT = np.radians(
    [
        [25.4, 25.5, 25.9, 26.4, 27.7, 28.9, 30.9, 32.4, 33.7, 35.6, 37.2],
        [27.6, 27.6, 28.3, 29.3, 31.6, 33.5, 36.3, 38.4, 40.1, 42.7, 44.7],
        [29.5, 29.5, 29.7, 31.1, 34.1, 36.5, 39.9, 42.4, 44.4, 47.4, 49.7],
        [31.2, 31.2, 31.2, 32.3, 36.0, 38.8, 42.7, 45.5, 47.6, 50.9, 53.4],
        [34.1, 34.1, 34.1, 34.2, 38.9, 42.3, 46.9, 50.1, 52.6, 56.3, 59.0],
        [36.6, 36.6, 36.6, 36.6, 41.2, 45.0, 50.2, 53.7, 56.3, 60.2, 63.0],
        [40.8, 40.8, 40.8, 40.8, 44.5, 49.2, 55.1, 58.9, 61.8, 65.8, 68.6],
        [44.3, 44.3, 44.3, 44.3, 47.1, 52.3, 58.7, 62.8, 65.7, 69.7, 72.4],
    ]
)
BETA_WITHOUT = np.array(
    [
        [6.36, 6.06, 5.56, 5.15, 4.41, 3.91, 3.26, 2.86, 2.58, 2.21, 1.96],
        [5.78, 5.78, 5.38, 4.89, 4.05, 3.52, 2.88, 2.50, 2.23, 1.88, 1.65],
        [5.34, 5.34, 5.27, 4.73, 3.82, 3.28, 2.64, 2.26, 2.01, 1.68, 1.46],
        [4.99, 4.99, 4.99, 4.61, 3.65, 3.09, 2.46, 2.09, 1.85, 1.52, 1.31],
        [4.46, 4.46, 4.46, 4.43, 3.39, 2.82, 2.19, 1.84, 1.60, 1.30, 1.10],
        [4.06, 4.06, 4.06, 4.06, 3.20, 2.62, 2.00, 1.66, 1.43, 1.14, 0.95],
        [3.50, 3.50, 3.50, 3.50, 2.92, 2.32, 1.72, 1.40, 1.18, 0.92, 0.75],
        [3.10, 3.10, 3.10, 3.10, 2.71, 2.11, 1.52, 1.21, 1.01, 0.76, 0.62],
    ]
)


def capacity(web: Web, forces: Forces) -> ShearCapacity:
    ratio = np.abs(forces.vu - forces.phi * web.vp) / (forces.phi * web.bv * web.dv * web.fc)
    enough, spacing = np.asarray(web.has_minimum_stirrups), lrfd_general.crack_spacing(web)

    def row(with_stirrups: Value, without: Value) -> Value:
        found = _row_for(with_stirrups, STRESS_RATIOS, ratio)
        if enough.all():
            return found
        widened = found[..., np.minimum(np.arange(len(WIDER_STRAINS)), found.shape[-1] - 1)]
        return np.where(enough[..., None], widened, _row_for(without, CRACK_SPACINGS, spacing))

    angles = row(THETA, THETA_WITHOUT)
    # Strain and angle depend on each other, and repeated look-ups can cycle; a bracket cannot.
    last = np.where(enough, STRAINS[-1], WIDER_STRAINS[-1])
    strain = where_it_runs_out(lambda e: _strain(web, forces, _along(angles, e)) - e, STRAINS[0], last, 1e-8)
    steps = (
        Step("table", "1: B5.2-1, by vu/f′c, with minimum stirrups; 2: B5.2-2, by sxe", 2 - enough),
        Step("vu/f′c", "|Vu − φ Vp|/(φ bv dv f′c)", ratio),
        Step("sxe", "1.38 dv/(ag + 0.63)", spacing, "dimension"),
        Step("εx", "(|Mu|/dv + 0.5 |Vu − Vp| cot θ − Aps fpo)/(Es As + Ep Aps), halved for table 1", strain, "strain"),
    )
    beta, theta = _along(row(BETA, BETA_WITHOUT), strain), _along(angles, strain)
    found = lrfd_general.truss_capacity(web, beta, theta, steps)
    return lrfd_general.capped_outside(strain >= last - 1e-12, "the strain is beyond Table B5.2", found, web, forces)


def look_up(table: Value, stress_ratio: Value, strain: Value) -> Value:
    """In Table B5.2-1."""
    return _along(_row_for(table, STRESS_RATIOS, stress_ratio), strain)


def _row_for(table: Value, rows: Value, value: Value) -> Value:
    """Between the table's own, with the strains along the last axis."""
    first, share = _between(rows, value)
    return table[first] + share[..., None] * (table[first + 1] - table[first])


def _along(row: Value, strain: Value) -> Value:
    first, share = _between(WIDER_STRAINS[: row.shape[-1]], strain)
    first = first + np.arange(0, row.size, row.shape[-1]).reshape(row.shape[:-1])
    return row.take(first) * (1 - share) + row.take(first + 1) * share


def _between(marks: Value, value: Value) -> tuple[Value, Value]:
    """Beyond a table's edge, its last entry holds."""
    return bracket(marks, np.clip(value, marks[0], marks[-1]))


def _strain(web: Web, forces: Forces, theta: Value) -> Value:
    """At mid-depth or, with too few stirrups to share out the cracks, at the steel (B5.2-3 to B5.2-5)."""
    shear = np.abs(forces.vu - web.vp)
    tension = np.maximum(forces.mu / web.dv, shear) + 0.5 * shear / np.tan(theta) - web.locked_in
    stiffness = np.maximum(web.steel_stiffness + (tension < 0) * web.concrete_stiffness, 1.0)
    return tension / (np.where(web.has_minimum_stirrups | (tension < 0), 2, 1) * stiffness)
