"""A table as the load cases of `compare`: one for each row, with a setting for each column."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from geometry._base.errors import InputError, warn
from scenarios._case import variations
from scenarios._case.advice import key_meant
from scenarios._case.case import Case
from scenarios._case.keys import nearest
from scenarios._case.load_tables.checks import check_against_gears
from scenarios._case.load_tables.cycle import refuse_columns_without_table
from scenarios._case.load_tables.points import Nominal, constant, input_speeds, torques_of, weights_of
from scenarios._case.load_tables.table import LoadTable, read_load_table
from scenarios._case.load_tables.vocabulary import vocabulary
from scenarios._case.sources import find
from scenarios._case.variations import Settings
from scenarios._formats.files import FileName, as_path
from scenarios._formats.tables.columns import cell_value
from scenarios._formats.tables.meanings import Chosen
from scenarios._formats.units import RPM, without_noise

_SPEED = "operation.speed"
_ALSO_OF_THE_SOLVER = ("duration", "cycles")


@dataclass(frozen=True)
class Row:
    """Where the table gives the `output_speed`, in rpm, the speed among the `settings` is that for the base's ratio."""

    name: str = ""
    duty: float | None = None
    settings: Settings = field(default_factory=dict)
    output_speed: float | None = None

    def variant(self, base: Case, values: Settings) -> tuple[Case, Settings]:
        """As `variations.variant`. The output keeps its speed, although other teeth may change the ratio."""
        settings = self.settings | values
        case, as_read = variations.variant(base, settings)
        if self.output_speed is None or case._gearbox.ratio == base._gearbox.ratio:
            return case, as_read
        case, _ = variations.variant(base, settings | {_SPEED: self.output_speed * case._gearbox.ratio})
        return case, as_read | {_SPEED: without_noise(self.output_speed * case._gearbox.ratio)}


def read_load_cases(
    file: FileName | None, bases: Sequence[Case], columns: Chosen | None = None
) -> tuple[list[list[Row]], dict[str, Any]]:
    """The rows for each of the `bases`, and for the summary which column became what. No table makes one empty row."""
    if file is None:
        refuse_columns_without_table(columns)
        return [[Row()] for _ in bases], {}
    data, is_free = [base.data for base in bases], all(base.operation.drive == "free" for base in bases)
    table = read_load_table(find(as_path(file, "table")), columns, cases=data, both_ends=is_free)
    if table.is_history:
        raise InputError(
            f"{table.name}: is a time history, and compare takes load cases. Give it to losses or rate, or as "
            f"operation.history. To compare its rows, give {table.fix(table.heading_of('time'), 'ignore')}."
        )
    _refuse_near_misses(table, [meaning.key for meaning in vocabulary(data) if "." in meaning.key])
    if table.timing and (heading := table.heading_of(table.timing.key)).lower() in _ALSO_OF_THE_SOLVER:
        warn(f"{table.name}: {heading} weights the rows. For the length of each run, name it solver.{heading.lower()}.")
    return [_rows(table, base._whole or base, is_free) for base in bases], {"table_columns": table.columns}


def _refuse_near_misses(table: LoadTable, keys: list[str]) -> None:
    """A column that was meant as a key must not be passed over, or all its cases would be alike."""
    lasts, tables = {key.rpartition(".")[2] for key in keys}, {key.partition(".")[0] for key in keys}
    problems = []
    for column in table.unread:
        meant = [key for key in keys if key.partition(".")[2] == key_meant(column.name) and len(column.name) > 2]
        hint = f" Did you mean {' or '.join(meant)}?" if meant else nearest(column.name, [*keys, *sorted(lasts)])
        is_dotted = "." in column.name and column.name.partition(".")[0] in {*tables, "stages", "shafts"}
        if (hint or is_dotted) and not any(column.heading == each.heading for each in (*table.speeds, *table.loads)):
            problems.append(
                f"{table.name}: the column {column.heading} is not a case key.{hint} "
                f"To leave it out, give {table.fix(column.heading, 'ignore')}."
            )
    if problems:
        raise InputError(*problems)


def _rows(table: LoadTable, base: Case, is_free: bool) -> list[Row]:
    nominal = Nominal.of(base._file.operation, base.system.ratio)
    check_against_gears(table, base.system, nominal)
    speeds, of_output = _speeds(table, nominal)
    running = np.nan_to_num(speeds, nan=nominal.speed or 0.0)
    if (speeds < 0).any():
        warn(f"{table.name}: negative speeds are taken as the mirror image of running forwards.")
    duties = _duties(table, running, nominal)
    loads = _loads(table, running, nominal)
    rows = []
    for row, place in enumerate(table.places):
        speed = without_noise(abs(speeds[row]) / RPM)
        settings = {} if math.isnan(speed) else {_SPEED: speed}
        empty = [_SPEED] if table.speeds and not settings else []
        given = _loads_of_row(loads, row, is_free)
        empty += [loads[0][0]] if loads and not given else []
        empty += [key for key, (cells, _) in table.settings.items() if not cells[row]]
        if empty:
            warn(f"{table.name}, {place}: {', '.join(empty)} is empty, so the case's own value is used.")
        given |= {key: cell_value(cells[row], unit) for key, (cells, unit) in table.settings.items() if cells[row]}
        rows.append(
            Row(table.names[row], duties[row], settings | given, speed / nominal.ratio if of_output[row] else None)
        )
    return rows


def _speeds(table: LoadTable, nominal: Nominal) -> tuple[np.ndarray, np.ndarray]:
    """The input's, or NaN, and whether each comes from the output's. A later column fills the gaps of the first."""
    speeds, of_output = np.full(len(table.places), math.nan), np.zeros(len(table.places), bool)
    for series in table.speeds:
        fills = np.isnan(speeds) & ~np.isnan(series.values)
        speeds[fills], of_output[fills] = input_speeds(table, series, nominal)[fills], series.side
    return speeds, of_output


def _duties(table: LoadTable, speeds: np.ndarray, nominal: Nominal) -> list[Any]:
    """Shares stay as they are written, and durations become shares."""
    if table.timing is None:
        return [None] * len(speeds)
    if table.timing.key.startswith("revolution") and not table.speeds:
        constant(table, nominal.speed, "speed")
    weights = weights_of(table, speeds, nominal.ratio)
    return (weights if table.timing.key == "duty" else weights / weights.sum()).tolist()


def _loads(table: LoadTable, speeds: np.ndarray, nominal: Nominal) -> list[tuple[str, np.ndarray]]:
    """Each column's key and its values, for gears that run forwards."""
    loads = []
    for series in table.loads:
        key, values = series.key, series.values
        if series.is_factor:
            values, side = torques_of(table, series, speeds, nominal)
            key = f"{('input', 'output')[side]}_torque"
        loads.append((f"operation.{key}", np.where((speeds < 0) & key.endswith("torque"), -values, values)))
    return loads


def _loads_of_row(loads: list[tuple[str, np.ndarray]], row: int, both_ends: bool) -> Settings:
    first: dict[bool, Settings] = {}
    for key, values in loads:
        if not math.isnan(values[row]):
            first.setdefault(both_ends and "output" in key, {key: without_noise(values[row])})
    return {key: value for setting in first.values() for key, value in setting.items()}
