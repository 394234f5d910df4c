"""The power that goes in, comes out and is lost."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geometry._base.types import Array

_NO_POWER = 1e-10
"""In W. Unloaded gears pass on less than this, as rounding errors."""


def delivered(taken_in: float, given_out: float) -> float:
    """The power or work that leaves through either shaft."""
    return max(given_out, 0.0) + max(-taken_in, 0.0)


@dataclass(frozen=True)
class Power:
    """The mean flow of power through a gearbox or a stage.

    Attributes:
        input: The power (W) that enters at the input.
        output: The power (W) that leaves at the output.
        losses: The losses (W) by cause: "friction", "damping", "trapping", "churning", "windage", "jet", "seals",
            "bearings" and "extra". A run with your own `Force` elements also has "forces", which is negative if they
            feed power in.
        passed_on: The mean power (W) that leaves through either shaft, if the flow may have changed its direction.
    """

    input: float
    output: float
    losses: dict[str, float]
    passed_on: float | None = None

    @property
    def total_loss(self) -> float:
        """The sum of the losses (W)."""
        return sum(self.losses.values())

    @property
    def efficiency(self) -> float:
        """The efficiency, from 0 to 1, whichever way the power flows. It is 0 if none gets through."""
        useful = delivered(self.input, self.output) if self.passed_on is None else self.passed_on
        fed_in = max(-self.losses.get("forces", 0.0), 0.0)  # That is an input, and makes up for no loss.
        return float(useful / (useful + max(self.total_loss + fed_in, 0.0))) if useful > _NO_POWER else 0.0


@dataclass(frozen=True, eq=False)
class Flows:
    """Powers in W at each of many points: into the input, out of the output, and lost by cause."""

    input: Array
    output: Array
    losses: dict[str, Array]

    @staticmethod
    def of(given: Array, side: int, losses: dict[str, Array]) -> "Flows":
        """From the power at the input (`side` 0) or at the output (1)."""
        lost = np.sum(list(losses.values()), axis=0)
        return Flows(given + lost, given, losses) if side else Flows(given, given - lost, losses)

    @property
    def total_loss(self) -> Array:
        return np.sum(list(self.losses.values()), axis=0)

    @property
    def delivered(self) -> Array:
        """Through either shaft."""
        return np.maximum(self.output, 0.0) + np.maximum(-self.input, 0.0)

    @property
    def efficiency(self) -> Array:
        """It is 0 where nothing gets through."""
        spent = self.delivered + np.maximum(self.total_loss, 0.0)
        return np.divide(self.delivered, spent, out=np.zeros_like(spent), where=spent > 0)

    def at_point(self, point: int) -> Power:
        losses = {cause: float(power[point]) for cause, power in self.losses.items()}
        return Power(float(self.input[point]), float(self.output[point]), losses)

    def mean(self, weights: Array) -> Power:
        shares = weights / weights.sum()
        losses = {cause: float(shares @ power) for cause, power in self.losses.items()}
        return Power(float(shares @ self.input), float(shares @ self.output), losses, float(shares @ self.delivered))


def duty_power(powers: Sequence[Power], shares: Sequence[float]) -> Power:
    """The mean over operating points that last for these shares of the time."""

    def mean(values: list[float]) -> float:
        return float(np.average(values, weights=shares))

    causes = dict.fromkeys(name for power in powers for name in power.losses)
    losses = {name: mean([power.losses.get(name, 0.0) for power in powers]) for name in causes}
    passed_on = mean([delivered(power.input, power.output) for power in powers])
    return Power(mean([p.input for p in powers]), mean([p.output for p in powers]), losses, passed_on)
