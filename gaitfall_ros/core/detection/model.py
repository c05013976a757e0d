"""The trained model: a committee, each member boosted trees and a small neural network."""

from typing import Final

# Mostly the first member's trees give less than this, and the rest need not be asked.
_PLAINLY_SAFE: Final = -2.5
INPUT_LIMIT: Final = 5.0


class Node:
    """A leaf with its score in `value`, or a split of input `feature` at `value`."""

    def __init__(
        self, value: float, feature: int = -1, low: "Node | None" = None, high: "Node | None" = None
    ) -> None:
        self.value: Final = value
        self.feature: Final = feature
        self.low: Final = low
        self.high: Final = high


def _forest_score(trees: list[Node], features: list[float]) -> float:
    total = 0.0
    for node in trees:
        while node.low is not None and node.high is not None:
            node = node.low if features[node.feature] <= node.value else node.high
        total += node.value
    return total


class Layer:
    """One row of `weights` for each unit."""

    def __init__(self, weights: list[list[float]], biases: list[float]) -> None:
        self._weights: Final = weights
        self._biases: Final = biases

    def apply(self, inputs: list[float]) -> list[float]:
        outputs = []
        for row, total in zip(self._weights, self._biases):  # noqa: B905 (strict is not compiled)
            for index in range(len(row)):
                total += row[index] * inputs[index]
            outputs.append(total)
        return outputs


class Member:
    """Trees and a network err on different motions, so their mean beats either."""

    def __init__(self, trees: list[Node], layers: list[Layer]) -> None:
        self.trees: Final = trees
        self._layers: Final = layers

    def score(self, features: list[float], standardised: list[float]) -> float:
        outputs = self._layers[0].apply(standardised)
        for layer in self._layers[1:]:
            outputs = layer.apply([max(output, 0.0) for output in outputs])
        return 0.5 * (_forest_score(self.trees, features) + outputs[0])


class Model:
    """`columns` are the places in the feature list of the network's inputs."""

    def __init__(
        self,
        members: list[Member],
        columns: list[int],
        means: list[float],
        spreads: list[float],
        threshold: float,
    ) -> None:
        self._members: Final = members
        self._columns: Final = columns
        self._means: Final = means
        self._spreads: Final = spreads
        self._threshold: Final = threshold

    def score(self, features: list[float]) -> float:
        """Log-odds of a fall, less the threshold chosen in training."""
        glance = _forest_score(self._members[0].trees, features)
        if glance < _PLAINLY_SAFE:
            return glance - self._threshold
        standardised = []
        for index, column in enumerate(self._columns):
            value = (features[column] - self._means[index]) / self._spreads[index]
            standardised.append(max(-INPUT_LIMIT, min(value, INPUT_LIMIT)))
        total = 0.0
        for member in self._members:
            total += member.score(features, standardised)
        return total / len(self._members) - self._threshold
