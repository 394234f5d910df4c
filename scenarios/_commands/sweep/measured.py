"""Set a measured order cut beside the simulated one, and fit the mesh's damping ratio to it on request."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy

from dynamics._model.layout import model_of
from dynamics._response.damping_fit import HEAVIEST, LIGHTEST, DampingFit, fit_damping
from geometry._base.errors import InputError, collected_warnings
from geometry._base.types import Array
from scenarios._case import Case
from scenarios._commands.sweep import SPEED_KEY
from scenarios._commands.sweep.curves import Curve, Measurement
from scenarios._commands.sweep.ends import end_cases, speed_sweep
from scenarios._formats.units import RPM
from scenarios._parallel.outcome import ONE_AT_A_TIME
from scenarios._report import Result
from scenarios._result import Columns

_MOST_SPEEDS = 400
"""At which the model is solved for the measured points. Any more lie on straight lines between those."""
_LINE_STEP = 0.01
"""Of the drawn lines, in the speed's logarithm."""
_FLOOR, _ABSENT = 0.01, 1e-3
"""Points below this share of a quantity's highest are a measurement's noise. A harmonic below the second share of the
strongest is one that the model does not have."""
_RESONANCE = 1.25
"""A peak that is so many times as high as the dips on both its sides."""
_GAIN_ROUNDS = 3
_WIDEST_SPREAD = 1.5
"""The factor by which a fitted ratio may be uncertain."""
_INSENSITIVE, _FEWEST_POINTS = 0.25, 3
"""Points whose sensitivity to the damping is lower lie away from resonance, and so many of them show its level."""
_ENDINGS = {"µm": "_um", "N": "_n", "m/s²": "_m_per_s2", "": ""}


@dataclass(frozen=True, eq=False)
class _Compared:
    """A curve beside the model. `lines` is [going up or down, speed], and `nearest` the nearer one at each point.

    `residuals` are measured over simulated in dB, at the points that are `used`.
    """

    curve: Curve
    speeds: Array
    lines: Array
    nearest: Array
    used: np.ndarray
    residuals: Array
    is_absent: bool

    @property
    def peak(self) -> tuple[float, float]:
        """The speed and the height of the lines' highest point."""
        return float(self.speeds[self.lines.max(axis=0).argmax()]), float(self.lines.max())

    @property
    def is_misplaced(self) -> bool:
        """Whether our maximum lies outside the measured one's band of half its power."""
        vibration = self.curve.measured - self.curve.at_rest
        return bool(vibration[self.nearest.argmax()] < vibration.max() / math.sqrt(2))

    @property
    def passes_resonance(self) -> bool:
        heights = np.log(np.maximum(self.lines.max(axis=0) - self.curve.at_rest, 1e-300))
        return bool(len(scipy.signal.find_peaks(heights, prominence=math.log(_RESONANCE))[0]))


def _compare(case: Case, curves: list[Curve], speeds: Array, like: list[_Compared] | None = None) -> list[_Compared]:
    """With the model solved at these speeds, in rpm. It uses the same points as a comparison that it is `like`."""
    rising = speeds.tolist()
    sweep = speed_sweep(end_cases(case, SPEED_KEY, rising), rising, limit=math.inf)
    if not sweep.simulation.drive.torque:
        raise InputError("--measured: the case has no torque, so it has no order cuts to compare.")
    both, found = sweep.cuts.both_ways((RPM * speeds).tolist()), []
    for number, curve in enumerate(curves):
        first, last = np.searchsorted(speeds, curve.speeds[0], "right") - 1, np.searchsorted(speeds, curve.speeds[-1])
        harmonics = np.array([curve.simulated(levels[first : last + 1]) for levels in both])
        lines = harmonics[..., (curve.harmonic or 1) - 1]
        is_faint = bool(lines.max() - curve.at_rest <= _ABSENT * (harmonics.max() - curve.at_rest))
        is_absent = like[number].is_absent if like else is_faint
        found.append(_at_points(curve, speeds[first : last + 1], lines, _floor(curve, curves), is_absent))
    return found


def _floor(curve: Curve, curves: list[Curve]) -> float:
    alike = [each for each in curves if each.quantity == curve.quantity and not each.is_shape_only]
    return float(_FLOOR * (max(each.measured.max() for each in (alike if curve in alike else [curve])) - curve.at_rest))


