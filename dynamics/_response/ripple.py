"""The error of a torque ripple whose phase follows the gears, while it acts on a motor or a load that twists."""

import math

import numpy as np

from dynamics._motion.simulation import Simulation
from dynamics._motion.sparse import turning_row
from geometry._base.errors import warn
from geometry._base.types import Array

_OF_THE_LOAD, _OF_THE_RIPPLE = 0.02, 1e-4
"""A false mean torque is warned of if it exceeds both of these shares."""
_UNLOADED = 2e-3
"""Of the ripple: it takes the place of the second share if the given torque is zero."""


class RippleError:
    """With the gears ahead of its own body by an angle ε, a ripple A·sin ψ is off by A·n·ε·cos ψ, for the order n.

    The mean of that is a false torque. A constant ε only shifts the phase, so the covariance of ε and cos ψ is taken.
    """

    def __init__(self, simulation: Simulation) -> None:
        self._simulation, model, drive = simulation, simulation.model, simulation.drive
        on_load = drive.side or model.held
        own = model.ratio * model.row(model.loaded) if on_load else model.row(model.driven)
        self._gears = turning_row(model, model.meshes[0])[model.moving]
        self._ahead = self._gears - own[model.moving]
        self._samples, self._sums = 0, np.zeros(3)

    def add(self, point: np.ndarray, times: Array, states: Array) -> None:
        drive, mesh = self._simulation.drive, self._simulation.model.meshes[0]
        (record,), shifts = point, states[:, : len(self._gears)]
        nominal = record["speed"] * times
        if record["schedule_step"]:
            angles = record["schedule"][0]
            nominal = np.interp(times / record["schedule_step"] + 1, np.arange(len(angles)), angles)
        angle = (mesh.phase + record["phase"]) / mesh.cycles + nominal + shifts @ self._gears
        ahead, cosine = shifts @ self._ahead, np.cos(drive.operation.ripple_order * angle)
        self._samples += len(times)
        self._sums += ahead @ cosine, ahead.sum(), cosine.sum()

    def warn_if_large(self, speed: float) -> None:
        simulation, drive = self._simulation, self._simulation.drive
        is_trimmed_out = simulation.model.held and not drive.side and drive.is_steady
        if is_trimmed_out:
            return
        ripple, (product, ahead, cosine) = drive.operation.torque_ripple, self._sums / self._samples
        false = ripple * drive.operation.ripple_order * (product - ahead * cosine)
        drag = simulation.drag_torque(speed, 0.0) * (simulation.model.ratio if drive.side else 1)
        given = math.fabs(drive.torque_at(speed))
        negligible = (_OF_THE_RIPPLE if given else _UNLOADED) * abs(ripple)
        if abs(false) > max(_OF_THE_LOAD * max(given, drag), negligible):
            warn(
                "operation.torque_ripple: its phase follows the gears, which swing against the body that it acts on. "
                f"That adds a false mean torque of {false:+.2g} N·m to the given one. Enter the ripple as a "
                "dynamics.Force that depends on time."
            )
