"""What a comparison means: which design is the best, and which load case governs each failure mode."""

from scenarios._commands.compare import stages
from scenarios._commands.compare.governing import FAILURE_MODES, Numbered, Standing, standing
from scenarios._commands.compare.ranking import NEAR_TIE, Entry, is_near_tie, worst_mesh
from scenarios._commands.compare.tables import are_load_cases, ranked
from scenarios._report import Result, Verdict, caution, good, label, problem, quantity
from scenarios._report.topics.factors import Factor, describe, factors
from scenarios._report.topics.shared import in_words
from scenarios._result.stages import gear_names, in_stage

_NOTABLE = 0.05
"""A share by which a winner's pressure is higher than another's, from which that is worth a word."""
_MOST_NAMED = 4
_FILM_ADVICE = {
    "boundary": (caution, "That is boundary lubrication: `gearpair rate` shows whether micropitting is a risk."),
    "mixed": (caution, "That is mixed lubrication, so the asperities still touch."),
}


def of_study(result: Result) -> list[Verdict]:
    s = result.summary
    cases = list(enumerate(s["cases"], 1))
    found = _of_load_cases(result, cases) if are_load_cases(s) else _choice(result)
    if failed := sum("error" in case for _, case in cases):
        unknown = ", and one of them may govern" if are_load_cases(s) else ""
        found.append(problem(f"{failed} of {len(cases)} cases failed{unknown}. The warnings and their rows say why."))
    return found + _contact_loss(result, cases)


def contenders(result: Result) -> list[Entry]:
    """The designs if there are any with a rank, and otherwise the cases."""
    designs = result.summary.get("designs", [])
    return designs if any("rank" in design for design in designs) else result.summary["cases"]


def in_sentence(key: str) -> str:
    name = label(key)[0]
    return name if name[:2].isupper() else name[0].lower() + name[1:]


def _called(result: Result, number: int, entry: Entry) -> str:
    details = [entry.get("name") or entry.get("source"), describe(entry, result.summary["setting_units"])]
    text = ", ".join(filter(None, details))
    return f"{'design' if 'cases' in entry else 'case'} {number}" + (f" ({text})" if text else "")


def _load_case(result: Result, number: int, case: Entry) -> str:
    """By its name alone if that tells it from the others of its design."""
    s = result.summary
    own = next((design["cases"] for design in s.get("designs", []) if number in design["cases"]), None)
    names = [other["name"] for n, other in enumerate(s["cases"], 1) if own is None or n in own]
    return f"“{case['name']}”" if case["name"] and names.count(case["name"]) == 1 else _called(result, number, case)


