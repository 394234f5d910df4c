"""What a REXS model says of a stage is used, derived or named. The models are built here, in the JSON form."""

import base64
import math
import tomllib

import numpy as np
import pytest
from rexs_models import RexsModel

from geometry._modifications import flank_gap
from scenarios import InputError, load_case
from scenarios._case.load_tables.load_cases import read_load_cases
from scenarios._commands.import_.case_file import case_text, load_case_table
from scenarios._terminal.console import say_warnings

COS = math.cos(math.radians(20))
BASE = 36 * COS  # The pinion's base radius in mm. Its flank is in use from ROOT to TIP, in roll length.
TIP = math.sqrt(39**2 - BASE**2)
ROOT = 108 * math.sin(math.radians(20)) - math.sqrt(75**2 - (72 * COS) ** 2)


def diameter(roll):
    return 2 * math.hypot(roll, BASE)


class Gearbox(RexsModel):
    """A pinion of 24 teeth on the shaft "input", driven at 1000 rpm and 100 N·m, and a gear of 48 on "output"."""

    def __init__(self, folder):
        super().__init__(folder)
        self.add("stage", "cylindrical_stage", center_distance=108)
        self.add("input", "shaft", rotational_speed=1000)
        self.add("output", "shaft")
        self.add("motor", "external_load", on="input", torque_around_u_axis=100)
        self.gear("pinion", 24, on="input")
        self.gear("gear", 48, on="output")
        self.link("stage", stage="stage", gear_1="pinion", gear_2="gear")

    def modify(self, kind, sides=("left", "right"), **attributes):
        self.add(f"{kind} {len(self.parts)}", kind, of=[f"pinion {side}" for side in sides], **attributes)

    def pair(self, stage=1, **settings):
        return load_case(self.write(), settings, stage=stage).system.pair

    def gap(self, roll, z=0.0, flank=0):
        """Of the pinion, in µm, at places in mm."""
        return 1e6 * flank_gap(self.pair(), 0, flank, 1e-3 * np.hypot(roll, BASE), 1e-3 * np.asarray(z))


@pytest.fixture
def box(tmp_path):
    return Gearbox(tmp_path)


@pytest.mark.parametrize(
    ("part", "attribute", "value", "key", "expected"),
    [
        ("pinion right", "tooth_tip_chamfer", 0.4, "tip_chamfer", 0.4),
        ("pinion", "tip_form_diameter", 77.5, "tip_chamfer", 0.25),
        ("pinion", "arithmetic_average_roughness_flank", 0.8, "roughness", 0.8),
        ("pinion", "arithmetic_mean_roughness_flank_iso_4287_1997", 0.8, "roughness", 0.8),
        ("pinion", "averaged_peak_to_valley_height_flank", 4.8, "roughness", 0.8),
        ("pinion", "mean_peak_to_valley_roughness_flank_iso_4287_1997", 4.8, "roughness", 0.8),
        ("pinion", "global_tolerance_class_iso_1328_2013", "6", "quality", 6),
        ("pinion", "tolerance_class_according_to_iso_1328_2013", "6", "quality", 6),
        ("pinion", "mass_of_component", 0.7, "mass", 0.7),
        ("pinion", "moment_of_inertia_u_axis", 0.002, "inertia", 0.002),
        ("tool", "tip_corner_radius_cutter", 0.6, "root_radius", 0.2),
        ("pinion", "face_width", 34, "face_width", 34),
        ("tool", "tip_radius_factor", 0.2, "root_radius", 0.2),
        ("tool", "tip_corner_radius_factor_reference_profile", 0.2, "root_radius", 0.2),
        ("tool", "tip_radius", 0.6, "root_radius", 0.2),
        ("tool", "tip_corner_radius_reference_profile", 0.6, "root_radius", 0.2),
        ("tool", "addendum_reference_profile", 4.2, "dedendum", 1.4),
    ],
)
def test_an_attribute_is_used_under_the_name_of_each_version(box, part, attribute, value, key, expected):
    box.add("tool", "rack_shaped_tool", of=["pinion"])
    box["pinion"]["tip_diameter"] = 78
    box[part][attribute] = value
    imported = box.read()
    assert imported.data["pinion"][key] == pytest.approx(expected)
    assert not any("Left out" in note for note in imported.notes)


