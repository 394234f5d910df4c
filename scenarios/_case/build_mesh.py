"""Turn a case file's [mesh] into a `Mesh`. Its tables are brought to one mesh cycle, and checked against the pair."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dynamics import Mesh
from dynamics._system import typical_stiffness
from geometry import GearPair
from geometry._base.errors import InputError, warn
from geometry._base.types import Array
from scenarios._case.keys import STIFFNESS, as_columns
from scenarios._case.motion_tables import MeshTable
from scenarios._formats.units import to_si

_ROUNDING = 0.01
"""In mesh cycles: how far the ends of a table may miss those of a cycle."""
_SAME_PHASE_DIGITS = 12
_SMALL_GAP, _WIDE_GAP, _GAP_IN_STEPS = 0.1, 0.5, 1.5
"""What a table leaves out of the cycle is noticed if it is wide, or if it is not small and wider than its steps."""
_ALIKE, _THE_SAME = 0.5, 0.05
"""The rms difference between two cycles, over the table's standard deviation."""
_SAMPLES = 512
"""In each mesh cycle, where cycles are compared."""
_OUT_OF_PHASE = 0.15
"""In mesh cycles."""
_UNUSUAL, _FITTING = 4.0, 2.5
"""Times the pair's typical stiffness, either way. Pairs lie within about 2."""
_SLIPPED_UNITS = {"N/mm": 1e-3, "N/m": 1e-6}
"""In N/µm. No mesh is so many times stiffer than its gears, so a table that they suit is read in them."""


class _Reading(NamedTuple):
    """What a table's first column may be, and how much of it makes one mesh cycle."""

    words: str
    period: float


def build_mesh(table: MeshTable, pair: GearPair) -> Mesh:
    values = table.all_si("stiffness_table", "error_table")
    if table.stiffness_table:
        columns = as_columns(table.stiffness_table, ("phase", "stiffness"))
        phases, stiffness = _one_cycle("mesh.stiffness_table", columns, _stiffness(columns, pair), pair)
        values["stiffness"] = np.column_stack([phases, _suited_to_pair(phases, stiffness, pair)])
        if "phase" not in columns:
            _check_origin(phases, stiffness, pair)
    if table.error_table:
        columns = as_columns(table.error_table, ("phase", "error"))
        errors = np.array(columns["error"]) * to_si(1.0, "µm")
        values["error"] = np.column_stack(_one_cycle("mesh.error_table", columns, errors, pair))
    return Mesh(**values)


def _stiffness(columns: Mapping[str, Sequence[float]], pair: GearPair) -> Array:
    """Of the whole mesh along the line of action, in N/m."""
    if "stiffness_per_width" in columns:
        return np.array(columns["stiffness_per_width"]) * to_si(pair.contact_width, "N/(mm·µm)")
    if "torsional_stiffness" in columns:
        warn("mesh.stiffness_table: its torsional stiffness is taken at the pinion, with the gear held.")
        return np.array(columns["torsional_stiffness"]) / pair.base_radii[0] ** 2
    return np.array(columns["stiffness"]) * to_si(1.0, "N/µm")


def _sampled(phases: Array, values: Array) -> Array:
    """At even steps over one cycle, from phase zero."""
    return np.interp(np.arange(_SAMPLES) / _SAMPLES, phases, values)


def _check_origin(phases: Array, stiffness: Array, pair: GearPair) -> None:
    """A spur mesh is stiffer while one more pair is in contact, which begins at phase zero."""
    sampled = _sampled(phases, stiffness)
    first_harmonic = 2 * np.fft.rfft(sampled)[1] / _SAMPLES
    if pair.helix_angle or abs(first_harmonic) <= sampled.std():
        return
    stiffest, expected = -np.angle(first_harmonic) / math.tau % 1, pair.contact_ratio % 1 / 2
    if abs((stiffest - expected + 0.5) % 1 - 0.5) > _OUT_OF_PHASE:
        warn(
            f"mesh.stiffness_table is stiffest about the phase {stiffest:.2f}, but this pair about {expected:.2f}. "
            "Its zero should be where a tooth pair enters contact, or it is out of step with reliefs and friction."
        )


def _rough(stiffness: float, digits: int) -> str:
    return f"{float(f'{1e-6 * stiffness:.{digits}g}'):g} N/µm"


