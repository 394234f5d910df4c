"""The rows of an .xlsx workbook, with the values that its cells show."""

import io
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from geometry._base.errors import InputError, warn
from scenarios._formats.files import MB, open_zip
from scenarios._formats.tables.grid import MAX_CELLS, MAX_ROWS, Exact, Header, Row, find_header, unknown_header
from scenarios._formats.unit_grammar import is_unit

MAX_UNPACKED_BYTES = 30 * MB
_LAST_ROW = 1_048_576


def read_workbook(raw: bytes, path: Path, is_column: Callable[[str], bool]) -> tuple[Header | None, list[Row]]:
    """The header and the rows that are not empty, from the visible sheet that has a header."""
    import openpyxl

    with open_zip(raw, path, MAX_UNPACKED_BYTES) as archive:
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError(f"{path}: is a zip archive but not a workbook. Save the table as .xlsx or CSV.")
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True, keep_links=False)
            sheets = [(sheet, _rows(sheet, path)) for sheet in book.worksheets if sheet.sheet_state == "visible"]
        tables = [(header, sheet, rows) for sheet, rows in sheets if (header := find_header(rows, is_column))]
        tables = tables or [(header, sheet, rows) for sheet, rows in sheets if (header := unknown_header(rows))]
        if not tables:
            return None, []
        header, sheet, rows = max(tables, key=lambda table: table[0].rank[:2])
        if len(tables) > 1:
            others = ", ".join(repr(other.title) for _, other, _ in tables if other is not sheet)
            warn(f"{path}: the table is read from the sheet {sheet.title!r}, and not from {others}.")
        _apply_layout(sheet, [row for row in rows if row.line > header.line], header.line, path)
        return header, rows
    except InputError:
        raise
    except Exception as error:  # openpyxl has no exception of its own for a damaged part.
        raise InputError(f"{path}: cannot be read as an .xlsx workbook ({str(error)[:200]}).") from None


def _rows(sheet: Any, path: Path) -> list[Row]:
    sheet.reset_dimensions()  # Some programs write a wrong size, which would cut the table short.
    rows: list[Row] = []
    count = 0
    for line, cells in enumerate(sheet.iter_rows(), 1):
        count += len(cells)
        if len(rows) > MAX_ROWS or count > MAX_CELLS or line > _LAST_ROW:
            raise InputError(f"{path}: has more than the limit of {MAX_ROWS} rows or {MAX_CELLS} cells.")
        if any(texts := [_text(cell) for cell in cells]):
            rows.append(Row(line, texts))
    return rows


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, int | float):
        return str(value).replace("\u200b", "").strip()
    # A format may show a unit that the value lacks, as 0.00" in" does, or show a hundred times the value.
    style = re.sub(r"\[.*?\]|[_*].", "", (cell.number_format or "").split(";")[0])
    literal = r'"([^"]*)"|\\(.)'
    if "%" in re.sub(literal, "", style):
        return Exact(f"{100 * value:.15g} %")
    shown = "".join(quoted or escaped for quoted, escaped in re.findall(literal, style)).strip()
    return Exact(f"{value:.15g} {shown}" if is_unit(shown) else f"{value:.15g}")


def _apply_layout(sheet: Any, rows: list[Row], header_line: int, path: Path) -> None:
    """Fill cells that are merged downwards, and report hidden rows and formulas that were never calculated."""
    from defusedxml.ElementTree import iterparse
    from openpyxl.utils.cell import coordinate_to_tuple

    by_line = {row.line: row.cells for row in rows}
    problems, hidden, filled = [], [], 0
    with sheet._get_source() as source:  # openpyxl's streaming reader offers none of the three.
        for _, element in iterparse(source):
            tag = element.tag.rpartition("}")[2]
            if tag == "c" and element.find("{*}f") is not None:
                calculated = element.findtext("{*}v") or element.get("t") in ("str", "inlineStr")
                if not calculated and coordinate_to_tuple(element.get("r", "A1"))[0] >= header_line:
                    problems.append(
                        f"{path}, cell {element.get('r')}: its formula has no stored result. "
                        "Open and save the file in a spreadsheet program, or type the value."
                    )
            elif tag == "row":
                if element.get("hidden") in ("1", "true") and int(element.get("r", 0)) in by_line:
                    hidden.append(element.get("r", ""))
                element.clear()
            elif tag == "mergeCell" and ":" in element.get("ref", ""):
                (top, left), (bottom, _) = map(coordinate_to_tuple, element.get("ref", "").split(":"))
                filled += abs(bottom - top)
                if filled > MAX_CELLS:
                    raise InputError(f"{path}: has more than the limit of {MAX_CELLS} merged cells.")
                for line in range(top + 1, bottom + 1):
                    if line in by_line and left <= len(by_line.get(top, ())):
                        by_line[line] += [""] * (left - len(by_line[line]))
                        by_line[line][left - 1] = by_line[top][left - 1]
    if problems:
        raise InputError(*problems[:20])
    if hidden:
        warn(f"{path}: hidden rows are read like the others (row {', '.join(hidden[:20])}).")
