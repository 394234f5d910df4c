"""What a sensor on the housing of a planetary stage reads of each planet, and the sidebands that this gives.

McFadden and Smith (1985) and Inalpolat and Kahraman (2009), both recalled, add up the planets' meshes with weights that
peak as each passes the sensor. The shape of that peak belongs to the housing, so it is an assumption.
"""

import math

import numpy as np

from dynamics._signals.blocks import Samples, blocks, mean, rise, value_at
from geometry._base.types import Array

FEWEST_TURNS = 2
"""Of the carrier: in fewer, neighbouring sidebands cannot be told apart."""
_HALF_WEIGHT_AT = 0.25
"""Of the mean angle between planets."""


def passing_weight(angle: Array, count: int) -> Array:
    """Of one of `count` planets at this angle (rad) from the sensor: s²/(s² + sin²(angle/2)), s = sin(π/(4·count)).

    It is 1 under the sensor, and far off it falls with the square of the distance. At half its height it is as wide as
    Inalpolat and Kahraman's Hann window, but unlike that it leaves no tooth of the ring unheard.
    """
    width = math.sin(_HALF_WEIGHT_AT * math.pi / count) ** 2
    return width / (width + np.sin(angle / 2) ** 2)


def sideband_amplitudes(
    signal: Samples, mesh_cycles: Samples, carrier_turns: Samples, steps: np.ndarray
) -> Array | None:
    """At the mesh frequency plus each of the `steps` times the carrier's. Both rotations rise from sample to sample.

    A Hann window over whole turns of the carrier keeps the lines apart exactly. None if there are too few turns.
    """
    if (turns := math.floor(rise(carrier_turns))) < FEWEST_TURNS:
        return None
    level, lines, weight = mean(signal), np.zeros(len(steps), complex), 0.0
    for part in blocks(len(signal)):
        turned = carrier_turns[part] - value_at(carrier_turns, 0)
        window = np.sin(np.pi * np.minimum(turned / turns, 1)) ** 2 * np.gradient(turned)
        about_the_mesh = window * (signal[part] - level) * np.exp(-2j * np.pi * mesh_cycles[part])
        lines += [about_the_mesh @ np.exp(-2j * np.pi * step * turned) for step in steps]
        weight += window.sum()
    return 2 * np.abs(lines) / weight
