"""What a simulation returns. All in SI units."""

from dataclasses import dataclass, field

from dynamics._contact.flank import RootStress
from dynamics._efficiency.power import Power
from dynamics._model.modes import Mode
from geometry._base.types import Array
from losses._conditions import Conditions


@dataclass(frozen=True, eq=False)
class Histories:
    """The time histories of a run, as arrays of evenly spaced samples.

    x points along the line of action, y across it, and z along the face axis.

    Attributes:
        time: The time (s).
        dte: The dynamic transmission error (m), on the line of action of the flanks that are nearer to contact.
        dte_rate: Its rate (m/s).
        mesh_force: The force (N) normal to the flanks. It is negative on the back flanks.
        tangential_force: The tangential force (N) on the gear, with friction and the pressure in the tooth pockets.
        radial_force: The radial force (N) on the gear, likewise.
        axial_force: The axial force (N) on the gear, towards negative z. That on the pinion is opposite.
        pinion_speed: The pinion's speed (rad/s).
        gear_speed: The gear's speed (rad/s).
        pinion_acceleration: The pinion's angular acceleration (rad/s²).
        gear_acceleration: The gear's angular acceleration (rad/s²).
        input_torque: The torque (N·m) on the input.
        pitch_line_accelerations: Both gears' tangential accelerations (m/s²) at their working pitch circles.
        centre_accelerations: The accelerations (m/s²) of the gears' centres, in the directions in which they can move.
            A pair's keys run from "x_1" for the pinion to "z_2" for the gear.
        tooth_forces: The normal force (N) on each tooth pair in mesh. Successive pairs take the rows in turn.
        bearing_forces: The force (N) in each bearing, under keys such as "pinion_x" or, on a shaft, "pinion_1_x".
        tilt: The tilt (rad) between the gears, positive if it closes the gap along the face axis. None if they cannot
            tilt.
        phase: The number of mesh cycles that have passed.
        measured_from: The index of the first sample that the statistics cover.
        support_forces: As `bearing_forces`, for the gears that are held rigidly.
        input_speed: The input's speed (rad/s).
        forces: The force (N or N·m) of each of your own `Force` elements, by name.
        displacements: The displacement (m or rad) of each of those, by name.
    """

    time: Array
    dte: Array
    dte_rate: Array
    mesh_force: Array
    tangential_force: Array
    radial_force: Array
    axial_force: Array
    pinion_speed: Array
    gear_speed: Array
    pinion_acceleration: Array
    gear_acceleration: Array
    input_torque: Array
    pitch_line_accelerations: tuple[Array, ...]
    centre_accelerations: dict[str, Array]
    tooth_forces: Array
    bearing_forces: dict[str, Array]
    tilt: Array | None
    phase: Array
    measured_from: int
    support_forces: dict[str, Array]
    input_speed: Array
    forces: dict[str, Array]
    displacements: dict[str, Array]


@dataclass(frozen=True)
class Spread:
    """The statistics of one signal, in the signal's unit.

    Attributes:
        mean: The mean.
        rms: The root mean square about the mean.
        min: The minimum.
        max: The maximum.
    """

    mean: float
    rms: float
    min: float
    max: float


@dataclass(frozen=True)
class Attractor:
    """Another stable response at the same speed, which a perturbation can lead to.

    Attributes:
        periods: The number of periods of the excitation after which it repeats.
        dynamic_factor: Its maximum mesh force over the nominal one. None without torque.
        dte_rms: The rms (m) of its dynamic transmission error.
        basin: The share of the trial starts that end on it, of those within six static deflections of the equilibrium.
        threshold: The smallest of those perturbations that leads to it, in static deflections. None if none does.
    """

    periods: int
    dynamic_factor: float | None
    dte_rms: float
    basin: float
    threshold: float | None

    @property
    def motion(self) -> str:
        return f"period-{self.periods}"


