"""A result's gearbox, with what its pictures share: one colour for each shaft, and axes to scale."""

from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from dynamics._train import HOUSING, PAIR
from scenarios._report.charts import COLOURS, GREY, chart
from scenarios._result import Columns
from scenarios._result.gearbox import Bearing, Load, Step, Wheel, parts_in

INK = "#1c2430"
SMALL = 8.0
"""The size of the words in a drawing."""
_PLANETS = "#a88a00"


class Parts:
    def __init__(self, arrays: Columns) -> None:
        self.wheels, self.steps = parts_in(arrays, Wheel), parts_in(arrays, Step)
        self.bearings, self.loads = parts_in(arrays, Bearing), parts_in(arrays, Load)
        self.shafts = list(dict.fromkeys(step.shaft for step in self.steps))
        self.colours = dict(zip(self.shafts, cycle(COLOURS[:-1]), strict=False)) | {HOUSING: GREY, "": _PLANETS}
        self.is_pair = {wheel.stage for wheel in self.wheels} == {PAIR}
        self.stages: dict[str, list[Wheel]] = {}
        for wheel in self.wheels:
            self.stages.setdefault(wheel.stage, []).append(wheel)

    def steps_of(self, shaft: str) -> list[Step]:
        return [step for step in self.steps if step.shaft == shaft]


def tint(colour: str, strength: float) -> tuple[float, ...]:
    """Mixed with white, so that it hides what lies behind."""
    return tuple(1 - strength * (1 - part) for part in to_rgb(colour))


def sheet(title: str, x: str, y: str, caption: str, height: float = 4.2) -> tuple[Figure, Axes]:
    """A chart of this height in inches, with the usual margins and no grid."""
    figure, axes = chart(title, x, y, caption)
    figure.set_figheight(height)
    axes.set_position((0.13, 0.5 / height, 0.84, 1 - 1.15 / height))
    axes.set_title(title, loc="left", y=1, pad=32, fontsize=11, fontweight="bold")
    axes.grid(False)
    return figure, axes


def to_scale(axes: Axes, margin: float = 0.06) -> None:
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(margin)
    axes.autoscale_view()


def key(axes: Axes, columns: int = 4) -> None:
    """The legend, in up to two rows between the title and the plot."""
    count = len(axes.get_legend_handles_labels()[1])
    axes.legend(
        ncols=max(min(count, columns), (count + 1) // 2),
        loc="lower left",
        bbox_to_anchor=(0, 1),
        borderaxespad=0,
        frameon=False,
        fontsize=SMALL if count <= 2 * columns else 0.75 * SMALL,
        handlelength=1.7,
        handletextpad=0.4,
        columnspacing=0.9,
        labelspacing=0.2,
    )
