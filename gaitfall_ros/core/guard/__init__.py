"""The one place where raw samples are checked, ahead of every filter."""

from gaitfall_ros.core.guard.input_guard import InputGuard

__all__ = ["InputGuard"]
