"""The outline of a tooth in the transverse plane, as a half angle over the radius. Lengths are in m."""

import math
from dataclasses import dataclass

import numpy as np

from geometry._base.types import Array, Values
from geometry._fillets import Blank, Fillet
from geometry._involute import roll_length


@dataclass(frozen=True, eq=False)
class Tooth(Blank):
    """The dimensions of a gear's teeth, in the transverse plane. `GearPair.teeth` holds one for each gear.

    Attributes:
        count: The number of teeth.
        base_radius: The radius (m) of the base circle.
        pitch_radius: The radius (m) of the reference circle.
        tip_radius: The radius (m) of the tip circle.
        root_circle: The radius (m) of the root circle.
        form_radius: The radius (m) at which the involute meets the fillet.
        tip_form_radius: The radius (m) at which the involute ends, at the edge of the tip's chamfer.
        height: The tooth's whole depth (m).
        tip_thickness: The arc thickness (m) on the tip circle.
    """

    pitch_radius: float
    tip_radius: float
    fillet: Fillet
    chamfer: float = 0.0

    @property
    def form_radius(self) -> float:
        """Where the involute meets the fillet."""
        return float(self.fillet.radius[-1])

    @property
    def tip_form_radius(self) -> float:
        """Where the involute ends: at the chamfer's edge. The outline is that of the full tooth all the same."""
        return self.tip_radius - self.sign * self.chamfer

    @property
    def height(self) -> float:
        return abs(self.tip_radius - self.root_circle)

    @property
    def tip_thickness(self) -> float:
        return float(2 * self.tip_radius * self.involute_half_angle(self.tip_radius))

    @property
    def involute_radii(self) -> tuple[float, float]:
        """The minimum and the maximum."""
        return min(self.form_radius, self.tip_form_radius), max(self.form_radius, self.tip_form_radius)

    def roll(self, radius: Values) -> Values:
        return roll_length(radius, self.base_radius)

    def radius(self, roll: Values) -> Values:
        return np.hypot(roll, self.base_radius)

    def half_angle(self, radius: Values) -> Values:
        """The angle from the tooth's centre line to its flank or fillet."""
        in_fillet = np.interp(self.sign * radius, self.sign * self.fillet.radius, self.fillet.half_angle)
        return np.where(self.sign * (radius - self.form_radius) < 0, in_fillet, self.involute_half_angle(radius))

    def flank(self, points: int = 100) -> tuple[Array, Array]:
        """Radii and half angles from the foot of the fillet to the tip corner."""
        upper = self.form_radius + (self.tip_radius - self.form_radius) * np.linspace(0, 1, points + 1)[1:] ** 1.5
        return np.append(self.fillet.radius, upper), np.append(self.fillet.half_angle, self.involute_half_angle(upper))

    def outline(self) -> tuple[Array, Array]:
        """Radii and angles of one whole pitch, from the middle of one space to the middle of the next."""
        radius, angle = self.flank()
        root_land = np.linspace(math.pi / self.count, angle[0], 8)
        tip_land = np.linspace(angle[-1], 0, 12)
        radius = np.concatenate([np.full(8, self.root_circle), radius, np.full(12, self.tip_radius)])
        angle = np.concatenate([root_land, angle, tip_land])
        return np.append(radius, radius[::-1]), np.append(-angle, angle[::-1])

    def sector(self, radius: Values) -> Values:
        """∫ r²/2 dψ along the outline, from the middle of the tip land to the flank at this radius, in m².

        The land and the involute have closed forms (Gervé 2022). The fillet is summed over its samples.
        """
        tip_roll = self.roll(self.tip_radius)
        upper = self.sign * np.maximum(self.sign * radius, self.sign * self.form_radius)
        land = self.tip_radius * self.tip_thickness / 4
        flank = np.abs(tip_roll**3 - self.roll(upper) ** 3) / (6 * self.base_radius)
        radii, angles = self.fillet.radius[::-1], self.fillet.half_angle[::-1]
        fillet = np.append(0.0, np.cumsum(radii[1:] * radii[:-1] * np.sin(np.diff(angles)) / 2))
        return land + flank + np.interp(-self.sign * radius, -self.sign * radii, fillet)

    @property
    def half_pitch_sector(self) -> float:
        """`sector`, taken on to the middle of the space."""
        root_land = self.root_circle**2 / 2 * (math.pi / self.count - self.fillet.half_angle[0])
        return float(self.sector(self.root_circle) + root_land)

    @property
    def space_area(self) -> float:
        """The area of an empty tooth space, inside the tip circle."""
        return abs(self.tip_radius**2 * math.pi / self.count - 2 * self.half_pitch_sector)
