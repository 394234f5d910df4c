"""Running statistics, whose memory does not grow with the run unless histories are kept."""

import math
from collections import deque

import numpy as np
import scipy

from dynamics._efficiency.drag import DRAGS
from dynamics._efficiency.power import delivered
from dynamics._motion.kernel import observe
from dynamics._motion.kernel.arrays import address_of
from dynamics._motion.kernel.layout import INPUT, OUTPUT, WORKS
from dynamics._motion.simulation import Simulation
from dynamics._response.results import Histories, Spread
from dynamics._response.ripple import RippleError
from geometry._base.types import Array

MOST_SAMPLES = 2_000_000
"""Histories keep the last so many. Statistics cover all."""
_CORNER_PAIRS = 0.75
"""The tooth pairs that corner contact adds to those on the path, at most."""


class Tally:
    """`peaks[mesh][flank]` is what `observe` calls so. `heaviest_stretch[mesh]` is the maximum of the force's mean size
    in a stretch. Methods that take a `mesh` answer for the one of that number."""

    def __init__(self, simulation: Simulation, samples_kept: int) -> None:
        self.simulation, meshes = simulation, simulation.meshes
        self.samples, self.duration, self.delivered = 0, 0.0, 0.0
        self.heaviest_stretch = np.zeros(len(meshes))
        self.peaks: list[dict[int, Array]] = [{} for _ in meshes]
        self._stored, self._works = 0.0, np.zeros(len(simulation.steps.allowed) - simulation.steps.first_work)
        self._ends: list[Array] = []
        self.ripple_error = RippleError(simulation) if simulation.drive.operation.torque_ripple else None
        self._totals = np.zeros((len(meshes), observe.FIRST_CAUSE + len(DRAGS)))
        self._channels = simulation.compiled.channels
        self._sums = np.zeros((len(self._channels), observe.SUMS, observe.LANES))
        self._sums[:, observe.MINIMUM], self._sums[:, observe.MAXIMUM] = np.inf, -np.inf

        pairs = [mesh.stage.pair for mesh in meshes]
        in_mesh = [math.ceil(pair.contact_ratio + pair.overlap_ratio + _CORNER_PAIRS) for pair in pairs]
        self._tooth_rows = np.cumsum([len(self._channels) + len(meshes), *in_mesh])
        self._kept: deque[tuple[Array, Array]] | None = deque() if samples_kept else None
        self._room = samples_kept
        self._joined: list[Array] | None = None
        self._spreads: list[Spread] | None = None

    def add(self, point: np.ndarray, start: float, times: Array, states: Array) -> None:
        """Take in a stretch that began at the time `start`. Its last sample is the next stretch's first."""
        compiled, count = self.simulation.compiled, len(times) - 1
        force_before = self._totals[:, observe.FORCE_SIZE].copy()
        history = np.zeros((self._tooth_rows[-1], 0 if self._kept is None else count))
        self._point_the_kernel_here()
        work, sums = np.zeros((len(compiled.inputs) + 1, observe.LANES)), (self._sums, self._totals)
        observe.observe(compiled.system, point, times[:-1], states, compiled.observed_columns, work, *sums, history)
        self._spreads = None
        if self.ripple_error:
            self.ripple_error.add(point, times[:-1], states[:-1])

        self.samples += count
        self.duration += times[-1]
        mean_force = (self._totals[:, observe.FORCE_SIZE] - force_before) / count
        self.heaviest_stretch = np.maximum(self.heaviest_stretch, mean_force)
        works = states[-1, self.simulation.steps.first_work :]
        self._works += works
        self.delivered += delivered(works[INPUT], works[OUTPUT])
        self._stored += compiled.stored_energy(point, times[-1], states[-1])
        self._stored -= compiled.stored_energy(point, 0.0, states[0])
        self._ends = [self._ends[0] if self._ends else states[0].copy(), states[-1].copy()]
        if self._kept is not None:
            self._kept.append((start + times[:-1], history))
            self._room, self._joined = self._room - count, None
            while self._room < 0 and len(self._kept) > 1:
                self._room += len(self._kept.popleft()[0])

    def _point_the_kernel_here(self) -> None:
        """Tell each mesh's record where its peaks and its tooth pairs' forces go."""
        records = self.simulation.compiled.mesh_records
        records["first_tooth_row"], records["tooth_rows"] = self._tooth_rows[:-1], np.diff(self._tooth_rows)
        for record, mesh, peaks in zip(records, self.simulation.meshes, self.peaks, strict=True):
            for flank, (built, *_) in mesh.maps.built.items():
                if flank not in peaks:
                    tables, phases = len(built.spots), len(built.spots[0].load)
                    peaks[flank] = np.zeros((observe.PEAK_KINDS, tables, phases, observe.PEAK_FIELDS))
                own = record["flanks"][flank]
                own["peaks"], own["peak_phases"] = address_of(peaks[flank]), peaks[flank].shape[2]

    def share(self, total: int, mesh: int = 0) -> float:
        """One of `observe`'s totals, over the number of samples."""
        return float(self._totals[mesh, total]) / self.samples

    def energy_rates(self) -> tuple[dict[str, float], float]:
        """The mean powers: what goes in and out, and each loss; and the rate at which energy was stored."""
        meshes = [self.mesh_losses(mesh) for mesh in range(len(self._totals))]
        in_oil = {cause: sum(losses[cause] for losses in meshes) for cause in ("trapping", *DRAGS)}
        integrated = dict(zip(WORKS, (self._works / self.duration).tolist(), strict=False))
        in_forces = self._stored_in_forces() / self.duration
        of_forces = {"forces": integrated.pop("forces") - in_forces} if "forces" in integrated else {}
        return integrated | in_oil | of_forces, self._stored / self.duration + in_forces

    def mesh_losses(self, mesh: int) -> dict[str, float]:
        """The mean powers that one mesh and its two gears lose, by cause."""
        means = self._totals[mesh] / self.samples
        by_cause = dict(zip(DRAGS, means[observe.FIRST_CAUSE :].tolist(), strict=True))
        has_pockets = self.simulation.meshes[mesh].stage.lubrication.method != "none"
        trapping = float(means[observe.ALL_DRAG]) - sum(by_cause.values()) if has_pockets else 0.0
        in_teeth = {"friction": float(means[observe.FRICTION]), "damping": float(means[observe.DAMPER])}
        return in_teeth | {"trapping": trapping} | by_cause

    def _stored_in_forces(self) -> float:
        """The work that went into the users' springs and can come back. A law of time has no such part."""
        model = self.simulation.model
        rows = self.simulation.force_rows[:, model.moving]
        first, last = (rows @ state[: len(model.moving)] for state in self._ends)
        ranges = zip(model.forces, first, last, strict=True)
        springs = [(force.law, *ends) for force, *ends in ranges if not force.law.uses_time]
        return sum(
            scipy.integrate.quad(law.static_force, low, high, epsabs=0, full_output=True)[0]
            for law, low, high in springs
        )

    def spreads(self, mesh: int = 0) -> dict[str, Spread]:
        if self._spreads is None:
            sums = self._sums
            shift, square = (sums[:, kind].sum(axis=1) / self.samples for kind in (observe.SUM, observe.SQUARES))
            mean, rms = sums[:, observe.ORIGIN, 0] + shift, np.sqrt(np.maximum(square - shift**2, 0.0))
            extremes = sums[:, observe.MINIMUM].min(axis=1), sums[:, observe.MAXIMUM].max(axis=1)
            self._spreads = [Spread(*figures) for figures in np.transpose([mean, rms, *extremes]).tolist()]
        return {name: self._spreads[row] for row, name in self._rows_of(mesh).items()}

    def _rows_of(self, mesh: int) -> dict[int, str]:
        """The channels of this mesh, and those of none."""
        return {row: name for row, (owner, name) in enumerate(self._channels) if owner in (mesh, None)}

    def histories(self, before: "Tally | None" = None, mesh: int = 0) -> Histories | None:
        """With those of the start-up `before` in front, if all of both were kept. All meshes share one table."""
        if self._kept is None:
            return None
        earlier = []
        if before and before._kept and self.samples + before.samples <= MOST_SAMPLES:
            earlier = list(before._kept)
        if self._joined is None:
            self._joined = [np.concatenate(parts, axis=-1) for parts in zip(*earlier, *self._kept, strict=True)]
        time, table = self._joined
        pair = self.simulation.meshes[mesh].stage.pair
        named = {name: table[row] for row, name in self._rows_of(mesh).items()}

        def group(prefix: str) -> dict[str, Array]:
            return {name.removeprefix(prefix): named.pop(name) for name in list(named) if name.startswith(prefix)}

        pinion_radius, gear_radius = pair.working_radii
        on_pitch_lines = pinion_radius * named["pinion_acceleration"], gear_radius * named["gear_acceleration"]
        return Histories(
            centre_accelerations=group("centre_"),
            bearing_forces=group("bearing_"),
            support_forces=group("support_"),
            forces=group("force_"),
            displacements=group("displacement_"),
            tilt=named.pop("tilt", None),
            time=time,
            phase=table[len(self._channels) + mesh],
            pitch_line_accelerations=on_pitch_lines,
            tooth_forces=table[self._tooth_rows[mesh] : self._tooth_rows[mesh + 1]] / math.cos(pair.base_helix_angle),
            measured_from=sum(len(times) for times, _ in earlier),
            **named,
        )
