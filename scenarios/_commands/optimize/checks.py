"""The checks of a case's micro-geometry, before the search and after it: the full statics, and runs at speed."""

from functools import partial
from typing import Any, NamedTuple

from dynamics._design.goal import Goal
from dynamics._design.review import FlankReview, review
from dynamics._design.running import checked_torques, run_at, top_speed
from geometry._base.errors import ComputationError, InputError, collected_warnings, warn
from geometry._base.forks import in_background, in_forks
from scenarios._case import Case
from scenarios._result import in_units

_Run = dict[str, Any] | str
"""The figures of a run, or why it failed."""


class Checks(NamedTuple):
    """A review of each loaded flank, and a run at each checked torque.

    The `warnings` are held back, so that their order does not depend on what ran at the same time.
    """

    reviews: list[FlankReview]
    runs: list[_Run]
    warnings: list[str]


def checks_of(case: Case, goal: Goal) -> Checks:
    def reviewed() -> list[FlankReview]:
        return [review(case.system, goal, flank) for flank in goal.flanks]

    with collected_warnings() as warnings, in_background(reviewed) as reviews:
        runs = list(in_forks(partial(_run, case), checked_torques(goal)))
        return Checks(reviews(), runs, warnings)


def _run(case: Case, torque: float) -> _Run:
    try:
        with collected_warnings():  # The figures tell of separation. The rest concerns the oil, as `run` says.
            found = vars(run_at(case.system, case.operation, case.solver, torque)).copy()
    except (ComputationError, InputError) as error:
        return str(error)
    return in_units({"dte_rms_um": found.pop("dte_rms")} | found)


def rows_at_speed(case: Case, goal: Goal, before: Checks, after: Checks) -> list[dict[str, Any]]:
    """A row for each torque. A run that fails is left out with a warning, and does not cost the search its result."""
    rows = []
    for torque, old, new in zip(checked_torques(goal), before.runs, after.runs, strict=True):
        if failures := [run for run in (old, new) if isinstance(run, str)]:
            warn(f"The check with the dynamics failed at {torque:.4g} N·m: {failures[0]}")
        else:
            speed = top_speed(case.system, case.operation, case.solver)
            rows.append(in_units({"torque_nm": torque, "speed_rpm": speed}) | {"before": old, "after": new})
    return rows
