"""Whether a table suits the gears that it is for, and if not, the likely cause."""

import math
from collections.abc import Mapping

import numpy as np

from dynamics import System, Train
from dynamics._efficiency.loss_model import LossModel
from geometry._base.errors import warn
from geometry._base.types import Array
from scenarios._case.load_tables.points import Nominal, input_speeds, torques_of
from scenarios._case.load_tables.table import LoadTable, Series
from scenarios._formats.units import RPM

_OTHER_UNITS = {
    "speed": {"rad/s": 1 / RPM, "Hz": 60.0},
    "torque": {"Nmm": 1e-3, "kNm": 1e3, "lbf·in": 0.113},
    "power": {"W": 1e-3, "MW": 1e3},
}
"""Each in the unit of a bare number."""
_USUAL = {"speed": (1 / 4, 5.0), "torque": (1 / 10, 3.0), "power": (1 / 10, 3.0)}
"""The range of a table's peak over the case's own value that passes, where its unit or its shaft is assumed."""
_CREDIBLE = 1 / 100, 20.0
"""The same, where the table states both."""
_EXPLAINED = 1 / 3, 3.0
"""The same, for a cause to be named."""
_TYPICAL_SHARE = 1 / 20
"""Of the torque that would crush the teeth: about what hardened gears are rated for."""
_FASTEST_ON_A_ROAD = 250.0
"""In km/h."""
_SPEEDS_AGREE, _LOADS_AGREE = 1.03, 1.4
"""By so much may the peaks of two columns differ that say the same. Losses lie between two loads."""


def check_against_gears(table: LoadTable, gearbox: System | Train, nominal: Nominal) -> None:
    """Warn of a column that is likelier in another unit or on the other shaft, and of columns that disagree."""
    if table.speeds:
        speeds = input_speeds(table, table.speeds[0], nominal)
        _check_speeds(table, speeds, nominal)
    elif nominal.speed:
        speeds = np.full(len(table.places), nominal.speed)
    else:
        return
    if table.loads:
        _check_loads(table, np.nan_to_num(speeds, nan=nominal.speed or 0.0), gearbox, nominal)


def load_causes(table: LoadTable, torques: Array, side: int, gearbox: System | Train, nominal: Nominal) -> str:
    """Sentences on what would make these torques ordinary ones, or nothing."""
    if not table.loads or table.loads[0].is_factor or not table.columns:
        return ""
    return _causes(table, table.loads[0], _peak(torques) / _usual_torque(side, gearbox, nominal), nominal.ratio)


def _peak(values: Array) -> float:
    return float(np.abs(np.nan_to_num(values)).max())


def _usual_torque(side: int, gearbox: System | Train, nominal: Nominal) -> float:
    if nominal.torque:
        return abs(nominal.torque) * nominal.ratio ** (side - nominal.side)
    return _TYPICAL_SHARE * LossModel.of(gearbox).maximum_torque(side)


def _is_unusual(series: Series, size: float, is_rough: bool = False) -> bool:
    """`size` is the column's peak over the usual value, which `is_rough` if the case has none of its own."""
    low, high = _USUAL[series.quantity]
    if is_rough or series.has_unit:
        low = _CREDIBLE[0]
    if is_rough or (series.has_unit and series.names_its_shaft):
        high = _CREDIBLE[1]
    return size > 0 and not series.is_factor and not low <= size <= high


