"""What differs from one mesh cycle or one tooth to the next: the error, pitch errors and faults."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dynamics._contact.engagement import Engagement, contact_radius
from dynamics._system import Mesh, over_cycle
from geometry._base.errors import InputError
from geometry._base.types import Array
from geometry._cutting import NAMES
from geometry._gear import Fault, MissingTooth, Spall
from geometry._modifications import active_rolls
from geometry._pair import GearPair

Faults = tuple[tuple[int, Fault], ...]
"""Those of one tooth pair, each with the gear that it is on."""


def hunting_cycles(pair: GearPair) -> int:
    """The mesh cycles after which the same teeth meet again, counting only gears whose teeth differ."""
    return math.lcm(*(gear.teeth for gear in pair.gears if not gear.teeth_alike))


def back_offset(pair: GearPair) -> float:
    """The back flank's own phase is this less the drive flank's."""
    path = pair.path
    return 2 * (path.pitch_point + pair.base_radii[0] * path.working_half_angle(0) - path.start) / pair.base_pitch


def mesh_error(mesh: Mesh, phases: Array) -> Array:
    """What opens the drive flanks' gap and closes the back flanks', in m."""
    return mesh.error_amplitude * np.sin(math.tau * phases) + over_cycle(mesh.error or 0.0, phases, "mesh.error")


def common_gap(pair: GearPair, mesh: Mesh, flank: int, phases: Array) -> Array:
    """What all tooth pairs of a flank have in common but runout, at phases of the drive flank."""
    return flank * pair.line_backlash + (1 - 2 * flank) * mesh_error(mesh, phases)


@dataclass(frozen=True, eq=False)
class Teeth:
    """For each gear, over the flank's own count of tooth pairs modulo the gear's teeth: the `gap` that the tooth's
    pitch error makes, and its `kind`. That is an index into the gear's `faults`, of which the first is a sound
    tooth's."""

    gap: tuple[Array, ...]
    kind: tuple[np.ndarray, ...]
    faults: tuple[list[Faults], ...]

    @property
    def alike(self) -> bool:
        return not any(values.any() for values in (*self.gap, *self.kind))

    def of(self, pairs: np.ndarray) -> tuple[Array, np.ndarray]:
        """The gap of these tooth pairs, and their kind: an index into `combinations`."""
        first, second = (pairs % len(gap) for gap in self.gap)
        kind = self.kind[0][first] * len(self.faults[1]) + self.kind[1][second]
        return self.gap[0][first] + self.gap[1][second], kind

    @property
    def combinations(self) -> list[Faults]:
        return [first + second for first in self.faults[0] for second in self.faults[1]]


@lru_cache(maxsize=16)
def teeth_of(pair: GearPair, flank: int) -> Teeth:
    """A pinion tooth's back flank meets the gear tooth after its drive flank's. Cracks and spalls are on one
    flank."""
    side, gaps, kinds, faults = 1 - 2 * flank, [], [], []
    for index, gear in enumerate(pair.gears):
        tooth = (side * np.arange(gear.teeth) + flank * index) % gear.teeth
        gaps.append(side * (2 * index - 1) * np.array(gear.pitch_errors or [0.0] * gear.teeth)[tooth])
        acting = [fault for fault in gear.faults if isinstance(fault, MissingTooth) or flank == gear._faulty_flank]
        faulty = sorted({fault.tooth for fault in acting})
        kind = np.zeros(gear.teeth, int)
        by_kind: list[Faults] = [()]
        for number in faulty:
            kind[tooth + 1 == number] = len(by_kind)
            by_kind.append(tuple((index, fault) for fault in acting if fault.tooth == number))
        kinds.append(kind)
        faults.append(by_kind)
    return Teeth(tuple(gaps), tuple(kinds), tuple(faults))


def teeth_are_alike(pair: GearPair) -> bool:
    """On both flanks: an idler's or a planet's crack or spall is on the back flanks of its second mesh."""
    return teeth_of(pair, 0).alike and teeth_of(pair, 1).alike


def spall_gap(engagement: Engagement, index: int, spall: Spall, position: Array) -> Array:
    """How far the mate sinks into the pit: it rolls over the nearer edge, d²/(2R), until it reaches the bottom."""
    pair = engagement.pair
    tooth = pair.teeth[index]
    middle = tooth.roll(spall.diameter / 2 if spall.diameter else pair.working_radii[index])
    low, high = sorted(active_rolls(pair, index))
    if not low <= middle <= high:
        raise InputError(
            f"{NAMES[index]}.spall.diameter: must lie on the active flank, from {2000.0 * tooth.radius(low):.6g} to "
            f"{2000.0 * tooth.radius(high):.6g} mm."
        )
    from_middle = np.abs(tooth.roll(engagement.radii(position)[index]) ** 2 - middle**2) / (2 * tooth.base_radius)
    from_edge = np.maximum(spall.length / 2 - from_middle, 0.0)
    covered = np.abs(engagement.face) < (spall.width or math.inf) / 2
    return covered * np.minimum(from_edge**2 / (2 * contact_radius(pair, position)), spall.depth)
