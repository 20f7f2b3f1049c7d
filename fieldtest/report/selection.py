"""Which of a test's runs and sensors the report dwells on."""

from collections.abc import Sequence

import numpy as np

from fieldtest.processing.health import Verdict
from fieldtest.processing.measurements import Measurements
from fieldtest.processing.traces import Traces

MOST_RUNS = 6
MOST_STATIC_RUNS = 8


def faulty_sensors(measurements: Measurements | None) -> dict[str, Verdict]:
    health = measurements.health if measurements else {}
    return {name: verdict for name, verdict in health.items() if verdict.status != "ok"}


def cycled_runs(measurements: Measurements) -> list[Traces]:
    jacked = [traces for traces in measurements.runs if traces.run.jacks][:MOST_STATIC_RUNS]
    return jacked or (timed_runs(measurements) if measurements.job.test.proof else [])


def timed_runs(measurements: Measurements) -> list[Traces]:
    return [t for t in measurements.runs if t.standing and t.standing.times is not None][:MOST_STATIC_RUNS]


def leading_sensors(measurements: Measurements, runs: Sequence[Traces], most: int) -> list[int]:
    """Those that the runs move most, deflections first."""
    sizes, sensors = np.abs(np.nan_to_num([traces.peaks for traces in runs])).max(axis=0), measurements.sensors
    dimensions = ["length", "strain", "angle", "force"]
    return sorted(np.flatnonzero(sizes).tolist(), key=lambda i: (dimensions.index(sensors[i].dimension), -sizes[i]))[
        :most
    ]
