"""Each stage of a train as the case file of a pair, or for planets of two, which a pair's builder then takes."""

import math
import re
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import Any

from dynamics import Mesh, System
from dynamics._layout.between import as_pinion, check_same_rack, with_one_fillet
from geometry import GearPair
from geometry._base.errors import InputError, reworded_messages
from geometry._cutting import NAMES
from scenarios._case.build_mesh import build_mesh
from scenarios._case.build_oil import build_lubrication
from scenarios._case.build_pair import build_pair, module_and_height
from scenarios._case.gear_tables import GearTable
from scenarios._case.keys import Table, nearest
from scenarios._case.schema import CaseFile
from scenarios._case.settings import laid_over
from scenarios._case.train_tables import PARALLEL_MEMBERS, PLANETARY_MEMBERS, SHARED_TABLES, StageTable, TrainFile
from scenarios._case.validate import Data, validate

_KEY_OR_GEAR = re.compile(rf"\b(?:pinion|gear|pair|{'|'.join(SHARED_TABLES)})\.[a-z_.0-9]*[a-z0-9]|\b(?:pinion|gear)\b")
_ANY_OPERATION = {"speed": 1, "input_torque": 1}
"""Stands in while a stage is checked. The train's own has been, and may hold a long history."""


@dataclass(frozen=True)
class StageKeys:
    """Where a train's file has the keys of one of its pairs. `gears` are the tables of the pinion and the gear."""

    stage: str
    table: StageTable
    gears: tuple[str, str]

    def of(self, dotted: str) -> str:
        """The train's key for a pair's."""
        table, dot, rest = dotted.partition(".")
        if table in NAMES:
            return self.gears[NAMES.index(table)] + dot + rest
        own = getattr(self.table, table) if table in SHARED_TABLES else None
        is_own = table == "pair" or (own and rest.partition(".")[0] in own.model_fields_set)
        return f"stages.{self.stage}.{dotted}" if is_own else dotted

    def in_messages(self) -> AbstractContextManager[None]:
        """What is said of the pair within this block has the train's keys, and the stage's words for its gears."""
        return reworded_messages(self._reworded)

    def in_words(self, text: str) -> str:
        def renamed(found: re.Match[str]) -> str:
            if "." in found[0]:
                return self.of(found[0])
            return self.of(found[0]).rpartition(".")[2] if self.table.is_planetary else found[0]

        return _KEY_OR_GEAR.sub(renamed, text)

    def _reworded(self, message: str) -> str:
        if message.startswith("stages."):
            return message
        text = self.in_words(message)
        if re.match(r"mesh\.\w+_table", text):  # A table that serves all stages may suit only some.
            return f"stages.{self.stage}: {text}"
        return text if _KEY_OR_GEAR.match(message) and "." in message.split()[0] else f"stages.{self.stage}: {text}"


@dataclass(frozen=True)
class StagePair:
    """A stage's pair as if it stood alone. If it `borrows` its pinion, that is the gear of an earlier pair."""

    keys: StageKeys
    file: CaseFile
    system: System
    borrows: bool


def stage_pairs(train: TrainFile) -> dict[str, StagePair]:
    """By the stage's name. A planetary stage has NAME.sun_mesh and NAME.ring_mesh."""
    pairs: dict[str, StagePair] = {}
    problems: list[str] = []
    for name, stage in train.stages.items():
        try:
            _check_members(name, stage)
            if stage.is_planetary:
                pairs |= _planetary_pairs(train, name)
            elif not (stage.pinion_from and problems):
                pairs[name] = _parallel_pair(train, name, pairs)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return pairs


def _check_members(name: str, stage: StageTable) -> None:
    kinds = "A stage has a pinion and a gear, or a sun, a planet, a ring and a carrier."
    given = stage.model_fields_set
    if stage.is_planetary and (extra := [member for member in PARALLEL_MEMBERS if member in given]):
        raise InputError(f"stages.{name}.{extra[0]}: has no place in a planetary stage. {kinds}")
    members = PLANETARY_MEMBERS if stage.is_planetary else PARALLEL_MEMBERS
    if missing := [member for member in members if getattr(stage, member) is None]:
        raise InputError(*(f"stages.{name}.{member}: is required. {kinds}" for member in missing))
    if stage.is_planetary and stage.pair and stage.pair.internal:
        raise InputError(
            f"stages.{name}.pair.internal: a planetary stage's pair is the sun with a planet. Leave it out."
        )


