"""`operation.history`: its file goes into the case's data, and from there into the functions of an `Operation`."""

import os
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from geometry._base.errors import InputError
from scenarios._case.history import COLUMNS, History, Logged
from scenarios._case.load_tables.points import Nominal, constant, input_speeds, refuse_power_at_standstill, torques_of
from scenarios._case.load_tables.table import LoadTable, Series, read_load_table
from scenarios._case.load_tables.timing import Timing
from scenarios._case.validate import Data, is_free
from scenarios._formats.tables.meanings import Chosen

_OPTION = "columns"
_FORM = 'must be { file = "log.csv", columns = { "Channel 1" = "speed" } }, and take nothing else.'


def inline_history(data: Data, folder: Path) -> tuple[LoadTable | None, tuple[str, ...]]:
    """Replace the file's name by its columns, so that the data stands alone. Returns the table, or the problems met."""
    operation = data.get("operation")
    given = operation.get("history") if isinstance(operation, dict) else None
    named = given if isinstance(given, Mapping) else {"file": given}
    if not (operation and isinstance(named.get("file"), str | os.PathLike)):
        return None, ()
    del operation["history"]
    if named.keys() - {"file", _OPTION}:
        return None, (f"operation.history: {_FORM}",)
    written = Path(str(named["file"]).replace("\\", "/"))
    try:
        table = _read(folder / written if os.path.exists(folder / written) else written, named.get(_OPTION), data)
    except InputError as error:
        return None, tuple(f"operation.history: {problem}" for problem in error.problems)
    assert table.timing
    read = {(column["key"], column["heading"]) for column in table.columns}
    series = [each for each in (*table.speeds, *table.loads) if (each.key, each.heading) in read]
    operation["history"] = {"time": table.timing.values.tolist()} | {each.key: each.values.tolist() for each in series}
    return table, ()


def _read(path: Path, columns: Chosen | None, data: Data) -> LoadTable:
    table = read_load_table(path, columns, _OPTION, expect_history=True, both_ends=is_free(data))
    if not table.is_history:
        kind = "is a duty table, which losses, rate and compare take as --table" if table.timing else "has no times"
        raise InputError(f"{path.name} {kind}. A history needs time (s), with a speed, a torque or a power.")
    if factors := [each.heading for each in (*table.speeds, *table.loads) if each.is_factor]:
        raise InputError(f"{path.name}: {factors[0]} is a share of the case's value. Give it in rpm, N·m or kW.")
    return table


def logged_table(log: History) -> LoadTable:
    """The columns that stand in a case, as a table."""
    series = [Series(key, key, np.array(log[key])) for key in COLUMNS if key in log and key != "time"]
    return LoadTable(
        name="operation.history",
        places=tuple(f"row {row + 1}" for row in range(len(log["time"]))),
        speeds=tuple(each for each in series if each.quantity == "speed"),
        loads=tuple(each for each in series if each.quantity != "speed"),
        timing=Timing("time", "time", np.array(log["time"])),
        option=_OPTION,
    )


def logged_functions(log: History, nominal: Nominal) -> dict[str, Logged]:
    """The arguments of `Operation`, in SI units. The run starts at the first row."""
    table, times = logged_table(log), tuple(time - log["time"][0] for time in log["time"])
    if table.speeds:
        speeds = input_speeds(table, table.speeds[0], nominal)
    else:
        speeds = np.full(len(times), constant(table, nominal.speed, "speed"))
    columns = {"speed": speeds} if table.speeds else {}
    for load in table.loads:
        refuse_power_at_standstill(table, load, speeds)
        columns[load.key.replace("power", "torque")] = torques_of(table, load, speeds, nominal)[0]
    return {name: Logged(times, tuple(values.tolist())) for name, values in columns.items()}
