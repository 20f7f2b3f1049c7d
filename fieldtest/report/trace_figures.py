"""Measured readings beside the model's."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from fieldtest.arrays import Array
from fieldtest.calibration.fit import ComputedTraces
from fieldtest.processing.measurements import Measurements
from fieldtest.processing.traces import Traces
from fieldtest.report.figures import INK, MUTED, PALETTE, colour, strokes
from fieldtest.report.selection import MOST_RUNS
from fieldtest.units import display_unit

COLUMNS = 5
_POINTS = 110


def panels(
    count: int, keys: Sequence[Line2D], xlabel: str, columns: int = COLUMNS, row: float = 1.2
) -> tuple[Figure, list[Axes]]:
    """A grid of small plots under one legend. It is laid out by arithmetic, which is far quicker than a solver."""
    rows, legend = math.ceil(count / columns), 0.2 * math.ceil(len(keys) / 6)
    height = row * rows + 0.25 + legend
    figure = Figure(figsize=(8, height))
    grid = figure.add_gridspec(
        rows,
        columns,
        left=0.06,
        right=0.99,
        top=1 - (0.22 + legend) / height,
        bottom=0.4 / height,
        hspace=0.66 / row,
        wspace=0.072 * max(columns, 2),
    )
    axes = [figure.add_subplot(grid[index]) for index in range(count)]
    for one in axes:
        one.xaxis.set_major_locator(MaxNLocator(3))
        one.yaxis.set_major_locator(MaxNLocator(3))
        one.tick_params(labelsize=6.5, length=2, pad=1.5)
    figure.legend(handles=keys, loc="upper left", bbox_to_anchor=(0.045, 1), ncols=6, borderaxespad=0)
    figure.supxlabel(xlabel, x=0.05 + 0.47 * min(count, columns) / columns, y=0.04 / height, size=8)
    return figure, axes


def name_panel(axes: Axes, text: str, longest: int = 25) -> None:
    # A title would be placed by measuring every tick label.
    axes.text(0, 1.06, text if len(text) <= longest else f"{text[: longest - 1]}…", transform=axes.transAxes, size=7.5)


def key(label: str, color: str, **style: object) -> Line2D:
    return Line2D([], [], label=label[:24], color=color, **style)  # type: ignore[arg-type]


def trace_figures(measurements: Measurements, computed: dict[str, ComputedTraces]) -> list[Figure]:
    """Every sensor in the first few crossings, a page at a time."""
    runs = [traces for traces in measurements.runs if traces.crossing][:MOST_RUNS]
    read = [i for i in range(len(measurements.sensors)) if any(np.isfinite(t.values[:, i]).any() for t in runs)]
    units = measurements.job.test.units
    length, figures = display_unit("length", units), []
    keys = [key(traces.run.name, colour(index), lw=2.2, alpha=0.55) for index, traces in enumerate(runs)]
    keys += [key("calibrated model", INK, lw=0.6)] * bool(computed)
    for first in range(0, len(read), 7 * COLUMNS):
        page = read[first : first + 7 * COLUMNS]
        figure, grid = panels(len(page), keys, f"Front axle x, {length.label}")
        for axes, index in zip(grid, page, strict=True):
            unit = display_unit(measurements.sensors[index].quantity, units)
            name_panel(axes, f"{measurements.sensors[index].name}, {unit.label}")
            calibrated = []
            for order, traces in enumerate(runs):
                x, shown = _thinned(traces, length.size)
                axes.plot(x, traces.values[shown, index] / unit.size, color=colour(order), lw=2.2, alpha=0.55)
                if model := computed.get(traces.run.name):
                    calibrated.append((x, model.calibrated[shown, index] / unit.size))
            axes.plot(*strokes(calibrated), color=INK, lw=0.6, zorder=3)
        figures.append(figure)
    return figures


def evidence_figure(measurements: Measurements, suspects: Sequence[int]) -> Figure:
    """Each suspect sensor as it was recorded, in the run that shows its fault best."""
    units = measurements.job.test.units
    length = display_unit("length", units)
    keys = [key("as recorded", PALETTE[1]), key("the bridge as drawn", MUTED, ls="--")]
    figure, grid = panels(len(suspects), keys, f"Front axle x, {length.label}", columns=4)
    for axes, index in zip(grid, suspects, strict=True):
        sensor, dropped = measurements.sensors[index], measurements.verdicts[index].dropped_in
        traces = max(
            (traces for traces in measurements.as_recorded if traces.crossing),
            key=lambda t: (index in t.blemishes, t.run.name in dropped, np.abs(t.expected[0][:, index]).max()),
        )
        unit = display_unit(sensor.quantity, units)
        name_panel(axes, f"{sensor.name}, {unit.label}")
        axes.plot(traces.x / length.size, traces.values[:, index] / unit.size, color=PALETTE[1])
        axes.plot(traces.x / length.size, traces.expected[0][:, index] / unit.size, color=MUTED, ls="--")
    return figure


def parity_figure(kinds: Mapping[str, Mapping[str, Array]]) -> Figure:
    """Computed against measured peaks, for each kind of reading. `kinds` has the table's columns by their unit."""
    figure = Figure(figsize=(8, 2.9))
    figure.subplots_adjust(left=0.08, right=0.99, bottom=0.15, top=0.9, wspace=0.32)
    series = {"drawn": ("o", MUTED, "as drawn"), "calibrated": ("o", PALETTE[0], "calibrated")}
    series["left_out"] = ("+", PALETTE[1], "with that run left out")
    for place, (unit, rows) in enumerate(kinds.items(), 1):
        axes = figure.add_subplot(1, 3, place, xlabel=f"Measured, {unit}", ylabel=f"Computed, {unit}")
        axes.axline((0, 0), slope=1, color=INK, lw=0.5)
        axes.locator_params(axis="x", nbins=4)
        for column, (marker, ink, label) in series.items():
            face = "none" if column == "drawn" else ink
            axes.plot(rows["measured"], rows[column], marker, color=ink, mfc=face, ms=4, mew=0.7, label=label)
    figure.legend(handles=figure.axes[0].lines[1:], loc="upper left", ncols=3, borderaxespad=0)
    return figure


def influence_figure(measurements: Measurements) -> Figure:
    """For each girder, the influence lines of the sensor that the crawl runs move most."""
    lines, sensors, units = measurements.influence_lines[:MOST_RUNS], measurements.sensors, measurements.job.test.units
    length, force = display_unit("length", units), display_unit("force", units)
    sizes = np.nan_to_num([np.abs(one.ordinates).max(axis=0) for one in lines]).max(axis=0)
    chosen = {}
    for index in sorted(np.flatnonzero(sizes), key=lambda i: (sensors[i].kind == "strain_gauge", sizes[i])):
        chosen[sensors[index].girder or 0] = index
    keys = [key(one.run, colour(order)) for order, one in enumerate(lines)]
    figure, grid = panels(max(len(chosen), 1), keys, f"Axle x, {length.label}", columns=4)
    for axes, (_, index) in zip(grid, sorted(chosen.items()), strict=False):
        unit = display_unit(sensors[index].quantity, units)
        name_panel(axes, f"{sensors[index].name}, {unit.label}/{force.label}")
        for order, one in enumerate(lines):
            axes.plot(one.x / length.size, one.ordinates[:, index] * force.size / unit.size, color=colour(order))
    return figure


def _thinned(traces: Traces, size: float) -> tuple[Array, slice]:
    shown = slice(None, None, max(1, len(traces.x) // _POINTS))
    return traces.x[shown] / size, shown
