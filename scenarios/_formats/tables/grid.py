"""Rows of cells before they are a table, and the search for the header among them."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import islice, pairwise, zip_longest
from typing import NamedTuple

from scenarios._formats.numerals import readings, split_numeral, tidy
from scenarios._formats.unit_grammar import is_unit

MAX_ROWS = 100_000
MAX_COLUMNS = 200
MAX_CELLS = 1_000_000
MAX_TITLE_ROWS = 200
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A|NV$|#+$)|//")
_GROUP = re.compile(
    r"(input|output|motor|pinion|gear|wheel|antrieb|abtrieb|eingang|ausgang|ritzel|left|right|links|rechts)"
    r"( (shaft|side|flank))?",
    re.IGNORECASE,
)


class Exact(str):
    """The text of a spreadsheet's numeric cell, whose point is known to be a decimal point."""


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def is_comment(self) -> bool:
        """Spreadsheet errors such as #N/A also start with #, but they stand in rows of data."""
        return bool(_COMMENT.match(self.filled[0]))


@dataclass(frozen=True)
class Column:
    """`heading` is the header's cell as it was written."""

    name: str
    unit: str = ""
    heading: str = field(default="", compare=False)


class Header(NamedTuple):
    """Of two candidates, the one with the higher `rank` looks more like a header."""

    rank: tuple[bool, int, int]
    line: int
    columns: list[Column]


def column(cell: str) -> Column:
    """The name and the unit in a header cell such as "Face width [mm]"."""
    name, unit = tidy(cell), ""
    if found := re.fullmatch(r"([^\[(]+)(?:\[(.*)\]|\((.*)\))", name):
        name, unit = found[1], (found[2] or found[3] or "").strip()
    name = re.sub(r"[ -]+", "_", re.sub(r" ?\. ?", ".", name.strip().lower()))
    return Column(name, "" if unit in ("-", "1") else unit, tidy(cell))


def is_number(cell: str) -> bool:
    return len(cell) < 80 and bool(readings(tidy(cell)))


def find_header(rows: Iterable[Row], is_column: Callable[[str], bool]) -> Header | None:
    """The first row of names with a known one, unless a better one follows before the data start.

    A header behind a comment sign, as numpy writes it, counts only where there is no other. A row of units, of which
    "rpm" may be a known name, does not displace the names above it. Where `is_column` takes numbers for names, the
    row of them that stands right above the data is the header of a matrix.
    """
    rows = list(islice(rows, MAX_TITLE_ROWS))
    header = _named_header(_with_groups(rows, is_column), is_column)
    if is_column("0") and (matrix := _matrix_header(rows, is_column)):
        is_whole = matrix.rank[1] == matrix.rank[2]
        header = matrix if is_whole or not header or header.rank[2] < matrix.rank[2] else header
    if not header and rows and is_transposed(rows[1:], is_column):
        return Header((True, 0, len(rows[0].cells)), rows[0].line, list(map(column, rows[0].cells[:MAX_COLUMNS])))
    return header


def _with_groups(rows: list[Row], is_column: Callable[[str], bool]) -> list[Row]:
    """A row such as Input,,Output, joins the names below it. A group reaches to the right, as a merged cell does."""
    for place, (above, row) in enumerate(pairwise(rows)):
        is_group = all(map(_GROUP.fullmatch, above.filled)) and [cell.lower() for cell in above.filled] != ["gear"]
        if not is_group or any(map(is_number, row.cells)) or is_units_row(row):
            continue
        group, cells = "", []
        for over, cell in zip_longest(above.cells, row.cells, fillvalue=""):
            group = over or group
            joined = f"{group} {cell}".strip()
            belongs = cell and (is_column(column(joined).name) or row.cells.count(cell) > 1)
            cells.append(joined if belongs else cell)
        return [*rows[:place], Row(row.line, cells), *rows[place + 2 :]]
    return rows


def is_transposed(rows: list[Row], is_column: Callable[[str], bool]) -> bool:
    """Whether these rows below a header are quantities: each has its name first, and numbers after it."""
    if not 1 < len(rows) < MAX_COLUMNS or any(is_number(row.cells[0]) or len(row.filled) < 3 for row in rows):
        return False
    known = sum(is_number(row.filled[-1]) and is_column(column(row.cells[0]).name) for row in rows)
    return known > max(len(rows) / 2, 1)


def transposed(header: Header, rows: list[Row]) -> tuple[Header, list[Row]]:
    """The columns as rows. Their lines count the file's columns."""
    lines = (row.cells for row in rows if row.line >= header.line)
    names, *others = (list(cells) for cells in zip_longest(*lines, fillvalue=""))
    columns = [column(name or "name") for name in names]
    return Header(header.rank, 1, columns), [Row(line, cells) for line, cells in enumerate(others, 2) if any(cells)]


def is_quantity(cell: str) -> bool:
    numeral, unit = split_numeral(tidy(cell))
    return is_number(numeral) and (not unit or is_unit(unit))


