"""The load that each point of a flank meets while its tooth passes through the mesh."""

from dataclasses import dataclass

import numpy as np

from dynamics._contact.engagement import Engagement
from geometry._base.errors import warn
from geometry._base.types import Array
from geometry._gear import Crack

_LOADED = 0.4
"""Of the peak: the load from which a tip or an edge counts as carrying."""
_LEVEL = 1e-9
"""In m: a tilt that opens the gap by less across the face is none."""


@dataclass(frozen=True, eq=False)
class RootStress:
    """The bending stress in a gear's tooth root, across the face.

    Attributes:
        face: Positions (m) on the face axis.
        stress: At each, the maximum tension (Pa) that a fillet meets from the load on its own tooth.
    """

    face: Array
    stress: Array


@dataclass(frozen=True, eq=False)
class LoadedFlank:
    """The contact pattern: the line load at each point of the flank, as a contact line passes over it.

    Attributes:
        position: At equal steps of the line's travel, where (m) it crosses the middle of the face. This counts along
            the line of action, from the pinion's base circle.
        face: The positions (m) of the points on the face axis.
        passage: The line load (N/m), indexed by [step, point].
        level: Whether the gears' axes stay parallel.
        tip_share: The maximum line load on a tip's corner, over the peak.
        edge_share: The maximum line load on an end of the face, over the peak.
    """

    engagement: Engagement
    position: Array
    face: Array
    passage: Array
    level: bool

    def places(self, position: Array) -> tuple[np.ndarray, Array]:
        """[position, point]: the index in the flattened `passage` just before there, and the share of the next step."""
        steps = (position[:, None] - self.engagement.slant * self.face - self.position[0]) / np.diff(self.position[:2])
        before = np.clip(steps.astype(int), 0, len(self.position) - 2)
        return before * len(self.face) + np.arange(len(self.face)), np.clip(steps - before, 0, 1)

    def at_places(self, before: np.ndarray, share: Array) -> Array:
        return (1 - share) * self.passage.take(before) + share * self.passage.take(before + len(self.face))

    def at(self, position: Array) -> Array:
        """[position, point]: the load where the contact has these positions on the line of action."""
        return self.at_places(*self.places(position))

    def along_path(self, position: Array) -> Array:
        """The heaviest across the face. Where nothing varies along the face it is the mean, as in the standards."""
        load = self.at(position)
        return load.mean(axis=1) if self.level and self.engagement.is_straight else load.max(axis=1)

    @property
    def tip_share(self) -> float:
        """The maximum load on a tip's corner, over the peak."""
        path = self.engagement.pair.path
        return float(self.at(np.array([path.start, path.end])).max() / self.passage.max())

    @property
    def edge_share(self) -> float:
        """The maximum load on an end of the face, over the peak."""
        return float(self.passage[:, [0, -1]].max() / self.passage.max())


def has_root_stress(engagement: Engagement, index: int) -> bool:
    """There is none without finite elements, at a crack or in a sharp corner."""
    gear = engagement.pair.gears[index]
    if not engagement.gears or any(isinstance(fault, Crack) for fault in gear.faults):
        return False
    return bool(engagement.gears[index].shape.tooth.fillet.rounding or gear.root == "trochoid")


def root_stresses(engagement: Engagement, stresses: list[Array]) -> list[RootStress | None]:
    """From each gear's stresses at its nodes."""
    found: list[RootStress | None] = [None, None]
    for index, (flexibility, stress) in enumerate(zip(engagement.gears, stresses, strict=True)):
        if has_root_stress(engagement, index):
            found[index] = RootStress(flexibility.axis.nodes, stress)
    return found


def is_level(engagement: Engagement, tilt: Array) -> bool:
    return bool(np.abs(tilt).max() * engagement.pair.contact_width < _LEVEL)


def loaded_flank(engagement: Engagement, phases: Array, load: Array, face: Array, tilt: Array) -> LoadedFlank:
    """From one tooth pair's `load` at [line, phase, point], as it takes each line's place in turn."""
    position = engagement.positions(phases, np.zeros(1))[..., 0].T.ravel()
    rising, level = slice(None, None, engagement.side), is_level(engagement, tilt)
    return LoadedFlank(engagement, position, face[rising], load.reshape(len(position), -1)[:, rising], level)


def warn_of_edges(flank: LoadedFlank) -> None:
    """A given stiffness has no tips or edges of its own."""
    if not flank.engagement.gears:
        return
    if flank.tip_share > _LOADED:
        warn(
            f"The teeth's tips carry load, up to {flank.tip_share:.0%} of the peak. The pressure on such a corner is "
            "far above Hertz's. Tip relief would unload the tips."
        )
    if flank.edge_share > _LOADED:
        warn(
            f"An end of the face carries load, up to {flank.edge_share:.0%} of the peak, so any misalignment puts "
            "the peak on that edge. Crowning or end relief would unload it."
        )
