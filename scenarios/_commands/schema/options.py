"""The options of `gearpair schema`."""

from typing import Annotated

import typer


def schema(
    film: Annotated[bool, typer.Option("--film", help="Print the schema of film files instead.")] = False,
) -> None:
    """Print the JSON Schema of case files, for editors."""
    from scenarios._case.reference import json_schema

    print(json_schema(film))
