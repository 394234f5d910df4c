"""The way of the power through a whole model: its input and output, its stages in order, and each body's speed.

Speeds and torques have their signs about the u-axis of the `reference` gear.
"""

import re
from collections import Counter
from dataclasses import replace
from itertools import product

from geometry._base.errors import InputError
from scenarios._formats.rexs.bodies import Body, body_of, is_held, parts_of
from scenarios._formats.rexs.draft import Draft, Found
from scenarios._formats.rexs.links import Link, read_stages
from scenarios._formats.rexs.model import Component
from scenarios._formats.rexs.poses import same_way
from scenarios._formats.rexs.stages import is_ring
from scenarios._formats.rexs.tracing import (
    Ratios,
    first_drives,
    loads_on,
    ratios_of,
    speed_of,
    stated_driver,
    torque_of,
)


class Driveline:
    """`links` are in order from the input, with each external pinion on the input's side. `ratios` are the bodies'
    speeds over the input's, and `sense` is 1 if the input turns about the reference's u-axis."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self.model = draft, draft.model
        self.links = self._links()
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
        self.sense = same_way(self.model, self.reference, parts_of(self.model, self.input)[0])
        self.sense = (1 if speed.value > 0 else -1) if speed else self.sense
        self._first_state = self._shift_state()

    def name(self, body: Body) -> str:
        """Of its shaft in the case."""
        if body in self.held:
            return "housing"
        own = "shaft" + re.sub(r"\W", "_", parts_of(self.model, body)[0].id, flags=re.ASCII).lower()
        return {self.input: "input", self.output: "output"}.get(body, own)

    def way(self, part: Component) -> int:
        """1 if the input's rotation vector points along this part's u-axis, and −1 if against."""
        return self.sense * same_way(self.model, self.reference, part)

    def speed(self, draft: Draft) -> Found | None:
        """The input's in rpm, in the model's present load case."""
        return speed_of(draft, self.ratios, self.reference)

    def torque(self, draft: Draft, speed: Found | None) -> tuple[Body, Found] | None:
        """What the loads put on the input, or else on the output, in N·m and with that end. `speed` is the input's."""
        for end in (self.input, self.output):
            if torque := torque_of(
                draft, {end: 1.0}, self.reference, speed.value * self.ratios[end] if speed else None
            ):
                return end, torque
        return None

    def is_in_gear(self) -> bool:
        """Whether the model's present load case has the same clutches closed and the same shafts held as the first."""
        return self._shift_state() == self._first_state

    def _shift_state(self) -> tuple[object, ...]:
        return self.model.selected_gear, self.model.clutch_states, set(filter(is_held, self.held))

    def _links(self) -> list[Link]:
        stages = read_stages(self.model)
        if stages.problems or not stages.links:
            raise InputError(*stages.problems or ["has no stages of cylindrical gears."])
        for stage in stages.without_gears:
            self._draft.notes.append(f"Stage {stage.number} ({stage.name}) is linked to no gears, and is left out.")
        return stages.links

    def _bodies_of(self, link: Link) -> list[Body]:
        return [self.bodies[part] for part in link.members.values()]

    def _loose_ends(self) -> list[Body]:
        """The bodies that turn, and take part in only one stage."""
        counts = Counter(body for link in self.links for body in self._bodies_of(link))
        return [body for body, count in counts.items() if count == 1 and body not in self.held]

    def _ends(self) -> list[Body]:
        """The two bodies at which torque enters and leaves. Without such loads, those at which the train ends.

        A free ring is such an end only if there is no other.
        """
        ends = [
            body for body in dict.fromkeys(self.bodies.values()) if body not in self.held and loads_on(self.model, body)
        ]
        if len(ends) < 2:
            rings = [self.bodies[link.members["ring"]] for link in self.links if link.planets]
            ends += [body for body in self._loose_ends() if body not in (*ends, *rings)]
            ends += [body for body in self._loose_ends() if body not in ends] if len(ends) < 2 else []
        if len(ends) != 2:
            named = ", ".join(f"{part.type} {part.id}" for part in (parts_of(self.model, end)[0] for end in ends))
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

    def _ratios(self) -> Ratios:
        ratios = ratios_of(self.links, self.bodies, self.input, self.held)
        bodies = [self.input, self.output, *(body for link in self.links for body in self._bodies_of(link))]
        if ratios and not ratios.keys() >= set(bodies):
            raise InputError(
                "its stages do not fix the output's speed: they are not joined to each other, or a planetary stage has "
                "no member that is held. Check the fits, couplings and clutches between its shafts."
            )
        if not ratios.get(self.output):
            raise InputError("its stages lock each other, as a loop does, or two gears that are selected at once.")
        return {body: ratios[body] for body in bodies}

    def _is_driven_at_input(self) -> bool:
        """Where the model does not tell, the faster end drives."""
        speed, powers = self.speed(Draft(self.model, self._draft.stage)), list[Found | None]()
        for end in (self.input, self.output):
            rpm = speed.value * self.ratios[end] if speed else None
            torque = torque_of(self._draft, {end: 1.0}, self.reference, rpm)
            powers.append(Found(torque.value * rpm, torque.source) if torque and rpm else None)
        if (drives := first_drives(self._draft, powers, self._is_stated_to_drive())) is not None:
            return drives
        self._draft.notes.append("The model's speeds and torques do not tell which end drives: the faster is taken.")
        return abs(self.ratios[self.output]) <= 1

    def _is_stated_to_drive(self) -> bool | None:
        """Whether the input is, by the driving gear of a parallel stage at either end."""
        for link, end in product(self.links, (self.input, self.output)):
            gear = None if link.planets else stated_driver(self.model, link.meshes[0])
            if gear and end in self._bodies_of(link):
                return (gear in end) == (end == self.input)
        return None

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
