"""Forces with laws of one's own, against the built-in elements that they can stand for and against closed forms."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from pairs import RPM, linear_case, pair_50
from scipy.optimize import brentq
from test_dynamics.second_methods.fourier import amplitude
from test_dynamics.second_methods.oscillator import MASS, RADIUS, STIFFNESS
from trains import idler_train

import scenarios
from dynamics import (
    Bearings,
    Force,
    GearShaft,
    Mesh,
    Operation,
    Shaft,
    Solver,
    System,
    simulate,
    static_mesh,
)
from dynamics._response.sweep import SpeedSweep
from geometry import ComputationError, GearpairWarning, InputError

COMPILED, STEADY = Solver("compiled"), Operation(2000 * RPM, 100.0, drive="torque")
SMOOTH, WAVY = Mesh(STIFFNESS, friction=0.0), Mesh(STIFFNESS, friction=0.0, error_amplitude=1e-6)
LOAD, GEAR_MASS = 100 / RADIUS, 2.5


def on_bearings(mesh, *forces, stiffness=5e8, damping=3e3):
    return System(pair_50(), mesh, pinion_support=Bearings(stiffness, damping), forces=forces)


def figures(response):
    return response.statistics["dte"].rms, response.dynamic_factor, response.floquet_multiplier


@pytest.mark.parametrize("method", ["compiled", "LSODA"])
@pytest.mark.parametrize("torque", [100.0, -100.0])
def test_a_linear_law_is_the_built_in_bearing_in_every_respect(method, torque):
    extra = [Force({axis: 1}, lambda x, rate, time: 3e8 * x + 2e3 * rate) for axis in ("x_1", "y_1")]
    mesh, operation = replace(WAVY, friction=0.05), replace(STEADY, input_torque=torque)
    own = simulate(on_bearings(mesh, *extra, stiffness=2e8, damping=1e3), operation, Solver(method))
    built_in = simulate(on_bearings(mesh), operation, Solver(method))
    assert figures(own) == pytest.approx(figures(built_in), rel=2e-3)
    assert own.natural_frequencies == pytest.approx(built_in.natural_frequencies, rel=1e-9)
    assert [mode.damping_ratio for mode in own.modes] == pytest.approx([m.damping_ratio for m in built_in.modes])
    dissipated = own.power.losses["damping"] + own.power.losses["forces"]
    assert dissipated == pytest.approx(built_in.power.losses["damping"], rel=5e-3)
    assert own.histories.forces["1"] + own.histories.bearing_forces["pinion_x"] == pytest.approx(
        built_in.histories.bearing_forces["pinion_x"], rel=2e-3
    )
    assert abs(own.energy_residual) < 0.0025


@pytest.mark.parametrize(
    "law",
    [
        lambda x: 1.25e20 * x**3,
        lambda x: sp.Piecewise((-1e11 * (-x - 2e-5) ** 1.5, x < -2e-5), (0, True)),
        lambda x: 2e8 * (x - sp.Max(-1e-5, sp.Min(x, 1e-5))),
        lambda x: 300 * sp.sign(x) + 1e8 * x,
    ],
    ids=["cubic", "Hertzian clearance", "dead zone", "preload"],
)
def test_a_run_starts_in_the_nonlinear_equilibrium_and_has_the_modes_of_its_slope(law):
    x = sp.Symbol("x", real=True)
    force = sp.lambdify(x, law(x), "math")
    shift = brentq(lambda x: force(x) + 1e3 * x + LOAD, -1e-3, -1e-9, xtol=1e-18)
    slope = (force(shift + 1e-10) - force(shift - 1e-10)) / 2e-10
    system = on_bearings(SMOOTH, Force({"x_1": 1}, lambda x, rate, time: law(x)), stiffness=1e3)
    response = simulate(system, STEADY, Solver("compiled", duration=0.005))
    assert response.histories.displacements["1"] == pytest.approx(shift, rel=1e-4)

    tangent = System(pair_50(), SMOOTH, pinion_support=Bearings(slope + 1e3, 3e3, across_stiffness=1e3))
    assert response.natural_frequencies == pytest.approx(simulate(tangent, STEADY, COMPILED).natural_frequencies, 1e-4)


def test_a_preload_that_holds_its_load_does_not_deflect():
    shaft = GearShaft(0.03, (0.04, 0.12), 5e8)
    preload = Force({"x_1": 1}, lambda x, rate, time: 1e4 * sp.sign(x))
    propped = Force({"x_1": 1}, lambda x, rate, time: 1e14 * x)
    tilts = [
        static_mesh(System(pair_50(misalignment=1e-5), SMOOTH, pinion_support=shaft, forces=forces), 100.0).tilt.mean()
        for forces in ([preload], [propped], [])
    ]
    assert tilts[0] == pytest.approx(tilts[1], rel=1e-3)
    assert abs(tilts[0]) < abs(tilts[2]) / 5


def test_a_spring_across_the_mesh_shares_the_load_in_statics_and_in_motion():
    system = System(pair_50(), WAVY, forces=[Force({"dte": 1}, lambda x, rate, time: 2 * STIFFNESS * x)])
    statics = static_mesh(system, 100.0)
    expected = (LOAD + STIFFNESS * 1e-6 * np.sin(math.tau * statics.phase)) / (3 * STIFFNESS)
    assert statics.ste == pytest.approx(expected, rel=1e-4)
    response = simulate(system, replace(STEADY, speed=20 * RPM), COMPILED)
    assert response.statistics["mesh_force"].mean == pytest.approx(LOAD / 3, rel=1e-3)
    assert response.natural_frequencies == pytest.approx([math.sqrt(3 * STIFFNESS / MASS) / math.tau])


def test_a_force_of_time_drives_the_linear_response_in_its_own_phase():
    """Three periods take seven mesh cycles."""
    omega = 3 / 7 * 50 * STEADY.speed
    shaker = Force({"y_1": 1}, lambda x, rate, time: -100 * sp.cos(omega * time + 0.5), name="shaker")
    response = simulate(on_bearings(SMOOTH, shaker), STEADY, COMPILED)
    assert (response.settled, response.pattern, response.motion) == (True, 7, "period-1")
    expected = 100 * np.exp(0.5j) / (5e8 - GEAR_MASS * omega**2 + 3e3j * omega)
    history = response.histories
    assert amplitude(history.displacements["shaker"], history.phase, 3 / 7) == pytest.approx(expected, rel=2e-3)
    assert response.power.losses["forces"] == pytest.approx(-3e3 * abs(omega * expected) ** 2 / 2, rel=0.01)


def test_the_statics_and_the_modes_take_the_mean_of_a_law_that_repeats():
    omega = 50 * STEADY.speed

    def law(x, rate, time):
        return 4e8 * sp.cos(omega * time) ** 2 * x + 500 * sp.cos(1.5 * omega * time)

    solver = Solver("compiled", cycles=2)
    own = simulate(on_bearings(SMOOTH, Force({"x_1": 1}, law)), STEADY, replace(solver, cycles=None, duration=1e-3))
    mean = simulate(System(pair_50(), SMOOTH, pinion_support=Bearings(7e8, 3e3, across_stiffness=5e8)), STEADY, solver)
    assert own.histories.displacements["1"][0] == pytest.approx(-LOAD / 7e8, rel=1e-3)
    assert own.natural_frequencies == pytest.approx(mean.natural_frequencies, rel=1e-6)


def test_a_pulse_makes_a_transient_whose_statistics_cover_it():
    pulse = Force({"y_1": 1}, lambda x, rate, time: sp.Piecewise((-500, (time > 0.002) & (time < 0.01)), (0, True)))
    system = on_bearings(SMOOTH, pulse, damping=0.0)
    with pytest.raises(InputError, match=r"solver\.duration"):
        simulate(system, STEADY)
    history = simulate(system, STEADY, Solver("compiled", duration=0.03)).histories
    during = history.time < 0.01
    expected = 500 / 5e8 * (1 - np.cos(math.sqrt(5e8 / GEAR_MASS) * np.maximum(history.time[during] - 0.002, 0)))
    assert history.displacements["1"][during] == pytest.approx(expected, abs=0.01 * expected.max())


@pytest.mark.parametrize("method", ["compiled", "LSODA"])
@pytest.mark.parametrize("count", [1, 3])
def test_dry_friction_takes_equal_steps_off_a_swing_and_then_holds_without_creep(method, count):
    """Each half swing ends 2F/k nearer, so from 10.4 F/k it stops at −0.4 F/k after five of them."""
    unit, period = 50 / 5e8, math.tau * math.sqrt(GEAR_MASS / 5e8)
    friction = [Force({"y_1": 1}, lambda x, rate, time: 50 / count * sp.sign(rate))] * count
    solver = Solver(method, duration=0.02, tolerance=1e-5)
    response = simulate(on_bearings(SMOOTH, *friction, damping=0.0), STEADY, solver, start={"y_1": 10.4 * unit})
    time, place = response.histories.time, response.histories.displacements["1"] / unit
    assert np.interp(period / 2 * np.arange(1, 5), time, place) == pytest.approx([-8.4, 6.4, -4.4, 2.4], abs=0.02)
    at_rest = place[time > 3 * period]
    assert at_rest[0] == pytest.approx(-0.4, abs=0.02)
    assert np.ptp(at_rest) < 1e-4


def test_friction_that_never_slips_is_a_rigid_support_on_a_stable_orbit():
    clamp = Force({"x_1": 1}, lambda x, rate, time: sp.Piecewise((5e3, rate > 0), (-5e3, True)))
    stuck = simulate(on_bearings(WAVY, clamp), STEADY, COMPILED)
    assert stuck.settled
    assert figures(stuck)[:2] == pytest.approx(figures(simulate(System(pair_50(), WAVY), STEADY))[:2], rel=2e-3)


def test_the_energy_in_a_spring_is_stored_and_not_lost():
    spring = Force({"theta_m": 1, "theta_1": -1}, lambda x, rate, time: 1e9 * x**3)
    system = System(pair_50(), SMOOTH, motor=Shaft(0.01, 1e3, 0.0), forces=[spring])
    response = simulate(system, Operation(100.0, lambda time: 2e3 * time, drive="torque"), Solver(duration=0.05))
    stored = 1e9 * response.histories.displacements["1"][-1] ** 4 / 4
    assert abs(response.power.losses["forces"]) * 0.05 < 1e-3 * stored
    assert abs(response.energy_residual) < 0.005


def test_a_hardening_mesh_folds_where_duffings_equation_says():
    """About the mean load, x″ + 2ζx′ + x + x³ = F·cos Ωt. One harmonic gives its folds to a few tenths of a percent."""
    mean, unit, zeta, push = 10 * LOAD / STIFFNESS, 4e-6, 0.01, 0.015
    cubic = Force({"dte": 1}, lambda x, rate, time: STIFFNESS / unit**2 * (x - mean) ** 3)
    settings = {"mesh__damping_ratio": zeta, "mesh__error_amplitude": 1e6 * push * unit, "mesh__damper": "linear"}
    case = linear_case(operation__input_torque=1000, **settings).with_functions(forces=[cubic])
    resonance = math.sqrt(STIFFNESS / MASS) / 50 / RPM

    swing = np.linspace(0.05, 0.74, 20000)
    backbone = 1 + 0.75 * swing**2
    with np.errstate(invalid="ignore"):
        ratio = np.sqrt(backbone - 2 * zeta**2 + np.sqrt((push / swing) ** 2 - 4 * zeta**2 * (backbone - zeta**2)))
    expected = resonance * np.array([np.nanmin(ratio), np.nanmax(ratio[swing > 0.3])])
    low, high = 1.02 * resonance * RPM, 1.2 * resonance * RPM
    sweep = SpeedSweep(case.system, case.operation, case.solver, low, high, 1.5)
    sweep.explore(lambda share: None)
    assert sweep.folds == pytest.approx(expected * RPM, rel=0.005)


def test_a_study_takes_its_forces_to_every_worker():
    damper = Force({"dte": 1}, lambda x, rate, time: 4e6 * rate * sp.Abs(rate))
    assert pickle.loads(pickle.dumps(damper)) == damper
    plain = linear_case(mesh__error_amplitude=0.3)
    case = plain.with_functions(forces=[damper])
    study = scenarios.compare(case, {"operation.speed": [4000, 4140]}, workers=2).tables["cases"]
    alone = scenarios.run(case.with_settings({"operation.speed": 4140})).summary
    assert study["dte_rms_um"][1] == pytest.approx(alone["dte_rms_um"], rel=1e-3)
    assert alone["dte_rms_um"] < scenarios.run(plain.with_settings({"operation.speed": 4140})).summary["dte_rms_um"] / 2


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (lambda x, rate, time: math.sin(x), "sympy.sin"),
        (lambda x, rate, time: np.tanh(rate), "not those of math or numpy"),
        (lambda x, rate, time: x if x > 0 else 0, "sympy.Piecewise in place of if"),
        (lambda x: x, "law.x, rate, time."),
        (lambda x, rate, time: sp.Symbol("k") * x, "Give a number for k"),
        (lambda x, rate, time: sp.Piecewise((x, x > 0)), "value, True"),
        (lambda x, rate, time: sp.besselj(0, x), "cannot be compiled"),
        (lambda x, rate, time: sp.Function("f")(x), "cannot be compiled"),
        (lambda x, rate, time: sp.I * x, "not real"),
        (lambda x, rate, time: x > 0, "not a single force"),
        (lambda x, rate, time: None, "sympy symbols"),
        (5.0, "must be a function"),
    ],
)
def test_a_law_that_sympy_cannot_take_is_refused(law, message):
    with pytest.raises(InputError, match=f"forces: .*{message}"):
        Force({"x_1": 1}, law)


@pytest.mark.parametrize("method", ["compiled", "LSODA"])
def test_a_spring_of_the_wrong_sign_ends_with_advice(method):
    system = on_bearings(WAVY, Force({"x_1": 1}, lambda x, rate, time: -2e9 * x))
    with pytest.warns(GearpairWarning, match="equilibrium unstable"), pytest.raises(ComputationError, match="resists"):
        simulate(system, STEADY, Solver(method))


def test_forces_in_a_train_are_the_built_in_spring_and_damper_that_they_stand_for():
    def response(share, *forces):
        mesh, motor = Mesh(300e6, friction=0.0, error_amplitude=1e-6), Shaft(0.01, share * 1e6, share * 20.0)
        train = replace(idler_train(first={"mesh": mesh}, second={"mesh": mesh}), motor=motor, forces=forces)
        return simulate(train, replace(STEADY, input_torque=-100.0), COMPILED)

    twist = Force({"theta_m": 1, "theta_first_pinion": -1}, lambda x, rate, time: 0.75 * (1e6 * x + 20 * rate))
    own, built_in = response(0.25, twist), response(1.0)
    assert own.natural_frequencies == pytest.approx(built_in.natural_frequencies, rel=1e-6)
    for name in ("first", "second"):
        assert figures(own.meshes[name]) == pytest.approx(figures(built_in.meshes[name]), rel=2e-3)
    assert abs(own.energy_residual) < 0.0025


def test_a_result_says_that_its_bearing_forces_leave_out_a_force_on_a_gears_centre():
    loaded = linear_case(bearings__stiffness=200, solver__cycles=5)
    stop, spring = (Force({axis: 1}, lambda x, rate, time: 1e6 * x, name=axis) for axis in ("x_1", "dte"))
    result = scenarios.run(loaded.with_functions(forces=[stop, spring]), histories=False)
    assert any("built-in supports" in text and "your force x_1, which" in text for text in result.warnings)


def test_other_mistakes_are_named():
    def spring(x, rate, time):
        return 10**20 * x**3

    for coordinates in ({}, {"x_1": 0}, {"x_1": math.nan}, "x_1"):
        with pytest.raises(InputError, match="forces: the coordinates"):
            Force(coordinates, spring)
    with pytest.raises(InputError, match=r"acts on x_1, but this system has only dte, theta_1, theta_2\."):
        linear_case().with_functions(forces=[Force({"x_1": 1}, spring)])
    with pytest.raises(InputError, match="must be a list"):
        linear_case().with_functions(forces=Force({"dte": 1}, spring))
    with pytest.raises(InputError, match="two are named stop"):
        on_bearings(SMOOTH, *[Force({"x_1": 1}, spring, "stop")] * 2)
    with pytest.raises(InputError, match='needs drive = "speed"'):
        simulate(on_bearings(SMOOTH, Force({"theta_2": 1}, spring)), STEADY)
    with pytest.raises(ComputationError, match="no static equilibrium"):
        simulate(on_bearings(SMOOTH, Force({"x_1": 1}, lambda x, rate, time: 5e8 * sp.Abs(x))), STEADY)
    with pytest.raises(ComputationError, match="force 2 is not finite at x = -"):
        root = Force({"y_1": 1}, lambda x, rate, time: 1e3 * sp.sqrt(x + 1e-6) - 1)
        simulate(on_bearings(SMOOTH, Force({"x_1": 1}, spring), root), STEADY, COMPILED, start={"y_1": 1e-5})
