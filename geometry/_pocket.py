"""The pocket between a tooth space and the tooth that enters it.

As in Lasri (2014), each radial leak is the minimum distance between two flanks, and those two chords close the
axial area. As in Gervé (2022), the area comes from Green's theorem with closed forms for involutes and arcs.
Exact for rigid, unmodified teeth whose drive flanks touch, without chamfers. For helical gears this is one
transverse section.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from geometry._base.errors import require_choice, warn
from geometry._base.types import Array
from geometry._closest import Passage, narrowest_passage
from geometry._cutting import NAMES
from geometry._pair import GearPair


@dataclass(frozen=True, eq=False)
class Pocket:
    """The size of a tooth pocket and of its leaks, as `geometry.pocket` returns it. Each is an array over `angle`.

    Attributes:
        angle: The pinion's rotation (rad) past the position in which the pocket is centred.
        axial_area: The area (m²) through which oil leaves at one end of the face.
        radial_area_1: The area (m²) of the gap between the drive flanks.
        radial_area_2: The area (m²) of the gap between the back flanks.
        volume: The pocket's volume (m³).
        gear_moment: The torque on the gear for each unit of pressure (N·m/Pa), in its direction of rotation.
    """

    angle: Array
    axial_area: Array
    radial_area_1: Array
    radial_area_2: Array
    volume: Array
    gear_moment: Array


def half_overlap(pair: GearPair) -> float:
    """The angle at the pinion's axis from the line of centres to where the tip circles cross."""
    first, second = (tooth.tip_radius for tooth in pair.teeth)
    cosine = pair.sign * (first**2 + pair.distance**2 - second**2) / (2 * first * pair.distance)
    return math.acos(min(max(cosine, -1.0), 1.0))


def meshing_angle(pair: GearPair) -> float:
    """The angle over which a tooth is inside its mate's tip circle (Lasri 2014, eq. 4).

    Args:
        pair: The `GearPair`.

    Returns:
        The pinion's rotation (rad) from the tooth's entry to its exit.
    """
    return 2 * half_overlap(pair)


def pocket(pair: GearPair, angles: ArrayLike, owner: str = "pinion") -> Pocket:
    """The geometry of the pocket in which a tooth traps oil as it enters a tooth space.

    Args:
        pair: The `GearPair`.
        angles: The pinion's rotations (rad) past the position in which the pocket is centred. Beyond half the
            `geometry.meshing_angle` either way there is no pocket, and a warning says so.
        owner: Whose tooth space it is: "pinion" or "gear".

    Returns:
        A `Pocket`, with the volume and the leak areas at each angle.
    """
    require_choice("owner", owner, NAMES)
    angle, index = np.atleast_1d(np.asarray(angles, float)), NAMES.index(owner)
    if np.abs(angle).max(initial=0) > half_overlap(pair) * (1 + 1e-9):
        warn(
            f"Beyond ±{math.degrees(half_overlap(pair)):.4g}° the tooth has left the space, so there is no real pocket."
        )
    drive, back = passages(pair, angle, index)
    mirror = np.array([[-1.0], [1.0]])
    gear_axis = np.array([[0.0], [pair.sign * pair.distance]]) + 0 * angle
    corners = [drive.points[0], drive.points[1], gear_axis, mirror * back.points[1], mirror * back.points[0]]
    area = sum(a[0] * b[1] - a[1] * b[0] for a, b in pairwise(corners)) / 2 * (2 * index - 1)
    for i, tooth in enumerate(pair.teeth):
        swept = tooth.sector(drive.radii[i]) + tooth.sector(back.radii[i])
        area -= tooth.sign * (2 * tooth.half_pitch_sector - swept if i == index else swept)
    width = pair.contact_width
    moment = pair.sign * (drive.radii[1] ** 2 - back.radii[1] ** 2) / 2 * (2 * index - 1)
    area = np.maximum(area, 0.0)
    return Pocket(angle, area, width * drive.width, width * back.width, width * area, width * moment)


def drive_position(pair: GearPair, angle: Array, index: int) -> Array:
    """Where on the line of action the pocket's drive flanks are."""
    flank_angle = pair.path.working_half_angle(0) - (1 - index) * math.pi / pair.pinion.teeth
    return pair.path.pitch_point + pair.base_radii[0] * (flank_angle + angle)


def passages(pair: GearPair, angle: Array, index: int) -> tuple[Passage, Passage]:
    """The drive side, and the back side as its mirror image about the line of centres."""
    drive = narrowest_passage(pair.path, drive_position(pair, angle, index), 0.0)
    return drive, narrowest_passage(pair.path, drive_position(pair, -angle, index), pair.line_backlash)
