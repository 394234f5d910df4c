"""What carries the heat away."""

from dataclasses import dataclass

from geometry._base.errors import require_positive


@dataclass(frozen=True)
class Housing:
    """The cooling of a gearbox, from which the oil's working temperature follows.

    Args:
        heat_transfer: The heat (W/K) that the housing gives off for each kelvin that the oil is above `ambient`.
        ambient: The temperature (K) around the housing.
        supply_temperature: The temperature (K) at which a jet's oil arrives. The default is that of the `Oil`.
    """

    heat_transfer: float
    ambient: float
    supply_temperature: float | None = None

    def __post_init__(self) -> None:
        require_positive(**vars(self))
