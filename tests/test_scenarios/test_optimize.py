import json
import sys
import tomllib
from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from pairs import case

import scenarios
from dynamics._design.flank_statics import FlankStatics
from dynamics._design.goal import Goal
from dynamics._design.merit import equivalent_pressures
from dynamics._design.search import Effort, search
from dynamics._rating.gearbox import rate_mesh
from dynamics._rating.meshes import Duty, Running, rated_meshes
from dynamics._rating.sharing import PathLoads
from scenarios import InputError, _cli
from scenarios._case.build_rating import build_basis
from scenarios._case.load_tables.cycle import cycle_of
from scenarios._commands.optimize.case_file import case_bytes, case_path
from scenarios._commands.optimize.duty import own_duty, scuffing_of, table_duty
from scenarios._commands.optimize.goal import goal_of
from scenarios._commands.optimize.verdict import condition, verdicts
from scenarios._report import good

QUICK = {"mesh__stiffness": "cosine", "solver__method": "compiled"}


@pytest.fixture(scope="module", autouse=True)
def brief_search():
    effort = Effort(trials=4, starts=1, finalists=1, steps=10, thinning=8)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("scenarios._commands.optimize.analysis.search", partial(search, effort=effort))
        yield


@pytest.fixture(scope="module")
def result():
    start = case("spur-50", gear__crowning=2, solver__method="compiled")
    return scenarios.optimize(start, [200, -80], tolerances={"misalignment": 10}, free="tip_relief,crowning")


@pytest.fixture(scope="module")
def folder(result, tmp_path_factory):
    return result.write(tmp_path_factory.mktemp("optimize")).parent


def test_the_case_file_gives_the_figures_of_after(result, folder):
    meshes = [
        scenarios.mesh(scenarios.load_case(folder / "optimized.toml", settings)).summary
        for settings in (
            {"operation.input_torque": torque, "pair.misalignment": misalignment}
            for torque in (200, -80)
            for misalignment in (0, 10)
        )
    ]
    after = result.summary["after"]
    assert after["ste_first_harmonic_um"] == pytest.approx(max(m["ste_harmonics_um"][0] for m in meshes), abs=2e-3)
    for key in ("root_stress_pinion_mpa", "root_stress_gear_mpa", "tip_load_fraction", "edge_load_fraction"):
        assert after[key] == pytest.approx(max(mesh[key] for mesh in meshes), rel=5e-3)
    assert after["pressure_involute_mpa"] == pytest.approx(max(mesh["pressure_max_mpa"] for mesh in meshes), rel=5e-3)
    assert after["pressure_max_mpa"] > after["pressure_involute_mpa"]
    assert not any("no effect" in warning for mesh in meshes for warning in mesh["warnings"])


def test_each_flank_gets_its_own_relief_within_the_limits(result):
    summary, settings = result.summary, result.summary["settings"]
    assert settings["pinion.coast.tip_relief"] < 0.7 * settings["pinion.tip_relief"]
    assert settings["gear.crowning"] == 0
    assert summary["after"]["ste_first_harmonic_um"] < 0.2 * summary["before"]["ste_first_harmonic_um"]
    assert summary["after"]["tip_load_fraction"] <= summary["after"]["tip_region_load_fraction"] <= 0.2
    for flank in summary["flanks"].values():
        assert flank["after"]["root_stress_gear_mpa"] <= flank["root_limit_gear_mpa"]
        assert flank["after"]["scuffing_safety"] >= flank["scuffing_safety_limit"]
    assert summary["after"]["edge_load_fraction"] <= 0.35
    assert all(run["after"]["dte_rms_um"] < 0.5 * run["before"]["dte_rms_um"] for run in summary["dynamics"])
    assert [run["torque_nm"] for run in summary["dynamics"]] == [-80, 200]


def test_the_sheets_are_those_of_the_new_design(result):
    for flank, key in (("right", "pinion.tip_relief"), ("left", "pinion.coast.tip_relief")):
        at_tip = result.tables[f"pinion_{flank}_profile"]["design_um"][-1]
        assert at_tip == pytest.approx(-result.summary["settings"][key])


def test_a_saved_result_tells_the_same(result, folder):
    assert scenarios.load_result(folder).findings() == result.findings()
    report = (folder / "report.html").read_text(encoding="utf-8")
    for shown in (
        "For the drawing",
        "Noise against pressure",
        "Noise against root stress",
        "Scatter under",
        "Contact after, at -80 N·m",
        "2000 rpm",
    ):
        assert shown in report


