"""`gearpair run`: the time response."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from dynamics import simulate
from dynamics._contact.statics import path_stiffness, solve_statics
from dynamics._contact.train_statics import MeshLoad, mesh_loads
from dynamics._model.equilibrium import torque_at_input
from dynamics._model.layout import model_of
from dynamics._response import Histories, Response, spectrum
from dynamics._response.resonance import resonance_speed
from dynamics._response.results import Spread
from dynamics._response.spectra import order_cuts, poincare_section, spectrogram
from geometry import GearPair
from geometry._base.errors import collected_warnings, warn
from geometry._base.forks import ahead_of_need
from scenarios._case import Case, Source, as_case
from scenarios._commands.run.figures import governing_mesh, response_figures
from scenarios._formats.units import RPM
from scenarios._report import Result
from scenarios._result import SIDES, Columns, in_units
from scenarios._result.stages import mesh_figures, model_name
from scenarios._summary import common, oil_figures
from scenarios._summary.gearbox import deflection_arrays, mode_shape_arrays

_SPECTRA = {"dte": "um", "mesh_force": "n", "gear_acceleration": "rad_per_s2"}
_PAIR_BODIES = {"1": "pinion", "2": "gear"}
_HIGHEST_ORDER = 24
HARMONICS = 6
_SHOWN_ORDERS, _ABOVE_THE_MODE = 3.2, 1.3
"""A spectrogram reaches so many times the mesh frequency, and the first natural one."""
_DRIVES_DIFFER, _NEAR_RESONANCE = 1.1, 0.3
"""The drive matters if it moves the resonance by this factor, and the speed is above this share of the lower one."""


def run(
    case: Case | Source,
    *,
    histories: bool = True,
    progress: Callable[[float], None] | None = None,
    start: Mapping[str, float] | None = None,
) -> Result:
    """Simulate the vibration of a pair or a train over time: transmission error, forces, losses and film.

    Args:
        case: A `Case`, or anything that `scenarios.load_case` takes.
        histories: Whether to keep the time histories. Without them, memory does not grow with the length of the run.
        progress: A function that is called with the share done, from 0 to 1.
        start: Initial values by name in SI units, such as `{"dte": 5e-6, "dte_rate": 0.1}`; see `dynamics.simulate`.
            The default is static equilibrium.

    Returns:
        A `Result`, with the time histories in `Result.histories`.
    """
    case = as_case(case)
    side = case.operation.given_side
    early = ahead_of_need(partial(_statics_of_pair, case)) if _has_long_statics(case) else nullcontext()
    with collected_warnings() as warnings, early as statics_of_the_pair:
        options: dict[str, Any] = {"start": start, "histories": histories, "progress": progress, "others": True}
        response = simulate(case.system, case.operation, case.solver, **options)
        summary = response_figures(case, response) | _further_figures(case, response)
        summary |= oil_figures.churning_figures(case, abs(response.statistics["input_speed"].mean))
        summary |= drive_figures(case, response.torque, response.statistics["input_speed"].max)
        statics = statics_of_the_pair() if statics_of_the_pair else None

    tables, arrays = dict[str, Columns](), mode_arrays(response) | mode_shape_arrays(case.system, response.modes)
    mesh, shown, torque = case, response, response.torque
    if case._is_train:
        name = governing_mesh(response)
        loads = mesh_loads(case.system, torque_at_input(model_of(case.system), torque, side))
        mesh, shown, torque, side = case._mesh_cases()[name], response.meshes[name], loads[name].torque, 0
        tables |= _mesh_tables(case, response, summary["stages"]) | _sideband_spectra(case, response, summary["stages"])
    statics = statics or _statics(case, mesh, torque, side, response.torque)
    summary["face_load_factor"], tables["statics"] = statics.face_load_factor, statics.table
    if case._is_train:
        _add_face_load_factors(summary, loads, name)
    arrays |= statics.arrays
    tables |= common.root_tables(shown.root_stresses)
    if shown.contact:
        tables["contact"] = oil_figures.conditions_table(mesh, shown.contact)
    if shown.histories:
        tables |= {"histories": history_table(shown.histories)} | _signal_tables(case, shown, shown.histories)
        arrays["first_measured_sample"] = np.array(shown.histories.measured_from)
        arrays |= {} if case._is_steady else _spectrogram(shown, shown.histories)
    return common.result_of("run", case, warnings + common.bearing_warnings(case), summary, tables, arrays)


class _Statics(NamedTuple):
    face_load_factor: float
    table: Columns
    arrays: Columns


def _statics(case: Case, mesh: Case, torque: float, side: int, given_torque: float) -> _Statics:
    """Of one `mesh` under its own `torque`, with the shafts of the whole case under the given one."""
    pair, cycles = mesh.system.pair, _static_cycles(mesh.system.pair)
    with collected_warnings():  # These are only plots here, and `mesh` warns of their ranges.
        arrays = common.mesh_drawing(pair)
        arrays["iso_stiffness_n_per_um"] = np.array(common.iso_figures(pair)["iso_stiffness_n_per_um"])
        statics = solve_statics(mesh.system, torque, side, cycles=cycles)
        table = common.statics_table(statics, path_stiffness(mesh.system, torque, side, cycles))
        arrays |= deflection_arrays(case.system, given_torque, case.operation.given_side, statics)
    return _Statics(statics.face_load_factor, table, arrays)


def _add_face_load_factors(summary: dict[str, Any], loads: Mapping[str, MeshLoad], governing: str) -> None:
    """To each stage. The `governing` mesh has its own at the top already, and the others take their teeth as alike."""
    for name, figures in mesh_figures(summary["stages"]).items():
        if (mesh := model_name(name, figures)) == governing:
            figures["face_load_factor"] = summary["face_load_factor"]
            continue
        with collected_warnings():  # `mesh` warns of their ranges.
            statics = solve_statics(loads[mesh].system, loads[mesh].torque, 0, even=True)
        figures["face_load_factor"] = statics.face_load_factor


def _has_long_statics(case: Case) -> bool:
    """Whether it is a pair in a steady run, with a pattern of teeth to solve."""
    return case._is_steady and not case._is_train and not all(gear.teeth_alike for gear in case.system.pair.gears)


def _statics_of_pair(case: Case) -> _Statics:
    """They need no response, so a spare core can solve them meanwhile."""
    torque = case.operation.point()[1]
    return _statics(case, case, torque, case.operation.given_side, torque)


def _static_cycles(pair: GearPair) -> int:
    """With pitch errors on both gears, no two cycles of the hunting pattern are alike. The response covers them all,
    and the statics beside it show each tooth once. Zero stands for the whole pattern."""
    return max(gear.teeth for gear in pair.gears) if all(any(gear.pitch_errors or ()) for gear in pair.gears) else 0


def _mesh_tables(case: Case, response: Response, stages: dict[str, Any]) -> dict[str, Columns]:
    """Of a train: the DTE and the force of every mesh, and each stage's orders."""
    if not response.histories:
        return {}
    columns = {"time_s": response.histories.time, "input_speed_rpm": response.histories.input_speed}
    for name, mesh in response.meshes.items():
        assert mesh.histories
        columns |= {f"{name}_dte_um": mesh.histories.dte, f"{name}_mesh_force_n": mesh.histories.mesh_force}
    tables = {"mesh_histories": in_units(columns)}
    for name, figures in mesh_figures(stages).items() if case._is_steady else ():
        tables[f"orders_{name.replace('.', '_')}"] = _orders(case, response.meshes[model_name(name, figures)])
    return tables


