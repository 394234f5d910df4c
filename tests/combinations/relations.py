"""What must hold for any case. Each relation takes a row's settings, and yields a message for each failure.

Where a feature breaks a relation by its nature, the relation takes that feature out and tests the rest of the row.
"""

import math
import re
import tempfile
import traceback

import numpy as np

from combinations.commands import COMMANDS, CommandError, recipe, result_of
from combinations.features import RATIO, TEETH, table
from combinations.figures import OTHER_MAP, SAME_MAP, differences, flat, is_number, only, without
from combinations.gearboxes import RING_TEETH, gearbox_of

_ENERGY_LIMIT = 0.005
_LOW_SPEED = 60
"""In rpm. The mesh frequency is then under a thirtieth of the lowest natural one."""
_LEAD_IN = 2
"""The mesh cycles in which a slow run's start-up dies away."""
_PHASES = 0.01
"""What the statics of a pattern can miss of a ripple between their phases (stiffness.md)."""
_LONGEST_MESSAGE = 12
"""In figures."""

_FAULTS = r"\w+\.(crack\..*|spall\..*|missing_tooth)"
_RANDOM = r"\w+\.(error_seed|quality)"
_RIPPLE = r"operation\.(torque_ripple|ripple_order)"
_OIL_DRAG = r"lubrication\..*|housing\..*|\w+\.seal_diameter"
_GEARBOX = r"gearbox\..*"
_FUNCTIONS = r"functions\..*"
_TORQUES = r"operation\.(in|out)put_torque"
_STEADY_COMMANDS = ("sweep",)


def figures_of(command, settings):
    return _of_the_pair(result_of(command, settings).summary, settings)


def _of_the_pair(summary, settings):
    """Of a train: its totals, and the figures of the mesh that stands for the pair."""
    summary = dict(summary)
    summary.pop("sheets", None)  # They repeat the case. test_sheets.py has their hands and sides.
    if own := summary.pop("stages", None):
        for name in gearbox_of(settings).stage.split("."):
            own = own[name]
            summary |= without(own, r"(sun|ring)_mesh|loss_.*_w|.*put_power_w|efficiency|bulk_.*")
    return flat(summary)


def _deflection(settings):
    return figures_of("mesh", settings)["deflection_mean_um"]


def _agree(expected, found, tolerance, *sources):
    """`sources` are the commands and settings that gave the two."""
    lines = differences(expected, found, tolerance, _deflection(sources[0][1]))
    if len(lines) > _LONGEST_MESSAGE:
        lines[_LONGEST_MESSAGE:] = [f"and {len(lines) - _LONGEST_MESSAGE} more"]
    if lines:
        yield "\n".join([f"{sources[-1][0]}:", *lines, *(recipe(*source) for source in sources)])


def _alike(commands, settings, changed, tolerance, expect=dict, view=dict):
    """`expect` turns the first case's figures into the second's, and `view` keeps what the two have in common."""
    for command in commands:
        expected, found = view(expect(figures_of(command, settings))), view(figures_of(command, changed))
        yield from _agree(expected, found, tolerance, (command, settings), (command, changed))


def _negated(values, pattern):
    return values | {key: np.negative(value).tolist() for key, value in only(values, pattern).items() if value}


def _steady(settings):
    """Constant torques in place of the free drive."""
    if settings["operation.drive"] != "free":
        return settings
    return without(settings, "solver.duration", "operation.output_torque") | {"operation.drive": "torque"}


def _sizes(figures):
    """Forces without their directions, which differ between the drive flank and the back one."""
    sized = without(figures, r".*force.*_n")
    for name in ("mesh", "tangential", "radial", "axial"):
        if ends := sorted(map(abs, only(figures, f"{name}_force_(min|max)_n").values())):
            sized[f"{name}_force_lightest_n"], sized[f"{name}_force_heaviest_n"] = ends
    for key, value in only(figures, r"mesh_force_mean_n|bearing_forces\.\w+_z\.(mean|rms)_n").items():
        sized[key] = abs(value)
    for key, value in only(figures, r"bearing_forces\.\w+_x\.(mean|rms)_n").items():
        sized[key.replace("_x.", "_radial.")] = float(np.hypot(value, figures[key.replace("_x.", "_y.")]))
    return sized


