"""A body in normal form as a flat list of steps, which the compiler, the interpreter and replay all follow.

A disjunction or an if-then-else becomes a call to a nameless predicate with a clause for each
branch, so the machine knows only clauses and cuts. The height to cut back to travels in a variable.
"""

from __future__ import annotations

from enum import Enum, auto
from typing import Any, NamedTuple

from ...program.clause import Clause
from ...program.goals import COMPARISONS, CONNECTIVES, conjuncts, is_failure, names_the_library, unqualified
from ...program.normal import cuts_its_clause
from ...syntax.shapes import is_binary
from ...terms.core import Term, Var, key_of
from ...terms.walk import variables

BRANCH = "$branch"
TYPE_TESTS = {
    "var": "type({}) is Var",
    "nonvar": "type({}) is not Var",
    "integer": "type({}) is int",
    "float": "type({}) is float",
    "number": "type({}) in (int, float)",
    "compound": "type({}) is tuple",
    "atomic": "type({}) not in (tuple, Var)",
}
_SIMPLE = {("is", 2), *[(name, 2) for name in COMPARISONS], *[(name, 1) for name in TYPE_TESTS]}
_NO_SEARCH = _SIMPLE | {("==", 2), ("\\==", 2), ("atom", 1), ("fail", 0), ("false", 0)}


class Op(Enum):
    CALL = auto()
    LIBRARY_CALL = auto()
    SIMPLE = auto()  # a built-in that the compiler can put in line
    UNIFY = auto()
    NOTE = auto()
    BRANCH = auto()
    CUT = auto()
    SOFT_CUT = auto()
    ENTER = auto()  # the goals before a cut are a staged search of their own
    LEAVE = auto()


class Step(NamedTuple):
    op: Op
    goal: Any = "true"
    branches: tuple[Clause, ...] = ()


class Plan(NamedTuple):
    steps: list[Step]
    barrier: Var  # stands for the number of choice points when the clause was entered
    owner: Any  # the head of the clause that these steps stand in
    is_made: bool = False  # at run time; compiling any other clause only fills a cache, and is not charged


class Alternative(Clause):
    """One branch. It shares its variables with the clause that it stands in."""

    __slots__ = ("condition", "cut_follows", "otherwise", "outer", "soft")

    def __init__(self, head: Term, body: Term, outer: Plan, in_library: bool, cut_follows: bool) -> None:
        super().__init__(head, body, in_library=in_library)
        self.outer = outer
        self.cut_follows = cut_follows
        self.condition: Term | None = None
        self.soft = False
        self.otherwise: Term | None = None  # the condition that failed


def plan_of(clause: Clause) -> Plan:
    if clause.plan is None:
        clause.plan = _plan(clause)
    return clause.plan


def _plan(clause: Clause) -> Plan:
    if not isinstance(clause, Alternative):
        plan = Plan([], Var(), clause.head, clause.source is None and not clause.in_library)
        _add_goals(plan.steps, clause.normal, plan, clause.in_library, False)
        return plan
    plan = Plan([], Var(), clause.outer.owner, clause.outer.is_made)
    if clause.otherwise is not None:
        plan.steps.append(Step(Op.NOTE, ("\\+", clause.otherwise)))
    if clause.condition is not None:
        condition = ("call", clause.condition) if cuts_its_clause(clause.condition) else clause.condition
        _add_goals(plan.steps, condition, plan, clause.in_library, True)
        plan.steps.append(Step(Op.SOFT_CUT if clause.soft else Op.CUT, plan.barrier))
    _add_goals(plan.steps, clause.body, clause.outer, clause.in_library, clause.cut_follows)
    return plan


def _add_goals(steps: list[Step], body: Term, plan: Plan, in_library: bool, cut_follows: bool) -> None:
    goals = list(conjuncts(body))
    cutting = [cuts_its_clause(goal) for goal in goals]
    last_cut = max((i for i, cuts in enumerate(cutting) if cuts), default=-1)
    start = len(steps)
    for i, goal in enumerate(goals):
        if cutting[i]:
            _enclose(steps, start)
        steps.append(_step(goal, plan, in_library, cutting[i] and (cut_follows or i < last_cut)))
        if cutting[i]:
            start = len(steps)
    if cut_follows:
        _enclose(steps, start)


def _enclose(steps: list[Step], start: int) -> None:
    """Make the steps from ``start`` on a search of their own, if any of them may search."""
    for position in range(start, len(steps)):
        step = steps[position]
        if step.op is not Op.UNIFY and key_of(step.goal) not in _NO_SEARCH:
            steps.insert(position, Step(Op.ENTER))
            steps.append(Step(Op.LEAVE))
            return


def _step(term: Any, plan: Plan, in_library: bool, cut_follows: bool) -> Step:
    goal = unqualified(term)
    key = key_of(goal)
    if key == ("!", 0):
        return Step(Op.CUT, plan.barrier)
    if key == ("=", 2):
        return Step(Op.UNIFY, goal)
    if key in CONNECTIVES:
        return _branch(goal, plan, in_library, cut_follows)
    if key in _SIMPLE:
        return Step(Op.SIMPLE, goal)
    if in_library or names_the_library(term):
        return Step(Op.LIBRARY_CALL, goal)
    return Step(Op.CALL, goal)


def _branch(goal: Any, plan: Plan, in_library: bool, cut_follows: bool) -> Step:
    head = (BRANCH, *variables(goal), *([plan.barrier] if cuts_its_clause(goal) else []))
    branches: list[Alternative] = []

    def add(body: Term) -> Alternative:
        branches.append(Alternative(head, body, plan, in_library, cut_follows))
        return branches[-1]

    if goal[0] == "\\+":
        goal = (";", ("->", goal[1], "fail"), "true")
    while is_binary(goal, ";") and not is_binary(goal[1], "->", "*->"):
        add(goal[1])
        goal = goal[2]
    if branches:
        add(goal)
    else:
        _, (arrow, condition, then), otherwise = goal
        taken = add(then)
        taken.condition, taken.soft = condition, arrow == "*->"
        if taken.soft or not is_failure(otherwise):  # a soft cut needs a choice point to disarm
            add(otherwise).otherwise = condition
    return Step(Op.BRANCH, head, tuple(branches))
