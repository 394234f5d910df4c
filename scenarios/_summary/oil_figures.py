"""Losses, temperatures and films as the figures of a summary."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dynamics import System
from dynamics._efficiency.heat import at_working_temperature, working_model, working_point
from dynamics._efficiency.loss_model import LossModel
from dynamics._efficiency.power import Flows, Power
from dynamics._efficiency.spread import drag_by_model
from dynamics._train import PAIR
from losses._conditions import Conditions
from losses._drag import warn_if_apart
from losses._film import DRY, regime
from losses._heat import bulk_rise, cooled_to
from losses._trapping import air_pumping
from scenarios._case import Case
from scenarios._result import SIDES, Columns, in_units


def power_figures(power: Power | Flows) -> dict[str, Any]:
    """Of one point, or as columns over many."""
    losses = {f"loss_{name}_w": loss for name, loss in power.losses.items()}
    return in_units(
        {"input_power_w": power.input, "output_power_w": power.output, **losses, "efficiency": power.efficiency}
    )


def working_system(case: Case) -> System:
    return at_working_temperature(case.system, case.operation)


def temperature_figures(
    case: Case, power: Power, meshes: Mapping[str, Mapping[str, float]] | None = None
) -> dict[str, float]:
    """The oil's and the hottest teeth's. A train needs the losses of its `meshes`, by their names.

    In a housing they are those that this power keeps up, or that a transient starts with.
    """
    model = LossModel.of(case.system)
    oil, of_meshes = cooled_to(model.oiled_meshes, power.total_loss), meshes or {model.groups[0].names[0]: power.losses}
    friction = {name: losses["friction"] for name, losses in of_meshes.items()}
    if model.lubrication.housing and (case._whole or not case.operation.steady):
        working = working_point(case.system, case.operation)
        oil, friction = working.temperature, working.friction
    bulk = max(
        teeth_temperature(case, group.system, friction[name]) for group in model.at(oil).groups for name in group.names
    )
    return in_units({"oil_temperature_c": oil, "bulk_temperature_c": bulk})


def churning_figures(case: Case, speed: float) -> dict[str, Any]:
    """What a run's losses rest on: the churning by each model, and whether the friction is only the default."""
    models = drag_by_model(working_model(case.system, case.operation), "churning", np.array([speed]))
    powers = {name: float(power[0]) for name, power in models.items()}
    warn_if_apart(powers)
    figures = {f"churning_{name.replace('-', '_')}_w": power for name, power in powers.items()}
    return figures | {"friction_assumed": bool(stages_with_assumed_friction(case))}


def trapping_figures(system: System, speed: float, coasting: bool, total: float) -> dict[str, float]:
    """The pockets' loss in two parts: what air alone would cost, and what the oil in them adds."""
    air = min(air_pumping(system.pair, system.lubrication, speed, coasting), total)
    return in_units({"trapping_air_w": air, "trapping_oil_w": total - air})


def stages_with_assumed_friction(case: Case) -> list[str]:
    """Those of its `LossModel` for which the case gives no friction."""
    files = {pair.keys.stage: pair.file for pair in case._pairs.values()} if case._is_train else {PAIR: case._file}
    numbers = {group.stage for group in LossModel.of(case.system).groups if not callable(group.system.mesh.friction)}
    return [name for name, file in files.items() if name in numbers and "friction" not in file.mesh.model_fields_set]


def assumed_friction(system: System) -> str:
    remedy = (
        "Dry flanks have several times that."
        if system.lubrication.oil.dry
        else 'On polished gears that gives three times the measured loss. Give your own, or a law such as "schlenk".'
    )
    return f"The efficiency uses the default mesh.friction of {system.mesh.friction}. {remedy}"


def teeth_temperature(case: Case, mesh: System, friction_power: float) -> float:
    """In K: the case's given one; or that of the mesh's oil, and in a housing the rise that this friction (W) adds."""
    if (given := case._file.operation.si("bulk_temperature")) is not None:
        return given
    lubrication = mesh.lubrication
    rise = bulk_rise(mesh.pair, lubrication, friction_power) if lubrication.housing else 0.0
    return lubrication.oil.temperature + rise


def bulk_temperature(case: Case) -> float:
    """The teeth's of a pair or of one mesh, in K, at the case's operating point or where its transient starts."""
    if case.system.lubrication.housing is None:
        return teeth_temperature(case, case.system, 0.0)
    (group,) = working_model(case.system, case.operation).groups
    return teeth_temperature(case, group.system, working_point(case.system, case.operation).friction[group.names[0]])


def conditions_table(case: Case, along: Conditions) -> Columns:
    both = {"radius_{}_mm": along.curvature_radii, "speed_{}_m_per_s": along.speeds, "peclet_{}": along.peclet}
    return in_units(
        {
            "position_mm": along.position,
            "load_n_per_mm": along.line_load,
            **{key.format(name): values[i] for key, values in both.items() for i, name in enumerate(SIDES)},
            "reduced_radius_mm": along.reduced_radius,
            "sliding_speed_m_per_s": along.sliding_speed,
            "half_width_mm": along.half_width,
            "pressure_mpa": along.pressure,
            "friction_coefficient": along.friction,
            "heat_w_per_mm": along.heat,
            "flash_rise_k": along.flash_rise,
            "conjunction_temperature_c": bulk_temperature(case) + along.flash_rise,
            "film_min_um": along.film_min,
            "film_central_um": along.film_central,
            "compressibility_factor": along.compressibility_factor,
            "inlet_heating_factor": along.inlet_heating_factor,
            "film_ratio": along.film_ratio,
        }
    )


def worst_conditions(table: Columns | None) -> dict[str, Any]:
    """The extremes along the path. Each is None if no tooth was loaded, and so are a dry pair's films."""
    extremes = {
        "pressure_max_mpa": ("pressure_mpa", np.max),
        "flash_rise_max_k": ("flash_rise_k", np.max),
        "conjunction_temperature_max_c": ("conjunction_temperature_c", np.max),
        "film_least_um": ("film_min_um", np.min),
        "film_ratio_min": ("film_ratio", np.min),
    }
    if table is None:
        return dict.fromkeys([*extremes, "hot_spot_mm", "regime_worst"])
    worst: dict[str, Any] = {key: float(pick(table[column])) for key, (column, pick) in extremes.items()}
    hottest = float(table["position_mm"][table["flash_rise_k"].argmax()])
    worst |= {"hot_spot_mm": hottest, "regime_worst": regime(worst["film_ratio_min"])}
    return worst | ({"film_least_um": None, "film_ratio_min": None} if worst["regime_worst"] == DRY else {})
