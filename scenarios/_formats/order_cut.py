"""A measured order cut: a table of speeds, and of amplitudes whose headings say what they are.

A heading such as "DTE, 2nd harmonic, rms [dB re 1 µm]" loses its order, its statistic and its decibels here. The common
matcher then reads the quantity and the unit from what is left.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from geometry._base.errors import InputError, warn
from geometry._base.types import Array
from scenarios._formats.numerals import split_number
from scenarios._formats.tables.grid import Column, column
from scenarios._formats.tables.headings import words_of
from scenarios._formats.tables.meanings import (
    IGNORE,
    Chosen,
    Fit,
    MatchedTable,
    Meaning,
    choice,
    listed,
    match_columns,
    open_table,
    set_aside,
)
from scenarios._formats.unit_grammar import is_unit
from scenarios._formats.units import size_of, vibration_scale

SPEED, OUTPUT_SPEED, MESH_FREQUENCY, _ORDER = "speed", "output_speed", "mesh_frequency", "order"
_ROWS = (
    Meaning(OUTPUT_SPEED, "rpm", ("gear speed", "wheel speed", "output rpm"), loose=True),
    Meaning(SPEED, "rpm", ("input speed", "pinion speed", "motor speed"), ("", "n", "n1"), loose=True),
    Meaning(MESH_FREQUENCY, "Hz", ("gear mesh frequency", "gmf"), ("fm", "fz")),
    Meaning(_ORDER, "", ("harmonic", "mesh harmonic", "mesh order", "ordnung")),
)
DTE, ANGULAR_DTE, DYNAMIC_FACTOR = "dte", "angular_dte", "dynamic_factor"
ACCELERATION, RELATIVE_ACCELERATION = "acceleration", "relative_acceleration"
_OF_DTE = "dte", "te", "transmission error", "drehwegfehler", "drehfehler"
_QUANTITIES = (
    Meaning(DTE, "µm", _OF_DTE, ("",), loose=True),
    Meaning(ANGULAR_DTE, "µrad", _OF_DTE, loose=True),
    Meaning(RELATIVE_ACCELERATION, "m/s²", ("dte acceleration", "line of action acceleration"), loose=True),
    Meaning(ACCELERATION, "m/s²", ("vibration", "level", "housing acceleration"), ("", "a"), loose=True),
    Meaning("bearing_force", "N", ("lagerkraft", "bearing load"), loose=True),
    Meaning("mesh_force", "N", ("tooth force", "zahnkraft"), loose=True),
    Meaning(DYNAMIC_FACTOR, "", ("kv", "k v", "dynamikfaktor")),
)
_OTHER_FIGURES = {"mean", "max", "min", "static", "phase", "std", "deviation", "uncertainty", "rate", "loss"}
_OTHER_FIGURES |= {"simulated", "fitted"}
_USUAL_UNITS = ["m/s²", "µm", "N"]
_EXAMPLE = "order 1 dte rms [um]"


def _word(pattern: str) -> re.Pattern[str]:
    """Not inside a longer one. An underscore parts words too."""
    return re.compile(rf"(?<![^\W_])(?:{pattern})(?![^\W_])", re.IGNORECASE)


_NUMBER, _GAP = r"(\d+(?:\.\d+)?)", "[ _#.-]*"
_ORDER_WORD = rf"(?:mesh{_GAP})?(?:order|ord|harmonic|harm|ordnung|harmonische)"
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")
_ORDERS = (
    _word(rf"(?:{_ORDER_WORD}|h){_GAP}{_NUMBER}"),
    _word(rf"{_NUMBER}(?:st|nd|rd|th)?{_GAP}(?:{_ORDER_WORD}|[x×](?:{_GAP}(?:gmf|mesh|fm))?)"),
    _word(rf"(\d)(?:st|nd|rd|th)(?!{_GAP}(?:stage|gear))"),
    _word(r"a_?(\d)(?=[ _\[(]+[µμu]m)"),  # The DTE's harmonics in papers. Beside another unit it may be a sensor.
    _word(rf"({'|'.join(_ORDINALS)}){_GAP}{_ORDER_WORD}"),
)
PEAK, RMS, PEAK_TO_PEAK = "peak", "rms", "peak-to-peak"
_STATISTICS = {
    PEAK_TO_PEAK: _word(rf"(?:peak|pk|p){_GAP}(?:to|t|2)?{_GAP}(?:peak|pk|p)"),
    RMS: _word(r"r\.?m\.?s\.?|eff|effektivwert"),
    PEAK: _word(rf"(?:0|zero){_GAP}(?:to)?{_GAP}(?:peak|pk|p)|peak|pk|amplitude|ampl?"),
}
_TO_PEAK = {PEAK: 1.0, RMS: math.sqrt(2), PEAK_TO_PEAK: 0.5}
_DECIBELS = re.compile(
    r"[\[(]?(?<![^\W_])d ?B(?![^\W_]| ?\([AC]\))[ ,_]*(?:[\[(]?(?:re[fl]?\b[.:=]?|/)([^\[\]()]*)[\])]?)?[\])]?", re.I
)
_GRAVITIES = re.compile(r"(?<=[\[(_ ])(m?g|G)(?=[ ,_]*[\])]?$)")
_WIDEST_LEVEL = 400.0
"""In dB."""


@dataclass(frozen=True)
class Heading:
    """What a column holds. A value of 1, or of 0 dB, is `scale` of the quantity's `unit`.

    `order` is as it is written, and None if it is not. `statistic` is empty if none is stated. A level in dB with no
    reference has no `scale`. `words` are all that is left of the heading.
    """

    text: str
    quantity: str
    unit: str
    scale: float | None
    order: float | None
    statistic: str
    in_decibels: bool
    words: frozenset[str]

    @property
    def is_overall(self) -> bool:
        """Whether it is of the whole signal, and not of one harmonic."""
        return self.quantity == DYNAMIC_FACTOR or (
            self.order is None and self.statistic == RMS and self.quantity in (DTE, ANGULAR_DTE)
        )


@dataclass(frozen=True, eq=False)
class Cut:
    """One curve. `amplitudes` are peak values, unless it is an overall one. `speeds` are as the table has them."""

    heading: Heading
    place: int
    speeds: Array
    amplitudes: Array


@dataclass(frozen=True)
class OrderCuts:
    """`speed_key` is `SPEED` or `OUTPUT_SPEED`, in rpm, or `MESH_FREQUENCY` in Hz. `columns` is as `described`."""

    cuts: list[Cut]
    speed_key: str
    columns: list[dict[str, str | None]]


def read_order_cuts(path: Path, chosen: Chosen | None = None) -> OrderCuts:
    """A column of amplitudes is `chosen` by another heading for it. An empty cell is a point that was not measured."""
    chosen = {} if chosen is None else chosen
    table = open_table(path, (*_ROWS, *_QUANTITIES), chosen, "--column")
    renamed = {name: text for name, text in chosen.items() if _heading(column(text))}
    given = {name: IGNORE if name in renamed else text for name, text in chosen.items()}
    try:
        matches = match_columns(table.columns, _ROWS, given, path.name)
    except InputError as error:
        raise InputError(*error.problems, f'An amplitude takes a heading as its key, such as "{_EXAMPLE}".') from None
    matched = MatchedTable(path, table, matches)
    if not (speed_key := next((key for key in (SPEED, OUTPUT_SPEED, MESH_FREQUENCY) if key in matches), None)):
        raise InputError(
            f"{path.name}: has no column of speed (rpm), output_speed (rpm) or mesh_frequency (Hz). It has "
            f"{listed(each.heading for each in table.columns)}. Name it with {choice('--column', 'HEADING', SPEED)}."
        )
    taken = {match.place for match in matches.values()} | set_aside(given, table.columns)
    found = {place: _heading(each) for place, each in enumerate(table.columns) if place not in taken}
    headings = _surest({place: each for place, each in found.items() if each}, _ORDER in matches)
    for name, text in renamed.items():
        for place in set_aside({name: IGNORE}, table.columns):
            own, meant = table.columns[place], column(text)
            heading = _heading(meant if meant.unit or not own.unit else column(f"{text} [{own.unit}]"))
            if not heading:
                raise InputError(f"{choice('--column', name, text)}: the column is in {own.unit}. Give its true unit.")
            headings[place] = replace(heading, text=own.heading)
    if not headings:
        raise InputError(
            f"{path.name}: has no column of {', '.join(each.key for each in _QUANTITIES if each.key != ANGULAR_DTE)}. "
            f"It has {listed(each.heading for each in table.columns)}. Name one as in "
            f"{choice('--column', 'HEADING', _EXAMPLE)}."
        )
    for place, heading in found.items():
        text = table.columns[place].heading
        if not heading and any(each.search(text) for each in _ORDERS):
            warn(f"{path.name}: {text} is left out, as its quantity or its unit is not known. Use --column.")
    cuts = [cut for place in sorted(headings) for cut in _cuts(matched, speed_key, place, headings[place])]
    return OrderCuts(cuts, speed_key, matched.described())


def _surest(headings: dict[int, Heading], has_orders: bool) -> dict[int, Heading]:
    """Columns that name no order, or one direction of one bearing, are read only if there are no others."""
    sure = {
        place: each
        for place, each in headings.items()
        if (has_orders or each.order is not None or each.is_overall) and not is_one_direction(each)
    }
    return sure or headings


def is_one_direction(heading: Heading) -> bool:
    return heading.quantity == "bearing_force" and bool(
        heading.words & {"x", "y", "z", "axial", "vertical", "horizontal"}
    )


def _heading(own: Column) -> Heading | None:
    """None if it is no amplitude that a sweep has."""
    text = own.heading if own.unit in own.heading else f"{own.heading} [{own.unit}]"
    order = None
    if found := next(filter(None, (each.search(text) for each in _ORDERS)), None):
        order = _ORDINALS.index(found[1].lower()) + 1.0 if found[1].isalpha() else float(found[1])
        text = text.replace(found[0], " ", 1)
    statistic = ""
    for name, pattern in _STATISTICS.items():
        text, count = pattern.subn(" ", text)
        statistic = statistic or name * bool(count)
    scale: float | None = 1.0
    units: Sequence[str] = [""]
    if decibels := _DECIBELS.search(text):
        text = text.replace(decibels[0], " ", 1)
        scale, units = _reference(decibels[1] or "", own)
    text = re.sub(r"[\[(][ ,_-]*[\])]", " ", text).strip(" ,_-/")
    if order is not None and not decibels and re.fullmatch(r"\w+( +\w+)+", text) and not is_unit(text.split()[-1]):
        units = ["", *_USUAL_UNITS]  # Further words, such as a stage's name, are matched only beside a unit.
    for unit in units:
        rest = f"{text} [{unit}]" if unit else text
        if heading := _quantity(
            rest, Heading(own.heading, "", "", scale, order, statistic, bool(decibels), frozenset())
        ):
            return heading
    return None


def _reference(text: str, own: Column) -> tuple[float | None, list[str]]:
    """Of a level in dB, with its unit. Without one, the heading may go with any quantity's."""
    if not (text := text.strip(" _,")):
        return None, _USUAL_UNITS
    try:
        number, unit = split_number(text if text[0] in "0123456789." else f"1 {text}")
    except InputError as error:
        raise InputError(f"{own.heading}: the reference of its decibels {error}") from None
    return number, [unit]


