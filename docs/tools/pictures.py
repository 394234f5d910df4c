"""The pictures of the manual."""

import numpy as np
import published
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch

import scenarios
from scenarios._report.charts import COLOURS, GREY, RED, legend, lines

_WIDTHS, _HEIGHT = (3.6, 5.0, 5.2), 3.9
"""In inches, of the plots in the README's picture."""


def _pixels(panel, width):
    panel.set_size_inches(width, _HEIGHT)
    panel.set_dpi(220)
    canvas = FigureCanvasAgg(panel)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())


def headline():
    """One gearbox in the plots of its own reports: its drawing, its rating and its whine."""
    rating = scenarios.rate("e-axle", table="axle-duty.csv").figures()
    sweep = scenarios.sweep("e-axle", np.linspace(1000, 16000, 4)).figures()
    panels = rating["gearbox_section"], rating["flank_safety"], sweep["whine_2"]
    panels[0].axes[0].set_position((0.21, 0.15, 0.76, 0.68))
    for panel, title in zip(
        panels, ("The gearbox", "Safety against pitting", "Whine of its second stage"), strict=True
    ):
        panel.axes[0].set_title(title, loc="left", y=1.11, pad=6, fontsize=11, fontweight="bold")

    figure = Figure(figsize=(sum(_WIDTHS), _HEIGHT))
    axes = figure.add_axes((0, 0, 1, 1))
    axes.imshow(np.hstack(list(map(_pixels, panels, _WIDTHS))))
    axes.axis("off")
    return figure


def coordinates():
    figure = Figure(figsize=(6.4, 4.6))
    axes = figure.add_axes((0, 0, 1, 1), aspect="equal", xlim=(-2.3, 3.8), ylim=(-2.25, 2.15))
    axes.axis("off")
    length, pinion, gear = 1.6, np.array([0, -1.0]), np.array([1.6, 1.0])

    def arrow(start, end, text, at, colour="black", bend=0.0):
        axes.add_patch(
            FancyArrowPatch(
                start, end, arrowstyle="-|>", mutation_scale=12, color=colour, connectionstyle=f"arc3,rad={bend}"
            )
        )
        axes.text(*at, text, color=colour, ha="center", va="center")

    for centre, index, name in ((pinion, 1, "pinion"), (gear, 2, "gear")):
        axes.add_patch(Circle(centre, 1, fill=False, color=GREY))
        arrow(centre, centre + np.array([0.5, 0]), f"$x_{index}$", centre + np.array([0.62, 0]), COLOURS[0])
        arrow(centre, centre + np.array([0, 0.5]), f"$y_{index}$", centre + np.array([-0.14, 0.5]), COLOURS[0])
        axes.text(
            *(centre + np.array([0, -0.45] if index == 1 else [0.25, -0.42])),
            f"{name},\nbase radius $r_{{b{index}}}$",
            ha="center",
            fontsize=9,
        )
    arrow((-1.15, -1.4), (-1.0, -0.3), r"$\theta_1$, $T_{in}$", (-1.7, -0.85), COLOURS[0], -0.25)
    arrow((2.6, 0.3), (2.75, 1.4), r"$\theta_2$, against $T_{out}$", (3.2, 1.62), COLOURS[0], 0.25)
    axes.plot(*np.transpose([pinion, gear]), ":", color=GREY)
    axes.plot([-1.2, 3.1], [0, 0], color=RED, linewidth=1)
    axes.text(3.1, -0.2, "drive line of action", color=RED, ha="right")
    back = np.array([np.cos(2 * np.arctan(0.8)), -np.sin(2 * np.arctan(0.8))])
    axes.plot(*np.transpose([[0.8, 0] - 1.9 * back, [0.8, 0] + 1.9 * back]), "--", color=RED, linewidth=1)
    axes.text(1.3, -1.85, "back line of action", color=RED)
    axes.plot([0, length], [0, 0], "o", color=RED, markersize=4)
    axes.text(-0.05, 0.1, "$s = 0$", ha="right")
    axes.text(length, -0.2, "$s = L$", ha="center")
    arrow((0.3, 0), (0.75, 0), "$F_d$", (0.6, 0.14))
    arrow((0.3, 0), (0.3, 0.45), "$Q_d$", (0.17, 0.48))
    return figure


def tobe():
    position, measured, table = published.tobe_errors()[1]
    series = {"Blok": 20 + table["flash_rise_k"], "transient": 20 + table["flash_rise_transient_k"]}
    figure = lines(
        "Surface temperature", "Distance from the pitch point (mm)", "Temperature (°C)", table["position_mm"], series
    )
    figure.axes[0].plot(position, measured, ".", color="black", markersize=3, label="measured by Tobe and colleagues")
    legend(figure.axes[0])
    return figure


PICTURES = {"headline": headline, "coordinates": coordinates, "tobe": tobe}
