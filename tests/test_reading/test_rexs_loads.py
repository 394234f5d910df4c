"""Speeds and torques in a REXS model: one stage alone gets what it has in the whole gearbox."""

import math

import pytest
from rexs_models import LAY_AXIS, Unit, reducer

from scenarios import load_case


def point(imported):
    return tuple(imported.data["operation"].get(key) for key in ("speed", "input_torque"))


def torques(imported):
    return [row["operation.input_torque"] for row in imported.load_cases]


def noted(imported, words):
    return any(words in note for note in imported.warnings() if not note.startswith("Detail"))


def with_a_joint(folder, kind):
    """The second stage's pinion is on a hub, which this kind of joint holds on the lay shaft."""
    unit = reducer(folder)
    unit.unlink("z3")
    unit.shaft("hub", LAY_AXIS)
    unit.link("assembly", assembly="hub", part="z3")
    if kind == "assembly":
        unit.link("assembly", assembly="b", part="hub")
    else:
        unit.join("b", "hub", kind)
    return unit


@pytest.mark.parametrize("kind", ["coupling", "cylindrical_interference_fit", "assembly", "shrink_disc"])
def test_every_kind_of_joint_passes_the_load_to_a_stage_alone_as_in_the_gearbox(tmp_path, kind):
    unit = with_a_joint(tmp_path, kind)
    whole, alone = unit.read("all"), unit.read(1)
    stages = whole.data["stages"]
    assert stages["stage1"]["pinion"]["on"] == stages["stage2"]["gear"]["on"]
    assert (point(whole), point(alone)) == ((1000, 100), (500, 200))
    assert alone.data["pinion"]["teeth"] == stages["stage1"]["pinion"]["teeth"]
    assert noted(whole, "is taken as rigid in torsion") == noted(alone, "in torsion") == (kind == "shrink_disc")


def behind_planets(folder, driven, held, loaded):
    unit = Unit(folder)
    unit.shaft("b", (100, 0, 0))
    unit.shaft("c", (100, 120, 0))
    unit.wheel("z1", 20, "b")
    unit.wheel("z2", 60, "c")
    unit.mesh("z2", "z1")
    unit.planets()
    unit.join(f"{held} shaft", "casing")
    unit.join(f"{loaded} shaft", "b")
    unit.drive(f"{driven} shaft", "c")
    return unit


@pytest.mark.parametrize(
    ("members", "ratio"),
    [("sun ring carrier", 120 / 27), ("sun carrier ring", 93 / 27), ("ring sun carrier", 120 / 93)],
)
def test_a_stage_behind_planets_is_the_same_alone_and_in_the_gearbox(tmp_path, members, ratio):
    unit = behind_planets(tmp_path, *members.split())
    unit.add("slope", "helix_slope", of=["z1 left"], helix_slope=0.008)
    alone, stage = unit.read(1), unit.read("all").data["stages"]["stage1"]
    assert point(alone) == pytest.approx((1000 / ratio, 100 * ratio))
    assert stage["pinion"] | {"on": ""} == alone.data["pinion"] | {"on": ""}


def test_a_stage_chosen_from_the_imported_gearbox_runs_as_it_does_alone(tmp_path):
    unit = reducer(tmp_path, rpm=-1000, lay_way=-1)
    chosen, alone = load_case(unit.read("all").data, stage="stage1"), load_case(unit.write(), stage=1)
    for case in (chosen, alone):
        assert (case.operation.speed, case.operation.input_torque) == pytest.approx((500 * math.pi / 30, 200))


def test_no_torque_is_traced_into_planets_that_cannot_be_read(tmp_path):
    unit = behind_planets(tmp_path, "sun", "ring", "carrier")
    unit.wheel("step", 20, "planet 0 body")
    unit.mesh("step", "ring", on="set")
    unit.add("pump", "external_load", on="b", torque_around_u_axis=-5)
    unit["b"]["rotational_speed"] = 300
    assert set(unit.read(1).data["operation"]) == {"speed"}


