"""The tables of a case file that describe the gears."""

from typing import Any

from pydantic import Field, field_validator

from geometry._gear import MOST_TEETH
from geometry._material import MATERIALS
from scenarios._case.flank_table import FlankTable, read_deviations
from scenarios._case.keys import REQUIRED, Table, key, truth
from scenarios._case.rating_tables import StrengthTable
from scenarios._case.shaft_tables import GearShaftTable

AUTO = "auto"
_NAMED = {"otherwise": "that of the named material"}


class PairTable(Table):
    module: float | str | None = key(
        None, "Normal module.", "mm", 0.051, 100, otherwise="required, or diametral_pitch", stub=(0.6, 0.95)
    )
    diametral_pitch: float | str | None = key(
        None, 'Normal diametral pitch, in place of module. "6/8" is a stub tooth.', "1/in", 0.25, 500, stub=(1.05, 2.0)
    )
    pressure_angle: float = key(20.0, "Normal pressure angle.", "deg", 5, 45)
    helix_angle: float = key(
        0.0, "The pinion's helix angle at the reference circle. Negative is left-handed.", "deg", -60, 60
    )
    face_width: float | None = key(
        None,
        "The face width of each gear that has none of its own.",
        "mm",
        0.2,
        5000,
        otherwise="required, or both gears' own",
    )
    internal: bool = Field(False, description="Whether the gear is a ring.")
    center_distance: float | None = key(
        None,
        "The distance between the two axes.",
        "mm",
        0.5,
        1e5,
        otherwise="that at which unthinned teeth have no backlash",
    )
    backlash: float | None = key(
        None,
        "Circumferential backlash on the working pitch circles. Gears without a given thickness are thinned to "
        "obtain it.",
        "mm",
        0,
        100,
        smallest=1e-3,
        otherwise="from the thicknesses or center_distance, else the minimum recommended",
    )
    misalignment: float = key(
        0.0,
        "Mesh misalignment: how much the gap between the flanks grows across the face.",
        "µm",
        -2000,
        2000,
        smallest=1e-3,
    )

    _internal = field_validator("internal", mode="before")(truth)


class MaterialTable(Table):
    name: str = key(
        "steel", "A named material, which supplies the properties that are not given.", choices=tuple(MATERIALS)
    )
    youngs_modulus: float | None = key(None, "Young's modulus.", "GPa", 0.1, 1200, **_NAMED)
    poisson_ratio: float | None = key(None, "Poisson's ratio.", "", 0, 0.49, **_NAMED)
    density: float | None = key(
        None, "The density, for mass, inertia and flash temperature.", "kg/m³", 100, 25000, **_NAMED
    )
    conductivity: float | None = key(
        None, "Thermal conductivity, for the flash temperature.", "W/(m·K)", 0.05, 2000, **_NAMED
    )
    specific_heat: float | None = key(
        None, "Specific heat capacity, for the flash temperature.", "J/(kg·K)", 50, 5000, **_NAMED
    )


def material_by_name(value: Any) -> Any:
    return {"name": value} if isinstance(value, str) else value


class CrackTable(Table):
    tooth: int = key(
        1, "The number of the damaged tooth, counted in the order of meshing.", "", 1, MOST_TEETH, whole=True
    )
    depth: float = key(REQUIRED, "The crack's length from the drive-side fillet.", "mm", 0.01, 500)
    angle: float = key(60.0, "The crack's angle from the tooth's centre line.", "deg", 5, 90)
    width: float | None = key(None, "The crack's width across the face.", "mm", 0.1, 5000, otherwise="the face width")
    offset: float = key(0.0, "The position of the crack's middle on the face axis.", "mm", -2500, 2500)


class SpallTable(Table):
    tooth: int = key(
        1, "The number of the damaged tooth, counted in the order of meshing.", "", 1, MOST_TEETH, whole=True
    )
    length: float = key(REQUIRED, "The spall's length along the profile of the drive flank.", "mm", 0.02, 500)
    depth: float = key(0.2, "The spall's depth.", "mm", 0.001, 50)
    width: float | None = key(
        None, "The spall's width, centred on the face.", "mm", 0.1, 5000, otherwise="the face width"
    )
    diameter: float | None = key(
        None,
        "The gear diameter at which the spall's middle lies.",
        "mm",
        0.2,
        1e5,
        otherwise="the working pitch diameter",
    )


class SpanTable(Table):
    length: float = key(REQUIRED, "The base tangent length, in the normal plane.", "mm", 0.02, 1e5)
    teeth: int = key(
        REQUIRED, "The number of teeth spanned, or on a ring the number of tooth spaces.", "", 1, MOST_TEETH, whole=True
    )


class PinsTable(Table):
    size: float = key(REQUIRED, "The size over two pins or balls, or on a ring between them.", "mm", 0.2, 1e5)
    pin: float = key(REQUIRED, "The diameter of the pins or balls.", "mm", 0.02, 500)


class WebTable(Table):
    thickness: float = key(REQUIRED, "The thickness of the web, which is centred on the face.", "mm", 0.1, 5000)
    hub_diameter: float = key(REQUIRED, "The hub's outer diameter.", "mm", 0.3, 1e5)
    rim_diameter: float = key(REQUIRED, "The rim's inner diameter.", "mm", 0.3, 1e5)


