"""Whine in the frequency domain, against a closed form and against time integration."""

import math

import numpy as np
import pytest
from pairs import RPM, case, linear_case
from trains import idler_train, planetary, two_stages

from dynamics import Member, Mesh, Operation, Solver, simulate
from dynamics._motion.simulation import Simulation
from dynamics._operation import at_speed
from dynamics._response.harmonic_balance import SOLVED, HarmonicBalance
from dynamics._response.sweep import SpeedSweep
from dynamics._response.whine import WhineSolver, _tops

pytestmark = pytest.mark.filterwarnings("ignore:.*backlash")
TIMED = Solver(cycles=20)
"""Such a sweep follows no branches."""


def swept(gearbox, operation, low, high, solver=TIMED):
    sweep = SpeedSweep(gearbox, operation, solver, low * RPM, high * RPM, 1.5)
    sweep.explore(lambda share: None)
    return sweep


def integrated(gearbox, operation, speed, mesh=""):
    """The complex amplitudes of the first three harmonics, at [harmonic, bearing and direction]."""
    response = simulate(gearbox, at_speed(operation, speed), Solver(method="compiled"))
    histories = (response.meshes[mesh] if mesh else response).histories
    forces = np.array([*histories.bearing_forces.values(), *histories.support_forces.values()])
    waves = np.exp(-1j * math.tau * np.outer([1, 2, 3], histories.phase))
    return 2 * waves @ (forces.T - forces.mean(axis=1)) / len(histories.phase)


def test_the_peak_of_the_classic_oscillator_has_its_closed_form():
    loaded = linear_case(mesh__error_amplitude=0.2, operation__drive="torque")
    (peak,) = swept(loaded.system, loaded.operation, 2000, 9000).whine.peaks
    mass = 0.0074 / 2 / loaded.system.pair.base_radii[0] ** 2
    ratio = np.linspace(0.9, 1.1, 20001)
    force = 350e6 * 0.2e-6 * np.abs(ratio**2 * (1 + 0.1j * ratio) / (1 - ratio**2 + 0.1j * ratio))
    assert peak.speed == pytest.approx(ratio[force.argmax()] * math.sqrt(350e6 / mass) / 50, rel=3e-4)
    assert peak.bearing_force == pytest.approx(math.sqrt(2) * force.max(), rel=1e-3)
    assert (peak.harmonic, peak.mode.name, peak.is_integrated, peak.is_at_end) == (1, "teeth", False, False)


def example(name, **settings):
    loaded = case(name, **settings)
    return loaded.system, loaded.operation


SYSTEMS = {
    "spur": (lambda: example("spur-50"), 3000),
    "a linear damper": (lambda: example("spur-50", mesh__damper="linear", mesh__error_amplitude=1), 3000),
    "helical on shafts, with a friction law": (lambda: example("gearbox"), 2700),
    "an idler in coast": (lambda: (idler_train(), Operation(100.0, input_torque=-200, drive="torque")), 1500),
    "planets": (
        lambda: (
            planetary(mesh=Mesh(friction=0.05), sun=Member("input", 1e8), planet_stiffness=5e8),
            Operation(100.0, input_torque=1000),
        ),
        1500,
    ),
}


@pytest.mark.parametrize("name", SYSTEMS)
def test_each_bearing_force_has_the_size_and_the_phase_of_a_time_integration(name):
    make, rpm = SYSTEMS[name]
    gearbox, operation = make()
    simulation = Simulation.of(gearbox, operation, Solver(), (rpm * RPM / 3, 2 * rpm * RPM), operation.point()[1])
    (solved,), (finer,) = (HarmonicBalance(simulation, count).at(rpm * RPM) for count in (SOLVED, 2 * SOLVED))
    in_time = integrated(gearbox, operation, rpm * RPM)
    in_mesh_phase = np.exp(-1j * math.tau * np.array([[1], [2], [3]]) * simulation.model.meshes[0].phase)
    size = np.linalg.norm(in_time, axis=1)
    assert (np.linalg.norm(in_mesh_phase * solved.bearing_forces[:3] - in_time, axis=1) < 0.05 * size).all()
    assert np.linalg.norm(finer.bearing_forces - solved.bearing_forces) < 0.005 * size.max()


