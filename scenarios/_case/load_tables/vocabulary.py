"""The headings of a table of speed and load. `_formats.tables.headings` adds German and the usual abbreviations."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

from scenarios._case.schema import CaseFile
from scenarios._case.train_tables import TrainFile
from scenarios._case.validate import ANY_NAME, Data, dotted_keys, unit_of
from scenarios._formats.tables.meanings import MatchedTable, Meaning

SPEEDS = ("speed", "output_speed", "speed_factor")
LOADS = ("input_torque", "torque", "output_torque", "input_power", "power", "output_power")
LOADS_AS_FACTORS = ("torque_factor", "power_factor")
INSTANTS = ("time", "timestamp", "date")
WEIGHTS = ("duration", "duty", "revolutions", "revolution_share")
"""Of each group one column is read: the first that the table has."""
RUNNING_TOTALS = {"end_time": "duration", "cumulative_duty": "duty", "cumulative_revolutions": "revolutions"}
"""Each with the weight that its steps give."""
START = "start_time"
TIMINGS = (*INSTANTS, *WEIGHTS, *RUNNING_TOTALS, START)

_INPUT = ("input", "input shaft", "pinion", "motor", "engine", "drive", "driving")
_OUTPUT = ("output", "output shaft", "gear", "wheel", "axle", "driven")
_SHARES = ("duty", "duty share", "duty cycle", "share", "time share", "operating time share", "frequency", "weight")
_LIKE_SHARES = ("ratio", "time ratio", "usage", "occurrence", "probability", "hours")
_COUNTS = ("revolutions", "cycles", "load cycles", "number revolutions", "number cycles", "number load cycles")
_ROW_NAMES = ("title", "case", "load case", "case name", "load case name", "label", "description", "operating point")
_STATES = ("condition", "operating condition", "load condition", "mode", "operating mode", "state", "phase", "segment")
_ROW_NUMBERS = ("id", "bin", "bin number", "step", "load step", "point", "case number", "load case number")
_FIRST_MEANINGS = {"face_width": "pair.face_width", "quality": "rating.quality", "damping_ratio": "mesh.damping_ratio"}
"""Last parts that several keys have, but that name one of them in a table."""
_OF_RESULTS = ("loss_friction_w", "dte_rms_um", "dte_um", "_flank_damage")
_OTHER_NAMES = {"oil.temperature": ("sump temperature", "oil sump temperature")}
_SYMBOLS = {"oil.temperature": ("t oil", "oil")}


def _of(shafts: Sequence[str], *nouns: str) -> tuple[str, ...]:
    return tuple(f"{shaft} {noun}" for shaft in shafts for noun in nouns)


def _loads(noun: str, unit: str, symbols: tuple[str, ...], loose: bool) -> Iterator[Meaning]:
    """Of the input, of the output, and with no shaft named. As in the standards, index 1 is the input's."""
    for side, shafts, index in (("input", _INPUT, "1"), ("output", _OUTPUT, "2")):
        names = (f"operation.{side}_{noun}", *_of(shafts, noun))
        yield Meaning(f"{side}_{noun}", unit, names, _of(shafts, "", *symbols) + _of([index], noun, *symbols), loose)
    yield Meaning(noun, unit, (f"shaft {noun}", f"mechanical {noun}"), ("", *symbols), loose)


