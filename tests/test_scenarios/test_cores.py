"""The command gives the same files on one core as with threads and worker processes, and loads only what it needs."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.image import imread

from scenarios._formats.tables.write import csv_bytes
from scenarios._report import charts
from scenarios._report.quick_axes import quick_axes

LISTING_MODULES = """
import atexit, json, sys
from scenarios._cli import main
atexit.register(lambda: print(json.dumps(sorted(sys.modules)), file=sys.stderr))
main()
"""


def command(threads, *arguments):
    environment = os.environ | {"GEARPAIR_THREADS": str(threads), "OPENBLAS_NUM_THREADS": "1"}
    words = [sys.executable, "-c", LISTING_MODULES, *map(str, arguments)]
    done = subprocess.run(words, env=environment, capture_output=True, text=True, check=True)
    return done.stdout, set(json.loads(done.stderr.splitlines()[-1]))


def test_a_run_is_the_same_on_one_core_and_on_two(tmp_path):
    alone, shared = tmp_path / "alone", tmp_path / "shared"
    text, loaded_alone = command(1, "run", "ev-reducer", "--out", alone)
    shared_text, loaded = command(2, "run", "ev-reducer", "--out", shared)
    assert shared_text.replace("shared", "alone") == text
    for path in alone.iterdir():
        assert path.suffix == ".npz" or path.read_bytes() == (shared / path.name).read_bytes(), path.name

    assert not loaded & {"sympy", "skfem", "pint", "scipy.linalg", "scenarios._formats.rexs.importer"}
    assert "matplotlib" in loaded_alone
    assert ("matplotlib" in loaded) == (sys.platform != "linux")


def test_quick_axes_look_like_matplotlibs_own(tmp_path):
    def drawn(name):
        figure = charts.lines("Title", "Time (s)", "Force (N)", [0, 1, 2.3], {"force": [-150, 20, 9000]})
        if name == "own":
            figure.savefig(tmp_path / "own.png")
        else:
            with quick_axes(figure):
                figure.savefig(tmp_path / "quick.png")
            assert len(figure.axes[0].xaxis.majorTicks) == 1
        return imread(tmp_path / f"{name}.png")

    assert np.abs(drawn("quick") - drawn("own")).mean() < 1e-4


def test_a_long_table_keeps_ten_digits_of_any_number():
    rng = np.random.default_rng(1)
    numbers = rng.normal(size=4100) * 10.0 ** rng.integers(-30, 30, 4100)
    numbers[:3] = 0.0, 1e-300, 0.1 + 0.2
    header, *rows = csv_bytes({"x": numbers, "y": -numbers}).decode().splitlines()
    assert (header, rows[2]) == ("x,y", "0.3,-0.3")
    np.testing.assert_allclose(np.loadtxt(rows, delimiter=","), np.column_stack([numbers, -numbers]), rtol=5.1e-10)


@pytest.mark.parametrize(
    "arguments",
    [
        "sweep helical --speeds 2000:4000:5",
        "optimize spur-50 --torques 100,200 --free tip_relief",
        "compare spur-50 --vary operation.input_torque=100,150,200 --workers {threads}",
    ],
)
def test_a_study_has_the_same_figures_on_one_core_and_on_two(arguments):
    alone, shared = (command(threads, *arguments.format(threads=threads).split(), "--json")[0] for threads in (1, 2))
    assert json.loads(shared) == json.loads(alone)
