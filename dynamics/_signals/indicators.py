"""The usual condition indicators of gears, which Lebold et al. (2000) review. All are plain numbers."""

import math

import numpy as np

from dynamics._signals.averaging import Average
from dynamics._signals.blocks import Samples, mean, pieces

GAUSSIAN_KURTOSIS = 3.0
_RESOLVED = 1e-3
"""A part of an average that is less than this share of it may be the solver's error or the interpolation's."""
_MINIMUM_VALUES = 8
_MINIMUM_ALARM, _ALARM_DEVIATIONS = 4.0, 4.0


def _moment(signal: Samples, power: int) -> float:
    """About the mean. The power is even."""
    level = mean(signal)
    return float(sum((np.square(piece - level) ** (power // 2)).sum() for piece in pieces(signal)) / len(signal))


def rms(signal: Samples) -> float:
    """About the mean."""
    return math.sqrt(_moment(signal, 2))


def kurtosis(signal: Samples) -> float:
    """mean(x⁴)/mean(x²)² about the mean: 3 for Gaussian noise and 1.5 for a sine. The signal must not be constant."""
    return _moment(signal, 4) / _moment(signal, 2) ** 2


def crest_factor(signal: Samples) -> float:
    """max|x|/rms about the mean: √2 for a sine. The signal must not be constant."""
    level = mean(signal)
    return float(max(np.abs(piece - level).max() for piece in pieces(signal)) / rms(signal))


def fm0(average: Average, teeth: int) -> float | None:
    """The average's peak-to-peak value over the sum of its mesh harmonics' amplitudes: 2 for a sine.

    None if the filter does not pass the mesh frequency.
    """
    harmonics = average.amplitudes()[teeth::teeth].sum()
    if average.highest_order < teeth or harmonics <= _RESOLVED * average.values.std():
        return None
    return float(np.ptp(average.values) / harmonics)


def fm4(average: Average, teeth: int) -> float | None:
    """The kurtosis of the difference signal: about 3 if that is noise, and more if one tooth stands out.

    None if there is next to no difference signal, as for perfect teeth without noise.
    """
    difference = average.difference(teeth)
    if average.free_values(teeth) < _MINIMUM_VALUES or difference.std() <= _RESOLVED * average.values.std():
        return None
    return kurtosis(difference)


def fm4_alarm(average: Average, teeth: int) -> float:
    """The FM4 that noise alone seldom reaches: 3 + 4·√(24/n), and at least 4.

    √(24/n) is the standard error of the kurtosis of n Gaussian values, for n well above ten.
    """
    error = math.sqrt(24 / max(average.free_values(teeth), 1))
    return max(GAUSSIAN_KURTOSIS + _ALARM_DEVIATIONS * error, _MINIMUM_ALARM)
