"""Every key that a case file accepts changes some result."""

import json
import re
from functools import cache

import pytest
from combinations.figures import flat, without
from key_changes import gears, motion, oil
from ratings import by_iso

import scenarios
from scenarios._case.schema import CaseFile
from scenarios._case.validate import dotted_keys

BASE = {
    "pair": {"module": 3, "face_width": 20},
    "pinion": {"teeth": 21},
    "gear": {"teeth": 24},
    "operation": {"speed": 3000, "input_torque": 100},
    "lubrication": {"method": "bath", "pinion_immersion": 10, "gear_immersion": 10},
    "solver": {"cycles": 4},
}
CHANGES = gears.CHANGES | motion.CHANGES | oil.CHANGES


def _rated(case):
    """Without the figures that only repeat a key. The minimum safeties change no more than the verdict."""
    return without(flat(by_iso(case).summary), r"gears\..*", r".*_stage", "life_h", r"weakest\..*")


def _run(case):
    return scenarios.run(case).summary


@cache
def _unchanged(command, needs):
    """Most keys need the same settings as others. `needs` is their JSON text, which has a hash."""
    return command(scenarios.load_case(BASE, json.loads(needs)))


def test_the_list_covers_the_schema():
    assert set(CHANGES) | {"format"} == set(dotted_keys(CaseFile))


@pytest.mark.parametrize("key", [key for key in CHANGES if not key.endswith("span.teeth")])  # Alone, that is refused.
def test_key_changes_a_result(key):
    value, needs = CHANGES[key] if isinstance(CHANGES[key], tuple) else (CHANGES[key], {})
    command = _rated if re.search(r"^rating\.|\.strength\.|_stage$", key) else _run
    before, after = _unchanged(command, json.dumps(needs)), command(scenarios.load_case(BASE, needs | {key: value}))
    figures = [name for name in before if isinstance(before[name], float) and name != "energy_residual"]
    assert after["title"] != before["title"] or any(
        after[name] != pytest.approx(before[name], rel=1e-7, abs=1e-9) for name in figures
    )
