import html
import json
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pairs import case
from scipy.io import loadmat

import scenarios
from scenarios._result import file as result_file

DATA = Path(__file__).parent.parent / "data"
HOSTILE = '=1+1 <script>alert("$x^$")</script> [/b] \\frac{'


@pytest.fixture(scope="module")
def result():
    return scenarios.run(case("fzg-c", title=HOSTILE))


def test_a_result_loads_back_whole_and_its_case_runs_again(result, tmp_path):
    result.write(tmp_path)
    loaded = scenarios.load_result(tmp_path)
    assert (loaded.summary, loaded.case, loaded.inputs) == (result.summary, result.case, result.inputs)
    for name, table in result.tables.items():
        assert all(np.array_equal(values, loaded.tables[name][key]) for key, values in table.items())
    assert scenarios.run(loaded.case).summary == result.summary
    assert set(loaded.figures()) >= {
        "mesh",
        "stiffness",
        "ste",
        "dte",
        "tooth_forces",
        "dte_spectrum",
        "phase_plane",
        "losses",
    }


def test_format_1_still_opens(tmp_path):
    saved = scenarios.load_result(DATA / "format-1.npz")
    assert saved.histories["dte_um"].mean() == pytest.approx(saved.summary["dte_mean_um"])
    assert saved.case == scenarios.load_case(DATA / "format-1.toml").data
    assert saved.title in saved.write(tmp_path).read_text(encoding="utf-8")
    assert set(saved.summary) <= set(scenarios.run(saved.case).summary)


def test_a_later_format_and_a_broken_file_are_refused(result, tmp_path, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(result_file, "FORMAT", 2)
        result.save(tmp_path / "later.npz")
    (tmp_path / "cut.npz").write_bytes((tmp_path / "later.npz").read_bytes()[:500])
    for name, words in (("later.npz", "needed to read it"), ("cut.npz", "cannot be read")):
        with pytest.raises(scenarios.InputError, match=words):
            scenarios.load_result(tmp_path / name)


def test_matlab_export(result, tmp_path):
    result.save(tmp_path / "run.mat")
    scenarios.sweep("admassie", [1000, 2000]).save(tmp_path / "sweep.mat")
    run, sweep = (loadmat(tmp_path / name, simplify_cells=True) for name in ("run.mat", "sweep.mat"))
    assert np.array_equal(run["tables"]["histories"]["dte_um"], result.histories["dte_um"])
    assert (run["format"], run["case_data"]["pinion"]["teeth"]) == (1, 16)
    assert list(sweep["summary"]["up"]["motion"]) == ["period-1"] * 2


def test_every_column_gets_a_field_that_matlab_can_hold(result, tmp_path):
    names = ["force_" + "long_" * 14 + end for end in ("si", "displacement_si")] + ["force_dämpfer_si", "force_阻尼_si"]
    columns = {name: np.full(2, float(number)) for number, name in enumerate(names)}
    replace(result, tables={"own": columns}).save(tmp_path / "run.mat")
    saved = loadmat(tmp_path / "run.mat", simplify_cells=True)["tables"]["own"]
    assert [values[0] for values in saved.values()] == [0, 1, 2, 3]
    assert all(name.isascii() and name.startswith("force_") for name in saved)


def test_users_text_stays_text(tmp_path):
    study = scenarios.compare([case("admassie", title=HOSTILE), case("fzg-c")])
    page = study.write(tmp_path).read_text(encoding="utf-8")
    assert "<script>alert" not in page
    assert HOSTILE in html.unescape(page)
    assert "\"'=1+1" in (tmp_path / "cases.csv").read_text(encoding="utf-8")
    assert json.loads((tmp_path / "summary.json").read_text())["cases"][0]["title"] == HOSTILE


def test_a_full_disk_leaves_the_earlier_result_as_it_was(result, tmp_path, monkeypatch):
    scenarios.rate("admassie").write(tmp_path)
    before, flushes = {path.name: path.read_bytes() for path in tmp_path.iterdir()}, iter(range(5))

    def flush(descriptor):
        if next(flushes, None) is None:
            raise OSError("No space left on device")

    monkeypatch.setattr(os, "fsync", flush)
    with pytest.raises(OSError, match="No space"):
        result.write(tmp_path)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("command", ["run", "mesh", "contact", "pocket", "losses", "rate"])
def test_every_report_can_be_made_without_load_friction_or_oil(command, tmp_path):
    unloaded = getattr(scenarios, command)(case("spur-50", operation__input_torque=0, mesh__friction=0))
    assert "nan" not in " ".join(unloaded.findings()).split()
    assert unloaded.write(tmp_path).stat().st_size < 3e6
