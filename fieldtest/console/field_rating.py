"""The office's work, done in the field on the runs so far. This runs in a worker."""

from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING

from fieldtest.arrays import Array
from fieldtest.console.verdict import measure_runs
from fieldtest.errors import InputError
from fieldtest.job.folder import Job
from fieldtest.second_core import collect_seldom, second_core
from fieldtest.units import display_unit

if TYPE_CHECKING:
    from fieldtest.analysis import Results
    from fieldtest.analysis.groundwork import Groundwork
    from fieldtest.calibration.fit import Fit


@dataclass(frozen=True)
class RatingSoFar:
    """`factors` holds the lowest on each basis, for each method, vehicle and level."""

    runs: tuple[str, ...]
    headline: str
    factors: dict[tuple[str, str, str], dict[str, float]]
    remarks: tuple[str, ...]
    provisional: bool


@dataclass(frozen=True, eq=False)
class Passage:
    """One run's readings against the front axle's position, by sensor, with those of the bridge as drawn."""

    run: str
    x: Array
    measured: dict[str, Array]
    predicted: dict[str, Array]


@dataclass
class _Desk:
    """What the worker keeps from one rating to the next."""

    partner: ExitStack = field(default_factory=ExitStack)
    groundwork: "Groundwork | None" = None
    fit: "Fit | None" = None
    """The last that was made afresh, if it had a loaded run."""
    steps: "Iterable[Results]" = ()


_desk = _Desk()


def rate_so_far(job: Job, afresh: bool = False) -> RatingSoFar:
    """A provisional rating from the last calibration. With none, or `afresh`, what `fieldtest analyze` gives.

    The crew need not wait for the latter's report, which `write_report` then makes.
    """
    if _desk.groundwork is None:
        collect_seldom()
        _desk.partner.enter_context(second_core("fieldtest.analysis"))
    from fieldtest.analysis.groundwork import Groundwork
    from fieldtest.analysis.steps import analysis_steps

    groundwork = Groundwork.of(job, earlier=_desk.groundwork)
    if afresh or groundwork is not _desk.groundwork:
        _desk.groundwork, _desk.fit = groundwork, None
    steps = analysis_steps(job, groundwork, _desk.fit)
    processed, calibrated, rated = islice(steps, 3)
    if _desk.fit:
        return _summary(rated, provisional=True)
    _desk.steps = chain((processed, calibrated, rated), steps)
    _desk.fit = rated.fit if rated.fit and rated.fit.computed else None
    return _summary(rated, provisional=False)


def write_report(folder: Path) -> Path:
    """Of the last rating that was not provisional."""
    from fieldtest.report.output import write_analysis

    return write_analysis(_desk.steps, folder)[1]


def _summary(results: "Results", provisional: bool) -> RatingSoFar:
    from fieldtest.rating import by_vehicle

    job = results.job
    factors: dict[tuple[str, str, str], dict[str, float]] = {}
    for rating in by_vehicle(results.ratings):
        factors.setdefault((rating.method.upper(), rating.vehicle, rating.level), {})[rating.basis] = rating.factor
    headline = "Nothing could be rated."
    for basis, worst in results.headlines.items():  # The last basis is the best informed.
        interval = f" (90%: {worst.low:.2f} to {worst.high:.2f})" if worst.low and worst.high else ""
        station = display_unit("length", job.test.units).text(worst.station)
        place = f"{worst.effect.replace('_', ' ')} of girder {worst.girder} at {station}"
        doubt = " (provisional)" if provisional else interval
        headline = f"{worst.vehicle} {worst.level}, {basis}: {worst.factor:.2f}{doubt}, by {place}"
    remarks = [finding.text for finding in results.worded_findings]
    if fit := results.calibration:
        text = (
            f"The model misses the readings by {fit.error_before:.1%} as drawn, and {fit.error_after:.1%} calibrated."
        )
        remarks.insert(0, text)
    remarks += [f"{name} is {v.status}. {v.reason}" for name, v in results.measured.health.items() if v.status != "ok"]
    remarks += [*dict.fromkeys(flag for rating in by_vehicle(results.ratings) for flag in rating.flags)]
    remarks += [*results.not_rated, *(() if provisional else results.notes)]
    made = tuple(run.name for run in job.test.runs if run.made)
    return RatingSoFar(made, headline, factors, tuple(remarks), provisional)


def passages(job: Job) -> list[Passage]:
    moving = [run for run in job.test.runs if run.file and run.kind in ("crawl", "speed")]
    if not moving:
        raise InputError("No crawl or speed run has been entered in the job yet. Record one first.")
    found = measure_runs(job, moving)
    names = [sensor.name for sensor in found.sensors]
    return [
        Passage(t.run.name, t.x, *(dict(zip(names, table.T, strict=True)) for table in (t.values, t.expected[0])))
        for t in found.runs
    ]
