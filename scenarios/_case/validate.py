"""Check a case's data, and report all its problems at once."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, TypeVar, get_args, get_origin

from pydantic import ValidationError

from geometry._base.errors import InputError
from scenarios._case.advice import advice, advice_in_train, key_meant
from scenarios._case.history import COLUMNS, has_speed
from scenarios._case.keys import Table, nearest
from scenarios._case.schema import CaseFile
from scenarios._case.train_tables import StageTable, TrainFile

Data = dict[str, Any]
Schema = TypeVar("Schema", bound=Table)

ANY_NAME = "NAME"
"""Stands in a dotted key for the name of any stage or shaft."""
GEAR_TABLES = ("pinion", "gear", "sun", "planet", "ring")
ALTERNATIVES = (
    ("pair", (("module",), ("diametral_pitch",))),
    ("operation", (("input_torque",), ("input_power",), ("output_torque",), ("output_power",))),
    *((gear, (("tooth_thickness",), ("span",), ("over_pins",))) for gear in GEAR_TABLES),
    ("oil", (("name",), ("viscosity_40", "viscosity_100"), ("viscosity",))),
    ("oil", (("density",), ("density_15",))),
    ("mesh", (("stiffness",), ("stiffness_table",))),
    ("solver", (("cycles",), ("duration",))),
)
"""For a table, groups of keys of which only one may be given."""
_NEEDED = ("pair", "operation")
_OWN_PROPERTIES = {
    "material": " For another, give youngs_modulus (GPa), poisson_ratio and density (kg/m³) in its table.",
    "oil": " For another, leave the name out and give viscosity_40 and viscosity_100 (mm²/s) and density_15 (kg/m³).",
}


def subtable(table: type[Table], name: str) -> type[Table] | None:
    annotation = table.model_fields[name].annotation
    return next((t for t in (annotation, *get_args(annotation)) if isinstance(t, type) and issubclass(t, Table)), None)


def _holds(table: type[Table], name: str) -> type | None:
    """`dict` for tables with names of the user's, and `tuple` for a list."""
    origin = get_origin(table.model_fields[name].annotation)
    return origin if origin in (dict, tuple) else None


def dotted_keys(table: type[Table], prefix: str = "") -> Iterator[str]:
    for name in table.model_fields:
        inner, holder = subtable(table, name), _holds(table, name)
        if inner is None or holder is tuple:
            yield prefix + name
        else:
            yield from dotted_keys(inner, f"{prefix}{name}.{ANY_NAME}." if holder else f"{prefix}{name}.")


def table_at(schema: type[Table], path: Sequence[str]) -> type[Table] | None:
    """The table that these parts of a dotted key lead to."""
    if not path:
        return schema
    inner = subtable(schema, path[0]) if path[0] in schema.model_fields else None
    return inner and table_at(inner, path[2:] if _holds(schema, path[0]) else path[1:])


def is_key(dotted: str, schema: type[Table]) -> bool:
    """Whether it names a key or a table."""
    *path, last = dotted.split(".")
    table = table_at(schema, path)
    return table_at(schema, [*path, last]) is not None or (table is not None and last in table.model_fields)


def unit_of(dotted: str) -> str:
    """Of a key of a pair's case file or of a train's."""
    *path, last = dotted.split(".")
    table = table_at(CaseFile, path) or table_at(TrainFile, path)
    key = table.key(last) if table and last in table.model_fields else None
    return key.unit if key else ""


def as_written(name: str, table: Data) -> str:
    """Settings come in lower case, while the name of a stage or a shaft may have capitals."""
    return name if name in table else next((own for own in table if str(own).lower() == name), name)


def value_at(data: Any, dotted: str) -> Any:
    """The value or the table under a dotted key. None if there is none."""
    for name in dotted.split("."):
        data = data.get(as_written(name, data)) if isinstance(data, dict) else None
    return data


def stage_tables(data: Data) -> dict[str, Data]:
    """Of data that has not been checked yet."""
    stages = data["stages"] if isinstance(data.get("stages"), dict) else {}
    return {name: stage for name, stage in stages.items() if isinstance(stage, dict)}


def validate(schema: type[Schema], data: Data, problems: tuple[str, ...] = ()) -> Schema:
    """`problems` are those already found, to be reported with the rest."""
    required: Data = {name: {} for name, field in schema.model_fields.items() if field.is_required()}
    try:
        checked = schema.model_validate(required | data)
    except ValidationError as invalid:
        found = [_explain(schema, error) for error in invalid.errors()]
        raise InputError(*problems, *found, *_clashes(schema, data, problems)) from None
    if found := [*problems, *_clashes(schema, data, problems)]:
        raise InputError(*found)
    return checked


