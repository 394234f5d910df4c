"""Settle what points and commas mean in a table's numbers, from the table as a whole."""

import re
from pathlib import Path

from scenarios._formats.numerals import readings, split_numeral, tidy
from scenarios._formats.tables.grid import Exact, Row
from scenarios._formats.unit_grammar import is_unit

_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?|[0-9]+:[0-9:.]+|([A-Za-z].*)?")
"""A number with a decimal point, a clock time, a word or nothing."""


def normalise_numbers(rows: list[Row], separator: str, path: Path) -> list[str]:
    """Rewrite the numbers with a decimal point and no grouping, and return a problem for each that stays ambiguous.

    Only a numeral such as 1,500 or 1.500 reads both ways. The other numbers of its column decide, or else those of
    the file, or else the separator.
    """
    if separator == "," and all(_PLAIN.fullmatch(cell) for row in rows for cell in row.cells):
        return []  # As programs write their logs, which are long.
    parsed = [[_parse(cell) for cell in cells] for cells in zip(*(row.cells for row in rows), strict=True)]
    marks = [{mark for options, _ in cells if len(options) == 1 for mark in options} for cells in parsed]
    problems = []
    for index, cells in enumerate(parsed):
        shown = marks[index] or set().union(*marks)
        may_group = separator == ";" or (separator != "," and _may_group([options for options, _ in cells]))
        for row, (options, unit) in zip(rows, cells, strict=True):
            if len(set(options.values())) == 1:
                number = next(iter(options.values()))
            elif options and len(shown) == 1:
                number = options[next(iter(shown))]
                if separator == "," and shown == {","} and not marks[index] and "." in options["."]:
                    problems.append(_ambiguous(path, row, index, options))
            elif options and not shown and "." in options["."] and not may_group:
                number = options["."]
            else:
                if options:
                    problems.append(_ambiguous(path, row, index, options))
                continue
            row.cells[index] = f"{number} {unit}".strip()
    return problems


def _parse(cell: str) -> tuple[dict[str, str], str]:
    """The readings of a number and its unit, if it has one. Any other cell has no readings."""
    if isinstance(cell, Exact) or len(cell) > 80:
        return {}, ""
    numeral, unit = split_numeral(tidy(cell).removeprefix("'"))
    return (readings(numeral), unit) if numeral and (not unit or is_unit(unit)) else ({}, "")


def _may_group(column: list[dict[str, str]]) -> bool:
    """Whether 1.500 may be grouped: it stands among whole numbers, or all such numerals would be round ones."""
    numbers = [options for options in column if options]
    return any(options["."] == options[","] for options in numbers if len(options) == 2) or all(
        options.get(",", "").endswith("0") for options in numbers
    )


def _ambiguous(path: Path, row: Row, index: int, options: dict[str, str]) -> str:
    decimal, whole = sorted(options.values(), key=float, reverse=options["."].startswith("-"))
    return (
        f"{path}, line {row.line}: {row.cells[index]} is ambiguous, as the file does not show whether this is a "
        f"decimal mark or groups thousands. Write {whole} or {decimal}0."
    )
