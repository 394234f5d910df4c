"""`compare` and `signals` on trains."""

import numpy as np
import pytest

from scenarios import InputError, compare, load_case, load_result, mesh, run, signals

pytestmark = pytest.mark.filterwarnings("ignore:.*backlash")

GIVEN = {"mesh.stiffness": 300, "stages.first.mesh.error_amplitude": 3, "stages.second.mesh.error_amplitude": 0.5}
OF_PLANETS = {"mesh.stiffness": 400, "mesh.error_amplitude": 1}
SHAFT = {"diameter": 45, "bearings": [0, 110], "radial_stiffness": 500}


def reducer(settings, idler=False):
    first = {"pinion": {"teeth": 23, "on": "input"}, "gear": {"teeth": 31, "on": "lay"}, "position": 30}
    second = {"pinion": {"teeth": 19, "on": "lay"}, "gear": {"teeth": 37, "on": "output"}, "position": 75}
    second |= {"pinion": "first.gear", "position": 30} if idler else {}
    pair = {"pair": {"module": 3, "face_width": 20}}
    stages = {"first": first | pair, "second": second | pair | {"direction": 40}}
    operation = {"speed": 2000, "input_torque": 100, "drive": "torque"}
    return load_case({"stages": stages, "operation": operation, "solver": {"method": "compiled"}}, settings)


def planets(settings, sun=20, planet=22, count=3, on=("input", "housing", "output")):
    stage = {
        "pair": {"module": 3, "face_width": 20, "pressure_angle": 24.6},
        "sun": {"teeth": sun, "on": on[0]},
        "planet": {"teeth": planet, "count": count},
        "ring": {"teeth": sun + 2 * planet, "on": on[1], "addendum": 0.85},
        "carrier": {"on": on[2]},
    }
    operation = {"speed": 2400, "input_torque": 300, "drive": "torque"}
    return load_case({"stages": {"main": stage}, "operation": operation}, settings)


def test_a_train_is_ranked_by_its_worst_mesh_or_by_the_one_that_is_named(tmp_path):
    vary = {"stages.second.mesh.error_amplitude": [0.6, 0.3]}
    options = {"conditions": "none", "workers": 1, "out": tmp_path}
    whole = compare(reducer(GIVEN), vary, rank="dte_rms_um", **options)
    assert "use --rank second.dte_rms_um" in whole.findings()[0]

    named = compare(reducer(GIVEN), vary, rank="second.dte_rms_um", **options)
    cases, alone = named.summary["cases"], run(reducer(GIVEN | {"stages.second.mesh.error_amplitude": 0.3})).summary
    assert ([case["rank"] for case in cases], named.summary["reused"]) == ([2, 1], 2)
    for stage, own in alone["stages"].items():
        assert cases[1]["stages"][stage]["dte_rms_um"] == pytest.approx(own["dte_rms_um"], rel=1e-3)
        assert named.tables["cases"][f"{stage}.dynamic_factor"][1] == pytest.approx(own["dynamic_factor"], rel=1e-3)
    assert cases[1]["mesh_force_peak_n"] == max(own["mesh_force_max_n"] for own in cases[1]["stages"].values())
    assert {"gearbox_section", "stages_dte_rms_um"} <= set(named.figures())
    assert "second stage&#39;s mesh error amplitude" in named.write(tmp_path).read_text(encoding="utf-8")
    assert load_result(tmp_path).findings() == named.findings()


def test_a_load_table_names_a_trains_keys(tmp_path):
    table = tmp_path / "loads.csv"
    table.write_text("name,duty,input_torque,stages.second.pair.misalignment\nlight,3,50,0\nheavy,1,100,8\n")
    summary = compare(reducer(GIVEN), {"stages.second.pair.face_width": [20, 30]}, table=table, workers=1).summary
    forces = [case["stages"]["first"]["mesh_force_mean_n"] for case in summary["cases"]]
    assert forces == pytest.approx(np.array([50, 50, 100, 100]) / (0.0345 * np.cos(np.radians(20))), rel=0.02)
    assert [design["cases"] for design in summary["designs"]] == [[1, 3], [2, 4]]
    assert summary["cases"][2]["settings"]["stages.second.pair.misalignment"] == 8
    assert len(summary["duty_cycles"]) == 2


