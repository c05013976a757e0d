"""Parameters of the thesis preset. The defaults suit its simulated walker: see thesis.yaml."""

from dataclasses import dataclass

from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.core.parameters.declaration import Group, number, numbers


@dataclass(frozen=True)
class ThesisParameters(Group):
    """The stages of the thesis preset; `gaitfall fit` finds them. Pairs are left, then right."""

    prefix = "thesis"

    walking_speed_m_s: float = number(0.98, "m/s", 0.1, 3.0, "The steady speed, v₀.")
    settling_s: float = number(
        15.0, "s", 0.0, 120.0, "How long the wearer must walk before the triangle is judged."
    )
    sway_frequency_hz: float = number(1.16, "Hz", 0.5, 2.0, "The trunk's main sway frequency.")
    steady_roll_pitch_deg: tuple[float, ...] = numbers(
        (0.0, 0.0), "deg", -60.0, 60.0, "The trunk's mean lean in walking: right, forward."
    )
    leg_load_kg: float = number(
        74.5, "kg", 15.0, 300.0, "The mass that the leg constants are for; they scale with it."
    )
    stiffness_n_m: tuple[float, ...] = numbers(
        (4510.0, 7070.0), "N/m", 0.0, 1e4, "Each leg's spring constant, K."
    )
    damping_n_s_m: tuple[float, ...] = numbers(
        (-1090.0, -1570.0), "N·s/m", -5e3, 5e3, "Each leg's damper constant, b; negative damps."
    )
    rest_length_m: tuple[float, ...] = numbers(
        (1.25, 1.193), "m", 0.0, 2.0, "Each leg's untensioned length, ℓ₀."
    )
    strike_length_m: float = number(
        1.092, "m", 0.5, 1.6, "From the centre of mass to the foot at heel strike, ℓmax."
    )
    step_offset_m: tuple[float, ...] = numbers(
        (0.145, 0.145), "m", -0.5, 1.0, "How far ahead each foot lands, less 0.1 s × speed: ζL."
    )
    step_width_gain_s: tuple[float, ...] = numbers(
        (0.36, 0.36), "s", -5.0, 5.0, "How far aside each foot lands per lateral speed: ζW."
    )
    process_noise: tuple[float, ...] = numbers(
        (0.1, 1e-4, 0.03), "m²/s³", 0.0, 1e3, "The EKF's Q per second: forward, left, up."
    )
    accel_noise: float = number(1e-6, "m²/s³", 1e-9, 1e3, "The accelerometer's noise density.")
    dedrift_gain: tuple[float, ...] = numbers(
        (8.0, 0.12), "1/s²", 0.0, 50.0, "Forward and lateral: κ times the thesis's sample rate."
    )
    support_length_m: tuple[float, ...] = numbers(
        (0.458, 0.0), "m, s", -2.0, 2.0, "The triangle's length Bx is the first + the second × v₀."
    )
    support_half_width_m: tuple[float, ...] = numbers(
        (0.125, 0.0), "m, s", -2.0, 2.0, "Its half width By, likewise."
    )

    @property
    def triangle_m(self) -> tuple[float, float]:
        """Bx and By at the walking speed, as in eq. 4-3."""
        length, width = self.support_length_m, self.support_half_width_m
        speed = self.walking_speed_m_s
        return length[0] + length[1] * speed, width[0] + width[1] * speed

    def __post_init__(self) -> None:
        super().__post_init__()
        names = ("support_length_m", "support_half_width_m")
        for name, size_m in zip(names, self.triangle_m, strict=True):
            if size_m < 0.01:
                raise GaitfallError(
                    f"parameter thesis.{name} gives {size_m:.3g} m at thesis.walking_speed_m_s; "
                    "it must give at least 0.01 m"
                )
