"""`gearpair rate`: ISO 6336 under the standard's load factors and under simulated ones, at a point or over a table."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from dynamics import simulate
from dynamics._contact.checks import check_gearbox
from dynamics._efficiency.cycle import over_cycle
from dynamics._efficiency.heat import at_working_temperature
from dynamics._rating.gearbox import MeshRating, rate_mesh
from dynamics._rating.meshes import Duty, Running, rated_meshes
from dynamics._rating.simulated_duty import SimulatedDuty, simulate_duty
from dynamics._rating.simulated_point import SimulatedPoint, simulate_point
from dynamics._response.results import Response
from geometry._base.errors import ComputationError, InputError, collected_warnings, warn
from scenarios._case import Case, Source, as_case
from scenarios._case.build_rating import build_basis, has_limits
from scenarios._case.inputs import table_inputs
from scenarios._case.load_tables.cycle import cycle_of
from scenarios._case.schema import CaseFile
from scenarios._commands.rate.basis import basis_figures
from scenarios._commands.rate.causes import duty_causes, point_causes
from scenarios._commands.rate.columns import along_path, over_speed, row_damages, spectrum, table_rows
from scenarios._commands.rate.duty import TableDuty, table_duty
from scenarios._commands.rate.figures import rating_figures
from scenarios._commands.rate.lewis import has_lewis_limits, lewis_figures, lewis_inputs
from scenarios._commands.rate.weakest import FLANKS, Figures, lowest_safeties, weakest
from scenarios._formats.files import FileName
from scenarios._report import Result
from scenarios._result import SIDES, Columns, Input, in_units
from scenarios._summary import common

_NO_LIMITS = (
    "strength.flank_limit and strength.root_limit: are required for each gear that is not of steel. For Lewis and "
    "Buckingham alone, give rating.bending_endurance and rating.surface_endurance."
)


def rate(case: Case | Source, table: FileName | None = None, *, columns: Mapping[str, str] | None = None) -> Result:
    """Rate a pair or a train by ISO 6336:2019, for pitting, root breakage, scuffing and micropitting.

    Args:
        case: A `Case`, or anything that `scenarios.load_case` takes.
        table: The file of a duty table or a time history. The safety is then that of Miner's sum, by ISO 6336-6. The
            default is the case's `operation.history`, or else its operating point.
        columns: What a column of the table holds, if its heading is not understood: `{"Channel 1": "speed [Hz]"}`.

    Returns:
        A `Result`. `summary["iso"]` has the safety factors under the standard's load factors, and
        `summary["simulated"]` under the simulated ones. A train has both for each stage. A single operating point also
        gets the check of Lewis and Buckingham, whose `strength_passes` and `wear_passes` are None above 400 HB.
    """
    case = as_case(case)
    whole = case._whole or case
    with collected_warnings() as warnings:
        check_gearbox(whole.system)
        if whole.system.forces:
            load = float(whole.operation.at(np.zeros(1))[1][0]), whole.operation.given_side
            warn(*common.load_warnings(whole, *load, "The rating takes its nominal load from the given torque alone."))
        rows = cycle_of(whole, table, columns)
        job = _Job.of(whole, table_duty(rows, whole.system.ratio) if rows else None)
        names = [name for name, file in job.files.items() if case._is_train or file is case._file]
        summary, tables = _rated(job, names, case._is_train)
    result = common.result_of("rate", case, warnings, summary | (rows.read_as if rows else {}), tables)
    return replace(result, inputs=_inputs(case, job, result.inputs, table is not None))


@dataclass(frozen=True, eq=False)
class _Job:
    """A whole pair or train, with each mesh's case file and its operating points, by the meshes' names."""

    case: Case
    table: TableDuty | None
    files: dict[str, CaseFile]
    runnings: dict[str, Running]

    @classmethod
    def of(cls, case: Case, table: TableDuty | None) -> "_Job":
        duty, temperature = table.duty if table else _own_point(case), _oil_temperature(case, table)
        files, runnings = {}, {}
        for name, mesh in rated_meshes(case.system).items():
            files[name] = file = case._pairs[name].file if case._is_train else case._pair_file
            if not (has_limits(file, mesh.pair) or (has_lewis_limits(file, mesh.pair) and table is None)):
                raise InputError(_NO_LIMITS)
            if temperature:
                lubrication = replace(mesh.system.lubrication, oil=mesh.system.lubrication.oil.at(temperature))
                mesh = replace(mesh, system=replace(mesh.system, lubrication=lubrication))
            basis = build_basis(file, mesh.pair, table.life if table else None)
            if table and (basis.application_factor or 1) != 1:
                warn(
                    "rating.application_factor is left out, because in ISO 6336-6 the load spectrum already includes "
                    "the overloads."
                )
            runnings[name] = Running(mesh, replace(basis, is_load_spectrum=True) if table else basis, duty)
        return cls(case, table, files, runnings)


def _own_point(case: Case) -> Duty:
    speed, torque = case.operation.point()
    at_input = torque / case.system.ratio if case.operation.given_side else torque
    return Duty(np.array([speed]), np.array([at_input]), np.ones(1))


def _oil_temperature(case: Case, table: TableDuty | None) -> float | None:
    """That of the heat balance, if the case has a housing."""
    if case.system.lubrication.housing is None:
        return None
    heated = (
        over_cycle(case.system, table.table.cycle)[0] if table else at_working_temperature(case.system, case.operation)
    )
    return heated.lubrication.oil.temperature


def _rated(job: _Job, names: list[str], is_train: bool) -> tuple[Figures, dict[str, Columns]]:
    """The summary and the tables for the meshes of these names. A mesh that has no limits gets only Lewis's check."""
    limited = {name: each for name, each in job.runnings.items() if has_limits(job.files[name], each.pair)}
    ratings = {"iso": {name: rate_mesh(running) for name, running in limited.items()}}
    simulation = _simulated(job, ratings["iso"])
    if simulation:
        ratings["simulated"] = {name: rate_mesh(running, simulation.factors[name]) for name, running in limited.items()}
    response = None if job.table else _own_response(job.case, simulation)

    meshes, tables = {}, dict[str, Columns]()
    for name in names:
        figures = _mesh_figures(job, name, ratings, simulation)
        meshes[name] = figures | ({} if job.table else lewis_figures(job.files[name], job.runnings[name], response))
        if name in limited:
            own = _mesh_tables(job, name, ratings, simulation)
            tables |= {f"{name}.{key}" if is_train else key: table for key, table in own.items() if table}
    if found := weakest(meshes):
        place = SIDES.index(found["gear"]), found["mode"], FLANKS.index(found["side"])
        tables |= spectrum(ratings[found["loads"]][found["mesh"]], *place)
        found["mesh"] = found["mesh"] if is_train else ""
    whole = {"ratio": job.case.system.ratio, "stages": _by_stage(meshes)} if is_train else meshes[names[0]]
    point = {} if job.table else in_units({"input_speed_rpm": job.case.operation.point()[0]})
    return whole | point | {"weakest": found, "lowest": lowest_safeties(meshes)}, tables


