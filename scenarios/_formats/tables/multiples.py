"""A column that counts in multiples of its unit, such as [10^8 N/m], [0.0001 in] or (x1000)."""

import re

from scenarios._formats.unit_grammar import is_unit

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_FACTOR = re.compile(
    r"""(?P<times>[x×*]\ ?)?
    (?: 10(?:\^(?P<power>-?\d{1,2})|(?P<raised>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,2}))
      | (?P<number>1e[+-]?\d{1,2}|0?\.0*1)
      | (?P<thousands>1(?:000){1,3})
      | (?P<million>millions?|mio\.?) )
    \ ?[*·]?\ ?(?P<unit>\D.*)?""",
    re.VERBOSE | re.IGNORECASE,
)


def split_factor(text: str) -> tuple[float, str]:
    """The factor and the unit. "1000 Nm" has none: it may be the load at which the column was measured."""
    found = _FACTOR.fullmatch(text)
    if not found or (found["unit"] and not is_unit(found["unit"])):
        return 1.0, text
    unit = found["unit"] or ""
    if found["thousands"] and not found["times"] and unit not in ("", "h"):
        return 1.0, text
    power = found["power"] or (found["raised"] or "6").translate(_RAISED)
    return float(found["number"] or found["thousands"] or f"1e{power}"), unit


def multiplied(cell: str, factor: float) -> str:
    """A cell that is no bare number stays as it is."""
    try:
        return cell if factor == 1 else f"{float(cell) * factor:.14g}"
    except ValueError:
        return cell
