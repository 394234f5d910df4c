"""What is simulated: the pair, with its mesh, its supports and its oil. All in SI units."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from dynamics._force import Force, checked_forces
from geometry._base.errors import InputError, require_choice, require_non_negative, require_positive
from geometry._base.types import Array
from geometry._pair import GearPair
from losses._friction import FRICTION_LAWS, Friction
from losses._lubrication import Lubrication

if TYPE_CHECKING:
    from dynamics._train import Train

STIFFNESS_MODELS = ("standard", "fine", "cosine")
FORMER_STIFFNESS_MODELS = {"analytical": "standard", "fe": "fine"}
"""Earlier names, which keep working."""
DAMPERS = ("contact", "linear")
SUPPORT_DAMPING = 0.05
"""Of critical: what bearings and shafts have unless told."""
_STEP_WIDTH = 1e-9
"""In mesh cycles."""
OverCycle = float | tuple[tuple[float, float], ...] | Callable[[float], float]
"""A constant; or (phase, value) rows, joined by straight lines; or a function of the phase, which runs from 0 to 1."""
Stiffness = str | OverCycle


def typical_stiffness(pair: GearPair) -> float:
    """Of a mesh in N/m, about 18 N/(mm·µm) in steel. It serves for first guesses and for scales."""
    return 0.08 * pair.contact_modulus * pair.contact_width


def over_cycle(given: OverCycle, phases: Array, name: str, positive: bool = False) -> Array:
    if callable(given):
        values = np.array([given(phase) for phase in (phases % 1).tolist()], float)
    elif isinstance(given, tuple):
        known, own = np.transpose(given)
        values = np.interp(phases, known, own, period=1)
    else:
        values = np.full(len(phases), float(given))
    if values.shape != phases.shape or not np.isfinite(values).all() or (positive and values.min() <= 0):
        raise InputError(f"{name}: must be a finite number{' above zero' * positive} at every phase from 0 to 1.")
    return values


@dataclass(frozen=True)
class Mesh:
    """The model of the tooth contact: its stiffness, damping, friction and a prescribed error.

    Your own stiffness or error is a constant, rows of (phase, value), or a function of the phase. The phase runs from
    0, where a tooth pair enters the path of contact, to 1, where the next one does. Rows are joined by straight lines,
    and two rows at one phase make a step.

    Args:
        stiffness: "standard" or "fine", which are finite elements on two grids; "cosine"; or your own stiffness of the
            whole mesh (N/m).
        damping_ratio: The mesh's damping, as a share of critical.
        friction: A friction coefficient; the law "schlenk", "benedict-kelley" or "xu-kahraman"; or your own function of
            a `Sliding`.
        error_amplitude: The amplitude (m) of a sinusoidal error at the mesh frequency.
        error: Your own error (m), which is added to that. A positive error opens the gap between the drive flanks.
        damper: "contact" acts only while the teeth touch, and never pulls. "linear" is the damper of the classic
            papers, which acts at all times, in the backlash too.
    """

    stiffness: Stiffness = "standard"
    damping_ratio: float = 0.05
    friction: Friction = 0.05
    error_amplitude: float = 0.0
    error: OverCycle | None = None
    damper: str = "contact"

    def __post_init__(self) -> None:
        require_choice("damper", self.damper, DAMPERS)
        require_non_negative(damping_ratio=self.damping_ratio, error_amplitude=self.error_amplitude)
        for name in ("stiffness", "error"):
            if isinstance(rows := getattr(self, name), list | tuple | np.ndarray):
                object.__setattr__(self, name, _cycle_rows(name, rows))
        if isinstance(self.stiffness, str):
            object.__setattr__(self, "stiffness", FORMER_STIFFNESS_MODELS.get(self.stiffness, self.stiffness))
            require_choice("stiffness", self.stiffness, STIFFNESS_MODELS)
        elif not (callable(self.stiffness) or isinstance(self.stiffness, tuple)):
            require_positive(stiffness=self.stiffness)
        if isinstance(self.friction, str):
            require_choice("friction", self.friction, tuple(FRICTION_LAWS))
        elif not callable(self.friction) and not 0 <= self.friction <= 1:
            raise InputError(f"friction = {self.friction}: must lie from 0 to 1.")

    @property
    def _holds_functions(self) -> bool:
        return any(map(callable, (self.stiffness, self.friction, self.error)))


def _cycle_rows(name: str, rows: list | tuple | np.ndarray) -> tuple[tuple[float, float], ...]:
    try:
        table = tuple((float(phase), float(value)) for phase, value in rows)
    except (TypeError, ValueError):
        table = ()
    phases = [phase for phase, _ in table]
    rising = all(a <= b for a, b in pairwise(phases)) and all(a < b for a, b in zip(phases, phases[2:], strict=False))
    if not table or phases[0] < 0 or phases[-1] > 1 or not rising:
        raise InputError(f"mesh.{name}: needs rows of (phase, value), with phases that rise from 0 to at most 1.")
    # A step is kept as a steep ramp that ends at its phase. The row at 1 is the next cycle's first, and so makes one.
    following, ramped = 1.0, []
    for phase, value in reversed(table):
        following = phase if phase < following else following - _STEP_WIDTH
        ramped.append((following, value))
    return tuple(sorted({phase % 1: value for phase, value in reversed(ramped)}.items()))


@dataclass(frozen=True)
class Bearings:
    """A lumped support: springs and dampers at a gear's centre. The gear can move on them, but not tilt.

    Args:
        stiffness: The stiffness (N/m) along the line of action.
        damping: The damping (N·s/m) in each direction. The default is 5 % of critical.
        across_stiffness: The stiffness (N/m) across the line of action. The default is `stiffness`.
        axial_stiffness: The stiffness (N/m) along the axis. The default is `stiffness`.
    """

    stiffness: float
    damping: float | None = None
    across_stiffness: float | None = None
    axial_stiffness: float | None = None

    def __post_init__(self) -> None:
        require_positive(
            stiffness=self.stiffness, across_stiffness=self.across_stiffness, axial_stiffness=self.axial_stiffness
        )
        require_non_negative(damping=self.damping)


@dataclass(frozen=True)
class GearShaft:
    """A shaft that bends, on two bearings, so that its gear can move and tilt. It is of the gear's material.

    Positions count along the face axis from the gear's centre. In a `Train` they count from the train's origin, and the
    shaft can carry several gears.

    Args:
        diameter: The outer diameter (m), wherever `steps` give no other.
        bearings: The positions (m) of the two bearings. The first takes the thrust.
        radial_stiffness: The bearings' radial stiffness (N/m): one number for both, or one for each.
        axial_stiffness: The first bearing's axial stiffness (N/m). The default is its radial one.
        inner_diameter: The inner diameter (m) of a hollow shaft.
        steps: Stretches of another size, as rows of (from, to, diameter) or (from, to, diameter, inner diameter), in m.
        damping_ratio: The damping of each mode of the shaft with its gears, as a share of critical.
    """

    diameter: float
    bearings: tuple[float, float]
    radial_stiffness: float | tuple[float, float]
    axial_stiffness: float | None = None
    inner_diameter: float = 0.0
    steps: tuple[tuple[float, ...], ...] = ()
    damping_ratio: float = SUPPORT_DAMPING

    def __post_init__(self) -> None:
        radial = np.atleast_1d(self.radial_stiffness).tolist()
        if len(self.bearings) != 2 or len(radial) > 2 or not math.isfinite(sum(self.bearings)):
            raise InputError("shaft.bearings: needs two positions, and shaft.radial_stiffness one or two numbers.")
        object.__setattr__(self, "bearings", tuple(map(float, self.bearings)))
        object.__setattr__(self, "radial_stiffness", (float(radial[0]), float(radial[-1])))
        steps = [(*map(float, row), self.inner_diameter)[:4] for row in self.steps]
        object.__setattr__(self, "steps", tuple(sorted(steps)))
        require_positive(diameter=self.diameter, radial_stiffness=min(radial), axial_stiffness=self.axial_stiffness)
        require_non_negative(inner_diameter=self.inner_diameter, damping_ratio=self.damping_ratio)
        if self.inner_diameter >= self.diameter:
            raise InputError("shaft.inner_diameter: must be below shaft.diameter.")
        if abs(self.bearings[0] - self.bearings[1]) < self.diameter / 10:
            raise InputError(
                "shaft.bearings: must be at least a tenth of the diameter apart, or nothing holds the tilt."
            )
        if not all(len(row) == 4 and row[0] < row[1] and row[2] > row[3] >= 0 for row in self.steps):
            raise InputError("shaft.steps: each needs from below to, and a diameter above its inner diameter.")
        if any(first[1] > second[0] for first, second in pairwise(self.steps)):
            raise InputError("shaft.steps: must not overlap.")

    def diameter_at(self, position: float) -> float:
        """The outer diameter (m) at a `position` (m). At a shoulder, it is the smaller of the two."""
        before = next((size for start, end, size, _ in self.steps if start < position <= end), self.diameter)
        after = next((size for start, end, size, _ in self.steps if start <= position < end), self.diameter)
        return min(before, after)

    @property
    def thrust_stiffness(self) -> float:
        return self.axial_stiffness or float(np.ravel(self.radial_stiffness)[0])


@dataclass(frozen=True)
class Shaft:
    """A motor or a load: an inertia that is joined to the gearbox by a torsional spring and damper.

    For the shaft that carries a gear, see `GearShaft`.

    Args:
        inertia: The moment of inertia (kg·m²) at the far end.
        stiffness: The torsional stiffness (N·m/rad).
        damping: The torsional damping (N·m·s/rad). The default gives its mode 5 % of critical.
    """

    inertia: float
    stiffness: float
    damping: float | None = None

    def __post_init__(self) -> None:
        require_positive(inertia=self.inertia, stiffness=self.stiffness)
        require_non_negative(damping=self.damping)


@dataclass(frozen=True)
class Place:
    """Where a pair stands in a `train`: it is the `mesh` of this name, in this `stage`.

    A mesh that `is_carried` is a planet's. `point` is the train's speed, its given torque and that torque's side,
    where these are known: in a housing, they set the oil's temperature.
    """

    train: "Train"
    stage: str
    mesh: str
    is_carried: bool = False
    point: tuple[float, float, int] | None = None


@dataclass(frozen=True)
class System:
    """One gear pair with all that acts on it: what `dynamics.simulate` and the statics take. See also `Train`.

    Args:
        pair: The `GearPair`. A gear that gives no `bore` is held on its `GearShaft`, if it has one.
        mesh: The `Mesh`, which is the model of the tooth contact.
        lubrication: The `Lubrication`. By default oil and air cause no drag.
        bearings: The `Bearings` of each gear that has no support of its own. By default such a gear is held rigidly.
        motor: A `Shaft` that drives the pinion. Without one, the drive acts on the pinion itself.
        load: A `Shaft` that the gear drives. Without one, the load acts on the gear itself.
        extra_drag: A function of the pinion's speed (rad/s) that returns further drag torques (N·m) on the pinion and
            on the gear.
        pinion_support: The pinion's own `Bearings` or `GearShaft`.
        gear_support: The gear's own `Bearings` or `GearShaft`.
        forces: Your own `Force` elements.
    """

    pair: GearPair
    mesh: Mesh = field(default_factory=Mesh)
    lubrication: Lubrication = field(default_factory=Lubrication)
    bearings: Bearings | None = None
    motor: Shaft | None = None
    load: Shaft | None = None
    extra_drag: Callable[[float], tuple[float, float]] | None = None
    pinion_support: Bearings | GearShaft | None = None
    gear_support: Bearings | GearShaft | None = None
    forces: Sequence[Force] = ()
    _place: Place | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "forces", checked_forces(self.forces))
        if self._place:  # The train has seated its gears.
            return
        seats = (support.diameter_at(0.0) if isinstance(support, GearShaft) else None for support in self.supports)
        object.__setattr__(self, "pair", self.pair.on_shafts(*seats))

    @property
    def _holds_functions(self) -> bool:
        in_its_train = self._place is not None and self._place.train._holds_functions
        return self.mesh._holds_functions or self.extra_drag is not None or in_its_train

    @property
    def ratio(self) -> float:
        """The input's speed over the output's."""
        return self.pair.ratio

    @property
    def supports(self) -> tuple[Bearings | GearShaft | None, Bearings | GearShaft | None]:
        """What carries the pinion and what carries the gear: `Bearings`, a `GearShaft`, or None if it is rigid."""
        return self.pinion_support or self.bearings, self.gear_support or self.bearings