def _matrix_header(rows: list[Row], is_column: Callable[[str], bool]) -> Header | None:
    """A corner and numbers. If the corner is empty, the row above may name the rows and the columns.

    It is found although some of its cells, or the first one below it, are damaged, so that the reader can name them.
    """
    for place, (row, below) in enumerate(pairwise(rows)):
        first = min(each.cells.index(each.filled[0]) for each in rows[place : place + 3])
        corner, *scale = row.cells[first:]
        if len(below.filled) < 2 or not (
            is_quantity(below.filled[0]) or _lacks_its_place(below, row, first, is_column)
        ):
            continue
        if is_quantity(corner):
            return None
        width, numbers = sum(map(bool, scale)), sum(map(is_quantity, scale))
        if width < 2 or 2 * numbers < width or (numbers < width and len(below.filled) != width + 1):
            continue
        if _has_names_for(width + 1, rows[:place]):  # It is a row of data, whose first cell is faulty.
            return None
        if not corner and place and len(rows[place - 1].filled) == 2:
            corner = " \\ ".join(rows[place - 1].filled)
        named = column(corner.lstrip("#/ ")) if corner.strip("#/ ") else Column("corner")
        columns = [*[Column("")] * first, named, *map(column, scale[:MAX_COLUMNS])]
        return Header((True, numbers + 1, width + 1), row.line, columns)
    return None


def _lacks_its_place(row: Row, above: Row, first: int, is_column: Callable[[str], bool]) -> bool:
    """Whether a row is a matrix's first, with a damaged cell at `first`, and not its header below a title."""

    def is_corner(cell: str) -> bool:
        return any(is_column(column(part).name) for part in re.split(r"[\\|/]", cell) if not is_number(part))

    (own, *cells), (corner, *scale) = row.cells[first:], above.cells[first:]
    is_alike = list(map(is_quantity, cells)) == list(map(is_quantity, scale)) and row.line == above.line + 1
    return is_alike and not is_corner(own) and (not corner or is_corner(corner))


def _has_names_for(width: int, above: list[Row]) -> bool:
    """Whether one of these rows could be the header of so many columns. Of the comments, only the last could."""
    candidates = [row for row in above[:-1] if not row.is_comment] + above[-1:]
    return any(len(row.filled) >= width and not any(map(is_number, row.cells)) for row in candidates)


def _named_header(rows: list[Row], is_column: Callable[[str], bool]) -> Header | None:
    best: Header | None = None
    above: Header | None = None
    for row in rows:
        cells = row.cells[: MAX_COLUMNS + 1]
        commented = row.is_comment and row.filled[0] != "#"
        if any(map(is_number, cells)):
            if best and not commented and 2 * best.rank[1] > best.rank[2] >= len(row.filled):
                break
            above = None
            continue
        columns = [column(cell.lstrip("#/") if commented else cell) for cell in cells]
        names = [each.name for each in columns if each.name]
        rank = (not commented, sum(map(is_column, names)), len(names))
        header = Header(rank, row.line, columns)
        if above and above.rank[0] and above.rank[2] >= len(names) > 1 and is_units_row(row):
            header = above._replace(rank=(True, max(above.rank[1], rank[1]), above.rank[2]))
        if header.rank[1] and (best is None or header.rank > best.rank):
            best = header
        above = header
    return best


def unknown_header(rows: Iterable[Row]) -> Header | None:
    """For a table with no known name: the widest row of text that stands above numbers."""
    best: Header | None = None
    above: Row | None = None
    for row in islice(rows, MAX_TITLE_ROWS):
        if not any(map(is_number, row.cells)):
            is_part_of_header = above and len(above.filled) >= len(row.filled) and is_units_row(row)
            above = above if is_part_of_header else row
            continue
        may_be_several = len(row.filled) == 1 and re.search("[, ]", row.filled[0])
        least = max(len(row.filled), 2 if may_be_several else 1, best.rank[2] + 1 if best else 1)
        if above and len(above.filled) >= least and not above.filled[0][0].isdigit():
            columns = [column(cell.lstrip("#/")) for cell in above.cells[: MAX_COLUMNS + 1]]
            best = Header((True, 0, len(above.filled)), above.line, columns)
        above = None
    return best


def units_in(row: Row) -> list[str]:
    """The cells as units, without their brackets."""
    units = [re.sub(r"^\[(.*)\]$|^\((.*)\)$", r"\1\2", cell).strip() for cell in row.cells]
    return ["" if unit.lower() in ("-", "–", "unit", "units", "einheit") else unit for unit in units]


def is_units_row(row: Row) -> bool:
    """A logger's has units that are not known here, such as V and hh:mm:ss, so two known ones will do."""
    units = [unit for unit in units_in(row) if unit]
    known = sum(map(is_unit, units))
    has_numbers = any(re.match(r"[-+.,]?[0-9](?! ?/)", unit) for unit in units)
    return known == len(units) or (known > 1 and not has_numbers)
