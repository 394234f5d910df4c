"""The micro-geometries that the search may try, as vectors of numbers near one.

Each gear has a tip relief of its own. Only the sum of the other modifications acts, so the pinion carries them.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dynamics._design.flank_statics import Flanks, FlankStatics, flanks_of, tolerated
from dynamics._design.gaps import Gaps, add_relief
from dynamics._design.goal import Goal
from geometry._base.types import Array
from geometry._gear import Relief
from geometry._modifications import active_rolls, relief_rolls

SHAPES = ("parabolic", "linear")
_DEEPEST, _DEEPEST_DRAWN = 4.0, 2e-3
"""In a variable's own units, and in m."""
SHORTEST, _LONGEST, _LENGTH_UNIT = 0.15, 0.98, 0.3
"""A relief's length, over the roll length of the flank in use. A profile is measured through a filter that cuts off at
a thirtieth of its length (ISO 1328-1, recalled), so a much shorter relief could not be told from the tip's chamfer."""
STEEPEST = 1 / 50
"""A relief's depth over its roll length. This turns the profile by two or three degrees. More is a chamfer, whose start
is a new tip."""
SHALLOWEST = 0.5e-6
"""In m. A grinder does not hold less."""
_ROUNDED = 0.02
"""The share by which a drawing's rounded figures may differ from those of a design."""
_LIKELY = {
    "tip_relief": (0.4, 2.0),
    "length": (0.5, 2.2),
    "profile_crowning": (0.0, 0.3),
    "profile_slope": (-0.3, 0.3),
    "crowning": (0.0, 0.8),
    "end_relief": (0.0, 1.2),
    "lead_slope": (-0.3, 0.3),
    "twist": (-1.0, 1.0),
}
"""Where the first trials are drawn, in a variable's own units."""
_AS_LINEAR = {"tip_relief": 2 / 3, "length": 3 / 4}
"""Of a parabolic relief: the linear one with nearly the same form where it carries load."""
_OF_EACH_GEAR = ("tip_relief", "length")
_SIGNED = ("profile_slope", "lead_slope", "twist")
_ALONG_THE_FACE = ("crowning", "end_relief", "lead_slope")
_MIRRORED = ("profile_slope", "twist")
"""One gear's tip meets the other's root, so these count against each other."""
_DEPTH_COST, _SLOPE_COST = 0.05, 0.15
"""For a unit of depth at both ends, and for a slope's square. A slope could otherwise stand in for one gear's relief,
and a very deep relief could cut the contact ratio down to one."""
_UNEQUAL_COST = 0.05
"""For the square of the difference between the gears' reliefs, in depth and in length."""
_FINEST_DEPTH = 1e-8
"""In m."""
_DEPTH_STEPS, _DIAMETER_STEPS = 50, 500
"""A drawing's figures are rounded to a power of ten: at least so many steps in the deflection, and in a module."""


@dataclass(frozen=True)
class Variable:
    """A modification of the pinion (0) or gear (1), or the "length" of its tip relief. Its value is `unit`·x."""

    name: str
    index: int
    unit: float
    centre: float = 0.0
    deepest: float = _DEEPEST_DRAWN

    @property
    def bounds(self) -> tuple[float, float]:
        if self.name == "length":
            return SHORTEST * (1 + _ROUNDED) / self.unit, _LONGEST / self.unit
        deepest = min(_DEEPEST + abs(self.centre), self.deepest / self.unit)
        return -deepest if self.name in _SIGNED else 0.0, deepest


@dataclass(frozen=True, eq=False)
class Design:
    x: Array
    shape: str


def _rounded(value: float, largest_step: float) -> float:
    return round(value, -math.floor(math.log10(largest_step))) + 0.0


