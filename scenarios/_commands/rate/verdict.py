"""A rating in sentences: the weakest gear and why, the other risks, and why the two kinds of load factors part."""

from collections.abc import Iterator, Mapping

from dynamics._rating.factors import FACTORS
from dynamics._rating.loads import ON_FLANK, ON_ROOT
from dynamics._rating.micropitting import SLOWEST
from scenarios._commands.rate.weakest import FLANKS, LOADS, Figures, sides_of, weakest_first
from scenarios._report import Verdict, caution, good, problem, quantity, significant
from scenarios._report.topics.shared import in_words
from scenarios._result import SIDES
from scenarios._result.stages import in_stage, mesh_label

Meshes = Mapping[str, Figures]
FAILURES = {"flank": "pitting", "root": "root breakage"}
UNDER = {"iso": "ISO's load factors", "simulated": "the simulated loads"}
_SAFE_FROM_SCUFFING = 2.0
"""The usual minimum of both methods. Micropitting has none that is agreed."""
_PARTING = 0.05
"""Two factors that differ by more than this share are worth a reason."""
_EDGE_LOAD, _NOTABLE = 0.9, 1.1
_MOST_OTHERS = 4


def hours(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.0f} h" if value >= 100 else f"{significant(value, 2)} h"


def count(value: float) -> str:
    """Such as 3.2e7."""
    mantissa, exponent = f"{value:.1e}".split("e")
    return f"{mantissa}e{int(exponent)}" if value >= 1e4 else f"{value:.0f}"


def fatigue_verdicts(meshes: Meshes) -> Iterator[Verdict]:
    """The weakest flank or root in full, and then each other gear's that falls short."""
    worst: dict[tuple[str, str], Figures] = {}
    for side in sorted(sides_of(meshes), key=weakest_first):
        worst.setdefault((side["name"], side["mode"]), side)
    first, *others = worst.values()
    yield _judged(first, meshes, f"The weakest gear is the {first['name']}. {_reason(first, meshes[first['mesh']])}")
    short = [side for side in others if side["safety"] < _minimum(side, meshes)]
    for side in short[:_MOST_OTHERS]:
        yield _judged(side, meshes, f"For the {side['name']}, the {_safety(side, meshes[side['mesh']])}.")
    if more := len(short[_MOST_OTHERS:]):
        which = "One more flank or root is below its" if more == 1 else f"{more} more flanks or roots are below their"
        yield caution(f"{which} minimum. See the table.")
    for mode, failure in FAILURES.items():
        lowest = min((side for side in worst.values() if side["mode"] == mode), key=weakest_first)
        if lowest is not first and not any(side["mode"] == mode for side in short):
            yield good(
                f"The lowest safety against {failure} is {significant(lowest['safety'])}, on the {lowest['name']}."
            )


def _minimum(side: Figures, meshes: Meshes) -> float:
    return float(meshes[side["mesh"]][f"minimum_{side['mode']}_safety"])


def _judged(side: Figures, meshes: Meshes, text: str) -> Verdict:
    minimum = _minimum(side, meshes)
    if side["safety"] < min(minimum, 1):
        return problem(text)
    if side["safety"] >= minimum:
        return good(text)
    if significant(side["safety"]) == significant(minimum):
        return caution(f"{text} Before rounding, the safety is just below the required minimum of {minimum:g}.")
    return caution(f"{text} The required minimum is {minimum:g}.")


def _flank(side: Figures, mesh: Figures) -> str:
    """An idler or a planet is the pinion of its second mesh, and has its flanks named after its first."""
    if side["gear"] != "pinion" or not mesh["gears"]["pinion"]["bent_both_ways"]:
        return f"the {side['side']} side"
    own = next(flank for flank in FLANKS if flank != side["side"])
    place = f"stage {mesh_label(side['mesh'])}" if side["mesh"] else "this mesh"
    return f"the {side['side']} side of {place}, which is that gear's own {own} flank,"


