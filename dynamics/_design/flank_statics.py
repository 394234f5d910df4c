"""The statics of one flank, for many micro-geometries. They change only the gap, so all else is built once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from dynamics._contact.cells import cycle_cells
from dynamics._contact.conditions import PATH_POINTS
from dynamics._contact.engagement import phase_count
from dynamics._contact.errors import common_gap
from dynamics._contact.flank import LoadedFlank, has_root_stress, loaded_flank
from dynamics._contact.pattern import Pattern
from dynamics._design.curvature import Curvature
from dynamics._design.equilibria import Equilibria
from dynamics._design.gaps import Chain, Gaps, Trial
from dynamics._design.goal import Goal
from dynamics._design.peaks import bands_of, peak_loads, peak_root_stresses
from dynamics._design.scuffing import Scuffing
from dynamics._system import System
from geometry._base.errors import collected_warnings
from geometry._base.threads import in_threads
from geometry._base.types import Array
from geometry._gear import Gear, Relief
from geometry._modifications import flank_gap, flank_of
from geometry._pair import GearPair

HARMONICS = 6
"""Those of the STE that make up its ripple. With fewer, a search moves the error into the next ones."""
_TIP_REGION = 0.05, 0.25
"""In base pitches. A tip's region is as long as the double contact, within this range."""
_UNLOADED = 3.0
"""A ramp that starts from a loaded point starts at so many times its load. So those from where the contact begins
count, and the step into single contact does not."""
_MINIMUM_FINE_PHASES = 128
_WORTH_THREADS = 100_000
"""In cells, over all trials. Threads would read fewer more slowly than one does."""
_PROBE = 1e-6
"""In m. A gap is linear in each depth, so any depth shows its form."""

Flanks = tuple[Gear, Gear]
"""A pinion and a gear whose own modifications are those of the flanks in question, be they drive or back."""


def flanks_of(system: System, flank: int) -> Flanks:
    pinion, gear = (replace(flank_of(each, flank), coast=None) for each in system.pair.gears)
    return pinion, gear


def tolerated(depth: float, tolerance: float) -> float:
    """The share of its tolerance that a relief takes. It cannot deviate by more than its own depth."""
    return min(depth / tolerance, 1.0)


def _path_of(pair: GearPair) -> Array:
    return np.linspace(pair.path.start, pair.path.end, PATH_POINTS)


@lru_cache(maxsize=1)
def _curvature_of(pair: GearPair) -> Curvature:
    return Curvature(pair, _path_of(pair))


@dataclass(frozen=True, eq=False)
class Readings:
    """Arrays over the trials first. `ste` is over a mesh cycle.

    `load` (N/m) is the maximum at [path, half of the face], and `pressure` is under that load, with the curvature of
    the modified profiles. `peak` is the maximum load, corner contact included, and `edges` has the maximum at each end
    of the face. `roots` is the maximum root stress at [gear, half of the face], or zero if the model has none.
    """

    ste: Array
    load: Array
    pressure: Array
    peak: Array
    edges: Array
    roots: Array

    @property
    def tips(self) -> Array:
        """The maximum load at each end of the path."""
        return self.load[:, [0, -1]].max(axis=2)

    @cached_property
    def harmonics(self) -> Array:
        return 2 * np.abs(np.fft.rfft(self.ste)[:, 1 : HARMONICS + 1]) / self.ste.shape[1]

    @property
    def ripple(self) -> Array:
        """The root of the sum of the squared `harmonics`."""
        return np.asarray(np.linalg.norm(self.harmonics, axis=1))


