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
        "Finite elements on the standard or the fine grid, a cosine, or a constant for the whole mesh.",
        *STIFFNESS,
        choices=STIFFNESS_MODELS,
        former=FORMER_STIFFNESS_MODELS,
    )
    damping_ratio: float = key(Mesh.damping_ratio, "Of the mesh.", "", 0, 2)
    damper: str = key(
        Mesh.damper, '"contact" acts only between touching teeth, and "linear" in the backlash too.', choices=DAMPERS
    )
    friction: float | str = key(Mesh.friction, "A coefficient, or a law.", "", 0, 1, choices=tuple(FRICTION_LAWS))
    error_amplitude: float = key(0.0, "Of a sine at mesh frequency.", "µm", 0, 1000, smallest=1e-4)
    stiffness_table: str | tuple[tuple[float, float], ...] | Columns = Field(
        default=(),
        description="In place of stiffness: a table's file name, its columns by name, or [phase from 0 to 1, N/µm] "
        "pairs.",
    )
    error_table: str | tuple[tuple[float, float], ...] | Columns = Field(
        default=(),
        description="An error that opens the drive flanks' gap: a table's file name, its columns by name, or "
        "[phase from 0 to 1, µm] pairs.",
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
    stiffness: float | None = key(None, "Along the line of action.", *STIFFNESS, **_COMMON)
    across_stiffness: float | None = key(None, "Across the line of action.", *STIFFNESS, **_COMMON)
    axial_stiffness: float | None = key(None, "Along the axis, for helical gears.", *STIFFNESS, **_COMMON)
    damping: float | None = key(None, "In every direction.", "N·s/m", 0, 1e8, **_COMMON)


class BearingsTable(Table):
    stiffness: float = key(REQUIRED, "Of each gear's lumped support, along the line of action.", *STIFFNESS)
    damping: float | None = key(None, "Of each gear's support.", "N·s/m", 0, 1e8, **_CRITICAL)
    across_stiffness: float | None = key(None, "Across the line of action.", *STIFFNESS, otherwise="stiffness")
    axial_stiffness: float | None = key(None, "Along the axis, for helical gears.", *STIFFNESS, otherwise="stiffness")
    pinion: SupportTable | None = Field(None, description="Where one gear's support differs.")
    gear: SupportTable | None = Field(None, description="Where one gear's support differs.")


class ShaftTable(Table):
    inertia: float = key(REQUIRED, "At the far end of the shaft.", "kg·m²", 1e-12, 1e9)
    stiffness: float = key(REQUIRED, "Torsional, of the shaft.", "N·m/rad", 1e-3, 1e12)
    damping: float | None = key(None, "Torsional, of the shaft.", "N·m·s/rad", 0, 1e9, **_CRITICAL)


class SolverTable(Table):
    method: str = key(
        Solver.method, "A scipy method, or the compiled loop that sweeps use by default.", choices=METHODS
    )
    cycles: int | None = key(
        None, "Run exactly so many mesh cycles.", "", 1, MOST_CYCLES, whole=True, otherwise="until settled"
    )
    duration: float | None = key(None, "In place of cycles.", "s", 1e-6, 1e5)
    tolerance: float = key(Solver.tolerance, "Each step's error, over the size of the vibration.", "", 1e-9, 1e-2)
