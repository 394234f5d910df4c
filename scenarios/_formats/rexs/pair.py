"""What both gears share: module, angles and face width, and their numbers of teeth."""

import math

from geometry._base.errors import InputError
from scenarios._formats.rexs.draft import Draft
from scenarios._formats.rexs.model import Component
from scenarios._formats.rexs.poses import face_offset
from scenarios._formats.rexs.stages import is_ring

_HELIX = "helix_angle_reference_diameter"


def add_pair(draft: Draft, gears: dict[str, Component], flanks: dict[str, Component]) -> None:
    """These values define the pair, so one that is unreadable or contradictory is refused and never dropped."""
    problems: list[str] = []

    def given(components: list[Component], attribute: str, unit: str, low: float, high: float) -> dict[str, float]:
        values = {}
        for each in components:
            try:
                value = each.number(attribute, unit)
            except InputError as error:
                problems.extend(error.problems)
                continue
            if value is not None and not low <= abs(value) <= high:
                allowed = f"{low:g} to {high:g} {unit}".strip()
                problems.append(f"{each.source(attribute)} = {value:g}: its size must be from {allowed}.")
            elif value is not None:
                values[each.source(attribute)] = value
        return values

    def shared(key: str, values: dict[str, float]) -> bool:
        if values:
            (source, first), (other, last) = next(iter(values.items())), next(reversed(values.items()))
            if not math.isclose(abs(first), abs(last), rel_tol=1e-3, abs_tol=1e-6):
                problems.append(f"{source} = {first:g} and {other} = {last:g} differ, so the gears cannot mesh.")
            draft.put(key, first if key == "pair.helix_angle" else abs(first), source)
        return bool(values)

    def lacks(attribute: str, components: list[Component]) -> None:
        if not any(attribute in each.attributes for each in components):
            problems.append(f"{components[0].source(attribute)} is missing, and the pair is not defined without it.")

    both = list(gears.values())
    internal = is_ring(gears["gear"])
    if not shared("pair.module", given(both, "normal_module", "mm", 1e-3, 1e3)):
        lacks("normal_module", both)
    if not shared("pair.pressure_angle", given(list(flanks.values()), "normal_pressure_angle", "deg", 5, 45)):
        draft.put("pair.pressure_angle", 20.0, "assumed")
        draft.guess("pair.pressure_angle", "The model gives no normal_pressure_angle: 20° is assumed.")
    if not shared("pair.helix_angle", helix := given(both, _HELIX, "deg", 0, 80)):
        draft.put("pair.helix_angle", 0.0, "assumed")
        draft.guess("pair.helix_angle", f"The model gives no {_HELIX}: spur gears are assumed.")
    elif not internal and _HELIX not in gears["pinion"].attributes:
        draft.values["pair.helix_angle"] = 0.0 - draft.values["pair.helix_angle"]
    elif not internal and len(helix) == 2 and math.prod(helix.values()) > 0:
        pinion, mate = map(draft.called, gears)
        draft.notes.append(f"Both gears have the same hand of helix: the {mate} is taken as opposite to the {pinion}.")

    widths = given(both, "face_width", "mm", 1e-3, 1e5)
    if not _add_face_widths(draft, gears, {source: abs(width) for source, width in widths.items()}):
        lacks("face_width", both)
    if internal:
        draft.put("pair.internal", True, f"{gears['gear'].type} {gears['gear'].id}")

    for name, gear in gears.items():
        lacks("number_of_teeth", [gear])
        for source, teeth in given([gear], "number_of_teeth", "", 1, 1e6).items():
            if teeth != round(teeth):
                problems.append(f"{source} = {teeth:g}: must be a whole number.")
            draft.put(f"{name}.teeth", abs(round(teeth)), source)
    if not problems and internal and draft.values["gear.teeth"] <= draft.values["pinion.teeth"]:
        problems.append("the ring gear must have more teeth than its pinion.")
    if problems:
        raise InputError(*problems)


def _add_face_widths(draft: Draft, gears: dict[str, Component], widths: dict[str, float]) -> bool:
    """A case centres both faces. Where the model's are offset, the narrower is cut to the part that they share."""
    narrowest = min(widths.values(), default=1e5)
    if not draft.copy("pair.face_width", draft.stage, "common_face_width", "mm", 1e-3, narrowest * 1.001):
        if not widths:
            return False
        draft.put("pair.face_width", narrowest, min(widths, key=widths.__getitem__))
        overlap = sum(widths.values()) / len(widths) - face_offset(draft.model, *gears.values())
        if 0 < overlap < 0.999 * narrowest:
            draft.put("pair.face_width", round(overlap, 6), "the face_width and support_vector of both gears")
        elif overlap <= 0:
            draft.notes.append("By their support_vector, the faces do not overlap. They are centred: check the model.")
    if widths and (shared := draft.values["pair.face_width"]) < 0.999 * narrowest:
        draft.detail(f"The faces are offset and share {shared:g} mm: the narrower is cut to that, and centred.")
    for name, gear in gears.items():
        if widths.get(source := gear.source("face_width"), 0.0) > narrowest:
            draft.put(f"{name}.face_width", widths[source], source)
    return True
