"""Name every attribute of a stage's components that the import did not use, unless it cannot change a result.

The lists here say what is harmless. So an attribute of a later version, or of one tool's own, is named by default.
"""

import re

from scenarios._formats.rexs.bodies import joints, turns_freely
from scenarios._formats.rexs.draft import Draft
from scenarios._formats.rexs.model import Component
from scenarios._formats.rexs.stages import size

_HARMLESS = (
    # Results of rating standards, and the inputs of those that gearpair does not have.
    r"_(iso_(6336|281|76|16281|10300|17956|20056)|din_(3990|3996|743|7190|6892|26281)|vdi_2736|agma|plewe|fkm|fva_\d)",
    r"safety|tensile_strength|fatigue|_life|life_|load_rating|dynamic_capacity|hardening|thermal_expansion|^surface_zone",
    r"^(face_load_factor|number_of_load_cycles|(radial|axial)_factor_[xy]|catalogue_value_e|(limiting|reference)_speed)",
    # Names, bookkeeping and what only places a component.
    r"^(name|model_name|version|part_number|sequence_number|revision_number|modification_date|display_color)$",
    r"^(manufacturer|customer|folder|referenced_component_id|reference_temperature)$|designation|^description",
    r"^(reference_component_for_position|support_vector|[uw]_axis_vector|u_coordinate\w*|rotating_angle\w*)$",
    r"^(defines_speed|defines_torque|is_driving_gear|rotational_meshing_position|number_of_gears|gear_shift_index)$",
    r"^(operating_time|load_duration)|^direction_vector_gravity|^gravitational_acceleration$|^number_of_nodes",
    # Where a modification was drawn, which does not change its shape.
    r"^(position_of_profile_(modification|deviation)|diameter_of_helix_(modification|deviation|measurement))$",
    # Geometry that follows from what is read.
    r"^(base|reference|pitch|usable|active|virtual)_\w*(diameter|teeth)(_cylindrical_gear)?$|^root_(form_diameter|undercut)$",
    r"^(transverse|axial|normal)_(module|pitch|base_pitch|circular_pitch\w*|radius_of_\w*curvature\w*)$|^helix_angle_base",
    r"contact_ratio|gear_ratio|^operating_pressure_angle|^pressure_angle_in|^tip_clearance|^working_depth|path_of_contact$",
    r"thickness(_half_angle)?_at_(?!reference)|space_width|tip_thickness$|^measuring_diameter|^conversion_factor|^width_to_",
    r"^height_over_chordal|30_degree_tangent|^load_angle_at_tip$|^addendum_(basic_profile|modification)$|^sum_of_addendum",
    r"^tooth_(depth|tip_height)$|chordal_height",
    # Results of the tool that wrote the model.
    r"_acting_on_|^total_tooth_force|^(displacement|tilting)_|deflection|sliding|velocity|^power_for_|rolling_rotational",
    r"^(radial_force_in|axial_force$|torque_around_the|operating_viscosity)|frictional|^(force|torque|load)_distribution",
    r"^nominal_tangential_force|^speed_(inner_ring|outer_ring|rolling_element_set)$|^overrolling_frequency",
)
_INPUTS_OF_STANDARDS = (
    r"lubrica(nt|tion)_type|^mesh_load_factor|^is_adequate|^application_factor_(tooth_root|scuffing)_iso_6336",
    r"^(lubrication|welding)_factor\w*_iso_6336|^coefficient_of_friction_vdi|^oil_inlet_or_sump",
)
"""Named after a standard, and yet with an effect on something that gearpair computes."""
_WEIGHTY = re.compile(
    r"misalignment|preload|eccentricity|runout|_deviation(?!_tolerance)|torque_around_[vw]|facewidth_usable"
    r"|bending_stiffness|stiffness_matrix|lubricant_type"
)
"""Of what is left out, these change a result by enough to be shown on the terminal."""
_IS_HARMLESS = re.compile(f"(?!.*({'|'.join(_INPUTS_OF_STANDARDS)})).*({'|'.join(_HARMLESS)})")
_PARTS_LEFT_OUT = ("additional_mass", "gear_body", "sleeve", "point_list")
_KNOWN_JOINTS = ("interference_fit", "feather_key", "coupling", "spline")
_RIGID = 1e15  # Tools write at least this for a rigid joint, in either unit of stiffness.
_MOST_NAMES = 40


def name_what_is_left_out(draft: Draft, owner: str, components: list[Component]) -> None:
    """One note for these components. An amount of zero, or a switch that is off, leaves nothing out."""
    names = [
        name
        for component in components
        for name, attribute in component.attributes.items()
        if name not in component.consulted and not _IS_HARMLESS.match(name) and not _is_nothing(attribute.text)
    ]
    names = list(dict.fromkeys(names))
    more = f", and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    if names:
        say = draft.notes.append if any(map(_WEIGHTY.search, names)) else draft.detail
        say(f"Left out of {owner}: {', '.join(names[:_MOST_NAMES])}{more}.")


def name_rest_of_gear_unit(draft: Draft) -> None:
    model = draft.model
    name_what_is_left_out(draft, "the gear unit", [model.gear_unit, *model.of_type("gear_casing")])
    for joint in (joint for part in model.components.values() for joint, _ in joints(model, part)):
        if joint and not (any(word in joint.type for word in _KNOWN_JOINTS) or turns_freely(joint)):
            draft.notes.append(
                f"{joint.type} {joint.id} is a joint of an unknown kind, and is taken as rigid in torsion."
            )


def name_parts_left_out(draft: Draft, name: str, gear: Component) -> None:
    model = draft.model
    for whole in dict.fromkeys((gear, model.shaft(gear))):
        for part in model.parts(whole) + model.referenced(whole):
            if part.type in _PARTS_LEFT_OUT:
                owner = draft.called(name) + ("" if whole is gear else "'s shaft")
                draft.notes.append(f"The {owner} has {part.type} {part.id}, which is not modelled and is left out.")


def name_stiffness_of_joints(draft: Draft, name: str, gear: Component) -> None:
    """The fits and couplings on a gear or its shaft count as rigid."""
    for part in dict.fromkeys((gear, draft.model.shaft(gear))):
        for joint, _ in joints(draft.model, part):
            if joint is None or turns_freely(joint):
                continue
            names = [
                each
                for each, attribute in joint.attributes.items()
                if each.endswith(("stiffness", "clearance", "_backlash")) and size(joint, each, attribute.unit) < _RIGID
            ]
            if names:
                draft.notes.append(
                    f"Left out of the {draft.called(name)}'s {joint.type}, which counts as rigid: {', '.join(names)}."
                )


def _is_nothing(text: str) -> bool:
    return bool(re.fullmatch(r"false|-?0(\.0*)?(e[-+]?[0-9]+)?", text.lower()))