def test_what_gets_worse_is_said(result):
    drive = result.summary["flanks"]["drive"]
    stresses = {"pressure_max_mpa": 9e3, "root_stress_gear_mpa": 900.0, "scuffing_safety": 2.1}
    worse = {"after": drive["before"] | stresses, "before": drive["after"]}
    said = " ".join(replace(result, summary=result.summary | {"flanks": {"drive": drive | worse}}).findings())
    for words in (
        "first harmonic rises",
        "peak pressure rises",
        "above the limit of 35%",
        "root stress rises",
        "scuffing falls",
    ):
        assert words in said
    said = " ".join(
        replace(result, summary=result.summary | {"root_limit_mpa": 50.0, "scuffing_safety_limit": 90.0}).findings()
    )
    assert "above the limit of 50 MPa" in said
    assert "below the required 90" in said


def test_a_scuffing_safety_that_stays_ample_is_no_caution(result):
    drive = result.summary["flanks"]["drive"]
    safeties = {"before": 23.0, "after": 17.6}
    flank = drive | {when: drive[when] | {"scuffing_safety": safety} for when, safety in safeties.items()}
    for required, is_good in ((None, True), (10.0, False)):
        summary = result.summary | {"flanks": {"drive": flank}, "scuffing_safety_limit": required}
        (said,) = (each for each in verdicts(replace(result, summary=summary)) if "scuffing" in each.text)
        assert (said == good(said.text)) == is_good


def test_a_peak_that_does_little_damage_is_pointed_out(result):
    table = result.tables["conditions"]
    tables = result.tables | {"conditions": table | {"torque_nm": np.abs(table["torque_nm"])}}
    for share, is_said in ((1e-9, True), (0.5, False)):
        duty = {"torques_nm": [80.0, 200.0], "torque_cycles": [1 - share, share], "fatigue_exponent": 13.2}
        said = replace(result, summary=result.summary | duty, tables=tables).findings()
        assert any("200 N·m does less than 5 %" in each for each in said) == is_said


def test_a_torque_is_printed_to_four_figures():
    assert [condition({"torque_nm": torque}) for torque in (988.63636, -80.0)] == ["988.6 N·m", "-80 N·m"]


def test_a_stress_that_rises_only_for_nominal_gears_is_said(result):
    table = result.tables["conditions"]
    nominal = (table["misalignment_um"] == 0) & (table["torque_nm"] == -80)
    lower = {"before_root_stress_gear_mpa": np.where(nominal, 10.0, 900.0)}
    before = result.summary["before"] | {"root_stress_gear_mpa": 900.0}
    changed = replace(
        result, summary=result.summary | {"before": before}, tables=result.tables | {"conditions": table | lower}
    )
    assert any("the gear's root stress from 10" in said and "at -80 N·m" in said for said in changed.findings())


def test_scuffing_under_the_standard_s_loads_is_that_of_the_rating():
    """With the ideal relief the standard's approach factor is one."""
    start = case("spur-50", pinion__tip_relief=30, gear__tip_relief=30, operation__input_torque=200, **QUICK)
    (mesh,), speed = rated_meshes(start.system).values(), start.operation.speed
    factors = {key: np.ones(1) for key in ("K_v", "K_Hbeta", "K_Halpha")}
    running = Running(mesh, build_basis(start._pair_file, mesh.pair), Duty(*np.array([[speed], [200.0], [1.0]])))
    rating = rate_mesh(running, factors)
    loads = PathLoads.of(running, rating.ledger)

    statics = FlankStatics(start.system, Goal((200,), scuffing=scuffing_of(start, own_duty(start, (200,)), None)), 0, 4)
    load = np.interp(statics.path, loads.position, loads.line[0])[None, :, None]
    pressure = statics.curvature.involute_pressure(load)
    risk = statics.scuffing_risk([200], load, pressure).max()
    assert 1 / risk == pytest.approx(rating.scuffing.contact_safety[0], rel=0.01)
    assert statics.scuffing_risk([200], load, 1.21 * pressure).max() == pytest.approx(1.1 * risk)


def duty_of(start, folder, text):
    (path := folder / "duty.csv").write_text(text)
    return table_duty(start, cycle_of(start._whole or start, path))


def test_a_table_gives_weights_by_running_time(tmp_path):
    rows = "speed,input_torque,duty\n1000,100,2\n3000,100,4\n500,-50,2\n0,400,5\n2000,0,9\n900,300,0\n"
    duty = duty_of(case("spur-50"), tmp_path, rows)
    assert duty.weights == {100: 0.75, 400: 0, -50: 0.25}
    assert duty.speeds[100] == pytest.approx(100 * np.pi)
    with pytest.raises(InputError, match="no row in which the gears turn under load"):
        duty_of(case("spur-50"), tmp_path, "speed,input_torque,duty\n0,100,1\n1000,0,1\n")


