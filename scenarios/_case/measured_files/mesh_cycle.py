"""The file of `mesh.stiffness_table` or `mesh.error_table`."""

from typing import Any

import numpy as np

from scenarios._case.measured_files.source import OPTION, Source, as_case_data, open_sheet
from scenarios._case.measured_files.vocabulary import ERROR, STIFFNESS
from scenarios._case.motion_tables import CYCLE_VALUES
from scenarios._formats.tables.meanings import match_columns, set_aside

_VOCABULARIES = {"stiffness_table": STIFFNESS, "error_table": ERROR}
_PLACES = ("phase", "cycle_angle", "pinion_angle", "gear_angle", "angle", "roll_length")
_WHOLE_CYCLE = 360.0


def read_mesh_cycle(source: Source, key: str) -> Any:
    """The value of that key."""
    sheet, kinds = open_sheet(source, _VOCABULARIES[key]), tuple(CYCLE_VALUES[key])
    matches = match_columns(sheet.table.columns, sheet.vocabulary, source.columns, sheet.name, OPTION)
    read = []
    for group in (_PLACES, kinds):
        if not (given := [matches[name] for name in group if name in matches]):
            raise sheet.refusal(f"phase, or an angle or a roll length, with {kinds[0]}", "phase")
        read.append(max(given, key=lambda match: match.fit))
    known = {matches[name].place for name in _PLACES if name in matches} | {match.place for match in read}
    sheet.report(read, known | set_aside(source.columns, sheet.table.columns))

    (name, places), (kind, values) = ((match.meaning.key, sheet.numbers(match)) for match in read)
    if places[0] > places[-1] and places.max() <= 0:  # The model turned the other way.
        places = -places + 0.0
    elif places[0] > places[-1]:
        places, values = places[::-1], values[::-1]
    if name == "cycle_angle":  # A gear's angle is called a phase too, and is far short of a whole cycle.
        name, places = ("phase", places / _WHOLE_CYCLE) if np.ptp(places) > _WHOLE_CYCLE / 2 else ("angle", places)
    return as_case_data({name: places, kind: values}, ("phase", kinds[0]))