# Every command gives a sound result.


def _flaws(result):
    figures = flat(result.summary)
    for key, value in figures.items():
        name = re.sub(r"\.\d+$", "", key).rpartition(".")[2]
        if name == "error" and value:
            yield f"{key}: {value}"
        if not is_number(value):
            continue
        if (
            not np.isfinite(value)
            or (name == "energy_residual" and abs(value) > _ENERGY_LIMIT)
            or (name == "efficiency" and not 0 <= value <= 1)
            or (name == "dynamic_factor" and value < 1)
            or (re.fullmatch(r"loss_\w+_w", name) and value < 0)
        ):
            yield f"{key} = {value}"
    if figures.get("settled") is False and figures["motion"] != "transient" and not figures["contact_loss_fraction"]:
        yield "The teeth stay in contact, but the motion has not settled."
    for name in set(result.tables) & {"histories", "spectra", "orders", "statics", "signal"}:
        yield from (f"{name}.{key} is not finite" for key, a in result.tables[name].items() if not np.isfinite(a).all())


def _report_flaws(result):
    try:
        with tempfile.TemporaryDirectory() as folder:
            page = result.write(folder).read_text(encoding="utf-8")
    except Exception:
        yield f"The report failed: {traceback.format_exc(limit=-2)}"
        return
    text = re.sub(r"<(svg|style|script).*?</\1>|<[^>]*>", " ", page, flags=re.DOTALL)
    yield from (f"The report says: {words}" for words in re.findall(r".{0,40}\b(?:nan|inf)\b.{0,20}", text))


def check_command(command, settings, report=False):
    settings = _steady(settings) if command in _STEADY_COMMANDS else settings
    try:
        result = result_of(command, settings)
    except CommandError as error:
        yield f"{command}: {error}"
        return
    if flaws := [*_flaws(result), *(_report_flaws(result) if report else ())]:
        yield "\n".join([f"{command}:", *flaws, recipe(command, settings)])


def commands(settings):
    """No command fails or gives NaN, and the energy balances."""
    for command in COMMANDS:
        yield from check_command(command, settings)


def reports(settings):
    """Every report can be written, and holds no NaN."""
    for command in COMMANDS:
        yield from check_command(command, settings, report=True)


# Symmetries.


def hand(settings):
    """The other hand is the mirror image in the middle of the face."""
    along_face = r"pair\.(helix_angle|misalignment)|\w+\.(lead_slope|twist|crack\.offset|shaft\.bearings|position)"

    def expect(figures):
        thrusts = only(figures, r"(bearing_forces\.\w+_z\.|axial_force_)(min|max)_n")
        figures = figures | {_exchanged(key, "min", "max"): value for key, value in thrusts.items()}
        return _negated(figures, r"load_center_mm|shaft_misalignment_um|axial_force.*|.*_z\.(mean|min|max)_n")

    yield from _alike(("mesh", "run"), settings, _negated(settings, along_face), SAME_MAP, expect)


def _exchanged(text, one, other):
    return re.sub(f"{one}|{other}", lambda found: other if found[0] == one else one, text)


def _both_flanks_alike(settings):
    """Without what is defined on the drive flank, counted from where that comes into mesh, or drawn by name."""
    one_sided = r".*\.(across_stiffness|error_amplitude|speed_exponent)"
    return without(_steady(settings), _FAULTS, _RIPPLE, _RANDOM, one_sided)


