"""The report of a sweep in speed, or in another key."""

from itertools import accumulate, chain, groupby
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from dynamics._train import MOST_STAGES
from scenarios._commands.sweep import DIRECTIONS, charts, measured_report, order_charts, whine_report
from scenarios._commands.sweep.axis import Band, Swept, swept
from scenarios._report import Result, Verdict, caution, good, problem, quantity, rounded
from scenarios._report.topics import attractors, flank_verdicts, modes, shared
from scenarios._report.topics.modes import HARMONICS, harmonic_name
from scenarios._result import Columns
from scenarios._result.stages import in_stage, mesh_figures

KEEPS_RUNS = True
HIDDEN = ("*",)
KEY_FIGURES = ("dynamic_factor_max", "dte_rms_max_um", "efficiency_min")
LABELS = {
    "dte_rms_max_um": "Maximum DTE, rms",
    "efficiency_min": "Minimum efficiency",
}
SECTIONS = {
    "Whine": tuple(f"whine_{number}" for number in range(1, MOST_STAGES + 1)),
    "By order": ("waterfall_up", "waterfall_down", "order_dte", "order_mesh_force", "order_bearing_force"),
    "Contact, heat and losses": ("contact_loss", "bifurcation", "flash", "efficiency"),
}
_MOST_BANDS = 6
"""The verdict names so many, the worst first. The table has all."""
_REACH = 0.95, 1.15
"""Of a band's ends. A resonance can lie above the band that it causes, since teeth that separate are softer."""
_JUMPS, _SUBHARMONIC = "the response jumps", "subharmonic or irregular motion"
_HIGH_LOAD, _FAILED = "high dynamic load", "the run failed"
_HIGHEST_CAUSE = 8
"""The last mesh harmonic whose resonance is named as the cause of a band."""
_MOST_MEETINGS = 3
_SAME_FORCE = 0.02


def subject(result: Result) -> str:
    axis = swept(result)
    return "Speed sweep" if axis.is_speed else f"Sweep of {axis.key}"


def lead(result: Result) -> tuple[str, ...]:
    return *measured_report.plot_names(result), *_own_lead(result)


def _own_lead(result: Result) -> tuple[str, ...]:
    if "campbell" not in result.tables:
        return "dynamic_factor", "dte"
    if whine_report.peaks_of(result):
        return "dynamic_factor", "dte", "campbell", whine_report.loudest_figure(result, swept(result))
    on_bearings = any(name.startswith("up_order_bearing") for name in result.arrays)
    return "dynamic_factor", "dte", "campbell", "order_bearing_force" if on_bearings else "order_mesh_force"


def left_out(result: Result) -> list[str]:
    """The whine's charts have the bearings' forces at every speed, and on rigid bearings those are the mesh force."""
    s = result.summary

    def at_all_points(key: str) -> list[Any]:
        return [value for way in DIRECTIONS for value in s[way][key] if value is not None]

    meshes = mesh_figures(s.get("stages", {})).values()
    separates = any(any(own[way]["contact_loss_fraction"]) for own in (s, *meshes) for way in DIRECTIONS)
    has_whine = bool(whine_report.peaks_of(result))
    return shared.where_true(
        {
            "contact_loss": not separates,
            "bifurcation": set(at_all_points("motion")) <= {"period-1", "quasi-periodic"},
            "flash": not any(at_all_points("flash_rise_max_k")),
            "efficiency": shared.is_flat(at_all_points("efficiency")),
            "waterfall_down": order_charts.same_both_ways(result),
            "order_bearing_force": has_whine,
            "order_mesh_force": has_whine and _bearings_follow_the_mesh(result.tables["whine"]),
        }
    )


def _bearings_follow_the_mesh(whine: Columns) -> bool:
    """Whether their force is the mesh force to another scale. A train's columns have other names."""
    if "order_1_bearing_force_n" not in whine:
        return False
    on_bearings, in_mesh = whine["order_1_bearing_force_n"], whine["order_1_mesh_force_n"]
    return np.allclose(on_bearings * in_mesh.max(), in_mesh * on_bearings.max(), rtol=_SAME_FORCE)


def verdict(result: Result) -> list[Verdict]:
    return measured_report.verdict(result) + _own_verdict(result)


def _own_verdict(result: Result) -> list[Verdict]:
    s, axis = result.summary, swept(result)
    whole = axis.span(axis.values[0], axis.values[-1])
    passes = [(mesh, own[way]) for mesh, own in mesh_figures(s.get("stages", {"": s})).items() for way in DIRECTIONS]
    further = _loudest(result, axis) + flank_verdicts.over_a_sweep(passes, lambda i: axis.span(axis.values[i]))
    if not axis.bands:
        clear = f"the teeth stay in contact, and the dynamic factor stays below {s['limit']:g}"
        clear = clear if any(s["up"]["dynamic_factor"]) else "there is no torque, and no tooth impacts occur"
        return [good(f"No {axis.noun} from {whole} needs avoiding: {clear}."), *further]
    worst = sorted(axis.bands, key=lambda band: -(band.dynamic_factor or 0))[:_MOST_BANDS]
    found = [_avoid(result, axis, band) for band in axis.bands if band in worst]
    if more := len(axis.bands) - len(worst):
        found.append(caution(f"The table lists {more} more bands to avoid, with lower dynamic factors."))
    return found + _clear(axis) + further


