import io

import numpy as np
import pandas as pd
from openpyxl import load_workbook

from fieldtest.report.workbook import workbook_bytes


def test_every_kind_of_cell_reads_back():
    table = pd.DataFrame(
        {
            "a <long> heading": [" =1+1 & <b>µε", "bell\a", None],
            "reading": [1.23456789e-7, np.nan, np.inf],
            "girder": [1, 2, 12_345_678],
            "passed": [True, False, None],
        }
    )
    sheet = load_workbook(io.BytesIO(workbook_bytes({"R&D": table})))["R&D"]
    assert list(sheet.values) == [
        tuple(table),
        (" =1+1 & <b>µε", 1.23457e-7, 1, True),
        ("bell", None, 2, False),
        (None, None, 12_345_678, None),
    ]
    assert sheet["A2"].data_type == "s"
    assert (sheet.freeze_panes, sheet.column_dimensions["A"].width) == ("A2", 18)


def test_sheets_keep_their_order_and_may_be_wider_than_the_alphabet():
    wide = pd.DataFrame([range(30)], columns=[f"G{number}" for number in range(30)])
    book = load_workbook(io.BytesIO(workbook_bytes({"z" * 40: wide, "a": wide.iloc[:, :1]})))
    assert book.sheetnames == ["z" * 31, "a"]
    assert book["z" * 31]["AD2"].value == 29
