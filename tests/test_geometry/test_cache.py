"""The cache may save time, and must never change a result or stop a run."""

import errno
import importlib
import os
import shutil
import subprocess
import sys
import time
from collections import namedtuple
from pathlib import Path
from types import ModuleType

import numba
import numpy as np
import pytest

from geometry._base import cache, fingerprint
from geometry._base.errors import collected_warnings, warn
from geometry._base.fingerprint import code_digest, source_digest
from geometry._base.jit import entry, inner
from geometry._base.memo import remembered

ROOT = Path(fingerprint.__file__).parents[2]
GAIN, TABLE = 2.0, np.arange(2000.0)
constants = ModuleType("constants")
constants.OFFSET, constants.UNUSED = 1.0, 0.0


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("GEARPAIR_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def call(argument=3.0, enclosed=0.0):
    """The result of newly decorated functions, as in a new process, and whether they had to be compiled."""

    @inner
    def scaled(x):
        return GAIN * x + constants.OFFSET

    @entry
    def outer(x):
        return scaled(x) + TABLE[1000] + enclosed

    return outer(argument), not outer.stats.cache_hits


def test_machine_code_is_kept_for_each_type_of_argument():
    assert [call(), call(), call(3), call(3)] == [(1007.0, True), (1007.0, False), (1007.0, True), (1007.0, False)]


def test_a_changed_constant_compiles_again_and_an_unused_one_does_not(monkeypatch):
    call()
    monkeypatch.setattr(constants, "UNUSED", 5.0)
    assert call() == (1007.0, False)
    monkeypatch.setattr(constants, "OFFSET", 2.0)
    assert call() == (1008.0, True)
    monkeypatch.setitem(globals(), "GAIN", 3.0)
    assert call() == (1011.0, True)
    monkeypatch.setitem(globals(), "TABLE", np.where(TABLE == 1000, 0.0, TABLE))
    assert call() == (11.0, True)
    assert call(enclosed=1.0) == (12.0, True)


def test_the_order_of_an_arguments_fields_counts():
    tuples = [numba.typeof(namedtuple("State", fields)(1.0, 2.0)) for fields in ("a b", "b a")]
    records = [numba.typeof(np.zeros(1, [(name, "f8") for name in fields])) for fields in ("ab", "ba")]
    assert len({code_digest((argument,)) for argument in tuples + records}) == 4


def test_another_process_gives_all_compiled_code_the_same_names():
    script = (
        "import sys; from dynamics import simulate; from geometry._base.fingerprint import code_digest;"
        "modules = [m for name, m in sorted(sys.modules.items()) if name.startswith(('dynamics.', 'losses.'))];"
        "print(*(code_digest(f) for m in modules for f in vars(m).values() if hasattr(f, 'py_func')))"
    )
    first, second = (subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).split() for _ in range(2))
    assert first == second
    assert len(set(first)) > 10


def flip_a_byte(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize("damage", [lambda content: b"", lambda content: content[: len(content) // 2], flip_a_byte])
def test_a_damaged_file_is_made_again(folder, damage):
    made = []

    def make():
        made.append(True)
        return {"values": np.arange(100.0)}

    call(), cache.kept_on_disk("key", make)
    for path in folder.glob("*/*"):
        path.write_bytes(damage(path.read_bytes()))
    assert [call(), call()] == [(1007.0, True), (1007.0, False)]
    assert [cache.kept_on_disk("key", make)["values"].sum() for _ in range(2)] == [4950, 4950]
    assert len(made) == 2


def test_a_full_disk_costs_only_time(folder, monkeypatch):
    def fail(path, content):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fail)
    assert [call(), call()] == [(1007.0, True)] * 2
    assert cache.kept_on_disk("key", lambda: {"one": np.ones(1)})["one"] == 1
    assert not list(folder.glob("*/*"))


def test_a_folder_that_cannot_be_made_costs_only_time(folder):
    folder.write_text("a file in its place")
    assert call() == (1007.0, True)


def test_flexibilities_follow_the_source_that_they_import_and_no_other(tmp_path, monkeypatch):
    for package in ("geometry", "losses", "dynamics"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))

    def solved_again_after_editing(module):
        with open(tmp_path / Path(importlib.import_module(module).__file__).relative_to(ROOT), "a") as file:
            file.write("EDITED = True\n")
        source_digest.cache_clear()
        fingerprint._source_of.cache_clear()
        made = []

        def make():
            made.append(True)
            return {"one": np.ones(1)}

        make.__module__ = "dynamics._teeth.flexibility"
        cache.kept_on_disk("key", make)
        return bool(made)

    monkeypatch.setattr(fingerprint, "_ROOT", tmp_path)
    try:
        for used in ("dynamics._teeth.flexibility", "dynamics._teeth.surface", "geometry._material", "geometry._rack"):
            assert solved_again_after_editing(used)
        assert not solved_again_after_editing("losses._oil")
    finally:
        source_digest.cache_clear()
        fingerprint._source_of.cache_clear()


def test_only_gearpairs_own_idle_folders_are_removed(folder, tmp_path):
    own, earlier = f"{'a' * 32}.cached", f"kernel_{'b' * 40}/rates.evaluate-40.py311.nbi"
    long_ago, yesterday = time.time() - 40 * 86400, time.time() - 86400

    def fill(name, *files, read=long_ago, written=long_ago):
        (folder / name).mkdir(parents=True)
        for path in (folder / name / file for file in files):
            path.parent.mkdir(exist_ok=True)
            path.touch()
            os.utime(path, (read, written))
            os.utime(path.parent, (long_ago, long_ago))
        os.utime(folder / name, (long_ago, long_ago))
        return folder / name

    idle = [fill("0" * 16, own), fill("1" * 16, earlier, f"{'c' * 32}.npz")]
    kept = [
        fill("2" * 16, own, written=yesterday),
        fill("3" * 16, earlier, read=yesterday),
        fill("4" * 16, own, "notes.txt"),
        fill("5" * 16),
        fill("results", own),
    ]
    (folder / ("6" * 16)).symlink_to(kept[-1], target_is_directory=True)
    before = {path for subfolder in kept for path in (subfolder, *subfolder.rglob("*"))}
    cache.store(cache.cache_file("version", "key"), b"new")
    assert not any(subfolder.exists() for subfolder in idle)
    assert all(path.exists() for path in before)


def test_a_full_subfolder_loses_the_file_that_has_lain_unused_the_longest(monkeypatch):
    monkeypatch.setattr(cache, "_MAXIMUM_BYTES", 2500)
    first, second, third = (cache.cache_file("version", key) for key in "abc")
    for age, path in ((200, first), (100, second)):
        cache.store(path, bytes(1000))
        os.utime(path, (time.time() - age,) * 2)
    cache.load(first)
    cache.store(third, bytes(1000))
    assert [path.exists() for path in (first, second, third)] == [True, False, True]


def test_a_remembered_function_warns_at_each_call_and_takes_arguments_without_a_hash():
    calls = []

    @remembered(2)
    def total(values):
        calls.append(values)
        warn("doubtful")
        return sum(values)

    for values in [(1, 2), (1, 2), [1, 2]]:
        with collected_warnings() as said:
            assert total(values) == 3
        assert said == ["doubtful"]
    assert calls == [(1, 2), [1, 2]]
