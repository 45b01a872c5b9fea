"""One load: the clauses and directives of a source, and of the files that it includes, in order."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

from ..errors import ParseError, Place, PrologError, UsageError
from ..program.goals import calls, unqualified
from ..program.registry import nature_of
from ..settings import CHOICES
from ..syntax.hints import ligatures
from ..syntax.reader import Reader, ReadTerm
from ..syntax.shapes import has_functor, members
from ..terms.core import CONS, Key, Term, Var, deref, key_of
from . import coalp
from .choices import CHOSEN
from .clauses import ClauseStore
from .conditions import Conditions
from .diagnostics import Diagnostic, Level, as_written
from .directives import DIRECTIVES

if TYPE_CHECKING:
    from .loader import Loader

MAX_SYNTAX_ERRORS = 200

_EXPANSION = ("term_expansion", 2)
_SETTINGS = (("op", 3), ("set_prolog_flag", 2))  # built-ins that a file needs in order to be read
_LOOKUPS = ("true", "fail", "false", "=", "catch", "exists_source")  # and those named current_...


class Load:
    def __init__(self, loader: Loader, source: str, whole: bool, run_goals: bool) -> None:
        self.source = source
        self.run_goals = run_goals
        self.is_module = False
        self.place: Place | None = None  # of the clause in hand
        self.diagnostics: list[Diagnostic] = []
        self.muted: set[str] = set()  # the warnings that style_check/1 turned off
        self.deferred: list[tuple[Term, Place | None]] = []  # the goals of initialization/1
        self.expansion: Term | None = None
        self.store = ClauseStore(loader.program, source, whole, loader.say, self.muted)
        self._loader = loader
        self._program = loader.program
        self._marks: list[tuple[re.Match[str], Place]] = []
        self._syntax_errors = 0

    def read(self, text: str, file: str) -> None:
        """Take in a text. A clause that is wrong is reported, and the rest goes on."""
        is_logic = file.endswith(coalp.SUFFIX)
        if text.startswith("#!"):
            text = "%" + text[1:]
        reader = Reader(coalp.to_prolog(text) if is_logic else text, file)
        for message, offset in ligatures(reader.text):
            self._say_at(reader.place(offset), "warning", message)
        mark = re.compile(coalp.MARK) if re.search(r"inductive[ \t]*:", text) else None
        conditions = Conditions(self._holds)
        program = self._program
        while True:
            if mark and reader.skip_layout() and (found := mark.match(reader.text, reader.offset)):
                if conditions.active:
                    self._marks.append((found, reader.place(reader.offset)))
                reader.offset = found.end()
                continue
            try:
                read = reader.read(program.operators, str(program.flags["double_quotes"]))
            except ParseError as error:
                if conditions.active:
                    self._syntax_error(error)
                continue
            if read is None or read.term == "end_of_file":
                break
            self.place = read.place
            try:
                self._take(read, conditions, is_logic)
            except (PrologError, UsageError) as error:
                self._loader.fault(error)
        for block in conditions.blocks:
            self._say_at(block.place, "error", f"this block has no `:- {block.closer}`")

    def finish(self) -> None:
        """What waits until every clause is there."""
        self._apply_marks()
        for goal, place in self.deferred:
            self.place = place
            self._loader.prove(goal)

    def _take(self, read: ReadTerm, conditions: Conditions, is_logic: bool) -> None:
        goal = _directive_goal(read.term)
        if goal is not None and conditions.follow(goal, read.place):
            if key_of(goal)[0] == "begin_tests":
                self._loader.say_once("note", "unit tests are not run; begin_tests/1 blocks are skipped")
            return
        if not conditions.active:
            return
        # The CoALP tools have no anonymous variable.
        if read.singletons and goal is None and not is_logic and "singleton" not in self.muted:
            self._warn_of_singletons(read.singletons)
        for term in self._expanded(read.term) if self._program.find(_EXPANSION) else (read.term,):
            goal = _directive_goal(term)
            if goal is None:
                self.store.add(term, read.names, read.place)
            else:
                self._obey(goal, read.names, is_logic)
                self._own_choices(goal)

    def _warn_of_singletons(self, names: list[str]) -> None:
        listed = ", ".join(names[:10]) + ", ..." * (len(names) > 10)
        subject = f"variable {listed} occurs" if len(names) == 1 else f"variables {listed} occur"
        advice = f"check the spelling, or write _{names[0]} if that is meant"
        self._loader.say("warning", f"singleton {subject} only once; {advice}")

    def _expanded(self, term: Term) -> list[Term]:
        """What the program's own ``term_expansion/2`` makes of a term."""
        if not self.run_goals:
            self._loader.say_once("note", "term_expansion/2 is not applied, since no goal is run")
            return [term]
        result, self.expansion = Var(), None
        self._loader.attempt((",", (_EXPANSION[0], term, result), ("$expansion", result)))
        return [term] if self.expansion is None else list(members(self.expansion, (CONS,)))

    def _obey(self, directive: Term, names: dict[str, Var], is_logic: bool) -> None:
        goals = [unqualified(goal) for goal in members(directive, (",",))]
        declarations = [goal for goal in goals if self._is_declaration(key_of(goal))]
        if len(declarations) < len(goals):
            if self.run_goals and not is_logic:
                self._loader.prove(directive, names)
                return
            if is_logic:
                query = as_written(directive, self._program, names)
                self._loader.say("note", f"a query in a .logic file is not run; ask it yourself: {query}.")
            # What an earlier goal would have bound is not known.
            declarations = [goal for goal in declarations if not names]
        for goal in declarations:
            if key_of(goal) in _SETTINGS:
                self._loader.attempt(goal)
            else:
                DIRECTIVES[key_of(goal)](self._loader, *goal[1:])

    def _own_choices(self, directive: Term) -> None:
        for goal in map(unqualified, members(directive, (",",))):
            flag = deref(goal[1]) if has_functor(goal, "set_prolog_flag", 2) else None
            if type(flag) is str and flag in CHOSEN and flag in self._program.flags:
                value, allowed = self._program.flags[flag], CHOICES[flag]
                if type(value) is str and value in allowed:
                    self._loader.choose(flag, value)
                else:
                    self._loader.say("warning", f"this chooses no {flag}; there are {', '.join(allowed)}")

    def _is_declaration(self, key: Key) -> bool:
        return (key in DIRECTIVES or key in _SETTINGS) and not self._program.find(key)

    def _holds(self, condition: Term) -> bool:
        if self.run_goals or all(self._only_looks(call.key) for call in calls(condition)):
            return bool(self._loader.attempt(condition))
        self._loader.say("note", "this condition is taken to hold, since no goal is run")
        return True

    def _only_looks(self, key: Key | None) -> bool:
        if key is None or self._program.find(key):
            return False
        is_pure = nature_of(key) in ("logical", "test")
        return is_pure or key[0] in _LOOKUPS or key[0].startswith("current_")

    def _syntax_error(self, error: ParseError) -> None:
        self._syntax_errors += 1
        if self._syntax_errors > MAX_SYNTAX_ERRORS:
            raise UsageError(
                f"{error.place.file} is not loaded: it has over {MAX_SYNTAX_ERRORS} syntax errors"
            )
        self._say_at(error.place, "error", str(error).removeprefix(f"{error.place}: "))

    def _say_at(self, place: Place, level: Level, message: str) -> None:
        self.place = place
        self._loader.say(level, message)

    def _apply_marks(self) -> None:
        for found, place in self._marks:
            self.place = place
            kind, name, arity = found.groups()
            keys = coalp.marked_keys(self._program, name, arity)
            if not keys:
                self._loader.say("warning", f"{name} is marked {kind}, but has no clauses")
            try:
                for key in keys:
                    self._loader.declare(key, kind)
            except PrologError as error:
                self._loader.fault(error)
        # To CoALP an unmarked predicate is coinductive, even beside one that is marked so.
        if any(found[1] == "coinductive" for found, _ in self._marks):
            for key in self.store.first_places:
                if not self._program.predicate(key).declarations.keys() & {"inductive", "dynamic"}:
                    self._loader.declare(key, "coinductive")


def _directive_goal(term: Any) -> Any:
    is_directive = has_functor(term, ":-", 1) or has_functor(term, "?-", 1)
    return unqualified(term[1]) if is_directive else None
