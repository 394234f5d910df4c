"""The table of a gear's shaft and its two bearings."""

from typing import Any

from pydantic import Field, field_validator

from losses._bearings import KINDS
from scenarios._case.keys import REQUIRED, STIFFNESS, Key, Table, is_rows, key

_POSITION = Key("mm", -1e5, 1e5)
_DIAMETER = Key("mm", 0, 1e4)
_STIFFNESS = Key(*STIFFNESS)


class GearShaftTable(Table):
    diameter: float = key(REQUIRED, "The shaft's outer diameter, except where steps give another.", "mm", 0.3, 1e4)
    inner_diameter: float = key(0.0, "The inner diameter of a hollow shaft.", "mm", 0, 1e4, smallest=0.1)
    steps: tuple[tuple[float, ...], ...] = Field(
        (),
        description="Sections with another diameter, each as [from, to, diameter] or [from, to, diameter, inner] in "
        "mm.",
    )
    bearings: tuple[float, float] = Field(
        description="The positions of the two bearings on the face axis, in mm from the gear's centre. The first "
        "takes the thrust."
    )
    radial_stiffness: float | tuple[float, float] = Field(
        description="The bearings' radial stiffness in N/µm: one number for both, or one for each."
    )
    axial_stiffness: float | None = key(
        None, "The axial stiffness of the first bearing.", *STIFFNESS, otherwise="its radial stiffness"
    )
    damping_ratio: float = key(0.05, "The damping ratio of each mode of the gear on this shaft.", "", 0, 2)
    bearing_type: str = key("ball", "The type of the rolling bearings, for their friction.", choices=tuple(KINDS))
    second_bearing_type: str | None = key(
        None, "The type of the second bearing, if it differs.", choices=tuple(KINDS), otherwise="bearing_type"
    )
    bearing_mean_diameter: float | None = key(
        None,
        "The mean of each bearing's bore and outer diameter.",
        "mm",
        0.5,
        2e4,
        otherwise="that of diameter series 2 on this shaft",
    )
    bearing_static_rating: float | None = key(
        None,
        "The static load rating C0 of each bearing, for the friction of ball bearings.",
        "N",
        1,
        1e9,
        otherwise="typical of the type and size",
    )

    @field_validator("bearings", mode="before")
    @classmethod
    def _bearings(cls, value: Any) -> Any:
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise ValueError("must be two positions in mm, such as [-60, 60].")
        return [_POSITION.read(position) for position in value]

    @field_validator("radial_stiffness", mode="before")
    @classmethod
    def _radial_stiffness(cls, value: Any) -> Any:
        if not isinstance(value, list | tuple):
            return _STIFFNESS.read(value)
        if len(value) != 2:
            raise ValueError("must be one number in N/µm, or one for each of the two bearings.")
        return [_STIFFNESS.read(stiffness) for stiffness in value]

    @field_validator("steps", mode="before")
    @classmethod
    def _steps(cls, value: Any) -> Any:
        if not is_rows(value, 3, 4):
            raise ValueError("must be a list of [from, to, diameter] or [from, to, diameter, inner diameter] in mm.")
        return [[*map(_POSITION.read, row[:2]), *map(_DIAMETER.read, row[2:])] for row in value]
