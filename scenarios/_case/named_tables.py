"""The table files that a case names: measured flanks and a mesh of its own. Their rows go into the case's data."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from geometry._base.errors import InputError
from scenarios._case.validate import GEAR_TABLES, Data, stage_tables, value_at
from scenarios._formats.tables.columns import REMARKS, column_numbers
from scenarios._formats.tables.read import MAX_PROBLEMS, Table, read_table

_PROFILE = {"diameter": "mm", "deviation": "µm"}
_TOPOGRAPHY = {"diameter": "mm", "position": "mm", "deviation": "µm"}
_OTHER_NAMES = {
    "face_position": "position",
    "z": "position",
}


def inline_tables(data: Data, folder: Path) -> tuple[str, ...]:
    """Replace each file name by the file's content, so that the data stands alone. Returns the problems met."""
    readers: dict[str, Callable[[Path], Any]] = {}
    for flank in (*GEAR_TABLES, *(f"{gear}.coast" for gear in GEAR_TABLES)):
        readers[f"{flank}.profile"] = lambda path: _read_points(path, _PROFILE)
        readers[f"{flank}.topography"] = lambda path: _read_points(path, _TOPOGRAPHY)
    readers["mesh.stiffness_table"] = lambda path: _read_points(path, {"phase": "", "stiffness": "N/µm"})
    readers["mesh.error_table"] = lambda path: _read_points(path, {"phase": "", "error": "µm"})
    problems: list[str] = []
    for dotted, read in readers.items():
        parent, _, key = dotted.rpartition(".")
        table = value_at(data, parent)
        if isinstance(table, dict) and isinstance(table.get(key), str | os.PathLike):
            written = Path(str(table.pop(key)).replace("\\", "/"))
            try:
                table[key] = read(folder / written if os.path.exists(folder / written) else written)
            except InputError as error:
                problems += [f"{dotted}: {problem}" for problem in error.problems]
    for name, stage in stage_tables(data).items():
        problems += [f"stages.{name}.{problem}" for problem in inline_tables(stage, folder)]
    return tuple(problems)


def _read_points(path: Path, units: Mapping[str, str]) -> list[list[float]]:
    table, names = _open(path, units)
    if sorted(name for name in names if name not in REMARKS) != sorted(units):
        *first, last = (f"{name} ({unit})" if unit else name for name, unit in units.items())
        raise InputError(f"{path.name} has the columns {', '.join(names)}. It needs {', '.join(first)} and {last}.")
    return [list(row) for row in zip(*_columns(path, table, names, units).values(), strict=True)]


def _open(path: Path, units: Mapping[str, str]) -> tuple[Table, list[str]]:
    """The table, and the names of its columns as the case has them."""
    table = read_table(path, lambda name: _OTHER_NAMES.get(name, name) in units)
    others = {other: name for other, name in _OTHER_NAMES.items() if name in units}
    return table, [others.get(column.name, column.name) for column in table.columns]


def _columns(path: Path, table: Table, names: list[str], units: Mapping[str, str]) -> dict[str, list[float]]:
    columns: dict[str, list[float]] = {}
    problems: list[str] = []
    for name, unit in units.items():
        index = names.index(name)
        try:
            columns[name] = column_numbers(table, index, name, unit, path)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems[:MAX_PROBLEMS])
    return columns
