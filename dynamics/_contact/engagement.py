"""Where the contact lines of one flank lie, and how the gears deflect along them. Built once for a pair.

Flank 0 drives, and flank 1 is the back. A gear looks the same after half a turn about a tooth's centre line, so the
back flanks mesh as the drive ones do, with the face axis and the direction of travel reversed. Each flank therefore
has its own phase, which rises by one in a mesh cycle. Tooth pair j enters the path of contact, in the middle of the
face, at phase j.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dynamics._system import Stiffness, typical_stiffness
from dynamics._teeth.axis import Axis, quadratics
from dynamics._teeth.flexibility import FINENESS, Fineness, Flexibility, flexibility
from dynamics._teeth.shape import PROFILE_MODES, shape_of
from geometry._base.errors import InputError
from geometry._base.memo import remembered
from geometry._base.types import Array
from geometry._gear import Crack, Spall
from geometry._modifications import flank_gap
from geometry._pair import GearPair
from geometry._path import Path, path_of_contact

MARGIN = 0.625
"""In base pitches: how far before and after the path of contact a tooth pair is followed."""
LONGEST_PATH, MOST_LINES = 4, 20
AVERAGING = 0.25
"""In modules. The load on an edge has no limit, so peak loads are means over this length of the face."""
_CORNER_SAMPLES = 1024
"""In a base pitch."""
_POINTS_PER_PITCH, _FEWEST_POINTS, _SPALL_POINTS = 64, 6, 16
"""A contact line has so many points for each base pitch that it slants across, and at least so many in an element."""


@dataclass(frozen=True, eq=False)
class Engagement:
    """`refinement` multiplies the number of points along the lines. Runout has made the line of action longer by
    `stretch` (m)."""

    pair: GearPair
    model: Stiffness
    flank: int
    refinement: int = 1
    stretch: float = 0.0

    @cached_property
    def path(self) -> Path:
        drawn, (pinion_radius, gear_radius) = self.pair.path, self.pair.base_radii
        if not self.stretch:
            return drawn
        length, across = drawn.length + self.stretch, gear_radius + drawn.sign * pinion_radius
        return path_of_contact(drawn.teeth, math.hypot(length, across), math.atan2(length, across))

    @property
    def side(self) -> int:
        return 1 - 2 * self.flank

    @property
    def typical_stiffness(self) -> float:
        return typical_stiffness(self.pair)

    @property
    def fineness(self) -> Fineness | None:
        """Of the finite elements, if the model has them."""
        return FINENESS.get(self.model) if isinstance(self.model, str) else None

    @cached_property
    def axis(self) -> Axis:
        """The elements of a contact line, along this flank's own face axis."""
        width = self.pair.contact_width
        count = (self.fineness or FINENESS["standard"]).elements(width, self.pair.module)
        return Axis(np.linspace(-width / 2, width / 2, count + 1))

    @cached_property
    def functions(self) -> Array:
        """[point, 3]: an element's shape functions at its points."""
        pair = self.pair
        pitted = any(isinstance(fault, Spall) and fault.width for gear in pair.gears for fault in gear.faults)
        wanted = math.ceil(_POINTS_PER_PITCH * pair.overlap_ratio / (len(self.axis.edges) - 1))
        count = self.refinement * max(wanted, _SPALL_POINTS if pitted else _FEWEST_POINTS)
        return quadratics((2 * np.arange(count) + 1) / count - 1)[0]

    @property
    def width(self) -> float:
        """Of the face, that a point stands for."""
        return self.pair.contact_width / (len(self.functions) * (len(self.axis.edges) - 1))

    @cached_property
    def face(self) -> Array:
        """Where the points are on the pair's face axis."""
        half = self.pair.contact_width / 2
        return self.side * np.arange(self.width / 2 - half, half, self.width)

    @property
    def ends(self) -> Array:
        """Of the face, beyond the first point and the last."""
        return self.side * self.pair.contact_width * np.array([-0.5, 0.5])

    @property
    def lead(self) -> int:
        """The number of lines that have not reached the path in the middle of the face."""
        return math.ceil(MARGIN + self.pair.overlap_ratio / 2)

    @property
    def lines(self) -> int:
        return self.lead + math.floor(self.pair.contact_ratio + MARGIN + self.pair.overlap_ratio / 2) + 1

    @property
    def slant(self) -> float:
        """How far a line advances along the line of action, for each unit of the pair's face axis."""
        return self.side * math.tan(self.pair.base_helix_angle)

    def positions(self, phases: Array, face: Array) -> Array:
        """[phase, line, point]: on the line of action, in m from the pinion's base circle.

        A stretch moves the start of contact and its end by equal phases.
        """
        pitches = phases[:, None, None] + (np.arange(self.lines) - self.lead)[:, None]
        start = self.pair.path.start + self.pair.sign * self.stretch / 2
        return start + self.pair.base_pitch * pitches + self.slant * face

    @cached_property
    def corners(self) -> tuple[Array, ...]:
        """Positions over the path and its margins; and there the gap of unmodified teeth, and the radius on each."""
        path, pitch = self.path, self.pair.base_pitch
        beyond = np.linspace(0, MARGIN * pitch, round(MARGIN * _CORNER_SAMPLES))[1:]
        within = np.linspace(path.start, path.end, round(self.pair.contact_ratio * _CORNER_SAMPLES))
        position = np.concatenate([path.start - beyond[::-1], within, path.end + beyond])
        gap, *radii = path.touch(position)
        before = position < path.start
        gap[before] = np.maximum.accumulate(gap[before][::-1])[::-1]
        gap[~before] = np.maximum.accumulate(gap[~before])
        return position, gap, *radii

    def radii(self, position: Array) -> list[Array]:
        """Where the pinion's flank and the gear's touch, or would."""
        return [np.interp(position, self.corners[0], radius) for radius in self.corners[2:]]

    def gap(self, position: Array, face: Array) -> Array:
        """At these points of a line. A given stiffness has no corner contact, since its pairs end with the path."""
        corner = np.interp(position, self.corners[0], self.corners[1]) * isinstance(self.model, str)
        return corner + self.modification(position, face)

    def modification(self, position: Array, face: Array) -> Array:
        """What both flanks' micro-geometry and the misalignment add to the gap."""
        pair = self.pair
        missing = (
            flank_gap(pair, index, self.flank, radius, face) for index, radius in enumerate(self.radii(position))
        )
        return sum(missing) + self.side * pair.misalignment * face / pair.contact_width

    @cached_property
    def is_straight(self) -> bool:
        """Whether the drawing makes nothing vary along the face."""
        pair = self.pair
        local = any(isinstance(fault, Crack | Spall) and fault.width for gear in pair.gears for fault in gear.faults)
        if pair.helix_angle or local or pair.face_widths[0] != pair.face_widths[1] or pair.gear.web or pair.pinion.web:
            return False
        return not np.ptp(self.modification(self.corners[0][::32, None], self.face), axis=1).any()

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether both halves of the face are alike."""
        cracks = (fault for gear in self.pair.gears for fault in gear.faults if isinstance(fault, Crack))
        gap = self.modification(self.corners[0][::32, None], self.face)
        return not (self.slant or any(crack.offset for crack in cracks)) and np.allclose(gap, gap[:, ::-1], 0, 1e-12)

    @cached_property
    def gears(self) -> list[Flexibility]:
        """None at all for a model without finite elements."""
        fineness = self.fineness
        return [flexibility(shape_of(self.pair, index), fineness) for index in range(2)] if fineness else []

    def _hand(self, index: int) -> int:
        """1 if the gear's own axis runs with this flank's. Its loaded flank faces backwards, so the gear's sections
        turn against the pinion's."""
        return int(math.copysign(1, self.pair.helix_angle)) * (1 - 2 * index)

    def _onto_nodes(self, index: int) -> Array:
        """A gear's axis is its own mirror image, so reversing it only reverses its nodes."""
        return self.axis.nearest_to(self.gears[index].axis)[:, :: self._hand(index)]

    @cached_property
    def influences(self) -> list[Array]:
        """For each gear, [read line − loaded line, read node, read mode, loaded node, loaded mode]."""
        apart = np.roll(np.arange(1 - self.lines, self.lines), self.lines)
        found = []
        for index, gear in enumerate(self.gears):
            onto, between = self._onto_nodes(index), gear.between((1 - 2 * index) * apart)
            found.append(np.einsum("im,kambn,jn->kiajb", onto, between[:, :PROFILE_MODES], onto, optimize=True))
        return found

    @cached_property
    def root_influences(self) -> list[Array]:
        """For each gear, [node along its own face, loaded node, loaded mode]: the root stress in Pa/N.

        The first axis rises along the pair's face axis.
        """
        found = []
        for index, gear in enumerate(self.gears):
            stress = np.einsum("mbn,jn->mjb", gear.between(np.zeros(1))[0, PROFILE_MODES], self._onto_nodes(index))
            found.append(stress[:: self.side * self._hand(index)])
        return found

    @cached_property
    def averaging(self) -> Array:
        """[point, point]: the mean over `AVERAGING` about each point, or as near to it as the face allows."""
        half = self.pair.contact_width / 2
        reach = min(AVERAGING * self.pair.module / 2, half)
        middle = np.clip(self.face, reach - half, half - reach)
        overlap = np.clip(reach + self.width / 2 - np.abs(self.face[:, None] - middle), 0, min(self.width, 2 * reach))
        return overlap / overlap.sum(axis=0)


