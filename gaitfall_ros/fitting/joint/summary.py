"""A fit as `gaitfall joint --json` gives it."""

from typing import Any

from gaitfall_ros.core.parameters.joint import JointParameters
from gaitfall_ros.fitting.joint.fit import Accepted, Refused

_GEOMETRY = ("axis_1", "axis_2", "position_1_m", "position_2_m")


def summarise_joint(fit: Accepted | Refused | None, stored: JointParameters) -> dict[str, Any]:
    """Without a fit, the joint is `stored`, and is neither accepted nor refused."""
    if isinstance(fit, Refused):
        return {"warnings": [], "accepted": False, "reason": fit.reason, **dict.fromkeys(_GEOMETRY)}
    geometry = {name: getattr(fit.joint if fit else stored, name) for name in _GEOMETRY}
    if fit is None:
        return {"warnings": [], "accepted": None, "reason": None, **geometry}
    return {
        "warnings": list(fit.warnings),
        "accepted": True,
        "reason": None,
        **geometry,
        "axis_error_bound_deg": fit.axis_error_deg,
        "play_deg": fit.hinge.play_deg,
        "positions": {
            method: {
                "position_1_m": position.centres[0],
                "position_2_m": position.centres[1],
                "sd_m": position.deviation_m,
            }
            for method, position in fit.positions.items()
        },
    }
