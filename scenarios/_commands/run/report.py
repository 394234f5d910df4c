"""The report of a time response."""

from operator import itemgetter
from typing import Any

from matplotlib.figure import Figure

from scenarios._commands.run import charts, spectra, stages
from scenarios._commands.run.verdict import of_motion
from scenarios._report import Result, Verdict, label, quantity
from scenarios._report.topics import attractors, bearings, flank_verdicts, modes, oil, shared
from scenarios._result.stages import mesh_figures, mesh_label

SUBJECT = "Dynamic response"
_SECTIONS = {
    "In time": (
        "start_up",
        "speed",
        "dte",
        "mesh_force",
        "force_components",
        "tooth_forces",
        "angular_acceleration",
        "linear_acceleration",
        "phase_plane",
        "poincare",
        "own_forces",
    ),
    "By frequency": ("spectrogram", "dte_spectrum", "acceleration_spectrum", "sidebands", "modes"),
    "At the bearings": ("bearing_forces_pinion", "bearing_forces_gear", "bearing_orders", "bearing_acceleration"),
    "Stress, film and losses": ("root_stress", "pressure", "flash", "film", "losses"),
    "Statics": ("ste", "stiffness", "mesh"),
}
_LABELS = {
    "dte_rms_um": "DTE, rms",
    "dte_peak_to_peak_um": "DTE, peak to peak",
    "lyapunov_exponent": "Lyapunov exponent, per mesh cycle",
    "resonance_speed_rpm": "Speed of the main mesh resonance",
}
_FORGOTTEN = 0.001
_NOTABLE_STORAGE = 0.01
"""Of the larger of the input's and the output's power."""
_MOST_FREQUENCIES = 4
"""More natural frequencies than this are left to the table."""


def sections(result: Result) -> dict[str, tuple[str, ...]]:
    supports = dict.fromkeys(
        key.rsplit("_", cut)[0] for key in result.summary.get("bearing_forces", {}) for cut in (1, 2)
    )
    in_time = tuple(f"bearing_forces_{support}" for support in supports)
    by_stage = *_stage_figures(result), *spectra.other_sidebands(result)
    return {"By stage": by_stage} | _SECTIONS | {"At the bearings": in_time + _SECTIONS["At the bearings"]}


def _stage_figures(result: Result) -> tuple[str, ...]:
    return tuple(f"stage_{name.replace('.', '_')}" for name in stages.each_mesh(result) if name)


def _on_both_flanks(s: dict[str, Any]) -> bool:
    """The force's sign does not tell, since a linear damper can pull."""
    return bool(s["contact_state"] == "both flanks")


def _peak_key(s: dict[str, Any]) -> str:
    return "mesh_force_min_n" if -s["mesh_force_min_n"] > s["mesh_force_max_n"] else "mesh_force_max_n"


def labels(result: Result) -> dict[str, str]:
    s, named = result.summary, dict(_LABELS)
    if s["back_contact_fraction"]:
        named["mesh_force_min_n"] = "Peak force on the back flanks"
        named["mesh_force_max_n"] = "Peak force on the drive flanks" if _on_both_flanks(s) else "Lightest force"
    if "stages" in s:
        named["speed_rpm"] = "Input speed"
        for name in mesh_figures(s["stages"]):
            named[f"stages.{name}"] = stage = f"Stage {mesh_label(name)}"
            named[f"stages.{name}.mesh_force_min_n"] = f"{stage}: Peak force on the back flanks"
            named[f"stages.{name}.mesh_force_max_n"] = f"{stage}: {label('mesh_force_max_n')[0]}"
    elif s["input_power_w"] < 0:
        named |= {"input_power_w": "Power into the pinion", "output_power_w": "Power out of the gear"}
    return named


def key_figures(result: Result) -> tuple[str, ...]:
    """A train's are each that of the worst mesh."""
    meshes = mesh_figures(result.summary.get("stages", {}))
    if len(meshes) < 2:
        return "dynamic_factor", _peak_key(result.summary), "dte_rms_um", "pressure_max_mpa", "efficiency"
    heaviest = stages.worst(result, lambda own: abs(own[_peak_key(own)]))
    factor, dte, pressure = (
        f"stages.{stages.worst(result, itemgetter(key))}.{key}"
        for key in ("dynamic_factor", "dte_rms_um", "pressure_max_mpa")
    )
    return factor, f"stages.{heaviest}.{_peak_key(meshes[heaviest])}", dte, pressure, "efficiency"