def test_a_static_comparison_of_planets_has_the_figures_of_mesh():
    errors = {"stages.main.planet.position_errors": [[0, 0, 0], [10, 0, 0]]}
    cases = compare(planets(OF_PLANETS), errors, rank="mesh_load_factor", workers=1).summary["cases"]
    alone = mesh(planets(OF_PLANETS | {key: values[1] for key, values in errors.items()})).summary["stages"]["main"]
    assert cases[0]["mesh_load_factor"] < cases[1]["mesh_load_factor"] == pytest.approx(alone["mesh_load_factor"])
    assert cases[1]["pressure_max_mpa"] == pytest.approx(alone["sun_mesh"]["pressure_max_mpa"], rel=0.01)
    assert 0.9 < cases[1]["efficiency"] < 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rank": "third.dynamic_factor"}, "The meshes are first, second"),
        ({"rank": "second.efficiency"}, "must be one of"),
        ({"rank": "mesh_load_factor"}, "only a train with planets"),
        ({"vary": {"pair.backlash": [0.1, 0.2]}}, "as in stages.first.pair.backlash"),
    ],
)
def test_a_bad_study_of_a_train_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        compare(reducer(GIVEN), **options)


def line(table, frequency):
    """The complex amplitude of a force in a record that holds whole periods."""
    force = table["force_n"] - table["force_n"].mean()
    return 2 * np.mean(force * np.exp(-2j * np.pi * frequency * table["time_s"]))


@pytest.mark.parametrize(
    ("sun", "planet", "on", "strongest"),
    [
        (20, 22, ("input", "housing", "output"), -1),
        (22, 20, ("input", "housing", "output"), 1),
        (21, 21, ("input", "housing", "output"), 0),
        (20, 22, ("housing", "input", "output"), 1),
    ],
)
def test_a_sensor_on_the_housing_has_the_sidebands_of_the_closed_form(sun, planet, on, strongest):
    """The mesh order is the held gear's teeth Z. Of the orders Z + q, those that are multiples of N are left.

    Each is N·A·c·r^|q|, where A is one planet's amplitude, and c·r^|q| is the Fourier series of the weight.
    """
    case, ring = planets(OF_PLANETS, sun, planet, on=on), sun + 2 * planet
    driving, held = (sun, ring) if on[0] == "input" else (ring, sun)
    carrier = 40 * driving / (sun + ring)
    seconds, steps = 3 / carrier, np.arange(-8, 9)
    on_housing, in_mesh = (
        signals(case, 4096 / seconds, seconds, sensor=sensor, noise=0)
        for sensor in (None, "main_ring_mesh_1_mesh_force")
    )
    width = np.sin(np.pi / 12)
    series = width / np.hypot(1, width) * (np.hypot(1, width) - width) ** (2 * np.abs(steps))
    expected = 3 * abs(line(in_mesh.tables["signal"], held * carrier)) * series * ((held + steps) % 3 == 0)

    found = [abs(line(on_housing.tables["signal"], (held + step) * carrier)) for step in steps]
    assert found == pytest.approx(expected, abs=0.005 * expected.max())
    assert steps[np.argmax(found)] == strongest
    table = on_housing.tables["sidebands"]
    assert table["force_n"] == pytest.approx(expected, abs=0.005 * expected.max())
    assert table["frequency_hz"] == pytest.approx((held + steps) * carrier, rel=1e-4)
    assert any("almost vanishes" in text for text in on_housing.findings()) == bool(strongest)


def test_passing_planets_are_not_taken_for_a_damaged_tooth():
    summary = signals(planets({}), 25_600, 0.5, noise=0.02).summary
    assert all(shaft["fm4"] < shaft["fm4_alarm"] for shaft in summary["shafts"].values())


def test_the_force_of_a_misplaced_pin_turns_with_the_carrier():
    """The first planet carries less, so the ring's support lacks its push outwards and against the carrier."""
    case = planets({"mesh.stiffness": 400, "mesh.friction": 0, "mesh.error_amplitude": 0.01})
    case = case.with_settings({"stages.main.planet.position_errors": [10, 0, 0]})
    x, y = (signals(case, 8000, 0.2, sensor=f"main_ring_support_{axis}", noise=0).tables["signal"] for axis in "xy")
    against_carrier = np.degrees(np.arctan2(x["force_n"], y["force_n"])) - x["main_carrier_angle_deg"]
    assert against_carrier % 360 == pytest.approx(90 + 24.6, abs=1)


def test_a_force_that_turns_with_the_carrier_is_regular_meshing_and_a_high_fm0_is_explained():
    """The record ends within a turn of the carrier, so the misplaced pin's force has a mean."""
    settings = {"mesh.stiffness": 400, "mesh.friction": 0, "mesh.error_amplitude": 0.01}
    case = planets(settings | {"stages.main.planet.position_errors": [10, 0, 0]})
    clean, noisy = (signals(case, 8000, 0.25, sensor="main_ring_support_x", noise=noise) for noise in (0, 0.5))
    assert clean.summary["shafts"]["main_ring"]["fm0"] == pytest.approx(2, abs=0.1)
    assert noisy.summary["indicators"]["fm0"] > 3 and "weak at this sensor" in noisy.findings()[-1]