@dataclass(frozen=True, eq=False)
class Response:
    """The result of `dynamics.simulate`.

    For a train, the figures of one mesh are those of the fastest, whose cycles are counted. `meshes` has them all.

    Attributes:
        torque: The given torque (N·m), at its maximum.
        mesh_frequency: The mesh frequency (Hz), at the mean speed.
        natural_frequencies: The natural frequencies (Hz) of the linearised system.
        statistics: A `Spread` for each signal of `Histories` that is a single array, such as "dte" or "mesh_force". The
            start-up is left out.
        dynamic_factor: The maximum mesh force over the nominal one. None without torque.
        contact_loss_fraction: The share of the time in which no flank carries force.
        drive_contact_fraction: The share of the time in which the drive flanks do.
        back_contact_fraction: The share of the time in which the back flanks do.
        power: The `Power` of the whole gearbox, with its losses.
        energy_residual: The error of the energy balance, over all the energy dissipated.
        cycles: The number of mesh cycles that were run.
        settled: Whether the motion has reached a stable periodic or quasi-periodic state.
        period: The number of mesh cycles after which the motion repeats. None if it does not.
        pattern: The number of mesh cycles after which the excitation repeats.
        contact: The `Conditions` under the heaviest load that each point of the path of contact has met. None if no
            tooth was loaded.
        histories: The `Histories`, if they were kept.
        end: The final state, which can be the `start` of another run.
        modes: Each `Mode` of the linearised system.
        root_stresses: The `RootStress` of the pinion and of the gear. Each is None if the stiffness model gives none.
        floquet_multiplier: The size of a periodic motion's largest Floquet multiplier, apart from that of the rigid
            rotation. Below 1 the motion is stable.
        lyapunov_exponent: The largest Lyapunov exponent, per mesh cycle, if it was found. Above 0 the motion is
            chaotic.
        mesh_losses: The losses (W) of this mesh and its two gears, by cause.
        others: An `Attractor` for each other stable response at this speed, if they were looked for.
        meshes: A train's `Response` for each mesh, under the stage's name, or for planets under names such as
            "main_sun_mesh_1". A planet's speeds are relative to its carrier.
    """

    torque: float
    mesh_frequency: float
    natural_frequencies: Array
    statistics: dict[str, Spread]
    dynamic_factor: float | None
    contact_loss_fraction: float
    drive_contact_fraction: float
    back_contact_fraction: float
    power: Power
    energy_residual: float
    cycles: int
    settled: bool
    period: int | None
    pattern: int
    contact: Conditions | None
    histories: Histories | None
    end: Array
    modes: list[Mode]
    root_stresses: list[RootStress | None]
    floquet_multiplier: float | None
    lyapunov_exponent: float | None
    mesh_losses: dict[str, float]
    others: tuple[Attractor, ...] = ()
    meshes: "dict[str, Response]" = field(default_factory=dict)

    @property
    def other_dynamic_factors(self) -> tuple[float, ...]:
        """The dynamic factors of the `others`, in rising order."""
        return tuple(sorted(other.dynamic_factor for other in self.others if other.dynamic_factor))

    @property
    def worst_dynamic_factor(self) -> float | None:
        """The highest dynamic factor of any mesh."""
        return max(filter(None, (each.dynamic_factor for each in self.meshes.values())), default=self.dynamic_factor)

    @property
    def contact_state(self) -> str:
        """How the flanks meet: "full contact", "separating", "both flanks" or "no contact"."""
        if self.drive_contact_fraction > 0 and self.back_contact_fraction > 0:
            return "both flanks"
        if self.contact_loss_fraction == 1:
            return "no contact"
        return "separating" if self.contact_loss_fraction > 0 else "full contact"

    @property
    def motion(self) -> str:
        """The kind of motion: "period-n", with n in periods of the excitation; "quasi-periodic"; or "non-periodic".

        Unloaded gears that drift in the backlash without touching are "floating".
        """
        if self.settled and not self.period:
            return "quasi-periodic"
        if not self.settled and self.contact_state == "no contact" and self.lyapunov_exponent == 0:
            return "floating"
        return f"period-{self.period // self.pattern}" if self.period else "non-periodic"