def _check_speeds(table: LoadTable, speeds: Array, nominal: Nominal) -> None:
    first, peak = table.speeds[0], _peak(speeds)
    size = peak / nominal.speed if nominal.speed else 1.0
    like_a_road = table.is_history and not (first.has_unit or first.names_its_shaft) and peak < _FASTEST_ON_A_ROAD * RPM
    if like_a_road and peak and (_is_unusual(first, size) or not table.loads):
        warn(
            f"{table.name}: {first.heading} has no unit and reaches only {peak / RPM:.4g}, like a road cycle in km/h "
            "or mph. It is taken in rpm. A road cycle must first be turned into a shaft's speed and torque."
        )
    elif _is_unusual(first, size):
        warn(
            f"{table.name}: {first.heading} takes the input to {peak / RPM:.4g} rpm, which is {size:.3g} times the "
            f"case's speed.{_causes(table, first, size, nominal.ratio)}"
        )
    for other in table.speeds[1:]:
        if apart := _apart(speeds, input_speeds(table, other, nominal), _SPEEDS_AGREE):
            ratio = nominal.ratio * apart ** (1 if other.side else -1)
            warn(
                f"{table.name}: {first.heading} and {other.heading} show a ratio of {ratio:.4g}, but these gears have "
                f"{nominal.ratio:.4g}. Only {first.heading} is read. Is the table for other gears?"
            )


def _check_loads(table: LoadTable, speeds: Array, gearbox: System | Train, nominal: Nominal) -> None:
    first = table.loads[0]
    torques, side = torques_of(table, first, speeds, nominal)
    size = _peak(torques) / _usual_torque(side, gearbox, nominal)
    if _is_unusual(first, size, is_rough=not nominal.torque):
        usual = "the case's torque" if nominal.torque else "what steel gears of this size usually carry"
        warn(
            f"{table.name}: {first.heading} puts up to {_peak(torques):.4g} N·m on the {('input', 'output')[side]}, "
            f"which is {size:.3g} times {usual}.{_causes(table, first, size, nominal.ratio)}"
        )
    powers = np.nan_to_num(torques * speeds) / nominal.ratio**side
    if powers.max() <= 0 < np.count_nonzero(powers) - 1 and (nominal.torque or 0) >= 0:
        warn(
            f"{table.name}: in every row the torque opposes the speed, so the output drives the input throughout. "
            f"If {first.heading} has the sign of a reaction, reverse it."
        )
    for other in table.loads[1:]:
        own, own_side = torques_of(table, other, speeds, nominal)
        if apart := _apart(powers, own * speeds / nominal.ratio**own_side, _LOADS_AGREE):
            warn(
                f"{table.name}: with these speeds and gears, {first.heading} gives {apart:.3g} times the power that "
                f"{other.heading} gives. Only {first.heading} is read. Check their units and their shafts."
            )


def _apart(first: Array, second: Array, allowed: float) -> float | None:
    """The one's peak over the other's, in the rows that both have, if they differ by more than is allowed."""
    both = ~np.isnan(first + second)
    peaks = _peak(np.where(both, first, 0)), _peak(np.where(both, second, 0))
    return peaks[0] / peaks[1] if all(peaks) and max(peaks) > allowed * min(peaks) else None


def _causes(table: LoadTable, series: Series, size: float, ratio: float) -> str:
    """The two slips that best explain a peak of this size over the usual, each with its remedy."""
    quantity, peak = series.quantity, _peak(series.values)
    slips: dict[tuple[str, str], float] = {}
    for unit, scale in _OTHER_UNITS[quantity].items():
        if scale in (1e-3, 1e3) or not series.has_unit:  # A stated unit may still have the wrong prefix.
            slips[f"it is in {unit}", f"{series.key} [{unit}]"] = scale
    if quantity != "power":
        end = ("output", "input")[series.side]
        key = "speed" if (end, quantity) == ("input", "speed") else f"{end}_{quantity}"
        slips[f"it is the {end}'s", key] = ratio ** ((1 if quantity == "speed" else -1) * (1 - 2 * series.side))
    if not series.has_unit and table.option.startswith("--"):
        slips["it is a factor on the case's", f"{quantity}_factor"] = peak / size
    return "".join(f" If {cause}, give {table.fix(series.heading, key)}." for cause, key in _likeliest(slips, size))


def _likeliest(slips: Mapping[tuple[str, str], float], size: float) -> list[tuple[str, str]]:
    fitting = [slip for slip, scale in slips.items() if _EXPLAINED[0] <= size * scale <= _EXPLAINED[1]]
    return sorted(fitting, key=lambda slip: abs(math.log(size * slips[slip])))[:2]
