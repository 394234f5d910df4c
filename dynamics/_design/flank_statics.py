"""The statics of one flank, for many micro-geometries. They change only the gap, so all else is built once."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from dynamics._contact.balance import Balanced, balance
from dynamics._contact.cells import Cells, make_cells, solve
from dynamics._contact.conditions import PATH_POINTS
from dynamics._contact.engagement import phase_count
from dynamics._contact.errors import common_gap
from dynamics._contact.flank import has_root_stress, loaded_flank
from dynamics._contact.pattern import Pattern
from dynamics._design.curvature import Curvature
from dynamics._design.goal import Condition
from dynamics._design.scuffing import Scuffing
from dynamics._model.elements import FORCE, MOMENT
from dynamics._model.equilibrium import MeshSpring
from dynamics._system import System
from geometry._base.errors import ComputationError, collected_warnings
from geometry._base.types import Array
from geometry._gear import Gear, Relief
from geometry._modifications import flank_gap, flank_of

HARMONICS = 6
"""Those of the STE that make up its ripple. With fewer, a search moves the error into the next ones."""
_TIP_REGION = 0.05, 0.25
"""In base pitches. A tip's region is as long as the double contact, within this range."""
_UNLOADED = 3.0
"""A ramp that starts from a loaded point starts at so many times its load. So those from where the contact begins
count, and the step into single contact does not."""
_MINIMUM_FINE_PHASES = 128
_TILT_STEPS, _TILT_TOLERANCE = 6, 1e-4
"""Of the tilt on linear supports. The tolerance is of the deflection."""
_REMEMBERED = 36
"""The conditions whose last solution is kept, as a guess for the next."""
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


@dataclass(frozen=True, eq=False)
class Gaps:
    """The gap as drawn, and what a unit of each tolerance adds to it.

    Each runs over the cells of a `FlankStatics`, and then over the pinion's profile and the gear's at mid-face.
    """

    drawn: Array
    deviations: Mapping[str, Array]


@dataclass(frozen=True, eq=False)
class Reading:
    """Under one condition. `ste` is over a mesh cycle, and `load` (N/m) is over the flank's [path, face].

    `peak` is the maximum load, corner contact included. `tips` has the maximum at each end of the path, and `edges`
    at each end of the face. `roots` is the maximum root stress at [gear, half of the face], or zero if the model has
    none. `curvature` holds the `Curvature.ratios`.
    """

    ste: Array
    load: Array
    peak: float
    tips: Array
    edges: Array
    roots: Array
    curvature: Array

    @cached_property
    def harmonics(self) -> Array:
        return 2 * np.abs(np.fft.rfft(self.ste)[1 : HARMONICS + 1]) / len(self.ste)

    @property
    def ripple(self) -> float:
        """The root of the sum of the squared `harmonics`."""
        return math.hypot(*self.harmonics)


