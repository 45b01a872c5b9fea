"""Says of an answer whether a real derivation computes it, from the answer's own proof."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice
from typing import Any

from ..engine.plan import conjuncts
from ..program.goals import unqualified
from ..syntax.operators import Operators
from ..terms.core import Term, Var, key_of
from ..terms.unify import Bindings
from ..terms.walk import copy, is_cyclic
from . import verdicts
from .certificate import Invalid, check_endless, check_growth, grows, stays_finite
from .grading import check_levels
from .lifting import OutOfWork, Search
from .patterns import call_patterns
from .record import Node, Proof
from .replay import Leaf, Rule, Stuck, apply_rule, distinct, replay, rules_for
from .verdicts import Verdict

REPLAYS = 60  # work allowed for each step of the proof, on top of the verdict_work setting
PATTERN_LEVELS = 4
MAX_LEAVES = 500


@dataclass(slots=True)
class Case:
    """An answer to judge."""

    query: Term
    circular: dict[Var, str]  # the query's variables that are circular in the answer, with their names
    proof: Proof | None
    loops: int  # closed by the search; more than the proof has if findall/3 or the like closed some
    operators: Operators
    work: int
    spent: int = 0  # on the search for a certificate


def judge(case: Case) -> Verdict:
    """The verdict on an answer that closed a loop or made a circular term."""
    if supplies_cycle(case.query, case.proof):
        return verdicts.COINDUCTIVE
    if case.proof is None:
        return verdicts.NOT_KEPT
    try:
        return _judge_by_replay(case, case.proof)
    except Stuck as stuck:
        return verdicts.occurs_failure(stuck, case.operators)


def supplies_cycle(query: Term, proof: Proof | None) -> bool:
    """Whether the query holds a circular term, or its own equations alone make one."""
    if is_cyclic(query):
        return True
    bindings, goal = Bindings(), copy(query)
    if proof is None:
        equations = [part for part in map(unqualified, conjuncts(goal)) if key_of(part) == ("=", 2)]
    else:
        values: dict[Var, Any] = {}
        bindings.unify_with(copy(proof.root.clause.head, values), ("call", goal), False)
        equations = [copy(template, values) for template, below in proof.root.body if below is None]
    return not all(bindings.unify(left, right) for _, left, right in equations)


def _judge_by_replay(case: Case, proof: Proof) -> Verdict:
    bindings = Bindings()
    values: dict[Var, Any] = {}
    ancestors: dict[Node, Any] = {}

    def note_ancestor(parent: Node | None, step: Any, goal: Any, bound: bool) -> None:
        if type(step) is Node and step.is_target:
            ancestors[step] = goal

    leaves = replay(bindings, proof.root, ("call", copy(case.query, values)), visit=note_ancestor)
    work = case.work + REPLAYS * (proof.size + bindings.visited // 4)
    if not proof.obstacle:
        idle = _idle_loop(leaves, ancestors, work)
        if idle is not None:
            return verdicts.builds_nothing(idle, case.operators)
    if leaves and not case.circular:
        return verdicts.hidden(leaves[0].target)
    if proof.obstacle:
        return verdicts.blocked(proof.obstacle)
    if case.loops > proof.loops or not leaves:
        return verdicts.INSIDE_BUILTIN

    terms = {variable: values[variable] for variable in case.circular}
    return _judge_at_infinity(case, terms, distinct(leaves), work)


def _idle_loop(leaves: list[Leaf], ancestors: dict[Node, Any], work: int) -> Leaf | None:
    """A loop leaf that unifies with its ancestor as finite terms do, among those that the work allows."""
    bindings = Bindings()
    for leaf in leaves:
        if bindings.can_unify(leaf.goal, ancestors[leaf.target]):
            return leaf
        if bindings.visited > 4 * work:
            break
    return None


def _judge_at_infinity(case: Case, terms: dict[Var, Any], leaves: list[Leaf], work: int) -> Verdict:
    """Does replay from these leaves go on for ever, and build each circular variable's term?"""
    rules, target = rules_for(leaves), leaves[0].target
    level = check_levels(rules, leaves)
    bounds = None if level else _lift(case, rules, leaves, work)
    if not level and bounds is None:
        return verdicts.no_repetition(target, case.work)
    unproved = _not_shown_to_grow(terms, rules, leaves)
    if not unproved:
        return verdicts.productive(tuple(dict.fromkeys(case.circular.values())))
    bounds = _lift(case, rules, leaves, work) if level else bounds
    for variable in unproved:
        if bounds is not None and stays_finite(terms[variable], bounds):
            return verdicts.never_built(case.circular[variable], target)
    return verdicts.no_growth(case.circular[unproved[0]])


def _lift(case: Case, rules: dict[Node, Rule], leaves: list[Leaf], work: int) -> dict[Var, Any] | None:
    """The bounds that come with a checked certificate by the lifting lemma, if one is found."""
    try:
        search = Search(rules, work)
        return check_endless(rules, leaves, search.cover(leaves), search.segments)
    except OutOfWork:
        case.spent += work
        return None
    except Invalid:
        return None


def _not_shown_to_grow(terms: dict[Var, Any], rules: dict[Node, Rule], leaves: list[Leaf]) -> list[Var]:
    unproved, bindings = list(terms), Bindings()
    for patterns in islice(call_patterns(rules), PATTERN_LEVELS):
        try:
            infinite = check_growth(rules, patterns)
        except Invalid:
            break
        unproved = [
            variable for variable in unproved if not grows(terms[variable], leaves, patterns, infinite)
        ]
        if not unproved or len(leaves) > MAX_LEAVES:
            break
        leaves = distinct([below for leaf in leaves for below in apply_rule(bindings, rules, leaf)])
    bindings.undo(0)
    return unproved
