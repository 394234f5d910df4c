"""From a finished run and its tally to the response, and what to warn of."""

import math
from dataclasses import replace

from dynamics._contact.checks import in_its_stage
from dynamics._efficiency.power import Power
from dynamics._model.modes import Mode
from dynamics._motion.drive import Drive
from dynamics._motion.kernel import observe
from dynamics._motion.orbit import Orbit
from dynamics._motion.run import Run, SteadyRun
from dynamics._motion.settle import Ending, enter
from dynamics._motion.simulation import Simulation
from dynamics._response.hot_spots import heaviest_contacts, heaviest_roots
from dynamics._response.results import Response, Spread
from dynamics._response.tally import MOST_SAMPLES, Tally
from geometry._base.errors import warn

ENERGY_LIMIT = 0.005
_SLIGHT = 0.1
"""With next to no losses, the residual is taken over this share of the vibration's energy in each cycle."""
_OF_THE_FLOW = 1e-3
"""In a transient, it is taken over at least this share of the power, of which the tabulated drive misses a little."""
_FINER = 30
"""A periodic motion whose energy is off by half the limit is measured again, with errors so many times smaller."""
_SWINGING = 0.05
"""Of the mean speed."""
_ROUNDING = 1e-9
"""Of the nominal force: teeth that carry less carry none."""


def energy_balance(tally: Tally, spreads: dict[str, Spread], speed: float) -> tuple[Power, float]:
    """The mean powers, and the energy residual. `spreads` are the first mesh's."""
    simulation, (powers, storing) = tally.simulation, tally.energy_rates()
    passed = None if simulation.drive.is_steady else tally.delivered / tally.duration
    power = Power(powers.pop("input"), powers.pop("output"), powers, passed)
    unexplained = power.input - power.output - power.total_loss - storing

    steps, stiffness = simulation.steps, simulation.meshes[0].stiffness
    force, dte = spreads["mesh_force"].rms, spreads["dte"].rms
    vibration_energy = max(stiffness * steps.size**2, force * min(dte, force / stiffness))
    slight = _SLIGHT * vibration_energy * max(steps.cycle_rate(speed), _SLIGHT * steps.contact_frequency)
    if not simulation.drive.is_steady:
        slight = max(slight, _OF_THE_FLOW * max(abs(power.input), abs(power.output)))
    return power, float(unexplained / max(sum(map(abs, powers.values())), slight))


def dynamic_factor(tally: Tally, force: Spread, speed: float, mesh: int = 0) -> float | None:
    """The peak over the nominal force. That is the static one, with the drag on its gear where this adds to it, but no
    more than the mesh carries in the mean, since friction and inertia take their share. So it is at least 1."""
    simulation, side = tally.simulation, tally.simulation.drive.side
    element, nominal = simulation.model.meshes[mesh], simulation.nominal_force(mesh, speed)
    pair = element.stage.pair
    peak = max(force.max, -force.min) * math.cos(pair.base_helix_angle)
    if not (nominal and peak > _ROUNDING * abs(nominal)):
        return None
    drag = simulation.drags[mesh].torque(element.gearing * speed, nominal, side) / pair.base_radii[side]
    with_drag = nominal + (2 * side - 1) * float(drag)
    return float(peak / min(max(abs(nominal), abs(with_drag)), tally.heaviest_stretch[mesh], peak))


def measure(run: SteadyRun, orbit: Orbit, cycles: int, samples_kept: int) -> Tally:
    """So many mesh cycles of an orbit."""
    for finer in (1, _FINER):
        enter(run, orbit)
        run.strictness /= finer
        run.go(cycles, tally := Tally(run.simulation, samples_kept))
        if abs(energy_balance(tally, tally.spreads(), run.speed)[1]) < ENERGY_LIMIT / 2:
            break
    return tally


def orbit_response(simulation: Simulation, orbit: Orbit, phase: float = 0.0, method: str = "compiled") -> Response:
    """From a single period, and without the modes."""
    run = SteadyRun(simulation, orbit.speed, orbit.state, method)
    run.phase = phase
    tally = measure(run, orbit, orbit.cycles, MOST_SAMPLES)
    return summarise(run, tally, orbit.speed, Ending.on(orbit).resolved(run), has_modes=False)


