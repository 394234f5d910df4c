"""The generated parts of docs/research-study.md: the cells of its script, and what they give."""

import contextlib
import re
import runpy
import tempfile
from dataclasses import replace
from functools import cache, partial
from itertools import groupby
from pathlib import Path

import numpy as np
import sympy as sp
from blocks import table
from published import COMPUTED
from scipy.optimize import brentq
from sympy.physics.vector import vlatex

SCRIPT = Path(__file__).resolve().parents[2] / "examples" / "kahraman_singh.py"
CHAOTIC = 0.05
"""The Lyapunov exponent, per mesh cycle, above which a motion is plainly chaotic."""


@cache
def script():
    """The script's variables, once it has run."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        return runpy.run_path(str(SCRIPT))


def cell(name):
    code = re.search(rf"^# %% {name}\n(.*?)^# %%", SCRIPT.read_text(encoding="utf-8"), re.M | re.S)[1]
    return f"```python\n{code.strip()}\n```"


def checks():
    variables = script()
    points = variables["response"].tables["bifurcations"]

    def found(kind):
        own = (points["kind"] == kind) & (points["periods"] == 1)
        return sorted(points["speed_rpm"][own] / variables["natural_rpm"])

    def beyond_the_mean(frequency):
        amplification = frequency**2 / abs(1 - frequency**2 + 2j * variables["DAMPING"] * frequency)
        return variables["ERROR"] * amplification - variables["MEAN_FORCE"]

    linear = [brentq(beyond_the_mean, 0.5, 1), brentq(beyond_the_mean, 1, 2)]
    balance = [row.theirs for section in COMPUTED if "Kahraman and Singh" in section.what for row in section.rows]
    rows = [
        [what, *(" and ".join(f"{value:.4f}" for value in values) for values in (found(kind), theirs)), method]
        for what, kind, theirs, method in (
            ("The teeth begin to separate", "grazing", linear, "the linear response"),
            ("The response jumps", "fold", balance, "harmonic balance"),
        )
    ]
    return table(["Event", "Ω in gearpair", "Ω for comparison", "From"], rows)


def mathematics():
    equations = script()["equations"]
    shown = ("F_d", "E_d", "v_d", "g_d", "delta_d")
    definitions = {symbol: value for symbol, value in equations.definitions.items() if str(symbol) in shown}
    return f"```math\n{replace(equations, definitions=definitions)._repr_latex_().strip('$')}\n```"


def ring():
    equations, term = script()["equations"], script()["ring_term"]
    rates = {
        speed: coordinate.diff() for coordinate, speed in zip(equations.coordinates, equations.speeds, strict=True)
    }
    rounded = {number: sp.Float(number, 4) for number in term.atoms(sp.Float)}
    return f"```math\n{vlatex(term.xreplace(rates | rounded))}\n```"


def motions():
    """The ranges of load with one kind of motion, on the way down."""
    rows, loads = [], script()["LOADS"]
    for name, sweep in script()["sweeps"].items():
        columns = sweep.tables["sweep"]
        down = {key: values[columns["direction"] == "down"] for key, values in columns.items()}
        kinds = np.where(down["motion"] == "non-periodic", "not settled", down["motion"])
        kinds = np.where(down["lyapunov_exponent"] > CHAOTIC, "chaotic", kinds)
        for kind, group in groupby(reversed(range(len(loads))), kinds.__getitem__):
            own = list(group)
            span = " to ".join(dict.fromkeys(f"{loads[index]:.3f}" for index in (own[0], own[-1])))
            exponent, factor = (down[key][own].max() for key in ("lyapunov_exponent", "dynamic_factor"))
            rows.append([name, span, kind, f"{exponent:+.3f}".replace("-", "−"), f"{factor:.1f}"])
    header = ["Model", "F_m, going down", "Motion", "Highest Lyapunov exponent", "Highest dynamic factor"]
    return table(header, rows)


BLOCKS = {
    **{f"research {name}": partial(cell, name) for name in ("model", "response", "equations", "term", "bifurcations")},
    "research checks": checks,
    "research mathematics": mathematics,
    "research ring": ring,
    "research motions": motions,
}
PICTURES = {
    "research-response": lambda: script()["response_figure"](),
    "research-bifurcation": lambda: script()["bifurcation_figure"](),
}
