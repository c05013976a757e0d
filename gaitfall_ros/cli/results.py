"""Prints a result for each file, as text or JSON, and sets the exit status."""

import json
from collections.abc import Callable, Iterable
from typing import Any

import click

from gaitfall_ros.core.errors import GaitfallError

Result = dict[str, Any]


def for_each_file(
    files: Iterable[str],
    judge: Callable[[str], Result],
    describe: Callable[[Result], str],
    as_json: bool,
) -> None:
    """Print `judge(file)` for every file. One that fails does not stop the rest, but exits 2."""
    failed = False
    for file in files:
        try:
            result = {"file": file, "warnings": [], **judge(file)}
        except GaitfallError as error:
            failed = True
            result = {"file": file, "warnings": [], "error": str(error)}
        if as_json:
            click.echo(json.dumps(result))
        elif "error" in result:
            click.echo(f"{file}: error: {result['error']}", err=True)
        else:
            click.echo(describe(result))
            for warning in result["warnings"]:
                click.echo(f"{file}: warning: {warning}", err=True)
    if failed:
        raise SystemExit(2)
