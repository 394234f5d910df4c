"""One motion in progress: where it stands, and the means to carry it on."""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np

from dynamics._motion.kernel.layout import INPUT
from dynamics._motion.simulation import Simulation
from dynamics._motion.sparse import turning_row
from dynamics._motion.steps import FINEST
from geometry._base.threads import stop_if_abandoned
from geometry._base.types import Array

Progress = Callable[[float], None]
PROBES = 8
"""The states in each mesh cycle that tests for repetition compare."""
BLOCK, _SHORT_PATTERN, _LONGEST_BLOCK, _QUASI_STATIC = 24, 300, 2400, 0.005
"""In mesh cycles. Below `_QUASI_STATIC` times the slowest mode's frequency, one cycle outlasts any ringing."""
_LONGEST_STRETCH = 5 * BLOCK
"""Short blocks are joined, up to so many mesh cycles."""
_CHUNK = 16384
"""The samples that are held at once."""


class Observer(Protocol):
    def add(self, point: np.ndarray, start: float, times: Array, states: Array) -> None:
        """Take in a stretch that began at the time `start`. Its last sample is the next stretch's first."""


class Run:
    """`phase` is that of the nominal rotation. `trim` is a torque at the input that the estimate of the losses lacked.

    `strictness` multiplies the allowed error, once the motion has shown that it needs less.
    """

    def __init__(self, simulation: Simulation, state: Array, method: str | None = None) -> None:
        self.simulation, self.state, self.method = simulation, state, method or simulation.solver.method
        self.time = self.phase = self.trim = 0.0
        self.strictness = 1.0

    def advance(
        self, point: np.ndarray, duration: float, samples: int, speed: float, observer: Observer | None
    ) -> Array:
        """Integrate on, and return the states at `samples` equal steps and at the end. The caller moves the phase."""
        stop_if_abandoned()
        times, start = np.arange(samples + 1) * (duration / samples), self.state[None].copy()
        start[0, self.simulation.steps.first_work :] = 0.0
        allowed = self.strictness * self.simulation.steps.allowed
        states = self.simulation.compiled.integrate(self.method, point, start, times, allowed, speed)[0]
        if observer:
            observer.add(point, self.time, times, states)
        self.time, self.state = self.time + duration, states[-1].copy()
        return states

    def rigid_part(self, state: Array) -> Array:
        """The mass-weighted rotation at the input that a state holds, and its speed."""
        part = self.simulation.model.rigid_part
        return state[: 2 * len(part)].reshape(2, -1) @ part

    def take_out(self, angle: float, speed: float) -> None:
        """Remove a rotation and a speed of the whole from the state."""
        model = self.simulation.model
        self.state[: 2 * len(model.moving)] -= np.outer([angle, speed], model.rigid[model.moving]).ravel()


