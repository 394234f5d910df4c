"""The one reader of duty tables, load cases and time histories: which column gives what, and its numbers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from geometry._base.errors import InputError, warn
from geometry._base.types import Array
from scenarios._case.advice import misspelt
from scenarios._case.keys import one_line
from scenarios._case.load_tables.timing import Timing, read_timing
from scenarios._case.load_tables.vocabulary import (
    LOADS,
    LOADS_AS_FACTORS,
    SPEEDS,
    START,
    TIMINGS,
    is_a_result,
    vocabulary,
)
from scenarios._case.validate import Data
from scenarios._formats.tables.grid import Column, is_number
from scenarios._formats.tables.headings import is_unit_of, words_of
from scenarios._formats.tables.meanings import IGNORE, Chosen, Fit, MatchedTable, Meaning, choice, listed, read_columns
from scenarios._formats.tables.read import MAX_PROBLEMS
from scenarios._formats.unit_grammar import is_unit

_ACCEPTED = (
    "The names are speed or output_speed (rpm); input_torque or output_torque (N·m); input_power or output_power (kW); "
    "time or duration (s), duty or revolutions; and name. compare also takes the keys of a case file."
)
_NOT_THE_LOAD = {"ripple", "loss", "friction", "drag", "limit", "error", "amplitude", "std", "rms", "step", "resonance"}
"""Words that keep a heading such as "Drag torque [Nm]" from being guessed."""
_TIMING_WORDS = {key: key for key in ("time", "duration", "duty")} | {"hours": "duration [h]", "cycles": "revolutions"}
_LOOKS = (
    (SPEEDS, {"speed": "speed", "rpm": "speed"}, "rpm"),
    ((*LOADS, *LOADS_AS_FACTORS), {"torque": "input_torque", "nm": "input_torque", "power": "input_power"}, "N·m"),
    (TIMINGS, _TIMING_WORDS, "s"),
)
"""For each group of keys, the words that hint at one of them, and the unit that does."""


@dataclass(frozen=True, eq=False)
class Series:
    """A speed or a load in rpm, N·m or kW, or as a factor on the case's. It is NaN where a cell is empty."""

    key: str
    heading: str
    values: Array
    has_unit: bool = True
    names_its_shaft: bool = True

    @property
    def side(self) -> int:
        return int(self.key.startswith("output"))

    @property
    def quantity(self) -> str:
        """The speed, the torque or the power."""
        return self.key.removesuffix("_factor").rpartition("_")[2]

    @property
    def is_factor(self) -> bool:
        return self.key.endswith("_factor")


@dataclass(frozen=True, eq=False)
class LoadTable:
    """The first of the `speeds` and of the `loads` is the one that counts, and the others check it.

    `places` name the rows in messages. `settings` holds the cells under other keys of a case, with their column's unit.
    `columns` says which heading became what, for the summary. Messages call the user's choice `option`.
    """

    name: str
    places: tuple[str, ...]
    speeds: tuple[Series, ...]
    loads: tuple[Series, ...]
    timing: Timing | None
    names: tuple[str, ...] = ()
    settings: dict[str, tuple[list[str], str]] = field(default_factory=dict)
    unread: tuple[Column, ...] = ()
    columns: list[dict[str, Any]] = field(default_factory=list)
    option: str = "--column"

    @property
    def is_history(self) -> bool:
        return self.timing is not None and self.timing.key == "time"

    def heading_of(self, key: str) -> str:
        return next((column["heading"] for column in self.columns if column["key"] == key), key)

    def fix(self, heading: str, key: str) -> str:
        return choice(self.option, heading, key)

    def refuse(self, wrong: np.ndarray, reason: str) -> None:
        if wrong.any():
            rows = np.flatnonzero(wrong)[:MAX_PROBLEMS]
            raise InputError(*(f"{self.name}, {self.places[row]}: {reason}" for row in rows))


