"""What a rating takes from a model: the steel's treatment, hardness and limits, and the application factor."""

from scenarios._formats.rexs.draft import Draft
from scenarios._formats.rexs.model import Component

_TYPES = ("heat_treated_material_type_iso_6336_2019", "heat_treated_material_type_iso_6336_2006")
_TREATMENTS = {
    "case_hardened_wrought_steel": "case-carburized",
    "flame_or_induction_hardened_steel": "induction-hardened",
    "nitrided_steel": "nitrided",
    "through_hardened_wrought_steel": "through-hardened",
    "normalized_wrought_low_carbon_steel": "normalized",
}
_NEAREST_TREATMENTS = {
    "nitrided_through_hardened_steel": "nitrided",
    "nitrocaburized_wrought_steel": "nitrided",  # So the schema spells it.
    "through_hardened_cast_steel": "through-hardened",
    "normalized_cast_steel": "normalized",
}
"""For steels that are weaker than the one whose limits a case knows."""
_HARDNESS = {"vickers": ("HV", 50, 1200), "rockwell": ("HRC", 20, 70), "brinell": ("HB", 50, 800)}
_APPLICATION_FACTOR = tuple(f"application_factor_{by}" for by in ("iso_6336_2019", "iso_6336_2006", "din_3990_1987"))


def _names(from_1_7: str, before: str) -> tuple[str, ...]:
    return f"{from_1_7}_iso_6336_2016", f"{from_1_7}_iso_6336_2003", before


_SIGMA_H_LIM = _names("allowable_stress_number_contact", "endurance_limit_flank")
_SIGMA_F_LIM = _names("nominal_stress_number_tooth_root", "endurance_limit_root")
_SIGMA_FE = _names("allowable_stress_number_tooth_root", "basic_strength_root")


def add_strength(draft: Draft, name: str, material: Component) -> None:
    table = f"{name}.strength"
    draft.copy(f"{table}.flank_limit", material, material.named(*_SIGMA_H_LIM), "MPa", 5, 3000)
    if doubled := draft.read(material, attribute := material.named(*_SIGMA_FE), "MPa", 4, 2000):
        draft.put(f"{table}.root_limit", doubled / 2, f"half of {material.source(attribute)}")
    draft.copy(f"{table}.root_limit", material, material.named(*_SIGMA_F_LIM), "MPa", 2, 1000)
    draft.copy(f"{table}.yield_strength", material, "yield_strength", "MPa", 20, 3000)
    for scale, rule in _HARDNESS.items():
        attribute = material.named(f"surface_hardness_{scale}")
        if f"{table}.hardness" not in draft.values and (hardness := draft.read(material, attribute, *rule)):
            draft.put(f"{table}.hardness", f"{hardness:g} {rule[0]}", material.source(attribute))
    _add_treatment(draft, name, material)


def _add_treatment(draft: Draft, name: str, material: Component) -> None:
    attribute = material.named(*_TYPES)
    stated = material.text(attribute)
    if treatment := (_TREATMENTS | _NEAREST_TREATMENTS).get(stated):
        draft.put(f"{name}.strength.treatment", treatment, material.source(attribute))
    if stated and stated not in _TREATMENTS:
        has_limits = all(f"{name}.strength.{part}_limit" in draft.values for part in ("flank", "root"))
        draft.notes.append(
            f"The {draft.called(name)} is of {stated}, but is rated as {treatment or 'a'} steel"
            + (
                " with the model's limits."
                if has_limits
                else ", which is stronger: give its flank_limit and root_limit."
            )
        )


def add_application_factor(draft: Draft, gears: list[Component]) -> None:
    model = draft.model
    owners = [draft.stage, *(model.gear_data(draft.stage, gear) for gear in gears), model.gear_unit]
    draft.copy_first("rating.application_factor", owners, _APPLICATION_FACTOR, "", 0.5, 10)
