"""The folder of results. Its files change all together or not at all."""

import json
import shutil
import uuid
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fieldtest.errors import InputError
from fieldtest.files import patiently, read_text

if TYPE_CHECKING:
    from fieldtest.analysis import Results
    from fieldtest.report.illustrations import Illustrations


def write_results(results: "Results", folder: str | Path) -> Path:
    """Write results.json, calibration.json, report.html and tables/, replacing earlier ones.

    Gives the report's path.
    """
    return write_analysis([results], Path(folder))[1]


def write_analysis(steps: Iterable["Results"], folder: Path) -> tuple["Results", Path]:
    """As `write_results` for the last of `analysis_steps`, with the figures drawn while the steps are taken."""
    from fieldtest.models.solver import one_thread
    from fieldtest.report.illustrations import Illustrations

    illustrations = Illustrations()
    for results in steps:
        illustrations.begin(results)
    with one_thread():
        return results, _write(results, folder, illustrations)


def _write(results: "Results", folder: Path, illustrations: "Illustrations") -> Path:
    from fieldtest.calibration.storage import calibration_record
    from fieldtest.report.main_report import report_html
    from fieldtest.report.spreadsheets import csv_bytes, reader_tables
    from fieldtest.report.workbook import workbook_bytes

    illustrations.begin_the_rest(results)
    tables, earlier = reader_tables(results), earlier_outputs(folder)
    files = {f"tables/{name}.csv": csv_bytes(table) for name, table in tables.items()}
    # Thousands of ordinates would take longer to write than all the other sheets together.
    if sheets := {name: table for name, table in tables.items() if name != "influence_lines"}:
        files["tables/tables.xlsx"] = workbook_bytes(sheets)
    files |= {"calibration.json": json_bytes(calibration_record(results.calibration))} if results.calibration else {}
    record = results.as_dict()
    record["provenance"]["outputs"] = sorted([*files, "report.html"])
    # The report is made last, since it may have to wait for its figures.
    record_bytes = json_bytes(record)
    files |= {"report.html": report_html(results, illustrations).encode(), "results.json": record_bytes}
    # A table left over from other results would pass for one of these.
    stale = [path for path in folder.glob("tables/*") if f"tables/{path.name}" in set(earlier) - set(files)]
    replace_together(folder, files, stale)
    return folder / "report.html"


def json_bytes(record: Mapping[str, Any]) -> bytes:
    return json.dumps(record, indent=1, allow_nan=False).encode() + b"\n"


def earlier_outputs(folder: Path) -> list[str]:
    """The files that fieldtest last wrote here. Refuses a place where it would overwrite someone else's."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file, and results need a folder. Choose another name.")
    report, record = folder / "report.html", folder / "results.json"
    for path, mark in ((report, b'content="fieldtest'), (record, b'"format"')):
        if path.is_file() and mark not in (content := _content(path)) and content:
            raise InputError(f"{path}: was not written by fieldtest, so it is not overwritten. Choose another folder.")
    with suppress(InputError, ValueError, KeyError, TypeError):
        return [str(name) for name in json.loads(read_text(record))["provenance"]["outputs"]]
    return []


def _content(path: Path) -> bytes:
    with suppress(OSError):
        return path.read_bytes()
    return b""


def replace_together(folder: Path, files: Mapping[str, bytes], stale: list[Path]) -> None:
    """If one cannot be replaced, as when a spreadsheet has it open, those before it are put back."""
    moves: list[tuple[Path, Path]] = []
    target = folder

    def move(source: Path, destination: Path) -> None:
        patiently(lambda: source.replace(destination))
        moves.append((source, destination))

    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Not through tempfile: on Windows, files from its folders stay closed to other users wherever they are moved.
        (staging := folder / f".partial-{uuid.uuid4().hex[:8]}").mkdir()
        try:
            for index, content in enumerate(files.values()):
                (staging / f"new-{index}").write_bytes(content)
            for index, target in enumerate([*(folder / name for name in files), *stale]):
                target.parent.mkdir(exist_ok=True)
                if target.is_file():
                    move(target, staging / f"old-{index}")
                if index < len(files):
                    move(staging / f"new-{index}", target)
        except BaseException:
            for source, destination in reversed(moves):
                destination.replace(source)
            shutil.rmtree(staging)
            raise
        shutil.rmtree(staging, ignore_errors=True)
    except OSError as error:
        remedy = "Close it in other programs, or choose another folder with -o. Earlier results are unchanged."
        raise InputError(f"{target}: cannot be written ({error.strerror or error}). {remedy}") from None
