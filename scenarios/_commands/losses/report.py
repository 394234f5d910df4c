"""The report of the losses at a steady point or over a cycle."""

from matplotlib.figure import Figure

from scenarios._commands.losses import charts, stages
from scenarios._report import Result, Verdict, caution, good, problem, quantity, rounded
from scenarios._report.notation import fitting_unit
from scenarios._report.topics import oil, shared
from scenarios._result import as_lists

LABELS = {
    "torque_nm": "Given torque",
    "energy_lost_kj": "Energy lost",
    "bulk_temperature_c": "Bulk temperature of the teeth",
    "friction_coefficient": "Mean coefficient of friction",
    "windage_anderson_loewenthal_w": "Windage by Anderson-Loewenthal",
    "windage_diab_w": "Windage by Diab",
    "friction_schlenk_w": "Friction by Schlenk",
    "friction_benedict_kelley_w": "Friction by Benedict-Kelley",
    "friction_xu_kahraman_w": "Friction by Xu-Kahraman",
    "churning_pinion": "Pinion's churning",
    "churning_gear": "Gear's churning",
    "energy_lost_by_cause": "Energy lost",
}
LEAD = ("power_flow", "by_stage", "losses", "efficiency_map")
SECTIONS = {
    "Over the cycle": ("speed", "torque", "power", "energy", "rows"),
    "Over speed": ("over_speed", "churning"),
}
_WARM, _HOT = 95.0, 120.0
"""In °C. The usual limit for the sump of an industrial gearbox, and that of nitrile seals and mineral oils."""
_USUAL_EFFICIENCY = 0.97
"""A loaded stage of cylindrical gears seldom has less."""
_LISTED = ("name", "duty_fraction", "speed_rpm", "torque_nm", "loss_w", "efficiency", "energy_lost_kj")
_HEADINGS = {"name": "Row", "duty_fraction": "Share of the time", "loss_w": "Loss (W)"}
_REMEDIES = {
    "friction": "Tip relief, a smaller module, smoother flanks or a better lubricant would lower it.",
    "churning": "A lower oil level, or a jet in place of the bath, would lower it.",
    "trapping": "More backlash or root clearance, a narrower face or less oil in the mesh would lower it.",
    "windage": "A close shroud would lower it.",
    "jet": "Less flow, or a faster jet into the mesh, would lower it.",
    "seals": "It grows as the square of a seal's diameter.",
    "bearings": "Smaller bearings, balls in place of rollers, or thinner oil if the film allows would lower it.",
}
_MODELS = {
    "churning": {"stavytskyi": "Stavytskyi", "changenet_velex": "Changenet-Velex"},
    "windage": {"anderson_loewenthal": "Anderson-Loewenthal", "diab": "Diab"},
    "friction": {"schlenk": "Schlenk", "xu_kahraman": "Xu-Kahraman", "benedict_kelley": "Benedict-Kelley"},
}


def subject(result: Result) -> str:
    return "Losses over a cycle" if "cycle" in result.tables else "Steady losses"


def labels(result: Result) -> dict[str, str]:
    return LABELS | ({"speed_rpm": "Input speed"} if "stages" in result.summary else {})


def _housed(result: Result) -> bool:
    return any(row["key"].startswith("housing.") for row in result.inputs)


def verdict(result: Result) -> list[Verdict]:
    s, parts = result.summary, oil.loss_parts(result.summary)
    if not parts:
        return [
            caution("There are no losses, because nothing turns or the case has no friction, oil, seal or bearing.")
        ]
    total, (cause, largest) = sum(parts.values()), next(iter(parts.items()))
    lost = oil.watts(total)
    if "energy_lost_kj" in s:
        lost = f"{quantity('energy_kj', s['energy_lost_kj'])} in {quantity('duration_s', s['duration_s'])}"
    kind = "mean efficiency" if "cycle" in result.tables else "efficiency"
    whole = "gearbox" if "stages" in s else "stage"
    text = f"The {whole} loses {lost}, and its {kind} is {rounded('efficiency', s['efficiency'])}."
    low, high = (rounded("efficiency", end) for end in s.get("efficiency_range", [0.0, 0.0]))
    text += f" The other loss models put it from {low} to {high}." if low != high else ""
    text = text if s["efficiency"] else f"The {whole} loses {lost}, and passes no power on."
    if total > 0:
        text += f" The largest loss is in {cause}: {min(largest / total, 1):.0%} of all. {_REMEDIES.get(cause, '')}"
    judge = good if s["efficiency"] >= _USUAL_EFFICIENCY ** max(len(s.get("stages", ())), 1) else caution
    return [judge(text.strip()), *([_temperature(result)] if _housed(result) else [])]


def _runs_dry(result: Result) -> bool:
    oils = [str(row["value"]) for row in result.inputs if row["key"].endswith("oil.name")]
    return bool(oils) and all(name.startswith("none") for name in oils)


