"""Quantities as people type them, in the units of the case file, and those units in SI."""

import math
import numbers
from functools import cache
from itertools import product
from typing import Any

from geometry._base.errors import InputError
from scenarios._formats.numerals import split_number
from scenarios._formats.unit_grammar import split_unit
from scenarios._formats.unit_words import meanings

MAX_LENGTH = 80
RPM = math.pi / 30
"""In rad/s."""
INCH, MM_PER_INCH = 0.0254, 25.4

# Each unit of a case file or a result: its size in SI, and what it measures.
_UNITS = {
    "": (1.0, "a plain number"),
    "mm": (1e-3, "a length"),
    "µm": (1e-6, "a length"),
    "deg": (math.pi / 180, "an angle"),
    "1/in": (1 / INCH, "a number of teeth per length"),
    "rpm": (RPM, "a rotational speed"),
    "N·m": (1.0, "a torque"),
    "N": (1.0, "a force"),
    "kW": (1e3, "a power"),
    "kg": (1.0, "a mass"),
    "kg·m²": (1.0, "a moment of inertia"),
    "GPa": (1e9, "a stress"),
    "MPa": (1e6, "a stress"),
    "kg/m³": (1.0, "a density"),
    "W/(m·K)": (1.0, "a thermal conductivity"),
    "W/K": (1.0, "a heat flow for each kelvin"),
    "J/(kg·K)": (1.0, "a specific heat"),
    "N/µm": (1e6, "a force per length"),
    "N/mm": (1e3, "a force per length"),
    "N·s/m": (1.0, "a damping coefficient"),
    "N·m/rad": (1.0, "a torsional stiffness"),
    "N·m·s/rad": (1.0, "a torsional damping coefficient"),
    "mm²/s": (1e-6, "a kinematic viscosity"),
    "°C": (1.0, "a temperature"),
    "1/K": (1.0, "a change per degree"),
    "1/GPa": (1e-9, "a change per pressure"),
    "l/min": (1e-3 / 60, "a volume flow"),
    "l": (1e-3, "a volume"),
    "m/s": (1.0, "a velocity"),
    "s": (1.0, "a time"),
    "ms": (1e-3, "a time"),
    "h": (3600.0, "a time"),
    "µrad": (1e-6, "an angle"),
    "Hz": (1.0, "a frequency"),
    "mm²": (1e-6, "an area"),
    "mm³": (1e-9, "a volume"),
    "mm/s": (1e-3, "a velocity"),
    "m/s²": (1.0, "an acceleration"),
    "rad/s²": (1.0, "an angular acceleration"),
    "N/(mm·µm)": (1e9, "a stiffness per face width"),
    "W": (1.0, "a power"),
    "W/mm": (1e3, "a power per length"),
    "kJ": (1e3, "an energy"),
    "K": (1.0, "a temperature difference"),
}
# The angle that people leave out: a speed in 1/min or Hz counts revolutions, and a damper in N·m·s is per radian.
_UNSAID = {"rpm": "turn", "N·m·s/rad": "1/radian"}
_GRAVITY, _IN_GRAVITIES = 9.80665, {"g": 1.0, "G": 1.0, "mg": 1e-3, "µg": 1e-6}
_GARBLED = {sign.encode(page).decode("cp1252"): sign for page in ("gbk", "cp949") for sign in "·μ°℃"}
"""The signs of units from Chinese and Korean Windows, as they look when read as Windows-1252."""


def to_si(number: float, unit: str) -> float:
    """A number in one of the case file's units, in SI units with radians and kelvin."""
    return number * _UNITS[unit][0] + (273.15 if unit == "°C" else 0.0)


def from_si(number: Any, unit: str) -> Any:
    """The inverse of `to_si`, for a number or an array."""
    return (number - to_si(0.0, unit)) / _UNITS[unit][0]


def without_noise(value: float) -> float:
    """Without the error in the last digits that arithmetic leaves: 0.1, and not 0.09999999999999999."""
    return float(f"{value:.12g}")


