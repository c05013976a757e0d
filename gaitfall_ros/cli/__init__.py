"""Private: the `gaitfall` command."""
