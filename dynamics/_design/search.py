"""The search for the micro-geometry of the drive flanks and of the back flanks.

It spreads trials over the likely designs, finds the gentlest design that keeps the tips and edges within their limit,
and sets the limits on stress by that. It then descends to the quietest design from the best trials. Nothing is random.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from dynamics._contact.limits import check_system
from dynamics._design.descent import descend, scout
from dynamics._design.flank_statics import Flanks, flanks_of
from dynamics._design.goal import SCUFFING_SAFETY, Goal
from dynamics._design.merit import PENALTIES, RIPPLE, SHARES, Aim, Limits
from dynamics._design.sampling import sobol
from dynamics._design.space import SHAPES, Design
from dynamics._design.trials import Confirmed, Trials
from dynamics._system import System
from geometry._base.types import Array

_ALLOWANCE = (1.05, 1.25)
"""Over a stress of the gentlest design: the search's own limit is the start's stress, within this range."""
_LIFE_ALLOWANCE = (1.02, 1.25)
"""The same for a duty's equivalent pressure, of which 2 % more is some 30 % more damage. The start's is that of its
nominal gears, so that those do not pay for the life of the worst ones."""
_PRICE = 1.0
"""Under those limits, a per cent more pressure must buy so many per cent less ripple."""
_GENTLE_RIPPLE, _GENTLE_PRESSURE = 0.01, 5.0
_GENTLE_PENALTIES = PENALTIES._replace(pressure=3.0, pinion_root=1.5, gear_root=1.5, scuffing=1.0)
"""The weights in the search for the gentlest design. Root stress and scuffing count where they pass the start's, and so
does the peak pressure if a duty's equivalent pressure is the one to lower."""
_PURSUING_PENALTIES = PENALTIES._replace(tips=32.0, edges=32.0)
"""Where the gentlest design or the winner misses a limit. The tips and edges still come first."""
_FURTHEST = 0.8
"""Of a stress of the gentlest design. A given limit is pursued no further, or it would outweigh the tips and edges."""
_TIE_BREAK = 0.1
"""The weight of the pressure where only the ripple is asked for."""
_RIPPLE_FLOOR = 2e-3
"""Of the deflection. No gear is ground so finely that less would be heard."""
_TRADE = (1.25, 1.14, 1.08, 1.03)
"""The limits along the trade between ripple and stress, over the gentlest design's pressure. Root stress goes with the
load, and pressure with its root, so the root stress has their squares."""
_SPARE_SHARE, _SPARE_STRESS = 4e-3, 2e-3
"""The margin that is left below the limits, for the rounding."""
_MARGINS = (1, 2, 5)
"""It is widened by these factors in turn, until the winner is within its limits on all phases."""
_OUT_OF_REACH = 0.02
"""A limit that cannot be met is relaxed to what can be, and by this much more."""
_NO_LIMIT = 2.0
"""A share of the peak load that nothing reaches."""
_NEEDLESS = 5e-3
"""A modification that gains less merit than this is left off the drawing."""
_HOPELESS = 1.0
"""In merit. A design that few phases show to be so much worse is not confirmed on all of them."""
_RIVALS = ("crowning", "end_relief", "profile_crowning")
"""Another modification can do the work of each, in a valley of its own."""
_NEAR = 0.05
"""In merit: what a short descent may still lack."""
_SCOUTING_STEPS = 8
_ROUNDS = 2
"""The most in a descent."""
_FIRST_STRICTNESS, _FINAL_STRICTNESS, _RETREAT_STRICTNESS = 0.25, 2.0, 4.0
"""A limit is easily regained, so it counts for less in choosing where to descend. In the end it must hold. If
it does not, the valley may have no design within the limits, and the search retreats to one that is near them."""


@dataclass(frozen=True)
class Effort:
    """For each shape of relief, the best `starts` of so many `trials` (a power of two) descend a short way.

    The best `finalists` of all go on, for at most so many `steps`. The search has one in `thinning` of the phases.
    """

    trials: int = 32
    starts: int = 3
    finalists: int = 2
    steps: int = 25
    thinning: int = 4


@dataclass(frozen=True)
class Point:
    """A design's ripple (m) as the goal weighs it, and the worst `levels` of all that is limited."""

    ripple: float
    levels: Limits

    @property
    def pressure(self) -> float:
        return self.levels.pressure

    @property
    def root_stress(self) -> float:
        return max(self.levels.pinion_root, self.levels.gear_root)


