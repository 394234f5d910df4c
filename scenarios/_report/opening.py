"""The block that opens a report: the gears and the operating point, from a result's inputs."""

from collections import defaultdict
from typing import Any

from scenarios._report.notation import MODIFICATIONS, capitalized, with_unit
from scenarios._result import SIDES, Input

Line = tuple[str, str]

_VARIES = "varies"
_MOST_PAIRS = 4
_PLANETARY = ("sun", "planet", "ring")
_SIZES = {
    "pair.module": "module",
    "pair.diametral_pitch": "diametral pitch",
    "pair.pressure_angle": "pressure angle",
    "pair.helix_angle": "helix angle",
    "pair.face_width": "face width",
    "pair.center_distance": "centre distance",
}
_LOADS = {
    "operation.speed": "pinion speed",
    "operation.input_torque": "pinion torque",
    "operation.output_torque": "gear torque",
    "operation.input_power": "input power",
    "operation.output_power": "output power",
    "operation.torque_ripple": "torque ripple",
}
_LOADS_OF_A_TRAIN = {
    "operation.speed": "input speed",
    "operation.input_torque": "input torque",
    "operation.output_torque": "output torque",
}
_FAULTS = {
    "runout": "runout",
    "wear": "wear",
    "crack.depth": "crack",
    "spall.length": "spall",
    "missing_tooth": "missing tooth",
}
_TABULATED = {"pitch_errors": "pitch errors", "profile": "a measured profile", "topography": "a measured topography"}
_ONE_MESH = {
    "": "under the load and the misalignment that the whole gearbox gives it",
    "sun_mesh": "under that planet's share of the load, with the sun as the pinion and the planet as the gear",
    "ring_mesh": "under that planet's share of the load, with the planet as the pinion and the ring as the gear",
}
"""What a report of one mesh says of it, by the kind of a planet's mesh."""


class _Inputs:
    def __init__(self, rows: list[Input]) -> None:
        self.rows = {row["key"]: row for row in rows}
        self.gears = _PLANETARY if "sun.teeth" in self.rows else SIDES

    def within(self, table: str) -> "_Inputs":
        rows = [(key.removeprefix(f"{table}."), row) for key, row in self.rows.items() if key.startswith(f"{table}.")]
        return _Inputs([row | {"key": key} for key, row in rows])

    def value(self, key: str) -> Any:
        return self.rows[key]["value"] if key in self.rows else None

    def text(self, key: str) -> str:
        """Empty for an input that is absent or zero."""
        value = self.value(key)
        if not value:
            return ""
        if span := self.rows[key].get("span"):
            return span
        return with_unit(f"{value:.5g}" if isinstance(value, float) else str(value), self.rows[key]["unit"])

    def named(self, names: dict[str, str]) -> list[str]:
        return [f"{name} {text}" for key, name in names.items() if (text := self.text(key))]

    def of_both(self, key: str, name: str) -> list[str]:
        texts = {side: self.text(f"{side}.{key}") for side in self.gears}
        if (first := texts[self.gears[0]]) and set(texts.values()) == {first}:
            return [f"{name} {first} on {'both' if self.gears == SIDES else 'all'}"]
        return [f"{name} {text} on the {side}" for side, text in texts.items() if text]


def opening(inputs: list[Input]) -> list[Line]:
    """Headings with their text. A comparison of several case files has one line for each."""
    by_case = defaultdict(list)
    for row in inputs:
        case, _, key = row["key"].rpartition(": ")
        by_case[case].append(row | {"key": key})
    if set(by_case) - {""}:
        cases = [(case, _Inputs(rows)) for case, rows in by_case.items()]
        lines = [
            (case, _sentence([*_gears(given), *_teeth_of_stages(given), *_running(given)]))
            for case, given in cases[:_MOST_PAIRS]
        ]
        return lines + ([("Others", f"{len(cases) - len(lines)} more, under Inputs")] if cases[len(lines) :] else [])
    given = _Inputs(inputs)
    if stages := _stages(given):
        return _train(given, stages)
    parts = {
        "Gears": _gears(given),
        "Flanks": _flanks(given),
        "Errors": _errors(given),
        "Running": _running(given),
        "Contact": [] if "pinion.teeth" in given.rows else _single_contact(inputs),
        "Oil": _oil(given),
    }
    return [(heading, _sentence(texts)) for heading, texts in parts.items() if texts]


def _sentence(texts: list[str]) -> str:
    return capitalized(", ".join(texts))


