"""Whine at every speed of a sweep: the mesh harmonics of the bearing forces, and their peaks.

They come from the frequency domain, on a grid that resolves each mode. Where that has a mesh lose half of its load,
the teeth are far from linear and may separate, so the motion is integrated instead.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, groupby, pairwise

import numpy as np

from dynamics._model.equilibrium import mean_over_planets
from dynamics._model.modes import Mode
from dynamics._motion.basins import has_nonlinear_forces
from dynamics._motion.mesh import LoadedMesh
from dynamics._motion.run import SteadyRun
from dynamics._motion.settle import enter
from dynamics._response.branches import BOTH_FLANKS, SEPARATING, Branch, Explorer, reasons_against
from dynamics._response.harmonic_balance import HARMONICS, HarmonicBalance
from dynamics._response.tally import MOST_SAMPLES, Tally
from geometry._base.threads import in_threads
from geometry._base.types import TINY, Array

DEEPEST_DIP = 0.5
"""Of a mesh's mean force. Up to here, the frequency domain gives the main harmonics within 4 %."""
MOST_PEAKS = 12
SIGNALS = ("bearing_force", "mesh_force", "dte")
_FINEST_STEP, _COARSEST_STEP = 0.002, 0.02
"""In the speed's logarithm. Between these, the step is half the minimum damping ratio."""
_INTEGRATION_STEP, _HALVINGS = 0.03, 3
"""The same where the motion is integrated, and how often that is halved beside the highest point."""
_LEAD_IN, _MOST_LEAD_IN, _WINDOW = 5.0, 600, 24
"""An integration first runs for so many time constants, but so many mesh cycles at most. It is then measured for so
many cycles of the slowest mesh."""
_SHARP, _MOST_TRIES = 1e-4, 12
"""A peak in the frequency domain is located until it moves by less than this share of its speed."""
_PROMINENCE, _FAINT = 0.1, 0.01
"""A peak stands out by this share of its height, and has this share of the highest one's or more."""
_NEAR, _SOFTENED, _EXCITED = 0.1, 0.55, 0.05
"""A resonance lies within the first share of its mode's frequency, or within the damping ratio if that is more. Teeth
that separate are softer, and lower it as far as the second. The mode holds the third share of the energy, or more."""


@dataclass(frozen=True, eq=False)
class Level:
    """The response at one speed. `amplitudes` is [family, signal, harmonic], for the `SIGNALS` in SI units.

    The bearing force is the root of the sum of the squares of all bearings' amplitudes. The other two are the maximum
    of any mesh of the family. `reasons` are those to avoid the speed.
    """

    speed: float
    amplitudes: Array
    dynamic_factor: float | None
    reasons: tuple[str, ...]
    is_integrated: bool


@dataclass(frozen=True)
class Peak:
    """Of the bearing force (N), at the input's `speed`. It may be only the end of the range, with the force rising.

    It has a `mode` only if it is a resonance of that mode.
    """

    stage: str
    harmonic: int
    speed: float
    frequency: float
    bearing_force: float
    mode: Mode | None
    mode_number: int | None
    is_integrated: bool
    is_at_end: bool


@dataclass(frozen=True, eq=False)
class Whine:
    """`levels` rise in speed. Where several responses are stable, each harmonic is that of the loudest.

    `stages` has the names of those in each family, and `peaks` are the highest first.
    """

    stages: list[list[str]]
    levels: list[Level]
    peaks: list[Peak]


