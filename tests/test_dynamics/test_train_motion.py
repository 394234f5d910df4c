"""Trains in motion, against a pair, a separate integration and the energy balance."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pairs import RPM, case
from scipy.integrate import solve_ivp
from trains import idler_train, lin_parker, planetary, two_stages

from dynamics import Force, Member, Mesh, Operation, Shaft, Solver, Stage, Train, simulate, static_train
from geometry import Spall
from losses import Lubrication

pytestmark = pytest.mark.filterwarnings("ignore:.*backlash")
COMPILED = Solver(method="compiled")


@pytest.mark.parametrize("torque", [100.0, -100.0])
def test_a_train_of_one_stage_is_the_pair(torque):
    system = replace(case("gearbox").system, lubrication=Lubrication())
    operation = Operation(3500 * RPM, input_torque=torque, drive="torque")
    stage = Stage(system.pair, "input", "output", system.mesh)
    shafts = dict(zip(("input", "output"), (system.pinion_support, system.gear_support), strict=True))
    train = Train({"only": stage}, shafts, system.motor, system.load)
    alone, within = (simulate(each, operation, COMPILED) for each in (system, train))
    assert within.natural_frequencies == pytest.approx(alone.natural_frequencies, rel=2e-3)
    assert within.power.total_loss == pytest.approx(alone.power.total_loss, rel=2e-3)
    assert within.meshes["only"].statistics["dte"].rms == pytest.approx(alone.statistics["dte"].rms, rel=0.01)


def three_gears_in_a_row(train, speed, torque):
    """Each mesh's DTE and force over the last cycles, from three masses on the line of action."""
    first, second = (stage.pair for stage in train.stages.values())
    radii = np.array([*first.base_radii, second.base_radii[1]])
    masses, stiffness = np.array([0.001, 0.003, 0.015]) / radii**2, np.array([300e6, 340e6])
    dampers = 2 * 0.05 * np.sqrt(stiffness / (1 / masses[:-1] + 1 / masses[1:]))
    rate, load = 30 * speed, torque / radii[0]

    def forces(time, state):
        depth = -np.diff(state[:3]) - [2e-6 * np.sin(rate * time), 0]
        closing = -np.diff(state[3:]) - [2e-6 * rate * np.cos(rate * time), 0]
        elastic = stiffness * np.maximum(depth, 0)
        return np.maximum(elastic + np.minimum(elastic, dampers * closing), 0)

    def rates(time, state):
        return [*state[3:], *(-np.diff([load, *forces(time, state), load]) / masses)]

    start = [*-np.cumsum([0, *load / stiffness]), 0, 0, 0]
    times = np.linspace(56, 60, 800, endpoint=False) * math.tau / rate
    states = solve_ivp(rates, (0, times[-1]), start, t_eval=times, rtol=1e-6, atol=[1e-11] * 3 + [1e-7] * 3).y
    return -np.diff(states[:3], axis=0), np.transpose([forces(*each) for each in zip(times, states.T, strict=True)])


def test_an_error_in_the_first_mesh_parts_the_teeth_of_the_second():
    meshes = Mesh(300e6, friction=0.0, error_amplitude=2e-6), Mesh(340e6, friction=0.0)
    train = idler_train(first={"mesh": meshes[0]}, second={"mesh": meshes[1]})
    response = simulate(train, Operation(6000 * RPM, input_torque=50, drive="torque"), COMPILED)
    for mesh, dte, force in zip(response.meshes.values(), *three_gears_in_a_row(train, 6000 * RPM, 50), strict=True):
        assert mesh.statistics["dte"].rms == pytest.approx(dte.std(), rel=0.01)
        assert mesh.statistics["mesh_force"].max == pytest.approx(force.max(), rel=0.01)
    assert response.meshes["second"].contact_loss_fraction == pytest.approx(np.mean(force == 0), abs=0.02)
    assert response.meshes["second"].contact_state == "separating"


ROUGH = Mesh(4e8, friction=0.05, error_amplitude=1e-6)


def with_members(sun, ring, carrier):
    return lin_parker(sun=Member(sun, 1e8), ring=Member(ring, 1e8, 1e7), carrier=Member(carrier, 1e8), mesh=ROUGH)


def planets_and_a_stage():
    stage = replace(two_stages().stages["second"], mesh=ROUGH)
    first = planetary(carrier=Member("lay"), mesh=ROUGH, planet_stiffness=3e8).stages["main"]
    shafts = {name: two_stages().shafts[name] for name in ("lay", "output")}
    return Train({"first": first, "second": stage}, shafts, motor=Shaft(0.05, 4e4), load=Shaft(2.0, 1e6))


LAYOUTS = {
    "two stages": lambda: two_stages({"mesh": ROUGH}, {"mesh": ROUGH}),
    "ring held": lambda: with_members("input", "housing", "output"),
    "sun held": lambda: with_members("housing", "input", "output"),
    "carrier held": lambda: with_members("input", "output", "housing"),
    "carrier drives": lambda: with_members("output", "housing", "input"),
    "planets and a stage": planets_and_a_stage,
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("torque", "drive"), [(400.0, "speed"), (-400.0, "torque")])
def test_the_energy_balances_and_the_meshes_carry_their_static_loads(layout, torque, drive):
    train = LAYOUTS[layout]()
    response = simulate(train, Operation(1500 * RPM, input_torque=torque, drive=drive), COMPILED)
    assert response.settled
    assert abs(response.energy_residual) < 2e-3
    assert 0.97 < response.power.efficiency < 1
    for name, load in static_train(train, torque).meshes.items():
        pair = load.system.pair
        normal = load.torque / pair.base_radii[0] / math.cos(pair.base_helix_angle)
        assert response.meshes[name].statistics["mesh_force"].mean == pytest.approx(normal, rel=0.025)


