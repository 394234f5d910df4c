"""The options of `gearpair film`."""

from typing import Annotated

import typer

from scenarios._terminal.task import Task, with_task

_File = Annotated[str, typer.Argument(metavar="FILE", help="A film file, or a CASE for the line contact of its teeth.")]
_At = Annotated[
    float | None,
    typer.Option(metavar="MM", help="For a CASE: the position on the path of contact, in mm from the pitch point."),
]


@with_task
def film(task: Task, case: _File, at: _At = None) -> None:
    """Elastohydrodynamic pressure and film, circular-arc teeth included."""
    from scenarios._case.sources import find
    from scenarios._commands.film import analysis
    from scenarios._formats.rexs import model_name

    task.begin(model_name(find(case)))
    task.finish(analysis.film(case, task.settings, at=at, stage=task.stage))