BEARING = ["radial_clearance", "preload_force", "preload_distance", "bending_stiffness", "misalignment_in_v_direction"]
NOT_MODELLED = {
    "stage": ["upper_center_distance_allowance", "center_distance_tolerance_field_din_3964_1980", "of_a_later_version"],
    "unit": ["mesh_load_factor_iso_6336_2019", "lubrication_type_agma_925_2003"],
    "pinion": ["chamfer_at_tooth_end", "single_pitch_deviation", "runout_tolerance", "gde_file", "span_measurement"],
    "gear": ["tooth_thickness_deviation_tolerance_series_din_3967_1978", "helix_slope_deviation_iso_1328_2013"],
    "pinion right": ["facewidth_usable_start", "facewidth_usable_end", "remaining_protuberance", "grinding_allowance"],
    "tool": ["protuberance_amount", "protuberance_height_factor", "chamfer_angle", "machining_allowance_din_3972"],
    "relief": ["specify_tangential_transition", "tip_relief_diameter_where_tangential_transition_starts"],
    "oil": ["pressure_viscosity_coefficient_at_38_degrees_celsius", "custom_fva_workbench_additives"],
    "steel": ["core_hardness_brinell"],
    "fit": ["rotational_stiffness", "radial_stiffness"],
    "near": BEARING,
}


@pytest.mark.parametrize(
    ("part", "attribute"), [(part, name) for part, names in NOT_MODELLED.items() for name in names]
)
def test_what_is_not_modelled_is_named(box, part, attribute):
    with_shaft(box)
    box.add("tool", "rack_shaped_tool", of=["pinion"])
    box.add("relief", "tip_relief", of=["pinion right"], tip_relief_depth=0.01)
    box.add("unit", "gear_unit")
    box.add("oil", "lubricant")
    box.add("steel", "material", of=["pinion"])
    box.add("fit", "cylindrical_interference_fit")
    box.unlink("gear")
    box.link("side", assembly="fit", inner_part="output", outer_part="gear")
    box[part].update({attribute: 1.5, "safety_factor_pitting_iso_6336_2019": 1.2, "display_color": [1, 2, 3]})
    (note,) = [note for note in box.read().notes if note.startswith("Left out")]
    assert note.endswith(f": {attribute}.")


@pytest.mark.parametrize(("shape", "power"), [("linear", 1), ("circular", 2)])
@pytest.mark.parametrize("by_length", [False, True])
def test_a_relief_has_its_depth_at_its_evaluation_reference(box, shape, power, by_length):
    places = {"tip_relief_datum_diameter": diameter(15), "tip_relief_evaluation_reference": diameter(18)}
    if by_length:
        places = {"tip_relief_datum_length": 3, "tip_relief_evaluation_reference_length": 18}
    box.modify("tip_relief", tip_relief_depth=0.012, shape_of_relief=shape, **places)
    assert box.gap([14, 15, 16.5, 18, 19]) == pytest.approx(12 * np.array([0, 0, 0.5, 1, 4 / 3]) ** power, abs=1e-3)


def test_what_no_key_describes_goes_into_a_profile(box):
    box.modify("tip_relief", tip_relief_depth=0.02, tip_relief_datum_diameter=diameter(15), shape_of_relief="parabolic")
    root = {"root_relief_datum_diameter": diameter(8), "root_relief_evaluation_reference": diameter(3)}
    box.modify("root_relief", root_relief_depth=0.01, shape_of_relief="linear", **root)
    box.modify(
        "profile_crowning",
        profile_crowning_at_tip=0.006,
        profile_crowning_at_root=0.002,
        profile_highest_point=diameter(10),
    )
    assert box.gap([ROOT, 10, TIP]) == pytest.approx([2 * (8 - ROOT) + 2, 0, 26], abs=0.01)
    assert tomllib.loads(case_text(box.read())) == box.read().data


def test_slopes_and_twist_hold_over_their_evaluation_range(box):
    box.modify(
        "profile_slope", profile_slope=0.004, profile_evaluation_start=diameter(8), profile_evaluation_end=diameter(16)
    )
    box.modify("helix_slope", helix_slope=-0.006, helix_evaluation_start=3, helix_evaluation_end=27)
    middle = (ROOT + TIP) / 2
    assert np.diff(box.gap([8, 16])) == pytest.approx(4, abs=1e-3)
    assert np.diff(box.gap(middle, [-12, 12])) == pytest.approx(-6, abs=1e-3)
    box.modify("profile_twist", profile_twist=0.005)
    slopes = np.diff(box.gap(np.array([[ROOT], [TIP]]), [-15, 15]), axis=0)
    assert np.diff(slopes) == pytest.approx(5, abs=1e-3)


