"""A pair's settings as those of a train that holds the pair, so that every feature and relation serves trains too.

The other gears take their size from the pair's. Whatever mirrors or scales the pair thus does so to the whole train.
"""

from dataclasses import dataclass

import numpy as np

from combinations.features import RATIO, TEETH, table
from combinations.figures import only, without

_PLANETS = 3
RING_TEETH = TEETH[0] + 2 * TEETH[1]
_LAY_TEETH = 25


@dataclass(frozen=True)
class Gearbox:
    """`stage` names the mesh that stands for the pair, as --stage does. It is None for the pair alone."""

    settings: dict
    stage: str | None = None


def gearbox_of(settings):
    kind = settings.get("gearbox.kind")
    return _KINDS[kind](settings) if kind else Gearbox(settings)


def _moved(settings, source, target):
    """The keys of one table, without those of its shaft, under another name."""
    own = only(settings, rf"{source}\.(?!shaft\.).*")
    return {target + key.removeprefix(source): value for key, value in own.items()}


def _shared(settings):
    """A train has no lumped supports."""
    return without(settings, r"(pair|pinion|gear|bearings|gearbox)\..*")


def _mating_stage(settings, name):
    """With the pair's rack, and the other hand."""
    keys = only(settings, r"pair\.(module|face_width|backlash)")
    keys["pair.helix_angle"] = -settings.get("pair.helix_angle", 0)
    return _moved(keys, "pair", f"stages.{name}.pair")


def _two_stage(settings):
    """The pair drives a stage of two equal gears, which meshes at five eighths of its frequency."""
    train = _shared(settings)
    for name in ("pair", "pinion", "gear"):
        train |= _moved(settings, name, f"stages.first.{name}")
    train |= {"stages.first.pinion.on": "input", "stages.first.gear.on": "lay"} | _mating_stage(settings, "second")
    train |= table("stages.second", position=settings["gearbox.position"], direction=settings["gearbox.direction"])
    train |= table("stages.second.pinion", teeth=_LAY_TEETH, on="lay")
    train |= table("stages.second.gear", teeth=_LAY_TEETH, on="output")
    train |= _moved(settings, "pinion.shaft", "shafts.input") | _moved(settings, "gear.shaft", "shafts.lay")
    return Gearbox(train, "first")


def _idler(settings):
    """A gear of the pinion's size drives the pinion, which becomes an idler."""
    train = _shared(settings) | _mating_stage(settings, "first")
    train |= table("stages.first.pinion", teeth=TEETH[0], on="input")
    train |= _moved(settings, "pinion", "stages.first.gear") | {"stages.first.gear.on": "idler"}
    train |= _moved(settings, "pair", "stages.second.pair") | _moved(settings, "gear", "stages.second.gear")
    train |= table("stages.second", pinion="first.gear", direction=settings["gearbox.direction"])
    train |= {"stages.second.gear.on": "output"}
    train |= _moved(settings, "pinion.shaft", "shafts.idler") | _moved(settings, "gear.shaft", "shafts.output")
    return Gearbox(train, "second")


def _planetary(settings):
    """The pinion is the sun. An external gear is the planets, and the sun drives. An internal one is the ring, which
    then drives around a held sun. Each mesh carries the pair's load."""
    ring_drives = settings.get("pair.internal", False)
    train = _shared(settings) | _moved(without(settings, r"pair\.internal"), "pair", "stages.main.pair")
    members = _moved(settings, "pinion", "sun") | _moved(settings, "gear", "ring" if ring_drives else "planet")
    members |= table("planet", teeth=TEETH[1], count=_PLANETS) | {"carrier.on": "output"}
    members |= table("ring", teeth=RING_TEETH, addendum=0.7, bore=(RING_TEETH + 15) * settings["pair.module"])
    members |= {"sun.on": "housing", "ring.on": "input"} if ring_drives else {"sun.on": "input", "ring.on": "housing"}
    if errors := members.get("ring.pitch_errors"):
        members["ring.pitch_errors"] = np.resize(errors, RING_TEETH).tolist()
    if stiffness := settings.get("bearings.stiffness"):
        members |= {f"{name}.support_stiffness": stiffness for name in ("sun", "planet", "ring", "carrier")}
    train |= {f"stages.main.{key}": value for key, value in members.items()}
    train |= _moved(settings, "pinion.shaft", "shafts.input") | _moved(settings, "gear.shaft", "shafts.output")

    on_input = _PLANETS * (RING_TEETH / TEETH[0] if ring_drives else 1)
    on_output = _PLANETS * (1 + RING_TEETH / TEETH[0]) / RATIO
    for key, torque in only(train, r"operation\.((in|out)put_torque|torque_ripple)").items():
        train[key] = torque * (on_output if "output" in key else on_input)
    return Gearbox(train, "main.ring_mesh" if ring_drives else "main.sun_mesh")


_KINDS = {"two-stage": _two_stage, "idler": _idler, "planetary": _planetary}
