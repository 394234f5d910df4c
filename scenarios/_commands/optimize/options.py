"""The options of `gearpair optimize`."""

from typing import Annotated, Any

import typer

from scenarios._terminal.options import CaseName, Column, parsed_columns
from scenarios._terminal.task import Task, with_task

_TORQUES_HELP = "The pinion torques, negative in coast, as a list or a range start:stop:count. Default: the case's own."
_TOLERANCE_HELP = (
    "A ± tolerance in µm on misalignment, tip_relief, profile_crowning, profile_slope or crowning. Repeatable."
)
_FREE_HELP = (
    "The modifications that may change. Default: tip_relief, profile_crowning, profile_slope, crowning, end_relief, "
    "lead_slope."
)
_EQUIVALENT_HELP = (
    "With --table, the limit on the steady pressure that would do the same damage. Default: near the attainable "
    "minimum."
)


@with_task
def optimize(
    task: Task,
    case: CaseName,
    torques: Annotated[str | None, typer.Option(metavar="NM,NM", help=_TORQUES_HELP)] = None,
    table: Annotated[
        str | None, typer.Option(metavar="FILE", help="A duty table or a time history, which weights the torques.")
    ] = None,
    column: Column = None,
    tolerance: Annotated[list[str] | None, typer.Option(metavar="NAME=UM", help=_TOLERANCE_HELP)] = None,
    free: Annotated[
        str | None, typer.Option(metavar="NAME,NAME", help=f"{_FREE_HELP} You can also name twist.")
    ] = None,
    pressure_limit: Annotated[
        str | None,
        typer.Option(metavar="MPA", help="The limit on the contact pressure. Default: near the attainable minimum."),
    ] = None,
    equivalent_limit: Annotated[str | None, typer.Option(metavar="MPA", help=_EQUIVALENT_HELP)] = None,
    tip_limit: Annotated[
        float | None,
        typer.Option(
            metavar="SHARE", help="The limit on the load on a tip, as a share of the peak load. Default: 0.2."
        ),
    ] = None,
    edge_limit: Annotated[
        float | None,
        typer.Option(
            metavar="SHARE",
            help="The limit on the load on an end of the face, as a share of the peak load. Default: 0.35.",
        ),
    ] = None,
    root_limit: Annotated[
        str | None,
        typer.Option(metavar="MPA", help="The limit on the root stress. Default: near the attainable minimum."),
    ] = None,
    scuffing_safety: Annotated[
        float | None,
        typer.Option(metavar="FACTOR", help="The minimum safety against scuffing. Default: 2, if that is attainable."),
    ] = None,
    seed: Annotated[
        int,
        typer.Option(
            help="The random seed for the plot of scatter within the tolerances. It does not change the design."
        ),
    ] = 0,
) -> None:
    """Relief, crowning and slopes for a range of torques, under tolerances."""
    from scenarios._commands.optimize import analysis

    options: dict[str, Any] = {"torques": torques, "tolerances": _tolerances(tolerance or []), "free": free}
    options |= {"pressure_limit": pressure_limit, "tip_limit": tip_limit, "edge_limit": edge_limit, "seed": seed}
    options |= {"table": table, "columns": parsed_columns(column)}
    options |= {"root_limit": root_limit, "scuffing_safety": scuffing_safety, "equivalent_limit": equivalent_limit}
    given = {name: value for name, value in options.items() if value is not None}
    loaded = task.load(case)
    task.finish(analysis.optimize(loaded, **given, progress=task.progress))


def _tolerances(texts: list[str]) -> dict[str, str]:
    from geometry import InputError

    sizes = {}
    for text in texts:
        name, equals, size = text.partition("=")
        if not equals or name in sizes:
            raise InputError(f"--tolerance {text}: give each name once, with its size: misalignment=15.")
        sizes[name] = size
    return sizes
