"""From one design to the best one near it, by scipy's SLSQP.

The worst of several conditions has a kink wherever another becomes the worst. So the worst ripple, the worst pressure
and the excess over each limit are unknowns too, and every condition is a smooth constraint on them.
"""

import math
import warnings
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from dynamics._design.merit import LIMITED, RIPPLE, Aim
from dynamics._design.space import Design
from dynamics._design.trials import Confirmed, Trials
from geometry._base.errors import ComputationError
from geometry._base.types import Array

_NUDGE = 0.01
"""In a variable's units: the step of the differences. It is wide enough to smooth over the contact's points."""
_STRAIGHT = _NUDGE / 5
"""So near to where the slopes were found, they give the levels, and stay as they are. Half of SLSQP's trials are that
near, since it shortens a step again and again before it gives up. A drawing's rounding is coarser."""
_SCALE = 0.05
"""Of the merit, as SLSQP sees it. Its first step is as long as the gradient, and would overshoot."""
_SETTLED, _PATIENCE = 2e-3, 5
"""SLSQP ends when so many steps have not gained this much merit."""
_AGREED = 0.02
"""In merit: a design has done on all phases and under all conditions what SLSQP expected of it."""
_WORST_PRESSURE, _EXCESS = -1 - len(LIMITED), slice(-len(LIMITED), None)
"""The places of the last unknowns."""


def descend(trials: Trials, aim: Aim, start: Confirmed, steps: int, rounds: int) -> list[Confirmed]:
    """The design at the end of each round.

    A round solves only the decisive conditions, on few phases, and adds what those missed at its start. If the design
    then does worse than expected, another round follows with what has been learnt.
    """
    reached, rows = [start], set[int]()
    for _ in range(rounds):
        rows |= trials.decisive(reached[-1].levels)
        descent = _Descent(trials, aim, reached[-1], sorted(rows))
        design = descent.run(steps)
        if len(reached) > 1 and design is reached[-1].design:
            break
        reached.append(trials.confirm(design))
        if trials.merit(aim, descent.best, reached[-1].levels) < descent.best_merit + _AGREED / aim.strictness:
            break
    return reached[1:]


def scout(trials: Trials, aim: Aim, start: Confirmed, steps: int) -> Confirmed:
    """One round on few phases alone, to see where a valley leads."""
    return trials.estimate(_Descent(trials, aim, start, sorted(trials.decisive(start.levels))).run(steps))


class _SettledError(Exception):
    """Ends SLSQP, which takes no notice of a callback's answer."""


class _Tangent(NamedTuple):
    """The levels that were `found` for the design at `x`, and their `slopes` at [variable, condition, column]."""

    x: Array
    found: Array
    slopes: Array

    def reaches(self, x: Array) -> bool:
        return bool(np.abs(x - self.x).max() < _STRAIGHT)

    def at(self, x: Array) -> Array:
        return np.asarray(self.found + np.tensordot(x - self.x, self.slopes, 1))