def _some(names: list[str]) -> str:
    return in_words(names if len(names) <= _MOST_NAMED else [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED} more"])


def _contact_loss(result: Result, cases: list[Numbered]) -> list[Verdict]:
    done = [(number, case) for number, case in cases if "contact_state" in case]
    apart = standing([each for each in done if each[1]["contact_state"] != "full contact"], "contact_loss_fraction")
    if not apart.cases:
        return [good("The teeth stay in contact in every case.")] if done else []
    name = _load_case if are_load_cases(result.summary) else _called
    longest, share = _some([name(result, *each) for each in apart.tied]), quantity(apart.key, apart.values[0])
    text = f"The teeth lose contact in {len(apart.cases)} of {len(done)} cases, for longest in {longest}: "
    text += f"{share} of the time{_where(apart)}"
    if rest := apart.values[len(apart.tied) :]:
        text += f", against {quantity(apart.key, rest[0])} in the next"
    return [caution(f"{text}.")]


def _of_load_cases(result: Result, cases: list[Numbered]) -> list[Verdict]:
    """A pressure, a stress or a temperature is judged against no limit here, so none is called good."""
    found = []
    for each in _standings(cases):
        judge, advice = caution, ""
        if each.key == "film_ratio_min":
            judge, advice = _FILM_ADVICE.get(
                each.cases[0][1]["regime_worst"], (good, "The oil film separates the flanks fully.")
            )
        found.append(judge(f"{FAILURE_MODES[each.key]}: {_governs(result, each)} {advice}".strip()))
    return found


def _standings(cases: list[Numbered]) -> list[Standing]:
    """Contact loss has a sentence of its own."""
    found = (standing(cases, key) for key in FAILURE_MODES if key != "contact_loss_fraction")
    return [each for each in found if len(each.cases) > 1]


def _governs(result: Result, found: Standing) -> str:
    key, tied, value = found.key, found.tied, quantity(found.key, found.values[0])
    if len(tied) > 1:
        names = "all" if len(tied) == len(found.cases) > 2 else _some([_load_case(result, *each) for each in tied])
        return f"no one case governs, since {names} are too close to tell apart, at about {value}{_where(found)}."
    first, second = (_load_case(result, *each) for each in found.cases[:2])
    worst, next_worst = found.values[:2]
    if key.endswith("_c"):
        margin = quantity("rise_k", worst - next_worst)
    else:
        margin = f"{100 * abs(worst / next_worst - 1):.0f} %" if next_worst else "far"
    side = "above" if worst > next_worst else "below"
    return f"{first} governs with {value}{_where(found)}, {margin} {side} {second} with {quantity(key, next_worst)}."


def _where(found: Standing) -> str:
    """The gear of a root stress, and in a train the mesh."""
    case = found.cases[0][1]
    mesh = worst_mesh(case, found.key)
    gear = ""
    if found.key == "root_stress_max_mpa":
        names = gear_names(mesh)
        gear = f" on the {names[case['root_stress_pinion_mpa'] != case[found.key]]}"
    return gear + in_stage(mesh)


def governing_findings(result: Result) -> list[str]:
    """For load cases, the ranked figure, which is no failure mode. For designs, the failure modes of the best."""
    s, key = result.summary, result.summary["ranked_by"]
    if are_load_cases(s):
        found = standing(list(enumerate(s["cases"], 1)), key)
        text = (
            "Load cases are not ranked. Each margin is relative to the next worst case, not to a strength limit; "
            "`gearpair rate` gives safety factors."
        )
        if key in FAILURE_MODES or len(found.cases) < 2:
            return [text]
        figure = f"{label(key)[0]}: {_governs(result, found)}"
        if key.endswith("dynamic_factor") and len(found.tied) == 1:
            figure += " It is relative to each case's own load, so a lightly loaded case can have the highest."
        return [text, figure]
    return [
        f"{FAILURE_MODES[each.key]} of design {number}: {_governs(result, each)}"
        for number, design in enumerate(s.get("designs", []), 1)
        if design.get("rank") == 1
        for each in _standings([(case, s["cases"][case - 1]) for case in design["cases"]])
    ]


def _choice(result: Result) -> list[Verdict]:
    key, entries = result.summary["ranked_by"], contenders(result)
    order = [(number, entry) for number, entry in ranked(entries) if entry.get(key) is not None]
    if len(order) < 2:
        return []
    name, (best, worst) = in_sentence(key), (order[0][1], order[-1][1])
    first, last = quantity(key, best[key]), quantity(key, worst[key])
    tied = [each for each in order if is_near_tie(key, best[key], each[1][key])]
    if first == last or len(tied) == len(order):
        span = f"{first} throughout" if first == last else f"from {first} to {last}"
        return [caution(f"What was varied hardly changes the {name}: it is {span}. {stages.other_ranking(result)}")]
    at_worst = " at worst" if "cases" in best else ""
    if len(tied) > 1:
        names, what = _some([_called(result, *each) for each in tied]), "loss" if key == "efficiency" else name
        text = (
            f"None is clearly the best: {names} are within {100 * NEAR_TIE:g} % in their {what}. The {name} is about "
            f"{first}{at_worst}, against {last} for the worst. Choose among them by another figure."
        )
        return [caution(text)]
    text = f"The best is {_called(result, *order[0])}: its {name} is {first}{at_worst}, against {last} for the worst."
    doubts = _doubts(order, factors(entries, result.summary["setting_units"]), key)
    return [caution(" ".join([text, *doubts])) if doubts else good(text)]


def _doubts(order: list[tuple[int, Entry]], varied: list[Factor], key: str) -> list[str]:
    """Reasons not to take the winner as it stands."""
    (number, best), found = order[0], []
    for factor in varied:
        value, levels = factor.values[number - 1], factor.levels
        if factor.keys and factor.numeric and len(levels) > 2 and value != 0 and value in (levels[0], levels[-1]):
            end = f"{factor.name}, {factor.text(value)}"
            found.append(f"It lies at the end of the range of {end}, so a better one may lie beyond.")
    pressures = [entry["pressure_max_mpa"] for _, entry in order if entry.get("pressure_max_mpa")]
    if key != "pressure_max_mpa" and pressures and (best["pressure_max_mpa"] or 0) > (1 + _NOTABLE) * min(pressures):
        own, lowest = (quantity("pressure_max_mpa", value) for value in (best["pressure_max_mpa"], min(pressures)))
        found.append(f"Its contact pressure reaches {own}, whereas another design has only {lowest}.")
    return found
