"""Recordings against time with their events, and load against deflection."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fieldtest.arrays import Array
from fieldtest.processing.events import Levels, Timeline
from fieldtest.processing.measurements import Measurements
from fieldtest.processing.series import bridged
from fieldtest.processing.traces import Traces
from fieldtest.report.figures import INK, MUTED, PALETTE, colour
from fieldtest.report.selection import leading_sensors
from fieldtest.report.trace_figures import key, name_panel, panels
from fieldtest.units import display_unit

MOST_CHANNELS = 8
_SHADES = {"crossing": PALETTE[0], "hold": PALETTE[2]}
_QUANTITIES = {"m": "deflection", "strain": "strain", "N": "force", "rad": "rotation"}


def timeline_figure(recorded: Levels, timeline: Timeline) -> Figure:
    """The clearest channels, and those that jumped by themselves, from their first level."""
    clarity = timeline.yardstick.response / timeline.yardstick.tolerance
    jumped = list(dict.fromkeys(jump.channel for jump in timeline.jumps))[:2]
    shown = sorted(list(dict.fromkeys([*jumped, *np.argsort(-clarity, kind="stable").tolist()]))[:MOST_CHANNELS])
    figure = Figure(figsize=(10, 0.9 + 1.05 * len(shown)), layout="constrained")
    grid = figure.subplots(len(shown), sharex=True, squeeze=False)[:, 0]
    for axes, index in zip(grid, shown, strict=True):
        quantity = _QUANTITIES.get(recorded.units[index])
        size, label = (
            (display_unit(quantity, "si").size, display_unit(quantity, "si").label)
            if quantity
            else (1.0, recorded.units[index])
        )
        raw, sound = (
            (one.values[:, index] - timeline.levels.values[0, index]) / size for one in (recorded, timeline.levels)
        )
        axes.plot(recorded.times, sound, color=INK, lw=0.6)
        axes.set_ylim(axes.get_ylim())
        axes.plot(recorded.times, np.where(raw != sound, raw, np.nan), color=PALETTE[1], lw=0.8)
        axes.set_title(f"{recorded.names[index]}, {label}".rstrip(", "))
        for event in timeline.of_kind("crossing", "hold"):
            axes.axvspan(event.start, event.end, color=_SHADES[event.kind], alpha=0.18, lw=0)
    grid[-1].set(xlabel="Seconds from the recording's start", xlim=recorded.times[[0, -1]])
    keys = [key(kind, shade, lw=7, alpha=0.3) for kind, shade in _SHADES.items()]
    figure.legend(
        handles=keys + [key("one sensor alone", PALETTE[1])] * bool(jumped), loc="outside upper right", ncols=3
    )
    return figure


def history_figure(measurements: Measurements, runs: Sequence[Traces]) -> Figure:
    """Each recorded static run at its leading sensor, with its holds and what was left out."""
    keys = [
        key("hold", _SHADES["hold"], lw=7, alpha=0.3),
        key("reading", PALETTE[2]),
        key("left out", PALETTE[1], lw=7, alpha=0.3),
    ]
    figure, grid = panels(len(runs), keys, "Seconds from the recording's start", columns=min(len(runs), 2), row=1.7)
    for axes, traces in zip(grid, runs, strict=True):
        assert traces.standing and traces.standing.times is not None and traces.standing.history is not None
        for index in leading_sensors(measurements, [traces], 1):
            sensor, standing = measurements.sensors[index], traces.standing
            unit = display_unit(sensor.quantity, measurements.job.test.units)
            name_panel(axes, f"{traces.run.name}: {sensor.name}, {unit.label}", longest=50)
            axes.plot(traces.standing.times, traces.standing.history[:, index] / unit.size, color=INK, lw=0.6)
            for hold, value in zip(standing.holds, traces.values[:, index], strict=True):
                axes.axvspan(hold.start or 0.0, hold.end or 0.0, color=_SHADES["hold"], alpha=0.12, lw=0)
                axes.hlines(value / unit.size, hold.start or 0.0, hold.end or 0.0, color=PALETTE[2], lw=1)
            for stretch in (one for one in traces.left_out if one.sensor in (None, sensor.name)):
                axes.axvspan(stretch.start, stretch.end, color=PALETTE[1], alpha=0.3, lw=0.3)
    return figure


def cycle_figure(measurements: Measurements, runs: Sequence[Traces]) -> Figure:
    """Load against reading, each cycle from its own zero."""
    units, shown = measurements.job.test.units, leading_sensors(measurements, runs, 3)
    force, keys = display_unit("force", units), [key(t.run.name, colour(order)) for order, t in enumerate(runs)]
    keys += [key("hold", MUTED, ls="", marker="o", ms=4), key("set", MUTED, ls="", marker="x", ms=5)]
    figure, grid = panels(max(len(shown), 1), keys, f"Load in {force.label} against the reading", columns=3, row=2.6)
    for axes, index in zip(grid, shown, strict=False):
        unit = display_unit(measurements.sensors[index].quantity, units)
        name_panel(axes, f"{measurements.sensors[index].name}, {unit.label}")
        for order, traces in enumerate(runs):
            _draw_cycles(axes, traces, index, np.array([unit.size, force.size]), colour(order))
    return figure


def _draw_cycles(axes: Axes, traces: Traces, index: int, sizes: Array, ink: str) -> None:
    standing = traces.standing
    assert standing
    holds = np.column_stack([traces.values[:, index], [hold.force for hold in standing.holds]]) / sizes
    if standing.forces is not None and standing.history is not None:
        axes.plot(bridged(standing.history[:, index]) / sizes[0], standing.forces / sizes[1], color=ink, lw=0.8)
    for number, left in enumerate(standing.residuals[:, index] / sizes[0]):
        own = holds[[hold.cycle == number for hold in standing.holds]]
        if standing.forces is None:
            axes.plot(*np.vstack([[0, 0], own, [left, 0]]).T, color=ink, lw=0.8)
        axes.plot(*own.T, "o", color=ink, ms=3.5)
        axes.plot(left, 0, "x", color=ink, ms=5)
