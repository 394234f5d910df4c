"""What a time response means: its load, a near resonance, a second response, irregular motion and sidebands."""

import math
from typing import Any

import numpy as np

from scenarios._commands.run import spectra, stages
from scenarios._report import Result, Verdict, caution, good, problem, quantity, significant
from scenarios._report.topics import attractors, shared
from scenarios._report.topics.modes import HARMONICS, Mode, harmonic_name, modes_of
from scenarios._result import SIDES

_HARMLESS, _RAISED, _HIGH = 1.1, 1.25, 1.5
"""Dynamic factors. A sweep avoids speeds above the last, unless it is given another limit."""
_UNEVEN = 1.05
"""A planet's mean force over its even share, from which that is worth a sentence."""
_AROUND_THE_PEAK = 3
"""In mesh cycles, each way."""
_NEAR = 0.1
"""Of a natural frequency."""
_AMPLIFIED = 0.5
"""A mode matters when it adds this share of the static response to a harmonic."""
_AUDIBLE = 0.2
"""Of the strongest harmonic of the mesh force: a weaker one is no concern, even at a resonance."""
_USUAL_DAMPING = 0.05
"""For a result that was saved without its modes' damping."""
_SWEEP = "`gearpair sweep` shows which speeds to avoid"


def of_motion(result: Result) -> list[Verdict]:
    s = result.summary
    found = [*stages.judged(result, lambda mesh: [_load(mesh)]), *_irregular(s), *_second_response(s)]
    found += stages.judged(result, _peak_of_transient if s["motion"] == "transient" else _resonance)
    return found + stages.judged(result, lambda mesh: [_sidebands(family) for family in spectra.sidebands(mesh)])


def _load(result: Result) -> Verdict:
    s = result.summary
    factor, apart = s["dynamic_factor"], s["contact_loss_fraction"]
    peak = f"The mesh force peaks at {quantity('force_n', max(s['mesh_force_max_n'], -s['mesh_force_min_n']))}"
    peak += f", a dynamic factor of {significant(factor)}." if factor else "."
    if s["contact_state"] == "no contact":
        return caution("The teeth do not touch: the load is too small to keep the flanks in contact.")
    if s["contact_state"] == "both flanks":
        text = (
            f"The teeth strike both flanks: they are apart for {apart:.1%} of the time, and on the back flanks for "
            f"{s['back_contact_fraction']:.1%}. {peak}"
        )
        if s["motion"] == "transient":
            return caution(
                f"{text} That is to be expected where the torque reverses. Less backlash softens the impact."
            )
        if shared.input_value(result, "operation.torque_ripple"):
            return problem(
                f"{text} This is rattle. Less torque ripple, more load or drag, or less backlash would reduce it."
            )
        return problem(f"{text} Change the speed or lower the transmission error: {_SWEEP}.")
    if s["contact_state"] == "separating":
        return problem(
            f"The teeth separate for {apart:.1%} of the time, and collide when they meet again. {peak} Change the "
            f"speed or lower the transmission error: {_SWEEP}."
        )
    if (overload := _overload(s)) * _UNEVEN < 1:
        peak += (
            f" That factor is planet {s['planet']}'s peak over its own mean force. It carries less than its share, and "
            "the highest force is another planet's."
        )
    elif overload > _UNEVEN:
        peak += f" Of that, a factor of {significant(overload)} comes from the planets' uneven shares of the load."
    if (sustained := _sustained(result)) > _UNEVEN:
        cause = "accelerating the masses" + (", or from the planets' uneven shares" if "planet" in s else "")
        peak += f" Of that, a factor of {significant(sustained)} is a sustained load, as from {cause}."
    if (factor or 0) <= _RAISED:
        return good(f"The teeth stay in contact. {peak}")
    judge = problem if factor > _HIGH else caution
    if sustained > factor / sustained:
        remedy = "A slower change of speed or torque would lower it."
        remedy += " `gearpair mesh` shows the shares." if "planet" in s else ""
        return judge(f"The teeth stay in contact, but carry more than the given torque. {peak} {remedy}")
    if overload > factor / overload:
        remedy = "`gearpair mesh` shows the shares, and what would even them out."
        return judge(f"The teeth stay in contact, but one planet is overloaded. {peak} {remedy}")
    remedy = "Check the strength with `gearpair rate`, or lower the transmission error with `gearpair optimize`."
    return judge(f"The teeth stay in contact, but the dynamic load is high. {peak} {remedy}")


def _overload(s: dict[str, Any]) -> float:
    """A planet's mean force over the nominal one: the part of its dynamic factor that is no vibration.

    It is below 1 if the factor is that of a lightly loaded planet, and the peak is another's.
    """
    if "planet" not in s or not s["dynamic_factor"] or s["motion"] == "transient":
        return 1.0
    peak = max(s["mesh_force_max_n"], -s["mesh_force_min_n"])
    return float(s["dynamic_factor"] * abs(s["mesh_force_mean_n"]) / peak)


def _sustained(result: Result) -> float:
    """In a transient, the mean force around the peak over the nominal one: no vibration of the teeth causes that."""
    s, histories = result.summary, result.tables.get("histories") or result.tables.get("force")
    if s["motion"] != "transient" or not histories or not s["dynamic_factor"]:
        return 1.0
    time, force = histories["time_s"], histories["mesh_force_n"]
    peak = np.abs(force).argmax()
    around = np.abs(time - time[peak]) * abs(s["mesh_frequency_hz"]) <= _AROUND_THE_PEAK
    return max(float(s["dynamic_factor"] * force[around].mean() / force[peak]), 1.0)


