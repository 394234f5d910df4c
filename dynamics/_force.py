"""A force element of the user's own."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any

from geometry._base.errors import InputError

if TYPE_CHECKING:
    from dynamics._model.law import Law


@dataclass(frozen=True, init=False)
class Force:
    """A spring, damper or excitation with your own law, which enters the equations of motion.

    For example, `Force({"x_1": 1}, lambda x, rate, time: 1e20 * x**3)` is a cubic spring at the pinion's centre.

    Args:
        coordinates: The weight of each coordinate, by name. The element's displacement x is their weighted sum. The
            names are those of `Equations.coordinates`, and "dte" for the transmission error.
        law: A function of x (m or rad), its rate and the time (s). It returns the force (N) or the torque (N·m) that
            resists x. It is called once, with sympy symbols, so it must use sympy's functions.
        name: The element's name in the results. The default is its number.
    """

    coordinates: tuple[tuple[str, float], ...]
    expression: Any
    name: str | None

    def __init__(
        self, coordinates: Mapping[str, float], law: Callable[[Any, Any, Any], Any], name: str | None = None
    ) -> None:
        from dynamics._model.law import expression_of  # Only a system with forces loads sympy.

        if name is not None and not (isinstance(name, str) and name.isidentifier()):
            raise InputError(f"forces: the name {name!r} must be one word of letters, digits and underscores.")
        object.__setattr__(self, "coordinates", _weights(coordinates))
        object.__setattr__(self, "expression", expression_of(law))
        object.__setattr__(self, "name", name)

    def __str__(self) -> str:
        terms = " + ".join(name if weight == 1 else f"{weight:.4g}·{name}" for name, weight in self.coordinates)
        return f"{self.expression.evalf(4)}, with x = {terms.replace('+ -1·', '− ').replace('+ -', '− ')}"

    @property
    def _law(self) -> "Law":
        from dynamics._model.law import law_of

        return law_of(self.expression)


def checked_forces(forces: Sequence[Force]) -> tuple[Force, ...]:
    if not (isinstance(forces, list | tuple) and all(isinstance(force, Force) for force in forces)):
        raise InputError("forces: must be a list of dynamics.Force.")
    names = [force.name for force in forces if force.name]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"forces: two are named {repeated[0]}. Each needs a name of its own.")
    return tuple(forces)


def _weights(coordinates: Mapping[str, float]) -> tuple[tuple[str, float], ...]:
    def is_usable(name: object, weight: object) -> bool:
        return isinstance(name, str) and isinstance(weight, Real) and math.isfinite(weight)

    usable = isinstance(coordinates, Mapping) and all(is_usable(*item) for item in coordinates.items())
    if not (usable and any(coordinates.values())):
        raise InputError(
            f"forces: the coordinates {coordinates!r} must be names with finite weights that are not all zero, such as "
            '{"theta_m": 1, "theta_1": -1}.'
        )
    return tuple((name, float(weight)) for name, weight in coordinates.items())