def hidden(result: Result) -> list[str]:
    s = result.summary
    keys = ["bearing_forces.*", "stages.*", "friction_assumed", *(["natural_frequencies_hz"] if "modes" in s else [])]
    keys += ["pattern_cycles"] if s["pattern_cycles"] == 1 else []
    keys += ["settled"] if s["motion"] == "transient" else []
    return keys + ([] if shared.is_given(result, "housing.") else ["oil_temperature_c", "bulk_temperature_c"])


def lead(result: Result) -> tuple[str, ...]:
    s = result.summary
    if "histories" not in result.tables:
        return "ste", "losses"
    if len(by_stage := _stage_figures(result)) > 1 and s["motion"] != "transient":
        governing = f"stage_{stages.governing(result).replace('.', '_')}"
        other = next(name for name in by_stage if name != governing)
        return governing, other, "dte_spectrum", "losses"
    if s["motion"] == "transient":
        return "speed", "mesh_force", "dte", "spectrogram" if "spectrogram_dte_um" in result.arrays else "dte_spectrum"
    if spectra.sidebands(result):
        return "dte", "angular_acceleration", "acceleration_spectrum", "sidebands"
    return "dte", "mesh_force", "dte_spectrum", "poincare" if charts.has_section(result) else "phase_plane"


def left_out(result: Result) -> list[str]:
    """The acceleration at the pitch circle is the angular one to another scale, as the force's components are the
    force without friction. A train's governing mesh has its force among the stages'."""
    s, histories = result.summary, result.tables.get("histories", {})

    def is_flat(*keys: str) -> bool:
        return shared.is_flat(*(histories.get(key, ()) for key in keys))

    among_stages = "mesh_histories" in result.tables and "mesh_force" not in lead(result)
    return shared.flat_statics(result.tables.get("statics", {})) + shared.where_true(
        {
            "linear_acceleration": True,
            "force_components": not s["loss_friction_w"],
            "mesh_force": among_stages,
            "speed": is_flat("pinion_speed_rpm"),
            "phase_plane": is_flat("dte_um"),
            "dte_spectrum": is_flat("dte_um"),
            "flash": not s["flash_rise_max_k"],
            "losses": len(oil.loss_parts(s)) < 2,
        }
    )


def verdict(result: Result) -> list[Verdict]:
    def of_flanks(mesh: Result) -> list[Verdict]:
        uneven = flank_verdicts.uneven_face(mesh.summary)
        return uneven + flank_verdicts.film(mesh) + flank_verdicts.scuffing(mesh.summary)

    return of_motion(result) + stages.judged(result, of_flanks)


def findings(result: Result) -> list[str]:
    s = result.summary
    return [
        *stages.finding(result),
        f"DTE is {s['dte_rms_um']:.3g} µm rms and {s['dte_peak_to_peak_um']:.3g} µm peak to peak, "
        f"about a mean of {s['dte_mean_um']:.3g} µm.",
        _force(s),
        f"The gear's angular acceleration is {quantity('_rad_per_s2', s['gear_acceleration_rms_rad_per_s2'])} rms.",
        *bearings.finding(s),
        _frequencies(s),
        *_stresses(result),
        oil.loss_finding(s),
        *_stored_power(s),
        f"{_ending(s)} The error in its energy balance is {abs(s['energy_residual']):.2%} of the losses.",
        *_coverage(result),
    ]


def _stresses(result: Result) -> list[str]:
    if "stages" in result.summary:
        return stages.stress_findings(result)
    return shared.root_finding(result) + (
        [oil.contact_finding(result.summary)] if result.summary["regime_worst"] else []
    )


def _force(s: dict[str, Any]) -> str:
    lowest, highest = s["mesh_force_min_n"], s["mesh_force_max_n"]
    if _on_both_flanks(s):
        return (
            f"The mesh force reaches {quantity('force_n', highest)} on the drive flanks, "
            f"and {quantity('force_n', -lowest)} on the back ones."
        )
    if s["back_contact_fraction"]:
        return (
            f"The {'gear drives' if 'stages' in s else 'pair coasts'}: "
            f"the back flanks carry from {quantity('force_n', abs(highest))} to "
            f"{quantity('force_n', -lowest)}. The plots and figures count that force as negative."
        )
    return f"The mesh force runs from {quantity('force_n', lowest)} to {quantity('force_n', highest)}."


def _stored_power(s: dict[str, Any]) -> list[str]:
    """What a change of speed takes or gives back, without which the powers and the efficiency do not add up."""
    entering, leaving = s["input_power_w"], s["output_power_w"]
    stored = entering - leaving - sum(oil.loss_parts(s).values())
    if s["motion"] != "transient" or abs(stored) <= _NOTABLE_STORAGE * max(abs(entering), abs(leaving)):
        return []
    return [
        f"In the mean, {abs(stored) / 1e3:.3g} kW {'goes into' if stored > 0 else 'comes from'} the rotating masses "
        "as their speed changes. The efficiency counts that neither as output nor as loss."
    ]


