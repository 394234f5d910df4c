"""Simulate a case for as long as a record needs, and sample what its sensor reads."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dynamics import Solver, simulate
from dynamics._contact.statics import solve_statics
from dynamics._contact.train_statics import mesh_loads
from dynamics._model.layout import model_of
from dynamics._motion.run import SteadyRun
from dynamics._response import Histories, Response
from dynamics._response.simulate import further_histories, steady_response, steady_run
from dynamics._signals.blocks import Computed, Samples
from dynamics._signals.sampling import EDGE, sampled
from geometry._base.errors import InputError, collected_warnings, warn
from geometry._base.types import Array
from scenarios._case import Case
from scenarios._case.meshes import input_point
from scenarios._commands.signals.sensors import Sensor, Sensors
from scenarios._result import in_units

_MOST_VALUES = 40_000_000
"""Of all traces of a motion that does not repeat, which are held at once."""
_STATES = ("full contact", "separating", "both flanks", "no contact")
_OF_THE_SETTLING_ALONE = "The run covers"
"""Marks a warning of a run that is too short for its pattern. The record goes on beyond it."""


class TooLongError(InputError):
    """The simulation cannot give the record's length, but can give `longest` s."""

    longest = 0.0


def _too_long(seconds: float, reason: str, longest: float) -> TooLongError:
    error = TooLongError(f"--seconds {seconds:g}: {reason}. Ask for at most {longest:.3g} s.")
    error.longest = longest
    return error


class Advice(NamedTuple):
    """What warnings call a record, and how to get a `longer` one, or one with a `richer` difference signal."""

    noun: str
    longer: str
    richer: str


SIMULATED = Advice("record", "Raise --seconds.", "Add --noise or --scatter, or raise --rate.")
MEASURED = Advice("recording", "Record for longer.", "Record at a higher sample rate.")


@dataclass(frozen=True, eq=False)
class Record:
    """A simulated or a measured one, at `rate` Hz. `values` are in the unit that the `key` ends in.

    Meshes go by their numbers in the model. `mesh_cycles(part)[mesh]` is the rotation at each sample of a slice, from
    where both first teeth meet. `gaps[mesh]` (m) is the part of a mesh's DTE that its force does not explain: what its
    own teeth add. A single mesh has none, and nor has a measurement. `coasting[mesh]` means that the back flanks carry
    the mean load. `contact_state` is the worst mesh's.
    """

    sensor: Sensor
    key: str
    rate: float
    values: Samples
    mesh_cycles: Callable[[slice], Array]
    gaps: Array
    coasting: list[bool]
    motion: str
    contact_state: str

    def following(self, rotation: Callable[[Array], Array]) -> Samples:
        """A function of the meshes' cycles, at each sample."""
        return Computed(len(self.values), lambda part: rotation(self.mesh_cycles(part)))

    @property
    def mesh_frequencies(self) -> Array:
        """In Hz, as means."""
        last = len(self.values) - 1
        return (self.mesh_cycles(slice(last, last + 1)) - self.mesh_cycles(slice(0, 1)))[:, 0] * self.rate / last


class _Traces:
    """What is kept of the histories, as the rows of one table: each mesh's cycles, the sensor's sources, the gaps."""

    def __init__(self, case: Case, sensors: Sensors, response: Response) -> None:
        self._meshes = list(response.meshes.values()) or [response]
        self.histories = [mesh.histories for mesh in self._meshes if mesh.histories]
        self.frequencies = np.array([mesh.mesh_frequency for mesh in self._meshes])
        self._sensor, self._compliances = sensors.chosen(self.histories), _compliances(case)
        self.rows = len(self._meshes) + len(self._sensor.sources) + len(self._compliances)

    def of(self, meshes: Sequence[Histories]) -> Array:
        gaps = (mesh.dte - c * mesh.mesh_force for mesh, c in zip(meshes, self._compliances, strict=False))
        return np.array([*(mesh.phase for mesh in meshes), *(s.read(meshes) for s in self._sensor.sources), *gaps])

    def further(self, run: SteadyRun, cycles: int) -> Array:
        return np.hstack([self.of(piece) for piece in further_histories(run, cycles)])

    def split(self, table: Array) -> tuple[Array, Array]:
        """The meshes' cycles, and the rest."""
        return table[: len(self._meshes)], table[len(self._meshes) :]

    def record(self, mesh_cycles: Array, samples: Array, rate: float, motion: str) -> Record:
        sources, gaps = np.split(samples, [len(self._sensor.sources)])
        coasting = [mesh.statistics["mesh_force"].mean < 0 for mesh in self._meshes]
        state = max((mesh.contact_state for mesh in self._meshes), key=_STATES.index)
        key = self._sensor.key
        values = in_units({key: self._sensor.signal(sources, mesh_cycles)})[key]
        return Record(self._sensor, key, rate, values, lambda part: mesh_cycles[:, part], gaps, coasting, motion, state)


