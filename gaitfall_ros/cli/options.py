"""Options that several commands share. Each decorator hands the command one ready object."""

import functools
from collections.abc import Callable
from typing import Any

import click

from gaitfall_ros.core.parameters import Parameters
from gaitfall_ros.recordings.recording import ReadOptions

Command = Callable[..., None]

json_option = click.option("--json", "as_json", is_flag=True, help="One JSON object a line.")


def parameter_options(command: Command) -> Command:
    """Passes `parameters`."""

    @click.option("--height", type=float, metavar="M", help="The wearer's height.")
    @click.option("--mass", type=float, metavar="KG", help="The wearer's mass.")
    @functools.wraps(command)
    def wrapper(height: float | None, mass: float | None, **rest: Any) -> None:
        given = {"wearer.height_m": height, "wearer.mass_kg": mass}
        values = {name: value for name, value in given.items() if value is not None}
        command(parameters=Parameters().updated(values), **rest)

    return wrapper


def reading_options(command: Command) -> Command:
    """Passes `reading`."""

    @click.option("--topic", help="The IMU topic, where a bag has several.")
    @click.option("--rate", type=float, metavar="HZ", help="The sample rate, in place of stamps.")
    @functools.wraps(command)
    def wrapper(topic: str | None, rate: float | None, **rest: Any) -> None:
        command(reading=ReadOptions(topic=topic, rate_hz=rate), **rest)

    return wrapper
