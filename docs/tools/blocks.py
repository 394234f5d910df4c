"""The generated parts of the manual, as Markdown."""

import math

from pairs import RPM, case
from published import COMPUTED, FORMULAS, MEASURED
from published.flank import HELICAL, SPUR, THREE_DIMENSIONAL
from published.gearboxes import COMMERCIAL, LIGATA_BEARINGS, LIN_PARKER, ligata_shares
from published.measured import TOBE_LIMITS, tobe_errors
from published.parted import PARTINGS
from published.rating import EXAMPLES
from published.rows import of

import dynamics
from losses._trapping import trapping
from scenarios._case.reference import reference_tables, train_reference_tables


def table(header, rows):
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in (header, ["---"] * len(header), *rows))


def equations():
    return f"```math\n{dynamics.equations_of_motion()._repr_latex_().strip('$')}\n```"


def convergence():
    """The crowned and relieved pairs that the validation page compares, on both grids."""
    figures = {
        "Mean stiffness (N/µm)": ("stiffness_mean_n_per_um", 1),
        "First STE harmonic (µm)": ("ste_harmonics_um.0", 3),
        "Pinion's root stress (MPa)": ("root_stress_pinion_mpa", 1),
    }
    rows = []
    for name, pair in (("Spur", SPUR), ("Helical, 20°", HELICAL)):
        for model, settings in (("standard", {}), ("fine", {"mesh__stiffness": "fine"})):
            values = [f"{of('mesh', pair, key, **settings)():.{digits}f}" for key, digits in figures.values()]
            rows.append([name, f'`"{model}"`', *values])
    return table(["Pair", "`mesh.stiffness`", *figures], rows)


def trapping_over_speed():
    rows = []
    for speed in (100, 500, 1500, 3000, 6000):
        rows.append([speed])
        for system in (case("lasri").system, case("fzg-c").system):
            pockets = trapping(system.pair, system.lubrication, speed * RPM)
            rows[-1] += [f"{100 * pockets.oil_fraction:.2g} %", f"{float(f'{pockets.power:.3g}'):g}"]
    return table(["Speed (rpm)", "`lasri`, jet: oil", "Loss (W)", "`fzg-c`, bath: oil", "Loss (W)"], rows)


def backlash_study():
    rows, values = [], [0, 0.4, 1.0]
    for name, command, example, key, digits in (
        ("Mean stiffness (N/µm)", "mesh", "admassie", "stiffness_mean_n_per_um", 1),
        ("DTE rms (µm)", "run", "admassie", "dte_rms_um", 3),
        ("Peak force (N)", "run", "admassie", "mesh_force_max_n", 0),
        ("Peak flash temperature (K)", "run", "admassie", "flash_rise_max_k", 0),
        ("Peak force, light load with ripple (N)", "run", "rattle", "mesh_force_max_n", 0),
    ):
        figures = [of(command, example, key, pair__backlash=value, solver__method="compiled")() for value in values]
        rows.append([name, *(f"{figure:.{digits}f}" for figure in figures)])
    return table(["Backlash (mm)", *values], rows)


def tobe():
    errors, parts = tobe_errors()[0], tuple(TOBE_LIMITS)
    methods = dict.fromkeys(method for method, _ in errors)
    return table(
        ["rms error (K)", *parts], [[method, *(f"{errors[method, part]:.1f}" for part in parts)] for method in methods]
    )


def _percent(share):
    """To two digits, rounded up, so that it is a bound."""
    step = max(10.0 ** math.floor(math.log10(max(100 * share, 1e-9)) - 1), 0.01)
    return f"{max(math.ceil(100 * share / step - 1e-9), 1) * step:.3g} %"


def _summary_line(section):
    worst = max(section.rows, key=lambda row: abs(row.ours() / row.theirs - 1))
    found, allowed = _percent(abs(worst.ours() / worst.theirs - 1)), _percent(max(row.within for row in section.rows))
    if worst.margin:
        found += f" ({abs(worst.ours() - worst.theirs):.1g} {section.unit})"
        allowed += f" + {worst.margin:g} {section.unit}"
    return [section.what, section.against, len(section.rows), found, allowed]


