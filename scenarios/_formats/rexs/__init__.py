"""Gear stages from REXS models, the exchange format of gearbox design tools."""

from pathlib import Path

from scenarios._formats.rexs.draft import Imported
from scenarios._formats.rexs.parse import REXS_SUFFIXES, model_name
from scenarios._formats.rexs.stages import Stage, list_stages

__all__ = ["REXS_SUFFIXES", "Imported", "Stage", "list_stages", "model_name", "read_stage"]


def read_stage(path: Path, number: int | str) -> Imported:
    """See `importer.read_stage`. Its modules are loaded only for a case that needs them."""
    from scenarios._formats.rexs import importer

    return importer.read_stage(path, number)
