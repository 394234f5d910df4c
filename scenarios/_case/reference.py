"""The JSON Schema of the input files, and the reference page that is made from it."""

import json
from typing import Any

from pydantic.json_schema import models_json_schema

from scenarios._case.film_tables import FilmFile
from scenarios._case.keys import Table
from scenarios._case.schema import CaseFile
from scenarios._case.train_tables import TrainFile
from scenarios._case.validate import ANY_NAME

Schema = dict[str, Any]

_ALLOWED_BY_TYPE = {"boolean": "true, false", "string": "text", "integer": "1"}
_TEXT_OR_NOTHING = [{"type": "string"}, {"type": "null"}]
_EXTENDS = {
    "StageGearTable": ("GearTable", "`[pinion]` except `shaft`"),
    "CentralGearTable": ("GearTable", "`[pinion]` except `shaft`"),
    "PlanetTable": ("GearTable", "`[pinion]` except `shaft`"),
    "TrainShaftTable": ("GearShaftTable", "`[pinion.shaft]`"),
}
"""A train's tables that have all the keys of one of a pair's, with that one's name in the schema and in the manual."""


def json_schema(film: bool = False) -> str:
    """A case file is a train's if it has stages, and else a pair's."""
    definitions = _definitions(*([FilmFile] if film else [CaseFile, TrainFile]))
    if film:
        schema = definitions.pop("FilmFile")
    else:
        schema = {"title": "A gearpair case file", "if": {"required": ["stages"]}}
        schema |= {"then": {"$ref": "#/$defs/TrainFile"}, "else": {"$ref": "#/$defs/CaseFile"}}
    draft = "https://json-schema.org/draft/2020-12/schema"
    return json.dumps({"$schema": draft, "$defs": definitions, **schema}, indent=1)


def _definitions(*files: type[Table]) -> dict[str, Schema]:
    """Of the files and their tables, by class. A material may also be given by its name alone."""
    definitions = models_json_schema([(file, "validation") for file in files])[1]["$defs"]
    names = definitions["MaterialTable"]["properties"]["name"]["anyOf"]
    for table in definitions.values():
        if material := table["properties"].get("material"):
            options = [{"$ref": "#/$defs/MaterialTable"}, *names]
            table["properties"]["material"] = {"anyOf": options, "description": material.get("description", "")}
    return definitions


def reference_tables(film: bool = False, leaving_out: tuple[str, ...] = ()) -> str:
    """Markdown: a section for each table. Tables that have the same keys share one."""
    file = FilmFile if film else CaseFile
    definitions = _definitions(file)
    parts = [] if film else ["## At the top", _rows(definitions[file.__name__])]
    for inner, uses in _uses(definitions, file.__name__, leaving_out).items():
        parts += [*_heading(uses, 3 if film else 2), _rows(definitions[inner])]
    return "\n\n".join(filter(None, parts))


def train_reference_tables() -> str:
    """As `reference_tables`, for what a train's file has beyond a pair's."""
    definitions, of_pairs = _definitions(CaseFile, TrainFile), _definitions(CaseFile)
    parts = []
    for inner, uses in _uses(definitions, "TrainFile").items():
        if inner in of_pairs:
            continue
        base, in_words = _EXTENDS.get(inner, ("", ""))
        known = of_pairs[base]["properties"] if base else {}
        own = {name: key for name, key in definitions[inner]["properties"].items() if key != known.get(name)}
        heading, notes = _heading(uses, 3)
        notes += f" It has the keys of {in_words}, and these." if base else ""
        parts += [heading, notes.strip(), _rows(definitions[inner] | {"properties": own})]
    return "\n\n".join(filter(None, parts))


def _uses(
    definitions: dict[str, Schema], file: str, leaving_out: tuple[str, ...] = ()
) -> dict[str, list[tuple[str, str]]]:
    """By the class of each table: where the file has it, with a description."""
    uses: dict[str, list[tuple[str, str]]] = {}

    def visit(table: Schema, prefix: str) -> None:
        for name, key in table["properties"].items():
            if (inner := _refers_to(key)) and name not in leaving_out:
                dotted = f"{prefix}{name}.{ANY_NAME}" if "additionalProperties" in key else prefix + name
                written = f"[[{dotted}]]" if "items" in key else f"[{dotted}]"
                uses.setdefault(inner, []).append((written, key.get("description", "")))
                visit(definitions[inner], f"{dotted}.")

    visit(definitions[file], "")
    return uses


def _heading(uses: list[tuple[str, str]], level: int) -> tuple[str, str]:
    """With the notes below it."""
    notes = dict.fromkeys(note for _, note in uses if note)
    return f"{'#' * level} {', '.join(f'`{written}`' for written, _ in uses)}", " ".join(notes)


def _refers_to(key: Schema) -> str | None:
    options = (key, *key.get("anyOf", ()), key.get("additionalProperties", {}), key.get("items", {}))
    return next((option["$ref"].rpartition("/")[2] for option in options if "$ref" in option), None)


def _rows(table: Schema) -> str:
    lines = ["| Key | Allowed | Default | Meaning |", "|---|---|---|---|"]
    for name, key in table["properties"].items():
        if not _refers_to(key):
            has_default = key.get("default") not in (None, "", [])
            default = f"`{json.dumps(key['default'])}`" if has_default else key.get("x-default", "")
            default = "required" if name in table.get("required", ()) else default
            kind = "string" if key.get("anyOf") == _TEXT_OR_NOTHING else key.get("type")
            allowed = key.get("x-allowed") or _ALLOWED_BY_TYPE.get(kind, "a list")
            lines.append(f"| `{name}` | {allowed} | {default} | {key['description'].split(' A bare number')[0]} |")
    return "\n".join(lines)
