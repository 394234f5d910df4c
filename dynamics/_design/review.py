"""How a system's own micro-geometry does against a goal, by the statics on all phases."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dynamics._contact.limits import maximum_torque
from dynamics._design.flank_statics import Readings, fine_statics, flanks_of
from dynamics._design.gaps import Trial
from dynamics._design.goal import Condition, Deviations, Goal
from dynamics._design.merit import equivalent_pressures, references
from dynamics._design.sampling import latin_hypercube
from dynamics._system import System
from geometry._base.types import Array

_LOADS = np.linspace(0.1, 1.2, 12)
"""Of a flank's heaviest torque: those of the curves over torque."""
_SPECIMENS = 48
_MISALIGNMENTS = np.linspace(-1.5, 1.5, 13)
"""Of the tolerance. Without one, of half the deflection."""
_LONGEST_CHAIN = 16
"""In trials. It bounds the memory, and gives each core several chains."""


@dataclass(frozen=True, eq=False)
class Figures:
    """Arrays over the `conditions`, in SI units. `harmonics[condition, order]` are the STE's amplitudes.

    `tips`, `tip_regions` and `edges` are shares of the peak load under the heaviest torque with the same deviations.
    `involute_pressure` leaves out the modifications' curvature. `roots` is at [condition, gear], and `scuffing` is one
    over the safety. Those two are zero where the model has none. `equivalent` is a duty's equivalent pressure, at the
    worst of the deviations, or zero.
    """

    conditions: list[Condition]
    harmonics: Array
    pressure: Array
    tips: Array
    edges: Array
    tip_regions: Array
    involute_pressure: Array
    roots: Array
    scuffing: Array
    equivalent: float

    @property
    def ripple(self) -> Array:
        return np.asarray(np.linalg.norm(self.harmonics, axis=1))


@dataclass(frozen=True, eq=False)
class Worst:
    """The STE's first harmonic and the pressure, at each of some `values`. Each is the worst of several conditions."""

    values: Array
    first_harmonic: Array
    pressure: Array


@dataclass(frozen=True, eq=False)
class FlankReview:
    """Of the drive (0) or back (1) `flank`. `judged` has the goal's conditions.

    `nominal` and `toleranced` are over torque. `over_misalignment` and `specimens` are the worst over the goal's
    torques, and the specimens are pairs with seeded deviations within the tolerances. `ste[torque, phase]` is nominal.
    The maps are over [position, face] at the heaviest torque: `pressure` is nominal, `worst_pressure` is at the worst
    corner of the tolerances, and `modification` is what both gears and the misalignment add to the gap.
    """

    flank: int
    judged: Figures
    nominal: Worst
    toleranced: Worst
    over_misalignment: Worst
    specimens: Worst | None
    ste: Array
    position: Array
    face: Array
    pressure: Array
    worst_pressure: Array
    modification: Array


def review(system: System, goal: Goal, flank: int) -> FlankReview:
    reader, pair = _Reader(system, goal, flank), system.pair
    statics, torques, heaviest = reader.statics, goal.torques_on(flank), goal.heaviest(flank)
    conditions = goal.conditions(flank)
    readings = reader.read([[condition] for condition in conditions])
    judged = reader.figures(conditions, readings)
    corners = [condition for condition in conditions if condition.torque == heaviest]
    hardest = max(corners, key=lambda corner: judged.pressure[conditions.index(corner)])

    loads = np.unique(np.round([*heaviest * _LOADS, *torques], 9))
    loads = loads[np.abs(loads) <= maximum_torque(pair, 0)]
    deflection = max(map(abs, goal.torques)) / pair.base_radii[0] / statics.engagement.typical_stiffness
    misalignments = _MISALIGNMENTS * goal.tolerances.get("misalignment", deflection / 2)
    specimens = _specimens(goal)
    off_drawing: list[Deviations] = [(("misalignment", size),) for size in misalignments]
    over_loads = reader.curves(loads, [corner.deviations for corner in corners], along_torque=True)
    deviated = reader.curves(np.array(torques), off_drawing + specimens, along_torque=False).max(axis=1)
    of_misalignments, of_specimens = np.split(deviated, [len(misalignments)], axis=1)
    return FlankReview(
        flank=flank,
        judged=judged,
        nominal=Worst(loads, *over_loads[:, :, 0]),
        toleranced=Worst(loads, *over_loads.max(axis=2)),
        over_misalignment=Worst(misalignments, *of_misalignments),
        specimens=Worst(np.arange(1.0, len(specimens) + 1), *of_specimens) if specimens else None,
        ste=readings.ste[[conditions.index(Condition(torque)) for torque in torques]],
        position=statics.path - pair.path.pitch_point,
        face=statics.face,
        pressure=statics.pressure_map(Trial(reader.gaps, corners[0])),
        worst_pressure=statics.pressure_map(Trial(reader.gaps, hardest)),
        modification=statics.engagement.modification(statics.path[:, None], statics.face),
    )


