"""Every input of a train, with the defaults that were used, for the report."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dynamics import GearShaft, PlanetaryStage, Stage, Train
from dynamics._layout.arrangement import arrange
from dynamics._layout.planets import planet_pairs
from dynamics._system import Place
from losses._orbit import lowest_baths
from scenarios._case.build_oil import derived_bearing_inputs
from scenarios._case.build_train import Pairs, idle_train_keys
from scenarios._case.inputs import derived_inputs, list_inputs, table_inputs
from scenarios._case.stage_pairs import StagePair
from scenarios._case.train_tables import SHARED_TABLES, TrainFile
from scenarios._result import Input


def list_train_inputs(file: TrainFile, pairs: Pairs, train: Train) -> list[Input]:
    """A key of a table that serves every stage is listed at the top, and in each stage where its value differs."""
    rows = {row["key"]: row for row in _of_stages(file, pairs, train)}
    rows |= {row["key"]: row for row in _of_shafts(file, train)}
    first = next(iter(pairs.values()))
    at_the_top = table_inputs(file, derived_inputs(first.file, first.system))
    rows |= {row["key"]: row for row in at_the_top if row["given"] or row["key"].split(".")[0] not in SHARED_TABLES}
    idle = idle_train_keys(file, pairs)
    return [row for key, row in _with_common_defaults(rows, file).items() if row["given"] or key not in idle]


def _of_stages(file: TrainFile, pairs: Pairs, train: Train) -> Iterator[Input]:
    for name, table in file.stages.items():
        of_pairs: dict[str, Input] = {}
        for pair in (pair for pair in pairs.values() if pair.keys.stage == name):
            of_pairs |= {row["key"]: row for row in _of_pair(pair, train) if row["key"] not in of_pairs}
        prefix, placing = f"stages.{name}.", _placing(train.stages[name])
        rows = table_inputs(table, {prefix + key: value for key, value in placing.items()}, prefix)
        yield from (row for row in rows if row["key"].removeprefix(prefix) in placing)
        yield from of_pairs.values()


def _of_pair(pair: StagePair, train: Train) -> Iterator[Input]:
    """Without a borrowed pinion's keys, and without those that the top of the file gives."""
    name, stage = pair.keys.stage, arrange(train).stages[pair.keys.stage]
    if isinstance(stage, PlanetaryStage):
        seated = replace(pair.system, lubrication=lowest_baths(stage.lubrication, *planet_pairs(stage))[0])
    else:
        seated = replace(pair.system, pair=stage.pair, _place=Place(train, name, name))
    for row in list_inputs(pair.file, seated):
        table, key = row["key"].split(".")[0], pair.keys.of(row["key"])
        if table == "pinion" and pair.borrows:
            if row["key"] == "pinion.teeth" and not isinstance(stage, PlanetaryStage):
                yield row | {"key": f"stages.{name}.pinion.teeth", "given": False}
        elif key.startswith("stages."):
            yield row | {"key": key}
        elif table in SHARED_TABLES and not row["given"]:
            yield row | {"key": f"stages.{name}.{key}"}


def _placing(stage: Stage | PlanetaryStage) -> dict[str, Any]:
    """The keys of a stage that a pair does not have, with what stands in for those that were not given."""
    if isinstance(stage, Stage):
        return dict.fromkeys(("position", "direction", "pinion")) | {
            "pinion.on": stage.pinion_on,
            "gear.on": stage.gear_on,
        }
    keys: dict[str, Any] = dict.fromkeys(("position", "planet.count", "planet.position_errors"))
    for role, member in stage.members.items():
        keys |= {f"{role}.on": member.on, f"{role}.support_stiffness": "rigid", f"{role}.torsional_stiffness": "rigid"}
    keys |= {"planet.angles": "evenly spaced", "planet.support_stiffness": "rigid"}
    keys |= {"planet.bearing_mean_diameter": "not counted", "carrier.seal_diameter": None}
    bearing = stage.planet_bearing
    keys |= {
        "planet.bearing_type": bearing and bearing.kind,
        "planet.bearing_static_rating": bearing and bearing.rating,
    }
    return keys | {"carrier.mass": stage.carrier_mass, "carrier.inertia": stage.carrier_inertia}


def _of_shafts(file: TrainFile, train: Train) -> Iterator[Input]:
    for name, table in file.shafts.items():
        shaft, derived = train.shafts[name], derived_bearing_inputs(f"shafts.{name}", train.rolling_bearings[name])
        assert isinstance(shaft, GearShaft)
        yield from table_inputs(
            table, derived | {f"shafts.{name}.axial_stiffness": shaft.thrust_stiffness}, f"shafts.{name}."
        )


def _with_common_defaults(rows: dict[str, Input], file: TrainFile) -> dict[str, Input]:
    """A default that all stages have alike goes to the top."""
    rows, first = dict(rows), f"stages.{next(iter(file.stages))}."
    for key in [key.removeprefix(first) for key in rows if key.startswith(first)]:
        own = [rows.get(f"stages.{name}.{key}") for name in file.stages]
        alike = all(row and not row["given"] and row["value"] == rows[first + key]["value"] for row in own)
        if alike and key.split(".")[0] in SHARED_TABLES:
            rows[key] = rows[first + key] | {"key": key}
            for name in file.stages:
                del rows[f"stages.{name}.{key}"]
    return rows