def _gain(mode: Mode, frequency: float, stage: str) -> float:
    """What the mode adds to the mesh force at this frequency, over the static response."""
    ratio, damping = frequency / mode.frequency, max(mode.damping_ratio or _USUAL_DAMPING, 1e-6)
    return mode.share_of(stage) / math.hypot(1 - ratio**2, 2 * damping * ratio)


def _nearest(s: dict[str, Any], mesh_frequency: float, orders: list[int]) -> tuple[int, Mode] | None:
    """The mesh harmonic and the mode that amplifies it most, if any is near."""
    near = [
        (_gain(mode, order * mesh_frequency, s.get("stage", "")), order, mode)
        for order in orders
        for mode in modes_of(s, s["natural_frequencies_hz"])
        if abs(order * mesh_frequency - mode.frequency) < _NEAR * mode.frequency
    ]
    strong = [meeting for meeting in near if meeting[0] > _AMPLIFIED]
    return max(strong, key=lambda meeting: meeting[0] / meeting[1])[1:] if strong else None


def _resonance(result: Result) -> list[Verdict]:
    s, orders = result.summary, list(HARMONICS)
    if "orders" in result.tables:
        force = result.tables["orders"]["mesh_force_n"]
        orders = [order for order in orders if force[order - 1] > _AUDIBLE * force.max()]
    if s["contact_state"] == "no contact" or not (meeting := _nearest(s, s["mesh_frequency_hz"], orders)):
        return []
    order, mode = meeting
    ratio = order * s["mesh_frequency_hz"] / mode.frequency
    apart = f"{abs(ratio - 1):.0%} {'above' if ratio > 1 else 'below'}" if round(100 * ratio) != 100 else "right on"
    text = (
        f"The {'mesh' if 'stage' in s else 'pair'} runs near a resonance: {harmonic_name(order)} is {apart} "
        f"{mode}, which it meets at {s['speed_rpm'] / ratio:.0f} rpm."
    )
    vibration = (s["dynamic_factor"] or 0) / max(_overload(s), 1.0)
    if s["contact_state"] == "full contact" and vibration <= _HARMLESS:
        return [caution(f"{text} The dynamic load stays low, so this matters for whine but not for strength.")]
    return [
        caution(
            f"{text} The response there depends on the damping ratio, which is an assumed input. Change the speed or "
            "that mode's frequency."
        )
    ]


def _peak_of_transient(result: Result) -> list[Verdict]:
    s = result.summary
    if "histories" not in result.tables or (s["dynamic_factor"] or 0) <= _RAISED or not s["speed_rpm"]:
        return []
    peak = np.abs(result.histories["mesh_force_n"]).argmax()
    speeds = result.tables.get("mesh_histories", {}).get("input_speed_rpm", result.histories["pinion_speed_rpm"])
    time, speed = float(result.histories["time_s"][peak]), float(speeds[peak])
    text = f"The force peaks after {quantity('time_s', time)}, at {speed:.0f} rpm"
    meeting = _nearest(s, abs(speed * s["mesh_frequency_hz"] / s["speed_rpm"]), list(HARMONICS))
    is_vibration = _sustained(result) ** 2 <= s["dynamic_factor"]
    if meeting and is_vibration and np.ptp(speeds) > _NEAR * speed and s["contact_state"] != "both flanks":
        text += f", where {harmonic_name(meeting[0])} passes {meeting[1]}. Pass through that speed quickly"
    return [caution(f"{text}.")]


def _second_response(s: dict[str, Any]) -> list[Verdict]:
    if not (other := s.get("other_response_dynamic_factor")):
        return []
    text, own = (
        f"A second stable response exists at this speed, with a dynamic factor of {other:.2f}.",
        s["dynamic_factor"],
    )
    harder = [each for each in s.get("other_responses", []) if (each["dynamic_factor"] or 0) > (own or 0)]
    if not harder and other <= (own or 0):
        return [
            caution(
                f"{text} It vibrates less than this run. Which of the two occurs depends on how this speed is "
                "approached."
            )
        ]
    worst = max((each["dynamic_factor"] for each in harder), default=other)
    text += f" Other stable responses reach {worst:.2f}." if worst > other else ""
    text += f" A larger vibration than this run's results from {attractors.share_in_words(harder)}." if harder else ""
    return [problem(f"{text} A perturbation or a change of speed can start it, and it then persists: {_SWEEP}.")]


def _irregular(s: dict[str, Any]) -> list[Verdict]:
    if s["motion"] in ("period-1", "quasi-periodic", "floating", "transient"):
        return []
    if s["settled"]:
        periods = s["motion"].partition("-")[2]
        return [caution(f"The motion repeats only after {periods} periods of the excitation, which adds subharmonics.")]
    if (exponent := s.get("lyapunov_exponent") or 0) > 0:
        return [
            caution(
                f"The motion does not repeat, and looks chaotic: its Lyapunov exponent is {exponent:+.2g} per mesh "
                "cycle. Its statistics are reliable, but a longer run can exceed its peaks."
            )
        ]
    return [caution("The motion has not settled, so the figures may still change. Raise solver.cycles to run longer.")]


def _sidebands(family: spectra.Sidebands) -> Verdict:
    frame = "" if family.side in SIDES else " relative to the carrier"
    return caution(
        f"The spectrum has sidebands {quantity('spacing_hz', family.spacing)} apart, which is the {family.side}'s "
        f"rotational frequency{frame}. They come from its {shared.in_words(family.faults)}. In the gear's "
        f"acceleration, the strongest is at {family.level:+.0f} dB relative to the line at "
        f"{harmonic_name(family.order)}. `gearpair signals` gives what a sensor would record."
    )
