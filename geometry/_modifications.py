"""How much material the modifications, errors and wear take from a flank, in m along the line of action."""

import math

import numpy as np

from geometry._base.errors import InputError, warn
from geometry._base.types import Array, Values
from geometry._cutting import NAMES
from geometry._gear import Crack, Gear, Relief
from geometry._pair import GearPair

END_RELIEF_SHARE = 0.1
"""Of the face width: the length of an end relief that gives none."""
_UNMEASURED = 0.05
"""The share of the flank, at either end, that a measurement may leave out without a warning."""


def flank_of(gear: Gear, flank: int) -> Gear:
    """The gear whose own fields describe this one's drive (0) or back (1) flank."""
    return (gear._back or gear) if flank else gear


def flank_gap(pair: GearPair, index: int, flank: int, radius: Values, z: Values) -> Array:
    """All the material missing from the drive (0) or back (1) flank of the pinion (0) or gear (1).

    `radius` and `z`, the position on the face axis, broadcast against each other. `Gear` defines each part.
    Misalignment, runout, pitch errors and faults are not in it.
    """
    gear = flank_of(pair.gears[index], flank)
    radius, z = np.asarray(radius, float), np.asarray(z, float)
    width = pair.contact_width
    roll = pair.teeth[index].roll(radius)
    root, tip = active_rolls(pair, index)
    up = (roll - root) / (tip - root) - 0.5
    across = z / width

    profile = gear.wear + gear.profile_slope * up + gear.profile_crowning * (2 * up) ** 2
    for key, relief in (("tip_relief", gear.tip_relief), ("root_relief", gear.root_relief)):
        if relief:
            start, end = relief_rolls(pair, index, relief, key)
            share = np.maximum((roll - start) / (end - start), 0.0)
            profile += relief.amount * share ** (2 if relief.shape == "parabolic" else 1)
    if gear.profile:
        profile += np.interp(2 * radius, *np.transpose(gear.profile))

    lead = gear.lead_slope * across + gear.crowning * (2 * across) ** 2
    if gear.end_relief:
        length = gear.end_relief_length or END_RELIEF_SHARE * width
        lead += gear.end_relief * np.maximum(1 - (width / 2 - np.abs(z)) / length, 0.0)

    gap = profile + lead
    if gear.twist:
        gap += gear.twist * up * across
    if gear._grid:
        gap += gear._grid.at(2 * radius, z)
    return np.asarray(gap)


def active_rolls(pair: GearPair, index: int) -> tuple[float, float]:
    """The roll lengths at the root end and at the tip end of the flank in use."""
    start, end = (pair.path.rolls(position)[index] for position in (pair.path.start, pair.path.end))
    return (end, start) if index else (start, end)


def relief_rolls(pair: GearPair, index: int, relief: Relief, key: str) -> tuple[float, float]:
    """The roll lengths at which a relief begins and at which it has its full amount."""
    tooth = pair.teeth[index]
    other, end = active_rolls(pair, index)[:: 1 if key.endswith("tip_relief") else -1]
    if isinstance(relief.start, str):
        length = max(pair.contact_ratio % 1, 0.1) * pair.base_pitch / (1 if relief.start == "long" else 2)
        return end + math.copysign(length, other - end), end
    low, high = sorted(2 * tooth.radius(roll) for roll in (other, end))
    if not low < relief.start < high:
        raise InputError(
            f"{NAMES[index]}.{key}_start = {1000.0 * relief.start:.6g} mm: must be a diameter on the active flank, "
            f"between {1000.0 * low:.6g} and {1000.0 * high:.6g} mm."
        )
    return float(tooth.roll(relief.start / 2)), end


def check_profiles(pair: GearPair) -> None:
    """Refuse modifications and cracks that miss the flank, and warn of a measurement that covers only a part."""
    for index, gear in enumerate(pair.gears):
        _check_flank(pair, index, gear, "")
        if gear._back:
            _check_flank(pair, index, gear._back, "coast.")
        for fault in gear.faults:
            if isinstance(fault, Crack) and fault.width:
                _check_crack(NAMES[index], fault.width, fault.offset, pair.face_widths[index])


def _check_flank(pair: GearPair, index: int, gear: Gear, table: str) -> None:
    name, width, drive = f"{NAMES[index]}.{table}", pair.contact_width, pair.gears[index]
    for key, relief in (("tip_relief", gear.tip_relief), ("root_relief", gear.root_relief)):
        if relief:
            relief_rolls(pair, index, relief, table + key)
    if gear.end_relief and (gear.end_relief_length or 0.0) > width / 2 * (1 + 1e-9):
        raise InputError(f"{name}end_relief_length: must be at most half the face width, {500 * width:.6g} mm.")
    low, high = sorted(2 * pair.teeth[index].radius(roll) for roll in active_rolls(pair, index))
    if gear.profile and not (table and gear.profile == drive.profile):
        _check_cover(f"{name}profile covers diameters", gear.profile[0][0], gear.profile[-1][0], low, high)
    if (grid := gear._grid) and not (table and gear.topography == drive.topography):
        half = pair.contact_width / 2
        _check_cover(f"{name}topography covers diameters", grid.diameters[0], grid.diameters[-1], low, high)
        _check_cover(f"{name}topography covers face positions", grid.positions[0], grid.positions[-1], -half, half)


def _check_cover(subject: str, first: float, last: float, low: float, high: float) -> None:
    message = (
        f"{subject} from {1000.0 * first:.6g} to {1000.0 * last:.6g} mm, but the active flank runs from "
        f"{1000.0 * low:.6g} to {1000.0 * high:.6g} mm."
    )
    if first >= high or last <= low:
        raise InputError(message)
    if max(first - low, high - last) > _UNMEASURED * (high - low):
        warn(message + " Its end values are held beyond it.")


def _check_crack(name: str, width: float, offset: float, face: float) -> None:
    message = (
        f"{name}.crack.offset and {name}.crack.width put the crack from {1e3 * (offset - width / 2):.6g} to "
        f"{1e3 * (offset + width / 2):.6g} mm, but the face runs from {-500 * face:.6g} to {500 * face:.6g} mm."
    )
    if abs(offset) - width / 2 >= face / 2:
        raise InputError(message)
    if abs(offset) + width / 2 > face / 2 * (1 + 1e-9):
        warn(message + " Only the part on the face counts.")