def _safety(side: Figures, mesh: Figures) -> str:
    other = next(loads for loads in LOADS if loads != side["loads"])
    text = (
        f"safety against {FAILURES[side['mode']]} on {_flank(side, mesh)} is {significant(side['safety'])} "
        f"under {UNDER[side['loads']]}"
    )
    if not mesh[other]:
        return text
    theirs = mesh[other][side["gear"]][side["side"]][f"{side['mode']}_safety"]
    return f"{text}, and {significant(theirs)} under {UNDER[other]}"


def _reason(side: Figures, mesh: Figures) -> str:
    """Its safety, its stress and cycles, what raises the stress, and the rows that do the damage."""
    gear, factors = mesh["gears"][side["gear"]], mesh[side["loads"]]["factors"]
    text = f"Its {_safety(side, mesh)}. Over {hours(mesh['life_h'])} "
    text += f"it has {count(side['cycles'])} load cycles"
    text += f" ({gear['loads_in_a_turn']} in each revolution)" * (gear["loads_in_a_turn"] > 1)
    stress = quantity("stress_mpa", side["stress_mpa"])
    cyclic = side.get("cyclic_stress_mpa", side["stress_mpa"])
    if cyclic:
        text += f", the heaviest at {quantity('stress_mpa', cyclic)}" if "rows" in side else f" at {stress}"
    text += ", in reversed bending." if gear["bent_both_ways"] and side["mode"] == "root" else "."
    if side["stress_mpa"] > cyclic:
        text += f" At standstill its stress reaches {stress}."
    largest = max(ON_FLANK if side["mode"] == "flank" else ON_ROOT, key=factors.__getitem__)
    if factors[largest] > _NOTABLE:
        name = FACTORS[largest].name.partition(",")[0].lower()
        text += " At the highest stress, its" if "rows" in side else " Its"
        text += f" largest load factor is the {name} {FACTORS[largest].symbol} of {significant(factors[largest])}."
    if rows := side.get("rows"):
        shares = " and ".join(f"{100 * row['share']:.0f} % from {row['row']}" for row in rows[:2])
        text += f" With all stresses scaled to the fatigue limit, the damage comes {shares}."
    if side["damage"] >= 1:
        lasts = mesh["life_h"] / side["damage"]
        text += f" It would last about {hours(lasts)}." if lasts > 0.1 else " It would fail almost at once."
    return text


def _worst(meshes: Meshes, kind: str, key: str) -> tuple[str, Figures] | None:
    found = [(name, mesh[loads][kind]) for name, mesh in meshes.items() for loads in LOADS if mesh[loads]]
    return min(((name, own) for name, own in found if own), key=lambda each: each[1][key], default=None)


def _too_slow(meshes: Meshes) -> tuple[str, Figures] | None:
    """The worst of the rows that the rating against micropitting leaves out."""
    rated = [(name, mesh[loads]["micropitting"]) for name, mesh in meshes.items() for loads in LOADS if mesh[loads]]
    found = [(name, own["too_slow"]) for name, own in rated if own and "too_slow" in own]
    return min(found, key=lambda each: each[1]["safety"], default=None)


def _oil_stage(mesh: Figures, kind: str) -> str:
    stage = mesh[f"{kind}_stage"]
    if f"{kind}_stage" in mesh["assumed"]:
        return f"for an assumed `oil.{kind}_stage` of {stage:g}"
    return f"for the oil's failure load stage of {stage:g}"


def _at(figures: Figures) -> str:
    return f", at {figures['at']['row']}" if "at" in figures else ""


