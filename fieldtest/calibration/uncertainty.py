"""The test's uncertainty, carried to a load effect."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from fieldtest.arrays import Array
from fieldtest.calibration.estimates import Calibration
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

_RESPONSES_AT_ONCE = 16


def effect_gradients(model: FiniteElementModel, effects: Sequence[tuple[Response, Loads]]) -> tuple[Array, Array]:
    """Each response under its own load case, and its derivatives by the parameters' logarithms, a row each."""
    values, gradients = np.empty(len(effects)), np.empty((len(effects), len(model.parameters)))
    distinct = list(dict.fromkeys(response for response, _ in effects))
    for start in range(0, len(distinct), _RESPONSES_AT_ONCE):
        columns = {response: index for index, response in enumerate(distinct[start : start + _RESPONSES_AT_ONCE])}
        chosen = [index for index, (response, _) in enumerate(effects) if response in columns]
        own, column = np.arange(len(chosen)), [columns[effects[index][0]] for index in chosen]
        readout, (x, y, sums) = Readout(model.assembly, list(columns)), _points([effects[i][1] for i in chosen])
        forces, adjoints = sums @ model.assembly.deck_rows(x, y), model.adjoints(readout)
        values[chosen] = (forces @ adjoints + sums @ readout.within_bay(x, y))[own, column]
        gradients[chosen] = model.gradients(readout, adjoints, model.factor.solve(forces.T))[:, own, column].T
    return values, gradients


def _points(cases: Sequence[Loads]) -> tuple[Array, Array, sparse.csr_array]:
    """The x and y of all the loads of some single cases, and each case's force at each of those points."""
    x, y, force = (np.concatenate([getattr(case, key).ravel() for case in cases]) for key in ("x", "y", "force"))
    starts = np.cumsum([0, *(case.x.size for case in cases)])
    return x, y, sparse.csr_array((force, np.arange(len(force)), starts), shape=(len(cases), len(force)))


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
