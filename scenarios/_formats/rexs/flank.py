"""One flank while its modifications are gathered. Lengths are in mm, and material missing is in µm.

What a case key describes exactly goes into that key. The rest is summed into a `profile` and a `topography`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from geometry._base.types import Array, Values
from geometry._involute import roll_length
from scenarios._formats.rexs.draft import Draft
from scenarios._formats.rexs.model import Component
from scenarios._formats.rexs.teeth import read_diameter

_TRACE_POINTS = 41
_MIN_DEPTH = 1e-3
"""In µm: less than this is rounding."""
_DEEPEST = 200.0
"""In µm for each mm of module."""


@dataclass
class Flank:
    """`root` and `tip` are the roll lengths at the ends of the flank in use.

    Face coordinates count from the datum face. `width` is the gear's in the model, and `case_width` the part of it
    that the case has. `way` is 1 if the face axis points away from the datum face, and otherwise −1.
    """

    draft: Draft
    name: str
    root: float
    tip: float
    width: float
    case_width: float
    way: int
    keys: dict[str, Any] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    _profiles: list[Callable[[Array], Array]] = field(default_factory=list)
    _surfaces: list[Callable[[Array, Array], Array]] = field(default_factory=list)
    _rolls: list[float] = field(default_factory=list)
    _surface_rolls: list[float] = field(default_factory=list)
    _coordinates: list[float] = field(default_factory=list)

    @property
    def called(self) -> str:
        return self.draft.called(self.name)

    def depth(self, component: Component, attribute: str, signed: bool = False) -> float | None:
        deepest = min(_DEEPEST * self.draft.values["pair.module"], 2000.0)
        return self.draft.read(component, attribute, "µm", -deepest if signed else 0.0, deepest)

    def coordinate(self, component: Component, attribute: str, default: float) -> float:
        value = self.draft.read(component, attribute, "mm", -0.1 * self.width, 1.1 * self.width)
        return default if value is None else value

    def roll_at(self, component: Component, diameter: str, length: str = "") -> float | None:
        """The roll length of a place that is given by its diameter, or else by that length itself."""
        found = read_diameter(self.draft, self.name, component, diameter, (-2.5, 2.5))
        rolled = self.draft.read(component, length, "mm") if length else None
        return float(self.roll(found)) if found else abs(rolled) if rolled else None

    def rolls_of(self, component: Component, kind: str) -> Array:
        """The roll lengths of a trace's or a topography's places, which are given by diameters or as such."""
        diameters = self.draft.read_array(component, f"diameters_of_{kind}", "mm")
        lengths = self.draft.read_array(component, f"length_of_{kind}", "mm")
        return np.asarray(self.roll(diameters)) if len(diameters) else np.abs(lengths)

    def roll(self, diameter: Values) -> Values:
        return roll_length(np.abs(diameter) / 2, self.draft.toothing(self.name).base_radius)

    def diameter(self, roll: Values) -> Values:
        return 2 * np.hypot(roll, self.draft.toothing(self.name).base_radius)

    def put(self, key: str, value: Any, source: Component) -> None:
        self.keys[key] = value
        self._credit(key, source)

    def add(self, key: str, depth: float, source: Component) -> None:
        """To a key whose modifications add up."""
        if abs(depth) >= _MIN_DEPTH:
            self.put(key, round(self.keys.get(key, 0.0) + float(depth), 4), source)

    def add_profile(self, gap: Callable[[Array], Array], kinks: list[float], source: Component) -> None:
        """A function of the roll length."""
        self._profiles.append(gap)
        self._rolls += kinks
        self._credit("profile", source)

    def add_surface(
        self, gap: Callable[[Array, Array], Array], rolls: list[float], coordinates: list[float], source: Component
    ) -> None:
        """A function of roll length and face coordinate, which is linear between the given ones."""
        self._surfaces.append(gap)
        self._surface_rolls += rolls
        self._coordinates += coordinates
        self._credit("topography", source)

    def _credit(self, key: str, source: Component) -> None:
        named = f"{source.type} {source.id}"
        self.sources[key] = f"{self.sources[key]} and {named}" if named not in self.sources.get(key, named) else named

    def finish(self) -> dict[str, Any]:
        """The case's keys for this flank."""
        ends = min(self.root, self.tip), max(self.root, self.tip)
        if self._profiles:
            rolls = _lines([*np.linspace(*ends, _TRACE_POINTS), *self._rolls], *ends)
            gaps = sum(gap(rolls) for gap in self._profiles)
            self.keys["profile"] = _rows(self.diameter(rolls), gaps)
        if self._surfaces:
            margin = (self.width - self.case_width) / 2
            lines = _lines(self._surface_rolls, *ends), _lines(self._coordinates, margin, self.width - margin)
            rolls, coordinates = (each.ravel() for each in np.meshgrid(*lines, indexing="ij"))
            gaps = sum(gap(rolls, coordinates) for gap in self._surfaces)
            self.keys["topography"] = _rows(self.diameter(rolls), self.way * (coordinates - self.width / 2), gaps)
        return self.keys


def _lines(wanted: list[float], low: float, high: float) -> Array:
    """Both ends, and what is wanted between them, without lines that nearly coincide."""
    shares = np.unique(np.round((np.clip([low, high, *wanted], low, high) - low) / (high - low), 3))
    return low + shares * (high - low)


def _rows(*columns: Any) -> list[list[float]]:
    """Places to 0.01 µm and depths to 1 nm, in order."""
    *places, depths = columns
    table = np.column_stack([*(np.round(each, 5) for each in places), np.round(depths, 3)]) + 0.0
    rows = {tuple(row[:-1]): row for row in table.tolist()}
    return sorted(rows.values())
