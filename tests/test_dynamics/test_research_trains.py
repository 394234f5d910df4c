"""Where trains meet forces of one's own, no load, a given start, and meshes that follow their gears."""

import math
from dataclasses import replace

import pytest
from pairs import RPM, pair_50
from test_dynamics.second_methods.oscillator import NATURAL, STIFFNESS
from trains import planetary, two_stages

import scenarios
from dynamics import Force, Member, Mesh, Operation, Shaft, Solver, System, simulate
from dynamics._motion.simulation import Simulation
from geometry import InputError
from geometry._base.errors import collected_warnings

CONSTANT = {"mesh": {"stiffness": 300, "friction": 0}, "solver": {"method": "compiled", "cycles": 24}}
PAIR, RUNNING = {"module": 3, "face_width": 20}, {"speed": 1500, "input_torque": 100, "drive": "torque"}
REDUCER = CONSTANT | {
    "operation": RUNNING,
    "stages": {
        "first": {"pair": PAIR, "pinion": {"teeth": 20, "on": "input"}, "gear": {"teeth": 40, "on": "lay"}},
        "second": {"pair": PAIR, "pinion": {"teeth": 20, "on": "lay"}, "gear": {"teeth": 40, "on": "output"}},
    },
}
PLANETS = CONSTANT | {
    "operation": RUNNING,
    "stages": {
        "main": {
            "pair": PAIR | {"pressure_angle": 22},
            "sun": {"teeth": 24, "on": "input", "support_stiffness": 100},
            "planet": {"teeth": 18, "count": 3, "support_stiffness": 300},
            "ring": {"teeth": 60, "on": "housing", "addendum": 0.85},
            "carrier": {"on": "output"},
        }
    },
}


def constant(coordinate, force):
    return Force({coordinate: 1}, lambda x, rate, time: force)


@pytest.mark.parametrize("speed", [1500, 20000])
def test_a_planetary_set_runs_without_load(speed):
    case = scenarios.load_case(PLANETS, {"operation.input_torque": 0, "operation.speed": speed, "solver.cycles": 4})
    assert scenarios.run(case).summary["speed_rpm"] == pytest.approx(speed, rel=1e-3)


def test_a_planet_that_a_force_on_the_sun_overloads_shows_it_in_its_dynamic_factor():
    train = planetary(sun=Member("input", 1e8), mesh=Mesh(STIFFNESS, 0.2, 0.0), planet_stiffness=3e8)
    pushed = replace(train, forces=[constant("x_main_sun", 1000.0)])
    response = simulate(pushed, Operation(1500 * RPM, 300.0, drive="torque"), Solver("compiled", 24))
    heaviest = max(response.meshes.values(), key=lambda mesh: mesh.statistics["mesh_force"].mean)
    even = 300 / 4 / train.stages["main"].pair.base_radii[0]
    assert heaviest.dynamic_factor == pytest.approx(heaviest.statistics["mesh_force"].max / even, rel=1e-3)
    assert heaviest.dynamic_factor > 1.05


def test_a_brake_on_the_layshaft_unloads_the_second_stage_in_statics():
    """The light loads of the Harris map are less than the brake's."""
    case = scenarios.load_case(REDUCER).with_functions(forces=[constant("theta_first_gear", 50.0)])
    result = scenarios.mesh(case)
    force = 150 / case.system.stages["second"].pair.base_radii[0]
    assert result.summary["stages"]["second"]["ste_mean_um"] == pytest.approx(force / 300, rel=1e-3)
    assert any("stage second" in each and "150 N·m" in each and "200 N·m" in each for each in result.warnings)
    assert not any("stage first" in each for each in result.warnings)


def test_the_rating_says_that_it_leaves_out_a_load_of_ones_own():
    tables = CONSTANT | {"pair": PAIR, "pinion": {"teeth": 20}, "gear": {"teeth": 40}}
    case = scenarios.load_case(tables | {"operation": {"speed": 1500, "output_torque": -100, "drive": "torque"}})
    result = scenarios.rate(case.with_functions(forces=[constant("theta_2", -60.0)]))
    assert any("about -80.0 N·m" in each and "-50.0 N·m" in each for each in result.warnings)


