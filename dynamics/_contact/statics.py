"""The quasi-static mesh: transmission error, stiffness and load sharing."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from dynamics._contact.balance import Balanced
from dynamics._contact.curves import ContactCurve
from dynamics._contact.engagement import phase_count
from dynamics._contact.errors import common_gap, hunting_cycles
from dynamics._contact.flank import LoadedFlank, RootStress, loaded_flank, root_stresses
from dynamics._contact.limits import check_system, working_torque
from dynamics._contact.pattern import Pattern
from dynamics._contact.runout import runout_effects, stretches
from dynamics._contact.sliding import sliding
from dynamics._model.elements import FORCE, FRICTION, FRICTION_MOMENT
from dynamics._model.equilibrium import MeshSpring
from dynamics._system import System
from geometry._base.errors import InputError, require_choice, warn
from geometry._base.threads import in_threads
from geometry._base.types import Array

MOST_CYCLES = 20_000
HARMONICS = 24
_FEWEST_PHASES = 128
_PHASES_OF_A_PATTERN = (200, 64), (3000, 32), (MOST_CYCLES, 16)
"""Up to so many mesh cycles, each has so many phases."""
_HALVINGS = 5
"""Of the step between phases, about the minimum stiffness."""


@dataclass(frozen=True, eq=False)
class Statics:
    """The loaded mesh of a pair without vibration, as `dynamics.static_mesh` returns it.

    Arrays run over `phase`, unless they say otherwise. Forces and deflections are along the transverse line of action.

    Attributes:
        phase: The position in mesh cycles, from where a tooth pair enters the path of contact.
        ste: The static transmission error (m), on the line of action of the loaded flanks. It is zero where perfect,
            unloaded drive flanks touch.
        unloaded_ste: The transmission error (m) without load.
        force: The mesh force (N).
        stiffness: The secant stiffness (N/m): the force over the deflection from first touch. It holds at the tilt
            under load, and includes contact on the tips' corners.
        tangent_stiffness: The slope (N/m) of the force over the deflection, at this load.
        friction_power: The power (W) lost to tooth friction.
        friction: The friction force (N), summed over the contacts: Q in the equations of motion.
        friction_moment: Its moment (N·m): M in those equations.
        tilt: The tilt (rad) between the gears that the shafts allow, positive if it closes the gap along the face axis.
        face_load: The load (N/m) at each position of `LoadedFlank.face`, summed over the teeth and averaged over the
            phases.
        root_stresses: The `RootStress` of the pinion and of the gear. Each is None if the stiffness model gives none.
    """

    phase: Array
    ste: Array
    unloaded_ste: Array
    force: Array
    stiffness: Array
    tangent_stiffness: Array
    friction_power: Array
    friction: Array
    friction_moment: Array
    tilt: Array
    face_load: Array
    root_stresses: list[RootStress | None]
    _loads: Array = field(repr=False)
    _tangents: Array = field(repr=False)
    _opening: Array = field(repr=False)
    _pattern: Pattern = field(repr=False)
    _heaviest: Array = field(repr=False)

    @property
    def ste_harmonics(self) -> Array:
        """The STE's amplitudes (m) at the mesh frequency and its multiples, as far as the phases resolve them."""
        cycles = len(self.phase) // len(self._pattern.phases)
        return 2 * np.abs(np.fft.rfft(self.ste)[cycles:-1:cycles][:HARMONICS]) / len(self.ste)

    @property
    def mean_tangent(self) -> Array:
        """The mean slopes ∂F/∂δ, ∂F/∂θ and ∂M/∂θ of the force and the tilting moment, over approach and tilt."""
        return self._tangents.mean(axis=0)

    def spring(self, share: float = 1.0) -> MeshSpring:
        """The mesh in the mean over the phases, under this share of its load."""
        mesh = self._pattern.engagement
        approach = mesh.side * (self.unloaded_ste + share * (self.ste - self.unloaded_ste))
        means = (values.mean(axis=0)[None] for values in (share * self._loads, approach, self.tilt, self._tangents))
        return MeshSpring(mesh.flank, *means)

    def curve(self, phases: Array) -> ContactCurve:
        """The mesh at these phases, which repeat with its hunting pattern."""
        mesh, steps = self._pattern.engagement, (phases - self.phase[0]) * len(self._pattern.phases)
        spring = MeshSpring(mesh.flank, self._loads, mesh.side * self.ste, self.tilt, self._tangents)
        return ContactCurve(spring, self.force / self.stiffness).changed(lambda values: _between(values, steps))

    @property
    def misalignment(self) -> float:
        """The misalignment (m) across the face that the shafts' mean tilt adds to the pair's own."""
        return -self._pattern.engagement.side * float(self.tilt.mean()) * self._pattern.system.pair.contact_width

    @property
    def face_load_factor(self) -> float:
        """The maximum of `face_load` over its mean."""
        return float(self.face_load.max() / self.face_load.mean())

    @property
    def load_centre(self) -> float:
        """The position (m) of the load's centre on the face axis."""
        return float(np.average(self.flank.face, weights=self.face_load))

    @cached_property
    def flank(self) -> LoadedFlank:
        """The contact pattern, as a `LoadedFlank`: the heaviest load that each point meets on any tooth pair."""
        pattern, mesh = self._pattern, self._pattern.engagement
        return loaded_flank(mesh, pattern.phases, self._heaviest.swapaxes(0, 1), mesh.face, self.tilt)

    @cached_property
    def _contacts(self) -> tuple[Array, Array]:
        """Positions and line loads, at [phase, line, point]. A straight pair's lines have one point each."""
        pattern = self._pattern
        load = np.array([pattern.balanced(cycle).solution.load[:, 0] for cycle in pattern.cycles])
        position = pattern.engagement.positions(pattern.phases, pattern.engagement.face)
        if self.flank.level and pattern.engagement.is_straight:
            position, load = position[..., :1], load.mean(axis=-1, keepdims=True)
        return position[pattern.step], load[pattern.kind, pattern.step]

    @property
    def contact_position(self) -> Array:
        """Where (m) each contact is on the line of action, from the pinion's base circle.

        This and the other `contact_` arrays have a row for each phase, and a column for each slice of each tooth pair.
        """
        return self._contacts[0].reshape(len(self.phase), -1)

    @property
    def contact_load(self) -> Array:
        """The line load (N/m) of each contact. It is zero where the flanks do not touch."""
        return self._contacts[1].reshape(len(self.phase), -1)

    @property
    def contact_slice(self) -> np.ndarray:
        """The number of each contact's slice, counted along the face axis."""
        phases, lines, points = self._contacts[1].shape
        return np.tile(np.arange(points)[:: self._pattern.engagement.side], (phases, lines))

    @property
    def contact_force(self) -> Array:
        """The force (N) of each contact."""
        return self.contact_load * self._pattern.system.pair.contact_width / self._contacts[1].shape[-1]


