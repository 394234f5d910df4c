"""Turn a flank's measured tables into material missing over the diameter, and check them against the gear."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from geometry import GearPair
from geometry._base.errors import InputError, warn
from geometry._base.types import Array
from geometry._cutting import NAMES
from geometry._gridding import on_grid
from geometry._modifications import active_rolls, flank_of
from geometry._thickness import Toothing
from scenarios._case.flank_table import ALONG_PROFILE, FLANK_COLUMNS, MEASURED, FlankTable
from scenarios._case.gear_tables import GearTable
from scenarios._case.keys import as_columns
from scenarios._formats.units import INCH, to_si

_BEYOND_ANY_TOOTH = 6.0
"""In modules, from the reference circle."""
_OVERHANG = 0.05
"""Of the face width: how far a measurement may go past an edge."""
_UNNOTICED = 1e-6
"""In m."""
_POOR_FIT, _GOOD_FIT = 0.6, 0.7
"""The range of diameters that a table and the flank in use have in common, over the range of both together."""
_LEAST_HOLLOW, _HOLLOW_SHARE = 2e-6, 0.15
"""Ends that stand so far proud, in m and as a share of the trace's range, are more than its waviness."""
_SAMPLES = 41
_NEAR_ZERO = 0.1
"""Of a trace's range."""


@dataclass(frozen=True)
class MeasuredGear:
    """What a table's coordinates are converted with. `width` is the gear's own, in m."""

    toothing: Toothing
    width: float


def _in_si(table: FlankTable, key: str) -> dict[str, Array]:
    columns = as_columns(getattr(table, key), MEASURED[key])
    return {name: to_si(1.0, FLANK_COLUMNS[name].unit) * np.array(values) for name, values in columns.items()}


def _along(columns: Mapping[str, Array]) -> str | None:
    """The name of the coordinate up the profile. A helix trace has none."""
    return next((name for name in ALONG_PROFILE if name in columns), None)


def _diameters(name: str, values: Array, base_radius: float) -> Array:
    if name in ("diameter", "radius"):
        return values if name == "diameter" else 2 * values
    roll = values if name == "roll_length" else values * base_radius
    return 2 * np.hypot(roll, base_radius)


def measured_rows(name: str, table: FlankTable, gear: MeasuredGear, of_coast: Collection[str] = ()) -> dict[str, Any]:
    """The `profile` and the `topography` of a `Gear`. Notes call it `name`, with `coast` for the keys `of_coast`."""
    rows: dict[str, Any] = {}
    for key in MEASURED:
        if not getattr(table, key):
            rows[key] = []
            continue
        columns, dotted = _in_si(table, key), f"{name}.coast.{key}" if key in of_coast else f"{name}.{key}"
        along, depths = _along(columns), columns["deviation"] * (-1 if table.deviation_sign == "added" else 1)
        if along is None:
            points = _helix_trace(_from_middle(dotted, columns["position"], gear.width), depths, gear.toothing)
        elif key == "profile":
            points = np.column_stack([columns[along], depths])
            points = points[np.argsort(points[:, 0])]
            _note_long_segments(dotted, along, points, gear.toothing.base_radius)
        else:
            points = _grid(dotted, along, np.column_stack([columns[along], columns["position"], depths]))
            points[:, 1] = _from_middle(dotted, points[:, 1], gear.width)
        points[:, 0] = _diameters(along or "diameter", points[:, 0], gear.toothing.base_radius)
        rows[key] = points.tolist()
    return rows


def _helix_trace(positions: Array, depths: Array, toothing: Toothing) -> Array:
    """A topography that is the same at all diameters."""
    ends = toothing.base_radius, toothing.pitch_radius + _BEYOND_ANY_TOOTH * toothing.module
    return np.array([(2 * radius, *point) for radius in ends for point in zip(positions, depths, strict=True)])


def _from_middle(dotted: str, positions: Array, width: float) -> Array:
    """An inspection machine counts from a face, upwards or downwards. That shows where the gear is too narrow for the
    positions to count from its middle."""
    slack = _OVERHANG * width
    for side in (1, -1):
        inward = side * positions
        if inward.min() > -slack and width / 2 + slack < inward.max() < width + slack:
            warn(
                f"{dotted}: its positions, from {1e3 * positions.min():.4g} to {1e3 * positions.max():.4g} mm, are "
                f"taken to count from the face at the {'negative' if side > 0 else 'positive'} end of the face axis."
            )
            return positions - side * width / 2
    return positions


def _grid(dotted: str, along: str, points: Array) -> Array:
    """In the messages, a point has the table's own units."""
    sizes = np.array([to_si(1.0, FLANK_COLUMNS[along].unit), to_si(1.0, "mm")])
    try:
        gridded = on_grid(points, sizes)
    except InputError as error:
        raise InputError(f"{dotted}: {error}") from None
    if len(gridded.filled):
        place, position = gridded.filled[0] / sizes
        warn(
            f"{dotted} lacks {len(gridded.filled)} of the {len(gridded.points)} points of its grid, such as that at "
            f"{along.replace('_', ' ')} {place:.6g} and position {position:.6g}. The others fill the gaps."
        )
    return gridded.points


def _note_long_segments(dotted: str, along: str, points: Array, base_radius: float) -> None:
    """Rows are joined by straight lines over the diameter, which are bent on a chart over the roll."""
    places, depths = points.T
    at_middles = _diameters(along, (places[1:] + places[:-1]) / 2, base_radius)
    joined = np.interp(at_middles, _diameters(along, places, base_radius), depths)
    if (bend := np.abs(joined - (depths[1:] + depths[:-1]) / 2).max()) > _UNNOTICED:
        warn(
            f"{dotted} is linear in the diameter between its rows, which is up to {1e6 * bend:.2g} µm from "
            f"linear in the {along.replace('_', ' ')}. More rows would reduce that difference."
        )