def swap(settings):
    """The gears may swap names. The one that drove still drives, so drive becomes coast."""
    settings = without(_both_flanks_alike(settings), _FUNCTIONS, _GEARBOX) | {"operation.drive": "torque"}
    if settings.get("pair.internal"):
        settings = without(settings, r"pair\.internal|gear\.addendum") | {"gear.bore": 40}
    swapped = {}
    for key, value in settings.items():
        for names in (("pinion", "gear"), ("input", "output"), (r"motor", r"load")):
            key = _exchanged(key, *names)
        swapped[key] = value
    # The face axis now points the other way, and each tooth meets the mate that its back flank met.
    swapped = _negated(swapped, rf"{_TORQUES}|pair\.helix_angle|\w+\.(lead_slope|twist|shaft\.bearings)")
    swapped["operation.speed"] /= RATIO
    if "pinion.pitch_errors" in swapped:
        swapped["pinion.pitch_errors"] = np.roll(swapped["pinion.pitch_errors"], -1).tolist()

    def expect(figures):
        renamed = {_exchanged(_exchanged(key, "pinion", "gear"), "input", "output"): v for key, v in figures.items()}
        renamed |= {key: value / RATIO for key, value in only(figures, r"(resonance_)?speed_rpm").items()}
        renamed |= only(figures, "gear_loss_factor")
        return _negated(without(renamed, "pinion_loss_factor"), r"(in|out)put_power_w|torque_nm|load_center_mm")

    def view(figures):
        """Without the backlash in the means, and what is counted along the path or over the pinion's speed."""
        means = r"(dte|ste)_mean_um|hot_spot_mm|approach_mm|recess_mm|efficiency_map\..*|shaft_misalignment_um"
        return without(_sizes(figures), means, r"iso_.*|back_contact_fraction", r"(?!natural|ste_h).*\.\d+")

    yield from _alike(("mesh", "contact", "losses", "run"), settings, swapped, OTHER_MAP, expect, view)


def _slow(settings):
    """The pinion is held to its speed, so it is the gear's torque that is constant through a mesh cycle."""
    load = settings.get("operation.output_torque") or RATIO * settings["operation.input_torque"]
    varying = only(settings, rf"\w+\.(runout|pitch_errors|error_seed)|{_FAULTS}|{_GEARBOX}")
    slow = without(settings, r"operation\..*|solver\.duration")
    slow |= table("operation", speed=_LOW_SPEED, output_torque=load, drive="speed")
    has_varying_ring = settings.get("gearbox.kind") == "planetary" and settings.get("pair.internal")
    pattern = math.lcm(TEETH[0], RING_TEETH if has_varying_ring else TEETH[1])
    return slow | {"solver.cycles": _LEAD_IN + (pattern if varying else 1)}


def _lossless(settings):
    return without(settings, _OIL_DRAG, _FUNCTIONS) | {"mesh.friction": 0, "oil.temperature": 70}


def coast(settings):
    """Without friction, coast is drive in a mirror with time reversed. That leaves the statics and the modes alone.

    A damper knows the direction of time, so the motion is mirrored only if the gears also swap names, as in `swap`.
    """
    settings = _lossless(_both_flanks_alike(settings))
    mirrored = _negated(settings, rf"{_TORQUES}|pair\.(helix_angle|misalignment)|\w+\.(pitch_errors|direction)")
    for name, shift in (("pinion", 0), ("gear", 1)):  # A back flank meets the next tooth of the gear.
        if errors := mirrored.get(f"{name}.pitch_errors"):
            mirrored[f"{name}.pitch_errors"] = np.roll(errors[::-1], shift).tolist()

    def statics(figures):
        figures = figures | {key: abs(lag) for key, lag in only(figures, "output_te_mean_urad").items()}
        return without(
            figures,
            r"ste_mean_um|torque_nm|hot_spot_mm|shaft_misalignment_um",
            r"(?!ste_h|output_te_h).*\.\d+",
        )

    def modes(figures):
        return only(figures, r"natural_frequencies.*|modes.*|resonance_speed_rpm")

    yield from _alike(("mesh",), settings, mirrored, OTHER_MAP, view=statics)
    brief = {"solver.cycles": _LEAD_IN}
    yield from _alike(("run",), settings | brief, mirrored | brief, OTHER_MAP, view=modes)


