"""What the report of the losses says and shows of a train's stages."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenarios._commands.losses.charts import causes, seen_causes
from scenarios._report import Result, rounded
from scenarios._report.charts import COLOURS, RED, chart, legend
from scenarios._report.topics import oil
from scenarios._report.topics.shared import Rows, in_words, input_value
from scenarios._result.stages import PLANET_MESHES, mesh_figures, mesh_label

Summary = dict[str, Any]
_CIRCULATING = 1.05
"""Times the gearbox's power: a stage that carries more has some of it from a loop."""
_ROW_HEIGHT, _MARGINS, _LEAST_HEIGHT = 0.62, 0.6, 3.3
"""Of the picture of the power flow, in inches."""
_BOX = (0.37, 0.63)
"""Where a stage's box starts and ends, across that picture."""


def _loss(figures: Summary) -> float:
    return sum(oil.loss_parts(figures).values())


def _power(watts: float) -> str:
    """With enough figures to show what a stage loses."""
    return f"{abs(watts) / 1e3:.4g} kW" if abs(watts) >= 1e3 else f"{abs(watts):.4g} W"


def table(summary: Summary) -> Rows:
    rows = [["Stage", "Power in (W)", "Friction (W)", "All losses (W)", "Efficiency"]]
    for name, stage in {**summary["stages"], "All stages": summary}.items():
        powers = stage["input_power_w"], stage["loss_friction_w"], float(_loss(stage))
        rows.append([name, *(rounded("power_w", own) for own in powers), rounded("efficiency", stage["efficiency"])])
    return rows


def findings(result: Result) -> list[str]:
    summary = result.summary
    listed = [
        f"{name} {oil.watts(_loss(stage))} ({rounded('efficiency', stage['efficiency'])})"
        for name, stage in summary["stages"].items()
    ]
    found = [f"The losses by stage, with its efficiency: {', '.join(listed)}."] if len(listed) > 1 else []
    coefficients = [
        f"{own['friction_coefficient']:.3g} in stage {mesh_label(name)}"
        for name, own in mesh_figures(summary["stages"]).items()
        if "friction_coefficient" in own
    ]
    found += [f"The mean coefficient of friction is {'; '.join(coefficients)}."] if coefficients else []
    if bearings := [
        f"{name.replace('_planets', ' planets')} {oil.watts(power)}"
        for name, power in summary["bearing_losses_w"].items()
    ]:
        found.append(
            f"The bearings' losses: {', '.join(bearings)}. A shaft that joins two stages is counted in one of them."
        )
    through, entering = (
        max(abs(own["input_power_w"]) for own in summary["stages"].values()),
        abs(summary["input_power_w"]),
    )
    if through > _CIRCULATING * (entering + _loss(summary)):
        found.append(
            f"Power circulates between the stages: one carries {_power(through)}, for {_power(entering)} at the input."
        )
    return found + _of_planets(result)


def _of_planets(result: Result) -> list[str]:
    def is_oiled(stage: str) -> bool:
        methods = (input_value(result, key) for key in (f"stages.{stage}.lubrication.method", "lubrication.method"))
        return next(filter(None, methods), "none") != "none"

    planetary = [name for name, stage in result.summary["stages"].items() if PLANET_MESHES[0] in stage]
    uncounted = [name for name in planetary if f"{name}_planets" not in result.summary["bearing_losses_w"]]
    found = []
    if uncounted:
        where = in_words(uncounted)
        found.append(f"The planets' bearings are not counted in {where}. planet.bearing_mean_diameter adds them.")
    if uncounted != planetary:
        found.append(
            "A planet's bearing turns at the planet's speed relative to the carrier, under both mesh forces and the "
            "centrifugal force."
        )
    if any(map(is_oiled, planetary)):
        found.append(
            "In a planetary stage, the oil's drag is that of each gear's own rotation. It leaves out the carrier, "
            "the planets' orbit through the oil, and oil that is flung into a ring along the housing."
        )
    return found