@pytest.mark.parametrize(("speed", "datum", "way"), [(1, "negative", 1), (-1, "negative", -1), (1, "positive", -1)])
def test_the_datum_face_and_the_rotation_decide_the_side_and_the_flank(box, speed, datum, way):
    box["input"]["rotational_speed"], box["motor"]["torque_around_u_axis"] = 1000 * speed, 100 * speed
    box["pinion"]["datum_face_orientation"] = datum
    box.modify("end_relief_datum_face", end_relief_depth_datum_face=0.01, end_relief_length_datum_face=6)
    box.modify(
        "helix_crowning", ["right"], helix_crowning_amount_datum_face=0.009, helix_crowning_amount_non_datum_face=0.009
    )
    z = way * np.array([-15, -12, 0, 15])
    right, left = (0, 1)[::way]
    assert box.gap(12, z, left) == pytest.approx([10, 5, 0, 0], abs=0.02)
    assert box.gap(12, z, right) == pytest.approx([19, 10.76, 0, 9], abs=0.02)


def test_equal_end_reliefs_are_the_key_and_an_off_centre_crowning_a_topography(box):
    for face in ("datum_face", "non_datum_face"):
        box.modify(f"end_relief_{face}", **{f"end_relief_depth_{face}": 0.008, f"end_relief_length_{face}": 3})
    box.modify(
        "helix_crowning",
        helix_crowning_amount_datum_face=0.004,
        helix_crowning_amount_non_datum_face=0.016,
        helix_highest_point=10,
    )
    assert box.read().data["pinion"]["end_relief"] == 8
    assert box.gap(12, [-15, -5, 5, 15]) == pytest.approx([12, 0, 4, 24], abs=0.02)


@pytest.mark.parametrize("coded", [False, True])
def test_a_topography_and_traces(box, coded):
    amounts = [[0.001, 0.002, 0.003], [0.004, 0.005, 0.009]]
    if coded:
        packed = base64.b64encode(np.array(amounts).tobytes(order="F")).decode()
        amounts = {"code": "float64", "value": packed, "rows": 2, "columns": 3}
    places = {
        "diameters_of_topographical_modification": [diameter(ROOT), 78],
        "coordinates_of_topographical_modification": [0, 10, 30],
    }
    box.modify("topographical_modification", topographical_modification_amounts=amounts, **places)
    box.modify("helix_deviation", helix_deviation_amounts=[0.003, 0], coordinates_of_helix_deviation=[30, 0])
    box.modify(
        "profile_deviation", profile_deviation_amounts=[0, 0.01], diameters_of_profile_deviation=[diameter(ROOT), 78]
    )
    assert box.gap(np.array([[ROOT], [TIP]]), [-15, -5, 15]) == pytest.approx(
        np.array([[1, 3, 6], [14, 16, 22]]), abs=0.02
    )


def test_a_modification_that_is_not_modelled_is_named(box):
    box.modify("triangular_tip_relief", triangular_tip_relief_depth=0.01)
    assert "The pinion's triangular_tip_relief is not modelled and is left out." in box.read().notes


@pytest.mark.parametrize(
    ("allowances", "play"),
    [
        (
            {"upper_backlash_allowance_referenced_to_span": -50, "lower_backlash_allowance_referenced_to_span": -90},
            0.14 / COS,
        ),
        ({"upper_backlash_allowance_balls_or_pins": -0.2, "diameter_of_measuring_ball_or_pin": 5.2}, 0.165),
    ],
)
def test_backlash_follows_from_allowances(box, allowances, play):
    """An allowance thins a tooth by 1/cos α of that on the span, and by about sin 23°/cos α of that over pins."""
    for gear in ("pinion", "gear"):
        box[gear].update(allowances)
    assert 1e3 * box.pair().play == pytest.approx(play, rel=1e-4 if play != 0.165 else 0.03)
    box["stage"].update(minimum_transverse_backlash=0.2, maximum_transverse_backlash=0.3)
    assert box.pair().play == pytest.approx(0.25e-3)


def test_the_centre_distance_and_the_shared_face_follow_from_positions(box):
    del box["stage"]["center_distance"]
    box["input"].update(support_vector=[5, 5, 5], u_axis_vector=[0, 1, 0], w_axis_vector=[1, 0, 0])
    box["pinion"].update(support_vector=[40, 0, 0], reference_component_for_position="input")
    box["gear"].update(support_vector=[5 + 0.6 * 108.5, 49, 5 - 0.8 * 108.5], u_axis_vector=[0, -1, 0])
    assert (box.read().data["pair"]["center_distance"], box.read().data["pair"]["face_width"]) == (108.5, 26)


