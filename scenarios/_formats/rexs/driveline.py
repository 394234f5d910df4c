"""The way of the power through a whole model: its input and output, its stages in order, and each body's speed.

Speeds and torques have their signs about the u-axis of the `reference` gear.
"""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
from scipy.linalg import null_space

from geometry._base.errors import InputError
from scenarios._formats.rexs.bodies import Body, Link, body_of, is_held, links_of
from scenarios._formats.rexs.draft import Draft
from scenarios._formats.rexs.model import Component
from scenarios._formats.rexs.poses import same_way
from scenarios._formats.rexs.stages import is_ring
from scenarios._formats.rexs.train import Traced, carries_torque, load_torque

_AT_REST = 1e-9
"""Of the fastest body's speed."""


class Driveline:
    """`links` are in order from the input, with each external pinion on the input's side. `ratios` are the bodies'
    speeds over the input's, and `sense` is 1 if the input turns about the reference's u-axis."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self.model = draft, draft.model
        self.links = links_of(self.model, draft.notes)
        self.reference = next(iter(self.links[0].members.values()))
        self.bodies = {part: body_of(self.model, part) for link in self.links for part in link.members.values()}
        self.held = {body for body in self.bodies.values() if is_held(body)}
        self.input, self.output = self._ends()
        self._drop_idle_stages()
        self.ratios = self._ratios()
        if not self._is_driven_at_input():
            self.input, self.output = self.output, self.input
            self.ratios = self._ratios()
        self.links = self._in_order()
        speed = self.speed(draft)
        self.sense = same_way(self.model, self.reference, self.parts_of(self.input)[0])
        self.sense = int(np.sign(speed.value)) if speed else self.sense

    def parts_of(self, body: Body) -> list[Component]:
        """Shafts first, and otherwise in the model's order."""
        parts = [part for part in self.model.components.values() if part in body]
        return sorted(parts, key=lambda part: part.type != "shaft")

    def name(self, body: Body) -> str:
        """Of its shaft in the case."""
        if body in self.held:
            return "housing"
        own = "shaft" + re.sub(r"\W", "_", self.parts_of(body)[0].id, flags=re.ASCII).lower()
        return {self.input: "input", self.output: "output"}.get(body, own)

    def way(self, part: Component) -> int:
        """1 if the input's rotation vector points along this part's u-axis, and −1 if against."""
        return self.sense * same_way(self.model, self.reference, part)

    def speed(self, draft: Draft) -> Traced | None:
        """The input's in rpm, in the model's present load case."""
        for body, ratio in sorted(self.ratios.items(), key=lambda each: each[0] != self.input):
            for part in self.parts_of(body) if ratio else ():
                if rpm := draft.read(part, "rotational_speed", "rpm", -1e7, 1e7):
                    turning = rpm * same_way(self.model, self.reference, part)
                    return Traced(turning / ratio, part.source("rotational_speed"))
        return None

    def torque(self, draft: Draft, end: Body) -> Traced | None:
        """What the loads put on the input or the output, in N·m, if they are all known."""
        speed = self.speed(draft)
        rpm = speed.value * self.ratios[end] if speed else None
        torques = [load_torque(draft, load, self.reference, rpm) for load in self._loads(end)]
        known = [torque for torque in torques if torque]
        total = sum(torque.value for torque in known)
        return Traced(total, " and ".join(each.source for each in known)) if total and known == torques else None

    def _loads(self, body: Body) -> list[Component]:
        return [part for part in self.parts_of(body) if part.type == "external_load" and carries_torque(part)]

    def _bodies_of(self, link: Link) -> list[Body]:
        return [self.bodies[part] for part in link.members.values()]

    def _loose_ends(self) -> list[Body]:
        """The bodies that turn, and take part in only one stage."""
        counts = Counter(body for link in self.links for body in self._bodies_of(link))
        return [body for body, count in counts.items() if count == 1 and body not in self.held]

    def _ends(self) -> list[Body]:
        """The two bodies at which torque enters and leaves. Without such loads, those at which the train ends."""
        ends = [body for body in dict.fromkeys(self.bodies.values()) if body not in self.held and self._loads(body)]
        if len(ends) < 2:
            rings = [self.bodies[link.members["ring"]] for link in self.links if link.planets]
            ends += [body for body in self._loose_ends() if body not in (*ends, *rings)]
        if len(ends) != 2:
            named = ", ".join(f"{part.type} {part.id}" for part in (self.parts_of(end)[0] for end in ends))
            raise InputError(
                f"a train has one input and one output, but the places where torque can enter or leave are: "
                f"{named or 'none'}. "
                "Exactly two shafts need an external_load that transmits torque."
            )
        return ends

    def _drop_idle_stages(self) -> None:
        """Such as the gears that are not selected. A planetary stage's free ring is taken as held."""
        while idle := [
            (link, body)
            for link in self.links
            for body in self._bodies_of(link)
            if body in self._loose_ends() and body not in (self.input, self.output)
        ]:
            link, body = idle[0]
            if link.planets and body == self.bodies[link.members["ring"]]:
                self.held.add(body)
                note = f"Nothing holds or loads the ring of stage {link.number}: it is taken as held."
                self._draft.doubt(f"stages.{link.name}.ring.on", note)
            else:
                self.links.remove(link)
                self._draft.notes.append(f"Stage {link.number} carries no torque, and is left out with its inertia.")

    def _ratios(self) -> dict[Body, float]:
        turning = [body for link in self.links for body in self._bodies_of(link) if body not in self.held]
        turning = list(dict.fromkeys([self.input, self.output, *turning]))
        rolling = np.zeros((len(self.links) + 1, len(turning)))
        for row, link in zip(rolling, self.links, strict=False):
            for body, weight in zip(self._bodies_of(link), link.rolling().values(), strict=True):
                row += weight * np.array([body == each for each in turning])
        motions = null_space(rolling)
        if motions.shape[1] > 1:
            raise InputError(
                "its stages do not fix the output's speed: they are not joined to each other, or a planetary stage has "
                "no member that is held. Check the fits, couplings and clutches between its shafts."
            )
        if not motions.size or np.abs(motions[:2, 0]).min() < _AT_REST:
            raise InputError("its stages lock each other, as a loop does, or two gears that are selected at once.")
        ratios = dict(zip(turning, (motions[:, 0] / motions[0, 0]).tolist(), strict=True))
        return ratios | dict.fromkeys(self.held, 0.0)

    def _is_driven_at_input(self) -> bool:
        """By the sign of the power at either end. Failing that, the faster end drives."""
        speed = self.speed(self._draft)
        for end in (self.input, self.output):
            if speed and (torque := self.torque(self._draft, end)):
                return (torque.value * speed.value * self.ratios[end] > 0) == (end == self.input)
        self._draft.notes.append("The model's speeds and torques do not tell which end drives: the faster is taken.")
        return abs(self.ratios[self.output]) <= 1

    def _in_order(self) -> list[Link]:
        ordered: list[Link] = []
        reached, left = [self.input], list(self.links)
        for body in reached:
            for link in [link for link in left if body in self._bodies_of(link)]:
                left.remove(link)
                reached += [each for each in self._bodies_of(link) if each not in (*reached, *self.held)]
                gear = link.members.get("gear")
                if gear and gear in body and not is_ring(gear):
                    ordered.append(replace(link, members={"pinion": gear, "gear": link.members["pinion"]}))
                else:
                    ordered.append(link)
        return ordered
