"""The options of `gearpair import`."""

from dataclasses import asdict
from json import dumps
from pathlib import Path
from typing import Annotated

import typer

from scenarios._terminal.console import say_warnings
from scenarios._terminal.options import Json, Set, Stage, parsed_settings


def import_(
    model: Annotated[Path, typer.Argument(help="A .rexs, .rexsj, .rexsz or .rexs.zip file.", readable=False)],
    settings: Set = None,
    stage: Stage = None,
    out: Annotated[
        Path | None, typer.Option(help="Where to write: a .toml file or a folder. Default: the current folder.")
    ] = None,
    json: Json = False,
) -> None:
    """Write a case file from a REXS stage or a whole model, or list the stages."""
    from scenarios._case.sources import imported_name, stage_choice, stage_list
    from scenarios._commands.import_.case_file import case_text, import_stage, write_case
    from scenarios._formats.rexs import list_stages

    changes = parsed_settings(settings)
    if stage is None:
        listed = {"stages": [asdict(found) for found in list_stages(model)], "warnings": []}
        print(dumps(listed) if json else stage_list(model))
        return
    choice = stage_choice(stage) or 0
    imported, warnings = import_stage(model, choice, changes)
    path = out if out and out.suffix.lower() == ".toml" else (out or Path()) / f"{imported_name(model, choice)}.toml"
    files = [str(file) for file in write_case(imported, path)] if out or not json else []
    say_warnings(warnings)
    summary = {
        "case": imported.data,
        "text": case_text(imported),
        "file": files[0] if files else None,
        "warnings": warnings,
    }
    print(dumps(summary) if json else f"Wrote {' and '.join(files)}")
