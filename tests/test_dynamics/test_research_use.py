"""Where forces of one's own, ripples and sweeps of other keys meet."""

import math
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from pairs import RPM, pair_50
from test_dynamics.second_methods.oscillator import MASS, NATURAL, RADIUS, STIFFNESS
from trains import idler_train

import scenarios
from dynamics import Force, Mesh, Operation, Shaft, Solver, System, simulate
from dynamics._response.sweep import SpeedSweep
from geometry import GearpairWarning, InputError
from geometry._base.errors import collected_warnings

WAVY, LOAD = System(pair_50(), Mesh(STIFFNESS, 0.05, 0.0, 1e-6)), 100 / RADIUS
STEADY, COMPILED, BRIEF = Operation(2000 * RPM, 100.0, drive="torque"), Solver("compiled"), Solver("compiled", 120)
TABLES = {
    "pair": {"module": 3, "face_width": 20, "backlash": 0.15},
    "pinion": {"teeth": 28, "inertia": 0.002},
    "gear": {"teeth": 43, "inertia": 0.009},
    "operation": {"speed": 5020, "input_torque": -100, "drive": "torque"},
    "mesh": {"stiffness": 300, "damper": "linear", "friction": 0, "error_amplitude": 4},
    "solver": {"method": "compiled"},
}


def with_constant(coordinate, force, system=WAVY):
    return replace(system, forces=[Force({coordinate: 1}, lambda x, rate, time: force)])


def linear_dynamic_factor():
    omega = 50 * STEADY.speed
    mesh = STIFFNESS + 0.1j * omega * MASS * NATURAL
    return 1 + abs(1e-6 * mesh * MASS * omega**2 / (mesh - MASS * omega**2)) / LOAD


@pytest.mark.parametrize("side", [1, -1], ids=["drive", "coast"])
def test_a_brake_of_ones_own_is_part_of_the_nominal_force(side):
    operation = Operation(STEADY.speed, output_torque=side * 10.0, drive="torque")
    response = simulate(with_constant("theta_2", side * 90.0), operation, COMPILED)
    assert response.dynamic_factor == pytest.approx(linear_dynamic_factor(), rel=1e-3)


def test_a_preload_against_the_torque_puts_the_load_on_the_back_flanks():
    with pytest.warns(GearpairWarning, match="take the whole load off"):
        response = simulate(with_constant("dte", 2 * LOAD), STEADY, COMPILED)
    assert response.statistics["mesh_force"].mean == pytest.approx(-LOAD, rel=1e-3)
    assert response.dynamic_factor == pytest.approx(linear_dynamic_factor(), rel=1e-3)


def test_forces_may_reverse_one_mesh_of_a_train():
    train = idler_train(first={"mesh": Mesh(STIFFNESS, 0.2, 0.0)}, second={"mesh": Mesh(STIFFNESS, 0.2, 0.0)})
    load = 100 / train.stages["first"].pair.base_radii[0]
    with pytest.warns(GearpairWarning, match="take the whole load off"):
        response = simulate(with_constant("dte_first", 2 * load, train), STEADY, BRIEF)
    found = [response.meshes[name].statistics["mesh_force"].mean for name in ("first", "second")]
    assert found == pytest.approx([-load, load], rel=1e-3)


def test_a_shaker_at_a_frequency_of_its_own_settles_to_quasi_periodic_motion():
    omega = 7757.0
    shaker = Force({"dte": 1}, lambda x, rate, time: 200 * sp.sin(omega * time))
    with pytest.warns(GearpairWarning, match="repeats only after"):
        response = simulate(System(pair_50(), Mesh(STIFFNESS, 0.05, 0.0), forces=[shaker]), STEADY, COMPILED)
    swing = 200 / abs(STIFFNESS + 0.1j * omega * MASS * NATURAL - MASS * omega**2)
    assert response.motion == "quasi-periodic"
    assert response.statistics["dte"].rms == pytest.approx(swing / math.sqrt(2), rel=1e-3)


@pytest.mark.parametrize("speed", [800 * RPM, lambda time: 800 * RPM], ids=["steady", "scheduled"])
def test_a_ripple_behind_a_soft_shaft_warns_of_its_false_mean_torque(speed):
    system = System(pair_50(), Mesh(STIFFNESS, 0.05, 0.0), motor=Shaft(0.15, 300.0, 1.0))
    operation = Operation(speed, 10.0, drive="torque", torque_ripple=60.0)
    with collected_warnings() as warnings:
        response = simulate(system, operation, Solver("compiled", duration=1.2))
    (warning,) = [each for each in warnings if "false mean torque" in each]
    false = float(warning.partition("torque of ")[2].split()[0])
    torque = response.histories.input_torque[response.histories.measured_from :]
    # A ripple that followed the motor would do no work, so its mean over time would be that of the shaft's damper.
    true_mean = 10 - response.power.losses["damping"] / (800 * RPM)
    assert false == pytest.approx(np.average(torque, weights=np.hanning(len(torque))) - true_mean, rel=0.06)


def test_a_ripple_behind_a_stiff_shaft_does_not_warn():
    system = System(pair_50(), Mesh(STIFFNESS, 0.05, 0.0), motor=Shaft(0.15, 1e5))
    with collected_warnings() as warnings:
        simulate(system, Operation(800 * RPM, 10.0, drive="torque", torque_ripple=40.0), BRIEF)
    assert not any("torque_ripple" in each for each in warnings)


