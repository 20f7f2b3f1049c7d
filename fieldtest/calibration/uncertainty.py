"""The test's uncertainty, carried to a load effect."""

from collections.abc import Sequence

import numpy as np

from fieldtest.arrays import Array
from fieldtest.calibration.estimates import Calibration
from fieldtest.models.assembly import case_sums
from fieldtest.models.finite_element import FiniteElementModel
from fieldtest.models.readout import Readout
from fieldtest.models.responses import Loads, Response

# What each model misses of a girder's governing moment even with the right parameters, as one standard deviation.
# benchmarks/coverage.py tests the intervals that follow against a finer model. The keyed model has none to be
# tested against, and takes the grillage's.
MODEL_ERRORS = {"solid": 0.005, "shell": 0.005, "grillage": 0.035, "keyed": 0.035}
SHEAR_MULTIPLE = 2.0
"""Shear depends on details at the bearings that midspan sensors hardly see."""

UNEXPLAINED_SHARE = 1 / 3
"""How much of the fit's miss is taken to carry over to the rated load."""

_AT_ONCE = 48


def effect_gradients(model: FiniteElementModel, effects: Sequence[tuple[Response, Loads]]) -> tuple[Array, Array]:
    """Each response under its own load case, and its derivatives by the parameters' logarithms, a row each."""
    values, gradients, assembly = [], [], model.assembly
    for start in range(0, len(effects), _AT_ONCE):
        responses, cases = zip(*effects[start : start + _AT_ONCE], strict=True)
        distinct = list(dict.fromkeys(responses))
        own, column = np.arange(len(cases)), [distinct.index(response) for response in responses]
        readout, loads = Readout(assembly, distinct), _together(cases)
        forces, adjoints = assembly.load_rows(loads), model.adjoints(readout)
        local = case_sums(loads) @ readout.within_bay(loads.x.ravel(), loads.y.ravel())
        values.append((forces @ adjoints + local)[own, column])
        gradients.append(model.gradients(readout, adjoints, model.factor.solve(forces.T))[:, own, column].T)
    return np.concatenate(values), np.vstack(gradients)


def _together(cases: Sequence[Loads]) -> Loads:
    """Single load cases as one set, the shorter ones filled up with loads of nothing."""
    x, y, force = np.zeros((3, len(cases), max(case.x.size for case in cases)))
    for row, case in enumerate(cases):
        x[row, : case.x.size], y[row, : case.x.size], force[row, : case.x.size] = case.x, case.y, case.force
    return Loads(x, y, force)


def parameter_variances(calibration: Calibration, model: FiniteElementModel, gradients: Array) -> Array:
    """A parameter that `model` does not take from the calibration brings none of its uncertainty."""
    names = list(calibration.parameters)
    taken = np.zeros((len(model.parameters), len(names)))
    for row, parameter in enumerate(model.parameters):
        if (estimate := calibration.parameters.get(parameter.name)) and model.multipliers[
            parameter.name
        ] == estimate.value:
            taken[row, names.index(parameter.name)] = 1.0
    return np.einsum("ep,pq,eq->e", gradients @ taken, calibration.covariance, gradients @ taken)


def model_deviation(model: str, kind: str, unexplained: float) -> float:
    return float(
        np.hypot(MODEL_ERRORS[model] * (1.0 if kind == "moment" else SHEAR_MULTIPLE), UNEXPLAINED_SHARE * unexplained)
    )


def effect_deviations(
    calibration: Calibration, model: FiniteElementModel, effects: Sequence[tuple[Response, Loads]]
) -> Array:
    """The standard deviation of each effect's logarithm, from the parameters and from the model itself."""
    # Levels and checks often share a placement.
    keys = [(response, loads.x.tobytes(), loads.y.tobytes(), loads.force.tobytes()) for response, loads in effects]
    distinct = dict(zip(keys, effects, strict=True))
    values, gradients = effect_gradients(model, list(distinct.values()))
    rows = {key: row for row, key in enumerate(distinct)}
    relative = (gradients / np.where(values == 0, np.inf, values)[:, None])[[rows[key] for key in keys]]
    own = [model_deviation(model.name, response.kind, calibration.unexplained) for response, _ in effects]
    return np.sqrt(parameter_variances(calibration, model, relative) + np.square(own))