def _specimens(goal: Goal) -> list[Deviations]:
    """Spread evenly within the tolerances."""
    if not goal.tolerances:
        return []
    shares = 2 * latin_hypercube(_SPECIMENS, len(goal.tolerances), goal.seed) - 1
    return [tuple(zip(goal.tolerances, row * list(goal.tolerances.values()), strict=True)) for row in shares]


def _tour(deviations: Sequence[Deviations]) -> list[Deviations]:
    """Each of them once, going on to the nearest that is left."""
    left = list(dict.fromkeys(deviations))
    names = sorted({name for each in left for name, _ in each})
    places = {each: [dict(each).get(name, 0.0) for name in names] for each in left}
    tour = [min(left, key=lambda each: places[each])]
    while left := [each for each in left if each != tour[-1]]:
        tour.append(min(left, key=lambda each: math.dist(places[each], places[tour[-1]])))
    return tour


class _Reader:
    def __init__(self, system: System, goal: Goal, flank: int) -> None:
        self.statics = fine_statics(system, goal, flank)
        self.gaps = self.statics.gaps(flanks_of(system, flank), {"misalignment": 0.0, **goal.tolerances})

    def read(self, chains: Sequence[list[Condition]]) -> Readings:
        return self.statics.read([[Trial(self.gaps, condition) for condition in chain] for chain in chains])

    def figures(self, conditions: list[Condition], readings: Readings) -> Figures:
        statics, peaks = self.statics, readings.peak[references(conditions)]
        risks = statics.scuffing_risk([condition.torque for condition in conditions], readings.load, readings.pressure)
        pressure = readings.pressure.max(axis=(1, 2))
        return Figures(
            conditions=conditions,
            harmonics=readings.harmonics,
            pressure=pressure,
            tips=readings.tips.max(axis=1) / peaks,
            edges=readings.edges.max(axis=1) / peaks,
            tip_regions=statics.tip_regions(readings.load.max(axis=2) / peaks[:, None]).max(axis=1),
            involute_pressure=statics.curvature.involute_pressure(readings.load).max(axis=(1, 2)),
            roots=readings.roots.max(axis=2),
            scuffing=risks.max(axis=1),
            equivalent=float(equivalent_pressures(statics.goal, conditions, pressure[:, None]).max()),
        )

    def curves(self, torques: Array, deviations: Sequence[Deviations], *, along_torque: bool) -> Array:
        """[first harmonic or pressure, torque, deviations]. The chains run along the axis that has the finer steps."""
        tour = _tour(deviations)
        if along_torque:
            rows = [[Condition(torque, each) for torque in torques] for each in tour]
        else:
            rows = [[Condition(torque, each) for each in tour] for torque in torques]
        chains = [row[first : first + _LONGEST_CHAIN] for row in rows for first in range(0, len(row), _LONGEST_CHAIN)]
        readings, place = self.read(chains), {each: at for at, each in enumerate(itertools.chain(*chains))}
        figures = np.array([readings.harmonics[:, 0], readings.pressure.max(axis=(1, 2))])
        return figures[:, [[place[Condition(torque, each)] for each in deviations] for torque in torques]]
