"""What to say of a key that does not exist: which key gives that quantity, or that it is not supported."""

import re
from collections.abc import Iterable

_FOLLOWS = "It follows from the module, the teeth and the angles, and `gearpair mesh` reports the geometry."
_ONE_PAIR = "A file with [pair] holds one pair. A gearbox has a table [stages.NAME] for each stage in its place."
_ADVICE = {
    "pitch_diameter pitch_radius reference_diameter pcd base_diameter base_radius base_pitch": _FOLLOWS,
    "working_pressure_angle contact_ratio overlap_ratio form_diameter": _FOLLOWS,
    "ratio gear_ratio": "It follows from pinion.teeth and gear.teeth.",
    "diameter radius": "Give teeth and pair.module. A gear also takes tip_diameter, root_diameter and bore.",
    "pitch circular_pitch": "Give pair.module, which is the circular pitch over π, or pair.diametral_pitch.",
    "transverse_module transverse_pressure_angle": "Give the normal ones, as pair.module and pair.pressure_angle.",
    "gear_speed output_speed wheel_speed gear.speed load.speed": (
        "Give the pinion's, as operation.speed. That is the gear's speed times gear.teeth/pinion.teeth."
    ),
    "torque": "Use operation.input_torque on the pinion, or operation.output_torque on the gear.",
    "power": "Use operation.input_power or operation.output_power.",
    "force tangential_force load": "Give the load as operation.input_torque or operation.output_torque.",
    "time t": "A run lasts solver.duration or solver.cycles. A table over time goes in operation.history.",
    "rack": "A rack is not supported. A gear of 2000 teeth comes close to one.",
    "idler planet planets sun carrier planetary stage stages shafts gear2 gear3": _ONE_PAIR,
    "bevel worm hypoid shaft_angle cone_angle": "Only cylindrical gears on parallel axes are supported.",
    "herringbone double_helical": "Double helical gears are not supported. Take one half, with half the torque.",
    "ring internal_gear annulus": "A ring is the [gear] of a pair with pair.internal = true.",
    "hand helix_hand": "The sign of pair.helix_angle gives the pinion's hand: negative is left.",
    "clearance whole_depth tooth_depth tooth_height": "Give addendum and dedendum, or tip_diameter and root_diameter.",
    "thickness": "Use tooth_thickness for the teeth, face_width for the gear, or web.thickness.",
    "chordal_thickness": "Give the arc, as tooth_thickness, or a span or over_pins.",
    "normal_backlash": "pair.backlash is the circumferential backlash: the normal one over cos α_w·cos β_b.",
    "helix_trace lead_trace helix_deviation": "Give a helix trace as topography, with position and deviation.",
    "relief": "Use tip_relief, root_relief or end_relief.",
    "eccentricity": "Use runout, which is twice the eccentricity.",
    "temperature": "Use oil.temperature for the oil, or operation.bulk_temperature for the teeth.",
    "damping": "Use mesh.damping_ratio, or the damping of [bearings], [motor] or [load].",
    "stiffness": "Use mesh.stiffness, or the stiffness of [bearings], [motor] or [load].",
    "inertia": "Use the inertia of [pinion], [gear], [motor] or [load].",
    "density": "Use material.density or oil.density.",
    "conductivity": "Use material.conductivity or oil.conductivity.",
    "name": "A case has a title, and [material] and [oil] each have a name.",
    "method": "Use solver.method or lubrication.method.",
    "efficiency": "It is a result, of `gearpair losses`.",
    "protuberance": "A protuberance is not supported.",
    "rz": "Give Ra, as roughness. It is about a sixth of Rz. The rating also takes strength.flank_rz.",
    "hardness treatment": "Give it in the strength table of each gear, as in pinion.strength.hardness.",
}
_IN_A_STAGE = "In a train it belongs to a stage, as in stages.NAME.pinion.teeth."
_TRAIN_ADVICE = {
    "pair pinion gear sun planet ring carrier": _IN_A_STAGE,
    "shaft bearings": 'In a train, a gear is on a shaft, as in on = "lay", and [shafts.lay] has its size and bearings.',
    "operation motor load housing solver": "It belongs at the top of a train's file.",
    "idler": 'An idler is the gear of one stage, and the next has pinion = "NAME.gear".',
    "speed rpm": "Give the input's, as operation.speed.",
    "torque": "Use operation.input_torque or operation.output_torque.",
    "ratio gear_ratio": "It follows from the teeth.",
}
_SYNONYMS = {
    "teeth": "z number_of_teeth num_teeth tooth_count",
    "module": "m mn normal_module",
    "diametral_pitch": "dp diametrical_pitch",
    "pressure_angle": "alpha normal_pressure_angle",
    "helix_angle": "beta helix",
    "face_width": "b width",
    "center_distance": "centre_distance distance",
    "profile_shift": "x shift addendum_modification profile_shift_coefficient",
    "tip_diameter": "outside_diameter outer_diameter od",
    "bore": "inner_diameter bore_diameter",
    "tip_chamfer": "chamfer",
    "crowning": "lead_crowning helix_crowning",
    "lead_slope": "helix_slope",
    "roughness": "ra",
    "quality": "grade accuracy",
    "speed": "rpm input_speed pinion_speed",
    "friction": "mu friction_coefficient",
    "youngs_modulus": "e modulus elastic_modulus",
    "poisson_ratio": "nu poisson",
    "gear": "wheel",
    "planet": "planets",
    "stages": "stage",
}
_BY_NAME = {name: advice for names, advice in _ADVICE.items() for name in names.split()}
_KEY_BY_SYNONYM = {name: key for key, names in _SYNONYMS.items() for name in names.split()}
_WORDS_OF_THEIR_OWN = {word for name in (*_BY_NAME, "lead", "load", "root", "rate", "tip") for word in name.split("_")}
"""Words that mean something in gearing. None of them is taken for a typing error in another."""