def _sideband_spectra(case: Case, response: Response, stages: dict[str, Any]) -> dict[str, Columns]:
    """Of each mesh whose teeth differ, unless it governs. Only the first planet has a crack or a spall."""
    tables, cases, governing = {}, case._mesh_cases(), governing_mesh(response)
    for name, figures in mesh_figures(stages).items() if case._is_steady else ():
        has_planet_fault = "planet" in figures and case.system.stages[name.partition(".")[0]].pair.gear.faults
        mesh = model_name(name, figures | {"planet": 1} if has_planet_fault else figures)
        own, alike = response.meshes[mesh], all(gear.teeth_alike for gear in cases[mesh].system.pair.gears)
        if own.histories and not alike and mesh != governing:
            tables[f"spectra_{name.replace('.', '_')}"] = _spectra(own, own.histories)
    return tables


def drive_figures(case: Case, torque: float, fastest: float) -> dict[str, Any]:
    """The speed of the mesh resonance. Warns if the drive is not given, and the other one would put it elsewhere.

    A train has no one such speed.
    """
    if case._is_train:
        return {}
    system, side, held = case.system, case.operation.given_side, case.operation.drive == "speed"
    with collected_warnings():
        own = resonance_speed(system, torque, side, held)
        chosen = bool(case._whole) or "drive" in case._file.operation.model_fields_set
        other = own if chosen else resonance_speed(system, torque, side, False)
    if max(own, other) > _DRIVES_DIFFER * min(own, other) and fastest > _NEAR_RESONANCE * min(own, other):
        warn(
            "operation.drive is not given, so the speed is imposed rigidly on the pinion, and the mesh resonates at "
            f'{own / RPM:.0f} rpm. With drive = "torque" both gears are free to vibrate, as ISO 6336 assumes and as '
            f"a flexible shaft allows, and it resonates at {other / RPM:.0f} rpm. Choose the drive that matches your "
            "machine."
        )
    return in_units({"resonance_speed_rpm": own})


