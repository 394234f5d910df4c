"""The damage-equivalent contact pressure of a duty, by Miner's rule. In SI units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from geometry._base.types import Array


@dataclass(frozen=True)
class Fatigue:
    """The flanks last N ∝ p^−`exponent` cycles under a pressure p. `cycles` has each torque's share of all load cycles.

    The steady pressure that does the same damage in as many cycles is p_eq = (Σ share·p^exponent)^(1/exponent)
    (Miner 1945, recalled). The S-N line has no endurance limit here, since the load factors that would place the
    pressures on it are not known. As in the rating, the peaks of all torques count as if they lay at one place.
    """

    exponent: float
    cycles: Mapping[float, float]

    def most_damaging(self, torques: Sequence[float]) -> float | None:
        """If the pressure goes with the root of the torque. None if none of them has any cycles."""
        turning = [torque for torque in torques if self.cycles.get(torque)]
        return max(turning, key=lambda each: self.cycles[each] ** (2 / self.exponent) * abs(each), default=None)

    def equivalent(self, torques: Sequence[float], pressures: Sequence[Array]) -> Array:
        """From the peak pressure under each torque. They may be arrays that broadcast."""
        damages = (
            self.cycles.get(torque, 0.0) * own**self.exponent for torque, own in zip(torques, pressures, strict=True)
        )
        return np.asarray(sum(damages) ** (1 / self.exponent))
