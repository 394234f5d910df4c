"""`gearpair losses`: the losses at the case's point or over a cycle, with a map over speed and torque."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dynamics._contact.checks import check_gearbox
from dynamics._efficiency.cycle import Cycle, over_cycle
from dynamics._efficiency.flows import GearboxFlows
from dynamics._efficiency.heat import working_model
from dynamics._efficiency.loss_model import LossModel
from dynamics._efficiency.point import point_of
from dynamics._efficiency.power import Flows
from dynamics._efficiency.spread import efficiency_range, rival_losses
from geometry._base.errors import collected_warnings, warn
from losses._drag import MODELS, warn_if_apart
from scenarios._case import Case, Source, as_case
from scenarios._case.load_tables.cycle import CycleTable, cycle_of
from scenarios._commands.losses import efficiency_map, figures
from scenarios._formats.files import FileName
from scenarios._report import Result
from scenarios._result import Columns, as_lists, in_units
from scenarios._summary import common, oil_figures

_MOST_MAP_WARNINGS = 3
_MOST_LISTED = 200
"""Rows of a duty table in the summary. The CSV file has them all."""


def losses(
    case: Case | Source,
    table: FileName | None = None,
    *,
    speeds: Sequence[float] | None = None,
    torques: Sequence[float] | None = None,
    columns: Mapping[str, str] | None = None,
) -> Result:
    """Find the power losses and the efficiency of a pair or a train, without vibration.

    Args:
        case: A `Case`, or anything that `scenarios.load_case` takes.
        table: The file of a duty table or a time history, over which the losses are averaged. The default is the case's
            `operation.history`, or else its operating point.
        speeds: The speeds (rpm) of the efficiency map.
        torques: The torques (N·m) of that map, negative in coast.
        columns: What a column of the table holds, if its heading is not understood: `{"Channel 1": "speed [Hz]"}`.

    Returns:
        A `Result`, with the losses by cause and the efficiency map.
    """
    case = as_case(case)
    with collected_warnings() as warnings:
        check_gearbox(case.system)
        rows = cycle_of(case, table, columns)
        cycle = rows.cycle if rows else _own_point(case)
        axes = efficiency_map.axes(LossModel.of(case.system), cycle, speeds, torques)
        model, flows, summary = _over_table(case, rows) if rows else _at_point(case)
        summary |= _by_other_models(case, model, cycle, flows) | (rows.read_as if rows else {})
    with collected_warnings() as further:
        summary["efficiency_map"], tables = efficiency_map.efficiency_map(model, axes, cycle.side)
        if rows:
            tables["cycle"] = _rows(model, rows, flows)
        else:
            tables["losses_over_speed"] = efficiency_map.over_speed(model, axes, cycle)
    if rows and rows.times is None and len(rows.names) <= _MOST_LISTED:
        summary["cycle"] = as_lists(tables["cycle"])
    in_map = [f"In the efficiency map: {message}" for message in further if message not in warnings]
    result = common.result_of("losses", case, warnings + in_map[:_MOST_MAP_WARNINGS], summary, tables)
    if rows is None or table is None:
        return result
    inputs = [row for row in result.inputs if row["key"] not in rows.replaces]
    return replace(result, inputs=[*inputs, {"key": "table", "value": rows.name, "unit": "", "given": True}])


def _own_point(case: Case) -> Cycle:
    speed, torque = case.operation.point()
    return Cycle(np.array([speed]), np.array([torque]), case.operation.given_side, np.ones(1), np.zeros(1, int))


def _at_point(case: Case) -> tuple[LossModel, GearboxFlows, dict[str, Any]]:
    (speed, torque), side = case.operation.point(), case.operation.given_side
    model = working_model(case.system, case.operation)
    steady, flows = point_of(model, speed, torque, side)
    return model, flows, figures.at_point(case, model, steady, flows)


def _over_table(case: Case, rows: CycleTable) -> tuple[LossModel, GearboxFlows, dict[str, Any]]:
    """One mesh of a train has the oil of the whole at the case's point."""
    model, flows = over_cycle(oil_figures.working_system(case) if case._whole else case.system, rows.cycle)
    if case._whole:
        model = working_model(case.system, case.operation)  # With the housing, in which the teeth are warmer.
    return model, flows, figures.over_cycle(case, model, flows, rows.cycle.weights, rows.timed)


def _by_other_models(case: Case, model: LossModel, cycle: Cycle, flows: Flows) -> dict[str, Any]:
    """A friction coefficient that the case gives is taken as known. The default one, and a law, are not."""
    assumed, meshes = oil_figures.stages_with_assumed_friction(case), {each.stage: each.system for each in model.groups}
    uncertain = [
        stage
        for stage, mesh in meshes.items()
        if (stage in assumed or isinstance(mesh.mesh.friction, str)) and not mesh.lubrication.oil.dry
    ]
    rivals = rival_losses(model, cycle, flows, uncertain)
    means = {cause: dict.fromkeys(models, 0.0) for cause, models in MODELS.items()}
    for cause, models in rivals.items():
        means[cause] = {name: float(np.average(power, weights=cycle.weights)) for name, power in models.items()}
    warn_if_apart(means["churning"])
    if assumed:
        warn(oil_figures.assumed_friction(meshes[assumed[0]]))
    powers = {f"{cause}_{name.replace('-', '_')}_w": p for cause, each in means.items() for name, p in each.items()}
    return in_units(powers) | {"efficiency_range": list(efficiency_range(flows, cycle, rivals))}


def _rows(model: LossModel, rows: CycleTable, flows: GearboxFlows) -> Columns:
    """The table's own rows with their losses, and the energy lost in each row or up to its time."""
    cycle = rows.cycle
    energy = np.bincount(cycle.rows, cycle.weights * flows.total_loss, len(rows.speeds))
    if rows.times is None:
        shares: Columns = {"duty_fraction": cycle.weights / cycle.weights.sum()}
        last = {"energy_lost_kj": energy} if rows.timed else {}
    else:
        shares, last = {}, {"energy_lost_kj": np.append(0.0, np.cumsum(energy[:-1]))}
        flows = efficiency_map.flows_at_rows(model, rows.speeds, rows.torques, cycle.side)
    return rows.as_columns() | in_units(shares | efficiency_map.flow_columns(flows) | last)
