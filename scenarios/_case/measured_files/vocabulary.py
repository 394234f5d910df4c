"""The headings that inspection machines and finite-element programs write, in English and in German."""

from scenarios._formats.tables.meanings import Meaning


def _names(text: str) -> tuple[str, ...]:
    """Umlauts may also be typed as two letters."""
    names = [name.strip() for name in text.split(",")]
    return (*names, *(name.replace("ä", "ae").replace("ü", "ue") for name in names if not name.isascii()))


_ROLL_LENGTH = _names(
    "roll length, roll distance, roll path, rolling length, rolling distance, rolling path, "
    "wälzweg, wälzlänge, wälzstrecke, abwälzweg, abwälzlänge"
)
_ROLL_ANGLE = _names("roll angle, rolling angle, roll degrees, wälzwinkel, abwälzwinkel, rollwinkel")
_POSITION = _names(
    "z, face, face position, face width, width, axial, axial position, lead position, helix position, "
    "facewidth, from face, from face 1, breite, zahnbreite, breitenposition, breitenkoordinate, axialposition"
)
_DEVIATION = _names(
    "dev, error, modification, relief, material removed, material missing, abweichung, abw, messwert, "
    "profilabweichung, flankenlinienabweichung, linienabweichung, flankenabweichung, formabweichung, "
    "rücknahme, abtrag, korrektur, modifikation, istwert, crowning, balligkeit"
)
_DEVIATION_OF = tuple(
    f"{trace} {noun}"
    for trace in ("profile", "involute", "form", "helix", "lead", "flank", "profil", "flankenlinie")
    for noun in ("deviation", "dev", "error", "modification", "abweichung")
)
FLANK = (
    Meaning("deviation", "µm", _DEVIATION, loose=True),
    Meaning("diameter", "mm", _names("d, dy, d y, dia, diam, ø, durchmesser, messdurchmesser"), loose=True),
    Meaning("radius", "mm", _names("r, ry, r y, halbmesser")),
    Meaning("roll_length", "mm", ("roll", "radius of curvature", *_ROLL_LENGTH), _names("l, ly, rho, ρ"), loose=True),
    Meaning("roll_angle", "deg", _ROLL_ANGLE, _names("roll, angle, winkel, xi, ξ"), loose=True),
    Meaning("position", "mm", _POSITION, ("b",), loose=True),
    Meaning("deviation", "µm", (*_DEVIATION_OF, "depth"), _names(", f, profile, profil, helix, lead, flankenlinie")),
    Meaning("tooth", None, _names("tooth number, zahn, zahn nr, zahnnummer")),
    Meaning("flank", None, _names("side, flanke, seite")),
)
OF_OUR_CHARTS = ("with_table_um", "design_um")
"""The curves in the files of a gear's sheet, which have a chart's sign. The first includes the second."""
SIDES = {
    "left": _names("left, links, linke, linksflanke, lf, l"),
    "right": _names("right, rechts, rechte, rechtsflanke, rf, r"),
    "drive": _names("drive, zug, zugflanke"),
    "coast": _names("coast, schub, schubflanke, rückflanke"),
}

_PHASE = _names(
    "phase, mesh phase, mesh cycle, mesh cycles, cycle, mesh position, mesh period, eingriffsphase, eingriffsstellung"
)
_SHARE_OF_CYCLE = (
    "position",
    *(
        f"{scaled} {name}"
        for scaled in _names("normalized, normalised, relative, dimensionless, normierte")
        for name in ("position", "time", *_PHASE)
    ),
)
_ANGLE = _names(
    "angle, rotation, rotation angle, rotational angle, angular position, mesh angle, theta, phi, θ, φ, "
    "winkel, drehwinkel"
)
_PATH = _names("path of contact, line of action, contact position, eingriffsstrecke, eingriffsweg")
_STIFFNESS = _names(
    "stiffness, mesh stiffness, total stiffness, total mesh stiffness, gear mesh stiffness, k, km, k m, k mesh, tvms, "
    "c, cγ, c gamma, steifigkeit, gesamtsteifigkeit, eingriffssteifigkeit, verzahnungssteifigkeit, zahnsteifigkeit, "
    "federsteifigkeit, zahnfedersteifigkeit, eingriffsfedersteifigkeit"
)
_PER_WIDTH = _names("specific stiffness, stiffness per face width, stiffness per unit width, spezifische steifigkeit")
_TORSIONAL = _names("torsional mesh stiffness, drehsteifigkeit, verdrehsteifigkeit, torsionssteifigkeit")


def _angles_of(*gears: str) -> tuple[str, ...]:
    return tuple(f"{gear} {angle}" for gear in gears for angle in (*_ANGLE, *_ROLL_ANGLE))


_PINION_ANGLE = _angles_of("pinion", "input", "driving", "driving gear", "sun", "1")
_GEAR_ANGLE = _angles_of("gear", "driven", "driven gear", "output", "2")
_OVER_CYCLE = (
    Meaning("phase", "", (*_PHASE, *_SHARE_OF_CYCLE)),
    Meaning("cycle_angle", "deg", _PHASE),
    Meaning("pinion_angle", "deg", ("ritzelwinkel", "ritzeldrehwinkel", *_PINION_ANGLE)),
    # "Rad" is German for the gear, so it counts as such only beside a unit.
    Meaning("gear_angle", "deg", ("radwinkel", "raddrehwinkel", *_GEAR_ANGLE), _angles_of("rad")),
    Meaning("angle", "deg", (*_ANGLE, *_ROLL_ANGLE), ("position", ""), loose=True),
    Meaning("roll_length", "mm", (*_ROLL_LENGTH, *_PATH), ("position", "roll", *_PHASE)),
)
STIFFNESS = (
    *_OVER_CYCLE,
    Meaning("stiffness", "N/µm", _STIFFNESS, loose=True),
    Meaning("stiffness_per_width", "N/(mm·µm)", (*_PER_WIDTH, *_STIFFNESS), loose=True),
    Meaning("torsional_stiffness", "N·m/rad", (*_TORSIONAL, *_STIFFNESS), loose=True),
)
_ERROR = _names(
    "e, te, transmission error, mesh error, deviation, abweichung, fehler, drehwegabweichung, wälzabweichung"
)
ERROR = (*_OVER_CYCLE, Meaning("error", "µm", _ERROR))
