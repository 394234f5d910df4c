"""The equations of motion as sympy expressions, for users to read, to change and to integrate."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np
import sympy as sp
from sympy.physics import mechanics as me
from sympy.physics.vector import vlatex

from dynamics._model import symbolic
from dynamics._model.assembly import Model
from dynamics._model.elements import BODY_COORDINATES, MOMENT, MeshElement
from dynamics._model.law import RATE, TIME, X
from dynamics._model.mesh_terms import ACCELERATION, FLANKS, SPEED, T, Terms, end_torques, mesh_definitions
from dynamics._model.symbolic import Expression

_GENERAL = ("theta_1", "theta_2", "theta_m", "theta_l", "x_1", "x_2", "y_1", "y_2", "z_1", "z_2")
_NEGLIGIBLE, _SHOWN_DIGITS = 1e-12, 4
_LATEX_NAMES = {
    "sin_alpha": r"\sin\alpha_w",
    "cos_alpha": r"\cos\alpha_w",
    "tan_beta_b": r"\tan\beta_b",
    "Omega_dot": r"\dot\Omega",
    "phi_dot": r"\dot\phi",
    "has_motor": "h_m",
    "has_load": "h_l",
    "k_bearing": "k_s",
    "c_bearing1": "c_1",
    "c_bearing2": "c_2",
}


@dataclass(frozen=True)
class Equations:
    """The equations of motion as sympy expressions in SI units: `masses[i]` · d(`speeds[i]`)/dt = `forces[i]`.

    A notebook shows them as mathematics. In a train, each mesh's symbols end in its name.

    Attributes:
        coordinates: The coordinates that can move, as deviations from the nominal rotation.
        speeds: Their rates.
        masses: The mass or the moment of inertia of each coordinate.
        forces: The force or the torque on each coordinate. Where a shaft's mass couples two coordinates, this includes
            the other one's acceleration.
        flanks: The kinematics of the drive flanks and of the back flanks: the approach, its rate, the tilt, and the
            sliding speed. At position s on the line of action and z on the face, that is slip + s·slip_slope +
            z·slip_face. A train has two entries for each mesh, starting with the fastest.
        gear_force: The tangential, radial and axial force on the gear, for each mesh in the same order.
        load_torque: The torque of the load.
        input_speed: The input's speed.
        output_speed: The output's speed.
        stored_energy: The kinetic energy, and the strain energy outside the teeth.
        support_loss: The power that the dampers of shafts and supports dissipate.
        mass_matrix: The whole mass matrix, with its coupling terms.
        definitions: What each symbol in the forces stands for, in terms of those before it: the backlash function, the
            damper, the friction and the drag. A tabulated quantity is a named function.
        initial_state: The coordinates and then the speeds in static equilibrium, if an operation was given.
    """

    coordinates: tuple[Expression, ...]
    speeds: tuple[Expression, ...]
    masses: tuple[Expression, ...]
    forces: tuple[Expression, ...]
    flanks: tuple[dict[str, Expression], ...]
    gear_force: tuple[Expression, ...]
    load_torque: Expression
    input_speed: Expression
    output_speed: Expression
    stored_energy: Expression
    support_loss: Expression
    mass_matrix: Expression
    definitions: dict[Expression, Expression] = field(default_factory=dict)
    initial_state: tuple[float, ...] | None = None

    @property
    def time(self) -> Expression:
        """The symbol of the time."""
        return T

    def written_out(self, expression: Expression) -> Expression:
        """An `expression` with all `definitions` put in, so that only time, coordinates and speeds are left."""
        return sp.sympify(expression).xreplace(self._in_full)

    @cached_property
    def _in_full(self) -> dict[Expression, Expression]:
        known: dict[Expression, Expression] = {}
        for symbol, definition in self.definitions.items():
            known[symbol] = sp.sympify(definition).xreplace(known)
        return known

    @property
    def rates(self) -> list[Expression]:
        """The derivatives of the coordinates and then of the speeds, written out: what an ODE solver takes."""
        forces = sp.Matrix(self.forces).xreplace({speed.diff(): 0 for speed in self.speeds})
        mass = self.mass_matrix
        inverse = mass.inv() if mass.free_symbols else _matrix(np.linalg.inv(np.array(mass, float)))
        return [*self.speeds, *map(self.written_out, inverse * forces)]

    def _repr_latex_(self) -> str:
        rates = {speed: coordinate.diff() for coordinate, speed in zip(self.coordinates, self.speeds, strict=True)}
        names = {sp.Symbol(name): f"{{{shown}}}" for name, shown in _LATEX_NAMES.items()}

        def latex(expression: Expression) -> str:
            expression = sp.sympify(expression).xreplace(rates)
            rounded = {number: sp.Float(number, _SHOWN_DIGITS) for number in expression.atoms(sp.Float)}
            return str(vlatex(expression.xreplace(rounded), symbol_names=names, min=-3, max=_SHOWN_DIGITS + 1))

        inertial = (
            mass * coordinate.diff().diff() for mass, coordinate in zip(self.masses, self.coordinates, strict=True)
        )
        sides = [*zip(inertial, self.forces, strict=True), *reversed(self.definitions.items())]
        lines = " \\\\\n".join(f"{latex(left)} &= {latex(right)}" for left, right in sides)
        return f"$$\\begin{{aligned}}\n{lines}\n\\end{{aligned}}$$"


@dataclass(frozen=True)
class _Mesh:
    """As in `MeshElement`, in sympy. The rows of `oil` are those against which the drag torques and the pockets' force
    act."""

    terms: Terms
    oil: Expression
    jacobians: list[Expression]
    gear_forces: list[Expression]

    @classmethod
    def of(cls, mesh: MeshElement, terms: Terms) -> "_Mesh":
        has_pockets = mesh.stage.lubrication.method != "none"
        oil = _matrix(np.vstack([mesh.rotations, has_pockets * mesh.centre_jacobian]))
        return cls(terms, oil, [*map(_matrix, mesh.jacobians)], [*map(_matrix, mesh.gear_forces)])

    @property
    def turning(self) -> Expression:
        return sp.zeros(self.oil.cols, 1) if self.terms.turning is None else _matrix(self.terms.turning)

    def loads(self) -> dict[Expression, Expression]:
        """For each of its loads' symbols, the row of the motion against which it acts."""
        rows = {self.terms.symbol(name): self.oil.row(i) for i, name in enumerate(("D_1", "D_2", "R", "S"))}
        rows[self.terms.symbol("W")] = self.terms.cycles * self.turning.T
        for ending, jacobian in zip(FLANKS, self.jacobians, strict=True):
            rows |= {load: jacobian.row(i) for i, load in enumerate(self.terms.flank_loads(ending))}
        return rows

    def gear_force(self) -> Expression:
        drive, back = (sp.Matrix(self.terms.flank_loads(ending)) for ending in FLANKS)
        return self.gear_forces[0] * drive + self.gear_forces[1] * back


