"""The contact problem at some phases of a mesh cycle, and its solution."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from dynamics._contact.engagement import Engagement
from dynamics._contact.errors import Faults, spall_gap
from dynamics._contact.solver import share_load
from dynamics._contact.springs import springs
from dynamics._teeth.crack import crack_compliance, crack_spread
from dynamics._teeth.shape import shape_of
from geometry._base.types import TINY, Array
from geometry._gear import Crack, Spall

_NUDGE = 1e-3
"""In base pitches: the step for the slope of the gap."""
_HAIR = 1e-6
"""In base pitches: a spur tooth exactly on an end of the path counts as on it."""
_FIRST_GUESS = 0.3
"""Of the deflection that a typical stiffness would give."""
_OVER_LINES = ("position", "gap", "gap_slope", "to_ends", "stiffness", "softness")


@dataclass(frozen=True, eq=False)
class Cells:
    """Arrays over [phase, line, point], as `share_load` takes them. `position` is on the line of action.

    `modes` holds each gear's profile modes at [phase, line, node], and `gap_slope` is per mesh cycle. `to_ends` is
    what the gap grows by from a line's two outermost points to the ends of the face.
    """

    engagement: Engagement
    position: Array
    gap: Array
    gap_slope: Array
    to_ends: Array
    stiffness: Array
    softness: Array
    modes: list[Array]
    compliance: Array

    @cached_property
    def arm(self) -> Array:
        """What a tilt of the axes closes the gap by. The thrust has a lever too, along the line of action."""
        return self.engagement.face + self.engagement.slant * (self.position - self.engagement.pair.path.pitch_point)

    def with_gap(self, gap: Array) -> "Cells":
        """It keeps the `arm` that it has worked out."""
        cells = replace(self, gap=gap)
        vars(cells)["arm"] = self.arm
        return cells

    def touching(self, tilt: Array) -> Array:
        """[phase]: the approach at which the flanks first touch."""
        mesh, tilt = self.engagement, tilt[:, None, None]
        gap = np.where(self.stiffness > 0, self.gap - tilt * self.arm, np.inf)
        further = (1 + mesh.slant**2) * (mesh.ends - mesh.face[[0, -1]])
        at_ends = gap[..., [0, -1]] + self.to_ends - tilt * further
        return np.minimum(gap.min(axis=(1, 2)), at_ends.min(axis=(1, 2)))

    def at(self, phases: slice | np.ndarray) -> "Cells":
        parts = {name: getattr(self, name)[phases] for name in (*_OVER_LINES, "compliance")}
        return replace(self, **parts, modes=[values[phases] for values in self.modes])

    def root_influence_coefficients(self) -> list[Array]:
        """For each gear, [phase, line, loaded node, node along its face]: the root stress for a unit of a node's force.

        For many levels this is the quicker way to `Solution.root_stresses`.
        """
        return [
            np.einsum("pljb,mjb->pljm", modes, influence, optimize=True)
            for modes, influence in zip(self.modes, self.engagement.root_influences, strict=True)
        ]

    def alone(self, line: int) -> "Cells":
        """One tooth pair, with the others lifted off."""
        nodes, one = len(self.engagement.axis.nodes), slice(line, line + 1)
        mine = slice(line * nodes, (line + 1) * nodes)
        parts = {name: getattr(self, name)[:, one].copy() for name in _OVER_LINES}
        modes = [values[:, one] for values in self.modes]
        return replace(self, **parts, modes=modes, compliance=self.compliance[:, mine, mine].copy())

    def on_path_only(self) -> "Cells":
        """Without corner contact. A point keeps the share of its width that lies on the path."""
        path, pitch = self.engagement.path, self.engagement.pair.base_pitch
        inside = np.minimum(self.position - path.start, path.end - self.position) + _HAIR * pitch
        length = abs(self.engagement.slant) * self.engagement.width + TINY
        return replace(self, stiffness=self.stiffness * np.clip(inside / length + 0.5, 0, 1))

    def with_faults(self, faults: list[Faults]) -> "Cells":
        """With these faults on each line."""
        if not any(faults):
            return self
        engagement = self.engagement
        gap, slope = self.gap.copy(), self.gap_slope.copy()
        stiffness, compliance = self.stiffness.copy(), self.compliance.copy()
        nodes, step = len(engagement.axis.nodes), _NUDGE * engagement.pair.base_pitch
        for line, (index, fault) in ((line, fault) for line, own in enumerate(faults) for fault in own):
            position, mine = self.position[:, line], slice(line * nodes, (line + 1) * nodes)
            if isinstance(fault, Spall):
                behind, here, ahead = (spall_gap(engagement, index, fault, position + k * step) for k in (-1, 0, 1))
                gap[:, line] += here
                slope[:, line] += (ahead - behind) / (2 * _NUDGE)
            elif isinstance(fault, Crack):
                at_nodes = position[:, :1] + engagement.slant * (engagement.axis.nodes - engagement.face[0])
                compliance[:, mine, mine] += _crack_compliance(engagement, index, fault, at_nodes)
            else:
                stiffness[:, line] = 0.0
        return replace(self, gap=gap, gap_slope=slope, stiffness=stiffness, compliance=compliance)


def _crack_compliance(engagement: Engagement, index: int, crack: Crack, position: Array) -> Array:
    """A helical tooth is loaded across its slant, which the transverse section does not see."""
    shape = shape_of(engagement.pair, index)
    opening = crack_compliance(shape, crack).opening(engagement.radii(position)[index])
    spread = crack_spread(shape, crack, engagement.axis) / math.cos(engagement.pair.base_helix_angle) ** 2
    return opening[:, :, None] * spread * opening[:, None, :]


def make_cells(engagement: Engagement, phases: Array) -> Cells:
    """Of sound teeth, at phases of the flank's own."""
    position, step = engagement.positions(phases, engagement.face), _NUDGE * engagement.pair.base_pitch
    behind, gap, ahead = (engagement.gap(position + k * step, engagement.face) for k in (-1, 0, 1))
    at_nodes = engagement.radii(engagement.positions(phases, engagement.side * engagement.axis.nodes))
    modes = [gear.shape.profile_modes(radius) for gear, radius in zip(engagement.gears, at_nodes, strict=False)]
    slope = (ahead - behind) / (2 * _NUDGE)
    compliance = _compliance(engagement, modes, len(phases))
    to_ends = engagement.gap(engagement.positions(phases, engagement.ends), engagement.ends) - gap[..., [0, -1]]
    return Cells(engagement, position, gap, slope, to_ends, *springs(engagement, phases, position), modes, compliance)


