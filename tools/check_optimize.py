"""Run the search of `gearpair optimize` on seeded pairs, check each winner, and draw all their contact patterns.

    python tools/check_optimize.py sheet.png [--seeds 5 7] [--thorough]

The search is a brief one. `--thorough` repeats it with the usual effort, to show how much the answer depends on the
trials. The checks use the ordinary statics of the winning gears, and not the search's own figures.
"""

import argparse
import math
import sys
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dynamics import System, static_mesh
from dynamics._design.flank_statics import fine_statics
from dynamics._design.gaps import Trial
from dynamics._design.goal import Condition, Goal
from dynamics._design.search import Choice, Effort, search
from dynamics._design.space import SHORTEST, STEEPEST
from geometry._base.errors import collected_warnings
from geometry._modifications import relief_rolls
from scenarios import Case, load_case
from scenarios._commands.optimize.goal import goal_of

BRIEF = Effort(trials=8, starts=1, finalists=1, steps=12, thinning=8)
FREE = ("tip_relief,crowning,lead_slope", "tip_relief,end_relief", "tip_relief,profile_crowning,crowning")
COLUMNS = 5
SLACK = 1.01
STRIPE_REACH, STRIPE_LOAD = 0.05, 0.6
"""Within so many base pitches of where the contact starts, this share of the peak load is a stripe."""


def seeded(seed: int) -> tuple[Case, Goal]:
    """Spur and helical pairs in turn. Every fifth is internal, and every third has its pinion on a shaft."""
    random = np.random.default_rng(seed)
    module, teeth = float(random.choice([1.5, 2, 3, 4])), int(random.integers(19, 32))
    width, internal = round(module * random.uniform(6, 10)), seed % 5 == 4
    pinion = {"teeth": teeth, "profile_shift": round(random.uniform(0, 0.4), 2)}
    if seed % 3 == 0:
        pinion["shaft"] = {
            "diameter": round(0.6 * module * teeth),
            "bearings": [-1.5 * width, 4 * width],
            "radial_stiffness": 500,
        }
    gear = {"teeth": int(teeth * (random.uniform(3, 4) if internal else random.uniform(1.2, 3)))}
    torque = round(module * random.uniform(50, 130) * width * module * teeth / 2000)
    pair = {"module": module, "face_width": width, "helix_angle": seed % 2 * round(random.uniform(10, 28))}
    pair["internal"] = internal
    operation = {"speed": round(random.uniform(1000, 5000)), "input_torque": torque}
    case = load_case({"pair": pair, "pinion": pinion, "gear": gear, "operation": operation})
    limits = dict.fromkeys(("pressure_limit", "equivalent_limit", "root_limit", "scuffing_safety"))
    limits |= {"tip_limit": 0.2, "edge_limit": 0.35}
    tolerances = {"misalignment": round(module * random.uniform(1, 3))}
    return case, goal_of(case, [torque / 2, torque], None, tolerances, FREE[seed // 2 % len(FREE)], limits, 0)


def faults(won: System, goal: Goal, choice: Choice) -> list[str]:
    pair, found = won.pair, set()
    for index, gear in enumerate(pair.gears):
        if relief := gear.tip_relief:
            length = abs(np.subtract(*relief_rolls(pair, index, relief, "tip_relief")))
            if length < max(SHORTEST * (pair.path.end - pair.path.start), relief.amount / STEEPEST):
                found.add("cannot be ground")
    path = np.linspace(pair.path.start, pair.path.end, 400)
    reach = round(STRIPE_REACH * pair.base_pitch / (path[1] - path[0]))
    for sign in (-1, 0, 1):
        misaligned = replace(won, pair=replace(pair, misalignment=sign * goal.tolerances["misalignment"]))
        statics = static_mesh(misaligned, goal.heaviest(0))
        load = statics.flank.at(path).max(axis=1)
        first, last = np.flatnonzero(load)[[0, -1]]
        near_tips = np.concatenate([load[first : first + reach], load[last - reach : last]])
        roots = [root.stress.max() for root in statics.root_stresses if root]
        broken = {
            "stripe": near_tips.max() > STRIPE_LOAD * statics.flank.passage.max(),
            "tip": statics.flank.tip_share > SLACK * goal.tip_limit,
            "edge": statics.flank.edge_share > SLACK * goal.edge_limit,
            "root": max(roots, default=0) > SLACK * max(choice.limits.pinion_root, choice.limits.gear_root),
            "pressure": choice.worst.pressure > SLACK * choice.limits.pressure,
            "scuffing": choice.worst.levels.scuffing > SLACK * choice.limits.scuffing,
        }
        found |= {name for name, is_broken in broken.items() if is_broken}
    return sorted(found)


def draw(axes: Axes, won: System, goal: Goal, title: str) -> None:
    """The pressure at the heaviest torque, for the nominal gears. The pinion's tip is at the top."""
    statics = fine_statics(won, goal, 0)
    pressure = 1e-6 * statics.pressure_map(Trial(statics.gaps(won.pair.gears, {}), Condition(goal.heaviest(0))))
    axes.contourf(statics.face, statics.path, np.ma.masked_equal(pressure, 0), 14, cmap="YlOrRd")
    axes.set(xticks=[], yticks=[], facecolor="0.85")
    axes.set_title(f"{title}, {pressure.max():.0f} MPa", fontsize=9)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sheet")
    parser.add_argument("--seeds", type=int, nargs="+", default=range(20))
    parser.add_argument("--thorough", action="store_true")
    options, failed = parser.parse_args(), 0
    rows = math.ceil(len(options.seeds) / COLUMNS)
    figure = Figure(figsize=(3.2 * COLUMNS, 2.6 * rows), layout="constrained")
    for place, seed in enumerate(options.seeds, 1):
        with collected_warnings():
            case, goal = seeded(seed)
            (choice,) = search(case.system, goal, effort=BRIEF)
            won = replace(case.system, pair=replace(case.system.pair, pinion=choice.flanks[0], gear=choice.flanks[1]))
            found, worst = faults(won, goal, choice), choice.worst
            reliefs = [
                f"{1e6 * r.amount:.0f} µm {r.shape[:3]}." if (r := g.tip_relief) else "none" for g in choice.flanks
            ]
            title = f"{seed}: {math.degrees(won.pair.helix_angle):.0f}°, {' / '.join(reliefs)}"
            draw(figure.add_subplot(rows, COLUMNS, place), won, goal, title)
            line = f"{title}, {1e6 * worst.ripple:.3f} µm, tips {worst.levels.tips:.3f}, "
            line += f"edges {worst.levels.edges:.3f}, {1e-6 * worst.pressure:.0f} MPa"
            if options.thorough:
                other = search(case.system, goal)[0].worst
                line += f"; thorough: {other.ripple / worst.ripple - 1:+.0%} ripple, "
                line += f"{other.pressure / worst.pressure - 1:+.0%} pressure"
        print(f"{line}: {', '.join(found) or 'sound'}", flush=True)
        failed += bool(found)
    figure.savefig(options.sheet, dpi=90)
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