def _explain(schema: type[Table], error: Mapping[str, Any]) -> str:
    path = [str(part) for part in error["loc"]]
    name, shown = ".".join(path), repr(error["input"])
    shown = shown if len(shown) < 60 else shown[:57] + "..."
    table = table_at(schema, path[:-1]) or schema
    if error["type"] == "extra_forbidden":
        return f"{name}: unknown key.{_hint(schema, table, path)}"
    if error["type"] == "missing":
        key = table.key(path[-1])
        return f"{name}: is required{f' ({key.allowed})' if key else ''}."
    if error["type"] == "dict_type":
        return f"{name} = {shown}: must be tables with names of your own, such as [{name}.first]."
    if error["type"] == "model_type":
        return f"{name} = {shown}: must be a table, [{name}]."
    how = _OWN_PROPERTIES.get(path[-2], "") if path[-1] == "name" else ""
    return f"{name} = {shown}: {error['msg'].removeprefix('Value error, ')}{how}"


def _hint(schema: type[Table], table: type[Table], path: list[str]) -> str:
    """Only the same quantity is offered: under its right spelling, its right name, or in its right table."""
    typed, here = path[-1], "".join(f"{part}." for part in path[:-1])
    meant = key_meant(typed)
    if meant in table.model_fields:
        return f" Did you mean {meant}?"
    stage = "".join(f"{part}." for part in path[:2]) if schema is TrainFile and path[0] == "stages" else ""
    keys = list(dotted_keys(StageTable, stage) if stage else dotted_keys(schema))
    if f"{here}material.{meant}" in keys and meant != "name":
        return f" Did you mean {here}material.{meant}?"
    advise = {CaseFile: advice, TrainFile: advice_in_train}.get(schema)
    if advise and (words := advise(".".join(path))):
        return f" {words}"
    if elsewhere := [key for key in keys if key.removeprefix(stage).partition(".")[2] == meant]:
        return f" Did you mean {' or '.join(elsewhere)}?"
    return nearest(typed, table.model_fields) or f" The keys here are {', '.join(table.model_fields)}."


def is_free(data: Data) -> bool:
    operation = data.get("operation")
    return isinstance(operation, dict) and str(operation.get("drive")).strip().lower() == "free"


def side_of(load: str) -> str:
    """The "input" or "output" of a key such as input_torque."""
    return load.partition("_")[0]


def _gives(data: Data, table: str, key: str) -> bool:
    return isinstance(data.get(table), dict) and key in data[table]


def _required_in_case(schema: type[Table], data: Data, logged: Collection[str]) -> Iterator[str]:
    """The keys that are required unless another one stands in."""
    own_widths = _gives(data, "pinion", "face_width") and _gives(data, "gear", "face_width")
    if schema is CaseFile and not (own_widths or _gives(data, "pair", "face_width")):
        yield "pair.face_width: is required (0.2 to 5000 mm), unless both gears give their own."
    if not _gives(data, "operation", "speed"):
        if not has_speed(logged):
            yield "operation.speed: is required (0.01 to 1e+06 rpm)."
        elif _gives(data, "operation", "input_power") or _gives(data, "operation", "output_power"):
            yield "operation.speed: is required, as the speed at which the power gives the torque."


def _logged(data: Data, problems: tuple[str, ...]) -> Collection[str]:
    """The columns of the history. One that could not be read may have had any."""
    history = data["operation"]["history"] if _gives(data, "operation", "history") else {}
    unread = not isinstance(history, dict) or any(problem.startswith("operation.history") for problem in problems)
    return COLUMNS if unread else history


def _clashes(schema: type[Table], data: Data, problems: tuple[str, ...]) -> Iterator[str]:
    logged = _logged(data, problems)
    if "operation" in schema.model_fields:
        yield from _required_in_case(schema, data, logged)
    for name, groups in ALTERNATIVES:
        table = data.get(name, {})
        if name not in schema.model_fields or not isinstance(table, dict):
            continue
        given = [group for group in groups if any(key in table for key in group)]
        one_for_each_side = len({side_of(group[0]) for group in given}) == len(given)
        both_sides = name == "operation" and is_free(data) and one_for_each_side
        if len(given) > 1 and not both_sides:
            yield f"{' and '.join(f'{name}.{group[0]}' for group in given)}: give only one of these."
        elif not given and name in _NEEDED and not any(group[0] in logged for group in groups):
            yield f"{' or '.join(f'{name}.{group[0]}' for group in groups)}: one of these is required."
        elif given and given[0][0] not in table:
            yield f"{name}.{given[0][0]}: is required, since {name}.{given[0][-1]} is given."
