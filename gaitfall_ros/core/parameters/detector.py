"""Parameters of the fall detector."""

from dataclasses import dataclass

from gaitfall_ros.core.parameters.declaration import Group, number, text


@dataclass(frozen=True)
class DetectorParameters(Group):
    """The fall detector."""

    prefix = "detector"

    method: str = text("rule", "Which detector runs.", ("learned", "rule", "triangle"))
    threshold: float = number(
        0.5, "", 0.01, 0.99, "The risk that raises `fall`. Lower catches more; higher is quieter."
    )
