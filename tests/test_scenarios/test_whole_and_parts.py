"""What a report says of the whole gearbox covers every stage, and what it says of one stage reads that stage's keys."""

import math

import numpy as np
import pytest
from pairs import case

from scenarios import InputError, compare, contact, film, load_case, rate, run, sweep
from scenarios._case.load_tables.cycle import cycle_of
from scenarios._commands.optimize.duty import table_duty
from scenarios._report.values import key_figures
from scenarios._report.view import Level, verdicts

pytestmark = pytest.mark.filterwarnings("ignore:.*backlash")


def reducer(settings=None, stage=None):
    """Two spur stages on rigid shafts. The first carries less, so its error gives it the higher dynamic factor."""
    first = {"pinion": {"teeth": 20, "on": "input"}, "gear": {"teeth": 60, "on": "lay"}}
    second = {"pinion": {"teeth": 20, "on": "lay"}, "gear": {"teeth": 40, "on": "output"}}
    stages = {
        name: gears | {"pair": {"module": 3, "face_width": 20}, "mesh": {"stiffness": 300, "error_amplitude": error}}
        for name, gears, error in (("first", first, 0.5), ("second", second, 2))
    }
    operation = {"speed": 3000, "input_torque": 100, "drive": "torque"}
    whole = {"stages": stages, "operation": operation, "solver": {"method": "compiled"}}
    return load_case(whole, settings, stage=stage)


def said(result):
    return " ".join(verdict.text for verdict in verdicts(result))


def test_a_run_of_one_stage_has_a_report_that_knows_its_gears():
    result = run(reducer({"stages.second.pinion.runout": 30}, "second"))
    assert "16.7 Hz apart, which is the pinion's rotational frequency" in said(result).replace("16.67", "16.7")
    assert "sidebands" in result.figures()
    assert any("simulated alone" in warning for warning in result.warnings)


def test_a_sweep_in_speed_is_refused_for_one_stage():
    with pytest.raises(InputError, match="--stage: a sweep in speed takes the whole gearbox"):
        sweep(reducer(stage="second"), [900, 1000])


def test_advice_for_one_stage_knows_its_relief_and_its_oil():
    own = {"mesh.stiffness": "standard", "pinion.tip_relief": 1, "pinion.profile_slope": -20, "oil.name": "ISO VG 68"}
    settings = {f"stages.second.{key}": value for key, value in own.items()}
    text = said(contact(reducer(settings, "second")))
    assert "The tip relief C_αa is too small" in text
    assert "default oil" not in text


def test_a_run_warns_of_an_uneven_face_in_a_stage_that_does_not_govern():
    own = {"mesh.stiffness": "standard", "pair.misalignment": 80}
    settings = {f"stages.second.{key}": value for key, value in own.items()}
    result = run(reducer(settings | {"stages.first.mesh.error_amplitude": 6}), histories=False)
    assert result.summary["governing_mesh"] == "first"
    assert "Stage second: the load is uneven across the face" in said(result)


def test_a_sweep_s_highest_transmission_error_is_that_of_any_stage():
    result = sweep(reducer(), key="operation.input_torque", values=[100, 120])
    s = result.summary
    highest = max(s["stages"]["second"]["up"]["dte_rms_um"])
    assert highest > 2 * max(s["up"]["dte_rms_um"])
    assert s["dte_rms_max_um"] == pytest.approx(highest, rel=1e-3)
    assert f"with {highest:.3g} µm rms in stage second" in " ".join(result.findings())


def test_at_constant_power_the_modes_are_those_of_each_speed_s_own_load():
    """Crowned teeth are stiffer under more load, so the mesh mode falls as the speed rises."""

    def crowned(**settings):
        return case("spur-50", pinion__crowning=25, operation__input_power=15, solver__cycles=4, **settings)

    result = sweep(crowned(), [500, 3000])
    campbell = result.tables["campbell"]
    at_the_top = run(crowned(operation__speed=3000), histories=False).summary["natural_frequencies_hz"][0]
    assert campbell["mode_1_hz"][-1] == pytest.approx(at_the_top, rel=0.005)
    assert campbell["mode_1_hz"][0] > 1.1 * at_the_top

    named = " ".join(result.findings()).partition("Resonances: mesh harmonic 2 meets")[2]
    speed = float(named.partition(" at ")[2].split()[0])
    there = run(crowned(operation__speed=speed), histories=False).summary
    assert 2 * there["mesh_frequency_hz"] == pytest.approx(there["natural_frequencies_hz"][0], rel=0.01)


