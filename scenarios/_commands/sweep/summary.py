"""From a sweep's points and branches to its result."""

from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any

import numpy as np

from dynamics import Train
from dynamics._response.branches import Point, reasons_against
from dynamics._response.sweep import JUMPS, Band, SpeedSweep, merged
from scenarios._case import Case
from scenarios._commands.sweep import DIRECTIONS, SPEED_KEY, whine
from scenarios._formats.units import RPM
from scenarios._parallel.gather import as_columns, common_inputs, shared_warnings
from scenarios._parallel.outcome import Outcome
from scenarios._report import Result
from scenarios._result import Columns, in_units
from scenarios._result.stages import mesh_figures
from scenarios._summary.common import attractor_figures, bearing_warnings, mode_figures, result_of
from scenarios._summary.gearbox import drawing_arrays, mode_shape_arrays

ORDERS = np.arange(1, 97) / 12
_CUTS = (1, 2, 3, 4)
_CAMPBELL_SPEEDS, _SHAPES_OF_PEAKS = 33, 3
_JUMP = 1.2
"""Two responses at one value are different ones if their DTE differs by this factor."""
_NO_VIBRATION = 1e-3
"""In µm."""
_STAGE_COLUMNS = ("dynamic_factor", "dte_rms_um", "contact_loss_fraction", "pressure_max_mpa", "loss_friction_w")
Row = dict[str, Any]


@dataclass(frozen=True)
class Followed:
    """What a sweep in speed knows beyond its points. `bands` is None for a sweep of another key."""

    bands: list[Band] | None = None
    has_branches: bool = False
    summary: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, Columns] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    arrays: Columns = field(default_factory=dict)


