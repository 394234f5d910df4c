"""A table's rows as the input's speeds and one end's torques, in SI units."""

from typing import NamedTuple

import numpy as np

from geometry._base.errors import InputError, warn
from geometry._base.types import Array
from scenarios._case.load_tables.table import LoadTable, Series
from scenarios._case.schema import OperationTable
from scenarios._formats.units import RPM, to_si

_KW = to_si(1.0, "kW")


class Nominal(NamedTuple):
    """What a table is read against: the `ratio` of input to output speed, and the case's own constant point.

    That is the input's `speed` in rad/s, and the `torque` in N·m on the input (`side` 0) or the output.
    """

    ratio: float
    speed: float | None
    torque: float | None
    side: int

    @classmethod
    def of(cls, operation: OperationTable, ratio: float) -> "Nominal":
        speed = operation.si("speed")
        for side, end in enumerate(("input", "output")):
            torque, power = operation.si(f"{end}_torque"), operation.si(f"{end}_power")
            if power is not None and speed:
                torque = power / speed * ratio**side
            if torque is not None:
                return cls(ratio, speed, torque, side)
        return cls(ratio, speed, None, 0)


def input_speeds(table: LoadTable, series: Series, nominal: Nominal) -> Array:
    if series.is_factor:
        return series.values * constant(table, nominal.speed, "speed")
    return series.values * RPM * nominal.ratio**series.side


def torques_of(table: LoadTable, series: Series, speeds: Array, nominal: Nominal) -> tuple[Array, int]:
    """With the side that they act on. A power at standstill gives no torque."""
    side = nominal.side if series.is_factor else series.side
    values = series.values * (constant(table, nominal.torque, "input_torque") if series.is_factor else 1.0)
    if series.quantity == "torque":
        return values, side
    own = speeds / nominal.ratio**side
    powers = values * (constant(table, nominal.speed, "speed") / nominal.ratio**side if series.is_factor else _KW)
    return np.divide(powers, own, out=np.zeros_like(own), where=own != 0), side


def refuse_power_at_standstill(table: LoadTable, load: Series, speeds: Array) -> None:
    if load.quantity == "power":
        table.refuse((speeds == 0) & (load.values != 0), f"{load.key} must be zero at standstill.")


def constant(table: LoadTable, value: object, key: str) -> float:
    if not isinstance(value, int | float):
        raise InputError(f"{table.name}: needs a column {key}, since the case has no constant one.")
    return value


def weights_of(table: LoadTable, speeds: Array, ratio: float) -> Array:
    """A duty table's durations in s, or its shares. Revolutions are those of the shaft whose speed it has."""
    if table.timing is None:
        return np.ones(len(speeds))
    key, values = table.timing.key, table.timing.values
    if key in ("duration", "duty"):
        return values
    side, heading = table.speeds[0].side if table.speeds else 0, table.heading_of(key)
    table.refuse((speeds == 0) & (values > 0), f"{heading} must be zero at standstill.")
    warn(f"{table.name}: {heading} is taken to count the revolutions of the {('input', 'output')[side]}.")
    turns_per_second = np.abs(speeds) / (2 * np.pi * ratio**side)
    return np.divide(values, turns_per_second, out=np.zeros_like(values), where=speeds != 0)
