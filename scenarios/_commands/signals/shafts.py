"""Each gear's synchronous average, its indicators, and the tooth that stands out."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dynamics._signals import indicators
from dynamics._signals.averaging import AngleSums, Average, Revolutions, average_of
from dynamics._signals.blocks import mean, overlapping_blocks
from dynamics._signals.regular import regular_meshing
from geometry._base.errors import warn
from geometry._base.types import Array
from scenarios._commands.signals.gears import WatchedGear
from scenarios._commands.signals.record import Advice, Record
from scenarios._commands.signals.sensors import Sensor, mesh_words
from scenarios._commands.signals.tooth import Candidate, candidates
from scenarios._result import Columns

_LONGEST_TURN = 5_000_000
"""In samples. An average is held in memory."""


@dataclass(frozen=True, eq=False)
class Shaft:
    """What the record shows of one gear. Without an FM4 there are no `candidates`."""

    gear: WatchedGear
    average: Average | None
    fm4: float | None
    candidates: list[Candidate]

    def figures(self) -> dict[str, Any]:
        if self.average is None:
            return {"averages": 0} | dict.fromkeys(("fm0", "fm4", "fm4_alarm", "peak_angle_deg", "peak_tooth"))
        teeth, difference = self.gear.gear.teeth, self.average.difference(self.gear.gear.teeth)
        return {
            "averages": self.average.revolutions,
            "fm0": indicators.fm0(self.average, teeth),
            "fm4": self.fm4,
            "fm4_alarm": indicators.fm4_alarm(self.average, teeth),
            "peak_angle_deg": 360 * float(np.abs(difference).argmax() / len(difference)) if self.fm4 else None,
            "peak_tooth": self.candidates[0].tooth if self.fm4 else None,
        }

    def tables(self, key: str) -> dict[str, Columns]:
        if self.average is None:
            return {}
        values, amplitudes = self.average.values, self.average.amplitudes()[1 : self.average.highest_order + 1]
        over_a_turn = {"angle_deg": np.linspace(0, 360, len(values), endpoint=False), key: values}
        over_a_turn[f"difference_{key}"] = self.average.difference(self.gear.gear.teeth)
        orders = {"order": np.arange(1, len(amplitudes) + 1), key: amplitudes}
        return {f"{self.gear.name}_average": over_a_turn, f"{self.gear.name}_orders": orders}


class _Averager:
    """One gear's average, built up block by block."""

    def __init__(self, gear: WatchedGear, sensor: Sensor, revolutions: Revolutions) -> None:
        self._gear, self._sensor, self._revolutions = gear, sensor, revolutions
        self._plain, self._weighted = AngleSums(revolutions), list[list[AngleSums]]()

    def add(self, meshing: Array, residual: Array, mesh_cycles: Array, weights: Array) -> None:
        choices = _views(self._gear, self._sensor, mesh_cycles, weights)
        self._weighted = self._weighted or [[AngleSums(self._revolutions) for _ in views] for views in choices]
        self._plain.add(meshing if choices else meshing + residual, self._gear.turns(mesh_cycles))
        for views, sums in zip(choices, self._weighted, strict=True):
            for (turns, weight), own in zip(views, sums, strict=True):
                own.add(residual, turns, weight)

    def average(self, other_teeth: tuple[int, ...]) -> Average:
        """Of several weighted ones, that with the highest FM4."""
        plain = average_of([self._plain], other_teeth)
        each = [replace(plain, values=plain.values + average_of(sums).values) for sums in self._weighted]
        return max(each, key=lambda one: indicators.fm4(one, self._gear.gear.teeth) or 0, default=plain)