def _frequencies(s: dict[str, Any]) -> str:
    naturals = [f"{frequency:.0f}" for frequency in s["natural_frequencies_hz"]]
    text = f"The {'mean ' * (s['motion'] == 'transient')}mesh frequency is {quantity('_hz', s['mesh_frequency_hz'])}"
    if len(naturals) > _MOST_FREQUENCIES:
        return f"{text}, and the {len(naturals)} natural frequencies lie from {naturals[0]} to {naturals[-1]} Hz."
    return f"{text}, and the natural {'ones are' if len(naturals) > 1 else 'one is'} {shared.in_words(naturals)} Hz."


def _ending(s: dict[str, Any]) -> str:
    if s["motion"] == "transient":
        return f"The response is a transient of {s['cycles']} mesh cycles."
    if s["motion"] == "floating":
        return f"After {s['cycles']} mesh cycles, the unloaded gears still float in the backlash."
    if not s["settled"]:
        return f"The response had not settled after {s['cycles']} mesh cycles."
    text = f"The response settled to {s['motion']} motion within {s['cycles']} mesh cycles."
    if s["motion"] == "quasi-periodic":
        return (
            f"{text} The frequencies that excite it have no short common period, so it never repeats, but it no "
            "longer depends on the initial state."
        )
    if (multiplier := s.get("floquet_multiplier_max")) is None:
        return text
    if multiplier < _FORGOTTEN:
        return (
            f"{text} Its maximum Floquet multiplier is below {_FORGOTTEN:g}: a perturbation dies out within one period."
        )
    return (
        f"{text} Its maximum Floquet multiplier is {multiplier:.3g}, which is the share of a perturbation that is "
        "left after one period."
    )


def _coverage(result: Result) -> list[str]:
    if result.summary["motion"] == "transient" or not shared.is_given(result, "solver.duration", "solver.cycles"):
        return []
    cycles, pattern = result.summary["cycles"], result.summary["pattern_cycles"]
    part = "the second half"
    if 1 < pattern <= cycles < 2 * pattern:
        part = f"the last {pattern} mesh cycles, which are one period of the excitation"
    if stages.first_measured(result):
        return [f"With solver.duration, the histories include the start-up. Statistics and spectra cover {part}."]
    return [f"The run has a given length. Its histories, statistics and spectra all cover {part}."]


def listing(result: Result) -> shared.Rows | None:
    return stages.table(result) or _modes(result.summary)


def _modes(s: dict[str, Any]) -> shared.Rows | None:
    per_rpm = abs(s["mesh_frequency_hz"] / s["speed_rpm"]) if s["speed_rpm"] else 0.0
    stage = s.get("governing_mesh", "").partition(".")[0]
    return modes.table(modes.modes_of(s, s["natural_frequencies_hz"]), per_rpm, stage)


def extras(result: Result) -> dict[str, Any]:
    tables = {
        "Other stable responses at this speed": attractors.table(result.summary.get("other_responses", [])),
        "Bearing forces": bearings.table(result.summary),
    }
    if "stages" in result.summary:
        return {"listing_heading": "The stages", "tables": tables | {"Modes": _modes(result.summary)}}
    return {"listing_heading": "Modes", "tables": tables}


def figures(result: Result) -> dict[str, Figure]:
    made = {}
    if statics := result.tables.get("statics"):
        made["mesh"] = shared.drawing(result)
        made["stiffness"] = shared.stiffness(statics, float(result.arrays["iso_stiffness_n_per_um"]))
        made["ste"] = shared.static_error(statics)
    if "histories" in result.tables:
        made |= charts.histories(result) | spectra.figures(result) | bearings.by_order(result) | stages.figures(result)
    if table := result.tables.get("contact"):
        caption = "Under the maximum dynamic load at each point of the path of contact."
        pressure = {"pressure_mpa": ""}
        made["pressure"] = shared.along_path(table, "Contact pressure", "Hertz pressure (MPa)", pressure, caption)
        made["flash"] = shared.along_path(
            table, "Flash temperature", "Flash temperature by Blok (K)", {"flash_rise_k": ""}
        )
        if result.summary["film_least_um"]:
            made["film"] = shared.film(table, both_heated="modes" in result.summary)
    made |= shared.root_stress(result, "The maximum at each position on the face, under the dynamic load.")
    stages.name_in_captions(result, made)
    return made | modes.energy_picture(result) | {"losses": oil.loss_breakdown(result.summary)}
