"""The options of `gearpair example`."""

import sys
from json import dumps
from typing import Annotated

import typer

from scenarios._examples import describe, examples
from scenarios._terminal.options import Json


def example(
    name: Annotated[str | None, typer.Argument(help="The example to print.")] = None, json: Json = False
) -> None:
    """List the shipped cases, or print one."""
    # A case file is made by redirecting this, so it is in UTF-8 whatever the console's code page.
    sys.stdout.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    shipped = examples()
    if name is None:
        listed = {name: describe(path) for name, path in shipped.items()}
        print(dumps({"examples": listed}) if json else "\n".join(f"{n:<17}{text}" for n, text in listed.items()))
    elif name in shipped:
        text = shipped[name].read_text(encoding="utf-8")
        print(dumps({"name": name, "text": text}) if json else text.rstrip())
    else:
        from geometry import InputError

        raise InputError(f"{name}: no such example. There are {', '.join(shipped)}.")
