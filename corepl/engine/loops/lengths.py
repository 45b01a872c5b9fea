"""Lists that get shorter by way of another predicate, as in ``perm(L,[H|T]) :- select(H,L,R), perm(R,T)``.

A term's *slack* is how much shorter than a clause's input list it is sure to be, given that the input
is finite and closed. Claims about a helper are proved by induction on that list's length.
"""

from __future__ import annotations

from typing import Any

from ...program.callgraph import call_graph
from ...program.clause import Clause
from ...program.database import Predicate, Program
from ...program.goals import calls
from ...terms.core import Var, key_of, split_list
from ..clauses.plan import Op, plan_of

MAX_NESTING = 3  # helpers of helpers
MAX_CLAUSES = 200  # more make a table of data, and no helper


class Slacks:
    """What one clause's calls show, from left to right, about the list at one position of its head."""

    def __init__(self, program: Program, clause: Clause, position: int) -> None:
        self._program, self._clause, self._position = program, clause, position
        items, tail = split_list(clause.head[position])
        self._least = len(items)
        self._known: dict[Var, int] = {tail: len(items)} if type(tail) is Var else {}

    def of(self, term: Any) -> int | None:
        items, tail = split_list(term)
        if type(tail) is tuple:
            return None
        slack = self._known.get(tail) if type(tail) is Var else self._least
        return None if slack is None else slack - len(items)

    def shrinks(self, nesting: int = 0, assumed: tuple[int, int] | None = None) -> bool:
        """Follow the body. Whether every call of the clause's own predicate has a shorter list.

        ``assumed`` is an output position and its slack, which those calls may be taken to satisfy.
        """
        clause, own = self._clause, key_of(self._clause.head)
        recursive = sum(call.key == own for call in calls(clause.normal, self._program.find))
        for op, goal, _ in plan_of(clause).steps:
            if op not in (Op.CALL, Op.LIBRARY_CALL) or type(goal) is not tuple:
                continue
            if key_of(goal) == own:
                slack = self.of(goal[self._position])
                if slack is None or slack < 1 or (op is Op.LIBRARY_CALL and not clause.in_library):
                    return False
                recursive -= 1
                if assumed:
                    self._learn(goal[assumed[0]], slack + assumed[1])
            elif nesting < MAX_NESTING:
                self._through(
                    goal, self._program.definition(key_of(goal), op is Op.LIBRARY_CALL), nesting + 1
                )
        return recursive == 0

    def _through(self, goal: Any, helper: Predicate | None, nesting: int) -> None:
        slacks = {position: self.of(goal[position]) for position in range(1, len(goal))}
        for source, slack in slacks.items():
            for result in (position for position in slacks if slacks[position] is None):
                if helper and slack is not None and type(split_list(goal[result])[1]) is Var:
                    gain = _gain(self._program, helper, source, result, nesting)
                    if gain is not None:
                        self._learn(goal[result], slack + gain)

    def _learn(self, term: Any, slack: int) -> None:
        items, tail = split_list(term)
        if type(tail) is Var:
            self._known[tail] = max(slack + len(items), self._known.get(tail, slack))


def _gain(program: Program, helper: Predicate, source: int, result: int, nesting: int) -> int | None:
    """1 if the helper's result is shorter than its source list, 0 if it is no longer, else None."""
    known: dict[Any, int | None] = program.derived.setdefault("list gains", {})
    claim = (helper, source, result)
    if claim not in known:
        known[claim] = None
        is_fixed = not helper.dynamic and helper.size <= MAX_CLAUSES
        if is_fixed and (helper.in_library or _calls_only_itself_back(program, helper)):
            holding = (gain for gain in (1, 0) if _holds(program, helper, source, (result, gain), nesting))
            known[claim] = next(holding, None)
    return known[claim]


def _calls_only_itself_back(program: Program, helper: Predicate) -> bool:
    graph = call_graph(program)
    return len(graph.component(helper.key)) == 1 and not graph.is_opaque(helper.key)


def _holds(program: Program, helper: Predicate, source: int, claim: tuple[int, int], nesting: int) -> bool:
    for clause in helper.clauses:
        slacks = Slacks(program, clause, source)
        if not slacks.shrinks(nesting, claim):
            return False
        slack = slacks.of(clause.head[claim[0]])
        if slack is None or slack < claim[1]:
            return False
    return True
