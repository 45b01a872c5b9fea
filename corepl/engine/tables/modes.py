"""Answer modes: how a table keeps one answer where ``:- table p(_,min)`` says that one is enough."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...terms.core import Var, deref
from ...terms.order import compare
from ...terms.rational import is_variant
from ...terms.walk import copy

if TYPE_CHECKING:
    from .machine import TableMachine


def merged(m: TableMachine, modes: list[Any], earlier: Any, new: Any) -> Any:
    """The answer that takes the old one's place, or None. The last arguments are moded, each on its own."""
    old, count = copy(earlier.values), len(modes)
    m.unify_with(old[:-count], new[:-count], False)
    parts = [_merge(m, *each) for each in zip(modes, old[-count:], new[-count:], strict=True)]
    result = (*old[:-count], *parts)
    return None if any(part is None for part in parts) or is_variant(result, old) else result


def _merge(m: TableMachine, mode: Any, old: Any, new: Any) -> Any:
    """None if the goal that joins them fails."""
    if mode == "first" or mode == "last":
        return old if mode == "first" else new
    if mode == "min" or mode == "max":
        return new if compare(new, old) * (1 if mode == "max" else -1) > 0 else old
    joined = Var()
    if mode == "sum":
        goal: Any = ("is", joined, ("+", old, new))
    elif mode[0] == "po":
        return old if m.once((mode[1][1], old, new)) else new
    else:
        goal = (mode[1][1], old, new, joined)
    return deref(joined) if m.once(goal) else None
