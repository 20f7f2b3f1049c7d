"""The 1973 Standard Specifications and their 1979 Interim, to which many pretensioned girders were designed."""

from dataclasses import replace

import numpy as np

from fieldtest.rating.equation import Step
from fieldtest.rating.shear.web import Forces, ShearCapacity, Web
from fieldtest.units import PSI

STRESS_LIMIT = 180 * PSI


def interim_1979(web: Web, forces: Forces, stress_limit: float = STRESS_LIMIT) -> ShearCapacity:
    jd = 0.9 * web.de
    concrete = web.density_factor * np.minimum(0.06 * web.fc, stress_limit) * web.bv * jd
    stirrups = web.stirrup_shear(2 * jd)
    steps = (
        Step("jd", "0.9 d", jd, "dimension"),
        Step("Vc", "0.06 f′c bv jd, with 0.06 f′c at most 180 psi", concrete, "force"),
        Step("Vs", "2 Av fy jd/s; Vn = Vc + Vs + Vp", stirrups, "force"),
    )
    flags = (
        ("this superseded method doubles the stirrups' share and has no crushing limit", True),
        ("the stirrups give less than the minimum of 100 psi", np.less(web.av_per_s * web.fy, 100 * PSI * web.bv)),
    )
    return ShearCapacity(concrete + stirrups + web.vp, concrete, stirrups, 2.0, steps, flags)


def standard_1973(web: Web, forces: Forces) -> ShearCapacity:
    """The same equations, with no credit for harped strands."""
    capacity = interim_1979(replace(web, vp=0.0), forces)
    return replace(
        capacity, steps=(*capacity.steps[:-1], capacity.steps[-1]._replace(meaning="2 Av fy jd/s; Vn = Vc + Vs"))
    )
