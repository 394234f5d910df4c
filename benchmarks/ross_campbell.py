"""The Campbell diagram of two geared shafts in ROSS, as a file with its plot. campbell.py calls this.

python ross_campbell.py MODEL.json FREQUENCIES.json
"""

import json
import math
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import ross

SPEEDS = np.linspace(1000, 16000, 100) * math.pi / 30
ELEMENTS, MODES = 3, 12
"""On each side of a gear, and in the diagram."""


def rotor(model, index):
    own = model["rotors"][index]
    first, last = own["bearings"]
    nodes = [*np.linspace(first, 0, ELEMENTS + 1), *np.linspace(0, last, ELEMENTS + 1)[1:]]
    shaft = [
        ross.ShaftElement(L=end - start, idl=0, odl=own["diameter"], material=ross.materials.steel)
        for start, end in pairwise(nodes)
    ]
    gear = ross.GearElement(
        n=ELEMENTS,
        m=own["mass"],
        Id=own["diametral_inertia"],
        Ip=own["inertia"],
        n_teeth=own["teeth"],
        base_diameter=own["base_diameter"],
        pr_angle=model["pressure_angle"],
        helix_angle=model["helix_angle"],
    )
    locating = ross.BearingElement(n=0, kxx=own["radial_stiffness"][0], kzz=own["axial_stiffness"], cxx=0)
    floating = ross.BearingElement(n=2 * ELEMENTS, kxx=own["radial_stiffness"][1], cxx=0)
    return ross.Rotor(shaft, [gear], [locating, floating])


def main(model_file, frequency_file):
    model = json.loads(Path(model_file).read_text())
    pair = ross.MultiRotor(rotor(model, 0), rotor(model, 1), (ELEMENTS, ELEMENTS), model["mesh_stiffness"])
    diagram = pair.run_campbell(SPEEDS, frequencies=MODES)
    diagram.plot().write_html("campbell.html")
    nearest = np.abs(SPEEDS - model["speed"]).argmin()
    Path(frequency_file).write_text(json.dumps(sorted(diagram.wd[nearest] / math.tau)))


if __name__ == "__main__":
    main(*sys.argv[1:])
