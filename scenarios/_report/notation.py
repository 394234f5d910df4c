"""A result's keys in words, and its numbers rounded for reading."""

import math
from typing import Any

from scenarios._result.keys import split_key
from scenarios._result.stages import in_stage

_WORDS = {word.lower(): word for word in ("DTE", "STE", "ISO", "FM0", "FM4", "Hertz", "Floquet", "Stavytskyi")}
_WORDS |= {"peclet": "Péclet", "center": "centre"}
_QUALIFIERS = {"max": "maximum", "min": "minimum", "mean": "mean"}
_LABELS = {
    "speed": "Pinion speed",
    "regime_worst": "Worst lubrication regime",
    "film_ratio_min": "Minimum film over roughness (λ)",
    "film_central": "Central film",
    "film_least": "Thinnest film",
    "pressure_max": "Peak contact pressure",
    "flash_rise_max": "Peak flash temperature rise",
    "flash_rise_transient_max": "Peak flash temperature rise, transient",
    "conjunction_temperature_max": "Peak contact temperature",
    "hot_spot": "Hot spot, from the pitch point",
    "mesh_force_max": "Peak mesh force",
    "mesh_force_peak": "Peak mesh force",
    "root_stress_max": "Peak root stress",
    "contact_state": "Tooth contact",
    "contact_loss_fraction": "Time with the teeth apart",
    "back_contact_fraction": "Time on the back flanks",
    "oil_fraction": "Oil's share of a pocket",
    "pattern_cycles": "Mesh cycles until the excitation repeats",
    "cycles": "Mesh cycles simulated",
    "energy_residual": "Energy balance error, relative to the losses",
    "floquet_multiplier_max": "Maximum Floquet multiplier",
    "other_response_dynamic_factor": "Dynamic factor of a second response",
    "churning_stavytskyi": "Churning by Stavytskyi",
    "churning_changenet_velex": "Churning by Changenet-Velex",
    "approach": "Path of approach",
    "recess": "Path of recess",
    "root_stress_pinion": "Pinion root stress",
    "root_stress_gear": "Gear root stress",
    "load_center": "Centre of the load on the face",
    "grid_change": "Change from the coarser grid",
    "pocket_pressure_max": "Peak pocket pressure",
    "trapping_air": "Trapping: pumping the air",
    "trapping_oil": "Trapping: added by the oil",
    "loss_forces": "Loss in your own forces",
    "loss_seals": "Seal loss",
    "loss_bearings": "Bearing loss",
}
"""By key, without its unit. Other keys are put into words by rule."""
MODIFICATIONS = {
    "tip_relief": "tip relief C_αa",
    "root_relief": "root relief",
    "profile_crowning": "profile crowning",
    "profile_slope": "profile slope",
    "crowning": "lead crowning C_β",
    "end_relief": "end relief",
    "lead_slope": "lead slope C_Hβ",
    "twist": "twist",
}
"""A flank's keys in words, with ISO's symbols."""
_PERCENT_DECIMALS = {"efficiency": 2, "efficiency_min": 2, "_fraction": 1, "energy_residual": 2, "grid_change": 1}
_EXACT = ("diameter_mm", "distance_mm", "pitch_mm", "start_mm", "pressure_angle_deg")
"""Endings of what goes on a drawing, which keeps more figures than a model can predict."""
_FOUR_FIGURES = ("contact_ratio", "overlap_ratio", "_hz", "_rpm")
_HOUR, _FEWEST_HOURS = 3600.0, 10
_BY_THE_HOUR = {"s": "h", "kJ": "kWh"}
"""Units that are 3600 times as large. A value of `_FEWEST_HOURS` or more of them is shown in them."""


def label(key: str) -> tuple[str, str]:
    """The name in words, and the unit. A stage's own figure has a key such as second.dynamic_factor."""
    stage, _, key = key.rpartition(".")
    name, unit = split_key(key)
    words = _LABELS.get(name) or _in_words(name.split("_"))
    words += in_stage(stage)
    return capitalized(words), "°" if unit == "deg" else unit


def capitalized(text: str) -> str:
    """Unlike `str.capitalize`, this keeps the capitals of a name or a symbol."""
    return text[:1].upper() + text[1:]


def _in_words(parts: list[str]) -> str:
    if len(parts) > 1 and parts[0] == "loss":
        parts = [*parts[1:], "loss"] if parts[-1] not in _QUALIFIERS else parts
    if len(parts) > 1 and parts[-1] in _QUALIFIERS:
        parts = [_QUALIFIERS[parts[-1]], *parts[:-1]]
    return " ".join(_WORDS.get(word, word) for word in parts)


def heading(key: str) -> str:
    name, unit = label(key)
    return f"{name} ({unit})" if unit else name


def shown(value: Any) -> str:
    """A value for reading, with four significant figures."""
    if isinstance(value, list | tuple):
        return ", ".join(map(shown, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e4 <= abs(value) < 1e9 else f"{value + 0.0:.4g}"
    return "–" if value is None else str(value)


def significant(value: float, figures: int = 3) -> str:
    """Rounded to so many figures, but never inside the whole part, and with an exponent only at the extremes."""
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{figures - 1}e}"
    magnitude = math.floor(math.log10(abs(float(f"{value:.{figures}g}"))))
    return f"{value:.{max(figures - 1 - magnitude, 0)}f}"


def rounded(key: str, value: Any) -> str:
    """A result's value as an engineer would quote it. Shares are in percent, with the sign."""
    if isinstance(value, list | tuple):
        return ", ".join(rounded(key, item) for item in value)
    if not isinstance(value, float):
        return shown(value)
    for ending, decimals in _PERCENT_DECIMALS.items():
        if key.endswith(ending):
            return f"{100 * value:z.{decimals}f} %"
    if key.endswith(_EXACT):
        return f"{round(value, 3):z.6g}"
    return significant(value, 4 if key.endswith(_FOUR_FIGURES) else 3)


def with_unit(text: str, unit: str) -> str:
    return f"{text}°" if unit in ("°", "deg") else f"{text} {unit}".strip()


def quantity(key: str, value: Any) -> str:
    """A result's value, rounded and with its unit."""
    unit = "" if value is None else label(key)[1]
    if isinstance(value, float):
        size, unit = fitting_unit(unit, value)
        value /= size
    return with_unit(rounded(key, value), unit)


def fitting_unit(unit: str, largest: float) -> tuple[float, str]:
    """A unit for values up to the `largest`, after its size in the given one. A life is given in hours."""
    if unit in _BY_THE_HOUR and abs(largest) >= _FEWEST_HOURS * _HOUR:
        return _HOUR, _BY_THE_HOUR[unit]
    return 1.0, unit
