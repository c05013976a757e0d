"""How a parameter is declared and checked. ROS parameters, YAML and the docs all read this."""

import math
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar

from gaitfall_ros.core.errors import GaitfallError

Value = bool | float | str | tuple[float, ...] | tuple[str, ...]


@dataclass(frozen=True)
class Declaration:
    """A parameter's type is its default's. For a list, the range holds for each number."""

    default: Value
    description: str
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    choices: tuple[str, ...] = ()
    length: int | None = None

    def check(self, name: str, value: object) -> Value:
        """`value` in the declared type, or an error that names the parameter and what it takes."""
        if not isinstance(self.default, tuple):
            return self._check_item(name, value, self.default)
        if not isinstance(value, list | tuple) or self.length not in (None, len(value)):
            count = f" of {self.length} values" if self.length else ""
            raise GaitfallError(f"parameter {name} is {value!r}; it takes a list{count}")
        items: Any = tuple(self._check_item(name, item, self.default[0]) for item in value)
        checked: Value = items
        return checked

    def _check_item(self, name: str, value: object, like: Value) -> bool | float | str:
        if isinstance(like, bool):
            if isinstance(value, bool):
                return value
            takes = "true or false"
        elif isinstance(like, str):
            if isinstance(value, str) and (not self.choices or value in self.choices):
                return value
            takes = "one of " + ", ".join(self.choices) if self.choices else "text"
        else:
            is_number = isinstance(value, int | float) and not isinstance(value, bool)
            if is_number and isinstance(value, int | float) and self.low <= value <= self.high:
                return float(value)
            takes = f"a number from {self.low:g} to {self.high:g} {self.unit}".rstrip()
        raise GaitfallError(f"parameter {name} is {value!r}; it takes {takes}")


def _declare(declaration: Declaration) -> Any:
    return field(default=declaration.default, metadata={"declaration": declaration})


def number(default: float, unit: str, low: float, high: float, description: str) -> Any:
    return _declare(Declaration(default, description, unit, low, high))


def numbers(
    default: tuple[float, ...],
    unit: str,
    low: float,
    high: float,
    description: str,
    any_length: bool = False,
) -> Any:
    length = None if any_length else len(default)
    return _declare(Declaration(default, description, unit, low, high, length=length))


def text(default: str, description: str, choices: tuple[str, ...] = ()) -> Any:
    return _declare(Declaration(default, description, choices=choices))


def texts(default: tuple[str, ...], description: str) -> Any:
    return _declare(Declaration(default, description))


def flag(default: bool, description: str) -> Any:
    return _declare(Declaration(default, description))


@dataclass(frozen=True)
class Group:
    """Frozen, validated parameters that share the first part of their dotted name."""

    prefix: ClassVar[str]

    @classmethod
    def declarations(cls) -> dict[str, Declaration]:
        return {each.name: each.metadata["declaration"] for each in fields(cls)}

    def __post_init__(self) -> None:
        for name, declaration in self.declarations().items():
            value = declaration.check(f"{self.prefix}.{name}", getattr(self, name))
            object.__setattr__(self, name, value)
