import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from fieldtest.report.ticks import stamp


def pixels(settings, stamped):
    figure = Figure(figsize=(4, 3))
    axes = figure.add_axes((0.25, 0.25, 0.5, 0.6))
    figure.colorbar(axes.scatter([1, 40], [-3, 8], c=[0, 1]), label="of the drawn")
    axes.set(**settings)
    for axis in (axis for one in figure.axes for axis in (one.xaxis, one.yaxis) if stamped):
        stamp(axis)
    return np.frombuffer(FigureCanvasAgg(figure).print_to_buffer()[0], np.uint8)


@pytest.mark.parametrize(
    "settings",
    [
        {"xlabel": "station", "ylabel": "depth", "ylim": (10, -5)},
        {"xscale": "log", "yticks": [0, 5, 99], "yticklabels": ["G1", "G2", "G3"], "ylim": (-4, 9)},
        {"ylim": (0, 3e-7), "xticks": []},
    ],
)
def test_a_stamped_axis_looks_as_matplotlibs_own(settings):
    assert np.array_equal(pixels(settings, True), pixels(settings, False))