def summarise(
    run: Run, tally: Tally, speed: float, ending: Ending | None, before: Tally | None = None, has_modes: bool = True
) -> Response:
    """A transient has no `ending`, and its `speed` is its maximum. A sweep's points do without the modes."""
    responses, elements = {}, run.simulation.model.meshes
    mean_speed = speed if ending else tally.spreads()["input_speed"].mean
    modes = run.simulation.linear_at(mean_speed).modes(mean_speed) if has_modes else []
    if tally.ripple_error:
        tally.ripple_error.warn_if_large(mean_speed)
    if ending and not ending.period and _is_floating(tally):
        ending = Ending(None, None, 0.0)
    for number, element in enumerate(elements):
        with in_its_stage(element.stage):
            responses[element.name] = _of_mesh(run, tally, speed, ending, before, number, modes)
    fastest = responses[elements[0].name]
    return replace(fastest, meshes=responses) if len(elements) > 1 or elements[0].stage._place else fastest


def _is_floating(tally: Tally) -> bool:
    """Nothing holds unloaded gears that never touch, so a perturbation neither decays nor grows exponentially."""
    model = tally.simulation.model
    if tally.simulation.drive.torque or model.forces:
        return False
    return all(tally.share(observe.APART, mesh) == 1 for mesh in range(len(model.meshes)))


def _of_mesh(
    run: Run, tally: Tally, speed: float, ending: Ending | None, before: Tally | None, mesh: int, modes: list[Mode]
) -> Response:
    simulation, element, statistics = run.simulation, run.simulation.model.meshes[mesh], tally.spreads(mesh)
    power, residual = energy_balance(tally, tally.spreads() if mesh else statistics, speed)
    mean_speed = speed if ending else statistics["input_speed"].mean
    return Response(
        torque=float(simulation.drive.torque_at(speed)),
        mesh_frequency=mean_speed * element.cycles,
        natural_frequencies=simulation.linear_at(mean_speed).frequencies(mean_speed),
        statistics=statistics,
        dynamic_factor=dynamic_factor(tally, statistics["mesh_force"], speed, mesh),
        contact_loss_fraction=tally.share(observe.APART, mesh),
        drive_contact_fraction=tally.share(observe.ON_DRIVE, mesh),
        back_contact_fraction=tally.share(observe.ON_BACK, mesh),
        power=power,
        energy_residual=residual,
        cycles=round(run.phase),
        settled=bool(ending and (ending.period or ending.is_quasi_periodic)),
        period=ending.period if ending else None,
        pattern=run.pattern if isinstance(run, SteadyRun) else 1,
        contact=heaviest_contacts(tally, mesh, None if ending else max(statistics["pinion_speed"].min, 0.0)),
        histories=tally.histories(before, mesh),
        end=run.state,
        modes=modes,
        root_stresses=heaviest_roots(tally, mesh),
        floquet_multiplier=ending.multiplier if ending else None,
        lyapunov_exponent=ending.growth if ending else None,
        mesh_losses=tally.mesh_losses(mesh),
    )


def warn_of(response: Response, drive: Drive) -> None:
    speed = response.statistics["input_speed"]
    if response.motion == "floating":
        warn("The unloaded gears float in the backlash without touching, so the DTE depends on how the run starts.")
    elif drive.is_steady and not response.settled:
        chaotic = (response.lyapunov_exponent or 0) > 0
        warn(
            f"The response has not settled after {response.cycles} mesh cycles. "
            f"{'Nearby motions drift apart, so it may be chaotic' if chaotic else 'It may be lightly damped'}, "
            "and the statistics describe only the last part of this run."
        )
    given = response.mesh_frequency / drive.model.meshes[0].cycles
    is_lost = speed.min <= 0 or abs(speed.mean - given) > _SWINGING * given
    if drive.is_steady and drive.operation.torque_ripple and is_lost:
        warn(
            f"operation.torque_ripple: the gears are too light to keep their speed. It swings from "
            f"{speed.min / given:.0%} to {speed.max / given:.0%} of the given one, about a mean of "
            f"{speed.mean / given:.0%}. Give a [motor] or a [load] with the inertia of the machine."
        )
    if drive.is_steady and not drive.follows and speed.rms > _SWINGING * abs(speed.mean):
        warn('The speed varies by over 5 %, while the mesh position follows the mean speed. Consider drive = "speed".')
    if abs(response.energy_residual) > ENERGY_LIMIT:
        warn(f"The energy balance is off by {response.energy_residual:.1%} of the losses. Lower solver.tolerance.")
