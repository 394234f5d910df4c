"""Root fillets in the transverse plane. Each is sampled from the root circle to the start of the involute."""

import math
from dataclasses import dataclass

import numpy as np

from geometry._base.roots import bisect
from geometry._base.types import Array, Values
from geometry._involute import involute_angle, roll_length
from geometry._rack import full_rounding, rounding_width

_POINTS = 160


@dataclass(frozen=True)
class Blank:
    """An involute tooth before its root is shaped. `sign` is 1 for external teeth and −1 for a ring."""

    count: int
    sign: int
    base_radius: float
    root_circle: float
    base_half_angle: float

    def involute_half_angle(self, radius: Values) -> Values:
        """The angle from the tooth's centre line to the involute, which goes on radially inside the base circle."""
        return self.base_half_angle - self.sign * involute_angle(radius, self.base_radius)


@dataclass(frozen=True, eq=False)
class Fillet:
    """Polar points, with angles from the tooth's centre line. `rounding` (m) is the radius of the tool or arc."""

    radius: Array
    half_angle: Array
    rounding: float
    undercut: bool = False


def rack_fillet(
    blank: Blank, pitch_radius: float, pressure_angle: float, helix_angle: float, rounding: float
) -> Fillet:
    """The envelope of a rack's tip rounding, cut off where it crosses the involute if it undercuts.

    A point of the tool cuts when its normal passes through the pitch point. `pressure_angle` is the normal one.
    A rounding that the tool's tip has no room for is reduced to a full round.
    """
    stretch, depth = math.cos(helix_angle), pitch_radius - blank.root_circle
    half_space = (math.pi / blank.count - blank.involute_half_angle(pitch_radius)) * pitch_radius * stretch
    half_tip = half_space - depth * math.tan(pressure_angle)
    corner = rounding_width(pressure_angle)
    rounding = min(rounding, max(full_rounding(half_space, depth, pressure_angle), 0.0))

    def point(normal: Values) -> tuple[Values, Values]:
        along = (half_tip - rounding * corner + rounding * np.sin(normal)) / stretch
        height = rounding * (1 - np.cos(normal)) - depth
        offset = -height * np.tan(normal) * stretch
        from_space = np.arctan2(offset, pitch_radius + height) - (offset - along) / pitch_radius
        return np.hypot(offset, pitch_radius + height), math.pi / blank.count - from_space

    def proud(normal: float) -> float:
        radius, half_angle = point(normal)
        return half_angle - blank.involute_half_angle(radius)

    last = math.pi / 2 - pressure_angle
    tool_depth = depth - rounding * (1 - math.sin(pressure_angle))
    undercut = tool_depth > (pitch_radius**2 - blank.base_radius**2) / pitch_radius * (1 + 1e-9)
    if undercut and point(last)[0] > blank.base_radius:
        at_base = bisect(lambda normal: point(normal)[0] - blank.base_radius, 0, last)
        last = bisect(proud, at_base, last) if proud(at_base) < 0 < proud(last) else at_base
    return Fillet(*point(np.linspace(0, last, _POINTS)), rounding, undercut)


def circular_fillet(blank: Blank, rounding: float | None) -> Fillet:
    """An arc that touches the root circle and the flank, with a radial segment above it where one is needed.

    Without `rounding` these are the three forms of Gervé (2022): the arc that ends on the base circle, a smaller
    one and a segment if that has no room, and a sharp corner if the involute reaches the root circle.
    """
    base, root, sign = blank.base_radius, blank.root_circle, blank.sign
    if rounding is None:
        rounding = max(base**2 - root**2, 0.0) / (2 * root)

    def arc(size: float) -> tuple[float, float]:
        """The radius at which an arc of this size touches the flank, and the half angle of its centre."""
        centre = root + sign * size
        roll = roll_length(centre, base) - sign * size
        if roll > 0:
            return math.hypot(base, roll), blank.involute_half_angle(centre) + size / base
        return math.sqrt(centre**2 - size**2), blank.base_half_angle + math.asin(size / centre)

    room = math.pi / blank.count
    if arc(rounding)[1] > room:
        rounding = bisect(lambda size: arc(size)[1] - room, 0, rounding) if arc(0)[1] < room else 0.0
    top, centre_angle = arc(rounding)
    centre = root + sign * rounding
    cosine = sign * (centre**2 + rounding**2 - top**2) / (2 * centre * rounding) if rounding else 1.0
    swept = np.linspace(0, math.acos(min(cosine, 1.0)), _POINTS)
    across, up = rounding * np.sin(swept), centre - sign * rounding * np.cos(swept)
    radius, half_angle = np.hypot(across, up), centre_angle - np.arctan2(across, up)
    if top < base:
        radius, half_angle = np.append(radius, base), np.append(half_angle, blank.base_half_angle)
    return Fillet(radius, half_angle, rounding)
