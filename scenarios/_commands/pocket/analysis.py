"""`gearpair pocket`: a pinion pocket as the teeth roll."""

from collections.abc import Sequence

import numpy as np

import geometry
from geometry._base.errors import collected_warnings
from geometry._drawing import gear_outline, pocket_outline
from geometry._pocket import drive_position
from geometry._soundness import check_pair
from losses._trapping import STEPS, trapping
from scenarios._case import Case, Source, as_pair_case
from scenarios._report import Result
from scenarios._result import SIDES, Columns, as_lists, in_units
from scenarios._summary import common, oil_figures

_POSITIONS, _FRAMES = 641, 81


def pocket(case: Case | Source, at: Sequence[float] | None = None) -> Result:
    """Find the volume, the leak areas and the pressure of the oil that is trapped between the teeth of a pair.

    The drive flanks are in contact. A helical pocket is shown in the middle of the face.

    Args:
        case: A `Case`, or anything that `scenarios.load_case` takes. Of a train, load one stage.
        at: The pinion's rotations (degrees) past the pocket's centred position, for the lists in the summary. The
            default is the whole meshing angle.

    Returns:
        A `Result`. `tables["pocket"]` covers the whole meshing angle.
    """
    case = as_pair_case(case)
    pair, speed = case.system.pair, case.operation.point()[0]
    with collected_warnings() as warnings:
        check_pair(pair, inspecting=True)
        system = oil_figures.working_system(case)
        span, pockets = geometry.meshing_angle(pair), trapping(pair, system.lubrication, speed)

        def table(angles: np.ndarray) -> Columns:
            section = geometry.pocket(pair, angles)
            areas = {f"{name}_mm2": getattr(section, name) for name in ("axial_area", "radial_area_1", "radial_area_2")}
            pressure = np.interp(angles, pockets.angle[0], pockets.pressure[0], left=0.0, right=0.0)
            return in_units({"angle_deg": angles, **areas, "volume_mm3": section.volume, "pressure_mpa": pressure})

        whole = table(span * np.linspace(-0.5, 0.5, _POSITIONS))
        listed = whole if at is None else table(np.radians(at))
    summary = in_units(
        {
            "meshing_angle_deg": span,
            "meshing_time_ms": span / speed,
            "volume_min_mm3": 1e-9 * whole["volume_mm3"].min(),
            "oil_fraction": pockets.oil_fraction,
            "pocket_pressure_max_mpa": pockets.peak_pressure,
            "separating_force_mean_n": pockets.force[0].mean(),
            "separating_force_max_n": pockets.force[0].max(),
            "tangential_force_max_n": np.abs(pockets.force[1]).max(),
            "loss_trapping_w": pockets.power,
        }
    )
    summary |= oil_figures.trapping_figures(system, speed, False, pockets.power)
    force = {
        "mesh_cycle": np.arange(STEPS) / STEPS,
        "separating_force_n": pockets.force[0],
        "tangential_force_n": pockets.force[1],
    }
    tables = {"pocket": whole, "pocket_force": in_units(force)}
    return common.result_of("pocket", case, warnings, summary | as_lists(listed), tables, _frames(pair, span))


def _frames(pair: geometry.GearPair, span: float) -> Columns:
    """The gears at the centred position, how far they turn in each frame, and each frame's pocket."""
    angles = span * np.linspace(-0.5, 0.5, _FRAMES)
    position = float(drive_position(pair, np.array(0.0), 0))
    each_side = int(span * pair.pinion.teeth / np.pi / 2) + 3
    outlines = [pocket_outline(pair, angle) for angle in angles]
    longest = max(outline.shape[1] for outline in outlines)
    padded = [np.pad(outline, ((0, 0), (0, longest - outline.shape[1])), "edge") for outline in outlines]
    frames = {f"{name}_outline_mm": gear_outline(pair, i, position, each_side) for i, name in enumerate(SIDES)}
    frames["gear_axis_mm"] = np.array([0.0, pair.sign * pair.distance])
    frames["turn_deg"] = np.array([angles, -pair.sign * angles / pair.ratio])
    return in_units(frames | {"pocket_outlines_mm": np.array(padded)})