def surface_verdicts(meshes: Meshes) -> Iterator[Verdict]:
    """The worst mesh, under either kind of load factors."""
    by_flash, by_integral = (_worst(meshes, "scuffing", f"{method}_safety") for method in ("contact", "integral"))
    if by_flash and by_integral:
        (name, flash), integral = by_flash, by_integral[1]["integral_safety"]
        lowest = min(flash["contact_safety"], integral)
        judge = problem if lowest < 1 else caution if lowest < _SAFE_FROM_SCUFFING else good
        yield judge(
            f"The safety against scuffing is {significant(flash['contact_safety'])} by the flash temperature and "
            f"{significant(integral)} by the integral temperature, {_oil_stage(meshes[name], 'scuffing')}. The contact "
            f"reaches {quantity('contact_c', flash['contact_temperature_c'])}{in_stage(name)}{_at(flash)}."
        )
    if thinnest := _worst(meshes, "micropitting", "safety"):
        name, film = thinnest
        text = (
            f"The safety against micropitting is {significant(film['safety'])}, "
            f"{_oil_stage(meshes[name], 'micropitting')}. The minimum film is "
            f"{quantity('film_um', film['film_least_um'])}{in_stage(name)}{_at(film)}."
        )
        lowest = film["safety"]
        if (slow := _too_slow(meshes)) and slow[1]["safety"] < lowest:
            lowest, where = slow[1]["safety"], f"{in_stage(slow[0])}{_at(slow[1])}".lstrip(", ")
            text += (
                f" Rows below {SLOWEST:g} m/s are outside the method and left out: {where}, it would give "
                f"{significant(lowest)}."
            )
        yield (
            good(text)
            if lowest >= 1
            else caution(f"{text} Smoother flanks, or a more viscous or cooler oil, would raise it.")
        )


def assumptions(meshes: Meshes) -> Iterator[Verdict]:
    gears = {gear["name"]: gear for mesh in meshes.values() for gear in mesh["gears"].values()}
    texts = []
    unknown = [gear for gear in gears.values() if {"treatment", "flank_limit"} <= set(gear["assumed"])]
    for treatment in dict.fromkeys(gear["treatment"] for gear in unknown):
        alike = [gear for gear in unknown if gear["treatment"] == treatment]
        limits = (" or ".join(dict.fromkeys(f"{gear[f'{mode}_limit_mpa']:.0f}" for gear in alike)) for mode in FAILURES)
        stresses = "σ_Hlim {} MPa, σ_Flim {} MPa".format(*limits)
        texts.append(f"a typical {treatment} steel ({stresses}) for {_which(alike, gears)}")
    if unrated := [gear for gear in gears.values() if "quality" in gear["assumed"]]:
        texts.append(f"class {unrated[0]['quality']} for {_which(unrated, gears)}")
    if lives := [mesh["life_h"] for mesh in meshes.values() if "life" in mesh["assumed"]]:
        texts.append(f"a life of {hours(lives[0])}")
    if texts:
        keys = ["`strength`"] * bool(unknown) + ["`quality`"] * bool(unrated) + ["`rating.life`"] * bool(lives)
        yield caution(f"Assumed: {'; '.join(texts)}. Give your own as {', '.join(keys)}.")


def _which(some: list[Figures], gears: Mapping[str, Figures]) -> str:
    if len(some) == len(gears):
        return "both gears" if len(gears) == 2 else "all gears"
    return in_words([f"the {gear['name']}" for gear in some])


def partings(name: str, mesh: Figures) -> Iterator[str]:
    """Why each simulated factor differs from the standard's, where it does."""
    reasons = {"K_A": _of_ripple, "K_gamma": _of_planets, "K_v": _of_vibration, "K_Hbeta": _of_face}
    for causes in mesh["simulated"]["causes"] if mesh["simulated"] else ():
        where = in_stage(name) + (f" at {causes['row']}" if "row" in causes else "")
        for key, (theirs, ours) in causes["factors"].items():
            # Both meshes of the planets have the same K_γ.
            if abs(ours / theirs - 1) > _PARTING and not (key == "K_gamma" and name.endswith(".ring_mesh")):
                source = "as overridden" if mesh["iso"]["sources"][key] == "overridden" else "by ISO"
                values = f"is {significant(ours)} simulated, and {significant(theirs)} {source}"
                reason = "" if source != "by ISO" and ours < theirs else f" {reasons[key](causes, ours > theirs)}"
                yield f"{FACTORS[key].symbol}{where} {values}.{reason}"
        yield from _unrated(where, name, causes)


