"""What a micro-geometry is chosen for, and the conditions under which it is judged."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field

from dynamics._design.fatigue import Fatigue
from dynamics._design.scuffing import Scuffing

USUAL_MODIFICATIONS = ("tip_relief", "profile_crowning", "profile_slope", "crowning", "end_relief", "lead_slope")
MODIFICATIONS = (*USUAL_MODIFICATIONS, "twist")
TOLERANCES = ("misalignment", "tip_relief", "profile_crowning", "profile_slope", "crowning")
TIP_LIMIT, EDGE_LIMIT = 0.2, 0.35
"""Shares of the peak load. The statics warn from 0.4. A tip gets less, since it also scrapes the oil off its mate."""
SCUFFING_SAFETY = 2.0
"""By the flash temperature. The search gives up nothing for a higher one, unless it is asked to."""

Deviations = tuple[tuple[str, float], ...]
"""How far some of the `TOLERANCES` are from the drawing, in m."""


@dataclass(frozen=True)
class Condition:
    """A torque on the pinion in N·m, and how the gears deviate from the drawing."""

    torque: float
    deviations: Deviations = ()


@dataclass(frozen=True)
class Goal:
    """`torques` are on the pinion, and negative ones load the back flanks. `tolerances` hold either way, in m.

    The search may change the `free` modifications. `tip_limit` and `edge_limit` are the loads allowed on a tip and on
    an end of the face, over the peak load of that flank's heaviest torque. Without a `pressure_limit` or a `root_limit`
    (Pa), or a `scuffing_safety`, the search sets its own. It judges scuffing only if it has that model.

    `weights` are the torques' shares of the time. Without them the worst ripple counts. `seed` is that of the specimens
    within the tolerances, and has no part in the search.

    With the `fatigue` of a duty, the search weighs the equivalent pressure in place of the peak, and limits both.
    `equivalent_limit` (Pa) is the user's limit on it.
    """

    torques: tuple[float, ...]
    tolerances: Mapping[str, float] = field(default_factory=dict)
    free: tuple[str, ...] = USUAL_MODIFICATIONS
    pressure_limit: float | None = None
    tip_limit: float = TIP_LIMIT
    edge_limit: float = EDGE_LIMIT
    seed: int = 0
    root_limit: float | None = None
    scuffing_safety: float | None = None
    scuffing: Scuffing | None = None
    weights: Mapping[float, float] = field(default_factory=dict)
    fatigue: Fatigue | None = None
    equivalent_limit: float | None = None

    @property
    def flanks(self) -> list[int]:
        """Those that carry load, drive (0) or back (1). The one with the heaviest torque is first."""
        loaded = sorted({int(torque < 0) for torque in self.torques})
        return sorted(loaded, key=lambda flank: -abs(self.heaviest(flank)))

    def torques_on(self, flank: int) -> list[float]:
        """From the lightest to the heaviest."""
        return sorted((torque for torque in self.torques if (torque < 0) == flank), key=abs)

    def heaviest(self, flank: int) -> float:
        return self.torques_on(flank)[-1]

    def most_damaging(self, flank: int) -> float | None:
        """The torque that should do the most damage. None if the flank has no known load cycles."""
        return self.fatigue.most_damaging(self.torques_on(flank)) if self.fatigue else None

    def conditions(self, flank: int) -> list[Condition]:
        """Each torque, for the nominal gears and at every corner of the tolerances."""
        ends = [((name, -size), (name, size)) for name, size in self.tolerances.items()]
        corners = dict.fromkeys([(), *itertools.product(*ends)])
        return [Condition(torque, corner) for torque in self.torques_on(flank) for corner in corners]
