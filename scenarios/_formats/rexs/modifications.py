"""Which of a gear's flanks drives, and the modifications of both as the case's keys."""

from collections.abc import Callable
from math import radians
from typing import Any

from geometry import Gear, GearPair, InputError
from geometry._cutting import NAMES
from geometry._modifications import active_rolls
from scenarios._formats.rexs import lead_modifications as lead
from scenarios._formats.rexs import profile_modifications as profile
from scenarios._formats.rexs.draft import Draft
from scenarios._formats.rexs.flank import Flank
from scenarios._formats.rexs.model import Component
from scenarios._formats.rexs.stages import size

_READERS: dict[str, Callable[[Flank, Component], None]] = {
    "tip_relief": profile.add_relief,
    "root_relief": profile.add_relief,
    "profile_crowning": profile.add_profile_crowning,
    "profile_slope": profile.add_profile_slope,
    "profile_twist": profile.add_twist,
    "profile_deviation": profile.add_profile_deviation,
    "helix_crowning": lead.add_helix_crowning,
    "helix_slope": lead.add_helix_slope,
    "helix_deviation": lead.add_helix_deviation,
    "topographical_modification": lead.add_topography,
}
_NONE: dict[str, Any] = {"profile": [], "topography": []}
_DETAILS = ("tip_relief_start", "root_relief_start", "relief_shape", "end_relief_length")
"""The keys that do nothing without a depth."""
_TOOTH_FORM = {"normal_pressure_angle": "deg", "addendum_modification_coefficient": "", "tooth_tip_chamfer": "mm"}
_SHAPE_KEYS = {"profile_shift": 1.0, "addendum": 1.0, "dedendum": 1.0, "root_radius": 1.0}
_SHAPE_KEYS |= {"tip_diameter": 1e-3, "tip_chamfer": 1e-3}


def away_from_datum(gear: Component, way: int) -> int:
    """1 if the face axis points away from the datum face. `way` is 1 if it points along the gear's u-axis."""
    return -way if "positive" in gear.text("datum_face_orientation") else way


def both_flanks(
    draft: Draft, name: str, gear: Component, way: int | None, pinion_drives: bool
) -> tuple[Component, Component]:
    """The drive flank and the back flank, or an empty component if the gear has none.

    The model may name the loaded one, which counts if the pinion is known to drive. Otherwise it is the right one if
    the face axis points away from the datum face, since the pinion then turns clockwise as seen from there, and right
    flanks mesh with right ones.
    """
    model = draft.model
    stated = model.gear_data(draft.stage, gear).text("loaded_tooth_flank")
    known = pinion_drives and stated.startswith(("left", "right"))
    right = stated.startswith("right") if known else way is not None and away_from_datum(gear, way) > 0
    sides = ("right", "left") if right else ("left", "right")
    flanks = [flank for side in sides for flank in model.related("flank", "gear", gear, side)[:1]]
    drive, back = (flanks[0], flanks[-1]) if flanks else [Component(gear.id, "flank of gear", "")] * 2
    if differing := [each for each, unit in _TOOTH_FORM.items() if size(drive, each, unit) != size(back, each, unit)]:
        draft.notes.append(
            f"The {draft.called(name)}'s flanks differ in {' and '.join(differing)}: the {sides[0]} one's is taken."
        )
    contents = [[each.attributes for each in model.referenced(flank)] for flank in (drive, back)]
    if contents[0] != contents[1]:
        reason = "as the model says" if known else "by the sense of rotation" if way else "as nothing shows which is"
        say = draft.detail if known or way else draft.notes.append
        say(f"The {draft.called(name)}'s flanks differ: the {sides[0]} one is taken as loaded, {reason}.")
    return drive, back


def add_modifications(draft: Draft, name: str, gear: Component, flanks: tuple[Component, Component], way: int) -> None:
    """Those of the back flank go into `coast`, as far as they differ."""
    if not any(draft.model.referenced(flank) or _measured(flank) for flank in flanks):
        return
    try:
        root, tip = (1e3 * float(roll) for roll in active_rolls(_pair(draft), NAMES.index(name)))
    except InputError as error:
        draft.notes.append(
            f"The {draft.called(name)}'s modifications are left out, as its active flank is not known: {error}"
        )
        return
    case_width = draft.values["pair.face_width"]
    width = size(gear, "face_width", "mm") or draft.values.get(f"{name}.face_width", case_width)
    drive, back = (
        _gathered(Flank(draft, name, root, tip, width, case_width, away_from_datum(gear, way)), each) for each in flanks
    )
    for key, value in drive.keys.items():
        draft.put(f"{name}.{key}", value, drive.sources[key])
    absent = {key: _NONE.get(key, 0.0) for key in drive.keys if key not in _DETAILS}
    for key, value in (absent | back.keys).items():
        if value != drive.keys.get(key):
            draft.put(f"{name}.coast.{key}", value, back.sources.get(key, "not on this flank"))


def _measured(flank: Component) -> bool:
    return "topographical_deviation_amounts" in flank.attributes


def _gathered(flank: Flank, component: Component) -> Flank:
    parts = flank.draft.model.referenced(component)
    for part in parts:
        if part.type in _READERS:
            _READERS[part.type](flank, part)
            if part.flag("is_additive_modification") is False and len(parts) > 1:
                flank.draft.notes.append(
                    f"The {flank.called}'s {part.type} is not additive, but is added to the others."
                )
        elif not part.type.startswith("end_relief") and part.type not in ("material", "lubricant"):
            part.consulted |= part.attributes.keys()
            flank.draft.notes.append(f"The {flank.called}'s {part.type} is not modelled and is left out.")
    lead.add_end_reliefs(flank, [part for part in parts if part.type.startswith("end_relief")])
    if _measured(component):
        lead.add_topography(flank, component, "topographical_deviation")
    flank.finish()
    return flank


def _pair(draft: Draft) -> GearPair:
    """The pair as far as it is known, in SI units. Only its path of contact is of use."""
    values = draft.values
    gears = []
    for name in NAMES:
        shape = {
            key: scale * values[f"{name}.{key}"] for key, scale in _SHAPE_KEYS.items() if f"{name}.{key}" in values
        }
        gears.append(Gear(values[f"{name}.teeth"], **shape))
    return GearPair(
        1e-3 * values["pair.module"],
        1e-3 * values["pair.face_width"],
        gears[0],
        gears[1],
        radians(values["pair.pressure_angle"]),
        radians(values["pair.helix_angle"]),
        internal="pair.internal" in values,
        center_distance=1e-3 * values["pair.center_distance"] if "pair.center_distance" in values else None,
        backlash=0.0,
    )