def test_a_shaft_that_the_ratios_keep_at_rest_gives_no_speed(tmp_path):
    """The second set repeats the first, so its ring stands still, and holds the third set's sun."""
    unit = Unit(tmp_path)
    for tag in ("", "2", "3"):
        unit.planets(tag=tag)
    for first, second in (("sun", "sun shaft2"), ("carrier", "carrier shaft2"), ("sun", "ring shaft3")):
        unit.join(f"{first} shaft", second)
    unit.join("ring shaft", "casing")
    unit.join("ring shaft2", "sun shaft3")
    unit.drive("sun shaft", "carrier shaft3")
    del unit["sun shaft"]["rotational_speed"]
    unit["ring shaft2"]["rotational_speed"] = 1e-13
    unit["ring shaft"]["rotational_speed"] = 1e-13
    assert point(unit.read("all")) == (None, 100)


@pytest.mark.parametrize("zero", ["0", "-0.0", "0.000000E+00"])
def test_an_imposed_speed_of_zero_holds_a_shaft_however_it_is_written(tmp_path, zero):
    unit = Unit(tmp_path)
    unit.planets()
    unit["sun shaft"].update(defines_speed=True, rotational_speed=zero)
    unit.drive("ring shaft", "carrier shaft")
    assert unit.read("all").data["stages"]["stage1"]["sun"]["on"] == "housing"


def test_a_ring_is_an_end_if_the_carrier_is_held(tmp_path):
    unit = Unit(tmp_path)
    unit.planets()
    unit.join("carrier shaft", "casing")
    stage = unit.read("all").data["stages"]["stage1"]
    assert (stage["sun"]["on"], stage["ring"]["on"]) == ("input", "output")


def test_the_stated_driving_gear_decides_the_input(tmp_path):
    unit = reducer(tmp_path)
    del unit["motor"]["torque_around_u_axis"]
    unit.add("data", "cylindrical_stage_gear_data", is_driving_gear=True)
    unit.link("stage_gear_data", stage="z4 with z3", gear="z4", stage_gear_data="data")
    whole = unit.read("all").data
    assert whole["stages"]["stage1"]["pinion"]["teeth"] == unit.read(1).data["pinion"]["teeth"] == 60
    assert whole["operation"]["speed"] == pytest.approx(1000 / 6)


@pytest.mark.parametrize("stage", [2, "all"])
@pytest.mark.parametrize("sign", [1, -1])
def test_coast_is_negative_although_the_model_names_a_driving_gear(tmp_path, stage, sign):
    unit = reducer(tmp_path)
    unit.add("data", "cylindrical_stage_gear_data", is_driving_gear=True)
    unit.link("stage_gear_data", stage="z1 with z2", gear="z1", stage_gear_data="data")
    unit.cases = [{"motor": {"torque_around_u_axis": sign * torque}} for torque in (80, -30)]
    assert torques(unit.read(stage)) == [80, -30]


def test_a_stage_s_own_torque_that_changes_its_sign_is_coast(tmp_path):
    unit = reducer(tmp_path)
    del unit["motor"]["torque_around_u_axis"]
    unit.add("data", "cylindrical_stage_gear_data")
    unit.link("stage_gear_data", stage="z1 with z2", gear="z1", stage_gear_data="data")
    unit.cases = [{"data": {"torque": torque}} for torque in (-80, 30, -50)]
    assert torques(unit.read(2)) == [80, -30, 50]


def with_two_speeds(folder):
    unit = reducer(folder)
    unit.unlink("z2")
    for hub, is_engaged in (("low", True), ("high", False)):
        unit.shaft(hub, LAY_AXIS)
        unit.add(f"{hub} clutch", "switchable_coupling", is_engaged=is_engaged)
        unit.link("side", assembly=f"{hub} clutch", inner_part="b", outer_part=hub)
    unit.link("assembly", assembly="low", part="z2")
    unit.wheel("z5", 30, "a", 120)
    unit.wheel("z6", 42, "high", 120)
    unit.mesh("z5", "z6")
    return unit


def test_a_load_case_that_switches_the_clutches_itself_is_in_another_gear(tmp_path):
    unit = with_two_speeds(tmp_path)
    unit.cases = [{"low clutch": {"is_engaged": low}, "high clutch": {"is_engaged": not low}} for low in (True, False)]
    whole = unit.read("all")
    assert [row["name"] for row in whole.load_cases] == ["load case 1"]
    assert noted(whole, "other gears") and not noted(whole, "No speed or no torque")
    assert torques(unit.read(1)) == pytest.approx([200, 140])


