"""A study's report and tables."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
from markupsafe import Markup

from fieldtest.errors import InputError
from fieldtest.report.output import earlier_outputs, replace_together
from fieldtest.report.page import render
from fieldtest.report.rating_tables import in_units
from fieldtest.report.spreadsheets import csv_bytes
from fieldtest.report.study_figures import stress_map_figure, trend_figure
from fieldtest.report.workbook import workbook_bytes
from fieldtest.studies.case_table import axis_columns
from fieldtest.studies.kinds import KINDS
from fieldtest.studies.study import StudyResults, run_study
from fieldtest.studies.study_file import Study, load_study

ROWS_SHOWN = 200
ROWS_IN_A_SHEET = 2000
"""A longer table is left to its CSV file, since a workbook is slow to write."""

_MOST_AXES, _MOST_MAPS, _OPEN_UP_TO = 6, 4, 50


def check_study_folder(study: Study, folder: Path) -> None:
    earlier_outputs(folder)
    if (folder / "results.json").exists():
        raise InputError(f"{folder}: holds a job's results, whose report a study would replace. Choose another folder.")
    if any(path.resolve().parent == (folder / "tables").resolve() for path in study.inputs):
        raise InputError(f"{folder}: its tables folder holds an input of the study. Choose another folder.")


def study_tables(results: StudyResults) -> dict[str, pd.DataFrame]:
    """In the reader's units, each case's rows led by what it varies."""
    units, varied = results.study.units, results.cases[["case", *leading_columns(results)]]
    tables = {name: in_units(table, units) for name, table in results.summaries.items()}
    for name, table in results.tables.items():
        tables[name] = varied.merge(in_units(table, units), on="case", suffixes=(", varied", "")).dropna(
            axis=1, how="all"
        )
    return {name: tables[name] for name in results.kind.notes if name in tables} | {"cases": results.cases}


def leading_columns(results: StudyResults) -> list[str]:
    """Those that tell the cases apart. A label stands in for values that are lists or tables."""
    names = ["varied"] * ("varied" in results.cases)
    for axis in results.study.axes:
        columns = axis_columns(axis)
        long = [name for name, values in columns.items() if any(str(one).startswith(("[", "{")) for one in values)]
        names += [name for name in columns if name == axis.name or not (axis.name in columns and name in long)]
    kept = [name for name in dict.fromkeys(names) if name in results.cases]
    return [name for name in kept if results.cases[name].nunique(dropna=False) > 1]


def study(path: str | Path, folder: str | Path, workers: int | None = 1) -> dict[str, pd.DataFrame]:
    """Run a study file, write its report in `folder`, and give its tables, in the study's own units."""
    loaded, folder = load_study(Path(path)), Path(folder)
    check_study_folder(loaded, folder)
    results = run_study(loaded, folder, workers)
    write_study(results, tables := study_tables(results), folder)
    return tables


def write_study(results: StudyResults, tables: dict[str, pd.DataFrame], folder: Path) -> Path:
    files = {f"tables/{name}.csv": csv_bytes(table) for name, table in tables.items()}
    if sheets := {name: table for name, table in tables.items() if len(table) <= ROWS_IN_A_SHEET}:
        files["tables/tables.xlsx"] = workbook_bytes(sheets)
    files["report.html"] = _page(results, tables).encode()
    ours = {"tables/tables.xlsx", *(f"tables/{name}.csv" for kind in KINDS.values() for name in kind.notes)}
    replace_together(folder, files, [folder / name for name in sorted(ours - set(files)) if (folder / name).is_file()])
    return folder / "report.html"


def cell_text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return "" if value != value else f"{value:.0f}" if abs(value) >= 1e4 else f"{round(value, 6) + 0.0:.4g}"
    return "" if value is None else str(value)


def _page(results: StudyResults, tables: dict[str, pd.DataFrame]) -> Markup:
    failed = results.cases[results.cases["status"] == "failed"]
    sections = [
        {"name": name, "note": results.kind.notes.get(name, ""), "count": len(table), "open": len(table) <= _OPEN_UP_TO}
        | {"columns": [(column, table[column].dtype.kind in "if") for column in table]}
        | {"rows": [[*map(cell_text, row)] for row in table.head(ROWS_SHOWN).astype(object).itertuples(index=False)]}
        for name, table in tables.items()
    ]
    return render(
        "study.html",
        results.study.units,
        study=results.study,
        counts={status: results.count(status) for status in ("done", "failed", "left out")},
        failures=list(zip(failed["case"], failed["reason"], strict=True))[:10],
        figures=list(_figures(results, tables)),
        sections=sections,
    )


def _figures(results: StudyResults, tables: dict[str, pd.DataFrame]) -> Iterator[tuple[str, Markup]]:
    for plot in results.kind.plots:
        if plot.table not in tables or not set(plot.values) <= set(results.tables[plot.table]):
            continue
        values = list(in_units(results.tables[plot.table][list(plot.values)].head(0), results.study.units))
        for axis in results.study.axes[:_MOST_AXES]:
            table, columns = tables[plot.table], axis_columns(axis)
            table = table[table["varied"] == axis.name] if "varied" in table else table
            names = sorted(columns, key=lambda name: name != axis.name)
            names = [f"{name}, varied" if f"{name}, varied" in table else name for name in names]
            if x := next((name for name in names if name in table and table[name].nunique() > 1), None):
                yield f"{plot.title} against {x}", trend_figure(plot, table.dropna(subset=x), values, x)
    if (stresses := tables.get("stress_map")) is not None:
        for case in stresses["case"].unique()[:_MOST_MAPS]:
            figure = stress_map_figure(stresses[stresses["case"] == case], case)
            yield f"Stress across the deck in case {case}; tension is red", figure
