"""The contact and oil film of circular-arc (Novikov) teeth, after El-Bahloul."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from geometry._base.errors import (
    ComputationError,
    InputError,
    collected_warnings,
    require_choice,
    require_non_negative,
    require_positive,
    warn,
)
from geometry._base.types import Array
from geometry._hertz_ellipse import HertzEllipse, hertz_ellipse
from losses._ehl import EllipticalFilm, elliptical_film
from losses._point_film import PointContact, archard_cowking, cheng, el_bahloul, hamrock_dowson

GENERAL_FORMULAS = {"hamrock-dowson": hamrock_dowson, "archard-cowking": archard_cowking, "cheng": cheng}
NUMERICAL_METHODS = ("numerical-central", "numerical-least")
FILM_METHODS = ("el-bahloul", *GENERAL_FORMULAS, *NUMERICAL_METHODS)
CAPACITY_METHODS = ("el-bahloul", *GENERAL_FORMULAS, "numerical-least")


def circular_arc_entrainment(
    *,
    pinion_speed: float,
    pitch_radius: float,
    helix_angle: float,
    offset: float = 0.0,
    ratio: float = 1.0,
    pressure_angle: float = 0.0,
) -> tuple[float, float]:
    """The mean speed of the flanks past the contact (m/s), and its angle to the tooth's length (rad).

    The contact crosses the face at ωr/tan β, so on the pitch cylinder both flanks pass it at ωr/sin β, along the
    tooth. `pinion_speed` ω is in rad/s, the pinion's `pitch_radius` r in m and `helix_angle` β in rad.

    A contact `offset` l (m) from the pitch point, on the pinion's addendum, adds ω·l·(1 − 1/`ratio`)/2 along the
    transverse profile, which is inclined by the transverse `pressure_angle` (rad). `ratio` is the gear's teeth over
    the pinion's. This is rigid-body kinematics, exact for an external pair with 0 < β < 90°.
    """
    require_positive(pinion_speed=pinion_speed, pitch_radius=pitch_radius, ratio=ratio)
    require_non_negative(offset=offset)
    _require_helix(helix_angle)
    if not 0 <= pressure_angle < math.pi / 2:
        raise InputError(f"pressure_angle = {pressure_angle}: must be at least 0 and below π/2 rad (90°).")
    profile = pinion_speed * offset * (1 - 1 / ratio) / 2
    lean = math.sin(pressure_angle) * math.sin(helix_angle)
    along = pinion_speed * pitch_radius / math.sin(helix_angle) + profile * lean
    across = profile * math.sqrt(1 - lean**2)
    return math.hypot(along, across), math.atan2(across, along)


@dataclass(frozen=True, kw_only=True)
class CircularArcContact:
    """A convex tooth in a concave one, with its oil. x runs along the tooth and y across it.

    `convex_radius` and `concave_radius` are the profiles' in the normal plane, and the lengthwise radii are along
    the helix (m). `speed` (m/s) and `angle` (rad) are those of `circular_arc_entrainment`, and `helix_angle` is in
    rad. `modulus` is E′ = 2/Σ((1 − ν²)/E) (Pa); `viscosity` (Pa·s) and `pressure_viscosity` (1/Pa) hold at the
    inlet. A `load` is the normal force on this one contact (N), and a `method` is one of FILM_METHODS.
    """

    convex_radius: float
    concave_radius: float
    pinion_lengthwise_radius: float
    gear_lengthwise_radius: float
    helix_angle: float
    speed: float
    angle: float = 0.0
    modulus: float
    viscosity: float
    pressure_viscosity: float

    def __post_init__(self) -> None:
        require_positive(**{name: value for name, value in vars(self).items() if name != "angle"})
        _require_helix(self.helix_angle)
        if self.concave_radius <= self.convex_radius:
            raise InputError(
                f"concave_radius = {self.concave_radius}: must exceed convex_radius = {self.convex_radius}."
            )
        if not abs(self.angle) < math.pi / 2:
            raise InputError(f"angle = {self.angle}: must be within π/2 rad (90°) of the tooth's length.")

    @property
    def lengthwise_radius(self) -> float:
        """The reduced radius along the tooth (m)."""
        return 1 / (1 / self.pinion_lengthwise_radius + 1 / self.gear_lengthwise_radius)

    @property
    def profile_radius(self) -> float:
        """The reduced radius across the tooth (m)."""
        return self.convex_radius * self.concave_radius / (self.concave_radius - self.convex_radius)

    def ellipse(self, load: float) -> HertzEllipse:
        """The dry contact (Hertz, 1882). It warns when that wraps more than 30° of the profile to either side."""
        ellipse = hertz_ellipse(
            load=load, radius_x=self.lengthwise_radius, radius_y=self.profile_radius, modulus=self.modulus
        )
        if ellipse.semi_axis_y > self.convex_radius / 2:
            warn("The contact is wider than the convex profile's radius; it may reach the edge of the tooth.")
        return ellipse

    def solve(self, load: float, *, compressible: bool = True, cells: int | None = None) -> EllipticalFilm:
        """Pressure and film over the contact, by `elliptical_film`."""
        self.ellipse(load)
        return elliptical_film(
            load=load,
            radius_x=self.lengthwise_radius,
            radius_y=self.profile_radius,
            speed=self.speed,
            angle=self.angle,
            modulus=self.modulus,
            viscosity=self.viscosity,
            pressure_viscosity=self.pressure_viscosity,
            compressible=compressible,
            cells=cells,
        )

    def film(
        self, load: float, method: str = "el-bahloul", *, compressible: bool = True, cells: int | None = None
    ) -> float:
        """The film (m) by one method. `compressible` and `cells` are for the numerical ones."""
        return float(self.compare([load], [method], compressible=compressible, cells=cells)[method][0])

    def compare(
        self,
        loads: Iterable[float],
        methods: Iterable[str] = FILM_METHODS,
        *,
        compressible: bool = True,
        cells: int | None = None,
    ) -> dict[str, Array]:
        """Each method's film (m) at each load. The two numerical methods share one solution a load."""
        films: dict[str, list[float]] = {method: [] for method in methods}
        for method in films:
            require_choice("method", method, FILM_METHODS)
        for load in loads:
            solved = {}
            if films.keys() & set(NUMERICAL_METHODS):
                solution = self.solve(load, compressible=compressible, cells=cells)
                solved = dict(zip(NUMERICAL_METHODS, (solution.central, solution.minimum), strict=True))
            for method, values in films.items():
                values.append(solved[method] if method in solved else self._formula(load, method))
        return {method: np.array(values) for method, values in films.items()}

    def load_capacity(
        self, film: float, method: str = "el-bahloul", *, compressible: bool = True, cells: int | None = None
    ) -> float | None:
        """The load (N) at which `method` gives the required `film` (m).

        It is None, with a warning, if no load with a Hertz pressure of 20 MPa to 4 GPa gives that film. `method` is
        one of CAPACITY_METHODS: the numerical central film of a long ellipse can rise with load, and has no inverse.
        """
        require_positive(film=film)
        require_choice("method", method, CAPACITY_METHODS)
        with collected_warnings():
            unit = self.ellipse(1.0).pressure
        lowest, start, highest = ((pressure / unit) ** 3 for pressure in (2e7, 6e8, 4e9))
        numerical = method in NUMERICAL_METHODS

        def search(start: float, grid: int | None, tolerance: float) -> tuple[float, float]:
            def excess(load: float) -> float:
                return math.log(self.film(load, method, compressible=compressible, cells=grid) / film)

            return _falling_root(excess, start, lowest, highest, tolerance)

        if numerical and cells is None:
            # A grid that changed with the load would make the film jump, so a rough search chooses it first.
            with collected_warnings():
                start, _ = search(start, 72, 0.02)
                cells = len(self.solve(start, compressible=compressible).x)
        load, left = search(start, cells, 1e-3 if numerical else 1e-10)
        if lowest < load < highest:
            return load
        limit = "thicker even at a Hertz pressure of 4 GPa" if left > 0 else "thinner even at 20 MPa"
        warn(f"No load gives a film of {film * 1e6:.3g} µm by {method}: it is {limit}.")
        return None

    def _formula(self, load: float, method: str) -> float:
        self.ellipse(load)
        if abs(self.angle) > math.radians(10):
            warn("The film formulas take only the speed along the tooth, but the oil enters more than 10° from it.")
        contact = PointContact(
            load=load,
            radius=self.lengthwise_radius,
            side_radius=self.profile_radius,
            speed=self.speed * math.cos(self.angle),
            modulus=self.modulus,
            viscosity=self.viscosity,
            pressure_viscosity=self.pressure_viscosity,
        )
        return el_bahloul(contact, self.helix_angle) if method == "el-bahloul" else GENERAL_FORMULAS[method](contact)


