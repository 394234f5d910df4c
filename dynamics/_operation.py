"""How the pair is driven, and how its equations are solved. All in SI units."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from geometry._base.errors import InputError, require_choice, require_non_negative, require_positive
from geometry._base.types import Array, Values

Signal = float | Callable[[float], float]
DRIVES = ("speed", "torque", "free")
METHODS = ("LSODA", "compiled", "RK45", "RK23", "DOP853", "Radau", "BDF")
MOST_CYCLES = 10_000_000


@dataclass(frozen=True)
class Operation:
    """The operating point, and how the gearbox is driven. Give the speed and one of the two torques.

    The speed and the torques are numbers, or functions of the time (s). A negative torque loads the back flanks.

    Args:
        speed: The speed (rad/s) of the pinion, or of a train's input.
        input_torque: The torque (N·m) that drives the input.
        output_torque: The torque (N·m) that loads the output.
        drive: "speed" imposes the speed on the input, or on the motor if there is one. "torque" leaves all bodies free
            to vibrate. In both, the torque that is not given balances the given one and the mean losses. "free"
            balances nothing: it starts at `speed`, takes one torque or both, and lets the speed change.
        torque_ripple: The amplitude (N·m) of a sine that is added to the given torque.
        ripple_order: The number of its periods in a revolution of the input.
        speed_exponent: The load grows as its speed to this power: 2 for a fan.
        rated_speed: The input's speed (rad/s) at which such a load has the given torque. The default is `speed`.
        base_speed: The input's speed (rad/s) above which the torque falls at constant power, as an electric motor's
            does.
    """

    speed: Signal
    input_torque: Signal | None = None
    output_torque: Signal | None = None
    drive: str = "speed"
    torque_ripple: float = 0.0
    ripple_order: float = 2.0
    speed_exponent: float = 0.0
    rated_speed: float | None = None
    base_speed: float | None = None

    def __post_init__(self) -> None:
        require_choice("drive", self.drive, DRIVES)
        require_positive(ripple_order=self.ripple_order, rated_speed=self.rated_speed, base_speed=self.base_speed)
        require_non_negative(torque_ripple=self.torque_ripple)
        if not callable(self.speed):
            require_positive(speed=self.speed)
        elif self.drive == "free" or (self.speed_exponent and self.rated_speed is None):
            raise InputError(
                'speed: a function needs drive "speed" or "torque", and with speed_exponent a rated_speed.'
            )
        given = [torque for torque in (self.input_torque, self.output_torque) if torque is not None]
        if not given or (len(given) == 2 and self.drive != "free"):
            raise InputError('operation: give input_torque or output_torque. Only drive = "free" takes both.')
        if not all(callable(torque) or math.isfinite(torque) for torque in given) or not 0 <= self.speed_exponent <= 4:
            raise InputError("operation: the torques must be finite, and speed_exponent from 0 to 4.")
        if self.speed_exponent and any(not callable(torque) and torque < 0 for torque in given):
            raise InputError("operation.speed_exponent: a negative torque that grows with speed would run away.")
        if self.base_speed and (self.speed_exponent or self.drive == "free"):
            raise InputError('base_speed: a constant power needs drive "speed" or "torque", and no speed_exponent.')

    @property
    def steady(self) -> bool:
        """Whether the speed and the torque are constants, and the drive is not "free"."""
        return self.drive != "free" and not any(map(callable, (self.speed, self.input_torque, self.output_torque)))

    @property
    def moves_the_mesh(self) -> bool:
        """Whether the speed swings so far that the mesh must follow the gears, and not their nominal rotation."""
        return self.drive == "free" or self.torque_ripple > 0

    @property
    def given_side(self) -> int:
        """0 if the input torque sets the load, and 1 if the output torque does."""
        return int(self.output_torque is not None and not (self.drive == "free" and self.input_torque))

    @property
    def reference_speed(self) -> float:
        return self.rated_speed or (1.0 if callable(self.speed) else self.speed)

    def at(self, times: Array) -> tuple[Array, Array]:
        """The speed, and the given torque as the load's law scales it."""
        speed = sample(self.speed, times, "speed")
        if speed.min() < 0:
            raise InputError("speed: must not be negative. Reverse the torque to load the other flanks.")
        torque = sample(self.output_torque if self.given_side else self.input_torque, times, "torque")
        if self.drive == "free" and not self.given_side:
            return speed, torque
        return speed, torque * load_law(self, speed)

    def point(self) -> tuple[float, float]:
        """The speed and the given torque of an operation that does not depend on time."""
        if any(map(callable, (self.speed, self.input_torque, self.output_torque))):
            raise InputError("operation: this needs a constant speed and torque.")
        speed, torque = self.at(np.zeros(1))
        return float(speed[0]), float(torque[0])


def load_law(operation: Operation, speed: Values) -> Values:
    """The load at a speed, over the given one."""
    if operation.base_speed:
        return operation.base_speed / np.maximum(speed, operation.base_speed)
    return (speed / operation.reference_speed) ** operation.speed_exponent


def rated_torque(operation: Operation) -> float:
    """The given torque of a steady operation, at its rated speed."""
    return cast(float, operation.output_torque if operation.given_side else operation.input_torque)


def at_speed(operation: Operation, speed: float) -> Operation:
    """A steady operation at another speed, under the same law of the load."""
    return replace(operation, speed=speed, rated_speed=operation.reference_speed)


def sample(signal: Signal | None, times: Array, name: str) -> Array:
    returned = [signal(t) for t in times.tolist()] if callable(signal) else [signal or 0.0] * len(times)
    try:
        values = np.array(returned, float).reshape(len(times))
    except (TypeError, ValueError):
        raise InputError(f"{name}: the function must return one number for each time.") from None
    if not np.isfinite(values).all():
        raise InputError(f"{name}: the function is not finite at {times[~np.isfinite(values)][0]:.6g} s.")
    return values


@dataclass(frozen=True)
class Solver:
    """How the equations of motion are integrated, and for how long. By default a run goes on until it has settled.

    Args:
        method: "compiled", which is the fastest, or one of scipy's: "LSODA", "RK45", "RK23", "DOP853", "Radau" or
            "BDF".
        cycles: The exact number of mesh cycles to run.
        duration: The time (s) to run, in place of `cycles`.
        tolerance: The error allowed in each step, relative to the size of the vibration.
    """

    method: str = "LSODA"
    cycles: int | None = None
    duration: float | None = None
    tolerance: float = 1e-4

    def __post_init__(self) -> None:
        require_choice("method", self.method, METHODS)
        require_positive(duration=self.duration)
        if self.cycles is not None and not (1 <= self.cycles <= MOST_CYCLES and self.cycles == int(self.cycles)):
            raise InputError(f"cycles = {self.cycles}: must be a whole number from 1 to {MOST_CYCLES:,}.")
        if self.cycles and self.duration:
            raise InputError("solver: give cycles or duration, not both.")
        if not 1e-9 <= self.tolerance <= 1e-2:
            raise InputError(f"tolerance = {self.tolerance}: must lie from 1e-9 to 0.01.")
