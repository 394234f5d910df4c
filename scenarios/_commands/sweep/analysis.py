"""`gearpair sweep`: up and down in speed or in any other key, carrying the state along."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import ExitStack, suppress
from copy import copy
from functools import partial
from typing import Any

import numpy as np

from dynamics._response import Response
from dynamics._response.simulate import carried_on
from dynamics._response.spectra import order_cuts, poincare_section
from dynamics._response.sweep import HISTORY_CYCLES, SpeedSweep
from geometry._base.errors import ComputationError, InputError, collected_warnings
from geometry._base.forks import has_spare_core, in_background, in_forks, may_fork
from geometry._base.threads import in_threads
from geometry._base.types import Array
from scenarios._case import Case, Source, as_case, unit_of
from scenarios._commands.run.analysis import drive_figures, order_columns
from scenarios._commands.run.figures import response_figures
from scenarios._commands.sweep import SPEED_KEY
from scenarios._commands.sweep.curves import measurement_for
from scenarios._commands.sweep.ends import end_cases, speed_sweep
from scenarios._commands.sweep.measured import with_measurement
from scenarios._commands.sweep.summary import ORDERS, Followed, collect, followed_by
from scenarios._formats.files import FileName
from scenarios._formats.units import RPM
from scenarios._parallel.outcome import ONE_AT_A_TIME, Failure, Outcome, raise_if_all_failed
from scenarios._parallel.pool import cluster
from scenarios._parallel.store import Store, fingerprint
from scenarios._report import Result
from scenarios._report.topics.modes import HARMONICS
from scenarios._result import Columns, in_units
from scenarios._result.stages import mesh_figures, model_name

MOST_SPEEDS = 5000
_STROBES = 48
_CALM = 1 / 3
"""Of its mean: how far the force of each mesh swings in a calm response, at most."""
_IN_A_GROUP = 8
"""The speeds that a thread takes at a time."""
Report = Callable[[float], None]


def sweep(
    case: Case | Source,
    speeds: Iterable[float] | None = None,
    *,
    limit: float = 1.5,
    out: FileName | None = None,
    scheduler: Any = None,
    progress: Callable[[float], None] | None = None,
    key: str = SPEED_KEY,
    values: Iterable[float] | None = None,
    measured: FileName | None = None,
    fit_damping: bool = False,
    columns: Mapping[str, str] | None = None,
) -> Result:
    """Find the response over a range of speeds, up and then down: resonances, jumps, whine and the speeds to avoid.

    A speed is to be avoided if the teeth separate, the motion is subharmonic, two responses exist, or the dynamic
    factor is above `limit`. Periodic responses are followed between the speeds too, so those bands do not depend on the
    step. The solver is "compiled", unless the case names another.

    Args:
        case: A `Case`, or anything that `scenarios.load_case` takes.
        speeds: The input's speeds (rpm).
        limit: The highest dynamic factor that is acceptable.
        out: A folder in which finished work is saved, so that the same call resumes.
        scheduler: The address or the client of a dask cluster to run on.
        progress: A function that is called with the share done, from 0 to 1.
        key: Another numeric key of the case to sweep in place of the speed, such as "operation.input_torque".
        values: The values of that key, in the case file's unit.
        measured: The file of a table of measured order cuts, to compare with the simulated ones. Its speeds are the
            default range.
        fit_damping: Whether to fit the mesh's damping ratio to that measurement.
        columns: What a column of the table holds, if its heading is not understood: `{"Channel 1": "speed [Hz]"}`.

    Returns:
        A `Result`. The comparison with a measurement is in `summary["measured"]`.
    """
    case, key = as_case(case), key.strip().lower()
    if case._whole and key == SPEED_KEY:
        raise InputError("--stage: a sweep in speed takes the whole gearbox, and reports every stage. Leave it out.")
    measurement = measurement_for(case, key, measured, fit_damping, columns)
    if measurement and speeds is None and values is None:
        speeds = measurement.usual_speeds
    rising = _rising(key, speeds, values)
    if not case._is_steady:
        raise InputError('operation.drive: a sweep needs "speed" or "torque", with no functions of time.')
    if not 1 <= limit < np.inf:
        raise InputError(f"--limit {limit}: a dynamic factor is at least 1.")
    ends = end_cases(case, key, rising)

    store = Store(out)
    whole = fingerprint(ends[0], "sweep", key, rising, limit)
    if result := store.get(whole):
        result.summary["reused"] = 2 * len(rising)
    else:
        with cluster(scheduler) as client:
            if client:
                result = client.submit(_sweep, case, ends, key, rising, limit, Store(None), None, pure=False).result()
            else:
                result = _sweep(case, ends, key, rising, limit, store, progress)
        store.put(whole, result)
    if measurement:
        result = with_measurement(result, case, measurement, fit_damping)
    store.finish()
    return result


def _rising(key: str, speeds: Iterable[float] | None, values: Iterable[float] | None) -> list[float]:
    given = values if speeds is None else speeds
    if given is None or (speeds is not None and (values is not None or key != SPEED_KEY)):
        raise InputError("--speeds: give either the speeds, or a key with its values (--vary).")
    try:
        rising = sorted({float(value) for value in given})
    except (TypeError, ValueError):
        raise InputError(f"{key}: a sweep takes a list of bare numbers, in the key's own unit.") from None
    usable = all(math.isfinite(value) and (value > 0 or key != SPEED_KEY) for value in rising)
    if not (usable and 2 <= len(rising) <= MOST_SPEEDS):
        raise InputError(f"--speeds: a sweep takes 2 to {MOST_SPEEDS} different values, and speeds above zero.")
    return rising


def _sweep(
    case: Case, ends: list[Case], key: str, rising: list[float], limit: float, store: Store, progress: Report | None
) -> Result:
    report, route, first = progress or (lambda share: None), [*rising, *reversed(rising)], ends[0]
    with ONE_AT_A_TIME, ExitStack() as stack:
        speeds, follow = _explored(case, ends, rising, limit, report) if key == SPEED_KEY else (None, Followed)
        wait_for_followed = stack.enter_context(in_background(follow)) if speeds else follow
        if speeds and speeds.follows_branches:
            points, begun = _on_branches(first, speeds, route), 0.5
        elif speeds and speeds.can_run_in_parallel and _can_be_calm(first) and len(rising) > _IN_A_GROUP:
            calm = _calm_points(first, rising, store, speeds, report)
            points, begun = _in_turn(first, key, route, store, speeds, calm), len(calm) / len(route)
        else:
            points, begun = _in_turn(first, key, route, store, speeds, {}), 0.0
        outcomes = []
        for outcome in points:
            outcomes.append(outcome)
            report(begun + (1 - begun) * len(outcomes) / len(route))
        followed = wait_for_followed()
    raise_if_all_failed(outcomes)
    return collect(case, ends, (key, unit_of(key)), rising, outcomes, limit, followed, store.reused)


def _explored(
    case: Case, ends: list[Case], rising: list[float], limit: float, report: Report
) -> tuple[SpeedSweep, Callable[[], Followed]]:
    """The sweep with its branches, and what gives the figures that need none of its points."""
    with collected_warnings() as warnings:
        speeds = speed_sweep(ends, rising, limit)
        figures = drive_figures(case, speeds.simulation.drive.torque, speeds.high)
    with collected_warnings():  # Branches run beyond the range. The speeds within it warn for themselves.
        speeds.explore(report)

    def follow() -> Followed:
        with collected_warnings():
            return followed_by(speeds, figures, warnings)

    return speeds, follow


def _outcome(case: Case, respond: Callable[[], Response]) -> Outcome:
    """A point's figures, its orders, and its DTE once in each period of the excitation."""
    try:
        with collected_warnings() as warnings:
            response = respond()
            summary = response_figures(case, response)
            cuts = order_columns(order_cuts(response, ORDERS, case._is_train))
            arrays = {f"order_{name}": values for name, values in cuts.items()}
            arrays |= _bearing_harmonics(response, summary.get("stages", {}))
            arrays |= in_units({"strobed_dte_um": np.resize(poincare_section(response)[0][-_STROBES:], _STROBES)})
    except Exception as error:  # Whatever one point does, the others go on.
        return Failure.of(error)
    return Result("run", case.title, summary | {"warnings": warnings}, arrays=arrays | {"end": response.end})


