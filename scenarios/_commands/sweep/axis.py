"""What a sweep varied, and its bands and modes, in one form for speed and for any other key."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from scenarios._commands.sweep import DIRECTIONS, SPEED_KEY
from scenarios._report import Result
from scenarios._report.notation import with_unit
from scenarios._report.topics.modes import Mode, harmonic_name, modes_of
from scenarios._result import Columns


@dataclass(frozen=True)
class Band:
    low: float
    high: float
    dynamic_factor: float | None
    reasons: list[str]
    isolated: bool


@dataclass(frozen=True)
class Resonance:
    stage: str
    order: float
    mode: Mode
    speed: float

    def __str__(self) -> str:
        return f"{harmonic_name(self.order, self.stage)} meets {self.mode}"


@dataclass(frozen=True, eq=False)
class Swept:
    """`exact_bands` says that the bands' ends were located on branches, and `has_bands_between` that they were
    sought between the `values` in any way.

    `hertz_per_rpm` has each stage's mesh frequency, the highest first. A pair's goes by no name.
    """

    key: str
    unit: str
    values: np.ndarray
    bands: list[Band]
    exact_bands: bool
    has_bands_between: bool
    modes: list[Mode]
    hertz_per_rpm: dict[str, float]
    campbell: Columns

    @property
    def is_train(self) -> bool:
        return "" not in self.hertz_per_rpm

    @property
    def fastest(self) -> str:
        """The stage with the highest mesh frequency."""
        return next(iter(self.hertz_per_rpm))

    def stages_with(self, stage: str) -> list[str]:
        """All that share this one's mesh frequency."""
        return [name for name, own in self.hertz_per_rpm.items() if math.isclose(own, self.hertz_per_rpm[stage])]

    def resonances(self, orders: Iterable[float]) -> list[Resonance]:
        """Of each stage's harmonics with the modes that it excites, at any speed. The strongest first."""
        found = [
            self._resonance(stage, order, mode)
            for order in orders
            for stage in self.hertz_per_rpm
            for mode in self.modes
            if mode.is_excited_by(stage)
        ]
        return sorted(found, key=lambda each: -each.mode.share_of(each.stage) / each.order**2)

    def _resonance(self, stage: str, order: float, mode: Mode) -> Resonance:
        """A mode's frequency changes with the speed, and with a load that does. Beyond the range it is held."""
        pace = order * self.hertz_per_rpm[stage]
        if (over_speed := self.campbell.get(f"mode_{mode.number}_hz")) is not None:
            apart = pace * self.campbell["speed_rpm"] - over_speed
            mode = replace(mode, frequency=float(np.interp(0, np.maximum.accumulate(apart), over_speed)))
        return Resonance(stage, order, mode, mode.frequency / pace)

    @property
    def is_speed(self) -> bool:
        return self.key == SPEED_KEY

    @property
    def noun(self) -> str:
        return "speed" if self.is_speed else "value"

    @property
    def heading(self) -> str:
        name = f"{'Input' if self.is_train else 'Pinion'} speed" if self.is_speed else self.key
        return f"{name} ({self.unit})" if self.unit else name

    def span(self, low: float, high: float | None = None) -> str:
        """One value or a range, with the unit."""
        ends = (low,) if high is None else (low, high)
        texts = dict.fromkeys(f"{end:.0f}" if self.is_speed and end >= 100 else f"{end:.4g}" for end in ends)
        return with_unit(" to ".join(texts), self.unit)


def swept(result: Result) -> Swept:
    """A result that was saved without a `key` is a sweep in speed."""
    s = result.summary
    key = s.get("key", SPEED_KEY)
    low, high = ("from_rpm", "to_rpm") if key == SPEED_KEY else ("from", "to")
    way, i = next((way, i) for way in DIRECTIONS for i, error in enumerate(s[way]["error"]) if not error)
    return Swept(
        key=key,
        unit=s.get("unit", "rpm"),
        values=np.array(s.get("values", s["speed_rpm"])),
        bands=[
            Band(band[low], band[high], band["dynamic_factor"], band["reasons"], band.get("isolated", False))
            for band in s["avoid"]
        ],
        exact_bands=s.get("branches_followed", False),
        has_bands_between=bool(s.get("branches_followed") or s.get("whine_peaks")),
        modes=modes_of(s, s[way]["natural_frequencies_hz"][i]),
        hertz_per_rpm=s.get("mesh_hertz_per_rpm") or {"": s[way]["mesh_frequency_hz"][i] / s["speed_rpm"][i]},
        campbell=result.tables.get("campbell", {}),
    )