def _simulated(job: _Job, iso: Mapping[str, MeshRating]) -> SimulatedPoint | SimulatedDuty | None:
    """A simulation that breaks down leaves the standard's rating standing."""
    case = job.case
    if not iso:
        return None
    try:
        if job.table:
            meshes = {name: running.mesh for name, running in job.runnings.items()}
            return simulate_duty(case.system, meshes, job.table.duty, case.operation, case.solver)
        application = max(float(rating.ledger["K_A"][0]) for rating in iso.values())
        return simulate_point(case.system, job.runnings, application, case.operation, case.solver)
    except ComputationError as error:
        warn(f"There is no rating under simulated loads. {error}")
        return None


def _own_response(case: Case, simulation: SimulatedPoint | SimulatedDuty | None) -> Response | None:
    """That of the case's own operation, which is beside Buckingham's dynamic load."""
    if isinstance(simulation, SimulatedPoint):
        is_same = np.allclose(simulation.operation.point(), case.operation.point(), rtol=1e-9, atol=0)
        if is_same and case.operation.drive != "free" and not case.operation.speed_exponent:
            return simulation.response
    try:
        return simulate(case.system, case.operation, case.solver, histories=False)
    except ComputationError as error:
        warn(f"There is no simulated peak load. {error}")
        return None


Ratings = Mapping[str, Mapping[str, MeshRating]]
"""By the kind of load factors, and by the mesh's name."""


def _mesh_figures(job: _Job, name: str, ratings: Ratings, simulation: SimulatedPoint | SimulatedDuty | None) -> Figures:
    running, table = job.runnings[name], job.table
    figures = {} if table else in_units({"speed_rpm": running.speed[0], "torque_nm": running.torque[0]})
    figures |= basis_figures(job.files[name], running, bool(table and table.life), bool(table))
    figures |= {"iso": None, "simulated": None}
    for loads, own in ratings.items():
        if name in own:
            figures[loads] = rating_figures(list(own.values()), own[name], table)
    if figures["simulated"]:
        both = ratings["iso"][name], ratings["simulated"][name]
        if isinstance(simulation, SimulatedPoint):
            figures["simulated"]["causes"] = point_causes(*both, simulation)
        elif simulation and table:
            figures["simulated"]["causes"] = duty_causes(*both, list(ratings["simulated"].values()), simulation, table)
    return figures


def _mesh_tables(
    job: _Job, name: str, ratings: Ratings, simulation: SimulatedPoint | SimulatedDuty | None
) -> dict[str, Columns]:
    tables = {"along_path": along_path({loads: own[name] for loads, own in ratings.items()})}
    if isinstance(simulation, SimulatedPoint):
        tables["over_speed"] = over_speed(job.runnings[name], simulation)
    if job.table:
        tables["damage"] = table_rows(job.table)
        for loads, own in ratings.items():
            tables["damage"] |= row_damages(list(own.values()), own[name], job.table, loads)
    return tables


def _by_stage(meshes: Mapping[str, Figures]) -> dict[str, Figures]:
    stages: dict[str, Figures] = {}
    for name, figures in meshes.items():
        stage, _, kind = name.partition(".")
        stages[stage] = stages.get(stage, {}) | ({kind: figures} if kind else figures)
    return stages


def _inputs(case: Case, job: _Job, rows: list[Input], has_table: bool) -> list[Input]:
    """A table takes the place of the operating point. One mesh at one point lists all that Lewis's check uses."""
    if job.table:
        named: list[Input] = [{"key": "table", "value": job.table.table.name, "unit": "", "given": True}]
        return [row for row in rows if row["key"] not in job.table.table.replaces] + named if has_table else rows
    if case._is_train:
        return rows
    with collected_warnings():
        used = lewis_inputs(case._pair_file, case.system.pair)
    life = next(running.basis.life for name, running in job.runnings.items() if job.files[name] is case._file)
    derived = {f"rating.{key}": value for key, value in (used | {"life": life}).items()}
    own = [
        row | {"value": used["hardness"], "unit": "HB"} if row["key"] == "rating.hardness" else row
        for row in table_inputs(case._pair_file.rating, derived, "rating.")
    ]
    return [*(row for row in rows if not row["key"].startswith("rating.")), *own]
