"""The joint centre as each sensor sees it, by LS, SS and SA (Olsson, paper II).

With r from a sensor to the centre, the centre's specific force is c = f + Kr, where
K = [ω]×[ω]× + [ω̇]× (eq. 3.23). Both sensors must find the same c. Any point on a hinge's axis
satisfies that, so the fits take the one that lies midway between the sensors, along the axis.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import least_squares

from gaitfall_ros.fitting.joint.jackknife import jackknife_covariance
from gaitfall_ros.fitting.signals import Signal, cross_matrices
from gaitfall_ros.recordings.recording import Array

_STRETCHES = 10
# Below this the absolute value is rounded off, so that it has a slope at zero.
_SA_CORNER_M_S2 = 0.02
_LIMB_M = 0.5
_GAUGE_M = 1e-3


@dataclass(frozen=True)
class PositionFit:
    """`centres` has a row for each sensor. `deviation_m` is of the less certain of the two."""

    centres: Array
    deviation_m: float


def lever_matrices(signal: Signal) -> Array:
    """K for each sample."""
    turning = cross_matrices(signal.gyro)
    angular_acceleration = CubicSpline(signal.time, signal.gyro)(signal.time, 1)
    return np.asarray(turning @ turning + cross_matrices(angular_acceleration))


class CentreProblem:
    def __init__(self, first: Signal, second: Signal, axes: Array) -> None:
        self._accel = np.array([first.accel, second.accel])
        self._levers = np.array([lever_matrices(first), lever_matrices(second)])
        self._prior = np.vstack([np.eye(6) / _LIMB_M, axes.ravel() / _GAUGE_M])

    def least_squares(self, second_to_first: Array) -> PositionFit:
        """LS: c₁ = Qc₂, which is linear but needs Q, the rotation between the sensors."""
        design = np.concatenate([self._levers[0], -second_to_first @ self._levers[1]], axis=2)
        target = (second_to_first @ self._accel[1, :, :, None])[..., 0] - self._accel[0]
        design, target = design.reshape(-1, 6), target.ravel()
        centres = np.linalg.lstsq(
            np.vstack([design, self._prior]), np.r_[target, np.zeros(len(self._prior))], rcond=None
        )[0]
        return self._with_deviation(centres, design, design @ centres - target)

    def sum_of_squares(self, start: Array) -> PositionFit:
        """SS: minimises Σ (|c₁| − |c₂|)²."""
        return self._fit_lengths(start, "linear", 1.0)

    def sum_of_absolutes(self, start: Array) -> PositionFit:
        """SA: minimises Σ ||c₁| − |c₂||, which outliers hardly move."""
        return self._fit_lengths(start, "soft_l1", _SA_CORNER_M_S2)

    def _fit_lengths(self, start: Array, loss: str, corner: float) -> PositionFit:
        result = least_squares(
            self._residuals, start.ravel(), self._jacobian, loss=loss, f_scale=corner, ftol=1e-6
        )
        count = self._accel.shape[1]
        residuals, jacobian = result.fun[:count], self._jacobian(result.x)[:count]
        if loss != "linear":
            # A sum of absolutes feels only the residuals' signs, times their usual size.
            residuals = np.sign(residuals) * 1.86 * np.median(np.abs(residuals))
        return self._with_deviation(result.x, jacobian, residuals)

    def _forces(self, centres: Array) -> tuple[Array, Array]:
        forces = self._accel + np.einsum("snij,sj->sni", self._levers, centres.reshape(2, 3))
        return forces, np.linalg.norm(forces, axis=2) + 1e-12

    def _residuals(self, centres: Array) -> Array:
        lengths = self._forces(centres)[1]
        return np.concatenate([lengths[0] - lengths[1], self._prior @ centres])

    def _jacobian(self, centres: Array) -> Array:
        forces, lengths = self._forces(centres)
        slopes = np.einsum("sni,snij->snj", forces / lengths[..., None], self._levers)
        return np.vstack([np.hstack([slopes[0], -slopes[1]]), self._prior])

    def _with_deviation(self, centres: Array, jacobian: Array, residuals: Array) -> PositionFit:
        stretch = np.arange(len(residuals)) * _STRETCHES // len(residuals)
        covariance = jackknife_covariance(jacobian, residuals, stretch, self._prior)
        variances = np.diag(covariance).reshape(2, 3).sum(axis=1)
        return PositionFit(centres.reshape(2, 3), float(np.sqrt(variances.max())))
