"""A whole REXS model as a train. The gears have a module of 3 mm and a face of 30 mm."""

import math
import tomllib

import numpy as np
import pytest
from rexs_models import BELT, HELIX, LAY_AXIS, Unit, reducer

from dynamics import static_train
from scenarios import InputError
from scenarios._commands.import_.case_file import case_text


@pytest.mark.parametrize("rpm", [1000, -1000])
def test_the_input_s_bearings_carry_what_statics_in_the_model_s_own_frame_give(tmp_path, rpm):
    """The heavy crowning keeps the load in the middle of the face."""
    train = reducer(tmp_path, rpm).case(**{"stages.stage2.pinion.crowning": 300}).system
    helix, sense, outwards = math.radians(HELIX), np.sign(rpm), LAY_AXIS / np.linalg.norm(LAY_AXIS)
    radius, along = 0.036 / math.cos(helix), np.array([1.0, 0, 0])
    # A right-handed pinion that drives is pushed along its rotation vector.
    on_teeth = -sense * np.cross(along, outwards) - math.tan(math.radians(20)) / math.cos(helix) * outwards
    on_teeth = 100 / radius * (on_teeth + sense * math.tan(helix) * along)
    about_first = np.cross(0.04 * along + radius * outwards, on_teeth) + np.cross(-0.02 * along, BELT)
    second = np.cross(about_first, along) / 0.16
    first = on_teeth + BELT - second
    expected = np.linalg.norm(first[1:]), np.linalg.norm(second), abs(first[0])
    assert static_train(train, 100.0).bearing_loads["input"] == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("lay_way", [1, -1])
def test_stages_follow_the_power_and_stand_where_the_model_has_them(tmp_path, lay_way):
    data = reducer(tmp_path, lay_way=lay_way).read("all").data
    first, second = data["stages"].values()
    assert list(data["stages"]) == ["stage2", "stage1"]
    gears = [(stage[gear]["teeth"], stage[gear]["on"]) for stage in (first, second) for gear in ("pinion", "gear")]
    assert gears == [(24, "input"), (48, "shaftb"), (20, "shaftb"), (60, "output")]
    assert (first["position"], second["position"]) == (60, 140)
    assert (first["direction"], second["direction"]) == pytest.approx((-math.degrees(2), -90))
    assert sorted(data["shafts"]["shaftb"]["bearings"]) == [10, 190]
    assert data["shafts"]["output"]["bearings"] == [35, 200]
    assert data["shafts"]["output"]["steps"] == [[35, 130, 30, 0]]
    assert data["operation"] == {"speed": 1000, "input_torque": 100}


def test_a_stage_has_the_teeth_that_it_has_alone_and_the_file_reads_back(tmp_path):
    unit = reducer(tmp_path, lay_way=-1)
    unit.add("slope", "helix_slope", of=["z3 left"], helix_slope=0.008)
    unit.add("other slope", "helix_slope", of=["z3 right"], helix_slope=0.005)
    whole, alone = unit.read("all"), unit.read(1).data
    stage = whole.data["stages"]["stage1"]
    assert "coast" in stage["pinion"] and stage["pair"] == alone["pair"]
    for gear in ("pinion", "gear"):
        assert stage[gear] | {"on": "", "shaft": ""} == alone[gear] | {"on": "", "shaft": ""}
    assert tomllib.loads(case_text(whole)) == whole.data


def test_the_end_at_which_power_enters_is_the_input(tmp_path):
    unit = reducer(tmp_path)
    unit["motor"]["torque_around_u_axis"] = -100
    case = unit.case()
    assert case.system.ratio == pytest.approx(1 / 6)
    assert case.data["operation"] == pytest.approx({"speed": 1000 / 6, "output_torque": 100})


def test_load_cases_that_load_the_other_flanks_have_a_negative_torque(tmp_path):
    unit = reducer(tmp_path)
    unit.cases = [{"motor": {"torque_around_u_axis": torque}} for torque in (80, -30)]
    assert [row["operation.input_torque"] for row in unit.read("all").load_cases] == [80, -30]


