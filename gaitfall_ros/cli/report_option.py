"""The `--report` option. It passes `report`: the path of the page to write, or `None`."""

from pathlib import Path

import click


def html_path(_context: click.Context, _option: click.Parameter, path: Path | None) -> Path | None:
    """Refuses a bad path before the work is done, and one that could overwrite a recording."""
    if path is not None and path.suffix.lower() not in (".html", ".htm"):
        raise click.BadParameter(f"{path} is to be a web page; end its name with .html")
    if path is not None and not path.parent.is_dir():
        raise click.BadParameter(f"there is no folder {path.parent}; make it first")
    return path


report_option = click.option(
    "--report",
    type=click.Path(dir_okay=False, path_type=Path),
    callback=html_path,
    metavar="X.html",
    help="Also write a page of plots that works offline.",
)
