"""A table file as a case names it, and what the readers of such files share."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from geometry._base.errors import InputError, warn
from geometry._base.types import Array
from scenarios._formats.tables.grid import is_number
from scenarios._formats.tables.headings import words_of
from scenarios._formats.tables.meanings import (
    Chosen,
    Fit,
    Match,
    MatchedTable,
    Meaning,
    accepted,
    choice,
    listed,
    open_table,
)
from scenarios._formats.tables.read import Table

OPTION = "columns"
_NOT_MEASURED = re.compile(r"-*|[–—]|nan|n/?a|#n/a|#nv|null|-2147483\.648", re.IGNORECASE)
"""The last is the lowest 32-bit number in thousandths, which some machines write for a point they missed."""
_ROW_NUMBERS = {words_of(name) for name in ("remark", "number", "point", "point number", "index", "step", "i")}


@dataclass(frozen=True)
class Source:
    """`columns` is the user's own choice of keys for headings, and `flank` that of a flank."""

    path: Path
    columns: Chosen
    flank: str = ""


@dataclass(frozen=True)
class Sheet:
    """A source's table, with the headings that it may have."""

    source: Source
    vocabulary: Sequence[Meaning]
    table: Table

    @property
    def name(self) -> str:
        return self.source.path.name

    def numbers(self, match: Match, with_gaps: bool = False) -> Array:
        """In the meaning's unit. `with_gaps`, a cell that was not measured is NaN, and otherwise it is refused."""
        cells = [row[match.place] for row in self.table.rows]
        rows = tuple(("" if with_gaps and _NOT_MEASURED.fullmatch(cell) else cell,) for cell in cells)
        own = self.table.columns[match.place]
        if is_number(own.heading):
            own = replace(own, name=f"{match.meaning.key} at {own.heading}")
        alone = Table((own,), rows, self.table.lines)
        matched = MatchedTable(self.source.path, alone, {"": match._replace(place=0)})
        return np.array(matched.numbers("", math.nan if with_gaps else None))

    def refusal(self, needed: str, example: str) -> InputError:
        headings = [each.heading or each.name for each in self.table.columns]
        return InputError(
            f"{self.name} has the columns {listed(headings)}. It needs {needed}. The known names are "
            f"{accepted(self.vocabulary)}. Another heading gets its name as in "
            f'{{ file = "{self.name}", {choice(OPTION, headings[0], example)} }}.'
        )

    def report(self, read: Collection[Match], known: Collection[int]) -> None:
        """Note each column that is `read` on a guess, and those that are not among the places `known`."""
        for match in read:
            if match.fit == Fit.GUESSED:
                warn(f"{self.name}: the column {match.heading} is taken as the {match.meaning.key.replace('_', ' ')}.")
        others = [each for place, each in enumerate(self.table.columns) if place not in known]
        if unread := [each.heading for each in others if words_of(each.name) not in _ROW_NUMBERS]:
            warn(f"{self.name}: these columns are not read: {listed(unread)}.")


def open_sheet(source: Source, vocabulary: Sequence[Meaning], matrices: bool = False) -> Sheet:
    return Sheet(source, vocabulary, open_table(source.path, vocabulary, source.columns, OPTION, matrices))


def as_case_data(columns: Mapping[str, Array], row_names: Sequence[str]) -> list[list[float]] | dict[str, list[float]]:
    """As rows if the columns are those that a case's rows have, and otherwise by name."""
    if tuple(columns) == tuple(row_names):
        return [list(map(float, row)) for row in zip(*columns.values(), strict=True)]
    return {name: values.tolist() for name, values in columns.items()}
