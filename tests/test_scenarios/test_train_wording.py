"""What the reports of trains call things, advise, and show first."""

from dataclasses import replace

import pytest

from scenarios import load_case, mesh, optimize, run
from scenarios._commands.mesh import train_report
from scenarios._commands.optimize import report as optimize_report
from scenarios._commands.run import report as run_report
from scenarios._commands.run.spectra import _spectrum

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(("stiffness", "advised"), [(2, False), (2000, True)])
def test_a_sun_that_floats_is_not_advised_to_float(stiffness, advised):
    settings = {"stages.main.sun.support_stiffness": stiffness, "stages.main.mesh.stiffness": 300}
    sharing = train_report.verdict(mesh(load_case("planetary", settings)))[0].text
    assert "softer planet bearings" in sharing
    assert ("floating sun" in sharing) == advised


def test_optimize_calls_a_sun_and_a_planet_by_their_names():
    case = load_case("planetary", {"stages.main.planet.position_errors": [0, 0, 0, 0]}, stage="main.sun_mesh")
    result = optimize(case, free="crowning")
    said = " ".join(result.findings() + optimize_report.findings(result))
    assert "MPa in the sun" in said
    assert "MPa in the planet" in said
    assert "pinion" not in said
    assert "Sun root (MPa)" in optimize_report.extras(result)["tables"]["Before and after"][0]


@pytest.fixture(scope="module")
def slow_train():
    """Three stages, far below their modes. The last has the only large error."""
    shafts, stages = ("input", "a", "b", "output"), {}
    for index, (name, error) in enumerate({"first": 0.01, "second": 0.01, "third": 5}.items()):
        stages[name] = {
            "pair": {"module": 3, "face_width": 20},
            "pinion": {"teeth": 20, "on": shafts[index]},
            "gear": {"teeth": 40, "on": shafts[index + 1]},
            "mesh": {"stiffness": 300, "error_amplitude": error, "friction": 0},
        }
    operation = {"speed": 780, "input_torque": 50, "drive": "torque"}
    return run(load_case({"stages": stages, "operation": operation, "solver": {"method": "compiled"}}))


def test_a_run_leads_with_the_governing_stage(slow_train):
    governed = replace(slow_train, summary=slow_train.summary | {"governing_mesh": "third"})
    assert run_report.lead(governed)[:2] == ("stage_third", "stage_first")


def test_a_slow_train_s_spectrum_ends_soon_after_its_lines(slow_train):
    axes = _spectrum(slow_train, "dte_um", "", "").axes[0]
    assert 3 < 1e3 * axes.get_xlim()[1] / slow_train.summary["mesh_frequency_hz"] < 12
