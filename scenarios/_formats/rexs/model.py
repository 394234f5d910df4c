"""A REXS model: components with attributes, and the relations between them."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from geometry._base.errors import InputError
from scenarios._formats.units import convert

# The schema's usual unit for each quantity that the case file holds in another. It applies where an attribute has none.
_SCHEMA_UNITS = {"µm": "mm", "GPa": "MPa", "kg/m³": "kg/dm^3", "N/µm": "N/m", "N·m/rad": "N mm/rad"}
_UNUSUAL_UNITS = {"roughness": "µm", "peak_to_valley": "µm", "referenced_to_span": "µm"}
_UNUSUAL_UNITS |= {"load_rating": "kN", "static_capacity": "kN"}
"""By a part of the attribute's name."""


class Attribute(NamedTuple):
    """One value as `text`, or an array as `numbers`. A matrix goes row by row. Load cases count from 1."""

    text: str
    unit: str
    load_case: int = 0
    numbers: tuple[float, ...] = ()
    columns: int = 0


@dataclass(eq=False)
class Component:
    """`consulted` holds the names of the attributes that were asked for, so that the others can be named."""

    id: str
    type: str
    name: str
    attributes: dict[str, Attribute] = field(default_factory=dict)
    consulted: set[str] = field(default_factory=set)

    def named(self, *attributes: str) -> str:
        """Of the names that an attribute has had in different versions, the first that is used here."""
        self.consulted.update(attributes)
        return next((each for each in attributes if each in self.attributes), attributes[0])

    def text(self, attribute: str) -> str:
        self.consulted.add(attribute)
        return self.attributes[attribute].text.lower() if attribute in self.attributes else ""

    def is_of_load_case(self, attribute: str) -> bool:
        return attribute in self.attributes and self.attributes[attribute].load_case > 0

    def flag(self, attribute: str) -> bool | None:
        return {"true": True, "1": True, "false": False, "0": False}.get(self.text(attribute))

    def number(self, attribute: str, unit: str) -> float | None:
        """The attribute in a unit of the case file, or None if the model does not give it."""
        self.consulted.add(attribute)
        if attribute not in self.attributes:
            return None
        return self._converted(attribute, self.attributes[attribute].text, unit)

    def numbers(self, attribute: str, unit: str) -> list[float]:
        """An array or a matrix in a unit of the case file. Empty if the model does not give it."""
        self.consulted.add(attribute)
        if attribute not in self.attributes:
            return []
        scale = self._converted(attribute, "1", unit)
        return [scale * each for each in self.attributes[attribute].numbers]

    def _converted(self, attribute: str, text: str, unit: str) -> float:
        given = self.attributes[attribute].unit
        if given.lower() in ("", "none", "-"):
            unusual = (own for word, own in _UNUSUAL_UNITS.items() if word in attribute)
            given = next(unusual, _SCHEMA_UNITS.get(unit, unit))
        try:
            number = convert(text, "")
            return (number if given == unit else convert(f"{number!r} {given}", unit)) + 0.0
        except InputError as error:
            raise InputError(f"{self.source(attribute)} = {f'{text[:40]} {given[:40]}'.strip()}: {error}") from None

    def source(self, attribute: str) -> str:
        case = self.attributes[attribute].load_case if attribute in self.attributes else 0
        where = "" if not case else " in the first load case" if case == 1 else f" in load case {case}"
        return f"{attribute} of {self.type} {self.id}{where}"


LoadCase = dict[Component, dict[str, Attribute]]


class Model:
    """The attributes of one load case are laid over those of the components: at first, those of the first."""

    def __init__(self, version: str, components: dict[str, Component], load_cases: list[LoadCase]) -> None:
        self.version = version
        self.components = components
        self.load_cases = load_cases
        self._unloaded = {each: each.attributes for case in load_cases for each in case}
        self._relations: dict[tuple[str, Component], list[dict[str, Component]]] = defaultdict(list)
        self._clutches = self.of_type("switchable_coupling")
        self.gear_unit = next(iter(self.of_type("gear_unit")), Component("", "gear_unit", ""))
        self.choose_load_case(load_cases[0] if load_cases else {})

    def choose_load_case(self, case: LoadCase) -> None:
        for component, attributes in self._unloaded.items():
            component.attributes = attributes | case.get(component, {})
        for clutch in self._clutches:
            self._shift(clutch)

    @property
    def selected_gear(self) -> int:
        """Of a gearbox with several speeds, counted from 1."""
        index = self.gear_unit.text("gear_shift_index")
        return max(int(index), 1) if index.isdecimal() else 1

    @property
    def clutch_states(self) -> list[bool | None]:
        return [clutch.flag("is_engaged") for clutch in self._clutches]

    def _shift(self, clutch: Component) -> None:
        """`is_engaged` may list a state for each gear that can be selected. Past its end, the last one holds."""
        if (states := clutch.attributes.get("is_engaged")) and states.numbers:
            engaged = states.numbers[: self.selected_gear][-1]
            clutch.attributes = clutch.attributes | {"is_engaged": states._replace(text=str(bool(engaged)))}

    def add_relation(self, kind: str, ids: dict[str, str]) -> None:
        """An ordered assembly or reference counts as a plain one, so the relations must be added in their order."""
        roles = {role: self.components[each] for role, each in ids.items() if each in self.components}
        for member in set(roles.values()):
            self._relations[kind.removeprefix("ordered_"), member].append(roles)

    def relations(self, kind: str, member: Component) -> list[dict[str, Component]]:
        """The members, by role, of each relation of a kind that the component takes part in."""
        return self._relations.get((kind, member), [])

    def related(self, kind: str, role: str, member: Component, wanted: str) -> list[Component]:
        """The components in the role `wanted`, of the relations in which `member` has the role `role`."""
        return [each[wanted] for each in self.relations(kind, member) if each.get(role) is member and wanted in each]

    def referenced(self, origin: Component) -> list[Component]:
        return self.related("reference", "origin", origin, "referenced")

    def parts(self, whole: Component) -> list[Component]:
        return self.related("assembly", "assembly", whole, "part")

    def of_type(self, kind: str) -> list[Component]:
        return [each for each in self.components.values() if each.type == kind]

    def gears(self, stage: Component) -> list[Component]:
        return [gear for role in ("gear_1", "gear_2") for gear in self.related("stage", "stage", stage, role)[:1]]

    def gear_data(self, stage: Component, gear: Component) -> Component:
        """What the model says of a gear within one stage; an empty component if it says nothing."""
        for roles in self.relations("stage_gear_data", gear):
            if roles.get("stage") is stage and "stage_gear_data" in roles:
                return roles["stage_gear_data"]
        return Component("", "stage_gear_data", "")

    def shaft(self, part: Component) -> Component:
        """The shaft that a gear or a load sits on, or the part itself if it has none."""
        return next((each for each in self.related("assembly", "part", part, "assembly") if each.type == "shaft"), part)

    def planetary_stages(self, stage: Component) -> list[Component]:
        """Those of which this stage is one mesh."""
        parents = [
            each for each in self.related("assembly", "part", stage, "assembly") if each.type == "planetary_stage"
        ]
        shafts = (self.shaft(gear) for gear in self.gears(stage))
        return parents or [
            each for own in shafts for each in self.related("planet_shaft", "shaft", own, "planetary_stage")
        ]

    def is_planetary(self, stage: Component) -> bool:
        return bool(self.planetary_stages(stage))