def test_a_shift_follows_along_a_chain_of_meshes(box):
    box.gear("sun", 30, shift=0.3)
    box.gear("planet", 21, shift=None)
    box.gear("ring", 72, kind="ring_gear", shift=None)
    for name, gears in (("inner", ("sun", "planet")), ("outer", ("ring", "planet"))):
        box.add(name, "cylindrical_stage", center_distance=76.5)
        box.link("stage", stage=name, gear_1=gears[0], gear_2=gears[1])
    data = box.read(3).data
    assert (data["pinion"]["profile_shift"], data["gear"]["profile_shift"]) == pytest.approx((-0.3, 0.3))


def test_two_missing_shifts_are_shared_by_the_tip_diameters(box):
    for name, tip in (("pinion", 80.4), ("gear", 147.6)):
        box[name]["tip_diameter"] = tip
        for side in ("left", "right"):
            del box[f"{name} {side}"]["addendum_modification_coefficient"]
    assert [gear.profile_shift for gear in box.pair().gears] == pytest.approx([0.4, -0.4])


def test_a_refusal_shows_the_guess_that_led_to_it(box):
    box["gear"]["tip_diameter"] = 154
    del box["input"]["rotational_speed"]
    with pytest.raises(InputError, match=r"(?s)operation.speed: is required.*gives no speed"):
        box.pair()
    with pytest.raises(InputError, match=r"(?s)jam.*the standard dedendum applies") as refusal:
        box.pair(**{"operation.speed": 100})
    assert "no speed" not in str(refusal.value)


@pytest.mark.parametrize(
    ("joint", "attributes", "passes"),
    [
        ("cylindrical_interference_fit", {}, True),
        ("feather_key_connection", {}, True),
        ("coupling", {"rotational_stiffness": 1e9}, True),
        ("coupling", {"rotational_stiffness": 0}, False),
        ("switchable_coupling", {"is_engaged": False}, False),
        ("concept_bearing", {}, False),
    ],
)
def test_speed_and_torque_pass_through_joints(box, joint, attributes, passes):
    box.unlink("pinion")
    box.add("joint", joint, **attributes)
    box.link("side", assembly="joint", inner_part="input", outer_part="pinion")
    assert box.read().data.get("operation") == ({"speed": 1000, "input_torque": 100} if passes else None)


def test_known_loads_add_up_across_a_spline(box):
    box.add("extension", "shaft")
    box.add("pump", "external_load", on="extension", torque_around_u_axis=-30)
    box.add("spline", "involute_spline_connection")
    box.add("male", "involute_spline_gear_shaft", on="input")
    box.add("female", "involute_spline_gear_hub", on="extension")
    box.link("stage", stage="spline", gear_1="male", gear_2="female")
    assert box.read().data["operation"]["input_torque"] == 70


def with_shaft(box):
    box["pinion"]["u_coordinate_on_shaft"] = 50
    for name, start, length, size in (("thin", 0, 30, 25), ("thick", 30, 120, 35)):
        sizes = {"outer_diameter_begin": size, "outer_diameter_end": size}
        box.add(name, "shaft_section", on="input", u_coordinate_on_shaft=start, length=length, **sizes)
    box.add("casing", "gear_casing")
    for name, place, thrust, stiffness in (("near", 10, "no_direction", 3e8), ("far", 130, "both_directions", 5e8)):
        attributes = {"u_coordinate_on_shaft_inner_side": place, "axial_force_absorption": thrust}
        box.add(name, "concept_bearing", radial_stiffness=stiffness, **attributes)
        box.link("side", assembly=name, inner_part="input", outer_part="casing")


def test_a_pinion_cut_on_its_shaft_is_held_just_below_its_roots(box):
    with_shaft(box)
    box["thick"].update(outer_diameter_begin=200, outer_diameter_end=200)
    pair = load_case(box.write(), stage=1).system.pair
    assert pair.bodies[0].bore == pytest.approx(2 * pair.teeth[0].root_circle - 2 * pair.module, rel=1e-4)
    assert any("cut on its shaft" in note for note in box.read().notes)


