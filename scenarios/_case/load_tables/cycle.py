"""A duty table or a time history as the cycle that `losses`, `rate` and `optimize` work through."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dynamics._efficiency.cycle import Cycle, history
from dynamics._efficiency.loss_model import LossModel
from dynamics._operation import load_law
from geometry._base.errors import InputError, warn
from geometry._base.types import Array
from scenarios._case.case import Case
from scenarios._case.load_tables.checks import check_against_gears, load_causes
from scenarios._case.load_tables.logged import logged_table
from scenarios._case.load_tables.points import (
    Nominal,
    constant,
    input_speeds,
    refuse_power_at_standstill,
    torques_of,
    weights_of,
)
from scenarios._case.load_tables.table import LoadTable, read_load_table
from scenarios._case.sources import find
from scenarios._formats.files import FileName, as_path
from scenarios._formats.tables.meanings import Chosen
from scenarios._formats.units import to_si
from scenarios._result import Columns, in_units

_FASTEST = to_si(1e6, "rpm")
_LOAD_KEYS = ("input_torque", "output_torque", "input_power", "output_power")


@dataclass(frozen=True, eq=False)
class CycleTable:
    """The rows in SI units, and the `cycle` that they make. `timed` says that its weights are seconds.

    A history has `times`, and a duty table has `names`. `replaces` holds the case's keys that the table overrules.
    `read_as` is for the summary, and says which column became what.
    """

    name: str
    replaces: frozenset[str]
    speeds: Array
    torques: Array
    cycle: Cycle
    timed: bool
    times: Array | None = None
    names: tuple[str, ...] = ()
    read_as: dict[str, Any] = field(default_factory=dict)

    def as_columns(self) -> Columns:
        """The rows for a result's table, such that it can be read back. `torque_nm` is on the end that was given."""
        weights = self.cycle.weights
        columns = {"name": np.array(self.names)} if self.times is None else {"time_s": self.times}
        columns |= {"duration_s": weights} if self.timed and self.times is None else {}
        return columns | in_units({"speed_rpm": self.speeds} | torque_columns(self.torques, self.cycle.side))


def torque_columns(torques: Array, side: int) -> Columns:
    """A torque with no end in its name would be read back as the input's."""
    return {"torque_nm": torques} | ({"output_torque_nm": torques} if side else {})


def cycle_of(case: Case, file: FileName | None, columns: Chosen | None = None) -> CycleTable | None:
    """That of the table, or else of `operation.history`. A speed or a load that it lacks is the case's."""
    nominal = _nominal(case)
    if file is not None:
        table = read_load_table(find(as_path(file, "table")), columns)
        check_against_gears(table, case.system, nominal)
        return _cycle(table, case, nominal)
    refuse_columns_without_table(columns)
    if not (log := case._file.operation.log):
        return None
    if case.operation.drive == "free":
        raise InputError('operation.drive = "free": only gearpair run can find the speed under operation.history.')
    return _cycle(logged_table(log), case, nominal)


def _nominal(case: Case) -> Nominal:
    """One stage of a train has its own speed and pinion torque, which no file holds."""
    if not case._whole:
        return Nominal.of(case._file.operation, case.system.ratio)
    speed, torque = (None if callable(each) else each for each in (case.operation.speed, case.operation.input_torque))
    return Nominal(case.system.ratio, speed, torque, side=0)


def refuse_columns_without_table(columns: Chosen | None) -> None:
    if columns:
        raise InputError(
            "--column: names the columns of a --table, and none is given. Those of a case's history are named in the "
            'case: history = { file = "log.csv", columns = { "Channel 1" = "speed" } }.'
        )


def _cycle(table: LoadTable, case: Case, nominal: Nominal) -> CycleTable:
    count = len(table.places)
    if table.speeds:
        speeds = input_speeds(table, table.speeds[0], nominal)
    else:
        speeds = np.full(count, constant(table, case.operation.speed, "speed"))
    torques, side = _torques(table, speeds, case, nominal)
    _check_range(table, speeds, torques, side, case, nominal)
    replaced = ["history"]
    replaced += ["speed"] if table.speeds and not table.speeds[0].is_factor else []
    replaced += _LOAD_KEYS if table.loads and not table.loads[0].is_factor else []
    rows = table.name, frozenset(f"operation.{key}" for key in replaced), speeds, torques
    read_as = {"table_columns": table.columns} if table.columns else {}

    if table.timing and table.is_history:
        times = table.timing.values
        return CycleTable(*rows, history(times, speeds, torques, side), timed=True, times=times, read_as=read_as)
    if count > 1 and not table.timing:
        warn(f"{table.name}: has no column time, duration or duty, so all rows count alike.")
    cycle = Cycle(speeds, torques, side, weights_of(table, speeds, nominal.ratio), np.arange(count))
    timed = table.timing is not None and table.timing.key in ("duration", "revolutions")
    names = tuple(name or place for name, place in zip(table.names, table.places, strict=True))
    return CycleTable(*rows, cycle, timed=timed, names=names, read_as=read_as)


def _torques(table: LoadTable, speeds: Array, case: Case, nominal: Nominal) -> tuple[Array, int]:
    """With the side that they act on."""
    if table.loads:
        refuse_power_at_standstill(table, table.loads[0], speeds)
        return torques_of(table, table.loads[0], speeds, nominal)
    operation, side = case.operation, case.operation.given_side
    torque = constant(table, operation.output_torque if side else operation.input_torque, "input_torque")
    if table.columns:
        law = "follows the speed by operation.speed_exponent" if operation.speed_exponent else "acts in every row"
        warn(f"{table.name}: has no torque, so the case's {torque:.4g} N·m {law}.")
    return np.where(speeds < 0, -torque, torque) * load_law(operation, np.abs(speeds)), side


def _check_range(table: LoadTable, speeds: Array, torques: Array, side: int, case: Case, nominal: Nominal) -> None:
    table.refuse(np.abs(speeds) > _FASTEST, "the speed must be within ±1e+06 rpm.")
    maximum = LossModel.of(case.system).maximum_torque(side)
    if (crushing := np.flatnonzero(np.abs(torques) > maximum)).size:
        raise InputError(
            f"{table.name}, {table.places[crushing[0]]}: the torque would crush the teeth, above {maximum:.4g} N·m."
            + load_causes(table, torques, side, case.system, nominal)
        )
    if speeds.min() < 0:
        warn(f"{table.name}: negative speeds are taken as the mirror image of running forwards.")
