"""`run` and `sweep` on trains, with their reports."""

import numpy as np
import pytest

from scenarios import load_case, load_result, run, sweep
from scenarios._commands.run.figures import stage_figures
from scenarios._commands.run.verdict import of_motion

pytestmark = pytest.mark.filterwarnings("ignore:.*backlash")


def reducer(**settings):
    """Two spur stages on rigid shafts. The second has the larger error."""
    first = {"pinion": {"teeth": 20, "on": "input"}, "gear": {"teeth": 41, "on": "lay"}}
    second = {"pinion": {"teeth": 19, "on": "lay"}, "gear": {"teeth": 50, "on": "output"}}
    stages = {
        name: gears | {"pair": {"module": 3, "face_width": 20}, "mesh": {"stiffness": 300, "error_amplitude": error}}
        for name, gears, error in (("first", first, 0.1), ("second", second, 1.5))
    }
    operation = {"speed": 9000, "input_torque": 100, "drive": "torque"}
    return load_case({"stages": stages, "operation": operation, "solver": {"method": "compiled"}}, settings)


def planets(**settings):
    stage = {
        "pair": {"module": 3, "face_width": 25, "pressure_angle": 24.6},
        "sun": {"teeth": 26, "on": "input", "support_stiffness": 100},
        "planet": {"teeth": 34, "count": 3, "support_stiffness": 300},
        "ring": {"teeth": 94, "on": "housing", "addendum": 0.9},
        "carrier": {"on": "output", "mass": 5, "inertia": 0.05},
        "mesh": {"stiffness": 400, "error_amplitude": 1},
    }
    operation = {"speed": 3000, "input_torque": 600}
    return load_case({"stages": {"main": stage}, "operation": operation, "solver": {"method": "compiled"}}, settings)


def test_a_run_has_each_stage_and_the_worst_and_the_totals_at_the_top(tmp_path):
    result = run(reducer())
    s, stages = result.summary, result.summary["stages"]
    assert s["ratio"] == pytest.approx(41 / 20 * 50 / 19)
    assert (s["speed_rpm"], stages["second"]["speed_rpm"]) == pytest.approx((9000, 9000 * 20 / 41), rel=1e-4)
    assert s["loss_friction_w"] == pytest.approx(sum(own["loss_friction_w"] for own in stages.values()), rel=2e-3)
    for key in ("dynamic_factor", "pressure_max_mpa", "flash_rise_max_k"):
        assert s[key] == max(own[key] for own in stages.values())
    assert stages[s["governing_mesh"]]["dynamic_factor"] == s["dynamic_factor"]
    for name, own in stages.items():
        assert np.std(result.tables["mesh_histories"][f"{name}_dte_um"]) == pytest.approx(own["dte_rms_um"], rel=1e-3)
    # The second stage's harmonics lie close to the first's, and must not be read as those.
    assert result.tables["orders_first"]["dte_um"][0] < 0.2 < result.tables["orders_second"]["dte_um"][0]
    page = result.write(tmp_path).read_text()
    assert "The stages" in page
    assert load_result(tmp_path).findings() == result.findings()


def test_a_verdict_names_the_stage_whose_teeth_separate():
    rattling = reducer(**{"stages.second.mesh.error_amplitude": 25, "operation.input_torque": 2, "solver.cycles": 40})
    findings = run(rattling, histories=False).findings()
    assert any(text.startswith("Stage second: the teeth s") and "stay" not in text for text in findings)


def test_a_light_planet_that_vibrates_most_does_not_hide_the_pressure_of_the_others():
    meshes = {
        f"main_{kind}_{number}": {"contact_loss_fraction": 0, "dynamic_factor": factor, "pressure_max_mpa": pressure}
        for kind in ("sun_mesh", "ring_mesh")
        for number, factor, pressure in ((1, 1.2, 450), (2, 1.1, 520), (3, 1.1, 510))
    }
    ring_mesh = stage_figures(planets(), meshes)["main"]["ring_mesh"]
    assert (ring_mesh["planet"], ring_mesh["pressure_max_mpa"]) == (1, 520)


def test_a_planetary_run_gives_its_worst_planet(tmp_path):
    result = run(
        planets(
            **{
                "stages.main.sun.support_stiffness": 5000,
                "stages.main.planet.count": 4,
                "stages.main.planet.position_errors": [0, 0, 15, 0],
            }
        )
    )
    sun_mesh = result.summary["stages"]["main"]["sun_mesh"]
    assert sun_mesh["planet"] in (2, 4)
    assert sun_mesh["mesh_force_mean_n"] > 1.05 * 600 / 4 / (0.039 * np.cos(np.radians(24.6)))
    assert {"stage_main_sun_mesh", "stage_main_ring_mesh"} <= set(result.figures())


