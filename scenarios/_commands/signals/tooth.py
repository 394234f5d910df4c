"""Which tooth was in mesh when a disturbance set in."""

from typing import NamedTuple

import numpy as np

from dynamics._contact.errors import back_offset
from dynamics._signals.averaging import synchronous_average
from dynamics._signals.blocks import blocks
from dynamics._signals.onset import onset
from geometry import GearPair
from geometry._base.types import Array
from scenarios._commands.signals.gears import Meeting, WatchedGear
from scenarios._commands.signals.record import Record

_LEAD_OF_DRIVING, _LEAD_OF_DRIVEN = 0.2, 0.4
"""In mesh cycles: how long before the middle of its contact a damaged tooth typically makes itself felt. A driven
tooth is earlier, since it enters the mesh loaded at its tip. Both are estimates from simulated cracks and spalls."""
_REACH = 2.0
"""In mesh cycles: how far from the onset a mesh's own gap counts."""


class Candidate(NamedTuple):
    """A `tooth` that was in this `meeting` at the onset. `gap` (m) is how far that mesh's own then stood out."""

    meeting: Meeting
    tooth: int
    gap: float


def candidates(gear: WatchedGear, difference: Array, taken: Record) -> list[Candidate]:
    """One for each mesh that the gear is in, the likeliest first.

    The sensor gives the time of the onset, but not the mesh in which it arose. Each mesh's own gap tells that.
    """
    teeth, first = gear.gear.teeth, gear.meetings[0].number
    start, found = onset(difference, teeth), []
    cycles = taken.mesh_cycles(blocks(len(taken.values))[0])
    for meeting in gear.meetings:
        ahead = float(np.mean(cycles[meeting.number] - cycles[first]))
        tooth = tooth_at_onset(meeting.mesh.stage.pair, meeting.side, start + ahead, taken.coasting[meeting.number])
        found.append(Candidate(meeting, tooth, _gap_near(gear, meeting, start, taken)))
    return sorted(found, key=lambda candidate: -candidate.gap)


def _gap_near(gear: WatchedGear, meeting: Meeting, start: float, taken: Record) -> float:
    if not len(taken.gaps):
        return 0.0
    average, teeth = synchronous_average(taken.gaps[meeting.number], taken.following(gear.turns)[:]), gear.gear.teeth
    assert average
    gap = average.difference(teeth)
    from_start = (teeth * np.arange(len(gap)) / len(gap) - start + teeth / 2) % teeth - teeth / 2
    return float(np.abs(gap[np.abs(from_start) <= max(_REACH, teeth / len(gap))]).max())


def tooth_at_onset(pair: GearPair, index: int, onset: float, coasting: bool) -> int:
    """Of the pinion (0) or the gear (1), counted from 1. `onset` is in mesh cycles from the angle zero."""
    middle_of_first = pair.contact_ratio / 2
    if coasting:
        # The back flanks run their path backwards, and there the pinion's first tooth meets the gear's second.
        middle_of_first = back_offset(pair) - index - pair.contact_ratio / 2
    driving = index == int(coasting)
    lead = _LEAD_OF_DRIVING if driving else _LEAD_OF_DRIVEN
    return round(onset + lead - middle_of_first) % pair.gears[index].teeth + 1
