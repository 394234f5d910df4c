"""The input's angle along a recording: from a tacho, a speed channel or the case's speed, checked by the mesh line."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from dynamics._layout.arrangement import arrange
from dynamics._model.elements import MeshElement
from dynamics._model.layout import model_of
from dynamics._signals.blocks import Computed, Samples
from dynamics._signals.mesh_line import SPEED_TOLERANCE, MeshLine, angle_error, find_mesh_line
from dynamics._signals.rotation import FEWEST_MARKS, Rotation, integrated_speed, smoothed
from dynamics._signals.sampling import EDGE
from dynamics._signals.tacho import counted, rising_edges
from dynamics._train import INPUT, OUTPUT
from geometry._base.errors import InputError, warn
from geometry._base.types import Array
from scenarios._case import Case, nearest
from scenarios._commands.signals.sensors import Sensor
from scenarios._formats.recordings.read import Recording, Track
from scenarios._formats.tables.headings import words_of
from scenarios._formats.units import RPM

_MOST_PULSES = 5_000_000
_MOST_FAULTS, _LONGEST_GAP = 0.2, 5
"""A share of the pulses, and so many missing in a row. Beyond either, the count cannot be trusted."""
_LEAD_IN = 1.1
"""In intervals: how far the angle is carried on beyond the first pulse and the last."""
_ON_A_PULSE = 0.02
"""Of an interval: a record that starts so near a pulse starts at the angle zero."""
_ROUGH_ANGLE = 0.03
"""In mesh cycles: an error that takes 15 % from the third harmonic."""
_SEARCHED_TURNS, _SEARCHED_SAMPLES = 32, 2**18
"""A mesh's line is sought in so many turns of its slower gear, and in so many samples at most."""
_SAME_SPEED = 0.005


@dataclass(frozen=True)
class Tracked:
    """The input's `rotation` over the samples of a recording, of which the `part` can be used.

    `is_in_step` says whether the mesh line keeps step with it, and is None if that cannot be told.
    """

    rotation: Rotation
    part: slice
    figures: dict[str, Any] = field(default_factory=dict)
    is_in_step: bool | None = None

    @property
    def turns(self) -> Samples:
        """Over that part."""
        start = self.part.start

        def of(own: slice) -> Array:
            return self.rotation(np.arange(start + own.start, start + own.stop, dtype=float))

        return Computed(self.part.stop - start, of)

    def within(self, values: Samples) -> Samples:
        start = self.part.start
        return Computed(self.part.stop - start, lambda own: values[start + own.start : start + own.stop])


def assumed_rotation(case: Case, recording: Recording, pulses: float | None, shaft: str | None) -> Tracked:
    """The tacho gives so many `pulses` in a revolution of the `shaft`, which is also that of a speed channel."""
    count, track = len(recording.signal.values), recording.tacho or recording.speed
    if pulses is not None and not recording.tacho:
        raise InputError("--pulses: the recording has no tacho. Name its channel with --tacho.")
    if not track:
        if shaft is not None:
            raise InputError("--speed-shaft: the recording has no tacho or speed. Give --tacho or --speed-channel.")
        if not case._is_steady:
            raise InputError("--recording: the case's speed is not constant, so give --tacho or --speed-channel.")
        pace = case.operation.point()[0] / math.tau / recording.rate
        return Tracked(lambda samples: pace * samples, slice(0, count), {"speed_source": "case"})
    shaft = shaft or (OUTPUT if OUTPUT in words_of(track.heading) else INPUT)
    gearing, about = _gearing(case, shaft), {"speed_channel": track.heading, "speed_shaft": shaft}
    if recording.tacho:
        tracked = _from_tacho(case, track, recording.rate, pulses or 1.0, gearing)
        return replace(tracked, figures={"speed_source": "tacho"} | about | tracked.figures)
    rotation = integrated_speed(track.values, track.scale * RPM / math.tau / recording.rate / gearing)
    if not rotation(np.array(count - 1.0)) > 0:
        raise InputError(f"--speed-channel {track.heading}: the speed is zero throughout.")
    return Tracked(rotation, slice(0, count), {"speed_source": "channel"} | about)