class SteadyRun(Run):
    """At a constant speed. It goes in blocks, between which the torque not given is trimmed to hold the mean speed.

    `probes` holds the deformations of the last two blocks, as `Modal` gives them. `is_smooth` says that the compiled
    loop met no corner in the last `go`. The ripple and the forces repeat after `forcing` mesh cycles.
    """

    def __init__(self, simulation: Simulation, speed: float, state: Array, method: str | None = None) -> None:
        super().__init__(simulation, state, method)
        self.speed, self.rate, self.cycles = speed, simulation.steps.cycle_rate(speed), 0
        self.pattern, self.forcing = simulation.pattern(speed), simulation.drive.forcing_cycles(speed)
        self.modal = simulation.modal
        self.probes = np.zeros((0, self.modal.count))
        self.block, self.is_smooth = self._block_length(), False

    @property
    def is_quasi_static(self) -> bool:
        return self.rate < _QUASI_STATIC * self.simulation.linear.slowest

    def _block_length(self) -> int:
        """It outlasts the slowest mode, and holds whole patterns if they are short, or else the forcing's periods."""
        slowest = self.rate / self.simulation.linear.slowest
        wanted = 2 if self.is_quasi_static else min(max(BLOCK, 2 * slowest), _LONGEST_BLOCK)
        forcing = self.forcing if self.forcing <= _LONGEST_BLOCK else 1
        unit = self.pattern if self.pattern <= _SHORT_PATTERN else forcing
        return unit * math.ceil(wanted / unit)

    def extent(self, cycles: int | None = None) -> float:
        """The maximum range of the deformation, over the last so many mesh cycles or over all the probes."""
        recent = self.probes[-cycles * PROBES :] if cycles else self.probes
        return float(np.ptp(recent, axis=0).max())

    def go(
        self,
        cycles: int,
        observer: Observer | None = None,
        progress: Callable[[], None] | None = None,
        trims: bool = True,
    ) -> None:
        """Blocks get longer as the start-up passes, since each one restarts the integrator."""
        self.is_smooth = bool(cycles) and self.method == "compiled"
        while cycles:
            stretch = min(self.cycles // 4, _LONGEST_STRETCH)
            count = min(cycles, self.block * max(stretch // self.block, 1))
            self._block(count, observer, progress, trims)
            cycles -= count

    def _block(self, cycles: int, observer: Observer | None, progress: Callable[[], None] | None, trims: bool) -> None:
        samples = self.simulation.steps.samples_per_cycle(self.speed)
        per_cycle, chunk = samples if observer else PROBES, max(_CHUNK // samples, 1)
        before, work, probes = self.state.copy(), 0.0, [self.probes]
        for done in range(0, cycles, chunk):
            count = min(chunk, cycles - done)
            point = self.simulation.drive.points(np.array([self.speed]), np.array([self.trim]), self.phase)
            states = self.advance(point, count / self.rate, count * per_cycle, self.speed, observer)
            self.is_smooth &= self.simulation.compiled.was_smooth
            work += states[-1, self.simulation.steps.first_work + INPUT]
            self.cycles, self.phase = self.cycles + count, self.phase + count
            probes.append(self.modal.deformation(states[: -1 : per_cycle // PROBES]))
            if progress:
                progress()
        self.probes = np.concatenate(probes)[-2 * self.block * PROBES :]
        if trims and cycles % self.forcing == 0:
            duration = cycles / self.rate
            self._trim(before, work / (self.speed * duration) - float(point["input_torque"][0]), duration)
        # A vibration that turns out small, as in helical gears or far above resonance, is followed more closely.
        self.strictness = min(self.strictness, max(self.extent(cycles), FINEST))

    def _trim(self, before: Array, excess_input: float, duration: float) -> None:
        simulation = self.simulation
        angle, gained = self.rigid_part(self.state - before)
        if not simulation.model.held:
            # Gears that have run ahead end the block at another point of the ripple, which is no drift to be trimmed.
            gained -= self._ripple_swing(self.state) - self._ripple_swing(before)
            stray = 0.0 if simulation.drive.follows else self.rigid_part(self.state)[0]
            self.take_out(stray, angle / duration + gained / 2)
            self.trim -= (
                simulation.model.inertia * gained + simulation.drive.load_slope(self.speed) * angle
            ) / duration
        elif not simulation.drive.side:
            self.trim += excess_input - simulation.model.inertia * gained / duration

    def _ripple_swing(self, state: Array) -> float:
        """The torque ripple's part in the speed of the whole, for a state at the end of a block."""
        model, drive = self.simulation.model, self.simulation.drive
        if not (ripple := drive.operation.torque_ripple):
            return 0.0
        driving, order = -ripple / model.ratio if drive.side else ripple, drive.operation.ripple_order
        ahead = turning_row(model, model.meshes[0])[model.moving] @ state[: len(model.moving)]
        angle = self.phase / model.meshes[0].cycles + ahead
        return -driving * math.cos(order * angle) / (model.inertia * order * self.speed)