def _gears(given: _Inputs) -> list[str]:
    if "pinion.teeth" not in given.rows:
        return []
    helix = given.value("pair.helix_angle")
    kind = "" if helix == _VARIES else "helical " if helix else "spur "
    kind = f"internal {kind}" if given.value("pair.internal") is True else kind
    teeth = [given.value(f"{side}.teeth") for side in SIDES]
    counted = "teeth vary" if _VARIES in teeth else f"{teeth[0]}/{teeth[1]} teeth"
    materials = [given.text(f"{side}.material.name") or given.text("material.name") for side in SIDES]
    made_of = [" on ".join(dict.fromkeys(materials))] if all(materials) and _VARIES not in materials else []
    return [f"{kind}pair", counted, *given.named(_SIZES), *made_of]


def _stages(given: _Inputs) -> dict[str, _Inputs]:
    names = dict.fromkeys(key.split(".")[1] for key in given.rows if key.startswith("stages."))
    return {name: given.within(f"stages.{name}") for name in names}


def _train(given: _Inputs, stages: dict[str, _Inputs]) -> list[Line]:
    parts = {"This report": given.named({"stage": "stage"})}
    if mesh := given.value("stage"):
        kind = str(mesh).partition(".")[2].partition(".")[0]
        parts["This report"].append(_ONE_MESH[kind])
    for name, stage in stages.items():
        parts[f"Stage {name}"] = [*_layout(stage), *stage.named(_SIZES), *_flanks(stage), *_errors(stage)]
    shafts = [key.split(".")[1] for key in given.rows if key.startswith("shafts.") and key.endswith(".diameter")]
    parts["Shafts"] = [f"{name} {given.text(f'shafts.{name}.diameter')}" for name in shafts]
    parts |= {"Running": _running(given), "Errors": _errors(given), "Oil": _oil(given)}
    return [(heading, _sentence(texts)) for heading, texts in parts.items() if texts]


def _layout(stage: _Inputs) -> list[str]:
    """Its kind, its teeth, and what each member is on."""
    helix = stage.value("pair.helix_angle")
    kind = "" if helix == _VARIES else "helical " if helix else "spur "
    if stage.gears == _PLANETARY:
        held = [f"{member} on {stage.text(f'{member}.on')}" for member in ("sun", "ring", "carrier")]
        counted = f"{kind}planetary set with {stage.text('planet.count')} planets"
        return [counted, f"{_teeth(stage)} teeth", *held, *stage.named({"planet.position_errors": "pin errors (µm)"})]
    kind = f"internal {kind}" if stage.value("pair.internal") is True else kind
    start = stage.text("pinion") or stage.text("pinion.on")
    return [f"{kind}pair from {start} to {stage.text('gear.on')}", f"{_teeth(stage)} teeth"]


def _teeth(stage: _Inputs) -> str:
    return "/".join(stage.text(f"{gear}.teeth") for gear in stage.gears)


def _teeth_of_stages(given: _Inputs) -> list[str]:
    return [f"stage {name} with {_teeth(stage)} teeth" for name, stage in _stages(given).items()]


def _running(given: _Inputs) -> list[str]:
    """A logged history names its columns, which take the place of those keys."""
    history = given.text("operation.history")
    logged = tuple(word for word in ("speed", "torque") if word in history.replace("power", "torque"))
    replaced = [key for key in _LOADS if key.replace("power", "torque").endswith(logged)]
    names = _LOADS | _LOADS_OF_A_TRAIN if _stages(given) else _LOADS
    constant = given.named({key: name for key, name in names.items() if key not in replaced})
    return [f"a logged history ({history})", *constant] if history else constant


def _flanks(given: _Inputs) -> list[str]:
    return [text for key, name in MODIFICATIONS.items() for text in given.of_both(key, name)]


def _errors(given: _Inputs) -> list[str]:
    texts = given.named({"pair.misalignment": "misalignment", "mesh.error_amplitude": "mesh error"})
    texts += [text for key, name in _FAULTS.items() for text in given.of_both(key, name)]
    return texts + [
        f"{name} on the {side}"
        for key, name in _TABULATED.items()
        for side in given.gears
        if given.value(f"{side}.{key}")
    ]


def _oil(given: _Inputs) -> list[str]:
    """Only if the case says something about it."""
    if not any(row["given"] for key, row in given.rows.items() if key.startswith(("oil.", "lubrication."))):
        return []
    kind = given.named({"oil.name": "grade"}) or given.named({"oil.viscosity": "viscosity"})
    supply = [] if given.value("lubrication.method") == "none" else given.named({"lubrication.method": "supply by"})
    is_balanced = given.value("housing.heat_transfer") and given.value("lubrication.method") != "jet"
    temperature = (
        ["temperature from the heat balance"] if is_balanced else given.named({"oil.temperature": "temperature"})
    )
    return [*kind, *temperature, *supply]


def _single_contact(inputs: list[Input]) -> list[str]:
    """A film file has one contact and no gears."""
    given = _Inputs(inputs)
    keys = [row["key"] for row in inputs if row["given"] and not row["key"].startswith(("oil.", "solver."))]
    return given.named({key: key.rpartition(".")[2].replace("_", " ") for key in keys})