def read_load_table(
    path: Path,
    chosen: Chosen | None = None,
    option: str = "--column",
    *,
    cases: Sequence[Data] | None = None,
    expect_history: bool = False,
    both_ends: bool = False,
) -> LoadTable:
    """With the `cases` that its rows will change, it is a table of load cases: any key of theirs may be a column, and a
    cell may be empty. `both_ends` says that a load on the input and one on the output both count."""
    found = _without_strays(read_columns(path, vocabulary(cases or ()), chosen, option))
    _refuse_what_is_missed(found, needs_a_point=cases is None)
    label = _label_key(found)
    names = tuple(one_line(cell) for cell in found.cells(label)) if label else ("",) * len(found.table.rows)
    timing = read_timing(found, names, expect_history)

    empty = None if cases is None else math.nan
    speeds = _all_series(found, SPEEDS, empty)
    loads = _with_their_shafts(found, _all_series(found, (*LOADS, *LOADS_AS_FACTORS), empty), speeds)
    case_keys = [key for key in found.matches if "." in key and cases is not None]
    used = {each.key: source for source, each in (*_counting(speeds, False), *_counting(loads, both_ends))}
    used |= {key: key for key in case_keys} | (
        {"name": label} if label and not (timing and timing.key == "time") else {}
    )
    used |= {timing.key: timing.source} if timing else {}
    if timing and timing.key == "time" and timing.source != "date" and "date" in found.matches:
        used["date"] = "date"
    if timing and timing.source == "end_time" and START in found.matches:
        used[START] = START
    read = replace(found, matches={key: found.matches[source] for key, source in used.items()})
    _warn_of_guesses(read)
    table = LoadTable(
        name=path.name,
        places=tuple(f"line {line}" for line in found.table.lines),
        speeds=tuple(speeds.values()),
        loads=tuple(loads.values()),
        timing=timing,
        names=names,
        settings={key: (found.cells(key), found.matches[key].unit) for key in case_keys},
        unread=() if is_a_result(found) else tuple(read.unread()),
        columns=read.described(),
        option=option,
    )
    _check_timing(table)
    if table.unread:
        has_keys = cases is None and any("." in key for key in found.matches)
        why = " Only compare changes a key of the case from row to row." if has_keys else ""
        warn(f"{path.name}: these columns are not read: {listed(each.heading for each in table.unread)}.{why}")
    return table


def _without_strays(found: MatchedTable) -> MatchedTable:
    """Less the columns whose headings fit, but that hold something else. A first column of text names the rows."""
    matches = dict(found.matches)
    for key, match in found.matches.items():
        ends_in_unit = "." in key and match.unit and not found.table.columns[match.place].unit
        is_figure = is_a_result(found) and (ends_in_unit or key == "revolutions" or match.fit == Fit.GUESSED)
        is_other = match.fit == Fit.GUESSED and words_of(match.heading) & _NOT_THE_LOAD
        is_cos_phi = key == "power_factor" and not match.unit and "speed_factor" not in matches
        is_blank = not any(found.cells(key)) and not ("." in key or _is_last_of_its_group(key, matches))
        if ((is_figure or is_other or is_cos_phi) and match.fit < Fit.DOTTED_KEY) or is_blank:
            del matches[key]
    found, first = replace(found, matches=matches), [row[0] for row in found.table.rows]
    is_text = all(cell[:1].isalpha() for cell in first) and len(set(first)) == len(first) > 1
    if is_text and "name" not in matches and found.table.columns[0] in found.unread():
        return found.with_column(0, Meaning("name", None))
    return found


def _is_last_of_its_group(key: str, keys: Iterable[str]) -> bool:
    return any([each for each in keys if each in group] == [key] for group, _, _ in _LOOKS)


def _label_key(found: MatchedTable) -> str | None:
    """Words name a row better than its number."""
    keys = [key for key in ("name", "number") if key in found.matches]
    return next((key for key in keys if not all(map(is_number, found.cells(key)))), keys[0] if keys else None)


def _refuse_what_is_missed(found: MatchedTable, needs_a_point: bool) -> None:
    """A logger's other channels are passed over, but not one that may be the speed, the load or the time it lacks."""
    name, given = found.path.name, found.matches.keys()
    on_road = [each.heading for each in found.unread() if words_of(each.heading) & {"mph", "kph", "kmh"}]
    on_road += [found.matches["road_speed"].heading] if "road_speed" in given else []
    may_turn = any(is_unit(each.unit) and is_unit_of(each.unit, "rpm") for each in found.unread() if on_road)
    if on_road and not (given & set(SPEEDS) or may_turn):
        raise InputError(_road_cycle(found, on_road[-1]))
    problems = []
    for keys, hints, unit in _LOOKS:
        for column in () if given & set(keys) or is_a_result(found) else found.unread():
            if key := _hinted(column, hints, unit):
                meant, aside = (choice(found.option, column.heading, each) for each in (key, IGNORE))
                question = f"Did you mean {key.partition(' ')[0]}? Then give {meant}, or else {aside}."
                problems.append(f"{name}: the column {column.heading} is not known. {question}")
    has_point = given & {*SPEEDS, *LOADS, *LOADS_AS_FACTORS}
    if not problems and not has_point and (needs_a_point or not any("." in key for key in given)):
        headings = [each.heading for each in found.table.columns]
        problems.append(
            f"{name}: has no column for a speed or a load among {listed(headings)}. "
            f"Name one, as with {choice(found.option, headings[-1], 'input_torque')}."
        )
    if problems:
        raise InputError(*problems[:MAX_PROBLEMS], _ACCEPTED)


