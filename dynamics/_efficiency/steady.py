"""The losses of a steady operation."""

from dynamics._contact.checks import check_gearbox
from dynamics._efficiency.heat import working_model
from dynamics._efficiency.point import SteadyLosses, point_of
from dynamics._efficiency.power import Power, duty_power
from dynamics._operation import Operation
from dynamics._train import Gearbox

__all__ = ["Power", "SteadyLosses", "duty_power", "steady_losses"]


def steady_losses(system: Gearbox, operation: Operation) -> SteadyLosses:
    """Find every power loss of a pair or a train at one operating point, without vibration.

    Args:
        system: A `System` or a `Train`. If it has a `Housing`, the oil takes the temperature of the heat balance.
        operation: An `Operation` at a constant speed and torque.

    Returns:
        The `SteadyLosses`.
    """
    check_gearbox(system)
    speed, torque = operation.point()
    return point_of(working_model(system, operation), speed, torque, operation.given_side)[0]
