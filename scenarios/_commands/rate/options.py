"""The options of `gearpair rate`."""

from typing import Annotated

import typer

from scenarios._terminal.options import CaseName, Column, parsed_columns
from scenarios._terminal.task import Task, with_task


@with_task
def rate(
    task: Task,
    case: CaseName,
    table: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="A duty table or a time history, in place of the case's operating point."),
    ] = None,
    column: Column = None,
) -> None:
    """Safety and life by ISO 6336, under the standard's load factors and under simulated ones."""
    from scenarios._commands.rate import analysis

    task.finish(analysis.rate(task.load(case), table, columns=parsed_columns(column)))
