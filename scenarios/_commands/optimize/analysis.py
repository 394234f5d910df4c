"""`gearpair optimize`: the micro-geometry for a range of torques, under tolerances."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from dynamics._design.goal import EDGE_LIMIT, TIP_LIMIT, Goal
from dynamics._design.review import Figures, review
from dynamics._design.running import checked_torques, run_at, top_speed
from dynamics._design.search import search
from geometry._base.errors import ComputationError, InputError, collected_warnings, warn
from scenarios._case import Case, Source, as_pair_case
from scenarios._case.load_tables.cycle import cycle_of
from scenarios._commands.optimize.goal import goal_of
from scenarios._commands.optimize.settings import settings_of
from scenarios._commands.optimize.summary import result_arrays, result_figures, result_tables
from scenarios._formats.files import FileName
from scenarios._report import Result
from scenarios._result import in_units
from scenarios._summary import common
from scenarios._summary.sheets import with_sheets

Progress = Callable[[float], None]

_SEARCHED, _REVIEWED = 0.75, 0.9
"""The share of the work that is done by then."""


def optimize(
    case: Case | Source,
    torques: Sequence[float | str] | float | str | None = None,
    *,
    tolerances: Mapping[str, float | str] | None = None,
    free: Sequence[str] | str | None = None,
    pressure_limit: float | str | None = None,
    tip_limit: float = TIP_LIMIT,
    edge_limit: float = EDGE_LIMIT,
    seed: int = 0,
    progress: Progress | None = None,
    table: FileName | None = None,
    root_limit: float | str | None = None,
    scuffing_safety: float | str | None = None,
    columns: Mapping[str, str] | None = None,
) -> Result:
    """Find the relief, crowning and slopes with the minimum STE harmonics at the worst of the `torques`.

    Those are in N·m on the pinion, negative in coast, and by default the case's own. A duty `table` or a time history
    takes their place, and weights them by time. `tolerances` hold either way, in µm, as in `{"misalignment": 15}`.
    `free` names the modifications that may change.
    `columns` names the columns whose headings are not understood, as in `{"Channel 1": "speed [Hz]"}`.

    `pressure_limit` and `root_limit` are in MPa, and by default near the attainable minimum. `scuffing_safety` is by
    default 2, where that can be had. `tip_limit` and `edge_limit` are the shares of the peak load that a tip and an end
    of the face may carry. The `seed` is that of the scatter under the tolerances, and does not change the design.

    `case.with_settings(result.summary["settings"])` is the new design, and `result.write` saves it as a case file.
    """
    case, report = as_pair_case(case), progress or (lambda share: None)
    limits = {"pressure_limit": pressure_limit, "tip_limit": tip_limit, "edge_limit": edge_limit}
    limits |= {"root_limit": root_limit, "scuffing_safety": scuffing_safety}
    with collected_warnings() as warnings:
        whole = case._whole or case
        rows = cycle_of(whole, table, columns) if table is not None or columns or torques is None else None
        goal = goal_of(case, torques, rows, tolerances, free, limits, seed)
        if not all(gear.teeth_alike for gear in case.system.pair.gears):
            warn(
                "Runout, pitch errors and faults are left out of the search and its figures. The case file keeps them."
            )
        choices = search(case.system, goal, lambda share: report(_SEARCHED * share))
        settings = settings_of(case, choices, goal.free)
        cases = {"before": case, "after": case.with_settings(settings)}
        reviews = {when: [review(each.system, goal, flank) for flank in goal.flanks] for when, each in cases.items()}
        report(_REVIEWED)
        _warn_of_idle_limits(goal, reviews["after"][0].judged)
        running = _dynamic_check(cases, goal, report)
    summary = {"settings": settings} | result_figures(case, goal, choices, reviews) | {"dynamics": running}
    summary["table"] = rows.name if rows else None
    summary |= rows.read_as if rows else {}
    tables, arrays = result_tables(goal, choices, reviews), result_arrays(reviews)
    report(1.0)
    return with_sheets(common.result_of("optimize", case, warnings, summary, tables, arrays), cases["after"])


def _warn_of_idle_limits(goal: Goal, figures: Figures) -> None:
    if goal.root_limit and not figures.roots.any():
        warn("--root-limit has no effect: this mesh.stiffness, a crack or a sharp fillet leaves no root stress.")
    if goal.scuffing_safety and not goal.scuffing:
        warn("--scuffing-safety has no effect: scuffing is judged only for steel gears that turn in oil.")


def _dynamic_check(cases: Mapping[str, Case], goal: Goal, report: Progress) -> list[dict[str, Any]]:
    """A row for each torque. A run that fails is left out with a warning, and does not cost the search its result."""
    rows, torques = [], checked_torques(goal)
    for done, torque in enumerate(torques, 1):
        row: dict[str, Any] = {"torque_nm": torque}
        try:
            with collected_warnings():  # The row tells of separation. The rest concerns the oil, as `run` says.
                for when, case in cases.items():
                    found = vars(run_at(case.system, case.operation, case.solver, torque)).copy()
                    row["speed_rpm"] = top_speed(case.system, case.operation, case.solver)
                    row[when] = in_units({"dte_rms_um": found.pop("dte_rms")} | found)
            rows.append(in_units(row))
        except (ComputationError, InputError) as error:
            warn(f"The check with the dynamics failed at {torque:g} N·m: {error}")
        report(_REVIEWED + (1 - _REVIEWED) * done / (len(torques) + 1))
    return rows
