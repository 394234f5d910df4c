"""One gear as it is drawn, with its modifications, errors and faults."""

import math
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

from geometry._base.errors import InputError, require_choice, require_non_negative, require_positive
from geometry._material import Material
from geometry._topography import Grid, Point, as_points, grid_of

MOST_TEETH = 2000
MOST_FAULTS = 6


@dataclass(frozen=True)
class Relief:
    """A tip relief or a root relief: material removed from one end of the profile.

    Args:
        amount: The depth (m) at the end of the path of contact.
        start: Where the relief begins: a diameter (m); "long", the end of single contact; or "short", which is half as
            far from the end of the path.
        shape: How the depth grows with the roll length: "linear" or "parabolic".
    """

    amount: float
    start: float | str = "long"
    shape: str = "linear"

    def __post_init__(self) -> None:
        require_non_negative(amount=self.amount)
        require_choice("shape", self.shape, ("linear", "parabolic"))
        if isinstance(self.start, str):
            require_choice("start", self.start, ("long", "short"))
        else:
            require_positive(start=self.start)


@dataclass(frozen=True)
class Coast:
    """The modifications of a gear's back flank, where they differ from those of its drive flank.

    Each argument has the meaning and the unit that it has in `Gear`. One that is left out is the drive flank's.
    """

    tip_relief: Relief | None = None
    root_relief: Relief | None = None
    crowning: float | None = None
    profile: tuple[tuple[float, float], ...] | None = None
    wear: float | None = None
    profile_crowning: float | None = None
    profile_slope: float | None = None
    lead_slope: float | None = None
    end_relief: float | None = None
    end_relief_length: float | None = None
    twist: float | None = None
    topography: tuple[Point, ...] | None = None

    def __post_init__(self) -> None:
        for name in ("profile", "topography"):
            if (rows := getattr(self, name)) is not None:
                object.__setattr__(self, name, tuple(tuple(map(float, row)) for row in rows))


@dataclass(frozen=True)
class Web:
    """The disc that joins the hub and the rim of a gear that is not solid. It lies in the middle of the face.

    Args:
        thickness: The disc's axial thickness (m).
        hub_diameter: The hub's outer diameter (m).
        rim_diameter: The rim's inner diameter (m).
    """

    thickness: float
    hub_diameter: float
    rim_diameter: float

    def __post_init__(self) -> None:
        require_positive(thickness=self.thickness, hub_diameter=self.hub_diameter, rim_diameter=self.rim_diameter)
        if self.rim_diameter <= self.hub_diameter:
            raise InputError(
                f"web.rim_diameter = {1e3 * self.rim_diameter:.6g} mm: must be above web.hub_diameter, "
                f"{1e3 * self.hub_diameter:.6g} mm."
            )


@dataclass(frozen=True)
class Crack:
    """A straight root crack that starts in the fillet of a tooth's drive flank.

    Args:
        tooth: The tooth's number, from 1, in the order of meshing.
        depth: The crack's length (m) into the tooth.
        angle: The angle (rad) between the crack and the tooth's centre line. The default is 60°.
        width: Its extent (m) across the face. The default is the whole face.
        offset: The position (m) of its middle on the face axis. This needs a `width`.
    """

    tooth: int
    depth: float
    angle: float = math.radians(60)
    width: float | None = None
    offset: float = 0.0

    def __post_init__(self) -> None:
        require_positive(depth=self.depth, width=self.width)
        if not math.isfinite(self.offset) or (self.offset and self.width is None):
            raise InputError("crack.offset: must be finite, and needs crack.width.")
        if not 0 < self.angle <= math.pi / 2 + 1e-9:
            raise InputError("crack.angle: must be above 0° and at most 90°.")


@dataclass(frozen=True)
class Spall:
    """A rectangular pit in a tooth's drive flank, in the middle of the face.

    Args:
        tooth: The tooth's number, from 1, in the order of meshing.
        length: The pit's extent (m) along the profile.
        depth: Its depth (m).
        width: Its extent (m) across the face. The default is the whole face.
        diameter: The diameter (m) on which it is centred. The default is the working pitch diameter.
    """

    tooth: int
    length: float
    depth: float
    width: float | None = None
    diameter: float | None = None

    def __post_init__(self) -> None:
        require_positive(length=self.length, depth=self.depth, width=self.width, diameter=self.diameter)


