"""Run at a constant speed until the motion is on a stable orbit, or has shown that it finds none."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from dynamics._contact.errors import hunting_cycles
from dynamics._motion.lyapunov import growth_rate
from dynamics._motion.orbit import Orbit, Shooting
from dynamics._motion.pipeline import go_observed
from dynamics._motion.run import BLOCK, PROBES, Observer, Progress, SteadyRun
from geometry._base.errors import warn
from geometry._base.types import TINY, Array

LONGEST_PERIOD = 12
"""In periods of the excitation."""
LONGEST_PATTERN, MOST_COST = 2400, 1500
"""In mesh cycles: the longest excitation that a run covers, and the most that Newton's method may integrate for one
Jacobian."""
_MOST_CYCLES, _FEWEST_BLOCKS, _UNSETTLED_CYCLES = 960, 8, 240
_NEAR, _ON = 0.3, 0.02
"""Of an orbit's extent: a motion this near to a stable one ends on it, and one this near is on it."""
_MOST_PUSHES, _PUSH = 6, 3.0
"""A motion that lingers by an unstable orbit has its distance from it multiplied, so many times at most."""
_DIED_AWAY = 1e-3
"""Of the start-up's vibration."""
_MOST_TRIMS = 30
_SLOWEST_CYCLES = 24
"""A quasi-periodic motion is measured for so many cycles of its slowest mesh."""
_STILL = 1e-4
"""Of the size of the vibration to expect."""
_RESOLVED, _ABOVE_THE_FLOOR = 1e-6, 0.5
"""A multiplier below the first may be lost in the errors of the monodromy matrix. The second holds in its place if the
mesh follows free gears."""


@dataclass(frozen=True)
class Ending:
    """`period` is in mesh cycles, or None. `growth` is the largest Lyapunov exponent, per mesh cycle."""

    period: int | None
    multiplier: float | None
    growth: float
    orbit: Orbit | None = None
    is_quasi_periodic: bool = False

    @classmethod
    def on(cls, orbit: Orbit) -> "Ending":
        growth = math.log(max(orbit.largest_multiplier, TINY)) / orbit.cycles
        return cls(orbit.cycles, orbit.largest_multiplier, growth, orbit)

    def resolved(self, run: SteadyRun) -> "Ending":
        """Over a long period the multiplier is too small to measure, so it comes from the Lyapunov exponent."""
        if not self.orbit or self.orbit.cycles == 1:
            return self
        # A perturbation shifts the phase of a mesh that follows free gears, which leaves a floor in the monodromy.
        has_floor = run.simulation.drive.follows and not run.simulation.model.held
        if self.orbit.largest_multiplier > (_ABOVE_THE_FLOOR if has_floor else _RESOLVED):
            return self
        growth = growth_rate(run)
        return replace(self, multiplier=math.exp(growth * self.orbit.cycles), growth=growth) if growth < 0 else self


def orbit_near(run: SteadyRun, cycles: int) -> Orbit | None:
    """By Newton's method from where the run stands, with its shortest period."""
    shooting = Shooting(run.simulation, cycles, run.phase % run.pattern, run.rigid_part(run.state)[0])
    extent = run.extent() if len(run.probes) else 1.0
    orbit = shooting.solve(shooting.unknowns(run.state, run.trim, run.speed), max(extent, run.strictness))
    if orbit is None:
        return None
    for part in range(run.pattern, cycles, run.pattern):
        if cycles % part == 0 and np.abs(orbit.probes[part * PROBES] - orbit.probes[0]).max() < _ON * orbit.extent:
            shorter = Shooting(run.simulation, part, shooting.phase, shooting.angle)
            return shorter.solve(orbit.unknowns, orbit.extent)
    return orbit


