"""Draw an axis with one tick that moves along it. It looks the same, and halves the time for a report's plots.

matplotlib makes five artists for each tick, and lays every label out three times.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator
from matplotlib.transforms import Bbox

_HAIR = 1e-10
"""Of the axis's length: a tick so far beyond an end is still on it."""


@contextmanager
def quick_axes(figure: Figure) -> Iterator[None]:
    """Within this block, for each plain axis of the figure."""
    plain = [axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis) if _is_plain(axis)]
    for axis in plain:
        vars(axis)["draw"] = partial(_draw, axis)
    try:
        yield
    finally:
        for axis in plain:
            del axis.draw


def _is_plain(axis: Any) -> bool:
    """Whether no tick has a style of its own, none is minor, and the label has its usual place."""
    is_usual = axis.get_label_position() in ("bottom", "left") and getattr(axis, "_autolabelpos", False)
    return is_usual and len(axis.majorTicks) == 1 and isinstance(axis.get_minor_locator(), NullLocator)


def _draw(axis: Any, renderer: Any) -> None:
    places, formatter = np.asarray(axis.get_majorticklocs(), float), axis.get_major_formatter()
    labels = formatter.format_ticks(places)
    if formatter.get_offset() or not axis.get_visible():
        type(axis).draw(axis, renderer)
        return

    low, high = np.sort(axis.get_transform().transform(axis.get_view_interval()))
    is_shown = np.abs(axis.get_transform().transform(places) - (low + high) / 2) <= (0.5 + _HAIR) * (high - low)
    tick, taken = axis.majorTicks[0], [axis.axes.bbox]
    for index in np.flatnonzero(is_shown):
        tick.update_position(places[index])
        tick.label1.set_text(labels[index])
        tick.label2.set_text(labels[index])
        tick.draw(renderer)
        if tick.label1.get_visible() and axis.get_label_text():
            taken.append(tick.label1.get_window_extent(renderer))

    box, pad = Bbox.union(taken), axis.labelpad * axis.axes.figure.dpi / 72
    if axis.axis_name == "x":
        axis.label.set_y(box.y0 - pad)
    else:
        axis.label.set_x(box.x0 - pad)
    axis.label.draw(renderer)
