"""One stage of a REXS model as the case of a pair, or all of them as that of a train."""

import re
from functools import partial
from pathlib import Path

from geometry._base.errors import InputError
from scenarios._formats.rexs.draft import Draft, Imported
from scenarios._formats.rexs.gearbox import read_gearbox
from scenarios._formats.rexs.left_out import name_rest_of_gear_unit, name_what_is_left_out
from scenarios._formats.rexs.loads import (
    Running,
    add_life,
    add_operation,
    load_case_rows,
    pair_row,
    pinion_and_gear,
    running_of,
)
from scenarios._formats.rexs.materials import add_oil
from scenarios._formats.rexs.mesh import Gears, add_teeth, face_ways, finish_mesh, is_one_sided
from scenarios._formats.rexs.parse import model_name, read_model
from scenarios._formats.rexs.shafts import add_seals, add_shaft
from scenarios._formats.rexs.stages import stages_of
from scenarios._formats.rexs.tracing import trace_stage


def read_stage(path: Path, number: int | str) -> Imported:
    """The stage that `list_stages` gives this number, or with "all" the whole gearbox, as case data."""
    model, notes = read_model(path), []
    if not re.fullmatch(r"(1\.[0-7]|2\.0)(\.\d+)?", model.version):
        notes.append(f"The REXS version ({model.version or 'not given'}) is not 1.0 to 2.0, but is read like them.")
    if outside := [f"{each.type} {each.id}" for each in model.components.values() if each.text("data_source")]:
        notes.append(f"Other files that the model refers to by data_source are not read: for {', '.join(outside)}.")
    if number == "all":
        try:
            return read_gearbox(model, model_name(path), notes)
        except InputError as error:
            raise InputError(*(f"{path}: {problem}" for problem in error.problems)) from None
    stages = stages_of(model)
    if isinstance(number, str) or not 1 <= number <= len(stages):
        choice = f"Its stages are numbered from 1 to {len(stages)}." if stages else "It has no gear stages."
        raise InputError(f"{path}: has no stage {number}. {choice}")
    stage, component = stages[number - 1]
    if not stage.supported:
        raise InputError(
            f"{path}: stage {number} ({stage.name}: {stage.description}) is unsupported, as its kind is {stage.kind}. "
            "Only pairs of cylindrical gears on parallel axes can be read alone."
            + " --stage all reads it with the whole gearbox."
            * (stage.kind == "planetary")
        )
    draft = Draft(model, component, notes=notes)
    try:
        traced = trace_stage(draft)
        gears = pinion_and_gear(draft, traced)
        running = running_of(draft, gears, traced)
        _add_pair_alone(draft, gears, running)
    except InputError as error:
        raise InputError(*(f"{path}, stage {number}: {problem}" for problem in error.problems)) from None
    return draft.finish(stage.name, load_case_rows(draft, partial(pair_row, gears, running)))


def _add_pair_alone(draft: Draft, gears: Gears, running: Running) -> None:
    way = running.axis
    flanks, ways, supports = add_teeth(draft, gears, way), face_ways(draft, gears, way), {}
    for name, gear in gears.items():
        add_seals(draft, name, gear)
        supports[name] = add_shaft(draft, name, gear, ways[name])
    if way is None and is_one_sided(draft):
        draft.notes.append("The sense of rotation is not known: the pinion is taken to turn about its own u-axis.")
    add_operation(draft, gears, running)
    add_life(draft)
    add_oil(draft, gears)
    finish_mesh(draft, gears, flanks)
    name_rest_of_gear_unit(draft)
    for name, parts in supports.items():
        name_what_is_left_out(draft, f"the {name}'s shaft and bearings", parts)
