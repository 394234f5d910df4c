"""`mesh` on a train, the commands that take one of its stages, and the trains that a user is refused."""

import math
import re

import pytest
from pairs import case

from scenarios import InputError, compare, contact, film, load_case, mesh, optimize, pocket
from scenarios._commands.mesh import train_report

SIZES = {"module": 3, "face_width": 20}


def spur(pinion_on, gear_on, teeth=(30, 45)):
    gears = {"pinion": {"teeth": teeth[0], "on": pinion_on}, "gear": {"teeth": teeth[1], "on": gear_on}}
    return gears | {"pair": SIZES, "mesh": {"stiffness": 300}}


def train(shafts=None, torque=100, **stages):
    operation = {"speed": 1500, "input_torque": torque}
    return {"stages": stages, "shafts": shafts or {}, "operation": operation, "solver": {"method": "compiled"}}


def reducer(torque=100):
    """Both stages bend the lay shaft, and so does a belt."""
    belt = {"position": 190, "radial": 3000, "direction": 30}
    lay = {"diameter": 28, "bearings": [0, 160], "radial_stiffness": 400, "forces": [belt]}
    first, second = spur("input", "lay") | {"position": 30}, spur("lay", "output") | {"position": 125, "direction": 70}
    return train({"lay": lay}, torque, first=first, second=second)


def with_an_idler(torque=100):
    """The idler's shaft is overhung, so that it tilts."""
    idler = {"diameter": 30, "bearings": [30, 120], "radial_stiffness": 400}
    return train(
        {"idler": idler}, torque, first=spur("input", "idler"), second=spur("", "output") | {"pinion": "first.gear"}
    )


def planets(torque=100):
    stage = {
        "pair": SIZES | {"pressure_angle": 24.6},
        "sun": {"teeth": 26, "on": "input"},
        "planet": {"teeth": 34, "count": 3, "support_stiffness": 300, "position_errors": [3, 0, 0]},
        "ring": {"teeth": 94, "on": "housing", "addendum": 0.9},
        "carrier": {"on": "output"},
        "mesh": {"stiffness": 300},
    }
    return train(torque=torque, main=stage)


def figures_of(result, stage):
    own = result.summary["stages"]
    for part in stage.split("."):
        own = own[part]
    return own


@pytest.mark.parametrize(
    ("make", "stage", "torque"),
    [(reducer, "second", 100), (with_an_idler, "second", -100), (planets, "main.ring_mesh", -100)],
)
def test_one_stage_has_the_contact_that_it_has_in_the_whole(make, stage, torque):
    whole, one = figures_of(mesh(make(torque)), stage), load_case(make(torque), stage=stage)
    assert contact(one).summary["pressure_max_mpa"] == pytest.approx(whole["pressure_max_mpa"], rel=0.01)
    at_pitch_point = contact(one, [0.0]).summary["pressure_mpa"][0]
    assert film(one).summary["hertz_pressure_mpa"] == pytest.approx(at_pitch_point, rel=0.01)


def test_the_output_s_error_has_the_range_of_all_stages_together():
    """On rigid shafts, each stage's error reaches the output over its gear's base radius and the ratio that follows."""
    first, second = (
        spur(*shafts) | {"mesh": {"stiffness": 300, "error_amplitude": error}}
        for shafts, error in ((("input", "lay"), 2), (("lay", "output"), 5))
    )
    base_radius = 3 * 45 / 2 * math.cos(math.radians(20))
    found = mesh(train(first=first, second=second)).summary["output_te_peak_to_peak_urad"]
    assert found == pytest.approx(1e3 * 2 * (2 / 1.5 + 5) / base_radius, rel=1e-3)


def test_a_stage_is_misaligned_by_the_other_stage_and_by_a_belt():
    def misalignment(**settings):
        return mesh(load_case(reducer(), settings, stage="second")).summary["shaft_misalignment_um"]

    given = misalignment()
    assert abs(misalignment(**{"shafts.lay.forces": []}) - given) > 3
    assert abs(misalignment(**{"stages.first.direction": 180}) - given) > 3


def test_the_pin_that_stands_ahead_carries_the_most_in_coast():
    assert load_case(planets(100), stage="main.sun_mesh").title.endswith("sun_mesh.2")
    assert load_case(planets(-100), stage="main.sun_mesh").title.endswith("sun_mesh.1")


def test_a_comparison_takes_the_heaviest_planet_of_each_case_unless_one_is_named():
    def compared(stage):
        vary = {"operation.input_torque": [100, -100]}
        return compare(load_case(planets(100), stage=stage), vary=vary, static=True, workers=1)

    heaviest, second = compared("main.sun_mesh"), compared("main.sun_mesh.2")
    in_coast = mesh(load_case(planets(-100), stage="main.sun_mesh")).summary["pressure_max_mpa"]
    assert heaviest.summary["cases"][1]["pressure_max_mpa"] == pytest.approx(in_coast)
    assert second.summary["cases"][1]["pressure_max_mpa"] < 0.99 * in_coast
    assert heaviest.title.endswith("main.sun_mesh")
    assert second.title.endswith("main.sun_mesh.2")