def test_a_history_is_gathered_in_bands_and_keeps_its_peak(tmp_path):
    duty = duty_of(case("spur-50"), tmp_path, "time,speed,input_torque\n0,1000,0\n8,1000,200\n")
    assert duty.weights == pytest.approx({25: 0.25, 75: 0.25, 125: 0.25, 175: 0.25, 200: 0})


def test_a_band_of_torques_keeps_the_damage_of_its_rows(tmp_path):
    torques, speeds = np.arange(20, 201, 20), np.arange(3000, 999, -200)[:10]
    rows = "".join(f"{speed},{torque},1\n" for speed, torque in zip(speeds, torques, strict=True))
    nitrided = {f"{gear}__strength__treatment": "nitrided" for gear in ("pinion", "gear")}
    fatigue = duty_of(case("spur-50", **nitrided), tmp_path, f"speed,input_torque,duty\n{rows}").fatigue
    assert fatigue.exponent == pytest.approx(11.42, abs=0.01)  # ln(2·10⁶/10⁵)/ln(1.3)
    bands = list(fatigue.cycles)
    row_by_row = np.average(np.sqrt(torques) ** fatigue.exponent, weights=speeds) ** (1 / fatigue.exponent)
    assert len(bands) == 4
    assert fatigue.equivalent(bands, np.sqrt(bands)) == pytest.approx(row_by_row, rel=1e-3)


def test_the_equivalent_pressure_of_a_duty_worked_by_hand(tmp_path):
    """The rows have 1000, 9000 and 10 000 of 20 000 cycles, and the exponent is ln(5·10⁷/10⁵)/ln(1.6) = 13.22.

    At the worse misalignment, 0.05·1.5^13.22 + 0.45·1.2^13.22 = 10.65 + 5.01, whose root of order 13.22 is 1.2313.
    Each torque at its own worse misalignment would give 1.245, but no pair has both.
    """
    rows = "speed,input_torque,duty\n500,300,2\n3000,150,3\n2000,-50,5\n0,400,1\n"
    fatigue = duty_of(case("spur-50"), tmp_path, rows).fatigue
    assert fatigue.cycles == pytest.approx({300: 0.05, 150: 0.45, -50: 0.5})
    goal = Goal((150, 300, 400), {"misalignment": 1e-5}, fatigue=fatigue)
    peaks = 1e9 * np.array([[1.1, 1.2, 1.25], [1.3, 1.5, 1.35], [2.0, 2.0, 2.0]]).reshape(-1, 1)
    zones = peaks * np.where(np.arange(9)[:, None] < 3, [1.0, 0.5], [0.5, 1.0])
    assert equivalent_pressures(goal, goal.conditions(0), zones).max() == pytest.approx(1.2313e9, rel=1e-4)


def test_a_rare_peak_does_not_shape_the_flanks(tmp_path):
    """The shaft bends with the load, so one lead slope cannot suit both torques."""
    shaft = {"diameter": 25, "bearings": [30, 130], "radial_stiffness": 300}
    start, found = case("spur-50", pinion__shaft=shaft, **QUICK), {}
    for share in (1e-6, 1.0):
        (path := tmp_path / "duty.csv").write_text(f"speed,input_torque,duty\n1000,100,1\n1000,200,{share}\n")
        limits = defaultdict(lambda: None, tip_limit=0.2, edge_limit=0.35)
        goal = goal_of(start, None, cycle_of(start, path), None, "lead_slope", limits, 0)
        (choice,) = search(start.system, goal, effort=Effort(trials=4, starts=1, finalists=1, thinning=16))
        found[share] = choice.flanks[0].lead_slope
        assert choice.worst.levels.equivalent <= choice.limits.equivalent
    level = {}
    for torque in (100, 200):
        (choice,) = search(start.system, Goal((torque,), free=("lead_slope",)), effort=Effort(4, 1, 1, thinning=16))
        level[torque] = choice.flanks[0].lead_slope
    assert level[200] == pytest.approx(2 * level[100], rel=0.15)
    assert list(found.values()) == pytest.approx(list(level.values()), rel=0.15)


