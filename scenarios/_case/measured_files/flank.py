"""The file of a `profile` or a `topography`: its traces, sorted by flank and averaged over the teeth."""

from collections import defaultdict
from typing import Any

import numpy as np

from geometry._base.errors import InputError, warn
from geometry._base.types import Array
from geometry._gridding import on_grid
from geometry._topography import as_points, grid_of
from scenarios._case.flank_table import MEASURED
from scenarios._case.measured_files.source import Source, as_case_data, open_sheet
from scenarios._case.measured_files.traces import Trace, read_traces
from scenarios._case.measured_files.vocabulary import FLANK

_OTHER_SIDE = {"right": "left", "left": "right", "drive": "coast", "coast": "drive"}
_CONSTANT = 0.05
"""In mm or degrees: a coordinate that varies less only says where a trace was taken."""
_SHORTEST_PASS = 3
"""In points."""
_PASS_COVERS, _DENSE = 0.8, 0.05
"""Of the whole range: what one trace covers, and the widest step in a dense one."""


def read_flank(source: Source, key: str, is_coast: bool) -> tuple[Any, Any]:
    """The value of that key for this flank; and for the other flank if the file has that too, or else None."""
    sheet = open_sheet(source, FLANK, matrices=True)
    sides: dict[str, list[Trace]] = defaultdict(list)
    for trace in read_traces(sheet, of_teeth=key == "profile"):
        sides[trace.label.side].append(trace)
    side = _chosen_side(source, list(sides), is_coast)
    own = _value(sheet.name, key, sides[side])
    other = None if is_coast else sides.get(_OTHER_SIDE.get(side, "none"))
    return own, other and _value(sheet.name, key, other)


def _chosen_side(source: Source, sides: list[str], is_coast: bool) -> str:
    name = source.path.name
    if source.flank:
        if source.flank not in sides:
            has = " and ".join(filter(None, sides))
            raise InputError(f'flank = "{source.flank}": {name} has {has or "no flank by name"}.')
        return source.flank
    if len(sides) == 1:
        return sides[0]
    if set(sides) == {"drive", "coast"}:
        return "coast" if is_coast else "drive"
    if set(sides) != {"left", "right"}:
        raise InputError(f"{name}: name the flank of every trace, as left and right, or as drive and coast.")
    side = "left" if is_coast else "right"
    warn(
        f"{name} has both flanks. The right one is taken as the drive flank, and the left one as the coast flank. "
        f'For the other way round, write {{ file = "{name}", flank = "{_OTHER_SIDE[side]}" }}.'
    )
    return side


def _value(name: str, key: str, traces: list[Trace]) -> Any:
    *names, _ = traces[0].columns
    if len(names) > 1:
        names = [each for each in names if any(np.ptp(trace.columns[each]) > _CONSTANT for trace in traces)] or names
    if key == "profile" and "position" in names:
        kind = "runs over the face position too" if len(names) > 1 else "is a helix trace"
        raise InputError(f"{name} {kind}, so give it as the topography.")
    if key == "topography" and "position" not in names:
        raise InputError(f"{name} has no face positions that differ. For one trace up the flank, use profile.")
    teeth = [np.column_stack([trace.columns[each] for each in (*names, "deviation")]) for trace in traces]
    if names[0] == "diameter" and all((points[:, 0] < 0).all() for points in teeth):  # A ring's, as ISO counts it.
        teeth = [np.column_stack([-points[:, 0], points[:, 1:]]) for points in teeth]
    if len(names) == 1:
        teeth = [_without_repeats(one_pass) for points in teeth for one_pass in _passes(points)]
    points = teeth[0] if len(teeth) == 1 else _mean(name, traces[0].label.side, teeth)
    return as_case_data(dict(zip((*names, "deviation"), points.T, strict=True)), MEASURED[key])


def _passes(points: Array) -> list[Array]:
    """Traces may follow each other with no label. Each then starts over, and covers nearly all of the range."""
    places = points[:, 0]
    restarts = np.flatnonzero(np.abs(np.diff(places)) > _PASS_COVERS * np.ptp(places)) + 1
    passes = np.split(points, restarts)
    are_whole = all(
        len(each) >= _SHORTEST_PASS and np.ptp(each[:, 0]) > _PASS_COVERS * np.ptp(places) for each in passes
    )
    return passes if are_whole else [points]


def _without_repeats(points: Array) -> Array:
    """In a dense trace, neighbours may round to one place. They are averaged. In a short table that is a mistake."""
    starts = np.flatnonzero(np.append(True, np.diff(points[:, 0]) != 0))
    widest_step = np.abs(np.diff(points[:, 0])).max(initial=0.0)
    if len(starts) == len(points) or widest_step >= _DENSE * np.ptp(points[:, 0]):
        return points
    depths = np.add.reduceat(points[:, 1], starts) / np.diff(np.append(starts, len(points)))
    return np.column_stack([points[starts, 0], depths])


def _mean(name: str, side: str, teeth: list[Array]) -> Array:
    """At the points of the densest. The model gives all teeth one shape, so a note says how far they differ."""
    if teeth[0].shape[1] == 2:
        teeth = [points[np.argsort(points[:, 0])] for points in teeth]
        places = max(teeth, key=len)[:, :1].copy()
        places[[0, -1], 0] = min(points[0, 0] for points in teeth), max(points[-1, 0] for points in teeth)
        depths = np.array([np.interp(places[:, 0], *points.T) for points in teeth])
    else:
        try:
            teeth = [on_grid(points, np.ones(2)).points for points in teeth]
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        places = max(teeth, key=len)[:, :2]
        depths = np.array([grid_of(as_points(points)).at(*places.T) for points in teeth])
    mean = depths.mean(axis=0)
    shapes = depths - depths.mean(axis=1, keepdims=True)
    warn(
        f"{name}: every tooth gets the mean of its {len(teeth)} traces{f' of the {side} flank' * bool(side)}. Their "
        f"spread is up to {np.ptp(depths, axis=0).max():.2g} µm, and {np.ptp(shapes, axis=0).max():.2g} µm in shape "
        "alone. Of the tooth-to-tooth variation, the model takes only pitch_errors."
    )
    return np.column_stack([places, mean])
