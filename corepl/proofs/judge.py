"""Says of an answer whether a real derivation computes it, from the answer's own proof."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ..program.goals import conjuncts, unqualified
from ..syntax.operators import Operators
from ..terms.core import Key, Term, Var, key_of
from ..terms.unify import Bindings, match
from ..terms.walk import copy, infinite_parts, is_cyclic, variables
from . import verdicts
from .circular.certificate import (
    Invalid,
    check_endless,
    check_growth,
    comes_back,
    growing_parts,
    stays_finite,
)
from .circular.idle import idle_loop, meant_to_build
from .circular.levels import check_levels
from .circular.lifting import OutOfWork, Search
from .circular.patterns import call_patterns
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
    circular: dict[Var, tuple[str, Term]]  # the query's circular variables, with name and value
    proof: Proof | None
    declared: Container[Key]  # the predicates that it loops on, where they are declared
    hides_loops: bool  # whether findall/3 or the like closed a loop that is no declared check
    operators: Operators
    work: int
    longest: int  # the steps that a proof may have and be kept
    spent: int = 0  # on the search for a certificate


def judge(case: Case) -> Verdict:
    """The verdict on an answer that closed a loop or made a circular term."""
    if supplies_cycle(case.query, case.proof):
        return verdicts.COINDUCTIVE
    if case.proof is None:
        return verdicts.not_kept(case.longest)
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


def answer_solves_loops(query: Term, bound: dict[Var, Term], proof: Proof) -> bool:
    """Whether each leaf equals its ancestor in the answer, which all else here takes for granted."""
    bindings = Bindings("off")
    values: dict[Var, Any] = {}
    goals: dict[Node, Any] = {}
    try:
        leaves = replay(bindings, proof.root, ("call", copy(query, values)), goals=goals, merge=True)
    except Stuck:
        return False
    if not all(bindings.unify(leaf.goal, goals[leaf.target]) for leaf in leaves):
        return False
    return match(("", *values.values()), ("", *[bound[variable] for variable in values])) is not None


def _judge_by_replay(case: Case, proof: Proof) -> Verdict:
    bindings = Bindings()
    values: dict[Var, Any] = {}
    ancestors: dict[Node, Any] = {}
    shared: list[Leaf] = []
    goal = ("call", copy(case.query, values))
    loops = replay(bindings, proof.root, goal, goals=ancestors, shared=shared)
    work = case.work + REPLAYS * (proof.size + bindings.visited // 4)
    prefixes = [values[variable] for variable in case.circular]
    if not proof.obstacle:
        alone = len(loops + shared) == len(values) == len(prefixes) == len(proof.root.body) == 1
        leaf = loops[0] if alone and loops and not case.hides_loops else None
        if leaf and leaf.target is proof.root.body[0][1] and comes_back(case.query, prefixes[0], leaf.goal):
            return verdicts.productive(tuple(name for name, _ in case.circular.values()))
        suspects = meant_to_build(goal, loops, shared, case.declared if case.circular else ())
        idle = idle_loop(goal, suspects, ancestors, work, grows=bool(case.circular))
        if idle is not None:
            return verdicts.builds_nothing(idle, case.operators)
    if loops and not case.circular:
        return verdicts.hidden(loops[0].target)
    if proof.obstacle:
        return verdicts.blocked(proof.obstacle)
    if case.hides_loops or not loops:
        return verdicts.INSIDE_BUILTIN
    return _judge_at_infinity(case, prefixes, distinct(loops + shared), work)


def _judge_at_infinity(case: Case, prefixes: list[Any], leaves: list[Leaf], work: int) -> Verdict:
    """Does replay from these leaves go on for ever, and build what is infinite in the answer?"""
    rules, target = rules_for(leaves), leaves[0].target
    level = check_levels(rules, leaves)
    bounds = None if level else _lift(case, rules, leaves, work)
    if not level and bounds is None:
        return verdicts.no_repetition(target, case.work)
    names = [name for name, _ in case.circular.values()]
    unproved = _not_shown_to_grow(*_open_ends(case, prefixes), rules, leaves)
    if not unproved:
        return verdicts.productive(tuple(dict.fromkeys(names)))

    def owner(end: Var) -> str:
        return next(name for name, prefix in zip(names, prefixes, strict=True) if end in variables(prefix))

    still_open = set(variables(("", *[leaf.goal for leaf in leaves])))
    unbuilt = next((end for end in unproved if end not in still_open), None)
    if unbuilt is None and (bounds := _lift(case, rules, leaves, work) if level else bounds) is not None:
        unbuilt = next((end for end in unproved if stays_finite(end, bounds)), None)
    if unbuilt is not None:
        return verdicts.never_built(owner(unbuilt), target)
    return verdicts.no_growth(owner(unproved[0]))


def _open_ends(case: Case, prefixes: list[Any]) -> tuple[list[Var], set[Var]]:
    """The prefixes' variables that are infinite in the answer, and those that are finite."""
    prefix, answer = ("", *prefixes), ("", *[value for _, value in case.circular.values()])
    ends = variables(prefix)
    if len(ends) == 1:
        return ends, set()
    matcher, infinite = match(prefix, answer) or {}, infinite_parts(answer)
    finite = {end for end, value in matcher.items() if id(value) not in infinite}
    return [end for end in ends if end not in finite], finite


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


def _not_shown_to_grow(
    ends: list[Var], finite: set[Var], rules: dict[Node, Rule], leaves: list[Leaf]
) -> list[Var]:
    bindings = Bindings()
    for patterns in islice(call_patterns(rules), PATTERN_LEVELS):
        try:
            parts = growing_parts(leaves, patterns, check_growth(rules, patterns))
        except Invalid:
            break
        bounded = set(variables(("", *finite)))
        groups: dict[Var, list[set[Var]]] = {}
        for group in filter(None, (part - bounded for part in parts)):
            groups.setdefault(next(iter(group)), []).append(group)
        inside = {end: set(variables(end)) for end in ends}
        ends = [
            end
            for end in ends
            if not any(group <= inside[end] for variable in inside[end] for group in groups.get(variable, ()))
        ]
        if not ends or len(leaves) > MAX_LEAVES:
            break
        leaves = distinct([below for leaf in leaves for below in apply_rule(bindings, rules, leaf)])
    bindings.undo(0)
    return ends
