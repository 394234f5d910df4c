"""`gearpair contact`: pressure, temperature and film along the path of contact."""

from collections.abc import Sequence

import numpy as np

from dynamics._contact.conditions import static_contact, surface_temperature
from geometry._base.errors import collected_warnings
from losses._film import regime
from scenarios._case import Case, Source, as_pair_case
from scenarios._report import Result
from scenarios._result import as_lists, in_units
from scenarios._summary import common, oil_figures


def contact(case: Case | Source, at: Sequence[float] | None = None) -> Result:
    """Find the pressure, sliding, flash temperature and oil film along the path of contact of a pair.

    The teeth share the load as they do without vibration or friction.

    Args:
        case: A `Case`, or anything that `scenarios.load_case` takes. Of a train, load one stage.
        at: Distances (mm) from the pitch point, for the lists in the summary. The default is the whole path.

    Returns:
        A `Result`. `tables["contact"]` covers the whole path.
    """
    case = as_pair_case(case)
    with collected_warnings() as warnings:
        loaded = static_contact(case.system, case.operation)
        whole, chosen = loaded.along_path(), None if at is None else loaded.along_path(1e-3 * np.asarray(at, float))
        rise, share = surface_temperature(case.system, whole, coasting=bool(loaded.flank.engagement.flank))
    transient = in_units({"flash_rise_transient_k": rise, "pinion_heat_share": share})
    table = listed = oil_figures.conditions_table(case, whole) | transient
    if chosen:
        listed = oil_figures.conditions_table(case, chosen)
        listed |= {key: np.interp(chosen.position, whole.position, values) for key, values in transient.items()}
    summary = oil_figures.worst_conditions(table) | {"flash_rise_transient_max_k": float(rise.max())}
    summary |= common.edge_figures(loaded.flank)
    summary |= as_lists(listed) | {"regime": [regime(ratio) for ratio in listed["film_ratio"]]}
    return common.result_of("contact", case, warnings, summary, {"contact": table}, common.flank_arrays(loaded.maps()))
