"""Order cuts at any speeds, as a slow run up and a slow run down meet them."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from dynamics._motion.run import SteadyRun
from dynamics._response.branches import BOTH_FLANKS, SEPARATING
from dynamics._response.whine import Level, Levels

_LONGEST_STEP = 0.015
"""In the speed's logarithm. A longer one could throw the motion off its branch."""


class OrderCuts(Levels):
    def both_ways(self, speeds: Sequence[float]) -> tuple[list[Level], list[Level]]:
        """Going up and going down, each in the order of the rising `speeds`."""
        linear = [self._linear(speed) for speed in speeds]
        return list(self._along(linear)), list(self._along(linear[::-1]))[::-1]

    def _along(self, linear: list[Level]) -> Iterator[Level]:
        """The motion is integrated where the teeth are far from linear, and on for as long as they separate."""
        run: SteadyRun | None = None
        last = linear[0]
        for level in linear:
            if level.is_integrated or {SEPARATING, BOTH_FLANKS} & set(last.reasons):
                run = run or self._settled_run(last.speed, None)
                steps = math.ceil(abs(math.log(level.speed / last.speed)) / _LONGEST_STEP)
                for speed in np.geomspace(last.speed, level.speed, steps + 1)[1:].tolist():
                    run = self._settled_run(speed, run)
                last = self._over_a_window(run)
            else:
                run, last = None, level
            yield last
