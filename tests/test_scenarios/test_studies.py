import os
import signal
import subprocess
import sys
import time

import numpy as np
import openpyxl
import pytest
from distributed import Client, LocalCluster
from pairs import case, linear_case

import scenarios
from scenarios._parallel import store

ALARMED = """
import signal, scenarios, scenarios._cli
scenarios.run("admassie")
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.alarm(2)
scenarios._cli.main()
"""
VARY = {"operation.output_torque": [18.72992, 37.45984, 56.18976], "pair.backlash": [0.2, 1]}


@pytest.fixture(scope="module")
def serial():
    return scenarios.compare("admassie", VARY, workers=1).summary["cases"]


def test_compare_runs_every_combination_with_the_first_key_slowest(serial):
    assert [tuple(row["settings"].values()) for row in serial[:3]] == [(18.72992, 0.2), (18.72992, 1), (37.45984, 0.2)]
    assert (serial[0]["mesh_force_mean_n"], serial[5]["mesh_force_mean_n"]) == pytest.approx((453, 1359), rel=0.02)
    assert serial[0]["dte_rms_um"] == scenarios.run("admassie").summary["dte_rms_um"]
    assert (
        np.argsort([row["dynamic_factor"] for row in serial]).tolist()
        == np.argsort([row["rank"] for row in serial]).tolist()
    )


def test_backlash_matters_only_when_the_teeth_rattle(serial):
    tight, loose = scenarios.compare("rattle", {"pair.backlash": [0.05, 1]}).summary["cases"]
    assert serial[1]["mesh_force_max_n"] == pytest.approx(serial[0]["mesh_force_max_n"], rel=0.03)
    assert loose["mesh_force_max_n"] > 1.5 * tight["mesh_force_max_n"]


def test_processes_and_a_dask_cluster_give_the_serial_results(serial):
    assert scenarios.compare("admassie", VARY, workers=2).summary["cases"] == serial
    with LocalCluster(n_workers=2, threads_per_worker=2, host="127.0.0.1", dashboard_address=None) as cluster:
        assert scenarios.compare("admassie", VARY, scheduler=cluster.scheduler_address).summary["cases"] == serial
        with Client(cluster) as client:
            assert (
                scenarios.sweep("admassie", [1e3, 2e3], scheduler=client).summary
                == scenarios.sweep("admassie", [1e3, 2e3]).summary
            )


def test_a_failing_case_is_reported_in_its_row():
    summary = scenarios.compare("admassie", {"pair.backlash": [0.2, -1, 30]}).summary
    assert ["error" in row for row in summary["cases"]] == [False, True, True]
    assert "pair.backlash = -1" in summary["warnings"][0]


def test_a_case_that_kills_its_worker_fails_alone():
    deadly = case("admassie").with_functions(extra_drag=lambda speed: os._exit(1))
    rows = scenarios.compare([case("fzg-c"), deadly, case("admassie")], workers=2).summary["cases"]
    assert ["died" in row.get("error", "") for row in rows] == [False, True, False]


def test_saved_runs_are_reused_only_for_the_same_inputs_and_code(tmp_path, monkeypatch):
    def reused(**settings):
        return scenarios.compare(case("admassie", **settings), {"pair.backlash": [0.2, 0.4]}, out=tmp_path).summary[
            "reused"
        ]

    assert [reused(), reused()] == [0, 2]
    next((tmp_path / "cases").glob("*.npz")).write_bytes(b"cut short")
    assert [reused(), reused(mesh__damping_ratio=0.2)] == [1, 0]
    monkeypatch.setattr(store, "_code", lambda: "another version")
    assert reused() == 0


def long_sweep(out=None):
    return scenarios.sweep(case("spur-50", solver__cycles=300), np.linspace(2000, 4000, 21), out=out).summary


@pytest.fixture(scope="module")
def whole():
    return long_sweep()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_sweep_resumes_to_the_same_result(whole, tmp_path, stop):
    arguments = ["sweep", "spur-50", "--speeds", "2000:4000:21", "--set", "solver.cycles=300", "--out", tmp_path]
    with subprocess.Popen(
        [sys.executable, "-c", "from scenarios._cli import main; main()", *arguments], stderr=subprocess.PIPE
    ) as process:
        while process.poll() is None and len(list(tmp_path.glob("cases/*.npz"))) < 3:
            time.sleep(0.005)
        process.send_signal(stop)
        assert b"Traceback" not in process.communicate()[1]
    resumed = long_sweep(tmp_path)
    assert resumed["reused"] >= 3
    assert (resumed["up"], resumed["down"]) == (whole["up"], whole["down"])


def test_ctrl_c_inside_the_default_solver_stops_a_comparison():
    arguments = [
        "compare",
        "admassie",
        "--set",
        "solver.cycles=99000",
        "--vary",
        "pair.backlash=0.2,0.3",
        "--workers",
        "1",
        "--json",
    ]
    with subprocess.Popen(
        [sys.executable, "-c", ALARMED, *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        out, err = process.communicate(timeout=120)
    assert (process.returncode, out, b"Traceback" in err) == (130, b"", False)


def test_a_table_of_load_cases_gives_the_same_as_csv_and_as_xlsx(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Duty cycle"],
        [],
        ["Name", "Speed (Hz)", "Input torque", "Duty", "Remarks"],
        ["start", 400 / 60, 300, 5, "cold"],
        ["cruise", 25, "0.2 kNm", 70],
        ["fast", 50, 90, 25],
    ):
        book.active.append(row)
    book.save(tmp_path / "duty.xlsx")
    ours, shipped = (
        scenarios.compare("fzg-c", table=table).summary for table in (tmp_path / "duty.xlsx", "duty-cycle.csv")
    )
    lost = sum(row["duty"] * (row["input_power_w"] - row["output_power_w"]) for row in shipped["cases"])
    assert ours["duty_cycles"][0]["loss_mean_w"] == pytest.approx(lost, rel=1e-3)
    assert ours["duty_cycles"][0]["efficiency"] == pytest.approx(shipped["duty_cycles"][0]["efficiency"])
    (tmp_path / "bad.csv").write_text("speed,backlahs\n100,0.1\n")
    with pytest.raises(scenarios.InputError, match="Did you mean backlash"):
        scenarios.compare("fzg-c", table=tmp_path / "bad.csv")


def test_a_table_from_chinese_windows_with_an_empty_cell(tmp_path):
    (tmp_path / "duty.csv").write_text("name,speed,input_torque [N·m]\na,,12\nb,1000,6\n", encoding="gbk")
    summary = scenarios.compare("admassie", table=tmp_path / "duty.csv").summary
    assert [row["input_power_w"] for row in summary["cases"]] == pytest.approx([12 * 218.86, 6 * 104.72], rel=1e-3)
    assert any("line 2: operation.speed is empty" in warning for warning in summary["warnings"])


def test_a_sweep_finds_the_jump_that_a_separate_integration_does():
    summary = scenarios.sweep(linear_case(), np.linspace(2000, 5000, 31)).summary
    up, down = summary["up"]["dte_rms_um"], summary["down"]["dte_rms_um"]
    assert (up[12], down[12], up[20], down[4]) == pytest.approx((2.5956, 7.8888, 4.3643, 1.5942), rel=0.01)
    assert (summary["up"]["contact_state"][12], summary["down"]["contact_state"][12]) == ("full contact", "separating")
    (band,) = (band for band in summary["avoid"] if not band["isolated"])
    assert band["from_rpm"] < 3200 < 4139 < band["to_rpm"]
    assert "the response jumps" in band["reasons"]
