"""Gear stages from REXS models, the exchange format of gearbox design tools."""

from scenarios._formats.rexs.draft import Imported
from scenarios._formats.rexs.importer import read_stage
from scenarios._formats.rexs.parse import REXS_SUFFIXES, model_name
from scenarios._formats.rexs.stages import Stage, list_stages

__all__ = ["REXS_SUFFIXES", "Imported", "Stage", "list_stages", "model_name", "read_stage"]
