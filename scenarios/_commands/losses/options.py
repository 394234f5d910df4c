"""The options of `gearpair losses`."""

from typing import Annotated

import typer

from scenarios._terminal.options import CaseName, Column, DutyTable, parsed_columns
from scenarios._terminal.task import Task, with_task

_RANGE = "START:STOP:COUNT"


@with_task
def losses(
    task: Task,
    case: CaseName,
    table: DutyTable = None,
    column: Column = None,
    speeds: Annotated[
        str | None, typer.Option(metavar=_RANGE, help="The speeds of the efficiency map, in rpm.")
    ] = None,
    torques: Annotated[
        str | None,
        typer.Option(
            metavar=_RANGE, help="The torques of the efficiency map, in N·m. Coast is negative: --torques=-100:300:21."
        ),
    ] = None,
) -> None:
    """Losses by cause, the oil's temperature, the energy lost over a cycle and an efficiency map."""
    from scenarios._commands.losses import analysis

    speed_axis, torque_axis = _axis("--speeds", speeds, "rpm"), _axis("--torques", torques, "N·m")
    columns = parsed_columns(column)
    task.finish(analysis.losses(task.load(case), table, speeds=speed_axis, torques=torque_axis, columns=columns))


def _axis(flag: str, text: str | None, unit: str) -> list[float] | None:
    """From start:stop:count, or from a list with commas."""
    from geometry import InputError
    from scenarios._commands.losses.efficiency_map import MOST_POINTS
    from scenarios._formats.ranges import read_range
    from scenarios._formats.units import convert

    if text is None:
        return None
    bad_form = f"{flag} {text}: write it as start:stop:count in {unit}, or as a list."
    if ":" in text:
        return read_range(
            text, unit, MOST_POINTS, bad_form, f"{flag} {text}: the count must be from 2 to {MOST_POINTS}."
        )
    try:
        return [convert(part, unit) for part in text.split(",")]
    except InputError:
        raise InputError(bad_form) from None
