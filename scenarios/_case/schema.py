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
    speed: float | None = key(None, "The pinion's speed.", "rpm", 0.01, 1e6, otherwise="required, or in history")
    input_torque: float | None = key(
        None,
        "The torque on the pinion. A negative one loads the back flanks.",
        "N·m",
        -1e9,
        1e9,
        otherwise="one torque or power is required",
    )
    output_torque: float | None = key(None, "The load torque on the gear.", "N·m", -1e9, 1e9)
    input_power: float | None = key(None, "The power into the pinion, in place of input_torque.", "kW", -1e6, 1e6)
    output_power: float | None = key(None, "The power out of the gear, in place of output_torque.", "kW", -1e6, 1e6)
    drive: str = key(
        "speed",
        'How the speed is maintained. "speed" imposes it, "torque" holds it on average with constant torques, '
        'and "free" lets it follow the torques.',
        choices=DRIVES,
    )
    torque_ripple: float = key(0.0, "The amplitude of a sinusoidal ripple on the given torque.", "N·m", 0, 1e9)
    ripple_order: float = key(
        Operation.ripple_order, "The number of ripple periods in one pinion revolution.", "", 0.01, 1e4
    )
    speed_exponent: float = key(0.0, "The load torque grows with speed to this power, such as 2 for a fan.", "", 0, 4)
    rated_speed: float | None = key(
        None,
        "The speed at which the load has the given torque, with speed_exponent.",
        "rpm",
        0.01,
        1e6,
        otherwise="speed",
    )
    bulk_temperature: float | None = key(
        None,
        "The bulk temperature of the teeth, to which the flash temperature is added.",
        "°C",
        -60,
        270,
        otherwise="the oil's",
    )
    history: str | History | dict[str, str | dict[str, str]] | None = Field(
        None,
        description="Speed and load over time: a table's file name; { file, columns }, which also names its columns; "
        "or lists of time in s with a speed, a load or both.",
    )

    _history = field_validator("history", mode="before")(checked_history)

    @property
    def log(self) -> History:
        """The history's columns. A file's name has been replaced by them before the table is checked."""
        return cast(History, self.history) if isinstance(self.history, dict) else {}


class Document(Table):
    title: str = Field("", description="The title of the report.", max_length=500)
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
    material: MaterialTable = Field(
        default_factory=MaterialTable, description="At the top level, it applies to both gears."
    )
    operation: OperationTable
    mesh: MeshTable = Field(default_factory=MeshTable)
    bearings: BearingsTable | None = Field(
        None, description="Lumped supports: springs at each gear's centre. Without this table, the supports are rigid."
    )
    motor: ShaftTable | None = Field(
        None, description="The motor is an inertia that drives the pinion through a torsional shaft."
    )
    load: ShaftTable | None = Field(
        None, description="The load is an inertia that the gear drives through a torsional shaft."
    )
    oil: OilTable = Field(default_factory=OilTable)
    lubrication: LubricationTable = Field(default_factory=LubricationTable)
    housing: HousingTable | None = Field(
        None, description="The housing's cooling. With this table, the oil temperature follows from a heat balance."
    )
    solver: SolverTable = Field(default_factory=SolverTable)
    rating: RatingTable = Field(default_factory=RatingTable, description="The settings of `gearpair rate`.")

    _material = field_validator("material", mode="before")(material_by_name)