class FlankStatics:
    """Frictionless, for teeth that are all alike, at `count` phases of a mesh cycle.

    The statics for the trials of a search may be rough, as `Equilibria` says.
    """

    def __init__(self, system: System, goal: Goal, flank: int, count: int, *, is_rough: bool = False) -> None:
        pair, pattern = system.pair, Pattern(system, 1 - 2 * flank, 0, None, count, 1, even=True)
        self.system, self.goal, self.flank, self.engagement = system, goal, flank, pattern.engagement
        self.mounting, self._phases = pattern.mounting, pattern.phases
        self.path = _path_of(pair)
        self._step, self._cells = pattern.step, cycle_cells(self.engagement, count, float(pattern.phases[0] * count))
        self.equilibria = Equilibria(self._cells, self.mounting, goal.heaviest(flank), is_rough)
        self._radii = self.engagement.radii(self._cells.position)
        self._error = common_gap(pair, system.mesh, flank, np.arange(count) / count)
        self.curvature = _curvature_of(pair)
        self._profile_radii = self.engagement.radii(self.curvature.positions)
        self._of_cells, self._of_profiles = slice(self._cells.gap.size), slice(self._cells.gap.size, None)
        self._unmodified = -self._missing(flanks_of(system, flank))
        self._unmodified[self._of_cells] += self._cells.gap.ravel()
        self._unmodified[self._of_profiles] = 0.0
        self._onto_flank = self._onto_flank_tables()
        self._root_influences = self._root_influences_of_nodes()
        self._unit_flashes: dict[float, Array] = {}
        self._fixed_deviations: dict[str, Array] = {}

    @property
    def face(self) -> Array:
        """The points of a reading, rising along the face axis."""
        return self.engagement.face[:: self.engagement.side]

    def _missing(self, flanks: Flanks) -> Array:
        with collected_warnings():  # The teeth are cut again, and have warned already.
            pair = replace(self.system.pair, pinion=flanks[0], gear=flanks[1])
            first, second = (flank_gap(pair, index, 0, self._radii[index], self.engagement.face) for index in (0, 1))
            profiles = [flank_gap(pair, index, 0, self._profile_radii[index], 0.0) for index in (0, 1)]
        return np.concatenate([np.ravel(first + second), *profiles])

    def belongs_to(self, index: int) -> np.ndarray:
        """The places of a gap that the pinion (0) or the gear (1) has a part in."""
        sizes = self._cells.gap.size, *(len(radii) for radii in self._profile_radii)
        return np.repeat([True, index == 0, index == 1], sizes)

    def form(self, flanks: Flanks, index: int, name: str) -> Array:
        """What a unit more of this modification, on the pinion (0) or the gear (1), adds to the gap."""
        gear, deeper = flanks[index], dict[str, Any]()
        if name == "tip_relief":
            relief = gear.tip_relief or Relief(0.0)
            deeper[name] = replace(relief, amount=relief.amount + _PROBE)
        else:
            deeper[name] = getattr(gear, name) + _PROBE
        changed = (flanks[0], replace(gear, **deeper)) if index else (replace(gear, **deeper), flanks[1])
        return (self._missing(changed) - self._missing(flanks)) / _PROBE

    def gaps(self, flanks: Flanks, tolerances: Mapping[str, float]) -> Gaps:
        """The tip reliefs of both gears deviate together. The other tolerances are those of the pair."""
        deviations = {}
        for name in tolerances:
            if name == "tip_relief":
                deviations[name] = np.zeros_like(self._unmodified)
                for index, gear in enumerate(flanks):
                    depth = gear.tip_relief.amount if gear.tip_relief else 0.0
                    deviations[name] += self.form(flanks, index, name) * tolerated(depth, tolerances[name])
            else:
                deviations[name] = self._fixed_deviation(name)
        return Gaps(self._unmodified + self._missing(flanks), deviations)

    def _fixed_deviation(self, name: str) -> Array:
        """Of a tolerance whose form is the same for all designs."""
        if name not in self._fixed_deviations:
            sign, modification = (self.engagement.side, "lead_slope") if name == "misalignment" else (1, name)
            self._fixed_deviations[name] = sign * self.form(flanks_of(self.system, self.flank), 0, modification)
        return self._fixed_deviations[name]

    def read(self, chains: Sequence[Chain]) -> Readings:
        """Of all their trials in order. The chains share the cores, and must have no condition in common."""
        trials = [trial for chain in chains for trial in chain]
        if len(trials) * self._cells.gap.size < _WORTH_THREADS:
            parts = [self._read(chain) for chain in chains]
        else:
            parts = list(in_threads(self._read, chains, "Solving the contact of the trials"))
        approach, load, along_face, roots = (np.concatenate(each) for each in zip(*parts, strict=True))
        pressure = self.curvature.pressure(load, self.curvature_ratios(trials))
        ste = self.engagement.side * (approach[:, self._step] + self._error)
        return Readings(ste, load, pressure, along_face.max(axis=1), along_face[:, [0, -1]], roots)

    def _read(self, chain: Chain) -> tuple[Array, ...]:
        solution, roots = self.equilibria.solve(chain), np.zeros((len(chain), 2, 2))
        for index, influence in self._root_influences.items():
            peak_root_stresses(solution.nodal, influence, roots, index)
        return solution.approach.T, *peak_loads(solution.load, *self._onto_flank), roots

    def pressure_map(self, trial: Trial) -> Array:
        """[path, face], with the curvature of the modified profiles."""
        load = self._loaded_flank(self.equilibria.solve([trial]).load[:, 0]).at(self.path)
        return np.asarray(self.curvature.pressure(load[None], self.curvature_ratios([trial]))[0])

    def curvature_ratios(self, chain: Chain) -> Array:
        return np.array([self.curvature.ratios(trial.gap(self._of_profiles)) for trial in chain])

    def _loaded_flank(self, load: Array) -> LoadedFlank:
        """From the load at the cells."""
        mesh = self.engagement
        return loaded_flank(mesh, self._phases, (load @ mesh.averaging).swapaxes(0, 1), mesh.face, np.zeros(1))

    def _onto_flank_tables(self) -> tuple[int, Array, np.ndarray, Array]:
        """What `peak_loads` takes after the load."""
        side = self.engagement.side
        before, share = self._loaded_flank(np.zeros_like(self._cells.gap)).places(self.path)
        return side, bands_of(self.engagement.averaging[::side, ::side]), before.astype(np.uint32), share

    def _root_influences_of_nodes(self) -> dict[int, Array]:
        """For each gear that has a root stress, [phase, line, loaded node, node along its face] in Pa/N."""
        of_gears = enumerate(self._cells.root_influence_coefficients())
        return {index: own.copy() for index, own in of_gears if has_root_stress(self.engagement, index)}

    def tip_regions(self, shares: Array) -> Array:
        """[..., end of the path], from loads over the peak at [..., path].

        From where the contact starts, the load may rise by the whole peak over a tip's region. This is the load on the
        tip, or more if the load is anywhere above that ramp. So a relief that only moves the tip's edge down the flank
        gains nothing.
        """
        from_ends = np.stack([shares, shares[..., ::-1]], axis=-2)
        lowest_start = np.minimum.accumulate(np.minimum(_UNLOADED * from_ends - self._ramp, 0.0), axis=-1)
        return np.asarray((from_ends - self._ramp - lowest_start).max(axis=-1))

    @cached_property
    def _ramp(self) -> Array:
        pair = self.system.pair
        return np.asarray(
            (self.path - self.path[0]) / (np.clip(pair.contact_ratio - 1, *_TIP_REGION) * pair.base_pitch)
        )

    def scuffing_risk(self, torques: Sequence[float], load: Array, pressure: Array) -> Array:
        """[trial, half of the path]: one over the safety, from loads and pressures at [trial, path, anything]."""
        risk, scuffing = np.zeros((len(torques), 2)), self.goal.scuffing
        judged = [row for row, torque in enumerate(torques) if scuffing and torque in scuffing.speeds]
        if scuffing and judged:
            unit_flashes = np.array([self._unit_flash(scuffing, torques[row]) for row in judged])
            flash = unit_flashes * np.sqrt((load * pressure)[judged].max(axis=2))
            risk[judged] = np.maximum.reduceat(scuffing.risk(flash), [0, len(self.path) // 2], axis=1)
        return risk

    def _unit_flash(self, scuffing: Scuffing, torque: float) -> Array:
        """Along the path, where the load times the pressure is one."""
        if torque not in self._unit_flashes:
            unit_pressure = self.curvature.involute_pressure(np.ones((len(self.path), 1)))[:, 0]
            self._unit_flashes[torque] = scuffing.unit_flash(torque, self.path) / np.sqrt(unit_pressure)
        return self._unit_flashes[torque]


def fine_statics(system: System, goal: Goal, flank: int) -> FlankStatics:
    """With the phases of the ordinary statics, whose answers it gives."""
    return FlankStatics(system, goal, flank, max(phase_count(system.pair), _MINIMUM_FINE_PHASES))
