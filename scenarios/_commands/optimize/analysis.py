"""`gearpair optimize`: the micro-geometry for a range of torques, under tolerances."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from dynamics._design.goal import EDGE_LIMIT, TIP_LIMIT, Goal
from dynamics._design.review import Figures, review
from dynamics._design.running import checked_torques, run_at, top_speed
from dynamics._design.search import search
from geometry._base.errors import ComputationError, InputError, collected_warnings, warn
from geometry._base.forks import in_forks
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
    """Choose the reliefs, crowning and slopes that make a pair quiet over its torques and tolerances.

    It minimises the harmonics of the static transmission error at the worst torque, within limits on the stresses.

    Args:
        case: A `Case`, or anything that `scenarios.load_case` takes. Of a train, load one stage.
        torques: The torques (N·m) on the pinion, negative in coast. The default is the case's own.
        tolerances: The tolerance (± µm) of each of "misalignment", "tip_relief", "profile_crowning", "profile_slope"
            and "crowning" that has one: `{"misalignment": 15}`.
        free: The modifications that may change, of "tip_relief", "profile_crowning", "profile_slope", "crowning",
            "end_relief", "lead_slope" and "twist". The default is all but the twist.
        pressure_limit: The limit (MPa) on the contact pressure. The default is near the attainable minimum.
        tip_limit: The share of the peak line load that a tip may carry.
        edge_limit: The share of the peak line load that an end of the face may carry.
        seed: The seed of the random specimens that show the scatter within the tolerances. It does not change the
            design.
        progress: A function that is called with the share done, from 0 to 1.
        table: The file of a duty table or a time history, in place of `torques`. Its torques are weighted by time.
        root_limit: The limit (MPa) on the root stress. The default is near the attainable minimum.
        scuffing_safety: The minimum safety against scuffing. The default is 2, where that can be reached.
        columns: What a column of the table holds, if its heading is not understood: `{"Channel 1": "speed [Hz]"}`.

    Returns:
        A `Result`. `case.with_settings(result.summary["settings"])` is the new design, and `Result.write` saves it as a
        case file.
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
        reviewed = in_forks(lambda each: [review(each.system, goal, flank) for flank in goal.flanks], cases.values())
        reviews = dict(zip(cases, reviewed, strict=True))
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

    def row_at(torque: float) -> dict[str, Any] | None:
        row: dict[str, Any] = {"torque_nm": torque}
        try:
            with collected_warnings():  # The row tells of separation. The rest concerns the oil, as `run` says.
                for when, case in cases.items():
                    found = vars(run_at(case.system, case.operation, case.solver, torque)).copy()
                    row["speed_rpm"] = top_speed(case.system, case.operation, case.solver)
                    row[when] = in_units({"dte_rms_um": found.pop("dte_rms")} | found)
            return in_units(row)
        except (ComputationError, InputError) as error:
            warn(f"The check with the dynamics failed at {torque:g} N·m: {error}")
            return None

    rows, torques = [], checked_torques(goal)
    for done, row in enumerate(in_forks(row_at, torques), 1):
        rows += [row] if row else []
        report(_REVIEWED + (1 - _REVIEWED) * done / (len(torques) + 1))
    return rows