@dataclass(frozen=True)
class _Matrices:
    """As in `Model`, in sympy. `driven` and `loaded` are the columns through which the two torques act. The
    `stiffness` and the `load` have their centrifugal parts."""

    coordinates: tuple[str, ...]
    mass: Expression
    stiffness: Expression
    damping: Expression
    gyroscopic: Expression
    rigid: Expression
    driven: Expression
    loaded: Expression
    load: Expression
    meshes: list[_Mesh]
    held: str | None = None
    own_forces: tuple[tuple[Expression, Expression], ...] = ()


def _matrix(values: np.ndarray) -> Expression:
    """Without what rounding has left, and with ones as whole numbers."""
    cleaned = np.where(np.abs(values) > _NEGLIGIBLE * np.abs(values).max(), values, 0)
    return sp.Matrix(cleaned.tolist()).applyfunc(lambda value: int(value) if value in (-1.0, 0.0, 1.0) else value)


def equations_of(model: Model, terms: Sequence[Terms], drive: Mapping[str, float] | None = None) -> Equations:
    """With the model's own coordinates and numbers, the `terms` of each mesh, and any numbers of the `drive`."""
    rows = model.force_rows([each.loaded_flank for each in terms])
    parts = _Matrices(
        model.coordinates,
        mass=_matrix(model.mass),
        stiffness=_matrix(model.stiffness) + SPEED**2 * _matrix(model.centrifugal),
        damping=_matrix(model.damping),
        gyroscopic=_matrix(model.gyroscopic),
        rigid=_matrix(model.rigid),
        driven=_matrix(model.row(model.driven)),
        loaded=_matrix(model.row(model.loaded)),
        load=_matrix(model.load) + SPEED**2 * _matrix(model.centrifugal_load),
        meshes=list(map(_Mesh.of, model.meshes, terms)),
        held=model.held,
        own_forces=tuple((_matrix(row), force.law.expression) for row, force in zip(rows, model.forces, strict=True)),
    )
    return _equations(parts, drive)


@cache
def general_equations() -> Equations:
    """In symbols, for gears on lumped supports with a motor and a load, each of which may be switched off."""

    def unit(name: str) -> Expression:
        return sp.Matrix([int(name == other) for other in _GENERAL])

    def placing(*bodies: str) -> Expression:
        return sp.Matrix([unit(f"{name}_{body}").T for body in bodies for name in BODY_COORDINATES])

    mass = stiffness = damping = sp.zeros(len(_GENERAL))
    for body in "12ml":
        own = symbolic.body().mass.subs({sp.Symbol(name): sp.Symbol(f"{name}_{body}") for name in "mJ"})
        mass += placing(body).T * own * placing(body)
    springs = [(unit(f"{axis}_{body}"), "k_bearing", f"c_bearing{body}") for body in "12" for axis in "xyz"]
    springs += [(unit(f"theta_{far}") - unit(f"theta_{near}"), f"k_{far}", f"c_{far}") for far, near in ("m1", "l2")]
    for stretch, spring, damper in springs:
        stiffness += sp.Symbol(spring) * stretch * stretch.T
        damping += sp.Symbol(damper) * stretch * stretch.T

    r1, r2, has_motor, has_load = sp.symbols("r_b1 r_b2 has_motor has_load")
    flanks, gears = (symbolic.flank(1), symbolic.flank(-1)), placing("1", "2")
    mesh = _Mesh(
        Terms(),
        oil=sp.Matrix([unit("theta_1").T, unit("theta_2").T, flanks[0].centres * gears]),
        jacobians=[flank.jacobian * gears for flank in flanks],
        gear_forces=[flank.gear_force for flank in flanks],
    )
    parts = _Matrices(
        _GENERAL,
        mass,
        stiffness,
        damping,
        gyroscopic=0 * mass,
        rigid=unit("theta_1") + unit("theta_m") + r1 / r2 * (unit("theta_2") + unit("theta_l")),
        driven=has_motor * unit("theta_m") + (1 - has_motor) * unit("theta_1"),
        loaded=has_load * unit("theta_l") + (1 - has_load) * unit("theta_2"),
        load=sp.zeros(len(_GENERAL), 1),
        meshes=[mesh],
    )
    return _equations(parts, None)


