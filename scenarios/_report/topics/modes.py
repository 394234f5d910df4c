"""A result's modes: their table, where their energy lies, and which of them a mesh harmonic excites."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from scenarios._report import Result
from scenarios._report.charts import chart, colour_bar
from scenarios._report.topics.shared import Rows

HARMONICS = (1, 2, 3, 4)
"""Those whose resonances are looked for."""
_EXCITED = 0.01
"""The mesh's share of a mode's strain energy from which the transmission error can excite it."""
_BODIES = {"m": "motor", "1": "pinion", "2": "gear", "l": "load"}
_MOTIONS = {"theta": "twist", "x": "radial x", "y": "radial y", "z": "axial", "slope": "tilt", "bend": "shaft bending"}
_MOST_TICKS = 24


@dataclass(frozen=True)
class Mode:
    """`number` counts from 1. A result that was saved with frequencies alone has no names and no damping."""

    number: int
    frequency: float
    name: str = ""
    damping_ratio: float | None = None
    mesh_share: float = 1.0
    stage_shares: dict[str, float] = field(default_factory=dict, compare=False)

    def share_of(self, stage: str) -> float:
        """Of the strain energy, in one stage's meshes. A pair's stage has no name."""
        return self.stage_shares.get(stage, self.mesh_share)

    def is_excited_by(self, stage: str) -> bool:
        return self.share_of(stage) >= _EXCITED

    @property
    def is_excited(self) -> bool:
        return self.mesh_share >= _EXCITED

    @property
    def title(self) -> str:
        """Its name in a report, which for two of the names in a summary is the field's own term."""
        return "mesh mode" if self.name == "teeth" else self.name.replace("bounce", "radial translation")

    def __str__(self) -> str:
        if not self.name:
            return f"the mode of {self.frequency:.0f} Hz"
        named = self.title if self.name == "teeth" else f"mode “{self.title}”"
        return f"the {named} ({self.frequency:.0f} Hz)"


def modes_of(summary: dict[str, Any], frequencies: list[float]) -> list[Mode]:
    """The summary's named modes, or else plain ones at these frequencies."""
    if "modes" not in summary:
        return [Mode(number, frequency) for number, frequency in enumerate(frequencies, 1)]
    fields = "frequency_hz", "name", "damping_ratio", "mesh_share", "stage_shares"
    return [
        Mode(number, *(mode[key] for key in fields if key in mode)) for number, mode in enumerate(summary["modes"], 1)
    ]


def harmonic_name(order: float, stage: str = "") -> str:
    name = {0.5: "half the mesh frequency", 1: "the mesh frequency"}.get(order, f"mesh harmonic {order}")
    return f"{name} of stage {stage}" if stage else name


def table(modes: list[Mode], hertz_per_rpm: float, stage: str = "") -> Rows | None:
    """In a train, `hertz_per_rpm` is that of this `stage`."""
    if modes[0].damping_ratio is None:
        return None
    header = ["Mode", "Name", "Frequency (Hz)", "Damping ratio", "Share of the strain energy in the mesh"]
    rows = [
        [str(mode.number), mode.title, f"{mode.frequency:.0f}", f"{mode.damping_ratio:.3f}", f"{mode.mesh_share:.0%}"]
        for mode in modes
    ]
    if hertz_per_rpm:
        header.append(f"Meets {harmonic_name(1, stage)} at (rpm)")
        for row, mode in zip(rows, modes, strict=True):
            row.append(f"{mode.frequency / hertz_per_rpm:.0f}")
    return [header, *rows]


def energy_picture(result: Result) -> dict[str, Figure]:
    """Nothing for a single mode, whose name says it all, or for a train, which has too many."""
    if len(result.arrays.get("mode_energy", ())) < 2 or "stages" in result.summary:
        return {}
    shares: dict[tuple[str, str], Any] = defaultdict(float)
    for coordinate, share in zip(result.arrays["mode_coordinates"], result.arrays["mode_energy"].T, strict=True):
        motion, *_, body = coordinate.split("_")
        shares[body, motion.rstrip("0123456789")] += share
    order = [(body, motion) for body in _BODIES for motion in _MOTIONS if (body, motion) in shares]
    caption = "x runs along the drive flank's line of action, and y across it."
    figure, axes = chart("Distribution of each mode's kinetic energy", "Mode, by its number in the table", "", caption)
    box, count = axes.get_position(), len(result.arrays["mode_energy"])
    axes.set_position((0.27, box.y0, box.x1 - 0.27, box.height + 0.05))
    axes.set_title(axes.get_title("left"), loc="left", x=-0.23, y=1.03, fontsize=11, fontweight="bold")
    drawn = axes.pcolormesh(
        np.arange(count + 1) + 0.5,
        np.arange(len(order) + 1) - 0.5,
        100 * np.array([shares[key] for key in order]),
        cmap="Blues",
        vmin=0,
        vmax=100,
        edgecolors="white",
        linewidth=0.5,
    )
    axes.set_xticks(range(1, count + 1, 1 + count // _MOST_TICKS))
    axes.set_yticks(range(len(order)), [f"{_BODIES[body]} {_MOTIONS[motion]}" for body, motion in order])
    axes.tick_params(labelsize=8)
    axes.invert_yaxis()
    colour_bar(figure, axes, drawn, "Share of the kinetic energy (%)")
    return {"modes": figure}
