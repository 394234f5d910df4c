"""The options that several commands have, and their values."""

from pathlib import Path
from typing import Annotated, Any

import typer

CASE_HELP = "A TOML case file, a REXS model, or a shipped example's name."
CaseName = Annotated[str, typer.Argument(metavar="CASE", help=CASE_HELP, show_default=False)]
Set = Annotated[
    list[str] | None, typer.Option("--set", metavar="TABLE.KEY=VALUE", help="Override a case key. Repeatable.")
]
_STAGE_HELP = (
    "The stage to analyse. In a train: NAME, NAME.sun_mesh or NAME.ring_mesh. In a REXS model: its number from 1, or "
    "all."
)
Stage = Annotated[str | None, typer.Option(metavar="NAME", help=_STAGE_HELP)]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Where to write. Default: results/CASE-COMMAND.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object, and write files only with --out.")]
Vary = Annotated[
    list[str] | None,
    typer.Option(
        metavar="TABLE.KEY=A,B",
        help="Values to try, or a range start:stop:count. KEY,KEY=... gives both the same values. Repeatable.",
    ),
]
Tie = Annotated[
    list[str] | None,
    typer.Option(
        metavar="KEY,KEY", help="Varied keys whose values change together, not in every combination. Repeatable."
    ),
]
DutyTable = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="A duty table or a time history, in place of the case's operating point."),
]
_COLUMN_HELP = 'What a column of the table holds, as in "Channel 1=speed [Hz]" or "Fan speed=ignore". Repeatable.'
Column = Annotated[list[str] | None, typer.Option(metavar="NAME=KEY", help=_COLUMN_HELP)]
Workers = Annotated[
    int | None, typer.Option(min=1, max=1024, help="The number of worker processes. Default: one for each core.")
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this dask scheduler.")]


def parsed_settings(texts: list[str] | None) -> dict[str, Any]:
    from scenarios._case.settings import parse_settings

    return parse_settings(texts or [])


def parsed_columns(texts: list[str] | None) -> dict[str, str]:
    """The values of --column. A heading may hold an equals sign, and a key cannot."""
    from geometry import InputError

    columns = {}
    for text in texts or []:
        name, _, key = (part.strip() for part in text.rpartition("="))
        if not name or name in columns:
            raise InputError(f'--column {text}: give each heading once, with its key, as in "Channel 1=speed".')
        columns[name] = key
    return columns


def positions(text: str | None, unit: str) -> list[float] | None:
    """The values of --at."""
    from geometry import InputError
    from scenarios._formats.units import convert

    try:
        return None if text is None else [convert(part, unit) for part in text.split(",")]
    except InputError as error:
        raise InputError(f"--at={text}: each value between the commas {error}") from None
