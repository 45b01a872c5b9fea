"""What the clauses of a recursion show about how far a table may stand in for its search."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from ...program.callgraph import call_graph
from ...program.database import Program
from ...program.goals import Call, calls, resolved
from ...program.kinds import kind_of
from ...program.purity import natures_of
from ...program.ways import ways
from ...syntax.shapes import is_binary
from ...terms.core import Key, key_of
from .evidence import Place, compared_places, evidence_places

_CUT = ("!", 0)
_NEGATIONS = {("\\+", 1), ("not", 1), ("forall", 2)}
_PASS_ALL = {"call", "maplist", "foldl"}  # the meta-calls that have all the proofs of their goals


class Recursion:
    """Predicates that call one another, with facts about their clauses that are found when first asked."""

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
        for inner in map(self._recursive_calls, self._bodies):
            if len(inner) > 1 or any(call.through for call in inner):
                return False
        return not self.opaque

    @cached_property
    def commits(self) -> bool:
        """Whether a cut on its cycles keeps one proof of a goal. The ancestors decide if that one loops."""
        return any(map(self._commits, self._bodies))

    @cached_property
    def depends_on_ancestors(self) -> bool:
        """Whether a cut or a negation on its cycles may see an inductive goal fail that has a proof."""
        is_inductive = any(kind_of(self._program, key).name == "inductive" for key in self.members)
        return is_inductive and self._acts_on_results

    @cached_property
    def is_plainly_inductive(self) -> bool:
        """Whether ``:- table`` would give the same set of answers.

        That is so if it has no cut, and never recurses inside a condition, a negation or a meta-call.
        """
        if self.opaque or any(kind_of(self._program, key).name == "coinductive" for key in self.members):
            return False
        return not any(
            call.key == _CUT or (call.key in self.members and call.goal is not goal)
            for body in self._bodies
            for way in ways(body)
            for goal in way
            for call in self._calls(goal)
        )

    @cached_property
    def evidence(self) -> dict[Key, tuple[int, ...]]:
        flexible = any("flexible" in self._program.predicate(key).declarations for key in self.members)
        return {} if self.opaque or flexible else evidence_places(self._program, self.members)

    @cached_property
    def acts_on_evidence(self) -> set[Place]:
        """The places whose argument, if it is given, a cut or a negation may see compared with evidence."""
        return compared_places(self._program, self.members) if self._acts_on_results else set()

    @cached_property
    def _acts_on_results(self) -> bool:
        """Whether a cut or a negation is on its cycles."""
        negations = (
            call.goal for body in self._bodies for call in self._calls(body) if call.key in _NEGATIONS
        )
        return self.commits or any(map(self._recursive_calls, negations))

    @cached_property
    def _bodies(self) -> list[Any]:
        return [rule.normal for key in self.members for rule in self._program.predicate(key).rules]

    def _calls(self, body: Any) -> list[Call]:
        return list(calls(body, self._program.find, connectives=True))

    def _recursive_calls(self, body: Any) -> list[Call]:
        return [call for call in self._calls(body) if call.key in self.members]

    def _commits(self, body: Any) -> bool:
        """Whether a body keeps one proof of a recursive call that is under no negation."""
        conditions = [call.goal[1] for call in self._calls(body) if call.key == ("->", 2)]
        in_conditions = {id(goal) for each in conditions for way in ways(each) for goal in way}
        for way in ways(body):
            has_recursed = False
            for goal in way:
                key = key_of(resolved(goal, self._program.find))
                if key == _CUT and has_recursed:
                    return True
                if key not in _NEGATIONS and (inner := self._recursive_calls(goal)):
                    is_kept = any(call.through and call.through[0] not in _PASS_ALL for call in inner)
                    if is_kept or id(goal) in in_conditions or is_binary(goal, ";"):  # too many ways to tell
                        return True
                    has_recursed = True
        return False
