"""One mesh of a model as the tables of a pair, whether it stands alone or in a train."""

from scenarios._formats.rexs.backlash import add_backlash
from scenarios._formats.rexs.draft import Draft
from scenarios._formats.rexs.left_out import name_parts_left_out, name_stiffness_of_joints, name_what_is_left_out
from scenarios._formats.rexs.materials import add_materials
from scenarios._formats.rexs.model import Component
from scenarios._formats.rexs.modifications import add_modifications, both_flanks
from scenarios._formats.rexs.pair import add_pair
from scenarios._formats.rexs.poses import same_way
from scenarios._formats.rexs.shifts import add_shifts
from scenarios._formats.rexs.strength import add_application_factor
from scenarios._formats.rexs.teeth import add_tooth_form, tools

Gears = dict[str, Component]
Flanks = dict[str, tuple[Component, Component]]
_ONE_SIDED = ("lead_slope", "twist", "topography", "shaft.bearings")
"""The keys that depend on which way the face axis points."""


def face_ways(draft: Draft, gears: Gears, way: int | None) -> dict[str, int]:
    """For each gear, 1 if the face axis points along its u-axis. `way` is the pinion's, or None if it is not known."""
    return {name: (way or 1) * same_way(draft.model, gears["pinion"], gear) for name, gear in gears.items()}


def add_teeth(draft: Draft, gears: Gears, way: int | None, pinion_drives: bool = True) -> Flanks:
    """Returns each gear's drive flank and back flank."""
    ways = face_ways(draft, gears, way)
    flanks = {
        name: both_flanks(draft.about(name), name, gear, way and ways[name], pinion_drives)
        for name, gear in gears.items()
    }
    loaded = {name: drive for name, (drive, _) in flanks.items()}
    add_pair(draft, gears, loaded)
    add_shifts(draft, gears, loaded)
    add_backlash(draft, gears, loaded)
    for name, gear in gears.items():
        add_tooth_form(draft.about(name), name, gear, loaded[name])
    for name, gear in gears.items():
        add_modifications(draft.about(name), name, gear, flanks[name], ways[name])
    return flanks


def is_one_sided(draft: Draft) -> bool:
    return any(key.endswith(_ONE_SIDED) for key in draft.values)


def finish_mesh(draft: Draft, gears: Gears, flanks: Flanks) -> None:
    """The materials, and the notes on all that was not used."""
    add_materials(draft, gears)
    add_application_factor(draft, list(gears.values()))
    name_what_is_left_out(draft, "the stage", [draft.stage])
    for name, gear in gears.items():
        _name_rest_of_gear(draft.about(name), name, gear, flanks[name])


def _name_rest_of_gear(draft: Draft, name: str, gear: Component, flanks: tuple[Component, Component]) -> None:
    model, loaded, owner = draft.model, flanks[0], f"the {draft.called(name)}"
    parts = [part for flank in flanks for part in model.referenced(flank)]
    parts += model.related("manufacturing_step", "workpiece", loaded, "manufacturing_settings")
    name_what_is_left_out(draft, owner, [gear, model.gear_data(draft.stage, gear), loaded, *parts])
    name_what_is_left_out(draft, f"{owner}'s tools", tools(model, gear, loaded))
    name_stiffness_of_joints(draft, name, gear)
    name_parts_left_out(draft, name, gear)
