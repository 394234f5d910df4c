"""From states to what an engineer reads: the channels, the force on each tooth pair, and the heaviest loads."""

import numpy as np

from dynamics._efficiency.drag import BEARINGS
from dynamics._model.elements import FORCE
from dynamics._motion.kernel import layout
from dynamics._motion.kernel.arrays import Sparse, array_at, drag_of, map_of, meshes_of, row_in_lanes, row_of, sparse_of
from dynamics._motion.kernel.drag import drag_sense, speed_cell
from dynamics._motion.kernel.layout import Record
from dynamics._motion.kernel.lookup import channel_at, place_of, press
from dynamics._motion.kernel.mesh import common_gap, flank_row, load_column
from dynamics._motion.kernel.rates import evaluate
from dynamics._motion.kernel.splines import cycle_part
from dynamics._motion.kernel.springs import newest_pair
from geometry._base.jit import inner, lean_entry, shared
from geometry._base.types import Array

LANES = 48
"""So many samples have their channels worked out together. Each lane has sums of its own."""
SUMS, PEAK_KINDS, PEAK_FIELDS = 5, 2, 4
ORIGIN, SUM, SQUARES, MINIMUM, MAXIMUM = range(SUMS)
"""For each channel: its very first value (in the first lane), the sum and the sum of squares about that, and its
extremes."""
APART, ON_DRIVE, ON_BACK, FORCE_SIZE, FRICTION, DAMPER, ALL_DRAG, FIRST_CAUSE = range(8)
"""For each mesh, sums over the samples: of those without contact and on each flank, of the force's size, and of the
powers lost."""
HEAVIEST, HOTTEST = range(PEAK_KINDS)
PEAK_FORCE, PEAK_TILT, PEAK_SPEED, PEAK_MESH_FORCE = range(PEAK_FIELDS)


@lean_entry
def observe(
    systems: Array,
    point: Array,
    times: Array,
    states: Array,
    columns: Array,
    work: Array,
    sums: Array,
    totals: Array,
    history: Array,
) -> None:
    """Add the states at these times to `sums[channel, kind, lane]` and `totals[mesh]`, and raise each flank's `peaks`.

    Those are [kind, table, phase, field]. Unless it has no columns, `history` gets one for each time: the channels,
    each mesh's phase, and then each mesh's rows for the tooth pairs' forces along the line of action. `columns` are
    the inputs that the channels depend on, and `work` is zeros of [input and one more, lane].
    """
    system = systems[0]
    sparse, meshes, no_rates = sparse_of(system), meshes_of(system), array_at(0, (0,), np.float64)
    for first in range(0, len(times), LANES):
        count = min(LANES, len(times) - first)
        for lane in range(count):
            n = first + lane
            evaluate(system, point[0], times[n], states[n], no_rates)
            for number in range(len(meshes)):
                _observe_mesh(sparse, meshes[number], totals[number], history, n)
                if history.shape[1]:
                    history[len(sums) + number, n] = meshes[number].phase
            for k in range(len(columns)):
                work[columns[k], np.uint64(lane)] = sparse.inputs[columns[k]]
        _add_channels(system, work, count, sums, history, first)


@shared
def _add_channels(system: Record, work: Array, count: int, sums: Array, history: Array, first: int) -> None:
    """From the inputs of so many samples, of which the `first` has this place in the history."""
    sparse, size, values = sparse_of(system), system.size, work[system.column_count]
    for i in range(size):
        acceleration = work[layout.FIRST_COORDINATE + layout.ACCELERATIONS * size + i]
        row_in_lanes(sparse, layout.FIRST_ACCELERATION + i, work, count, acceleration)
    if system.drive.held:
        row_in_lanes(sparse, np.int64(layout.HOLDING), work, count, values)
        for lane in range(count):
            work[layout.DRIVING, lane] = values[lane]
    for channel in range(len(sums)):
        row_in_lanes(sparse, np.int64(system.first_channel) + channel, work, count, values)
        _add_values(values, count, sums[channel])
        for lane in range(count if history.shape[1] else 0):
            history[channel, np.uint64(first + lane)] = values[lane]


@inner
def _add_values(values: Array, count: int, sums: Array) -> None:
    if sums[MINIMUM, 0] > sums[MAXIMUM, 0]:
        sums[ORIGIN, 0] = values[0]
    origin = sums[ORIGIN, 0]
    for lane in range(count):
        sums[SUM, lane] += values[lane] - origin
        sums[SQUARES, lane] += (values[lane] - origin) * (values[lane] - origin)
    for lane in range(count):
        sums[MINIMUM, lane] = min(sums[MINIMUM, lane], values[lane])
        sums[MAXIMUM, lane] = max(sums[MAXIMUM, lane], values[lane])


@inner
def _observe_mesh(sparse: Sparse, mesh: Record, totals: Array, history: Array, n: int) -> None:
    _measure_dte(sparse, mesh)
    on_drive, on_back = mesh.flanks[0].damper_factor > 0, mesh.flanks[1].damper_factor > 0
    totals[APART] += not (on_drive or on_back)
    totals[ON_DRIVE] += on_drive
    totals[ON_BACK] += on_back
    totals[FORCE_SIZE] += abs(sparse.inputs[load_column(mesh, 0) + FORCE] - sparse.inputs[load_column(mesh, 1) + FORCE])
    totals[FRICTION] += mesh.friction_power
    totals[DAMPER] += mesh.damper_power
    if mesh.drag:
        _add_drag(sparse, mesh, totals)
    for which in range(2):
        if mesh.flanks[which].damper_factor > 0:
            _raise_peaks(sparse, mesh, which)
            if history.shape[1]:
                _add_teeth(mesh, mesh.flanks[which], history, n)


