"""The file that `gearpair film` reads for a contact that is not one of involute teeth."""

from pydantic import Field, field_validator

from scenarios._case.gear_tables import MaterialTable, material_by_name
from scenarios._case.keys import REQUIRED, Table, key, truth
from scenarios._case.oil_tables import OilTable
from scenarios._case.schema import Document

_RADIUS = ("mm", 0.05, 1e6)
_SPEED = key(REQUIRED, "The mean of the two surface speeds.", "m/s", 1e-4, 500)


class LineTable(Table):
    radius: float = key(REQUIRED, "The reduced radius of curvature.", *_RADIUS)
    load: float = key(REQUIRED, "The load per unit length.", "N/mm", 0.01, 2e4)
    speed: float = _SPEED


class EllipseTable(Table):
    radius_x: float = key(REQUIRED, "The reduced radius of curvature along x.", *_RADIUS)
    radius_y: float = key(REQUIRED, "The reduced radius of curvature along y.", *_RADIUS)
    load: float = key(REQUIRED, "The normal load.", "N", 0.01, 1e8)
    speed: float = _SPEED
    angle: float = key(0.0, "The direction of that speed, from x towards y.", "deg", -180, 180)


class CircularArcTable(Table):
    convex_radius: float = key(REQUIRED, "The radius of the pinion's profile, in the normal plane.", *_RADIUS)
    concave_radius: float = key(REQUIRED, "The radius of the gear's profile, in the normal plane.", *_RADIUS)
    pinion_lengthwise_radius: float = key(REQUIRED, "The flank's radius of curvature along the helix.", *_RADIUS)
    gear_lengthwise_radius: float = key(REQUIRED, "The flank's radius of curvature along the helix.", *_RADIUS)
    helix_angle: float = key(REQUIRED, "The helix angle. El-Bahloul's fits cover 22° to 42°.", "deg", 2, 80)
    pitch_diameter: float = key(REQUIRED, "The pinion's pitch diameter.", "mm", 1, 1e5)
    speed: float = key(REQUIRED, "The pinion's speed.", "rpm", 0.1, 1e6)
    load: float = key(REQUIRED, "The normal load on one contact.", "N", 0.01, 1e8)
    offset: float = key(
        0.0, "The contact's distance from the pitch point. It adds flow across the tooth.", "mm", 0, 500
    )
    ratio: float = key(1.0, "The gear ratio, which is needed only with an offset.", "", 0.05, 50)
    pressure_angle: float = key(
        25.0, "The transverse pressure angle, which is needed only with an offset.", "deg", 5, 60
    )
    required_film: float | None = key(
        None, "The film thickness for which to compute the load capacity.", "µm", 1e-3, 500
    )


class FilmSolverTable(Table):
    compressible: bool = Field(default=True, description="Whether the oil has the density of Dowson and Higginson.")
    cells: int | None = key(
        None,
        "The number of grid cells along each axis.",
        "",
        24,
        4000,
        whole=True,
        otherwise="refined until the film converges",
    )

    _compressible = field_validator("compressible", mode="before")(truth)


class FilmFile(Document):
    """A gearpair film file. It has exactly one of the tables line, ellipse and circular_arc."""

    line: LineTable | None = Field(None, description="A line contact.")
    ellipse: EllipseTable | None = Field(None, description="An elliptical contact.")
    circular_arc: CircularArcTable | None = Field(None, description="Circular-arc (Novikov) teeth.")
    material: MaterialTable = Field(
        default_factory=MaterialTable, description="The material of both bodies, as in a case file."
    )
    oil: OilTable = Field(default_factory=OilTable, description="The oil, as in a case file.")
    solver: FilmSolverTable = Field(default_factory=FilmSolverTable)

    _material = field_validator("material", mode="before")(material_by_name)
