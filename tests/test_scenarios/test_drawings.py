"""A case as a drawing or a logger gives it, and the slips that people make when they type one."""

import json
import math
import pickle
import re

import jsonschema
import numpy as np
import pytest

import scenarios
from geometry._modifications import flank_gap
from scenarios import InputError, load_case
from scenarios._case.keys import nearest
from scenarios._case.reference import json_schema
from scenarios._commands.mesh.drawing import geometry_figures

PLAIN = {
    "pair": {"module": 2, "face_width": 20},
    "pinion": {"teeth": 20},
    "gear": {"teeth": 40},
    "operation": {"speed": 1000, "input_torque": 50},
}
SHIFTED = {"pair.module": 3, "pair.center_distance": 56.5, "pinion.teeth": 12, "gear.teeth": 24}
SHIFTED |= {"pinion.profile_shift": 0.6}
RING = {"pair.internal": True, "gear.teeth": 71, "pinion.teeth": 27}


def figures(settings):
    return geometry_figures(load_case(PLAIN, settings))


def test_spans_give_the_backlash():
    """Unthinned, these gears span 15.3209 mm over 3 teeth and 27.6896 mm over 5."""
    found = figures({"pinion.span": {"length": 15.28, "teeth": 3}, "gear.span": {"length": 27.63, "teeth": 5}})
    assert found["backlash_mm"] == pytest.approx((0.0409 + 0.0596) / math.cos(math.radians(20)), abs=1e-4)


@pytest.mark.parametrize(
    "base", [{}, {"pair.helix_angle": 22, "gear.teeth": 41}, RING, RING | {"pair.helix_angle": -15}]
)
def test_each_reported_form_of_the_thickness_gives_the_same_gears(base):
    first = figures(base | {"pair.backlash": 0.17})
    for form in (
        {"tooth_thickness": "tooth_thickness_mm"},
        {"span.length": "span_mm", "span.teeth": "span_teeth"},
        {"over_pins.size": "over_pins_mm", "over_pins.pin": "pin_mm"},
    ):
        given = {
            f"{name}.{key}": first[f"{name}_{figure}"] for name in ("pinion", "gear") for key, figure in form.items()
        }
        case = load_case(PLAIN, base | given)
        assert geometry_figures(case) == pytest.approx(first)
        assert case.warnings == ()


def test_a_shift_follows_from_the_centre_distance():
    case = load_case(PLAIN, SHIFTED | {"gear.profile_shift": "Auto"})
    pair = case.system.pair
    assert (pair.tight_distance, pair.play) == pytest.approx((0.0565, pair.least_backlash))
    assert (pair.gear.profile_shift, case.warnings) == (pytest.approx(0.36, abs=2e-4), ())
    assert load_case(case.data).system == case.system
    ring = load_case(PLAIN, RING | {"pair.center_distance": 44.5, "pinion.profile_shift": "auto"}).system.pair
    assert ring.tight_distance == pytest.approx(0.0445)


@pytest.mark.parametrize(
    ("key", "value", "module", "height"),
    [
        ("diametral_pitch", "6/8", 25.4 / 6, 25.4 / 8),
        ("diametral_pitch", "10 / 12 DP", 2.54, 25.4 / 12),
        ("module", "4/3", 4, 3),
        ("diametral_pitch", "1/2", 50.8, 50.8),
        ("module", "3/4", 0.75, 0.75),
    ],
)
def test_a_stub_tooth_takes_its_height_from_the_second_number(key, value, module, height):
    case = load_case(PLAIN, {f"pair.{key}": value, "pair.face_width": 200})
    found = geometry_figures(load_case(case.data))
    assert found["pinion_tip_diameter_mm"] == pytest.approx(20 * module + 2 * height)
    assert found["pinion_root_diameter_mm"] == pytest.approx(20 * module - 2.5 * height)
    jsonschema.validate(case.data, json.loads(json_schema()))


def test_a_quality_gives_tolerances_and_errors_only_on_request():
    assert figures({"gear.quality": 7})["gear_single_pitch_tolerance_um"] == pytest.approx(12)
    assert load_case(PLAIN, {"gear.quality": 7}).system == load_case(PLAIN).system
    gear = load_case(PLAIN, {"gear.quality": 7, "gear.error_seed": 0}).system.pair.gear
    assert (len(gear.pitch_errors), bool(gear.profile), gear.teeth_alike) == (40, True, False)


def test_a_coast_key_changes_only_the_back_flank():
    settings = {"pinion.tip_relief": 20, "pinion.relief_shape": "parabolic", "pinion.coast.tip_relief": 5}
    pair = load_case(PLAIN, settings).system.pair
    drive, back = (flank_gap(pair, 0, flank, np.linspace(0.019, 0.022, 9), 0.0) for flank in (0, 1))
    assert (drive[-1], back) == (pytest.approx(20e-6), pytest.approx(drive / 4))