@inner
def _measure_dte(sparse: Sparse, mesh: Record) -> None:
    """Put the DTE, its rate and the tilt among the inputs, each on the line of action of the nearer flanks.

    The two lines differ by what the supports deflect, so in the middle of the backlash one is blended into the other.
    """
    drive, back = mesh.flanks[0], mesh.flanks[1]
    drive_rate = row_of(sparse, flank_row(mesh, 0) + layout.FIRST_RATE_ROW + FORCE)
    dte, rate, tilt = drive.approach, drive_rate, drive.tilt
    (drive_error, drive_slope), (back_error, back_slope) = common_gap(mesh, drive), common_gap(mesh, back)
    drive_gap, back_gap = drive_error - drive.approach, back_error + back.backlash - back.approach
    share = min(0.5 + (drive_gap - back_gap) / mesh.blending_gap, 1.0)
    if share > 0:
        back_rate = row_of(sparse, flank_row(mesh, 1) + layout.FIRST_RATE_ROW + FORCE)
        difference = drive.approach + back.approach
        dte, rate = dte - share * difference, rate - share * (drive_rate + back_rate)
        tilt += share * (back.tilt - drive.tilt)
        if share < 1:
            crossing = back_rate - drive_rate + (drive_slope - back_slope) * mesh.phase_rate
            rate -= difference * crossing / mesh.blending_gap
    inputs, column = sparse.inputs, mesh.column
    inputs[column + layout.DTE], inputs[column + layout.DTE_RATE], inputs[column + layout.TILT] = dte, rate, tilt


@inner
def _add_drag(sparse: Sparse, mesh: Record, totals: Array) -> None:
    drag = drag_of(mesh)
    for load in range(layout.OIL_LOADS):
        totals[ALL_DRAG] += sparse.inputs[mesh.column + load] * row_of(sparse, mesh.row + load)
    for gear in range(2):
        speed = row_of(sparse, mesh.row + layout.PINION_SPEED + gear)
        as_pinion = speed * drag.ratio if gear else speed
        n, faster = speed_cell(drag, as_pinion)
        power_per_torque = speed * drag_sense(drag, as_pinion)
        slow, fast = (1 - faster) * power_per_torque, faster * power_per_torque
        below, above = drag.by_cause[np.uint64(n)], drag.by_cause[np.uint64(n + 1)]
        for cause in range(layout.DRAG_CAUSES):
            totals[FIRST_CAUSE + cause] += slow * below[cause, gear] + fast * above[cause, gear]
        per_force = slow * drag.per_force[n, gear] + fast * drag.per_force[n + 1, gear]
        totals[FIRST_CAUSE + BEARINGS] += mesh.elastic_force * per_force


@inner
def _raise_peaks(sparse: Sparse, mesh: Record, which: int) -> None:
    """The flash temperature grows as the fourth root of load³·speed²."""
    flank = mesh.flanks[which]
    peaks = array_at(flank.peaks, (PEAK_KINDS, flank.map_shape[0], flank.peak_phases, PEAK_FIELDS), np.float64)
    speed, mesh_force = row_of(sparse, mesh.row + layout.PINION_SPEED), sparse.inputs[load_column(mesh, which) + FORCE]
    nearest = int(cycle_part(flank.own_phase) * flank.peak_phases + 0.5)
    passed = int(nearest == flank.peak_phases)
    nearest -= passed * flank.peak_phases
    for j in range((flank.line_count - passed) if flank.teeth_vary else 1):
        line = flank.lines[j]
        if line.force > 0:
            # Just before a cycle's end, a line is nearest to where the next one stands at its start.
            force, table = line.force, line.table + passed * flank.teeth_vary
            if flank.teeth_vary:
                force = _force_on_phase(mesh.grid, flank, line, table, nearest)
            force *= flank.damper_factor
            for kind in range(PEAK_KINDS):
                peak = peaks[kind, table, nearest]
                hotter = force**3 * speed**2 > peak[PEAK_FORCE] ** 3 * peak[PEAK_SPEED] ** 2
                if hotter if kind == HOTTEST else force > peak[PEAK_FORCE]:
                    peak[PEAK_FORCE], peak[PEAK_TILT] = force, line.tilt
                    peak[PEAK_SPEED], peak[PEAK_MESH_FORCE] = speed, mesh_force


@inner
def _force_on_phase(grid: Record, flank: Record, line: Record, table: int, phase: int) -> float:
    """What a line's table has at its approach, at one of the peaks' phases.

    A line that is entering grows fast, so its own force would be spread over the wrong length there.
    """
    moved = flank.spare_line
    moved.table, moved.tilt, moved.level = table, line.tilt, line.level
    press(grid, flank, 0, moved, phase / flank.peak_phases, line.approach)
    return moved.force


@inner
def _add_teeth(mesh: Record, flank: Record, history: Array, n: int) -> None:
    newest, whole = newest_pair(flank), flank.lines[0]
    table, place = map_of(flank, 0), place_of(mesh.grid, whole, cycle_part(flank.own_phase))
    first_share = table.shape[4] - flank.line_count
    for j in range(flank.line_count):
        force = flank.lines[j].force if flank.teeth_vary else whole.force * channel_at(table, place, first_share + j)
        row = mesh.first_tooth_row + int(flank.side) * (newest - j) % mesh.tooth_rows
        history[row, n] += flank.side * flank.damper_factor * force