def _gearing(case: Case, shaft: str) -> float:
    """Its speed over the input's."""
    speeds = {name: abs(speed) for name, speed in arrange(case.system).speeds.items() if speed}
    if shaft not in speeds:
        raise InputError(f"--speed-shaft {shaft}: must be one of {', '.join(speeds)}.{nearest(shaft, list(speeds))}")
    return speeds[shaft]


def _from_tacho(case: Case, tacho: Track, rate: float, per_turn: float, gearing: float) -> Tracked:
    option, count = f"--tacho {tacho.heading}", len(tacho.values)
    if not (edges := rising_edges(tacho.values, _MOST_PULSES)):
        raise InputError(f"{option}: has more than the limit of {_MOST_PULSES:,} pulses. Cut the recording into parts.")
    if len(edges.places) < FEWEST_MARKS:
        raise InputError(
            f"{option}: has {len(edges.places)} pulses, and needs {FEWEST_MARKS}. Record more revolutions, or check "
            "the channel. With --tacho none, the speed is taken from the case."
        )
    pulses = counted(edges.places)
    if (
        not pulses
        or pulses.missing + len(pulses.false) > _MOST_FAULTS * len(edges.places)
        or (len(pulses.places) < len(edges.places) / 2)
    ):
        raise InputError(f"{option}: its pulses are too uneven to count. Check the channel, or give --tacho none.")
    places, steps = pulses.places, np.diff(pulses.numbers)
    if steps.max() > _LONGEST_GAP + 1:
        raise InputError(
            f"{option}: has no pulses from {places[steps.argmax()] / rate:.4g} s to "
            f"{places[steps.argmax() + 1] / rate:.4g} s, so the count is lost. Cut the recording there."
        )
    if pulses.missing:
        first = places[:-1][steps > 1][0] / rate
        warn(f"Tacho pulses are missing: {pulses.missing}, the first after {first:.4g} s. The count allows for them.")
    if len(pulses.false):
        warn(
            f"Tacho pulses are double or false: {len(pulses.false)}, the first at {pulses.false[0] / rate:.4g} s. "
            "They are left out."
        )

    intervals = np.gradient(places, pulses.numbers)
    start = 0 if places[0] < _LEAD_IN * intervals[0] else math.floor(places[0])
    stop = count if count - places[-1] < _LEAD_IN * intervals[-1] else math.ceil(places[-1])
    if stop - start < count:
        warn(f"Only the part from {start / rate:.4g} s to {stop / rate:.4g} s is used, where the tacho pulses evenly.")
    fit = smoothed(places, pulses.numbers.astype(float), edges.resolution / intervals, per_turn)
    zero, per_input_turn = math.floor(fit.at(np.array(float(start))) + _ON_A_PULSE), per_turn * gearing
    if (error := fit.error / per_input_turn * model_of(case.system).meshes[0].order) > _ROUGH_ANGLE:
        warn(
            f"The tacho's jitter leaves the angle uncertain by {error:.2g} mesh cycles, which lowers the averages' "
            "mesh harmonics. Use more pulses in a revolution, or a higher sample rate."
        )
    figures = {"pulses": per_turn, "missing_pulses": pulses.missing, "false_pulses": len(pulses.false)}
    figures["pulse_frequency_hz"] = float(np.ptp(fit.at(np.array([start, stop - 1.0])))) * rate / (stop - 1 - start)
    return Tracked(lambda samples: (fit.at(samples) - zero) / per_input_turn, slice(start, stop), figures)


def _slower_turn(mesh: MeshElement) -> float:
    """Of its slower gear, in revolutions of the input."""
    return max(gear.teeth for gear in mesh.stage.pair.gears) / mesh.order


