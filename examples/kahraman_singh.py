"""Kahraman and Singh's (1990) gear pair: its frequency response, its equations, and what a friction ring does to it.

docs/research-study.md explains this script, and shows its cells.
"""

# %% model
import math

import numpy as np
import sympy as sp
from matplotlib.figure import Figure

import dynamics
import scenarios

MEAN_FORCE, ERROR, DAMPING = 0.1, 0.05, 0.05  # F_m, F_a and ζ
TEETH, INERTIA, STIFFNESS = 50, 0.0074, 350e6  # in SI units

gear = {"teeth": TEETH, "inertia": INERTIA}
tables = {"pair": {"module": 3, "face_width": 20, "backlash": 0.2}, "pinion": gear, "gear": gear}
gears = scenarios.load_case(tables | {"operation": {"speed": 3000, "input_torque": 100, "drive": "torque"}})

radius, b = gears.system.pair.base_radii[0], gears.system.pair.line_backlash / 2
natural_frequency = math.sqrt(2 * STIFFNESS * radius**2 / INERTIA)  # rad/s
natural_rpm = natural_frequency / TEETH * 60 / math.tau  # the speed of Ω = 1
unit_torque = STIFFNESS * b * radius  # the torque of F_m = 1

published = gears.with_settings(
    {
        "title": "Kahraman and Singh (1990)",
        "mesh.stiffness": STIFFNESS / 1e6,
        "mesh.damper": "linear",
        "mesh.damping_ratio": DAMPING,
        "mesh.friction": 0,
        "mesh.error_amplitude": 1e6 * ERROR * b,
        "operation.input_torque": MEAN_FORCE * unit_torque,
    }
)

# %% response
response = scenarios.sweep(published, natural_rpm * np.array([0.4, 1.5]))
folder = response.write("results/kahraman-singh").parent
print("The response jumps at Ω =", np.round(np.array(response.summary["folds_rpm"]) / natural_rpm, 3))

# %% equations
equations = dynamics.equations_of_motion(published.system)
print(*equations.forces, sep="\n")

# %% term
FRICTION, SMOOTHING = 0.01, 0.005  # F_r and v_0


def friction(x, rate, time):
    return FRICTION * STIFFNESS * b * sp.tanh(rate / (SMOOTHING * natural_frequency * b))


with_ring = published.with_functions(forces=[dynamics.Force({"dte": 1}, friction, name="ring")])
ring_term = dynamics.equations_of_motion(with_ring.system).forces[0] - equations.forces[0]
print(ring_term)

# %% bifurcations
FREQUENCY, LOADS = 1.3, np.linspace(0.034, 0.074, 41)  # Ω and F_m

sweeps = {}
for name, case in {"Without the ring": published, "With the ring": with_ring}.items():
    at_speed = case.with_settings({"operation.speed": FREQUENCY * natural_rpm})
    sweeps[name] = scenarios.sweep(at_speed, key="operation.input_torque", values=LOADS * unit_torque)


# %% pictures
def curve(table):
    return table["speed_rpm"] / natural_rpm, math.sqrt(2) * 1e-6 * table["dte_rms_um"] / b


def response_figure():
    branches, bifurcations = response.tables["branches"], response.tables["bifurcations"]
    figure = Figure(figsize=(6.4, 3.4), layout="constrained")
    axes = figure.add_subplot(xlabel="Frequency Ω", ylabel="Amplitude of y, as √2·rms", xlim=(0.4, 1.5))
    frequency, amplitude = curve(branches)
    for number in np.unique(branches["branch"]):
        own, stable = branches["branch"] == number, branches["stable"] == 1
        name, colour = f"period {branches['periods'][own][0]:.0f}", f"C{number - 1:.0f}"
        axes.plot(frequency, np.where(own & stable, amplitude, np.nan), color=colour, label=name)
        axes.plot(frequency, np.where(own & ~stable, amplitude, np.nan), "--", color=colour, label=f"{name}, unstable")
    for kind, style in (("fold", "ro"), ("grazing", "kx")):
        axes.plot(*np.array(curve(bifurcations))[:, bifurcations["kind"] == kind], style, label=kind)
    axes.legend(loc="center right", frameon=False, fontsize=9)
    return figure


def bifurcation_figure():
    figure = Figure(figsize=(8, 3.4), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for axes, (name, sweep) in zip(panels, sweeps.items(), strict=True):
        for way, colour, size in (("up", "C1", 6), ("down", "C0", 2.5)):
            strobed = 1e-6 * sweep.arrays[f"{way}_strobed_dte_um"] / b
            loads = np.repeat(LOADS, strobed.shape[1])
            axes.plot(loads, strobed.ravel(), ".", color=colour, markersize=size, label=f"load going {way}")
        axes.set(title=name, xlabel="Mean force $F_m$")
    panels[0].set_ylabel("y, once in each mesh cycle")
    panels[1].legend(loc="lower right", frameon=False, markerscale=1.5)
    return figure


response_figure().savefig(folder / "response.png")
bifurcation_figure().savefig(folder / "bifurcation.png")
print(f"Wrote response.png and bifurcation.png in {folder}")
