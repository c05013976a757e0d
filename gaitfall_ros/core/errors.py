"""The one error that users are meant to see."""


class GaitfallError(Exception):
    """Bad input. The message names the cause and the cure, and is shown without a traceback."""