def test_planets_whose_shares_differ_are_not_said_to_share_evenly():
    def verdict(error):
        result = mesh(load_case(planets(), {"stages.main.planet.position_errors": [error, 0, 0]}))
        return " ".join(each.text for each in train_report.verdict(result))

    assert "share the load evenly" in verdict(0)
    assert re.search(r"carry from 3[01]\.\d% to 34\.\d% of the load", verdict(0.7))


def test_a_planet_s_pocket_lasts_as_its_speed_against_the_carrier_says():
    found = pocket(load_case(planets(), stage="main.ring_mesh")).summary
    degrees_per_ms = 1500 * 94 / 120 * 26 / 34 * 360 / 60e3
    assert found["meshing_time_ms"] == pytest.approx(found["meshing_angle_deg"] / degrees_per_ms)


def test_optimize_centres_the_load_on_an_idler_s_second_mesh_and_leaves_its_first():
    whole = load_case(with_an_idler())
    before = mesh(whole)
    even = figures_of(before, "second")["pressure_max_mpa"] / math.sqrt(
        figures_of(before, "second")["face_load_factor"]
    )
    chosen = optimize(load_case(with_an_idler(), stage="second"), free="lead_slope", pressure_limit=1.03 * even)
    after = mesh(whole.with_settings(chosen.summary["settings"]))
    assert figures_of(before, "second")["face_load_factor"] > 1.5
    assert figures_of(after, "second")["face_load_factor"] < 1.15
    first = [figures_of(each, "first") for each in (before, after)]
    assert first[1]["face_load_factor"] == pytest.approx(first[0]["face_load_factor"], rel=0.1)


@pytest.mark.parametrize(
    ("source", "settings", "words"),
    [
        (train(a=spur("input", "output"), b=spur("input", "output")), {}, "loop"),
        (train(a=spur("input", "output"), b=spur("input", "output", (31, 44))), {}, "locked"),
        (reducer(), {"stages.second.pinion.on": "lai"}, 'loose, since "lai" and "output"'),
        (train(**{f"s{i}": spur(f"a{i}", f"a{i + 1}") for i in range(11)}), {}, "1 to 10 stages, and this has 11"),
        (reducer(), {"pair.module": 2}, "as in stages.first.pair.module or stages.second.pair.module"),
        (planets(), {"ring.teeth": 95}, "as in stages.main.ring.teeth"),
        (planets(), {"stages.main.ring.teeth": 100}, "ring.teeth = 100: .* about 94 teeth"),
        (planets(), {"stages.main.ring.teeth": 70}, "ring.teeth = 70: .* about 94 teeth"),
        (planets(), {"stages.main.planet.angles": [0, 121, 240]}, r"planet.angles = \[0, 120, 240\]\.$"),
        (
            planets(),
            {"stages.main.planet.count": 7, "stages.main.planet.position_errors": []},
            "a count of 2 or 3 or 4 fits.*but there the planets' tips would overlap",
        ),
    ],
)
def test_a_train_that_cannot_work_is_refused_with_its_remedy(source, settings, words):
    with pytest.raises(InputError, match=words):
        load_case(source, settings)


@pytest.mark.parametrize(
    ("stage", "words"), [("main", "main.sun_mesh or main.ring_mesh"), ("main.sun_mesh.4", "number from 1 to 3")]
)
def test_a_mesh_that_does_not_exist_is_refused_with_those_that_do(stage, words):
    with pytest.raises(InputError, match=words):
        load_case(planets(), stage=stage)


def test_a_warning_names_the_planet_s_mesh():
    (warning,) = mesh(case("planetary", stages__main__sun__crowning=0)).warnings
    assert warning.startswith("stages.main, sun mesh: An end of the face")


def test_a_planet_s_mesh_has_its_own_words_in_a_report():
    result = mesh(case(planets()))
    figures = result.figures()
    axes = figures["main.ring_mesh.mesh"].axes[0]
    assert axes.get_title("left") == "The mesh: main, ring mesh"
    assert axes.get_legend_handles_labels()[1][:2] == ["planet", "ring"]
    assert "sun root" in {text.get_text() for text in figures["main.sun_mesh.contact_pattern"].axes[0].texts}


def test_a_carriers_shaft_has_the_bearing_loads_of_its_outside_forces():
    pull = {"position": 600, "radial": 5000, "direction": 40, "axial": -3000}
    output = {"diameter": 90, "bearings": [260, 420], "radial_stiffness": 1200, "forces": [pull]}
    loads = mesh(case(planets() | {"shafts": {"output": output}})).summary["bearing_loads_n"]
    assert loads == {"output": pytest.approx([5000 * 180 / 160, 5000 * 340 / 160, 3000])}


def test_a_planet_is_listed_with_the_fillet_that_its_ring_needs():
    full_ring = {"stages.main.pair.pressure_angle": 20, "stages.main.ring.addendum": 1}
    loaded = load_case(planets(), full_ring)
    listed = {row["key"]: row["value"] for row in loaded._inputs()}["stages.main.planet.root_radius"]
    assert listed < 0.3
    assert f"planet.root_radius is taken as {listed:.2f}" in " ".join(mesh(loaded).warnings)


def test_the_inputs_list_the_bore_that_the_shaft_gives_a_gear():
    assert {row["key"]: row["value"] for row in case(reducer())._inputs()}["stages.first.gear.bore"] == pytest.approx(
        28
    )
