"""Statics and motion of a gear pair or a whole gearbox, in SI units.

The solvers are imported when they are first used, so that a script or a report loads only what it needs.
"""

import importlib
from typing import TYPE_CHECKING, Any

from dynamics._force import Force
from dynamics._operation import Operation, Solver
from dynamics._system import Bearings, GearShaft, Mesh, Shaft, System
from dynamics._train import Member, PlanetaryStage, ShaftLoad, Stage, Train
from geometry._base.errors import InputError

if TYPE_CHECKING:
    from dynamics._contact.conditions import contact_conditions
    from dynamics._contact.relief import best_relief, harris_map
    from dynamics._contact.statics import static_mesh
    from dynamics._contact.train_statics import static_train
    from dynamics._efficiency.steady import steady_losses
    from dynamics._model.equations import Equations
    from dynamics._response.simulate import simulate

_HOMES = {
    "best_relief": "_contact.relief",
    "contact_conditions": "_contact.conditions",
    "harris_map": "_contact.relief",
    "simulate": "_response.simulate",
    "static_mesh": "_contact.statics",
    "static_train": "_contact.train_statics",
    "steady_losses": "_efficiency.steady",
}
__all__ = [
    "Bearings",
    "Force",
    "GearShaft",
    "Member",
    "Mesh",
    "Operation",
    "PlanetaryStage",
    "Shaft",
    "ShaftLoad",
    "Solver",
    "Stage",
    "System",
    "Train",
    "best_relief",
    "contact_conditions",
    "equations_of_motion",
    "harris_map",
    "simulate",
    "static_mesh",
    "static_train",
    "steady_losses",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__


def equations_of_motion(system: System | Train | None = None, operation: Operation | None = None) -> "Equations":
    """The equations of motion, as sympy expressions.

    Args:
        system: A `System` or a `Train`. The equations then have its coordinates, its numbers and its `Force` elements.
            Without one, they are those of a pair, in symbols.
        operation: An `Operation` at a constant speed and torque. With it no symbol is left open, so that
            `sympy.lambdify` can evaluate `Equations.rates`.

    Returns:
        The `Equations`.
    """
    # Only this, and a `Force`, load sympy.
    from dynamics._model.equations import general_equations
    from dynamics._motion.tabulated import system_equations

    if operation and not system:
        raise InputError("operation: the equations need a system to go with it.")
    return system_equations(system, operation) if system else general_equations()