def test_both_gears_may_give_the_face_width():
    pair = load_case(PLAIN, {"pair.face_width": None, "pinion.face_width": 24, "gear.face_width": 21}).system.pair
    assert (pair.face_widths, pair.face_width) == ((0.024, 0.021), 0.021)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"gear.tip_relief": 0.015}, "gear.tip_relief.*mm.*write 15"),
        ({"pinion.coast.crowning": 0.008}, "pinion.coast.crowning.*write 8"),
        ({"pair.misalignment": -0.02}, "pair.misalignment.*write -20"),
        ({"pinion.profile": [[37, 0], [44, 0.02]]}, "pinion.profile is in µm"),
        ({"pair.diametral_pitch": 8, "pair.face_width": 1.5}, 'pair.face_width.*"1.5 in"'),
        ({"gear.face_width": 0.75}, 'gear.face_width.*"0.75 in"'),
        ({"gear.bore": 1.25}, 'gear.bore.*"1.25 in"'),
        ({"pair.backlash": 0.005}, 'pair.backlash.*"0.005 in"'),
        ({"pair.helix_angle": 0.349}, "pair.helix_angle.*radians.*19.99"),
        ({"pinion.roughness": 16}, "pinion.roughness.*µin"),
        ({"pair.module": 1.5, "gear.dedendum": 1.875}, "gear.dedendum.*write 1.25"),
        ({"gear.material": {"name": "pa66", "youngs_modulus": 900}}, 'gear.material.youngs_modulus.*"900 MPa"'),
        (SHIFTED, "gear.profile_shift missing.*0.360"),
        (RING | {"pair.center_distance": 43.5, "gear.profile_shift": -0.24}, "other sign"),
        ({"gear.tooth_thickness": 2.5}, "suits gear.profile_shift = -0.44"),
        ({"pinion.tooth_thickness": 3.1, "gear.tooth_thickness": 3.1, "pair.backlash": 0.2}, "backlash has no effect"),
        ({"gear.span": {"length": 9.92, "teeth": 2}}, "gear.span: the gauge would touch"),
        ({"gear.root_diameter": 75, "gear.dedendum": 1.3}, "gear.dedendum has no effect"),
        ({"gear.coast.tip_relief_start": "short"}, "gear.coast.tip_relief_start has no effect"),
        ({"pair.diametral_pitch": "3/4", "pair.face_width": 90}, "stub tooth.*0.75"),
    ],
)
def test_a_likely_slip_is_warned_of(settings, words):
    assert any(re.search(words, warning) for warning in load_case(PLAIN, settings).warnings)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"pair.backlash": 50}, '(?s)^pair.backlash.*"50 µm"'),
        ({"pair.backlash": 150}, '^pair.backlash.*"150 µm"'),
        ({"pair.center_distance": 2.362}, '^pair.center_distance.*"2.362 in"'),
        ({"gear.tip_diameter": 42}, "^gear.tip_diameter.*radius"),
        ({"pinion.addendum": 2}, "pinion.addendum = 2 is in modules"),
        ({"pinion.span": {"length": 15.28, "teeth": 4}}, "^pinion.span.length.*span.teeth = 3"),
        ({"pinion.span": {"length": 0.6016, "teeth": 3}}, "^pinion.span.length.*inches"),
        ({"gear.over_pins": {"size": 3.34, "pin": 0.138}}, "^gear.over_pins.size.*inches"),
        ({"gear.span": {"length": 27.6, "teeth": 5}, "gear.tooth_thickness": 3}, "only one"),
        ({"pair.internal": True, "pinion.teeth": 16, "gear.teeth": 24, "gear.profile_shift": 0.5}, "other sign"),
        (RING | {"pair.center_distance": 44.5, "gear.profile_shift": 0.26}, "(?s)jam.*other sign"),
        ({"gear.profile_shift": "auto"}, "pair.center_distance: is required"),
        (SHIFTED | {"gear.profile_shift": "auto", "pinion.profile_shift": "auto"}, "only one"),
        ({"gear.error_seed": 1}, "gear.quality: is required"),
        ({"pair.face_width": None, "gear.face_width": 20}, "pair.face_width: is required"),
        ({"gear.web": {"thickness": 5, "hub_diameter": 50, "rim_diameter": 40}}, "gear.web.rim_diameter"),
        ({"material": "titanium"}, "youngs_modulus"),
        ({"gear.material": "42CrMo4"}, "youngs_modulus"),
        ({"oil.name": "Mobil XP"}, "viscosity_40"),
    ],
)
def test_a_refusal_names_the_real_cause(settings, words):
    with pytest.raises(InputError, match=words):
        load_case(PLAIN, settings)


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("pinion.pitch_diameter", "follows from"),
        ("operation.gear_speed", "the pinion's, as operation.speed"),
        ("gear.speed", "the pinion's, as operation.speed"),
        ("gear.rack", "not supported"),
        ("idler.teeth", "one pair"),
        ("time", "solver.duration"),
        ("gear.diameter", "tip_diameter"),
        ("pinion.thickness", "tooth_thickness"),
        ("pinion.length", "The keys here"),
        ("pinion.root_form_diameter", "The keys here"),
        ("pinion.top_relief_end", "The keys here"),
        ("oil.viscosity_50", "The keys here"),
        ("pinion.load_slope", "The keys here"),
    ],
)
def test_another_quantity_is_never_offered(key, words):
    with pytest.raises(InputError, match=words) as refusal:
        load_case(PLAIN, {key: 1})
    assert "Did you mean" not in str(refusal.value)


