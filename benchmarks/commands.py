"""How long a user waits for whole commands, start-up and report included, and how much memory they take.

python benchmarks/commands.py [JOB ...]

Times are also given in yardsticks: what yardstick.py takes for 1000 mesh cycles. Each job runs once unmeasured, so that
the machine code and the gears' flexibility are on disk. Nothing else is kept between runs.
"""

import os
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yardstick

ERRORS = "--set pinion.quality=6 --set pinion.error_seed=1 --set gear.quality=6 --set gear.error_seed=2"
JOBS = {
    "run": "run ev-reducer",
    "sweep": "sweep ev-reducer --speeds 1000:16000:100",
    "errors": f"run ev-reducer {ERRORS}",
    "load-cases": "compare ev-reducer --vary operation.input_torque=50:250:10 --vary operation.speed=2000:12000:5",
    "optimize": "optimize ev-reducer --torques 75,150,225 --tolerance misalignment=10 --free tip_relief,crowning",
    "two-stage": "sweep e-axle --speeds 1000:16000:100",
    "rate": "rate e-axle",
    "planetary": "run planetary",
}


def waited_for(words):
    """The seconds on the clock, and the peak memory in MB of the largest process."""
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        process = subprocess.Popen(words, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
    if status:
        sys.exit(f"This failed: {shlex.join(map(str, words))}")
    return seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def second_time(words):
    waited_for(words)
    return waited_for(words)


def main(names):
    unit = 1000 / max(yardstick.cycles_per_second() for _ in range(3))
    print(f"A yardstick is {unit:.1f} s.")
    for name in names or JOBS:
        seconds, memory = second_time([Path(sys.executable).with_name("gearpair"), *shlex.split(JOBS[name])])
        print(f"{name}: {seconds:.1f} s, {seconds / unit:.2f} yardsticks, {memory:.0f} MB", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