def static_mesh(system: System, torque: float, on: str = "pinion", speed: float | None = None) -> Statics:
    """Solve the loaded mesh of a pair without vibration: transmission error, stiffness and load distribution.

    It covers one mesh cycle. With tooth-to-tooth variation it covers the hunting pattern, which lasts until the same
    teeth meet again.

    Args:
        system: The `System`.
        torque: The torque (N·m). A negative one loads the back flanks. One that gives less than about 0.1 N/mm of face
            for each mm of module is raised to that, with a warning.
        on: Which gear has that torque: "pinion" or "gear".
        speed: The pinion's speed (rad/s), for the friction. Without it the mesh is frictionless.

    Returns:
        The `Statics`.
    """
    require_choice("on", on, ("pinion", "gear"))
    check_system(system, inspecting=True)
    if (used := working_torque(system.pair, torque, int(on == "gear"))) != torque:
        warn(f"The torque is almost zero, so the static results are for {used:.3g} N·m.")
    return solve_statics(system, torque, int(on == "gear"), speed)


def solve_statics(
    system: System,
    torque: float,
    side: int,
    speed: float | None = None,
    *,
    even: bool = False,
    count: int = 0,
    cycles: int = 0,
) -> Statics:
    """With `even`, one mesh cycle of teeth that are all alike. `count` sets the phases in a cycle, and `cycles` takes
    the place of the hunting pattern's."""
    statics = _gather(_patterns(system, torque, side, speed, count, cycles, even=even), speed, even)
    if np.isnan(statics.ste).any():
        raise InputError(
            "At some position no tooth pair can carry the load. Check missing_tooth, which needs a mesh.stiffness "
            "model, not a given stiffness."
        )
    return statics


