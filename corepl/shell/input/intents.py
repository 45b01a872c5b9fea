"""What the user means by each entry: a command, a query, a clause, or files to load.

``nat(0).`` alone is a query. Among rules or directives that were pasted with it, it is a fact.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from ...api.values import Term
from ...errors import ParseError
from ...program.registry import PROTECTED
from ...session import Session
from ..commands.habits import HABITS
from .entries import Entry, split_entries

Purpose: TypeAlias = Literal["command", "query", "clause", "load", "habit"]

_CLAUSES = {(":-", 1), (":-", 2), ("-->", 2), ("=>", 2)}
_SIGNS_OF_NO_QUERY = (":-", "-->", "=>", "consult")  # anything else need not be read twice
_HABIT = re.compile(rf"((?:{'|'.join(name for name, _ in HABITS)})(?:\(.*?\))?)\s*(?:,\s*|\.?\s*$)")
_MAY_DEFINE_OPERATORS = re.compile(r"^\[|\b(?:op|consult|ensure_loaded|include|use_module|module)\(")


class Intent(NamedTuple):
    purpose: Purpose
    files: tuple[str, ...] = ()
    habits: tuple[Term, ...] = ()
    """Goals such as ``make`` that start the entry, and are the shell's to run."""
    rest: str = ""
    """The query after them."""


def is_program(entries: Sequence[Entry], session: Session) -> bool:
    """Whether entries that came together are a program: one is a rule, or all are facts of new predicates."""
    bare = [entry for entry in entries if entry.command is None and not entry.asked]
    if len(bare) < 2:
        return False
    keys = [(term.name or "", len(term.args)) for entry in bare if (term := _parse(entry.text, session))]
    return not _CLAUSES.isdisjoint(keys) or not any(key in HABITS or session.defines(*key) for key in keys)


def intent_of(entry: Entry, session: Session, in_program: bool) -> Intent:
    if entry.command is not None:
        return Intent("command")
    may_be_fact = in_program and not entry.asked
    if not may_be_fact and (habit := _habit(entry, session)):
        return habit
    in_doubt = may_be_fact or entry.text[0] == "[" or any(sign in entry.text for sign in _SIGNS_OF_NO_QUERY)
    term = _parse(entry.text, session) if in_doubt else None
    if term is None:
        return Intent("clause" if may_be_fact else "query")
    key = (term.name or "", len(term.args))
    if files := _files(term.args[0] if key == ("consult", 1) else term if key == ("[|]", 2) else None):
        return Intent("load", files)
    return Intent("clause" if key in _CLAUSES or (may_be_fact and key not in PROTECTED) else "query")


def _habit(entry: Entry, session: Session) -> Intent | None:
    """``make.`` and its kin, alone or before a query as in ``trace, run(X).``, unless they are defined."""
    habits, text = [], entry.text
    while found := _HABIT.match(text):
        term = _parse(found[1], session)
        key = (term.name or "", len(term.args)) if term is not None else None
        if term is None or key not in HABITS or any(info[:2] == key for info in session.predicates()):
            break
        habits.append(term)
        text = text[found.end() :]
    return Intent("habit", habits=tuple(habits), rest=text) if habits else None


def facts_asked(entries: Sequence[Entry], session: Session) -> bool:
    """Whether entries that came together, and are taken as queries, would do as facts."""
    terms = [_parse(entry.text, session) for entry in entries if entry.command is None and not entry.asked]
    keys = {(term.name or "", len(term.args)) for term in terms if term is not None}
    own = {info[:2] for info in session.predicates()}
    return len(terms) > 1 and all(key in own or not session.defines(*key) for key in keys)


def _parse(text: str, session: Session) -> Term | None:
    try:
        return session.parse(text)
    except ParseError:
        return None


def _files(term: Term | None) -> tuple[str, ...]:
    """The file names, if the term is one or a list of them. Anything else is for the built-in."""
    if term is None:
        return ()
    value = term.to_python()
    names = value if isinstance(value, list) else [value]
    return tuple(names) if all(isinstance(name, str) for name in names) else ()


def syntax_error(entries: Sequence[Entry], session: Session) -> tuple[int, str] | None:
    """The offset and message of the first syntax error, up to an entry that may change the operators."""
    for entry in entries:
        if entry.prolog_at is None:
            return None
        for part in split_entries(entry.text[entry.prolog_at :]):
            try:
                session.parse(part.text)
            except ParseError as error:
                return entry.start + entry.prolog_at + part.start + error.offset, error.message
            if _MAY_DEFINE_OPERATORS.search(part.text):
                return None
    return None
