"""Sweeps whose load changes with speed, against single runs."""

import pytest

import scenarios

SPEEDS = [1000, 2500, 5000, 9000]
CROWNED = {"pinion.crowning": 10, "operation.drive": "torque", "solver.method": "compiled"}
LOADS = {
    "input power": {"operation.input_torque": None, "operation.input_power": 30},
    "output power in coast": {"operation.input_torque": None, "operation.output_power": -30},
    "fan": {"operation.input_torque": 300, "operation.speed_exponent": 2, "operation.rated_speed": 9000},
}


@pytest.mark.parametrize("name", LOADS)
def test_each_point_of_a_sweep_has_the_load_and_the_response_of_a_run(name):
    """The damper takes a small share of the losses, so the default tolerance gives its own loss only to about 1 %."""
    case = scenarios.load_case(
        "spur-50", CROWNED | LOADS[name] | {"mesh.damping_ratio": 0.15, "solver.tolerance": 1e-5}
    )
    swept = scenarios.sweep(case, SPEEDS).summary["up"]
    for i, speed in enumerate(SPEEDS):
        alone = scenarios.run(case.with_settings({"operation.speed": speed}), histories=False).summary
        for key in ("input_power_w", "mesh_force_mean_n", "dte_rms_um", "dynamic_factor", "loss_damping_w"):
            assert swept[key][i] == pytest.approx(alone[key], rel=0.01)


def test_a_point_that_fails_is_not_blamed_on_a_resonance_or_called_clear():
    case = scenarios.load_case("spur-50", {"solver.cycles": 4})
    result = scenarios.sweep(case, key="operation.input_torque", values=[100, 200, 1e5], limit=5)
    text = " ".join(result.findings())
    assert "There is no result for" in text
    assert "Clear of these bands: 100 to 200 N·m" in text
    assert "crush the teeth" in text
