"""Matplotlib figures in the report's style, as inline SVG."""

import hashlib
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from markupsafe import Markup
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from fieldtest.arrays import Array
from fieldtest.report.ticks import stamp

# Okabe and Ito's colours, which stay apart for colour-blind readers.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c6d31")
INK, MUTED, FAINT = "#1c2530", "#66707c", "#d9dee4"

_STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.edgecolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": f"cycler(color={[shade[1:] for shade in PALETTE]})",
    "grid.color": FAINT,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "svg.fonttype": "none",
    "text.parse_math": False,  # a $ in a sensor's name is text
}
_FINER = re.compile(r"(?<=\.\d\d)\d+\s*")


@contextmanager
def report_style() -> Iterator[None]:
    """Make figures inside this."""
    with matplotlib.rc_context(_STYLE):
        yield


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def strokes(lines: Iterable[tuple[ArrayLike, ArrayLike]]) -> Array:
    """The x and y of many lines as those of one broken line, which costs no more to plot than any of them."""
    gap = np.full((2, 1), np.nan)
    return np.hstack([gap, *(part for x, y in lines for part in (np.broadcast_arrays(x, y), gap))])


def svg(figure: Figure, description: str) -> Markup:
    """`description` is what a screen reader says.

    It also keeps the figure's ids apart from other figures', and repeatable.
    """
    text = io.StringIO()
    # A layout engine must measure the axes' own ticks.
    for axes in (axes for axes in figure.axes if axes.axison and not figure.get_layout_engine()):
        stamp(axes.xaxis)
        stamp(axes.yaxis)
    with matplotlib.rc_context({**_STYLE, "svg.hashsalt": hashlib.sha256(description.encode()).hexdigest()}):
        figure.savefig(text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    drawing = text.getvalue()
    drawing = drawing[drawing.index("<svg") + 4 :]
    drawing = re.sub(r'<g id="[^"]*"', "<g", drawing)
    # Its style sheet would apply to the whole page; a hundredth of a point is as fine as any printer.
    drawing = re.sub(r"<style.*?</style>", "", drawing, flags=re.S)
    drawing = re.sub(r' d="[^"]*"', lambda path: _FINER.sub(" ", path[0]), drawing)
    return Markup('<svg role="img" aria-label="{}"').format(description) + Markup(drawing)
