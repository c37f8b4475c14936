"""A field of a result that is worked out only if somebody looks at it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, TypeVar, cast

Value = TypeVar("Value")


class Deferred(Generic[Value]):
    """A dataclass field that takes a value, or a function to call when it is first read.

    Comparing, printing and JSON read it like any other field. A pickle keeps the function
    uncalled, so that must be picklable.
    """

    def __init__(self, default: Value | None = None) -> None:
        self._default = default

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, holder: object, value: Value | Callable[[], Value]) -> None:
        vars(holder)[self._name] = value

    def __get__(self, holder: object, owner: type | None = None) -> Value:
        if holder is None:  # This is how dataclasses ask for a field's default.
            if self._default is None:
                raise AttributeError(self._name)
            return self._default
        held = vars(holder)
        if callable(held[self._name]):
            held[self._name] = held[self._name]()
        return cast(Value, held[self._name])