@pytest.mark.parametrize("order", [2.0, 5.0])
def test_a_mesh_that_follows_its_gears_decays_as_its_damper_says(order):
    """A ripple makes the mesh follow. A perturbation then shifts its phase for good, which is no slow decay."""
    operation = Operation(2000 * RPM, 100.0, drive="torque", torque_ripple=20.0, ripple_order=order)
    response = simulate(System(pair_50(), Mesh(STIFFNESS, 0.15, 0.0, 1e-6)), operation, Solver("compiled"))
    decay = -0.15 * NATURAL / response.mesh_frequency
    assert response.lyapunov_exponent == pytest.approx(decay, rel=0.03)
    assert math.log(response.floquet_multiplier) == pytest.approx(decay * 50 / order, rel=0.03)


def test_each_mesh_of_a_train_can_be_given_a_start():
    start = {"dte_first": 3e-6, "dte_second": 20e-6, "dte_second_rate": 0.01}
    with pytest.warns(UserWarning, match="not settled"):
        response = simulate(
            two_stages(shafts={}),
            Operation(150.0, 100.0, drive="torque"),
            Solver("compiled", duration=1e-3),
            start=start,
        )
    first, second = (mesh.histories for mesh in response.meshes.values())
    assert [first.dte[0], second.dte[0], second.dte_rate[0]] == pytest.approx(list(start.values()))


def test_starts_that_contradict_each_other_are_refused():
    with pytest.raises(InputError, match="start: the gears cannot"):
        simulate(two_stages(shafts={}), Operation(150.0, 100.0), start={"dte": 1e-6, "dte_first": 2e-6})


def test_a_planets_sidebands_are_said_to_follow_its_rotation_against_the_carrier():
    settings = {"stages.main.planet.runout": 10, "mesh.stiffness": "cosine", "solver.cycles": 72}
    findings = scenarios.run(scenarios.load_case(PLANETS, settings)).findings()
    sentence = "23.81 Hz apart, which is the planet's rotational frequency relative to the carrier"
    assert any(sentence in each for each in findings)


@pytest.mark.parametrize(("torque", "is_blamed"), [(100, True), (-100, False)], ids=["drive", "coast"])
def test_a_spall_is_blamed_for_sidebands_only_if_its_flank_is_loaded(torque, is_blamed):
    spall = {"stages.first.pinion.spall.length": 1, "stages.first.pinion.spall.depth": 50, "mesh.stiffness": "cosine"}
    point = {"operation.input_torque": torque, "operation.speed": 600}
    result = scenarios.run(scenarios.load_case(REDUCER | {"solver": {"method": "compiled"}}, spall | point))
    assert any("come from its spall" in each for each in result.findings()) == is_blamed


def test_the_efficiency_is_quoted_at_the_power_that_a_force_feeds_in():
    case = scenarios.load_case(REDUCER, {"operation.input_torque": 0})
    result = scenarios.run(case.with_functions(forces=[constant("theta_first_pinion", -100.0)]))
    assert any("at 0 kW in, and 15.71 kW from your forces" in each for each in result.findings())


def test_a_brake_on_the_output_adds_to_a_given_output_torque_in_statics():
    case = scenarios.load_case(PLANETS, {"operation.output_torque": 350})
    result = scenarios.mesh(case.with_functions(forces=[constant("theta_main_carrier", 700.0)]))
    assert result.summary["stages"]["main"]["sun_mesh"]["torque_nm"] == pytest.approx((350 + 700) / 3.5 / 3, rel=1e-3)
    assert not any("in place of" in each for each in result.warnings)


@pytest.mark.parametrize("side", [1, -1], ids=["drive", "coast"])
def test_a_motor_of_ones_own_loads_the_planets_when_the_given_torque_is_zero(side):
    given = scenarios.load_case(PLANETS, {"operation.input_torque": side * 90})
    own = given.with_settings({"operation.input_torque": 0})
    own = own.with_functions(forces=[constant("theta_main_sun", -side * 90.0)])
    expected, found = (scenarios.mesh(each).summary["stages"]["main"] for each in (given, own))
    for key in ("torque_nm", "ste_mean_um"):
        assert found["sun_mesh"][key] == pytest.approx(expected["sun_mesh"][key], rel=1e-3)
    assert found["planet_bearing_forces_n"] == pytest.approx(expected["planet_bearing_forces_n"], rel=1e-4)
    sized_for = Simulation.of(own.system, own.operation, own.solver, (150.0, 150.0), 0.0).meshes[0]
    assert sized_for.force == pytest.approx(side * 30 / sized_for.stage.pair.base_radii[0], rel=1e-3)


