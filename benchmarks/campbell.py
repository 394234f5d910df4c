"""A whole sweep of `ev-reducer`, beside the Campbell diagram alone of the same geared shafts in ROSS.

python benchmarks/campbell.py PYTHON

PYTHON is the interpreter of another environment, which has `pip install ross-rotordynamics "plotly<6"`.
"""

import json
import shlex
import sys
import tempfile
from pathlib import Path

from commands import JOBS, second_time

import dynamics
import scenarios


def described(case):
    """The gears, the shafts and the mesh's mean stiffness, for ross_campbell.py."""
    system, (speed, torque) = case.system, case.operation.point()
    pair = system.pair
    rotors = [
        {
            "teeth": gear.teeth,
            "base_diameter": 2 * radius,
            "mass": body.mass,
            "inertia": body.inertia,
            "diametral_inertia": body.diametral_inertia,
            "diameter": shaft.diameter,
            "bearings": shaft.bearings,
            "radial_stiffness": shaft.radial_stiffness,
            "axial_stiffness": shaft.axial_stiffness,
        }
        for gear, radius, body, shaft in zip(pair.gears, pair.base_radii, pair.bodies, system.supports, strict=True)
    ]
    stiffness = float(dynamics.static_mesh(system, torque).tangent_stiffness.mean())
    angles = {"pressure_angle": pair.pressure_angle, "helix_angle": pair.helix_angle}
    return {"rotors": rotors, "mesh_stiffness": stiffness, "speed": speed, **angles}


def main(python):
    case = scenarios.load_case("ev-reducer")
    with tempfile.TemporaryDirectory() as folder:
        model, found = Path(folder, "model.json"), Path(folder, "frequencies.json")
        model.write_text(json.dumps(described(case)))
        theirs = second_time([python, Path(__file__).resolve().with_name("ross_campbell.py"), model, found])
        frequencies = {"ROSS": json.loads(found.read_text())}
    ours = second_time([Path(sys.executable).with_name("gearpair"), *shlex.split(JOBS["sweep"])])
    frequencies["gearpair"] = scenarios.run(case, histories=False).summary["natural_frequencies_hz"]
    for name, (seconds, memory) in {"ROSS": theirs, "gearpair": ours}.items():
        listed = ", ".join(f"{each:.0f}" for each in frequencies[name])
        print(f"{name}: {seconds:.1f} s, {memory:.0f} MB. Natural frequencies in Hz: {listed}")
    print(f"ROSS takes {theirs[0] / ours[0]:.1f} times as long.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute())
