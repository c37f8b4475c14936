"""A function as `care` hands it out: every keyword in its signature, and hints that resolve.

The modules import their results' classes for type checkers alone, so that the command starts
quickly. The command does not come through here.
"""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from importlib import import_module
from types import FunctionType, SimpleNamespace
from typing import get_type_hints

from care.readers.options import ReadOptions
from care.words import listed, nearest

_ANSWERED_WITHIN = {"by"}
"""Functions that do not take it say what to use instead."""


def public(
    function: FunctionType, classes: Mapping[str, str], error: type[Exception]
) -> Callable[..., object]:
    """`classes` has the module of each class in a hint. `error` is for an unknown keyword."""
    signature = inspect.signature(function)
    written = dict(function.__annotations__)
    parameters = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
    further: dict[str, object] = {}
    for name in signature.parameters.keys() - {p.name for p in parameters}:
        keywords = function.__globals__[written.pop(name).removeprefix("Unpack[")[:-1]]
        further = get_type_hints(keywords)
        parameters += _as_parameters(keywords.__annotations__)
    known = [parameter.name for parameter in parameters]
    accepted = {*known, *(_ANSWERED_WITHIN if further else ())}

    @wraps(function)
    def checked(*arguments: object, **keywords: object) -> object:
        if unknown := [keyword for keyword in keywords if keyword not in accepted]:
            raise error(_refusal(function.__name__, unknown[0], known))
        return function(*arguments, **keywords)

    checked.__module__ = "care"  # Where pickle will look for it.
    checked.__annotations__ = further | _resolved(written, function, classes)
    vars(checked)["__signature__"] = signature.replace(parameters=parameters)
    return checked


def _as_parameters(hints: Mapping[str, object]) -> Iterable[inspect.Parameter]:
    """A default that depends on other keywords, as those of a scenario do, is shown as `...`."""
    defaults = vars(ReadOptions()) if hints.keys() <= vars(ReadOptions()).keys() else {}
    for name, hint in hints.items():
        yield inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=defaults.get(name, ...),
            annotation=getattr(hint, "__forward_arg__", hint),
        )


def _resolved(
    written: dict[str, str], function: FunctionType, classes: Mapping[str, str]
) -> dict[str, object]:
    names = set(re.findall(r"\w+", " ".join(written.values())))
    found = {name: _class(name, classes[name]) for name in names & classes.keys()}
    return get_type_hints(SimpleNamespace(__annotations__=written), function.__globals__, found)


def _class(name: str, module: str) -> object:
    try:
        return getattr(import_module(module), name)
    except ImportError:  # matplotlib is optional.
        return object


def _refusal(function: str, keyword: str, known: Iterable[str]) -> str:
    near = listed(map(repr, nearest(keyword, known)), joiner="or")
    advice = f"Did you mean {near}?" if near else f"help(care.{function}) lists its keywords."
    return f"care.{function}() got an unexpected keyword argument {keyword!r}. {advice}"
