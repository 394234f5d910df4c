"""How long each row of a table lasts: whether it is a moment of a history, or a line of a duty table."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geometry._base.errors import InputError, warn
from geometry._base.types import Array
from scenarios._case.load_tables.vocabulary import INSTANTS, RUNNING_TOTALS, START, TIMINGS, WEIGHTS, is_a_result
from scenarios._formats.tables.clock import DAY, is_clock, read_clock
from scenarios._formats.tables.grid import is_number
from scenarios._formats.tables.headings import PER_PERIOD
from scenarios._formats.tables.meanings import Fit, MatchedTable
from scenarios._formats.units import size_of

_HOUR = 3600.0
_MOST_DUTY_ROWS = 20
"""A longer table whose times rise evenly is a history, whatever else it has."""
_FEWEST_SAMPLES = 6
_MS_SINCE_1970 = 1e11
"""A time above this counts milliseconds, since in seconds it would be over 3,000 years."""
_DAYS_SINCE_1900 = 32_874, 73_051
"""From 1990 to 2100."""
_DECIMALS_OF_SECONDS = 4
_SHARE_TOLERANCE = 0.01
_WORDS = {"time": "the times of a history", "duration": "each row's duration"}


class Timing(NamedTuple):
    """`key` is "time" for a history, or one of `WEIGHTS`. `source` is the key under which its column was matched."""

    key: str
    source: str
    values: Array


def read_timing(found: MatchedTable, names: Sequence[str], expect_history: bool) -> Timing | None:
    """Times and durations are in s. Where the table could be either, `expect_history` decides, with a warning."""
    keys = [key for key in TIMINGS if key in found.matches]
    keys = [key for key in keys if found.matches[key].fit == Fit.CHOSEN] or keys
    keys = [key for key in keys if key in (*INSTANTS, *WEIGHTS)] or keys
    keys = [key for key in keys if found.matches[key].fit > Fit.GUESSED] or keys
    instant = next((key for key in keys if key in INSTANTS), None)
    weight = next((key for key in keys if key in WEIGHTS), None)
    if instant == "date" and weight:
        instant = None
    if instant:
        times, running = _times(found, instant)
        if weight == "duration" and not _is_sampled(running):
            return _weights(found, weight)
        if instant != "time" or _is_history(found, times, running, names, bool(weight), expect_history):
            return Timing("time", instant, _in_seconds(found, instant, running))
        return _checked_durations(found, Timing("duration", instant, times))
    if weight:
        return _weights(found, weight)
    return _from_running_total(found, keys[0], expect_history) if keys else None


def _from_running_total(found: MatchedTable, key: str, expect_history: bool) -> Timing:
    """Each row lasts from its start, or else from the end of the row before it. Times from zero on are a history's."""
    totals, running = _times(found, key)
    has_both = key == "end_time" and START in found.matches
    if not has_both and (key == START or (key == "end_time" and (expect_history or not totals[0]))):
        return Timing("time", key, _in_seconds(found, key, running))
    if is_clock(found.cells(key)[0]):
        raise InputError(f"{found.path.name}: {found.matches[key].heading} holds clock times. Add a column duration.")
    steps = totals - np.array(found.numbers(START)) if has_both else np.diff(totals, prepend=0.0)
    said = f"{found.path.name}: {found.matches[key].heading} is taken as a running total"
    if (steps < 0).any():
        raise InputError(f"{said}, but it falls in line {found.table.lines[int(steps.argmin())]}.")
    if not has_both:
        warn(f"{said}, so each row gets its step. If it is not, give {found.fix(key, RUNNING_TOTALS[key])}.")
    timing = Timing(RUNNING_TOTALS[key], key, steps)
    return _checked_durations(found, timing) if key == "end_time" else timing


def _times(found: MatchedTable, key: str) -> tuple[Array, Array]:
    """As they stand, and as a history would have them: from the first clock time on, and past midnight."""
    cells = found.cells(key)
    if not (is_clock(cells[0]) or key == "date"):
        return (np.array(found.numbers(key)),) * 2
    if key != "date" and "date" in found.matches and not _is_dated(cells[0]):
        cells = [
            f"{date.removesuffix(' 00:00:00')} {cell}" for date, cell in zip(found.cells("date"), cells, strict=True)
        ]
    clock = read_clock(cells, found.table.lines, found.path.name, found.matches[key].unit)
    return np.array(clock.running() if clock.dated else clock.seconds), np.array(clock.running())


def _is_dated(cell: str) -> bool:
    return len(cell.partition(":")[0]) > len("100000")


def _is_sampled(times: Array) -> bool:
    """Whether most steps are alike, as a logger's are."""
    steps = np.abs(np.diff(times))
    if len(times) < _FEWEST_SAMPLES or not (usual := np.median(steps)):
        return False
    return bool(np.mean(np.abs(steps - usual) < 0.2 * usual) >= 0.6)


