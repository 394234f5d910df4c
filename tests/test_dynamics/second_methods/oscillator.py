"""The 50/50 pair, with both gears free, as one mass on the line of action. Fixed steps of the classical Runge-Kutta."""

import math
from dataclasses import dataclass

import numpy as np
from numba import njit

RADIUS = 0.075 * math.cos(math.radians(20))
MASS = 0.0074 / RADIUS**2 / 2
STIFFNESS = 350e6
NATURAL = math.sqrt(STIFFNESS / MASS)
STEPS = 128


@njit
def _force(teeth, time, dte, rate):
    turning, error, swing, damping_ratio, backlash = teeth
    sine, cosine = math.sin(turning * time), math.cos(turning * time)
    depth, closing = dte - error * sine, rate - error * turning * cosine
    side = 1.0
    if depth < 0:
        side, depth, closing = -1.0, max(-depth - backlash, 0.0), -closing
    elastic = STIFFNESS * (1 + swing * cosine) * depth
    return side * max(0.0, elastic + min(elastic, 2 * damping_ratio * MASS * NATURAL * closing))


@njit
def _integrated(teeth, load, cycles, dte, rate):
    step, rows = math.tau / (teeth[0] * STEPS), np.empty((3, cycles * STEPS + 1))
    for n in range(cycles * STEPS + 1):
        force = _force(teeth, n * step, dte, rate)
        rows[0, n], rows[1, n], rows[2, n] = dte, rate, force
        speed, acceleration = rate, (load - force) / MASS
        speeds, accelerations = speed, acceleration
        for ahead, weight in ((step / 2, 2), (step / 2, 2), (step, 1)):
            place, speed = dte + ahead * speed, rate + ahead * acceleration
            acceleration = (load - _force(teeth, n * step + ahead, place, speed)) / MASS
            speeds, accelerations = speeds + weight * speed, accelerations + weight * acceleration
        dte, rate = dte + step * speeds / 6, rate + step * accelerations / 6
    return rows


@dataclass(frozen=True)
class Oscillator:
    """The stiffness is `STIFFNESS`·(1 + `swing`·cos), and the error is `error`·sin. `backlash` is along the line."""

    speed: float
    torque: float
    error: float = 0.0
    swing: float = 0.0
    damping_ratio: float = 0.05
    backlash: float = 0.14e-3 * math.cos(math.radians(20))

    @property
    def _teeth(self):
        return tuple(map(float, (50 * self.speed, self.error, self.swing, self.damping_ratio, self.backlash)))

    def force(self, time, dte, rate):
        return _force(self._teeth, float(time), float(dte), float(rate))

    def run(self, cycles, dte=None, rate=0.0):
        """The DTE, its rate and the force at each step, and last at the end. It starts in equilibrium unless told."""
        load = self.torque / RADIUS
        dte = load / (STIFFNESS * (1 + self.swing)) if dte is None else dte
        return _integrated(self._teeth, float(load), cycles, float(dte), float(rate))

    def settled(self, cycles=120, **start):
        """The DTE's rms and the dynamic factor over the last twelve cycles."""
        dte, _, force = self.run(cycles, **start)[:, -12 * STEPS :]
        return dte.std(), force.max() * RADIUS / self.torque

    def orbit(self):
        """The state that comes back after a cycle, and its monodromy matrix. The teeth must stay in contact."""
        start, nudges = np.array([self.torque / RADIUS / STIFFNESS, 0.0]), 1e-9 * np.array([1, NATURAL])
        plain = self.run(1, *start)[:2, -1]
        monodromy = np.transpose([self.run(1, *start + nudge)[:2, -1] - plain for nudge in np.diag(nudges)]) / nudges
        return start + np.linalg.solve(np.eye(2) - monodromy, plain - start), monodromy

    def multiplier(self):
        """The greatest Floquet multiplier of that orbit."""
        return max(np.linalg.eigvals(self.orbit()[1]), key=abs)

    def lyapunov_exponent(self, cycles):
        """Per mesh cycle, from a twin that is brought back after each."""
        scale, distance, logarithms = np.array([1, NATURAL]), 1e-11, []
        state, away = self.run(40)[:2, -1], np.array([1.0, 0.0])
        for _ in range(cycles):
            twin = self.run(1, *(state + distance * scale * away).tolist())[:2, -1]
            state = self.run(1, *state.tolist())[:2, -1]
            away = (twin - state) / scale / distance
            logarithms.append(math.log(np.linalg.norm(away)))
            away /= np.linalg.norm(away)
        return np.mean(logarithms)
