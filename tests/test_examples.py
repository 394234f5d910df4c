"""The examples for researchers, against closed forms. The jumps of Kahraman and Singh are in `published`."""

import csv
import math
import re
import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import dynamics
import scenarios

EXAMPLES = Path(__file__).parent.parent / "examples"


@pytest.fixture
def example(tmp_path, monkeypatch):
    """Runs a script in an empty folder, and gives its variables."""
    monkeypatch.chdir(tmp_path)
    return lambda name: runpy.run_path(str(EXAMPLES / f"{name}.py"))


def research_study(*cells):
    """Runs the named cells of the study's script, and gives their variables."""
    _, *parts = re.split(r"^# %% (\w+)\n", (EXAMPLES / "kahraman_singh.py").read_text(encoding="utf-8"), flags=re.M)
    code, variables = dict(zip(parts[::2], parts[1::2], strict=True)), {}
    exec("".join(code[name] for name in cells), variables)
    return variables


def test_the_research_study_shows_its_script_as_it_is():
    page = (EXAMPLES.parent / "docs" / "research-study.md").read_text(encoding="utf-8")
    shown = "".join(re.findall(r"^```python\n(.*?)^```", page, re.M | re.S))
    script = (EXAMPLES / "kahraman_singh.py").read_text(encoding="utf-8")
    cells = script[script.index("# %% model") : script.index("# %% pictures")]
    assert shown.split() == re.sub(r"# %% \w+", "", cells).split()


def test_the_friction_ring_is_the_term_of_the_dimensionless_equation():
    script = research_study("model", "equations", "term")
    frequency, load = 1.3, 0.07
    point = {
        "operation.speed": frequency * script["natural_rpm"],
        "operation.input_torque": load * script["unit_torque"],
    }
    case = script["with_ring"].with_settings(point)
    ours = dynamics.simulate(case.system, case.operation).statistics["dte"].rms / script["b"]

    def rates(time, state):
        dte, rate = state
        deflection = dte - 0.05 * math.sin(frequency * time)
        damper = 0.1 * (rate - 0.05 * frequency * math.cos(frequency * time))
        return rate, load - max(deflection, 0) - damper - 0.01 * math.tanh(rate / 0.005)

    times = math.tau / frequency * np.linspace(29, 30, 200, endpoint=False)
    dte = solve_ivp(rates, (0, times[-1]), (load, 0), "LSODA", times, rtol=1e-7, atol=1e-9).y[0]
    assert ours == pytest.approx(dte.std(), rel=0.003)


def test_kahraman_and_singhs_teeth_part_where_the_linear_swing_reaches_the_mean_deflection(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script = research_study("model", "response")
    with open("results/kahraman-singh/bifurcations.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))

    def found(kind):
        own = (row for row in rows if (row["kind"], row["periods"]) == (kind, "1"))
        return sorted(float(row["speed_rpm"]) / script["natural_rpm"] for row in own)

    def beyond_the_mean(frequency):
        return 0.05 * frequency**2 / abs(1 - frequency**2 + 0.1j * frequency) - 0.1

    assert found("grazing") == pytest.approx([brentq(beyond_the_mean, 0.5, 1), brentq(beyond_the_mean, 1, 2)], 1e-3)
    assert found("fold") == pytest.approx([0.7081, 0.8285], 2e-3)


def test_the_balls_share_the_load_as_a_rigid_ring_makes_them(example):
    script = example("bearing_clearance")
    load, angles = 100 / (0.075 * math.cos(math.radians(20))), np.radians(script["ANGLES"])
    assert script["ball_loads"][0].max() == pytest.approx(4.37 * load / 12, rel=0.01)  # Stribeck's factor.

    def depths(shift, clearance):
        return np.maximum(shift * np.cos(angles) - 1e-6 * clearance / 2, 0)

    def left_over(shift, clearance):
        return 1e10 * depths(shift, clearance) ** 1.5 @ np.cos(angles) + 1e5 * shift - load

    for clearance, loads in script["ball_loads"].items():
        depth = depths(brentq(left_over, 0, 1e-3, (clearance,)), clearance)
        assert loads == pytest.approx(1e10 * depth**1.5, abs=0.005 * load)
        if clearance:  # The lowest mode is then the one across the load.
            across = 1.5e10 * np.sqrt(depth) @ np.sin(angles) ** 2 + 1e5
            assert script["lowest_mode"][clearance] == pytest.approx(math.sqrt(across / 2.5) / math.tau, rel=0.01)


def test_the_soft_stage_isolates_the_gears_as_two_masses_on_a_spring_do(example):
    script = example("clutch_damper")
    flywheel, gears, firing = 0.15, 0.004 * (1 + (24 / 36) ** 2), 2 * 800 * math.tau / 60

    def twist(stiffness):
        return 60 / flywheel / abs(stiffness * (1 / flywheel + 1 / gears) - firing**2)

    def swing_in_the_mesh(stiffness):
        """The gear's share of the torque that shakes both."""
        return (stiffness * twist(stiffness) + 0.1) * (1 - 0.004 / gears)

    assert swing_in_the_mesh(15) < 0.6 < swing_in_the_mesh(900)
    rattling, cured = script["results"].values()
    assert (rattling.summary["contact_state"], cured.summary["contact_state"]) == ("both flanks", "full contact")
    assert np.ptp(script["twist"]) / 2 == pytest.approx(twist(15), rel=0.02)
    slipping = np.abs(np.diff(script["twist"])).sum() / np.ptp(script["history"]["time_s"])
    assert slipping == pytest.approx(4 * twist(15) * firing / math.tau, rel=0.02)

    # The same engine as a ripple: holding the mean speed must not shake the soft stage.
    ripple = {"operation.torque_ripple": 60, "operation.ripple_order": 2, "solver.duration": 1.5}
    case = scenarios.load_case(script["idle"], ripple).with_functions(forces=[script["damper"](0.15)])
    assert scenarios.run(case).summary["contact_state"] == "full contact"
