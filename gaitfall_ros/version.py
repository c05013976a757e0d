"""Which build is running."""

from importlib.util import find_spec


def core_build() -> str:
    """Either "compiled" or "interpreted". Both give the same results."""
    pipeline = find_spec("gaitfall_ros.core.pipeline")
    return "interpreted" if pipeline and str(pipeline.origin).endswith(".py") else "compiled"