def _suited_to_pair(phases: Array, stiffness: Array, pair: GearPair) -> Array:
    mean = float(_sampled(phases, stiffness).mean())
    ratio = mean / typical_stiffness(pair)
    if 1 / _UNUSUAL < ratio < _UNUSUAL:
        return stiffness

    def fits(factor: float) -> bool:
        return 1 / _FITTING < ratio * factor < _FITTING

    start = (
        f"mesh.stiffness_table has a mean of {_rough(mean, 3)}, where these gears have about "
        f"{_rough(typical_stiffness(pair), 2)}."
    )
    torsional = 1e-6 / pair.base_radii[0] ** 2
    for unit, factor in _SLIPPED_UNITS.items():
        if fits(factor):
            other = ", or stiffness [N·m/rad] if it is torsional" if fits(torsional) else ""
            warn(f"{start} So it is read in {unit}. Name the column stiffness [{unit}] to say so{other}.")
            return stiffness * factor
    width = 1e3 * pair.contact_width
    causes = {
        ("per face width", "N/(mm·µm)"): width,
        ("per face width", "N/mm²"): 1e-3 * width,
        ("per face width", "N/m²"): 1e-9 * width,
        ("torsional", "N·m/rad"): torsional,
        ("in another unit", "kN/µm"): 1e3,
    }
    hints = (f"If it is {kind}, name the column stiffness [{unit}]." for (kind, unit), f in causes.items() if fits(f))
    message = f"{start} {' '.join(hints) or 'Check its unit, and that it is of the whole mesh.'}"
    if stiffness.max() > to_si(STIFFNESS[2], "N/µm"):
        raise InputError(message)
    warn(message)
    return stiffness


def _readings(pair: GearPair) -> dict[str, _Reading]:
    """By the name of the column that says so."""
    pinion, gear = (each.teeth for each in pair.gears)
    return {
        "phase": _Reading("the phase in mesh cycles", 1.0),
        "pinion_angle": _Reading("the pinion's angle in degrees", 360 / pinion),
        "phase [deg]": _Reading("the mesh cycle in degrees", 360.0),
        "gear_angle": _Reading("the gear's angle in degrees", 360 / gear),
        "phase [%]": _Reading("the mesh cycle in per cent", 100.0),
        "phase [rad]": _Reading("the mesh cycle in radians", math.tau),
        "roll_length": _Reading("the roll length in mm", 1e3 * pair.base_pitch),
        "pinion_angle [rad]": _Reading("the pinion's angle in radians", math.tau / pinion),
        "gear_angle [rad]": _Reading("the gear's angle in radians", math.tau / gear),
        "pinion_angle [rev]": _Reading("the pinion's angle in revolutions", 1 / pinion),
    }


def _one_cycle(key: str, columns: Mapping[str, Sequence[float]], values: Array, pair: GearPair) -> tuple[Array, Array]:
    """Rising phases from 0 to 1, and the values at them."""
    name = next(iter(columns))
    places, readings = np.array(columns[name]), _readings(pair)
    if name == "phase" and places[0] >= 0 and places[-1] <= 1:
        _check_cover(key, places, values, readings["phase"], readings)
        return places, values
    if name == "angle":
        angles = {name: readings[name] for name in ("pinion_angle", "phase [deg]", "gear_angle")}
        meant = _likeliest(places, values, angles | _in_radians(readings)) or "pinion_angle"
    elif name == "phase":
        meant = _likeliest(places, values, readings) or ""
    else:
        meant = name
    if not meant or _is_too_sparse(places, readings[meant].period):
        raise InputError(
            f"{key}: its {name} runs from {places[0]:.4g} to {places[-1]:.4g}, and that is neither one mesh cycle nor "
            f"several like ones. A cycle is a phase of 1, a phase [deg] of 360, or a pinion_angle of "
            f"{readings['pinion_angle'].period:.4g}."
        )
    reading = readings[meant]
    if meant != name:
        warn(
            f"{key}: its {name}, from {places[0]:.4g} to {places[-1]:.4g}, is taken as {reading.words}, of which "
            f"{reading.period:.4g} make one cycle. Name the column {meant} to confirm that."
        )
    _check_cover(key, places, values, reading, readings)
    start = places[0] if meant == "roll_length" else 0.0
    phases = np.round((places - start) / reading.period, _SAME_PHASE_DIGITS)
    _check_repeats(key, phases, values, pair)
    return _first_cycle(phases, values)


