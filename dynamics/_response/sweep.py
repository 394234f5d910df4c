"""A sweep in speed: its branches, the bands to avoid, and the response that a slow run up or down would meet."""

import math
from bisect import bisect
from collections.abc import Hashable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from dynamics._contact.checks import check_gearbox
from dynamics._efficiency.heat import at_working_temperature
from dynamics._motion.basins import STARTS, BasinSearch, has_nonlinear_forces
from dynamics._motion.orbit import Orbit
from dynamics._motion.run import Progress, SteadyRun
from dynamics._motion.settle import enter, settle
from dynamics._motion.shortcut import close_pattern
from dynamics._motion.simulation import Simulation
from dynamics._motion.start import equilibrium
from dynamics._operation import Operation, Solver, at_speed
from dynamics._response.branches import LEAST_FOLD, ROUNDING, TABLE_HEADROOM, Branch, Explorer, Point
from dynamics._response.coexisting import attractors
from dynamics._response.cuts import OrderCuts
from dynamics._response.results import Attractor, Response
from dynamics._response.simulate import simulate, steady_response
from dynamics._response.summary import orbit_response, summarise, warn_of
from dynamics._response.tally import MOST_SAMPLES, Tally
from dynamics._response.whine import Level, Whine, WhineSolver
from dynamics._train import Gearbox
from geometry._base.errors import warn
from geometry._base.forks import has_spare_core, in_background

MOST_COST, MOST_JACOBIAN_COST = 100, 500
"""In mesh cycles, as `pattern_cost` counts them: the costliest excitation whose branches are followed, and the same
times the number of states. Beyond these, following takes many minutes."""
HISTORY_CYCLES = 240
JUMPS = "the response jumps"
_SLIVER = 2e-3
"""Of the speed: gaps and overlaps that are narrower come from locating their ends."""
_OVER_THE_EDGE = 3e-3
"""Of the speed: how far beyond its end a branch is left."""
_NO_WIDTH = 1e-7
"""Of the speed: a band this narrow only touches the range."""
_SAME = 0.05
"""Orbits are the same within this share of their extent."""
_IRREGULAR_SAMPLES, _IRREGULAR_SPAN = 5, 0.1
"""Where no orbit is stable, the motion is run at so many speeds in each such span of the speed's logarithm."""


@dataclass(frozen=True)
class Band:
    """Speeds to avoid, in rad/s, with the maximum dynamic factor of any stable response between them.

    An `isolated` band is that of isolated branches, which only a perturbation leads to. It may overlap the others.
    """

    low: float
    high: float
    dynamic_factor: float | None
    reasons: tuple[str, ...]
    isolated: bool = False


def _maximum(factors: Iterable[float | None]) -> float | None:
    return max(filter(None, factors), default=None)


def _union(first: tuple[str, ...], second: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(first + second))


def merged(bands: list[Band]) -> list[Band]:
    """Bands of one kind that touch become one."""
    found: list[Band] = []
    for band in sorted(bands, key=lambda band: (band.isolated, band.low)):
        if not found or band.low > found[-1].high * (1 + _SLIVER) or band.isolated != found[-1].isolated:
            found.append(band)
            continue
        last = found[-1]
        factor = _maximum([last.dynamic_factor, band.dynamic_factor])
        found[-1] = Band(last.low, max(last.high, band.high), factor, _union(last.reasons, band.reasons), last.isolated)
    return sorted(found, key=lambda band: band.low)


def _bands_between(points: Sequence[Point | Level], isolated: bool) -> Iterator[Band]:
    for first, second in pairwise(points):
        if reasons := _union(first.reasons, second.reasons):
            factor = _maximum([first.dynamic_factor, second.dynamic_factor])
            yield Band(first.speed, second.speed, factor, reasons, isolated)


