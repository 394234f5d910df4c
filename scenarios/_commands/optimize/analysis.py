"""`gearpair optimize`: the micro-geometry for a range of torques, under tolerances."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from functools import partial

from dynamics._design.goal import EDGE_LIMIT, TIP_LIMIT, Goal
from dynamics._design.review import Figures
from dynamics._design.search import Choice, search
from geometry._base.errors import collected_warnings, warn
from geometry._base.forks import in_background
from scenarios._case import Case, Source, as_pair_case
from scenarios._case.load_tables.cycle import cycle_of
from scenarios._commands.optimize.checks import Checks, checks_of, rows_at_speed
from scenarios._commands.optimize.goal import goal_of
from scenarios._commands.optimize.settings import settings_of
from scenarios._commands.optimize.summary import result_arrays, result_figures, result_tables
from scenarios._formats.files import FileName
from scenarios._report import Result
from scenarios._summary import common
from scenarios._summary.sheets import with_sheets

Progress = Callable[[float], None]

_SEARCHED = 0.85
"""The share of the work that is done when the search ends."""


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
    equivalent_limit: float | str | None = None,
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
        pressure_limit: The limit (MPa) on the peak contact pressure. The default is near the attainable minimum.
        tip_limit: The share of the peak line load that a tip may carry.
        edge_limit: The share of the peak line load that an end of the face may carry.
        seed: The seed of the random specimens that show the scatter within the tolerances. It does not change the
            design.
        progress: A function that is called with the share done, from 0 to 1.
        table: The file of a duty table or a time history, in place of `torques`. Its torques are weighted by time.
        root_limit: The limit (MPa) on the root stress. The default is near the attainable minimum.
        scuffing_safety: The minimum safety against scuffing. The default is 2, where that can be reached.
        columns: What a column of the table holds, if its heading is not understood: `{"Channel 1": "speed [Hz]"}`.
        equivalent_limit: The limit (MPa) on a table's equivalent pressure, which is the steady one that does the same
            damage by Miner's rule. The default is near the attainable minimum.

    Returns:
        A `Result`. `case.with_settings(result.summary["settings"])` is the new design, and `Result.write` saves it as a
        case file.
    """
    case, report = as_pair_case(case), progress or (lambda share: None)
    limits = {"pressure_limit": pressure_limit, "tip_limit": tip_limit, "edge_limit": edge_limit}
    limits |= {"root_limit": root_limit, "scuffing_safety": scuffing_safety, "equivalent_limit": equivalent_limit}
    with collected_warnings() as warnings, ExitStack() as forks:
        whole = case._whole or case
        rows = cycle_of(whole, table, columns) if table is not None or columns or torques is None else None
        goal = goal_of(case, torques, rows, tolerances, free, limits, seed)
        if not all(gear.teeth_alike for gear in case.system.pair.gears):
            warn(
                "Runout, pitch errors and faults are left out of the search and its figures. The case file keeps them."
            )
        choices, checks_before = _search_and_check(case, goal, forks, lambda share: report(_SEARCHED * share))
        settings = settings_of(case, choices, goal.free)
        chosen = case.with_settings(settings)
        after = checks_of(chosen, goal) if settings else checks_before()
        before = checks_before()
        warn(*before.warnings, *after.warnings)
        _warn_of_idle_limits(goal, after.reviews[0].judged)
        running = rows_at_speed(case, goal, before, after)
    reviews = {"before": before.reviews, "after": after.reviews}
    summary = {"settings": settings} | result_figures(case, goal, choices, reviews) | {"dynamics": running}
    summary["table"] = rows.name if rows else None
    summary |= rows.read_as if rows else {}
    tables, arrays = result_tables(goal, choices, reviews), result_arrays(reviews)
    report(1.0)
    return with_sheets(common.result_of("optimize", case, warnings, summary, tables, arrays), chosen)


def _search_and_check(
    case: Case, goal: Goal, forks: ExitStack, progress: Progress
) -> tuple[list[Choice], Callable[[], Checks]]:
    """The choices, and what waits for the checks of the case's own flanks. Those use a core that the search leaves."""
    pending = []

    def begin_checks() -> None:
        pending.append(forks.enter_context(in_background(partial(checks_of, case, goal))))

    return search(case.system, goal, progress, on_spare_core=begin_checks), pending[0]


def _warn_of_idle_limits(goal: Goal, figures: Figures) -> None:
    if goal.root_limit and not figures.roots.any():
        warn("--root-limit has no effect: this mesh.stiffness, a crack or a sharp fillet leaves no root stress.")
    if goal.scuffing_safety and not goal.scuffing:
        warn("--scuffing-safety has no effect: scuffing is judged only for steel gears that turn in oil.")
