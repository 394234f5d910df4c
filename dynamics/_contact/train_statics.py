"""The quasi-static train: each mesh's statics, the loads on the bearings, and how the planets share theirs."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dynamics._contact.checks import check_gearbox, in_its_stage
from dynamics._contact.curves import ContactCurve, together
from dynamics._contact.errors import hunting_cycles
from dynamics._contact.mean_state import at_least_light, idle_torques, mean_state
from dynamics._contact.statics import HARMONICS, Statics, solve_statics
from dynamics._model.assembly import Model
from dynamics._model.elements import FORCE, MeshElement
from dynamics._model.equilibrium import MeshSpring, end_torque, leverages, torque_at_input
from dynamics._model.layout import model_of
from dynamics._system import System
from dynamics._train import PlanetaryStage, Train
from geometry._base.errors import require_choice, warn
from geometry._base.types import Array

_PHASES, _FEWEST_PHASES, _MOST_CASES = 256, 16, 32768
"""In a mesh cycle, and in all. A longer hunting pattern has fewer in each, and then is cut short."""
_LIGHTEST_SHARE = 0.05
"""Of its even share: a planet that carries less has the statics of this load."""


@dataclass(frozen=True, eq=False)
class MeshLoad:
    """One mesh of a train, under its share of the load.

    Attributes:
        system: The mesh as a `System`, with the misalignment that the whole train gives it.
        stage: The name of its stage.
        gearing: Its pinion's speed over the input's. In a planetary stage, that speed is relative to the carrier.
        torque: The mean torque (N·m) on its pinion, which is negative on the back flanks.
    """

    system: System
    stage: str
    gearing: float
    torque: float

    @cached_property
    def statics(self) -> Statics:
        """The `Statics` of this mesh."""
        with in_its_stage(self.system):
            return solve_statics(self.system, self.torque, 0)


@dataclass(frozen=True, eq=False)
class LoadSharing:
    """How the planets of a stage share the load.

    Attributes:
        phase: The position in mesh cycles.
        shares: Each planet's share of the force on the sun, indexed by [phase, planet].
        bearing_forces: The size of the force (N) on each planet's bearing, indexed likewise.
    """

    phase: Array
    shares: Array
    bearing_forces: Array

    @property
    def mean_shares(self) -> Array:
        """Each planet's mean share. They sum to 1."""
        return self.shares.mean(axis=0)

    @property
    def mesh_load_factor(self) -> float:
        """The maximum share at any time, times the number of planets: ISO 6336's K_γ."""
        return float(self.shares.max() * self.shares.shape[1])


@dataclass(frozen=True, eq=False)
class TrainStatics:
    """A loaded train without vibration or friction, as `dynamics.static_train` returns it.

    Attributes:
        ratio: The input's speed over the output's.
        meshes: A `MeshLoad` for each mesh, under the names of `Response.meshes`.
        planets: The `LoadSharing` of each planetary stage, by its name.
        bearing_loads: For each shaft, the sizes (N) of its two mean radial loads and of its thrust.
        shaft_lines: For each `GearShaft`, rows of a position and the displacements x, y and z there, in m. y
            points in the direction 0, and x in the direction 90°.
        phase: The position in mesh cycles of the first stage.
        output_te: At each phase, how far (rad) the output's gear lags behind the input's, without the backlash. Meshes
            of another frequency count with their means.
    """

    ratio: float
    meshes: dict[str, MeshLoad]
    planets: dict[str, LoadSharing]
    bearing_loads: dict[str, tuple[float, float, float]]
    shaft_lines: dict[str, Array]
    phase: Array
    output_te: Array

    @property
    def output_te_harmonics(self) -> Array:
        """The amplitudes (rad) of `output_te` at the first stage's mesh frequency and its multiples."""
        cycles = round(len(self.phase) * (self.phase[1] - self.phase[0]))
        return 2 * np.abs(np.fft.rfft(self.output_te)[cycles:-1:cycles][:HARMONICS]) / len(self.phase)


