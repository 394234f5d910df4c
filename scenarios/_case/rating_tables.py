"""The tables of a case file that `gearpair rate` reads."""

import re
from typing import Any

from pydantic import Field, field_validator

from dynamics._rating.factors import FACTORS
from dynamics._rating.flank import PROFILE_DESIGNS
from dynamics._rating.lewis import QUALITIES
from dynamics._rating.steel import TREATMENTS
from scenarios._case.keys import Key, Table, key
from scenarios._formats.numerals import tidy
from scenarios._result.keys import split_key

USUAL_LIFE = 20_000.0
"""In h."""
_SCALES = {"HRC": (20, 70), "HV": (50, 1200), "HB": (50, 800)}
_WITH_SCALE = 'a number with its scale, such as "60 HRC", "700 HV" or "280 HB"'
_BARE_HARDNESS = Key("", 20, 800)
_OF_TREATMENT = {"otherwise": "that of medium quality, from the treatment and the hardness"}
_FACTOR_RANGE = 1e-3, 1e4


def hardness_and_scale(value: Any) -> tuple[float, str] | None:
    """Of such as "60 HRC", "HRC 60" or "280 HBW"."""
    number, scale = r"(?P<number>\d{1,4}(?:[.,]\d{1,3})?)", r"(?P<scale>HRC|HV|HB)W?"
    text = tidy(value).upper() if isinstance(value, str) else ""
    found = re.fullmatch(f"{number} ?{scale}", text) or re.fullmatch(f"{scale} ?{number}", text)
    return (float(found["number"].replace(",", ".")), found["scale"]) if found else None


def _with_scale(value: Any) -> str:
    if not (found := hardness_and_scale(value)):
        raise ValueError(f"must be {_WITH_SCALE}.")
    (number, scale), (low, high) = found, _SCALES[found[1]]
    if not low <= number <= high:
        raise ValueError(f"must be from {low} to {high} {scale}.")
    return f"{number:g} {scale}"


class StrengthTable(Table):
    treatment: str | None = key(
        None,
        "The steel's heat treatment.",
        choices=tuple(TREATMENTS),
        otherwise="the usual one for the hardness, or case-carburized",
    )
    hardness: str | None = Field(
        default=None,
        description="The hardness of the flanks. Without it, Z_W is 1.",
        json_schema_extra={"x-allowed": _WITH_SCALE},
    )
    flank_limit: float | None = key(
        None, "The allowable stress number for contact, σ_Hlim.", "MPa", 5, 3000, **_OF_TREATMENT
    )
    root_limit: float | None = key(
        None, "The nominal stress number for bending, σ_Flim, which is half of σ_FE.", "MPa", 2, 1000, **_OF_TREATMENT
    )
    yield_strength: float | None = key(
        None,
        "The yield strength, for the notch sensitivity of steel that is not surface-hardened.",
        "MPa",
        20,
        3000,
        otherwise="from the hardness",
    )
    flank_rz: float | None = key(
        None, "The roughness Rz of the flanks.", "µm", 0.03, 200, otherwise="6 times roughness"
    )
    root_rz: float | None = key(None, "The roughness Rz of the root fillets.", "µm", 0.03, 200, otherwise="10")

    _hardness = field_validator("hardness", mode="before")(_with_scale)


class RatingTable(Table):
    life: float | None = key(
        None,
        "The required life in operating hours. A duty table is repeated to fill it.",
        "h",
        1e-4,
        1e7,
        otherwise=f"the sum of a table's durations, or else {USUAL_LIFE:.0f}",
    )
    application_factor: float | None = key(
        None,
        "The application factor K_A, for external overloads. It is not used with a duty table.",
        "",
        0.5,
        10,
        otherwise="1",
    )
    profile_design: str = key(
        "none",
        'How the profile modifications were designed. It sets f_ZCa, and "analysed" also lowers K_Hα.',
        choices=tuple(PROFILE_DESIGNS),
    )
    minimum_flank_safety: float = key(
        1.2, "The required safety against pitting. Below it, the verdict is a caution.", "", 0.5, 10
    )
    minimum_root_safety: float = key(1.4, "The required safety against root breakage.", "", 0.5, 10)
    factors: dict[str, float | tuple[float, float]] = Field(
        default_factory=dict,
        description="Overrides [factors of ISO 6336](rating.md#overriding-a-factor), as `{ K_v = 1.05 }`.",
        json_schema_extra={"x-allowed": "a table"},
    )
    hardness: float | str = Field(
        default=200.0,
        description="The hardness for the Lewis and Buckingham check, and for gears with no strength table. A bare "
        "number is HB, except that up to 70 on steel it is HRC.",
        json_schema_extra={"x-allowed": f"20 to 800, or {_WITH_SCALE}"},
    )
    bending_endurance: float | None = key(
        None, "The bending endurance limit, for Lewis's check.", "MPa", 1, 5000, otherwise="from hardness"
    )
    surface_endurance: float | None = key(
        None, "The surface endurance limit, for Buckingham's check.", "MPa", 1, 5000, otherwise="from hardness"
    )
    quality: str = key(
        "commercial", "The quality of the cutting, which sets Buckingham's error in action.", choices=QUALITIES
    )
    tooth_error: float | None = key(
        None,
        "Buckingham's error in action.",
        "µm",
        0,
        1000,
        smallest=0.2,
        otherwise="from quality and module, or from the gears' own classes",
    )
    overhang: float = key(
        100.0, "The distance from each gear to its bearing, for sizing the shafts.", "mm", 0, 1e4, smallest=1
    )
    shaft_stress: float = key(40.0, "The shear stress that the shafts may carry.", "MPa", 1, 2000)

    @field_validator("hardness", mode="before")
    @classmethod
    def _hardness(cls, value: Any) -> float | str:
        return _with_scale(value) if isinstance(value, str) and "H" in value.upper() else _BARE_HARDNESS.read(value)

    @field_validator("factors", mode="before")
    @classmethod
    def _factors(cls, value: Any) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise ValueError("must be a table, such as { K_v = 1.05, Y_M = [1, 0.7] }.")
        return dict(_factor(str(name), given) for name, given in value.items() if given is not None)


def _factor(typed: str, value: Any) -> tuple[str, float | tuple[float, ...]]:
    """Its key, which settings bring in lower case, and its checked value."""
    name = next((name for name in FACTORS if typed.lower() in (name.lower(), split_key(name)[0].lower())), None)
    if name is None:
        raise ValueError(f"{typed} is no factor. They are {', '.join(FACTORS)}.")
    factor = FACTORS[name]
    number = Key(split_key(name)[1], 0 if factor.may_be_zero else _FACTOR_RANGE[0], _FACTOR_RANGE[1])
    is_list = isinstance(value, list | tuple)
    if is_list and not (factor.of_each_gear and len(value) == 2):
        raise ValueError(f"{name} takes one number{', or the pinion’s and the gear’s' * factor.of_each_gear}.")
    try:
        return name, tuple(map(number.read, value)) if is_list else number.read(value)
    except ValueError as error:
        raise ValueError(f"{name} {error}") from None
