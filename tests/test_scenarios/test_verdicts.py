"""The reports of mesh, contact, run and sweep say what matters, and draw the data that they hold."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pairs import case, linear_case

import scenarios
from scenarios._report.values import key_figures
from scenarios._report.view import Level, verdicts

COMPILED = {"solver__method": "compiled"}


def said(result, level):
    return " ".join(verdict.text for verdict in verdicts(result) if verdict.level == level)


def curves(figure):
    return {line.get_label(): line for line in figure.axes[0].lines}


@pytest.fixture(scope="module")
def swept():
    return scenarios.sweep("spur-50", np.linspace(2000, 4500, 11))


@pytest.mark.parametrize(("misalignment", "end", "sign"), [(30, "negative", -1), (-30, "positive", 1)])
def test_edge_load_is_named_and_drawn_at_the_end_where_the_gap_closes(misalignment, end, sign):
    result = scenarios.contact(case("modified", pair__misalignment=misalignment))
    assert f"the {end} end of the face" in said(result, Level.PROBLEM)
    (peak,) = (line for line in result.figures()["contact_pattern"].axes[0].lines if line.get_marker() == "X")
    assert sign * peak.get_xdata()[0] > 10


def test_relief_says_what_it_does_at_half_load_and_the_bore_is_not_blamed_for_it():
    plain, relieved = scenarios.mesh("spur-50", relief=True), scenarios.mesh(case("spur-50", pinion__tip_relief=8))
    half = plain.summary["best_relief"]["half_load_ste_peak_to_peak_um"]
    assert f"this torque. At half this torque the STE is {half:.3g} µm" in " ".join(plain.findings())
    assert ["bore" in " ".join(result.findings()) for result in (plain, relieved)] == [True, False]
    assert ["modification" in result.figures() for result in (plain, relieved)] == [False, True]


def test_the_harris_map_shows_a_helical_ripple_and_a_coast_flank_gets_its_own_map():
    figures = scenarios.mesh(case("ev-reducer", pinion__coast__crowning=12)).figures()
    axes = figures["harris_map"].axes[0]
    assert max(np.ptp(line.get_ydata()) for line in axes.lines) > 0.5 * np.ptp(axes.get_ylim())
    assert "modification_coast" in figures


def test_a_dry_pair_has_no_film_plots():
    dry = case("spur-50", lubrication__method="none", **COMPILED)
    for command in (scenarios.contact, scenarios.run):
        assert [name for name in command(dry).figures() if "film" in name] == []


def test_a_resonance_is_named_with_the_speed_that_meets_it():
    near, far = (scenarios.run(linear_case(operation__speed=speed, **COMPILED)) for speed in (4500, 2900))
    natural = np.sqrt(350e6 / (0.0074 / 2 / (0.075 * np.cos(np.radians(20))) ** 2)) / (2 * np.pi)
    speed = re.search(r"below the mesh mode .* meets at (\d+)|above the mesh mode .* meets at (\d+)", str(near), re.S)
    assert float(speed[1] or speed[2]) == pytest.approx(60 * natural / 50, rel=2e-3)
    assert "resonance" not in said(far, Level.CAUTION)


def test_a_second_response_is_a_problem_though_this_one_is_calm():
    result = scenarios.run(case("spur-50", operation__speed=2800, **COMPILED))
    assert f"with a dynamic factor of {result.summary['other_response_dynamic_factor']:.2f}" in said(
        result, Level.PROBLEM
    )
    assert "stay in contact" in said(result, Level.GOOD)


def test_in_coast_the_peak_is_the_heaviest_load_and_power_comes_from_the_gear():
    result = scenarios.run(case("spur-50", operation__input_torque=-100, operation__speed=6000, **COMPILED))
    s, text = result.summary, " ".join(result.findings())
    assert s["mesh_force_min_n"] < s["mesh_force_max_n"] < 0
    assert f"peaks at {-s['mesh_force_min_n']:.0f} N" in text
    assert f"{-s['output_power_w'] / 1e3:.4g} kW, which flows from the gear" in text
    assert ("Peak force on the back flanks", f"{s['mesh_force_min_n']:.0f} N") in key_figures(result)


def test_sidebands_point_to_the_gear_that_has_the_fault():
    result = scenarios.run(case("cracked", pinion__crack=None, gear__crack={"depth": 2}, **COMPILED))
    assert f"sidebands {3000 / 60 * 25 / 47:.2f} Hz apart, which is the gear's rotation" in said(result, Level.CAUTION)
    assert "sidebands" in result.figures()


def test_no_sidebands_come_from_a_fault_on_flanks_that_never_touch():
    coasting = case("cracked", operation__input_torque=-100, operation__speed=600, **COMPILED)
    assert "sidebands" not in " ".join(scenarios.run(coasting).findings())


def test_a_run_of_a_given_length_says_what_its_histories_cover():
    timed = scenarios.run(case("spur-50", solver__duration=0.012, **COMPILED))
    counted = scenarios.run(case("spur-50", solver__cycles=20, **COMPILED))
    assert "include the start-up" in timed.findings()[-1]
    assert "all cover the second half" in counted.findings()[-1]
    shown = timed.figures()["dte"].axes[0].lines[0].get_ydata()
    assert shown == pytest.approx(counted.histories["dte_um"][: len(shown)], abs=0.02)


def test_a_sweep_names_its_band_and_its_cause(swept):
    band = max(swept.summary["avoid"], key=lambda band: band["dynamic_factor"])
    text = said(swept, Level.PROBLEM)
    assert f"Avoid {band['from_rpm']:.0f} to {band['to_rpm']:.0f} rpm" in text
    assert "the mesh frequency meets the mesh mode" in text
    assert swept.summary["dynamic_factor_max"] == pytest.approx(band["dynamic_factor"], rel=1e-3)
    assert "Isolated branches" in " ".join(swept.findings())


def test_the_waterfalls_share_a_scale_though_the_directions_differ(swept):
    figures = swept.figures()
    up, down = (figures[f"waterfall_{way}"].axes[0].collections[0] for way in ("up", "down"))
    assert up.get_clim() == down.get_clim()
    assert up.get_array().max() < 0.5 * down.get_array().max()


def test_unstable_parts_are_dashed_and_period_2_has_its_own_colour(swept):
    branches = {
        "branch": np.array([1, 1, 1, 1, 2, 2]),
        "periods": np.array([1, 1, 1, 1, 2, 2]),
        "speed_rpm": np.array([2000, 3000, 2500, 2400, 4000, 4200]),
        "stable": np.array([1, 1, 0, 0, 1, 1]),
        "dynamic_factor": np.array([1.1, 1.5, 2.0, 2.5, 1.2, 1.3]),
    }
    drawn = curves(replace(swept, tables=swept.tables | {"branches": branches}).figures()["dynamic_factor"])
    assert [list(drawn[name].get_xdata()) for name in ("stable", "unstable", "period 2")] == [
        [2000, 3000],
        [3000, 2500, 2400],
        [4000, 4200],
    ]
    assert (drawn["stable"].is_dashed(), drawn["unstable"].is_dashed()) == (False, True)
    assert drawn["stable"].get_color() != drawn["period 2"].get_color()


def test_a_sweep_of_another_key_is_told_in_its_unit_and_admits_its_step(tmp_path):
    result = scenarios.sweep(
        linear_case(operation__speed=4500), key="mesh.error_amplitude", values=[0.05, 0.1, 0.45, 0.5]
    )
    assert "Avoid 0.45 to 0.5 µm" in said(result, Level.CAUTION)
    assert "Clear of these bands: 0.05 to 0.1 µm" in said(result, Level.GOOD)
    assert "one step further" in " ".join(result.findings())
    assert result.figures()["dte"].axes[0].get_xlabel() == "mesh.error_amplitude (µm)"
    assert "Sweep of mesh.error_amplitude" in result.write(tmp_path).read_text(encoding="utf-8")


def test_the_reducer_runs_without_a_warning_and_shows_its_bearings_and_modes():
    result = scenarios.run("ev-reducer")
    figures, orders = result.figures(), result.tables["orders"]
    assert result.warnings == []
    assert {"modes", "bearing_forces_pinion", "bearing_forces_gear", "root_stress"} <= set(figures)
    first_bar = figures["bearing_orders"].axes[0].patches[0].get_height()
    assert first_bar == pytest.approx(np.linalg.norm([orders[f"bearing_pinion_1_{axis}_force_n"][0] for axis in "xyz"]))
    shares = figures["modes"].axes[0].collections[0].get_array().reshape(-1, len(result.summary["modes"]))
    assert np.asarray(shares.sum(axis=0)) == pytest.approx(100, abs=15)


def test_the_backlash_does_not_make_a_coasting_pair_look_quiet():
    drive, coast = (scenarios.mesh(case("spur-50", operation__input_torque=torque)) for torque in (100, -100))
    assert coast.summary["deflection_mean_um"] == pytest.approx(drive.summary["ste_mean_um"], rel=1e-3)
    assert "first harmonic" in said(coast, Level.CAUTION)


def test_a_thin_film_is_a_caution_that_leaves_the_judgement_to_the_rating():
    result = scenarios.contact(case("spur-50", operation__speed=100, lubrication__method="bath"))
    assert result.summary["film_ratio_min"] < 0.2
    assert "boundary lubrication" in said(result, Level.CAUTION)
    assert "film" not in said(result, Level.PROBLEM)
