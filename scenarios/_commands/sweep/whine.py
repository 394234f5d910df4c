"""A sweep's whine at every speed, as figures and a table."""

from typing import Any

import numpy as np

from dynamics._response.whine import SIGNALS, Whine
from scenarios._result import Columns, in_units

_UNITS = {"bearing_force": "n", "mesh_force": "n", "dte": "um"}


def peak_figures(whine: Whine) -> list[dict[str, Any]]:
    return [
        in_units(
            {
                "stage": peak.stage,
                "harmonic": peak.harmonic,
                "speed_rpm": peak.speed,
                "frequency_hz": peak.frequency,
                "bearing_force_n": peak.bearing_force,
                "mode": peak.mode and peak.mode.name,
                "mode_number": peak.mode_number,
                "mode_frequency_hz": peak.mode and peak.mode.frequency,
                "integrated": peak.is_integrated,
                "at_range_end": peak.is_at_end,
            }
        )
        for peak in whine.peaks
    ]


def level_table(whine: Whine, is_train: bool) -> Columns:
    """In a train, the columns of each mesh frequency begin with the name of its first stage."""
    amplitudes = np.array([level.amplitudes for level in whine.levels])
    columns = {
        "speed_rpm": np.array([level.speed for level in whine.levels]),
        "integrated": np.array([int(level.is_integrated) for level in whine.levels]),
        "dynamic_factor": np.array([level.dynamic_factor or 1.0 for level in whine.levels]),
    }
    for family, signal, order in np.ndindex(amplitudes.shape[1:]):
        name, stage = SIGNALS[signal], f"{whine.stages[family][0]}_" if is_train else ""
        columns[f"{stage}order_{order + 1}_{name}_{_UNITS[name]}"] = amplitudes[:, family, signal, order]
    return in_units(columns)