def test_the_bearings_of_a_lay_shaft_are_sensors():
    case = reducer(GIVEN | {"shafts.lay": SHAFT, "mesh.friction": 0})
    means = [
        signals(case, 8000, 0.1, sensor=f"lay_2_{axis}", noise=0).tables["signal"]["force_n"].mean() for axis in "xy"
    ]
    assert np.hypot(*means) == pytest.approx(mesh(case).summary["bearing_loads_n"]["lay"][1], rel=0.01)
    with pytest.raises(InputError, match=r"Choose from .*second_pinion_x.*lay_1_x.*first_pinion_support_x"):
        signals(case, 8000, 0.1, sensor="gear_x")


@pytest.mark.parametrize(
    ("build", "gear", "tooth", "rivals"),
    [
        (reducer, "second.pinion", 7, {"first_gear"}),
        (reducer, "first.gear", 30, {"second_pinion"}),
        (lambda settings: reducer(settings, idler=True), "first.gear", 12, {"first_gear"}),
        (planets, "main.sun", 9, {"main_sun"}),
        (planets, "main.planet", 15, {"main_planet"}),
        (planets, "main.ring", 40, {"main_ring"}),
    ],
)
def test_a_crack_is_found_at_its_gear_and_tooth(build, gear, tooth, rivals):
    result = signals(build({f"stages.{gear}.crack": {"tooth": tooth, "depth": 3.5}}), 25_600, 1, noise=0.1)
    summary, name = result.summary, gear.replace(".", "_")
    assert (summary["shaft"], summary["shafts"][name]["peak_tooth"]) == (name, tooth)
    assert {other["shaft"] for other in summary["suspects"][1:]} == rivals
    assert f"Look at tooth {tooth} first" in result.findings()[0]
    if teeth := {"main.sun": 20, "main.ring": 64}.get(gear):
        apart = sorted((other["tooth"] - tooth) % teeth for other in summary["suspects"])
        assert apart == pytest.approx(np.arange(3) * teeth / 3, abs=1)
    # A plain average has a burst for each planet, which leaves a sun's FM4 below 6.
    assert gear != "main.sun" or summary["shafts"][name]["fm4"] > 8


def test_each_gear_of_a_lay_shaft_has_the_order_of_its_own_mesh():
    """Each error is a sine, and the stiffness is constant, so the signal has two lines."""
    result = signals(reducer(GIVEN | {"mesh.friction": 0}), 12_800, 0.9, sensor="second_mesh_force", noise=0)
    lay = 2000 / 60 * 23 / 31
    whole_turns = {key: column[: round(12_800 * 22 / lay)] for key, column in result.tables["signal"].items()}
    for name, teeth in (("first_gear", 31), ("second_pinion", 19)):
        expected = abs(line(whole_turns, teeth * lay)) * (result.tables[f"{name}_orders"]["order"] == teeth)
        assert result.tables[f"{name}_orders"]["force_n"] == pytest.approx(expected, abs=0.02 * expected.max())


def test_a_train_with_scatter_is_simulated_throughout_and_reported(tmp_path):
    """These teeth meet again soon, but the ripple does not repeat with them."""
    teeth = {"stages.first.gear.teeth": 46, "stages.second.gear.teeth": 38}
    ripple = {"operation.torque_ripple": 2, "operation.ripple_order": 3.137}
    ripple |= {"operation.drive": "speed", "operation.output_torque": 400}
    result = signals(reducer(GIVEN | teeth | ripple), 12_800, 0.3, scatter=0.5)
    frequencies = {name: shaft["frequency_hz"] * 60 for name, shaft in result.summary["shafts"].items()}
    expected = {"first_pinion": 2000, "first_gear": 1000, "second_pinion": 1000, "second_gear": 500}
    assert (frequencies, result.summary["motion"]) == (pytest.approx(expected, rel=1e-3), "quasi-periodic")
    assert "Order spectra" in result.write(tmp_path).read_text(encoding="utf-8")


def test_a_train_runs_up_past_the_sensor():
    rising = planets(OF_PLANETS | {"operation.drive": "speed"}).with_functions(speed=lambda time: 250 + 300 * time)
    table = signals(rising, 12_800, 0.25, noise=0).tables["sidebands"]
    assert table["carrier_steps"][table["force_n"].argmax()] == -1
