"""A rating's tables: over speed, along the path of contact, over a table's rows, and the S-N curves."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from dynamics._rating.gearbox import MeshRating, fatigue, rate_mesh
from dynamics._rating.life import LONGEST
from dynamics._rating.meshes import Duty, Running
from dynamics._rating.simulated_point import SimulatedPoint
from geometry._base.errors import collected_warnings
from scenarios._commands.rate.duty import TableDuty
from scenarios._commands.rate.weakest import FLANKS, MODES
from scenarios._result import SIDES, Columns, in_units


def over_speed(running: Running, point: SimulatedPoint) -> Columns:
    """The weaker gear's safeties at the same torque and for the same hours. The speed is the input's."""
    speeds = point.speeds
    duty = Duty(speeds, np.full_like(speeds, running.duty.torques[0]), np.ones_like(speeds), alternatives=True)
    columns = {"speed_rpm": speeds}
    for loads, simulated in (("iso", None), ("simulated", point.over_speed[running.mesh.name])):
        with collected_warnings():  # Other speeds have doubts of their own, which are not this point's.
            rating = rate_mesh(replace(running, duty=duty), simulated)
        columns[f"{loads}_K_v"] = rating.ledger["K_v"]
        for mode, exposures in rating.exposures.items():
            columns[f"{loads}_{mode}_safety"] = np.min(
                [own.limit(own.cycles) / own.stress for own in exposures], axis=0
            )
    return in_units(columns | {"teeth_may_part": point.may_separate.astype(int)})


def along_path(ratings: Mapping[str, MeshRating]) -> Columns:
    """By the kind of load factors, at the point that is nearest to scuffing. Empty for a dry mesh."""
    columns = {}
    for loads, rating in ratings.items():
        if rating.scuffing and rating.micropitting:
            point = rating.scuffing.contact_safety.argmin()
            columns["position_mm"] = rating.position - rating.running.pair.path.pitch_point
            columns[f"{loads}_contact_temperature_c"] = rating.scuffing.along_path[point]
            columns[f"{loads}_film_um"] = rating.micropitting.along_path[point]
    return in_units(columns)


def table_rows(table: TableDuty) -> Columns:
    rows = table.table
    shares = np.bincount(rows.cycle.rows, rows.cycle.weights, len(rows.speeds)) / rows.cycle.weights.sum()
    return rows.as_columns() | {"duty_fraction": shares}


def row_damages(ratings: Sequence[MeshRating], rating: MeshRating, table: TableDuty, loads: str) -> Columns:
    """What each row does to each flank and root that it loads."""
    return {
        f"{loads}_{side}_{FLANKS[flank]}_{mode}_damage": table.by_row(found.damages)
        for index, side in enumerate(SIDES)
        for mode in MODES
        for flank, found in fatigue(ratings, rating, index, mode).items()
    }


def spectrum(rating: MeshRating, index: int, mode: str, flank: int) -> dict[str, Columns]:
    """One side's stresses from the highest down, over the cycles so far, and the S-N curve of its heaviest point."""
    exposure = rating.exposures[mode][index]
    own = np.flatnonzero(rating.running.flank == flank)
    own = own[np.argsort(-exposure.stress[own])]
    knees = np.array([1e2, exposure.knees.static_cycles, exposure.knees.endurance_cycles, LONGEST, 10 * LONGEST])
    limits = exposure.limit(knees[:, None])[:, own[0]]
    return {
        "weakest_spectrum": in_units({"cycles": np.cumsum(exposure.cycles[own]), "stress_mpa": exposure.stress[own]}),
        "weakest_sn_curve": in_units({"cycles": knees, "stress_mpa": limits}),
    }
