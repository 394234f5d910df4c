"""Whether a recorder has cut off a signal's peaks."""

from collections import Counter

import numpy as np

from dynamics._signals.blocks import Samples, pieces

_PILE = 5
"""Times as many samples as on the next level. A sine that is merely rounded puts up to 2.4 times as many on its top."""


def clipped_share(signal: Samples) -> float:
    """Of the samples: those that pile up on the highest or the lowest value. The range need not be known."""
    clipped = 0
    for sign in (1, -1):
        levels = Counter[float]()
        for piece in pieces(signal):
            values = (sign * piece).astype(np.float32)
            below = values[values < values.max()]
            for own in (values, below) if len(below) else (values,):
                levels[float(own.max())] += int(np.count_nonzero(own == own.max()))
        top, *lower = sorted(levels, reverse=True)
        clipped += levels[top] if lower and levels[top] >= _PILE * levels[lower[0]] else 0
    return clipped / len(signal)
