"""Pickles objects that hold terms. ``pickle`` recurses, so they are first laid out as a flat table.

A row is a type and the numbers of its parts' rows, or None and a value that ``pickle`` can be left with.
An unbound variable is such a value, so it stays one variable throughout a pickle.
"""

from __future__ import annotations

import copyreg
from collections.abc import Callable
from dataclasses import is_dataclass
from types import MemberDescriptorType
from typing import Any, TypeAlias

from ..errors import PrologError
from ..program.clause import Clause
from ..terms.core import String, Var

Row: TypeAlias = tuple[type | None, Any]

_PACKAGE = __name__.partition(".")[0] + "."
_COMPILED = dict.fromkeys(("plan", "run", "run_watched"))  # what the engine makes of a clause


class Flat:
    """A base for the classes that are pickled so. ``__getstate__`` may leave things out, as usual."""

    __slots__ = ()

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        return from_rows, (to_rows(self),)

    def __copy__(self) -> Any:
        return self

    def __deepcopy__(self, memo: object) -> Any:
        return self


copyreg.pickle(PrologError, lambda error: (from_rows, (to_rows(error),)))  # it holds the term thrown


def to_rows(root: object) -> list[Row]:
    objects, numbers = [root], {id(root): 0}
    rows: list[Row] = []
    for each in objects:
        parts = _parts(each)
        for part in parts or ():
            if id(part) not in numbers:
                numbers[id(part)] = len(objects)
                objects.append(part)
        rows.append((None, each) if parts is None else (type(each), [numbers[id(part)] for part in parts]))
    return rows


def _parts(each: Any) -> Any:
    """A container's elements; an object's dict of attributes, then its items. None for a value."""
    kind = type(each)
    if isinstance(each, tuple) or kind is list:
        return each
    items = [part for item in each.items() for part in item] if isinstance(each, dict) else []
    if kind is dict:
        return items
    if kind is Var:
        return None if each.ref is None else [each.ref]
    if kind is String or not kind.__module__.startswith(_PACKAGE) or hasattr(kind, "__members__"):
        return None
    state: Any = object.__getstate__(each) if is_dataclass(kind) else each.__getstate__()
    attributes, slots = state if type(state) is tuple else (state, None)
    state = {**(attributes or {}), **(slots or {})}
    return [{**state, **_COMPILED} if isinstance(each, Clause) else state, *items]


def from_rows(rows: list[Row]) -> Any:
    objects: list[Any] = [
        value if kind is None else None if issubclass(kind, tuple) else kind.__new__(kind)
        for kind, value in rows
    ]
    stack = [number for number, (kind, _) in enumerate(rows) if kind and issubclass(kind, tuple)]
    unbuilt = set(stack)
    while stack:
        number = stack.pop()
        if number in unbuilt:
            kind, parts = rows[number]
            if missing := [part for part in parts if part in unbuilt]:
                stack += (number, *missing)
            else:
                objects[number] = tuple.__new__(kind or tuple, [objects[part] for part in parts])
                unbuilt.remove(number)
    for each, (kind, parts) in zip(reversed(objects), reversed(rows), strict=True):
        if kind is not None and not isinstance(each, tuple):
            _fill(each, [objects[part] for part in parts])
    return objects[0]


def _fill(each: Any, parts: list[Any]) -> None:
    """An object's dict of attributes has a later row than the object, so it is full by now."""
    if type(each) is list:
        each += parts
    elif type(each) is Var:
        each.ref = parts[0]
    else:
        for name, value in parts.pop(0).items() if type(each) is not dict else ():
            if isinstance(getattr(type(each), name, None), MemberDescriptorType):
                object.__setattr__(each, name, value)
            else:
                vars(each)[name] = value
        if parts:
            each.update(zip(parts[::2], parts[1::2], strict=True))