_SUMMARY_HEADER = ["What", "Against", "Figures", "Ours is within", "Tests allow"]


def summary():
    errors, (position, *_) = tobe_errors()
    worst = max(errors[method, "whole path"] for method in ("Blok", "transient"))
    limit = TOBE_LIMITS["whole path"]
    flash = ["Flash temperature", "Tobe and colleagues", len(position), f"{worst:.1f} K rms", f"{limit:g} K rms"]
    measured = [[what, f"**Measured:** {who}", *rest] for what, who, *rest in [*map(_summary_line, MEASURED), flash]]
    return table(_SUMMARY_HEADER, [*measured, *map(_summary_line, COMPUTED)])


def side_by_side(sections, theirs):
    lines = []
    for section in sections:
        for row in section.rows:
            ours, difference = f"{float(f'{row.ours():.4g}'):g}", f"{100 * (row.ours() / row.theirs - 1):+.1f} %"
            lines.append([section.what, row.quantity, row.theirs, ours, difference])
    return table(["What", "Where", theirs, "Ours", "Difference"], lines)


def ligata():
    shares = [ligata_shares(stiffness) for stiffness in LIGATA_BEARINGS]
    rows = [[name, *(f"{own[at]:.3f}" for own in shares)] for at, name in enumerate(("Lighter two", "Heavier two"))]
    return table(["Planets' bearings (N/µm)", *LIGATA_BEARINGS], rows)


def planetary_modes():
    cells = {}
    for row in LIN_PARKER.rows:
        cells.setdefault(row.quantity.split()[0].capitalize(), []).append(f"{row.theirs:g} / {row.ours():.1f}")
    return table(["Kind of mode", "Theirs / ours (Hz)"], [[kind, ", ".join(own)] for kind, own in cells.items()])


def worked_examples():
    """The safety factors of ISO's examples. Their load factors count only in the table of formulas."""
    columns = ["pinion.flank_safety", "gear.flank_safety", "pinion.root_safety", "gear.root_safety"]
    cells = {}
    for row in EXAMPLES.rows:
        example, key = row.quantity.split(": ")
        cells.setdefault(example, {})[key] = f"{row.theirs:g} / {row.ours():.4g}"
    header = ["Example: theirs / ours", "Pitting, pinion", "Pitting, gear", "Root, pinion", "Root, gear"]
    return table(header, [[example, *(own.get(key, "") for key in columns)] for example, own in cells.items()])


def three_dimensional():
    cells = {}
    for column, section in enumerate(THREE_DIMENSIONAL):
        for row in section.rows:
            line = cells.setdefault(row.quantity, [""] * len(THREE_DIMENSIONAL))
            line[column] = f"{row.theirs:#.3g} / {row.ours():#.3g}".replace(". ", " ").removesuffix(".")
    titles = [f"{section.what} ({section.unit})".removesuffix(" ()") for section in THREE_DIMENSIONAL]
    return table(["Reference / ours", *titles], [[name, *line] for name, line in cells.items()])


def partings():
    lines = [[each.quantity, f"{each.theirs:.4g}", f"{each.ours():.4g}", each.reason] for each in PARTINGS]
    return table(["Quantity", "Theirs", "Ours", "Why they differ"], lines)


BLOCKS = {
    "case keys": reference_tables,
    "train keys": train_reference_tables,
    "film keys": lambda: reference_tables(film=True, leaving_out=("material", "oil")),
    "equations": equations,
    "convergence": convergence,
    "trapping": trapping_over_speed,
    "backlash": backlash_study,
    "tobe": tobe,
    "summary": summary,
    "measurements": lambda: side_by_side(MEASURED, "Measured"),
    "ligata": ligata,
    "planetary modes": planetary_modes,
    "commercial": lambda: side_by_side(COMMERCIAL, "Theirs"),
    "worked examples": worked_examples,
    "three-dimensional": three_dimensional,
    "formulas": lambda: table(_SUMMARY_HEADER, map(_summary_line, FORMULAS)),
    "partings": partings,
}
