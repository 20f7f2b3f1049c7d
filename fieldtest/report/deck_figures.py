"""Surfaces over the deck in plan: influence surfaces with the governing vehicles on them, and mode shapes."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fieldtest.analysis.mode_pairs import ModePair
from fieldtest.arrays import Array
from fieldtest.job.bridge import Bridge
from fieldtest.job.folder import Job
from fieldtest.models.interface import Model
from fieldtest.models.sensors import sensor_points
from fieldtest.rating import Rating
from fieldtest.report.figures import INK, MUTED, strokes
from fieldtest.report.page import words
from fieldtest.units import display_unit

_SHADES = np.linspace(-1.001, 1.001, 12)


def deck_grid(bridge: Bridge) -> tuple[Array, Array]:
    """The x and y of points that cover the deck, (across, along)."""
    stations = np.linspace(1e-4, bridge.length - 1e-4, min(36 * len(bridge.spans), 120) + 1)
    station, y = np.meshgrid(stations, np.linspace(-0.5, 0.5, 19) * bridge.width)
    return bridge.x_of(station, y), y


def placement_figure(job: Job, model: Model, ratings: Sequence[Rating]) -> Figure:
    """Each rating's vehicles on the influence surface of its section. Red is where a load does harm."""
    bridge, length = job.bridge, display_unit("length", job.test.units)
    (x, y), columns = deck_grid(bridge), 2 if bridge.length < 3.5 * bridge.width else 1
    surfaces = model.influence([rating.response for rating in ratings if rating.response])
    ordinates = surfaces.at(x, y)
    figure, grid = _plans(bridge, len(ratings), columns, length.size, heading=0.42)
    for index, (axes, rating) in enumerate(zip(grid, ratings, strict=True)):
        assert rating.loads and rating.response
        sense = np.sign(surfaces.under(rating.loads)[0, index])
        _shade(axes, x / length.size, y / length.size, sense * ordinates[:, index].reshape(x.shape))
        girder = bridge.girder_lines[rating.girder - 1].y
        axes.plot(
            bridge.x_of(rating.station, girder) / length.size,
            girder / length.size,
            "o",
            ms=10,
            mfc="none",
            color="#00a070",
            mew=1.8,
        )
        axles, spines = [], []
        for vehicle in rating.vehicles:
            along = bridge.x_of(np.array(vehicle.stations), vehicle.y)
            axles += [(at, vehicle.y + np.array([-0.5, 0.5]) * vehicle.track) for at in along]
            spines.append((along, vehicle.y))
        axes.plot(*strokes(axles) / length.size, "s-", color=INK, lw=1, ms=3.5)
        axes.plot(*strokes(spines) / length.size, color=INK, lw=0.5)
        place = f"{words(rating.effect)}, girder {rating.girder} at {length.text(rating.station)}"
        axes.set_title(
            f"{rating.method.upper()} {rating.vehicle} {rating.level}: {rating.factor:.2f}\n{place}", y=1.0, size=8
        )
    figure.supxlabel(f"x, {length.label}", size=8, y=0.04 / figure.get_figheight())
    return figure


def mode_figure(job: Job, pairs: Sequence[ModePair]) -> Figure:
    """The calibrated model's shape in shades, and the measured one at its sensors in the same shades."""
    bridge, length = job.bridge, display_unit("length", job.test.units)
    (x, y), columns = deck_grid(bridge), 3 if bridge.length < 2.5 * bridge.width else 2
    figure, grid = _plans(bridge, len(pairs), columns, length.size, heading=0.26)
    for axes, pair in zip(grid, pairs, strict=True):
        placed = [sensor for sensor in job.rig.sensors if sensor.girder and sensor.name in pair.measured.shape]
        measured = np.array([pair.measured.shape[sensor.name] for sensor in placed])
        largest = np.abs(measured).max(initial=1e-30)
        if pair.on_deck:
            surface = pair.on_deck(x, y).reshape(x.shape)
            largest = max(largest, np.abs(surface).max())
            _shade(axes, x / length.size, y / length.size, surface, largest)
        at = np.array(sensor_points(bridge, placed)) / length.size
        axes.scatter(at[0], at[1], c=measured / largest, cmap="RdBu_r", vmin=-1, vmax=1, s=34, ec=INK, lw=0.7, zorder=3)
        axes.set_title(f"{pair.measured.frequency:.2f} Hz", y=1.0)
    figure.supxlabel(f"x, {length.label}", size=8, y=0.04 / figure.get_figheight())
    return figure


def _plans(bridge: Bridge, count: int, columns: int, size: float, heading: float) -> tuple[Figure, list[Axes]]:
    rows, edges = math.ceil(count / columns), np.array([-0.5, 0.5]) * bridge.width
    plan = float(np.clip(7.2 / columns * bridge.width / bridge.length, 0.9, 1.7))
    figure = Figure(figsize=(8, height := rows * (plan + heading + 0.22) + 0.2))
    figure.subplots_adjust(
        left=0.04,
        right=0.99,
        bottom=0.42 / height,
        top=1 - heading / height,
        hspace=(heading + 0.22) / plan,
        wspace=0.14,
    )
    grid = [figure.add_subplot(rows, columns, place + 1) for place in range(count)]
    ends = np.array([bridge.x_of(station, edges) for station in bridge.supports]) / size
    supports = strokes((line, edges / size) for line in ends)
    girders = strokes((bridge.x_of(np.array([0, bridge.length]), one.y), one.y) for one in bridge.girder_lines) / size
    for axes in grid:
        axes.plot(*supports, color=INK, lw=1.2)
        axes.plot(*girders, color=MUTED, lw=0.4)
        named = bridge.girder_lines[:: math.ceil(len(bridge.girder_lines) / 6)]
        axes.set_yticks([girder.y / size for girder in named], [f"G{girder.number}" for girder in named])
        axes.set(xlim=(ends.min() - 0.04 * np.ptp(ends), ends.max() + 0.04 * np.ptp(ends)), ylim=1.03 * edges / size)
        axes.locator_params(axis="x", nbins=5)
        axes.tick_params(labelsize=6.5, length=2, pad=1.5)
    return figure, grid


def _shade(axes: Axes, x: Array, y: Array, values: Array, largest: float = 0.0) -> None:
    axes.contourf(x, y, values / (largest or np.abs(values).max() or 1.0), _SHADES, cmap="RdBu_r", alpha=0.85)
