"""A case while it is gathered from a model, with where each value came from and what was doubtful."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from geometry._base.errors import DETAIL, InputError
from geometry._base.types import Array
from geometry._thickness import Toothing
from scenarios._formats.rexs.model import Component, Model
from scenarios._formats.units import without_noise


class Found(NamedTuple):
    """A value, and the attributes that it follows from."""

    value: float
    source: str


@dataclass(frozen=True)
class Imported:
    """`data` has the case file's tables, keys and units. `sources` maps each dotted key to its REXS attribute.

    `assumed` are the keys that the model gives no value for. `guesses` holds, by key, the notes that could explain a
    refusal. `details` are those of the `notes` that need no attention. `load_cases` are rows of a table.
    """

    data: dict[str, Any]
    notes: tuple[str, ...]
    sources: dict[str, str]
    guesses: dict[str, str] = field(default_factory=dict)
    load_cases: tuple[dict[str, Any], ...] = ()
    assumed: tuple[str, ...] = ()
    details: frozenset[str] = frozenset()

    def with_given(self, keys: Collection[str]) -> "Imported":
        """What the user sets is no longer assumed or in doubt."""
        return replace(
            self,
            guesses={key: note for key, note in self.guesses.items() if key not in keys},
            assumed=tuple(key for key in self.assumed if key not in keys),
            details=self.details | {note for key, note in self.guesses.items() if key in keys},
        )

    def warnings(self) -> list[str]:
        """One for all that is assumed, the notes that change a result, and then the details."""
        listed = _grouped(self.assumed)
        summary = [f"The model lacks these, so they are assumed or derived: {listed}."] if listed else []
        weighty = [note for note in self.notes if note not in self.details]
        return summary + weighty + [DETAIL + note for note in self.notes if note in self.details]


def _grouped(keys: tuple[str, ...]) -> str:
    """Such as "backlash (pair); dedendum, root_radius (pinion, gear)"."""
    owners, names = defaultdict(list), defaultdict(list)
    for key in keys:
        owner, _, name = key.removeprefix("stages.").removeprefix("shafts.").rpartition(".")
        owners[name].append(owner.removesuffix(".pair"))
    for name, own in owners.items():
        names[f" ({', '.join(own)})" if any(own) else ""].append(name)
    return "; ".join(", ".join(alike) + own for own, alike in names.items())


@dataclass
class Draft:
    """A note that is only appended to `notes` is one that changes a result, and is shown on the terminal.

    In a train, `roles` are the stage's own names for the "pinion" and the "gear". If the pinion is an idler or a
    planet, `earlier` is the mesh that has described it already, as its gear.
    """

    model: Model
    stage: Component
    values: dict[str, Any] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    guesses: dict[str, str] = field(default_factory=dict)
    assumed: list[str] = field(default_factory=list)
    details: set[str] = field(default_factory=set)
    roles: dict[str, str] = field(default_factory=dict)
    earlier: "Draft | None" = None

    def called(self, name: str) -> str:
        return self.roles.get(name, name)

    def about(self, name: str) -> "Draft":
        """For the steps that concern one gear alone. Nothing is noted of a gear that is described already."""
        return replace(self, notes=[], details=set()) if self.earlier and name == "pinion" else self

    def detail(self, note: str) -> None:
        """A note that the terminal only counts."""
        self.notes.append(note)
        self.details.add(note)

    def assume(self, key: str, note: str) -> None:
        """For a key that the model has no value for. The terminal lists all such keys in one sentence."""
        self.detail(note)
        self.assumed.append(key)

    def doubt(self, key: str, note: str) -> None:
        """A note that is shown, and shown again if the case is refused."""
        self.notes.append(note)
        self.guesses[key] = note

    def guess(self, key: str, note: str) -> None:
        """An assumption that could make the gears impossible."""
        self.assume(key, note)
        self.guesses[key] = note

    def toothing(self, name: str) -> Toothing:
        """Of the "pinion" or the "gear", in mm."""
        angles = (math.radians(self.values[f"pair.{kind}_angle"]) for kind in ("pressure", "helix"))
        sign = -1 if name == "gear" and "pair.internal" in self.values else 1
        return Toothing(self.values[f"{name}.teeth"], sign, self.values["pair.module"], *angles)

    def put(self, key: str, value: object, source: str) -> None:
        self.values[key] = without_noise(value) + 0.0 if isinstance(value, float) else value
        self.sources[key] = source

    def read(
        self, component: Component, attribute: str, unit: str = "", low: float = -math.inf, high: float = math.inf
    ) -> float | None:
        """A value that the case can do without. One that is unreadable or out of range is left out with a note."""
        try:
            value = component.number(attribute, unit)
        except InputError as error:
            self.notes.append(f"{error} It is left out.")
            return None
        if value is None or low <= value <= high:
            return value
        shown, expected = f"{value:g} {unit}".strip(), f"{low:.5g} to {high:.5g} {unit}".strip()
        self.notes.append(f"{component.source(attribute)} = {shown} is implausible ({expected} expected) and left out.")
        return None

    def read_array(self, component: Component, attribute: str, unit: str) -> Array:
        """Empty if it is missing, and with a note if its unit is unreadable."""
        try:
            return np.array(component.numbers(attribute, unit))
        except InputError as error:
            self.notes.append(f"{error} It is left out.")
            return np.empty(0)

    def copy(self, key: str, component: Component, attribute: str, unit: str, low: float, high: float) -> bool:
        """Take an attribute into the case if it is there and plausible, and say whether it was."""
        if (value := self.read(component, attribute, unit, low, high)) is not None:
            self.put(key, value, component.source(attribute))
        return value is not None

    def copy_first(self, key: str, owners: list[Component], names: tuple[str, ...], *rule: Any) -> bool:
        """`copy` an attribute that has had several names, from the first of the owners that has it."""
        return any(self.copy(key, owner, owner.named(*names), *rule) for owner in owners)

    def take_over(self, own: "Draft", moved: Callable[[str], str | None], prefix: str = "") -> None:
        """Another draft's values under their `moved` keys, unless those are None, and its notes after the `prefix`."""
        for key, value in own.values.items():
            if new := moved(key):
                self.put(new, value, own.sources[key])
        self.notes += [prefix + note for note in own.notes]
        self.details |= {prefix + note for note in own.details}
        self.assumed += filter(None, map(moved, own.assumed))
        self.guesses |= {new: prefix + note for key, note in own.guesses.items() if (new := moved(key))}

    def finish(self, title: str, load_cases: list[dict[str, Any]]) -> Imported:
        data: dict[str, Any] = {"title": title}
        for key, value in self.values.items():
            *tables, name = key.split(".")
            table = data
            for each in tables:
                table = table.setdefault(each, {})
            table[name] = value
        notes, assumed = tuple(dict.fromkeys(self.notes)), tuple(dict.fromkeys(self.assumed))
        return Imported(data, notes, self.sources, self.guesses, tuple(load_cases), assumed, frozenset(self.details))