_SCALE = 2.0
_POWERS_OF_SETTINGS = {
    r"(motor|load)\.inertia": 5,
    r"(motor|load)\.stiffness|.*_torque|.*torque_ripple": 3,
    r".*\.bearing_static_rating": 2,
    r"operation\.speed": -1,
    r".*\.(module|face_width|backlash|bore|.*diameter|bearings|depth|width|length|offset|duration|.*stiffness)": 1,
    r"gearbox\.position": 1,
    r".*\.(tip_relief|crowning|twist|lead_slope|misalignment|wear|runout|pitch_errors|error_amplitude|roughness)": 1,
    r".*\.(viscosity|conductivity)": 1,
}
_POWERS_OF_UNITS = {"n_per_mm_um": 0, "n_per_um": 1, "n_per_mm": 1, "w_per_mm": 1, "rad_per_s2": -2, "m_per_s": 0}
_POWERS_OF_UNITS |= {"urad": 0, "um": 1, "mm": 1, "n": 2, "w": 2, "nm": 3, "hz": -1, "rpm": -1}


def _scaled(values, powers):
    """By the first pattern of `powers` that a key matches."""
    scaled = dict(values)
    for key, value in values.items():
        power = next((power for pattern, power in powers.items() if re.fullmatch(pattern, key)), 0)
        if power and value is not None and not isinstance(value, str):
            scaled[key] = np.multiply(value, _SCALE**power).tolist()
    return scaled


def scale(settings):
    """Twice the size at the same stress and pitch-line speed gives the same picture.

    Viscosity and conductivity grow with it, which keeps Reynolds's and Péclet's numbers. Friction laws, the oil's
    drag and the ISO classes are fits with dimensions of their own, so they are left out.
    """
    settings = without(settings, _OIL_DRAG, _FUNCTIONS, _RANDOM, r"oil\..*")
    settings |= table("oil", viscosity=50, pressure_viscosity=18, temperature_viscosity=0.04, conductivity=0.14)
    settings |= {"mesh.friction": 0.06, "material.conductivity": 45, "pinion.roughness": 0.4, "gear.roughness": 0.4}
    settings |= {"gear.spall.depth": 0.2} if "gear.spall.length" in settings else {}
    for key in only(settings, r"\w+\.shaft\.diameter"):
        settings |= table(key.removesuffix(".diameter"), bearing_mean_diameter=55, bearing_static_rating=20000)
    units = {rf".*_{unit}((\.\w+)?\.\d+)?": power for unit, power in _POWERS_OF_UNITS.items()}

    def view(figures):
        """The recommended backlash follows a table."""
        return without(figures, "least_backlash_mm")

    larger = _scaled(settings, _POWERS_OF_SETTINGS)
    yield from _alike(("mesh", "run"), settings, larger, SAME_MAP, lambda f: _scaled(f, units), view)


# What vanishes changes nothing.

_NANOMETRE = 1e-3
_PATTERN = r"pattern_cycles|floquet_multiplier_max|lyapunov_exponent"
"""These count in periods of the excitation, which any tooth-to-tooth variation lengthens."""


def vanishing_errors(settings):
    """Errors and modifications of a nanometre change nothing."""
    tiny = {"mesh.error_amplitude": _NANOMETRE, "pair.misalignment": _NANOMETRE}
    tiny |= table("gear", runout=_NANOMETRE, wear=_NANOMETRE, profile_slope=_NANOMETRE, end_relief=_NANOMETRE)
    tiny |= {"gear.pitch_errors": [_NANOMETRE] + [0] * (TEETH[1] - 1)}
    yield from _alike(("mesh", "run"), settings, tiny | settings, OTHER_MAP, view=lambda all: without(all, _PATTERN))


