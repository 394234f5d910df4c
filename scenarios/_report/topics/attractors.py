"""Stable responses that coexist at one speed, and how likely each is."""

from typing import Any

from scenarios._report.notation import rounded
from scenarios._report.topics.shared import Rows

Attractor = dict[str, Any]
STARTS = "of the initial states within six static deflections"


def share_in_words(attractors: list[Attractor]) -> str:
    """Of the starts that end on any of these."""
    share = sum(attractor["basin_fraction"] for attractor in attractors)
    return f"{share:.0%} {STARTS}" if share >= 0.01 else f"under 1% {STARTS}"


def table(attractors: list[Attractor]) -> Rows | None:
    """With a column for the speed, if they have one."""
    columns = {
        "speed_rpm": "Speed (rpm)",
        "motion": "Motion",
        "dynamic_factor": "Dynamic factor",
        "dte_rms_um": "DTE, rms (µm)",
        "basin_fraction": "Share of the initial states",
        "threshold_deflections": "Smallest perturbation that starts it, in static deflections",
    }
    keys = [key for key in columns if attractors and key in attractors[0]]
    rows = [[rounded(key, attractor[key]) for key in keys] for attractor in attractors]
    return [[columns[key] for key in keys], *rows] if rows else None