def statics_at_start(system: System, torque: float, side: int, speed: float | None, phase: float = 0.0) -> Statics:
    """At this phase alone."""
    pattern = partial(Pattern, system, working_torque(system.pair, torque, side), side, speed, 1, 1, first_phase=phase)
    return _gather(pattern, speed, False)


def path_stiffness(system: System, torque: float, side: int, cycles: int = 0) -> Array:
    """Force over deflection with only the pairs on the theoretical path, at the phases of `static_mesh`.

    This is the mesh stiffness of the literature and of ISO 6336. It is zero where a missing tooth leaves no pair.
    """
    return _without_corners(_patterns(system, torque, side, None, 0, cycles, corners=False))


def _without_corners(make_pattern: Callable[..., Pattern]) -> Array:
    with np.errstate(invalid="ignore"):  # Where no pair is on the path, the first touch is infinitely far.
        return np.nan_to_num(_gather(make_pattern, None, False).stiffness)


def minimum_path_stiffness(system: System, torque: float, side: int, phase: Array, stiffness: Array) -> float:
    """Of a `path_stiffness` at these phases. It jumps where a tooth pair enters or leaves the path, so its minimum
    lies between two of them."""
    pattern = partial(Pattern, system, working_torque(system.pair, torque, side), side, None, 1, 1, corners=False)

    def at(place: float) -> tuple[float, float]:
        return float(_without_corners(partial(pattern, first_phase=place))[0]), place

    lowest, place = float(stiffness.min()), float(phase[stiffness.argmin()])
    for step in (phase[1] - phase[0]) / 2 ** np.arange(1, _HALVINGS + 1):
        lowest, place = min((lowest, place), at(place - step), at(place + step))
    return lowest


def _patterns(
    system: System,
    torque: float,
    side: int,
    speed: float | None,
    count: int,
    cycles: int,
    corners: bool = True,
    even: bool = False,
) -> Callable[..., Pattern]:
    """What makes the pattern, for a stretch of the line of action."""
    cycles = 1 if even else cycles or hunting_cycles(system.pair)
    if cycles > MOST_CYCLES:
        warn(f"The same teeth meet again only after {cycles:,} mesh cycles. The statics cover {MOST_CYCLES:,} of them.")
        cycles = MOST_CYCLES
    usual = max(phase_count(system.pair), _FEWEST_PHASES)
    count = count or (usual if cycles == 1 else next(n for most, n in _PHASES_OF_A_PATTERN if cycles <= most))
    return partial(
        Pattern, system, working_torque(system.pair, torque, side), side, speed, count, cycles, corners, even
    )


@dataclass(frozen=True, eq=False)
class _Cycle:
    """What is kept of one mesh cycle's solution. The first seven are over its phases.

    `opening` is the slope of the gap per cycle of the flank's own phase, weighted by the load.
    """

    approach: Array
    touch: Array
    deflection: Array
    loads: Array
    tangents: Array
    tilt: Array
    opening: Array
    face_load: Array
    roots: list[Array]

    @classmethod
    def of(cls, balanced: Balanced, load: Array) -> "_Cycle":
        solution = balanced.solution
        return cls(
            approach=solution.approach[:, 0],
            touch=solution.cells.touching(0 * balanced.tilt),
            deflection=solution.approach[:, 0] - solution.cells.touching(balanced.tilt),
            loads=balanced.loads,
            tangents=solution.tangent,
            tilt=balanced.tilt,
            opening=solution.mean(solution.cells.gap_slope)[:, 0],
            face_load=load.sum(axis=1).mean(axis=0),
            roots=[stress.max(axis=(0, 1, 2)) for stress in solution.root_stresses()],
        )


