"""The plots of the statics that only `mesh` has."""

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from scenarios._report import Result
from scenarios._report.charts import GREY, chart, legend, lines
from scenarios._report.topics import shared

_SHOWN_HARMONICS = 8


def load_share(result: Result) -> Figure:
    loads = {"load_n_per_mm": "frictionless", "load_with_friction_n_per_mm": "with friction"}
    caption = "If the load varies across the face, this is for the most heavily loaded point."
    return shared.along_path(result.tables["load_share"], "Load on one tooth pair", "Load (N/mm)", loads, caption)


def harris_map(result: Result) -> Figure:
    """The means are taken out, or they would hide the ripple of helical teeth."""
    torques, curves = result.arrays["harris_torque_nm"], result.arrays["harris_ste_um"]
    cycles = result.tables["statics"]["mesh_cycles"][: curves.shape[1]]
    means = curves.mean(axis=1)
    caption = (
        f"The mean values, which have been subtracted, are {shared.in_words([f'{mean:.3g}' for mean in means])} µm."
    )
    figure, axes = chart("Harris map", "Mesh cycles", "STE about its mean (µm)", caption)
    colours = colormaps["viridis"](np.linspace(0.85, 0, len(torques)))
    for torque, ste, mean, colour in zip(torques, curves, means, colours, strict=True):
        axes.plot(cycles, ste - mean, color=colour, linewidth=1.3, label=f"{torque:.4g} N·m")
    axes.margins(x=0)
    legend(axes)
    return figure


def harmonics(result: Result) -> Figure:
    amplitudes = result.summary["ste_harmonics_um"][:_SHOWN_HARMONICS]
    orders = range(1, len(amplitudes) + 1)
    figure, axes = chart("STE harmonics", "Order of the mesh frequency", "Amplitude (µm)")
    axes.bar_label(axes.bar(orders, amplitudes, width=0.6), fmt="{:.2g}", padding=2, fontsize=8.5)
    axes.set_xticks(orders)
    axes.margins(y=0.1)
    axes.grid(False, axis="x")
    return figure


def over_torque(result: Result) -> Figure:
    table = result.tables["ste_over_torque"]
    caption = "Negative torque is coast, on the back flanks. Runout, pitch errors and faults are left out."
    figure, axes = chart("STE harmonics over torque", "Torque (N·m)", "Amplitude (µm)", caption)
    first_in_drive = int(np.searchsorted(table["torque_nm"], 0))

    def broken_at_zero(values: np.ndarray) -> np.ndarray:
        return np.insert(values, first_in_drive, np.nan)

    for key, amplitude in table.items():
        if key.startswith("ste_harmonic_"):
            name = f"harmonic {key.split('_')[2]}"
            axes.plot(broken_at_zero(table["torque_nm"]), broken_at_zero(amplitude), ".-", linewidth=1.3, label=name)
    axes.axvline(result.summary["torque_nm"], color=GREY, linestyle="--", linewidth=1, label="given torque")
    axes.set_ylim(bottom=0)
    legend(axes)
    return figure


def face_load(result: Result) -> Figure:
    table, s = result.tables["face_load"], result.summary
    load = table["load_n_per_mm"]
    caption = f"Summed over all teeth and one mesh cycle. The peak is {s['face_load_factor']:.2f} times the mean."
    figure = lines("Load along the face", shared.FACE, "Load (N/mm)", table["face_mm"], {"load": load}, caption)
    axes = figure.axes[0]
    axes.axhline(load.mean(), color=GREY, linestyle="--", linewidth=1, label="mean")
    axes.axvline(s["load_center_mm"], color=GREY, linestyle=":", linewidth=1.2, label="centre of the load")
    axes.set_ylim(0, 1.1 * load.max())
    legend(axes)
    return figure


def output_error(result: Result) -> Figure:
    table, first = result.tables["output_te"], next(iter(result.summary["stages"]))
    caption = (
        "The lag of the output gear, without the backlash. Meshes with another frequency contribute only their mean."
    )
    series = {"": table["output_te_urad"]}
    return lines(
        "The output's TE", f"Mesh cycles of stage {first}", "Lag (µrad)", table["mesh_cycles"], series, caption
    )


def planet_shares(stage: str, result: Result) -> Figure:
    table = result.tables[f"{stage}.planets"]
    shares = {key.replace("share_", "planet "): 100 * share for key, share in table.items() if key.startswith("share_")}
    caption = (
        "Each planet's share of the force on the sun. The mesh load factor is the highest share times the number of "
        "planets."
    )
    return lines(f"Load sharing: {stage}", "Mesh cycles", "Share (%)", table["mesh_cycles"], shares, caption)
