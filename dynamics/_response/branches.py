"""All the periodic responses over a range of speeds that can be followed from its ends, or from many starts."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from dynamics._motion.basins import BasinSearch, is_worth_searching
from dynamics._motion.branch import Tracer, follow_doubled
from dynamics._motion.kernel import observe
from dynamics._motion.orbit import Orbit, Shooting
from dynamics._motion.run import Progress, SteadyRun
from dynamics._motion.settle import enter, orbit_near, settle
from dynamics._motion.simulation import Simulation
from dynamics._motion.start import equilibrium
from dynamics._response.summary import dynamic_factor
from dynamics._response.tally import Tally

SEPARATING, BOTH_FLANKS = "teeth separate", "teeth strike both flanks"
BEYOND = 1.7
"""A branch that leaves the range is followed this factor further, since teeth that separate bend it far back."""
TABLE_HEADROOM = 1.05 * BEYOND
_SHARP, _SHORTEST = 2e-4, 2e-3
"""A change is located to this share of its speed, or to this arc length."""
LEAST_FOLD = 6e-4
"""Of the speed: a branch that turns back by less has met the noise of the integration."""
ROUNDING = 1e-9
"""Of the speed."""
_PASSES, _PEAK_PASSES = 9, 3
"""How often a step may be halved to locate a change, and to locate a peak."""
_HOP = 1.02
"""Where a branch stalls, a new one is sought this factor further on."""
_SAME_DOUBLING, _AT_FOLD = 0.01, 0.005
"""Of the speed."""
_SEARCH_STEP, _SEARCH_STARTS = 1.06, 12
"""Isolated branches are sought at the speeds that are powers of the first, from so many starts at each."""
_UNSTABLE_POINTS = 8
"""An isolated branch is left once it has been unstable for so many steps."""


@dataclass(frozen=True)
class Bifurcation:
    """`kind` is "fold", "period doubling", "Neimark-Sacker", "branch point" or "grazing"."""

    kind: str
    point: "Point"


@dataclass(frozen=True, eq=False)
class Point:
    """An orbit with what decides whether its speed is to be avoided."""

    orbit: Orbit
    dynamic_factor: float | None
    dte_rms: float
    reasons: tuple[str, ...]

    @property
    def speed(self) -> float:
        return self.orbit.speed

    @property
    def contact(self) -> set[str]:
        """Those of the reasons that say which flanks the teeth leave or strike."""
        return {SEPARATING, BOTH_FLANKS} & set(self.reasons)


@dataclass(frozen=True, eq=False)
class Branch:
    """`periods` is in periods of the excitation. An `isolated` branch joins none that a slow run follows."""

    tracer: Tracer
    periods: int
    points: list[Point]
    isolated: bool = False

    @property
    def folds(self) -> list[int]:
        """The points at which it turns round. A fold has an unstable side, so a turn among stable orbits is noise."""
        speeds, folds, furthest = [point.speed for point in self.points], [], 0
        sense = math.copysign(1, speeds[min(1, len(speeds) - 1)] - speeds[0])
        for i, speed in enumerate(speeds):
            if sense * (speed - speeds[furthest]) > 0:
                furthest = i
            elif abs(speed / speeds[furthest] - 1) > LEAST_FOLD:
                if not all(point.orbit.stable for point in self.points[max(furthest - 2, 0) : i + 2]):
                    folds.append(furthest)
                furthest, sense = i, -sense
        return folds

    @property
    def bifurcations(self) -> list[Bifurcation]:
        """In the order of the branch. Each is given by the nearest point, on its stable side if it has one."""
        folds = self.folds
        found = [(index, Bifurcation("fold", self.points[index])) for index in folds]
        for index, (first, second) in enumerate(pairwise(self.points)):
            stable, other = (first, second) if first.orbit.stable else (second, first)
            if first.orbit.is_flipped != second.orbit.is_flipped:
                found.append((index, Bifurcation("period doubling", stable)))
            elif stable.orbit.stable and not other.orbit.stable:
                # A multiplier is also at one where the branch folds, and where it leaves or joins its parent.
                is_known = any(abs(self.points[k].speed / first.speed - 1) < _AT_FOLD for k in (0, *folds, -1))
                if max(other.orbit.multipliers, key=abs).imag:
                    found.append((index, Bifurcation("Neimark-Sacker", stable)))
                elif not is_known:
                    found.append((index, Bifurcation("branch point", stable)))
            if first.contact != second.contact and stable.orbit.stable:
                found.append((index, Bifurcation("grazing", stable)))
        return [bifurcation for _, bifurcation in sorted(found, key=lambda each: each[0])]

    def orbits_at(self, speed: float) -> Iterator[Orbit]:
        """The stable ones."""
        for first, second in pairwise(point.orbit for point in self.points):
            crosses = first.stable and second.stable and (first.speed - speed) * (second.speed - speed) <= 0
            if crosses and (orbit := self.tracer.at_speed(first, second, speed)):
                yield orbit

    @property
    def stable_stretches(self) -> list["Branch"]:
        """Each in the order of rising speed."""

        def character(step: tuple[Point, Point]) -> tuple[bool, bool]:
            first, second = step
            return first.orbit.stable and second.orbit.stable, second.speed > first.speed

        stretches = []
        for (stable, rising), group in groupby(pairwise(self.points), key=character):
            if stable:
                steps = list(group)
                points = [steps[0][0], *(second for _, second in steps)]
                stretches.append(replace(self, points=points if rising else points[::-1]))
        return stretches


def reasons_against(
    apart: float, both_flanks: bool, periods: int, factor: float | None, limit: float
) -> tuple[str, ...]:
    tests = {
        BOTH_FLANKS: both_flanks,
        SEPARATING: 0 < apart < 1 and not both_flanks,
        "subharmonic or irregular motion": periods != 1,
        "high dynamic load": (factor or 0) > limit,
    }
    return tuple(reason for reason, holds in tests.items() if holds)


class Explorer:
    """Over pinion speeds from `low` to `high`, with a `limit` on the dynamic factor."""

    def __init__(self, simulation: Simulation, low: float, high: float, limit: float) -> None:
        self.simulation, self.low, self.high, self.limit = simulation, low, high, limit
        self._pattern = simulation.pattern(low)

    def run_from(self, speed: float, orbit: Orbit | None = None) -> SteadyRun:
        """From an orbit's state, or from equilibrium."""
        state = orbit.state.copy() if orbit else equilibrium(self.simulation, speed)
        run = SteadyRun(self.simulation, speed, state, "compiled")
        run.trim = orbit.trim if orbit else 0.0
        return run

    def judge(self, run: SteadyRun, cycles: int, periods: int) -> tuple[float | None, float, tuple[str, ...]]:
        """The worst dynamic factor, the fastest mesh's DTE rms and the reasons against the next so many cycles."""
        run.go(cycles, tally := Tally(self.simulation, 0))
        return self.verdict(tally, run.speed, periods)

    def verdict(self, tally: Tally, speed: float, periods: int) -> tuple[float | None, float, tuple[str, ...]]:
        """What `judge` returns, for a motion that has been tallied."""
        factors, reasons = [], dict[str, None]()
        for mesh in range(len(self.simulation.meshes)):
            factors.append(dynamic_factor(tally, tally.spreads(mesh)["mesh_force"], speed, mesh))
            both_flanks = bool(tally.share(observe.ON_DRIVE, mesh) and tally.share(observe.ON_BACK, mesh))
            own = reasons_against(tally.share(observe.APART, mesh), both_flanks, periods, factors[-1], self.limit)
            reasons |= dict.fromkeys(own)
        return max(filter(None, factors), default=None), tally.spreads()["dte"].rms, tuple(reasons)

    def _point(self, orbit: Orbit) -> Point:
        enter(run := self.run_from(orbit.speed, orbit), orbit)
        return Point(orbit, *self.judge(run, orbit.cycles, orbit.cycles // self._pattern))

    def _tracer(self, periods: int, angle: float) -> Tracer:
        shooting = Shooting(self.simulation, periods * self._pattern, 0.0, angle)
        return Tracer(shooting, (self.low / BEYOND, self.high * BEYOND))

    def _branch(self, tracer: Tracer, periods: int, orbits: list[Orbit]) -> Branch:
        return self._refined(Branch(tracer, periods, [self._point(orbit) for orbit in orbits]))

    def branches(self, progress: Progress) -> list[Branch]:
        """Those that repeat with the excitation, those of twice its period, and those that join none of these."""
        found: list[Branch] = []
        speed = self.low
        while speed <= self.high * _HOP:
            tracer, orbits = self._followed(min(speed, self.high))
            if orbits:
                found.append(self._branch(tracer, 1, orbits))
                speed = max(speed, *(orbit.speed for orbit in orbits))
            speed *= _HOP
            progress(min(math.log(speed / self.low) / math.log(self.high * _HOP / self.low), 1.0) / 4)
        found += self._doubled(found)
        speeds = self._search_speeds()
        for done, (step, speed) in enumerate(speeds.items(), 1):
            found += self._isolated(speed, found, range(step * _SEARCH_STARTS, (step + 1) * _SEARCH_STARTS))
            progress((1 + done / len(speeds)) / 4)
        return found

    def _search_speeds(self) -> dict[int, float]:
        """By their power. They cover the range, and do not depend on it."""
        first, last = (round(math.log(speed, _SEARCH_STEP)) for speed in (self.low, self.high))
        speeds = {power: _SEARCH_STEP**power for power in range(first, last + 1)}
        return {power: speed for power, speed in speeds.items() if is_worth_searching(self.simulation, speed)}

    def _isolated(self, speed: float, known: list[Branch], starts: range) -> list[Branch]:
        """Through each stable orbit that these starts lead to, and that is on none of the known branches."""
        search = BasinSearch(self.simulation, speed, [orbit for branch in known for orbit in branch.orbits_at(speed)])
        on_branches = len(search.orbits)
        search.try_starts(starts)

        def stays_unstable(orbits: list[Orbit]) -> bool:
            return not any(orbit.stable for orbit in orbits[-_UNSTABLE_POINTS:])

        found = []
        for orbit in search.orbits[on_branches:]:
            periods, rigid_part = orbit.cycles // self._pattern, self.simulation.model.rigid_part
            tracer = self._tracer(periods, float(orbit.state[: len(rigid_part)] @ rigid_part))
            found.append(replace(self._branch(tracer, periods, tracer.both_ways(orbit, stays_unstable)), isolated=True))
        return found

    def _doubled(self, parents: list[Branch]) -> list[Branch]:
        """One from each period doubling, unless one that is known ends there."""
        found: list[Branch] = []
        for parent in parents:
            for first, second in pairwise(point.orbit for point in parent.points):
                if first.is_flipped == second.is_flipped:
                    continue
                ends = (branch.points[k].speed for branch in found for k in (0, -1))
                if any(abs(end / first.speed - 1) <= _SAME_DOUBLING for end in ends):
                    continue
                tracer = self._tracer(2, parent.tracer.shooting.angle)
                orbits = follow_doubled(tracer, first)
                if len(orbits) > 1:
                    found.append(self._branch(tracer, 2, orbits))
        return found

    def stable_at(self, speed: float) -> list[Orbit]:
        """The stable orbits at one speed, on the branch through it."""
        tracer, orbits = self._followed(speed, hasty=True)
        crossing = (step for step in pairwise(orbits) if (step[0].speed - speed) * (step[1].speed - speed) <= 0)
        return [orbit for step in crossing if (orbit := tracer.at_speed(*step, speed)) and orbit.stable]

    def _followed(self, speed: float, hasty: bool = False) -> tuple[Tracer, list[Orbit]]:
        """Both ways from an orbit at this speed, be it stable or not. There may be none."""
        run = self.run_from(speed)
        run.go(run.block)
        first = orbit_near(run, self._pattern)
        if not first and (settled := settle(run)):
            first = settled if settled.cycles == self._pattern else None
        if not first:
            return self._tracer(1, 0.0), []
        tracer = replace(self._tracer(1, float(run.rigid_part(first.state)[0])), hasty=hasty)
        return tracer, tracer.both_ways(first)

    def _refined(self, branch: Branch) -> Branch:
        """With more points wherever something changes, turns or peaks, and with points at the ends of the range."""
        points, tracer = branch.points, branch.tracer
        hopeless: set[Point] = set()
        for done in range(_PASSES):
            more = points[:1]
            for i, (first, second) in enumerate(pairwise(points)):
                if first not in hopeless and self._needs_more(tracer, points, i, done):
                    if middle := tracer.between(first.orbit, second.orbit):
                        more.append(self._point(middle))
                    else:
                        hopeless.add(first)
                more.append(second)
            points = more
        for end in (self.low, self.high):
            for i in range(len(points) - 1, 0, -1):
                before, after = points[i - 1].orbit, points[i].orbit
                crosses = (before.speed - end) * (after.speed - end) < -((ROUNDING * end) ** 2)
                if crosses and (orbit := tracer.at_speed(before, after, end)):
                    points.insert(i, self._point(orbit))
        return replace(branch, points=points)

    def _needs_more(self, tracer: Tracer, points: list[Point], i: int, done: int) -> bool:
        first, second = points[i], points[i + 1]
        if first.orbit.is_flipped != second.orbit.is_flipped:
            return tracer.length(first.orbit, second.orbit) > 10 * _SHORTEST
        if max(first.speed, second.speed) < self.low / _HOP or min(first.speed, second.speed) > self.high * _HOP:
            return False
        return self._changes(points, i, done) and tracer.length(first.orbit, second.orbit) >= _SHORTEST

    @staticmethod
    def _changes(points: list[Point], i: int, done: int) -> bool:
        """Whether the step from point i holds a fold, a change of stability or of reasons, or a peak."""
        first, second = points[i], points[i + 1]
        around = [points[k] for k in (max(i - 1, 0), i, i + 1, min(i + 2, len(points) - 1))]
        steps = np.diff([point.speed for point in around])
        if min(steps[0] * steps[1], steps[1] * steps[2]) < 0:
            return bool(np.abs(steps).max() > _SHARP * first.speed)
        if first.orbit.stable != second.orbit.stable:
            return True
        if not first.orbit.stable:
            return False
        if first.reasons != second.reasons:
            return bool(abs(steps[1]) > _SHARP * first.speed)
        factors = [point.dynamic_factor or 0.0 for point in around]
        return done < _PEAK_PASSES and max(factors[1:3]) > max(factors[0], factors[3])
