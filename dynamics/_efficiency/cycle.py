"""The losses over a duty table or a time history. Every moment is taken as a steady point."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from dynamics._efficiency.flows import GearboxFlows, flows_over
from dynamics._efficiency.grid import ROUGH, TOLERANCE
from dynamics._efficiency.heat import working_temperature
from dynamics._efficiency.loss_model import LossModel
from dynamics._train import Gearbox
from geometry._base.errors import collected_warnings, warn
from geometry._base.types import Array

_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
_PIECES = 16
"""No piece of a history spans more than one part in so many of its range of speed or of torque."""


@dataclass(frozen=True, eq=False)
class Cycle:
    """Operating points: the input's `speeds` in rad/s, and `torques` in N·m on the input (`side` 0) or the output.

    Each lasts for its weight, and belongs to one of the table's `rows`. A negative speed runs the gears backwards.
    """

    speeds: Array
    torques: Array
    side: int
    weights: Array
    rows: np.ndarray

    @property
    def forwards(self) -> tuple[Array, Array]:
        """The speeds and torques of the mirror image wherever the gears run backwards."""
        return np.abs(self.speeds), np.where(self.speeds < 0, -self.torques, self.torques)


def history(times: Array, speeds: Array, torques: Array, side: int, pieces: int = _PIECES) -> Cycle:
    """Speed and torque are linear between the rows. The points are those of Gauss's rule, and their weights in s.

    A stretch is cut where speed or torque passes zero, since the losses have a kink there.
    """
    rows = np.arange(len(times), dtype=float)
    cuts = [rows]
    for values in (speeds, torques):
        before, change = values[:-1], np.diff(values)
        crossing = before * values[1:] < 0
        cuts.append(rows[:-1][crossing] - before[crossing] / change[crossing])
        counts = np.ceil(pieces * np.abs(change) / (np.abs(values).max() or 1.0)).astype(int)
        cuts += [row + np.arange(1, counts[row]) / counts[row] for row in np.flatnonzero(counts > 1)]
    edges = np.unique(np.concatenate(cuts))
    places = (edges[:-1, None] + np.diff(edges)[:, None] * _GAUSS).ravel()
    weights = np.repeat(np.diff(np.interp(edges, rows, times)) / len(_GAUSS), len(_GAUSS))
    starts = np.repeat(edges[:-1].astype(int), len(_GAUSS))
    return Cycle(np.interp(places, rows, speeds), np.interp(places, rows, torques), side, weights, starts)


def over_cycle(gearbox: Gearbox, cycle: Cycle) -> tuple[LossModel, GearboxFlows]:
    """The gearbox at its working temperature, and the powers at the cycle's points.

    A housing warms up slowly, so the oil has one temperature: that of the mean loss when the cycle is repeated.
    """
    model = LossModel.of(gearbox)

    @cache
    def flows(temperature: float, tolerance: float) -> tuple[GearboxFlows, list[str]]:
        with collected_warnings() as warnings:
            return flows_over(model.at(temperature), *cycle.forwards, cycle.side, tolerance), warnings

    def mean_loss(tolerance: float) -> Callable[[float], float]:
        return lambda temperature: flows(temperature, tolerance)[0].mean(cycle.weights).total_loss

    # A rough search leaves the exact one next to nothing to do.
    roughly = working_temperature(model, mean_loss(ROUGH))
    temperature = working_temperature(model.at(roughly), mean_loss(TOLERANCE))
    found, warnings = flows(temperature, TOLERANCE)
    warn(*warnings)
    return model.at(temperature), found
