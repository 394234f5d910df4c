import html
import inspect
import re
from importlib.metadata import version

import numpy as np
import pytest
from pairs import case
from ratings import by_iso

import scenarios
from scenarios._commands.losses.charts import by_row
from scenarios._report.notation import label, quantity
from scenarios._report.opening import opening
from scenarios._report.values import all_figures
from scenarios._result.keys import in_units


@pytest.fixture(scope="module")
def rated():
    return scenarios.rate(case("admassie", title="<b>Mine</b>", rating__hardness=200))


@pytest.mark.parametrize(
    ("key", "value", "text"),
    [
        ("dte_rms_um", 2.19999, "2.20 µm"),
        ("dte_rms_um", 9.9996, "10.0 µm"),
        ("mesh_force_max_n", 141532.4, "141532 N"),
        ("film_least_um", 0.00123456, "0.00123 µm"),
        ("efficiency", 0.990349, "99.03 %"),
        ("energy_residual", -1e-9, "0.00 %"),
        ("center_distance_mm", 91.50000001, "91.5 mm"),
        ("working_pressure_angle_deg", 22.43879, "22.439°"),
        ("dynamic_factor", None, "–"),
    ],
)
def test_rounding(key, value, text):
    assert quantity(key, value) == text


def test_labels_and_units():
    keys = "regime_worst", "loss_friction_w", "stiffness_min_n_per_um"
    assert [label(key)[0] for key in keys] == ["Worst lubrication regime", "Friction loss", "Minimum stiffness"]
    assert in_units({"energy_lost_kj": 2500.0}) == {"energy_lost_kj": 2.5}


def test_the_opening_gives_no_oil_temperature_that_the_heat_balance_replaces():
    cooled = case("spur-50", lubrication__method="bath", housing__heat_transfer=20)
    assert "temperature from the heat balance" in dict(opening(cooled._inputs()))["Oil"]


def test_a_long_name_of_a_row_is_wrapped_and_not_cut():
    table = {"name": np.array(["start in sludge"]), "duty_fraction": np.ones(1), "loss_friction_w": np.ones(1)}
    (label,) = by_row(table)["rows"].axes[0].get_xticklabels()
    assert label.get_text() == "start in\nsludge"


def test_the_opening_says_what_applies_and_no_more():
    plain = dict(opening(case("spur-50")._inputs()))
    changed = dict(opening(case("helical", pinion__crowning=8, gear__crowning=8, gear__runout=20)._inputs()))
    assert list(plain) == ["Gears", "Running"]
    assert plain["Gears"].startswith("Spur pair, 50/50 teeth, module 3 mm")
    assert plain["Running"] == "Pinion speed 2000 rpm, pinion torque 100 N·m"
    assert "helix angle 15.8°" in changed["Gears"]
    assert (changed["Flanks"], changed["Errors"]) == ("Lead crowning C_β 8 µm on both", "Runout 20 µm on the gear")


def test_the_opening_gives_a_logged_speed_in_place_of_the_key(tmp_path):
    (tmp_path / "log.csv").write_text("time,speed\n0,1000\n1,3000\n")
    running = dict(opening(case("spur-50", operation__history=str(tmp_path / "log.csv"))._inputs()))["Running"]
    assert ("logged history" in running, "2000 rpm" in running, "100 N·m" in running) == (True, False, True)


def test_a_report_runs_from_the_gears_to_the_inputs(rated, tmp_path):
    page = rated.write(tmp_path).read_text(encoding="utf-8").partition("<body>")[2]
    places = [page.index(text) for text in ("14/22 teeth", "Verdict", "<img", "In detail", "All figures", "Inputs")]
    assert places == sorted(places)


def test_figures_that_do_not_apply_are_left_out():
    summary = {"axial_force_max_n": 0.0, "loss_jet_w": 0.0, "dynamic_factor": None, "loss_friction_w": 12.345}
    assert all_figures(scenarios.Result("rate", "", summary, inputs=by_iso("admassie").inputs)) == [
        ("Friction loss", "12.3 W")
    ]


def test_rate_fails_soft_gears_but_not_hardened_ones():
    soft, unknown, hard = (by_iso(case("fzg-c", rating__hardness=value)) for value in (200, None, 650))
    assert "fails the wear check" in " ".join(soft.findings())
    assert (soft.summary["wear_passes"], hard.summary["wear_passes"], hard.summary["strength_passes"]) == (
        False,
        None,
        None,
    )
    for result in (unknown, hard):
        assert "Lewis and Buckingham" not in " ".join(result.findings())


def test_the_endurance_limit_that_rate_asks_for_is_just_enough():
    soft = by_iso(case("fzg-c", rating__hardness=200))
    needed = float(re.search(r"surface endurance limit of (\d+)", " ".join(soft.findings()))[1])
    better = by_iso(case("fzg-c", rating__surface_endurance=needed)).summary
    assert better["wear_load_n"] == pytest.approx(better["dynamic_load_n"], rel=2e-3)


def test_a_notebook_shows_results_cases_and_figures(rated):
    mine = case("admassie", title="<b>Mine</b>")
    for page in (rated._repr_html_(), mine._repr_html_()):
        assert ("14/22 teeth" in page, "<b>Mine" in page, "<b>Mine" in html.unescape(page)) == (True, False, True)
    assert "Spur pair" in repr(mine)
    assert "the wear check" in str(rated)
    figures = rated.figures()
    assert figures["loads"]._repr_png_().startswith(b"\x89PNG")
    assert figures._repr_html_().count("<img") == len(figures)


def test_slips_in_a_script_get_clear_errors(rated):
    assert not hasattr(rated, "histories")
    for slip, words in (
        (lambda: rated.histories, "Only scenarios.run"),
        (lambda: scenarios.run("admassie", histories=False).histories, "histories=True"),
        (lambda: scenarios.load_result(rated), "not Result"),
        (lambda: rated.write(3), "not int"),
        (lambda: scenarios.load_case("admassie", ["pair.backlash=1"]), "dictionary"),
    ):
        with pytest.raises(scenarios.InputError, match=words):
            slip()


def test_the_version_and_docstrings():
    assert scenarios.__version__ == version("gearpair")
    assert [name for name in scenarios.__all__ if not inspect.getdoc(getattr(scenarios, name))] == []
