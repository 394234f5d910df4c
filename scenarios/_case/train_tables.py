"""The case file of a train: its stages, each with the tables of a pair, and its shafts."""

import re
from typing import Any

from pydantic import Field, ValidationInfo, ValidatorFunctionWrapHandler, field_validator

from dynamics._train import FEWEST_PLANETS, MOST_PLANETS
from losses._bearings import KINDS
from scenarios._case.gear_tables import GearAloneTable, MaterialTable, PairTable, material_by_name
from scenarios._case.keys import REQUIRED, STIFFNESS, Key, Table, key
from scenarios._case.motion_tables import MeshTable, ShaftTable, SolverTable
from scenarios._case.oil_tables import HousingTable, LubricationTable, OilTable
from scenarios._case.rating_tables import RatingTable
from scenarios._case.schema import CaseFile, Document, OperationTable
from scenarios._case.shaft_tables import GearShaftTable

SHARED_TABLES = ("material", "mesh", "oil", "lubrication", "rating")
"""Those at the top serve every stage, and a stage's own keys come first."""
PARALLEL_MEMBERS, PLANETARY_MEMBERS = ("pinion", "gear"), ("sun", "planet", "ring", "carrier")
_ON = 'The name of its shaft. The drive acts on "input", the load on "output", and "housing" stands still.'
_POSITION = "mm", -1e5, 1e5
_DIRECTION = "deg", -360, 360
_OF_EACH_PLANET = {"angles": Key(*_DIRECTION), "position_errors": Key("µm", -5000, 5000, smallest=1e-3)}
_OWN = "This stage's own keys, which override those at the top level."


class StageGearTable(GearAloneTable):
    on: str | None = Field(None, description=f"{_ON} A train of one stage may leave it out.")


class _Central(Table):
    on: str = Field(description=_ON)
    support_stiffness: float | None = key(
        None, "The radial stiffness of its support in the housing.", *STIFFNESS, otherwise="rigid"
    )
    torsional_stiffness: float | None = key(
        None,
        "The torsional stiffness of its connection to its shaft, or to the housing.",
        "N·m/rad",
        1e-3,
        1e13,
        otherwise="rigid",
    )


class CentralGearTable(_Central, GearAloneTable):
    pass


class CarrierTable(_Central):
    mass: float | None = key(
        None,
        "The carrier's mass without the planets. It also scales the default inertia.",
        "kg",
        1e-7,
        1e6,
        otherwise="that of a solid disc as wide as a planet, out to half a planet's radius beyond the pins",
    )
    inertia: float | None = key(
        None,
        "The carrier's polar moment of inertia, without the planets.",
        "kg·m²",
        1e-14,
        1e8,
        otherwise="that of the same disc",
    )
    seal_diameter: float | None = key(None, "The diameter of a radial lip seal on the carrier's shaft.", "mm", 1, 5000)


class PlanetTable(GearAloneTable):
    count: int = key(REQUIRED, "The number of planets.", "", FEWEST_PLANETS, MOST_PLANETS, whole=True)
    angles: tuple[float, ...] = Field(
        (), description="The angular position of each planet in deg, if they are not evenly spaced."
    )
    position_errors: tuple[float, ...] = Field(
        (),
        description="The tangential position error of each planet's pin in µm, positive in the carrier's running "
        "direction.",
    )
    support_stiffness: float | None = key(
        None, "The radial stiffness of each planet's bearing.", *STIFFNESS, otherwise="rigid"
    )
    bearing_mean_diameter: float | None = key(
        None,
        "The mean diameter of the rolling bearing in each planet, for its friction.",
        "mm",
        0.5,
        2e4,
        otherwise="not counted",
    )
    bearing_type: str = key("needle", "The type of that bearing.", choices=tuple(KINDS))
    bearing_static_rating: float | None = key(
        None, "The static load rating C0 of that bearing.", "N", 1, 1e9, otherwise="typical of the type and size"
    )

    @field_validator(*_OF_EACH_PLANET, mode="before")
    @classmethod
    def _of_each_planet(cls, value: Any, info: ValidationInfo) -> Any:
        own = _OF_EACH_PLANET[info.field_name or ""]
        if not isinstance(value, list | tuple):
            raise ValueError(f"must be a list, with one value in {own.unit} for each planet.")
        return [own.read(number) for number in value]