def _further_figures(case: Case, response: Response) -> dict[str, Any]:
    """What a single run says beyond a study's runs."""
    return {
        "other_response_dynamic_factor": response.others[0].dynamic_factor if response.others else None,
        "other_responses": [common.attractor_figures(other) for other in response.others],
        "modes": common.mode_figures(response.modes),
        "bearing_forces": _bearing_figures(case, response),
    }


def _bearing_figures(case: Case, response: Response) -> dict[str, dict[str, float]]:
    """A shaft that has only members of planetary sets does not vibrate radially, so those forces are constant."""
    model = model_of(case.system)
    constant = {name: Spread(force, 0.0, force, force) for name, force in model.preloads.items()}
    spreads = constant | {name: response.statistics[f"bearing_{name}"] for name in model.bearing_forces}
    return {name: {f"{kind}_n": value for kind, value in vars(spread).items()} for name, spread in spreads.items()}


def mode_arrays(response: Response) -> Columns:
    """Each coordinate's share of each mode's kinetic energy."""
    return {
        "mode_coordinates": np.array(list(response.modes[0].energy)),
        "mode_energy": np.array([list(mode.energy.values()) for mode in response.modes]),
    }


def history_table(histories: Histories) -> Columns:
    units = {"time": "s", "dte": "um", "dte_rate": "mm_per_s", "input_torque": "nm"}
    units |= {f"{name}_force": "n" for name in ("mesh", "tangential", "radial", "axial")}
    units |= {
        f"{side}_{name}": unit for name, unit in (("speed", "rpm"), ("acceleration", "rad_per_s2")) for side in SIDES
    }
    columns = {f"{name}_{unit}": getattr(histories, name) for name, unit in units.items()}
    columns |= {
        f"{side}_pitch_line_acceleration_m_per_s2": values
        for side, values in zip(SIDES, histories.pitch_line_accelerations, strict=True)
    }
    for name, values in histories.centre_accelerations.items():
        axis, _, body = name.partition("_")
        columns[f"{_PAIR_BODIES.get(body, body)}_{axis}_acceleration_m_per_s2"] = values
    columns |= {f"tooth_pair_{i}_force_n": force for i, force in enumerate(histories.tooth_forces, 1)}
    columns |= {f"bearing_{name}_force_n": force for name, force in histories.bearing_forces.items()}
    for name, force in histories.forces.items():
        columns |= {f"force_{name}_si": force, f"force_{name}_displacement_si": histories.displacements[name]}
    columns |= {} if histories.tilt is None else {"tilt_deg": histories.tilt}
    return in_units(columns | {"mesh_cycles": histories.phase})


def _spectra(response: Response, histories: Histories) -> Columns:
    """Of the part that the statistics cover."""
    measured = slice(histories.measured_from, None)
    signals = np.array([getattr(histories, name)[measured] for name in _SPECTRA])
    frequency, amplitudes = spectrum(histories.time[measured], signals, response.period is not None)
    wanted = frequency <= max(_HIGHEST_ORDER * response.mesh_frequency, 2 * response.natural_frequencies[-1])
    names = ("frequency_hz", *(f"{name}_{unit}" for name, unit in _SPECTRA.items()))
    return in_units({name: values[wanted] for name, values in zip(names, (frequency, *amplitudes), strict=True)})


def _signal_tables(case: Case, response: Response, histories: Histories) -> dict[str, Columns]:
    tables = {"spectra": _spectra(response, histories)}
    if case._is_steady:
        dte, rate = poincare_section(response)
        tables["orders"] = _orders(case, response)
        tables["poincare"] = in_units({"dte_um": dte, "dte_rate_mm_per_s": rate})
    return tables


def _orders(case: Case, response: Response) -> Columns:
    orders = np.arange(1, HARMONICS + 1)
    return {"order": orders} | order_columns(order_cuts(response, orders.astype(float), case._is_train))


def order_columns(cuts: Mapping[str, np.ndarray]) -> Columns:
    return in_units({f"{name}_{'um' if name == 'dte' else 'n'}": values for name, values in cuts.items()})


def _spectrogram(response: Response, histories: Histories) -> Columns:
    fastest = response.mesh_frequency * histories.pinion_speed.max() / abs(response.statistics["pinion_speed"].mean)
    highest = max(_SHOWN_ORDERS * fastest, _ABOVE_THE_MODE * response.natural_frequencies[0])
    found = spectrogram(histories.time, histories.dte, highest)
    names = "spectrogram_time_s", "spectrogram_frequency_hz", "spectrogram_dte_um"
    return in_units(dict(zip(names, found, strict=True))) if found else {}
