"""Locked files, reused folders, other code pages, hidden packages and killed processes."""

import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat

import scenarios
from geometry import GearpairWarning
from scenarios._examples import examples

COMMAND = [sys.executable, "-c", "from scenarios._cli import main; main()"]
SLEEPING_POOL = """
import os, time
from scenarios._parallel.workers import new_worker
pool = new_worker()
worker = pool.submit(os.getpid).result()
pool.submit(time.sleep, 60)
print(worker, flush=True)
time.sleep(60)
"""


@pytest.fixture(scope="module")
def rated():
    return scenarios.rate("admassie")


def with_tables(result, value, *names):
    return replace(result, title=str(value), tables={name: {"x": np.array([value])} for name in names})


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_a_file_that_excel_holds_mixes_nothing_and_loses_nothing(rated, tmp_path, monkeypatch):
    with_tables(rated, 1.0, "a", "held").write(tmp_path)
    before, real = contents(tmp_path), os.replace

    def as_on_windows(source, target):
        if tmp_path / "held.csv" in (Path(source), Path(target)):
            raise PermissionError(13, "The file is being used by another process")
        real(source, target)

    monkeypatch.setattr(os, "replace", as_on_windows)
    with pytest.warns(GearpairWarning, match="held.csv is open in another program"):
        report = with_tables(rated, 2.0, "a", "added", "held").write(tmp_path)
    assert contents(tmp_path) == before
    assert [path for path in tmp_path.iterdir() if path.is_dir()] == [report.parent]
    assert set(contents(report.parent)) == {*before, "added.csv"}
    assert scenarios.load_result(report.parent).title == "2.0"


def test_files_get_the_usual_rights(rated, tmp_path):
    (tmp_path / "plain").touch()
    assert rated.write(tmp_path).stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_a_reused_folder_loses_our_stale_files_and_keeps_the_users(rated, tmp_path):
    with_tables(rated, 1.0, "stale", "edited").write(tmp_path)
    for name in ("edited.csv", "mine.csv"):
        (tmp_path / name).write_text("my work")
    with pytest.warns(GearpairWarning, match="edited.csv belongs to an earlier result"):
        rated.write(tmp_path)
    assert {path.stem for path in tmp_path.glob("*.csv")} == {"edited", "mine", *rated.tables}


def test_whole_numbers_reach_matlab_as_doubles(rated, tmp_path):
    saved = loadmat(with_tables(rated, 3, "counts").save(tmp_path / "a.mat"), struct_as_record=False, mat_dtype=True)
    teeth = saved["case_data"][0, 0].gear[0, 0].teeth
    assert (teeth.item(), teeth.dtype, saved["tables"][0, 0].counts[0, 0].x.dtype) == (22, np.float64, np.float64)


def test_example_prints_utf8_under_another_code_page():
    name, path = next((name, path) for name, path in examples().items() if not path.read_bytes().isascii())
    printed = subprocess.run(
        [*COMMAND, "example", name], capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp932"}
    )
    assert printed.stdout.decode().splitlines() == path.read_text(encoding="utf-8").rstrip().splitlines()


@pytest.mark.parametrize("name", ["geometry", "losses", "dynamics"])
def test_a_file_that_hides_a_package_is_named(tmp_path, name):
    (tmp_path / f"{name}.py").touch()
    for command in ([*COMMAND, "example"], [sys.executable, "-c", "from scenarios import run"]):
        ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert ended.returncode == 1
        assert f"{name}.py hides gearpair's own package" in ended.stderr.splitlines()[-1]


def test_workers_end_when_their_parent_is_killed():
    with subprocess.Popen(
        [sys.executable, "-c", SLEEPING_POOL], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as parent:
        worker = int(parent.stdout.readline())
        parent.kill()
        killed = time.monotonic()
        parent.stdout.read()  # It ends once no process is left that has inherited it.
    assert worker != parent.pid
    assert time.monotonic() - killed < 8


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_says_how_to_resume(tmp_path):
    arguments = ["compare", "admassie", "--vary", "pair.backlash=0.2:1:200", "--workers", "1", "--out", tmp_path]
    # Tests that run as a background job would hand down its deafness to Ctrl-C.
    listening = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen([*COMMAND, *arguments], stderr=subprocess.PIPE, text=True, preexec_fn=listening) as process:
        while process.poll() is None and not list(tmp_path.glob("cases/*.npz")):
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        said = process.communicate()[1]
    assert (process.returncode, "give the same command again" in said, "Traceback" in said) == (130, True, False)