def _first_error(result: Result, axis: Swept, band: Band) -> str:
    errors = (zip(axis.values, result.summary[way]["error"], strict=True) for way in DIRECTIONS)
    return next((error for value, error in chain(*errors) if error and band.low <= value <= band.high), "")


def _avoid(result: Result, axis: Swept, band: Band) -> Verdict:
    if band.reasons == [_FAILED]:
        return problem(f"There is no result for {axis.span(band.low, band.high)}. {_first_error(result, axis, band)}")
    if band.isolated:
        factor = f", with a dynamic factor of up to {band.dynamic_factor:.2f}" if band.dynamic_factor else ""
        motion = "subharmonic motion" if _SUBHARMONIC in band.reasons else "a second response"
        text = f"From {axis.span(band.low, band.high)} a perturbation can start {motion}{factor}, which then persists."
        return problem(f"{text} A slow run-up or run-down does not reach it.{_basins(result, axis, band)}")
    as_clause = {
        _HIGH_LOAD: f"the dynamic factor exceeds the limit of {result.summary['limit']:g}",
        _SUBHARMONIC: "the motion is subharmonic or irregular",
    }
    clauses = [as_clause.get(reason, reason) for reason in band.reasons]
    text = f"Avoid {axis.span(band.low, band.high)}: {shared.in_words(clauses)}."
    text += f" The dynamic factor reaches {band.dynamic_factor:.2f}." if band.dynamic_factor else ""
    text += f" Here {cause}." if (cause := _cause(axis, band.low, band.high, _SUBHARMONIC in band.reasons)) else ""
    if _FAILED in band.reasons:
        text += f" {_first_error(result, axis, band)}"
    if _JUMPS in band.reasons:
        text += " Two responses are stable here, so a perturbation can switch a smooth run to the larger vibration."
        text += _basins(result, axis, band)
    return caution(text) if band.reasons == [_HIGH_LOAD] else problem(text)


def _basins(result: Result, axis: Swept, band: Band) -> str:
    """How likely the harder responses are, at the first speed in the band at which that was tried."""
    tried = [
        each for each in result.summary.get("coexisting_responses", []) if band.low <= each["speed_rpm"] <= band.high
    ]
    at_one_speed = [each for each in tried if each["speed_rpm"] == tried[0]["speed_rpm"]]
    harder = sorted(at_one_speed, key=lambda each: each["dte_rms_um"])[1:]
    if not harder:
        return ""
    return f" At {axis.span(tried[0]['speed_rpm'])}, {attractors.share_in_words(harder)} lead to a larger vibration."


def _cause(axis: Swept, low: float, high: float, subharmonic: bool = False) -> str:
    """The strongest resonance between two speeds, in words."""
    if not axis.is_speed:
        return ""
    resonances = axis.resonances(range(1, _HIGHEST_CAUSE + 1)) + axis.resonances([0.5] if subharmonic else [])
    return next((str(each) for each in resonances if _REACH[0] * low <= each.speed <= _REACH[1] * high), "")


def _clear(axis: Swept) -> list[Verdict]:
    """The widest stretches between the bands. Without exact ends, only values that were run count as clear."""
    starts = accumulate([axis.values[0], *(band.high for band in axis.bands)], max)
    ends = [*(band.low for band in axis.bands), axis.values[-1]]
    stretches = [(low, high) for low, high in zip(starts, ends, strict=True) if high > low]
    if not axis.has_bands_between or any(_FAILED in band.reasons for band in axis.bands):
        run = [value for value in axis.values if not any(band.low <= value <= band.high for band in axis.bands)]
        groups = ([value for value in run if low <= value <= high] for low, high in stretches)
        stretches = [(group[0], group[-1]) for group in groups if group]
    widest = sorted(sorted(stretches, key=lambda ends: ends[0] - ends[1])[:3])
    if not widest:
        return [caution(f"No {axis.noun} in this range is clear. `gearpair optimize` can lower the excitation.")]
    most = "Clear of these bands" if len(widest) == len(stretches) else "The widest ranges clear of these bands"
    return [good(f"{most}: {shared.in_words([axis.span(*ends) for ends in widest])}.")]


def _loudest(result: Result, axis: Swept) -> list[Verdict]:
    if whine_report.peaks_of(result):
        return whine_report.verdict(result, axis)
    if not (peak := order_charts.loudest_of_any_stage(result, axis)):
        return []
    value, order, force = axis.values[peak.point], peak.order, quantity("force_n", peak.amplitude)
    text = (
        f"Among the {axis.noun}s that were run, expect the most whine at {axis.span(value)}: "
        f"{harmonic_name(order, peak.stage)} excites {peak.bearing} with a force amplitude of {force}."
    )
    text += f" It is close to {mode}." if (mode := order_charts.mode_behind(peak, axis)) else ""
    return [caution(text)]