class SpeedSweep:
    """From `low` to `high` in rad/s. `move_to` takes the speeds in the order of the run, and `response` then answers.

    A run of a given length, or an excitation with a long period, has no `branches`: it is integrated at each speed.
    The same holds for a force that changes with time, since its period is another one at each speed.
    """

    def __init__(
        self, system: Gearbox, operation: Operation, solver: Solver, low: float, high: float, limit: float
    ) -> None:
        check_gearbox(system)
        self.system = system
        # In a housing the oil warms with the speed. The branches are those of the oil in the middle of the range.
        system = at_working_temperature(system, at_speed(operation, math.sqrt(low * high)))
        torque = max((at_speed(operation, speed).point()[1] for speed in (low, high)), key=abs)
        self.simulation = Simulation.of(system, at_speed(operation, low), solver, (low, high), torque, TABLE_HEADROOM)
        self.low, self.high, self._explorer = low, high, Explorer(self.simulation, low, high, limit)
        has_shaker = any(force._law.uses_time for force in system.forces)
        if has_shaker:
            warn(
                "forces: what a force of time excites shows only at the speeds that are run. The curves and the bands "
                "between them, the whine and the resonances are those that the meshes excite."
            )
        is_timed = bool(solver.cycles or solver.duration) or has_shaker
        cost = self.simulation.pattern_cost(low)
        is_affordable = cost <= MOST_COST and cost * self.simulation.modal.count <= MOST_JACOBIAN_COST
        self.follows_branches = is_affordable and not is_timed
        self._takes_shortcut = not (is_affordable or is_timed) and solver.method == "compiled"
        self.branches: list[Branch] = []
        self._stretches: list[Branch] = []
        self._known_whine: Whine | None = None
        self._on: Branch | None = None
        self._speed = low
        self._run: SteadyRun | None = None

    @property
    def _needs_own_simulations(self) -> bool:
        """One simulation has one oil, and the grid of tilts and the slopes of the forces that suit one load."""
        can_tilt = any(mesh.can_tilt for mesh in self.simulation.model.meshes)
        load_varies = len(self.simulation.drive.load_speeds) > 1
        return bool(self.system.lubrication.housing or (load_varies and (can_tilt or self.system.forces)))

    @property
    def can_run_in_parallel(self) -> bool:
        return self.simulation.solver.method == "compiled" and not (
            self.follows_branches or self._needs_own_simulations
        )

    def start_at(self, speed: float) -> np.ndarray:
        """The equilibrium, for an `independent_copy`. It also builds the force maps that all copies share."""
        self.simulation.compiled.narrow_maps()
        return equilibrium(self.simulation, speed)

    def independent_copy(self, start: np.ndarray) -> "SpeedSweep":
        """One whose responses begin from this state, and that another thread may use meanwhile."""
        other = copy(self)
        other.simulation = self.simulation.independent_copy()
        other._run = SteadyRun(other.simulation, self.low, start, "compiled")
        return other

    def explore(self, progress: Progress) -> None:
        """Follow the branches. Meanwhile another core solves the whine, which holds if the teeth never separate."""
        if not self.follows_branches:
            return
        _ = self.simulation.compiled  # Its force maps take both cores.
        with in_background(self._linear_whine if has_spare_core() else lambda: None) as linear_whine:
            self.branches = self._explorer.branches(progress)
            self._stretches = [stretch for branch in self.branches for stretch in branch.stable_stretches]
            if not any(point.contact for stretch in self._stretches for point in stretch.points):
                self._known_whine = linear_whine()

    def _linear_whine(self) -> Whine | None:
        may_be_linear = self.simulation.drive.torque and not has_nonlinear_forces(self.simulation)
        solver = WhineSolver(self._explorer) if may_be_linear else None
        return solver.solved() if solver and solver.is_linear else None

    @cached_property
    def whine(self) -> Whine | None:
        """None without a torque, since the teeth then rattle or rest. Ask for it after `explore`."""
        if not self.simulation.drive.torque:
            return None
        return self._known_whine or WhineSolver(self._explorer, self._stretches).solved()

    @cached_property
    def cuts(self) -> OrderCuts:
        """They need a torque, but no `explore`."""
        return OrderCuts(self._explorer)

    @property
    def folds(self) -> list[float]:
        """Of the motion that repeats with the excitation, within the range and rising."""
        single = [branch for branch in self.branches if branch.periods == 1]
        found = sorted(branch.points[fold].speed for branch in single for fold in branch.folds)
        distinct = [fold for before, fold in pairwise([0.0, *found]) if fold > before * (1 + LEAST_FOLD)]
        return [fold for fold in distinct if self.low <= fold <= self.high]

    def bands(self) -> list[Band]:
        """From the branches, or else from the `whine`, so they do not depend on the speeds that are asked for."""
        low, high = self.low, self.high
        if self.follows_branches:
            found = [*self._bands_on_stretches(), *self._overlaps, *self._gaps()]
        else:
            found = list(_bands_between(self.whine.levels, False)) if self.whine else []
        within = (replace(band, low=max(band.low, low), high=min(band.high, high)) for band in found)
        return merged([band for band in within if band.high - band.low > _NO_WIDTH * low])

    def coexisting(self) -> dict[float, tuple[Attractor, ...]]:
        """The stable responses with their basins, at one speed in each range in which the response can jump: in the
        middle of the overlap with the maximum dynamic factor."""
        overlaps = [replace(b, low=max(b.low, self.low), high=min(b.high, self.high)) for b in self._overlaps]
        overlaps, found = [band for band in overlaps if band.low < band.high], {}
        for whole in merged(overlaps):
            inside = (b for b in overlaps if b.isolated == whole.isolated and whole.low <= b.low <= whole.high)
            worst = max(inside, key=lambda band: (band.dynamic_factor or 0.0, band.high - band.low))
            speed = (worst.low + worst.high) / 2
            known = [orbit for branch in self.branches for orbit in branch.orbits_at(speed)]
            search = BasinSearch(self.simulation, speed, known)
            search.try_starts(range(STARTS))
            found[speed] = attractors(search)
        return found

    def _bands_on_stretches(self) -> Iterator[Band]:
        for stretch in self._stretches:
            yield from _bands_between(stretch.points, stretch.isolated)

    @cached_property
    def _overlaps(self) -> list[Band]:
        """Where two different responses are stable."""
        found = []
        for first, second in combinations(self._stretches, 2):
            low = max(first.points[0].speed, second.points[0].speed)
            high = min(first.points[-1].speed, second.points[-1].speed)
            if high <= low * (1 + _SLIVER):
                continue
            middle = (low + high) / 2
            if self._same(self._orbit_at(first, middle), self._orbit_at(second, middle)):
                continue
            start, end = max(low, self.low), min(high, self.high)
            inside = (point for point in first.points + second.points if start <= point.speed <= end)
            factor = _maximum(point.dynamic_factor for point in inside)
            found.append(Band(low, high, factor, (JUMPS,), first.isolated or second.isolated))
        return found

    def _gaps(self) -> Iterator[Band]:
        """Where no orbit that was followed is stable, the motion is integrated at a few speeds of its own."""
        explorer = self._explorer
        followed = (each for each in self._stretches if not each.isolated)
        covered = merged([Band(each.points[0].speed, each.points[-1].speed, None, ()) for each in followed])
        edges = [0.0, *(edge for band in covered for edge in (band.low, band.high)), math.inf]
        for low, high in zip(edges[::2], edges[1::2], strict=True):
            low, high = max(low, self.low), min(high, self.high)
            if high <= low * (1 + _SLIVER):
                continue
            count = _IRREGULAR_SAMPLES * math.ceil(math.log(high / low) / _IRREGULAR_SPAN)
            for first, last in pairwise(np.geomspace(low, high, count + 1).tolist()):
                run = explorer.run_from(math.sqrt(first * last))
                if orbit := settle(run):
                    enter(run, orbit)
                cycles = orbit.cycles if orbit else HISTORY_CYCLES
                factor, _, reasons = explorer.judge(run, cycles, orbit.cycles // run.pattern if orbit else 0)
                if reasons:
                    yield Band(first, last, factor, reasons)

    @staticmethod
    def _same(first: Orbit | None, second: Orbit | None) -> bool:
        return bool(first and second and first.cycles == second.cycles and first.distance(second.probes[0]) < _SAME)

    @staticmethod
    def _covers(stretch: Branch, speed: float) -> bool:
        return stretch.points[0].speed * (1 - ROUNDING) <= speed <= stretch.points[-1].speed * (1 + ROUNDING)

    def _orbit_at(self, stretch: Branch, speed: float) -> Orbit | None:
        after = min(max(bisect(stretch.points, speed, key=lambda point: point.speed), 1), len(stretch.points) - 1)
        return stretch.tracer.at_speed(stretch.points[after - 1].orbit, stretch.points[after].orbit, speed)

    def _fall(self, run: SteadyRun) -> Branch | None:
        """The stretch that a motion ends on. The run is kept for a motion that ends on none."""
        self._run, orbit = run, settle(run)
        if orbit:
            enter(run, orbit)
        near = (stretch for stretch in self._stretches if orbit and self._covers(stretch, run.speed))
        return next((stretch for stretch in near if self._same(orbit, self._orbit_at(stretch, run.speed))), None)

    def _carried_on(self, speed: float) -> SteadyRun:
        if not self._run:
            return self._explorer.run_from(speed)
        run = SteadyRun(self.simulation, speed, self._run.state.copy(), "compiled")
        run.trim = self._run.trim
        return run

    def move_to(self, speed: float) -> Hashable | None:
        """Stay on a stretch to its end, and fall from there. Returns what is the same only for the same response."""
        rising, self._speed = speed > self._speed, speed
        for _ in self._stretches:
            if not self._on or self._covers(self._on, speed):
                break
            if rising:
                end = self._on.points[-1].orbit
                beyond = min(end.speed * (1 + _OVER_THE_EDGE), speed)
            else:
                end = self._on.points[0].orbit
                beyond = max(end.speed * (1 - _OVER_THE_EDGE), speed)
            self._on = self._fall(self._explorer.run_from(beyond, end))
        if self.follows_branches and not (self._on and self._covers(self._on, speed)):
            self._on = self._fall(self._carried_on(speed))
        return (id(self._on), speed) if self._on else None

    def response(self, start: np.ndarray | None = None) -> Response:
        """At the speed last moved to. Where it must be integrated, that is from `start` or from the last state."""
        simulation, speed = self.simulation, self._speed
        simulation.compiled.narrow_maps()
        orbit = self._orbit_at(self._on, speed) if self._on else None
        run = self._explorer.run_from(speed, orbit) if orbit else self._carried_on(speed)
        if start is not None:
            run.state, run.trim = start.copy(), 0.0
        self._run, run.method = run, simulation.solver.method
        if self._needs_own_simulations:
            operation = at_speed(simulation.drive.operation, speed)
            response = simulate(self.system, operation, simulation.solver, start=run.state, histories=HISTORY_CYCLES)
            run.state = response.end
            return response
        if orbit and orbit.stable:
            response = orbit_response(simulation, orbit, method=simulation.solver.method)
        elif self._takes_shortcut and (closed := close_pattern(run, lambda: Tally(simulation, MOST_SAMPLES))):
            response = summarise(run, closed[1], speed, closed[0], has_modes=False)
        else:
            return steady_response(run, HISTORY_CYCLES, lambda share: None)
        warn_of(response, simulation.drive)
        return response