@pytest.mark.parametrize(
    ("key", "meant"),
    [
        ("pair.modul", "module"),
        ("pair.facewidth", "face_width"),
        ("pair.centre_distance", "center_distance"),
        ("pair.presure_angel", "pressure_angle"),
        ("pinion.relief_tip", "tip_relief"),
        ("pinion.z", "teeth"),
        ("gear.outside_diameter", "tip_diameter"),
        ("gear.density", "gear.material.density"),
        ("pair.teeth", "pinion.teeth or gear.teeth"),
    ],
)
def test_the_same_quantity_is_offered(key, meant):
    with pytest.raises(InputError, match=f"Did you mean {meant}\\?"):
        load_case(PLAIN, {key: 1})


def test_a_choice_with_another_number_is_not_offered():
    assert nearest("iso vg 200", ["ISO VG 220", "ISO VG 100"]) == ""


@pytest.mark.parametrize("name", ["PA66", "PA 66", "peek"])
def test_plastics_by_name(name):
    assert 1.5e9 < load_case(PLAIN, {"material": name}).system.pair.gear.material.youngs_modulus < 4.5e9


def logged(tmp_path, text, **operation):
    (tmp_path / "log.csv").write_text(text, encoding="utf-8")
    return load_case(PLAIN | {"operation": {"history": str(tmp_path / "log.csv"), **operation}})


def test_a_history_is_linear_between_its_rows_and_stands_alone(tmp_path):
    case = logged(
        tmp_path, "Time [ms];Speed [Hz];Output torque [kNm];Oil\n500;10;0,05;60\n510;20;0,08;61\n530;20;-0,02;62\n"
    )
    (tmp_path / "log.csv").unlink()
    for each in (case, pickle.loads(pickle.dumps(case)), load_case(json.loads(json.dumps(case.data)))):
        assert each.operation.speed(0.005) == pytest.approx(15 * math.tau)
        assert [each.operation.output_torque(time) for time in (0, 0.02, 9)] == pytest.approx([50, 30, -20])
        assert each.solver.duration == pytest.approx(0.03)
    assert "not read: Oil" in case.warnings[0]
    assert case.with_settings({"solver.duration": 0.01}).solver.duration == 0.01
    assert "input_torque has no effect" in case.with_settings({"operation.input_torque": 5}).warnings[-1]


@pytest.mark.parametrize("times", [("9:59:59.5", "10:00:01"), ("2024-02-29T23:59:59.5", "2024-03-01 00:00:01")])
def test_a_history_may_have_clock_times(tmp_path, times):
    case = logged(tmp_path, "time,torque\n{},10\n{},20\n".format(*times), speed=900)
    assert (case.solver.duration, case.operation.input_torque(0.75)) == (1.5, 15)


def test_a_logged_torque_that_reverses_loads_the_back_flanks(tmp_path):
    result = scenarios.run(logged(tmp_path, "time,input_torque\n0,50\n0.01,50\n0.02,-20\n0.03,-20\n", speed=1000))
    force, time = result.histories["mesh_force_n"], result.histories["time_s"]
    base_radius = 0.02 * math.cos(math.radians(20))
    assert force[time > 0.024].mean() == pytest.approx(-20 / base_radius, rel=0.05)
    assert "4 rows over 0.03 s" in {row["key"]: row["value"] for row in result.inputs}["operation.history"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,input_torque\n0,1\n2,1\n1,1\n", "goes back from 2 to 1 s"),
        ("time,input_torque\n0,1\n1,\n2,1\n", "line 3: input_torque"),
        ("time,speed\n0,100\n1,-5\n", "speed = -5.0 in row 2"),
        ("speed,input_torque\n100,1\n200,1\n", "needs time"),
        ("time [mm],input_torque\n0,1\n1,1\n", "column time"),
        ("time,input_torque\n0,1\n1,1\n", "operation.speed: is required"),
        ("time,speed\n0,100\n1,100\n", "input_torque or.*required"),
    ],
)
def test_a_bad_history_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        logged(tmp_path, text)


def test_a_topography_table_goes_into_the_data(tmp_path):
    (tmp_path / "flank.csv").write_text(
        "Face position [cm],Diameter,Deviation [mm]\n-1,37,0\n1,37,0.002\n-1,44,0.004\n1,44,0.001\n"
    )
    data = load_case(PLAIN, {"pinion.coast.topography": str(tmp_path / "flank.csv")}).data
    assert data["pinion"]["coast"] == {"topography": [[37, -10, 0], [37, 10, 2], [44, -10, 4], [44, 10, 1]]}
