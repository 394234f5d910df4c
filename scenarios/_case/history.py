"""`operation.history`: a logged speed or torque, which takes the place of the constant one."""

import bisect
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from scenarios._case.keys import Key

COLUMNS = {
    "time": Key("s", -1e12, 1e12),
    "speed": Key("rpm", 0, 1e6),
    "output_speed": Key("rpm", 0, 1e6),
    "input_torque": Key("N·m", -1e9, 1e9),
    "output_torque": Key("N·m", -1e9, 1e9),
    "input_power": Key("kW", -1e6, 1e6),
    "output_power": Key("kW", -1e6, 1e6),
}
_ALTERNATIVES = (("speed", "output_speed"), ("input_torque", "input_power"), ("output_torque", "output_power"))
History = dict[str, tuple[float, ...]]
"""Columns by name, in the units of the case file."""


@dataclass(frozen=True)
class Logged:
    """A function of the time in s: linear between its rows, and level beyond them. Unlike a closure, it pickles."""

    times: tuple[float, ...]
    values: tuple[float, ...]

    def __call__(self, time: float) -> float:
        after = bisect.bisect_right(self.times, time)
        if after in (0, len(self.times)):
            return self.values[0 if after == 0 else -1]
        share = (time - self.times[after - 1]) / (self.times[after] - self.times[after - 1])
        return self.values[after - 1] + share * (self.values[after] - self.values[after - 1])


def checked_history(value: Any) -> History:
    """Two rows at one time make a step."""
    if not (isinstance(value, dict) and all(isinstance(column, list | tuple) for column in value.values())):
        raise ValueError("must be a table's file name, or lists such as { time = [0, 1], input_torque = [50, 80] }.")
    if "time" not in value or len(value) < 2 or value.keys() - COLUMNS.keys():
        raise ValueError(f"needs time, with any of {', '.join(list(COLUMNS)[1:])}, and takes nothing else.")
    if both := next((pair for pair in _ALTERNATIVES if value.keys() >= set(pair)), None):
        raise ValueError(f"{' and '.join(both)}: give only one of these.")
    if len({len(column) for column in value.values()}) > 1:
        raise ValueError("needs as many values in each list as there are times.")
    history = {name: _checked_column(name, column) for name, column in value.items()}
    times = history["time"]
    for row, (earlier, later) in enumerate(pairwise(times), 2):
        if later < earlier:
            raise ValueError(f"the time goes back from {earlier:g} to {later:g} s in row {row}.")
    if len(times) < 2 or times[-1] == times[0]:
        raise ValueError("needs two or more different times.")
    if any(name.endswith("speed") and not any(column) for name, column in history.items()):
        raise ValueError("the speed is zero throughout.")
    return history


def _checked_column(name: str, column: Any) -> tuple[float, ...]:
    values = []
    for row, cell in enumerate(column, 1):
        try:
            values.append(COLUMNS[name].read(cell))
        except ValueError as error:
            raise ValueError(f"{name} = {cell!r} in row {row}: {error}") from None
    return tuple(values)


def has_speed(columns: Iterable[str]) -> bool:
    return any(name.endswith("speed") for name in columns)


def duration(history: History) -> float:
    return history["time"][-1] - history["time"][0]
