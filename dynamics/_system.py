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
    """`stiffness` is "standard" or "fine" (finite elements on two grids), "cosine", or that of the whole mesh in N/m.

    `friction` is a number, "schlenk", "benedict-kelley", "xu-kahraman", or a function of a `losses.Sliding`.
    `error_amplitude` (m) is that of a sine at mesh frequency, to which `error` (m) adds; both open the drive flanks'
    gap. A stiffness or an error of one's own is a constant, rows of (phase, value), or a function of the phase.
    That runs from 0, where a tooth pair enters the path of contact, to 1, where the next does. Two rows at one
    phase make a step.

    The "contact" `damper` acts only while the teeth touch, and never pulls. The "linear" one is that of the classic
    papers: it acts at all times, in the backlash too.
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
    """A gear's support, which holds it level, in N/m and N·s/m.

    `stiffness` acts along the line of action, and also across it and along the axis unless those have their own.
    Without `damping`, the gear has 5 % of critical in each direction.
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
    """A gear's shaft, of its material, on two `bearings` whose positions (m) count along the face axis from its centre.

    In a train it can carry several gears, and positions count as the train's do.

    `radial_stiffness` (N/m) is one number for both bearings, or one for each. The first takes the thrust, with
    `axial_stiffness` or else its radial one. `steps` holds (from, to, diameter, inner diameter) for stretches of
    another size; the inner one may be left out. Each mode of the gear on this shaft has `damping_ratio`.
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
        """If a shoulder lies just there, the smaller of its two diameters."""
        before = next((size for start, end, size, _ in self.steps if start < position <= end), self.diameter)
        after = next((size for start, end, size, _ in self.steps if start <= position < end), self.diameter)
        return min(before, after)

    @property
    def thrust_stiffness(self) -> float:
        return self.axial_stiffness or float(np.ravel(self.radial_stiffness)[0])


@dataclass(frozen=True)
class Shaft:
    """An inertia (kg·m²) on a torsional shaft (N·m/rad, N·m·s/rad). Without `damping`, a mode has 5 % of critical."""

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
    """`bearings` carry each gear that has no support of its own, and without them it is held rigidly.

    A gear that gives no `bore` is held on its `GearShaft`, if it has one. `pair.bodies` holds the outcome.
    Without `motor` or `load`, that torque acts on the pinion or gear itself.
    `extra_drag` takes the pinion's speed in rad/s, and gives the drag torques on pinion and gear at that point.
    `forces` are further elements with laws of one's own.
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
    def ratio(self) -> float:
        """The input's speed over the output's."""
        return self.pair.ratio

    @property
    def supports(self) -> tuple[Bearings | GearShaft | None, Bearings | GearShaft | None]:
        return self.pinion_support or self.bearings, self.gear_support or self.bearings
