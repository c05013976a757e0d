"""The covariance arithmetic that the error-state Kalman filters share."""

from typing import Final

from gaitfall_ros.core.geometry import Vec3

# One term of a measurement's Jacobian: a state's index, and the derivative by that state.
Term = tuple[int, float]


class ErrorState:
    """The estimated error of a filter's state, and its covariance.

    Our Jacobians are sparse, so a transition is a few calls of `couple`, and measurements are taken
    one scalar at a time. Nothing is inverted.
    """

    def __init__(self, size: int) -> None:
        self._size: Final = size
        self._error: Final = [0.0] * size
        self._covariance: Final = [0.0] * (size * size)

    def forget(self, index: int, variance: float) -> None:
        """Start one state afresh, unrelated to the others."""
        size, covariance = self._size, self._covariance
        for other in range(size):
            covariance[index * size + other] = covariance[other * size + index] = 0.0
        covariance[index * size + index] = variance
        self._error[index] = 0.0

    def covariance(self, row: int, column: int) -> float:
        return self._covariance[row * self._size + column]

    def variance_of(self, jacobian: list[Term]) -> float:
        """The variance that the state's errors give a measurement."""
        total = 0.0
        for row, row_slope in jacobian:
            for column, column_slope in jacobian:
                total += row_slope * column_slope * self.covariance(row, column)
        return total

    def couple(self, target: int, source: int, factor: float) -> None:
        """Propagate the covariance through x[target] += factor · x[source]."""
        size, covariance = self._size, self._covariance
        shared = covariance[target * size + source]
        own = covariance[target * size + target]
        own += factor * (2.0 * shared + factor * covariance[source * size + source])
        for other in range(size):
            value = covariance[target * size + other] + factor * covariance[source * size + other]
            covariance[target * size + other] = covariance[other * size + target] = value
        covariance[target * size + target] = own

    def add_noise(self, index: int, variance: float) -> None:
        self._covariance[index * self._size + index] += variance

    def observe(self, jacobian: list[Term], residual: float, variance: float) -> None:
        """Take in one measurement; `residual` is measured less predicted, before any `take`."""
        size, covariance, error = self._size, self._covariance, self._error
        cross = [0.0] * size
        for index, slope in jacobian:
            residual -= slope * error[index]
            for other in range(size):
                cross[other] += slope * covariance[index * size + other]
        for index, slope in jacobian:
            variance += slope * cross[index]
        for row in range(size):
            gain = cross[row] / variance
            error[row] += gain * residual
            for column in range(row + 1):
                value = covariance[row * size + column] - gain * cross[column]
                covariance[row * size + column] = covariance[column * size + row] = value

    def take(self, index: int) -> float:
        """Hand over one state's error, for the caller to add to its estimate."""
        error = self._error[index]
        self._error[index] = 0.0
        return error

    def take_vector(self, first: int) -> Vec3:
        return (self.take(first), self.take(first + 1), self.take(first + 2))
