"""A save that is worked out and not yet done: a whole new file, or typed clauses added to a loaded one."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable
from functools import cached_property

from ...errors import UsageError
from ...loading import coalp
from ...loading.choices import Choice
from ...loading.saving import (
    IMPORT,
    Definition,
    Item,
    definitions,
    directive,
    joined,
    sections,
    unit_items,
    units,
)
from ...program.clause import TYPED, Clause
from ...program.database import Predicate
from ...program.kinds import kind_of
from ...syntax.shapes import has_functor
from ...terms.core import key_of
from ...terms.rational import variant_key
from .contents import Contents
from .disk import back_up, check_writable, encoded, read_bytes, write_atomically
from .ledger import Ledger


class SavePlan:
    """``adds``: the file keeps its text. ``replaces``: it exists, and does not. ``clauses`` go into it."""

    def __init__(self, ledger: Ledger, path: str, typed: bool) -> None:
        check_writable(path)
        self._ledger, self._program = ledger, ledger.program
        self._path, self._real = path, os.path.realpath(path)
        self._old = read_bytes(path)
        self._owner = ledger.owner(self._real)
        self.adds = typed and self._old is not None and self._owner is not None
        self.replaces = self._old is not None and not self.adds
        sources = (TYPED, None) if typed else None
        self._chosen, self._units = definitions(self._program, sources), units(self._program, sources)
        self._shared: set[Predicate] = set()  # with typed clauses that another loaded file has taken
        if self.adds:
            self._leave_out(ledger.in_other_loaded_files(self._real))
        self._sections = self._addition() if self.adds else self._whole(typed)
        if not any(self._sections):
            empty = "nothing was typed" if typed else "the program is empty"
            why = f"nothing was typed that {path} lacks" if self.adds else empty
            why = "what was typed is in the loaded files already" if self._shared else why
            raise UsageError(f"{why}, so there is nothing to save")
        self.clauses = sum(not has_functor(item.term, ":-", 1) for part in self._sections for item in part)

    @cached_property
    def losses(self) -> list[str]:
        """In words, what the file has now and would have no more."""
        terms = (item.term for part in self._sections for item in part)
        return self._contents.losses(terms) if self.replaces else []

    def write(self, *, backup: bool = False) -> str | None:
        """Do it, atomically. With ``backup``, a file that is replaced is copied first: this is its name."""
        now, text = read_bytes(self._path), joined(self._sections)
        if now != self._old:
            raise UsageError(f"{self._path} has changed meanwhile, so nothing was saved; try again")
        data = self._contents.extended(text) if self.adds else encoded(text)
        if data is None:
            raise UsageError(f"the encoding of {self._path} cannot hold what was typed; save to another file")
        copy = back_up(self._path) if backup and self.replaces and data != now else None
        write_atomically(self._path, data)
        self._ledger.record(self._real, self._chosen, self._units, data, adds=self.adds)
        if copy:
            self._ledger.retire_backup(self._real, None if self.losses else copy)
        return copy

    @cached_property
    def _contents(self) -> Contents:
        return Contents(self._old or b"", self._program.operators, self._real.endswith(coalp.SUFFIX))

    def _leave_out(self, is_taken: Callable[[Clause], bool]) -> None:
        left = []
        for each in self._chosen:
            clauses = [clause for clause in each.clauses if not is_taken(clause)]
            if len(clauses) < len(each.clauses):
                self._shared.add(each.predicate)
            if clauses or not each.clauses:
                left.append(each._replace(clauses=clauses))
        self._chosen = left

    def _whole(self, typed: bool) -> list[list[Item]]:
        chosen = [each._replace(declarations=self._declarations(each)) for each in self._chosen if typed]
        return sections(self._program, chosen if typed else self._chosen, self._units)

    def _addition(self) -> list[list[Item]]:
        """What the file lacks, with the declarations that keep its predicates and ours as they are."""
        program, contents = self._program, self._contents
        if not contents.takes_more:
            why = "it ends inside a clause, a comment or a block, or has end_of_file"
            raise UsageError(f"what is added to {self._path} would not be read, since {why}; mend it first")
        present = {key for key, _ in contents.terms}
        present |= {  # what files choose stays their own choice
            variant_key((":-", ("set_prolog_flag", *held)))
            for source, holdings in program.holdings.items()
            for held in holdings
            if type(held) is Choice and source != TYPED
        }
        if any(source != TYPED for source in program.coinduction_importers()):
            present.add(variant_key((":-", IMPORT)))
        added: list[Definition] = []
        for each in self._chosen:
            clauses = [
                clause
                for clause in each.clauses
                if not (self._ledger.went_to(self._real, clause) and variant_key(clause.term) in present)
            ]
            names = self._declarations(each) | self._apart(each.predicate, bool(clauses), bool(added))
            own = {name for name, source in each.predicate.declarations.items() if source == self._owner}
            if clauses or names - own:
                added.append(Definition(each.predicate, names - own, clauses))
        declares = any(has_functor(goal, "coinductive", 1) for goal in contents.directives)
        if not declares and any("coinductive" in each.declarations for each in added):
            added += self._coinductive_by_default({each.predicate for each in added})
        parts = self._lacking(sections(program, added, beside_coinductive=declares), present)
        tests = (unit_items(program, unit) for unit in self._units)
        parts[-1:-1] = [items for items in tests if items[0].text not in contents.text]
        if contents.double_quotes != "string" and '"' in joined(parts):
            flag = ("set_prolog_flag", "double_quotes")
            parts.insert(0, [directive(program, (*flag, "string"))])
            parts.append([directive(program, (*flag, contents.double_quotes))])
        return parts

    def _declarations(self, definition: Definition) -> set[str]:
        """Loading the file must not replace the clauses that another file has of the same predicate."""
        predicate = definition.predicate
        shared = any(clause.source not in (self._owner, TYPED, None) for clause in predicate.clauses)
        shared |= predicate in self._shared
        return {*definition.declarations, *["multifile"] * (shared and not predicate.dynamic)}

    def _apart(self, predicate: Predicate, has_clauses: bool, follows_others: bool) -> set[str]:
        """A declaration, if new clauses would not stand next to those that the file has."""
        ledger, last = self._ledger, self._contents.last
        earlier = any(c.source == self._owner or ledger.went_to(self._real, c) for c in predicate.clauses)
        if not (has_clauses and earlier) or predicate.dynamic:
            return set()
        head = last[1] if type(last) is tuple and has_functor(last, ":-", 2) else last
        is_last = type(head) in (str, tuple) and key_of(head) == predicate.key
        return set() if is_last and not follows_others else {"discontiguous"}

    def _coinductive_by_default(self, but: set[Predicate]) -> list[Definition]:
        """The file's predicates that would turn plain beside a declaration."""
        return [
            Definition(predicate, (), [])
            for predicate in self._program.predicates()
            if predicate not in but
            and kind_of(self._program, predicate.key).name == "coinductive"
            and any(c.source == self._owner or self._ledger.went_to(self._real, c) for c in predicate.clauses)
        ]

    @staticmethod
    def _lacking(parts: list[list[Item]], present: set[Hashable]) -> list[list[Item]]:
        return [
            [
                item
                for item in part
                if not (has_functor(item.term, ":-", 1) and variant_key(item.term) in present)
            ]
            for part in parts
        ]
