"""The gears' materials and the oil."""

from scenarios._formats.rexs.draft import Draft
from scenarios._formats.rexs.left_out import name_what_is_left_out
from scenarios._formats.rexs.model import Component
from scenarios._formats.rexs.strength import add_strength

# Each key of [material]: the attribute, the key's unit and the plausible range. Tools also export "rigid" materials.
_MATERIAL = {
    "youngs_modulus": ("elastic_modulus", "GPa", 0.1, 1000),
    "poisson_ratio": ("poisson_ratio", "", 0.01, 0.499),
    "density": ("density", "kg/m³", 500, 25_000),
    "conductivity": ("thermal_conductivity", "W/(m·K)", 0.05, 500),
    "specific_heat": ("thermal_capacity", "J/(kg·K)", 100, 5000),
}
_FOR_HEAT_ALONE = ("conductivity", "specific_heat")
_OIL_TYPES = tuple(f"lubricant_type_{by}" for by in ("iso_6336_2019", "iso_6336_2006", "agma_925_2003", "agma_925_a03"))
_BASES = {"mineral": "mineral", "polyglycol": "polyglycol", "pag_": "polyglycol"}
_BASES |= {"polyalfaolefin": "pao", "pao_": "pao", "mil_l_": "ester"}
"""The case's base, by a part of the model's type. A phosphate ester and a traction fluid are like none of them."""


def add_materials(draft: Draft, gears: dict[str, Component]) -> None:
    """One [material] where both gears have the same values, and otherwise a table for each."""
    taken = [material for name, gear in gears.items() if (material := _add_material(draft.about(name), name, gear))]
    if all(draft.values.get(f"pinion.material.{key}") == draft.values.get(f"gear.material.{key}") for key in _MATERIAL):
        for key in (f"material.{key}" for key in _MATERIAL if f"pinion.material.{key}" in draft.values):
            draft.put(key, draft.values[f"pinion.{key}"], draft.sources[f"pinion.{key}"])
            for name in gears:
                del draft.values[f"{name}.{key}"], draft.sources[f"{name}.{key}"]
    name_what_is_left_out(draft, "the materials", taken)


def _add_material(draft: Draft, name: str, gear: Component) -> Component | None:
    model, called = draft.model, draft.called(name)
    owners = [(each, other) for each in (gear, model.shaft(gear)) for other in model.referenced(each)]
    owner, material = next((pair for pair in owners if pair[1].type == "material"), (None, None))
    if material is None:
        draft.assume(f"{name}.material", f"The {called} has no material: the default one applies.")
        return None
    add_strength(draft, name, material)
    if owner is not gear:
        draft.detail(f"The {called} has no material: that of its shaft is taken.")
    missing = [key for key, rule in _MATERIAL.items() if not draft.copy(f"{name}.material.{key}", material, *rule)]
    if missing:
        draft.detail(f"Defaults apply to what the {called}'s material lacks: {', '.join(missing)}.")
        draft.assumed += [f"{name}.material.{key}" for key in missing if key not in _FOR_HEAT_ALONE]
    return material


def _oil_owners(draft: Draft, gears: dict[str, Component]) -> list[Component]:
    return [draft.stage, *gears.values(), *draft.model.of_type("gear_casing"), draft.model.gear_unit]


def _linked_oils(draft: Draft, gears: dict[str, Component]) -> list[Component]:
    owners = _oil_owners(draft, gears)
    return [each for owner in owners for each in draft.model.referenced(owner) if each.type == "lubricant"]


def oil_temperature(draft: Draft, gears: dict[str, Component]) -> bool:
    """Take it into the case, and say whether the model has one. A load case's comes before the whole unit's."""
    owners = _oil_owners(draft, gears) + (_linked_oils(draft, gears) or draft.model.of_type("lubricant"))[:1]
    attribute, local = "temperature_lubricant", (draft.stage, *gears.values())
    owners.sort(key=lambda owner: not (owner in local or owner.is_of_load_case(attribute)))
    return draft.copy_first("oil.temperature", owners, (attribute,), "°C", -60, 250)


def add_oil(draft: Draft, gears: dict[str, Component]) -> None:
    linked, every = _linked_oils(draft, gears), draft.model.of_type("lubricant")
    oils = (linked or every)[:1]
    if not linked and len(every) > 1:
        draft.notes.append(f"No lubricant is linked to the stage: the first (lubricant {oils[0].id}) is taken.")
    for oil in oils:
        if draft.copy("oil.viscosity_40", oil, "viscosity_at_40_degree_celsius", "mm²/s", 1, 1e5):
            thinner = 0.99 * draft.values["oil.viscosity_40"]
            draft.copy("oil.viscosity_100", oil, "viscosity_at_100_degree_celsius", "mm²/s", 0.5, thinner)
            draft.copy("oil.density_15", oil, "density_at_15_degree_celsius", "kg/m³", 500, 2500)
        if oil.text("kind") == "grease":
            draft.notes.append("The lubricant is a grease: it is taken as an oil of the same viscosity.")
        _add_base(draft, oil)
    if "oil.viscosity_40" not in draft.values:
        draft.assume("oil", "The model gives no lubricant with a viscosity at 40 °C: the default applies.")
    if oil_temperature(draft, gears):
        temperature, source = draft.values["oil.temperature"], draft.sources["oil.temperature"]
        draft.detail(f"The oil temperature of {temperature:g} °C comes from {source}.")
    else:
        draft.assume(
            "oil.temperature", "The model gives no temperature_lubricant: the default oil temperature applies."
        )
    name_what_is_left_out(draft, "the oil", oils)


def _add_base(draft: Draft, oil: Component) -> None:
    """By its type in a rating standard. Its `basis` only tells whether it is mineral."""
    attribute = oil.named(*_OIL_TYPES, "basis")
    stated = oil.text(attribute)
    if base := next((base for word, base in _BASES.items() if word in stated), None):
        draft.put("oil.base", base, oil.source(attribute))
    elif stated:
        draft.notes.append(
            f"The lubricant's {attribute} is {stated}, but it gets the default oil's friction and pressure-viscosity "
            "coefficient: set oil.base."
        )
