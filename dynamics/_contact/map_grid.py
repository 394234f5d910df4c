"""How far a force map goes in force and in tilt, how finely, and how it grows."""

import math
from dataclasses import dataclass, replace

from dynamics._contact.engagement import Engagement, phase_count
from dynamics._contact.errors import teeth_are_alike

_SPUR_PHASES, _LINE_PHASES, MOST_LINE_PHASES = 384, 128, 256
"""Spur teeth join in all at once, which kinks the whole mesh's table. A single line's has no such kinks, but for a
given stiffness, which is handed over quickly."""
_LEVEL_OF_THE_LOAD, _LEVELS, _MOST_LEVELS = 24, 36, 144
"""The working load is at this level of a new map. Single lines take half as many."""
_LOAD_STEP = math.sqrt(2)
"""The working load and the deflection are rounded to powers of this, so that a map serves a range of loads."""
_DEPTH_EXPONENT = 0.8
"""The deflection of modified flanks grows about as this power of the load."""
_TILTS, _MOST_TILTS, _TILT_STEP = 5, 11, 0.18
"""A step in tilt closes the gap across the face by this share of the depth. Single lines take twice the step."""
_MOST_DOUBLINGS, _WIDEST_GROWTH = 3, 4
"""At once, the root of the maximum force doubles so often at most, and the tilts spread so many times as far."""
_MOST_SAMPLES = 100_000
"""A map that grows beyond so many solutions gives up phases, and then levels, so that it takes seconds at most."""


@dataclass(frozen=True)
class MapGrid:
    """There are `phases` in a mesh cycle. Forces are `unit`·t², for t up to `levels`. There are `tilts` tilts, in steps
    from the first."""

    phases: int
    unit: float
    levels: int
    first_tilt: float = 0.0
    tilt_step: float = 0.0
    tilts: int = 1

    @property
    def maximum_force(self) -> float:
        return self.unit * self.levels**2

    @property
    def tilt_range(self) -> tuple[float, float]:
        return self.first_tilt - self.tilt_step / 2, self.first_tilt + (self.tilts - 0.5) * self.tilt_step

    @property
    def samples(self) -> int:
        return self.phases * self.levels * self.tilts

    def is_as_fine_as(self, other: "MapGrid") -> bool:
        return self.phases >= other.phases and self.unit <= other.unit and self.tilt_step <= other.tilt_step

    def down_to(self, share: float) -> "MapGrid":
        """With as many more levels as this share of the working load needs, and the map can afford."""
        grid, level = self, _LEVEL_OF_THE_LOAD * math.sqrt(share)
        while level < _LEVEL_OF_THE_LOAD / 2 and grid.levels < _MOST_LEVELS and 2 * grid.samples <= _MOST_SAMPLES:
            grid, level = replace(grid, unit=grid.unit / 4, levels=2 * grid.levels), 2 * level
        return grid


def first_grid(engagement: Engagement, force: float, depth: float, tilt: float | None) -> MapGrid:
    """About the working load, and about its `tilt` if that can change."""
    pair, phases, coarser = engagement.pair, phase_count(engagement.pair), 1
    if not teeth_are_alike(pair):
        phases, coarser = min(phases, _LINE_PHASES if isinstance(engagement.model, str) else MOST_LINE_PHASES), 2
    elif not pair.helix_angle and tilt is None:
        phases = _SPUR_PHASES
    rounded = _LOAD_STEP ** math.ceil(math.log(force, _LOAD_STEP))
    grid = MapGrid(phases, rounded / (_LEVEL_OF_THE_LOAD // coarser) ** 2, _LEVELS // coarser)
    if tilt is None:
        return grid
    # The depth is that in the middle of the range of loads, so that all of them share the tilts too.
    to_middle = (rounded / math.sqrt(_LOAD_STEP) / force) ** _DEPTH_EXPONENT
    step = coarser * _TILT_STEP * rounded_depth(depth * to_middle) / pair.contact_width
    middle = round(tilt / step) if abs(tilt) > step else 0  # All slight tilts share one map.
    return replace(grid, first_tilt=(middle - _TILTS // 2) * step, tilt_step=step, tilts=_TILTS)


def rounded_depth(depth: float) -> float:
    return _LOAD_STEP ** round(math.log(depth, _LOAD_STEP))


def widened(grid: MapGrid, force: float, minimum_tilt: float, maximum_tilt: float) -> MapGrid:
    """To take in what was asked of it, within limits: an extrapolation may have gone wild."""
    grid = _tilting_further(grid, minimum_tilt, maximum_tilt)
    for _ in range(_MOST_DOUBLINGS):
        if force > grid.maximum_force:
            grid = replace(grid, levels=2 * grid.levels)
    if grid.samples > _MOST_SAMPLES:
        grid = replace(grid, phases=min(grid.phases, _LINE_PHASES))
    while grid.levels > _MOST_LEVELS or (grid.samples > _MOST_SAMPLES and grid.levels > _LEVELS):
        grid = replace(grid, levels=grid.levels // 2, unit=4 * grid.unit)
    return grid


def _tilting_further(grid: MapGrid, minimum: float, maximum: float) -> MapGrid:
    low, high = grid.tilt_range
    if grid.tilts == 1 or (low <= minimum and maximum <= high):
        return grid

    def more(excess: float) -> int:
        """Steps, with a margin of a half, so that a motion that builds up does not ask again at once."""
        return math.ceil(1.5 * min(excess / grid.tilt_step, _WIDEST_GROWTH * grid.tilts / 2) + 1) * (excess > 0)

    below, above = more(max(low - minimum, 0.0)), more(max(maximum - high, 0.0))
    tilts, first = grid.tilts + below + above, grid.first_tilt - below * grid.tilt_step
    step = grid.tilt_step * max((tilts - 1) / (_MOST_TILTS - 1), 1)
    return replace(grid, first_tilt=first, tilt_step=step, tilts=min(tilts, _MOST_TILTS))