class StageTable(Table):
    case: str | None = Field(None, description="A pair's case file, which gives the keys that are not given here.")
    position: float = key(
        0.0, "The axial position of the middle of the face, along the input's rotation vector.", *_POSITION
    )
    direction: float = key(
        0.0,
        "The direction from the pinion's axis to the gear's, as an angle about the input's rotation vector.",
        *_DIRECTION,
    )
    pair: PairTable | None = Field(None, description="With planets, the sun is the pinion.")
    pinion: StageGearTable | str | None = Field(
        None, description='`pinion = "first.gear"` makes an idler of that gear.'
    )
    gear: StageGearTable | None = None
    sun: CentralGearTable | None = None
    planet: PlanetTable | None = Field(
        None, description="A crack, a spall or a missing tooth applies only to the first planet."
    )
    ring: CentralGearTable | None = None
    carrier: CarrierTable | None = None
    material: MaterialTable | None = Field(None, description=_OWN)
    mesh: MeshTable | None = Field(None, description=_OWN)
    oil: OilTable | None = Field(None, description=_OWN)
    lubrication: LubricationTable | None = Field(None, description=_OWN)
    rating: RatingTable | None = Field(None, description=_OWN)

    _material = field_validator("material", mode="before")(material_by_name)

    @field_validator("pinion", mode="wrap")
    @classmethod
    def _pinion(cls, value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        """Each form is checked alone, so that a mistake in one is not reported for both."""
        if not isinstance(value, str):
            return StageGearTable.model_validate(value)
        if not re.fullmatch(r"\w+\.gear", value):
            raise ValueError('must be a table, or for an idler an earlier stage\'s gear, such as "first.gear".')
        return value

    @property
    def is_planetary(self) -> bool:
        return bool(self.model_fields_set.intersection(PLANETARY_MEMBERS))

    @property
    def pinion_from(self) -> str | None:
        """The stage whose gear is this one's pinion."""
        return self.pinion.removesuffix(".gear") if isinstance(self.pinion, str) else None


class ShaftForceTable(Table):
    position: float = key(REQUIRED, "The force's axial position, along the input's rotation vector.", *_POSITION)
    radial: float = key(0.0, "The radial force.", "N", -1e9, 1e9)
    direction: float = key(0.0, "The direction of the radial force, measured like a stage's direction.", *_DIRECTION)
    axial: float = key(0.0, "The axial force, positive along the input's rotation vector.", "N", -1e9, 1e9)


class TrainShaftTable(GearShaftTable):
    bearings: tuple[float, float] = Field(
        description="The positions of the two bearings, in mm along the input's rotation vector. The first takes the "
        "thrust."
    )
    forces: tuple[ShaftForceTable, ...] = Field(
        (), description="A list of constant external forces, such as a belt's pull."
    )

    @field_validator("forces", mode="before")
    @classmethod
    def _forces(cls, value: Any) -> Any:
        if not (isinstance(value, list | tuple) and all(isinstance(force, dict) for force in value)):
            raise ValueError("must be a list of tables, such as [{ position = 160, radial = 2000, direction = 90 }].")
        return value


class TrainFile(Document):
    """A gearpair case file for a gearbox of one or more stages."""

    stages: dict[str, StageTable] = Field(
        description="Each stage has a pinion and a gear, or a sun, planet, ring and carrier."
    )
    shafts: dict[str, TrainShaftTable] = Field(
        default_factory=dict, description="A shaft with no table is rigid, on rigid bearings."
    )
    material: MaterialTable = Field(default_factory=MaterialTable)
    operation: OperationTable
    mesh: MeshTable = Field(default_factory=MeshTable)
    motor: ShaftTable | None = None
    load: ShaftTable | None = None
    oil: OilTable = Field(default_factory=OilTable)
    lubrication: LubricationTable = Field(default_factory=LubricationTable)
    housing: HousingTable | None = None
    solver: SolverTable = Field(default_factory=SolverTable)
    rating: RatingTable = Field(default_factory=RatingTable)

    _material = field_validator("material", mode="before")(material_by_name)


GearboxFile = CaseFile | TrainFile


def schema_of(data: dict[str, Any]) -> type[CaseFile] | type[TrainFile]:
    return TrainFile if "stages" in data and "pair" not in data else CaseFile
