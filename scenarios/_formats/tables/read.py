"""Load-case and profile tables, from delimited text or an .xlsx workbook."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from geometry._base.errors import InputError, warn
from scenarios._formats.files import MB, ZIP_MARK, decode, read_bytes
from scenarios._formats.numerals import split_numeral
from scenarios._formats.tables.decimal_marks import normalise_numbers
from scenarios._formats.tables.delimited import read_delimited
from scenarios._formats.tables.grid import MAX_COLUMNS, Column, Row, is_transposed, is_units_row, transposed, units_in
from scenarios._formats.tables.multiples import multiplied, split_factor
from scenarios._formats.tables.rows import data_rows, refuse_summary
from scenarios._formats.tables.workbook import read_workbook

MAX_TABLE_BYTES = 10 * MB
MAX_PROBLEMS = 20
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Table:
    """Every row has one cell for each column. `lines` holds each row's line in the file, counted from 1."""

    columns: tuple[Column, ...]
    rows: tuple[tuple[str, ...], ...]
    lines: tuple[int, ...]


def read_table(path: Path, is_column: Callable[[str], bool], raw: bytes | None = None) -> Table:
    """The table under the header that has a name for which `is_column` holds, or else under any row of names.

    The content decides the format. `raw` stands in for the file's, such as a stretch of a long recording.
    """
    raw = read_bytes(path, MAX_TABLE_BYTES) if raw is None else raw
    if raw.startswith(_OLD_OFFICE_MARK):
        raise InputError(f"{path}: is an .xls workbook or has a password. Save it as a plain .xlsx or as CSV.")
    if raw.startswith(ZIP_MARK):
        (header, rows), separator = read_workbook(raw, path, is_column), ""
    else:
        header, rows, separator = read_delimited(decode(raw, path), path, is_column)
    if header is None:
        may_be_a_matrix = raw.strip() and not is_column("0")
        hint = " Numbers are no names, so a matrix needs one row for each of its cells." if may_be_a_matrix else ""
        raise InputError(
            f"{path}: has no header. A row above the data must name the columns, one for each quantity.{hint}"
        )
    if header.rank[1] < 2 and is_transposed([row for row in rows if row.line > header.line], is_column):
        warn(f"{path.name}: has one quantity in each row, so a line in a message means a column of the file.")
        header, rows = transposed(header, rows)
    if any(each.name for each in header.columns[MAX_COLUMNS:]):
        raise InputError(f"{path}: has more than the limit of {MAX_COLUMNS} columns.")
    rows = data_rows(header, rows, path)
    problems = _shape_problems(header.columns, rows, separator, path)
    named = [index for index, each in enumerate(header.columns) if each.name]
    columns = [header.columns[index] for index in named]
    rows = [Row(line, [cells[index] if index < len(cells) else "" for index in named]) for line, cells in rows]
    rows = [row for row in rows if row.filled]
    if rows and (units := _units(rows[0], columns, path)):
        columns, rows = [replace(each, unit=unit) for each, unit in zip(columns, units, strict=True)], rows[1:]
    twice = [each.name for each, count in Counter(columns).items() if count > 1]
    problems += [f"{path}, line {header.line}: the column {name} is there twice." for name in twice]
    if not rows and not problems:
        raise InputError(f"{path}: has no rows below its header in line {header.line}.")
    if problems := problems or normalise_numbers(rows, separator, path):
        more = [f"{path}: and {len(problems) - MAX_PROBLEMS} more."] if len(problems) > MAX_PROBLEMS else []
        raise InputError(*problems[:MAX_PROBLEMS], *more)
    refuse_summary(rows, path)
    factors, bare_units = zip(*(split_factor(each.unit) for each in columns), strict=True)
    cells = tuple(tuple(map(multiplied, map(_without_unit, row.cells, columns), factors)) for row in rows)
    columns = [replace(each, unit=unit) for each, unit in zip(columns, bare_units, strict=True)]
    return Table(tuple(columns), cells, tuple(row.line for row in rows))


def _shape_problems(columns: list[Column], rows: list[Row], separator: str, path: Path) -> list[str]:
    problems = []
    # Data frames are saved with their row numbers in a first column that has no name.
    numbered = any(all(row.cells[0] == str(n) for n, row in enumerate(rows, start)) for start in (0, 1))
    hint = " If a number has a comma in it, write it with a decimal point and no grouping." if separator == "," else ""
    for row in rows:
        for index, cell in enumerate(row.cells):
            if cell.startswith("#") and index >= len(columns):
                break
            if cell and not (index < len(columns) and columns[index].name) and not (index == 0 and numbered):
                problems.append(f"{path}, line {row.line}: {cell[:40]!r} stands in a column with no name.{hint}")
                break
    return problems


def _units(row: Row, columns: list[Column], path: Path) -> list[str] | None:
    """The units of the columns, if this row below the header holds nothing else."""
    units = units_in(row)
    only_a_name = len(units) > 1 and units[0] and not any(row.cells[1:])
    if only_a_name or not is_units_row(row):
        return None
    for each, unit in zip(columns, units, strict=True):
        if each.unit and unit and unit != each.unit:
            raise InputError(f"{path}, line {row.line}: {each.name} is in {unit} here but {each.unit} in the header.")
    return [each.unit or unit for each, unit in zip(columns, units, strict=True)]


def _without_unit(cell: str, column: Column) -> str:
    """The cell as plain text, less a unit that only repeats its column's."""
    numeral, unit = split_numeral(cell)
    return numeral if numeral and column.unit and unit == column.unit else str(cell)