def _cycles(pattern: Pattern) -> tuple[list[_Cycle], Array]:
    """One of each kind, and the heaviest line load in any of them at [phase, line, point]."""
    count = len(pattern.cycles)

    def solved(cycle: int) -> tuple[_Cycle, Array]:
        balanced = pattern.balanced(cycle) if count == 1 else pattern.balanced_anew(cycle)
        load = balanced.solution.load[:, 0] @ pattern.engagement.averaging
        return _Cycle.of(balanced, load), load

    cycles, heaviest = [], np.zeros(1)
    for cycle, load in in_threads(solved, pattern.cycles, f"Solving the contact in {count:,} mesh cycles"):
        cycles.append(cycle)
        heaviest = np.maximum(heaviest, load)
    return cycles, heaviest


def _between(values: Array, steps: Array) -> Array:
    """Values that repeat along their first axis, on straight lines between its steps."""
    before = np.floor(steps).astype(int)
    first, second = (values.take(index, axis=0, mode="wrap").T for index in (before, before + 1))
    return (first + (steps - before) * (second - first)).T


def _with_runout(nominal: Array, shorter: Array, longer: Array, stretch: Array, advance: Array) -> Array:
    """Values over the phases, blended between those at a `stretch` of 0, −1 and 1, and read so many steps on."""
    steps = np.arange(len(nominal)) + advance
    middle, low, high = (_between(values, steps).T for values in (nominal, shorter, longer))
    return (middle + np.abs(stretch) * (np.where(stretch > 0, high, low) - middle)).T


def _gather(make_pattern: Callable[..., Pattern], speed: float | None, even: bool) -> Statics:
    pattern = make_pattern()
    system, mesh, count = pattern.system, pattern.engagement, len(pattern.phases)
    phase = pattern.first_phase + np.arange(len(pattern.step)) / count
    gap = common_gap(system.pair, system.mesh, mesh.flank, phase)
    cycles, heaviest = _cycles(pattern)
    extremes = () if even else stretches(system.pair)[1:]
    stretched = [_cycles(make_pattern(stretch=stretch))[0] for stretch in extremes]
    if extremes:
        runout_gap, advance, stretch = runout_effects(system.pair, mesh.flank, phase)
        gap = gap + runout_gap

    def over_pattern(name: str) -> Array:
        by_cycle = (np.array([getattr(cycle, name) for cycle in own]) for own in (cycles, *stretched))
        nominal, *others = (values[pattern.kind, pattern.step] for values in by_cycle)
        if not others:
            return nominal
        return _with_runout(nominal, others[0], others[1], stretch / max(extremes), mesh.side * count * advance)

    approach, touch, loads, tangents, tilt = map(over_pattern, ("approach", "touch", "loads", "tangents", "tilt"))
    face = np.average([cycle.face_load for cycle in cycles], axis=0, weights=np.bincount(pattern.kind))
    roots = [np.max(each, axis=0) for each in zip(*(cycle.roots for cycle in cycles), strict=True)]

    at_axis, at_a_metre = sliding(mesh, np.array([0.0, 1.0]))
    friction_torque = at_axis * loads[:, FRICTION] + (at_a_metre - at_axis) * loads[:, FRICTION_MOMENT]
    return Statics(
        phase=phase,
        ste=mesh.side * (approach + gap),
        unloaded_ste=mesh.side * (touch + gap),
        force=loads[:, FORCE],
        stiffness=loads[:, FORCE] / over_pattern("deflection"),
        tangent_stiffness=tangents[:, 0],
        friction_power=(speed or 0.0) * friction_torque,
        friction=loads[:, FRICTION],
        friction_moment=loads[:, FRICTION_MOMENT],
        tilt=tilt,
        face_load=face[:: mesh.side],
        root_stresses=root_stresses(mesh, roots),
        _loads=loads,
        _tangents=tangents,
        _opening=mesh.side * over_pattern("opening"),
        _pattern=pattern,
        _heaviest=heaviest,
    )