def test_an_idler_and_a_ring(tmp_path):
    unit = Unit(tmp_path)
    for shaft, teeth, height in (("a", 24, 0), ("b", 30, 81), ("c", 90, -9)):
        unit.shaft(shaft, (0, 0, height))
        unit.wheel(f"on {shaft}", teeth, shaft, kind="ring_gear" if shaft == "c" else "cylindrical_gear")
    unit["on c"]["tip_diameter"] = 265.0
    unit.mesh("on a", "on b")
    unit.mesh("on c", "on b")
    unit.drive("a", "c")
    train = unit.case().system
    second = train.stages["stage2"]
    assert (second.pinion_from, second.pair.internal, abs(second.direction)) == ("stage1", True, math.pi)
    assert train.ratio == pytest.approx(90 / 24)


@pytest.mark.parametrize(
    ("driven", "held", "loaded", "ratio"),
    [("sun", "ring", "carrier", 120 / 27), ("ring", "sun", "carrier", 120 / 93), ("sun", "carrier", "ring", 93 / 27)],
)
def test_a_planetary_stage_with_each_member_held(tmp_path, driven, held, loaded, ratio):
    unit = Unit(tmp_path)
    unit.planets()
    unit.join(f"{held} shaft", "casing")
    unit.drive(f"{driven} shaft", f"{loaded} shaft")
    train = unit.case().system
    (stage,) = train.stages.values()
    assert [stage.members[each].on for each in (driven, held, loaded)] == ["input", "housing", "output"]
    assert (stage.count, stage.angles, stage.planet_stiffness) == (3, (), 3e8)
    assert (train.ratio, stage.pair.helix_angle) == pytest.approx((ratio, math.radians(10)))


def test_each_member_of_a_planetary_stage_has_its_own_strength_and_assumptions(tmp_path):
    unit = Unit(tmp_path)
    unit.planets()
    unit.drive("sun shaft", "carrier shaft")
    for member, limit in (("sun", 1500), ("planet 0", 1400), ("ring", 700)):
        unit.add(f"steel of {member}", "material", of=[member], endurance_limit_flank=limit)
        unit[member]["moment_of_inertia_u_axis"] = 0.01
    for kind, attributes in unit.parts.values():
        attributes.update({"application_factor_iso_6336_2019": 1.3} if kind == "cylindrical_stage" else {})
    case = unit.case()
    (stage,) = case.data["stages"].values()
    assert [stage[each]["strength"]["flank_limit"] for each in ("sun", "planet", "ring")] == [1500, 1400, 700]
    assert stage["rating"] == {"application_factor": 1.3}
    assert "(stage1.sun, stage1.planet, stage1.ring)" in case.warnings[0]


def test_uneven_planets_drive_a_parallel_stage_through_a_coupling(tmp_path):
    unit = Unit(tmp_path)
    unit.planets(angles=(0, 105, 240))
    unit["ring shaft"].update(defines_speed=True, rotational_speed=0)
    unit["sun"]["support_vector"] = [50, 0, 0]
    unit.shaft("b", (100, 0, 0), bearings=(20, 180))
    unit.shaft("c", (100, 120, 0), bearings=(20, 180))
    unit.join("sun shaft", "b")
    unit.wheel("z1", 60, "b")
    unit.wheel("z2", 20, "c")
    unit["z1"]["support_vector"] = [150, 0, 0]
    unit.mesh("z1", "z2")
    unit.drive("carrier shaft", "c")
    train = unit.case().system
    planetary, parallel = train.stages.values()
    assert np.degrees(planetary.angles) == pytest.approx([0, 105, 240])
    assert parallel.position - planetary.position == pytest.approx(0.1)
    assert planetary.sun.on == parallel.pinion_on
    assert train.shafts[parallel.pinion_on].bearings == pytest.approx((0.12, 0.28))
    assert static_train(train, 100.0).ratio == pytest.approx(27 / 120 / 3)


