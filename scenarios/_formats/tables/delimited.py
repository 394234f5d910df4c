"""The rows of a text table, whatever separates its cells."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice, product
from pathlib import Path

from geometry._base.errors import InputError
from scenarios._formats.tables.grid import MAX_CELLS, MAX_ROWS, Header, Row, find_header, unknown_header

# A table of one column reads alike under all of these. The first then applies, which leaves decimal commas whole.
_SEPARATORS = ("\t", ";", ",", "|")
_ROWS_TRIED = 20


def read_delimited(text: str, path: Path, is_column: Callable[[str], bool]) -> tuple[Header | None, list[Row], str]:
    """The header, the rows that are not empty, and the separator under which the header reads best."""
    separators: tuple[str, ...] = _SEPARATORS
    if declared := re.match(r'\s*"?sep=([^\w\n"])"?[,;\t ]*\n', text, re.IGNORECASE):
        separators = (declared[1],)
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    searches: list[Callable[..., Header | None]] = [partial(find_header, is_column=is_column), unknown_header]
    for group, search in product((separators, (" ",)), searches):
        found = [(search(_rows(text, each, None)), each) for each in group]
        if headers := [(header, each) for header, each in found if header]:
            header, separator = max(headers, key=lambda pair: (_parts_the_data(text, *pair), pair[0].rank))
            break
    else:
        return None, [], ""
    rows, cells = [], 0
    for row in _rows(text, separator, path):
        rows.append(row)
        cells += len(row.cells)
        if len(rows) > MAX_ROWS or cells > MAX_CELLS:
            raise InputError(f"{path}: has more than the limit of {MAX_ROWS} rows or {MAX_CELLS} cells.")
        if separator == " " and row.line > header.line and not row.is_comment and len(row.cells) != len(header.columns):
            if len(row.cells) == 1 and re.search("[;,|]", row.cells[0]):  # Spaces do not separate these cells.
                return None, [], ""
            raise InputError(
                f"{path}, line {row.line}: has {len(row.cells)} cells for {len(header.columns)} columns. "
                "Where spaces separate the cells, none may be empty or hold a space: use commas or tabs."
            )
    return header, rows, separator


def _parts_the_data(text: str, header: Header, separator: str) -> bool:
    """The commas in a header such as "Time, secs" may be no separators."""
    below = islice((row for row in _rows(text, separator, None) if row.line > header.line), _ROWS_TRIED)
    widths = [len(row.cells) for row in below]
    return header.rank[2] == 1 or max(widths, default=2) > 1


def _rows(text: str, separator: str, path: Path | None) -> Iterator[Row]:
    """Without a `path`, the separator is only being tried, and broken quoting just ends the rows."""
    if separator == " ":
        for line, content in enumerate(io.StringIO(text), 1):
            cells = re.findall(r'"[^"]*"|\S+(?: ?[\[(][^\[\]()]{0,40}[\])])?', re.sub(r"^\s*#\s+", "#", content))
            if cells:
                yield Row(line, [cell.strip('"') if cell.startswith('"') else cell for cell in cells])
        return
    # A quote in a comment opens nothing, and a last line tells a quote that is never closed from one that is.
    lines = (line.replace('"', "") if line.startswith("# ") else line for line in io.StringIO(text + "\n\x1a"))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells == ["\x1a"]:
                return
            if cells and cells[-1].endswith("\x1a"):
                break
            row = Row(line, [_plain(cell) for cell in cells])
            if any(row.cells):
                yield row
            line = reader.line_num + 1
    except csv.Error:
        pass
    if path:
        raise InputError(f'{path}, line {line}: a quote (") is never closed, or a cell is far too long.')


def _plain(cell: str) -> str:
    """The cell without padding, and without the ="..." that keeps a spreadsheet from converting it."""
    cell = cell.replace("\u200b", "").strip()
    return cell[2:-1].strip() if cell.startswith('="') and cell.endswith('"') else cell
