"""The records that the kernel is given: a system, with its meshes and forces, and an operating point. In SI units.

Their layout is fixed, so numba compiles the kernel once for every system. Whatever has a size of its own lies in an
array beside them, of which a record holds the address. So a call costs two pointers, however large the system is.
"""

from typing import Any, TypeAlias

import numpy as np

from dynamics._contact.engagement import MOST_LINES
from dynamics._contact.map_grid import MOST_LINE_PHASES
from dynamics._contact.runout import EFFECTS
from dynamics._efficiency.drag import DRAGS
from dynamics._model.elements import MESH_LOADS
from geometry._gear import MOST_FAULTS, MOST_TEETH
from losses._trapping import STEPS as TRAPPING_STEPS

Record: TypeAlias = Any

DRAG_SPEEDS, FRICTION_SPEEDS, DAMPER_SPEEDS = 65, 5, 9
FRICTION_LEVELS, SCHEDULE_NODES, ERROR_STEPS = 129, 256, 256
LOADS, DRAG_CAUSES = len(MESH_LOADS), len(DRAGS)

WORKS = ("input", "output", "friction", "damping", "forces")
"""The energies that follow the coordinates and their speeds in the state. Only a system with forces has the last."""
INPUT, OUTPUT, FRICTION, DAMPING, FORCES = range(len(WORKS))

# All that is linear is one sparse matrix, whose columns are the kernel's inputs. First come these six. Then come the
# `BLOCKS` of the moving coordinates. Last comes a block for each mesh, and a column for each force.
SPEED, ACCELERATION, DRIVING, RESISTING, ONE, SPEED_SQUARED, FIRST_COORDINATE = range(7)
VALUES, RATES, TIMES_SPEED, ACCELERATIONS, TIMES_SPEED_SQUARED = BLOCKS = range(5)
"""The third is the rates times the nominal speed, and the last is the values times its square."""
# A mesh's columns: the oil's loads, the reaction on its phase, what is measured on the loaded flanks, and their loads.
PINION_DRAG, GEAR_DRAG, POCKET_RADIAL, POCKET_TANGENTIAL, REACTION, DTE, DTE_RATE, TILT, FIRST_LOAD = range(9)
OIL_LOADS, MESH_COLUMNS = REACTION, FIRST_LOAD + 2 * LOADS

# The rows are these three, the accelerations, the supports' damping forces, a block for each mesh, a block for each
# force, and the channels.
INPUT_SPEED, OUTPUT_SPEED, HOLDING, FIRST_ACCELERATION = range(4)
# A mesh's rows: the speeds on which the oil's loads work, the rotation that moves it on, and a block for each flank.
PINION_SPEED, GEAR_SPEED, RADIAL_SPEED, TANGENTIAL_SPEED, MESH_ANGLE, MESH_SPEED, FIRST_FLANK_ROW = range(7)
APPROACH_ROW, TILT_ROW, FIRST_RATE_ROW = range(3)
FLANK_ROWS = FIRST_RATE_ROW + LOADS
MESH_ROWS = FIRST_FLANK_ROW + 2 * FLANK_ROWS
# A force's rows. Its full speed takes in the nominal rotation.
DISPLACEMENT_ROW, RATE_ROW, FULL_SPEED_ROW, FORCE_ACCELERATION_ROW, FORCE_ROWS = range(5)

_FLOAT, _INTEGER, _INDEX, _ADDRESS = np.float64, np.int64, np.uint32, np.uintp


def _record(*fields: Any, numbers: str = "", counts: str = "", indices: str = "", addresses: str = "") -> np.dtype:
    """An index is unsigned, which spares each use of it a check for counting from the end."""
    kinds = {_FLOAT: numbers, _INTEGER: counts, _ADDRESS: addresses, _INDEX: indices}
    scalars = [(name, kind) for kind, names in kinds.items() for name in names.split()]
    return np.dtype([*scalars, *fields], align=True)


GROUP_SIZE = 4
GROUP = _record(("value", _FLOAT, GROUP_SIZE), ("column", _INDEX, GROUP_SIZE))
"""A row of the sparse matrix is a run of these, filled up with zeros."""

BAND_ROWS = 8
"""The rows before the meshes' are needed all at once, so they are also packed in bands of so many. A band has a value
for each of its rows in each column that any of them uses."""

GRID = _record(numbers="unit first_tilt per_tilt", counts="levels tilts phases")
"""A force map's, as `MapGrid` defines it. `per_tilt` is one over the step, or zero."""

LINE = _record(numbers="force moment gap level tilt approach", counts="table")
"""A contact line while it is solved, or the whole flank if its teeth are alike. `level` is where its force stands in
its `table`."""

