"""The root of a cheap function. Importing scipy's solvers would add half a second to every command on such gears."""

from collections.abc import Callable


def bisect(function: Callable[[float], float], low: float, high: float) -> float:
    """Between two ends at which the function has opposite signs, to the last digit."""
    is_positive_at_low = function(low) > 0
    while min(low, high) < (middle := (low + high) / 2) < max(low, high):
        if (function(middle) > 0) == is_positive_at_low:
            low = middle
        else:
            high = middle
    return middle