def test_a_shaft_that_has_only_a_carrier_bends_and_loads_its_bearings_under_an_outside_force():
    pull = {"position": 400, "radial": 5000, "axial": -3000}
    shaft = {"diameter": 30, "bearings": [100, 700], "radial_stiffness": 1e5, "forces": [pull]}
    result = run(load_case(planets().data | {"shafts": {"output": shaft}}), histories=False)
    forces = {name: own for name, own in result.summary["bearing_forces"].items() if name.startswith("output")}
    means = {name.removeprefix("output_"): own["mean_n"] for name, own in forces.items()}
    assert means == pytest.approx({"1_x": 0, "1_y": 2500, "1_z": -3000, "2_x": 0, "2_y": 2500})
    assert not any(own["rms_n"] for own in forces.values())
    rigidity = planets().system.stages["main"].pair.pinion.material.youngs_modulus * np.pi * 0.03**4 / 64
    assert result.arrays["shaft_deflection_um"][1].max() == pytest.approx(1e6 * 5000 * 0.6**3 / 48 / rigidity, rel=0.01)


def test_a_train_runs_up_from_rest(tmp_path):
    result = run(reducer(**{"solver.duration": 0.05}).with_functions(speed=lambda time: 12000 * time))
    assert result.summary["motion"] == result.summary["stages"]["first"]["motion"] == "transient"
    assert result.tables["mesh_histories"]["input_speed_rpm"][-1] == pytest.approx(600 * 30 / np.pi, rel=0.01)
    assert result.write(tmp_path).exists()


def test_a_sweep_finds_the_resonance_between_its_speeds(tmp_path):
    result = sweep(reducer(**{"stages.first.gear.teeth": 53}), [8000, 50000])
    s, peak = result.summary, result.summary["whine_peaks"][0]
    assert (peak["stage"], peak["harmonic"]) == ("second", 1)
    assert peak["speed_rpm"] * s["mesh_hertz_per_rpm"]["second"] == pytest.approx(peak["frequency_hz"], rel=1e-3)
    assert max(s["up"]["dynamic_factor"]) < 1.5 < s["dynamic_factor_max"]
    assert any(band["from_rpm"] <= peak["speed_rpm"] <= band["to_rpm"] for band in s["avoid"])
    assert s["stages"]["second"]["down"]["dte_rms_um"] == list(result.tables["sweep"]["second.dte_rms_um"][2:])
    assert "Whine peaks" in result.write(tmp_path).read_text()


def test_a_sweep_of_another_key_works_on_planets(tmp_path):
    frictionless = planets(**{"mesh.friction": 0})
    result = sweep(frictionless, key="stages.main.mesh.error_amplitude", values=[0.5, 1.0])
    low, high = result.summary["stages"]["main"]["ring_mesh"]["up"]["dynamic_factor"]
    assert high - 1 == pytest.approx(2 * (low - 1), rel=0.25)
    assert result.summary["whine_peaks"] == []
    assert result.write(tmp_path).exists()


def test_a_planet_that_is_overloaded_by_a_pin_error_is_not_taken_for_vibration():
    pin_error = {"planet.position_errors": [-25, 0, 0], "sun.support_stiffness": 5000, "mesh.stiffness": 300}
    result = run(planets(**{f"stages.main.{key}": value for key, value in pin_error.items()}))
    text, even_share = of_motion(result)[0].text, 600 / 3 / (0.039 * np.cos(np.radians(24.6)))
    overload = result.summary["mesh_force_mean_n"] / even_share
    assert "one planet is overloaded" in text
    assert f"a factor of {overload:.2f} comes from the planets' uneven shares" in text


def test_a_stage_s_peak_force_is_that_of_any_planet_when_a_light_one_vibrates_most():
    settings = {"planet.count": 4, "planet.position_errors": [70, 0, 0, 0], "mesh.error_amplitude": 3}
    result = run(
        planets(**{f"stages.main.{key}": value for key, value in settings.items()} | {"operation.speed": 6000})
    )
    histories = result.tables["mesh_histories"]
    for kind in ("sun_mesh", "ring_mesh"):
        peak = max(histories[f"main_{kind}_{planet}_mesh_force_n"].max() for planet in range(1, 5))
        assert result.summary["stages"]["main"][kind]["mesh_force_max_n"] == pytest.approx(peak, rel=2e-3)
    assert any("the highest force is another planet's" in text for text in result.findings())
