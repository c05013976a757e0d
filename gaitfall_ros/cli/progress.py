"""A progress bar for long work."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TypeVar

import click

from gaitfall_ros.recordings.recording import Recording

Item = TypeVar("Item")

_STEPS = 1000
_PATIENCE_S = 0.5


@contextmanager
def progress_bar(recording: Recording) -> Iterator[None]:
    """Shows on a terminal how much of `recording` has been read, once that is taking a while."""
    bar = click.progressbar(length=_STEPS, label=recording.path.name, file=sys.stderr)
    show_at = time.monotonic() + _PATIENCE_S
    with ExitStack() as shown:

        def advance(fraction: float) -> None:
            if time.monotonic() > show_at:
                if not bar.entered:
                    shown.enter_context(bar)
                bar.update(round(fraction * _STEPS) - bar.pos)

        recording.on_progress = advance if sys.stderr.isatty() else None
        yield
        if bar.entered:
            advance(1.0)


def counted(items: Iterable[Item], count: int, label: str) -> Iterator[Item]:
    """`items`, with a bar on a terminal that shows how many have come."""
    if not sys.stderr.isatty():
        yield from items
        return
    with click.progressbar(items, count, label, file=sys.stderr) as bar:
        yield from bar
