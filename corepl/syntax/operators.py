"""The operator table, which a program can change while it is being read."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ..errors import domain_error, permission_error

_DEFAULTS = (
    (1200, "xfx", ":- --> =>"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "dynamic discontiguous multifile initialization meta_predicate module_transparent public"),
    (1150, "fx", "table thread_local thread_initialization volatile coinductive inductive flexible"),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+"),
    (800, "xfx", ":="),
    (700, "xfx", "= \\= == \\== =@= \\=@= @< @=< @> @>= < =< > >= =:= =\\= =.. is as >:< :<"),
    (600, "xfy", ":"),
    (500, "yfx", "+ - /\\ \\/"),
    (400, "yfx", "* / // mod rem div rdiv xor << >>"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "- + \\"),
    (1, "fx", "$"),
)

KINDS = ("fx", "fy", "xfx", "xfy", "yfx", "xf", "yf")


class Operator(NamedTuple):
    priority: int
    kind: str
    left: int  # the highest priority of an operand on that side
    right: int


class Operators:
    """SWI-Prolog's operators to begin with, and ``coinductive``, ``inductive`` and ``flexible``.

    Other systems know those three as ordinary atoms. So until a program declares them itself they are
    ``tentative``: read as operators only where nothing else makes sense, and never written as such.
    """

    def __init__(self) -> None:
        self.prefix: dict[str, Operator] = {}
        self.infix: dict[str, Operator] = {}
        self.postfix: dict[str, Operator] = {}
        self.tentative: set[str] = set()
        for priority, kind, names in _DEFAULTS:
            for name in names.split():
                self._set(priority, kind, name)
        self.tentative = {"coinductive", "inductive", "flexible"}

    def copy(self) -> Operators:
        other = Operators.__new__(Operators)
        vars(other).update({name: table.copy() for name, table in vars(self).items()})
        return other

    def define(self, priority: int, kind: str, name: str) -> None:
        """As ``op/3``: priority 0 removes the operator."""
        if not 0 <= priority <= 1200:
            raise domain_error("operator_priority", priority)
        if kind not in KINDS:
            raise domain_error("operator_specifier", kind)
        if name == ",":
            raise permission_error("modify", "operator", name)
        if name in ("[]", "{}") or (name == "|" and (len(kind) != 3 or 0 < priority <= 1000)):
            raise permission_error("create", "operator", name)
        self._set(priority, kind, name)

    def is_operator(self, name: str) -> bool:
        """Whether the atom needs parentheses as an operand."""
        return (name in self.infix or name in self.prefix or name in self.postfix) and (
            name not in self.tentative
        )

    def entries(self) -> Iterator[tuple[int, str, str]]:
        """Each operator's priority, kind and name. The table may change meanwhile."""
        tables = (self.prefix, self.infix, self.postfix)
        return iter([(op.priority, op.kind, name) for table in tables for name, op in table.items()])

    def changes(self) -> Iterator[tuple[int, str, str]]:
        """The definitions that turn the default table into this one."""
        for _, kind, name in DEFAULT.entries():
            if name not in self._table(kind):
                yield 0, kind, name
        for priority, kind, name in self.entries():
            confirmed = name in DEFAULT.tentative and name not in self.tentative
            if confirmed or self._table(kind)[name] != DEFAULT._table(kind).get(name):
                yield priority, kind, name

    def _table(self, kind: str) -> dict[str, Operator]:
        return self.infix if len(kind) == 3 else self.prefix if kind[0] == "f" else self.postfix

    def _set(self, priority: int, kind: str, name: str) -> None:
        self.tentative.discard(name)
        if priority:
            left, right = priority - (kind[0] == "x"), priority - (kind[-1] == "x")
            self._table(kind)[name] = Operator(priority, kind, left, right)
        else:
            self._table(kind).pop(name, None)


DEFAULT = Operators()
"""The table used when none is given. Never change it."""
