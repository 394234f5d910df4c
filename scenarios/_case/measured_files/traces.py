"""The traces of a flank's file, as they were measured: one for each tooth and side, from a list or from a matrix."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from geometry._base.errors import InputError, warn
from geometry._base.types import Array
from scenarios._case.flank_table import ALONG_PROFILE
from scenarios._case.measured_files.source import OPTION, Sheet
from scenarios._case.measured_files.vocabulary import FLANK, OF_OUR_CHARTS, SIDES
from scenarios._formats.numerals import readings, split_numeral
from scenarios._formats.tables.grid import Column, column, is_number
from scenarios._formats.tables.meanings import Fit, Match, choice, chosen_matches, match_columns
from scenarios._formats.unit_grammar import is_unit
from scenarios._formats.units import convert

_NEEDED = "deviation, over diameter, radius, roll_length or roll_angle, or over position"
_COORDINATES = (*ALONG_PROFILE, "position")
_MEANINGS = {meaning.key: meaning for meaning in FLANK}
_SIDE_OF = {word: side for side, words in SIDES.items() for word in words}
_WORDS_OF_A_LABEL = {"tooth", "zahn", "t", "z", "no", "nr", "flank", "flanke", "side", "trace"}
_BY_LETTER = set(product(("tooth", "zahn"), "abcdefgh"))
_MICROMETRES = ("µm", "μm", "um")
_NUMBERED = re.compile(r"(?:(?P<name>[^=]*?)[ _]?=[ _]?|(?P<word>[^\W\d_]+)[ _](?=-|\d+[.,]))?(?P<rest>[-+.\d].*)")
"""A heading such as -10, "-10 mm", "z = -10" or "d 71.2"."""


class Label(NamedTuple):
    tooth: str = ""
    side: str = ""


@dataclass(frozen=True, eq=False)
class Trace:
    """`columns` has the coordinates, and last the deviation, in the units of a case file."""

    label: Label
    columns: dict[str, Array]


def read_traces(sheet: Sheet, of_teeth: bool) -> list[Trace]:
    """Headings that are whole numbers count teeth if `of_teeth`, and are otherwise the places of a matrix."""
    headings = [_NUMBERED.fullmatch(each.heading) for each in sheet.table.columns[1:]]
    scale = [found for found in headings if found and _place_of(found)]
    count_teeth = of_teeth and all(found[0].isdigit() and int(found[0]) for found in scale)
    if not count_teeth and len(scale) == len(headings) > 1:
        return [_matrix(sheet, scale)]
    if not count_teeth and any(is_number(each.heading) for each in sheet.table.columns):
        for number, (own, found) in enumerate(zip(sheet.table.columns[1:], headings, strict=True), 2):
            if found not in scale:
                raise InputError(
                    f"{sheet.name}: the heading {own.heading[:40]!r} of column {number} must be a number, as those "
                    "beside it are. In a matrix, each heading is a place on the flank."
                )
    return _listed(sheet)


def _match(own: Column, sheet: Sheet) -> Match | None:
    return next(iter(match_columns([own], FLANK, {}, sheet.name).values()), None)


def _labelled(own: Column, sheet: Sheet) -> tuple[Label, Match | None]:
    """A heading such as "Deviation tooth 8 left [µm]" or "R12" is a label and a quantity, which may go unsaid."""
    words = re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", own.heading).lower())
    numbers = [word for before, word in pairwise(["", *words]) if word.isdigit() or (before, word) in _BY_LETTER]
    tooth = numbers[0].lstrip("0") if numbers else ""
    side = next((_SIDE_OF[word] for word in words if word in _SIDE_OF), "")
    is_one_of_two_sides = own.name in ("l", "r") and {"l", "r"} <= {each.name for each in sheet.table.columns}
    whole = None if is_one_of_two_sides else _match(own, sheet)
    if not (tooth or side) or (whole and whole.fit != Fit.GUESSED):
        return Label(), whole
    rest = [word for word in words if not (word in numbers or word in _SIDE_OF or word in _WORDS_OF_A_LABEL)]
    if own.unit:
        rest = [word for word in rest if word not in re.findall(r"[^\W\d_]+", own.unit.lower())]
    name = " ".join(rest) or "deviation"
    return Label(tooth, side), _match(Column(name, own.unit, name), sheet)


def _matches_by_label(sheet: Sheet) -> tuple[dict[Label, dict[str, Match]], set[int]]:
    """With the places of all the columns that are known, or that the user has set aside."""
    columns = sheet.table.columns
    chosen = chosen_matches(columns, FLANK, sheet.source.columns, sheet.name, OPTION)
    found: dict[Label, dict[str, Match]] = defaultdict(dict)
    for place, own in enumerate(columns):
        label, match = _labelled(own, sheet)
        if (match := chosen.get(place, match)) is None:
            continue
        match, key = match._replace(place=place, heading=own.heading), match.meaning.key
        rival = found[label].get(key)
        if rival and rival.fit == match.fit:
            raise InputError(
                f"{sheet.name}: two columns give {key}: {rival.heading} and {own.heading}. "
                f"Choose one, as with {choice(OPTION, rival.heading, key)}."
            )
        found[label][key] = rival if rival and rival.fit > match.fit else match
    known = {match.place for matches in found.values() for match in matches.values()}
    return found, known | {place for place, match in chosen.items() if match is None}


def _listed(sheet: Sheet) -> list[Trace]:
    found, known = _matches_by_label(sheet)
    common = found.get(Label(), {})
    values = {label: matches["deviation"] for label, matches in found.items() if "deviation" in matches}
    if any(label.tooth for label in values) and Label() in values:  # That is their mean, or their tolerance.
        known.discard(values.pop(Label()).place)
    unknown = [(place, own) for place, own in enumerate(sheet.table.columns) if place not in known]
    in_micrometres = [(place, own) for place, own in unknown if own.unit in _MICROMETRES]
    if len(in_micrometres) == 1 and not values:
        ((place, only),) = in_micrometres
        values[Label()] = Match(place, only.heading, _MEANINGS["deviation"], only.unit, Fit.GUESSED)
        known.add(place)
    if ours := _curve_of_our_chart(sheet):
        values, known = {Label(): ours}, set(range(len(sheet.table.columns)))
    if len(values) == 1:  # Then the L in "Roll length L" is no flank.
        common = {key: match for matches in found.values() for key, match in matches.items()} | common
    row_labels, traces = _row_labels(sheet, common), []
    for label, value in values.items():
        own = common | found.get(Label(label.tooth), {}) | found.get(Label(side=label.side), {}) | found.get(label, {})
        along = next(([own[name]] for name in ALONG_PROFILE if name in own), [])
        if not (coordinates := along + ([own["position"]] if "position" in own else [])):
            break
        sheet.report([*coordinates, value], known)
        columns = {match.meaning.key: sheet.numbers(match, with_gaps=True) for match in coordinates}
        columns["deviation"] = sheet.numbers(value, with_gaps=True) * (-1 if ours else 1) + 0.0
        traces += _by_rows(sheet, label, row_labels, columns)
    if not traces or len({tuple(trace.columns) for trace in traces}) > 1:
        raise sheet.refusal(_NEEDED, "diameter")
    return traces


def _curve_of_our_chart(sheet: Sheet) -> Match | None:
    names = [each.name for each in sheet.table.columns]
    curves = [name for name in OF_OUR_CHARTS if name in names]
    if not curves or "evaluated" not in names or sheet.source.columns:
        return None
    return Match(names.index(curves[0]), curves[0], _MEANINGS["deviation"], "", Fit.NAMED)


def _row_labels(sheet: Sheet, common: dict[str, Match]) -> list[Label]:
    """From the columns tooth and flank. An empty cell is like the one above it."""
    labels, tooth, side = [], "", ""
    for line, row in zip(sheet.table.lines, sheet.table.rows, strict=True):
        tooth = (row[common["tooth"].place] or tooth) if "tooth" in common else ""
        if "flank" in common and (cell := row[common["flank"].place]):
            side = next((_SIDE_OF[word] for word in re.findall(r"\w+", cell.lower()) if word in _SIDE_OF), "")
            if not side:
                raise InputError(
                    f"{sheet.name}, line {line}: the flank {cell[:40]!r} must be one of {', '.join(SIDES)}."
                )
        labels.append(Label(tooth, side))
    return labels


def _by_rows(sheet: Sheet, label: Label, row_labels: list[Label], columns: dict[str, Array]) -> list[Trace]:
    """One trace for each label of the rows, without the points that were not measured."""
    *places, measured = (~np.isnan(values) for values in columns.values())
    if (unplaced := measured & ~np.all(places, axis=0)).any():
        line = sheet.table.lines[int(unplaced.argmax())]
        raise InputError(f"{sheet.name}, line {line}: has a deviation, but no {' or no '.join(list(columns)[:-1])}.")
    if len(places) == 1 and (gaps := places[0] & ~measured).any():
        warn(
            f"{sheet.name}: rows with no deviation are left out, from line {sheet.table.lines[int(gaps.argmax())]} on."
        )
    rows_of = defaultdict(list)
    for row in np.flatnonzero(measured):
        rows_of[Label(label.tooth or row_labels[row].tooth, label.side or row_labels[row].side)].append(row)
    return [Trace(own, {name: values[rows] for name, values in columns.items()}) for own, rows in rows_of.items()]


def _place_of(heading: re.Match[str]) -> tuple[float, str] | None:
    """The number in a heading, and the unit that follows it. No flank is so large that 7,500 would be thousands."""
    numeral, unit = split_numeral(re.sub(r"[\[(].*[\])]$", "", heading["rest"]))
    numbers = [float(reading) for reading in readings(numeral).values()]
    return (min(numbers, key=abs), unit) if numbers and (not unit or is_unit(unit)) else None


def _matrix(sheet: Sheet, headings: list[re.Match[str]]) -> Trace:
    """The corner may name the rows, or as in "diameter \\ position" the columns too."""
    corner, *body = sheet.table.columns
    parts = re.split(r"[\\|]|/(?![^\[(]*[\])])(?! ?(?:mm|in|°|deg)\b)", corner.heading)
    parts += [headings[0]["name"] or headings[0]["word"] or ""]
    named = [match for part in parts if part.strip() and (match := _match(column(part), sheet))]
    if chosen := chosen_matches([corner], FLANK, sheet.source.columns, sheet.name, OPTION).get(0):
        named.insert(0, chosen)
    scale = [found for heading in headings if (found := _place_of(heading))]
    down, across = _axes(sheet, [match for match in named if match.meaning.key in _COORDINATES], scale)

    unit_of_cells = next((match.unit for match in named if match.meaning.key == "deviation"), "")
    cells, places = [], []
    for place, (own, (number, unit)) in enumerate(zip(body, scale, strict=True), 1):
        is_of_place = bool(not unit and own.unit and own.unit in own.heading and own.unit not in _MICROMETRES)
        unit = unit or (own.unit if is_of_place else across.unit)
        try:
            places.append(convert(f"{number!r} {unit}", across.meaning.unit or ""))
        except InputError as error:
            raise InputError(f"{sheet.name}, column {own.heading}: {error}") from None
        own_unit = unit_of_cells if is_of_place else own.unit or unit_of_cells
        cells.append(sheet.numbers(Match(place, own.heading, _MEANINGS["deviation"], own_unit, Fit.NAMED), True))
    depths = np.array(cells).T
    rows, columns = np.nonzero(~np.isnan(depths))
    unit_of_rows = down.unit or (corner.unit if len(parts) == 2 and not unit_of_cells else "")
    coordinates = {
        down.meaning.key: sheet.numbers(down._replace(unit=unit_of_rows))[rows],
        across.meaning.key: np.array(places)[columns],
    }
    in_order = {name: coordinates[name] for name in _COORDINATES if name in coordinates}
    return Trace(Label(), in_order | {"deviation": depths[rows, columns]})


def _axes(sheet: Sheet, named: list[Match], scale: list[tuple[float, str]]) -> tuple[Match, Match]:
    """What the rows and the columns of a matrix stand for. What is not named is a diameter or a position."""

    def plain(key: str) -> Match:
        return Match(0, key, _MEANINGS[key], "", Fit.GUESSED)

    if not named:
        rows_are_positions = min(scale)[0] > 0 >= sheet.numbers(plain("position")).min()
        named = [plain("position" if rows_are_positions else "diameter")]
        warn(f"{sheet.name}: its first column has no known name, and is taken as the {named[0].meaning.key}.")
    down, *others = named
    is_position = down.meaning.key == "position"
    crossing = (match for match in others if (match.meaning.key == "position") != is_position)
    return down, next(crossing, plain("diameter" if is_position else "position"))
