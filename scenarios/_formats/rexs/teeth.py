"""One gear's tooth heights, root, body and finish. Lengths are in mm."""

from math import floor, pi

from geometry._body import SEAT_WALL, largest_seat
from geometry._rack import full_rounding
from scenarios._formats.rexs.draft import Draft
from scenarios._formats.rexs.model import Component, Model
from scenarios._formats.rexs.shafts import seat_diameter

_RA = ("arithmetic_average_roughness_{}", "arithmetic_mean_roughness_{}_iso_4287_1997")
_RZ = ("averaged_peak_to_valley_height_{}", "mean_peak_to_valley_roughness_{}_iso_4287_1997")
"""Each of the "flank" or of the "root"."""
_RZ_OVER_RA = 6.0  # As ISO 6336-2 takes it, recalled.
_TOOL_ROUNDING = ("tip_radius_factor", "tip_corner_radius_factor_reference_profile")
_TOOL_ROUNDING_LENGTH = ("tip_radius", "tip_corner_radius_reference_profile", "tip_corner_radius_cutter")
_QUALITY = ("global_tolerance_class_iso_1328_2013", "tolerance_class_according_to_iso_1328_2013")


def tools(model: Model, gear: Component, flank: Component) -> list[Component]:
    linked = model.referenced(gear) + model.related("manufacturing_step", "workpiece", flank, "tool")
    return [each for each in dict.fromkeys(linked) if each.type.endswith("_tool")]


def add_tooth_form(draft: Draft, name: str, gear: Component, flank: Component) -> None:
    _add_tip(draft, name, gear, flank)
    _add_root(draft, name, gear, flank)
    _add_body(draft, name, gear)
    _add_finish(draft, name, gear, flank)


def _at_height(draft: Draft, name: str, height: float) -> float:
    """The diameter that lies so many modules above the datum line, towards the tip."""
    toothing, shift = draft.toothing(name), draft.values[f"{name}.profile_shift"]
    return max(2 * (toothing.pitch_radius + toothing.sign * toothing.module * (shift + height)), 0.0)


def read_diameter(
    draft: Draft, name: str, component: Component, attribute: str, heights: tuple[float, float]
) -> float | None:
    """A diameter that lies between two heights above the datum line, in modules. DIN 3960 negates a ring's."""
    sign = -1 if draft.toothing(name).sign < 0 and component.text(attribute).startswith("-") else 1
    value = draft.read(component, attribute, "mm", *sorted(sign * _at_height(draft, name, each) for each in heights))
    return None if value is None else abs(value)


def _add_tip(draft: Draft, name: str, gear: Component, flank: Component) -> None:
    module = draft.values["pair.module"]
    addendum = draft.read(flank, "addendum_coefficient_basic_profile", "", 0.3, 2)
    if tip := read_diameter(draft, name, gear, "tip_diameter", (0.2, 2)):
        draft.put(f"{name}.tip_diameter", tip, gear.source("tip_diameter"))
    elif addendum:
        draft.put(f"{name}.addendum", addendum, flank.source("addendum_coefficient_basic_profile"))
    else:
        draft.guess(
            f"{name}.tip_diameter",
            f"The {draft.called(name)} has no usable tip_diameter: the standard addendum applies.",
        )

    owner = flank if "tooth_tip_chamfer" in flank.attributes else gear
    chamfer, source = draft.read(owner, "tooth_tip_chamfer", "mm", 0, module), owner.source("tooth_tip_chamfer")
    owner = flank if "tip_form_diameter" in flank.attributes else gear
    edge = read_diameter(draft, name, owner, "tip_form_diameter", (0, 2))
    if not chamfer and tip and edge:
        chamfer, source = round(draft.toothing(name).sign * (tip - edge) / 2, 6), owner.source("tip_form_diameter")
    if chamfer and chamfer >= 1e-3:
        draft.put(f"{name}.tip_chamfer", chamfer, source)


