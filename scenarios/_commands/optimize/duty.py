"""The torques that `optimize` judges, with their weights and speeds, and the models of fatigue and scuffing."""

from dataclasses import dataclass, field

import numpy as np

from dynamics import Train
from dynamics._contact.limits import lightest_force
from dynamics._contact.train_statics import mesh_loads
from dynamics._design.fatigue import Fatigue
from dynamics._design.running import top_speed
from dynamics._design.scuffing import Scuffing
from dynamics._efficiency.cycle import over_cycle
from dynamics._efficiency.heat import at_working_temperature
from dynamics._rating.lewis import is_steel
from dynamics._rating.life import flank_knees
from dynamics._rating.meshes import RatedMesh, rated_meshes
from geometry._base.errors import InputError, collected_warnings, warn
from geometry._base.types import Array
from losses._oil import Oil
from scenarios._case import Case
from scenarios._case.build_rating import build_basis
from scenarios._case.load_tables.cycle import CycleTable

_BANDS = 4
"""A flank with more torques than so many and its peak has them gathered in so many bands of equal width."""
_DIGITS = 4
"""Of a torque that stands for a table's rows."""


@dataclass(frozen=True)
class Duty:
    """By the torque on the pinion in N·m: its share of the running time, and the pinion's top speed in rad/s."""

    weights: dict[float, float] = field(default_factory=dict)
    speeds: dict[float, float] = field(default_factory=dict)
    fatigue: Fatigue | None = None


def _rated_mesh(case: Case) -> RatedMesh:
    whole = case._whole or case
    meshes = rated_meshes(whole.system)
    return next(mesh for name, mesh in meshes.items() if not case._whole or whole._pairs[name].file is case._file)


def table_duty(case: Case, table: CycleTable) -> Duty:
    """A train's table is that of its input or output. Each flank's peak torque is judged, however briefly it acts.

    Standstill makes no noise, so it has no weight. A torque that stands for others gets the load cycles in which it
    would do their damage, if the pressure goes with the root of the torque.
    """
    mesh, cycle = _rated_mesh(case), table.cycle
    lasts = cycle.weights > 0
    speeds, torques, times = cycle.speeds[lasts], cycle.torques[lasts], cycle.weights[lasts]
    if table.times is not None:  # A history's peaks lie on its rows, between the cycle's points.
        speeds, torques = np.append(speeds, table.speeds), np.append(torques, table.torques)
        times = np.append(times, np.zeros(len(table.speeds)))
    torques = mesh.leverage * torques / ((case._whole or case).system.ratio if cycle.side else 1)
    speeds, times = mesh.gearing * np.abs(speeds), times * (speeds != 0)
    loaded = np.abs(torques) > 2 * lightest_force(mesh.pair) * mesh.pair.base_radii[0]
    if not times[loaded].any():
        raise InputError(f"--table {table.name}: has no row in which the gears turn under load.")

    weights, top_speeds, cycles = dict[float, float](), dict[float, float](), dict[float, float]()
    exponent, turns = _fatigue_exponent(case), times * speeds / (times * speeds)[loaded].sum()
    for on_flank in (loaded & (torques > 0), loaded & (torques < 0)):
        for torque, rows, share in _bands(torques[on_flank], times[on_flank] / times[loaded].sum()):
            speed = float(speeds[on_flank][rows].max())
            key = float(f"{_on_heaviest_planet(case, mesh, torque, speed):.{_DIGITS}g}")
            weights[key] = weights.get(key, 0.0) + share
            top_speeds[key] = max(top_speeds.get(key, 0.0), speed)
            if share:
                damages = turns[on_flank][rows] * (torques[on_flank][rows] / torque) ** (exponent / 2)
                cycles[key] = cycles.get(key, 0.0) + float(damages.sum())
    return Duty(weights, top_speeds, Fatigue(exponent, cycles))


def _on_heaviest_planet(case: Case, mesh: RatedMesh, even_torque: float, speed: float) -> float:
    """The pinion's torque, from its even share and its speed. All planets get one design, which must suit this one."""
    train = (case._whole or case).system
    if mesh.planets == 1 or not isinstance(train, Train):
        return even_torque
    loads = mesh_loads(train, even_torque / mesh.leverage, speed / mesh.gearing)
    return max((loads[name].torque for name in mesh.members), key=abs)


def _fatigue_exponent(case: Case) -> float:
    """That of the gear whose life depends the most on the pressure."""
    with collected_warnings():  # They concern the strength, as `rate` says.
        steels = build_basis(case._pair_file, case.system.pair).steels
    return max(flank_knees(steel).exponent for steel in steels)


def _bands(torques: Array, shares: Array) -> list[tuple[float, np.ndarray, float]]:
    """Of one flank: each torque that is judged, the rows that it stands for, and their share of the time."""
    if len(distinct := np.unique(torques)) <= _BANDS + 1:
        return [(torque, torques == torque, float(shares[torques == torque].sum())) for torque in distinct]
    peak = torques[np.abs(torques).argmax()]
    band = np.ceil(_BANDS * torques / peak)
    found = [(float(peak), band == _BANDS, 0.0)]
    for rows in (band == each for each in np.unique(band[shares > 0])):
        found.append((float(np.average(torques[rows], weights=shares[rows])), rows, float(shares[rows].sum())))
    return found


def own_duty(case: Case, torques: tuple[float, ...]) -> Duty:
    """Torques that have no weights, all at the case's top speed."""
    try:
        return Duty(speeds=dict.fromkeys(torques, top_speed(case.system, case.operation, case.solver)))
    except InputError as error:
        warn(f"Scuffing is not judged, since the top speed is not known: {error}")
        return Duty()


def scuffing_of(case: Case, duty: Duty, table: CycleTable | None) -> Scuffing | None:
    """The standard's limit is for oiled steel. Nothing scuffs at standstill."""
    pair, speeds = case.system.pair, {torque: speed for torque, speed in duty.speeds.items() if speed}
    if case.system.lubrication.oil.dry or not is_steel(pair) or not speeds:
        return None
    with collected_warnings():  # They concern the strength and the losses, as `rate` and `losses` say.
        basis, oil = build_basis(case._pair_file, pair), _working_oil(case, table)
    return Scuffing.of(_rated_mesh(case), basis, oil, speeds)


def _working_oil(case: Case, table: CycleTable | None) -> Oil:
    """At the temperature of the heat balance, if the case has a housing and a steady point or a table."""
    lubrication = case.system.lubrication
    if table and lubrication.housing:
        heated, _ = over_cycle((case._whole or case).system, table.cycle)
        return lubrication.oil.at(heated.lubrication.oil.temperature)
    try:
        return at_working_temperature(case.system, case.operation).lubrication.oil
    except InputError:
        return lubrication.oil
