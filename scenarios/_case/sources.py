"""Where a case's data comes from: a TOML file, a REXS stage, or a shipped example."""

import os
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from geometry._base.errors import InputError, warn
from scenarios._case.keys import nearest
from scenarios._case.validate import Data
from scenarios._examples import examples
from scenarios._formats.rexs import REXS_SUFFIXES, list_stages, model_name, read_stage
from scenarios._formats.text import read_toml

Source = str | os.PathLike[str] | Mapping[str, Any]
ALL_STAGES = "all"


def stage_choice(stage: int | str | None) -> int | str | None:
    """A whole number as such, although it was typed as text."""
    if not isinstance(stage, str):
        return stage
    text = stage.strip()
    return int(text) if re.fullmatch(r"[-+]?[0-9]{1,9}", text) else ALL_STAGES if text.lower() == ALL_STAGES else text


def find(source: str | os.PathLike[str]) -> Path:
    """The file of that name, or else the shipped example."""
    if os.path.isfile(source):
        return Path(source)
    if str(source) in examples():
        return examples()[str(source)]
    what = "is a folder, not a file" if os.path.isdir(source) else "no such file or shipped example"
    raise InputError(f"{source}: {what}.{nearest(str(source), examples())}")


def stage_list(path: Path) -> str:
    lines = ["Choose a stage with --stage N, or the whole gearbox with --stage all:"]
    for stage in list_stages(path):
        remark = " (only with --stage all)" if stage.kind == "planetary" else " (unsupported)"
        lines.append(f"  {stage.number}: {stage.name}, {stage.description}{'' if stage.supported else remark}")
    return "\n".join(lines)


class Read(NamedTuple):
    """The data, a short name, the folder that its file names count from, and by key what a REXS import guessed."""

    data: Data
    name: str
    folder: Path
    guesses: Mapping[str, str] = {}


def imported_name(model: Path, stage: int | str) -> str:
    return model_name(model) if stage == ALL_STAGES else f"{model_name(model)}-stage{stage}"


def is_rexs(source: Source) -> bool:
    return isinstance(source, str | os.PathLike) and Path(source).suffix.lower() in REXS_SUFFIXES


def read_source(source: Source, stage: int | str | None = None, given: Collection[str] = ()) -> Read:
    """`stage` is a number or "all", and only a REXS model takes it. `given` are the keys that the user sets."""
    if not isinstance(source, str | os.PathLike | Mapping):
        raise InputError(f"A case is a file, an example's name or a dictionary of tables, not {type(source).__name__}.")
    path = None if isinstance(source, Mapping) else find(source)
    if path is None:
        return Read(dict(source), "case", Path())  # type: ignore[arg-type]
    if not is_rexs(path):
        return Read(read_toml(path), path.stem, path.parent)
    if stage is None:
        raise InputError(f"{path.name} is a REXS model. {stage_list(path)}")
    imported = read_stage(path, stage).with_given(given)
    warn(*imported.warnings())
    return Read(imported.data, imported_name(path, stage), path.parent, imported.guesses)