def _quantity(text: str, heading: Heading) -> Heading | None:
    gravity = _GRAVITIES.search(text)
    rest = column(re.sub(r"[ ,_]+([\])])|(?<=[\[(])[ ,_]+", r"\1", _GRAVITIES.sub("m/s²", text)))
    if not rest.name and rest.heading:  # A unit alone.
        rest = column(rest.heading.strip("[]() "))
    match = next(iter(match_columns([rest], _QUANTITIES, {}, "").values()), None)
    words = words_of(rest.heading.rpartition("[")[0] or rest.heading)
    if not match or match.fit == Fit.WRONG_UNIT or words & _OTHER_FIGURES:
        return None
    unit = match.meaning.unit or ""
    size = vibration_scale(gravity[1], unit) if gravity else size_of(match.unit, unit)
    scale = heading.scale and size and heading.scale * size
    return replace(heading, quantity=match.meaning.key, unit=unit, scale=scale, words=words)


def _cuts(matched: MatchedTable, speed_key: str, place: int, heading: Heading) -> list[Cut]:
    """One, or one for each value in a column of orders."""
    own, name = matched.table.columns[place], matched.path.name
    values = np.array(matched.with_column(place, Meaning(own.name, "")).numbers(own.name, empty=math.nan))
    speeds, lines = np.array(matched.numbers(speed_key)), np.array(matched.table.lines)
    faults = {"a speed cannot be negative": speeds < 0}
    if heading.in_decibels:
        faults[f"{own.heading} is no level in dB"] = np.abs(values) > _WIDEST_LEVEL
    else:
        faults[f"{own.heading} is negative. If it is in dB, say so in its heading"] = values < 0
    for text, wrong in faults.items():
        if wrong.any():
            raise InputError(f"{name}, line {lines[wrong][0]}: {text}.")
    amplitudes = (heading.scale or 1.0) * (10 ** (values / 20) if heading.in_decibels else values)
    by_row = _ORDER in matched.matches and heading.order is None and heading.quantity != DYNAMIC_FACTOR
    orders = np.array(matched.numbers(_ORDER)) if by_row else np.zeros(len(values))
    cuts, is_measured = [], ~np.isnan(values) & (speeds > 0)
    for order in np.unique(orders[is_measured]).tolist():
        its, rows = replace(heading, order=order) if by_row else heading, is_measured & (orders == order)
        to_peak = 1.0 if its.is_overall else _TO_PEAK[its.statistic or PEAK]
        cuts.append(Cut(its, place, speeds[rows], to_peak * amplitudes[rows]))
    if not cuts:
        warn(f"{name}: {own.heading} has no values, and is left out.")
    return cuts
