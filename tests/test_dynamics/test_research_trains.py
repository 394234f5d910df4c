"""Where trains meet forces of one's own, no load, a given start, and meshes that follow their gears."""

import math
from dataclasses import replace

import pytest
from pairs import RPM, pair_50
from test_dynamics.second_methods.oscillator import NATURAL, STIFFNESS
from trains import planetary, two_stages

import scenarios
from dynamics import Force, Member, Mesh, Operation, Solver, System, simulate
from geometry import InputError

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
    assert any("about -80 N·m" in each and "-50 N·m" in each for each in result.warnings)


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


def test_a_suns_sidebands_are_said_to_follow_its_rotation_against_the_carrier():
    settings = {"stages.main.sun.runout": 10, "mesh.error_amplitude": 1, "solver.cycles": 96}
    findings = scenarios.run(scenarios.load_case(PLANETS, settings)).findings()
    assert any("17.86 Hz apart, which is the sun's rotational frequency relative to the carrier" in s for s in findings)