def _is_history(
    found: MatchedTable, times: Array, running: Array, names: Sequence[str], has_weights: bool, expect_history: bool
) -> bool:
    """A column "time" holds either. Times that go back in what is plainly a log are left for the caller to refuse."""
    match = found.matches["time"]
    if match.fit == Fit.CHOSEN or is_a_result(found):
        return True
    by_clock, rises = is_clock(found.cells("time")[0]), bool((np.diff(running) >= 0).all() and running[-1] > running[0])
    is_labelled = all(names) and len(set(names)) == len(names)
    is_named = is_labelled and not any(map(is_number, names))
    in_hours = bool(match.unit) and not by_clock and size_of(match.unit, "s") >= _HOUR
    like_duty = is_named or in_hours or has_weights
    if len(times) > _MOST_DUTY_ROWS and (_is_sampled(running) or (rises and not like_duty)):
        is_history, is_sure = True, True
    elif rises and times[0] <= 0:  # A spectrum may start with an empty bin.
        is_history = expect_history or not (in_hours and has_weights)
        is_sure = not (is_named or in_hours)
    elif rises:
        is_time_of_day = by_clock and times[0] >= _HOUR
        is_history = expect_history or is_time_of_day or not (like_duty or (is_labelled and not _is_sampled(times)))
        is_sure = is_history and not like_duty and (by_clock or expect_history or _is_sampled(times))
    elif is_named or has_weights:
        is_history, is_sure = False, True
    else:
        often_back = np.mean(np.diff(times, prepend=np.inf) <= 0) > 0.3 and not _is_sampled(times)
        is_history = not (often_back and (in_hours or times.min() > 0) and not by_clock)
        is_sure = is_history
    if not is_sure:
        _warn_of_choice(found, "time", *(("time", "duration") if is_history else ("duration", "time")))
    return is_history


def _warn_of_choice(found: MatchedTable, key: str, taken: str, other: str) -> None:
    match = found.matches[key]
    fix = found.fix(key, f"{other} [{match.meaning.bare_unit}]" if match.meaning.bare_unit else other)
    warn(f"{found.path.name}: {match.heading} is taken as {_WORDS[taken]}. If it is {_WORDS[other]}, give {fix}.")


def _in_seconds(found: MatchedTable, key: str, times: Array) -> Array:
    """A bare number is in seconds, but loggers also count milliseconds, and spreadsheets days."""
    match, steps = found.matches[key], np.diff(times)
    if match.unit or is_clock(found.cells(key)[0]):
        return times
    if times[0] > _MS_SINCE_1970:
        warn(f"{found.path.name}: {match.heading} is taken as milliseconds since 1970.")
        return (times - times[0]) / 1e3
    if _DAYS_SINCE_1900[0] < times[0] < _DAYS_SINCE_1900[1]:
        return _days_or_seconds(found, key, times)
    if len(times) > _MOST_DUTY_ROWS and np.median(steps) >= 10:
        warn(
            f"{found.path.name}: {match.heading} has no unit and is taken in seconds, which makes "
            f"{np.ptp(times) / _HOUR:.3g} h. For milliseconds, give {found.fix(key, 'time [ms]')}."
        )
    return times


def _days_or_seconds(found: MatchedTable, key: str, times: Array) -> Array:
    """A spreadsheet's dates are of the size of the seconds since midnight, but have more decimals."""
    said = f"{found.path.name}: {found.matches[key].heading} has no unit and is taken"
    if np.array_equal(times, times.round(_DECIMALS_OF_SECONDS)):
        warn(f"{said} in seconds. For a spreadsheet's dates, give {found.fix(key, 'time [d]')}.")
        return times
    warn(f"{said} as a spreadsheet's dates, in days. For seconds, give {found.fix(key, 'time [s]')}.")
    return ((times - times[0]) * DAY).round(3)


def _weights(found: MatchedTable, key: str) -> Timing:
    cells, match = found.cells(key), found.matches[key]
    if key == "duration" and is_clock(cells[0]):
        return Timing(key, key, np.array(read_clock(cells, found.table.lines, found.path.name, match.unit).seconds))
    timing = Timing(key, key, np.array(found.numbers(key)))
    if key == "duration":
        rises = len(cells) > 2 and (np.diff(timing.values) > 0).all()
        if rises and match.fit < Fit.CHOSEN and (not timing.values[0] or _is_sampled(timing.values)):
            _warn_of_choice(found, key, "duration", "time")
        return _checked_durations(found, timing)
    total = timing.values.sum()
    in_percent = bool(match.unit) or "%" in cells[0]
    wholes = (0.01, 1.0) if in_percent else (1.0, 100.0)
    if key != "revolutions" and total > 0 and all(abs(total / whole - 1) > _SHARE_TOLERANCE for whole in wholes):
        said = f"{100 * total:.4g} %" if in_percent else f"{total:.4g}, not to 1 or 100"
        cause = "A row may be missing, or be there twice." if in_percent else ""
        cause = cause or f"If they are hours, give {found.fix(key, 'duration [h]')}."
        warn(f"{found.path.name}: the shares in {match.heading} add up to {said}, and are scaled to a whole. {cause}")
    return timing


def _checked_durations(found: MatchedTable, timing: Timing) -> Timing:
    match, name, cell = found.matches[timing.source], found.path.name, found.cells(timing.source)[0]
    if is_number(cell) and not (match.unit or match.meaning.bare_unit):
        fix = found.fix(timing.source, "duration [h]")
        warn(f"{name}: {match.heading} has no unit and is taken in seconds. For hours, give {fix}.")
    if PER_PERIOD.search(match.heading):
        warn(f"{name}: {match.heading} is taken as hours, so the table covers only one such period.")
    if "duty" in found.matches and timing.values.any():
        shares = np.array(found.numbers("duty", empty=0.0))
        if (
            shares.any()
            and np.abs(shares / shares.sum() - timing.values / timing.values.sum()).max() > _SHARE_TOLERANCE
        ):
            warn(
                f"{name}: {found.matches['duty'].heading} does not agree with {match.heading}, which is the one that "
                f"is read. For the shares, give {found.fix('duty', 'duty')}."
            )
    return timing
