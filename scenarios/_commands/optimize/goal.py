"""The arguments of `optimize`, checked and turned into a goal in SI units."""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from dynamics._contact.limits import maximum_torque, working_torque
from dynamics._design.goal import MODIFICATIONS, TOLERANCES, USUAL_MODIFICATIONS, Goal
from geometry._base.errors import InputError
from scenarios._case import Case
from scenarios._case.load_tables.cycle import CycleTable
from scenarios._commands.optimize.duty import own_duty, scuffing_of, table_duty
from scenarios._formats.ranges import read_range
from scenarios._formats.units import convert, to_si, without_noise

MOST_TORQUES = 12
_WIDEST_TOLERANCE = 0.1
"""In modules."""
_SOFTEST_LIMIT = 5.0
"""In MPa. A lower limit of stress was meant in GPa."""


def goal_of(
    case: Case,
    torques: Any,
    table: CycleTable | None,
    tolerances: Any,
    free: Any,
    limits: Mapping[str, float | str | None],
    seed: Any,
) -> Goal:
    """`limits` has the arguments that end in `_limit`, and the `scuffing_safety`."""
    if isinstance(seed, bool) or not isinstance(seed, numbers.Integral) or seed < 0:
        raise InputError(f"--seed {seed}: must be a whole number of zero or more.")
    if table and torques is not None:
        raise InputError("--table and --torques: give only one of them. The table's rows are the torques.")
    if limits["equivalent_limit"] is not None and not table:
        raise InputError("--equivalent-limit: needs the load cycles of a --table. Without one, use --pressure-limit.")
    duty = table_duty(case, table) if table else None
    judged = _torques(case, list(duty.weights) if duty else torques)
    duty = duty or own_duty(case, judged)
    return Goal(
        torques=judged,
        tolerances=_tolerances(case, tolerances),
        free=_free(free),
        pressure_limit=_stress("--pressure-limit", limits["pressure_limit"], "a contact pressure in MPa, such as 1500"),
        tip_limit=_share("--tip-limit", limits["tip_limit"]),
        edge_limit=_share("--edge-limit", limits["edge_limit"]),
        seed=int(seed),
        root_limit=_stress("--root-limit", limits["root_limit"], "a root stress in MPa, such as 400"),
        scuffing_safety=_safety(limits["scuffing_safety"]),
        scuffing=scuffing_of(case, duty, table),
        weights=duty.weights,
        fatigue=duty.fatigue,
        equivalent_limit=_stress("--equivalent-limit", limits["equivalent_limit"], "a pressure in MPa, such as 1200"),
    )


def _number(flag: str, value: Any, unit: str) -> float:
    try:
        return float(convert(value, unit))
    except InputError as error:
        raise InputError(f"{flag}: {value!r:.40} {error}") from None


def _items(given: Any) -> list[Any]:
    """Of a sequence, of a text with commas, or a single value."""
    if isinstance(given, str):
        return [part.strip() for part in given.split(",")]
    return list(given) if isinstance(given, Iterable) else [given]


def _own_torque(case: Case) -> float:
    try:
        torque = case.operation.point()[1]
    except InputError:
        raise InputError(
            "--torques or --table: is required, since the case's speed or torque changes with time."
        ) from None
    return torque / case.system.pair.ratio if case.operation.given_side else torque


def _expanded(item: Any) -> list[float]:
    """A torque, or a range of them."""
    if not (isinstance(item, str) and ":" in item):
        return [_number("--torques", item, "N·m")]
    bad_form = f"--torques {item}: write a range as start:stop:count, with a count from 2 to {MOST_TORQUES}."
    torques = read_range(
        item, "N·m", MOST_TORQUES, bad_form, bad_form, lambda end, error: f"--torques: {end!r:.40} {error}"
    )
    return [without_noise(torque) for torque in torques]


def _torques(case: Case, given: Any) -> tuple[float, ...]:
    items = [_own_torque(case)] if given is None else _items(given)
    torques, pair = sorted({torque for item in items for torque in _expanded(item)}), case.system.pair
    if not 1 <= len(torques) <= MOST_TORQUES:
        raise InputError(f"--torques: give 1 to {MOST_TORQUES} torques on the pinion, such as 50,150,300.")
    for torque in torques:
        if abs(torque) > maximum_torque(pair, 0):
            raise InputError(
                f"--torques: {torque:.4g} N·m would crush the teeth. "
                f"The elastic model holds up to {maximum_torque(pair, 0):.4g} N·m on this pinion."
            )
        if (lightest := working_torque(pair, torque, 0)) != torque:
            raise InputError(
                f"--torques: {torque:.4g} N·m is next to no load. Give a torque of at least "
                f"{1.01 * abs(lightest):.3g} N·m in size, positive or negative."
            )
    return tuple(torques)


def _tolerances(case: Case, given: Any) -> dict[str, float]:
    if not isinstance(given, Mapping | None):
        raise InputError(f"tolerances: must be a dictionary such as {{'misalignment': 15}}, not {given!r:.40}.")
    sizes, widest = {}, _WIDEST_TOLERANCE * case.system.pair.module
    for key, value in (given or {}).items():
        name = str(key).strip().lower().removeprefix("pair.")
        if name not in TOLERANCES:
            raise InputError(f"--tolerance {key}: must be one of {', '.join(TOLERANCES)}.")
        value = value.strip().removeprefix("±") if isinstance(value, str) else value
        sizes[name] = to_si(_number(f"--tolerance {key}", value, "µm"), "µm")
        if not 0 <= sizes[name] <= widest:
            raise InputError(
                f"--tolerance {key}={value}: must be from 0 to {1e6 * widest:.4g} µm. It applies in both directions."
            )
    return {name: sizes[name] for name in TOLERANCES if sizes.get(name)}


def _free(given: Any) -> tuple[str, ...]:
    names = USUAL_MODIFICATIONS if given is None else [str(name).lower() for name in _items(given)]
    if not names or set(names) - set(MODIFICATIONS):
        raise InputError(f"--free {','.join(names)}: name one or more of {', '.join(MODIFICATIONS)}.")
    return tuple(name for name in MODIFICATIONS if name in names)


def _stress(flag: str, given: Any, meaning: str) -> float | None:
    if given is None:
        return None
    limit = _number(flag, given, "MPa")
    if limit < _SOFTEST_LIMIT:
        raise InputError(f"{flag} {given}: must be {meaning}.")
    return to_si(limit, "MPa")


def _safety(given: Any) -> float | None:
    if given is None:
        return None
    safety = _number("--scuffing-safety", given, "")
    if safety <= 0:
        raise InputError(f"--scuffing-safety {given}: must be a safety factor above zero, such as 2.")
    return safety


def _share(flag: str, given: Any) -> float:
    share = _number(flag, given, "")
    if not 0 <= share <= 1:
        raise InputError(f"{flag} {given}: must be a share of the peak load, from 0 to 1.")
    return share
