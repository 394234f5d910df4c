"""An imported stage as a commented TOML case file, and its load cases as a table."""

import textwrap
from dataclasses import replace
from pathlib import Path
from typing import Any

from geometry._base.errors import InputError, collected_warnings
from scenarios._case import load_case, unit_of
from scenarios._formats.output import write_files
from scenarios._formats.rexs import Imported, read_stage
from scenarios._formats.tables.write import csv_text
from scenarios._formats.toml_writer import printable, toml_lines

_IN_MODULES = ("profile_shift", "addendum", "dedendum", "root_radius")


def import_stage(model: Path, stage: int | str, settings: dict[str, Any]) -> tuple[Imported, list[str]]:
    """The stage with these keys changed, and the warnings."""
    with collected_warnings() as warnings:
        imported = read_stage(model, stage)
    if settings:
        sources = {key: source for key, source in imported.sources.items() if key not in settings}
        data = load_case(model, settings, stage=stage).data
        imported = replace(imported.with_given(settings), data=data, sources=sources)
    return imported, [*warnings, *imported.warnings()]


def write_case(imported: Imported, path: Path) -> list[Path]:
    """The case file, and the table of its load cases. Neither replaces a file, which its owner may have edited."""
    files = {path: case_text(imported).encode()}
    if table := load_case_table(imported):
        files[path.with_name(f"{path.stem}-loads.csv")] = table.encode("utf-8-sig")
    for file, content in files.items():
        if file.exists() and not (file.is_file() and file.read_bytes() == content):
            raise InputError(f"{file} exists and differs. Remove it, or name another file with --out.")
    write_files(path.parent, {file.name: content for file, content in files.items() if not file.exists()})
    return list(files)


def case_text(imported: Imported) -> str:
    """The notes at the top, and each value with its unit and source. A missing speed or torque is left to fill in."""

    def remark(dotted: str, value: Any) -> str:
        unit = "modules" if dotted.rpartition(".")[2] in _IN_MODULES else unit_of(dotted)
        return "; ".join(filter(None, (unit, imported.sources.get(dotted))))

    operation = imported.data.get("operation", {})
    lines = ["# Imported from a REXS model."]
    for note in imported.warnings():
        lines += textwrap.wrap(printable(note), 118, initial_indent="# - ", subsequent_indent="#   ")
    lines += ["", *toml_lines(imported.data | {"operation": operation}, remark, {"operation": _to_fill_in(operation)})]
    if table := load_case_table(imported):
        lines += ["", "# The model's load cases. Saved without the # signs, they are a --table for `gearpair compare`."]
        lines += [f"# {line}" for line in table.splitlines()]
    return "\n".join(lines) + "\n"


def load_case_table(imported: Imported) -> str:
    """As CSV. Empty unless the model has several load cases."""
    if not imported.load_cases:
        return ""
    units = {key: unit_of(key) for key in imported.load_cases[0]}
    header = [f"{key} [{unit}]" if unit else key for key, unit in units.items()]
    return csv_text([header, *(list(map(_cell, row.values())) for row in imported.load_cases)])


def _cell(value: str | float | None) -> str:
    return "" if value is None else value if isinstance(value, str) else f"{value:.9g}"


def _to_fill_in(operation: dict[str, Any]) -> list[str]:
    lines = []
    if "speed" not in operation:
        lines.append("# speed =           # rpm of the input: fill in")
    if not any(key.endswith(("torque", "power")) for key in operation):
        lines.append("# input_torque =    # N·m on the input: fill in")
    return [] if "history" in operation else lines