class _BlankTable(Table):
    teeth: int = key(REQUIRED, "The number of teeth, which is positive for a ring too.", "", 4, MOST_TEETH, whole=True)
    profile_shift: float | str = key(
        0.0,
        'Profile shift coefficient x. Positive thickens the teeth, on a ring too (ISO 21771). "auto" derives it from '
        "the centre distance.",
        "",
        -3,
        3,
        choices=(AUTO,),
    )
    addendum: float = key(1.0, "The addendum, in modules.", "", 0.1, 2.5)
    dedendum: float = key(1.25, "The dedendum, in modules.", "", 0.3, 3)
    root_radius: float | None = key(
        None,
        "The tool's tip radius, in modules. On a circular root or a ring, it is the radius of the fillet.",
        "",
        0,
        1.5,
        otherwise="0.38 or the most that fits; on a circular root, the arc of Gervé (2022)",
    )
    tip_diameter: float | None = key(
        None, "The tip diameter, in place of addendum.", "mm", 0.5, 1e5, otherwise="from addendum"
    )
    root_diameter: float | None = key(
        None, "The root diameter, in place of dedendum.", "mm", 0.2, 1e5, otherwise="from dedendum"
    )
    tip_chamfer: float = key(
        0.0, "The radial height of the tip chamfer, at which the involute ends.", "mm", 0, 50, smallest=1e-3
    )
    tooth_thickness: float | None = key(
        None, "Normal arc thickness on the reference circle.", "mm", 0.01, 500, otherwise="from pair.backlash"
    )
    span: SpanTable | None = Field(None, description="The tooth thickness, as a span measurement.")
    over_pins: PinsTable | None = Field(None, description="The tooth thickness, as a size over pins.")
    quality: int | None = key(
        None,
        "ISO 1328 class. `mesh` reports its tolerances, and `rate` uses them.",
        "",
        0,
        12,
        whole=True,
        otherwise="6 for `rate`",
    )
    error_seed: int | None = key(
        None,
        "A seed for random pitch and profile errors, within the tolerances of quality.",
        "",
        0,
        1e9,
        whole=True,
        otherwise="no such errors",
    )
    face_width: float | None = key(
        None, "This gear's own face width, centred on its mate's.", "mm", 0.2, 5000, otherwise="pair.face_width"
    )
    root: str = key(
        "trochoid",
        "The shape of the root fillet: generated by a rack, or a circular arc.",
        choices=("trochoid", "circular"),
    )
    bore: float | None = key(
        None,
        "The diameter at which the gear body is fixed. For a ring, it is the outer diameter.",
        "mm",
        0.3,
        1e5,
        otherwise="its shaft's diameter at the gear, up to the root diameter less 2 modules; with no shaft, half the "
        "root diameter, or 2/3 of a web's hub; for a ring, the root diameter plus 8 modules",
    )
    mass: float | None = key(
        None,
        "The gear's mass, which matters on elastic supports. It also scales the default inertia.",
        "kg",
        1e-7,
        1e6,
        otherwise="that of a solid disc",
    )
    inertia: float | None = key(
        None,
        "Polar moment of inertia. It has no effect on a body whose speed is imposed.",
        "kg·m²",
        1e-14,
        1e8,
        otherwise="that of a solid disc",
    )
    material: MaterialTable | None = Field(None, description="A material's name, or a table that overrides [material].")
    roughness: float = key(0.4, "Ra of the flanks, for friction laws and the film ratio.", "µm", 0.005, 25)

    _material = field_validator("material", mode="before")(material_by_name)


class GearAloneTable(FlankTable, _BlankTable):
    coast: FlankTable | None = Field(
        None,
        description="The modifications of the back (coast) flank. A key that is not given here has the drive flank's "
        "value.",
    )
    web: WebTable | None = Field(
        None, description="A web between hub and rim. Without this table, the gear is a solid disc."
    )
    strength: StrengthTable | None = Field(
        None,
        description="The steel's strength, for `gearpair rate`. Without this table, a typical case-carburized steel "
        "is assumed.",
    )
    runout: float = key(0.0, "Radial runout, peak to peak: twice the eccentricity.", "µm", 0, 2000, smallest=1e-3)
    runout_phase: float = key(
        0.0,
        "The direction of the eccentricity, as the angle of the gear's rotation by which it is advanced.",
        "deg",
        -360,
        360,
    )
    pitch_errors: tuple[float, ...] = Field(
        (), description="Cumulative pitch deviations in µm: how far each tooth is ahead of its nominal position."
    )
    crack: CrackTable | None = Field(None, description="A root crack.")
    spall: SpallTable | None = Field(None, description="A spall.")
    missing_tooth: int | None = key(None, "The number of a tooth that has broken off.", "", 1, MOST_TEETH, whole=True)
    seal_diameter: float | None = key(None, "The diameter of a radial lip seal on this gear's shaft.", "mm", 1, 5000)

    @field_validator("pitch_errors", mode="before")
    @classmethod
    def _pitch_errors(cls, value: Any) -> Any:
        if not isinstance(value, list | tuple):
            raise ValueError("must be a list, with one value in µm for each tooth.")
        return read_deviations(value)


class GearTable(GearAloneTable):
    shaft: GearShaftTable | None = Field(None, description="The gear's shaft and bearings, in place of [bearings].")
