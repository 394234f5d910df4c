"""The simulated load factors: each against a closed form or another command, and none counted twice."""

import numpy as np
import pytest
from pairs import case, linear_case
from ratings import written

import scenarios

COMPILED = {"solver__method": "compiled"}
_MASS, _STIFFNESS, _RADIUS = 0.0074 / 2 / 0.0704769**2, 350e6, 0.0704769
RESONANCE = np.sqrt(_STIFFNESS / _MASS) / 50 * 30 / np.pi
"""In rpm, of the two free gears of `linear_case`."""


def linear(**settings):
    return linear_case(**COMPILED | {"operation__drive": "torque", "operation__input_torque": 800} | settings)


def closed_form(speed, torque):
    """K_v of an oscillator whose spring and damper are shaken by 1.5 µm."""
    ratio = speed / RESONANCE
    damped = 0.1j * ratio
    return 1 + np.abs(_STIFFNESS * 1.5e-6 * ratio**2 * (1 + damped) / (1 - ratio**2 + damped)) * _RADIUS / torque


def test_the_dynamic_factor_is_the_closed_form_under_the_load_with_the_application_factor(tmp_path):
    result = scenarios.rate(linear(operation__speed=RESONANCE, rating__application_factor=1.25))
    iso, simulated, over_speed = result.summary["iso"], result.summary["simulated"], result.tables["over_speed"]
    assert simulated["factors"]["K_v"] == pytest.approx(closed_form(RESONANCE, 1000), rel=3e-3)
    assert over_speed["simulated_K_v"] == pytest.approx(closed_form(over_speed["speed_rpm"], 1000), rel=3e-3)
    assert result.summary["simulated_dynamic_load_n"] == pytest.approx(
        closed_form(RESONANCE, 800) * 800 / 0.075, rel=3e-3
    )
    assert over_speed["speed_rpm"][over_speed["simulated_root_safety"].argmin()] == pytest.approx(RESONANCE, rel=0.02)

    def per_load(rating):
        return rating["pinion"]["root_stress_mpa"] / np.prod(
            [rating["factors"][k] for k in ("K_v", "K_Fbeta", "K_Falpha")]
        )

    assert per_load(simulated) == pytest.approx(per_load(iso))
    assert simulated["causes"][0]["resonance"]["frequency_hz"] == pytest.approx(RESONANCE * 50 / 60, rel=3e-3)
    assert "Flank over speed" in result.write(tmp_path).read_text(encoding="utf-8")


def test_a_ripple_counts_once():
    rippled = {"operation__torque_ripple": 200, "operation__drive": "speed", "solver__cycles": 100}
    rated = [scenarios.rate(linear(rating__application_factor=given, **rippled)) for given in (1, 1.5)]
    factors = [result.summary["simulated"]["factors"] for result in rated]
    assert [own["K_A"] for own in factors] == pytest.approx([1.25, 1.5])
    assert [own["K_v"] for own in factors] == pytest.approx([1.03, 1.03], abs=0.03)


def test_a_second_response_is_found_and_rated():
    """Below the resonance, a branch with parting teeth overhangs the calm one."""
    loaded = linear(operation__speed=0.82 * RESONANCE, operation__input_torque=110, rating__factors={"K_v": 1})
    calm, result = closed_form(0.82 * RESONANCE, 110), scenarios.rate(loaded)
    assert result.summary["simulated"]["factors"]["K_v"] > 1.5 * calm
    assert "A second response with a higher load" in " ".join(result.findings())


def test_each_row_of_a_table_has_its_own_dynamic_factor(tmp_path):
    """The light row's teeth part, so it is integrated, and stays below the linear response."""
    rows = ("resonant", RESONANCE, 800, 1), ("coast", RESONANCE, -60, 1), ("slow", 500, 700, 50)
    result = scenarios.rate(linear(), written(tmp_path, "name,speed,input_torque,duty", *rows))
    drive, coast = result.summary["simulated"]["causes"]
    assert (drive["row"], drive["factors"]["K_v"][1]) == (
        "resonant",
        pytest.approx(closed_form(RESONANCE, 800), rel=3e-3),
    )
    run = scenarios.run(linear(operation__speed=RESONANCE, operation__input_torque=-60)).summary
    assert coast["factors"]["K_v"][1] == pytest.approx(run["dynamic_factor"], rel=0.01)
    assert run["dynamic_factor"] < 0.7 * closed_form(RESONANCE, 60)
    assert "has a resonance: mesh harmonic 1" in " ".join(result.findings())


def test_a_history_through_the_resonance_is_interpolated_between_its_torques(tmp_path):
    table = written(tmp_path, "time,speed,input_torque", (0, 0, 900), (20, 1.3 * RESONANCE, 600))
    result = scenarios.rate(linear(), table)
    simulated = result.summary["simulated"]
    at = simulated["at"]
    assert at["speed_rpm"] == pytest.approx(RESONANCE, rel=0.04)
    assert simulated["factors"]["K_v"] == pytest.approx(closed_form(at["speed_rpm"], at["input_torque_nm"]), rel=0.015)
    assert {"damage", "spectrum"} <= set(result.figures())


def test_the_face_load_factor_is_that_of_the_loaded_flank_under_the_dynamic_load():
    settings = COMPILED | {"pair__misalignment": 15, "operation__speed": 1500, "solver__cycles": 60}
    result = scenarios.rate(case("spur-50", operation__input_torque=300, **settings))
    factors = result.summary["simulated"]["factors"]
    light, heavy = (
        scenarios.mesh(case("spur-50", operation__input_torque=300 * share, **settings)).summary["face_load_factor"]
        for share in (1, factors["K_v"])
    )
    assert factors["K_Hbeta"] == pytest.approx(heavy, rel=0.015)
    assert heavy < 0.97 * light
    assert "The cause is edge loading, from a misalignment of 15.0 µm" in " ".join(result.findings())


def test_the_planets_sharing_is_not_counted_again_in_the_dynamic_factor():
    """A constant stiffness excites nothing, so all of the peak is the misplaced pin's."""
    plain = {f"stages__main__{gear}__tip_relief": 0 for gear in ("sun", "planet", "ring")}
    loaded = case("planetary", mesh__stiffness=400, mesh__friction=0, solver__cycles=30, **plain)
    result = scenarios.rate(loaded)
    sharing = scenarios.mesh(loaded).summary["stages"]["main"]["mesh_load_factor"]
    assert sharing > 1.08
    for name, mesh in result.summary["stages"]["main"].items():
        factors = mesh["simulated"]["factors"]
        assert (factors["K_gamma"], factors["K_v"]) == pytest.approx((sharing, 1), abs=0.01)
        assert result.tables[f"main.{name}.over_speed"]["simulated_K_v"] == pytest.approx(1, abs=0.01)


def test_no_torque_leaves_a_finite_rating():
    summary = scenarios.rate(linear(operation__input_torque=0, solver__cycles=4)).summary
    assert 10 < summary["iso"]["pinion"]["root_safety"] < 1e9
    assert summary["simulated"]["pinion"]["root_damage"] == 0