class _Descent:
    """The unknowns are the design's, then each group's worst ripple and the worst pressure, then the excesses.

    Ripples and pressure are over those at the start.
    """

    def __init__(self, trials: Trials, aim: Aim, start: Confirmed, rows: list[int]) -> None:
        self.trials, self.aim, self.rows, self.best = trials, aim, rows, start.design
        self.size, self.history = len(self.best.x), list[float]()
        self.missed = start.missed[rows]
        self.x, self.found = self.best.x, self._tried([self.best.x])[0]
        self.best_merit = trials.merit(aim, self.best, self.found, rows)
        self.ripples = np.hypot(aim.noise.worst(self.found[:, RIPPLE.start], rows), aim.ripple_floor)
        self.worst_ripples = slice(self.size, _WORST_PRESSURE)
        self.pressure = max(aim.pressures(self.found).max(), aim.pressure_floor)
        self.limited = [place for place, limit in enumerate(aim.limits) if math.isfinite(limit)]
        self.ceilings = self._ceilings()
        self.tangent: _Tangent | None = None

    def run(self, steps: int) -> Design:
        aim = self.aim
        ripple_bounds = [(aim.ripple_floor / ripple, None) for ripple in self.ripples]
        pressure_bounds = max(aim.pressure_floor / self.pressure, _NUDGE), None
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Values in x were outside bounds")
                minimize(
                    self.objective,
                    np.concatenate([self.x, np.ones(len(self.ripples) + 1), aim.excess(self.found)]),
                    jac=True,
                    method="SLSQP",
                    bounds=[*self.trials.space.bounds, *ripple_bounds, pressure_bounds, *[(0.0, None)] * len(LIMITED)],
                    constraints={"type": "ineq", "fun": self.slack, "jac": self.slack_slopes},
                    options={"maxiter": steps, "ftol": _SCALE * _SETTLED / 100},
                )
        except (_SettledError, ComputationError):  # A wild step may leave the teeth without an equilibrium.
            pass
        return self.best

    def objective(self, unknowns: Array) -> tuple[float, Array]:
        aim, ripples, pressure = self.aim, unknowns[self.worst_ripples] * self.ripples, unknowns[_WORST_PRESSURE]
        cost, by_design = self.trials.space.cost(unknowns[: self.size])
        ripple = math.sqrt(aim.noise.weights @ ripples**2)
        by_ripples = aim.ripple_weight * aim.noise.weights * ripples * self.ripples / ripple**2
        slopes = np.concatenate([by_design, by_ripples, [aim.pressure_weight / pressure], aim.prices])
        return _SCALE * (aim.score(ripple, pressure, unknowns[_EXCESS]) + cost), _SCALE * slopes

    def _tried(self, points: list[Array]) -> Array:
        return self.trials.levels([Design(x, self.best.shape) for x in points], self.rows) + self.missed

    def _levels(self, x: Array) -> Array:
        """Remembers the last design, and the best."""
        x = np.clip(x, *self.trials.space.bounds.T)
        if not np.array_equal(x, self.x):
            design = Design(x, self.best.shape)
            self.found = self.tangent.at(x) if self.tangent and self.tangent.reaches(x) else self._tried([x])[0]
            self.x = x
            if (merit := self.trials.merit(self.aim, design, self.found, self.rows)) < self.best_merit:
                self.best, self.best_merit = design, merit
        return self.found

    def _demands(self, found: Array) -> list[Array]:
        """From levels at [design, condition, column]: the ripples, the pressures, and the excess over each limit."""
        aim, groups = self.aim, self.aim.noise.groups[self.rows]
        ripples, beyond = np.hypot(found[..., RIPPLE.start], aim.ripple_floor) / self.ripples[groups], aim.beyond(found)
        parts = ripples, aim.pressures(found) / self.pressure, *(beyond[place] for place in self.limited)
        return [part.reshape(len(found), -1) for part in parts]

    def _ceilings(self) -> np.ndarray:
        """For each of the `_demands`, the place of the unknown that it must stay under."""
        _, *sizes = (part.size for part in self._demands(self.found[None]))
        of_pressure = self.size + len(self.ripples)
        places = [of_pressure, *(of_pressure + 1 + place for place in self.limited)]
        return np.concatenate([self.size + self.aim.noise.groups[self.rows], np.repeat(places, sizes)])

    def slack(self, unknowns: Array) -> Array:
        """What each constraint has to spare."""
        (demands,) = np.hstack(self._demands(self._levels(unknowns[: self.size])[None]))
        return np.asarray(unknowns[self.ceilings] - demands)

    def slack_slopes(self, unknowns: Array) -> Array:
        """Asked for once in a step, so this is also where the descent sees that it has settled."""
        found = self._levels(unknowns[: self.size])
        self.history.append(self.best_merit)
        if len(self.history) > 2 * _PATIENCE and self.history[-1 - _PATIENCE] - self.best_merit < _SETTLED:
            raise _SettledError
        if not (self.tangent and self.tangent.reaches(self.x)):
            nudged = self._tried(list(self.x + _NUDGE * np.eye(self.size)))
            self.tangent = _Tangent(self.x, found, (nudged - found) / _NUDGE)
        demands = np.hstack(self._demands(np.concatenate([found[None], found + _NUDGE * self.tangent.slopes])))
        slopes = np.eye(len(unknowns))[self.ceilings]
        slopes[:, : self.size] = (demands[0] - demands[1:]).T / _NUDGE
        return slopes
