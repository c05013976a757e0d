"""The `gaitfall` command. Each subcommand is a module, imported only when it is used."""

import importlib

import click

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
        command: click.Command = importlib.import_module(f"gaitfall_ros.cli.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except GaitfallError as error:
            click.echo(f"error: {error}", err=True)
            ctx.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
def main() -> None:
    """Detect falls before impact, and measure gait, from one IMU on the lower back."""
