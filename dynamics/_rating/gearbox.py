"""The rating of a whole pair or train over its operating points. In SI units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dynamics._contact.checks import in_its_stage
from dynamics._rating import life
from dynamics._rating.factors import Ledger
from dynamics._rating.life import Exposure
from dynamics._rating.loads import add_load_factors
from dynamics._rating.meshes import Running
from dynamics._rating.micropitting import Micropitting, rate_micropitting
from dynamics._rating.scuffing import Scuffing, rate_scuffing
from dynamics._rating.sharing import PathLoads
from dynamics._rating.stresses import flank_exposures, root_exposures
from geometry._base.types import Array

_OF_METHOD_C = ("f_sh_um", "f_ma_um", "B_1", "B_2", "F_betax_um")
"""They lead only to the standard's K_Hβ."""
Simulated = Mapping[str, Array]
"""Load factors by their keys, over the operating points."""


@dataclass(frozen=True, eq=False)
class MeshRating:
    """`exposures[mode]` holds the pinion's and the gear's. A dry mesh has no scuffing and no micropitting."""

    running: Running
    ledger: Ledger
    exposures: dict[str, list[Exposure]]
    position: Array
    scuffing: Scuffing | None
    micropitting: Micropitting | None


@dataclass(frozen=True, eq=False)
class Fatigue:
    """Of one side of a gear's teeth: its flank or its fillet.

    The `damages` of the operating points add up to Miner's sum. `shares` are their parts of that sum when the stresses
    are raised by the `safety`, which says where the damage comes from even if there is none yet. `cyclic_stress`
    (Pa) is that of the heaviest of its `cycles`, or 0 if it has none. A point at standstill can have a higher one.
    """

    safety: float
    damages: Array
    cycles: float
    shares: Array
    cyclic_stress: float


def rate_mesh(running: Running, simulated: Simulated | None = None) -> MeshRating:
    """With `simulated` load factors in place of the standard's. K_Fβ then follows the simulated K_Hβ."""
    overrides = dict(running.basis.overrides)
    if simulated and "K_Hbeta" in simulated:
        overrides.pop("K_Fbeta", None)
    ledger = Ledger(len(running.load), overrides, simulated or {})
    with in_its_stage(running.mesh.system):
        add_load_factors(running, ledger)
        if "K_Hbeta" in ledger.simulated:
            for key in _OF_METHOD_C:
                del ledger.entries[key, None]
        exposures = {"flank": flank_exposures(running, ledger), "root": root_exposures(running, ledger)}
        loads = PathLoads.of(running, ledger)
        if running.mesh.system.lubrication.oil.dry:
            return MeshRating(running, ledger, exposures, loads.position, None, None)
        scuffing = rate_scuffing(running, ledger, loads)
        return MeshRating(
            running, ledger, exposures, loads.position, scuffing, rate_micropitting(running, ledger, loads)
        )


def fatigue(ratings: Sequence[MeshRating], rating: MeshRating, index: int, mode: str) -> dict[int, Fatigue]:
    """Of the pinion (0) or the gear (1) of one of the `ratings`, for each flank that this mesh loads.

    An idler's or a planet's drive flank in one mesh is its back flank in the other, so it takes the damage of both.
    """
    gear, found = rating.running.mesh.gears[index], {}
    for flank in np.unique(rating.running.flank[rating.running.duty.shares > 0]).tolist():
        exposures = []
        for other in ratings:
            if gear in other.running.mesh.gears:
                own = other.running.mesh.gears.index(gear)
                same_side = flank if own == index else 1 - flank
                exposures.append(other.exposures[mode][own].only(other.running.flank == same_side))
        safety = life.safety(exposures)
        at_limit, cycles = life.damages(exposures, safety), sum(each.cycles @ each.loads for each in exposures)
        heaviest = max(float(each.stress[each.loads & (each.cycles > 0)].max(initial=0.0)) for each in exposures)
        found[flank] = Fatigue(safety, life.damages(exposures), float(cycles), at_limit / at_limit.sum(), heaviest)
    return found
