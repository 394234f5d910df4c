"""Match a table's columns to quantities, by the words and the units of their headings.

A reader lists the `Meaning`s that it knows, and `read_columns` finds the column for each.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from geometry._base.errors import InputError
from scenarios._formats.tables.columns import column_numbers
from scenarios._formats.tables.grid import Column, column
from scenarios._formats.tables.headings import Reading, Words, is_unit_of, readings_of, words_of
from scenarios._formats.tables.read import Table, read_table
from scenarios._formats.unit_grammar import is_unit
from scenarios._formats.units import size_of

IGNORE = "ignore"
Chosen = Mapping[str, str]
"""The user's own choice: for a heading, a key with or without a unit, such as "speed [rad/s]", or `IGNORE`."""
_MOST_NAMED = 12


@dataclass(frozen=True)
class Meaning:
    """A quantity that a column may hold. Several meanings may have one `key`, and the first that fits is taken.

    Its numbers are wanted in `unit`, which is None for text. A bare number is in `bare_unit`, or else in `unit`.
    `names` are its other headings, in the words of `words_of`. `symbols` are headings that name it only beside a unit
    of its kind: "n" for "n [rpm]", and "" for a heading that is only a unit. If it is `loose`, a name may have further
    words beside such a unit, as in "Spindle speed [rpm]".
    """

    key: str
    unit: str | None
    names: tuple[str, ...] = ()
    symbols: tuple[str, ...] = ()
    loose: bool = False
    bare_unit: str = ""

    @cached_property
    def phrases(self) -> frozenset[Words]:
        return frozenset(map(words_of, (self.key, *self.names)))

    def takes(self, unit: str) -> bool:
        return not unit or (self.unit is not None and is_unit_of(unit, self.unit))


class Fit(IntEnum):
    """How sure a match is. Of two columns for one key, the surer is read."""

    WRONG_UNIT = 0
    GUESSED = 1
    NAMED = 2
    NAMED_WITH_UNIT = 3
    DOTTED_KEY = 4
    CHOSEN = 5


class Match(NamedTuple):
    """The column at `place`, counted from 0. `unit` is the one that the table states, if it does."""

    place: int
    heading: str
    meaning: Meaning
    unit: str
    fit: Fit


@dataclass(frozen=True)
class MatchedTable:
    """A table with its `matches` by key. `ignored` holds the places of the columns that the user has set aside."""

    path: Path
    table: Table
    matches: dict[str, Match]
    ignored: frozenset[int] = frozenset()
    option: str = "--column"

    def fix(self, key: str, other: str) -> str:
        """What the user may write to give this key's column another."""
        return choice(self.option, self.matches[key].heading, other)

    def with_column(self, place: int, meaning: Meaning) -> "MatchedTable":
        """With a column that its cells have given away, and not its heading."""
        match = Match(place, self.table.columns[place].heading, meaning, "", Fit.NAMED)
        return replace(self, matches=self.matches | {meaning.key: match})

    def cells(self, key: str) -> list[str]:
        return [row[self.matches[key].place] for row in self.table.rows]

    def numbers(self, key: str, empty: float | None = None) -> list[float]:
        """In the meaning's unit. An empty cell is refused, unless a number is given for it."""
        match = self.matches[key]
        own = Column(key, match.unit or match.meaning.bare_unit)
        rows = list(zip(self.table.lines, self.cells(key), strict=True))
        filled = [(line, cell) for line, cell in rows if cell or empty is None]
        alone = Table((own,), tuple((cell,) for _, cell in filled), tuple(line for line, _ in filled))
        name = self.table.columns[match.place].name
        found = iter(column_numbers(alone, 0, name, match.meaning.unit or "", self.path))
        return [next(found) if cell or empty is None else empty for _, cell in rows]

    def unread(self) -> list[Column]:
        """The columns with no key, less remarks and those that the user has set aside."""
        known = self.ignored | {match.place for match in self.matches.values()}
        others = (each for place, each in enumerate(self.table.columns) if place not in known)
        return [each for each in others if words_of(each.name) != {"remark"}]

    def described(self) -> list[dict[str, str | None]]:
        """For a summary's `table_columns`: each heading with its key and unit. A column that is not read has no key."""
        by_place = {match.place: (key, match) for key, match in self.matches.items()}
        rows: list[dict[str, str | None]] = []
        for place, each in enumerate(self.table.columns):
            key, match = by_place.get(place, (None, None))
            rows.append({"heading": each.heading, "key": key, "unit": _unit_as_read(match) if match else ""})
        return rows


