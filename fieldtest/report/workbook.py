"""Plain tables as an XLSX workbook (ECMA-376, SpreadsheetML).

It is written as text, since a library's object for each cell takes a tenth as long as a whole analysis.
"""

import io
import math
import re
from collections.abc import Mapping
from html import escape
from itertools import islice, product
from string import ascii_uppercase
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pandas as pd

_SCHEMAS = "http://schemas.openxmlformats.org"
_SHEETS = f"{_SCHEMAS}/spreadsheetml/2006/main"
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_KIND = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_TEXT, _LONGEST_NAME = 32_767, 31
_FROZEN_HEADINGS = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
)


def workbook_bytes(tables: Mapping[str, pd.DataFrame]) -> bytes:
    """One sheet for each table. Text stays text: none of it can run as a formula."""
    sheets = {f"worksheets/sheet{number}.xml": _sheet(table) for number, table in enumerate(tables.values(), 1)}
    names = "".join(
        f'<sheet name="{escape(name[:_LONGEST_NAME])}" sheetId="{number}" r:id="rId{number}"/>'
        for number, name in enumerate(tables, 1)
    )
    parts = {
        "[Content_Types].xml": _content_types(list(sheets)),
        "_rels/.rels": _links("officeDocument", ["xl/workbook.xml"]),
        "xl/workbook.xml": f'<workbook xmlns="{_SHEETS}" xmlns:r="{_LINKS}">'
        f"<bookViews><workbookView/></bookViews><sheets>{names}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": _links("worksheet", list(sheets)),
    } | {f"xl/{path}": sheet for path, sheet in sheets.items()}
    with ZipFile(content := io.BytesIO(), "w", ZIP_DEFLATED, compresslevel=3) as archive:
        for path, part in parts.items():
            archive.writestr(path, f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{part}')
    return content.getvalue()


def _content_types(sheets: list[str]) -> str:
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_KIND}.sheet.main+xml"/>'
        + "".join(f'<Override PartName="/xl/{path}" ContentType="{_KIND}.worksheet+xml"/>' for path in sheets)
        + "</Types>"
    )


def _links(kind: str, paths: list[str]) -> str:
    links = (f'<Relationship Id="rId{n}" Type="{_LINKS}/{kind}" Target="{path}"/>' for n, path in enumerate(paths, 1))
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(links)}</Relationships>'


def _sheet(table: pd.DataFrame) -> str:
    every = ("".join(letters) for length in (1, 2, 3) for letters in product(ascii_uppercase, repeat=length))
    columns = list(islice(every, len(table.columns)))
    widths = "".join(
        f'<col min="{number}" max="{number}" width="{max(12, len(str(heading)) + 2)}" customWidth="1"/>'
        for number, heading in enumerate(table, 1)
    )
    rows = "".join(
        f'<row r="{number}">{"".join(map(_cell, [f"{column}{number}" for column in columns], row))}</row>'
        for number, row in enumerate([list(table), *table.to_numpy(object).tolist()], 1)
    )
    layout = _FROZEN_HEADINGS + (widths and f"<cols>{widths}</cols>")  # An empty list of columns is not valid.
    return f'<worksheet xmlns="{_SHEETS}">{layout}<sheetData>{rows}</sheetData></worksheet>'


def _cell(place: str, value: object) -> str:
    if isinstance(value, float | np.floating):
        return f'<c r="{place}"><v>{value:.6g}</v></c>' if math.isfinite(value) else ""
    if isinstance(value, bool | np.bool_):
        return f'<c r="{place}" t="b"><v>{int(value)}</v></c>'
    if isinstance(value, int | np.integer):
        return f'<c r="{place}"><v>{value}</v></c>'
    if value is None or value is pd.NA or value == "":
        return ""
    text = escape(_NOT_IN_XML.sub("", str(value))[:_LONGEST_TEXT], quote=False)
    return f'<c r="{place}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
