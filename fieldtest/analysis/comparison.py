"""The models side by side, each as drawn, against the readings."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from fieldtest.arrays import Array
from fieldtest.calibration.fit import relative_error
from fieldtest.errors import NotCoveredError
from fieldtest.job.rig import Sensor
from fieldtest.models import build_model
from fieldtest.models.interface import WholeModel
from fieldtest.models.responses import Loads, Response, run_loads
from fieldtest.models.sensors import sensor_influence
from fieldtest.models.solver import one_thread
from fieldtest.processing.measurements import Measurements
from fieldtest.second_core import Tasks


@dataclass(frozen=True, eq=False)
class ModelSummary:
    """`moments` are the girders' at the first span's middle, when the first run's vehicles make their sum greatest."""

    name: str
    error: float
    frequencies: Array
    moments: Array


@dataclass(frozen=True, eq=False)
class ModelReadings:
    """All that a summary needs of a model. It does not wait for the verdicts on the sensors."""

    name: str
    readings: list[Array]
    frequencies: Array
    moments: Array

    def against(self, measurements: Measurements) -> ModelSummary:
        dimensions = np.array([sensor.dimension for sensor in measurements.sensors])
        error = relative_error(dimensions, [traces.values for traces in measurements.runs], self.readings)
        return ModelSummary(self.name, error, self.frequencies, self.moments)


def begin_predictions(own: WholeModel, measurements: Measurements) -> Tasks[list[ModelReadings]]:
    test = measurements.job.test
    loads = [run_loads(traces.run, test.vehicles, traces.x) for traces in measurements.runs]
    return Tasks([partial(_predictions, own, test.calibration.compare, measurements.sensors, loads)])


def _predictions(
    own: WholeModel, others: Sequence[str], sensors: Sequence[Sensor], loads: Sequence[Loads]
) -> list[ModelReadings]:
    """A model whose range does not cover the bridge is left out."""
    if not loads:
        return []
    with one_thread():
        found = [_prediction(own, sensors, loads)]
        for name in dict.fromkeys(name.lower() for name in others if name.lower() != own.name):
            with suppress(NotCoveredError):
                found.append(_prediction(build_model(own.bridge, name), sensors, loads))
    return found


def _prediction(model: WholeModel, sensors: Sequence[Sensor], loads: Sequence[Loads]) -> ModelReadings:
    bridge, surfaces = model.bridge, sensor_influence(model, sensors)
    at_midspan = [Response("moment", girder.number, bridge.spans[0] / 2) for girder in bridge.girder_lines]
    readings, moments = [surfaces.under(one) for one in loads], model.influence(at_midspan).under(loads[0])
    return ModelReadings(model.name, readings, model.modes(3).frequencies, moments[moments.sum(axis=1).argmax()])
