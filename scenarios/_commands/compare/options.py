"""The options of `gearpair compare`."""

from typing import Annotated

import typer

from scenarios._terminal.options import CASE_HELP, Column, Scheduler, Tie, Vary, Workers, parsed_columns
from scenarios._terminal.task import Task, with_task

_RANK_HELP = "The figure to rank by, or one stage's as STAGE.KEY. Default: the dynamic factor, or the STE."


@with_task
def compare(
    task: Task,
    cases: Annotated[list[str], typer.Argument(metavar="CASE...", help=f"{CASE_HELP} A .csv or .xlsx is a --table.")],
    vary: Vary = None,
    tie: Tie = None,
    table: Annotated[str | None, typer.Option(metavar="FILE", help="A table of load cases, one in each row.")] = None,
    column: Column = None,
    rank: Annotated[str | None, typer.Option(metavar="KEY", help=_RANK_HELP)] = None,
    static: Annotated[
        bool, typer.Option("--static", help="Compute only the static figures, without the time response.")
    ] = False,
    conditions: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY,KEY",
            help="The keys that are operating conditions, or none. Designs are ranked by their worst case over them. "
            "Default: load, speed, errors and faults.",
        ),
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Every combination of cases and values, side by side."""
    from geometry import InputError
    from scenarios._case import load_case
    from scenarios._case.settings import overridden, parse_variations
    from scenarios._case.sources import is_rexs
    from scenarios._commands.compare import analysis

    tables = [name for name in cases if name.lower().endswith((".csv", ".tsv", ".xlsx"))]
    names = [name for name in cases if name not in tables]
    if not names or len(tables) + (table is not None) > 1:
        raise InputError("compare takes one or more case files, and at most one table of load cases.")
    staged = [name for name in names if is_rexs(name)] or names
    loaded = [load_case(name, task.settings, stage=task.stage if name in staged else None) for name in names]
    task.begin(loaded[0].name, resumable=True)
    result = analysis.compare(
        loaded,
        parse_variations(vary or []),
        table=tables[0] if tables else table,
        rank=rank,
        out=task.folder,
        workers=workers,
        scheduler=scheduler,
        progress=task.progress,
        tie=tie or (),
        conditions=conditions or None,
        static=static,
        columns=parsed_columns(column),
    )
    result.warnings[:0] = overridden(task.settings, result.summary["setting_units"])
    task.finish(result)
