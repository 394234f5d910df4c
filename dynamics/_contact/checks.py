"""The checks of a whole pair or train, before anything is computed."""

import re
from contextlib import AbstractContextManager, nullcontext

from dynamics._contact.limits import check_system
from dynamics._efficiency.bearings import warn_of_thrust_on_needles
from dynamics._layout.arrangement import arrange
from dynamics._layout.fit import check_fit
from dynamics._model.layout import model_of
from dynamics._system import System
from dynamics._train import Gearbox
from geometry._base.errors import reworded_messages, warn

_ROLES = {"sun": {"pinion": "sun", "gear": "planet"}, "ring": {"pinion": "planet", "gear": "ring"}}
"""By the kind of a planet's mesh: what its pinion and its gear are called."""


def check_gearbox(gearbox: Gearbox, inspecting: bool = False) -> None:
    """Refuse a pair or a train that cannot run, and warn of what is doubtful."""
    if isinstance(gearbox, System):
        check_system(gearbox, inspecting)
    else:
        warn(*arrange(gearbox).warnings)
        check_fit(arrange(gearbox))
        for stage in {mesh.stage.pair: mesh.stage for mesh in model_of(gearbox).meshes}.values():
            with in_its_stage(stage):
                check_system(stage, inspecting)
    warn_of_thrust_on_needles(gearbox)


def in_its_stage(system: System) -> AbstractContextManager[None]:
    """What is said of a pair within this block names the stage that it stands in, and the gears as that has them."""
    if (place := system._place) is None:
        return nullcontext()
    kind = "ring" if system.pair.internal else "sun"
    roles, which = (_ROLES[kind], f", {kind} mesh") if place.is_carried else ({}, "")

    def reworded(message: str) -> str:
        if message.startswith(("stages.", "shafts.")):
            return message
        named = re.sub(r"\b(pinion|gear)\b", lambda word: roles.get(word[0], word[0]), message)
        starts_with_key = re.match(r"(pinion|gear|pair|mesh)[.]", message)
        return f"stages.{place.stage}.{named}" if starts_with_key else f"stages.{place.stage}{which}: {named}"

    return reworded_messages(reworded)