def _add_root(draft: Draft, name: str, gear: Component, flank: Component) -> None:
    """The first tool roughs the gaps and so leaves the root. Its addendum is the gear's dedendum."""
    values, module = draft.values, draft.values["pair.module"]
    for tool in [each for each in tools(draft.model, gear, flank) if each.type.startswith(("rack", "cutter"))][:1]:
        for key, factor, length, high in (
            ("dedendum", "addendum_coefficient_reference_profile", "addendum_reference_profile", 2.5),
            ("root_radius", tool.named(*_TOOL_ROUNDING), tool.named(*_TOOL_ROUNDING_LENGTH), 0.8),
        ):
            low = 0.6 if key == "dedendum" else 0.0
            in_mm = draft.read(tool, length, "mm", low * module, high * module)
            if not draft.copy(f"{name}.{key}", tool, factor, "", low, high) and in_mm is not None:
                draft.put(f"{name}.{key}", in_mm / module, tool.source(length))
    if root := read_diameter(draft, name, gear, "root_diameter", (-2.5, -0.6)):
        depth = abs(_at_height(draft, name, 0) - root) / (2 * module)
        draft.put(f"{name}.dedendum", round(depth, 6), gear.source("root_diameter"))
    if f"{name}.dedendum" not in values:
        draft.guess(
            f"{name}.dedendum",
            f"The {draft.called(name)} has no usable root_diameter or tool: the standard dedendum applies.",
        )
    if f"{name}.root_radius" not in values:
        draft.assume(
            f"{name}.root_radius",
            f"The {draft.called(name)} has no tool with a tip radius: the default root radius applies.",
        )
    full = full_rounding(pi / 4, values.get(f"{name}.dedendum", 1.25), draft.toothing(name).pressure_angle)
    if 0 <= (full := floor(1000 * full) / 1000) < values.get(f"{name}.root_radius", 0.0):
        draft.put(f"{name}.root_radius", full, "assumed")
        draft.detail(
            f"The {draft.called(name)}'s root radius is set to {full:g} modules, the largest that fits its gaps."
        )


def _add_body(draft: Draft, name: str, gear: Component) -> None:
    """A ring has no outer diameter in REXS: that is the outside of the shaft in which it sits."""
    sign, dedendum = draft.toothing(name).sign, draft.values.get(f"{name}.dedendum", 1.25)
    bore = read_diameter(draft, name, gear, "inner_diameter", (-dedendum - 0.1, -1e4)) if sign > 0 else None
    seat = seat_diameter(draft, gear)
    if bore:
        draft.put(f"{name}.bore", bore, gear.source("inner_diameter"))
    elif seat and sign * (_at_height(draft, name, -dedendum - SEAT_WALL) - seat.value) > 0:
        draft.put(f"{name}.bore", *seat)
    elif seat and sign > 0 and not draft.model.is_planetary(draft.stage):  # A planet's "shaft" is its own body.
        held = largest_seat(_at_height(draft, name, -dedendum), draft.values["pair.module"])
        draft.put(f"{name}.bore", round(held, 3), "assumed")
        draft.detail(
            f"The {draft.called(name)} is taken as cut on its shaft, and is held on a diameter of {held:.4g} mm."
        )
    else:
        lacking = "inner_diameter" if sign > 0 else "shaft around it"
        draft.assume(f"{name}.bore", f"The {draft.called(name)} has no usable {lacking}: its body is the default one.")
    for key, attribute, unit in (("mass", "mass_of_component", "kg"), ("inertia", "moment_of_inertia_u_axis", "kg·m²")):
        if value := draft.read(gear, attribute, unit, 0, 1e6):
            draft.put(f"{name}.{key}", value, gear.source(attribute))


def _add_finish(draft: Draft, name: str, gear: Component, flank: Component) -> None:
    """The flank's Ra, and the Rz of flank and root for a rating. Each stands in for the other where that is missing."""

    def copy(key: str, names: tuple[str, ...], place: str, *limits: float) -> bool:
        return draft.copy_first(
            f"{name}.{key}", [flank, gear], tuple(each.format(place) for each in names), "µm", *limits
        )

    values, sources = draft.values, draft.sources
    has_ra = copy("roughness", _RA, "flank", 0.005, 25)
    if copy("strength.flank_rz", _RZ, "flank", 0.03, 150) and not has_ra:
        depth = values[f"{name}.strength.flank_rz"]
        draft.put(f"{name}.roughness", depth / _RZ_OVER_RA, sources[f"{name}.strength.flank_rz"])
        draft.detail(f"The {draft.called(name)}'s roughness Ra is taken as a sixth of its Rz, {depth:g} µm.")
    root = f"{name}.strength.root_rz"
    if not copy("strength.root_rz", _RZ, "root", 0.03, 200) and copy("strength.root_rz", _RA, "root", 0.005, 30):
        draft.put(root, _RZ_OVER_RA * values[root], f"six times {sources[root]}")
    if draft.copy_first(f"{name}.quality", [gear, flank], _QUALITY, "", 1, 12):
        values[f"{name}.quality"] = round(values[f"{name}.quality"])