def vanishing_faults(settings):
    """The smallest spall and crack that a case may have change nothing. A cracked gear has no root stress."""
    tiny = table("pinion.spall", tooth=11, length=0.02, depth=0.001) | table("gear.crack", tooth=2, depth=0.01)

    def view(figures):
        return without(figures, _PATTERN, "root_stress_gear_mpa")

    yield from _alike(("mesh", "run"), settings, tiny | settings, OTHER_MAP, view=view)


def vanishing_compliance(settings):
    """Supports 1000 times as stiff as the mesh, and a load with next to no inertia, change nothing.

    A load that changes with speed is a damper, which a load's shaft would part from the gear.
    """
    stiff = {} if only(settings, r"bearings\..*|gear\.shaft\..*") else {"bearings.stiffness": 2e5}
    stiff |= {} if only(settings, r"load\..*|operation\.speed_exponent") else table("load", inertia=1e-6, stiffness=2e4)

    def view(figures):
        return without(figures, r"(natural_frequencies_hz|modes|bearing_forces)\..*")

    yield from _alike(("mesh", "run"), settings, settings | stiff, OTHER_MAP, view=view)


# Two commands give the same.


def low_speed(settings):
    """`run` at low speed equals `losses`, and the STE of `mesh`. A missing tooth is an impact at any speed."""
    slow = _slow(without(settings, r"\w+\.missing_tooth"))
    run, shared = figures_of("run", slow), r"loss_(?!damping).*_w|efficiency|(in|out)put_power_w|\w+_temperature_c"
    expected = only(figures_of("losses", slow), shared)
    yield from _agree(expected, {key: run[key] for key in expected}, OTHER_MAP, ("losses", slow), ("run", slow))
    yield from _same_ripple("ste_with_friction_peak_to_peak_um", slow)

    slow = _lossless(slow)
    run, mesh = figures_of("run", slow), figures_of("mesh", slow)
    expected = only(mesh, "root_stress.*" if "gearbox.kind" in slow else "root_stress.*|face_load_factor") | only(
        figures_of("contact", slow), "pressure_max_mpa"
    )
    expected["dte_mean_um"] = mesh["ste_mean_um"]
    yield from _agree(expected, {key: run[key] for key in expected}, OTHER_MAP, ("mesh", slow), ("run", slow))
    yield from _same_ripple("ste_peak_to_peak_um", slow)


def _same_ripple(static_key, slow):
    expected = {"dte_peak_to_peak_um": figures_of("mesh", slow)[static_key]}
    found = only(figures_of("run", slow), "dte_peak_to_peak_um")
    yield from _agree(expected, found, OTHER_MAP + _PHASES, ("mesh", slow), ("run", slow))


def studies(settings):
    """`sweep` at a speed equals `run`, on the way up and down. So does a case of `compare`."""
    settings = _steady(settings)
    run = result_of("run", settings).summary
    sweep = result_of("sweep", settings).summary
    at = int(np.argmin(np.abs(np.subtract(sweep["speed_rpm"], settings["operation.speed"]))))
    swept = (flat({key: values[at] for key, values in sweep[way].items()}) for way in ("up", "down"))
    pairs = [("sweep", flat(run), found) for found in swept]
    compared = result_of("compare", settings).summary["cases"][0]
    pairs.append(("compare", _of_the_pair(run, settings), _of_the_pair(compared, settings)))
    for command, *both in pairs:
        expected, found = ({key: figures[key] for key in both[0] if key in both[1]} for figures in both)
        yield from _agree(expected, found, OTHER_MAP, ("run", settings), (command, settings))


RELATIONS = {
    relation.__name__: relation
    for relation in (
        commands,
        reports,
        hand,
        swap,
        coast,
        scale,
        vanishing_errors,
        vanishing_faults,
        vanishing_compliance,
        low_speed,
        studies,
    )
}


def failures(relation, settings):
    try:
        return list(relation(settings))
    except CommandError as error:
        return [str(error)]