class FlankStatics:
    """Frictionless, for teeth that are all alike, at `count` phases of a mesh cycle."""

    def __init__(self, system: System, flank: int, count: int, scuffing: Scuffing | None = None) -> None:
        pair, pattern = system.pair, Pattern(system, 1 - 2 * flank, 0, None, count, 1, even=True)
        self.system, self.flank, self.engagement = system, flank, pattern.engagement
        self.mounting = pattern.mounting
        self.path = np.linspace(pair.path.start, pair.path.end, PATH_POINTS)
        self._phases, self._step = pattern.phases, pattern.step
        self._cells = make_cells(self.engagement, pattern.phases)
        self._radii = self.engagement.radii(self._cells.position)
        self._error = common_gap(pair, system.mesh, flank, np.arange(count) / count)
        self.curvature, self._scuffing = Curvature(pair, self.path), scuffing
        self._profile_radii = self.engagement.radii(self.curvature.positions)
        self._unmodified = -self._missing(flanks_of(system, flank))
        self._unmodified[: self._cells.gap.size] += self._cells.gap.ravel()
        self._unmodified[self._cells.gap.size :] = 0.0
        self._has_roots = [has_root_stress(self.engagement, index) for index in (0, 1)]
        self._places: tuple[np.ndarray, Array] | None = None
        self._unit_flashes: dict[float, Array] = {}
        self._last: dict[Condition, Balanced] = {}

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
            if name == "misalignment":
                deviations[name] = self.engagement.side * self.form(flanks, 0, "lead_slope")
            elif name == "tip_relief":
                deviations[name] = np.zeros_like(self._unmodified)
                for index, gear in enumerate(flanks):
                    depth = gear.tip_relief.amount if gear.tip_relief else 0.0
                    deviations[name] += self.form(flanks, index, name) * tolerated(depth, tolerances[name])
            else:
                deviations[name] = self.form(flanks, 0, name)
        return Gaps(self._unmodified + self._missing(flanks), deviations)

    def read(self, gaps: Gaps, condition: Condition) -> Reading:
        gap = gaps.drawn + sum(size * gaps.deviations[name] for name, size in condition.deviations)
        at_cells, profiles = gap[: self._cells.gap.size].reshape(self._cells.gap.shape), gap[self._cells.gap.size :]
        balanced, mesh = self._balanced(at_cells, condition), self.engagement
        by_line = (balanced.solution.load[:, 0] @ mesh.averaging).swapaxes(0, 1)
        flank = loaded_flank(mesh, self._phases, by_line, mesh.face, balanced.tilt)
        self._places = self._places or flank.places(self.path)
        load, roots = flank.at_places(*self._places), np.zeros((2, 2))
        for index, stress in enumerate(balanced.solution.root_stresses()):
            along_face = stress.max(axis=(0, 1, 2)) * self._has_roots[index]
            roots[index] = np.maximum.reduceat(along_face, [0, len(along_face) // 2])
        approach = balanced.solution.approach[self._step, 0]
        return Reading(
            ste=mesh.side * (approach + self._error),
            load=load,
            peak=float(flank.passage.max()),
            tips=load[[0, -1]].max(axis=1),
            edges=flank.passage[:, [0, -1]].max(axis=0),
            roots=roots,
            curvature=self.curvature.ratios(profiles),
        )

    def _balanced(self, gap: Array, condition: Condition) -> Balanced:
        """From the last solution under this condition, and afresh if that leads nowhere."""
        cells, torque = self._cells.with_gap(gap), abs(condition.torque)
        for guess in (self._last.pop(condition, None), None):
            try:
                found = balance(cells, self.mounting, torque, 0, None, guess)
            except ComputationError:
                if guess is None:
                    raise
                continue
            if np.isfinite(found.solution.approach).all():
                self._last[condition] = found
                if len(self._last) > _REMEMBERED:
                    del self._last[next(iter(self._last))]
                return found
        raise ComputationError(f"The teeth found no equilibrium under {torque:.4g} N·m with a trial micro-geometry.")

    def pressure(self, reading: Reading) -> Array:
        """[path, face], with the curvature of the modified profiles."""
        return self.curvature.pressure(reading.load, reading.curvature)

    def tip_regions(self, shares: Array) -> Array:
        """For each end of the path, from loads over the peak at [path, anything].

        From where the contact starts, the load may rise by the whole peak over a tip's region. This is the load on the
        tip, or more if the load is anywhere above that ramp. So a relief that only moves the tip's edge down the flank
        gains nothing.
        """
        along = shares.max(axis=1)
        from_ends = np.array([along, along[::-1]])
        lowest_start = np.minimum.accumulate(np.minimum(_UNLOADED * from_ends - self._ramp, 0.0), axis=1)
        return np.asarray((from_ends - self._ramp - lowest_start).max(axis=1))

    @cached_property
    def _ramp(self) -> Array:
        pair = self.system.pair
        return np.asarray(
            (self.path - self.path[0]) / (np.clip(pair.contact_ratio - 1, *_TIP_REGION) * pair.base_pitch)
        )

    def scuffing_risk(self, torque: float, load: Array, pressure: Array) -> Array:
        """One over the safety in each half of the path, from loads and pressures at [path, anything]."""
        if self._scuffing is None or torque not in self._scuffing.speeds:
            return np.zeros(2)
        if torque not in self._unit_flashes:
            unit_pressure = self.curvature.involute_pressure(np.ones((len(self.path), 1)))[:, 0]
            self._unit_flashes[torque] = self._scuffing.unit_flash(torque, self.path) / np.sqrt(unit_pressure)
        flash = self._unit_flashes[torque] * np.sqrt((load * pressure).max(axis=1))
        return np.maximum.reduceat(self._scuffing.risk(flash), [0, len(flash) // 2])


class RoughStatics(FlankStatics):
    """Faster, for the trials of a search. After a condition's first solution it keeps the force, and takes the tilt as
    linear in the moment of the load. That is exact for a pair on linear supports."""

    def _balanced(self, gap: Array, condition: Condition) -> Balanced:
        last = self._last.get(condition)
        if last and (found := self._tilted(self._cells.with_gap(gap), last, abs(condition.torque))):
            self._last[condition] = found
            return found
        return super()._balanced(gap, condition)

    def _tilted(self, cells: Cells, last: Balanced, torque: float) -> Balanced | None:
        solution, tilt, loads = last.solution, last.tilt, last.loads.copy()
        compliance, arm = self._tilt_compliance(torque), self._cells.arm.reshape(len(tilt), -1)
        without_moment = tilt - compliance * loads[:, MOMENT]
        for _ in range(_TILT_STEPS):
            solution = solve(cells, solution.force, tilt, solution)
            if not np.isfinite(solution.approach).all():
                break
            moment = self.engagement.width * np.einsum("pc,pc->p", solution.load.reshape(arm.shape), arm)
            by_approach, crossed, by_tilt = solution.tangent.T
            turn = (without_moment + compliance * moment - tilt) / (
                1 - compliance * (by_tilt - crossed**2 / by_approach)
            )
            if np.all(np.abs(turn) * self.system.pair.contact_width * by_approach < _TILT_TOLERANCE * loads[:, FORCE]):
                loads[:, MOMENT] = (tilt - without_moment) / compliance if compliance else moment
                return Balanced(solution, loads, tilt, last.shift)
            tilt = tilt + turn
        return None

    @cached_property
    def _compliances(self) -> dict[float, float]:
        return {}

    def _tilt_compliance(self, torque: float) -> float:
        """In rad/(N·m), from a moment that puts the load a tenth of the face off its middle."""
        if torque not in self._compliances:
            mounting, pair = self.mounting, self.system.pair
            spring, moment = (
                MeshSpring.typical(mounting.mesh, self.flank),
                torque / pair.base_radii[0] * pair.contact_width / 10,
            )
            loads = spring.loads.copy()
            loads[:, MOMENT] = moment
            shift = mounting.deflection(torque, 0, replace(spring, loads=loads)) - mounting.deflection(
                torque, 0, spring
            )
            self._compliances[torque] = float(mounting.jacobian[MOMENT] @ shift[0]) / moment
        return self._compliances[torque]


def fine_statics(system: System, flank: int, scuffing: Scuffing | None = None) -> FlankStatics:
    """With the phases of the ordinary statics, whose answers it gives."""
    return FlankStatics(system, flank, max(phase_count(system.pair), _MINIMUM_FINE_PHASES), scuffing)
