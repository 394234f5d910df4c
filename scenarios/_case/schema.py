"""The case file as a whole, and its tables that describe how the gears run."""

from typing import Any, cast

from pydantic import Field, field_validator

from dynamics._operation import DRIVES, Operation
from scenarios._case.gear_tables import GearTable, MaterialTable, PairTable, material_by_name
from scenarios._case.history import History, checked_history
from scenarios._case.keys import Table, key, one_line
from scenarios._case.motion_tables import BearingsTable, MeshTable, ShaftTable, SolverTable
from scenarios._case.oil_tables import HousingTable, LubricationTable, OilTable
from scenarios._case.rating_tables import RatingTable

FORMAT = 1


class OperationTable(Table):
    speed: float | None = key(None, "Of the pinion.", "rpm", 0.01, 1e6, otherwise="required, or in history")
    input_torque: float | None = key(
        None,
        "On the pinion. Negative loads the back flanks.",
        "N·m",
        -1e9,
        1e9,
        otherwise="one torque or power is required",
    )
    output_torque: float | None = key(None, "The load on the gear.", "N·m", -1e9, 1e9)
    input_power: float | None = key(None, "In place of input_torque.", "kW", -1e6, 1e6)
    output_power: float | None = key(None, "In place of output_torque.", "kW", -1e6, 1e6)
    drive: str = key(
        "speed", "Impose the speed, hold it on average with constant torques, or let it go.", choices=DRIVES
    )
    torque_ripple: float = key(0.0, "Amplitude of a sine on the given torque.", "N·m", 0, 1e9)
    ripple_order: float = key(Operation.ripple_order, "The ripple's periods in a pinion revolution.", "", 0.01, 1e4)
    speed_exponent: float = key(0.0, "The load grows as its speed to this power: 2 for a fan.", "", 0, 4)
    rated_speed: float | None = key(
        None, "Where the given torque holds under speed_exponent.", "rpm", 0.01, 1e6, otherwise="speed"
    )
    bulk_temperature: float | None = key(None, "Of the teeth, under the flash.", "°C", -60, 270, otherwise="the oil's")
    history: str | History | dict[str, str | dict[str, str]] | None = Field(
        None,
        description="A table's file name; { file, columns }, which also names its columns; or the columns as lists: "
        "time in s, with a speed, a load or both.",
    )

    _history = field_validator("history", mode="before")(checked_history)

    @property
    def log(self) -> History:
        """The history's columns. A file's name has been replaced by them before the table is checked."""
        return cast(History, self.history) if isinstance(self.history, dict) else {}


class Document(Table):
    title: str = Field("", description="Heads the report.", max_length=500)
    format: int = Field(FORMAT, description="The version of this format.")

    @field_validator("title", mode="before")
    @classmethod
    def _title(cls, value: Any) -> str:
        if isinstance(value, dict | list):
            raise ValueError("must be text.")
        return one_line(str(value))

    @field_validator("format", mode="before")
    @classmethod
    def _format(cls, value: Any) -> int:
        if str(value).strip() not in (f"{FORMAT}", f"{FORMAT}.0"):
            raise ValueError(f"this gearpair reads format {FORMAT}. A later format needs a later gearpair.")
        return FORMAT


class CaseFile(Document):
    """A gearpair case file."""

    pair: PairTable
    pinion: GearTable
    gear: GearTable
    material: MaterialTable = Field(default_factory=MaterialTable, description="Of both gears.")
    operation: OperationTable
    mesh: MeshTable = Field(default_factory=MeshTable)
    bearings: BearingsTable | None = Field(
        None, description="Lumped supports: springs at each gear's centre. Without it they are rigid."
    )
    motor: ShaftTable | None = Field(
        None, description="An inertia on a shaft to the pinion. The drive then acts on it."
    )
    load: ShaftTable | None = Field(None, description="An inertia on a shaft from the gear. The load then acts on it.")
    oil: OilTable = Field(default_factory=OilTable)
    lubrication: LubricationTable = Field(default_factory=LubricationTable)
    housing: HousingTable | None = Field(None, description="With this table the oil's temperature is worked out.")
    solver: SolverTable = Field(default_factory=SolverTable)
    rating: RatingTable = Field(default_factory=RatingTable, description="For gearpair rate.")

    _material = field_validator("material", mode="before")(material_by_name)
