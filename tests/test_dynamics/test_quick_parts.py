"""What stands in for scipy, or for one core doing everything in turn, gives the same answers."""

import math

import numpy as np
import pytest
import scipy.linalg
from pairs import case

from dynamics import _matrices
from dynamics._motion import pipeline
from dynamics._response.simulate import steady_run
from dynamics._response.tally import MOST_SAMPLES, Tally
from dynamics._response.whine import _resonance_top
from geometry._base.roots import bisect


def test_the_linear_algebra_is_scipys():
    rng = np.random.default_rng(3)
    stiffness, mass = (factor @ factor.T for factor in rng.normal(size=(2, 6, 9)) * np.geomspace(1, 1e-4, 6)[:, None])
    values, shapes = _matrices.eigh(stiffness, mass)
    expected_values, expected_shapes = scipy.linalg.eigh(stiffness, mass)
    assert values == pytest.approx(expected_values, rel=1e-9)
    assert np.abs(shapes.T @ mass @ expected_shapes) == pytest.approx(np.eye(6), abs=1e-9)

    rank_two = rng.normal(size=(4, 2)) @ rng.normal(size=(2, 5))
    ours, theirs = _matrices.null_space(rank_two), scipy.linalg.null_space(rank_two)
    assert ours @ ours.T == pytest.approx(theirs @ theirs.T, abs=1e-12)

    blocks = 1.0, [1.0, -1.0], rng.normal(size=(3, 2)), np.zeros((0, 0))
    assert np.array_equal(_matrices.block_diag(*blocks), scipy.linalg.block_diag(*blocks))


@pytest.mark.parametrize("ends", [(0.0, 3.0), (3.0, 0.0)])
def test_bisection_finds_the_last_digit(ends):
    assert bisect(math.cos, *ends) == pytest.approx(math.pi / 2, abs=5e-16)


def test_three_points_locate_an_oscillators_peak():
    damping_ratio, speeds = 0.02, [0.985, 0.995, 1.012]
    heights = [1 / math.hypot(1 - ratio**2, 2 * damping_ratio * ratio) for ratio in speeds]
    assert _resonance_top(speeds, heights) == pytest.approx(math.sqrt(1 - 2 * damping_ratio**2), abs=2e-4)


@pytest.mark.parametrize("threads", ["1", "2"])
def test_a_motion_that_is_observed_a_stretch_behind_has_the_same_figures(monkeypatch, threads):
    """Lightly damped at its resonance, it builds up until the back flanks strike, which need a map of their own."""
    settings = {"mesh__damping_ratio": 0.002, "mesh__error_amplitude": 0.25, "operation__speed": 4140}
    loaded = case("spur-50", solver__method="compiled", mesh__stiffness=350, pair__backlash=0.001, **settings)

    def observed(least_samples):
        monkeypatch.setattr(pipeline, "_WORTH_A_THREAD", least_samples)
        run = steady_run(loaded.system, loaded.operation, loaded.solver)
        tally = Tally(run.simulation, MOST_SAMPLES)
        assert list(run.simulation.meshes[0].maps.built) == [0]
        pipeline.go_observed(run, 400, tally, lambda: None)
        assert run.simulation is tally.simulation
        assert tally.histories().mesh_force.min() < 0
        return tally.histories().mesh_force

    monkeypatch.setenv("GEARPAIR_THREADS", threads)
    np.testing.assert_allclose(observed(0), observed(math.inf), rtol=1e-5, atol=0.01)
