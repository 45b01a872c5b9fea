"""Association lists: AVL trees keyed by the standard order.

A tree is ``t`` or ``t(Key, Value, Height, Left, Right)``. Every step down checks that the height falls,
so a term that only looks like a tree is a type error and no walk is more than ``_MAX_HEIGHT`` deep.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from ...engine.machine import Machine
from ...errors import domain_error
from ...program.registry import builtin
from ...syntax.shapes import has_functor
from ...terms.core import Term, deref, make_list
from ...terms.effort import spend
from ...terms.order import compare
from ..arguments import cell_count, is_atom, mismatch, pair, proper_list
from .sorting import equal_runs

_EMPTY = "t"
_MAX_HEIGHT = 64
_KEY, _VALUE, _HEIGHT, _LEFT, _RIGHT = range(1, 6)


def _height(tree: Any) -> int:
    return 0 if tree is _EMPTY else deref(tree[_HEIGHT])


def _tree(term: Term, below: int = _MAX_HEIGHT) -> Any:
    node = deref(term)
    if is_atom(node, _EMPTY):
        return _EMPTY
    if not (has_functor(node, "t", 5) and type(_height(node)) is int and 0 < _height(node) < below):
        raise mismatch("btree", node)
    return node


def _child(tree: Any, side: int) -> Any:
    return _tree(tree[side], _height(tree))


def _other(side: int) -> int:
    return _LEFT + _RIGHT - side


def _node(entry: Any, side: int, near: Any, far: Any) -> Any:
    """A node with the key and value of ``entry``, and ``near`` as its child on the given side."""
    children = (near, far) if side == _LEFT else (far, near)
    return ("t", entry[_KEY], entry[_VALUE], max(_height(near), _height(far)) + 1, *children)


def _balanced(entry: Any, side: int, near: Any, far: Any) -> Any:
    """As ``_node``, rotating if the heights of the children differ by two."""
    if _height(far) > _height(near):
        side, near, far = _other(side), far, near
    if _height(near) - _height(far) < 2:
        return _node(entry, side, near, far)
    outer, inner = _child(near, side), _child(near, _other(side))
    if _height(outer) >= _height(inner):
        return _node(near, side, outer, _node(entry, side, inner, far))
    first, second = _child(inner, side), _child(inner, _other(side))
    return _node(inner, side, _node(near, side, outer, first), _node(entry, side, second, far))


def _search(term: Term, key: Term) -> tuple[Any, list[tuple[Any, int]]]:
    """The key's node or the empty tree where it would stand, and each node and side on the way."""
    tree, path = _tree(term), []
    while tree is not _EMPTY and (order := compare(key, tree[_KEY])):
        path.append((tree, _LEFT if order < 0 else _RIGHT))
        tree = _child(*path[-1])
    return tree, path


def _outermost(tree: Any, side: int) -> tuple[Any, list[tuple[Any, int]]]:
    path = []
    while (below := _child(tree, side)) is not _EMPTY:
        path.append((tree, side))
        tree = below
    return tree, path


def _replace(path: list[tuple[Any, int]], tree: Any) -> Any:
    """The root again, with another tree at the end of the path."""
    for parent, side in reversed(path):
        tree = _balanced(parent, side, tree, _child(parent, _other(side)))
    return tree


def _without_root(tree: Any) -> Any:
    left, right = _child(tree, _LEFT), _child(tree, _RIGHT)
    if right is _EMPTY:
        return left
    least, path = _outermost(right, _LEFT)
    return _balanced(least, _LEFT, left, _replace(path, _child(least, _RIGHT)))


def _in_order(term: Term) -> Iterator[Any]:
    tree, count = _tree(term), 0
    waiting: list[Any] = []
    while tree is not _EMPTY or waiting:
        if tree is not _EMPTY:
            waiting.append(tree)
            tree = _child(tree, _LEFT)
        else:
            count = cell_count(count + 1)
            yield waiting[-1]
            tree = _child(waiting.pop(), _RIGHT)


def _from_sorted(pairs: list[Any]) -> Any:
    if not pairs:
        return _EMPTY
    middle = len(pairs) // 2
    return _node(pairs[middle], _LEFT, _from_sorted(pairs[:middle]), _from_sorted(pairs[middle + 1 :]))


@builtin("empty_assoc", 1)
def empty_assoc(m: Machine, assoc: Term) -> bool:
    return m.unify(assoc, _EMPTY)


@builtin("get_assoc", 3, "test")
def get_assoc(m: Machine, key: Term, assoc: Term, value: Term) -> bool:
    found, _ = _search(assoc, key)
    return found is not _EMPTY and m.unify(value, found[_VALUE])


@builtin("put_assoc", 4, "test")
def put_assoc(m: Machine, key: Term, assoc: Term, value: Term, result: Term) -> bool:
    found, path = _search(assoc, key)
    spend(8 * len(path))
    shape = (1, _EMPTY, _EMPTY) if found is _EMPTY else found[_HEIGHT:]
    return m.unify(result, _replace(path, ("t", key, value, *shape)))


@builtin("del_assoc", 4, "test")
def del_assoc(m: Machine, key: Term, assoc: Term, value: Term, result: Term) -> bool:
    found, path = _search(assoc, key)
    if found is _EMPTY:
        return False
    return m.unify(value, found[_VALUE]) and m.unify(result, _replace(path, _without_root(found)))


@builtin("ord_list_to_assoc", 2, "test")
@builtin("list_to_assoc", 2, "test")
def list_to_assoc(m: Machine, entries: Term, assoc: Term) -> bool:
    pairs = [pair(item) for item in proper_list(entries)]
    runs = equal_runs([deref(entry[_KEY]) for entry in pairs])
    if len(runs) < len(pairs):
        raise domain_error("unique_key_pairs", entries)
    return m.unify(assoc, _from_sorted([pairs[run[0]] for run in runs]))


def _define_listing(name: str, part: Callable[[Any], Term]) -> None:
    @builtin(name, 2)
    def to_list(m: Machine, assoc: Term, result: Term) -> bool:
        return m.unify(result, make_list(map(part, _in_order(assoc))))


_define_listing("assoc_to_list", lambda node: ("-", node[_KEY], node[_VALUE]))
_define_listing("assoc_to_keys", lambda node: node[_KEY])
_define_listing("assoc_to_values", lambda node: node[_VALUE])


def _define_end(name: str, side: int) -> None:
    @builtin(f"{name}_assoc", 3)
    @builtin(f"del_{name}_assoc", 4)
    def end(m: Machine, assoc: Term, key: Term, value: Term, rest: Term | None = None) -> bool:
        if _tree(assoc) is _EMPTY:
            return False
        found, path = _outermost(_tree(assoc), side)
        if not (m.unify(key, found[_KEY]) and m.unify(value, found[_VALUE])):
            return False
        return rest is None or m.unify(rest, _replace(path, _child(found, _other(side))))


_define_end("min", _LEFT)
_define_end("max", _RIGHT)