@dataclass(frozen=True, eq=False)
class Choice:
    """For the drive (0) or back (1) `flank`. If nothing did better than the start, its `flanks` are `kept`.

    `sound` has the designs that were found with the tips and edges within their limit, and `minimum` has the
    lowest of each level among them. The `limits` are those that the search kept to.
    """

    flank: int
    flanks: Flanks
    kept: bool
    worst: Point
    limits: Limits
    minimum: Limits
    sound: list[Point]


def search(
    system: System,
    goal: Goal,
    progress: Callable[[float], None] = lambda share: None,
    effort: Effort | None = None,
    on_spare_core: Callable[[], None] = lambda: None,
) -> list[Choice]:
    """One choice for each loaded flank. The lighter flank is free to have the stresses that the heavier one needs.

    `on_spare_core` is called once, when the search goes on to descents that must follow one another.
    """
    check_system(system)
    effort, choices, done = effort or Effort(), list[Choice](), 0
    planned = (
        len(goal.flanks) * (2 + len(SHAPES) * (2 + effort.starts) + effort.finalists + len(_RIVALS)) + len(_TRADE) + 1
    )

    def step() -> None:
        nonlocal done
        done += 1
        progress(min(done / planned, 1.0))

    for flank in goal.flanks:
        own = _FlankSearch(system, goal, flank, effort, step)
        choices.append(own.choose(choices[0], lambda: None) if choices else own.choose(None, on_spare_core))
    return choices


def front(points: list[Point], stress: Callable[[Point], float]) -> list[Point]:
    """Those that no other beats in both ripple and this stress, by rising stress."""
    found: list[Point] = []
    for point in sorted(points, key=lambda point: (stress(point), point.ripple)):
        if not found or point.ripple < found[-1].ripple:
            found.append(point)
    return found


def _given(goal: Goal) -> dict[str, float]:
    """The user's limits on stress, by their names in `Limits`."""
    limits = {"pressure": goal.pressure_limit, "pinion_root": goal.root_limit, "gear_root": goal.root_limit}
    limits |= {"scuffing": goal.scuffing_safety and 1 / goal.scuffing_safety, "equivalent": goal.equivalent_limit}
    return {name: limit for name, limit in limits.items() if limit}