# A flank's own phase is `offset` + `side`·phase. No gap is below `minimum_gap` but for a tilt on the `longest_arm`.
# `maps` are the addresses of the force map's values at each of the `stretches`, or zero while they are not built. The
# teeth are those of `Teeth`. From `approach` on, the fields are what the last evaluation found.
FLANK = _record(
    ("maps", _ADDRESS, 3),
    ("map_shape", _INTEGER, 5),
    ("teeth", _INTEGER, 2),
    ("lines", LINE, MOST_LINES),
    ("spare_line", LINE),
    ("runout", _FLOAT, (len(EFFECTS), 2, 2)),
    ("table_of_kind", _INTEGER, (MOST_FAULTS + 1) ** 2),
    ("error", _FLOAT, ERROR_STEPS + 3),
    ("shares", _FLOAT, (MOST_LINE_PHASES + 1, MOST_LINES)),
    ("tooth_gap", _FLOAT, (2, MOST_TEETH)),
    ("tooth_kind", _INTEGER, (2, MOST_TEETH)),
    numbers="offset side backlash minimum_gap longest_arm approach tilt own_phase stretch damper_factor opening",
    counts="line_count lead teeth_vary has_error is_asked_for peak_phases",
    addresses="coupling peaks",
)

# A law is a polynomial in the logarithm of the speed, through `speeds` of them, each of which has its weight. If it is
# `local`, the force map has a set of friction channels for each. Otherwise the map has one set, for a coefficient of
# one, and the coefficient is the `constant` or lies in `by_load`, at equal steps of the force's fourth root.
MESH_FRICTION = _record(
    ("weights", _FLOAT, FRICTION_SPEEDS),
    ("polynomials", _FLOAT, (FRICTION_SPEEDS, FRICTION_SPEEDS)),
    ("by_load", _FLOAT, (FRICTION_SPEEDS, FRICTION_LEVELS)),
    numbers="constant slowest fastest per_root",
    counts="speeds sets local",
)

# Tables over `speeds` pinion speeds, in equal steps of their root. `loads` holds the `OIL_LOADS` without a mesh force,
# as a quadratic spline over the mesh cycle. Within `creep` of standstill a drag torque turns round.
DRAG = _record(
    ("per_force", _FLOAT, (DRAG_SPEEDS, 2)),
    ("by_cause", _FLOAT, (DRAG_SPEEDS, DRAG_CAUSES, 2)),
    ("loads", _FLOAT, (DRAG_SPEEDS, TRAPPING_STEPS + 3, OIL_LOADS)),
    numbers="first_root per_root ratio creep",
    counts="speeds has_pockets",
)

# The mesh is at `first_phase` when the first mesh is at zero, and goes `pace` times as fast. Its blocks of the matrix
# begin at `row` and `column`. `drag` is an address, or zero. What was `asked` of the force map says whether it must
# grow. The tooth pairs' forces take turns in `tooth_rows` rows of a history, from `first_tooth_row` on.
MESH = _record(
    ("grid", GRID),
    ("dampers", _FLOAT, DAMPER_SPEEDS + 1),
    ("rotations", _FLOAT, (2, 2)),
    ("friction", MESH_FRICTION),
    ("flanks", FLANK, 2),
    numbers="first_phase pace gearing blending_gap phase phase_rate damper strain_energy elastic_force "
    "friction_power damper_power asked_force asked_minimum_tilt asked_maximum_tilt",
    counts="has_runout has_linear_damper loaded_flank first_tooth_row tooth_rows",
    indices="row column",
    addresses="drag",
)

# `law` is the address of its machine code, which sets the `regime`. A force that can stick does so between `low` and
# `high`, and `mass` is then that behind its displacement, or else zero. A law that `failed` did so at these arguments.
FORCE = _record(
    ("regime", _FLOAT, 1),
    ("failed_at", _FLOAT, 3),
    numbers="mass rate low high",
    counts="failed",
    indices="row column",
    addresses="law",
)

# If the meshes `follow` the gears, their own rotation moves them on. Otherwise the nominal rotation does, and the power
# that this takes is booked on the input, or if `books_on_output` on the output.
DRIVE = _record(
    numbers="cycles_per_radian follows books_on_output input_ripple load_ripple ripple_per_cycle exponent rated_speed",
    counts="held",
)

# `regime` changes wherever the equations have a corner, and `corners` counts those that the compiled loop has crossed.
# What sticks comes to rest within about the `sticking_time`.
SYSTEM = _record(
    ("drive", DRIVE),
    numbers="sticking_time",
    counts="gyroscopic centrifugal regime corners mesh_count force_count",
    indices="size first_channel row_count group_count column_count band_count band_column_count",
    addresses="equations starts groups band_starts band_columns band_values band_sums inputs meshes forces",
)

# `phase` is the first mesh's and `time` is the run's, where the kernel's own time is zero. The drive is constant if
# `schedule_step` is zero, and otherwise splines over time of the angle and the three torques. `damper_node` is the
# place in each mesh's `dampers`.
POINT = _record(
    ("schedule", _FLOAT, (4, SCHEDULE_NODES + 4)),
    numbers="phase time speed input_torque rated_torque torque_offset schedule_step damper_node",
)