def test_a_gear_that_is_not_selected_is_left_out(tmp_path):
    unit = reducer(tmp_path)
    unit.shaft("loose", LAY_AXIS)
    unit.join("b", "loose", "switchable_coupling", is_engaged=False)
    unit.wheel("z5", 30, "a", 120, HELIX)
    unit.wheel("z6", 42, "loose", 120, -HELIX)
    unit.mesh("z5", "z6")
    assert unit.case().system.ratio == pytest.approx(6) and unit.noted("Stage 3 carries no torque")
    unit.join("b", "loose", "switchable_coupling", is_engaged=True)
    with pytest.raises(InputError, match="lock each other"):
        unit.case()


@pytest.mark.parametrize(("gear", "ratio"), [(1, 48 / 24 * 3), (2, 42 / 30 * 3)])
def test_clutches_that_list_a_state_for_each_gear_follow_the_selected_one(tmp_path, gear, ratio):
    unit = reducer(tmp_path)
    unit.add("unit", "gear_unit", gear_shift_index=gear)
    unit.unlink("z2")
    for hub, states in (("low", [True, False]), ("high", ["false", "true"])):
        unit.shaft(hub, LAY_AXIS)
        unit.join("b", hub, "switchable_coupling", is_engaged=states)
    unit.link("assembly", assembly="low", part="z2")
    unit.wheel("z5", 30, "a", 120, HELIX)
    unit.wheel("z6", 42, "high", 120, -HELIX)
    unit.mesh("z5", "z6")
    unit.cases = [{"unit": {"gear_shift_index": index}} for index in (gear, 3 - gear, gear)]
    assert unit.case().system.ratio == pytest.approx(ratio)
    assert [row["name"] for row in unit.read("all").load_cases] == ["load case 1", "load case 3"]


def test_a_shaft_on_three_bearings_is_rigid_and_loses_its_forces(tmp_path):
    unit = reducer(tmp_path)
    unit.join("a", "casing", "concept_bearing", u_coordinate_on_shaft_inner_side=100)
    assert set(unit.case().system.shafts) == {"shaftb", "output"}
    assert unit.noted("input is taken as rigid, with its 3 radial bearings") and unit.noted("belt is left out")


def test_a_pilot_bearing_carries_the_inner_shaft_only(tmp_path):
    unit = reducer(tmp_path)
    unit.join("a", "c", "concept_bearing", u_coordinate_on_shaft_outer_side=90)
    assert unit.read("all").data["shafts"]["output"]["bearings"] == [35, 200]
    assert unit.noted("its force on the first is left out")


def with_a_bevel_stage(unit):
    unit.parts["z4 with z3"] = "bevel_stage", {}


def with_a_second_output(unit):
    unit.add("pump", "external_load", on="b", torque_around_u_axis=-5)


def with_stepped_planets(unit):
    unit.planets()
    unit.wheel("step", 20, "planet 0 body")
    unit.mesh("step", "ring", on="set")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (with_a_bevel_stage, "stage 1 .* kind bevel"),
        (with_a_second_output, "one input and one output"),
        (with_stepped_planets, "not a simple planetary stage"),
        (lambda unit: unit["z2"].pop("number_of_teeth"), "stage 2: number_of_teeth of cylindrical_gear z2"),
        (lambda unit: unit["z2"].update(normal_module=4), "stage 2: .* cannot mesh"),
    ],
)
def test_what_a_train_cannot_take_is_refused(tmp_path, change, words):
    unit = reducer(tmp_path)
    change(unit)
    with pytest.raises(InputError, match=words):
        unit.case()