def convert(value: object, unit: str) -> float:
    """A bare number as it is, or a string with a number and an optional unit, in `unit`."""
    if isinstance(value, str):
        if len(value) > MAX_LENGTH:
            raise InputError(f"is too long for a number and its unit (the limit is {MAX_LENGTH} characters).")
        for garbled, meant in _GARBLED.items():
            value = value.replace(garbled, meant)
        number, typed = split_number(value)
        value = number if typed in ("", unit) else _rescale(number, typed, unit)
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"must be a number{f' in {unit}, or a number and its unit in quotes' if unit else ''}.")
    result = value if isinstance(value, int) else float(value)
    if not abs(result) < 1e300:
        raise InputError("must be a finite number.")
    return result


def size_of(typed: str, unit: str) -> float:
    """How much of `unit` is one of `typed`. The exponent keeps "1/min" from joining the number as a fraction."""
    return convert(f"1.0e0 {typed}", unit)


def vibration_scale(typed: str, unit: str) -> float | None:
    """How much of `unit` is one of `typed`, or None if it is of another kind. Here g is the standard gravity."""
    if unit == "m/s²" and typed in _IN_GRAVITIES:
        return _IN_GRAVITIES[typed] * _GRAVITY
    try:
        return size_of(typed, unit) if typed else None
    except InputError:
        return None


def _rescale(number: float, typed: str, unit: str) -> float:
    if typed == "%":  # Most duty tables have it, and pint takes a second to load.
        if unit:
            raise _wrong_kind(typed, unit)
        return float(f"{number / 100:.14g}")
    terms = split_unit(typed)
    target = _readings(split_unit(unit), any_case=False)[0] if unit else _registry().Unit("")
    for any_case in (False, True):
        given = _readings(terms, any_case)
        given += [each * _registry().Unit(_UNSAID[unit]) for each in given if unit in _UNSAID]
        # Root units keep the radian, which pint's own check of dimensions takes for a plain number.
        fitting = {each for each in given if _root(each) == _root(target)}
        if len(fitting) > 1:
            raise InputError(f"{typed!r} is ambiguous: it may be {' or '.join(sorted(map(str, fitting)))}.")
        if fitting and unit != "°C":
            return float(f"{_registry().convert(number, fitting.pop(), target):.14g}")
        if fitting and len(terms) == 1:
            return float(round(_registry().convert(number, str(fitting.pop()).removeprefix("delta_"), "degC"), 10))
    raise _wrong_kind(typed, unit)


def _wrong_kind(typed: str, unit: str) -> InputError:
    wanted = f"{_UNITS[unit][1]}, in {unit} or a unit of that kind" if unit else "a plain number or a percentage"
    return InputError(f"{typed!r} is the wrong kind of unit: this must be {wanted}.")


def _readings(terms: list[tuple[str, int]], any_case: bool) -> list[Any]:
    """Every pint unit that the names may stand for together."""
    options = [[_power(meaning, power) for meaning in _meanings(name, any_case)] for name, power in terms]
    return [math.prod(choice[1:], start=choice[0]) for choice in product(*options)]


def _meanings(name: str, any_case: bool) -> list[str]:
    if known := meanings(name, any_case):
        return known
    # Names that are written out, such as "millimetres", are safe to leave to pint.
    if len(name) > 3 and name.isascii() and (found := _registry().parse_unit_name(name.lower())):
        prefix, base, _ = found[0]
        # This leaves out pint's counts, and its scales with an offset or a logarithm, which cannot be multiplied.
        if _root(base).keys() - {"kelvin"} and not base.startswith("decibel"):
            return [prefix + base]
    raise InputError(f"{name!r} is not a known unit.")


def _power(meaning: str, power: int) -> Any:
    """In joined names the power belongs to the last, as in kgm², and a division to all, as in W/mK."""
    *first, last = (_registry().Unit(name) for name in meaning.split())
    return math.prod((each ** (1 if power > 0 else -1) for each in first), start=last**power)


def _root(unit: Any) -> dict[str, float]:
    return dict((1 * _registry().get_root_units(unit, check_nonmult=False)[1]).unit_items())


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