def test_a_train_s_table_reaches_a_stage_through_the_ratio(tmp_path):
    stage = scenarios.load_case("e-axle", stage="second")
    ratio = scenarios.load_case("e-axle", stage="first").system.pair.ratio
    ((torque, speed),) = duty_of(stage, tmp_path, "speed,input_torque\n3000,50\n").speeds.items()
    assert (torque, speed) == pytest.approx((50 * ratio, 100 * np.pi / ratio), rel=1e-3)


def test_a_case_file_of_the_users_is_never_replaced(result, tmp_path):
    later, path = replace(result, summary=result.summary | {"settings": {}}), tmp_path / "optimized.toml"
    path.write_bytes(case_bytes(result))
    assert case_path(later, tmp_path, result) == path
    from_it = replace(later, case=tomllib.loads(path.read_text(encoding="utf-8")), summary=result.summary.copy())
    from_it.summary["settings"] = {"pinion.crowning": 1.0}
    assert case_path(from_it, tmp_path, result).name == "optimized-2.toml"

    path.write_text("# mine")
    with pytest.warns(UserWarning, match="optimized-2.toml"):
        result.write(tmp_path)
    assert path.read_text() == "# mine"
    assert (tmp_path / "optimized-2.toml").read_bytes() == case_bytes(result)


@pytest.mark.parametrize("name", ["gearbox", "driveline", "cracked", "modified"])
def test_the_case_file_loses_nothing(result, name):
    log = {"time": [0, 1], "speed": [100, 200]}
    data = case(name, title='A "title"\\ ä', pinion__profile=[[10, 0], [900, 1]], operation__history=log).data
    unchanged = replace(result, case=data, summary=result.summary | {"settings": {}})
    assert tomllib.loads(case_bytes(unchanged).decode()) == data


def test_the_command_is_the_same_for_any_seed_and_names_a_limit_that_cannot_be_met(capsys, monkeypatch, tmp_path):
    arguments = "optimize spur-50 --set mesh.stiffness=cosine --set solver.method=compiled --free profile_crowning"
    (table := tmp_path / "duty.csv").write_text("speed,duty\n2000,1\n")
    options = [
        "--pressure-limit",
        "0.1 GPa",
        "--equivalent-limit",
        "200",
        "--table",
        str(table),
        "--seed",
        "7",
        "--json",
    ]
    monkeypatch.setattr(sys, "argv", ["gearpair", *arguments.split(), *options])
    with pytest.raises(SystemExit, match="0"):
        _cli.main()
    shares = []
    again = scenarios.optimize(
        case("spur-50", **QUICK),
        free="profile_crowning",
        pressure_limit=100,
        equivalent_limit=200,
        table=table,
        progress=shares.append,
    )
    assert json.loads(capsys.readouterr().out) == again.summary | {"seed": 7}
    assert again.summary["after"]["ste_ripple_weighted_um"] == pytest.approx(again.summary["after"]["ste_ripple_um"])
    assert again.summary["after"]["pressure_equivalent_mpa"] == pytest.approx(
        again.summary["after"]["pressure_max_mpa"]
    )
    assert again.summary["torques_nm"] == [100]
    assert "above the limit of 200 MPa" in again.findings()[0]
    assert "above the limit of 100 MPa" in again.findings()[1]
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"torques": [100, 0]}, "--torques: 0 N·m is next to no load"),
        ({"torques": [1e6]}, "--torques: .* would crush"),
        ({"torques": "50,much"}, "--torques: 'much'"),
        ({"torques": [float("nan")]}, "--torques: nan must be a finite"),
        ({"torques": []}, "--torques: give 1 to 12"),
        ({"torques": "50:300"}, "start:stop:count"),
        ({"tolerances": {"backlash": 5}}, "--tolerance backlash: must be one of misalignment"),
        ({"tolerances": {"misalignment": -5}}, "--tolerance misalignment=-5: must be from 0"),
        ({"tolerances": 15}, "tolerances: must be a dictionary"),
        ({"free": ["module"]}, "--free module"),
        ({"pressure_limit": 1.5}, "--pressure-limit 1.5"),
        ({"equivalent_limit": 1200}, "--equivalent-limit: needs the load cycles of a --table"),
        ({"root_limit": 0.3}, "--root-limit 0.3"),
        ({"scuffing_safety": 0}, "--scuffing-safety 0"),
        ({"torques": [100], "table": "drive-cycle.csv"}, "--table and --torques"),
        ({"tip_limit": 20}, "--tip-limit 20"),
        ({"seed": -1}, "--seed -1"),
    ],
)
def test_bad_input_names_its_flag(arguments, message):
    with pytest.raises(InputError, match=message):
        scenarios.optimize("spur-50", **arguments)