def mesh_loads(train: Train, torque: float, speed: float = 0.0) -> dict[str, MeshLoad]:
    """Under a torque on the input, in the order of the stages."""
    model, state, found = model_of(train), mean_state(train, torque, speed), {}
    is_light, idles = at_least_light(model, torque) != torque, idle_torques(model, torque)
    for mesh, spring, leverage, idle in zip(model.meshes, state.springs, leverages(model), idles, strict=True):
        force = leverage * torque
        if mesh.stage._place and mesh.stage._place.is_carried:
            even = 0.0 if math.isclose(torque, idle) else leverage * (torque - idle)
            carried = max(spring.loads[0, FORCE], _LIGHTEST_SHARE * abs(even))
            force = even if is_light else (1 - 2 * spring.flank) * carried
        found[mesh.name] = MeshLoad(mesh.stage, mesh.stage_name, mesh.gearing, force * mesh.stage.pair.base_radii[0])
    return dict(sorted(found.items(), key=lambda item: list(train.stages).index(item[1].stage)))


def static_train(train: Train, torque: float, on: str = "input", speed: float = 0.0) -> TrainStatics:
    """Solve all the meshes and shafts of a loaded train together, without vibration or friction.

    Args:
        train: The `Train`.
        torque: The torque (N·m). A negative one loads the back flanks.
        on: Which shaft has that torque: "input" or "output".
        speed: The input's speed (rad/s), for the centrifugal forces on planets.

    Returns:
        The `TrainStatics`.
    """
    require_choice("on", on, ("input", "output"))
    check_gearbox(train, inspecting=True)
    model = model_of(train)
    torque = _input_torque(model, torque, on)
    state, meshes = mean_state(train, torque, speed), mesh_loads(train, torque, speed)

    planetary = {name: stage for name, stage in train.stages.items() if isinstance(stage, PlanetaryStage)}
    cycles = {
        name: _over_a_cycle(train, torque, speed, meshes, name)
        for name in dict.fromkeys([next(iter(train.stages)), *planetary])
    }
    phase, shift, springs = next(iter(cycles.values()))
    return TrainStatics(
        ratio=model.ratio,
        meshes=meshes,
        planets={name: _sharing(model, name, stage.count, speed, *cycles[name]) for name, stage in planetary.items()},
        bearing_loads=_bearing_loads(model, state.shift),
        shaft_lines={
            name: np.vstack([line.positions, line.at(state.shift)]).T for name, line in model.shaft_lines.items()
        },
        phase=phase,
        output_te=_lag(model, shift) - _lag_in_backlash(model, springs),
    )


def output_te_peak_to_peak(train: Train, statics: TrainStatics, torque: float, on: str, speed: float) -> float:
    """In rad, of all stages together, under the load that gave the `statics`.

    Meshes of different frequencies pass through every phase against each other, so their ranges add up.
    """
    model = model_of(train)
    torque, paces, total = _input_torque(model, torque, on), list[float](), 0.0
    for stage in train.stages:
        pace = _pace(model, stage)
        if any(math.isclose(pace, counted) for counted in paces):
            continue
        lag = _lag(model, _over_a_cycle(train, torque, speed, statics.meshes, stage)[1]) if paces else statics.output_te
        paces.append(pace)
        total += float(np.ptp(lag))
    return total


def _input_torque(model: Model, torque: float, on: str) -> float:
    """A light load stands in for none."""
    torque = torque_at_input(model, torque, int(on == "output"))
    used = at_least_light(model, torque)
    if used != torque:
        subject = "With your forces, the torque on a mesh" if model.forces else "The torque"
        warn(f"{subject} is almost zero, so the static results are for {used:.3g} N·m on the input.")
    return used


def _pace(model: Model, stage: str) -> float:
    """Its mesh cycles for each radian of the input."""
    return next(mesh.cycles for mesh in model.meshes if mesh.stage_name == stage)


