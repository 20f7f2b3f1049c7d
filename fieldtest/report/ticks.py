"""An axis drawn from its first tick alone.

Matplotlib makes five artists for every tick, which is half the cost of a page of small plots.
"""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axis import Axis, Tick
from matplotlib.backend_bases import RendererBase
from matplotlib.transforms import Bbox

from fieldtest.arrays import Array


class StampedAxis(Artist):
    """Stands in for an axis that has no grid and no minor labels, and looks the same."""

    def __init__(self, axis: Axis) -> None:
        super().__init__()
        self._axis, self._along_x = axis, axis is axis.axes.xaxis
        self.set_zorder(axis.get_zorder())

    def draw(self, renderer: RendererBase) -> None:
        axis, formatter = self._axis, self._axis.get_major_formatter()
        places = np.asarray(axis.get_majorticklocs())
        words = np.array(formatter.format_ticks(list(places)), dtype=object)
        if formatter.get_offset():  # Such as 1e-6, which stands at the end of the axis.
            axis.set_visible(True)
            axis.draw(renderer)
            axis.set_visible(False)
            return
        shown, minor = self._in_view(places), np.asarray(axis.get_minorticklocs())
        self._draw_marks(renderer, axis.majorTicks[0], places[shown])
        self._draw_marks(renderer, axis.minorTicks[0], minor[self._in_view(minor)])
        taken = [axis.axes.bbox]
        for label in filter(Artist.get_visible, (axis.majorTicks[0].label1, axis.majorTicks[0].label2)):
            for place, text in zip(places[shown], words[shown], strict=True):
                (label.set_x if self._along_x else label.set_y)(place)
                label.set_text(text)
                label.draw(renderer)
                if axis.get_label_text():
                    taken.append(label.get_window_extent(renderer))
        if axis.get_label_text():
            self._draw_name(renderer, Bbox.union(taken).padded(axis.labelpad * axis.axes.figure.dpi / 72))

    def _in_view(self, places: Array) -> Array:
        low, high = sorted(self._axis.get_view_interval())
        return np.abs(places - (low + high) / 2) <= (0.5 + 1e-10) * (high - low)

    def _draw_marks(self, renderer: RendererBase, tick: Tick, places: Array) -> None:
        for marks in filter(Artist.get_visible, (tick.tick1line, tick.tick2line)) if len(places) else ():
            (marks.set_xdata if self._along_x else marks.set_ydata)(places)
            marks.draw(renderer)

    def _draw_name(self, renderer: RendererBase, taken: Bbox) -> None:
        name = self._axis.label
        edge = {"left": taken.x0, "right": taken.x1, "bottom": taken.y0, "top": taken.y1}
        (name.set_y if self._along_x else name.set_x)(edge[self._axis.get_label_position()])
        name.draw(renderer)


def stamp(axis: Axis) -> None:
    axis.set_visible(False)
    axis.axes.add_artist(StampedAxis(axis))
