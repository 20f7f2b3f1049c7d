"""The report of a load test: one HTML file that needs nothing else."""

import re
from typing import Any

from markupsafe import Markup

from fieldtest.analysis import Results
from fieldtest.analysis.decision import decision, reported_items
from fieldtest.analysis.results_json import input_hashes
from fieldtest.calibration.reliance import reliable_multipliers
from fieldtest.job.bridge import Bridge
from fieldtest.processing.measurements import Measurements
from fieldtest.report.illustrations import Illustrations
from fieldtest.report.input_tables import input_tables
from fieldtest.report.page import prepare, render
from fieldtest.report.rating_tables import dead_load_rows
from fieldtest.report.selection import MOST_RUNS, cycled_runs, faulty_sensors, leading_sensors
from fieldtest.units import UnitSystem


def report_html(results: Results, illustrations: Illustrations) -> str:
    """`illustrations` have all been begun."""
    job, measurements = results.job, results.measurements
    tabulated = _tabulated(results, measurements) if measurements else {}
    inputs = {
        "tables": input_tables(job.bridge, job.test.units),
        "dead_loads": _dead_load_section(job.bridge, job.test.units) if results.ratings else "",
    }
    prepare("report.html")
    hashes, reported = input_hashes(job, measurements is not None), reported_items(results)
    drawn = illustrations.finished()
    page = render(
        "report.html",
        job.test.units,
        results=results,
        job=job,
        bridge=job.bridge,
        decision=decision(results),
        reported=reported,
        drawings=drawn | inputs,
        health=measurements.health if measurements else {},
        faulty=faulty_sensors(measurements),
        layout=drawn["layout"],
        measured=drawn | tabulated if measurements else None,
        stiffness_plan=drawn["stiffness_plan"],
        removed=reliable_multipliers(results.fit.model) if results.fit else {},
        rating_sections=drawn.get("rating_sections", ""),
        inputs=hashes,
    )
    return _with_contents(page)


def _dead_load_section(bridge: Bridge, units: UnitSystem) -> Markup:
    rows, listed = dead_load_rows(bridge), bridge.dead_loads
    return render(
        "dead_loads.html", units, dead_loads=rows, extra_loads=listed, barrier_load=bridge.rating.barrier_load
    )


def _with_contents(page: str) -> str:
    """The list of contents is made from the page's own headings, so the two cannot part."""
    headings = re.findall(r'(?:<section id="([\w-]+)">\s*<h2|<h2 id="([\w-]+)")>([^<]+)</h2>', page)
    entries = "".join(f'<li><a href="#{section or own}">{title}</a></li>' for section, own, title in headings)
    return str(page).replace("<ol id=contents>", f'<ol id="contents">{entries}', 1)


def _tabulated(results: Results, measurements: Measurements) -> dict[str, Any]:
    """The rows of the sections on the test itself."""
    factors, cycled = results.tables.get("distribution_factors"), cycled_runs(measurements)
    leading = [measurements.sensors[index].name for index in leading_sensors(measurements, cycled, 3)] if cycled else []
    holds, cycles = (
        results.tables[name].to_dict("records") if name in results.tables else [] for name in ("holds", "cycles")
    )
    return {
        "cycle_rows": [row for row in cycles if row["sensor"] in leading],
        "crossings_not_drawn": max(sum(traces.crossing for traces in measurements.runs) - MOST_RUNS, 0),
        "standing": holds,
        "factors": []
        if factors is None
        else [(*g, rows) for g, rows in factors.groupby(["effect", "lanes"], sort=False)],
        "unexplained": [(name, peak) for name, one in measurements.modal_analyses.items() for peak in one.unexplained],
    }