def _parallel_pair(train: TrainFile, name: str, earlier: dict[str, StagePair]) -> StagePair:
    stage = train.stages[name]
    keys = StageKeys(name, stage, (f"stages.{name}.pinion", f"stages.{name}.gear"))
    if stage.pinion_from is None:
        return _built(keys, _pair_file(train, keys, _gear_data(stage.pinion), _gear_data(stage.gear)))
    if stage.pinion_from not in earlier:
        raise InputError(
            f'stages.{name}.pinion: "{stage.pinion}" must be the gear of a parallel stage before this one.'
            + nearest(stage.pinion_from, earlier)
        )
    first = earlier[stage.pinion_from]
    keys = replace(keys, gears=(first.keys.gears[1], keys.gears[1]))
    file = _pair_file(train, keys, _borrowed_data(first), _gear_data(stage.gear))
    with keys.in_messages():
        angles = {key: file.pair.si(key) for key in ("pressure_angle", "helix_angle")}
        rack = replace(first.system.pair, module=module_and_height(file.pair)[0], **angles)
        check_same_rack(name, stage.pinion_from, first.system.pair, rack)
    earlier[stage.pinion_from], second = _cut_alike(first, _built(keys, file, first.system.pair))
    return second


def _cut_alike(first: StagePair, second: StagePair) -> tuple[StagePair, StagePair]:
    """The gear that they share has one fillet."""
    first_pair, second_pair = with_one_fillet(first.system.pair, second.system.pair)
    return (
        replace(first, system=replace(first.system, pair=first_pair)),
        replace(second, system=replace(second.system, pair=second_pair)),
    )


def _planetary_pairs(train: TrainFile, name: str) -> dict[str, StagePair]:
    stage = train.stages[name]
    keys = StageKeys(name, stage, (f"stages.{name}.sun", f"stages.{name}.planet"))
    with_sun = _built(keys, _pair_file(train, keys, _gear_data(stage.sun), _gear_data(stage.planet)))

    keys, first = replace(keys, gears=(keys.gears[1], f"stages.{name}.ring")), with_sun.system.pair
    file = _pair_file(train, keys, _borrowed_data(with_sun), _gear_data(stage.ring))
    as_the_sun_sets_it = {
        "internal": True,
        "helix_angle": -file.pair.helix_angle + 0.0,
        "center_distance": 1e3 * first.distance,
        "backlash": 1e3 * first.working_backlash,
    }
    file = file.model_copy(update={"pair": file.pair.model_copy(update=as_the_sun_sets_it)})
    try:
        with_ring = _built(keys, file, first, with_sun.system.mesh)
    except InputError as error:
        raise InputError(
            *(_blamed_on_ring(problem, name, file.gear.teeth, first) for problem in error.problems)
        ) from None
    with_sun, with_ring = _cut_alike(with_sun, with_ring)
    return {f"{name}.sun_mesh": with_sun, f"{name}.ring_mesh": with_ring}


def _blamed_on_ring(problem: str, name: str, teeth: int, with_sun: GearPair) -> str:
    """The ring's mesh has the sun's backlash and centre distance. Where they cannot be had, the ring is at fault."""
    if not problem.startswith((f"stages.{name}.pair.backlash", f"stages.{name}.pair.center_distance")):
        return problem
    fitting = with_sun.gear.teeth + 2 * with_sun.distance * math.cos(with_sun.helix_angle) / with_sun.module
    return (
        f"stages.{name}.ring.teeth = {teeth}: with its profile_shift, this ring does not fit round planets that stand "
        f"{1e3 * with_sun.distance:.6g} mm from the sun's axis. A ring of about {fitting:.0f} teeth does. "
        'ring.profile_shift = "auto" makes up for a tooth or two.'
    )


def _given(table: Any) -> Data:
    return table.model_dump(mode="json", exclude_unset=True) if isinstance(table, Table) else {}


def _gear_data(table: Any) -> Data:
    """The keys that a pair's gear has too."""
    return {key: value for key, value in _given(table).items() if key in GearTable.model_fields}


def _borrowed_data(first: StagePair) -> Data:
    """Of its gear as the next pair's pinion, with what the first pair has settled."""
    pair = first.system.pair
    data = {key: value for key, value in _given(first.file.gear).items() if key not in ("error_seed", "seal_diameter")}
    return data | {"profile_shift": float(pair.gear.profile_shift), "face_width": 1e3 * pair.face_widths[1]}


def _pair_file(train: TrainFile, keys: StageKeys, pinion: Data, gear: Data) -> CaseFile:
    common, own = ({name: _given(getattr(each, name)) for name in SHARED_TABLES} for each in (train, keys.table))
    data = laid_over(common, own) | {"pair": _given(keys.table.pair), "pinion": pinion, "gear": gear}
    with keys.in_messages():
        file = validate(CaseFile, data | {"operation": _ANY_OPERATION})
    return file.model_copy(update={name: getattr(train, name) for name in ("operation", "housing", "solver")})


def _built(keys: StageKeys, file: CaseFile, first: GearPair | None = None, mesh: Mesh | None = None) -> StagePair:
    """`first` is the pair whose gear is this one's pinion. A ring takes the sun's `mesh`."""
    with keys.in_messages():
        pair = build_pair(file, as_pinion(first) if first else None)
        system = System(pair, mesh or build_mesh(file.mesh, pair), build_lubrication(file, pair))
    return StagePair(keys, file, system, first is not None)