def _at_points(curve: Curve, speeds: Array, lines: Array, floor: float, is_absent: bool) -> _Compared:
    """Of a dynamic factor, what lies above 1 is compared. A shape is scaled to leave no mean residual."""
    vibration = curve.measured - curve.at_rest
    used = (vibration > floor) & (not is_absent)
    ours = np.array([np.interp(curve.speeds, speeds, line) for line in lines])

    def apart(gain: float) -> tuple[np.ndarray, Array]:
        both = np.log10(np.maximum(vibration, floor) / np.maximum(gain * ours - curve.at_rest, floor))
        nearer = np.abs(both).argmin(axis=0)
        return nearer, 20 * np.choose(nearer, both)[used]

    gain = 1.0
    if curve.is_shape_only and used.any():
        gain = float(vibration.max() / ours.max())
        for _ in range(_GAIN_ROUNDS):  # The gain decides which points meet the floor, and which way is nearer.
            gain *= 10 ** (float(apart(gain)[1].mean()) / 20)
    nearer, residuals = apart(gain)
    return _Compared(curve, speeds, gain * lines, gain * np.choose(nearer, ours), used, residuals, is_absent)


def _residuals(compared: list[_Compared]) -> Array:
    return np.concatenate([each.residuals for each in compared])


def _rms(residuals: Array) -> float | None:
    return float(np.sqrt(np.mean(residuals**2))) if len(residuals) else None


def _damping_keys(case: Case) -> list[str]:
    stages = case.data.get("stages")
    return [f"stages.{name}.mesh.damping_ratio" for name in stages] if stages else ["mesh.damping_ratio"]


def _damped(case: Case, ratio: float) -> Case:
    return case.with_settings(dict.fromkeys(_damping_keys(case), ratio))


def with_measurement(result: Result, case: Case, measurement: Measurement, is_fitted: bool) -> Result:
    """The sweep's result with the summary's `measured`, a table for each curve, and the lines to draw."""
    curves, speeds = measurement.curves, measurement.speeds
    if len(speeds) > _MOST_SPEEDS:
        speeds = speeds[np.linspace(0, len(speeds) - 1, _MOST_SPEEDS).astype(int)]
    dense = _with_steps_between(speeds)
    with ONE_AT_A_TIME, collected_warnings():  # The sweep has given the model's warnings.
        given = _compare(case, curves, dense)
        fit, fitted = _fit(case, given, speeds, dense) if is_fitted else (None, None)
    absent = [each.curve.heading.text for each in given if each.is_absent]
    warnings = [f"{text}: the model has next to nothing at this harmonic, so it is not compared." for text in absent]
    residuals, tables, arrays = _residuals(given), dict[str, Columns](), Columns()
    for number, each in enumerate(given):
        name, sides = f"measured_{number + 1}", {"simulated": each} | ({"fitted": fitted[number]} if fitted else {})
        tables[name] = _table(each, sides)
        arrays |= {f"{name}_speed_rpm": each.speeds} | {f"{name}_{side}": own.lines for side, own in sides.items()}
    measured = {
        "file": measurement.path.name,
        "points": len(residuals),
        "residual_db": _rms(residuals),
        "curves": [_curve_figures(each, fitted[number] if fitted else None) for number, each in enumerate(given)],
        "fit": fit,
    }
    summary = result.summary | {"measured": measured, "table_columns": measurement.columns}
    summary["warnings"] = [*measurement.warnings, *warnings, *result.warnings]
    return replace(result, summary=summary, tables=result.tables | tables, arrays=result.arrays | arrays)


def _table(given: _Compared, sides: dict[str, _Compared]) -> Columns:
    curve = given.curve
    key = (
        f"order_{curve.harmonic}_{curve.quantity}" if curve.harmonic else curve.quantity + "_rms" * (not curve.at_rest)
    )
    key = f"{curve.stage}_{key}".lstrip("_") + (_ENDINGS[curve.unit] if curve.heading.scale else "")
    table = {"speed_rpm": curve.speeds, f"measured_{key}": curve.measured}
    table |= {f"{side}_{key}": own.nearest for side, own in sides.items()}
    return table | {"compared": given.used.astype(int)}


def _with_steps_between(speeds: Array) -> Array:
    steps = np.ceil(np.diff(np.log(speeds)) / _LINE_STEP).astype(int)
    between = [np.geomspace(speeds[i], speeds[i + 1], count + 1)[1:-1] for i, count in enumerate(steps.tolist())]
    return np.union1d(speeds, np.concatenate(between))


