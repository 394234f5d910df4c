"""What the earlier releases read and saved still opens, whole."""

import html
import json
import tomllib
from pathlib import Path

import pytest

import scenarios
from scenarios._case.load_tables.cycle import cycle_of
from scenarios._report.view import part

DATA = Path(__file__).parent.parent / "data"
FIRST_FIGURES = {
    "mesh": "mesh stiffness ste load_share harris_map",
    "contact": "load curvature speeds pressure half_width peclet heat flash conjunction film film_ratio",
    "pocket": "areas volume pressure",
    "losses": "losses over_speed churning efficiency_map",
    "rate": "loads",
    "film": "pressure film",
    "film-ellipse": "pressure film pressure_map film_map",
    "compare": "dte mesh_force dynamic_factor dte_rms_um efficiency flash_rise_max_k",
    "sweep": "dte dynamic_factor contact_loss efficiency flash bifurcation waterfall_up waterfall_down",
    "run": "mesh stiffness ste dte mesh_force force_components tooth_forces angular_acceleration linear_acceleration "
    "speed dte_spectrum acceleration_spectrum phase_plane pressure flash film losses",
}
SECOND_FIGURES = {
    "mesh": "mesh stiffness ste load_share harris_map ste_harmonics ste_over_torque face_load contact_pattern "
    "pressure_map flash_map film_map root_stress",
    "contact": "contact_pattern pressure_map flash_map film_map load curvature speeds pressure half_width peclet "
    "heat flash conjunction film film_ratio",
    "pocket": "areas volume pressure",
    "losses": "losses efficiency_map speed torque power energy",
    "rate": "loads",
    "film": "pressure film",
    "run": "mesh stiffness ste pressure flash film root_stress modes losses",
    "compare": "worst_dynamic_factor worst_pressure_max_mpa worst_dte_rms_um worst_efficiency worst_flash_rise_max_k "
    "dynamic_factor pressure_max_mpa dte_rms_um efficiency flash_rise_max_k dte mesh_force",
    "compare-loads": "dynamic_factor pressure_max_mpa dte_rms_um efficiency flash_rise_max_k dte mesh_force",
    "sweep": "dte dynamic_factor contact_loss efficiency flash bifurcation order_dte order_mesh_force "
    "order_bearing_force campbell waterfall_up waterfall_down",
    "signals": "signal spectrum envelope_spectrum pinion_average pinion_difference gear_average gear_difference",
    "optimize": "ste_over_torque pressure_over_torque trade ste_misaligned pressure_misaligned scatter "
    "drive_before_pattern drive_after_pattern drive_before_worst drive_after_worst drive_profile "
    "drive_lead drive_before_ste drive_after_ste",
}
FIGURES = {
    f"{release}/saved/{name}.npz": figures
    for release, results in (("first-release", FIRST_FIGURES), ("second-release", SECOND_FIGURES))
    for name, figures in results.items()
}
"""The plots that each result had when it was saved."""


@pytest.mark.parametrize("name", FIGURES)
def test_a_saved_result_writes_its_whole_report(name, tmp_path):
    saved = scenarios.load_result(DATA / name)
    page, figures = saved.write(tmp_path).read_text(encoding="utf-8"), saved.figures()
    assert set(figures) >= set(FIGURES[name].split())
    assert page.count("<img") == len(figures.keys() - part(saved, "LEFT_OUT", ()))
    assert saved.title in html.unescape(page)
    assert saved.findings()
    assert not {"nan", "None"} & set(str(saved).split())
    assert scenarios.load_result(tmp_path).summary == saved.summary


def _dotted(table, prefix=""):
    for key, value in table.items():
        yield from _dotted(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]


@pytest.mark.parametrize("path", sorted(DATA.glob("*/cases/*.toml")), ids=lambda path: f"{path.parts[-3]}-{path.stem}")
def test_an_example_loads_with_all_its_keys(path):
    written = dict(_dotted(tomllib.loads(path.read_text(encoding="utf-8"))))
    if "pinion.teeth" in written:
        loaded = scenarios.load_case(path)
        title, inputs = loaded.title, loaded._inputs()
    else:
        solved = scenarios.film(path, {"solver.cells": 24})
        title, inputs = solved.title, solved.inputs
    used = {row["key"]: row["value"] for row in inputs if row["given"]}
    numbers = {key: value for key, value in written.items() if isinstance(value, int | float)}
    assert title == written.pop("title")
    assert set(written) <= set(used)
    assert {key: used[key] for key in numbers} == pytest.approx(numbers)


def test_the_table_of_load_cases_still_runs():
    cases = DATA / "first-release" / "cases"
    study = scenarios.compare(cases / "fzg-c.toml", table=cases / "duty-cycle.csv", static=True, workers=1)
    rows = [line for line in (cases / "duty-cycle.csv").read_text(encoding="utf-8").splitlines() if line[0] != "#"]
    assert [bool(row.get("error")) for row in study.summary["cases"]] == [False] * (len(rows) - 1)


def test_the_drive_cycle_is_read_as_it_was():
    cases = DATA / "second-release" / "cases"
    saved = scenarios.load_result(DATA / "second-release" / "saved" / "losses.npz").tables["cycle"]
    now = cycle_of(scenarios.load_case(cases / "gearbox.toml"), cases / "drive-cycle.csv", None).as_columns()
    for key in ("time_s", "speed_rpm", "torque_nm"):
        assert now[key] == pytest.approx(saved[key])


def test_what_the_second_release_pinned_is_still_pinned():
    """It has all that the first one pinned. Arguments keep their places, since a script may give them by position."""
    released, now = (json.loads((folder / "public-api.json").read_text()) for folder in (DATA / "second-release", DATA))
    for name, entries in released.items():
        if "." in name:
            assert now[name][: len(entries)] == entries, name
        else:
            assert set(now[name]) >= set(entries), name