def test_the_torque_that_accelerates_a_load_is_not_blamed_on_the_teeth():
    inertia, rise, seconds, torque = 0.3, 1000, 0.1, 600
    history = {"time": [0, seconds], "speed": [2000, 2000 + 6 * rise], "output_torque": [torque, torque]}
    settings = {"operation.input_torque": None, "operation.speed": None, "operation.history": history}
    result = run(reducer(settings | {"load.inertia": inertia, "load.stiffness": 2e5}))
    factor = 1 + inertia * rise * math.tau / 60 / seconds / torque
    (second,) = (each.text for each in verdicts(result) if each.text.startswith("Stage second: the teeth"))
    assert float(second.partition("a factor of ")[2].split()[0]) == pytest.approx(factor, abs=0.03)
    assert "accelerat" in second
    assert "transmission error" not in said(result)
    assert "Pass through" not in said(result)

    s = result.summary
    stored = s["input_power_w"] - s["output_power_w"] - sum(s[key] for key in s if key.startswith("loss_"))
    assert stored > 0.3 * s["output_power_w"]
    assert f"{stored / 1e3:.3g} kW goes into the rotating masses" in " ".join(result.findings())


def test_a_rating_says_that_a_row_too_slow_for_micropitting_is_worse(tmp_path):
    table = tmp_path / "duty.csv"
    table.write_text("name,speed [rpm],input torque [Nm],hours\ncruise,3000,30,100\ncrawl,900,100,10\n")
    text = said(rate(reducer(), table=table))
    assert "Rows below 2 m/s are outside the method and left out: in stage second, at crawl, it would give" in text


def test_a_rating_names_the_flank_of_an_idler_as_its_own_table_does():
    """The second mesh's drive side is on the idler's other flank, which is in its `coast` table."""
    sizes = {"pair": {"module": 3, "face_width": 20}, "mesh": {"stiffness": 300}}
    first = sizes | {"pinion": {"teeth": 60, "on": "input"}, "gear": {"teeth": 30, "on": "idler"}}
    second = sizes | {"pinion": "first.gear", "gear": {"teeth": 31, "on": "output", "strength": {"flank_limit": 2500}}}
    result = rate({"stages": {"first": first, "second": second}, "operation": {"speed": 1000, "input_torque": 200}})
    assert (result.summary["weakest"]["mesh"], result.summary["weakest"]["gear"]) == ("second", "pinion")
    assert "on the drive side of stage second, which is that gear's own coast flank, is" in said(result)


def test_a_thin_film_is_a_caution_in_every_command():
    """Only `rate` knows the oil's additives, and may find the same film safe."""
    slow = case("spur-50", operation__speed=100)
    study = compare([slow], vary={"operation.speed": [100, 200]}, static=True, workers=1)
    for result in (contact(slow), film(slow), study):
        assert {each.level for each in verdicts(result) if "film" in each.text.lower()} == {Level.CAUTION}


@pytest.mark.parametrize("sign", [1, -1])
def test_a_run_s_tiles_show_the_worst_mesh_and_name_it(sign):
    result = run(
        reducer({"operation.input_torque": 100 * sign, "stages.first.mesh.error_amplitude": 6}), histories=False
    )
    assert result.summary["governing_mesh"] == "first"
    ((name, force),) = (tile for tile in key_figures(result) if "force" in tile[0])
    assert name == "Stage second: " + ("Peak mesh force" if sign > 0 else "Peak force on the back flanks")
    nominal = sign * 300 / (0.03 * math.cos(math.radians(20)))
    assert float(force.split()[0]) == pytest.approx(nominal, rel=0.1)
    assert key_figures(result)[0][0] == "Stage first: Dynamic factor"
    assert " MPa in stage second. The flash" in " ".join(result.findings())


