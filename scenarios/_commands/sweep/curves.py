"""The curves of a measured order cut, each with the simulated signal that it is compared with."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from dynamics._layout.arrangement import arrange
from dynamics._model.layout import model_of
from dynamics._response.harmonic_balance import HARMONICS
from dynamics._response.whine import SIGNALS, Level
from dynamics._train import OUTPUT
from geometry._base.errors import InputError, collected_warnings, warn
from geometry._base.types import Array
from scenarios._case import Case
from scenarios._commands.sweep import SPEED_KEY
from scenarios._formats import order_cut
from scenarios._formats.files import FileName, as_path
from scenarios._formats.order_cut import Cut, Heading
from scenarios._formats.tables.headings import words_of
from scenarios._formats.tables.meanings import IGNORE, Chosen, choice

_SIGNALS = {
    order_cut.ANGULAR_DTE: "dte",
    order_cut.RELATIVE_ACCELERATION: "dte",
    order_cut.ACCELERATION: "bearing_force",
}
"""Those of a `Level` for the quantities that have another name."""
_ON_ORDER = 0.005
_USUAL_SPEEDS, _SLOWEST = 21, 0.05
"""The second is a share of the top speed. A run-up may start near rest, where a sweep is slow and shows little."""


@dataclass(frozen=True, eq=False)
class Curve:
    """Its `speeds` are the input's in rpm, and rise. `measured` is in the `unit`, as a peak amplitude if it is of one
    `harmonic`. It has none if it is of the whole signal.

    `family` is the number of its mesh frequency, which is `hertz_per_rpm`. `stage` is empty for a pair.
    """

    heading: Heading
    place: int
    quantity: str
    unit: str
    stage: str
    family: int
    hertz_per_rpm: float
    harmonic: int | None
    speeds: Array
    measured: Array

    @property
    def is_shape_only(self) -> bool:
        """Whether its level has no counterpart in the model, as that of a sensor on a housing has none."""
        is_elsewhere = self.quantity == order_cut.ACCELERATION or order_cut.is_one_direction(self.heading)
        return is_elsewhere or self.heading.scale is None

    @property
    def at_rest(self) -> float:
        """Its value without vibration."""
        return float(self.quantity == order_cut.DYNAMIC_FACTOR)

    def simulated(self, levels: list[Level]) -> Array:
        """[level, harmonic] from the first, or a single column for the whole signal. In the curve's unit."""
        if self.quantity == order_cut.DYNAMIC_FACTOR:
            return np.array([[level.dynamic_factor or 1.0] for level in levels])
        signal = SIGNALS.index(_SIGNALS.get(self.quantity, self.quantity))
        amplitudes = np.array([level.amplitudes[self.family, signal] for level in levels])
        if self.quantity == order_cut.RELATIVE_ACCELERATION:
            mesh_rates = [60 * self.hertz_per_rpm * level.speed for level in levels]
            return amplitudes * np.outer(mesh_rates, range(1, HARMONICS + 1)) ** 2
        amplitudes *= 1e6 if self.quantity == order_cut.DTE else 1.0
        return amplitudes if self.harmonic else np.linalg.norm(amplitudes, axis=1, keepdims=True) / math.sqrt(2)


@dataclass(frozen=True)
class Measurement:
    """`columns` says which column of the file became what."""

    path: Path
    curves: list[Curve]
    columns: list[dict[str, str | None]]
    warnings: list[str]

    @property
    def speeds(self) -> Array:
        return np.unique(np.concatenate([curve.speeds for curve in self.curves]))

    @property
    def usual_speeds(self) -> Array:
        """Of a sweep that names none."""
        return np.linspace(max(self.speeds[0], _SLOWEST * self.speeds[-1]), self.speeds[-1], _USUAL_SPEEDS)


def measurement_for(
    case: Case, key: str, file: FileName | None, is_fitted: bool, chosen: Chosen | None
) -> Measurement | None:
    """From the options of a sweep of this key."""
    if file is None:
        if is_fitted or chosen:
            raise InputError(f"{'--fit-damping' if is_fitted else '--column'}: needs a measured cut. Give --measured.")
        return None
    if key != SPEED_KEY:
        raise InputError("--measured: an order cut runs over speed, so it takes --speeds and not --vary.")
    path, curves = as_path(file, "measured"), []
    with collected_warnings() as warnings:
        read = order_cut.read_order_cuts(path, chosen)
        for curve in (_curve(case, cut, read.speed_key, path.name) for cut in read.cuts):
            if curve.speeds[0] < curve.speeds[-1] and curve.measured.max() > curve.at_rest:
                curves.append(curve)
            else:
                warn(f"{path.name}: {curve.heading.text} has no vibration or only one speed, and is left out.")
    if not curves:
        raise InputError(f"{path.name}: has no curve with vibration at two speeds or more.")
    for place in {curve.place for curve in curves}:
        own = [curve for curve in curves if curve.place == place]
        read.columns[place] |= {"key": "; ".join(map(_read_as, own)), "unit": _given_as(own[0].heading)}
    return Measurement(path, curves, read.columns, warnings)


