"""A pair or a train as stages whose gears are all known, with the speeds of their shafts."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

from dynamics._layout.between import as_pinion, check_same_rack, next_phase, with_one_fillet, with_runout_of
from dynamics._layout.planets import check_ring, planet_angles, planet_pairs
from dynamics._layout.speeds import Stages, shaft_speeds, shafts_of
from dynamics._system import GearShaft, System
from dynamics._train import HOUSING, INPUT, OUTPUT, PAIR, Gearbox, PlanetaryStage, Stage, Train
from geometry._base.errors import InputError, collected_warnings, warn


@dataclass(frozen=True, eq=False)
class Arrangement:
    """The `stages` have their idlers filled in, their gears seated on their shafts, and their planets' exact angles.

    `speeds` are the shafts' over the input's, with their signs. `phases` are the parallel stages', when the input's
    angle is zero. `warnings` are those of the arrangement itself.
    """

    train: Train
    stages: Stages
    speeds: dict[str, float]
    phases: dict[str, float]
    warnings: tuple[str, ...]

    def spin(self, shaft: str) -> int:
        return -1 if self.speeds[shaft] < 0 else 1


def train_of(gearbox: Gearbox) -> Train:
    """A pair is turned so that its line of action lies along x."""
    if isinstance(gearbox, Train):
        return gearbox
    pair = gearbox.pair
    direction = pair.working_pressure_angle + math.pi * pair.internal
    stage = Stage(pair, INPUT, OUTPUT, gearbox.mesh, gearbox.lubrication, 0.0, direction, None, gearbox.extra_drag)
    shafts = {name: support for name, support in zip((INPUT, OUTPUT), gearbox.supports, strict=True) if support}
    return Train({PAIR: stage}, shafts, gearbox.motor, gearbox.load, forces=gearbox.forces)


def pitch_direction(stage: Stage) -> float:
    """From the pinion's axis to the pitch point. A ring's axis lies the other way."""
    return stage.direction + math.pi * stage.pair.internal


def arrange(gearbox: Gearbox) -> Arrangement:
    if isinstance(gearbox, System):  # Its functions need not be keys of a cache.
        train, pair = train_of(gearbox), gearbox.pair
        speeds = {INPUT: 1.0, OUTPUT: -pair.sign / pair.ratio, HOUSING: 0.0}
        return Arrangement(train, dict(train.stages), speeds, {PAIR: 0.0}, ())
    return _arranged(gearbox)


@lru_cache(maxsize=16)
def _arranged(train: Train) -> Arrangement:
    stages: Stages = {}
    with collected_warnings() as warnings:
        for name, stage in train.stages.items():
            if isinstance(stage, PlanetaryStage):
                stages[name] = replace(
                    stage, angles=planet_angles(name, stage), pair=with_one_fillet(*planet_pairs(stage))[0]
                )
                check_ring(name, stage)
            else:
                stages[name] = _seated(train, _with_idler(name, stage, stages))
        speeds = shaft_speeds(stages)
        _check_names(train, stages)
    arrangement = Arrangement(train, stages, speeds, {}, tuple(warnings))
    for name, stage in stages.items():
        if isinstance(stage, Stage):
            _set_phase(arrangement, name, stage)
    return arrangement


def _with_idler(name: str, stage: Stage, earlier: Stages) -> Stage:
    """The idler's `earlier` stage gets the same fillet as this one."""
    if stage.pinion_from is None:
        return stage
    first = earlier.get(stage.pinion_from)
    if not isinstance(first, Stage):
        raise InputError(
            f'stages.{name}.pinion: "{stage.pinion_from}.gear" must be the gear of a parallel stage before this one.'
        )
    check_same_rack(name, stage.pinion_from, first.pair, stage.pair)
    first_pair, pair = with_one_fillet(first.pair, replace(stage.pair, pinion=as_pinion(first.pair)))
    earlier[stage.pinion_from] = replace(first, pair=first_pair)
    return replace(stage, pair=pair, pinion_on=first.gear_on, position=first.position)


def _seated(train: Train, stage: Stage) -> Stage:
    shafts = (train.shafts.get(name) for name in (stage.pinion_on, stage.gear_on))
    seats = (shaft.diameter_at(stage.position) if isinstance(shaft, GearShaft) else None for shaft in shafts)
    return replace(stage, pair=stage.pair.on_shafts(*seats))


def _set_phase(arrangement: Arrangement, name: str, stage: Stage) -> None:
    """Gears that share only a shaft both start a tooth pair's contact at time zero. An idler's phases go together."""
    arrangement.phases[name] = 0.0
    first = arrangement.stages.get(stage.pinion_from or "")
    if stage.pinion_from and isinstance(first, Stage):
        between = pitch_direction(stage) - (pitch_direction(first) + math.pi)
        turn = (arrangement.spin(stage.pinion_on) * between) % math.tau
        arrangement.phases[name] = arrangement.phases[stage.pinion_from] + next_phase(first.pair, stage.pair, turn)
        arrangement.stages[name] = replace(stage, pair=with_runout_of(first.pair, stage.pair, turn))
        _check_neighbours(name, first, stage, between)


def _check_neighbours(name: str, first: Stage, second: Stage, angle: float) -> None:
    """The two gears that an idler stands between must clear each other."""
    if second.pair.internal:
        return
    distances = first.pair.distance, second.pair.distance
    apart = math.sqrt(distances[0] ** 2 + distances[1] ** 2 - 2 * math.prod(distances) * math.cos(angle))
    if (overlap := first.pair.teeth[0].tip_radius + second.pair.teeth[1].tip_radius - apart) > 0:
        raise InputError(
            f"stages.{name}.direction: its gear overlaps the pinion of stage {second.pinion_from} by "
            f"{1e3 * overlap:.3g} mm."
        )


def _check_names(train: Train, stages: Stages) -> None:
    used = {shaft for stage in stages.values() for shaft in shafts_of(stage).values()} - {HOUSING}
    for shaft in (*train.shafts, *train.rolling_bearings):
        if shaft not in used:
            raise InputError(f"shafts.{shaft}: no gear is on it. The shafts that turn are {', '.join(sorted(used))}.")
    for load in train.shaft_loads:
        if not isinstance(train.shafts.get(load.shaft), GearShaft):
            warn(f"shafts.{load.shaft}: a force on it has no effect, because that shaft is rigid.")