def followed_by(sweep: SpeedSweep, figures: dict[str, Any], warnings: list[str]) -> Followed:
    speeds = np.linspace(sweep.low, sweep.high, _CAMPBELL_SPEEDS)
    linear_at, campbell = sweep.simulation.linear_at, {"speed_rpm": speeds}
    middle = float(speeds[len(speeds) // 2])
    modes = linear_at(middle).modes(middle)
    frequencies = [linear_at(speed).frequencies(speed) for speed in speeds.tolist()]
    for number, over_speed in enumerate(np.transpose(frequencies), 1):
        campbell[f"mode_{number}_hz"] = over_speed
    summary, tables = figures | {"modes": mode_figures(modes)}, {"campbell": in_units(campbell)}
    if sweep.whine:
        summary["whine_peaks"] = whine.peak_figures(sweep.whine)
        tables["whine"] = whine.level_table(sweep.whine, isinstance(sweep.system, Train))
    behind_whine = [peak["mode_number"] for peak in summary.get("whine_peaks", [])[:_SHAPES_OF_PEAKS] if peak["mode"]]
    arrays = mode_shape_arrays(sweep.system, modes, behind_whine)
    if not sweep.follows_branches:
        return Followed(sweep.bands() if sweep.whine else None, False, summary, tables, warnings, arrays)
    points, bifurcations = [], []
    for number, branch in enumerate(sweep.branches, 1):
        of_branch = {"branch": number, "periods": branch.periods}
        points += [of_branch | _point_figures(point) for point in branch.points]
        within = (each for each in branch.bifurcations if sweep.low <= each.point.speed <= sweep.high)
        bifurcations += [{"kind": each.kind} | of_branch | _point_figures(each.point) for each in within]
    coexisting = [
        {"speed_rpm": speed / RPM} | attractor_figures(attractor)
        for speed, attractors in sweep.coexisting().items()
        for attractor in attractors
    ]
    listed = {"branches": points, "bifurcations": bifurcations, "coexisting_responses": coexisting}
    tables |= {name: as_columns(rows) for name, rows in listed.items() if rows}
    summary |= {"folds_rpm": [fold / RPM for fold in sweep.folds], "coexisting_responses": coexisting}
    return Followed(sweep.bands(), True, summary, tables, warnings, arrays)


def _point_figures(point: Point) -> Row:
    return {
        "speed_rpm": point.speed / RPM,
        "stable": int(point.orbit.stable),
        "floquet_multiplier_max": point.orbit.largest_multiplier,
        "dynamic_factor": point.dynamic_factor,
        "dte_rms_um": 1e6 * point.dte_rms,
    }


def collect(
    case: Case,
    ends: list[Case],
    varied: tuple[str, str],
    values: list[float],
    outcomes: list[Outcome],
    limit: float,
    followed: Followed,
    reused: int,
) -> Result:
    """`varied` is the key with its unit, and `ends` are the cases at its first and its last value."""
    (key, unit), done = varied, next(outcome for outcome in outcomes if isinstance(outcome, Result))
    passes = dict(zip(DIRECTIONS, (outcomes[: len(values)], outcomes[len(values) :][::-1]), strict=True))
    rows = {way: [_row(outcome) for outcome in points] for way, points in passes.items()}
    names = [name for name in (*done.summary, "error") if name not in ("stages", "ratio")]
    over_speed = key == SPEED_KEY
    speeds = values if over_speed else [case.operation.point()[0] / RPM] * len(values)
    first, last = ("from_rpm", "to_rpm") if over_speed else ("from", "to")
    avoid = [
        {
            first: band.low,
            last: band.high,
            "dynamic_factor": band.dynamic_factor,
            "reasons": list(band.reasons),
            "isolated": band.isolated,
        }
        for band in _bands(values, rows, limit, followed.bands)
    ]
    summary: Row = {"title": case._study_title, "speed_rpm": speeds, "avoid": avoid, "limit": limit, "reused": reused}
    summary |= {way: {name: [row.get(name) for row in rows[way]] for name in names} for way in DIRECTIONS}
    summary |= {
        "key": key,
        "unit": unit,
        "values": values,
        "branches_followed": followed.has_branches,
        "folds_rpm": [],
        "coexisting_responses": [],
        "whine_peaks": [],
    }
    summary |= _of_train(done.summary, rows) if case._is_train else {}
    places = [
        f"{value:.5g} {unit} {way}".replace("  ", " ")
        for way, order in zip(DIRECTIONS, (values, values[::-1]), strict=True)
        for value in order
    ]
    at_points = shared_warnings(outcomes, "at", places)
    general = [text for text in followed.warnings if not any(text in other for other in at_points)]
    warnings = [*ends[0].warnings, *general, *at_points, *bearing_warnings(ends[0])]
    summary |= followed.summary | {"warnings": list(dict.fromkeys(warnings))}

    arrays = _arrays(done, passes)
    where = {"direction": np.repeat(DIRECTIONS, len(values)), "speed_rpm": np.tile(speeds, 2)}
    where |= {} if over_speed else {key: np.tile(values, 2)}
    columns = [name for name in names if name != "speed_rpm"]
    figures = as_columns([{name: row.get(name) for name in columns} for row in rows["up"] + rows["down"]])
    figures |= as_columns([_stage_columns(row) for row in rows["up"] + rows["down"]])
    tables = {"sweep": where | figures, "order_cuts": where | _order_cuts(arrays), **followed.tables}
    summary |= _extremes(tables["sweep"], followed.tables.get("branches") or followed.tables.get("whine"), values)
    inputs = common_inputs([result_of("run", end, [], {}) for end in ends])
    inputs = [row | {"value": case._asked} if row["key"] == "stage" else row for row in inputs]
    arrays |= followed.arrays | drawing_arrays(case._gearbox)
    return Result("sweep", case._study_title, summary, tables, arrays, case.data, inputs)


def _of_train(done: Row, rows: dict[str, list[Row]]) -> Row:
    """Each stage has "up" and "down" as a pair has, and planets have them for each of their two meshes."""
    meshes, stages = mesh_figures(done["stages"]), dict[str, Row]()
    for name, figures in meshes.items():
        stage, _, kind = name.partition(".")
        own = {way: [mesh_figures(row.get("stages", {})).get(name, {}) for row in rows[way]] for way in DIRECTIONS}
        lists = {way: {key: [each.get(key) for each in own[way]] for key in figures} for way in DIRECTIONS}
        stages.setdefault(stage, {}).update({kind: lists} if kind else lists)
    paces = {name.partition(".")[0]: own["mesh_frequency_hz"] / done["speed_rpm"] for name, own in meshes.items()}
    fastest_first = dict(sorted(paces.items(), key=lambda pace: -round(pace[1], 9)))
    return {"ratio": done["ratio"], "stages": stages, "mesh_hertz_per_rpm": fastest_first}


def _stage_columns(row: Row) -> Row:
    meshes = mesh_figures(row.get("stages", {}))
    return {f"{name}.{key}": own[key] for name, own in meshes.items() for key in _STAGE_COLUMNS}


def _row(outcome: Outcome) -> Row:
    return outcome.summary | {"error": None} if isinstance(outcome, Result) else {"error": outcome.message}


def _arrays(done: Result, passes: dict[str, list[Outcome]]) -> Columns:
    """Each of the points' arrays, stacked for each direction. A point that failed has NaN."""
    arrays = {"orders": ORDERS}
    for name, sample in done.arrays.items():
        if name == "end":
            continue
        for way, points in passes.items():
            known = (point.arrays if isinstance(point, Result) else {} for point in points)
            arrays[f"{way}_{name}"] = np.array([own.get(name, np.nan * sample) for own in known])
    return arrays


def _extremes(points: Columns, branches: Columns | None, values: list[float]) -> Row:
    """Over the points that were run and the stable responses between them, and over all meshes."""

    def known(key: str) -> list[float]:
        found = points[key]
        if branches and key in branches:
            within = (values[0] <= branches["speed_rpm"]) & (branches["speed_rpm"] <= values[-1])
            found = np.append(found, branches[key][within & (branches.get("stable", 1) == 1)])
        return found[~np.isnan(found)].tolist()

    return {
        "dynamic_factor_max": max(known("dynamic_factor"), default=None),
        "dte_rms_max_um": max(rms for key in points if key.endswith("dte_rms_um") for rms in known(key)),
        "efficiency_min": min(known("efficiency")),
    }


def _order_cuts(arrays: Columns) -> Columns:
    signals = [name.removeprefix("up_order_") for name in arrays if name.startswith("up_order_")]
    cuts: Columns = {}
    for signal in signals:
        both = np.concatenate([arrays[f"{way}_order_{signal}"] for way in DIRECTIONS])
        cuts |= {f"order_{order}_{signal}": both[:, np.searchsorted(ORDERS, order)] for order in _CUTS}
    return cuts


def _bands(values: list[float], rows: dict[str, list[Row]], limit: float, on_branches: list[Band] | None) -> list[Band]:
    """Runs of neighbouring points with a reason against them. Where bands are known between the points,
    a point adds only what it has met beyond them."""
    points = [(value, both, _reasons(both, limit)) for value, *both in zip(values, *rows.values(), strict=True)]

    def band_of(group: list[tuple[float, list[Row], tuple[str, ...]]]) -> Band:
        factors = [row["dynamic_factor"] for _, both, _ in group for row in both if row.get("dynamic_factor")]
        reasons = dict.fromkeys(reason for *_, reasons in group for reason in reasons)
        return Band(group[0][0], group[-1][0], max(factors, default=None), tuple(reasons))

    if on_branches is None:
        return [band_of(list(group)) for bad, group in groupby(points, key=lambda point: bool(point[2])) if bad]
    known = [replace(band, low=band.low / RPM, high=band.high / RPM) for band in on_branches]

    def kind(point: tuple[float, list[Row], tuple[str, ...]]) -> tuple[bool, bool]:
        return bool(point[2]), any(band.low <= point[0] <= band.high and not band.isolated for band in known)

    met = []
    for (bad, inside), group in groupby(points, key=kind):
        if bad and inside:
            met += [band_of([point]) for point in group]
        elif bad:
            met.append(band_of(list(group)))
    return merged(known + met)


def _reasons(both: list[Row], limit: float) -> tuple[str, ...]:
    if any(row["error"] for row in both):
        return ("the run failed",)
    found: tuple[str, ...] = ()
    for row in both:
        # A run that has not settled in full contact is only slow to do so, or has an excitation too long to cover.
        only_slow = not row["settled"] and row["contact_state"] not in ("separating", "both flanks")
        regular = row["motion"] in ("period-1", "quasi-periodic") or only_slow
        struck = row["contact_state"] == "both flanks"
        found += reasons_against(row["contact_loss_fraction"], struck, int(regular), row["dynamic_factor"], limit)
    up, down = (mesh_figures(row.get("stages", {"": row})).values() for row in both)
    for mesh in zip(up, down, strict=True):
        low, high = sorted(way["dte_rms_um"] for way in mesh)
        found += (JUMPS,) if high > _JUMP * low + _NO_VIBRATION else ()
    return tuple(dict.fromkeys(found))