def _hinted(column: Column, hints: dict[str, str], unit: str) -> str | None:
    """The key that the column's words, a typing error in one of them, or its unit points to."""
    words = sorted(words_of(column.name))
    if word := next(filter(None, (misspelt(word, hints) for word in words)), None):
        return hints[word].replace("input", "output") if "output" in words else hints[word]
    return next(iter(hints.values())) if is_unit(column.unit) and is_unit_of(column.unit, unit) else None


def _road_cycle(found: MatchedTable, heading: str) -> str:
    said = f"{found.path.name}: {heading} is a speed over the ground, as in a road cycle, and not a shaft's"
    speed = "Add a column output_speed [rad/s]: the road speed in m/s over the wheel's radius, times any final drive."
    if found.matches.keys() & set(LOADS):
        return f"{said}. {speed}"
    return (
        f"{said}, and the table has no torque. {speed} Add output_torque [Nm] too: the force that accelerates the "
        "vehicle and overcomes its road load, times that radius, over the final drive."
    )


def _all_series(found: MatchedTable, keys: Sequence[str], empty: float | None) -> dict[str, Series]:
    """By their matched keys, the one that counts first. Faults in the others do harm only if they fill its gaps."""

    def doubt(key: str) -> tuple[bool, int]:
        fit = found.matches[key].fit
        return key.endswith("_factor") and fit < Fit.CHOSEN, -(Fit.NAMED if fit == Fit.NAMED_WITH_UNIT else fit)

    series: dict[str, Series] = {}
    for key in sorted((key for key in keys if key in found.matches), key=doubt):
        match = found.matches[key]
        if series and (match.fit <= Fit.GUESSED or key.endswith("_factor")):
            continue
        try:
            values = np.array(found.numbers(key, math.nan if series else empty))
        except InputError:
            if series and not np.isnan([each.values for each in series.values()]).all(axis=0).any():
                continue
            raise
        has_unit = bool(match.unit) or not all(is_number(cell) for cell in found.cells(key)[:1])
        is_bare = key in ("torque", "power") or words_of(found.table.columns[match.place].name) <= {"speed", "rpm", "n"}
        series[key] = Series(key, match.heading, values, has_unit, match.fit == Fit.CHOSEN or not is_bare)
    return series


def _with_their_shafts(found: MatchedTable, loads: dict[str, Series], speeds: dict[str, Series]) -> dict[str, Series]:
    """A torque or a power that names no shaft is on that of the speed, unless it only repeats one that does name it."""
    side = "output" if speeds and next(iter(speeds.values())).side and "speed" not in speeds else "input"
    placed: dict[str, Series] = {}
    for key, series in loads.items():
        if key in ("torque", "power"):
            named = [loads[own] for own in (f"input_{key}", f"output_{key}") if own in loads]
            if any(np.array_equal(each.values, series.values, equal_nan=True) for each in named):
                continue
            series = replace(series, key=f"{side}_{key}")
            if not (placed or is_a_result(found) or found.matches[key].fit == Fit.GUESSED):
                other = found.fix(key, f"{'input' if series.side else 'output'}_{key}")
                warn(f"{found.path.name}: {series.heading} is taken as {series.key}. For the other end, give {other}.")
        placed[key] = series
    return placed


def _counting(series: dict[str, Series], both_ends: bool) -> list[tuple[str, Series]]:
    """The first, the first on the other end if both count, and any that fills an empty cell of those before it."""
    counting: list[tuple[str, Series]] = []
    for source, each in series.items():
        rivals = [own.values for _, own in counting if own.side == each.side or not both_ends]
        if not rivals or (np.isnan(rivals).all(axis=0) & ~np.isnan(each.values)).any():
            counting.append((source, each))
    return counting


def _warn_of_guesses(read: MatchedTable) -> None:
    for key, match in read.matches.items():
        if match.fit == Fit.GUESSED:
            warn(f"{read.path.name}: {match.heading} is taken as {key}. If it is not, give {read.fix(key, 'KEY')}.")
        elif key.endswith("_factor") and "." not in key:
            warn(f"{read.path.name}: {match.heading} is taken as a share of the case's {key.partition('_')[0]}.")


def _check_timing(table: LoadTable) -> None:
    if table.timing is None:
        return
    values = table.timing.values
    if not table.is_history:
        table.refuse(values < 0, "a duty or a duration must be zero or more.")
        if not values.any():
            raise InputError(f"{table.name}: has no row with a duty or a duration above zero.")
        return
    as_duty = f"If the column holds each row's duration, give {table.fix(table.heading_of('time'), 'duration')}."
    if (back := np.flatnonzero(np.diff(values) < 0)).size:
        row = back[0] + 1
        raise InputError(
            f"{table.name}, {table.places[row]}: the time must not go back, but it goes back from "
            f"{values[row - 1]:.12g} to {values[row]:.12g} s. {as_duty}"
        )
    if values[-1] == values[0]:
        raise InputError(f"{table.name}: a time history needs at least two different times. {as_duty}")
