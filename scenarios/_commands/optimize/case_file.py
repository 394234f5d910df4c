"""The case file with the micro-geometry that `optimize` chose."""

import itertools
from pathlib import Path
from typing import Any

from geometry._base.errors import warn
from scenarios._case import unit_of
from scenarios._case.settings import apply_settings
from scenarios._case.validate import Data
from scenarios._commands.optimize.verdict import torque_text
from scenarios._formats.toml_writer import toml_lines
from scenarios._report import Result

NAME = "optimized.toml"


def _data(result: Result) -> Data:
    return apply_settings(result.case, result.summary["settings"])


def case_bytes(result: Result) -> bytes:
    """The whole case, with any tables that it named written out."""
    summary = result.summary

    def remark(dotted: str, value: Any) -> str:
        if dotted not in summary["settings"]:
            return ""
        unit = "" if isinstance(value, str) else unit_of(dotted)
        return f"chosen, {unit}" if unit else "chosen"

    torques = ", ".join(torque_text(torque) for torque in summary["torques_nm"])
    stage = "".join(f" of stage {row['value']}" for row in result.inputs if row["key"] == "stage")
    lines = [f"# The marked keys were chosen by gearpair optimize, for {torques} N·m on the pinion{stage}."]
    lines += [f"# Tolerance: {name} ±{size:g} µm." for name, size in summary["tolerances_um"].items()]
    lines += toml_lines(_data(result), remark, {})
    return ("\n".join(lines) + "\n").encode()


def case_path(result: Result, folder: Path, earlier: Result | None = None) -> Path:
    """Where its file goes. It replaces only the unedited file of an earlier search, unless it started from that."""
    ours = {case_bytes(result)}
    if earlier and earlier.kind == "optimize" and _data(earlier) != result.case:
        ours.add(case_bytes(earlier))
    numbered = (folder / NAME.replace(".", f"-{number}.") for number in itertools.count(2))
    for path in itertools.chain([folder / NAME], numbered):
        if not path.exists() or (path.is_file() and path.read_bytes() in ours):
            break
    return path


def own_files(result: Result, folder: Path, earlier: Result | None) -> dict[str, bytes]:
    name = case_path(result, folder, earlier).name
    if name != NAME:
        warn(f"{folder / NAME} is a case of your own, so it stays. The new one is {name}.")
    return {name: case_bytes(result)}
