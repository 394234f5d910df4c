"""Teeth that fly apart or carry nothing, and drag that would drive them."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from dynamics import Force, Mesh, Operation, Solver, System, simulate, steady_losses
from geometry import Gear, GearPair, InputError
from geometry._base.errors import collected_warnings

PAIR = GearPair(2.5e-3, 0.018, Gear(21, inertia=2e-4), Gear(34, inertia=9e-4), backlash=40e-6)
STIFFNESS, DAMPING, ERROR = 250e6, 0.05, 8e-6
NATURAL = math.sqrt(STIFFNESS * (PAIR.base_radii[0] ** 2 / 2e-4 + PAIR.base_radii[1] ** 2 / 9e-4))


def multiplier_of_one_sided_impacts(frequency, load, start):
    """By the variational equations. Time is in radians of the ringing, and lengths are in amplitudes of the error."""

    def rates(time, state):
        x, rate, *monodromy = state
        change = np.array([[0, 1], [-float(x > 0), -2 * DAMPING]]) @ np.reshape(monodromy, (2, 2))
        force = load + frequency**2 * math.sin(frequency * time) - 2 * DAMPING * rate - max(x, 0)
        return [rate, force, *change.ravel()]

    end = solve_ivp(rates, (0, math.tau / frequency), [*start, 1, 0, 0, 1], rtol=1e-9, atol=1e-9).y[:, -1]
    assert end[:2] == pytest.approx(start, abs=5e-3)
    return np.abs(np.linalg.eigvals(end[2:].reshape(2, 2))).max()


def test_the_multiplier_of_a_long_flight_just_before_its_period_doubles():
    frequency, torque = 0.35, 4.0
    system = System(PAIR, Mesh(STIFFNESS, DAMPING, 0.0, ERROR, damper="linear"))
    with collected_warnings():
        response = simulate(system, Operation(frequency * NATURAL / 21, torque, drive="torque"))
    history = response.histories
    start = [history.dte[0] / ERROR, history.dte_rate[0] / (ERROR * NATURAL) - frequency]
    expected = multiplier_of_one_sided_impacts(frequency, torque / PAIR.base_radii[0] / (STIFFNESS * ERROR), start)
    assert response.floquet_multiplier == pytest.approx(expected, abs=0.008)


@pytest.mark.parametrize("torque", [40.0, -7.0, 13.0])
def test_a_brake_that_takes_the_whole_torque_leaves_no_dynamic_factor(torque):
    brake = Force({"theta_1": 1}, lambda x, rate, time: torque)
    system = System(PAIR, Mesh(STIFFNESS, DAMPING, 0.0, ERROR), forces=[brake])
    with collected_warnings():
        response = simulate(system, Operation(1000.0, torque, drive="torque"), Solver("compiled", 20))
    assert response.statistics["mesh_force"].rms > 0
    assert response.dynamic_factor is None


@pytest.mark.parametrize("analyse", [simulate, steady_losses])
@pytest.mark.parametrize("returned", [(-0.5, 0.0), (1.0, -0.1), ("much", 0.0), (1.0, [1.0, 2.0])])
def test_an_extra_drag_must_be_two_torques_that_resist(analyse, returned):
    system = replace(System(PAIR, Mesh(STIFFNESS)), extra_drag=lambda speed: returned)
    with collected_warnings(), pytest.raises(InputError, match="extra_drag"):
        analyse(system, Operation(100.0, 40.0))
