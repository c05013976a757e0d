"""Opens a page in headless Chromium, for the README's picture and the report's tests."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--hide-scrollbars",
    "--enable-logging=stderr",
    # Runs the page's timers ahead, so that every plot is drawn before the page is read.
    "--virtual-time-budget=20000",
)


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, _NAMES)), None)


def open_page(page: Path, *flags: str) -> tuple[str, list[str]]:
    """The document as drawn, and whatever the page wrote to the console."""
    chromium = find_chromium()
    if chromium is None:
        raise SystemExit(f"this needs one of {', '.join(_NAMES)} on the PATH")
    # Chromium's sandbox cannot start as root.
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [chromium, *_FLAGS, *as_root, f"--user-data-dir={profile}", "--dump-dom", *flags]
        done = subprocess.run(
            [*command, page.resolve().as_uri()],
            capture_output=True,
            encoding="utf-8",
            timeout=300,
            check=True,
        )
    return done.stdout, [line for line in done.stderr.splitlines() if ":CONSOLE" in line]
