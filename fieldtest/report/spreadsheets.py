"""Tables in the reader's units, and as CSV. Text stays text: none of it can run as a formula."""

import csv
import io
import math
import os

import pandas as pd

from fieldtest.analysis import Results
from fieldtest.analysis.tables import in_display_units
from fieldtest.files import spreadsheet_text
from fieldtest.report.rating_tables import rating_tables


def reader_tables(results: Results) -> dict[str, pd.DataFrame]:
    job = results.job
    tables = {name: in_display_units(table, job.test.units) for name, table in results.tables.items()}
    return tables | (rating_tables(job.bridge, results.rating_sets, job.test.units) if results.rating_sets else {})


def csv_bytes(table: pd.DataFrame) -> bytes:
    """With a byte-order mark, or Excel garbles whatever is not ASCII."""
    rows = [[str(name) for name in table], *table.to_numpy(object).tolist()]
    csv.writer(text := io.StringIO(), lineterminator=os.linesep).writerows(map(_field, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _field(cell: object) -> object:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else f"{cell:.6g}"
    return spreadsheet_text(cell) if isinstance(cell, str) else None if cell is pd.NA else cell