@lru_cache(maxsize=12)
def cycle_cells(engagement: Engagement, count: int, offset: float) -> Cells:
    """At so many equal steps of a mesh cycle, from this share of a step on."""
    return make_cells(engagement, (np.arange(count) + offset) / count)


def _compliance(engagement: Engagement, modes: list[Array], count: int) -> Array:
    """[phase, node, node], over the nodes of all lines."""
    lines, nodes = engagement.lines, len(engagement.axis.nodes)
    matrix = np.zeros((count, lines, nodes, lines, nodes))
    for own, influence in zip(modes, engagement.influences, strict=True):
        for read in range(lines):
            for loaded in range(read + 1):
                by_mode = influence[read - loaded].reshape(-1, nodes, own.shape[-1]).transpose(1, 0, 2)
                moved = (by_mode @ own[:, loaded].transpose(1, 2, 0)).reshape(nodes, nodes, -1, count)
                matrix[:, read, :, loaded] += np.einsum("jiap,iap->pij", moved, own[:, read].transpose(1, 2, 0).copy())
    for read in range(lines):
        for loaded in range(read):
            matrix[:, loaded, :, read] = matrix[:, read, :, loaded].transpose(0, 2, 1)
    return matrix.reshape(count, lines * nodes, -1)


@dataclass(frozen=True, eq=False)
class Solution:
    """Arrays over [phase, level, ...], as `share_load` fills them. `load` is per unit of face width, in N/m.

    `tangent` is [phase, slope], at the first level.
    """

    cells: Cells
    force: Array
    approach: Array
    nodal: Array
    load: Array
    tangent: Array

    def mean(self, values: Array) -> Array:
        """[phase, level]: of values at the cells, weighted by the load."""
        phases, levels = self.force.shape
        column = np.broadcast_to(values, self.cells.gap.shape).reshape(phases, -1, 1)
        total = self.load.reshape(phases, levels, -1) @ column
        return self.cells.engagement.width * total[..., 0] / self.force

    def root_stresses(self) -> list[Array]:
        """For each gear, [phase, level, line, node along its face]: the tension in a fillet from its own tooth's
        load."""
        nodal = self.nodal.reshape(*self.load.shape[:3], -1, 1)
        return [
            (nodal * modes[:, None]).reshape(*self.load.shape[:3], -1) @ influence.reshape(len(influence), -1).T
            for modes, influence in zip(self.cells.modes, self.cells.engagement.root_influences, strict=True)
        ]


def solve(cells: Cells, force: Array, tilt: Array, guess: Solution | None = None) -> Solution:
    """For total forces [phase, level] that rise with the level, and a tilt at each phase."""
    engagement = cells.engagement
    approach, nodal = np.empty(force.shape), np.zeros((*force.shape, cells.compliance.shape[1]))
    is_rough = not (guess and np.isfinite(guess.approach).all())
    if guess and not is_rough:
        approach[:, 0], nodal[:, 0] = guess.approach[:, 0], guess.nodal[:, 0]
    else:
        approach[:, 0] = cells.touching(tilt) + _FIRST_GUESS * force[:, 0] / engagement.typical_stiffness
    load, tangent = np.zeros((*force.shape, *cells.gap.shape[1:])), np.zeros((len(force), 3))
    gap = (cells.gap - tilt[:, None, None] * cells.arm)[:, None]
    problem = gap, cells.stiffness, cells.softness, cells.arm, cells.compliance, engagement.functions, engagement.width
    share_load(*problem, np.array(force), approach, nodal, load, tangent, is_rough)
    return Solution(cells, force, approach, nodal, load, tangent)
