"""What the load on a flank means: its tips and edges, its film and its temperature."""

from collections.abc import Callable
from typing import Any

from scenarios._report import Result, Verdict, caution, good, problem, quantity
from scenarios._report.topics.shared import is_given, optimize_command
from scenarios._result import SIDES
from scenarios._result.stages import in_stage

LABELS = {
    "tip_load_fraction": "Load on the tips, relative to the peak",
    "edge_load_fraction": "Load on the face's ends, relative to the peak",
}
_CARRYING = 0.4
"""Of the peak: the load from which a tip or an edge counts as carrying."""
_LOPSIDED = 1.5
"""One end of the face takes the load if it carries so many times as much as the other."""
_AT_THE_PEAK = 0.9
_UNEVEN = 1.6
"""A face load factor beyond what usual crowning gives."""
_COVERED_WARNINGS = ("The teeth's tips carry load", "An end of the face carries load")
_WEARING, _THIN = 0.4, 1.0
"""Film over roughness. Below the second the asperities carry most of the load, and below the first nearly all."""
_SCUFFING = 150.0
"""In °C: about the lowest contact temperature at which an oil without additives lets steel scuff."""


def tips_and_edges(result: Result) -> list[Verdict]:
    """Nothing for a given stiffness, or without load."""
    tip, edge = result.summary.get("tip_load_fraction"), result.summary.get("edge_load_fraction")
    if tip is None or edge is None or not result.arrays["flank_load_n_per_mm"].any():
        return []
    found = [_tips(result, tip)] if tip > _CARRYING else []
    found += [_edges(result, edge)] if edge_carries(result.summary) else []
    clear = f"The load stays off the tips and the ends of the face, which carry {tip:.0%} and {edge:.0%} of the peak."
    return found or [good(clear)]


def edge_carries(s: dict[str, Any]) -> bool:
    return (s["edge_load_fraction"] or 0) > _CARRYING


def _tips(result: Result, share: float) -> Verdict:
    relieved = is_given(result, *(f"{side}.{flank}tip_relief" for side in SIDES for flank in ("", "coast.")))
    remedy = "The tip relief C_αa is too small for this load." if relieved else "Add tip relief C_αa."
    return caution(
        f"The tips carry up to {share:.0%} of the peak load. The pressure on a tip corner is far above the Hertzian "
        f"value, and scuffing starts there. {remedy} {optimize_command(result)} sizes it."
    )


def _edges(result: Result, share: float) -> Verdict:
    first, last = result.arrays["flank_load_n_per_mm"].max(axis=0)[[0, -1]]
    if max(first, last) < _LOPSIDED * min(first, last):
        return caution(
            f"The ends of the face carry up to {share:.0%} of the peak load, so any misalignment puts the peak on an "
            "edge. More crowning C_β or end relief would unload them."
        )
    judge = problem if share > _AT_THE_PEAK else caution
    return judge(
        f"The load is concentrated towards the {'positive' if last > first else 'negative'} end of the face, whose "
        f"edge carries {share:.0%} of the peak. Centre it with a lead slope C_Hβ or better alignment, and add "
        "crowning C_β for the remaining misalignment."
    )


def uneven_face(s: dict[str, Any]) -> list[Verdict]:
    """For a result without the contact pattern."""
    if (factor := s.get("face_load_factor") or 0) <= _UNEVEN or not s["dynamic_factor"]:
        return []
    return [
        caution(
            f"The load is uneven across the face: its peak is {factor:.2f} times its mean. `gearpair mesh` shows the "
            "contact pattern, and whether an edge carries load."
        )
    ]


def over_a_sweep(passes: list[tuple[str, dict[str, list[Any]]]], place: Callable[[int], str]) -> list[Verdict]:
    """The thinnest film and the hottest contact among a sweep's points, if they are a concern.

    Each of the `passes` is a mesh's name, and its figures in one direction.
    """
    films, contacts = [], []
    for mesh, rows in passes:
        where = in_stage(mesh)
        for i in (i for i, ratio in enumerate(rows.get("film_ratio_min", [])) if ratio):
            films.append((rows["film_ratio_min"][i], i, where))
            contacts.append((rows["conjunction_temperature_max_c"][i], i, where))
    if not films:
        return []
    concerns = []
    ratio, i, where = min(films)
    if ratio < _WEARING:
        concerns.append(f"at {place(i)} the film is only {ratio:.2g} times the roughness{where}")
    temperature, i, where = max(contacts)
    if temperature > _SCUFFING:
        concerns.append(f"at {place(i)} the contact reaches {temperature:.0f} °C{where}")
    return (
        [caution(f"The bands to avoid consider only vibration. Check the lubrication too: {', and '.join(concerns)}.")]
        if concerns
        else []
    )


def warnings_beyond(result: Result) -> list[str]:
    """Without those that `tips_and_edges` says again."""
    return [warning for warning in result.warnings if not any(text in warning for text in _COVERED_WARNINGS)]


def film(result: Result) -> list[Verdict]:
    """Nothing for a dry pair, or teeth that never touch.

    A thin film is never more than a caution: what it may be depends on the oil's additives, which only a rating knows.
    """
    s = result.summary
    if not (ratio := s["film_ratio_min"]):
        return []
    text = f"The thinnest film is {quantity('film_um', s['film_least_um'])}, {ratio:.2g} times the roughness"
    assumed = "" if is_given(result, "oil.") else " That is with the default oil: give your own."
    if ratio >= _THIN:
        return [good(f"{text}: {s['regime_worst']} lubrication.{assumed}")]
    return [
        caution(
            f"{text}. That is boundary lubrication, which is common in slow or heavily loaded gears: the flanks rely "
            "on the oil's additives. `gearpair rate` shows whether they are safe against micropitting. Smoother "
            f"flanks, or a more viscous or cooler oil, would raise the ratio.{assumed}"
        )
    ]


def scuffing(s: dict[str, Any]) -> list[Verdict]:
    if not s["film_ratio_min"] or s["conjunction_temperature_max_c"] <= _SCUFFING:
        return []
    return [
        caution(
            f"The contact reaches {s['conjunction_temperature_max_c']:.0f} °C, {s['hot_spot_mm']:+.2f} mm from the "
            f"pitch point. From about {_SCUFFING:.0f} °C an oil without additives may scuff: check the oil's rating, "
            "or unload that point with tip relief."
        )
    ]
