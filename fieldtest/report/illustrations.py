"""The report's figures, each group begun on the second core as soon as the analysis has what it shows.

Matplotlib is slow to load, so only the process that draws imports `drawings`.
"""

from functools import partial
from typing import TYPE_CHECKING, Any

from fieldtest.analysis import Results
from fieldtest.arrays import Array
from fieldtest.second_core import Errands

if TYPE_CHECKING:
    from pandas import DataFrame


class Illustrations:
    def __init__(self) -> None:
        self._begun: dict[str, Errands[dict[str, Any]]] = {}
        self._judged: object = None

    def begin(self, results: Results) -> None:
        """Whatever these results, which may still grow, have come far enough to show."""
        job, measurements = results.job, results.measurements
        self._begin("as_described", job, measurements.modal_analyses if measurements else {})
        # Now and then the fit finds fault with another sensor or run, and these must be drawn again.
        if (judged := measurements and (measurements.verdicts, measurements.set_aside)) != self._judged:
            self._begun.pop("as_measured", None)
            self._judged = judged
        self._begin("as_measured", job, measurements)
        if results.calibration or results.rating_sets:
            self._begin_calibrated(results)
        if results.rating_sets:
            self._begin("as_rated", job, results.rating_sets, results.rated_on)

    def begin_the_rest(self, results: Results) -> None:
        """The results are now whole."""
        from fieldtest.analysis.tables import in_display_units

        self._begin_calibrated(results)
        peaks, factors = results.tables.get("peaks"), results.tables.get("distribution_factors")
        compared = peaks is not None and "calibrated" in peaks
        self._begin(
            "as_tabulated",
            _columns_by(in_display_units(peaks, results.job.test.units), "unit") if compared else {},
            {} if factors is None else _columns_by(factors, ["effect", "lanes"]),
        )

    def finished(self) -> dict[str, Any]:
        """By their names in the template."""
        return {name: part for errand in self._begun.values() for name, part in errand.results()[0].items()}

    def _begin_calibrated(self, results: Results) -> None:
        self._begin("as_found", results.job, results.calibration and results.calibration.stiffness, results.findings)
        if results.measurements:
            self._begin("as_fitted", results.measurements, results.fit)

    def _begin(self, group: str, *arguments: object) -> None:
        if group not in self._begun:
            self._begun[group] = Errands([partial(_draw, group, *arguments)])


def _draw(group: str, *arguments: object) -> dict[str, Any]:
    from fieldtest.report import drawings

    return getattr(drawings, group)(*arguments)


def _columns_by(table: "DataFrame", keys: str | list[str]) -> dict[Any, dict[str, Array]]:
    """As plain arrays, which spare the process that draws from loading pandas."""
    return {
        key: {name: column.to_numpy() for name, column in rows.items()} for key, rows in table.groupby(keys, sort=False)
    }