_RATED = _of(("rated", "nominal", "full"), "torque", "load")
_ROTATION = ("speed", "rotational speed", "rotation speed", "angular speed", "angular velocity")
_OF_LOADS = (
    Meaning(
        "speed",
        "rpm",
        ("operation.speed", *_of(("", "shaft", *_INPUT), *_ROTATION)),
        (*_of(("", *_INPUT), "", "n", "omega", "rpm"), "n 1", "speed 1", "velocity"),
        loose=True,
    ),
    Meaning(
        "output_speed",
        "rpm",
        _of(_OUTPUT, *_ROTATION),
        (*_of(_OUTPUT, "", "n", "omega", "rpm"), "n 2", "speed 2"),
        loose=True,
    ),
    Meaning("road_speed", "m/s", ("speed", "vehicle speed", "velocity", "vehicle velocity"), ("", "v"), loose=True),
    *_loads("torque", "N·m", ("t", "m", "md", "me", "load"), loose=True),
    *_loads("power", "kW", ("p", "load"), loose=False),
    Meaning("speed_factor", "", ("relative speed",), ("speed", "n")),
    Meaning("torque_factor", "", ("relative torque", "load factor"), ("torque", "load", "load torque", *_RATED)),
    Meaning("power_factor", "", ("relative power",), ("power",)),
    Meaning("time", "s", ("t", "secs", "seconds"), loose=True),
    Meaning("timestamp", "s", ("time stamp", "date time", "elapsed", "elapsed time", "clock", "device time")),
    Meaning("date", None),
    Meaning("duration", "s", ("time duration", "operating time", "running time", "dt"), _SHARES),
    Meaning("duration", "s", ("hours", "operating hours", "running hours", "h"), bare_unit="h"),
    Meaning("duration", "s", ("minutes", "minuten"), bare_unit="min"),
    Meaning("duration", "s", ("days", "tage"), bare_unit="d"),
    Meaning("duty", "", _SHARES, ("", "time", "t", "duration", "operating time", "running time", *_LIKE_SHARES)),
    Meaning(START, "s", ("t start", "time from"), ("start", "from", "beginn", "von")),
    Meaning("end_time", "s", ("t end", "time to", "cumulative time"), ("end", "to", "ende", "bis")),
    Meaning("end_time", "s", ("cumulative hours",), bare_unit="h"),
    Meaning("cumulative_duty", "", _of(["cumulative"], *_SHARES), _of(["cumulative"], "", "time")),
    Meaning("cumulative_revolutions", "", _of(["cumulative"], *_COUNTS)),
    Meaning("revolution_share", "", ("revolutions share", "cycles share", "load cycles share"), _COUNTS),
    Meaning("revolutions", "", _COUNTS),
    Meaning("name", None, (*_ROW_NAMES, *_STATES)),
    Meaning("number", None, _ROW_NUMBERS),
)


def vocabulary(cases: Sequence[Data] = ()) -> list[Meaning]:
    """With the keys of a case file, and those of these cases' own stages and shafts."""
    named = dict.fromkeys(key for data in cases for key in _keys_of_stages_and_shafts(data))
    return [*_OF_LOADS, *_case_keys(), *(Meaning(key, unit_of(key)) for key in named)]


def is_a_result(found: MatchedTable) -> bool:
    """Whether gearpair wrote the table. Its figures, such as `cycles` and `bulk_temperature_c`, are then no input."""
    return any(each.name.endswith(_OF_RESULTS) for each in found.table.columns)


@cache
def _case_keys() -> tuple[Meaning, ...]:
    """Each also goes by its last part, where that is unique."""
    keys = list(dotted_keys(CaseFile))
    counts = Counter(key.rpartition(".")[2] for key in keys)
    meanings = []
    for key in keys:
        last = key.rpartition(".")[2]
        if "." in key and key not in {f"operation.{name}" for name in (*SPEEDS, *LOADS)}:
            short = (last,) if counts[last] == 1 or _FIRST_MEANINGS.get(last) == key else ()
            meanings.append(Meaning(key, unit_of(key), (*short, *_OTHER_NAMES.get(key, ())), _SYMBOLS.get(key, ())))
    return tuple(meanings)


def _keys_of_stages_and_shafts(data: Data) -> Iterator[str]:
    for key in dotted_keys(TrainFile):
        for name in data.get(key.partition(".")[0], ()) if ANY_NAME in key else ():
            yield key.replace(ANY_NAME, name.lower())