def test_a_planetary_stage_loses_only_of_its_rolling_power():
    """With the carrier held, the teeth roll and carry as they do at 1 + 26/94 times the speed with the ring held."""
    star = planetary(ring=Member("output"), carrier=Member("housing"), mesh=Mesh(4e8))
    speeds = 1000 * RPM, 1000 * RPM * (1 + 26 / 94)
    held, turning = (
        simulate(train, Operation(speed, input_torque=800), COMPILED).power
        for train, speed in zip((star, planetary(mesh=Mesh(4e8))), speeds, strict=True)
    )
    assert turning.losses["friction"] == pytest.approx(held.losses["friction"], rel=2e-3)
    assert 1 - turning.efficiency == pytest.approx((1 - held.efficiency) * 94 / 120, rel=2e-3)


def test_a_slow_planetary_stage_shares_its_load_as_the_statics_say():
    train = planetary(position_errors=[6e-6, 0, 0, 0], planet_stiffness=4e8)
    response, sharing = simulate(train, Operation(60 * RPM, input_torque=1000), COMPILED), static_train(train, 1000.0)
    forces = np.array([response.meshes[f"main_sun_mesh_{n}"].histories.mesh_force for n in (1, 2, 3, 4)])
    shares = forces / forces.sum(axis=0)
    assert shares.mean(axis=1) == pytest.approx(sharing.planets["main"].mean_shares, abs=1e-3)
    assert 4 * shares.max() == pytest.approx(sharing.planets["main"].mesh_load_factor, abs=0.01)


def test_meshes_without_a_common_period_settle_to_quasi_periodic_motion():
    """A third stage makes the common period 79·67 mesh cycles. A run of four times the length gives the same."""
    third = replace(two_stages().stages["second"], pinion_on="next", mesh=ROUGH)
    train = two_stages({"mesh": ROUGH}, {"mesh": ROUGH, "gear_on": "next"}, shafts={}).with_stages(third=third)
    operation = Operation(5000 * RPM, input_torque=40)
    response = simulate(train, operation, COMPILED)
    longer = simulate(train, operation, Solver(method="compiled", cycles=79 * 67 * 2), histories=False)
    assert (response.motion, response.period) == ("quasi-periodic", None)
    assert response.lyapunov_exponent < 0
    assert 8 * response.cycles < 3 * longer.cycles
    for name, mesh in response.meshes.items():
        assert mesh.statistics["dte"].rms == pytest.approx(longer.meshes[name].statistics["dte"].rms, rel=0.005)


def test_an_idlers_pitch_error_reaches_the_second_mesh_half_a_turn_later_with_the_other_sign():
    """A tooth that stands ahead has moved away from the flank that pushes it, and towards the one that it pushes."""
    errors = [0.0] * 41
    errors[7] = 8e-6
    response = simulate(idler_train({"pitch_errors": errors}), Operation(400 * RPM, input_torque=100), COMPILED)
    first, second = (mesh.histories.dte for mesh in response.meshes.values())
    by_tooth = [
        dte.reshape(-1, 41, len(dte) // round(np.ptp(response.histories.phase))).mean(axis=(0, 2))
        for dte in (first, second)
    ]
    changes = [each - np.median(each) for each in by_tooth]
    centres = [np.angle(np.abs(each) @ np.exp(1j * math.tau * np.arange(41) / 41)) / math.tau for each in changes]
    assert changes[0].sum() * changes[1].sum() < 0
    assert (centres[1] - centres[0]) % 1 == pytest.approx(0.5, abs=1 / 41)


def test_a_spall_on_an_idler_is_on_one_flank_and_so_in_one_mesh():
    train = idler_train({"faults": (Spall(3, 1.5e-3, 30e-6),)})
    first, second = (mesh.statics.ste.reshape(-1, 64) for mesh in static_train(train, 100.0).meshes.values())
    assert np.ptp(first, axis=0).max() > 1e-6
    assert np.ptp(second[::2], axis=0).max() < 1e-9


def test_a_spall_on_an_idler_shows_in_its_second_mesh_in_a_slow_coast():
    mesh = {"mesh": Mesh("cosine", 0.3, 0.0)}
    train = idler_train({"faults": (Spall(3, 1.5e-3, 30e-6),)}, first=mesh, second=mesh)
    static = static_train(train, -100.0).meshes["second"].statics.ste
    response = simulate(train, Operation(4.0, input_torque=-100), Solver("compiled", 84))
    assert np.ptp(static) > 15e-6
    assert np.ptp(response.meshes["second"].histories.dte) == pytest.approx(np.ptp(static), rel=0.05)


def test_a_force_of_ones_own_acts_in_a_train():
    """A spring beside a mesh of constant stiffness is a stiffer mesh."""
    mesh = Mesh(300e6, friction=0.0)
    with_spring = replace(
        idler_train(first={"mesh": mesh}, second={"mesh": mesh}),
        forces=[Force({"dte_second": 1}, lambda x, rate, time: 1e8 * x)],
    )
    stiffer = idler_train(first={"mesh": mesh}, second={"mesh": replace(mesh, stiffness=400e6)})
    own, plain = (simulate(each, Operation(100.0, input_torque=50), COMPILED) for each in (with_spring, stiffer))
    assert own.natural_frequencies == pytest.approx(plain.natural_frequencies, rel=1e-4)
    assert own.meshes["second"].statistics["dte"].mean == pytest.approx(plain.meshes["second"].statistics["dte"].mean)
