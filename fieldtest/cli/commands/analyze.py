from pathlib import Path
from typing import Annotated

import typer

from fieldtest.cli.summaries import show
from fieldtest.cli.terminal import JobArgument, JsonFlag, ModelOption
from fieldtest.second_core import collect_seldom, second_core


def command(
    job: JobArgument,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Where to write. [default: JOB/results]")
    ] = None,
    model: ModelOption = None,
    as_json: JsonFlag = False,
) -> None:
    """From a test's readings to a calibrated rating and a report.

    Writes results.json, calibration.json, report.html and tables/.

    Example: fieldtest analyze sample_runs/riverside -o out
    """
    collect_seldom()
    with second_core("fieldtest.analysis", "fieldtest.processing.measurements"):
        from fieldtest.analysis.groundwork import Groundwork
        from fieldtest.analysis.steps import analysis_steps
        from fieldtest.job.folder import load_job
        from fieldtest.report.output import earlier_outputs, write_analysis

        loaded = load_job(job)
        folder = output or loaded.folder / "results"
        earlier_outputs(folder)
        results, report = write_analysis(analysis_steps(loaded, Groundwork.of(loaded, model, once=True)), folder)
    show(results, report, as_json)