class Levels:
    """The two ways to a `Level`: the frequency domain, and integration."""

    def __init__(self, explorer: Explorer) -> None:
        self._explorer, self._simulation = explorer, explorer.simulation
        self._balance, self._overloads = HarmonicBalance(self._simulation), _overloads(self._simulation.meshes)

    @property
    def stages(self) -> list[list[str]]:
        """The names of those in each family."""
        meshes = self._simulation.model.meshes
        return [list(dict.fromkeys(meshes[m].stage_name for m in family)) for family in self._balance.families]

    def _linear(self, speed: float) -> Level:
        solutions, meshes = self._balance.at(speed), self._simulation.meshes
        to_normal = np.array([1 / math.cos(mesh.stage.pair.base_helix_angle) for mesh in meshes])
        amplitudes = [
            _amplitudes(solution.bearing_forces, (to_normal * solution.force)[:, family], solution.dte[:, family])
            for solution, family in zip(solutions, self._balance.families, strict=True)
        ]
        factor = float(((1 + np.sum([solution.rise for solution in solutions], axis=0)) * self._overloads).max())
        is_nonlinear = not -np.sum([solution.dip for solution in solutions], axis=0).min() < DEEPEST_DIP
        reasons = reasons_against(0.0, False, 1, factor, self._explorer.limit)
        return Level(speed, np.array(amplitudes), factor, reasons, is_nonlinear)

    def _settled_run(self, speed: float, before: SteadyRun | None) -> SteadyRun:
        if before:
            run = SteadyRun(self._simulation, speed, before.state.copy(), "compiled")
            run.phase, run.trim = before.phase, before.trim
        else:
            run = self._explorer.run_from(speed)
        fading = _LEAD_IN * run.rate / max(self._simulation.linear.slowest_decay(speed), TINY)
        run.go(run.block * math.ceil(min(fading, _MOST_LEAD_IN) / run.block))
        return run

    def _measured(self, run: SteadyRun, cycles: int, window: Callable[[int], Array]) -> Level:
        run.go(cycles, tally := Tally(self._simulation, MOST_SAMPLES))
        amplitudes = []
        for family in self._balance.families:
            histories = [history for mesh in family if (history := tally.histories(None, mesh))]
            first, weights = histories[0], window(len(histories[0].time))
            waves = (
                2 * weights / weights.sum() * np.exp(-1j * math.tau * np.outer(range(1, HARMONICS + 1), first.phase))
            )
            bearings = [*first.bearing_forces.values(), *first.support_forces.values()]
            signals = bearings, [each.mesh_force for each in histories], [each.dte for each in histories]
            about_mean = (np.transpose(signal) - np.average(signal, 1, weights) for signal in signals)
            amplitudes.append(_amplitudes(*(waves @ signal for signal in about_mean)))
        factor, _, reasons = self._explorer.verdict(tally, run.speed, 1)
        return Level(run.speed, np.array(amplitudes), factor, reasons, True)

    def _over_a_window(self, run: SteadyRun) -> Level:
        """For a motion that need not repeat."""
        meshes = self._simulation.model.meshes
        return self._measured(run, math.ceil(_WINDOW * meshes[0].cycles / meshes[-1].cycles), np.hanning)