def test_a_planetary_stage_as_the_fva_workbench_writes_it(tmp_path):
    """Pins in a planet_carrier with no relation to its shaft, only the planets' shift, no tips, and rigid bearings."""
    unit = Unit(tmp_path)
    unit.planets()
    unit.relations = [each for each in unit.relations if each["type"] not in ("planet_carrier_shaft", "side")]
    unit.add("cage", "planet_carrier", on="set")
    unit.link("assembly", assembly="cage", part="carrier shaft")
    for angle in (0, 120, 240):
        unit.add(f"pin {angle}", "shaft", on="cage")
        for _ in range(2):
            unit.join(f"pin {angle}", f"planet {angle} body", "concept_bearing", radial_stiffness=1e20)
    for name, teeth in {"sun": 17, "ring": 61, "planet 0": 22, "planet 120": 22, "planet 240": 22}.items():
        unit[name].update(number_of_teeth=teeth, normal_module=4, helix_angle_reference_diameter=0)
        unit[name].pop("tip_diameter", None)
    for flank in ("sun left", "sun right", "ring left", "ring right"):
        del unit[flank]["addendum_modification_coefficient"]
    for name in (name for name in unit.parts if " with " in name):
        unit[name].clear()
        unit[name]["center_distance"] = 78
    unit.join("ring shaft", "casing", "switchable_coupling", is_engaged=[True])
    unit.drive("sun shaft", "carrier shaft")
    statics = static_train(unit.case().system, 1000.0)
    assert statics.ratio == pytest.approx(78 / 17)
    (sharing,) = statics.planets.values()
    assert sharing.bearing_forces.mean() == pytest.approx(1000 * 78 / 17 / 0.078 / 3, rel=0.01)


def without_shifts(unit):
    for _, attributes in unit.parts.values():
        attributes.pop("addendum_modification_coefficient", None)


def test_an_idler_keeps_the_shift_that_it_is_given_in_its_first_mesh(tmp_path):
    """The second mesh is at its reference distance, so its shifts must add up to zero."""
    unit = Unit(tmp_path)
    for shaft, teeth, height in (("a", 24, 0), ("b", 30, 83), ("c", 40, 83 + 105)):
        unit.shaft(shaft, (0, 0, height))
        unit.wheel(f"on {shaft}", teeth, shaft)
    unit.mesh("on a", "on b")
    unit.mesh("on b", "on c")
    unit.drive("a", "c")
    without_shifts(unit)
    idler, last = (stage["gear"]["profile_shift"] for stage in unit.read("all").data["stages"].values())
    assert idler > 0.3 and last == pytest.approx(-idler)


def test_a_planet_keeps_the_shift_that_it_is_given_with_the_sun(tmp_path):
    unit = Unit(tmp_path)
    unit.planets()
    unit.drive("sun shaft", "carrier shaft")
    without_shifts(unit)
    for name in (name for name in unit.parts if " with " in name):
        unit[name]["center_distance"] = 93
    stage = unit.read("all").data["stages"]["stage1"]
    sun, planet, ring = (stage[member]["profile_shift"] for member in ("sun", "planet", "ring"))
    assert sun + planet > 0.5  # Both meshes have 60 teeth in sum and in difference, and so opposite sums of shifts.
    assert planet + ring == pytest.approx(-(sun + planet), abs=1e-5)


def test_notes_name_each_member_once_and_the_oil_without_a_stage(tmp_path):
    unit = Unit(tmp_path)
    unit.planets()
    unit.add("steel", "material", of=["sun"], heat_treated_material_type_iso_6336_2019="oil quenched")
    unit["planet 0"]["tip_diameter"] = 1
    notes = unit.read("all").notes
    assert not any("pinion" in note or "The gear " in note for note in notes)
    for words in (
        "Stage 1: The sun is of oil",
        "The planet has no material",
        "The ring has no material",
        "implausible",
    ):
        assert sum(words in note for note in notes) == 1
    assert any(note.startswith("The model gives no lubricant") for note in notes)


def test_faces_that_miss_each_other_are_named(tmp_path):
    unit = reducer(tmp_path)
    unit["z1"]["support_vector"], unit["z2"]["support_vector"] = [60, 0, 0], [95, *LAY_AXIS[1:].tolist()]
    assert unit.noted("Stage 2: By their support_vector, the faces do not overlap")
