"""The tables of a case file that describe the mesh, the supports and the solver."""

from collections import Counter
from itertools import pairwise
from typing import Any

from pydantic import Field, ValidationInfo, field_validator

from dynamics._operation import METHODS, MOST_CYCLES, Solver
from dynamics._system import DAMPERS, FORMER_STIFFNESS_MODELS, STIFFNESS_MODELS, Mesh
from losses._friction import FRICTION_LAWS
from scenarios._case.keys import REQUIRED, STIFFNESS, Columns, Key, Table, as_columns, is_rows, key, named_columns

_CRITICAL = {"otherwise": "5 % of critical"}
_COMMON: dict[str, Any] = {"otherwise": "that of [bearings]"}
_ANY_PLACE = -1e6, 1e6
OVER_CYCLE = {
    "phase": Key("", *_ANY_PLACE),
    **dict.fromkeys(("angle", "pinion_angle", "gear_angle"), Key("deg", *_ANY_PLACE)),
    "roll_length": Key("mm", *_ANY_PLACE),
}
"""What a table over the mesh cycle may run over. The pair tells what a bare `angle` is."""
CYCLE_VALUES = {
    "stiffness_table": {
        "stiffness": Key("N/µm", STIFFNESS[1], 1e12),
        "stiffness_per_width": Key("N/(mm·µm)", 1e-4, 1e4),
        "torsional_stiffness": Key("N·m/rad", 1e-3, 1e13),
    },
    "error_table": {"error": Key("µm", -1000, 1000, smallest=1e-4)},
}
"""The first of each is that of rows. A stiffness is checked against the pair later, which can name its likely unit."""


class MeshTable(Table):
    stiffness: float | str = key(
        "standard",
        "The mesh stiffness: finite elements on the standard or the fine grid, a cosine for each tooth pair, or a "
        "constant for the whole mesh.",
        *STIFFNESS,
        choices=STIFFNESS_MODELS,
        former=FORMER_STIFFNESS_MODELS,
    )
    damping_ratio: float = key(Mesh.damping_ratio, "The damping ratio of the mesh.", "", 0, 2)
    damper: str = key(
        Mesh.damper,
        'The type of mesh damper. "contact" acts only while the teeth touch, and "linear" also within the backlash.',
        choices=DAMPERS,
    )
    friction: float | str = key(
        Mesh.friction,
        "The coefficient of friction between the flanks, or the name of a friction law.",
        "",
        0,
        1,
        choices=tuple(FRICTION_LAWS),
    )
    error_amplitude: float = key(
        0.0, "The amplitude of a sinusoidal gear error at the mesh frequency.", "µm", 0, 1000, smallest=1e-4
    )
    stiffness_table: str | tuple[tuple[float, float], ...] | Columns = Field(
        default=(),
        description="The mesh stiffness over one mesh cycle, in place of stiffness: a table's file name, its columns "
        "by name, or [phase from 0 to 1, N/µm] pairs.",
    )
    error_table: str | tuple[tuple[float, float], ...] | Columns = Field(
        default=(),
        description="A gear error over one mesh cycle, positive where it opens the drive flanks' gap: a table's file "
        "name, its columns by name, or [phase from 0 to 1, µm] pairs.",
    )

    @field_validator(*CYCLE_VALUES, mode="before")
    @classmethod
    def _over_cycle(cls, value: Any, info: ValidationInfo) -> Any:
        kinds = CYCLE_VALUES[info.field_name or ""]
        usual = next(iter(kinds))
        if isinstance(value, dict):
            given = named_columns(value, tuple(OVER_CYCLE), tuple(kinds))
        elif not is_rows(value, 2):
            raise ValueError(f"must be a file name, or a list of [phase from 0 to 1, {kinds[usual].unit}] pairs.")
        elif value:
            given = as_columns(value, ("phase", usual))
        else:
            return ()
        columns = {name: [(OVER_CYCLE | kinds)[name].read(cell) for cell in cells] for name, cells in given.items()}
        places, values = columns.values()
        if any(first > second for first, second in pairwise(places)) or max(Counter(places).values()) > 2:
            raise ValueError("needs phases that rise from row to row. Two rows at one phase make a step.")
        return columns if isinstance(value, dict) else list(zip(places, values, strict=True))


class SupportTable(Table):
    stiffness: float | None = key(None, "The support's stiffness along the line of action.", *STIFFNESS, **_COMMON)
    across_stiffness: float | None = key(
        None, "The support's stiffness across the line of action.", *STIFFNESS, **_COMMON
    )
    axial_stiffness: float | None = key(
        None, "The support's axial stiffness, for helical gears.", *STIFFNESS, **_COMMON
    )
    damping: float | None = key(
        None, "The support's damping coefficient, in every direction.", "N·s/m", 0, 1e8, **_COMMON
    )


class BearingsTable(Table):
    stiffness: float = key(
        REQUIRED, "The stiffness of each gear's lumped support, along the line of action.", *STIFFNESS
    )
    damping: float | None = key(None, "The damping coefficient of each gear's support.", "N·s/m", 0, 1e8, **_CRITICAL)
    across_stiffness: float | None = key(
        None, "The support's stiffness across the line of action.", *STIFFNESS, otherwise="stiffness"
    )
    axial_stiffness: float | None = key(
        None, "The support's axial stiffness, for helical gears.", *STIFFNESS, otherwise="stiffness"
    )
    pinion: SupportTable | None = Field(None, description="One gear's support, if it differs from `[bearings]`.")
    gear: SupportTable | None = Field(None, description="One gear's support, if it differs from `[bearings]`.")


class ShaftTable(Table):
    inertia: float = key(REQUIRED, "The moment of inertia of the motor or the load.", "kg·m²", 1e-12, 1e9)
    stiffness: float = key(REQUIRED, "The torsional stiffness of its shaft.", "N·m/rad", 1e-3, 1e12)
    damping: float | None = key(
        None, "The torsional damping coefficient of its shaft.", "N·m·s/rad", 0, 1e9, **_CRITICAL
    )


class SolverTable(Table):
    method: str = key(
        Solver.method,
        "The integrator: a scipy method, or the compiled one that sweeps use by default.",
        choices=METHODS,
    )
    cycles: int | None = key(
        None, "A fixed length for the run, in mesh cycles.", "", 1, MOST_CYCLES, whole=True, otherwise="until settled"
    )
    duration: float | None = key(None, "A fixed length for the run in seconds, in place of cycles.", "s", 1e-6, 1e5)
    tolerance: float = key(
        Solver.tolerance, "The error allowed in each step, relative to the size of the vibration.", "", 1e-9, 1e-2
    )