def _equations(parts: _Matrices, drive: Mapping[str, float] | None) -> Equations:
    names = parts.coordinates
    moving = [index for index, name in enumerate(names) if name != parts.held]
    q, u = (
        sp.Matrix([0 if name == parts.held else me.dynamicsymbols(prefix + name) for name in names])
        for prefix in ("", "u_")
    )
    total = u + SPEED * parts.rigid
    driving, resisting = sp.symbols("T_in T_out")

    coupling = parts.mass - sp.diag(*parts.mass.diagonal())
    forces = driving * parts.driven - resisting * parts.loaded + parts.load - ACCELERATION * parts.mass * parts.rigid
    forces -= parts.stiffness * q + (parts.damping + SPEED * parts.gyroscopic) * u + coupling * u.diff(T)
    flanks, applied, definitions = [], [driving, resisting], {SPEED: drive["Omega"], ACCELERATION: 0} if drive else {}
    for mesh in parts.meshes:
        for load, row in mesh.loads().items():
            forces -= load * row.T
        applied += [load for ending in FLANKS for load in mesh.terms.flank_loads(ending)]
        own = [_kinematics(jacobian, q, u, total) for jacobian in mesh.jacobians]
        gear_speeds = [sp.expand(mesh.oil.row(gear).dot(total)) for gear in (0, 1)]
        definitions |= mesh_definitions(mesh.terms, own, (mesh.turning.dot(q), mesh.turning.dot(u)), gear_speeds)
        flanks += own
    forces = sp.Matrix([sp.collect(sp.expand(force), applied) for force in forces])
    for row, law in parts.own_forces:
        forces -= row * law.xreplace({X: row.dot(q), RATE: row.dot(u), TIME: T})

    input_speed, output_speed = (sp.expand(end.dot(total)) for end in (parts.driven, parts.loaded))
    rated, offset, rated_speed, exponent = sp.symbols("T_rated T_offset omega_rated n")
    load_law = sp.Piecewise((1, sp.Eq(exponent, 0)), (sp.Abs(output_speed / rated_speed) ** exponent, True))
    in_loads = q.dot(parts.load - 2 * parts.load.subs(SPEED, 0))  # A mass that moves outwards gains kinetic energy.
    equations = Equations(
        coordinates=tuple(q[i] for i in moving),
        speeds=tuple(u[i] for i in moving),
        masses=tuple(parts.mass[i, i] for i in moving),
        forces=tuple(forces[i] for i in moving),
        flanks=tuple(flanks),
        gear_force=tuple(force for mesh in parts.meshes for force in mesh.gear_force()),
        load_torque=rated * load_law + offset,
        input_speed=input_speed,
        output_speed=output_speed,
        stored_energy=sp.expand((total.dot(parts.mass * total) + q.dot(parts.stiffness * q)) / 2 + in_loads),
        support_loss=sp.expand(u.dot(parts.damping * u)),
        mass_matrix=parts.mass.extract(moving, moving),
    )
    if drive:
        definitions |= end_torques(drive, parts.meshes[0].terms.symbol("phi"), output_speed)
    return replace(equations, definitions=_needed(definitions, [*equations.forces, *equations.gear_force]))


def _kinematics(jacobian: Expression, q: Expression, u: Expression, total: Expression) -> dict[str, Expression]:
    approach, tilt = (jacobian * q).expand()[: MOMENT + 1]
    closing, tilting = (jacobian * u).expand()[: MOMENT + 1]
    slips = zip(("slip", "slip_slope", "slip_face"), (jacobian * total).expand()[MOMENT + 1 :], strict=True)
    return {"approach": approach, "closing": closing, "tilt": tilt, "tilting": tilting, **dict(slips)}


def _needed(definitions: dict[Expression, Expression], users: Iterable[Expression]) -> dict[Expression, Expression]:
    """Those that these expressions draw on, directly or through others."""
    symbols = set().union(*(user.free_symbols for user in users))
    for symbol, definition in reversed(definitions.items()):
        if symbol in symbols:
            symbols |= sp.sympify(definition).free_symbols
    return {symbol: definition for symbol, definition in definitions.items() if symbol in symbols}
