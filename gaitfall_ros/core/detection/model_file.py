"""Reads a trained model from JSON. The format is described in the docs, under "The model file"."""

import functools
import json
import math
from pathlib import Path
from typing import Any, Final

from gaitfall_ros.core.detection.features import FEATURE_NAMES
from gaitfall_ros.core.detection.model import Layer, Member, Model, Node
from gaitfall_ros.core.errors import GaitfallError

FORMAT: Final = "gaitfall_ros detector"
FORMAT_VERSION: Final = 1
_LARGEST_BYTES: Final = 50_000_000
_CURE: Final = "set detector.model to a file from `gaitfall train`"


def load_model(path: Path) -> Model:
    try:
        if path.stat().st_size > _LARGEST_BYTES:
            raise GaitfallError(f"{path} is too large to be a detector model; {_CURE}")
        return _parsed(path, path.read_bytes())
    except OSError as error:
        raise GaitfallError(f"cannot read the model {path}: {error.strerror}; {_CURE}") from error


# Every recording gets a new pipeline, and parsing takes longer than judging a short one.
@functools.lru_cache(maxsize=2)
def _parsed(path: Path, content: bytes) -> Model:
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise GaitfallError(f"{path} is not JSON, or is cut short; {_CURE}") from error
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise GaitfallError(f"{path} is not a detector model; {_CURE}")
    if document.get("format_version") != FORMAT_VERSION:
        raise GaitfallError(
            f"{path} has format version {document.get('format_version')!r}, and this release "
            f"reads {FORMAT_VERSION}; upgrade gaitfall_ros"
        )
    try:
        return model_from(document)
    except (LookupError, TypeError, ValueError, OverflowError, RecursionError) as error:
        raise GaitfallError(f"the model {path} is damaged ({error!r}); {_CURE}") from error


def model_from(document: dict[str, Any]) -> Model:
    columns = [_column(name) for name in document["inputs"]]
    spreads = _numbers(document["spreads"], len(columns))
    if min(spreads) <= 0.0:
        raise ValueError("a spread is not positive")
    members = [
        Member([_tree(tree, columns) for tree in each["trees"]], _layers(each["layers"], columns))
        for each in document["members"]
    ]
    if not members:
        raise ValueError("it has no members")
    means = _numbers(document["means"], len(columns))
    return Model(members, columns, means, spreads, _number(document["threshold"]))


def _column(name: str) -> int:
    if name not in FEATURE_NAMES:
        raise GaitfallError(f"the model needs an input {name!r} that this release lacks; upgrade")
    return FEATURE_NAMES.index(name)


def _tree(node: Any, columns: list[int]) -> Node:
    if not isinstance(node, list):
        return Node(_number(node))
    feature, limit, low, high = node
    return Node(_number(limit), columns[feature], _tree(low, columns), _tree(high, columns))


def _layers(stored: Any, columns: list[int]) -> list[Layer]:
    layers = []
    width = len(columns)
    for layer in stored:
        weights = [_numbers(row, width) for row in layer["weights"]]
        width = len(weights)
        layers.append(Layer(weights, _numbers(layer["biases"], width)))
    if not layers or width != 1:
        raise ValueError("the network does not end in one unit")
    return layers


def _numbers(values: Any, count: int) -> list[float]:
    if len(values) != count:
        raise ValueError(f"{len(values)} numbers stand where {count} belong")
    return [_number(value) for value in values]


def _number(value: Any) -> float:
    number = float(value)
    if not math.isfinite(number):
        raise ValueError("a number is not finite")
    return number
