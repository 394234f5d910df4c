import json
import tomllib

import jsonschema
import numpy as np
import pytest
from pairs import case

import scenarios
from dynamics import Mesh
from scenarios import InputError, load_case
from scenarios._case.reference import json_schema
from scenarios._case.settings import parse_settings, parse_variations
from scenarios._examples import examples

LEAST = {
    "pair": {"module": 3, "face_width": 20},
    "pinion": {"teeth": 25},
    "gear": {"teeth": 47},
    "operation": {"speed": 1500, "input_torque": 100},
}


def test_the_least_case_runs_and_lists_its_defaults():
    result = scenarios.run(LEAST)
    inputs = {row["key"]: row for row in result.inputs}
    assert result.summary["settled"]
    assert result.warnings == []
    assert (inputs["pair.center_distance"]["value"], inputs["pair.center_distance"]["given"]) == (
        pytest.approx(108),
        False,
    )
    assert {"pinion.bore", "gear.inertia", "material.youngs_modulus", "mesh.damping_ratio", "oil.viscosity"} <= set(
        inputs
    )


def test_inch_units_and_power_give_the_metric_case():
    inch = {"pair.diametral_pitch": 25.4 / 3, "pair.face_width": f"{20 / 25.4} in", "operation.speed": "25 Hz"}
    inch |= {
        "operation.input_power": f"{100 * 50 * np.pi} W",
        "oil.temperature": "158 °F",
        "material.youngs_modulus": "29877.8 ksi",
    }
    ours, metric = (scenarios.losses(load_case(LEAST, settings)).summary for settings in (inch, {}))
    assert ours["loss_friction_w"] == pytest.approx(metric["loss_friction_w"], rel=1e-6)


def test_all_problems_come_at_once_with_key_value_and_hint():
    settings = {
        "pair.baclash": 0.1,
        "pinion.teeth": 12.5,
        "operation.drive": "torqe",
        "gear.module": 3,
        "oil.viscosity_100": 11,
    }
    with pytest.raises(InputError) as refusal:
        load_case(LEAST | {"mesh": 5}, settings)
    expected = ["Did you mean backlash?", "pinion.teeth = 12.5", "Did you mean torque?", "Did you mean pair.module?"]
    for words in [*expected, "oil.viscosity_40: is required", "mesh = 5: must be a table"]:
        assert sum(words in problem for problem in refusal.value.problems) == 1, words


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("pair.module", 0.004, "did you mean 4"),
        ("material.youngs_modulus", 207e9, "did you mean 207"),
        ("pair.pressure_angle", 0.349066, "did you mean 20"),
        ("pair.backlash", 0.0002, "did you mean 0.2"),
        ("oil.temperature", 353.15, "did you mean 80"),
        ("mesh.stiffness", 3.5e8, "did you mean 350"),
        ("pair.module", "4 rpm", "length|mm"),
        ("pair.face_width", -3, "0.2 to 5000 mm"),
        ("operation.speed", float("nan"), "finite"),
        ("operation.input_torque", float("inf"), "finite"),
        ("operation.speed", True, "number"),
        ("pinion.teeth", 10**6, "4 to 2000"),
        ("solver.cycles", 10**12, "whole number"),
        ("pair.module", "__import__('os').getcwd()", "number"),
        ("pinion.pitch_errors", [1, 2], "each of 25 teeth"),
        ("format", 2, "later"),
    ],
)
def test_a_bad_value_is_refused_under_its_key(key, value, words):
    with pytest.raises(InputError, match=f"{key}.*({words})"):
        load_case(LEAST, {key: value})


def test_a_run_beyond_the_limit_on_steps_is_refused_before_it_starts():
    with pytest.raises(InputError, match="steps"):
        scenarios.run(load_case(LEAST, {"operation.speed": 0.01, "solver.cycles": 10**7}))


def test_a_setting_displaces_its_alternatives_but_a_file_may_not_hold_both():
    assert case("admassie", operation__input_torque=5).operation.output_torque is None
    assert case("fzg-c", oil__name="vg220").data["oil"]["name"] == "ISO VG 220"
    with pytest.raises(InputError, match="only one"):
        load_case(LEAST | {"operation": {"speed": 1, "input_torque": 1, "output_torque": 1}})


def test_settings_from_the_command_line():
    assert parse_settings(["A.b=1e3", "c.d=4,5 mm", "e=true", "f=", "g=No. #1"]) == {
        "a.b": 1e3,
        "c.d": "4,5 mm",
        "e": True,
        "f": None,
        "g": "No. #1",
    }
    assert parse_variations(['a=1,2 in,"4,5 mm",[1, 2]']) == {"a": [1, "2 in", "4,5 mm", [1, 2]]}