def _read_as(curve: Curve) -> str:
    part = f"harmonic {curve.harmonic}" if curve.harmonic else "" if curve.at_rest else "all harmonics"
    return ", ".join(filter(None, (curve.quantity, curve.stage and f"stage {curve.stage}", part)))


def _given_as(heading: Heading) -> str:
    if heading.quantity == order_cut.DYNAMIC_FACTOR:
        return ""
    unit = heading.unit if heading.scale == 1 else f"{heading.scale or 0:.6g} {heading.unit}"
    unit = unit if not heading.in_decibels else f"dB re {'1 ' * (heading.scale == 1)}{unit}" if heading.scale else "dB"
    return f"{unit}, {heading.statistic or 'taken as peak'}"


def _curve(case: Case, cut: Cut, speed_key: str, file: str) -> Curve:
    heading, model = cut.heading, model_of(case.system)
    where = f"{file}, {heading.text}"
    stages = {model.meshes[mesh].stage_name: (f, mesh) for f, meshes in enumerate(model.families) for mesh in meshes}
    orders = {stage: model.meshes[mesh].order for stage, (_, mesh) in stages.items()}
    named = [stage for stage in stages if case._is_train and words_of(stage) <= heading.words]
    candidates = [max(named, key=len)] if named else list(stages)
    stage, harmonic = _harmonic(heading, {each: orders[each] for each in candidates}, where)
    is_of_mesh = heading.quantity != order_cut.DYNAMIC_FACTOR
    if is_of_mesh and not named and len(model.families) > 1 and (heading.order or 0) <= HARMONICS:
        warn(f"{where}: names no stage, and is taken as of stage {stage}. For another, put its name in the heading.")
    quantity, unit, measured = heading.quantity, heading.unit, cut.amplitudes
    if quantity == order_cut.ANGULAR_DTE:
        radii = model.meshes[stages[stage][1]].stage.pair.base_radii
        quantity, unit, measured = order_cut.DTE, "µm", measured * radii[_gear_of_angle(heading, where, case._is_train)]
    to_rpm = {order_cut.SPEED: 1.0, order_cut.MESH_FREQUENCY: 60 / orders[stage]}
    to_rpm[order_cut.OUTPUT_SPEED] = 1 / abs(arrange(case.system).speeds[OUTPUT])
    rising = np.argsort(cut.speeds, kind="stable")
    return Curve(
        heading=heading,
        place=cut.place,
        quantity=quantity,
        unit=unit,
        stage=stage if case._is_train and is_of_mesh else "",
        family=stages[stage][0],
        hertz_per_rpm=orders[stage] / 60,
        harmonic=harmonic,
        speeds=to_rpm[speed_key] * cut.speeds[rising],
        measured=measured[rising],
    )


def _harmonic(heading: Heading, mesh_orders: dict[str, float], where: str) -> tuple[str, int | None]:
    """With its stage. A small order counts mesh frequencies, and a larger one revolutions of the input."""
    first = next(iter(mesh_orders))
    if heading.is_overall:
        return first, None
    if heading.order is None:
        warn(f"{where}: names no order, and is taken as the first mesh harmonic.")
        return first, 1
    if heading.order in range(1, HARMONICS + 1):
        return first, int(heading.order)
    for harmonic in range(1, HARMONICS + 1):
        for stage, order in mesh_orders.items():
            if math.isclose(heading.order, harmonic * order, rel_tol=_ON_ORDER):
                return stage, harmonic
    raise InputError(
        f"{where}: order {heading.order:g} is neither a mesh harmonic from 1 to {HARMONICS}, nor that many times the "
        f"input's mesh order of {' or '.join(f'{order:.5g}' for order in mesh_orders.values())}. Check the numbers of "
        f"teeth, or give {choice('--column', heading.text, IGNORE)}."
    )


def _gear_of_angle(heading: Heading, where: str, is_train: bool) -> int:
    """A train's input or output need not carry a gear of the stage, so only a pair's stand for its gears."""
    words = heading.words - {"input", "output"} if is_train else heading.words
    on_pinion, on_gear = words & {"pinion", "input"}, words & {"gear", "wheel", "output"}
    if bool(on_pinion) == bool(on_gear):
        fix = choice("--column", heading.text, "order 1 gear dte")
        raise InputError(f"{where}: is an angle, so its heading must name the pinion or the gear, as with {fix}.")
    return int(bool(on_gear))
