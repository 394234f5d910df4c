"""Whether the gears fit their shafts and clear the others. A misfit can be meant, but more often it is a slip."""

import cmath
import math
from itertools import product

from dynamics._layout.arrangement import Arrangement
from dynamics._layout.speeds import shafts_of
from dynamics._system import GearShaft
from dynamics._train import HOUSING, INPUT, PlanetaryStage, Stage
from geometry._base.errors import warn
from geometry._body import largest_seat
from geometry._cutting import NAMES
from geometry._pair import GearPair

_SAME_SIZE = 0.01
"""Diameters that differ by less than this share are taken as meant to be equal."""


def warn_of_misfit(pair: GearPair, index: int, shaft: GearShaft, position: float, table: str, stage: str = "") -> None:
    """Of the pinion (0) or the gear (1) at a `position` on the shaft of that `table`. A train's has a `stage`."""
    _warn_of_diameters(pair, index, shaft, position, table, NAMES[index], stage)
    if min(abs(bearing - position) for bearing in shaft.bearings) < pair.face_widths[index] / 2:
        gear = _called(NAMES[index], stage)
        warn(f"{table}.bearings: one lies within the face of the {gear}, whose middle is at {1e3 * position:.4g} mm.")


def _called(role: str, stage: str) -> str:
    return f"{role} of stage {stage}" if stage else role


def _warn_of_diameters(
    pair: GearPair, index: int, shaft: GearShaft, position: float, table: str, role: str, stage: str
) -> None:
    """A gear that is cut on its shaft is held just below its teeth, and its bore may be that of a hollow shaft."""
    tooth, bore, diameter = pair.teeth[index], pair.gears[index].bore, shaft.diameter_at(position)
    if tooth.sign < 0:
        return
    if diameter > 2 * tooth.root_circle:
        warn(
            f"{table}.diameter: {1e3 * diameter:.4g} mm is more than the root diameter of the {_called(role, stage)}, "
            f"{2e3 * tooth.root_circle:.4g} mm. If the teeth are cut into the shaft, give that part as a step."
        )
    elif bore and bore < (1 - _SAME_SIZE) * min(diameter, largest_seat(2 * tooth.root_circle, pair.module)):
        hollow = next((inner for start, end, _, inner in shaft.steps if start <= position <= end), shaft.inner_diameter)
        if not math.isclose(bore, hollow, rel_tol=_SAME_SIZE):
            key = f"stages.{stage}.{role}" if stage else role
            warn(
                f"{key}.bore: {1e3 * bore:.4g} mm is less than the {1e3 * diameter:.4g} mm that {table} has there. "
                "The mesh stiffness follows the bore, so correct it, or give the gear's seat as a step of the shaft."
            )


def check_fit(arrangement: Arrangement) -> None:
    """Of each sun against its own shaft, and of each gear of a parallel stage against every shaft that has a size."""
    shafts = {name: shaft for name, shaft in arrangement.train.shafts.items() if isinstance(shaft, GearShaft)}
    for name, each in arrangement.stages.items():
        if isinstance(each, PlanetaryStage) and (on := each.sun.on) in shafts:
            _warn_of_diameters(each.pair, 0, shafts[on], each.position, f"shafts.{on}", "sun", name)
    parallel = {name: stage for name, stage in arrangement.stages.items() if isinstance(stage, Stage)}
    axes = _axes(arrangement)
    for (name, stage), index, (label, shaft) in product(parallel.items(), (0, 1), shafts.items()):
        if index == 0 and stage.pinion_from:  # An idler is the gear of the stage before.
            continue
        gear, tooth, own = _called(NAMES[index], name), stage.pair.teeth[index], shafts_of(stage)[NAMES[index]]
        if label == own:
            warn_of_misfit(stage.pair, index, shaft, stage.position, f"shafts.{label}", name)
            continue
        is_mate = label in shafts_of(stage).values()
        if is_mate or tooth.sign < 0 or not _reaches(arrangement, label, shaft, stage.position):
            continue
        apart = abs(axes[label] - axes[own])
        overlap = tooth.tip_radius + shaft.diameter_at(stage.position) / 2 - apart
        # On the same axis, one shaft may run inside the other.
        if overlap > 0 and apart > shaft.diameter / 2:
            warn(
                f"shafts.{label}: the {gear} runs into it by {1e3 * overlap:.3g} mm. Check the stages' direction and "
                "position."
            )


def _reaches(arrangement: Arrangement, label: str, shaft: GearShaft, position: float) -> bool:
    """A shaft spans its bearings, its steps and its gears."""
    gears = [stage.position for stage in arrangement.stages.values() if label in shafts_of(stage).values()]
    marks = [*shaft.bearings, *gears, *(end for step in shaft.steps for end in step[:2])]
    return min(marks) <= position <= max(marks)


def _axes(arrangement: Arrangement) -> dict[str, complex]:
    """Each turning shaft's place in the end view, in m from the input. Each round reaches at least one more stage."""
    axes = {INPUT: 0j}
    for stage in len(arrangement.stages) * list(arrangement.stages.values()):
        if isinstance(stage, Stage):
            offsets = {stage.pinion_on: 0j, stage.gear_on: cmath.rect(stage.pair.distance, stage.direction)}
        else:
            offsets = {shaft: 0j for shaft in shafts_of(stage).values() if shaft != HOUSING}
        if known := next((shaft for shaft in offsets if shaft in axes), None):
            axes = {shaft: axes[known] + offset - offsets[known] for shaft, offset in offsets.items()} | axes
    return axes
