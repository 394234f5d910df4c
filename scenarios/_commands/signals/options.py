"""The options of `gearpair signals`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from scenarios._terminal.options import CaseName, Tie, Vary, Workers
from scenarios._terminal.task import Task, with_task

_SENSOR_HELP = "The sensor, such as gear_x, pinion_1_x or dte; in a train, second_gear_x, lay_1_x or main_housing."


def _of_recording(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel="A measured recording")


@with_task
def signals(
    task: Task,
    case: CaseName,
    rate: Annotated[
        float | None, typer.Option(metavar="HZ", help="The sample rate, unless a recording has it.")
    ] = None,
    seconds: Annotated[float | None, typer.Option(metavar="S", help="The length of a simulated record.")] = None,
    sensor: Annotated[str | None, typer.Option(metavar="NAME", help=_SENSOR_HELP)] = None,
    noise: Annotated[
        float, typer.Option(metavar="SHARE", help="The rms of the added noise, relative to the signal's.")
    ] = 0.5,
    scatter: Annotated[float, typer.Option(metavar="UM", help="The standard deviation of random pitch errors.")] = 0.0,
    seed: Annotated[int, typer.Option(help="The random seed for the noise and the pitch errors.")] = 0,
    vary: Vary = None,
    tie: Tie = None,
    repeats: Annotated[
        int, typer.Option(help="The number of records of each combination, each with new noise and pitch errors.")
    ] = 1,
    format: Annotated[
        str | None, typer.Option(metavar="csv|npz|mat|wav", help="The file format of a set of records.")
    ] = None,
    workers: Workers = None,
    recording: Annotated[
        Path | None,
        _of_recording("FILE", "A measured recording to compare with the simulation: WAV, CSV, .mat or .npz."),
    ] = None,
    channel: Annotated[str | None, _of_recording("NAME|N", "The vibration's channel.")] = None,
    scale: Annotated[str | None, _of_recording("VALUE", 'What a value of 1 stands for, such as "50 g".')] = None,
    tacho: Annotated[str | None, _of_recording("NAME|N", "The tacho's channel, or none.")] = None,
    pulses: Annotated[float | None, _of_recording("N", "The tacho's pulses per revolution. Default: 1.")] = None,
    speed_channel: Annotated[str | None, _of_recording("NAME|N", "The speed's channel, or none.")] = None,
    speed_shaft: Annotated[
        str | None, _of_recording("NAME", "The shaft on which the tacho or the speed is measured. Default: input.")
    ] = None,
) -> None:
    """Vibration as a sensor records it, with condition indicators: simulated, or beside a measured one."""
    from scenarios._case.settings import overridden, parse_variations
    from scenarios._commands.signals import analysis

    loaded = task.load(case)
    result = analysis.signals(
        loaded,
        rate,
        seconds,
        parse_variations(vary or []),
        sensor=sensor,
        noise=noise,
        scatter=scatter,
        seed=seed,
        tie=tie or (),
        repeats=repeats,
        format=format,
        out=task.folder,
        workers=workers,
        progress=task.progress,
        recording=recording,
        channel=channel,
        scale=scale,
        tacho=tacho,
        pulses=pulses,
        speed_channel=speed_channel,
        speed_shaft=speed_shaft,
    )
    result.warnings[:0] = overridden(task.settings, result.summary["setting_units"])
    task.finish(result)
