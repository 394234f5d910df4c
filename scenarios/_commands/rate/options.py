"""The options of `gearpair rate`."""

from scenarios._terminal.options import CaseName, Column, DutyTable, parsed_columns
from scenarios._terminal.task import Task, with_task


@with_task
def rate(
    task: Task,
    case: CaseName,
    table: DutyTable = None,
    column: Column = None,
) -> None:
    """Safety and life by ISO 6336, under the standard's load factors and under simulated ones."""
    from scenarios._commands.rate import analysis

    task.finish(analysis.rate(task.load(case), table, columns=parsed_columns(column)))
