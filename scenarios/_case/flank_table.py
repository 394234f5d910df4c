"""The keys that describe a flank's modifications. A gear's table has them all, and so has its `coast`."""

from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import Field, ValidationInfo, field_validator

from scenarios._case.keys import Columns, Key, Table, as_columns, is_rows, key, named_columns

_DEVIATION = Key("µm", -2000, 2000)
_LARGEST_DEVIATION = Key("µm", -2000, 2000, smallest=1e-4)
FLANK_COLUMNS = {
    "diameter": Key("mm", 0.2, 1e5),
    "radius": Key("mm", 0.1, 5e4),
    "roll_length": Key("mm", 0, 5e4),
    "roll_angle": Key("deg", 0, 180),
    "position": Key("mm", -5000, 5000),
    "deviation": _DEVIATION,
}
ALONG_PROFILE = ("diameter", "radius", "roll_length", "roll_angle")
MEASURED = {"profile": ("diameter", "deviation"), "topography": ("diameter", "position", "deviation")}
"""The keys that hold a measurement, each with what its rows hold where it is given as rows."""
_AS_ROWS = {
    "profile": "[diameter in mm, material removed in µm] pairs",
    "topography": "[diameter in mm, face position in mm, material removed in µm] rows",
}
_STARTS = {"choices": ("long", "short")}


def read_deviations(values: Sequence[Any]) -> list[float]:
    """In µm. Any of them may be next to zero, so only the largest can show that they were given in metres."""
    deviations = [_DEVIATION.read(value) for value in values]
    if deviations:
        _LARGEST_DEVIATION.read(values[deviations.index(max(deviations, key=abs))])
    return deviations


def _depth(description: str, signed: bool = False) -> Any:
    return key(0.0, description, "µm", -2000 if signed else 0, 2000, smallest=1e-3)


class FlankTable(Table):
    tip_relief: float = key(
        0.0, "Tip relief C_αa: the depth at the tip end of the path of contact.", "µm", 0, 2000, smallest=1e-3
    )
    tip_relief_start: float | str = key(
        "long",
        'Where the tip relief starts: a diameter; "long", at the end of single tooth contact; or "short", for half '
        "that length.",
        "mm",
        0.5,
        1e5,
        **_STARTS,
    )
    root_relief: float = key(
        0.0, "Root relief C_αf: the depth at the root end of the path of contact.", "µm", 0, 2000, smallest=1e-3
    )
    root_relief_start: float | str = key(
        "long", "Where the root relief starts, given like tip_relief_start.", "mm", 0.5, 1e5, **_STARTS
    )
    relief_shape: str = key(
        "linear", "The shape of tip and root relief over the roll length.", choices=("linear", "parabolic")
    )
    crowning: float = key(
        0.0, "Parabolic lead crowning, C_β: the depth at both ends of the face.", "µm", 0, 2000, smallest=1e-3
    )
    profile_crowning: float = _depth("Parabolic profile crowning, C_α: the depth at both ends of the active flank.")
    profile_slope: float = _depth(
        "Profile slope C_Hα: how much more is removed at the tip than at the root.", signed=True
    )
    lead_slope: float = _depth(
        "Lead slope C_Hβ: how much more is removed at the positive end of the face than at the other.", signed=True
    )
    end_relief: float = _depth("Linear end relief: the depth at both ends of the face.")
    end_relief_length: float | None = key(
        None, "The length of the end relief at each end of the face.", "mm", 0.02, 2500, otherwise="a tenth of the face"
    )
    twist: float = _depth(
        "Flank twist: the profile slope at the positive end of the face, less that at the other.", signed=True
    )
    wear: float = key(0.0, "The depth of uniform wear on every flank.", "µm", 0, 5000, smallest=1e-3)
    profile: str | tuple[tuple[float, float], ...] | Columns = Field(
        (), description=f"A measured profile: a table's file name, its columns by name, or {_AS_ROWS['profile']}."
    )
    topography: str | tuple[tuple[float, float, float], ...] | Columns = Field(
        (),
        description="A measured flank or helix trace: a table's file name, its columns by name, or "
        f"{_AS_ROWS['topography']}.",
    )
    deviation_sign: str = key(
        "removed",
        'The meaning of a positive value in profile and topography: material "removed", or "added" as on an '
        "inspection chart.",
        choices=("removed", "added"),
    )

    @field_validator(*MEASURED, mode="before")
    @classmethod
    def _measured(cls, value: Any, info: ValidationInfo) -> Any:
        name = info.field_name or ""
        if isinstance(value, dict):
            return _read_columns(named_columns(value, *_column_groups(name, value)))
        if not is_rows(value, len(MEASURED[name])):
            raise ValueError(f"must be a file name, or a list of {_AS_ROWS[name]}.")
        return sorted(zip(*_read_columns(as_columns(value, MEASURED[name])).values(), strict=True)) if value else ()


def _column_groups(name: str, given: Mapping[str, Any]) -> list[tuple[str, ...]]:
    if name == "profile":
        return [ALONG_PROFILE, ("deviation",)]
    is_helix_trace = len(given) == 2 and "position" in given
    return [*([] if is_helix_trace else [ALONG_PROFILE]), ("position",), ("deviation",)]


def _read_columns(given: Mapping[str, Sequence[Any]]) -> dict[str, list[float]]:
    columns = {}
    for name, values in given.items():
        try:
            read = FLANK_COLUMNS[name].read
            columns[name] = read_deviations(values) if name == "deviation" else [read(value) for value in values]
        except ValueError as error:
            origin = " It counts from the base circle." if name.startswith("roll") else ""
            raise ValueError(f"each {name} {error}{origin}") from None
    name, places = next(iter(columns.items()))
    if len(columns) == 2 and not 1 < len(places) == len(set(places)):
        raise ValueError(f"needs two or more rows, each at a different {name.replace('_', ' ')}.")
    return columns
