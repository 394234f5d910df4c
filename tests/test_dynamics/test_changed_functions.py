"""A user's function that reads a variable gives other values once that has changed, and no result may be stale."""

from dataclasses import dataclass, replace

import pytest
from pairs import case
from trains import two_stages

import scenarios
from dynamics import Mesh, Solver, simulate, static_mesh, static_train
from dynamics._efficiency.heat import working_point

pytestmark = pytest.mark.filterwarnings("ignore:.*backlash")
SHORT = Solver("compiled", cycles=4)


@dataclass(eq=False)
class Constant:
    mean: float

    def __call__(self, phase):
        return self.mean


def test_a_stiffness():
    loaded, stiffness = case("spur-50"), Constant(350e6)
    system = replace(loaded.system, mesh=Mesh(stiffness, friction=0.0))
    for stiffness.mean in (350e6, 500e6):
        assert static_mesh(system, 100.0).stiffness == pytest.approx(stiffness.mean, rel=1e-6)
        found = simulate(system, loaded.operation, SHORT).statistics
        assert found["mesh_force"].mean / found["dte"].mean == pytest.approx(stiffness.mean, rel=1e-3)


def test_a_friction_law():
    loaded, losses = case("spur-50"), []
    system = replace(loaded.system, mesh=Mesh(350e6, friction=lambda contact: friction + 0 * contact.sliding_speed))
    for friction in (0.02, 0.04):  # noqa: B007
        losses.append(simulate(system, loaded.operation, SHORT).power.losses["friction"])
    assert losses[1] == pytest.approx(2 * losses[0], rel=0.02)


def test_a_drag_torque_in_a_housing():
    loaded = scenarios.load_case("spur-50", {"housing.heat_transfer": 20, "mesh.stiffness": 300})
    system, temperatures = replace(loaded.system, extra_drag=lambda speed: (drag, 0.0)), []
    for drag in (0.0, 1.0):  # noqa: B007
        temperatures.append(working_point(system, loaded.operation).temperature)
    assert temperatures[1] - temperatures[0] == pytest.approx(1.0 * loaded.operation.speed / 20, rel=0.3)


def test_a_stiffness_in_a_train():
    stiffness, lags = Constant(400e6), []
    train = two_stages({"mesh": Mesh(stiffness)}, {"mesh": Mesh(stiffness)})
    for stiffness.mean in (400e6, 200e6):
        lags.append(static_train(train, 100.0).output_te.mean())
    fresh = two_stages({"mesh": Mesh(200e6)}, {"mesh": Mesh(200e6)})
    assert lags[1] == pytest.approx(static_train(fresh, 100.0).output_te.mean(), rel=1e-6)
    assert lags[1] > lags[0]
