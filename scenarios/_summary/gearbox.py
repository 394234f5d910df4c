"""The arrays from which a report draws a gearbox, its deflected shafts and its modes, without the model."""

from collections.abc import Sequence

import numpy as np

from dynamics._contact.mean_state import mean_state
from dynamics._contact.statics import Statics, solve_statics
from dynamics._layout.arrangement import arrange, train_of
from dynamics._model.assembly import Model
from dynamics._model.equilibrium import deflection, end_torque, torque_at_input
from dynamics._model.layout import model_of
from dynamics._model.modes import Mode
from dynamics._system import GearShaft
from dynamics._train import INPUT, OUTPUT, Gearbox, Train
from geometry._base.types import Array
from scenarios._result import Columns, in_units
from scenarios._result.gearbox import Wheel, as_arrays
from scenarios._summary.gearbox_layout import MM, Layout

MOST_SHAPES = 4
_EXCITED = 0.01
"""The meshes' share of a mode's strain energy from which its shape is worth showing."""


def is_drawn(gearbox: Gearbox) -> bool:
    """A pair without shafts has nothing to show beyond its teeth."""
    return isinstance(gearbox, Train) or any(isinstance(each, GearShaft) for each in train_of(gearbox).shafts.values())


def drawing_arrays(gearbox: Gearbox) -> Columns:
    if not is_drawn(gearbox):
        return {}
    layout = Layout(arrange(gearbox))
    return as_arrays(layout.wheels) | as_arrays(layout.steps) | as_arrays(layout.bearings) | as_arrays(layout.loads)


def deflection_arrays(gearbox: Gearbox, torque: float, side: int, statics: Statics | None = None) -> Columns:
    """[x, y or z, node] of the elastic shafts, in the mean under a torque on the input (`side` 0) or the output (1).

    A pair's `statics` at that torque are solved here unless they are given.
    """
    model = model_of(gearbox)
    if not model.shaft_lines:
        return {}
    if isinstance(gearbox, Train):
        shift = mean_state(gearbox, torque_at_input(model, torque, side)).shift
    else:
        statics = statics or solve_statics(gearbox, torque, side, even=True)
        (shift,) = deflection(model, *end_torque(model, torque, side), [statics.spring()])
    lines = np.hstack([line.at(shift) for line in model.shaft_lines.values()])
    return _nodes(gearbox, model) | in_units({"shaft_deflection_um": lines})


def mode_shape_arrays(gearbox: Gearbox, modes: Sequence[Mode], named: Sequence[int] = ()) -> Columns:
    """Of the modes with the `named` numbers, from 1, and then of those that the meshes excite most.

    The wheels' are [mode, x or y or the clockwise turn at the pitch circle, wheel], and the shafts' are [mode, x or y
    or z, node]. Each mode is caught where its largest motion peaks, and that motion is 1.
    """
    numbers = _that_matter(modes, named)
    if not (numbers and is_drawn(gearbox)):
        return {}
    model, wheels = model_of(gearbox), Layout(arrange(gearbox)).wheels
    on_wheels = np.stack([_wheel_rows(model, wheel, wheels) for wheel in wheels], axis=1)
    motion = np.hstack([on_wheels, *(line.motion for line in model.shaft_lines.values())])
    shapes = []
    for mode in (modes[number - 1] for number in numbers):
        by_name = dict(zip(mode.energy, mode.shape, strict=True))
        shape = motion @ np.array([by_name.get(name, 0.0) for name in model.coordinates])
        shapes.append((shape / (shape.flat[np.abs(shape).argmax()] or 1.0)).real)
    return _nodes(gearbox, model) | {
        "mode_shape_number": np.array(numbers),
        "mode_shape_wheels": np.array(shapes)[..., : len(wheels)],
        "mode_shape_shafts": np.array(shapes)[..., len(wheels) :],
    }


def _that_matter(modes: Sequence[Mode], named: Sequence[int]) -> list[int]:
    """Modes of one name look alike, so only the most excited of them is taken."""
    numbers = list(dict.fromkeys(named))
    for number, mode in sorted(enumerate(modes, 1), key=lambda each: -each[1].mesh_share):
        if mode.mesh_share >= _EXCITED and all(mode.name != modes[other - 1].name for other in numbers):
            numbers.append(number)
    return sorted(numbers[:MOST_SHAPES])


def _nodes(gearbox: Gearbox, model: Model) -> Columns:
    names = {} if isinstance(gearbox, Train) else {"pinion": INPUT, "gear": OUTPUT}
    nodes = [(names.get(name, name), at) for name, line in model.shaft_lines.items() for at in line.positions]
    return {
        "shaft_node_shaft": np.array([shaft for shaft, _ in nodes], str),
        "shaft_node_position_mm": MM * np.array([position for _, position in nodes], float),
    }


def _wheel_rows(model: Model, wheel: Wheel, wheels: list[Wheel]) -> Array:
    """[x, y or clockwise turn, coordinate]. A planet's own coordinates leave out its ride on the carrier."""
    rotor = next(each for each in model.rotors if each.role == wheel.role and each.stage in (wheel.stage, ""))
    turn, x, y = (model.row(name) for name in rotor.coordinates[:3])
    rows = np.array([x, y, rotor.spin * turn * wheel.pitch_radius / MM])
    if wheel.is_planet:
        carrier = next(each for each in wheels if (each.stage, each.role) == (wheel.stage, "carrier"))
        clockwise = np.array([wheel.y - carrier.y, carrier.x - wheel.x]) / carrier.pitch_radius
        rows[:2] += np.outer(clockwise, _wheel_rows(model, carrier, wheels)[2])
    return rows