def _unit_as_read(match: Match) -> str:
    """In its usual spelling, if it is the meaning's own: torque_nm is in N·m."""
    unit, own = match.unit or match.meaning.bare_unit, match.meaning.unit or ""
    is_own = not unit or (":" not in unit and match.meaning.takes(unit) and size_of(unit, own) == 1)
    return own if is_own else unit


def read_columns(
    path: Path, vocabulary: Sequence[Meaning], chosen: Chosen | None = None, option: str = "--column"
) -> MatchedTable:
    """Messages call the user's choice by the name of its `option`."""
    chosen = _checked(chosen, option)
    table = open_table(path, vocabulary, chosen, option)
    matches = match_columns(table.columns, vocabulary, chosen, path.name, option)
    return MatchedTable(path, table, matches, set_aside(chosen, table.columns), option)


def open_table(
    path: Path,
    vocabulary: Sequence[Meaning],
    chosen: Chosen,
    option: str,
    matrices: bool = False,
    raw: bytes | None = None,
) -> Table:
    """The table under the header with these meanings. With `matrices`, its headings may also be numbers."""
    chosen = _checked(chosen, option)
    phrases = {phrase for meaning in vocabulary for phrase in (*meaning.phrases, *map(words_of, meaning.symbols))}
    phrases = (phrases | set(map(words_of, chosen)) | {words_of(column(name).name) for name in chosen}) - {frozenset()}

    def is_column(name: str) -> bool:
        if matrices and name.isdigit():
            return True
        readings = readings_of(Column(name))
        return any(words_of(each.name) in phrases and (not each.unit or is_unit(each.unit)) for each in readings)

    return read_table(path, is_column, raw)


def set_aside(chosen: Chosen, columns: Sequence[Column]) -> frozenset[int]:
    """The places of the columns that the user does not want read."""
    names = [name for name, key in chosen.items() if column(key).name in (IGNORE, "")]
    return frozenset(place for name in names for place in _places(name, columns))


def match_columns(
    columns: Sequence[Column], vocabulary: Sequence[Meaning], chosen: Chosen, source: str, option: str = "--column"
) -> dict[str, Match]:
    """The column for each key that has one. Of two that fit alike, the first is read if they are text, and of two
    guesses only a mean, as beside a maximum. Any other two are refused."""
    settled = chosen_matches(columns, vocabulary, chosen, source, option)
    rivals: dict[str, list[Match]] = {}
    for place, each in enumerate(columns):
        if match := settled[place] if place in settled else _best_match(place, each, vocabulary):
            rivals.setdefault(match.meaning.key, []).append(match)
    matches, problems = {}, []
    for key, found in rivals.items():
        found.sort(key=lambda match: columns[match.place].name != key)
        first, *others = [match for match in found if match.fit == max(each.fit for each in found)]
        if not others or (first.meaning.unit is None and first.fit < Fit.DOTTED_KEY):
            matches[key] = first
        elif first.fit == Fit.GUESSED:
            means = [match for match in (first, *others) if "mean" in words_of(match.heading)]
            matches |= {key: means[0]} if len(means) == 1 else {}
        elif first.fit != Fit.WRONG_UNIT:
            problems.append(
                f"{source}: two columns give {key}: {first.heading} and {others[0].heading}. "
                f"Choose one, as with {choice(option, first.heading, key)}."
            )
    if problems:
        raise InputError(*problems)
    return matches


def choice(option: str, heading: str, key: str) -> str:
    """What to write to give a column its key: on the command line, or in a case file's table."""
    return f'{option} "{heading}={key}"' if option.startswith("--") else f'{option} = {{ "{heading}" = "{key}" }}'


def listed(headings: Iterable[str]) -> str:
    """A logger may have hundreds."""
    names = list(headings)
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def accepted(vocabulary: Sequence[Meaning]) -> str:
    """The keys with the units of bare numbers. The keys of a case file are too many to list."""
    units = {meaning.key: meaning.unit for meaning in vocabulary if "." not in meaning.key}
    names = [f"{key} ({unit})" if unit else key for key, unit in units.items()]
    dotted = [meaning.key for meaning in vocabulary if "." in meaning.key]
    return ", ".join(names + (dotted if len(dotted) < _MOST_NAMED else ["any key of the case file"]))