def engagement(pair: GearPair, model: Stiffness, flank: int, stretch: float = 0.0) -> Engagement:
    return _engagement(pair, model, flank, stretch)


@remembered(32)
def _engagement(pair: GearPair, model: Stiffness, flank: int, stretch: float) -> Engagement:
    found = Engagement(pair, model, flank, stretch=stretch)
    if pair.contact_ratio > LONGEST_PATH:
        raise InputError(
            f"The contact ratio is {pair.contact_ratio:.2f}, above the limit of {LONGEST_PATH}. Reduce the addendum."
        )
    if found.lines > MOST_LINES:
        raise InputError(
            f"The overlap ratio is {pair.overlap_ratio:.1f}, which puts over {MOST_LINES - 3} tooth pairs in mesh. "
            "Reduce pair.face_width or pair.helix_angle."
        )
    return found


def phase_count(pair: GearPair) -> int:
    """In a mesh cycle. The more a contact line slants, the smoother it comes and goes."""
    return 256 if pair.overlap_ratio < 0.3 else 128 if pair.overlap_ratio < 0.9 else 64


def contact_radius(pair: GearPair, position: Array) -> Array:
    """The reduced radius of curvature, in the transverse plane. Corner contact keeps the one at the end of the path."""
    return np.maximum(pair.path.reduced_radius(np.clip(position, pair.path.start, pair.path.end)), 0.01 * pair.module)