def _unrated(where: str, name: str, causes: Figures) -> Iterator[str]:
    if (second := causes.get("second_response_K_v")) and second > (1 + _PARTING) * causes["factors"]["K_v"][1]:
        yield (
            f"A perturbation can start a subharmonic response{where}. Its K_v of {significant(second)} is not "
            "included in the rating."
        )
    if causes["contact_state"] == "both flanks":
        yield f"The teeth{where} strike their other flanks too. Those impacts are not rated on their own."
    if (share := causes.get("estimated_damage_fraction", 0)) > _PARTING:
        yield (
            f"On the {causes['side']} side{in_stage(name)}, {100 * share:.0f} % of the damage comes from points "
            "where the teeth may separate or have tooth-to-tooth variation. The simulated K_v is only an estimate "
            "there, so rate the worst of them as a single point."
        )


def _of_ripple(causes: Figures, is_higher: bool) -> str:
    return "The torque's ripple is more than K_A allows for."


def _of_planets(causes: Figures, is_higher: bool) -> str:
    if is_higher:
        return (
            "Pin position errors or the mesh phasing put more load on one planet, and the supports are too stiff to "
            "equalise it."
        )
    return (
        f"ISO's is a typical value for {causes['planets']} planets. The simulation has only the pin errors that the "
        "case gives."
    )


def _of_vibration(causes: Figures, is_higher: bool) -> str:
    texts = []
    if not is_higher and causes["in_iso_resonance"]:
        texts.append(
            "By ISO's model of two free gears, this speed lies in the main resonance, and ISO assumes all the errors "
            "that their class allows."
        )
    elif not is_higher:
        texts.append("ISO counts the errors that the class allows, and the simulation only those that the case gives.")
    if (resonance := causes["resonance"]) and (is_higher or causes["factors"]["K_v"][1] > _NOTABLE):
        texts.append(
            f"The simulation has a resonance: mesh harmonic {resonance['harmonic']} meets the mode "
            f"“{resonance['mode']}” at {resonance['frequency_hz']:.0f} Hz."
        )
    if causes.get("takes_second_response"):
        texts.append("A second response with a higher load is stable at this speed, and the rating uses that one.")
    if causes["contact_state"] not in (None, "full contact"):
        texts.append("The teeth separate and collide.")
    return " ".join(texts) or "The transmission error of these gears excites them more than ISO allows for."


def _of_face(causes: Figures, is_higher: bool) -> str:
    misalignment = quantity("misalignment_um", abs(causes["misalignment_um"]))
    if is_higher and causes["edge_load_fraction"] > _EDGE_LOAD and abs(causes["misalignment_um"]) > 1:
        return (
            f"The cause is edge loading, from a misalignment of {misalignment}. A lead slope or crowning would move "
            "the load towards the middle of the face."
        )
    if is_higher:
        return (
            "The load is concentrated on a part of the face by crowning, end relief or the deflection of the gear "
            "bodies. ISO's method C leaves that out."
        )
    if causes["planets"] > 1:
        return "The simulation leaves out the tolerances, the sun's wind-up and the tilt of the planets."
    return (
        "ISO adds the helix tolerances to an estimate of the shaft's bending. The simulated misalignment is "
        f"{misalignment}."
    )


def reversals(meshes: Meshes) -> Iterator[str]:
    gears = [mesh["iso"][side] for mesh in meshes.values() for side in SIDES]
    if any("drive" in gear and "coast" in gear and gear["factors"]["Y_M"] == 1 for gear in gears):
        yield (
            "The drive and the coast side of the teeth are rated separately. If the full torque reverses often, the "
            "roots are weaker than rated: set `rating.factors.Y_M`, down to 0.7."
        )
    idlers = [mesh["iso"][side] for mesh in meshes.values() for side in SIDES if mesh["gears"][side]["bent_both_ways"]]
    if any("drive" in gear and "coast" in gear for gear in idlers):
        yield (
            "A flank of a planet or an idler meets one mate in drive and the other in coast, so it appears in two rows "
            "of the table. Each row has the stress from its own mesh, but the cycles and the safety from both together."
        )
