"""The headings that all tables share, and a column's cells as numbers."""

from pathlib import Path
from typing import Any

from geometry._base.errors import InputError, warn
from scenarios._formats.numerals import split_number
from scenarios._formats.tables.read import MAX_PROBLEMS, Table
from scenarios._formats.units import convert


def cell_value(cell: str, unit: str) -> Any:
    """A cell's value. A bare number takes the unit of its column, if that has one."""
    try:
        number = float(cell)
    except ValueError:
        return cell
    return f"{number!r} {unit}" if unit else number


def column_numbers(table: Table, index: int, name: str, unit: str, path: Path) -> list[float]:
    """A column in `unit`. Its own unit is read once, which keeps a long log quick. Messages call it `name`."""
    try:
        scale = convert(cell_value("1", table.columns[index].unit), unit)
    except InputError as error:
        raise InputError(f"{path.name}, column {name}: {error}") from None
    numbers, problems = [], []
    first_bare, first_with_unit = "", ""
    for line, row in zip(table.lines, table.rows, strict=True):
        value = cell_value(row[index], "")
        try:
            number = convert(value, unit)
            numbers.append(number if isinstance(value, str) else float(f"{number * scale:.14g}"))
            if isinstance(value, str):
                first_with_unit = first_with_unit or value
            elif value and not first_bare:
                first_bare = f"{path.name}, line {line}: {name} = {row[index]}"
        except InputError as error:
            problems.append(f"{path.name}, line {line}: {name} = {row[index]!r}: {error}")
    if problems:
        raise InputError(*problems[:MAX_PROBLEMS])
    if first_bare and first_with_unit and not table.columns[index].unit:
        _warn_of_mixed_units(first_bare, first_with_unit, unit)
    return numbers


def _warn_of_mixed_units(bare: str, with_unit: str, unit: str) -> None:
    """Below "2 h", a bare 30 is likely to be hours too."""
    if convert(with_unit, unit) != split_number(with_unit)[0]:
        taken = f"in {unit}" if unit else "as a plain number"
        warn(f"{bare} has no unit and is taken {taken}, but its column also has {with_unit}. Give it a unit.")