def test_settings_that_would_do_nothing_are_refused():
    with pytest.raises(InputError, match="Did you mean backlash"):
        load_case(LEAST, {"pair.backlsh": None})
    with pytest.raises(InputError, match="a function takes its place"):
        load_case(LEAST).with_functions(input_torque=lambda t: 1.0).with_settings({"operation.output_torque": 5})
    with pytest.raises(InputError, match="commas part the values"):
        parse_variations(["operation.speed=1,000"])
    assert parse_variations(["pair.backlash=,0.3"]) == {"pair.backlash": [None, 0.3]}
    assert load_case(LEAST, {"bearings.damping": None}).system.bearings is None


def test_contact_shows_the_worst_tooth_wherever_it_is():
    sound, *spalled = (
        scenarios.contact(load_case(LEAST, settings)).summary["pressure_max_mpa"]
        for settings in ({}, *({"pinion.spall": {"tooth": n, "length": 2, "width": 12}} for n in (1, 7)))
    )
    assert spalled[0] == pytest.approx(spalled[1], rel=1e-4)
    assert spalled[0] > 1.2 * sound


def test_only_steel_is_rated_by_its_hardness():
    with pytest.raises(InputError, match="bending_endurance"):
        scenarios.rate(load_case(LEAST, {"pinion.material": "bronze"}))


def test_a_key_with_nothing_to_do_warns():
    assert (
        'lubrication.flow has no effect here, because lubrication.method is "bath".'
        in case("fzg-c", lubrication__flow=1).warnings
    )


def test_a_profile_table_is_found_beside_its_case(tmp_path):
    (tmp_path / "flank.csv").write_text(
        "Measured flank\nDiameter [in];Deviation [mm]\n2,75;0,002\n3,25;0,0045\n", encoding="utf-16"
    )
    (tmp_path / "case.toml").write_text(
        examples()["cracked"].read_text().replace("teeth = 25", 'teeth = 25\nprofile = "flank.csv"')
    )
    assert np.array(load_case(tmp_path / "case.toml").data["pinion"]["profile"]) == pytest.approx(
        np.array([[69.85, 2], [82.55, 4.5]])
    )


@pytest.mark.parametrize("name", [name for name in examples() if "." not in name])
def test_examples_fit_the_json_schema_and_load_back_from_their_data(name):
    data = tomllib.loads(examples()[name].read_text(encoding="utf-8"))
    is_film = not {"pair", "stages"} & data.keys()
    schema = json.loads(json_schema(film=is_film))
    jsonschema.validate(data, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(data | {"colour": "red"}, schema)
    if not is_film:
        assert load_case(case(name).data).system == case(name).system


def test_functions_reach_the_run_and_the_list_of_inputs():
    scripted = case("admassie", solver__cycles=20).with_functions(
        input_torque=lambda t: 10.0, extra_drag=lambda speed: (0.1, 0.0)
    )
    result = scenarios.run(scripted.with_settings({"operation.speed": 3000}))
    inputs = {row["key"]: row["value"] for row in result.inputs}
    assert result.summary["loss_extra_w"] == pytest.approx(0.1 * 100 * np.pi, rel=1e-4)
    assert (inputs["operation.input_torque"], "operation.output_torque" in inputs) == ("a function", False)


@pytest.mark.parametrize(("former", "name"), [("analytical", "standard"), ("fe", "fine")])
def test_a_stiffness_model_keeps_its_former_name(former, name):
    old, new = (scenarios.load_case("spur-50", {"mesh.stiffness": each}) for each in (former, name))
    assert old.system.mesh == new.system.mesh
    assert old.system.mesh.stiffness == Mesh(former).stiffness == name
    assert f'"{former}"' in json_schema()


@pytest.mark.parametrize(
    ("key", "rows_of"),
    [
        ("pitch_errors", list),
        ("profile", lambda depths: [[70 + row / 2, depth] for row, depth in enumerate(depths)]),
        ("topography", lambda depths: [[70 + 3 * (i // 5), 5 * (i % 5 - 2), depth] for i, depth in enumerate(depths)]),
    ],
)
def test_deviations_may_pass_near_zero_but_not_all_be_in_metres(key, rows_of):
    wave = 5 * np.sin(np.linspace(0, 2 * np.pi, 25))
    assert 0 < abs(wave[12]) < 1e-12
    pinion = load_case(LEAST, {f"pinion.{key}": rows_of(wave.tolist())}).system.pair.pinion
    assert len(getattr(pinion, key)) > 0
    with pytest.raises(InputError, match=rf"pinion\.{key}.*SI units"):
        load_case(LEAST, {f"pinion.{key}": rows_of((1e-6 * wave).tolist())})
