"""The report's figures, in groups by how much of the analysis they need. One that the runs cannot give is None."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from fieldtest.analysis.mode_pairs import mode_pairs
from fieldtest.arrays import Array
from fieldtest.calibration.estimates import Finding, StiffnessMap
from fieldtest.calibration.fit import Fit
from fieldtest.job.folder import Job
from fieldtest.models.interface import Model
from fieldtest.processing.measurements import Measurements
from fieldtest.processing.modal import ModalAnalysis
from fieldtest.rating import RatingSet
from fieldtest.report.deck_figures import mode_figure, placement_figure
from fieldtest.report.event_figures import cycle_figure, history_figure
from fieldtest.report.figures import report_style, svg
from fieldtest.report.fit_figures import factor_figure
from fieldtest.report.layout_figure import layout_figure
from fieldtest.report.modal_figures import spectrum_figure, stabilisation_figure
from fieldtest.report.page import prepare
from fieldtest.report.rating_sheets import governing_placements, rating_sections
from fieldtest.report.section_figures import cross_section_figure, elevations_figure, sections_figure
from fieldtest.report.selection import cycled_runs, faulty_sensors, timed_runs
from fieldtest.report.stiffness_figure import stiffness_figure
from fieldtest.report.trace_figures import evidence_figure, influence_figure, parity_figure, trace_figures

Drawn = dict[str, Any]
"""By their names in the template."""

_MOST_VIBRATION_RUNS = 3
_MOST_SHAPES = 9


@report_style()
def as_described(job: Job, vibration: Mapping[str, ModalAnalysis]) -> Drawn:
    prepare("rating.html")  # Now, while nobody waits for it.
    return {
        "cross_section": svg(cross_section_figure(job), "The cross-section, with its dimensions"),
        "sections": svg(sections_figure(job), "The girders' sections, with their dimensions"),
        "vibration": [
            (name, svg(spectrum_figure(one), f"Spectra of {name}"), svg(stabilisation_figure(one), f"Poles of {name}"))
            for name, one in list(vibration.items())[:_MOST_VIBRATION_RUNS]
        ],
    }


@report_style()
def as_measured(job: Job, measured: Measurements | None) -> Drawn:
    figure = layout_figure(job, faulty_sensors(measured))
    layout = {"layout": svg(figure, "The bridge in plan and in section, with its sensors")}
    return layout | _crossings(measured) | _holds(measured) if measured else layout


@report_style()
def as_found(job: Job, mapped: StiffnessMap | None, findings: Sequence[Finding]) -> Drawn:
    plan = stiffness_figure(job, mapped, findings) if mapped else None
    return {
        "stiffness_plan": plan and svg(plan, "The deck in plan, coloured by stiffness"),
        "elevations": svg(elevations_figure(job, findings), "The girders in elevation"),
    }


@report_style()
def as_fitted(measured: Measurements, fit: Fit | None) -> Drawn:
    pages, pairs = trace_figures(measured, fit.computed if fit else {}), mode_pairs(measured, fit)
    placed = {sensor.name for sensor in measured.job.rig.sensors if sensor.girder}
    shaped = [pair for pair in pairs if pair.on_deck or len(placed & set(pair.measured.shape)) > 1][:_MOST_SHAPES]
    return {
        "traces": [svg(figure, f"Traces, page {page}") for page, figure in enumerate(pages, 1)],
        "pairs": [replace(pair, on_deck=None) for pair in pairs],
        "shapes": svg(mode_figure(measured.job, shaped), "Mode shapes") if shaped else None,
    }


@report_style()
def as_rated(job: Job, sets: Sequence[RatingSet], rated_on: Model | None) -> Drawn:
    placements = None
    if sets and rated_on and (placed := governing_placements(sets[-1])):
        placements = svg(placement_figure(job, rated_on, placed), "Governing placements")
    return {"rating_sections": rating_sections(job.bridge, sets, job.test.units, placements)}


@report_style()
def as_tabulated(
    peaks: Mapping[str, Mapping[str, Array]], factors: Mapping[tuple[str, int], Mapping[str, Array]]
) -> Drawn:
    return {
        "parity": svg(parity_figure(peaks), "Computed against measured peaks") if peaks else None,
        "factor_figure": svg(factor_figure(factors), "Distribution factors") if factors else None,
    }


def _crossings(measured: Measurements) -> Drawn:
    suspects = [index for index, verdict in enumerate(measured.verdicts) if verdict.status != "ok"]
    shown = suspects and any(traces.crossing for traces in measured.runs)
    return {
        "evidence": svg(evidence_figure(measured, suspects), "Suspect sensors") if shown else None,
        "influence": svg(influence_figure(measured), "Influence lines") if measured.influence_lines else None,
    }


def _holds(measured: Measurements) -> Drawn:
    timed, cycled = timed_runs(measured), cycled_runs(measured)
    return {
        "histories": svg(history_figure(measured, timed), "Static runs against time") if timed else None,
        "cycles": svg(cycle_figure(measured, cycled), "Load against deflection") if cycled else None,
    }
