"""The figures and sentences about losses and the film that several reports have."""

from typing import Any

from matplotlib.figure import Figure

from scenarios._report import quantity
from scenarios._report.charts import COLOURS, bars

_CAUSES = ("friction", "bearings", "churning", "seals", "trapping", "windage", "jet", "damping", "extra")
_NO_POWER = 1e-10
"""In W. Less is a rounding error."""
_NOTABLE_FEED = 1e-3
"""Of the input power. If the user's forces feed in more, the efficiency's sentence names it."""


def colour_of(cause: str) -> str:
    """A cause has one colour in every plot."""
    return COLOURS[min(_CAUSES.index(cause) if cause in _CAUSES else len(COLOURS), len(COLOURS) - 1)]


def watts(power: float) -> str:
    return quantity("power_w", float(power))


def cause_of(key: str) -> str:
    return key.removeprefix("loss_").removesuffix("_w")


def loss_parts(summary: dict[str, Any]) -> dict[str, float]:
    """By cause, the largest first."""
    keys = [key for key in summary if key.startswith("loss_") and key.endswith("_w") and abs(summary[key]) > 1e-12]
    return {cause_of(key): summary[key] for key in sorted(keys, key=lambda key: -summary[key])}


def loss_breakdown(summary: dict[str, Any]) -> Figure:
    caption = ""
    if summary["loss_churning_w"] and "churning_stavytskyi_w" in summary:
        first, second = watts(summary["churning_stavytskyi_w"]), watts(summary["churning_changenet_velex_w"])
        caption = f"Churning by Stavytskyi is {first}, and by Changenet-Velex {second}."
    return by_cause("Losses", "Mean power (W)", loss_parts(summary), caption)


def by_cause(title: str, x_label: str, parts: dict[str, float], caption: str = "") -> Figure:
    figure = bars(title, x_label, parts or {"none": 0.0}, caption)
    for bar, cause in zip(figure.axes[0].patches, parts, strict=False):
        bar.set_facecolor(colour_of(cause))
    return figure


def loss_finding(summary: dict[str, Any]) -> str:
    listed = ", ".join(f"{name} {watts(power)}" for name, power in loss_parts(summary).items()) or "no losses"
    taken_in = summary["input_power_w"] if abs(summary["input_power_w"]) > _NO_POWER else 0.0
    power = f"{taken_in / 1e3:.4g} kW in"
    if summary["output_power_w"] < 0 and taken_in < 0:
        way = "output to the input" if "stages" in summary else "gear to the pinion"
        power = f"{-summary['output_power_w'] / 1e3:.4g} kW, which flows from the {way}"
    if (fed_in := -summary.get("loss_forces_w", 0.0)) > max(_NOTABLE_FEED * abs(taken_in), _NO_POWER):
        power += f", and {fed_in / 1e3:.4g} kW from your forces"
    text = f"Efficiency is {summary['efficiency']:.2%} at {power}: {listed}."
    if summary.get("friction_assumed"):
        text += " That uses the default mesh.friction, which on polished gears gives three times the measured loss."
    return text


def trapping_finding(summary: dict[str, Any]) -> str:
    """A saved result may be older than the split into air and oil."""
    text = (
        f"Oil fills {100 * summary['oil_fraction']:.2g} % of a pocket, whose pressure reaches "
        f"{quantity('pressure_mpa', summary['pocket_pressure_max_mpa'])}. All pockets together lose "
        f"{watts(summary['loss_trapping_w'])}"
    )
    if "trapping_air_w" not in summary:
        return f"{text}."
    air, oil = watts(summary["trapping_air_w"]), watts(summary["trapping_oil_w"])
    return f"{text}: {air} to pump the air, which no change to the oil will save, and {oil} more for the oil in it."


def contact_finding(summary: dict[str, Any]) -> str:
    text = (
        f"Contact pressure reaches {summary['pressure_max_mpa']:.0f} MPa. The flash temperature by Blok reaches "
        f"{summary['flash_rise_max_k']:.1f} K, {summary['hot_spot_mm']:+.2f} mm from the pitch point."
    )
    if summary["film_least_um"] is None:
        return f"{text} The pair runs dry, so there is no oil film."
    return (
        f"{text} The thinnest film is {summary['film_least_um']:.3g} µm, "
        f"or {summary['film_ratio_min']:.2g} times the roughness: {summary['regime_worst']} lubrication."
    )
