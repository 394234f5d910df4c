"""`gearpair mesh`: geometry and statics at the case's load."""

from geometry._base.errors import collected_warnings
from scenarios._case import Case, Source, as_case
from scenarios._commands.mesh.pair import pair_parts
from scenarios._commands.mesh.train import train_parts
from scenarios._report import Result
from scenarios._summary import common
from scenarios._summary.sheets import with_sheets


def mesh(case: Case | Source, *, relief: bool = False) -> Result:
    """Find the geometry, stiffness, static transmission error (STE) and contact pattern of loaded gears.

    Args:
        case: A `Case`, or anything that `scenarios.load_case` takes.
        relief: Whether to also find the tip relief that gives the minimum STE at this load.

    Returns:
        A `Result`, with a sheet for each gear's drawing. A train's has each stage under `summary["stages"]`, and also
        its bearing loads, its output's transmission error and its planets' load sharing.
    """
    case = as_case(case)
    with collected_warnings() as warnings:
        parts = train_parts(case, relief) if case._is_train else pair_parts(case, relief)
    return with_sheets(common.result_of("mesh", case, warnings, *parts), case)