def test_sidebands_are_found_in_a_stage_that_does_not_govern():
    result = run(reducer({"stages.second.pinion.runout": 3, "stages.first.mesh.error_amplitude": 6}))
    assert result.summary["governing_mesh"] == "first"
    assert "Stage second: the spectrum has sidebands 16.67 Hz apart, which is the pinion's" in said(result)
    assert "stage_second_sidebands" in result.figures()


def test_sidebands_are_found_for_errors_that_a_seed_has_drawn():
    result = run(reducer({"stages.second.pinion.quality": 6, "stages.second.pinion.error_seed": 0}, "second"))
    assert "They come from its pitch errors." in said(result)


def test_a_sweep_of_a_key_hears_the_whine_of_a_slower_stage():
    shaft = {"diameter": 40, "bearings": [-40, 80], "radial_stiffness": 500}
    gearbox = reducer({"shafts.lay": shaft, "stages.first.mesh.error_amplitude": 0.01, "stages.second.position": 40})
    text = said(sweep(gearbox, key="operation.input_torque", values=[80, 100]))
    orders = run(gearbox).tables["orders_second"]
    loudest = np.hypot(orders["bearing_lay_2_x_force_n"], orders["bearing_lay_2_y_force_n"])[:4].max()
    assert "second" in text.partition("expect the most whine")[2].partition("excites")[0]
    assert float(text.partition("a force amplitude of ")[2].split()[0]) == pytest.approx(loudest, rel=0.03)


def test_a_sweep_warns_of_the_hottest_contact_in_either_direction_and_names_its_stage():
    """Past a jump, the run-down has the heavier load."""
    result = sweep(reducer(), key="operation.input_torque", values=[100, 120])
    for own in (result.summary, result.summary["stages"]["second"]):
        own["down"]["conjunction_temperature_max_c"][0] = 190.0
    assert "at 100 N·m the contact reaches 190 °C in stage second" in said(result)


def test_a_stage_with_no_row_fast_enough_for_micropitting_is_rated_at_its_worst_row(tmp_path):
    """An idle row, which is outside the method too, must not stand for the loaded one."""
    table = tmp_path / "duty.csv"
    table.write_text("name,speed [rpm],input torque [Nm],hours\nidle,1500,5,100\nwork,900,100,10\n")
    alone = rate(reducer({"operation.speed": 900})).summary["lowest"]["micropitting_safety"]
    result = rate(reducer(), table=table)
    assert result.summary["stages"]["second"]["iso"]["micropitting"]["at"]["row"] == "work"
    assert result.summary["lowest"]["micropitting_safety"] == pytest.approx(alone, rel=0.1)


def test_optimize_takes_a_duty_table_s_torques_on_the_most_heavily_loaded_planet(tmp_path):
    """In coast that is another planet, with another share."""
    table = tmp_path / "duty.csv"
    table.write_text("speed [rpm],input torque [Nm],hours\n3000,300,3\n3000,-100,1\n")

    def sun_mesh(torque):
        settings = {"mesh.stiffness": 300, "operation.input_torque": torque}
        return load_case("planetary", settings, stage="main.sun_mesh")

    driving, coasting = (sun_mesh(torque).operation.point()[1] for torque in (300, -100))
    assert driving > 1.05 * 300 / 4
    duty = table_duty(sun_mesh(300), cycle_of(sun_mesh(300)._whole, table, None))
    assert list(duty.weights) == pytest.approx([driving, coasting], rel=1e-3)
    assert list(duty.weights.values()) == pytest.approx([0.75, 0.25])
    assert duty.fatigue.cycles.keys() == duty.weights.keys()


def test_a_run_that_is_shorter_than_its_pattern_leaves_out_the_start_up():
    """The runout repeats after 60 cycles of the first mesh."""
    result = run(reducer({"stages.first.gear.runout": 5, "solver.cycles": 40}))
    cycles = np.ptp(result.histories["time_s"]) * result.summary["stages"]["first"]["mesh_frequency_hz"]
    assert cycles == pytest.approx(20, abs=0.1)
