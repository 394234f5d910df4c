"""One mesh under its working load: its statics, its damper and its force maps."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from dynamics._contact.engagement import engagement
from dynamics._contact.errors import teeth_are_alike
from dynamics._contact.force_map import MapFriction
from dynamics._contact.limits import working_torque
from dynamics._contact.map_grid import MapGrid, first_grid
from dynamics._contact.sliding import depends_on_contact
from dynamics._contact.statics import Statics, solve_statics
from dynamics._model.elements import MeshElement
from dynamics._model.equilibrium import MeshSpring
from dynamics._motion.kernel.layout import FRICTION_SPEEDS
from dynamics._motion.maps import ForceMaps
from dynamics._system import System
from geometry._base.memo import remembered
from losses._friction import MESH_MEAN_LAWS

_MINIMUM_RIPPLE, _MINIMUM_SIZE = 0.1, 1e-5
"""The vibration to expect is at least this share of the deflection, and this of a module."""
_LIGHTEST_SHARE = 0.1
"""Where the load changes with speed, the vibration to expect is the lightest load's, down to this share."""
_ROUNDING = 1.001
"""A force counts as more than the torque's from this factor on, as a user's spring can make it."""
_SLOWEST_FRICTION = 0.01
"""Of the maximum speed: a friction law keeps its value below this."""


@remembered(4)
def _even_statics(stage: System, torque: float, side: int) -> Statics:
    """They serve all speeds."""
    return solve_statics(stage, torque, side, even=True)


class LoadedMesh:
    """For `torques` on the pinion (`side` 0) or the gear (1), of which the heaviest is the working load.

    There is one of the `dampers` (N·s/m) for each torque, on the equivalent `mass`. A torque may swing up to the
    `peak`. A friction law is tabulated over the range of the pinion's `speeds`. `force` is negative on the back flanks.
    """

    def __init__(
        self,
        element: MeshElement,
        mass: float,
        torques: Sequence[float],
        side: int,
        peak: float,
        speeds: tuple[float, float],
    ) -> None:
        self.element, self.stage, pair = element, element.stage, element.stage.pair
        torques = [working_torque(pair, torque, side) for torque in torques]
        statics = {torque: _even_statics(self.stage, torque, side) for torque in torques}
        working = max(torques, key=abs)
        self.statics, self.flank = statics[working], int(working < 0)
        self._each_statics = [statics[torque] for torque in torques]
        self.force = math.copysign(self.statics.force.mean(), working)
        self.stiffness = float(self.statics.stiffness.mean())
        self.deflection = abs(self.force) / self.stiffness
        self.lightest_share = min(abs(torque / working) for torque in torques)

        critical = [2 * math.sqrt(statics[torque].stiffness.mean() * mass) for torque in torques]
        self.dampers = self.stage.mesh.damping_ratio * np.array(critical)
        self.damper = float(self.dampers[torques.index(working)])

        self.friction_speeds = self._friction_speeds(*speeds)
        heaviest = max(abs(working), abs(working_torque(pair, peak, side))) / pair.base_radii[side]
        self._heaviest = max(heaviest, abs(self.force) / _ROUNDING)

    @cached_property
    def maps(self) -> ForceMaps:
        stage, grid = self.stage, self._first_grid(self._heaviest)
        return ForceMaps(stage.pair, stage.mesh.stiffness, self.flank, grid, self._map_friction(), self.deflection)

    @property
    def spring(self) -> MeshSpring:
        """About its working load."""
        return self.statics.spring().further_apart(self.element.gaps[self.flank])

    def linear_between(self, node: float) -> tuple[MeshSpring, float]:
        """The spring and the damper between two of its torques, which are numbered from 0."""
        below = min(int(node), len(self.dampers) - 2)
        first, second = (statics.spring() for statics in self._each_statics[below : below + 2])
        damper = float(np.interp(node, np.arange(len(self.dampers)), self.dampers))
        return first.towards(second, node - below).further_apart(self.element.gaps[self.flank]), damper

    @property
    def has_local_friction(self) -> bool:
        """Whether the coefficient hangs on each contact's own load and sliding."""
        friction = self.stage.mesh.friction
        return depends_on_contact(friction) and friction not in MESH_MEAN_LAWS

    @property
    def expected_size(self) -> float:
        """Of the vibration, in m: the static ripple, but not the part of it that the teeth will fly over."""
        ripple, errors = float(np.ptp(self.statics.ste)), float(np.ptp(self.statics.unloaded_ste))
        size = min(max(ripple, _MINIMUM_RIPPLE * self.deflection), self.deflection + errors)
        return max(size * max(self.lightest_share, _LIGHTEST_SHARE), _MINIMUM_SIZE * self.stage.pair.module)

    def set_speeds(self, low: float, high: float) -> None:
        self.friction_speeds = self._friction_speeds(low, high)
        self.maps.set_friction(self._map_friction())

    def _friction_speeds(self, low: float, high: float) -> tuple[float, ...]:
        """A law is tabulated at one speed, or at Chebyshev's extrema over the range's logarithm."""
        if not (low < high and depends_on_contact(self.stage.mesh.friction)):
            return (high,)
        shares = (1 - np.cos(np.linspace(0, math.pi, FRICTION_SPEEDS))) / 2
        low = max(low, _SLOWEST_FRICTION * high)
        return tuple((low * (high / low) ** shares).tolist())

    def _map_friction(self) -> MapFriction:
        if not self.has_local_friction:
            return MapFriction()
        law = self.stage.mesh.friction
        return MapFriction(law, self.stage.lubrication.oil, self.friction_speeds, object() if callable(law) else None)

    def _first_grid(self, force: float) -> MapGrid:
        pair = self.stage.pair
        flanks = [engagement(pair, self.stage.mesh.stiffness, flank) for flank in (0, 1)]
        # Teeth that differ tilt each other through the gear bodies, if their load is off the middle of the face.
        stays_level = teeth_are_alike(pair) or all(flank.is_symmetric for flank in flanks)
        tilt = float(self.statics.tilt.mean()) if self.element.can_tilt or not stays_level else None
        return first_grid(flanks[0], force, self.deflection, tilt).down_to(self.lightest_share)
