"""Pictures of distribution factors."""

from collections.abc import Mapping

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fieldtest.arrays import Array
from fieldtest.report.figures import MUTED, PALETTE
from fieldtest.report.trace_figures import key, name_panel, panels


def factor_figure(groups: Mapping[tuple[str, int], Mapping[str, Array]]) -> Figure:
    """`groups` has the table's columns for each effect and number of lanes."""
    keys = [key("measured", PALETTE[0], marker="o"), key("code", MUTED, marker="s", ls="--")]
    figure, grid = panels(len(groups), keys, "Girder", columns=4)
    for axes, ((effect, lanes), rows) in zip(grid, groups.items(), strict=True):
        name_panel(axes, f"{effect}, {lanes} lane{'s' * (lanes > 1)}")
        axes.plot(rows["girder"], rows["code"].astype(float), "s--", color=MUTED, ms=3.5)
        axes.plot(rows["girder"], rows["measured"], "o-", color=PALETTE[0], ms=3.5)
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))
        axes.axhline(0, color=MUTED, lw=0.5)
        axes.margins(y=0.1)
    return figure