def _in_radians(readings: Mapping[str, _Reading]) -> dict[str, _Reading]:
    return {name: reading for name, reading in readings.items() if name.endswith("[rad]")}


def _unlikeness(phases: Array, values: Array) -> float:
    """How much the table differs from itself one cycle later: the rms, over its standard deviation."""
    count = min(int(_SAMPLES * np.ptp(phases)), _SAMPLES * len(phases))
    everywhere = np.linspace(phases[0], phases[-1], count + 2)[1:-1]
    early = everywhere[everywhere + 1 < phases[-1]]
    spread = np.interp(everywhere, phases, values).std() if len(early) and np.ptp(values) else 0.0
    if not spread:
        return 0.0
    change = np.interp(early + 1, phases, values) - np.interp(early, phases, values)
    return float(np.sqrt(np.mean(change**2)) / spread)


def _is_too_sparse(places: Array, period: float) -> bool:
    """Whether there would be fewer than two rows in each of several cycles."""
    return bool(np.ptp(places) / period > max(len(places) / 2, 1 + _ROUNDING))


def _likeliest(places: Array, values: Array, readings: Mapping[str, _Reading]) -> str | None:
    """The reading under which the table repeats most often; or else is just one cycle; or else a little more."""
    span, step = np.ptp(places), np.median(np.diff(places)) if len(places) > 1 else 0.0
    ranks = {}
    for name, (_, period) in readings.items():
        cycles = span / period
        if _is_too_sparse(places, period):
            continue
        miss = min(abs(cycles - 1), abs(cycles + step / period - 1))
        if miss <= _ROUNDING or 1 - _SMALL_GAP < cycles < 1:
            ranks[name] = 1.5 - miss
        elif cycles > 1 and (unlikeness := _unlikeness(places / period, values)) < _ALIKE:
            ranks[name] = cycles if cycles + step / period > 2 - _ROUNDING and np.ptp(values) else 1 - unlikeness
    return max(ranks, key=ranks.__getitem__, default=None)


def _check_cover(key: str, places: Array, values: Array, reading: _Reading, readings: Mapping[str, _Reading]) -> None:
    gap = 1 - np.ptp(places) / reading.period
    widest_step = np.diff(places).max(initial=0.0) / reading.period
    if not np.ptp(values) or gap <= min(max(_SMALL_GAP, _GAP_IN_STEPS * widest_step), _WIDE_GAP):
        return
    message = (
        f"{key} covers only {100 * (1 - gap):.0f} % of the mesh cycle: it has {reading.words} from {places[0]:.4g} to "
        f"{places[-1]:.4g}, and a cycle is {reading.period:.4g}. A straight line back to its first row fills the rest."
    )
    if meant := _likeliest(places, values, readings):
        message += f" The numbers suit {readings[meant].words}: if so, name the column {meant}."
    warn(message)


def _check_repeats(key: str, phases: Array, values: Array, pair: GearPair) -> None:
    cycles = np.ptp(phases)
    if cycles <= 1 + _ROUNDING:
        return
    message = f"{key} covers {cycles:.3g} mesh cycles, and only the first is used."
    if (unlikeness := _unlikeness(phases, values)) > _ALIKE:
        of_one_pair = 0.9 < cycles / (pair.contact_ratio + pair.overlap_ratio) < 1.25
        cause = "Is it that of one tooth pair? Give the whole mesh's." if of_one_pair else "Check its first column."
        message += f" It does not repeat from one cycle to the next. {cause}"
    elif unlikeness > _THE_SAME:
        message += " The others differ a little from it."
    warn(message)


def _first_cycle(phases: Array, values: Array) -> tuple[Array, Array]:
    """The cycle from the first row on, folded so that a whole number of cycles is a phase of zero."""
    phases = phases - math.floor(phases[0])
    end = phases[0] + 1
    if phases[-1] > end:
        within = phases < end
        last = np.interp(end, phases[: within.sum() + 1], values[: within.sum() + 1])
        phases, values = np.append(phases[within], end), np.append(values[within], last)
    folded = phases > 1
    wrapped = np.minimum(phases[folded] - 1, phases[0])
    phases, values = np.append(wrapped, phases[~folded]), np.append(values[folded], values[~folded])
    same = np.diff(phases) == 0
    within_a_step = np.append(False, same) & np.append(same, False)
    return phases[~within_a_step], values[~within_a_step]