class WhineSolver(Levels):
    """Over an explorer's range. The stable `stretches` of its branches spare an integration where they reach."""

    def __init__(self, explorer: Explorer, stretches: Sequence[Branch] = (), fineness: int = 1) -> None:
        super().__init__(explorer)
        self._fineness = fineness
        self._stretches = [stretch for stretch in stretches if not stretch.isolated]
        self._linear_levels = list(in_threads(self._linear, self._grid().tolist(), "Solving the whine"))

    @property
    def is_linear(self) -> bool:
        """Whether the frequency domain serves at every speed."""
        return not any(map(self._is_nonlinear, self._linear_levels))

    def solved(self) -> Whine:
        linear, integrated, reached = self._linear_levels, list[list[Level]](), math.inf
        for is_nonlinear, group in groupby(reversed(linear), key=self._is_nonlinear):
            speeds = [level.speed for level in group if level.speed < reached]
            if is_nonlinear and speeds:
                integrated.append(self._integrated(speeds[-1], speeds[0]))
                reached = integrated[-1][0].speed
        outside = [one for one in linear if not any(run[0].speed <= one.speed <= run[-1].speed for run in integrated)]
        return self._with_peaks(sorted(chain(outside, *integrated), key=lambda level: level.speed))

    def _grid(self) -> Array:
        """Even in the logarithm, with the resonances themselves of modes that are damped too lightly for that."""
        low, high, meshes = self._explorer.low, self._explorer.high, self._simulation.model.meshes
        middle = math.sqrt(low * high)
        reached = HARMONICS * high * meshes[0].cycles
        modes = [mode for mode in self._simulation.linear.modes(middle) if mode.frequency < reached]
        step = np.clip(min((mode.damping_ratio for mode in modes), default=1.0) / 2, _FINEST_STEP, _COARSEST_STEP)
        even = _spaced(low, high, float(step) / self._fineness)
        paces = np.outer([meshes[family[0]].cycles for family in self._balance.families], range(1, HARMONICS + 1))
        sharp = np.outer([mode.frequency for mode in modes if mode.damping_ratio < 2 * _FINEST_STEP], 1 / paces)
        return np.union1d(even, sharp[(low < sharp) & (sharp < high)])

    def _is_nonlinear(self, level: Level) -> bool:
        """Also where a second response with separating teeth overhangs the calm one, and a step beyond its end. A
        user's nonlinear force is far from its slope at rest wherever it matters, so there the stretches serve."""
        if self._stretches and has_nonlinear_forces(self._simulation):
            return True
        steps = (step for stretch in self._stretches for step in pairwise(stretch.points))
        low, high = level.speed * math.exp(-_COARSEST_STEP), level.speed * math.exp(_COARSEST_STEP)
        return level.is_integrated or any(
            a.speed <= high and b.speed >= low for a, b in steps if a.contact or b.contact
        )

    def _integrated(self, low: float, high: float) -> list[Level]:
        """From the stretches' orbits. Elsewhere it goes down in speed, which is the way to the harder response."""
        curves = [list(self._on_stretch(stretch, low, high)) for stretch in self._stretches]
        curves = [curve for curve in curves if len(curve) > 1]

        def covering(speed: float) -> list[list[Level]]:
            return [curve for curve in curves if curve[0].speed <= speed <= curve[-1].speed]

        grid = _spaced(low, high, _INTEGRATION_STEP / self._fineness).tolist()
        known = {level.speed for curve in curves for level in curve if low <= level.speed <= high}
        found = [_loudest(speed, covering(speed)) for speed in known.union(filter(covering, grid))]
        found += self._going_down([speed for speed in grid if not covering(speed)])
        return sorted(found, key=lambda level: level.speed)

    def _on_stretch(self, stretch: Branch, low: float, high: float) -> Iterator[Level]:
        """Its points between two speeds, with the next one on each side."""
        points = stretch.points
        for i, point in enumerate(points):
            if points[max(i - 1, 0)].speed <= high and points[min(i + 1, len(points) - 1)].speed >= low:
                enter(run := self._explorer.run_from(point.speed, point.orbit), point.orbit)
                yield self._measured(run, point.orbit.cycles, np.ones)

    def _going_down(self, speeds: list[float]) -> list[Level]:
        """Without branches it goes on below the speeds, for as long as the teeth keep separating."""
        runs: dict[float, SteadyRun] = {}
        levels: dict[float, Level] = {}

        def integrate(speed: float) -> None:
            above = runs.get(min((each for each in runs if each > speed), default=0.0))
            runs[speed] = run = self._settled_run(speed, above)
            levels[speed] = self._over_a_window(run)

        for speed in reversed(speeds):
            integrate(speed)
        while levels and not self._stretches and (lowest := min(levels)) > self._explorer.low:
            if not {SEPARATING, BOTH_FLANKS} & set(levels[lowest].reasons):
                break
            integrate(max(lowest * math.exp(-_INTEGRATION_STEP / self._fineness), self._explorer.low))
        for _ in range(_HALVINGS if len(levels) > 1 else 0):
            rising = sorted(levels)
            top = int(np.argmax([levels[speed].amplitudes[:, 0].max() for speed in rising]))
            for neighbour in reversed(rising[max(top - 1, 0) : top + 2]):
                if 0 < abs(math.log(neighbour / rising[top])) < 2 * _INTEGRATION_STEP:
                    integrate(math.sqrt(neighbour * rising[top]))
        return list(levels.values())

    def _with_peaks(self, levels: list[Level]) -> Whine:
        """Each one in the frequency domain is solved again at its own top, and joins the `levels`."""
        forces = np.array([level.amplitudes[:, 0] for level in levels])
        tops = [
            (forces[index, family, order], index, family, order)
            for family, order in np.ndindex(forces.shape[1:])
            for index in _tops(forces[:, family, order])
        ]
        loud = [top for top in sorted(tops, reverse=True)[:MOST_PEAKS] if top[0] > _FAINT * forces.max()]
        located = [(self._at_top(levels, index, family, order), family, order) for _, index, family, order in loud]
        by_speed = {level.speed: level for level in [*levels, *(level for level, *_ in located)]}
        peaks = [self._peak(*each, ends=(levels[0].speed, levels[-1].speed)) for each in located]
        rising = [by_speed[speed] for speed in sorted(by_speed)]
        return Whine(self.stages, rising, sorted(peaks, key=lambda peak: -peak.bearing_force))

    def _at_top(self, levels: list[Level], index: int, family: int, order: int) -> Level:
        level, near = levels[index], levels[max(index - 1, 0) : index + 2]
        if len(near) < 3 or any(each.is_integrated for each in near):
            return level

        def height(each: Level) -> float:
            return float(each.amplitudes[family, 0, order])

        below, top, above = near
        for _ in range(_MOST_TRIES):
            speed = _resonance_top([each.speed for each in (below, top, above)], list(map(height, (below, top, above))))
            if abs(speed - top.speed) < _SHARP * top.speed:
                break
            tried = sorted((below, top, above, self._linear(speed)), key=lambda each: each.speed)
            below, top, above = tried[:3] if height(tried[1]) >= height(tried[2]) else tried[1:]
        return replace(top, is_integrated=False)

    def _peak(self, level: Level, family: int, order: int, ends: tuple[float, float]) -> Peak:
        """Its stage has the strongest excitation."""
        model, solution = self._simulation.model, self._balance.at(level.speed)[family]
        modes = self._simulation.linear_at(level.speed).modes(level.speed)
        mass = model.mass[np.ix_(model.moving, model.moving)]
        energies = [
            abs(mode.shape.conj() @ mass @ solution.shift[order]) ** 2 / (mode.shape.conj() @ mass @ mode.shape).real
            for mode in modes
        ]
        strongest = self._balance.families[family][int(np.abs(solution.excitation[order]).argmax())]
        frequency = (order + 1) * level.speed * model.meshes[strongest].cycles
        number = _resonating(modes, np.divide(energies, sum(energies)), frequency, level.reasons)
        return Peak(
            stage=model.meshes[strongest].stage_name,
            harmonic=order + 1,
            speed=level.speed,
            frequency=frequency,
            bearing_force=float(level.amplitudes[family, 0, order]),
            mode=modes[number - 1] if number else None,
            mode_number=number,
            is_integrated=level.is_integrated,
            is_at_end=level.speed in ends,
        )