def test_planets_behind_a_brake_that_takes_the_whole_torque_share_a_light_load():
    result = scenarios.mesh(scenarios.load_case(PLANETS).with_functions(forces=[constant("theta_main_sun", 100.0)]))
    assert result.summary["stages"]["main"]["planet_load_shares"] == pytest.approx([1 / 3] * 3, rel=1e-3)
    assert any("almost zero" in each for each in result.warnings)


def test_power_that_a_force_feeds_in_does_not_cancel_the_losses_in_the_efficiency():
    plain = System(pair_50(), Mesh(STIFFNESS, 0.05, 0.05))
    helped = replace(plain, forces=[constant("theta_1", -60.0)])
    operation = Operation(2000 * RPM, output_torque=100.0, drive="torque")
    without, with_help = (simulate(each, operation, Solver("compiled")).power for each in (plain, helped))
    assert 1 - with_help.efficiency == pytest.approx(1 - without.efficiency, rel=1e-3)


@pytest.mark.parametrize("method", ["LSODA", "compiled"])
def test_a_run_up_without_losses_keeps_its_energy_balance(method):
    system = System(pair_50(), Mesh(STIFFNESS, 0.05, 0.0), load=Shaft(1.0, 1e6))
    operation = Operation(lambda time: 200 + 60 * time, 100.0, drive="torque")
    response = simulate(system, operation, Solver(method, duration=0.05), histories=False)
    assert abs(response.energy_residual) < 0.005


def test_a_ripple_that_takes_the_gears_off_their_speed_is_named():
    operation = Operation(200 * RPM, 100.0, drive="torque", torque_ripple=50.0)
    with collected_warnings() as warnings:
        simulate(System(pair_50(), Mesh(STIFFNESS, 0.05, 0.0)), operation, Solver("compiled", 50), histories=False)
    assert any("torque_ripple: the gears are too light" in each for each in warnings)


def test_a_friction_function_refuses_a_stages_own_friction():
    case = scenarios.load_case(REDUCER).with_functions(friction=lambda contact: 0.03)
    with pytest.raises(InputError, match=r"stages\.first\.mesh\.friction: has no effect"):
        case.with_settings({"stages.first.mesh.friction": 0.1})


def test_a_flat_efficiency_does_not_show_its_rounding():
    tables = CONSTANT | {"pair": PAIR, "pinion": {"teeth": 20}, "gear": {"teeth": 40}, "operation": RUNNING}
    result = scenarios.sweep(scenarios.load_case(tables, {"mesh.error_amplitude": 0.2}), [1000, 2000])
    low, high = result.figures()["efficiency"].axes[0].get_ylim()
    assert low <= 99.99 < 100 <= high


@pytest.mark.parametrize("value", [[1.0, 2.0], "high"])
def test_a_torque_function_that_gives_no_single_number_is_refused(value):
    with pytest.raises(InputError, match="torque: the function must return one number"):
        simulate(two_stages(), Operation(150.0, lambda time: value), Solver(duration=0.01))


def test_a_planet_without_a_tooth_overloads_the_others_in_the_figures_and_the_plot():
    settings = {"stages.main.planet.missing_tooth": 2, "mesh.stiffness": "cosine", "solver.cycles": 36}
    result = scenarios.run(scenarios.load_case(PLANETS, settings | {"operation.input_torque": -200}))
    mesh, even = result.summary["stages"]["main"]["sun_mesh"], 200 / 3 / (0.036 * math.cos(math.radians(22)))
    assert -mesh["mesh_force_min_n"] == pytest.approx(mesh["dynamic_factor"] * even, rel=0.01)
    drawn = result.figures()["stage_main_sun_mesh"].axes[0].dataLim
    assert drawn.y0 == pytest.approx(mesh["mesh_force_min_n"], rel=0.02)