def findings(result: Result) -> list[str]:
    s, axis = result.summary, swept(result)
    rms, value, mesh = max(
        (rms, value, mesh)
        for mesh, own in mesh_figures(s.get("stages", {"": s})).items()
        for way in DIRECTIONS
        for rms, value in zip(own[way]["dte_rms_um"], axis.values, strict=True)
        if rms is not None
    )
    where = in_stage(mesh)
    found = [
        f"The sweep has {len(axis.values)} {axis.noun}s from {axis.span(axis.values[0], axis.values[-1])}. Among "
        f"them, the dynamic transmission error (DTE) is highest at {axis.span(value)}, with {rms:.3g} µm rms{where}."
    ]
    if folds := s.get("folds_rpm"):
        places = shared.in_words([f"{fold:.0f}" for fold in folds])
        found.append(f"The response curve folds at {places} rpm, where a slow run-up or run-down can jump.")
    return [
        *measured_report.findings(result),
        *found,
        *([_meetings(axis)] if axis.is_speed else []),
        *_limits(result, axis),
    ]


def _meetings(axis: Swept) -> str:
    """The resonances in the range that load the teeth most. The loudest may be others."""
    meetings = [each for each in axis.resonances(HARMONICS) if axis.values[0] <= each.speed <= axis.values[-1]]
    if not meetings:
        return f"The first {len(HARMONICS)} mesh harmonics meet no mode that the mesh excites in this range."
    strongest = [f"{each} at {axis.span(each.speed)}" for each in meetings[:_MOST_MEETINGS]]
    are_all = len(strongest) == len(meetings)
    which = "Resonances" if are_all else "The resonances of the modes that strain the teeth most"
    return f"{which}: {'; '.join(strongest)}."


def _limits(result: Result, axis: Swept) -> list[str]:
    """What the search cannot promise."""
    damping = "The heights of the peaks depend on the damping ratio, which is an assumed input."
    if axis.exact_bands:
        return [
            "The response curve was traced continuously, so the limits and peaks of the bands do not depend on the "
            "speed step. Isolated branches were sought from many initial states, and one that is short or has a "
            "small basin of attraction can be missed.",
            damping,
        ]
    if "whine" in result.tables:
        return [
            "The response curve was not traced continuously. Between the speeds that were run, the bands come from "
            "the whine calculation, which either assumes identical teeth (in the frequency domain) or integrates a "
            "run-down. A response that neither a run-up nor a run-down reaches is missed.",
            damping,
        ]
    return [
        f"Each {axis.noun} was run from the final state of the previous one, and the response curve was not traced "
        "between them. A band can therefore extend up to one step further, and a narrow one can lie between two "
        "steps. A response that neither direction of the sweep reaches is missed.",
        damping,
    ]


def listing(result: Result) -> shared.Rows | None:
    axis = swept(result)
    rows = [
        [axis.span(band.low, band.high), rounded("dynamic_factor", band.dynamic_factor), ", ".join(band.reasons)]
        for band in axis.bands
    ]
    return [[axis.noun.capitalize(), "Maximum dynamic factor", "Why"], *rows] if len(rows) > _MOST_BANDS else None


def _responses(s: dict[str, Any], axis: Swept) -> shared.Rows:
    """Neighbouring values with the same kind of response share a row."""

    def kinds(i: int) -> list[str]:
        return [s[way]["error"][i] or f"{s[way]['motion'][i]}, {s[way]['contact_state'][i]}" for way in DIRECTIONS]

    rows = [[axis.noun.capitalize(), "Going up", "Going down", "Maximum dynamic factor"]]
    for both_ways, group in groupby(range(len(axis.values)), key=kinds):
        points = list(group)
        span = axis.span(axis.values[points[0]], axis.values[points[-1]])
        peak = max(s[way]["dynamic_factor"][i] or 0.0 for way in DIRECTIONS for i in points)
        rows.append([span, *both_ways, rounded("dynamic_factor", peak or None)])
    return rows


def extras(result: Result) -> dict[str, Any]:
    axis = swept(result)
    tables = {
        "The measurement beside ours": measured_report.table(result),
        "Whine peaks": whine_report.table(result, axis),
        f"The response at the {axis.noun}s that were run": _responses(result.summary, axis),
        "Responses that coexist": attractors.table(result.summary.get("coexisting_responses", [])),
        "Modes, in the middle of the range": modes.table(axis.modes, axis.hertz_per_rpm[axis.fastest], axis.fastest),
    }
    return {"listing_heading": "Bands to avoid", "tables": tables}


def figures(result: Result) -> dict[str, Figure]:
    axis = swept(result)
    made = charts.curves(result, axis) | whine_report.figures(result, axis) | order_charts.figures(result, axis)
    return made | measured_report.figures(result, axis)
