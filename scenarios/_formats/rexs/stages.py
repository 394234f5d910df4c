"""The stages of a model, and which of them are pairs of cylindrical gears."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from geometry._base.errors import InputError
from scenarios._formats.rexs.model import Component, Model
from scenarios._formats.rexs.parse import read_model


@dataclass(frozen=True)
class Stage:
    """`kind` is "cylindrical" for a supported stage, and otherwise such as "bevel", "worm" or "planetary"."""

    number: int
    name: str
    kind: str
    supported: bool
    description: str


def list_stages(path: Path) -> list[Stage]:
    """The stages of a REXS file, numbered from 1 in the order of its components."""
    return [stage for stage, _ in stages_of(read_model(path))]


def stages_of(model: Model) -> list[tuple[Stage, Component]]:
    components = [each for each in model.components.values() if each.type.endswith("_stage")]
    return [(_stage(model, each, number), each) for number, each in enumerate(components, 1)]


def is_ring(gear: Component) -> bool:
    """REXS 1.0 has no ring_gear, and marks internal teeth by a negative number."""
    return gear.type == "ring_gear" or gear.text("number_of_teeth").startswith("-")


def size(component: Component, attribute: str, unit: str = "") -> float:
    """The magnitude of an attribute, or zero where it is missing or unreadable."""
    with suppress(InputError):
        return abs(component.number(attribute, unit) or 0.0)
    return 0.0


def is_zero(component: Component, attribute: str, unit: str) -> bool:
    """Whether the model states a zero. What is missing or unreadable is none."""
    with suppress(InputError):
        return component.number(attribute, unit) == 0
    return False


def _stage(model: Model, stage: Component, number: int) -> Stage:
    kind, gears = stage.type.removesuffix("_stage").replace("_", " "), model.gears(stage)
    teeth = [size(gear, "number_of_teeth") for gear in gears]
    facts = ["/".join(f"{each:g}" for each in teeth) + " teeth"] if teeth and all(teeth) else []
    if kind == "cylindrical":
        helix = [size(gear, "helix_angle_reference_diameter", "deg") for gear in gears]
        if len(gears) != 2 or gears[0] is gears[1] or all(map(is_ring, gears)):
            kind = "incomplete"
            facts.append("not linked to two gears that can mesh")
        elif all(helix) and abs(helix[0] - helix[1]) > 0.01:
            kind = "crossed helical"
        if module := max((size(gear, "normal_module", "mm") for gear in gears), default=0.0):
            facts.append(f"module {module:g} mm")
        if any(map(is_ring, gears)):
            facts.append("internal")
        if model.is_planetary(stage):
            facts.append("one mesh of a planetary stage")
    name = stage.name or f"{stage.type} {stage.id}"
    return Stage(number, name, kind, kind == "cylindrical", ", ".join(facts) or f"{kind} stage")