def test_a_gear_that_is_not_selected_does_not_carry_the_losses_of_the_others(tmp_path):
    unit = with_two_speeds(tmp_path)
    unit["brake"]["torque_around_u_axis"] = -0.96 * 600
    assert point(unit.read(3)) == (1000, None)


@pytest.mark.parametrize("stage", [1, "all"])
def test_speeds_that_contradict_the_teeth_are_named(tmp_path, stage):
    unit = reducer(tmp_path)
    unit["b"]["rotational_speed"] = -500.2
    assert not noted(unit.read(stage), "numbers of teeth")
    unit["b"]["rotational_speed"] = -600
    assert noted(unit.read(stage), "numbers of teeth")


@pytest.mark.parametrize("stage", [2, "all"])
def test_a_load_s_torque_is_about_its_own_axis_as_its_force_is(tmp_path, stage):
    unit = reducer(tmp_path)
    unit["motor"].update(support_vector=[0, 0, 0], u_axis_vector=[-1, 0, 0], torque_around_u_axis=-100)
    assert point(unit.read(stage)) == (1000, 100)


@pytest.mark.parametrize("stage", [2, "all"])
def test_a_load_case_s_own_speed_and_power_displace_those_of_the_components(tmp_path, stage):
    unit = reducer(tmp_path)
    unit.cases = [{}, {"c": {"rotational_speed": 100}}, {"motor": {"power": math.pi}}]
    rows = unit.read(stage).load_cases
    assert [row["operation.speed"] for row in rows] == pytest.approx([1000, 600, 1000])
    assert [row["operation.input_torque"] for row in rows] == pytest.approx([100, 100, 30])


def test_a_load_case_in_which_the_held_ring_turns_is_in_another_gear(tmp_path):
    unit = Unit(tmp_path)
    unit.planets()
    unit.drive("sun shaft", "carrier shaft")
    unit.cases = [{"ring shaft": {"defines_speed": True, "rotational_speed": rpm}} for rpm in (0, 200, 0)]
    assert [row["name"] for row in unit.read("all").load_cases] == ["load case 1", "load case 3"]


@pytest.mark.parametrize("stage", [1, "all"])
@pytest.mark.parametrize(("brake", "words"), [(600, "enters at both ends"), (-100, "do not balance"), (-580, "")])
def test_torques_at_both_ends_are_checked_against_each_other(tmp_path, stage, brake, words):
    unit = reducer(tmp_path)
    unit["brake"]["torque_around_u_axis"] = brake
    imported = unit.read(stage)
    assert [each for each in ("enters at both ends", "do not balance") if noted(imported, each)] == [words] * bool(
        words
    )
    assert stage == 1 or point(imported) == (1000, 100)


@pytest.mark.parametrize(("stage", "expected"), [(1, (500, 200)), ("all", (1000, 100))])
def test_a_load_that_defines_a_torque_of_zero_is_known(tmp_path, stage, expected):
    unit = reducer(tmp_path)
    unit.add("pump", "external_load", on="b", transmits_torque=True, defines_torque=True, torque_around_u_axis=0)
    assert point(unit.read(stage)) == expected


def test_a_coupling_of_infinite_stiffness_is_rigid(tmp_path):
    unit = reducer(tmp_path)
    unit.unlink("z3")
    unit.join("b", "z3", rotational_stiffness="INF")
    assert point(unit.read(1)) == (500, 200)


def test_a_load_case_s_oil_temperature_displaces_the_casing_s(tmp_path):
    unit = reducer(tmp_path)
    unit.add("unit", "gear_unit")
    unit["casing"]["temperature_lubricant"] = 60
    unit.cases = [{}, {"unit": {"temperature_lubricant": 40}}]
    assert [row["oil.temperature"] for row in unit.read(1).load_cases] == [60, 40]


def test_a_ring_turns_with_its_pinion(tmp_path):
    """Behind one external stage it turns against the motor, so a positive torque brakes it."""
    unit = reducer(tmp_path)
    unit.parts["z4"] = "ring_gear", unit["z4"]
    del unit["motor"]["torque_around_u_axis"]
    unit["motor"]["transmits_torque"], unit["brake"]["torque_around_u_axis"] = True, 600
    assert unit.read("all").data["operation"] == pytest.approx({"speed": 1000, "output_torque": 600})
    assert unit.read(2).data["operation"] == pytest.approx({"speed": 1000, "output_torque": 200})
