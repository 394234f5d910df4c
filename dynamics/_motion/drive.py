"""The drive: the speed, the torques on the input and the output, and how the load changes with speed."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from dynamics._model.assembly import Model
from dynamics._motion.kernel import layout
from dynamics._motion.kernel.layout import Record
from dynamics._operation import Operation, load_law, rated_torque, sample
from dynamics._train import Gearbox
from geometry._base.errors import InputError
from geometry._base.types import TINY, Array, Values

_COMMON_PERIOD, _LONGEST_PERIOD, _COMMENSURATE = 2400, 10**6, 1e-9
"""A frequency repeats with the mesh after up to the first so many cycles, if that holds to this share of it."""
_ROUNDING = 1e-9


def is_steady(system: Gearbox, operation: Operation) -> bool:
    """Whether the motion can settle: nothing changes with time, unless it does so periodically."""
    return operation.steady and all(force._law.frequencies is not None for force in system.forces)


def cycles_to_repeat(per_cycle: float) -> int:
    """The mesh cycles after which something repeats that goes through so many periods in each."""
    short = Fraction(per_cycle).limit_denominator(_COMMON_PERIOD)
    if math.isclose(short, per_cycle, rel_tol=_COMMENSURATE):
        return short.denominator
    return Fraction(per_cycle).limit_denominator(_LONGEST_PERIOD).denominator


@dataclass(frozen=True, eq=False)
class Drive:
    """Of a `model`, over a range of the input's `speeds`. `torque` is the given one, at its maximum.

    `lost` estimates the torque that the losses take at the input, from the input's speed and torque.
    """

    model: Model
    operation: Operation
    speeds: tuple[float, float]
    torque: float
    lost: Callable[[Values, Values], Values] = lambda speed, torque: 0.0 * speed

    def __post_init__(self) -> None:
        _check_forces(self.model, self.operation)

    @property
    def side(self) -> int:
        return self.operation.given_side

    @cached_property
    def is_steady(self) -> bool:
        return self.operation.steady and all(force.law.frequencies is not None for force in self.model.forces)

    @cached_property
    def follows(self) -> bool:
        """Whether the meshes must follow the gears, and not their nominal rotation.

        They must if the speed swings far, and if runout swings the gears against a motor or a load.
        """
        meshes = self.model.meshes
        has_runout = any(gear.runout for mesh in meshes for gear in mesh.stage.pair.gears)
        return self.operation.moves_the_mesh or (has_runout and len(self.model.rotors) > 2)

    @cached_property
    def load_speeds(self) -> Array:
        """Those at which the meshes' dampers are sized: several if the load changes over the range of a sweep."""
        (low, high), operation = self.speeds, self.operation
        changes = self.is_steady and low < high and bool(operation.base_speed or operation.speed_exponent)
        return np.geomspace(low, high, layout.DAMPER_SPEEDS) if changes else np.array([high])

    def torque_at(self, speed: Values) -> Values:
        """The given torque; for a transient, its maximum."""
        return rated_torque(self.operation) * load_law(self.operation, speed) if self.is_steady else self.torque

    def load_slope(self, speed: float) -> float:
        """By how much the load at the input grows when the speed strays above this one, in N·m·s/rad."""
        at_input = float(self.torque_at(speed)) / (self.model.ratio if self.side else 1)
        return self.operation.speed_exponent * at_input / speed

    def forcing_paces(self, speed: float) -> list[float]:
        """The periods in one mesh cycle, of the torque's ripple and of the forces' functions of time."""
        cycles_per_radian, operation = self.model.meshes[0].cycles, self.operation
        ripples = [operation.ripple_order / self.model.meshes[0].order] if operation.torque_ripple else []
        frequencies = [frequency for force in self.model.forces for frequency in force.law.frequencies or ()]
        return ripples + [frequency / (speed * cycles_per_radian) for frequency in frequencies]

    def forcing_cycles(self, speed: float) -> int:
        """The mesh cycles after which all of those repeat."""
        return math.lcm(*map(cycles_to_repeat, self.forcing_paces(speed)))

    def balancing(self, speed: Values, rated: Values, further: Values) -> tuple[Values, Values, Values]:
        """The input's torque, the load at its rated speed, and the offset on the load that makes up for the losses.

        `rated` is the given torque before the load's law. `further` is a torque at the input that speeds the whole up;
        with the losses, it goes on the side that was not given.
        """
        ratio, given = self.model.ratio, rated * load_law(self.operation, speed)
        at_input = given / ratio if self.side else given
        spent = self.lost(speed, at_input) + further
        # The kernel applies a speed exponent itself, at the load's own speed.
        load = rated if self.operation.speed_exponent else given
        if self.side:
            return at_input + spent, load, 0.0 * spent
        return given, load * ratio, -spent * ratio

    def points(self, speeds: Array, trims: Array, phase: float = 0.0) -> np.ndarray:
        """The kernel's records for constant speeds. A trim is a further torque at the input."""
        points = np.zeros(len(speeds), layout.POINT)
        torques = self.balancing(speeds, rated_torque(self.operation), trims)
        points["input_torque"], points["rated_torque"], points["torque_offset"] = torques
        points["speed"], points["phase"], points["time"] = speeds, phase, phase / (speeds * self.model.meshes[0].cycles)
        if len(self.load_speeds) > 1:
            points["damper_node"] = np.interp(speeds, self.load_speeds, np.arange(len(self.load_speeds)))
        return points

    def torques_over(self, times: Array, trim: float = 0.0) -> tuple[Array, Array, Array]:
        """What `balancing` returns, over time. The free drive balances nothing."""
        driving = sample(self.operation.input_torque, times, "input_torque")
        rated = sample(self.operation.output_torque, times, "output_torque")
        if self.operation.drive == "free":
            return driving, rated, 0 * times
        speed = self.operation.at(times)[0]
        speeding_up = self.model.inertia * np.gradient(speed) / np.maximum(np.gradient(times), TINY)
        return self.balancing(speed, rated if self.side else driving, speeding_up + trim)

    def with_losses(self, lost: Callable[[Values, Values], Values]) -> "Drive":
        return replace(self, lost=lost)

    def fill(self, record: Record) -> None:
        model, operation = self.model, self.operation
        record["cycles_per_radian"], record["held"] = model.meshes[0].cycles, model.held is not None
        record["follows"], record["books_on_output"] = self.follows, self.side == 0
        record["exponent"], record["rated_speed"] = operation.speed_exponent, operation.reference_speed / model.ratio
        if operation.torque_ripple:
            # Where the speed is imposed, only the load can bring a ripple into the mesh.
            on_load = self.side or operation.drive == "speed"
            amplitude = operation.torque_ripple * (model.ratio if on_load and not self.side else 1)
            record["load_ripple" if on_load else "input_ripple"] = amplitude
            record["ripple_per_cycle"] = operation.ripple_order / model.meshes[0].order


def _check_forces(model: Model, operation: Operation) -> None:
    """Coordinates are deviations from the nominal rotation, which only an imposed speed ties to the ground."""
    for force, row in zip(model.forces, model.force_rows([0] * len(model.meshes)), strict=True):
        turns_with_the_whole = abs(row @ model.rigid) > _ROUNDING * np.abs(row * model.rigid).sum()
        needs_a_datum = force.law.uses_displacement or (force.law.uses_rate and operation.drive == "free")
        if turns_with_the_whole and needs_a_datum and not model.held:
            raise InputError(
                f"forces: force {force.name} changes when the whole system turns, which ties the gears to their "
                'nominal rotation. That needs drive = "speed". Otherwise weight the rotations so that they cancel, '
                'as in {"theta_m": 1, "theta_1": -1}.'
            )
