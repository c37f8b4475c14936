"""A field of a result that is worked out only if somebody looks at it.

Declare it as `warnings: Kind = deferred()`, and fill it with a value or with `later(work)`.
Comparing, printing and JSON read it like any other field. A pickle keeps the work undone, so that
must be picklable.
"""

from __future__ import annotations

import copy
from collections.abc import Callable
from functools import cache
from typing import TypeVar, cast

Value = TypeVar("Value")


class _Field:
    def __init__(self, default: object) -> None:
        self._default = default

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, holder: object, value: object) -> None:
        vars(holder)[self._name] = value

    def __get__(self, holder: object, owner: type | None = None) -> object:
        if holder is None:  # This is how dataclasses ask for a field's default.
            if self._default is None:
                raise AttributeError(self._name)
            return self._default
        held = vars(holder)
        if callable(value := held[self._name]):
            held[self._name] = value()
        return held[self._name]


def deferred(default: Value | None = None) -> Value:
    """Without a `default`, the field must be given."""
    return cast(Value, _Field(default))


def changed(holder: Value, **fields: object) -> Value:
    """As `dataclasses.replace`, which would do all the deferred work."""
    other = copy.copy(holder)
    vars(other).update(fields)
    return other


def later(work: Callable[[], Value]) -> Value:
    """Typed as what a reader of the field will get."""
    return cast(Value, work)


class _Detail:
    """It holds a solved model, which may hold a user's function, so a pickle leaves it behind."""

    def __init__(self, work: Callable[[], object] | None = None) -> None:
        self.work = work and cache(work)

    def __reduce__(self) -> tuple[type[_Detail], tuple[()]]:
        return _Detail, ()


def with_detail(holder: Value, work: Callable[[], Value]) -> Value:
    """`holder`, whose fuller form for a plot is `work()`. That is no field, so no report has it."""
    return changed(holder, _detail=_Detail(work))


def in_detail(holder: Value) -> Value:
    work = vars(holder).get("_detail", _Detail()).work
    return cast(Value, work()) if work else holder
