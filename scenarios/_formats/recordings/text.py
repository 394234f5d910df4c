"""The channels of a table of any length.

The common reader of tables reads its first lines, and any later stretch that is not plain numbers. numpy reads the
rest far sooner, in a way that has given the same numbers for those first lines.
"""

import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, suppress
from dataclasses import dataclass
from itertools import islice, product
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO

import numpy as np

from geometry._base.errors import InputError, reworded_messages
from geometry._base.types import Array
from scenarios._formats.files import MB, ZIP_MARK, wide_encoding
from scenarios._formats.recordings.channels import Channel, Channels, FileChannel, Frames, check_length, numbered
from scenarios._formats.tables.columns import column_numbers
from scenarios._formats.tables.grid import MAX_TITLE_ROWS, Column, is_number
from scenarios._formats.tables.read import Table

_FIRST_LINES, _LINES_AT_ONCE, _LONGEST_LINE = MAX_TITLE_ROWS + 100, 4000, 20_000
_IN_MEMORY = 32 * MB
"""More numbers than these go to a temporary file."""
_SEPARATORS = ("\t", ";", ",", "|", None)
_STATED_RATE = re.compile(
    r"(?:sampl(?:e|ing)[ _]?(?:rate|frequency)|abtast(?:rate|frequenz)|\bfs)[ :=,;\t]+"
    r"(?P<number>\d+|\d+[.,](?:\d{1,2}|\d{4,}))[ ,;\t]*(?P<kilo>k?)Hz",
    re.IGNORECASE,
)
"""A line above the header. 25.600 may be decimals or thousands, and is passed over."""
ReadTable = Callable[[bytes | None], Table]
"""The table in these bytes, or in the whole file."""


@dataclass(frozen=True)
class _Plain:
    """Lines with so many `separators` each, or with spaces between their cells."""

    separator: str | None
    separators: int
    has_decimal_comma: bool
    cells: list[int]

    def numbers(self, lines: list[str]) -> Array | None:
        """None unless all lines are that plain."""
        text = "".join(line for line in lines if not line.isspace())
        count = len(text.splitlines())
        separators = text.count(self.separator) if self.separator else len(text.split()) - count
        if not count or separators != count * self.separators or ("." in text and self.has_decimal_comma):
            return None
        stream = io.StringIO(text.replace(",", ".") if self.has_decimal_comma else text)
        with suppress(ValueError):
            values = np.loadtxt(
                stream, comments=None, delimiter=self.separator, usecols=self.cells, ndmin=2, quotechar='"'
            )
            return values if np.isfinite(values).all() else None
        return None


def text_channels(file: IO[bytes], path: Path, read_table: ReadTable, stack: ExitStack) -> Channels:
    start = file.read(4000)
    file.seek(0)
    if start.startswith(ZIP_MARK):
        sheet = read_table(None)
        return _channels(sheet, lambda places: list(_numbers(sheet, places, path).T))
    # Latin-1 keeps each byte as it is, for the common reader to decode.
    encoding = wide_encoding(start) or "latin-1"
    stream = stack.enter_context(io.TextIOWrapper(file, encoding, "replace"))
    lines = iter(lambda: stream.readline(_LONGEST_LINE), "")
    head = list(islice(lines, _FIRST_LINES))
    header = _made_up_header(head)
    head[:0] = header

    def numbers(text: list[str], places: Sequence[int], skipped: int) -> Array:
        with _true_lines(len(header), len(head), skipped):
            return _numbers(read_table("".join(text).encode(encoding)), places, path)

    with _true_lines(len(header), len(head), 0):
        first = read_table("".join(head).encode(encoding))

    def stretches(places: Sequence[int]) -> Iterator[Array]:
        yield (known := numbers(head, places, 0))
        plain, skipped = _plain_form([head[line - 1] for line in first.lines], places, known), 0
        while more := list(islice(lines, _LINES_AT_ONCE)):
            values = plain.numbers(more) if plain else None
            yield numbers(head + more, places, skipped)[len(known) :] if values is None else values
            skipped += len(more)

    stated = _STATED_RATE.search("".join(head[: first.lines[0] - 1]))
    rate = float(stated["number"].replace(",", ".")) * (1e3 if stated["kilo"] else 1.0) if stated else None
    return _channels(first, lambda places: _spooled(stretches(places), len(places), path, stack), rate)


def _true_lines(added: int, head: int, skipped: int) -> AbstractContextManager[None]:
    """Correct the messages' line numbers, for lines that were `added` at the top, and `skipped` after the `head`."""

    def corrected(text: str) -> str:
        return re.sub(
            r"(?<=\bline )\d+", lambda line: str(int(line[0]) - added + skipped * (int(line[0]) > head)), text
        )

    return reworded_messages(corrected)


def _channels(table: Table, read: Callable[[Sequence[int]], list[Channel]], rate: float | None = None) -> Channels:
    cells = zip(*table.rows, strict=True)
    text = [place for place, own in enumerate(cells) if not any(map(is_number, own))]
    return Channels(table.columns, read, rate, frozenset(text))


def _made_up_header(lines: list[str]) -> list[str]:
    """For a file that starts with its numbers."""
    first = next((line for line in lines if line.strip()), "").lstrip("\ufeffï»¿").strip()
    separator = next((each for each in _SEPARATORS if each and each in first), None)
    cells = first.split(separator)
    if not (cells and all(is_number(cell.strip('" ')) for cell in cells)):
        return []
    return [(separator or " ").join(f'"{name}"' for name in numbered(len(cells))) + "\n"]


def _numbers(table: Table, places: Sequence[int], path: Path) -> Array:
    """[row, place], as they are written."""
    bare = Table(tuple(Column(each.name) for each in table.columns), table.rows, table.lines)
    return np.transpose([column_numbers(bare, place, bare.columns[place].name, "", path) for place in places])


def _plain_form(lines: list[str], places: Sequence[int], known: Array) -> _Plain | None:
    """One that reads these lines as they are `known`. A data frame has a first column with no name."""
    for separator, has_comma, unnamed in product(_SEPARATORS, (False, True), (0, 1)):
        plain = _Plain(separator, len(lines[0].split(separator)) - 1, has_comma, [unnamed + each for each in places])
        values = plain.numbers(lines)
        if values is not None and values.shape == known.shape and np.allclose(values, known, rtol=1e-12, atol=0):
            return plain
    return None


def _spooled(stretches: Iterator[Array], channels: int, path: Path, stack: ExitStack) -> list[Channel]:
    spool, count = stack.enter_context(SpooledTemporaryFile(_IN_MEMORY)), 0  # noqa: SIM115
    for values in stretches:
        check_length(path, count := count + len(values))
        try:
            spool.write(values.astype("<f8").tobytes())
        except OSError as error:
            raise InputError(f"{path}: its numbers do not fit into the folder for temporary files ({error}).") from None
    frames = Frames(spool, 0, count, channels, width=8, is_float=True)
    return [FileChannel(frames, place) for place in range(channels)]