@pytest.mark.parametrize("way", [1, -1])
def test_a_shaft_with_its_bearings_and_seal_lies_on_the_face_axis(box, way):
    with_shaft(box)
    box["input"]["rotational_speed"], box["motor"]["torque_around_u_axis"] = 1000 * way, 100 * way
    box["far"].update(axial_stiffness=1e8, bearing_type="tapered_roller_bearing")
    box.add("seal", "custom_radial_shaft_seal", on="input", inner_diameter=25)
    pinion = load_case(box.write(), stage=1).data["pinion"]
    assert (pinion["bore"], pinion["seal_diameter"]) == (35, 25)
    assert pinion["shaft"] == {
        "diameter": 35,
        "steps": [[*sorted((-40 * way, -20 * way)), 25, 0]],
        "bearings": [80 * way, -40 * way],
        "radial_stiffness": [500, 300],
        "axial_stiffness": 100,
        "bearing_type": "tapered",
    }


@pytest.mark.parametrize("obstacle", ["third bearing", "plastic gear"])
def test_a_shaft_that_a_case_cannot_hold_is_named(box, obstacle):
    with_shaft(box)
    if obstacle == "plastic gear":
        box.add("plastic", "material", of=["pinion"], elastic_modulus=3000)
    else:
        box.add("third", "concept_bearing", u_coordinate_on_shaft_inner_side=90)
        box.link("side", assembly="third", inner_part="input", outer_part="casing")
    imported = box.read()
    assert "shaft" not in imported.data["pinion"]
    assert any("pinion's shaft and bearings are left out" in note for note in imported.notes)


@pytest.mark.parametrize(
    "time", ["load_duration_fraction", "operating_time_fraction", "load_duration", "operating_time"]
)
def test_every_load_case_is_a_row_that_compare_reads(box, tmp_path, time):
    box.add("unit", "gear_unit")
    for share, speed, torque in ((50, 1000, 100), (30, 2000, -40), (15, -500, -60), (5, 0, 300)):
        loads = {"input": {"rotational_speed": speed}, "motor": {"torque_around_u_axis": torque}}
        box.cases.append(loads | {"unit": {time: share}})
    imported = box.read()
    (tmp_path / "loads.csv").write_text(load_case_table(imported), encoding="utf-8")
    (rows,), _ = read_load_cases(tmp_path / "loads.csv", [load_case(imported.data)])
    points = [load_case(imported.data, row.settings).data["operation"] for row in rows]
    assert [(each["speed"], each["input_torque"]) for each in points] == [(1000, 100), (2000, -40), (500, -60)]
    assert [row.duty for row in rows] == [50, 30, 15]
    assert imported.data.get("rating") == (None if time.endswith("fraction") else {"life": 100})
    assert any("in load case 4" in note for note in imported.notes)
    assert "# load case 2,30,2000,-40\n" in case_text(imported)


def test_a_share_or_a_temperature_that_only_some_load_cases_have(box):
    box.add("unit", "gear_unit", operating_time=5000)
    box.cases += [{"unit": {"operating_time_fraction": 60}}, {"unit": {"temperature_lubricant": 95}}]
    imported = box.read()
    assert load_case_table(imported).splitlines()[1:] == ["load case 1,1000,100,", "load case 2,1000,100,95"]
    assert any("no duty shares" in note for note in imported.notes)
    assert imported.data["rating"] == {"life": 5000}


@pytest.mark.parametrize(
    ("attribute", "stated", "base"),
    [
        ("lubricant_type_iso_6336_2006", "water_soluble_polyglycol", "polyglycol"),
        ("lubricant_type_iso_6336_2019", "non_water_soluble_polyglycol", "polyglycol"),
        ("lubricant_type_iso_6336_2019", "polyalfaolefin", "pao"),
        ("lubricant_type_iso_6336_2006", "mineral_oil", "mineral"),
        ("lubricant_type_agma_925_a03", "pag_based_synthetic_oil", "polyglycol"),
        ("lubricant_type_agma_925_2003", "mil_l_23699e", "ester"),
        ("lubricant_type_iso_6336_2006", "phosphate_ester", None),
        ("lubricant_type_iso_6336_2006", "traction_fluid", None),
        ("basis", "synthetic", None),
    ],
)
def test_the_type_of_the_oil_is_its_base_or_is_named(box, attribute, stated, base):
    box.add("oil", "lubricant", **{"basis": "synthetic", attribute: stated})
    imported = box.read()
    assert imported.data.get("oil", {}).get("base") == base
    assert any(f"is {stated}, but" in note for note in set(imported.notes) - imported.details) == (base is None)


