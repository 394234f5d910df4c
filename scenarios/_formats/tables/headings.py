"""What a column's heading says: its words, in plain English, and the unit that it may hold."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from geometry._base.errors import InputError
from scenarios._formats.tables.grid import Column
from scenarios._formats.tables.multiples import split_factor
from scenarios._formats.unit_grammar import is_unit
from scenarios._formats.units import size_of

Words = frozenset[str]

_SPELLINGS = {
    "speed": "spd drehzahl",
    "velocity": "vel geschwindigkeit",
    "torque": "tq trq torq moment drehmoment",
    "power": "pwr leistung",
    "time": "zeit",
    "timestamp": "datetime zeitstempel uhrzeit ts",
    "date": "datum",
    "duration": "dauer laufzeit",
    "hours": "hrs stunden",
    "share": "fraction proportion portion percent percentage prozent anteil",
    "frequency": "freq haufigkeit haeufigkeit",
    "revolutions": "revs umdrehungen",
    "cycles": "zyklen spiele spielzahl wechsel",
    "factor": "faktor",
    "cumulative": "cum cumulated accumulated kumuliert kumulierte summen",
    "mean": "avg average mittel mittlere mittleres",
    "temperature": "temp temperatur",
    "oil": "ol oel lubricant",
    "input": "in eingang antrieb an",
    "output": "out ausgang abtrieb ab",
    "engine": "eng",
    "motor": "mot",
    "pinion": "ritzel",
    "wheel": "rad",
    "shaft": "welle",
    "vehicle": "veh fahrzeug fahr",
    "load": "last",
    "case": "fall",
    "step": "stufe",
    "point": "punkt",
    "operating": "betrieb",
    "name": "bezeichnung",
    "number": "no nr",
    "remark": "remarks note notes comment comments bemerkung bemerkungen kommentar",
    "acceleration": "acc accel beschleunigung",
}
_ENGLISH = {spelling: word for word, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_FILLERS = {"of", "the", "at", "actual", "act", "measured", "meas", "ist", "value", "test", "cyc", "utc"}
_LONGEST_HEADING = 120
PER_PERIOD = re.compile(
    r"(?<![a-z])(h|hrs?|hours|std|stunden|betriebsstunden|cycles)(?: ?/ ?|[ _](?:per|pro|a)[ _])"
    r"(year|yr|y|annum|a|jahr|month|monat|week|woche|day|d|tag|shift|schicht)(?![a-z])",
    re.IGNORECASE,
)
"""Hours/year holds hours. The year is no unit of the column."""


class Reading(NamedTuple):
    """One way to part a heading into a name and a unit."""

    name: str
    unit: str


@lru_cache(maxsize=4096)
def words_of(name: str) -> Words:
    """In any order and letter case. "Antriebsdrehzahl", "InputSpd" and "speed_in" all give input and speed."""
    plain = "".join(sign for sign in unicodedata.normalize("NFKD", name) if not unicodedata.combining(sign))
    found = re.findall(r"[^\W\d_]+|\d+", _spaced(plain).lower())
    return frozenset(word for each in found for word in _translated(each) or [each]) - _FILLERS


def _spaced(name: str) -> str:
    """With a space between the words of camelCase. That leaves kW and kNm whole."""
    return re.sub(r"(?<=[a-zA-Z][a-z])(?=[A-Z])", " ", name)


def _translated(word: str) -> list[str]:
    """A word of the glossary, or the parts of a German compound of such words. Of any other word, nothing."""
    if word in _ENGLISH or word in _SPELLINGS:
        return [_ENGLISH.get(word, word)]
    for cut in range(2, len(word) - 3):
        first, rest = word[:cut], word[cut:]
        first = first if first in _ENGLISH else first.removesuffix("s")
        if (first in _ENGLISH or first in _SPELLINGS) and (others := _translated(rest)):
            return [_ENGLISH.get(first, first), *others]
    return []


def readings_of(column: Column) -> Iterator[Reading]:
    """The likeliest first. Only the quantity can tell which holds: speed_in is the input's, and width_in in inches."""
    heading = PER_PERIOD.sub(r"\1", (column.heading or column.name)[:_LONGEST_HEADING])
    unit = "%" if column.unit.startswith("% ") else PER_PERIOD.sub(r"\1", column.unit)  # As in "% of rated".
    bracket = re.fullmatch(r"(.*)[\[(]([^\[\]]*?)[\])]([^\[\]()]*)", heading)
    if unit:  # In brackets, or in a row of units.
        yield Reading(PER_PERIOD.sub(r"\1", column.name) if bracket else heading, unit)
    elif bracket and split_factor(bracket[2].strip())[1] in ("", "-", "1"):
        heading = bracket[1] + bracket[3]
    if bracket:
        yield Reading(bracket[1] + bracket[3], bracket[2].strip())
    if unit and not bracket:
        yield from (Reading(each.name, unit) for each in _with_ending_as_unit(heading) if is_unit(each.unit))
        return
    if "%" in heading:  # Its words alone would make "% of time" a time.
        yield Reading(heading.replace("%", " "), "%")
        return
    yield Reading(heading, "")
    yield from _with_ending_as_unit(heading)


def _with_ending_as_unit(heading: str) -> Iterator[Reading]:
    """As in speed_rpm, "Time, secs", "Drehzahl in 1/min", "M / Nm" and cycMps. A heading may be a unit alone."""
    heading = _spaced(heading.strip("<> "))
    for gap in re.finditer(r"^| in |[ ,_/]+", heading):
        name, ending = heading[: gap.start()], heading[gap.end() :]
        if ending:
            for unit in dict.fromkeys([ending.replace("_", " "), ending.replace("_", "/")]):
                yield Reading(name, unit)


@lru_cache(maxsize=4096)
def is_unit_of(typed: str, unit: str) -> bool:
    """Whether `typed` is a unit of the same kind as `unit`. A clock's format, such as hh:mm:ss, counts as a time's."""
    if ":" in typed:
        return unit == "s"
    try:
        size_of(typed, unit)
    except InputError:
        return False
    return True
