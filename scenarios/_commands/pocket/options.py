"""The options of `gearpair pocket`."""

from typing import Annotated

import typer

from scenarios._terminal.options import CaseName, positions
from scenarios._terminal.task import Task, with_task

_At = Annotated[
    str | None,
    typer.Option(metavar="DEG,DEG", help="Pinion angles in degrees, past the position in which the pocket is centred."),
]


@with_task
def pocket(task: Task, case: CaseName, at: _At = None) -> None:
    """Volume, leak areas and pressure of a pocket between the teeth."""
    from scenarios._commands.pocket import analysis

    task.finish(analysis.pocket(at=positions(at, "deg"), case=task.load(case)))