def by_stage(summary: Summary) -> Figure:
    stages = summary["stages"]
    parts = causes({key: np.array([own[key] for own in stages.values()]) for key in summary if key.startswith("loss_")})
    figure, axes = chart("Losses by stage", "", "Mean power (W)")
    places, below = range(len(stages)), np.zeros(len(stages))
    for cause, values in (seen_causes(parts) if parts else {}).items():
        axes.bar(places, values, 0.55, below, color=oil.colour_of(cause), label=cause)
        below = below + values
    axes.set_xticks(places, list(stages), rotation=35 if len(stages) > 5 else 0)
    axes.set_xlim(-0.75, len(stages) - 0.25)
    axes.set_ylim(top=1.05 * below.max() or 1.0)
    axes.grid(False, axis="x")
    if parts:
        legend(axes)
    return figure


def power_flow(summary: Summary, over_a_cycle: bool) -> Figure:
    """A row for each stage, from the shafts that drive it to those that it drives."""
    stages = summary["stages"]
    note = "Each stage between the shafts that it joins, with its loss and efficiency."
    figure, axes = chart("Power flow", "", "", note + " The powers are net means over the cycle." * over_a_cycle)
    height = max(_LEAST_HEIGHT, _MARGINS + _ROW_HEIGHT * len(stages))
    figure.set_size_inches(figure.get_figwidth(), height)
    axes.set_position((0.03, 0.02, 0.94, 1 - _MARGINS / height))
    axes.set_title("Power flow", loc="left", x=0.128, y=1.0, pad=17, fontsize=11, fontweight="bold")
    spare = (height - _MARGINS) / (1.3 * _ROW_HEIGHT) - len(stages)
    axes.set(xlim=(0, 1), ylim=(len(stages) - 0.5 + max(spare, 0) / 2, -0.5 - max(spare, 0) / 2))
    axes.set_axis_off()
    maximum = max(abs(power) for stage in stages.values() for power in stage["shaft_powers_w"].values()) or 1.0
    downstream = sorted(stages.items(), key=lambda item: -max(item[1]["shaft_powers_w"].values()))
    for row, (name, stage) in enumerate(downstream):
        _draw_stage(axes, row, name, stage)
        powers = stage["shaft_powers_w"].items()
        _draw_shafts(axes, row, (0.0, _BOX[0]), {shaft: own for shaft, own in powers if own > 0}, maximum)
        _draw_shafts(axes, row, (_BOX[1], 1.0), {shaft: own for shaft, own in powers if own <= 0}, maximum)
    return figure


def _draw_stage(axes: Axes, row: int, name: str, stage: Summary) -> None:
    axes.fill_between(_BOX, row - 0.4, row + 0.4, facecolor="#eef2f6", edgecolor="#7b8491", linewidth=0.8)
    centred: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 8.5}
    axes.text(0.5, row - 0.23, name[:16], fontweight="bold", **centred)
    axes.text(0.5, row + 0.01, f"loses {_power(_loss(stage))}", color=RED, **centred)
    axes.text(0.5, row + 0.24, rounded("efficiency", stage["efficiency"]), **centred)


def _draw_shafts(axes: Axes, row: int, span: tuple[float, float], powers: dict[str, float], maximum: float) -> None:
    """As arrows whose widths grow with their powers."""
    for number, (shaft, power) in enumerate(powers.items()):
        level = row + 0.1 + 0.8 * ((number + 0.5) / len(powers) - 0.5)
        width = 0.5 + 5 * abs(power) / maximum
        arrow = {"width": width, "headwidth": width + 5, "headlength": 8, "color": COLOURS[0], "linewidth": 0}
        axes.annotate("", (span[1], level), (span[0], level), arrowprops=arrow)
        label = f"{shaft[:14]}: {_power(power)}"
        axes.annotate(label, (sum(span) / 2, level), (0, 6), textcoords="offset points", ha="center", fontsize=8.5)