def repetition(probes: Array, pattern: int, within: float) -> int | None:
    """The shortest period with which the last probes repeat about as well as with any, and `within` their extent."""
    mismatches, longest = {}, min(LONGEST_PERIOD * pattern, len(probes) // PROBES // 2)
    extent = np.ptp(probes[len(probes) // 2 :], axis=0).max() + TINY
    for period in range(pattern, longest + 1, pattern):
        earlier, later = np.split(probes[-2 * period * PROBES :], 2)
        mismatches[period] = np.abs(later - earlier).max() / extent
    best = min(mismatches.values(), default=math.inf)
    return next((period for period, mismatch in mismatches.items() if mismatch < min(2 * best + _ON, within)), None)


def _nearby_orbits(run: SteadyRun) -> Iterator[Orbit]:
    """With a longer period if the run repeats far better with that, and with the excitation's own."""
    for period in sorted({repetition(run.probes, run.pattern, _NEAR) or run.pattern, run.pattern}, reverse=True):
        if orbit := orbit_near(run, period):
            yield orbit


def is_still(run: SteadyRun) -> bool:
    """Whether unloaded gears float without touching. Nothing draws them back, so they have no stable orbit."""
    return not run.simulation.drive.torque and run.extent() < _STILL


def settle(run: SteadyRun, progress: Progress = lambda share: None) -> Orbit | None:
    """The stable orbit that the motion ends on. The run itself stops short of it."""
    most, pushes = max(_MOST_CYCLES, _FEWEST_BLOCKS * run.block), 0
    run.simulation.steps.check_length(most / run.rate, run.speed)
    distances: list[float] = []
    blocks = 0
    while run.cycles < most:
        # Tries grow rarer, since each that fails costs several blocks.
        blocks += 1
        run.go(run.block * math.ceil(blocks / 4))
        progress(run.cycles / (most + _UNSETTLED_CYCLES))
        if is_still(run):
            return None
        here = run.modal.deformation(run.state)
        for orbit in _nearby_orbits(run):
            distance = orbit.distance(here)
            if orbit.stable:
                distances.append(distance)
                creeps_closer = run.cycles >= most and distance < distances[0] / 2
                if distance < _NEAR or creeps_closer:
                    return orbit
            elif distance < 1 and pushes < _MOST_PUSHES and _repels_slowly(orbit, run):
                pushes += 1
                _push(run, orbit, here)
    return None


def _repels_slowly(orbit: Orbit, run: SteadyRun) -> bool:
    return orbit.cycles == run.pattern and orbit.largest_multiplier**run.block < _PUSH


def _push(run: SteadyRun, orbit: Orbit, here: Array) -> None:
    """Move the run further off an unstable orbit, in the direction and on the side that it would take by itself."""
    values, vectors = np.linalg.eig(orbit.monodromy)
    away = vectors[:, np.abs(values).argmax()].real
    distance = max(_PUSH * orbit.distance(here), _NEAR) * orbit.extent
    away *= math.copysign(distance / np.abs(away).max(), away @ (here - orbit.probes[0]))
    run.state = orbit.state + run.modal.to_state @ away


def enter(run: SteadyRun, orbit: Orbit) -> None:
    run.state, run.trim = orbit.state.copy(), orbit.trim
    run.strictness = min(orbit.extent, 1.0)


def run_steady(run: SteadyRun, measured: Observer, before: Observer | None, progress: Progress) -> Ending:
    """To the end that the solver asks for. `before` sees what a run of a given length does before it is `measured`.

    A run that settles is not measured: its orbit is.
    """
    solver = run.simulation.solver
    if solver.cycles or solver.duration:
        total = int(solver.cycles or max(round((solver.duration or 0) * run.rate), 1))
        return _run_given_length(run, total, measured, before, progress)
    if not _shooting_pays(run):
        return _run_long_pattern(run, measured, progress)
    if orbit := settle(run, progress):
        return Ending.on(_on_finest_map(run, orbit))
    blocks = 1 if is_still(run) else math.ceil(_UNSETTLED_CYCLES / max(run.block, BLOCK))
    run.go(blocks * run.block, measured)
    return _without_orbit(run)


def _on_finest_map(run: SteadyRun, orbit: Orbit) -> Orbit:
    """A violent start may have left the force map coarser than the settled motion needs."""
    if not run.simulation.compiled.narrow_maps():
        return orbit
    enter(run, orbit)
    finer = orbit_near(run, orbit.cycles)
    return finer if finer and finer.stable else orbit


def _shooting_pays(run: SteadyRun) -> bool:
    return run.simulation.pattern_cost(run.speed) * run.modal.count <= MOST_COST


def _without_orbit(run: SteadyRun) -> Ending:
    return Ending(run.pattern, 1.0, 0.0) if is_still(run) else Ending(None, None, growth_rate(run))


def _run_given_length(
    run: SteadyRun, total: int, measured: Observer, before: Observer | None, progress: Progress
) -> Ending:
    """The second half is measured, in whole patterns where they fit. One pattern may take more than half."""
    run.simulation.steps.check_length(total / run.rate, run.speed)
    unit = run.pattern if run.pattern <= max(LONGEST_PATTERN, total) else 1
    last = total // 2 // unit * unit or (unit if unit <= total else total // 2 or 1)
    _warn_of_unseen_teeth(run, last)
    # The speed swings within a pattern, so a part of one would trim it wrongly. Whole patterns come last.
    odd = (total - last) % unit if total - last > unit and run.block % unit == 0 else 0
    run.go(odd, before, trims=False)
    run.go(total - last - odd, before, lambda: progress(run.cycles / total))
    first = run.modal.deformation(run.state)
    go_observed(run, last, measured, lambda: progress(run.cycles / total))

    if run.is_quasi_static or not _shooting_pays(run) or total < 2 * run.pattern:
        return _by_repetition(run, first if last % run.pattern == 0 and total > last else None)
    here = run.modal.deformation(run.state)
    for orbit in _nearby_orbits(run):
        if orbit.stable and orbit.distance(here) < _ON:
            return Ending.on(orbit)
    return _without_orbit(run)


def _warn_of_unseen_teeth(run: SteadyRun, measured: int) -> None:
    """A gear whose teeth differ must turn once against its mate while the run is measured."""
    meshes = run.simulation.model.meshes
    turns = (
        round(gear.teeth * meshes[0].cycles / mesh.cycles)
        for mesh in meshes
        for gear in mesh.stage.pair.gears
        if not gear.teeth_alike
    )
    if measured < (needed := max(turns, default=0)):
        warn(
            f"The run is measured over {measured} mesh cycles, but a gear with errors or a fault needs {needed} to "
            "bring each tooth into mesh. Raise solver.cycles or solver.duration, or leave them out."
        )


def _run_long_pattern(run: SteadyRun, measured: Observer, progress: Progress) -> Ending:
    """A period that outlasts the ringing needs no Newton's method: let the start-up die away, and then cover it."""
    fading = math.log(1 / _DIED_AWAY) * run.rate / max(run.simulation.linear.slowest_decay(run.speed), TINY)
    lead_in = run.block * math.ceil(min(max(fading, 2 * run.block), LONGEST_PATTERN) / run.block)
    meshes, drive = run.simulation.model.meshes, run.simulation.drive
    is_forced_often = min(drive.forcing_paces(run.speed), default=0.0) * LONGEST_PATTERN >= _SLOWEST_CYCLES
    has_own_pace = meshes[-1].cycles < (1 - 1e-9) * meshes[0].cycles
    if run.pattern > LONGEST_PATTERN and (has_own_pace or (is_forced_often and run.forcing > LONGEST_PATTERN)):
        return _run_quasi_periodic(run, lead_in, measured, progress)
    cycles = min(run.pattern, LONGEST_PATTERN)
    run.simulation.steps.check_length((lead_in + cycles) / run.rate, run.speed)
    if cycles < run.pattern:
        warn(
            f"The excitation repeats only after {run.pattern} mesh cycles. The run covers {cycles}, so it cannot show "
            "that it has settled. Give solver.cycles to cover all."
        )
    run.go(lead_in, None, lambda: progress(run.cycles / (lead_in + cycles)))
    first = run.modal.deformation(run.state)
    # A mesh that follows its gears moves on as their speed strays, so its trim takes several patterns to find.
    for _ in range(_MOST_TRIMS if run.simulation.drive.follows and run.block % run.pattern == 0 else 0):
        run.go(run.block)
        before, first = first, run.modal.deformation(run.state)
        if np.abs(first - before).max() <= _ON / 4 * run.extent():
            break
    go_observed(run, cycles, measured, lambda: progress(min(run.cycles / (lead_in + cycles), 1.0)))
    return _by_repetition(run, first if cycles == run.pattern else None)


def _run_quasi_periodic(run: SteadyRun, lead_in: int, measured: Observer, progress: Progress) -> Ending:
    """Meshes and forces whose frequencies share no short period never repeat. Their motion has settled once it no
    longer depends on its start: nearby motions draw together, and have done so by `_DIED_AWAY` beforehand."""
    meshes = run.simulation.model.meshes
    slowest = max(hunting_cycles(mesh.stage.pair) * meshes[0].cycles / mesh.cycles for mesh in meshes)
    wanted = max(slowest, _SLOWEST_CYCLES * meshes[0].cycles / meshes[-1].cycles, run.forcing)
    cycles = min(math.ceil(wanted), LONGEST_PATTERN)
    if cycles < slowest:
        warn(f"The same teeth meet again only after {slowest:.0f} mesh cycles. The run covers {cycles}.")
    if cycles < run.forcing:
        warn(f"The excitation repeats only after {run.forcing} mesh cycles. The run covers {cycles}.")
    run.simulation.steps.check_length((lead_in + cycles) / run.rate, run.speed)
    run.go(lead_in, None, lambda: progress(run.cycles / (lead_in + cycles)))
    growth = growth_rate(run)
    if growth < 0 and growth * lead_in > math.log(_DIED_AWAY):
        run.go(min(math.ceil(math.log(_DIED_AWAY) / growth), LONGEST_PATTERN) - lead_in)
    has_settled = growth * run.cycles <= math.log(_DIED_AWAY)
    go_observed(run, cycles, measured, lambda: progress(min(run.cycles / (lead_in + cycles), 1.0)))
    return Ending(None, None, growth, is_quasi_periodic=has_settled)


def _by_repetition(run: SteadyRun, a_pattern_ago: Array | None) -> Ending:
    growth = growth_rate(run)
    if a_pattern_ago is not None and growth < 0:
        change = np.abs(run.modal.deformation(run.state) - a_pattern_ago).max()
        if change <= _ON * max(run.extent(), run.strictness):
            return Ending(run.pattern, math.exp(growth * run.pattern), growth)
    return Ending(None, None, growth)
