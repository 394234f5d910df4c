"""Clock times and date stamps as seconds."""

import re
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from geometry._base.errors import InputError, warn

DAY = 86400.0
_CLOCK = re.compile(
    r"(?<![\d:+])(?P<first>\d{1,6}):(?P<second>[0-5]\d)(?::(?P<third>[0-5]\d))?(?P<decimals>[.,]\d+)?(?![\d:])"
    r" ?(?P<half>[ap]m)? ?(?:z|utc|gmt)?(?: ?(?P<zone>[+-]\d\d):?(?P<zone_minutes>\d\d)?)?",
    re.IGNORECASE,
)
_DAYS = re.compile(r"(\d+) days?")
_DATE_FORMATS = (
    *("%Y %m %d", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y"),
    *("%d %b %Y", "%d %b %y", "%b %d %Y", "%d %B %Y", "%B %d %Y", "%a %b %d %Y", "%Y%m%d"),
)
_A_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?([./-])(\d\d?|[A-Za-z]{3})\1\d{2,4}")


class Clock(NamedTuple):
    """Each row's `seconds` since midnight. If the rows are `dated`, that is the midnight before the first."""

    seconds: list[float]
    dated: bool

    def running(self) -> list[float]:
        """From the first row. Without dates, a time of day that falls by over twelve hours has passed midnight."""
        days, times = 0, [0.0]
        for earlier, later in pairwise(self.seconds):
            days += not self.dated and DAY / 2 < earlier - later < DAY
            times.append(round(later + days * DAY - self.seconds[0], 9))
        return times


def is_clock(cell: str) -> bool:
    return bool(_CLOCK.search(cell) or _A_DATE.fullmatch(cell))


def read_clock(cells: Sequence[str], lines: Sequence[int], source: str, form: str = "") -> Clock:
    """Of cells such as 14:05:00.25, 2:05 PM or 31.01.2024 14:05. `form` is what the heading says, such as mm:ss."""
    seconds, dates, is_unsure = [], [], False
    for line, cell in zip(lines, cells, strict=True):
        if not is_clock(cell):
            raise InputError(f"{source}, line {line}: {cell[:40]!r} is not a clock time, such as 14:05:00.")
        found = _CLOCK.search(cell)
        date = f"{cell[: found.start()].removesuffix('T')} {cell[found.end() :]}" if found else cell
        dates.append(date.strip(" ,'_"))
        in_minutes = bool(found and found["decimals"]) or form.lower().startswith("m")
        is_unsure |= bool(found and not (found["third"] or found["half"] or in_minutes or dates[-1] or ":" in form))
        seconds.append(_seconds(found, in_minutes) if found else 0.0)
    if is_unsure:
        warn(f"{source}: {cells[-1]} is taken as hours and minutes. For minutes and seconds, give the unit [mm:ss].")
    if all(not date or _DAYS.fullmatch(date) for date in dates):  # A spreadsheet's durations: "1 day, 2:00:00".
        return Clock(
            [time + DAY * int(date.split()[0] if date else 0) for time, date in zip(seconds, dates, strict=True)], False
        )
    return Clock(_with_dates(seconds, dates, source), True)


def _seconds(found: re.Match[str], in_minutes: bool) -> float:
    parts = [int(part) for part in found.group("first", "second", "third") if part]
    hours, minutes, seconds = parts if len(parts) == 3 else [0, *parts] if in_minutes else [*parts, 0]
    if found["half"]:
        hours = hours % 12 + 12 * (found["half"].lower() == "pm")
    if found["zone"]:
        hours -= int(found["zone"])
        minutes -= int(found["zone"][0] + (found["zone_minutes"] or "0"))
    return 3600 * hours + 60 * minutes + seconds + float((found["decimals"] or "0").replace(",", "."))


def _with_dates(seconds: list[float], dates: list[str], source: str) -> list[float]:
    """01/02/2024 reads two ways. The other rows decide, by being dates and by their order."""
    readings = []
    for form in _DATE_FORMATS:
        if form.startswith("%m") and "." in dates[0]:  # With points, the day stands first.
            continue
        try:
            days = {date: datetime.strptime(re.sub(r"\W+", " ", date).strip(), form).toordinal() for date in set(dates)}
        except ValueError:
            continue
        readings.append([time + DAY * (days[date] - days[dates[0]]) for time, date in zip(seconds, dates, strict=True)])
    if not readings:
        raise InputError(f"{source}: the dates, such as {dates[0]!r}, are not all of one known form. Write 2024-01-31.")
    first, *others = [times for times in readings if times == sorted(times)] or readings[:1]
    if any(other != first for other in others):
        raise InputError(
            f"{source}: the dates {dates[0]} to {dates[-1]} may have the day or the month first. Write 2024-01-31."
        )
    return first
