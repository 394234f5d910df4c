"""A gear between two others, as an idler or a planet is. It is the gear of one pair, and the pinion of the next."""

import math
from dataclasses import fields, replace
from typing import Any

from geometry._base.errors import InputError
from geometry._cutting import default_rounding
from geometry._gear import Coast, Crack, Gear, Relief
from geometry._modifications import flank_of
from geometry._pair import GearPair

_SAME = 1e-6


def as_pinion(first: GearPair) -> Gear:
    """This pair's gear as the next pair has it: loaded on its other flanks, and with its face axis reversed."""
    gear = first.gear
    drive, back = (_reversed(flank_of(gear, flank)) for flank in (1, 0))
    # On a back flank, a relief of None would stand for the drive flank's.
    own: dict[str, Any] = {each.name: getattr(back, each.name) for each in fields(Coast)}
    own |= {name: Relief(0.0) for name in ("tip_relief", "root_relief") if own[name] is None}
    return replace(
        drive,
        coast=Coast(**own) if gear.coast else None,
        faults=tuple(replace(f, offset=-f.offset) if isinstance(f, Crack) else f for f in gear.faults),
        face_width=first.face_widths[1],
        tooth_thickness=first.tooth_thicknesses[1],
        _faulty_flank=1 - gear._faulty_flank,
    )


def with_one_fillet(first: GearPair, second: GearPair) -> tuple[GearPair, GearPair]:
    """Both pairs, with the shared gear's default root radius small enough for the tips of either mate."""
    if first.gear.root_radius is not None or first.gear.root == "circular":
        return first, second
    rolls = first.lowest_roll(1), second.lowest_roll(0)
    roundings = [default_rounding(first.cuttings[1], roll) for roll in rolls]
    if roundings[0] == roundings[1]:
        return first, second
    roll = rolls[roundings.index(min(roundings))]
    return (
        replace(first, gear=replace(first.gear, _cleared_roll=roll)),
        replace(second, pinion=replace(second.pinion, _cleared_roll=roll)),
    )


def _reversed(gear: Gear) -> Gear:
    topography = tuple((diameter, -position, depth) for diameter, position, depth in gear.topography)
    return replace(gear, coast=None, lead_slope=-gear.lead_slope, twist=-gear.twist, topography=topography)


def next_phase(first: GearPair, second: GearPair, turn: float) -> float:
    """The second pair's phase when the first's is zero, such that both count the shared gear's teeth alike.

    `turn` (rad) is the gear's rotation that takes a tooth from the first pitch point to the second.
    """
    past_first = first.path.tooth_angle(1, first.path.start)
    past_second = second.path.tooth_angle(0, second.path.start)
    return float(past_first - turn - past_second) * first.gear.teeth / math.tau


def with_runout_of(first: GearPair, second: GearPair, turn: float) -> GearPair:
    """The second pair, with its pinion's eccentricity pointing where the first pair's gear has it."""
    if not first.gear.runout:
        return second
    since_phase_zero = math.tau * next_phase(first, second, turn) / first.gear.teeth
    phase = first.gear.runout_phase - turn - since_phase_zero
    return replace(second, pinion=replace(second.pinion, runout_phase=phase))


def check_same_rack(name: str, first_name: str, first: GearPair, second: GearPair) -> None:
    if first.internal:
        raise InputError(f"stages.{name}.pinion: the gear of stage {first_name} is a ring, which cannot be an idler.")
    wanted = {
        "module": (first.module, 1e3, " mm"),
        "pressure_angle": (first.pressure_angle, 180 / math.pi, "°"),
        "helix_angle": (-first.helix_angle + 0.0, 180 / math.pi, "°"),
    }
    for key, (value, scale, unit) in wanted.items():
        if not math.isclose(getattr(second, key), value, rel_tol=_SAME, abs_tol=1e-12):
            raise InputError(
                f"stages.{name}.pair.{key}: must be {scale * value:.6g}{unit}, since its pinion is the gear of stage "
                f"{first_name}.{' That gear has the other hand than its own pinion.' * (key == 'helix_angle')}"
            )