def _bearing_harmonics(response: Response, stages: dict[str, Any]) -> Columns:
    """The bearings' forces at each stage's own harmonics. A slow stage's lie between the orders of the fastest."""
    meshes = {name.partition(".")[0]: model_name(name, own) for name, own in mesh_figures(stages).items()}
    found: Columns = {}
    for stage, mesh in meshes.items() if len(meshes) > 1 else ():
        cuts = order_columns(order_cuts(response.meshes[mesh], np.array(HARMONICS, float), in_train=True))
        found |= {f"harmonics_of_{stage}_{key}": cut for key, cut in cuts.items() if key.startswith("bearing_")}
    return found


def _at_speed(case: Case, speed: float) -> Case:
    """A point's figures take nothing from the case's speed but the oil's temperature in a housing."""
    return case.with_settings({SPEED_KEY: speed}) if case.system.lubrication.housing else case


def _on_branches(case: Case, speeds: SpeedSweep, route: list[float]) -> Iterator[Outcome]:
    """Where the way down meets the response of the way up, that is not worked out again.

    A spare core takes the upper half of the speeds on the way up, as far as the branches reach.
    """
    known: dict[Hashable, Outcome] = {}
    rising = route[: len(route) // 2]
    middle = rising[len(rising) // 2]
    ahead = copy(speeds)  # If the fork dies, its work is done here, and must not move the sweep to another branch.

    def place_at(moved: SpeedSweep, speed: float) -> Hashable | None:
        with collected_warnings():
            return moved.move_to(speed * RPM)

    def upper_half() -> dict[Hashable, Outcome]:
        found = {}
        with suppress(Exception):  # The same speed fails again below, where that is reported.
            for speed in rising:
                if (place := place_at(ahead, speed)) is None:
                    break
                if speed >= middle:
                    found[place] = _outcome(_at_speed(case, speed), ahead.response)
        return found

    with in_background(upper_half if has_spare_core() else dict) as known_to_the_fork:
        for step, speed in enumerate(route):
            known |= known_to_the_fork() if step == len(rising) // 2 else {}
            try:
                place = place_at(speeds, speed)
            except Exception as error:
                yield Failure.of(error)
                continue
            if place is None or place not in known:
                known[place] = _outcome(_at_speed(case, speed), speeds.response)
            yield known[place]


def _calm_points(
    case: Case, rising: list[float], store: Store, speeds: SpeedSweep, report: Report
) -> dict[float, Result]:
    """Calm responses do not depend on the way to them, so groups of speeds can each begin from equilibrium."""

    def calm_in(group_and_start: tuple[list[float], Array]) -> tuple[dict[float, Result], Store]:
        (group, start), calm, part = group_and_start, dict[float, Result](), store.part()
        for outcome in _in_turn(case, SPEED_KEY, group, part, speeds.independent_copy(start), calm):
            if not isinstance(outcome, Result) or outcome.summary["contact_state"] != "full contact":
                break
        return calm, part

    groups, found = [rising[k : k + _IN_A_GROUP] for k in range(0, len(rising), _IN_A_GROUP)], dict[float, Result]()
    try:
        with collected_warnings():
            starts = [speeds.start_at(group[0] * RPM) for group in groups]
    except (ComputationError, InputError):  # The points that fail say why.
        return found
    for calm, part in (in_forks if may_fork() else in_threads)(calm_in, zip(groups, starts, strict=True)):
        found |= calm
        store.join(part)
        report(len(found) / (2 * len(rising)))
    return found


def _in_turn(
    case: Case, key: str, route: list[float], store: Store, speeds: SpeedSweep | None, calm: dict[float, Result]
) -> Iterator[Outcome]:
    """Each point is integrated from the end of the one before, and saved. Those that are calm join the `calm` ones.

    A step from one calm response to another cannot part the teeth, so a calm one that is known is then the answer.
    """
    start: Array | None = None
    name, was_calm = None, True
    whole = max(route), len(route), speeds.high if speeds else None

    def respond(point: Case, value: float) -> Response:
        if speeds:
            speeds.move_to(value * RPM)
            return speeds.response(start)
        changes_the_gears = not key.startswith("operation.")
        return carried_on(point.system, point.operation, point.solver, start, HISTORY_CYCLES, changes_the_gears)

    for value in route:
        if was_calm and value in calm:
            start = calm[value].arrays["end"]
            yield calm[value]
            continue
        try:
            point = _at_speed(case, value) if speeds else case.with_settings({key: value})
        except InputError as error:
            yield Failure.of(error)
            continue
        name = fingerprint(point, "sweep", whole, value, name, None if start is None else start.tolist())
        saved = store.get(name)
        outcome = saved or _outcome(point, partial(respond, point, value))
        start, was_calm = None, False
        if isinstance(outcome, Result):
            start, was_calm = outcome.arrays["end"], _can_be_calm(point) and _is_calm(outcome.summary)
            if was_calm:
                calm[value] = outcome
            if not saved:
                store.put(name, outcome)
        yield outcome


def _can_be_calm(case: Case) -> bool:
    """A run of a given length depends on its start, and a force of one's own may allow several calm responses."""
    return not (case.solver.cycles or case.solver.duration or case.system.forces)


def _is_calm(summary: dict[str, Any]) -> bool:
    """Whether a run has settled on a response that is as good as linear."""
    for mesh in mesh_figures(summary.get("stages", {"": summary})).values():
        mean, lightest, heaviest = (mesh[f"mesh_force_{figure}_n"] for figure in ("mean", "min", "max"))
        if not max(heaviest - mean, mean - lightest) < _CALM * abs(mean):
            return False
    return bool(summary["settled"])