def _compliances(case: Case) -> list[float]:
    """Of each mesh, if there are several: its DTE over its normal force, for small changes about its load."""
    meshes = model_of(case.system).meshes
    if len(meshes) == 1:
        return []
    speed, torque = input_point(case.system, case.operation)
    with collected_warnings():
        loads = mesh_loads(case.system, torque, speed)
        statics = [solve_statics(mesh.stage, loads[mesh.name].torque, 0, even=True) for mesh in meshes]
    stiffnesses = [each.tangent_stiffness.mean() for each in statics]
    return [math.cos(mesh.stage.pair.base_helix_angle) / k for mesh, k in zip(meshes, stiffnesses, strict=True)]


def record(case: Case, sensor: str | None, rate: float, count: int) -> Record:
    """So many samples at this rate in Hz. The record sets the length of the run, whatever the case's solver says."""
    method = case.solver.method if "method" in case._file.solver.model_fields_set else "compiled"
    solver, times = replace(case.solver, method=method, cycles=None, duration=None), np.arange(count) / rate
    sensors = Sensors(case.system, sensor)
    if not case._is_steady:
        return _of_transient(case, solver, sensors, rate, times)
    with collected_warnings() as warnings:
        run = steady_run(case.system, case.operation, solver)
        settled = steady_response(run, histories=run.block, progress=lambda share: None)
    warn(*(message for message in warnings if _OF_THE_SETTLING_ALONE not in message))
    traces, step = _Traces(case, sensors, settled), 1 / (run.rate * run.simulation.steps.samples_per_cycle(run.speed))
    if settled.period:
        return traces.record(*_of_period(run, traces, settled.period, step, rate, times), rate, settled.motion)
    return traces.record(*_of_long_run(run, traces, step, rate, times), rate, settled.motion)


def _of_period(
    run: SteadyRun, traces: _Traces, cycles: int, step: float, rate: float, times: Array
) -> tuple[Array, Array]:
    """One period of a motion that repeats serves for any length."""
    start = run.phase / run.rate
    phases, rows = traces.split(traces.further(run, cycles))
    time = start + step * np.arange(phases.shape[1])
    mesh_cycles = [
        frequency * times + np.interp(times, time, phase - frequency * time, period=cycles / run.rate)
        for phase, frequency in zip(phases, traces.frequencies, strict=True)
    ]
    return np.array(mesh_cycles), np.array([sampled(row, step, rate, times - start, periodic=True) for row in rows])


def _of_long_run(run: SteadyRun, traces: _Traces, step: float, rate: float, times: Array) -> tuple[Array, Array]:
    """Every cycle is simulated."""
    margin, longest = EDGE / rate, step * _MOST_VALUES / traces.rows
    if (needed := times[-1] + 2 * margin) > longest:
        reason = "this motion does not repeat, so all of it must be simulated and held in memory"
        raise _too_long(len(times) / rate, reason, 0.99 * (longest - 2 * margin))
    return _read(traces, traces.further(run, math.ceil(needed * run.rate) + 1), step, rate, margin + times)


def _of_transient(case: Case, solver: Solver, sensors: Sensors, rate: float, times: Array) -> Record:
    """From the start of the operation."""
    seconds = len(times) / rate
    traces = _Traces(case, sensors, simulate(case.system, case.operation, replace(solver, duration=seconds)))
    time = traces.histories[0].time
    step = (time[-1] - time[0]) / (len(time) - 1)
    first, last = time[0], time[-1] + step
    if first > step:
        raise _too_long(seconds, "a run whose speed or torque changes is held in memory whole", 0.95 * (last - first))
    if last + step < times[-1]:
        raise InputError(f"--seconds {seconds:g}: the gears come to rest after {last:.4g} s. Ask for less.")
    mesh_cycles, samples = _read(traces, traces.of(traces.histories), step, rate, times - first)
    return traces.record(np.maximum.accumulate(mesh_cycles, axis=1), samples, rate, "transient")


def _read(traces: _Traces, table: Array, step: float, rate: float, times: Array) -> tuple[Array, Array]:
    """At these times after the table's first column."""
    (phases, rows), time = traces.split(table), step * np.arange(table.shape[1])
    mesh_cycles = np.array([np.interp(times, time, phase) for phase in phases])
    return mesh_cycles, np.array([sampled(row, step, rate, times, periodic=False) for row in rows])
