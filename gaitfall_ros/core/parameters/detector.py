"""Parameters of the fall detector."""

from dataclasses import dataclass
from pathlib import Path

from gaitfall_ros.core.parameters.declaration import Group, number, text

SHIPPED_MODEL = Path(__file__).parents[1] / "detection" / "model.json"


@dataclass(frozen=True)
class DetectorParameters(Group):
    """The fall detector."""

    prefix = "detector"

    method: str = text("learned", "Which detector runs.", ("learned", "rule", "triangle"))
    threshold: float = number(
        0.5, "", 0.01, 0.99, "The risk that raises `fall`. Lower catches more; higher is quieter."
    )
    model: str = text("", "A model file from `gaitfall train`; empty uses the one that is shipped.")

    @property
    def model_path(self) -> Path:
        return Path(self.model).expanduser() if self.model else SHIPPED_MODEL
