"""What the clauses of a recursion show about how far a table may stand in for its search."""

from __future__ import annotations

from functools import cached_property

from ...program.callgraph import call_graph
from ...program.database import Program
from ...program.goals import calls, resolved
from ...program.kinds import kind_of
from ...program.purity import natures_of
from ...syntax.shapes import is_binary
from ...terms.core import Key, key_of
from .evidence import evidence_places

_NEGATIONS = {("\\+", 1), ("not", 1), ("forall", 2)}
_PASS_ALL = {"call", "maplist", "foldl"}  # the meta-calls that have all the proofs of their goals


class Recursion:
    """Predicates that call one another."""

    def __init__(self, program: Program, key: Key) -> None:
        graph = call_graph(program)
        self._program = program
        self.members = graph.component(key)
        self.opaque = graph.is_opaque(key)
        self.natures = natures_of(program, key)
        self.monotone = not self.natures  # no cut, condition or negation can turn a success into a failure

    @cached_property
    def linear(self) -> bool:
        """Whether no clause recurses twice, so that no proof has a goal in two places."""
        program = self._program
        for rule in (rule for key in self.members for rule in program.predicate(key).rules):
            inner = [call for call in calls(rule.normal, program.find) if call.key in self.members]
            if len(inner) > 1 or any(call.through for call in inner):
                return False
        return not self.opaque

    @cached_property
    def commits(self) -> bool:
        """Whether a cut on its cycles keeps one proof of a goal. The ancestors decide if that one loops."""
        return "cut" in self._recurses_under

    @cached_property
    def depends_on_ancestors(self) -> bool:
        """Whether a cut or a negation on its cycles may see an inductive goal fail that has a proof."""
        is_inductive = any(kind_of(self._program, key).name == "inductive" for key in self.members)
        return is_inductive and bool(self._recurses_under)

    @cached_property
    def _recurses_under(self) -> set[str]:
        program, found = self._program, set()
        for rule in (rule for key in self.members for rule in program.predicate(key).rules):
            stack, recursed = [(rule.normal, False)], False
            while stack:
                term, is_condition = stack.pop()
                key = key_of(goal := resolved(term, program.find))
                if is_binary(goal, ",", ";", "|", "->", "*->"):
                    stack += [(goal[2], is_condition), (goal[1], is_condition or key[0] == "->")]
                    continue
                inner = [call for call in calls(goal, program.find) if call.key in self.members]
                if key in _NEGATIONS:
                    found.update(["negation"] if inner else [])
                    continue
                recursed |= bool(inner)
                is_kept = any(call.through and call.through[0] not in _PASS_ALL for call in inner)
                if is_kept or (inner and is_condition) or (recursed and key == ("!", 0)):
                    found.add("cut")
        return found

    @cached_property
    def is_plainly_inductive(self) -> bool:
        """Whether ``:- table`` would give the same set of answers: no cut or meta-call is on its cycles."""
        program = self._program
        for key in self.members:
            for rule in program.predicate(key).rules:
                parts = [rule.normal]
                for part in (resolved(each, program.find) for each in parts):
                    if is_binary(part, ",", ";"):
                        parts += part[1:]
                    elif any(
                        each.key == ("!", 0) or (each.key in self.members and each.goal is not part)
                        for each in calls(part, program.find)
                    ):
                        return False
        return not self.opaque and all(kind_of(program, key).name != "coinductive" for key in self.members)

    @cached_property
    def evidence(self) -> dict[Key, tuple[int, ...]]:
        flexible = any("flexible" in self._program.predicate(key).declarations for key in self.members)
        return {} if self.opaque or flexible else evidence_places(self._program, self.members)