def test_the_second_stage_has_its_own_peaks():
    train = two_stages(second={"mesh": Mesh(550e6, friction=0.0, error_amplitude=0.5e-6)})
    operation = Operation(100.0, input_torque=141, drive="torque")
    peak = swept(train, operation, 5000, 9000).whine.peaks[0]
    assert (peak.stage, peak.harmonic) == ("second", 1)
    assert peak.frequency == pytest.approx(peak.mode.frequency, rel=0.01)
    assert peak.frequency == pytest.approx(peak.speed / math.tau * 23 / 79 * 19)
    in_time = np.linalg.norm(integrated(train, operation, peak.speed, "second")[0])
    assert peak.bearing_force == pytest.approx(in_time, rel=0.01)


def test_a_load_that_changes_with_the_speed_is_followed():
    system, operation = example("spur-50", operation__speed_exponent=2, operation__rated_speed=3000)
    level = min(swept(system, operation, 2400, 3200).whine.levels, key=lambda level: abs(level.speed - 2750 * RPM))
    in_time = np.linalg.norm(integrated(system, operation, level.speed), axis=1)
    assert not level.is_integrated
    assert level.amplitudes[0, 0, :3] == pytest.approx(in_time, rel=0.03)


def test_the_peaks_do_not_depend_on_the_grid():
    sweep = swept(*example("gearbox"), 1000, 8000)
    usual, finer = sweep.whine.peaks[:6], WhineSolver(sweep._explorer, fineness=4).solved().peaks[:6]
    assert [peak.speed for peak in usual] == pytest.approx([peak.speed for peak in finer], rel=1e-3)
    assert [peak.bearing_force for peak in usual] == pytest.approx([peak.bearing_force for peak in finer], rel=2e-3)


def test_where_teeth_separate_the_motion_is_integrated_and_its_peak_leans_to_lower_speeds():
    system, operation = example("spur-50")
    timed, followed = (swept(system, operation, 1700, 2150, solver) for solver in (TIMED, Solver()))
    peak, linear = timed.whine.peaks[0], timed.simulation.linear.rates[0] / 100
    assert (peak.harmonic, peak.is_integrated) == (2, True)
    assert peak.speed < 0.99 * linear
    # The other harmonics peak at the same speed, but far from the mode's frequency.
    assert {(each.harmonic, each.mode_number) for each in timed.whine.peaks} >= {(2, 1), (1, None), (4, None)}
    assert peak.bearing_force == pytest.approx(followed.whine.peaks[0].bearing_force, rel=0.01)
    in_time = np.linalg.norm(integrated(system, operation, peak.speed)[1])
    assert peak.bearing_force == pytest.approx(in_time, rel=0.01)
    # Without branches, the band still does not depend on the speeds that are asked for.
    (band,), exact = timed.bands(), followed.bands()[0]
    assert (band.low, band.high) == pytest.approx((exact.low, exact.high), rel=0.03)


def test_without_a_torque_there_is_no_whine():
    assert swept(*example("spur-50", operation__input_torque=0), 1000, 2000).whine is None


@pytest.mark.parametrize(
    ("curve", "tops"),
    [
        ([1, 9, 2, 3, 6.5, 6.4], [1, 4]),  # The range ends just beyond the second peak.
        ([1, 9, 6.2, 6.5, 3, 1], [1]),  # A shoulder is no peak.
        ([1, 5, 2, 7, 9], [1, 4]),
    ],
)
def test_a_peak_stands_out_over_the_dip_towards_higher_ground(curve, tops):
    assert _tops(np.array(curve)) == tops


def test_the_dynamic_factor_of_planets_counts_their_uneven_shares_as_a_run_does():
    train = planetary(mesh=Mesh(3e8, friction=0.0), planet_stiffness=5e8, position_errors=(-10e-6, 0, 0, 0))
    operation = Operation(1000 * RPM, input_torque=1000.0, drive="torque")
    level = swept(train, operation, 1000, 1010).whine.levels[0]
    in_a_run = simulate(train, operation, Solver(method="compiled"), histories=False).worst_dynamic_factor
    assert in_a_run > 1.05
    assert (level.dynamic_factor, level.is_integrated) == (pytest.approx(in_a_run, rel=2e-3), False)
