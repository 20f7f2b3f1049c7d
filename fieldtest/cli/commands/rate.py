from fieldtest.cli.summaries import FolderOption, deliver
from fieldtest.cli.terminal import CalibrationOption, JobArgument, JsonFlag, ModelOption
from fieldtest.second_core import collect_seldom


def command(
    job: JobArgument,
    calibration: CalibrationOption = None,
    model: ModelOption = None,
    output: FolderOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Rate a bridge, tested or not. A folder with only bridge.toml will do.

    Example: fieldtest rate my-bridge --calibration my-bridge/results/calibration.json -o rating
    """
    collect_seldom()
    from fieldtest import rate

    deliver(rate(job, calibration, model), output, as_json)
