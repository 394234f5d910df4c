"""The options of `gearpair contact`."""

from typing import Annotated

import typer

from scenarios._terminal.options import CaseName, positions
from scenarios._terminal.task import Task, with_task

_At = Annotated[
    str | None,
    typer.Option(
        metavar="MM,MM", help="Positions on the path of contact, in mm from the pitch point, as in --at=-2,0,2."
    ),
]


@with_task
def contact(task: Task, case: CaseName, at: _At = None) -> None:
    """Pressure, flash temperature and film along the path of contact."""
    from scenarios._commands.contact import analysis

    task.finish(analysis.contact(at=positions(at, "mm"), case=task.load(case)))
