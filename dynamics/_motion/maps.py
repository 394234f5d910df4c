"""The force maps of a mesh's two flanks. They grow when the motion asks for more than they hold."""

from collections.abc import Iterable

from dynamics._contact.engagement import engagement
from dynamics._contact.errors import teeth_are_alike
from dynamics._contact.force_map import ForceMap, MapFriction, force_map
from dynamics._contact.limits import maximum_torque
from dynamics._contact.map_grid import MapGrid, rounded_depth, widened
from dynamics._contact.runout import stretches
from dynamics._system import Stiffness
from geometry._base.errors import ComputationError
from geometry._pair import GearPair

_RUNAWAY = 3.0
"""Times the maximum static load that the model takes: an impact beyond this is no result."""


def runaway_force(pair: GearPair) -> float:
    return _RUNAWAY * maximum_torque(pair, 0) / pair.base_radii[0]


class ForceMaps:
    """`built[flank]` has a map for each of the pair's `stretches`, once that flank has come near to touching.

    A map that has grown far is coarser. The widest is kept, and so is the widest that is still as fine as the first.
    """

    def __init__(
        self, pair: GearPair, stiffness: Stiffness, flank: int, grid: MapGrid, friction: MapFriction, depth: float
    ) -> None:
        self._pair, self._friction = pair, friction
        self._engagements = [[engagement(pair, stiffness, each, by) for by in stretches(pair)] for each in (0, 1)]
        # Only tooth-to-tooth variation needs the depth, and without it more loads share a map.
        self._depth = 0.0 if teeth_are_alike(pair) else rounded_depth(depth)
        self._finest = grid
        self._widest: MapGrid | None = None
        self._build(grid, [flank])

    def _build(self, grid: MapGrid, flanks: Iterable[int]) -> None:
        def maps_of(flank: int) -> list[ForceMap]:
            return [force_map(mesh, grid, self._friction, self._depth) for mesh in self._engagements[flank]]

        self.built, self.grid = {flank: maps_of(flank) for flank in sorted(flanks)}, grid

    def set_friction(self, friction: MapFriction) -> None:
        self._friction = friction
        self._build(self.grid, self.built)

    def grow(self, force: float, tilts: tuple[float, float], flanks: list[int]) -> bool:
        """To a force, a range of tilts and further flanks. Says whether they did, which voids the motion."""
        grid = widened(self.grid, force, *tilts)
        if grid == self.grid and not flanks:
            return False
        too_heavy = min(force, self.grid.maximum_force) > runaway_force(self._pair)
        if too_heavy or self.grid.tilt_step * self._pair.contact_width > self._pair.module:
            raise ComputationError("The motion grew until it would crush the teeth. Check the damping and the loads.")
        if grid.is_as_fine_as(self._finest):
            self._finest = grid
        else:
            grid = self._widest = widened(self._widest, force, *tilts) if self._widest else grid
        self._build(grid, {*self.built, *flanks})
        return True

    def narrow(self) -> bool:
        """Go back to the finest map, for a motion that may have calmed down. Says whether that changed anything."""
        if self.grid == self._finest:
            return False
        self._build(self._finest, self.built)
        return True
