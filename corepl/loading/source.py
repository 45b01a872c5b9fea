"""Takes in the clauses and directives of a source, and of the files that it includes, in order."""

from __future__ import annotations

import re
from typing import Any

from ..errors import ParseError, Place, PrologError, UsageError
from ..program.goals import calls, unqualified
from ..program.registry import PROTECTED, nature_of
from ..settings import CHOICES
from ..syntax.facts import FactReader
from ..syntax.hints import ligatures
from ..syntax.reader import Reader, ReadTerm
from ..syntax.shapes import has_functor, is_binary, members
from ..terms.core import Key, Term, Var, deref, key_of
from . import coalp
from .choices import CHOSEN, choose
from .clauses import ClauseStore
from .conditions import Conditions
from .context import Context, Load
from .diagnostics import LoadResult, as_written
from .directives import DIRECTIVES

MAX_SYNTAX_ERRORS = 200
TABLE = 100  # ground facts in a row, after which those that follow are bulk even in a short text

_EXPANSION = ("term_expansion", 2)
_SETTINGS = (("op", 3), ("set_prolog_flag", 2))  # built-ins that a file needs in order to be read
_LOOKUPS = ("true", "fail", "false", "=", "catch", "exists_source")  # and those named current_...


class SourceReader:
    """``whole`` says that the text replaces its source, as a file's does."""

    def __init__(self, context: Context, load: Load, whole: bool) -> None:
        self._context = context
        self._program = context.program
        self._load = load
        self._store = ClauseStore(context, load, whole)
        self._marks: list[tuple[re.Match[str], Place]] = []
        self._syntax_errors = 0

    @property
    def result(self) -> LoadResult:
        load, store = self._load, self._store
        result = LoadResult(load.source, store.count, list(store.first_places), load.diagnostics)
        result.tests = load.tests
        return result

    def read(self, text: str, file: str) -> None:
        """Take in a text. A clause that is wrong is reported, and the rest goes on."""
        is_logic = file.endswith(coalp.SUFFIX)
        if text.startswith("#!"):
            text = "%" + text[1:]
        reader = Reader(coalp.to_prolog(text) if is_logic else text, file)
        for message, offset in ligatures(reader.text):
            self._context.say("warning", message, reader.place(offset))
        mark = re.compile(coalp.MARK) if re.search(r"inductive[ \t]*:", text) else None
        conditions = Conditions(self._holds)
        program = self._program
        tables: FactReader | None = None  # none after a directive, which may have changed the operators
        is_large, facts_in_a_row = reader.bulk, 0
        while True:
            reader.bulk = is_large or facts_in_a_row >= TABLE
            if reader.bulk and conditions.active and not self._load.units and not program.find(_EXPANSION):
                tables = tables or FactReader(program.operators)
                self._take_facts(reader, tables)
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
            self._load.place = read.place
            is_directive = _directive_goal(read.term) is not None
            tables = None if is_directive else tables
            facts_in_a_row = (
                0 if is_directive or read.names or is_binary(read.term, ":-", "-->") else facts_in_a_row + 1
            )
            try:
                self._take(read, conditions, is_logic)
            except (PrologError, UsageError) as error:
                self._context.fault(error)
        for block in conditions.blocks:
            self._context.say("error", "this block has no `:- endif`", block.place)

    def finish(self) -> None:
        """What waits until every clause is there."""
        for unit in self._load.units[::-1]:
            self._context.say("error", "this block has no `:- end_tests`", unit.place)
            DIRECTIVES["end_tests", 1](self._context, unit.name)
        self._apply_marks()
        for goal, place in self._load.deferred:
            self._load.place = place
            self._context.prove(goal)

    def _take_facts(self, reader: Reader, tables: FactReader) -> None:
        """Take the lines ahead for as long as each is a plain fact."""
        while reader.skip_layout():
            facts, end = tables.read(reader.text, reader.offset)
            if not facts or key_of(facts[0]) in PROTECTED or key_of(facts[0]) == _EXPANSION:
                return
            self._load.place = reader.place(reader.offset)
            self._store.add_facts(facts, self._load.place)
            reader.offset = end

    def _take(self, read: ReadTerm, conditions: Conditions, is_logic: bool) -> None:
        goal = _directive_goal(read.term)
        if goal is not None and conditions.follow(goal, read.place):
            return
        if not conditions.active:
            return
        # The CoALP tools have no anonymous variable.
        if read.singletons and goal is None and not is_logic and "singleton" not in self._load.muted:
            self._warn_of_singletons(read.singletons)
        for term in self._expanded(read.term) if self._program.find(_EXPANSION) else (read.term,):
            goal = _directive_goal(term)
            if self._load.units and self._take_into_unit(term, goal, read):
                continue
            if goal is None:
                self._store.add(term, read.names, read.place)
            else:
                self._obey(goal, read.names, is_logic)
                self._own_choices(goal)

    def _warn_of_singletons(self, names: list[str]) -> None:
        listed = ", ".join(names[:10]) + ", ..." * (len(names) > 10)
        subject = f"variable {listed} occurs" if len(names) == 1 else f"variables {listed} occur"
        advice = f"check the spelling, or write _{names[0]} if that is meant"
        self._context.say("warning", f"singleton {subject} only once; {advice}")

    def _expanded(self, term: Term) -> list[Term]:
        """What the program's own ``term_expansion/2`` makes of a term."""
        if not self._load.run_goals:
            self._context.say_once("note", "term_expansion/2 is not applied, since no goal is run")
            return [term]
        result = Var()
        expansion = self._context.compute((_EXPANSION[0], term, result), result)
        return [term] if expansion is None else expansion

    def _take_into_unit(self, term: Term, goal: Term | None, read: ReadTerm) -> bool:
        from .units.blocks import take_clause, take_directive
        from .units.unit import Entry

        unit = self._load.units[-1]
        if goal is None:
            return take_clause(self._context, unit, Entry(term, read.names, read.place))
        keys = [key_of(unqualified(part)) for part in members(goal, (",",))]
        loads = any(self._is_declaration(key) and key != ("initialization", 1) for key in keys)
        return take_directive(unit, Entry((":-", goal), read.names, read.place), goal, loads)

    def _obey(self, directive: Term, names: dict[str, Var], is_logic: bool) -> None:
        goals = [unqualified(goal) for goal in members(directive, (",",))]
        declarations = [goal for goal in goals if self._is_declaration(key_of(goal))]
        if len(declarations) < len(goals):
            if self._load.run_goals and not is_logic:
                self._context.prove(directive, names)
                return
            if is_logic:
                query = as_written(directive, self._program, names)
                self._context.say("note", f"a query in a .logic file is not run; ask it yourself: {query}.")
            # What an earlier goal would have bound is not known.
            declarations = [goal for goal in declarations if not names]
        for goal in declarations:
            if key_of(goal) in _SETTINGS:
                self._context.attempt(goal)
            else:
                DIRECTIVES[key_of(goal)](self._context, *map(deref, goal[1:]))

    def _own_choices(self, directive: Term) -> None:
        for goal in map(unqualified, members(directive, (",",))):
            flag = deref(goal[1]) if has_functor(goal, "set_prolog_flag", 2) else None
            if type(flag) is str and flag in CHOSEN and flag in self._program.flags:
                value, allowed = self._program.flags[flag], CHOICES[flag]
                if type(value) is str and value in allowed:
                    choose(self._program, self._load.source, flag, value)
                else:
                    self._context.say("warning", f"this chooses no {flag}; there are {', '.join(allowed)}")

    def _is_declaration(self, key: Key) -> bool:
        return (key in DIRECTIVES or key in _SETTINGS) and not self._program.find(key)

    def _holds(self, condition: Term) -> bool:
        if self._load.run_goals or all(self._only_looks(call.key) for call in calls(condition)):
            return bool(self._context.attempt(condition))
        self._context.say("note", "this condition is taken to hold, since no goal is run")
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
        self._context.say("error", str(error).removeprefix(f"{error.place}: "), error.place)

    def _apply_marks(self) -> None:
        for found, place in self._marks:
            self._load.place = place
            kind, name, arity = found.groups()
            keys = coalp.marked_keys(self._program, name, arity)
            if not keys:
                self._context.say("warning", f"{name} is marked {kind}, but has no clauses")
            try:
                for key in keys:
                    self._context.declare(key, kind)
            except PrologError as error:
                self._context.fault(error)
        # To CoALP an unmarked predicate is coinductive, even beside one that is marked so.
        if any(found[1] == "coinductive" for found, _ in self._marks):
            for key in self._store.first_places:
                if not self._program.predicate(key).declarations.keys() & {"inductive", "dynamic"}:
                    self._context.declare(key, "coinductive")


def _directive_goal(term: Any) -> Any:
    is_directive = has_functor(term, ":-", 1) or has_functor(term, "?-", 1)
    return unqualified(term[1]) if is_directive else None