def checked_by_mesh_line(case: Case, sensor: Sensor, recording: Recording, tracked: Tracked) -> Tracked:
    """A tacho is only checked. Any other speed is too coarse for an average, and is corrected."""
    meshes = list({round(mesh.cycles, 9): mesh for mesh in model_of(case.system).meshes}.values())
    signal, turns = tracked.within(recording.signal.values), tracked.turns
    line = _in_the_middle(signal, turns, meshes)
    source = {"case": "the case's speed", "channel": "the speed channel", "tacho": "the tacho"}
    source_words, has_tacho = source[tracked.figures["speed_source"]], bool(recording.tacho)
    unsure = "" if has_tacho else " The averages hold only if that speed is exact, so record a tacho."
    if line is None:
        warn(f"The recording is too short or too slowly sampled to check {source_words} by the mesh line.{unsure}")
        return tracked
    if line.factor is None:
        order = meshes[0].order
        warn(
            f"No mesh line stands out within {100 * SPEED_TOLERANCE:g} % of where {source_words} and the numbers "
            f"of teeth put it, at order {order:.5g} of the input. The strongest line is at order {line.strongest:.4g}, "
            f"which is {line.strongest / order:.3g} times that. Check the speed, the teeth, the sample rate"
            f"{', --pulses and --speed-shaft' if has_tacho else ' and that the speed is known at all times'}."
        )
        return replace(tracked, is_in_step=False)
    mesh, off = meshes[line.mesh], f"{100 * abs(line.factor - 1):.2g} % {'above' if line.factor > 1 else 'below'}"
    if sensor.carrier and sensor.carrier.speed and sensor.carrier.stage == mesh.stage_name:
        if unsure:
            warn(f"Passing planets split the mesh line, so it cannot correct {source_words}.{unsure}")
        return tracked
    if has_tacho:
        if not line.fits_as_given:
            warn(
                f"The mesh line lies {off} where the tacho and the numbers of teeth put it, so the averages miss it. "
                "Check the teeth, --pulses and --speed-shaft."
            )
        return replace(tracked, is_in_step=line.fits_as_given)
    if abs(line.factor - 1) > _SAME_SPEED:
        warn(f"The mesh line shows a speed {off} {source_words}, and that is used. If it cannot be, check the teeth.")
    return _corrected(tracked, signal, line.factor, line.harmonic, mesh)


def _in_the_middle(signal: Samples, turns: Samples, meshes: list[MeshElement]) -> MeshLine | None:
    middle = len(signal) // 2
    part = slice(max(middle - _SEARCHED_SAMPLES // 2, 0), middle + _SEARCHED_SAMPLES // 2)
    own = turns[part]
    reach = _SEARCHED_TURNS / 2 * _slower_turn(meshes[0])
    first, last = np.searchsorted(own, own[len(own) // 2] + np.array([-reach, reach]))
    near = slice(max(first - EDGE, 0), last + EDGE)
    if len(own[near]) <= 2 * EDGE or own[near][-EDGE] <= own[near][EDGE]:
        return None
    return find_mesh_line(signal[part][near], own[near], [mesh.order for mesh in meshes])


def _corrected(tracked: Tracked, signal: Samples, factor: float, harmonic: int, mesh: MeshElement) -> Tracked:
    figures = tracked.figures | {"speed_factor": factor}
    scaled = Tracked(lambda samples: factor * tracked.rotation(samples), tracked.part, figures)
    error = angle_error(signal, scaled.turns, harmonic * mesh.order, _slower_turn(mesh))
    if error is None:
        warn(
            "The mesh line cannot be followed through the recording: the speed wanders too far, or the line fades. "
            "The averages are blurred by that, so record a tacho."
        )
        return replace(scaled, is_in_step=False)

    def rotation(samples: Array) -> Array:
        turns = scaled.rotation(samples)
        return turns + error(turns)

    return replace(scaled, rotation=rotation, is_in_step=True)
