"""What `optimize` gained, and all that it made worse or could not meet."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from dynamics._design.goal import SCUFFING_SAFETY
from scenarios._report import Result, Verdict, caution, good, problem, quantity, significant
from scenarios._report.topics.shared import gear_words

Summary = dict[str, Any]

_STE, _PRESSURE = "ste_first_harmonic_um", "pressure_max_mpa"
_WEIGHTED, _SCUFFING = "ste_ripple_weighted_um", "scuffing_safety"
_EQUIVALENT = "pressure_equivalent_mpa"
_AMPLE = 2.0
"""A safety that is so many times the required one may fall without a caution."""
_ROUNDING = 1e-6
_CLEARLY, _AUDIBLE = 1.15, 0.03
"""A figure that was not judged is worse when it is so many times greater, and for an error also by so many µm."""
_MORE_STRESS = 1.05
"""The same for a stress."""
_SHARE_SLACK = 0.005
_PLACES = {
    "tip": ("a tip", {"tip_relief", "profile_crowning"}),
    "edge": ("an end of the face", {"crowning", "end_relief"}),
}
"""Each with the modifications that can unload it."""


def torque_text(torque: float) -> str:
    """To four figures, without trailing zeros."""
    return f"{float(significant(torque, 4)):g}"


def condition(named: dict[str, float]) -> str:
    deviations = [
        f"{key.removesuffix('_um').replace('_', ' ')} {size:+g} µm" for key, size in named.items() if key != "torque_nm"
    ]
    return f"{torque_text(named['torque_nm'])} N·m" + (f" with {' and '.join(deviations)}" if deviations else "")


def tip_key(figures: Summary) -> str:
    """Of the load that the tips' limit applies to. An older result has only their corners'."""
    return "tip_region_load_fraction" if "tip_region_load_fraction" in figures else "tip_load_fraction"


def _share(figures: Summary, place: str) -> float:
    return float(figures[tip_key(figures) if place == "tip" else "edge_load_fraction"] or 0.0)


def verdicts(result: Result) -> list[Verdict]:
    summary, found = result.summary, list[Verdict]()
    judges = _gain, _life, partial(_roots, gears=gear_words(result)), _scuffing, _limits
    for name, flank in summary["flanks"].items():
        own = [each for judge in judges for each in judge(summary, flank)]
        if len(summary["flanks"]) > 1:
            own = [Verdict(each.level, f"In {name}, {each.text[0].lower()}{each.text[1:]}") for each in own]
        found += own
    found += [*_worse_torques(result), *_worse_if_nominal(result), *_between(result), *_at_speed(summary)]
    if not summary["tolerances_um"]:
        found.append(caution("No tolerance was given, so this is for perfect gears. Try --tolerance misalignment=15."))
    return found


def _change(flank: Summary, key: str) -> str:
    return f"from {quantity(key, flank['before'][key])} to {quantity(key, flank['after'][key])}"


def _goes(flank: Summary, key: str) -> str:
    before, after = (quantity(key, flank[when][key]) for when in ("before", "after"))
    return f"stays at {after}" if before == after else f"goes from {before} to {after}"


def _rises(flank: Summary, key: str) -> bool:
    """By enough to show."""
    before, after = flank["before"][key], flank["after"][key]
    return bool(after > before) and quantity(key, after) != quantity(key, before)


def _beyond(summary: Summary, figures: Summary, place: str) -> bool:
    return bool(_share(figures, place) > summary[f"{place}_limit_fraction"] + _SHARE_SLACK)


def _reason(summary: Summary, flank: Summary) -> str:
    """Of a figure that has got worse: the limits that the start broke."""
    before, gains = flank["before"], []
    if unloaded := [words for place, (words, _) in _PLACES.items() if _beyond(summary, before, place)]:
        gains.append(f"taking the load off {' and '.join(unloaded)}")
    if before[_PRESSURE] > max(flank["pressure_limit_mpa"] * (1 + _ROUNDING), flank["after"][_PRESSURE]):
        gains.append("the lower pressure")
    elif (limit := flank.get("equivalent_limit_mpa")) and before[_EQUIVALENT] > max(limit, flank["after"][_EQUIVALENT]):
        gains.append("the lower equivalent pressure")
    return f" That is the price of {', and of '.join(gains)}." if gains else ""


def _gain(summary: Summary, flank: Summary) -> Iterator[Verdict]:
    if flank["kept"]:
        yield caution("The search found nothing better than the case's own flanks, so they stay as they are.")
        return
    if flank["after"].get(_WEIGHTED) is not None:
        if _rises(flank, _WEIGHTED):
            yield caution(
                f"The STE's ripple over the duty cycle rises {_change(flank, _WEIGHTED)}.{_reason(summary, flank)}"
            )
        else:
            yield good(f"The STE's ripple over the duty cycle {_goes(flank, _WEIGHTED)}.")
    if not _rises(flank, _STE):
        yield good(f"The STE's worst first harmonic {_goes(flank, _STE)}.")
    else:
        reason = _reason(summary, flank)
        if not _rises(flank, "ste_ripple_um"):
            reason = f" The first six harmonics together do not rise: their ripple {_goes(flank, 'ste_ripple_um')}."
        yield caution(f"The STE's worst first harmonic rises {_change(flank, _STE)}.{reason}")
    if _rises(flank, "ste_ripple_um") and not _rises(flank, _STE):
        yield caution(f"The STE's first six harmonics together rise {_change(flank, 'ste_ripple_um')}.")
    if _rises(flank, _PRESSURE):
        reason = _reason(summary, flank) or " A lower --pressure-limit would reduce it, at the cost of more noise."
        yield caution(f"The peak pressure rises {_change(flank, _PRESSURE)}.{reason}")
    else:
        yield good(f"The peak pressure {_goes(flank, _PRESSURE)}.")


def _life(summary: Summary, flank: Summary) -> Iterator[Verdict]:
    if (pressure := flank["after"].get(_EQUIVALENT)) is None:
        return
    said, given = "The equivalent pressure over the duty cycle", summary["equivalent_limit_mpa"]
    if given and pressure > given * (1 + _ROUNDING):
        yield problem(
            f"{said} is {quantity(_EQUIVALENT, pressure)}, above the limit of {given:g} MPa. No micro-geometry was "
            "found that meets it: ease the other limits, or use larger gears."
        )
    if _rises(flank, _EQUIVALENT):
        reason = _reason(summary, flank) or " A lower --equivalent-limit would reduce it, at the cost of more noise."
        yield caution(f"{said} rises {_change(flank, _EQUIVALENT)}, so the flanks will pit sooner.{reason}")
    elif not flank["kept"]:
        yield good(f"{said} {_goes(flank, _EQUIVALENT)}.")


def _roots(summary: Summary, flank: Summary, gears: dict[str, str]) -> Iterator[Verdict]:
    keys = {gear: key for side, gear in gears.items() if flank["after"].get(key := f"root_stress_{side}_mpa")}
    if not keys:
        return
    highest, given = max(flank["after"][key] for key in keys.values()), summary["root_limit_mpa"]
    if given and highest > given * (1 + _ROUNDING):
        yield problem(
            f"The root stress is {quantity('root_mpa', highest)}, above the limit of {given:g} MPa. No micro-geometry "
            "was found that meets it: ease the other limits, or use a larger module."
        )
    if risen := [f"{_change(flank, key)} in the {gear}" for gear, key in keys.items() if _rises(flank, key)]:
        reason = _reason(summary, flank) or " A lower --root-limit would reduce it, at the cost of more noise."
        yield caution(f"The root stress rises {', and '.join(risen)}.{reason}")
    elif not flank["kept"]:
        changes = (f"{_goes(flank, key)} in the {gear}" for gear, key in keys.items())
        yield good(f"The root stress {', and '.join(changes)}.")


def _scuffing(summary: Summary, flank: Summary) -> Iterator[Verdict]:
    if (safety := flank["after"].get(_SCUFFING)) is None:
        return
    given, said = summary["scuffing_safety_limit"], f"The safety against scuffing {_goes(flank, _SCUFFING)}"
    advice = "Use an oil with a higher oil.scuffing_stage, or cool it."
    if given and safety < given * (1 - _ROUNDING):
        yield problem(f"{said}, below the required {given:g}. No micro-geometry was found that meets it. {advice}")
    elif safety < 1:
        yield problem(f"{said}, so the flanks would scuff. {advice}")
    elif not given and safety < SCUFFING_SAFETY * (1 - _ROUNDING):
        yield caution(f"{said}, which is below {SCUFFING_SAFETY:g}. {advice}")
    elif _rises({"before": flank["after"], "after": flank["before"]}, _SCUFFING):
        if safety < _AMPLE * (given or SCUFFING_SAFETY):
            yield caution(f"The safety against scuffing falls {_change(flank, _SCUFFING)}.")
        else:
            yield good(f"{said}, which is still ample.")
    elif not flank["kept"]:
        yield good(f"{said}.")


def _limits(summary: Summary, flank: Summary) -> Iterator[Verdict]:
    after, given = flank["after"], summary["pressure_limit_mpa"]
    if given and after[_PRESSURE] > given * (1 + _ROUNDING):
        yield problem(
            f"The pressure is {quantity(_PRESSURE, after[_PRESSURE])}, above the limit of {given:g} MPa. No "
            "micro-geometry was found that meets it: ease the limits on tips and edges, or use larger gears."
        )
    if after["tip_load_fraction"] is None:
        return
    for place, (words, remedies) in _PLACES.items():
        if _beyond(summary, after, place):
            share, limit = _share(after, place), summary[f"{place}_limit_fraction"]
            advice = "No design within the limit was found"
            if unused := sorted(remedies - set(summary["free"])):
                advice = f"Add {' or '.join(unused)} to --free"
            yield problem(f"The load on {words} is {share:.0%} of the peak, above the limit of {limit:.0%}. {advice}.")
    if not any(_beyond(summary, after, place) for place in _PLACES):
        before = flank["before"]
        tips, edges = (f"{_share(after, place):.0%} (before: {_share(before, place):.0%})" for place in _PLACES)
        rises = [_PLACES[place][0] for place in _PLACES if _share(after, place) > _share(before, place) + _SHARE_SLACK]
        said = f"The tips carry at most {tips} of the peak load, and the ends of the face {edges}."
        rise = f"The load on {' and on '.join(rises)} is more than before, but within the limits."
        yield caution(f"{said} {rise}") if rises else good(said)


def _clearly_worse(after: Any, before: Any) -> Any:
    return after > np.maximum(_CLEARLY * before, before + _AUDIBLE)


def _worse_torques(result: Result) -> Iterator[Verdict]:
    """The worst torque may gain at the cost of another."""
    table, worse = result.tables["conditions"], []
    for torque in result.summary["torques_nm"]:
        before, after = (table[f"{when}_{_STE}"][table["torque_nm"] == torque].max() for when in ("before", "after"))
        if _clearly_worse(after, before):
            worse.append(f"{torque_text(torque)} N·m ({significant(before)} to {significant(after)} µm)")
    if worse and len(result.summary["torques_nm"]) > 1:
        yield caution(f"The first harmonic is greater than before at {', '.join(worse)}.")


def _worse_if_nominal(result: Result) -> Iterator[Verdict]:
    """A stress may fall at the worst torque and tolerance, and yet rise for the nominal gears."""
    table, summary, worse = result.tables["conditions"], result.summary, []
    nominal = np.ones(len(table["torque_nm"]), bool)
    for name in summary["tolerances_um"]:
        nominal &= table[f"{name}_um"] == 0
    stresses = {_PRESSURE: "pressure"}
    stresses |= {f"root_stress_{side}_mpa": f"{gear}'s root stress" for side, gear in gear_words(result).items()}
    for key, words in stresses.items():
        if summary["after"].get(key) is None or _rises(summary, key):
            continue
        before, after = (table[f"{when}_{key}"] for when in ("before", "after"))
        if (risen := nominal & (after > _MORE_STRESS * before)).any():
            row = np.argmax(after * risen)
            change = f"from {quantity(key, float(before[row]))} to {quantity(key, float(after[row]))}"
            worse.append(f"the {words} {change} at {torque_text(table['torque_nm'][row])} N·m")
    if worse:
        opening = "For the nominal gears, some" if summary["tolerances_um"] else "Some"
        yield caution(f"{opening} stresses rise although their worst values do not: {', '.join(worse)}.")


def _between(result: Result) -> Iterator[Verdict]:
    """The search sees only the given torques, and the corners of the tolerances."""
    table, judged, torques = result.tables["over_torque"], result.summary["after"][_STE], result.summary["torques_nm"]
    inside = np.zeros(len(table["torque_nm"]), bool)
    for own in ([each for each in torques if each > 0], [each for each in torques if each < 0]):
        if own:
            inside |= (min(own) <= table["torque_nm"]) & (table["torque_nm"] <= max(own))
    harmonics = table[f"after_worst_{_STE}"] * inside
    if _clearly_worse(harmonics.max(), judged):
        torque, reached = table["torque_nm"][harmonics.argmax()], quantity(_STE, float(harmonics.max()))
        advice = "" if result.summary.get("table") else f" Add {torque_text(torque)} to --torques."
        yield caution(f"Between the given torques, the first harmonic reaches {reached}.{advice}")
    if "scatter" in result.tables and _clearly_worse(most := result.tables["scatter"][f"after_{_STE}"].max(), judged):
        reached = quantity(_STE, float(most))
        yield caution(
            f"Inside the tolerances the first harmonic reaches {reached}, which is more than at their limits."
        )


def _at_speed(summary: Summary) -> Iterator[Verdict]:
    if not (runs := summary["dynamics"]):
        return
    speed, doubts = f"At {runs[0]['speed_rpm']:.0f} rpm", list[Verdict]()
    for run in runs:
        where = f"{speed} and {torque_text(run['torque_nm'])} N·m"
        if run["after"]["contact_loss_fraction"] > 0:
            apart = _goes(run, "contact_loss_fraction")
            doubts.append(
                problem(
                    f"{where} the teeth separate. Their time apart {apart}. Check the new case with `gearpair sweep`."
                )
            )
        elif _clearly_worse(run["after"]["dte_rms_um"], run["before"]["dte_rms_um"]):
            doubts.append(caution(f"{where}, the DTE's rms of the nominal gears rises {_change(run, 'dte_rms_um')}."))
        elif not run["after"]["settled"]:
            doubts.append(caution(f"{where} the motion does not settle. Check the new case with `gearpair run`."))
    yield from doubts
    keys = ("dte_rms_um", "dynamic_factor")
    worst = {when: {key: max(run[when][key] for run in runs) for key in keys} for when in ("before", "after")}
    dte, factor = (_goes(worst, key) for key in keys)
    judged = caution if any(_rises(worst, key) for key in keys) else good
    yield judged(f"{speed}, the worst DTE rms {dte}, and the dynamic factor {factor}.")