def shafts_of(gears: list[WatchedGear], taken: Record, advice: Advice) -> list[Shaft]:
    found, averagers = [], _averagers(gears, taken)
    for gear in gears:
        teeth, others = gear.gear.teeth, tuple(other.gear.teeth for other in gears if other.turns_like(gear))
        average, fm4 = averagers[gear].average(others) if gear in averagers else None, None
        if average is None:
            is_slow = Revolutions.of(taken.following(gear.turns)) is not None
            cause = f"a turn of it takes more than {_LONGEST_TURN:,} samples. Lower the sample rate."
            cause = cause if is_slow else f"the {advice.noun} holds no whole turn of it. {advice.longer}"
            warn(f"The {gear.words} has no average, FM0 or FM4, since {cause}")
        elif (fm4 := indicators.fm4(average, teeth)) is None:
            warn(
                f"The {gear.words} has no FM4, since nothing is left of its average without the regular meshing. "
                f"{advice.richer}"
            )
        suspected = candidates(gear, average.difference(teeth), taken) if average and fm4 else []
        found.append(Shaft(gear, average, fm4, suspected))
    return found


def _averagers(gears: list[WatchedGear], taken: Record) -> dict[WatchedGear, _Averager]:
    """Of the gears that make a whole turn, after one pass through the record."""
    averagers, level = {}, mean(taken.values)
    for gear in gears:
        revolutions = Revolutions.of(taken.following(gear.turns))
        if revolutions and revolutions.samples <= _LONGEST_TURN:
            averagers[gear] = _Averager(gear, taken.sensor, revolutions)
    for part in overlapping_blocks(len(taken.values)):
        mesh_cycles = taken.mesh_cycles(part)
        weights = taken.sensor.weights(mesh_cycles)
        residual, meshing = _without_meshing(gears, taken.values[part] - level, mesh_cycles, weights)
        for gear, own in zip(gears, meshing, strict=True):
            if gear in averagers:
                averagers[gear].add(own, residual, mesh_cycles, weights)
    return averagers


def _without_meshing(
    gears: list[WatchedGear], signal: Array, mesh_cycles: Array, weights: Array
) -> tuple[Array, list[Array]]:
    """The signal less all regular meshing, and for each gear its own, as read where the first source weighs most.

    A few turns do not average out the other stages' meshing, nor the planets' passing. A pair has neither.
    """
    paces = [round(gear.meetings[0].mesh.cycles, 9) for gear in gears]
    cycles = {pace: mesh_cycles[gear.meetings[0].number] for pace, gear in zip(paces, gears, strict=True)}
    meshing: dict[float, Array] = dict.fromkeys(cycles, np.zeros(len(signal)))
    for pace, own in cycles.items() if len(cycles) > 1 or len(weights) > 1 else ():
        if regular := regular_meshing(signal, own, weights):
            signal = signal - regular.at(own, weights)
            meshing[pace] = regular.at(own, weights[:, [weights[0].argmax()]])
    return signal, [meshing[pace] for pace in paces]


def _views(gear: WatchedGear, sensor: Sensor, mesh_cycles: Array, weights: Array) -> list[list[tuple[Array, Array]]]:
    """The turns and weights of each weighted average that a sensor on the housing allows of this gear.

    The sun has one, in which each planet shows the sun's teeth that it meets while it passes the sensor. Each planet
    has one of its own. The ring needs none, since the planets pass in step with its average.
    """
    mesh = gear.meetings[0].mesh
    if not (sensor.is_on_housing and sensor.carrier and sensor.carrier.stage == mesh.stage_name):
        return []
    if gear.role == "sun":
        turns = (mesh_cycles[meeting.number] / gear.gear.teeth for meeting in gear.meetings)
        return [list(zip(turns, weights, strict=True))]
    return [[(gear.turns(mesh_cycles), own)] for own in weights] if gear.role == "planet" else []


def suspects(shafts: list[Shaft]) -> list[tuple[Shaft, Candidate]]:
    """The teeth that were in mesh as the strongest disturbance set in, the likeliest first.

    Gears that turn alike share their average, so the sensor alone cannot choose among them.
    """
    first = max(shafts, key=lambda shaft: shaft.fm4 or 0)
    alike = [(shaft, each) for shaft in shafts if shaft.gear.turns_like(first.gear) for each in shaft.candidates]
    return sorted(alike, key=lambda suspect: -suspect[1].gap)


def suspect_figures(shaft: Shaft, candidate: Candidate) -> dict[str, Any]:
    mesh = candidate.meeting.mesh
    return {"shaft": shaft.gear.name, "tooth": candidate.tooth, "mesh": mesh.name, "place": mesh_words(mesh)}
