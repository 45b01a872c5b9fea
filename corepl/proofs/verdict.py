"""Says of an answer whether a real derivation computes it, from the answer's own proof."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal, TypeAlias

from ..engine.plan import conjuncts
from ..program.goals import unqualified
from ..syntax.operators import Operators
from ..terms.core import Term, Var, key_of
from ..terms.unify import Bindings
from ..terms.walk import copy, is_cyclic
from . import reasons
from .certificate import Invalid, check_endless, check_growth, grows, stays_finite
from .grading import check_levels
from .lifting import OutOfWork, Search
from .patterns import call_patterns
from .record import Node, Proof
from .replay import Leaf, Rule, Stuck, apply_rule, distinct, replay, rules_for

VerdictName: TypeAlias = Literal["finite", "productive", "coinductive", "unverified", "unproductive"]
BEST_FIRST: tuple[VerdictName, ...] = ("finite", "productive", "coinductive", "unverified", "unproductive")

REPLAYS = 60  # work allowed for each step of the proof, on top of the verdict_work setting
PATTERN_LEVELS = 4
MAX_LEAVES = 500


@dataclass(frozen=True, slots=True)
class Verdict:
    name: VerdictName
    reason: str
    infinite: tuple[str, ...] = ()  # the variables proved to grow without end


FINITE = Verdict("finite", "an ordinary proof, with no loop and no circular term")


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
        return Verdict(
            "coinductive", "the query itself supplies the circular term; true in the greatest model"
        )
    if case.proof is None:
        return Verdict("unverified", "the proof was too long to keep; :set proof_steps raises the limit")
    try:
        return _judge_by_replay(case, case.proof)
    except Stuck as stuck:
        return Verdict("unproductive", reasons.occurs_failure(stuck, case.operators))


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
        idle = _idle_loop(leaves, ancestors)
        if idle is not None:
            return Verdict("unproductive", reasons.builds_nothing(idle, case.operators))
    if leaves and not case.circular:
        return Verdict("unproductive", reasons.hidden(leaves[0].target))
    if proof.obstacle:
        return Verdict("unverified", reasons.obstacle(proof.obstacle))
    if case.loops > proof.loops or not leaves:
        return Verdict("unverified", "the answer rests on a loop or a circular term inside a built-in")

    terms = {variable: values[variable] for variable in case.circular}
    return _judge_at_infinity(case, terms, distinct(leaves), work)


def _idle_loop(leaves: list[Leaf], ancestors: dict[Node, Any]) -> Leaf | None:
    """A loop leaf that unifies with its ancestor as finite terms do."""
    bindings = Bindings()
    for leaf in leaves:
        if bindings.can_unify(leaf.goal, ancestors[leaf.target]):
            return leaf
    return None


def _judge_at_infinity(case: Case, terms: dict[Var, Any], leaves: list[Leaf], work: int) -> Verdict:
    """Does replay from these leaves go on for ever, and build each circular variable's term?"""
    rules, target = rules_for(leaves), leaves[0].target
    level = check_levels(rules, leaves)
    bounds = None if level else _lift(case, rules, leaves, work)
    if not level and bounds is None:
        return Verdict("unverified", reasons.no_repetition(target, case.work))
    unproved = _not_shown_to_grow(terms, rules, leaves)
    if not unproved:
        names = tuple(dict.fromkeys(case.circular.values()))
        return Verdict("productive", reasons.productive(names), names)
    bounds = _lift(case, rules, leaves, work) if level else bounds
    for variable in unproved:
        if bounds is not None and stays_finite(terms[variable], bounds):
            return Verdict("unproductive", reasons.never_built(case.circular[variable], target))
    name = case.circular[unproved[0]]
    return Verdict("unverified", f"replay goes on for ever, but there is no proof that {name} keeps growing")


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