def _over_a_cycle(
    train: Train, torque: float, speed: float, meshes: dict[str, MeshLoad], stage: str
) -> tuple[Array, Array, list[MeshSpring]]:
    """The phases of a stage's mesh cycles, with the coordinates and the meshes' springs at each."""
    model = model_of(train)
    phase, curves = _curves(model, mean_state(train, torque, speed).curves, meshes, stage)
    return phase, *together(model, *end_torque(model, torque, 0), curves, speed)


def _curves(
    model: Model, means: list[ContactCurve], meshes: dict[str, MeshLoad], stage: str
) -> tuple[Array, list[ContactCurve]]:
    """The phases of a stage's mesh cycles. Meshes at its pace follow them, and the others keep their means."""
    in_step = [mesh for mesh in model.meshes if math.isclose(mesh.cycles, _pace(model, stage))]
    cycles = math.lcm(*(hunting_cycles(mesh.stage.pair) for mesh in in_step))
    count = int(np.clip(2 ** math.floor(math.log2(_MOST_CASES / cycles)), _FEWEST_PHASES, _PHASES))
    if cycles * count > _MOST_CASES:
        warn(
            f"stages.{stage}: the same teeth meet again only after {cycles:,} mesh cycles. The train's statics cover "
            f"{_MOST_CASES // count:,} of them."
        )
    phase = np.arange(min(cycles * count, _MOST_CASES)) / count

    def over_phases(mesh: MeshElement) -> ContactCurve:
        statics = meshes[mesh.name].statics
        flank = statics.spring().flank
        return statics.curve(phase + mesh.phase_on(flank)).further_apart(mesh.gaps[flank])

    return phase, [
        over_phases(mesh) if mesh in in_step else mean for mesh, mean in zip(model.meshes, means, strict=True)
    ]


def _lag(model: Model, shift: Array) -> Array:
    first, last = (model.row(gear) for gear in model.end_gears)
    return shift @ (first / model.ratio - last)


def _lag_in_backlash(model: Model, springs: list[MeshSpring]) -> float:
    """What the meshes that are on their back flanks add, by virtual work."""
    loaded = zip(model.meshes, springs, leverages(model), strict=True)
    return -sum(spring.flank * mesh.stage.pair.line_backlash * own for mesh, spring, own in loaded) / model.ratio


def _sharing(
    model: Model, stage: str, count: int, speed: float, phase: Array, shift: Array, springs: list[MeshSpring]
) -> LoadSharing:
    loads = np.zeros((len(phase), len(model.meshes), 2, springs[0].loads.shape[1]))
    for number, spring in enumerate(springs):
        loads[:, number, spring.flank] = spring.loads

    def bearing_force(name: str) -> Array:
        if name in model.bearing_forces:
            return shift @ model.bearing_forces[name][0]
        return np.tensordot(loads, model.reactions[name].by_load, 3) + speed**2 * model.reactions[name].centrifugal

    planets = range(1, count + 1)
    on_sun = loads[..., FORCE].sum(axis=-1)[:, [model.mesh_number(f"{stage}_sun_mesh_{planet}") for planet in planets]]
    on_bearings = [np.hypot(*(bearing_force(f"{stage}_planet_{planet}_{axis}") for axis in "xy")) for planet in planets]
    return LoadSharing(phase, on_sun / on_sun.sum(axis=1, keepdims=True), np.transpose(on_bearings))


def _bearing_loads(model: Model, shift: Array) -> dict[str, tuple[float, float, float]]:
    def force(shaft: str, part: str) -> float:
        name = f"{shaft}_{part}"
        from_gears = model.bearing_forces[name][0] @ shift if name in model.bearing_forces else 0.0
        return float(from_gears + model.preloads[name])

    def radial(shaft: str, bearing: int) -> float:
        return math.hypot(force(shaft, f"{bearing}_x"), force(shaft, f"{bearing}_y"))

    return {shaft: (radial(shaft, 1), radial(shaft, 2), abs(force(shaft, "1_z"))) for shaft in model.shaft_lines}