def _require_helix(helix_angle: float) -> None:
    if not 0 < helix_angle < math.pi / 2:
        raise InputError(f"helix_angle = {helix_angle}: must be above 0 and below π/2 rad (90°).")


def _falling_root(
    excess: Callable[[float], float], load: float, lowest: float, highest: float, tolerance: float
) -> tuple[float, float]:
    """The load at which `excess` is zero, or the limit beyond which that lies, with the excess there.

    It is the secant method in ln(load), in which ln(film) is nearly straight. Only the answer's warnings are given.
    """
    slope, retreats = -0.2, 0
    previous: tuple[float, float] | None = None
    for _ in range(30):
        try:
            with collected_warnings() as messages:
                value = excess(load)
        except ComputationError:
            retreats += 1
            if retreats > 3:
                raise
            load = math.sqrt(load * previous[0]) if previous else load / 4
            continue
        if abs(value) < tolerance or load == (highest if value > 0 else lowest):
            if abs(value) < tolerance:
                warn(*messages)
            return load, value
        if previous is not None:
            slope = min((value - previous[1]) / math.log(load / previous[0]), -0.02)
        previous = load, value
        load = min(max(load * math.exp(min(max(-value / slope, -1.5), 1.5)), lowest), highest)
    raise ComputationError("The search for the load capacity did not converge. Try other cells.")