def _overloads(meshes: Sequence[LoadedMesh]) -> Array:
    """Each mesh's mean force over the nominal one, but at least 1. It is more for a planet with more than its share."""
    forces = [abs(mesh.force) for mesh in meshes]
    nominal = mean_over_planets([mesh.element for mesh in meshes], forces)
    return np.maximum(forces / np.maximum(nominal, TINY), 1.0)


def _resonating(modes: list[Mode], shares: Array, frequency: float, reasons: Sequence[str]) -> int | None:
    """The number, from 1, of the mode near this frequency that the mesh excites most, if it excites one.

    `shares` are the modes' shares of the linear response's kinetic energy.
    """
    are_apart, found = bool({SEPARATING, BOTH_FLANKS} & set(reasons)), {}
    for number, (mode, share) in enumerate(zip(modes, shares, strict=True), 1):
        width = max(_NEAR, mode.damping_ratio)
        lowest = _SOFTENED if are_apart else 1 - width
        if share >= _EXCITED and lowest <= frequency / mode.frequency <= 1 + width:
            found[number] = share
    return max(found, key=found.__getitem__, default=None)


def _spaced(low: float, high: float, step: float) -> Array:
    return np.geomspace(low, high, math.ceil(math.log(high / low) / step) + 1)


def _amplitudes(bearings: np.ndarray, forces: np.ndarray, dtes: np.ndarray) -> Array:
    """[signal, harmonic], from complex amplitudes over [harmonic, bearing or mesh]."""
    return np.array([np.linalg.norm(bearings, axis=1), np.abs(forces).max(axis=1), np.abs(dtes).max(axis=1)])


def _loudest(speed: float, curves: list[list[Level]]) -> Level:
    """Of the responses that are stable at a speed, each on straight lines between its levels."""
    amplitudes, nearest = [], []
    for curve in curves:
        place = float(np.interp(speed, [level.speed for level in curve], np.arange(len(curve))))
        below = min(int(place), len(curve) - 2)
        first, second = curve[below].amplitudes, curve[below + 1].amplitudes
        amplitudes.append(first + (place - below) * (second - first))
        nearest.append(curve[round(place)])
    hardest = max(nearest, key=lambda level: level.dynamic_factor or 0.0)
    return replace(hardest, speed=speed, amplitudes=np.max(amplitudes, axis=0))


def _resonance_top(speeds: list[float], heights: list[float]) -> float:
    """The speed of the top, from three points of which the middle one is highest. Near a resonance the inverse square
    of the amplitude is a parabola."""
    below, above = speeds[1] - speeds[0], speeds[2] - speeds[1]
    rise_below, rise_above = ((heights[1] / max(height, _FAINT * heights[1])) ** 2 - 1 for height in heights[::2])
    shift = (rise_below * above**2 - rise_above * below**2) / (2 * (rise_below * above + rise_above * below) + TINY)
    return speeds[1] + shift


def _tops(curve: Array) -> list[int]:
    """The peaks that stand out, and an end of the curve if it is the highest point.

    A peak stands out over the dips between it and higher ground. The end of the range is no such dip, since the curve
    may fall further beyond it.
    """

    def dip(side: Array, height: float) -> float:
        higher = np.flatnonzero(side > height)
        return float(side[: higher[0]].min()) if len(higher) else 0.0

    tops = []
    for index in np.flatnonzero((curve[1:-1] > curve[:-2]) & (curve[1:-1] >= curve[2:])).tolist():
        before, height, after = curve[index + 1 :: -1], curve[index + 1], curve[index + 1 :]
        if max(dip(before, height), dip(after, height)) < (1 - _PROMINENCE) * height:
            tops.append(index + 1)
    return list(dict.fromkeys([*tops, int(curve.argmax())]))