def check_measured(table: GearTable, pair: GearPair, index: int) -> None:
    """Warn of a table of the pinion (0) or gear (1) that is likelier in another coordinate, or of the other sign."""
    flanks = {NAMES[index]: table} | ({f"{NAMES[index]}.coast": table.coast} if table.coast else {})
    for side, (name, own) in enumerate(flanks.items()):
        for key in (key for key in MEASURED if getattr(own, key)):
            fits = _check_coordinate(f"{name}.{key}", _in_si(own, key), pair, index)
            sign_is_given = "deviation_sign" in table.model_fields_set | own.model_fields_set
            if fits and not sign_is_given and (doubt := next(_doubts_of_sign(pair, index, side, key), None)):
                warn(
                    f"{name}.{key} {doubt}, since a positive deviation is material removed. An inspection chart has "
                    f'the other sign: for that, set {name}.deviation_sign = "added". If the sign is right, set it to '
                    '"removed" to silence this warning.'
                )


def _active_diameters(pair: GearPair, index: int) -> Array:
    return np.sort(2 * np.asarray(pair.teeth[index].radius(np.array(active_rolls(pair, index)))))


def _fit(first: Array, second: Array) -> float:
    """Of two ranges: 1 if they are the same, and negative if they lie apart."""
    lows, highs = sorted((first[0], second[0])), sorted((first[1], second[1]))
    return float((highs[0] - lows[1]) / (highs[1] - lows[0]))


def _check_coordinate(dotted: str, columns: Mapping[str, Array], pair: GearPair, index: int) -> bool:
    """Whether the table lies on the flank as it was read. Where no cause is found, `check_profiles` speaks up later."""
    if (along := _along(columns)) is None:
        return True
    ends, active = np.array([columns[along].min(), columns[along].max()]), _active_diameters(pair, index)
    if (fit := _fit(_diameters(along, ends, pair.base_radii[index]), active)) > _POOR_FIT:
        return True
    best, cause = max(_other_readings(along, ends, pair, index))
    if best < _GOOD_FIT:
        return fit > 0
    unit = FLANK_COLUMNS[along].unit
    rolls = np.sort(active_rolls(pair, index))
    wanted = {"diameter": active, "radius": active / 2, "roll_length": rolls}.get(along, rolls / pair.base_radii[index])
    given, wanted = ends / to_si(1.0, unit), wanted / to_si(1.0, unit)
    message = (
        f"{dotted}: its {along.replace('_', ' ')} runs from {given[0]:.4g} to {given[1]:.4g} {unit}, but that of the "
        f"active flank from {wanted[0]:.4g} to {wanted[1]:.4g} {unit}. {cause}"
    )
    if fit <= 0:
        raise InputError(message)
    warn(message)
    return False


def _other_readings(along: str, ends: Array, pair: GearPair, index: int) -> Iterator[tuple[float, str]]:
    """How well the same numbers would fit if they meant something else, and what to do then."""
    base_radius, active = pair.base_radii[index], _active_diameters(pair, index)
    numbers = ends / to_si(1.0, FLANK_COLUMNS[along].unit)

    def fit(name: str, values: Array) -> float:
        return _fit(_diameters(name, values, base_radius), active)

    for name in ALONG_PROFILE:
        values = numbers * to_si(1.0, FLANK_COLUMNS[name].unit)
        yield fit(name, values), f"The numbers suit a {name.replace('_', ' ')}: if so, name the column {name}."
    unit, size = ("rad", 1.0) if along == "roll_angle" else ("in", INCH)
    yield fit(along, numbers * size), f"The numbers suit another unit: if so, name the column {along} [{unit}]."
    of_mate = _fit(_diameters(along, ends, pair.base_radii[1 - index]), _active_diameters(pair, 1 - index))
    yield of_mate, f"The numbers suit its mate, the {NAMES[1 - index]}."
    if along.startswith("roll") and not ends[0]:
        start = min(active_rolls(pair, index)) / (base_radius if along == "roll_angle" else 1)
        yield fit(along, ends + start), "They seem to count from the start of the flank, and not from the base circle."


def _doubts_of_sign(pair: GearPair, index: int, side: int, key: str) -> Iterator[str]:
    """Flanks are relieved and crowned. Nobody grinds them hollow, or leaves only more material than the drawing's."""
    gear, half = flank_of(pair.gears[index], side), pair.contact_width / 2
    diameters = 2 * np.asarray(pair.teeth[index].radius(np.linspace(*active_rolls(pair, index), _SAMPLES)))
    if key == "topography" and gear._grid:
        depths = gear._grid.at(diameters[:, None], np.linspace(-half, half, _SAMPLES))
    else:
        depths = np.interp(diameters, *np.transpose(gear.profile))[:, None]
    traces = {"profile": depths.mean(axis=1), "helix": np.resize(depths.mean(axis=0), _SAMPLES)}
    bows = {name: np.polyfit(np.linspace(-1, 1, _SAMPLES), trace, 2)[0] for name, trace in traces.items()}
    for name, trace in traces.items():
        if -bows[name] > max(_LEAST_HOLLOW, _HOLLOW_SHARE * np.ptp(trace)):
            proud = trace[_SAMPLES // 2] - min(trace[0], trace[-1])
            yield f"makes the {name} hollow, with an end that stands {1e6 * max(proud, -bows[name]):.2g} µm proud"
    is_crowned = max(bows.values()) > _LEAST_HOLLOW
    if not is_crowned and depths.min() < -_LEAST_HOLLOW and depths.max() <= _NEAR_ZERO * np.ptp(depths):
        yield f"only adds material, by up to {-1e6 * depths.min():.2g} µm"
