"""Calibrate a model to all of a test's runs and modes, then predict each run with that run left out."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from scipy import sparse

from fieldtest.arrays import Array
from fieldtest.calibration.crack_prior import likely_cracks
from fieldtest.calibration.descent import ROUGHLY, descend
from fieldtest.calibration.diagnosis import sensors_on_the_neutral_axis, unexplained_run, unexplained_sensors
from fieldtest.calibration.estimates import Calibration, bridge_signature
from fieldtest.calibration.explanations import explained
from fieldtest.calibration.job_doubts import job_doubts
from fieldtest.calibration.misfit import GAIN_DEVIATION, Problem, Trial
from fieldtest.calibration.posing import pose, with_modes, with_readings
from fieldtest.calibration.posterior import covariance, estimates
from fieldtest.calibration.stiffness_map import section_as_tested, stiffness_map
from fieldtest.errors import InputError
from fieldtest.models.finite_element import FiniteElementModel
from fieldtest.models.responses import run_loads
from fieldtest.models.solver import one_thread
from fieldtest.processing.expectation import AsTested, DrawnSection, Sections
from fieldtest.processing.measurements import Measurements
from fieldtest.processing.series import peak
from fieldtest.second_core import shared

_DIAGNOSES = 2
_LEFT_OUT_STEPS = 24
"""Shared among the runs: the more there are, the less each one moves the fit, and the fewer steps it needs."""


@dataclass(frozen=True, eq=False)
class ComputedTraces:
    """One run's traces, shaped as `Traces.values`.

    `path_error` is the mean of how far off its line the vehicle drove.
    """

    drawn: Array
    calibrated: Array
    left_out: Array
    path_error: float


@dataclass(frozen=True, eq=False)
class Fit:
    """A calibration with its workings."""

    calibration: Calibration
    measurements: Measurements
    trial: Trial
    drawn: FiniteElementModel
    computed: dict[str, ComputedTraces]

    @property
    def model(self) -> FiniteElementModel:
        return self.trial.model


def calibrate(model: FiniteElementModel, measurements: Measurements, earlier: Fit | None = None) -> Fit:
    """Fit, set aside the runs and then the sensors that no plausible bridge explains, and fit again without them.

    From an `earlier` fit of the same model and sensors it is provisional: it keeps the cracks and the damage that
    were found then, stops sooner, and leaves no run out. Its result depends on where it started.
    """

    def fitted(measurements: Measurements, start: Trial | None = None) -> Trial:
        if earlier:
            return descend(with_readings(earlier.trial, measurements), 30, ROUGHLY)
        return best_fit(model, measurements, start)

    trial = fitted(measurements)
    for _ in range(len(trial.problem.runs) // 3):
        if not (found := unexplained_run(measurements, trial)):
            break
        measurements = measurements.without(*found)
        trial = fitted(measurements)
    likely = likely_cracks(model)
    best = explained(trial, measurements, likely)
    for _ in range(_DIAGNOSES):
        verdicts = unexplained_sensors(measurements, best) | sensors_on_the_neutral_axis(measurements, best)
        if not verdicts:
            break
        # A bad sensor may have passed for damage, so the bridge is explained afresh without it.
        measurements = measurements.revised(verdicts)
        trial = fitted(measurements, trial)
        best = explained(trial, measurements, likely)
    return conclude(model, measurements, best, leave_out=not earlier)


def best_fit(model: FiniteElementModel, measurements: Measurements, start: Trial | None = None) -> Trial:
    """First the loaded runs under Gaussian priors, which have one valley; then the modes and the heavy tails."""
    problem = pose(model, measurements)
    first = [
        np.log(np.clip(p.start if p.start and problem.runs else p.prior, p.low, p.high)) for p in problem.parameters
    ]
    if start:
        first = list(start.unknowns[: len(first)])
    with one_thread():
        trial = descend(
            replace(problem, heavy_tails=False).at(problem.vector(first, 0.0), start.model if start else None),
            30,
            ROUGHLY,
        )
        return descend(trial.posed_as(with_modes(problem, measurements, trial.model)), 30, tolerance=0.1)


def conclude(drawn: FiniteElementModel, measurements: Measurements, trial: Trial, leave_out: bool = True) -> Fit:
    problem, count = trial.problem, len(trial.problem.parameters)
    with one_thread():
        drawn_adjoints = drawn.adjoints(problem.readout) * problem.shares
        nominal = [
            drawn.assembly.load_rows(run_loads(run.traces.run, measurements.job.test.vehicles, run.traces.x))
            for run in problem.runs
        ]
        before = tuple(forces @ drawn_adjoints for forces in nominal)
        after = tuple(_as_driven(trial, measurements, index) for index in range(len(problem.runs)))
        whole = covariance(trial, trial.model_error())[:count, :count]
        omitted = range(len(nominal)) if leave_out and len(nominal) > 1 else ()
        unseen = shared(partial(_predicted_without, trial, index, nominal[index]) for index in omitted)
        mapped = stiffness_map(trial, whole)
        frequencies = trial.model.modes(problem.targets.count if problem.targets else 6).frequencies
    measured = [run.traces.values for run in problem.runs]
    left_out = {
        run.traces.run.name: {s.name: peak(column) for s, column in zip(measurements.sensors, values.T, strict=True)}
        for run, values in zip(problem.runs, unseen, strict=False)
    }
    dimensions = np.array([sensor.dimension for sensor in measurements.sensors])
    if measured:
        errors = [relative_error(dimensions, measured, computed) for computed in (before, after)]
    else:
        errors = [_frequency_error(problem, model) for model in (drawn, trial.model)]
    computed = {
        run.traces.run.name: ComputedTraces(
            as_drawn, fitted, alone, float(run.path_error(trial.unknowns[path])[1].mean())
        )
        for run, path, as_drawn, fitted, alone in zip(
            problem.runs, problem.paths, before, after, unseen or [np.nan * one for one in before], strict=True
        )
    }
    calibration = Calibration(
        drawn.name,
        bridge_signature(drawn.bridge),
        estimates(problem.parameters, trial.unknowns, whole),
        whole,
        errors[0],
        errors[1],
        relative_error(dimensions, measured, unseen) if unseen else None,
        tuple(map(float, frequencies)),
        left_out,
        tuple(
            job_doubts(measurements, {name: one.path_error for name, one in computed.items()}, problem.shared_misses)
        ),
        trial.model.softening,
        mapped,
        problem.scatter,
    )
    return Fit(calibration, _with_stiffness_found(measurements, trial), trial, drawn, computed)


def _with_stiffness_found(measurements: Measurements, trial: Trial) -> Measurements:
    """So that measured moments use the sections as tested, and the gain found for each gauge on a doubtful section."""
    problem, sections = trial.problem, _SectionsAsTested(trial.model, measurements.expectation.sections)
    rough = np.maximum(problem.scatter * problem.exposure, problem.smooth_gain_deviations) > GAIN_DEVIATION
    return replace(measurements, as_tested=AsTested(sections, np.exp(trial.unknowns[problem.gains] * rough)))


@dataclass(frozen=True, eq=False)
class _SectionsAsTested:
    model: FiniteElementModel
    drawn: Sections
    _found: dict[float, tuple[DrawnSection, ...]] = field(default_factory=dict)

    def __call__(self, station: float) -> tuple[DrawnSection, ...]:
        if station not in self._found:
            drawn = self.drawn(station)
            found = (section_as_tested(self.model, number, station) for number in range(1, len(drawn) + 1))
            self._found[station] = tuple(
                replace(one, bending_stiffness=ei, centroid=axis) for one, (ei, axis) in zip(drawn, found, strict=True)
            )
        return self._found[station]


def relative_error(dimensions: Array, measured: Sequence[Array], computed: Sequence[Array]) -> float:
    """The root mean square miss over that of the readings, with each kind counting by its number of values."""
    values, misses = np.vstack(measured), np.vstack(computed) - np.vstack(measured)
    kinds = [dimensions == dimension for dimension in np.unique(dimensions[np.nansum(values**2, axis=0) > 0])]
    shares = [np.nansum(misses[:, kind] ** 2) / np.nansum(values[:, kind] ** 2) for kind in kinds]
    return (
        float(np.sqrt(np.average(shares, weights=[np.isfinite(values[:, kind]).sum() for kind in kinds])))
        if kinds
        else 0.0
    )


def _as_driven(trial: Trial, measurements: Measurements, index: int) -> Array:
    run = trial.problem.runs[index]
    if not run.traces.crossing:
        return trial.readings[index]
    x, fitted = run.traces.x, run.loads.x[:, 0]
    along, across = (
        np.interp(x, fitted, error)[:, None] for error in run.path_error(trial.unknowns[trial.problem.paths[index]])
    )
    loads = run_loads(run.traces.run, measurements.job.test.vehicles, x).moved(along, across)
    return trial.model.assembly.load_rows(loads) @ trial.adjoints


def _predicted_without(trial: Trial, index: int, forces: sparse.csr_array) -> Array:
    """The readings under a run's forces, by a fit to the other runs."""
    steps = max(1, _LEFT_OUT_STEPS // len(trial.problem.runs))
    return forces @ descend(trial.without_run(index), steps, tolerance=0.1).adjoints


def _frequency_error(problem: Problem, model: FiniteElementModel) -> float:
    if not (targets := problem.targets):
        raise InputError(
            "No measured mode is like any of the model's, and there is no loaded run. "
            "Check bridge.toml and the frequencies."
        )
    modes = model.modes(targets.count)
    return float(np.sqrt(np.mean((modes.frequencies[targets.paired_with(modes)] / targets.frequencies - 1) ** 2)))