@pytest.mark.parametrize(
    ("stated", "kind"),
    [
        ("radial_self_aligning_roller_bearing", "spherical"),
        ("radial_spherical_roller_bearing", "spherical"),
        ("radial_self-aligning_ball_bearing", "ball"),
        ("four_point_contact_ball_bearing", "angular-ball"),
        ("radial_needle_roller_bearing", "needle"),
        ("radial_roller_bearing", "cylindrical"),
    ],
)
def test_each_type_of_bearing(box, stated, kind):
    with_shaft(box)
    box["far"]["bearing_type"] = stated
    assert box.read().data["pinion"]["shaft"]["bearing_type"] == kind


def test_an_oil_with_one_viscosity_is_taken(box):
    box.add("oil", "lubricant", viscosity_at_40_degree_celsius=68)
    assert load_case(box.write(), stage=1).data["oil"] == {"viscosity_40": 68}


def test_a_shaft_as_version_1_0_describes_it(box):
    with_shaft(box)
    box["input"]["support_vector"] = [100, 0, 0]
    box["pinion"].update(u_coordinate_on_shaft=35, support_vector=[150, 0, 0])  # Its first face, and its middle.
    box.add("thrust", "concept_bearing", u_coordinate_on_shaft_inner_side=140, bearing_type="axial_roller_bearing")
    box.link("side", assembly="thrust", inner_part="input", outer_part="casing")
    box["far"].update(radial_stiffness=1e23, static_capacity=12)
    box["far"].update(operating_point_stiffness_dF_v_d_v=2e8, operating_point_stiffness_dF_w_d_w=6e8)
    shaft = box.read().data["pinion"]["shaft"]
    assert (shaft["bearings"], shaft["radial_stiffness"]) == ([80, -40], [400, 300])
    assert shaft["bearing_static_rating"] == 12_000


@pytest.mark.parametrize(
    "limits",
    [
        {"endurance_limit_flank": 1250, "endurance_limit_root": 400, "basic_strength_root": 820},
        {"endurance_limit_flank": 1250, "basic_strength_root": 800},
        {"allowable_stress_number_contact_iso_6336_2016": 1250, "nominal_stress_number_tooth_root_iso_6336_2016": 400},
        {
            "allowable_stress_number_contact_iso_6336_2003": 1250,
            "allowable_stress_number_tooth_root_iso_6336_2003": 800,
        },
    ],
)
def test_the_rating_gets_the_models_strength(box, limits):
    box.add("steel", "material", of=["pinion"], surface_hardness_vickers=700, surface_hardness_rockwell=60, **limits)
    box["steel"]["heat_treated_material_type_iso_6336_2006"] = "nitrided_steel"
    box["pinion"].update(averaged_peak_to_valley_height_flank=4, arithmetic_average_roughness_root=2)
    box["stage"]["application_factor_iso_6336_2006"] = 1.25
    imported = box.read()
    expected = {"flank_limit": 1250, "root_limit": 400, "hardness": "700 HV", "flank_rz": 4, "root_rz": 12}
    assert imported.data["pinion"]["strength"] == expected | {"treatment": "nitrided"}
    assert imported.data["rating"] == {"application_factor": 1.25}
    assert not any("Left out" in note for note in imported.notes)


@pytest.mark.parametrize(("reference", "slope"), [("helix_evaluation_length", 15), ("facewidth", 10)])
def test_a_helix_slope_holds_over_the_length_that_the_model_names(box, reference, slope):
    span = {"helix_evaluation_start": 5, "helix_evaluation_end": 25, "helix_evaluation_reference": reference}
    box.modify("helix_slope", helix_slope=0.01, **span)
    assert box.read().data["pinion"]["lead_slope"] == pytest.approx(slope)


def test_the_terminal_shows_what_changes_a_result_and_counts_the_rest(box, capsys):
    box.add("flywheel", "additional_mass", on="input")
    box["stage"].update(data_source="stage.rexs", of_a_later_version=1)
    box["gear"]["runout_tolerance"] = 0.02
    imported, case = box.read(), load_case(box.write(), {"pair.backlash": 0.1}, stage=1)
    say_warnings(list(case.warnings))
    assumed, *shown, count = capsys.readouterr().err.splitlines()
    assert "tip_diameter, dedendum, root_radius, bore, material (pinion, gear)" in assumed
    assert "backlash" not in assumed
    for line, word in zip(shown, ("data_source", "additional_mass flywheel", "runout_tolerance"), strict=True):
        assert word in line
    assert f": {len(imported.notes) - len(shown)}." in count
    written = " ".join(case_text(imported).replace("#", "").split())
    assert all(note in written and any(note in warning for warning in case.warnings) for note in imported.notes)
