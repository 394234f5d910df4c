"""The linearised equations and the shortcuts that rest on them, against whole motions that are integrated."""

import math
import os
import sys
from functools import cache

import numpy as np
import pytest
from pairs import RPM, case, linear_case
from test_dynamics.second_methods.oscillator import NATURAL
from trains import two_stages

import scenarios
from dynamics import Mesh, Operation, Solver
from dynamics._motion.lyapunov import growth_rate
from dynamics._motion.orbit import Shooting
from dynamics._motion.settle import orbit_near
from dynamics._motion.shortcut import close_pattern
from dynamics._response.simulate import steady_response, steady_run
from dynamics._response.summary import orbit_response
from dynamics._response.tally import Tally

pytestmark = pytest.mark.filterwarnings("ignore:.*backlash")
COMPILED = Solver("compiled")


def by_differences(run, orbit):
    shooting = Shooting(run.simulation, orbit.cycles, 0.0, run.rigid_part(run.state)[0])
    return shooting._by_differences(orbit.unknowns, orbit.extent, 1 / 64)[1]


@pytest.mark.parametrize(("name", "drive"), [("spur-50", "torque"), ("gearbox", "torque"), ("gearbox", "speed")])
def test_the_jacobian_of_a_smooth_orbit_is_that_of_nudged_motions(name, drive):
    loaded = case(name, operation__drive=drive, operation__speed=2700)
    run = steady_run(loaded.system, loaded.operation, COMPILED)
    run.go(run.block)
    orbit = orbit_near(run, 1)
    expected = by_differences(run, orbit)
    assert orbit.is_smooth
    assert orbit.jacobian[:, :-1] == pytest.approx(expected[:, :-1], abs=3e-3, rel=3e-3)
    slope = np.linalg.solve(expected[:, :-1], -expected[:, -1])
    assert orbit.slope[:-1] == pytest.approx(slope, abs=0.01 * np.abs(slope).max())


def test_teeth_that_part_are_not_linearised():
    loaded = linear_case(operation__speed=3900)
    run = steady_run(loaded.system, loaded.operation, COMPILED)
    run.go(4 * run.block)
    assert not run.is_smooth
    assert not orbit_near(run, 1).is_smooth
    assert close_pattern(run, lambda: Tally(run.simulation, 0)) is None


def swinging(stiffness):
    return Mesh(lambda phase: stiffness * (1 + 0.1 * math.cos(math.tau * phase)), friction=0.0)


@cache
def train():
    return two_stages({"mesh": swinging(400e6)}, {"mesh": swinging(550e6)})


def train_run():
    return steady_run(train(), Operation(14000 * RPM, 141.0, drive="torque"), COMPILED)


def test_a_train_reaches_in_a_few_periods_the_motion_and_the_multiplier_of_a_long_run():
    short, long = train_run(), train_run()
    ending, tally = close_pattern(short, lambda: Tally(short.simulation, 0))
    long.go(16 * long.pattern)
    long.go(long.pattern, expected := Tally(long.simulation, 0))
    assert short.cycles <= 4 * short.pattern
    for mesh in (0, 1):
        for name, spread in expected.spreads(mesh).items():
            if name.startswith(("dte", "mesh_force", "bearing")):
                assert tally.spreads(mesh)[name].rms == pytest.approx(spread.rms, rel=5e-3)

    shooting = Shooting(long.simulation, long.pattern, 0.0, long.rigid_part(long.state)[0])
    unknowns, count = shooting.unknowns(long.state, long.trim, long.speed), long.modal.count
    monodromy = shooting._by_differences(unknowns, long.extent(), 1.0)[1][:count, :count] + np.eye(count)
    assert ending.multiplier == pytest.approx(np.abs(np.linalg.eigvals(monodromy)).max(), rel=0.01)
    assert growth_rate(long) == pytest.approx(ending.growth, rel=0.01)


def test_the_decay_of_one_mass_is_its_closed_form():
    loaded = linear_case(operation__speed=2000, operation__drive="torque")
    run = steady_run(loaded.system, loaded.operation, COMPILED)
    run.go(4 * run.block)
    assert run.is_smooth
    assert growth_rate(run) == pytest.approx(-0.05 * NATURAL / run.rate, rel=2e-3)


def test_the_decay_over_a_long_period_is_not_lost_in_rounding():
    """The multiplier of these 50 mesh cycles is below 10⁻²⁵."""
    errors = [math.sin(math.tau * tooth / 50) for tooth in range(50)]
    loaded = linear_case(operation__speed=1000, operation__drive="torque", pinion__pitch_errors=errors)
    run = steady_run(loaded.system, loaded.operation, COMPILED)
    response = steady_response(run, False, lambda share: None)
    of_a_sweep = orbit_response(run.simulation, orbit_near(run, 50))
    for found in (response, of_a_sweep):
        assert found.period == 50
        assert found.lyapunov_exponent == pytest.approx(-0.05 * NATURAL / run.rate, rel=0.01)


def test_the_way_down_is_the_way_up_only_from_a_calm_response_to_a_calm_one():
    """Between the folds, a smaller error leaves the teeth on the branch on which they part."""
    loaded = linear_case(operation__speed=3300, operation__drive="torque")
    found = scenarios.sweep(loaded, key="mesh.error_amplitude", values=[0.1, 0.2, 1.2, 1.5, 3.0]).summary
    up, down = found["up"]["dte_rms_um"], found["down"]["dte_rms_um"]
    assert down[2] > 2 * up[2]
    assert down[1] == pytest.approx(up[1], rel=1e-3)
    assert down[0] == up[0]


@pytest.mark.skipif(sys.platform != "linux", reason="forks are used on Linux only")
def test_the_way_up_keeps_its_branch_if_every_fork_dies(monkeypatch):
    monkeypatch.setenv("GEARPAIR_FORK", "1")
    monkeypatch.setenv("GEARPAIR_THREADS", "2")
    monkeypatch.setattr("geometry._base.forks._serve", lambda *arguments: os._exit(1))
    loaded = linear_case(operation__drive="torque", mesh__error_amplitude=1.2)
    found = scenarios.sweep(loaded, [2600, 3300, 4200]).summary
    assert found["down"]["dte_rms_um"][1] > 2 * found["up"]["dte_rms_um"][1]


def test_the_speeds_of_a_train_are_those_of_single_runs_on_any_number_of_threads(monkeypatch):
    def stage(pinion, gear, on):
        gears = {"pinion": {"teeth": pinion, "on": on[0]}, "gear": {"teeth": gear, "on": on[1]}}
        return gears | {"pair": {"module": 3, "face_width": 20}, "mesh": {"stiffness": 300, "error_amplitude": 0.3}}

    stages = {"first": stage(20, 53, ("input", "lay")), "second": stage(19, 50, ("lay", "output"))}
    operation = {"speed": 7000, "input_torque": 100, "drive": "torque"}
    loaded = scenarios.load_case({"stages": stages, "operation": operation, "solver": {"method": "compiled"}})
    found = []
    for threads in "12":
        monkeypatch.setenv("GEARPAIR_THREADS", threads)
        found.append(scenarios.sweep(loaded, np.linspace(6000, 7000, 10)).summary)
    assert found[0] == found[1]
    assert found[0]["up"] == found[0]["down"]
    alone = scenarios.run(loaded, histories=False).summary
    for key in ("dte_rms_um", "dynamic_factor", "loss_damping_w", "lyapunov_exponent"):
        assert found[0]["up"][key][-1] == pytest.approx(alone[key], rel=5e-3)