class Space:
    """Of one flank. Depths are in units of the `deflection` under its heaviest torque."""

    def __init__(self, statics: FlankStatics, goal: Goal) -> None:
        self._pair, self._own = statics.system.pair, flanks_of(statics.system, statics.flank)
        self._back = flanks_of(statics.system, 1)
        force = abs(goal.heaviest(statics.flank)) / self._pair.base_radii[0]
        self.deflection = force / statics.engagement.typical_stiffness
        self._flank_length = self._pair.path.end - self._pair.path.start
        self.variables = self._variables(statics, goal, force)
        self.shapes = SHAPES if "tip_relief" in goal.free else SHAPES[:1]
        self.bounds = np.array([variable.bounds for variable in self.variables])
        self._signed = np.array([variable.name in _SIGNED for variable in self.variables])
        self._costs = np.array([_DEPTH_COST / (2 if each.name == "tip_relief" else 1) for each in self.variables])
        self._differences = np.array(
            [[(each.name == name) * (1 - 2 * each.index) for each in self.variables] for name in _OF_EACH_GEAR]
        )
        self._centres = np.array([variable.centre for variable in self.variables])
        self._depths = np.array([variable.name != "length" for variable in self.variables])

        stripped: dict[str, Any] = {name: None if name == "tip_relief" else 0.0 for name in goal.free}
        self._bare = replace(self._own[0], **stripped), replace(self._own[1], **stripped)
        self._bare_gaps = statics.gaps(self._bare, goal.tolerances)
        self._relief_tolerance = goal.tolerances.get("tip_relief")
        self._forms = {name: statics.form(self._bare, 0, name) for name in goal.free if name != "tip_relief"}
        self._from_tip = [
            np.where(statics.belongs_to(index), 0.5 - statics.form(self._bare, index, "profile_slope"), np.inf)
            for index in (0, 1)
        ]

    def _variables(self, statics: FlankStatics, goal: Goal, force: float) -> list[Variable]:
        """Lead modifications must also take up the misalignment, and the slope starts where it cancels that."""
        _, tilt, _ = statics.mounting.first_guess(force * self._pair.base_radii[0], 0)
        tilted = tilt * self._pair.contact_width
        level = tilted - statics.engagement.side * self._pair.misalignment
        lead = self.deflection + (goal.tolerances.get("misalignment", 0.0) + abs(tilted) / 2) / 2
        variables = []
        for name in goal.free:
            if name == "tip_relief":
                deepest = min(STEEPEST * _LONGEST * self._flank_length / (1 + _ROUNDED), _DEEPEST_DRAWN)
                for index in (0, 1):
                    variables.append(Variable(name, index, self.deflection, deepest=deepest))
                    variables.append(Variable("length", index, _LENGTH_UNIT))
            elif name in _ALONG_THE_FACE:
                variables.append(Variable(name, 0, lead, level / lead if name == "lead_slope" else 0.0))
            else:
                variables.append(Variable(name, 0, self.deflection))
        return variables

    def cost(self, x: Array) -> tuple[float, Array]:
        """The merit that the depths cost, and its gradient. Of two designs that do equally well, the plainer wins."""
        off = x - self._centres
        cost = np.where(self._signed, _SLOPE_COST * off**2, self._costs * x)
        slope = np.where(self._signed, 2 * _SLOPE_COST * off, self._costs)
        unequal = self._differences @ x
        gradient = slope * self._depths + 2 * _UNEQUAL_COST * unequal @ self._differences
        return float(cost @ self._depths + _UNEQUAL_COST * unequal @ unequal), gradient

    def likely(self, shares: Array, shape: str) -> Design:
        """With each variable at this share of its likely range."""
        low, high = np.transpose([np.add(_LIKELY[each.name], each.centre) for each in self.variables])
        return Design(np.clip(low + shares * (high - low), *self.bounds.T), shape)

    def conventional(self, design: Design) -> Design:
        """With the pinion's tip relief on both gears, and the lead slope that levels the load."""
        x, first = design.x.copy(), dict[str, float]()
        for place, variable in enumerate(self.variables):
            if variable.name in _OF_EACH_GEAR:
                x[place] = first.setdefault(variable.name, x[place])
            elif variable.name in _SIGNED:
                x[place] = variable.centre
        return Design(np.clip(x, *self.bounds.T), design.shape)

    def without(self, design: Design, name: str) -> Design | None:
        """None if it has no such modification anyway."""
        named = np.array([variable.name == name for variable in self.variables])
        return Design(np.where(named, 0.0, design.x), design.shape) if design.x[named].any() else None

    def reshaped(self, design: Design) -> Design | None:
        """The design that is most like it with the other shape of relief. None if the shape is not free."""
        if len(self.shapes) == 1:
            return None
        shape, power = ("linear", 1) if design.shape == "parabolic" else ("parabolic", -1)
        factors = np.array([_AS_LINEAR.get(variable.name, 1.0) for variable in self.variables]) ** power
        return Design(np.clip(design.x * factors, *self.bounds.T), shape)

    def nearest_to_own(self) -> Design:
        """The design that is most like the flanks as they are."""
        reliefs = [gear.tip_relief or Relief(0.0) for gear in self._own]
        values = []
        for variable in self.variables:
            name, index = variable.name, variable.index
            if name == "tip_relief":
                values.append(reliefs[index].amount)
            elif name == "length":
                values.append(self._length(index, reliefs[index]))
            else:
                on_pinion, on_gear = (getattr(gear, name) for gear in self._own)
                values.append(on_pinion - on_gear if name in _MIRRORED else on_pinion + on_gear)
        x = np.array(values) / [variable.unit for variable in self.variables]
        return Design(np.clip(x, *self.bounds.T), reliefs[0].shape if len(self.shapes) > 1 else self.shapes[0])

    def _length(self, index: int, relief: Relief) -> float:
        start, tip = relief_rolls(self._pair, index, relief, "tip_relief")
        return abs(tip - start) / self._flank_length

    def can_be_ground(self, flanks: Flanks) -> bool:
        """Whether their tip reliefs are long enough, and not too steep."""
        for index, gear in enumerate(flanks):
            relief = gear.tip_relief or Relief(0.0)
            needed = max(SHORTEST, relief.amount / (STEEPEST * self._flank_length))
            if relief.amount and self._length(index, relief) < needed:
                return False
        return True

    def _values(self, design: Design) -> dict[tuple[str, int], float]:
        """A relief that would be too steep is made longer."""
        values = {
            (each.name, each.index): each.unit * float(x) for each, x in zip(self.variables, design.x, strict=True)
        }
        for index in (0, 1):
            if depth := values.get(("tip_relief", index)):
                needed = (1 + _ROUNDED) * depth / (STEEPEST * self._flank_length)
                values["length", index] = max(values["length", index], needed)
        return values

    def _shape(self, design: Design, index: int) -> str:
        """A gear's two reliefs have one shape, so a root relief decides it."""
        root = self._own[index].root_relief or self._back[index].root_relief
        return root.shape if root else design.shape

    def gaps(self, design: Design) -> Gaps:
        """What `FlankStatics.gaps` makes of `flanks(design)`, but unrounded and many times faster."""
        values, gap, deviations = self._values(design), self._bare_gaps.nominal.copy(), dict(self._bare_gaps.deviations)
        for (name, index), value in values.items():
            if name == "tip_relief":
                form = self._from_tip[index], values["length", index], self._shape(design, index) == "parabolic"
                add_relief(gap, value, *form)
                if self._relief_tolerance:
                    deviations[name] = deviations[name].copy()
                    add_relief(deviations[name], tolerated(value, self._relief_tolerance), *form)
            elif name != "length":
                gap += value * self._forms[name]
        return Gaps(gap, deviations)

    def flanks(self, design: Design) -> Flanks:
        """With figures rounded for a drawing."""
        values, changes = self._values(design), [dict[str, Any](), dict[str, Any]()]
        for (name, index), value in values.items():
            depth = _rounded(value, max(self.deflection / _DEPTH_STEPS, _FINEST_DEPTH))
            if abs(depth) < SHALLOWEST:
                depth = SHALLOWEST * round(depth / SHALLOWEST)
            if name == "tip_relief" and depth:
                root, tip = active_rolls(self._pair, index)
                start = 2 * float(self._pair.teeth[index].radius(tip + values["length", index] * (root - tip)))
                start = _rounded(start, self._pair.module / _DIAMETER_STEPS)
                changes[index][name] = Relief(depth, start, self._shape(design, index))
            elif name not in _OF_EACH_GEAR:
                changes[index][name] = depth
        return replace(self._bare[0], **changes[0]), replace(self._bare[1], **changes[1])