def _temperature(result: Result) -> Verdict:
    s, over_a_cycle, is_dry = result.summary, "cycle" in result.tables, _runs_dry(result)
    oil_at, teeth_at = s["oil_temperature_c"], s["bulk_temperature_c"]
    bath, teeth = "housing" if is_dry else "oil", "hottest teeth" if "stages" in s else "teeth"
    text = f"The {bath} settles at {oil_at:.0f} °C, and the {teeth} at about {teeth_at:.0f} °C."
    text += (
        " That is the temperature for the cycle's mean loss, so a long period at full load runs hotter."
        if over_a_cycle
        else ""
    )
    if is_dry:
        return caution(f"{text} The pair runs dry, so its teeth will be hotter: that estimate is for oiled gears.")
    if oil_at > _HOT:
        return problem(f"{text} Above {_HOT:.0f} °C mineral oil and ordinary seals do not last: it needs more cooling.")
    if oil_at > _WARM:
        return caution(f"{text} Above {_WARM:.0f} °C a mineral oil ages fast. Consider more cooling, or a synthetic.")
    return good(text)


def key_figures(result: Result) -> list[str]:
    largest = [f"loss_{cause}_w" for cause in oil.loss_parts(result.summary)]
    energy = ["energy_lost_kj"] if "energy_lost_kj" in result.summary else ["input_power_w"]
    return ["efficiency", *energy, *(["oil_temperature_c"] if _housed(result) else []), *largest][:4]


def left_out(result: Result) -> list[str]:
    """A single bar compares nothing."""
    cycle, causes = result.tables.get("cycle", {}), len(oil.loss_parts(result.summary))
    over_speed = charts.causes(result.tables.get("losses_over_speed", {}))
    return shared.where_true(
        {
            "losses": causes < 2,
            "by_stage": not causes or len(result.summary.get("stages", ())) < 2,
            "over_speed": not over_speed,
            "power": not causes,
            "energy": not causes,
            "speed": shared.is_flat(cycle.get("speed_rpm", ())),
            "torque": shared.is_flat(cycle.get("torque_nm", ())),
        }
    )


def hidden(result: Result) -> list[str]:
    s = result.summary
    idle = [key for key, value in s.items() if key.startswith(("windage_", "trapping_")) and value == 0]
    idle += [f"energy_lost_by_cause.{key}" for key, value in s.get("energy_lost_by_cause", {}).items() if not value]
    idle += ["stages.*", "bearing_losses_w.*"]  # The table and the findings have them.
    return idle + ([] if _housed(result) else ["*_temperature_c"])


def findings(result: Result) -> list[str]:
    s, found = result.summary, []
    if "cycle" in result.tables:
        listed = ", ".join(f"{cause} {oil.watts(power)}" for cause, power in oil.loss_parts(s).items())
        found.append(f"The mean losses, with each instant taken as a steady operating point: {listed or 'none'}.")
    else:
        found.append(oil.loss_finding(s))
    if "stages" in s:
        found += stages.findings(result)
    elif "friction_coefficient" in s:
        found.append(
            f"The mean coefficient of friction is {s['friction_coefficient']:.3g}, "
            f"and the gear loss factor {s['gear_loss_factor']:.3f}."
        )
    for cause, models in _MODELS.items():
        each = [f"{oil.watts(p)} by {name}" for key, name in models.items() if (p := s.get(f"{cause}_{key}_w"))]
        found += [f"{cause.capitalize()} is {', '.join(each[:-1])} and {each[-1]}."] if len(each) > 1 else []
    if s.get("pocket_pressure_max_mpa"):
        found.append(oil.trapping_finding(s))
    if s["loss_trapping_w"]:
        found.append("Trapping, churning and windage are estimates that have not been checked against measurements.")
    if s.get("loss_seals_w") == s.get("loss_bearings_w") == 0:
        found.append("Seals and bearings are not counted. A gear's seal_diameter and its shaft table add them.")
    return found


def listing(result: Result) -> shared.Rows | None:
    table = result.tables.get("cycle", {})
    if "name" not in table:
        return stages.table(result.summary) if "stages" in result.summary else None
    total = sum(charts.causes(table).values(), 0 * table["speed_rpm"])
    columns, headings = table | {"loss_w": total}, dict(_HEADINGS)
    if "stages" in result.summary:
        headings["speed_rpm"] = "Input speed (rpm)"
    if "energy_lost_kj" in table:
        size, unit = fitting_unit("kJ", result.summary["energy_lost_kj"])
        columns["energy_lost_kj"], headings["energy_lost_kj"] = table["energy_lost_kj"] / size, f"Energy lost ({unit})"
    return shared.listed(as_lists(columns), _LISTED, headings)


brief = listing


def figures(result: Result) -> dict[str, Figure]:
    s, cycle = result.summary, result.tables.get("cycle")
    made = {"losses": oil.loss_breakdown(s)}
    if "energy_lost_by_cause" in s:
        size, unit = fitting_unit("kJ", s["energy_lost_kj"])
        energies = {cause: s["energy_lost_by_cause"][f"{cause}_kj"] / size for cause in oil.loss_parts(s)}
        made["losses"] = oil.by_cause("Energy lost", f"Over the cycle ({unit})", energies)
    if "stages" in s:
        made |= {"power_flow": stages.power_flow(s, cycle is not None), "by_stage": stages.by_stage(s)}
    made |= charts.efficiency_map(s, cycle)
    if cycle is None:
        return made | charts.over_speed(result.tables["losses_over_speed"])
    return made | (charts.over_time(cycle) if "time_s" in cycle else charts.by_row(cycle))
