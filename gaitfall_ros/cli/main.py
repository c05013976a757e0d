"""The `gaitfall` command. Each subcommand is a module, imported only when it is used."""

import importlib
import os

import click

from gaitfall_ros import __version__
from gaitfall_ros.cli.results import echo
from gaitfall_ros.core.errors import GaitfallError

COMMANDS = (
    "detect",
    "report",
    "gait",
    "orient",
    "simulate",
    "fit",
    "calibrate",
    "evaluate",
    "train",
    "joint",
    "balance",
    "tremor",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        # OpenBLAS spins up a thread a core when NumPy is imported, and our matrices are small.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        command: click.Command = importlib.import_module(f"gaitfall_ros.cli.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except GaitfallError as error:
            echo(f"error: {error}", err=True)
            ctx.exit(2)


def _print_version(ctx: click.Context, _: click.Parameter, is_wanted: bool) -> None:
    if is_wanted:
        from gaitfall_ros.version import core_build

        click.echo(f"gaitfall {__version__} ({core_build()} core)")
        ctx.exit()


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--version",
    is_flag=True,
    expose_value=False,
    is_eager=True,
    callback=_print_version,
    help="Show the version, and whether the core is compiled.",
)
def main() -> None:
    """Detect falls before impact, and measure gait, from one IMU on the lower back."""