@dataclass(frozen=True)
class MissingTooth:
    """A tooth that has broken off, and so carries no load on either flank.

    Args:
        tooth: The tooth's number, from 1, in the order of meshing.
    """

    tooth: int


Fault = Crack | Spall | MissingTooth


@dataclass(frozen=True)
class Gear:
    """One gear as its drawing gives it: teeth, body, flank modifications, errors and faults.

    Only `teeth` is required. The module and the angles belong to the `GearPair`, whose `teeth` and `bodies` hold the
    dimensions that result.

    Modifications and errors are measured along the transverse line of action, and a positive modification removes
    material. Profile modifications span the active flank, by roll length. Lead modifications span the face that both
    gears share. The face axis points along the pinion's rotation vector, from the middle of the face.

    Args:
        teeth: The number of teeth, which is positive for a ring too.
        profile_shift: The profile shift coefficient. A positive one thickens the teeth, on a ring too (ISO 21771).
        addendum: The addendum, in modules.
        dedendum: The dedendum, in modules.
        root_radius: The tool's tip radius, in modules; on a circular root or a ring, the fillet's radius. For a
            trochoid the default is 0.38, or the largest that fits.
        tip_diameter: The tip diameter (m), in place of `addendum`.
        root: The fillet's shape: "trochoid", as a rack cuts it, or "circular".
        bore: The diameter (m) on which the gear is held; for a ring, its outer diameter. The default is that of its
            `GearShaft`. Without one, it is half the root diameter of a solid external gear.
        mass: The mass (kg). The default follows from the body's shape.
        inertia: The polar moment of inertia (kg·m²). The default follows from the shape and the mass.
        material: A `Material`. The default is steel.
        roughness: The flanks' roughness Ra (m).
        tip_relief: A `Relief` of the tip, C_αa.
        root_relief: A `Relief` of the root.
        crowning: Parabolic lead crowning C_β: the depth (m) at both ends of the face.
        runout: The radial runout (m), peak to peak, which is twice the eccentricity.
        pitch_errors: For each tooth, how far (m) it stands ahead of its nominal place.
        profile: A measured profile, as rows of (diameter, material removed), in m.
        wear: A uniform depth (m) lost from every flank.
        faults: Up to six of `Crack`, `Spall` and `MissingTooth`.
        face_width: The gear's own face width (m). The default is the pair's.
        web: A `Web`. Without one the gear is a solid disc.
        runout_phase: The rotation (rad) of the gear by which its eccentricity is advanced.
        profile_crowning: Parabolic profile crowning: the depth (m) at both ends of the active flank.
        profile_slope: How much more (m) is removed at the tip than at the root. It is zero in mid-flank.
        lead_slope: The helix slope modification C_Hβ: how much more (m) is removed at the positive end of the face than
            at the other. It is zero in mid-face.
        end_relief: Linear end relief: the depth (m) at both ends of the face.
        end_relief_length: Its length (m) at each end. The default is a tenth of the face.
        twist: The profile slope (m) at the positive end of the face, less that at the other end.
        topography: A measured flank, as rows of (diameter, face position, material removed) in m, on a full grid.
        coast: A `Coast`, with the back flank's modifications. By default both flanks are alike.
        tip_chamfer: The radial size (m) of the tip's chamfer.
        root_diameter: The root diameter (m), in place of `dedendum`.
        tooth_thickness: The normal arc thickness (m) on the reference circle. The default follows from the backlash.
    """

    teeth: int
    profile_shift: float = 0.0
    addendum: float = 1.0
    dedendum: float = 1.25
    root_radius: float | None = None
    tip_diameter: float | None = None
    root: str = "trochoid"
    bore: float | None = None
    mass: float | None = None
    inertia: float | None = None
    material: Material = field(default_factory=Material)
    roughness: float = 0.4e-6
    tip_relief: Relief | None = None
    root_relief: Relief | None = None
    crowning: float = 0.0
    runout: float = 0.0
    pitch_errors: tuple[float, ...] = ()
    profile: tuple[tuple[float, float], ...] = ()
    wear: float = 0.0
    faults: tuple[Fault, ...] = ()
    face_width: float | None = None
    web: Web | None = None
    runout_phase: float = 0.0
    profile_crowning: float = 0.0
    profile_slope: float = 0.0
    lead_slope: float = 0.0
    end_relief: float = 0.0
    end_relief_length: float | None = None
    twist: float = 0.0
    topography: tuple[Point, ...] = ()
    coast: Coast | None = None
    tip_chamfer: float = 0.0
    root_diameter: float | None = None
    tooth_thickness: float | None = None
    _seat: float | None = field(default=None, repr=False)
    """The diameter of its shaft at the gear, which the default bore follows. `GearPair.on_shafts` sets it."""
    _cleared_roll: float | None = field(default=None, repr=False)
    """For a gear with two mates: the roll length that the deeper one's tips reach. The default fillet clears it."""
    _faulty_flank: int = field(default=0, repr=False)
    """That of its cracks and spalls. An idler's drive flank in its second mesh is its back flank in the first."""

    def __post_init__(self) -> None:
        # Gears are keys of caches, so lists and arrays become tuples.
        object.__setattr__(self, "pitch_errors", tuple(map(float, self.pitch_errors)))
        object.__setattr__(self, "profile", tuple(sorted((float(d), float(e)) for d, e in self.profile)))
        object.__setattr__(self, "faults", tuple(self.faults))
        object.__setattr__(self, "topography", as_points(self.topography))
        if not (4 <= self.teeth <= MOST_TEETH and self.teeth == int(self.teeth)):
            raise InputError(f"teeth = {self.teeth}: must be a whole number from 4 to {MOST_TEETH}.")
        object.__setattr__(self, "teeth", int(self.teeth))
        require_choice("root", self.root, ("trochoid", "circular"))
        require_positive(
            addendum=self.addendum,
            dedendum=self.dedendum,
            tip_diameter=self.tip_diameter,
            bore=self.bore,
            mass=self.mass,
            inertia=self.inertia,
            roughness=self.roughness,
            face_width=self.face_width,
            root_diameter=self.root_diameter,
            tooth_thickness=self.tooth_thickness,
            end_relief_length=self.end_relief_length,
        )
        require_non_negative(
            profile_crowning=self.profile_crowning, end_relief=self.end_relief, tip_chamfer=self.tip_chamfer
        )
        if not math.isfinite(self.profile_slope + self.lead_slope + self.twist + self.runout_phase):
            raise InputError("profile_slope, lead_slope, twist and runout_phase: must be finite.")
        require_non_negative(root_radius=self.root_radius, crowning=self.crowning, runout=self.runout, wear=self.wear)
        if not math.isfinite(self.profile_shift + sum(self.pitch_errors) + sum(map(sum, self.profile))):
            raise InputError("profile_shift, pitch_errors and profile: must be finite.")
        if self.pitch_errors and len(self.pitch_errors) != self.teeth:
            raise InputError(
                f"pitch_errors: has {len(self.pitch_errors)} values, needs one for each of {self.teeth} teeth."
            )
        if len(self.faults) > MOST_FAULTS:
            raise InputError(f"faults: at most {MOST_FAULTS} on one gear.")
        for fault in self.faults:
            if not 1 <= fault.tooth <= self.teeth:
                raise InputError(
                    f"crack, spall or missing_tooth: it is on tooth {fault.tooth}, "
                    f"but the teeth count from 1 to {self.teeth}."
                )
        _ = self._grid, self._back

    @cached_property
    def _grid(self) -> Grid | None:
        return grid_of(self.topography) if self.topography else None

    @cached_property
    def _back(self) -> "Gear | None":
        """A gear whose drive flank is like this one's back flank, where the two differ."""
        if self.coast is None:
            return None
        values = {each.name: getattr(self.coast, each.name) for each in fields(Coast)}
        try:
            return replace(self, coast=None, **{name: value for name, value in values.items() if value is not None})
        except InputError as error:
            raise InputError(*(f"coast.{problem}" for problem in error.problems)) from None

    @property
    def teeth_alike(self) -> bool:
        """Whether the gear is free of runout, pitch errors and faults, so that every mesh cycle is the same."""
        return not (self.runout or any(self.pitch_errors) or self.faults)
