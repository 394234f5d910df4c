"""Dotted keys, as `--set` and `--vary` give them, applied to a case's data."""

import copy
import re
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from geometry._base.errors import InputError
from scenarios._case.flank_table import MEASURED
from scenarios._case.keys import Table, nearest
from scenarios._case.motion_tables import CYCLE_VALUES
from scenarios._case.train_tables import PARALLEL_MEMBERS, PLANETARY_MEMBERS, schema_of
from scenarios._case.validate import ALTERNATIVES, Data, as_written, is_free, is_key, side_of, stage_tables


def parse_value(text: str) -> Any:
    """A TOML value if the text is one, and otherwise the text. Nothing at all stands for the default."""
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text.strip() or None
    return value if isinstance(value, int | float | str | list | dict) and "#" not in text else text.strip()


def _split(text: str, flag: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (equals and name.strip()):
        raise InputError(f"{flag} {text}: write it as table.key=value, such as operation.speed=1500.")
    return name.strip().lower(), value


def parse_settings(texts: list[str]) -> dict[str, Any]:
    return {name: parse_value(value) for name, value in (_split(text, "--set") for text in texts)}


def parse_variations(texts: list[str]) -> dict[str, list[Any]]:
    """Commas part the values, unless they stand in quotes or brackets. An empty one stands for the default."""
    variations: dict[str, list[Any]] = {}
    for name, values in (_split(text, "--vary") for text in texts):
        parts = re.findall(r"""((?:"[^"]*"|'[^']*'|\[[^\]]*\]|\{[^}]*\}|[^,])*),""", values + ",")
        if name in variations or not values.strip():
            raise InputError(f"--vary {name}: give each key once, with its values, such as {name}=1,2.")
        if any(re.match(r"0\d", part) for part in parts):
            raise InputError(f"--vary {name}={values}: commas part the values, so write numbers without them.")
        variations[name] = [parse_value(part) for part in parts]
    return variations


def overridden(settings: Mapping[str, Any], varied: Iterable[str]) -> list[str]:
    """A warning for each `--set` whose place a study's own key takes."""
    return [
        f"--set {name} is overridden wherever the table or --vary gives {key}."
        for key in varied
        for name in settings
        if _displaces(key, name)
    ]


def _displaces(key: str, name: str) -> bool:
    stage = "".join(f"{part}." for part in key.split(".")[:2]) if key.startswith("stages.") else ""
    for table, groups in ALTERNATIVES:
        places = {f"{stage}{table}.{member}": i for i, group in enumerate(groups) for member in group}
        if key in places and name in places and places[key] != places[name]:
            return True
    return f"{name}.".startswith(f"{key}.")


def plain(value: Any) -> Any:
    """numpy's numbers and arrays as Python's."""
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def apply_settings(data: Data, settings: Mapping[str, Any], schema: type[Table] | None = None) -> Data:
    """A copy with these keys set. A key displaces its alternatives, and None removes it."""
    if not (isinstance(settings, Mapping) and all(isinstance(name, str) for name in settings)):
        raise InputError(f"settings: must be a dictionary such as {{'pair.backlash': 0.2}}, not {settings!r:.60}.")
    data, schema = copy.deepcopy(data), schema or schema_of(data)
    settings = {name.strip().lower(): plain(value) for name, value in settings.items()}
    for name, value in settings.items():
        *tables, last = name.split(".")
        table = data
        _check_stage_name(data, tables)
        _check_in_a_stage(name, data)
        for part in tables:
            part = as_written(part, table)
            if part == "material" and isinstance(table.get(part), str):
                table[part] = {"name": table[part]}
            table = table.get(part, {}) if value is None and is_key(name, schema) else table.setdefault(part, {})
            if not isinstance(table, dict):
                raise InputError(f"{name}: {part} is a value, so it has no keys.")
        if value is None and is_key(name, schema):
            table.pop(as_written(last, table), None)
        else:
            table[as_written(last, table)] = copy.deepcopy(value)
    given = [name for name, value in settings.items() if value is not None]
    _drop_alternatives(data, given)
    for stage, tables_of_stage in stage_tables(data).items():
        prefix = f"stages.{stage}.".lower()
        _drop_alternatives(tables_of_stage, [name.removeprefix(prefix) for name in given if name.startswith(prefix)])
    return data


def _check_stage_name(data: Data, tables: list[str]) -> None:
    """A new stage is set as a whole table, so a key within one that does not exist is a mistake."""
    stages = stage_tables(data)
    if stages and len(tables) > 1 and tables[0] == "stages" and as_written(tables[1], stages) not in stages:
        hint = nearest(tables[1], stages) or f" The stages are {', '.join(stages)}."
        raise InputError(f"stages.{tables[1]}: there is no such stage.{hint}")


def _check_in_a_stage(name: str, data: Data) -> None:
    """A train has the gears' tables only within its stages."""
    stages, table = stage_tables(data), name.partition(".")[0]
    if stages and "pair" not in data and table in ("pair", *PARALLEL_MEMBERS, *PLANETARY_MEMBERS):
        owners = [stage for stage, tables in stages.items() if table in tables] or stages
        keys = " or ".join(f"stages.{stage}.{name}" for stage in owners)
        raise InputError(f"{name}: in a train it belongs to a stage, as in {keys}.")


def laid_over(under: Data, over: Data) -> Data:
    """The tables `under`, with the keys of those `over` them in the place of their own and of their alternatives."""
    merged = _merged(copy.deepcopy(under), over)
    _drop_alternatives(merged, [f"{name}.{key}" for name, own in over.items() if isinstance(own, dict) for key in own])
    return merged


def _stands_alone(name: str, table: Data) -> bool:
    """A material that is named takes nothing from the one under it, and nor does a table of numbers."""
    return name in (*MEASURED, *CYCLE_VALUES) or (name == "material" and "name" in table)


def _merged(under: Data, over: Data) -> Data:
    merged = dict(under)
    for name, value in over.items():
        below = {"name": under[name]} if name == "material" and isinstance(under.get(name), str) else under.get(name)
        adds = isinstance(value, dict) and isinstance(below, dict) and not _stands_alone(name, value)
        merged[name] = _merged(below, value) if adds else copy.deepcopy(value)  # type: ignore[arg-type]
    return merged


def _drop_alternatives(data: Data, names: list[str]) -> None:
    """Remove the keys whose place these dotted keys take. A free drive keeps the load on its other side."""
    for table, groups in ALTERNATIVES:
        given = {name.split(".")[1] for name in names if name.startswith(f"{table}.")}
        chosen = [group for group in groups if given.intersection(group)]
        if not (chosen and isinstance(data.get(table), dict)):
            continue
        displaced = [key for group in groups if group not in chosen for key in group]
        if table == "operation" and is_free(data):
            sides = {side_of(group[0]) for group in chosen}
            displaced = [key for key in displaced if side_of(key) in sides]
        for key in displaced:
            data[table].pop(key, None)