class _FlankSearch:
    def __init__(self, system: System, goal: Goal, flank: int, effort: Effort, step: Callable[[], None]) -> None:
        self.goal, self.flank, self.effort, self.step = goal, flank, effort, step
        self.trials, self.own = Trials(system, goal, flank, effort.thinning), flanks_of(system, flank)
        self.space = self.trials.space
        self.drawn = self._draw()
        self.reached: list[Confirmed] = []

    def choose(self, heavier: Choice | None, on_spare_core: Callable[[], None]) -> Choice:
        before = self.trials.true_levels(self.own)
        start, given = self._point(before), self.goal.pressure_limit or self.goal.equivalent_limit
        quiet, gentlest = self._gentlest(start.levels)
        aim = quiet.limited(**self._stress_limits(before, gentlest, heavier))
        if not given:
            floor = getattr(heavier.worst.levels, aim.weighed) if heavier else 0.0
            aim = replace(aim, pressure_floor=floor, pressure_weight=_PRICE)

        self._explore(aim)
        on_spare_core()
        for name in _RIVALS:
            self._challenge(aim, partial(self.space.without, name=name))
        self._challenge(aim, self.space.reshaped)
        if not heavier:
            self._trade(quiet, gentlest)
            if (quietest := self._best(quiet)) is not self._best(aim):
                self._descend(aim, quietest)  # The trade may have met a quieter valley, beyond the limit.
        winner = self._finished(aim)
        is_acceptable = getattr(start.levels, aim.weighed) <= getattr(aim.limits, aim.weighed)
        if not given and is_acceptable and self._point(winner.levels).ripple > start.ripple:
            # The start's pressure is acceptable, so less is not worth more noise than the start's.
            aim = replace(aim, pressure_weight=_TIE_BREAK)
            winner = self._finished(aim)

        kept = (
            aim.merit(before) <= aim.merit(winner.levels)
            and aim.excess(before).sum() <= aim.excess(winner.levels).sum()
            and ("tip_relief" not in self.goal.free or self.space.can_be_ground(self.own))
        )
        flanks, found = (self.own, before) if kept else (winner.flanks, winner.levels)
        candidates = [found, *(each.levels for each in self.reached)]
        sound = [self._point(each) for each in candidates if quiet.excess(each).max() < _OUT_OF_REACH / 2]
        minimum = Limits(*np.min([gentlest, *(point.levels for point in sound)], axis=0).tolist())
        return Choice(self.flank, flanks, kept, self._point(found), aim.limits, minimum, sound)

    def _point(self, found: Array) -> Point:
        return Point(self.trials.noise.ripple(found[:, RIPPLE.start]), Limits.reached(found))

    def _stress_limits(self, before: Array, gentlest: Limits, heavier: Choice | None) -> dict[str, float]:
        """The gentlest design meets them all, or nearly. What the model does not have gets none."""
        limits, given = {}, _given(self.goal)
        nominal = [not condition.deviations for condition in self.goal.conditions(self.flank)]
        start = Limits.reached(before)._replace(equivalent=Limits.reached(before[nominal]).equivalent)
        for name, least in gentlest._asdict().items():
            if name in SHARES or not least:
                continue
            if name in given:
                reachable = given[name] > least * (1 - _OUT_OF_REACH)
                limits[name] = given[name] if reachable else least * (1 + _OUT_OF_REACH)
                continue
            allowance = _LIFE_ALLOWANCE if name == "equivalent" else _ALLOWANCE
            own = float(np.clip(getattr(start, name), *np.multiply(allowance, least)))
            harmless = 1 / SCUFFING_SAFETY if name == "scuffing" else 0.0
            limits[name] = max(own, harmless, getattr(heavier.worst.levels, name) if heavier else 0.0)
        return limits

    def _draw(self) -> list[tuple[Design, Array]]:
        """The start, and designs along Sobol's sequence. Half of those are conventional."""
        count, designs = self.effort.trials, [self.space.nearest_to_own()]
        points = sobol(count, len(self.space.variables)) + 0.5 / count
        for shape in self.space.shapes:
            drawn = [self.space.likely(shares, shape) for shares in points]
            designs += drawn[: count // 2] + [self.space.conventional(design) for design in drawn[count // 2 :]]
        tried = list(zip(designs, self.trials.levels(designs), strict=True))
        self.step()
        return tried

    def _promising(self, aim: Aim, shape: str) -> list[Design]:
        """The drawn designs, the best first."""
        lenient = replace(aim, strictness=_FIRST_STRICTNESS)
        ranked = sorted(self.drawn, key=lambda each: self.trials.merit(lenient, *each))
        return [design for design, _ in ranked if design.shape == shape]

    def _ranked(self, aim: Aim, among: list[Confirmed]) -> list[Confirmed]:
        return sorted(among, key=lambda each: self.trials.merit(aim, each.design, each.levels))

    def _best(self, aim: Aim) -> Confirmed:
        return self._ranked(aim, self.reached)[0]

    def _explore(self, aim: Aim) -> None:
        """Many short descents find the valleys, and the best few go on."""
        starts, scouts = self._ranked(aim, self.reached)[: len(self.space.shapes)], []
        for shape in self.space.shapes:
            starts += [self.trials.estimate(design) for design in self._promising(aim, shape)[: self.effort.starts]]
        for end in self.trials.side_by_side(lambda start: scout(self.trials, aim, start, _SCOUTING_STEPS), starts):
            scouts.append(end)
            self.step()
        finalists = self._ranked(replace(aim, strictness=_FIRST_STRICTNESS), scouts)[: self.effort.finalists]
        self._descend(aim, *(self.trials.confirm(finalist.design) for finalist in finalists))

    def _challenge(self, aim: Aim, changed: Callable[[Design], Design | None]) -> None:
        """Scout from a change to the best design, and descend if that comes near it."""
        lenient = replace(aim, strictness=_FIRST_STRICTNESS)
        best = self._ranked(lenient, self.reached)[0]
        if (other := changed(best.design)) is None:
            return
        rival = scout(self.trials, aim, self.trials.estimate(other), _SCOUTING_STEPS)
        own, others = (self.trials.merit(lenient, each.design, each.levels) for each in (best, rival))
        if others < own + _NEAR:
            self._descend(aim, self.trials.confirm(rival.design))

    def _descend(self, aim: Aim, *starts: Confirmed) -> None:
        def from_start(start: Confirmed) -> list[Confirmed]:
            return descend(self.trials, aim, start, self.effort.steps, _ROUNDS)

        for ends in self.trials.side_by_side(from_start, starts):
            self.reached += ends
            self.step()

    def _gentlest(self, start: Limits) -> tuple[Aim, Limits]:
        """The aim of the minimum ripple, with limits on tips and edges that can be met; and the levels of the design
        with the lowest stresses there.

        Tips and edges are limited where the model has them, and where a free modification can unload them.
        """
        goal, free, modelled = self.goal, set(self.goal.free), bool(self.trials.fine.engagement.gears)
        tips = goal.tip_limit if modelled and free & {"tip_relief", "profile_crowning"} else _NO_LIMIT
        edges = goal.edge_limit if modelled and free & {"crowning", "end_relief"} else _NO_LIMIT
        limits = Limits(*[math.inf] * len(Limits._fields))._replace(tips=tips, edges=edges)
        weighed = "equivalent" if start.equivalent else "pressure"
        floor = _RIPPLE_FLOOR * self.space.deflection
        aim = Aim(self.trials.noise, floor, limits, pressure_weight=_TIE_BREAK, weighed=weighed)

        gentle = replace(aim, ripple_weight=_GENTLE_RIPPLE, pressure_weight=_GENTLE_PRESSURE)
        mild = replace(gentle, penalties=_GENTLE_PENALTIES).limited(
            pressure=start.pressure if start.equivalent else math.inf,
            pinion_root=start.pinion_root or math.inf,
            gear_root=start.gear_root or math.inf,
            scuffing=max(start.scuffing, 1 / SCUFFING_SAFETY),
        )
        self._descend(mild, *(self.trials.estimate(self._promising(mild, shape)[0]) for shape in self.space.shapes))
        best = self._best(mild)
        found = Limits.reached(best.levels)

        given = {name: max(limit, _FURTHEST * getattr(found, name)) for name, limit in _given(goal).items()}
        pursued = replace(gentle.limited(**given), penalties=_PURSUING_PENALTIES)
        wanted = given | {name: getattr(limits, name) + _OUT_OF_REACH / 2 for name in SHARES}
        if any(getattr(found, name) > limit for name, limit in wanted.items()):
            self._descend(pursued, best)
            found = Limits.reached(self._best(pursued).levels)
        for name in SHARES:
            if getattr(found, name) > getattr(limits, name) + _OUT_OF_REACH:
                aim = aim.limited(**{name: getattr(found, name) + _OUT_OF_REACH})
        return aim, found

    def _trade(self, quiet: Aim, gentlest: Limits) -> None:
        """From the quietest design down in stress, each from the last."""
        last = self._best(quiet.limited(pressure=_TRADE[0] * gentlest.pressure))
        for factor in _TRADE:
            limited = quiet.limited(
                pressure=factor * gentlest.pressure,
                equivalent=factor * gentlest.equivalent or math.inf,
                pinion_root=factor**2 * gentlest.pinion_root or math.inf,
                gear_root=factor**2 * gentlest.gear_root or math.inf,
            )
            self.reached += descend(self.trials, limited.tightened(_OUT_OF_REACH / 2, 0.0), last, _SCOUTING_STEPS, 1)
            self.step()
            last = self.reached[-1]

    def _finished(self, aim: Aim) -> Confirmed:
        """The best design, brought within its limits even when it is rounded."""
        start = self._best(replace(aim, strictness=_FIRST_STRICTNESS))
        for margin in _MARGINS:
            spare = aim.tightened(margin * _SPARE_SHARE, margin * _SPARE_STRESS)
            strict = replace(spare, strictness=margin * _FINAL_STRICTNESS)
            ends = descend(self.trials, strict, start, self.effort.steps, _ROUNDS)
            self.reached += ends
            if not all(aim.excess(each.levels).any() for each in ends):
                break
            start = self._best(replace(aim, strictness=_RETREAT_STRICTNESS))
        self.step()
        within = [each for each in self.reached if not aim.excess(each.levels).any()]
        nearest = replace(aim, penalties=_PURSUING_PENALTIES, strictness=_RETREAT_STRICTNESS)
        best = self._ranked(aim, within)[0] if within else self._best(nearest)
        return self._plainer(best, aim)

    def _plainer(self, best: Confirmed, aim: Aim) -> Confirmed:
        """Without the modifications that it does not need."""
        merit, excess = aim.merit(best.levels) + _NEEDLESS, aim.excess(best.levels)
        for name in reversed(self.goal.free):
            if (plainer := self.space.without(best.design, name)) is None:
                continue
            if aim.merit(self.trials.estimate(plainer).levels + best.missed) > merit + _HOPELESS:
                continue
            without = self.trials.confirm(plainer)
            if aim.merit(without.levels) < merit and np.all(aim.excess(without.levels) <= excess):
                best = without
        return best
