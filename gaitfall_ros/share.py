"""Finds the message definitions and presets, in an installed package or in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_SHARE = _PACKAGE / "share_files" if (_PACKAGE / "share_files").is_dir() else _PACKAGE.parent

MESSAGES = _SHARE / "msg"
PRESETS = _SHARE / "config"
