"""Maps over a flank, drawn as a marking compound shows one: the face across, and the pinion's root below."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from scenarios._report import Result
from scenarios._report.charts import GREY, chart, colour_bar
from scenarios._report.topics.shared import FACE, gear_words

_PROFILE = "From the pitch point (mm)"
_LEVELS = 16
_UNTOUCHED = "#e9ecef"
_FLAT = 1e-6
"""Of the maximum value: a map that varies by less is a constant."""
_PLAIN = 0.01
"""In µm: a smaller modification, or difference between two, is none."""


def flank_map(
    title: str,
    label: str,
    position: np.ndarray,
    face: np.ndarray,
    values: np.ndarray,
    caption: str = "",
    *,
    touching: np.ndarray | None = None,
    limits: tuple[float, float] | None = None,
    colours: str = "YlOrRd",
    mark: str | None = "max",
    pinion: str = "pinion",
) -> Figure:
    """`values[position, face]` in bands of colour, with both axes in mm. `label` names the colour scale.

    The flank is grey where `touching` is false. Maps with the same `limits` share a scale. A cross marks the maximum
    value, or the minimum with `mark="min"`. `pinion` is what that gear is called.
    """
    figure, axes = chart(title, FACE, _PROFILE, caption)
    shown = np.ma.masked_array(values, False if touching is None else ~touching)
    low, high = limits or ((shown.min(), shown.max()) if shown.count() else (0.0, 1.0))
    if high - low <= _FLAT * abs(high):
        low, high = low - 0.5, high + 0.5
    levels = MaxNLocator(_LEVELS, steps=[1, 2, 5, 10]).tick_values(low, high)
    beyond = "max" if shown.count() and shown.max() > levels[-1] * (1 + _FLAT) else "neither"
    bands = axes.contourf(face, position, shown, levels, cmap=colours, extend=beyond)
    bands.set_edgecolor("face")  # Or the page shows through between the bands.
    axes.set_facecolor(_UNTOUCHED)
    axes.axhline(0, color=GREY, linestyle=":", linewidth=0.8)
    axes.set(xlim=(face[0], face[-1]), ylim=(position[0], position[-1]))
    if mark and shown.count() and shown.max() > shown.min():
        row, column = np.unravel_index(shown.argmax() if mark == "max" else shown.argmin(), shown.shape)
        axes.plot(face[column], position[row], "X", color="white", markeredgecolor="black", clip_on=False)
    for height, end in ((0.02, f"{pinion} root"), (0.93, f"{pinion} tip")):
        box = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1}
        axes.text(0.015, height, end, transform=axes.transAxes, fontsize=8, bbox=box)
    colour_bar(figure, axes, bands, label)
    return figure


def _without_rim(film: np.ndarray) -> tuple[float, float]:
    """The film swells where the load fades out, which must not set the scale."""
    return float(film.min()), float(np.quantile(film, 0.9))


def contact_maps(result: Result, only_pattern: bool = False) -> dict[str, Figure]:
    """Those of a `mesh` or a `contact` result. There are none without load, or in a result that was saved without."""
    arrays, named_map = result.arrays, partial(flank_map, pinion=gear_words(result)["pinion"])
    if "flank_load_n_per_mm" not in arrays or not arrays["flank_load_n_per_mm"].any():
        return {}
    grid, touching = (arrays["flank_position_mm"], arrays["flank_face_mm"]), arrays["flank_load_n_per_mm"] > 0

    def drawn(
        key: str, title: str, label: str, caption: str = "", colours: str = "YlOrRd", mark: str = "max"
    ) -> Figure:
        values = arrays[f"flank_{key}"]
        limits = (0.0, float(values.max())) if mark == "max" else _without_rim(values[touching])
        return named_map(
            title, label, *grid, values, caption, touching=touching, limits=limits, colours=colours, mark=mark
        )

    passing = (
        "The load on each point of the flank as it passes through the mesh. The cross marks the peak, and grey areas "
        "are never in contact."
    )
    made = {"contact_pattern": drawn("load_n_per_mm", "Contact pattern", "Load (N/mm)", passing)}
    if only_pattern:
        return made
    made["pressure_map"] = drawn("pressure_mpa", "Pressure over the flank", "Hertz pressure (MPa)")
    if arrays["flank_flash_rise_k"].any():
        made["flash_map"] = drawn("flash_rise_k", "Flash temperature over the flank", "Flash temperature by Blok (K)")
    if arrays["flank_film_um"].any():
        thinnest = "The minimum film of each contact, with inlet heating. The cross marks the thinnest film."
        made["film_map"] = drawn("film_um", "Oil film over the flank", "Thickness (µm)", thinnest, "Blues_r", "min")
    return made


def modification_maps(result: Result) -> dict[str, Figure]:
    """The drive flank's, and the coast flank's where that differs. There are none for plain, aligned teeth."""
    arrays, named_map = result.arrays, partial(flank_map, pinion=gear_words(result)["pinion"])
    if "modification_drive_um" not in arrays:
        return {}
    drive, coast = (arrays[f"modification_{flank}_um"] for flank in ("drive", "coast"))
    drive, coast = drive - drive.min(), coast - coast.min()
    deepest = float(max(drive.max(), coast.max()))
    if deepest < _PLAIN:
        return {}
    grid = arrays["flank_position_mm"], arrays["flank_face_mm"]
    caption = (
        "The gap between the flanks from the micro-geometry of both gears and the given misalignment. It leaves out "
        "the tilt of the shafts."
    )

    def drawn(title: str, gap: np.ndarray, caption: str) -> Figure:
        return named_map(title, "Gap (µm)", *grid, gap, caption, limits=(0.0, deepest), colours="PuBu", mark=None)

    if np.abs(drive - coast).max() < _PLAIN:
        return {"modification": drawn("Total modification", drive, caption)}
    return {
        "modification": drawn("Total modification, drive flank", drive, caption),
        "modification_coast": drawn("Total modification, coast flank", coast, "On the same scale as the drive flank."),
    }
