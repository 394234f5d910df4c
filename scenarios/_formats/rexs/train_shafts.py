"""The shafts of a whole model, with the forces from outside on them."""

from functools import partial

from scenarios._formats.rexs.bodies import Body, parts_of
from scenarios._formats.rexs.draft import Draft
from scenarios._formats.rexs.driveline import Driveline
from scenarios._formats.rexs.left_out import name_what_is_left_out
from scenarios._formats.rexs.model import Component
from scenarios._formats.rexs.placement import Placement
from scenarios._formats.rexs.shafts import WHAT_BENDS, Seat, add_shaft_table, bearings, can_bend, seats


def add_train_shafts(draft: Draft, line: Driveline, placement: Placement) -> None:
    """A shaft bends under the gears of parallel stages. One with only a planetary stage's members is rigid."""
    for body in (body for body in line.ratios if body not in line.held):
        name, parts = line.name(body), parts_of(draft.model, body)
        loads = {part: force for part in parts if part.type == "external_load" and (force := placement.force(part))}
        members = (part for link in line.links if not link.planets for part in link.members.values())
        gears = list(dict.fromkeys(gear for gear in members if gear in body))
        if on_shaft := _seats_on_one_shaft(draft, gears):
            taken = _add_shaft(draft, f"shafts.{name}", placement, on_shaft, loads)
            name_what_is_left_out(draft, f"shaft {name}, its bearings and its loads", taken)
            loads = {load: force for load, force in loads.items() if load not in taken}
        elif gears:
            draft.notes.append(f"Shaft {name} is taken as rigid{_with_bearings(draft, body)}. {WHAT_BENDS}")
        for load in loads:
            draft.notes.append(
                f"The force of external_load {load.id} is left out: it has no place on a shaft that bends."
            )


def _with_bearings(draft: Draft, body: Body) -> str:
    found = {each.component for part in body if part.type == "shaft" for each in bearings(draft, part)}
    return f", with its {len(found)} radial bearings" if len(found) > 1 else ""


def _seats_on_one_shaft(draft: Draft, gears: list[Component]) -> list[Seat]:
    """Of each gear, on the shaft that carries them all and can bend. Empty if there is none."""
    usable = [{seat.shaft: seat for seat in seats(draft, gear) if can_bend(draft, seat, gear)} for gear in gears]
    for shaft in usable[0] if usable else ():
        if all(shaft in own for own in usable):
            return [own[shaft] for own in usable]
    return []


def _add_shaft(
    draft: Draft, table: str, placement: Placement, gears: list[Seat], loads: dict[Component, dict[str, float]]
) -> list[Component]:
    """Returns the components that were taken in."""
    shaft, places = gears[0].shaft, {}
    for load in (load for load in loads if draft.model.shaft(load) is shaft):
        if (place := draft.read(load, "u_coordinate_on_shaft", "mm", -1e5, 1e5)) is not None:
            places[load] = place
    position = partial(placement.on_shaft, shaft)
    taken = add_shaft_table(draft, table, gears[0], position, [*(seat.position for seat in gears), *places.values()])
    if places:
        forces = [{"position": position(place)} | loads[load] for load, place in places.items()]
        draft.put(f"{table}.forces", forces, " and ".join(f"external_load {load.id}" for load in places))
    on_shaft = draft.model.parts(shaft)
    without_force = [part for part in on_shaft if part.type == "external_load" and part not in loads]
    for load in (*places, *without_force):
        load.consulted |= {"transmits_torque", "torque_around_u_axis", "power"}
    return [*taken, *places, *without_force]