def _curve_figures(given: _Compared, fitted: _Compared | None) -> dict[str, Any]:
    curve = given.curve
    return {
        "column": curve.heading.text,
        "quantity": curve.quantity,
        "stage": curve.stage,
        "harmonic": curve.harmonic,
        "unit": curve.unit if curve.heading.scale else "",
        "shape_only": curve.is_shape_only,
        "points": len(given.residuals),
        "peak": float(curve.measured.max()),
        "peak_speed_rpm": float(curve.speeds[curve.measured.argmax()]),
        "simulated_peak": given.peak[1],
        "simulated_peak_speed_rpm": given.peak[0],
        "residual_db": _rms(given.residuals),
        "offset_db": float(given.residuals.mean()) if len(given.residuals) and not curve.is_shape_only else None,
        "fitted_residual_db": _rms(fitted.residuals) if fitted else None,
    }


def _fit(
    case: Case, given: list[_Compared], speeds: Array, dense: Array
) -> tuple[dict[str, Any], list[_Compared] | None]:
    """Its figures, and the curves at the fitted ratio if the data determine one."""
    active = [each for each in given if len(each.residuals)]
    if not active:
        raise InputError("--fit-damping: the model has none of the measured harmonics, so there is nothing to fit.")
    curves, gains = [each.curve for each in given], sum(each.curve.is_shape_only for each in active)

    def beside(ratio: float, at: Array) -> list[_Compared]:
        return _compare(_damped(case, ratio), curves, at, given)

    ratios = {mesh.stage.mesh.damping_ratio for mesh in model_of(case.system).meshes}
    fit = fit_damping(lambda ratio: _residuals(beside(ratio, speeds)), max(ratios), gains)
    fitted = beside(fit.ratio, dense)
    doubt = _doubt(fit, active, [each for each in fitted if len(each.residuals)])
    is_absolute = np.concatenate([np.full(len(each.residuals), not each.curve.is_shape_only) for each in fitted])
    away = _residuals(fitted)[is_absolute & (np.abs(fit.sensitivities) < _INSENSITIVE)]
    figures = {
        "keys": _damping_keys(case),
        "determined": not doubt,
        "reason": doubt,
        "given_damping_ratio": ratios.pop() if len(ratios) == 1 else None,
        "damping_ratio": None if doubt else fit.ratio,
        "damping_ratio_range": None if doubt else [fit.ratio / fit.spread, fit.ratio * fit.spread],
        "fitted_gains": gains,
        "points": len(fit.sensitivities),
        "sensitive_points": int(np.count_nonzero(np.abs(fit.sensitivities) >= _INSENSITIVE)),
        "from_rpm": min(float(each.curve.speeds[each.used][0]) for each in active),
        "to_rpm": max(float(each.curve.speeds[each.used][-1]) for each in active),
        "residual_before_db": _rms(_residuals(given)),
        "residual_after_db": _rms(_residuals(fitted)),
        "offset_off_resonance_db": float(away.mean()) if len(away) >= _FEWEST_POINTS else None,
    }
    return figures, None if doubt else fitted


def _doubt(fit: DampingFit, given: list[_Compared], fitted: list[_Compared]) -> str | None:
    """Why the data do not determine the ratio, if they do not."""
    if all(each.is_misplaced for each in fitted):
        curve = given[0].curve
        own, ours = (curve.speeds[each.argmax()] for each in (curve.measured, given[0].nearest))
        return (
            f"the measured maximum is at {own:.0f} rpm and ours at {ours:.0f} rpm, which no damping can mend. Match "
            "the stiffness, the inertias and operation.drive first"
        )
    if not any(each.passes_resonance for each in fitted):
        return "the cut passes no resonance of the model, and away from one the damping has little effect"
    if fit.is_at_limit:
        return f"no ratio from {LIGHTEST:g} to {HEAVIEST:g} fits better than an end of that range"
    if fit.spread > _WIDEST_SPREAD:
        within = f"a factor of {fit.spread:.2g}" if fit.spread < 10 else "more than a factor of ten"
        return (
            "too few points depend on the mesh's damping, or they fit too loosely, which leaves it uncertain by "
            f"{within}"
        )
    return None