def advice(dotted: str) -> str:
    """A sentence on a name that people give in place of a key, or nothing."""
    return _BY_NAME.get(dotted) or _BY_NAME.get(dotted.rpartition(".")[2], "")


def advice_in_train(dotted: str) -> str:
    last = dotted.rpartition(".")[2]
    return next((text for names, text in _TRAIN_ADVICE.items() if last in names.split()), "") or advice(dotted)


def key_meant(name: str) -> str:
    """The key that goes by this other name, or else the name itself."""
    return _KEY_BY_SYNONYM.get(name, name)


def misspelt(typed: str, valid: Iterable[str]) -> str | None:
    """The valid name that differs only by its separators, the order of its words, or typing errors within a word."""
    words = _words(typed)
    errors = {name: _typing_errors(words, _words(name)) for name in valid}
    close = {name: count for name, count in errors.items() if count is not None}
    return min(close, key=close.__getitem__, default=None)


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", name.lower())


def _typing_errors(typed: list[str], valid: list[str]) -> int | None:
    if "".join(typed) == "".join(valid) or sorted(typed) == sorted(valid):
        return 0
    if len(typed) != len(valid):
        return 1 if len(typed) == 1 and len(typed[0]) >= 8 and _edits(typed[0], "".join(valid)) == 1 else None
    total = 0
    for word, right in zip(typed, valid, strict=True):
        if word in (right, f"{right}s", right.removesuffix("s")):
            total += word != right
            continue
        edits = _edits(word, right)
        if word.isdigit() or word in _WORDS_OF_THEIR_OWN or len(word) < 3 or edits > (2 if len(right) >= 8 else 1):
            return None
        total += edits
    return total


def _edits(first: str, second: str) -> int:
    """The fewest letters to add, drop, change or swap with a neighbour."""
    if abs(len(first) - len(second)) > 2:
        return abs(len(first) - len(second))
    rows = [list(range(len(second) + 1))]
    for i, letter in enumerate(first, 1):
        row = [i]
        for j, other in enumerate(second, 1):
            row.append(min(rows[-1][j] + 1, row[-1] + 1, rows[-1][j - 1] + (letter != other)))
            if i > 1 and j > 1 and letter == second[j - 2] and other == first[i - 2]:
                row[-1] = min(row[-1], rows[-2][j - 2] + 1)
        rows.append(row)
    return rows[-1][-1]
