"""The table files that a case names for its flanks and its mesh. Their numbers go into the case's data."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from geometry._base.errors import InputError
from scenarios._case.flank_table import MEASURED
from scenarios._case.measured_files.flank import read_flank
from scenarios._case.measured_files.mesh_cycle import read_mesh_cycle
from scenarios._case.measured_files.source import OPTION, Source
from scenarios._case.motion_tables import CYCLE_VALUES
from scenarios._case.validate import GEAR_TABLES, Data, stage_tables, value_at

_KEYS = {
    **{flank: tuple(MEASURED) for gear in GEAR_TABLES for flank in (f"{gear}.coast", gear)},
    "mesh": tuple(CYCLE_VALUES),
}
"""By their tables. A coast's own file is read before the gear's, which may have both flanks."""


def inline_tables(data: Data, folder: Path) -> tuple[str, ...]:
    """Replace each file name by the file's content, so that the data stands alone. Returns the problems met."""
    problems: list[str] = []
    for name, table, key in _named_files(data):
        try:
            _inline(name, table, key, folder)
        except InputError as error:
            problems += [f"{name}.{key}: {problem}" for problem in error.problems]
    for name, stage in stage_tables(data).items():
        problems += [f"stages.{name}.{problem}" for problem in inline_tables(stage, folder)]
    return tuple(problems)


def _named_files(data: Data) -> Iterator[tuple[str, Data, str]]:
    for name, keys in _KEYS.items():
        table = value_at(data, name)
        for key in keys if isinstance(table, dict) else ():
            given = table.get(key)
            if isinstance(given.get("file") if isinstance(given, Mapping) else given, str | os.PathLike):
                yield name, table, key


def _inline(name: str, table: Data, key: str, folder: Path) -> None:
    source = _source(table.pop(key), folder, has_flanks=key in MEASURED)
    if key in CYCLE_VALUES:
        table[key] = read_mesh_cycle(source, key)
        return
    table[key], of_coast = read_flank(source, key, is_coast=name.endswith(".coast"))
    if of_coast and isinstance(table.setdefault("coast", {}), dict):
        table["coast"].setdefault(key, of_coast)


def _source(given: Any, folder: Path, has_flanks: bool) -> Source:
    named = given if isinstance(given, Mapping) else {"file": given}
    allowed = ("file", OPTION, "flank") if has_flanks else ("file", OPTION)
    if unknown := [name for name in named if name not in allowed]:
        raise InputError(f"{unknown[0]} is not known. A file is named with {', '.join(allowed)}.")
    written = Path(str(named["file"]).replace("\\", "/"))
    path = folder / written if os.path.exists(folder / written) else written
    return Source(path, named.get(OPTION, {}), str(named.get("flank", "")).strip().lower())
