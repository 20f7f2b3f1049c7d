"""The main job, and each of its steps on its own.

Processing and fitting are imported where they are used: their libraries take longer to load than a rating takes.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fieldtest.analysis.expectations import expectation_of, load_sensors
from fieldtest.analysis.groundwork import Groundwork
from fieldtest.analysis.rating_models import begin_as_drawn, begin_as_tested, flagged
from fieldtest.analysis.results import Results
from fieldtest.calibration.changes import Comparison, comparison
from fieldtest.calibration.estimates import Calibration, calibratable_model
from fieldtest.calibration.findings import findings
from fieldtest.calibration.storage import calibration_file, load_calibration
from fieldtest.errors import InputError
from fieldtest.job.folder import Job, load_job
from fieldtest.models import build_model
from fieldtest.models.catalogue import cautions
from fieldtest.models.finite_element import FiniteElementModel
from fieldtest.models.interface import WholeModel
from fieldtest.models.solver import one_thread
from fieldtest.rating import RatingSet, check_rating_inputs
from fieldtest.second_core import Tasks

if TYPE_CHECKING:
    from fieldtest.calibration.fit import Fit

JobOrPath = Job | str | Path


def analyze(job: JobOrPath, model: str | None = None) -> Results:
    """From the readings to the ratings on all three bases. With nothing to calibrate, the third is left out."""
    *_, results = analysis_steps(job := as_job(job), Groundwork.of(job, model, once=True))
    return results


def analysis_steps(job: Job, groundwork: Groundwork, earlier: "Fit | None" = None) -> Iterator[Results]:
    """The results as they grow: processed, calibrated, rated, and with the models compared.

    From an `earlier` fit on the same groundwork they are provisional, and hold only the ratings that govern.
    """
    from fieldtest.analysis.comparison import begin_predictions
    from fieldtest.processing.measurements import measure

    drawn = groundwork.drawn()
    with one_thread():
        results = Results(job, measure(job, load_sensors(job), groundwork.expectation, groundwork.runs))
    # The second core has done with the runs, and the fit has little use for it.
    as_drawn = groundwork.ratings
    predictions = None if earlier else begin_predictions(groundwork.drawn(), results.measured)
    yield results
    if results.has_data and isinstance(drawn, FiniteElementModel):
        results = _calibrated(results, drawn, earlier)
    rated = _begin_rating(results, drawn, as_drawn, provisional=bool(earlier))
    yield results
    yield (results := rated())
    if predictions:
        yield replace(results, comparison=tuple(one.against(results.measured) for one in predictions.results()[0]))


def process(job: JobOrPath) -> Results:
    """Reduce the runs: sensor health, peaks, shares, distribution factors, modes and the test's own checks."""
    from fieldtest.processing.measurements import measure

    job = as_job(job)
    with one_thread():
        return Results(job, measure(job, load_sensors(job), expectation_of(job)))


def calibrate(job: JobOrPath, model: str | None = None) -> Results:
    """Process the runs and fit a model to them."""
    job = as_job(job)
    drawn = calibratable_model(job.bridge, model or job.test.calibration.model)
    return _calibrated(process(job), drawn)


def rate(job: JobOrPath, calibration: Calibration | str | Path | None = None, model: str | None = None) -> Results:
    """Rate by the code and on the model as drawn and, given a calibration, as tested. No run is read."""
    job = as_job(job)
    if isinstance(calibration, str | Path):
        job = replace(job, sources=(*job.sources, calibration_file(calibration)))
    calibration = as_calibration(calibration, model)
    check_rating_inputs(job.bridge)
    with one_thread():
        drawn = build_model(job.bridge, calibration.model if calibration else model or job.test.calibration.model)
        found = findings(calibration, calibration.as_tested(job.bridge), units=job.test.units) if calibration else ()
        return _begin_rating(Results(job, calibration=calibration, findings=found), drawn, begin_as_drawn(drawn))()


def compare(before: Calibration | str | Path, after: Calibration | str | Path) -> Comparison:
    """What changed between two calibrations of one bridge, beyond their uncertainty."""
    return comparison(*(load_calibration(one) if isinstance(one, str | Path) else one for one in (before, after)))


def as_job(job: JobOrPath) -> Job:
    return job if isinstance(job, Job) else load_job(job)


def as_calibration(calibration: Calibration | str | Path | None, model: str | None) -> Calibration | None:
    if isinstance(calibration, str | Path):
        calibration = load_calibration(calibration)
    if calibration and model and model.lower() != calibration.model:
        raise InputError(
            f"The calibration is of the {calibration.model} model, not the {model}. "
            "Leave --model out, or calibrate again with it."
        )
    return calibration


def _calibrated(results: Results, drawn: FiniteElementModel, earlier: "Fit | None" = None) -> Results:
    from fieldtest.calibration import fit as fitting

    with one_thread():
        fit = fitting.calibrate(drawn, results.measured, earlier)
        read = np.any([np.isfinite(traces.values).any(axis=0) for traces in fit.measurements.runs], axis=0)
        used = [fit.measurements.sensors[index] for index in np.flatnonzero(read)]
        found = findings(fit.calibration, fit.model, used, results.job.test.units, provisional=bool(earlier))
    return replace(results, measurements=fit.measurements, fit=fit, calibration=fit.calibration, findings=found)


def _begin_rating(
    results: Results, drawn: WholeModel, as_drawn: Tasks[RatingSet], provisional: bool = False
) -> Callable[[], Results]:
    """So that the second core takes its part before it turns to any figure. Calling the answer finishes it."""
    tested, as_tested = drawn, None
    if results.calibration and isinstance(drawn, FiniteElementModel):
        tested = results.fit.model if results.fit else results.calibration.applied_to(drawn)
        as_tested = begin_as_tested(results.calibration, tested, results.findings, provisional)

    def rated() -> Results:
        with one_thread():
            after = as_tested() if as_tested else None
            on_model, by_code = as_drawn.results()
        on_models = (on_model, after.ratings) if after else (on_model,)
        return replace(
            results,
            model=drawn.name,
            rated_on=tested,
            rating_sets=(by_code, *(flagged(one, cautions(drawn.name, drawn.bridge)) for one in on_models)),
            with_all_stiffness=(after or results).with_all_stiffness,
        )

    return rated
