"""One rating of one mesh, as the figures of a summary."""

from collections.abc import Sequence

import numpy as np

from dynamics._rating.factors import FACTORS
from dynamics._rating.gearbox import Fatigue, MeshRating, fatigue
from dynamics._rating.micropitting import SLOWEST
from scenarios._commands.rate.duty import TableDuty
from scenarios._commands.rate.weakest import FLANKS, MODES, Figures
from scenarios._formats.units import from_si
from scenarios._result import SIDES, in_units
from scenarios._result.keys import split_key

_MOST_ROWS, _SMALLEST_SHARE = 5, 0.01


def rating_figures(ratings: Sequence[MeshRating], rating: MeshRating, table: TableDuty | None) -> Figures:
    """Of one of a gearbox's `ratings`. Over a duty, the factors are those of the point with the highest stress."""
    point = heaviest_point(rating)
    figures = _factors(rating, None, point) | _where(rating, point, table)
    for index, side in enumerate(SIDES):
        sides = {mode: fatigue(ratings, rating, index, mode) for mode in MODES}
        figures[side] = _gear_figures(rating, index, sides, table) | _factors(rating, index, point)
    return figures | {"scuffing": _scuffing(rating, table), "micropitting": _micropitting(rating, table)}


def heaviest_point(rating: MeshRating) -> int:
    return int(rating.exposures["flank"][0].stress.argmax())


def _factors(rating: MeshRating, gear: int | None, point: int) -> Figures:
    entries = {key: rating.ledger.entries[key, gear] for key in FACTORS if (key, gear) in rating.ledger.entries}
    return {
        "factors": {key: float(from_si(entry.values[point], split_key(key)[1])) for key, entry in entries.items()},
        "sources": {key: entry.source for key, entry in entries.items()},
    }


def _where(rating: MeshRating, point: int, table: TableDuty | None) -> Figures:
    """In a table: the row, and the input's speed and torque."""
    if table is None:
        return {}
    duty = rating.running.duty
    at = {"speed_rpm": duty.speeds[point], "input_torque_nm": duty.torques[point]}
    return {"at": {"row": table.point_name(point)} | in_units(at)}


def _gear_figures(
    rating: MeshRating, index: int, sides: dict[str, dict[int, Fatigue]], table: TableDuty | None
) -> Figures:
    """The worse of its two sides, and each side that is loaded."""
    by_flank: dict[str, Figures] = {}
    for mode, flanks in sides.items():
        for flank, found in flanks.items():
            stress = rating.exposures[mode][index].stress[rating.running.flank == flank].max()
            own: Figures = {
                f"{mode}_stress_mpa": stress,
                f"{mode}_safety": found.safety,
                f"{mode}_damage": found.damages.sum(),
            }
            if table:
                own |= {f"{mode}_cyclic_stress_mpa": found.cyclic_stress, f"{mode}_rows": _damaging_rows(found, table)}
            by_flank.setdefault(FLANKS[flank], {"cycles": found.cycles}).update(in_units(own))
    worse = {
        f"{mode}_{figure}": pick(own[f"{mode}_{figure}"] for own in by_flank.values())
        for mode in MODES
        for figure, pick in (("stress_mpa", max), ("safety", min), ("damage", max))
    }
    return worse | by_flank


def _damaging_rows(found: Fatigue, table: TableDuty) -> list[Figures]:
    shares = table.by_row(found.shares)
    worst = [row for row in np.argsort(-shares)[:_MOST_ROWS].tolist() if shares[row] >= _SMALLEST_SHARE]
    return [{"row": table.row_name(row), "index": row, "share": float(shares[row])} for row in worst]


def _scuffing(rating: MeshRating, table: TableDuty | None) -> Figures | None:
    """A moment is enough to scuff, so each method has its worst point."""
    if (found := rating.scuffing) is None:
        return None
    hottest, by_integral = int(found.contact_safety.argmin()), int(found.integral_safety.argmin())
    figures = {
        "contact_temperature_c": found.along_path[hottest].max(),
        "contact_limit_c": found.contact_limit[hottest],
        "contact_safety": found.contact_safety[hottest],
        "integral_temperature_c": found.integral[by_integral],
        "integral_limit_c": found.integral_limit[by_integral],
        "integral_safety": found.integral_safety[by_integral],
    }
    return in_units(figures) | _where(rating, hottest, table)


def _micropitting(rating: MeshRating, table: TableDuty | None) -> Figures | None:
    """At the worst point within the method's speeds. Every start passes slower ones, which have no film.

    A duty table's slower rows last, so the worst of them is given as `too_slow`, if it is worse. If none of its rows is
    fast enough, each counts as it would alone.
    """
    speeds = rating.running.line_speed
    if (found := rating.micropitting) is None or not speeds.any():
        return None
    has_rows = table is not None and table.table.times is None
    worst = int(np.where(speeds > 0, found.safety, np.inf).argmin())
    point = int(np.where(speeds >= min(SLOWEST, speeds.max()), found.safety, np.inf).argmin())
    point = worst if has_rows and speeds.max() < SLOWEST else point
    figures = {
        "film_least_um": found.along_path[point].min(),
        "film_ratio": found.film_ratio[point],
        "permissible_film_ratio": found.permissible_ratio[point],
        "bulk_temperature_c": found.bulk_temperature[point],
        "safety": found.safety[point],
    }
    left_out = {}
    if worst != point and has_rows:
        left_out["too_slow"] = {"safety": float(found.safety[worst])} | _where(rating, worst, table)
    return in_units(figures) | _where(rating, point, table) | left_out
