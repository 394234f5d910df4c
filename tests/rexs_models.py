"""REXS models that tests build part by part, and write in the JSON form."""

import json
import math

import numpy as np

from scenarios import load_case
from scenarios._formats.rexs import read_stage

HELIX = 20
LAY_AXIS = np.array([0, math.sin(2.0), math.cos(2.0)]) * 108 / math.cos(math.radians(HELIX))
BELT = np.array([400.0, 1500.0, -900.0])


class RexsModel:
    def __init__(self, folder):
        self.path, self.parts, self.relations, self.cases = folder / "model.rexsj", {}, [], []

    def add(self, name, kind, on=None, of=(), **attributes):
        self.parts[name] = kind, attributes
        if on:
            self.link("assembly", assembly=on, part=name)
        for origin in of:
            self.link("reference", origin=origin, referenced=name)

    def gear(self, name, teeth, on=None, kind="cylindrical_gear", shift=0.0):
        self.add(
            name, kind, on, number_of_teeth=teeth, normal_module=3, face_width=30, helix_angle_reference_diameter=0
        )
        for side in ("left", "right"):
            self.add(f"{name} {side}", "cylindrical_gear_flank", normal_pressure_angle=20)
            self[f"{name} {side}"].update({} if shift is None else {"addendum_modification_coefficient": shift})
        self.link("flank", gear=name, left=f"{name} left", right=f"{name} right")

    def link(self, kind, **roles):
        self.relations.append({"type": kind, "refs": [{"id": name, "role": role} for role, name in roles.items()]})

    def unlink(self, part):
        self.relations = [each for each in self.relations if {"id": part, "role": "part"} not in each["refs"]]

    def __getitem__(self, name):
        return self.parts[name][1]

    def write(self):
        def component(name, attributes):
            kinds = {list: "floating_point_array", dict: "floating_point_array_coded", str: "enum", bool: "boolean"}
            values = [{"id": key, kinds.get(type(value), "floating_point"): value} for key, value in attributes.items()]
            return {"id": name, "type": self.parts[name][0], "attributes": values}

        cases = [{"components": [component(*each) for each in case.items()]} for case in self.cases]
        model = {"version": "1.6", "relations": self.relations, "load_spectrum": {"load_cases": cases}}
        model["components"] = [component(name, self[name]) for name in self.parts]
        self.path.write_text(json.dumps({"model": model}))
        return self.path

    def read(self, stage=1):
        return read_stage(self.write(), stage)


class Unit(RexsModel):
    """Its shafts lie along x, and the motor gives 100 N·m."""

    def __init__(self, folder):
        super().__init__(folder)
        self.add("casing", "gear_casing")

    def shaft(self, name, origin=(0, 0, 0), bearings=(), way=1):
        self.add(name, "shaft", support_vector=list(map(float, origin)), u_axis_vector=[way, 0, 0])
        for number, (start, diameter) in enumerate(((0, 30), (100, 36))):
            sizes = {"u_coordinate_on_shaft": start, "length": 100, "outer_diameter_begin": diameter}
            self.add(f"{name} section {number}", "shaft_section", on=name, **sizes)
        for place in bearings:
            self.join(name, "casing", "concept_bearing", u_coordinate_on_shaft_inner_side=place, radial_stiffness=4e8)

    def join(self, inner, outer, kind="coupling", **attributes):
        self.add(name := f"joint {len(self.parts)}", kind, **attributes)
        self.link("side", assembly=name, inner_part=inner, outer_part=outer)

    def wheel(self, name, teeth, on, place=50, helix=0, kind="cylindrical_gear"):
        self.gear(name, teeth, on, kind)
        self[name].update(u_coordinate_on_shaft=place, helix_angle_reference_diameter=helix)

    def mesh(self, first, second, on=None):
        self.add(name := f"{first} with {second}", "cylindrical_stage", on)
        self[name].update(minimum_normal_backlash=0.15)
        self.link("stage", stage=name, gear_1=first, gear_2=second)

    def drive(self, shaft, loaded, rpm=1000):
        self[shaft]["rotational_speed"] = rpm
        self.add("motor", "external_load", on=shaft, torque_around_u_axis=math.copysign(100, rpm))
        self.add("brake", "external_load", on=loaded, transmits_torque=True)

    def planets(self, angles=(0, 120, 240), tag=""):
        """The `tag` ends the names of a further set's parts."""
        stage, sun, ring = (name + tag for name in ("set", "sun", "ring"))
        self.add(stage, "planetary_stage")
        for name in ("sun shaft", "ring shaft", "carrier shaft"):
            self.shaft(name + tag)
        self.link("planet_carrier_shaft", planetary_stage=stage, shaft=f"carrier shaft{tag}")
        self.wheel(sun, 27, f"sun shaft{tag}", helix=10)
        self.wheel(ring, 93, f"ring shaft{tag}", helix=-10, kind="ring_gear")
        self[ring]["tip_diameter"] = 278.0
        for angle in angles:
            turn, name = math.radians(angle), f"planet {angle}{tag}"
            self.shaft(f"{name} body", 91.388 * np.array([0, -math.sin(turn), math.cos(turn)]))
            self.link("planet_shaft", planetary_stage=stage, shaft=f"{name} body")
            self.join(f"carrier shaft{tag}", f"{name} body", "concept_bearing", radial_stiffness=3e8)
            self.wheel(name, 33, f"{name} body", helix=-10)
            self.mesh(sun, name, on=stage)
            self.mesh(name, ring, on=stage)

    def case(self, **settings):
        return load_case(self.write(), settings, stage="all")

    def noted(self, words):
        return any(words in note for note in self.read("all").notes)


def reducer(folder, rpm=1000, lay_way=1):
    """The second stage is listed first, with its driven gear as gear_1."""
    unit = Unit(folder)

    def on_lay(x):
        return x if lay_way > 0 else 200 - x

    unit.shaft("a", bearings=(20, 180))
    unit.shaft("b", np.add(LAY_AXIS, [0 if lay_way > 0 else 200, 0, 0]), (on_lay(10), on_lay(190)), lay_way)
    unit.shaft("c", np.add(LAY_AXIS, [30, 120, 0]), bearings=(5, 170))
    unit.wheel("z1", 24, "a", 60, HELIX)
    unit.wheel("z2", 48, "b", on_lay(60), -HELIX)
    unit.wheel("z3", 20, "b", on_lay(140))
    unit.wheel("z4", 60, "c", 110)
    unit.mesh("z4", "z3")
    unit.mesh("z1", "z2")
    unit.drive("a", "c", rpm)
    forces = {f"force_{axis}_direction": force for axis, force in zip("uvw", BELT, strict=True)}
    unit.add("belt", "external_load", on="a", u_coordinate_on_shaft=0, transmits_torque=False, **forces)
    return unit
