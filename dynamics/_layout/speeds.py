"""The speed of each shaft of a train, and the trains that have none."""

import numpy as np

from dynamics._train import HOUSING, INPUT, OUTPUT, PlanetaryStage, Stage
from geometry._base.errors import InputError
from geometry._kinematics import speed_ratios

_UNLOADED = 1e-9
"""Of the highest load on a stage."""
Stages = dict[str, Stage | PlanetaryStage]


def shafts_of(stage: Stage | PlanetaryStage) -> dict[str, str]:
    """By the name of each member."""
    if isinstance(stage, Stage):
        return {"pinion": stage.pinion_on, "gear": stage.gear_on}
    return {name: member.on for name, member in stage.members.items()}


def shaft_speeds(stages: Stages) -> dict[str, float]:
    """Over the input's, and negative where a shaft turns the other way. Refuses a train that is locked or loose."""
    for name, stage in stages.items():
        _check_shafts(name, shafts_of(stage))
    used = dict.fromkeys(shaft for stage in stages.values() for shaft in shafts_of(stage).values())
    if missing := [shaft for shaft in (INPUT, OUTPUT) if shaft not in used]:
        raise InputError(f'stages: no gear is on the shaft "{missing[0]}". Say which is, with on = "{missing[0]}".')
    shafts = [shaft for shaft in used if shaft != HOUSING]
    ratios = speed_ratios((_rolling(stage).items() for stage in stages.values()), INPUT, [HOUSING])
    if not ratios:
        raise InputError(
            "stages: the train is locked, so the input cannot turn. Check which shaft each gear is on, and which "
            'members are on "housing".'
        )
    if loose := [shaft for shaft in shafts if shaft not in ratios]:
        raise InputError(
            f"stages: the train is loose, since {_listed(loose)} can turn while the input stands still. Check the "
            'names of the shafts. A planetary stage needs one member on "housing", or two that are driven.'
        )
    if len(stages) >= len(shafts):
        raise InputError(
            "stages: they form a loop that splits the power between parallel paths. The load sharing then depends on "
            "how the gears are clocked, which is not modelled. Only a planetary stage may split the power."
        )
    speeds = {shaft: ratios[shaft] for shaft in (*shafts, HOUSING)}
    if not speeds[OUTPUT]:
        raise InputError("stages: the output stands still, whatever the input does. Check the numbers of teeth.")
    _check_stages(stages, speeds, shafts)
    return speeds


def _rolling(stage: Stage | PlanetaryStage) -> dict[str, float]:
    """Weights whose sum over the shafts' speeds is zero. For planets, that is Willis's equation."""
    pinion = stage.pair.pinion.teeth
    if isinstance(stage, Stage):
        return {stage.pinion_on: pinion, stage.gear_on: stage.pair.sign * stage.pair.gear.teeth}
    ring = stage.ring_gear.teeth
    return {stage.sun.on: pinion, stage.ring.on: ring, stage.carrier.on: -(pinion + ring)}


def _check_shafts(name: str, shafts: dict[str, str]) -> None:
    if unusable := [member for member, shaft in shafts.items() if not str(shaft).isidentifier()]:
        raise InputError(f"stages.{name}.{unusable[0]}.on: must name a shaft, in one word of letters and digits.")
    for member, shaft in shafts.items():
        if shared := [other for other, own in shafts.items() if own == shaft and other != member]:
            raise InputError(
                f'stages.{name}: its {member} and its {shared[0]} are both on "{shaft}", which locks the stage.'
            )


def _check_stages(stages: Stages, speeds: dict[str, float], shafts: list[str]) -> None:
    """Each must turn, and carry some of the torque."""
    rolling = np.array([[_rolling(stage).get(shaft, 0.0) for shaft in shafts] for stage in stages.values()])
    ends = np.equal(shafts, INPUT) - np.equal(shafts, OUTPUT) / speeds[OUTPUT]
    loads = np.abs(np.linalg.lstsq(rolling.T, ends)[0])
    for (name, stage), load in zip(stages.items(), loads, strict=True):
        if len({speeds[shaft] for shaft in shafts_of(stage).values()}) == 1:
            raise InputError(f"stages.{name}: is locked, since its gears do not roll on each other.")
        if load < _UNLOADED * loads.max():
            raise InputError(
                f"stages.{name}: is loose, since it carries no torque from the input to the output. Check which "
                "shafts its gears are on."
            )


def _listed(shafts: list[str]) -> str:
    return " and ".join(f'"{shaft}"' for shaft in shafts)
