"""The options of `gearpair sweep`."""

from pathlib import Path
from typing import Annotated

import typer

from scenarios._commands.sweep import SPEED_KEY
from scenarios._terminal.options import CaseName, Column, Scheduler, parsed_columns
from scenarios._terminal.task import Task, with_task


@with_task
def sweep(
    task: Task,
    case: CaseName,
    speeds: Annotated[
        str | None,
        typer.Option(metavar="START:STOP:COUNT", help="The speeds of the pinion, or of a train's input, in rpm."),
    ] = None,
    vary: Annotated[
        str | None,
        typer.Option(metavar="TABLE.KEY=START:STOP:COUNT", help="Sweep a numeric case key in place of the speed."),
    ] = None,
    limit: Annotated[
        float, typer.Option(help="The allowed dynamic factor. Speeds that exceed it are marked as bands to avoid.")
    ] = 1.5,
    scheduler: Scheduler = None,
    measured: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A measured order cut to compare with the simulation.")
    ] = None,
    fit_damping: Annotated[
        bool, typer.Option("--fit-damping", help="Fit the mesh's damping ratio to the measured order cut.")
    ] = False,
    column: Column = None,
) -> None:
    """Up and down in speed, or in another key: resonances, jumps and the bands to avoid."""
    from geometry import InputError
    from scenarios._commands.sweep import analysis

    if (speeds is None) == (vary is None) and (vary or not measured):
        raise InputError("sweep takes --speeds START:STOP:COUNT, or --vary TABLE.KEY=START:STOP:COUNT.")
    key, values = _varied(vary) if vary is not None else (SPEED_KEY, None if speeds is None else _speeds(speeds))
    loaded = task.load(case, resumable=True)
    result = analysis.sweep(
        loaded,
        key=key,
        values=values,
        limit=limit,
        out=task.folder,
        scheduler=scheduler,
        progress=task.progress,
        measured=measured,
        fit_damping=fit_damping,
        columns=parsed_columns(column),
    )
    task.finish(result)


def _speeds(text: str) -> list[float]:
    from scenarios._commands.sweep.analysis import MOST_SPEEDS
    from scenarios._formats.ranges import read_range

    bad_form = f"--speeds {text}: write it as start:stop:count, such as 1000:6000:51."
    return read_range(
        text, "rpm", MOST_SPEEDS, bad_form, f"--speeds {text}: the count must be from 2 to {MOST_SPEEDS}."
    )


def _varied(text: str) -> tuple[str, list[float]]:
    from geometry import InputError
    from scenarios._case.settings import parse_variations
    from scenarios._case.variations import axes

    (steps,) = axes(parse_variations([text]))
    (key, *others) = steps[0]
    if others:
        raise InputError(f"--vary {text}: a sweep varies one key.")
    return key, [step[key] for step in steps]