def _checked(chosen: Chosen | None, option: str) -> Chosen:
    if chosen is None:
        return {}
    if not (isinstance(chosen, Mapping) and all(isinstance(text, str) for pair in chosen.items() for text in pair)):
        raise InputError(f'{option}: must give a key for each heading, such as "Channel 1" and "speed".')
    return chosen


def _places(name: str, columns: Sequence[Column]) -> list[int]:
    """The columns that the user may mean: by the whole heading, or else without its letter case or its unit."""
    wanted = column(name)
    tests = (
        lambda each: each.heading == wanted.heading,
        lambda each: each == wanted,
        lambda each: each.name == wanted.name and not wanted.unit,
    )
    return next(filter(None, ([place for place, each in enumerate(columns) if test(each)] for test in tests)), [])


def chosen_matches(
    columns: Sequence[Column], vocabulary: Sequence[Meaning], chosen: Chosen, source: str, option: str
) -> dict[int, Match | None]:
    """What the user has settled, by the column's place. None sets a column aside."""
    settled: dict[int, Match | None] = {}
    for name, text in chosen.items():
        places, wanted, said = _places(name, columns), column(text), choice(option, name, text)
        if not places:
            headings = listed(each.heading or each.name for each in columns)
            raise InputError(f"{said}: {source} has no such column. It has {headings}.")
        if wanted.name in (IGNORE, ""):
            settled |= dict.fromkeys(places)
            continue
        if len(places) > 1:
            raise InputError(f"{said}: {source} has several such columns. Give the heading with its unit.")
        named = [each for each in vocabulary if each.key.lower() == wanted.name]
        named += [each for each in vocabulary if words_of(wanted.name) in each.phrases]
        meaning = next((each for each in named if each.takes(wanted.unit)), next(iter(named), None))
        if meaning is None:
            raise InputError(f"{said}: {wanted.name} is not known. The keys are {accepted(vocabulary)}, and {IGNORE}.")
        own = columns[places[0]]
        unit = wanted.unit or _stated_unit(own, meaning)
        settled[places[0]] = Match(places[0], own.heading or own.name, meaning, unit, Fit.CHOSEN)
    return settled


def _stated_unit(own: Column, meaning: Meaning) -> str:
    """One of the wrong kind is kept, so that reading the numbers refuses it."""
    readings = [reading for reading in readings_of(own) if reading.unit]
    fitting = [reading.unit for reading in readings if meaning.takes(reading.unit)]
    endings = [reading.unit for reading in readings if reading.name and len(reading.unit) > 2]
    return next(iter(fitting or filter(is_unit, [own.unit, *endings])), "")


def _best_match(place: int, own: Column, vocabulary: Sequence[Meaning]) -> Match | None:
    def match(meaning: Meaning, unit: str, fit: Fit) -> Match:
        return Match(place, own.heading or own.name, meaning, unit, fit)

    by_key = next((each for each in vocabulary if own.name in _spellings(each)), None)
    if by_key and own.name != by_key.key.rpartition(".")[2] and ("." in own.name or not own.unit):
        return match(by_key, own.unit, Fit.DOTTED_KEY)
    readings = list(readings_of(own))
    for reading in readings:
        if meaning := next((each for each in vocabulary if _names(reading, each)), None):
            return match(meaning, reading.unit, Fit.NAMED_WITH_UNIT if reading.unit else Fit.NAMED)
    if by_key and (is_unit(own.unit) or "." in by_key.key):
        return match(by_key, own.unit, Fit.WRONG_UNIT)
    guesses = [
        (len(phrase), meaning, reading.unit)
        for reading in readings
        for meaning in vocabulary
        for phrase in (meaning.phrases if meaning.loose and reading.unit else ())
        if phrase < words_of(reading.name) and meaning.takes(reading.unit)
    ]
    return match(*max(guesses, key=lambda guess: guess[0])[1:], Fit.GUESSED) if guesses else None


def _spellings(meaning: Meaning) -> list[str]:
    """Its key, and any dotted key among its names."""
    keys = [meaning.key, *(name for name in meaning.names if "." in name)]
    return keys + [key.replace(".", "_") for key in keys]


def _names(reading: Reading, meaning: Meaning) -> bool:
    words = words_of(reading.name)
    if not (words or is_unit(reading.unit)):
        return False
    is_named = words in meaning.phrases or (bool(reading.unit) and words in map(words_of, meaning.symbols))
    return is_named and meaning.takes(reading.unit)