@pytest.mark.parametrize(("ripple", "warns"), [(3.0, False), (10.0, True)])
def test_unloaded_gears_warn_only_of_a_false_torque_that_is_notable_beside_the_ripple(ripple, warns):
    system = System(pair_50(), Mesh(STIFFNESS, 0.05, 0.0), motor=Shaft(0.15, 300.0, 1.0))
    with collected_warnings() as warnings:
        simulate(system, Operation(800 * RPM, 0.0, drive="torque", torque_ripple=ripple), Solver("compiled", 200))
    assert any("false mean torque" in each for each in warnings) == warns


def test_unloaded_gears_that_never_touch_are_floating():
    system = System(replace(pair_50(), backlash=1e-3), Mesh(STIFFNESS, 0.05, 0.0))
    with pytest.warns(GearpairWarning, match="float in the backlash"):
        response = simulate(system, Operation(3000 * RPM, 0.0, drive="torque", torque_ripple=0.05), BRIEF)
    assert (response.motion, response.lyapunov_exponent) == ("floating", 0)
    assert response.power.efficiency == 0


def test_a_ripple_leaves_the_mean_of_a_speed_that_is_a_function():
    operation = Operation(lambda time: 800 * RPM, 100.0, drive="torque", torque_ripple=5.0)
    response = simulate(WAVY, operation, Solver("compiled", duration=0.075), histories=False)
    assert response.statistics["input_speed"].mean == pytest.approx(800 * RPM, rel=5e-4)


def test_a_run_of_a_given_length_holds_its_speed_though_its_start_is_no_whole_pattern():
    """The second mesh's friction swings the speed within the pattern of three mesh cycles."""
    pair, gears = TABLES["pair"], {"teeth": 20, "on": "input"}
    first = {"pair": pair, "pinion": gears, "gear": {"teeth": 60, "on": "lay"}}
    second = {"pair": pair, "pinion": gears | {"on": "lay"}, "gear": {"teeth": 60, "on": "output"}}
    case = scenarios.load_case(
        {
            "stages": {"first": first, "second": second},
            "mesh": {"stiffness": 300, "friction": 0.1},
            "operation": {"speed": 1000, "input_torque": 100, "drive": "torque"},
        }
    )
    response = simulate(case.system, case.operation, Solver("compiled", 44), histories=False)
    assert response.statistics["input_speed"].mean == pytest.approx(1000 * RPM, rel=5e-5)


def test_a_fast_decay_over_a_long_period_is_not_lost_in_rounding():
    operation = replace(STEADY, speed=150 * RPM, torque_ripple=5.0, ripple_order=10.0)
    response = simulate(WAVY, operation, Solver(), histories=False)
    assert response.lyapunov_exponent == pytest.approx(-0.05 * NATURAL / response.mesh_frequency, rel=0.05)


def test_a_step_in_backlash_does_not_throw_a_sweep_onto_another_response():
    """Two responses are stable here. Teeth that stay on their back flanks do not feel the backlash."""
    summary = scenarios.sweep(TABLES, key="pair.backlash", values=[0.15, 0.25]).summary
    found = summary["up"]["dte_rms_um"] + summary["down"]["dte_rms_um"]
    assert found == pytest.approx([found[0]] * 4, rel=1e-3)


def test_a_sweep_goes_on_where_its_key_adds_coordinates():
    case = scenarios.load_case(TABLES, {"bearings.stiffness": 500, "operation.speed": 1000})
    summary = scenarios.sweep(case, key="pair.helix_angle", values=[0, 10]).summary
    assert summary["up"]["error"] + summary["down"]["error"] == [None] * 4


def test_a_matlab_file_says_that_it_is_not_read_back(tmp_path):
    with pytest.raises(InputError, match="for MATLAB"):
        scenarios.load_result(tmp_path / "result.mat")


def test_a_brake_of_ones_own_does_not_jolt_the_start_of_a_transient():
    smooth = with_constant("theta_2", 50.0, System(pair_50(), Mesh(STIFFNESS, 0.05, 0.0)))
    held = Operation(lambda time: STEADY.speed, 100.0, drive="torque")
    for operation, torque in (held, 100.0), (replace(STEADY, drive="free"), 75.0):
        force = simulate(smooth, operation, Solver("compiled", duration=0.01)).statistics["mesh_force"]
        assert (force.min, force.max) == pytest.approx([torque / RADIUS] * 2, rel=1e-3)


def test_the_whine_of_a_hardening_spring_peaks_at_its_fold():
    static = 10 * LOAD / STIFFNESS
    cubic = Force({"dte": 1}, lambda x, rate, time: 1e18 * (x - static) ** 3)
    system, resonance = replace(WAVY, forces=[cubic]), NATURAL / 50
    sweep = SpeedSweep(system, replace(STEADY, input_torque=1000.0), COMPILED, 0.9 * resonance, 1.3 * resonance, 1.5)
    sweep.explore(lambda share: None)
    assert sweep.whine.peaks[0].speed == pytest.approx(sweep.folds[-1], rel=0.01)
    assert sweep.folds[-1] > 1.05 * resonance


def test_a_sweep_says_that_a_shaker_counts_only_at_its_own_speeds():
    shaker = Force({"dte": 1}, lambda x, rate, time: sp.sin(7757.0 * time))
    with pytest.warns(GearpairWarning, match="only at the speeds that are run"):
        SpeedSweep(replace(WAVY, forces=[shaker]), STEADY, COMPILED, 100.0, 200.0, 1.5)


def test_a_start_that_is_no_number_is_refused_by_name():
    with pytest.raises(InputError, match="start: dte"):
        simulate(WAVY, STEADY, BRIEF, start={"dte": None})
