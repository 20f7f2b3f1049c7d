"""A model and a test's measurements, put together as a problem to fit."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fieldtest.calibration.misfit import Problem, Trial
from fieldtest.calibration.modal_targets import ModalTargets
from fieldtest.calibration.observations import run_observations
from fieldtest.calibration.priors import chosen_parameters, parameter_names
from fieldtest.errors import InputError
from fieldtest.models.finite_element import FiniteElementModel
from fieldtest.models.parameters import Parameter
from fieldtest.models.readout import Readout
from fieldtest.models.sensors import reading_shares, sensor_response
from fieldtest.models.softening import Softening
from fieldtest.processing.measurements import Measurements


def pose(model: FiniteElementModel, measurements: Measurements) -> Problem:
    sensors = measurements.sensors
    runs = tuple(
        run_observations(measurements, traces) for traces in measurements.trusted if np.isfinite(traces.values).any()
    )
    if not runs and not measurements.modes:
        raise InputError(
            "test.toml has no run with usable readings or frequencies to calibrate to. Add some, or use: fieldtest rate"
        )
    readout = Readout(model.assembly, [sensor_response(sensor) for sensor in sensors])
    return Problem(model, _parameters(model, measurements), readout, reading_shares(model.bridge, sensors), runs)


def with_modes(problem: Problem, measurements: Measurements, model: FiniteElementModel) -> Problem:
    """With the measured modes that are like some of this model's."""
    if not measurements.modes:
        return problem
    targets = ModalTargets.of(measurements)
    recognised = targets.recognised(model.modes(targets.count))
    return replace(problem, targets=targets.only(recognised) if recognised.any() else None)


def with_readings(trial: Trial, measurements: Measurements) -> Trial:
    """The same bridge and sensors before other readings. The vehicle of a new run begins on its line."""
    before, posed = trial.problem, pose(trial.model, measurements)
    problem = with_modes(replace(before, runs=posed.runs, targets=None), measurements, trial.model)
    driven = {
        (run.traces.run.name, run.path_terms): trial.unknowns[path]
        for run, path in zip(before.runs, before.paths, strict=True)
    }
    paths = [driven.get((run.traces.run.name, run.path_terms), np.zeros(run.path_terms)) for run in problem.runs]
    return Trial(problem, np.concatenate([trial.unknowns[: before.gains.stop], *paths]), trial.model)


def with_softening(trial: Trial, measurements: Measurements, softening: Softening, start: Mapping[str, float]) -> Trial:
    """The same fit with more freedom. New parameters begin at `start`, or else at their priors."""
    model = trial.model.softened(softening)
    problem = replace(trial.problem, model=model, parameters=_parameters(model, measurements))
    known = {**trial.model.multipliers, **start}
    first = [np.log(np.clip(known.get(p.name, p.prior), p.low, p.high)) for p in problem.parameters]
    return problem.at(np.concatenate([first, trial.unknowns[len(trial.problem.parameters) :]]))


def _parameters(model: FiniteElementModel, measurements: Measurements) -> tuple[Parameter, ...]:
    return chosen_parameters(
        model.parameters, measurements.job.test.calibration.parameters, parameter_names(model.bridge)
    )
