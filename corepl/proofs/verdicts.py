"""The verdicts, and the sentences that explain them."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from ..syntax.operators import Operators
from ..syntax.writer import format_indicator, format_term, letter_name
from ..terms.core import Var, key_of
from ..terms.walk import copy, variables
from .log import NOTES
from .record import Node, Obstacle
from .replay import Leaf, Stuck

VerdictName: TypeAlias = Literal["finite", "productive", "coinductive", "unverified", "unproductive"]
BEST_FIRST: tuple[VerdictName, ...] = ("finite", "productive", "coinductive", "unverified", "unproductive")


@dataclass(frozen=True, slots=True)
class Verdict:
    name: VerdictName
    summary: str  # the reason in one phrase
    reason: str
    infinite: tuple[str, ...] = ()  # the variables proved to grow without end
    calm: bool = False  # it holds coinductively, shows no infinite term, and loops only as declared
    may_stall: str = ""  # it holds by a weak lemma, which does not show that this predicate keeps producing


FINITE = Verdict("finite", "an ordinary proof", "an ordinary proof, with no loop and no circular term")
COINDUCTIVE = Verdict(
    "coinductive",
    "the query supplies the cycle",
    "the query itself supplies the circular term; true in the greatest model",
)
INSIDE_BUILTIN = Verdict(
    "unverified",
    "a built-in hides the loop",
    "the answer rests on a loop or a circular term inside a built-in",
)
STREAM_INSIDE = Verdict(
    "unverified",
    "a built-in hides the stream",
    "the answer rests on an endless stream inside a negation, a condition or a built-in",
)
MIXED = Verdict(
    "unverified",
    "a loop is mixed with resting producers",
    "a loop of the proof is mixed with streams that never repeat, and the lemma covers only those",
)
ONLY_CHECKS = Verdict(
    "unproductive",
    "the loop only checks",
    "the loop only checks: the answer is true in the greatest model, and has no infinite term to compute",
)
FROZEN = Verdict(
    "unverified", "a goal still waits", "a frozen goal has not run, so the answer holds only if it succeeds"
)
WOKEN = Verdict(
    "unverified", "a woken goal cannot be replayed", "a frozen goal was woken, and the proof does not show it"
)


def not_kept(limit: int) -> Verdict:
    reason = (
        f"the proof has over {limit:,} steps and was not kept; :set proof_steps {limit * 20} and ask again"
    )
    return Verdict("unverified", "the proof was not kept", reason)


def productive(names: tuple[str, ...]) -> Verdict:
    growth = f"{names[0]} grows" if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]} grow"
    return Verdict("productive", growth, f"replay goes on for ever, and {growth} without end", names)


def may_stall(name: str) -> Verdict:
    summary = f"no proof that {name} keeps producing"
    reason = (
        "by a lemma the streams never fail, raise an error or deadlock, so the answer is in the greatest "
        f"model; but there is {summary}"
    )
    return Verdict("unverified", summary, reason, may_stall=name)


def occurs_failure(stuck: Stuck, operators: Operators) -> Verdict:
    if stuck.equation:
        what = f"{_texts(operators, stuck.goal)[0]} in {_clause(stuck.node)}"
    else:
        goal, head = _texts(operators, stuck.goal, copy(stuck.node.clause.head))
        whose = "the head of" if stuck.node.clause.is_users else "a library clause's head under"
        what = f"unifying {goal} with {head}, {whose} {_clause(stuck.node)},"
    return Verdict(
        "unproductive",
        f"the occurs check fails in {_owner(stuck.node)}",
        f"ordinary resolution fails the occurs check: {what} would make a term contain itself",
    )


def builds_nothing(leaf: Leaf, operators: Operators) -> Verdict:
    summary = f"the loop in {_name(leaf.target)} builds nothing"
    reason = (
        f"{summary}: {_clause(leaf.target)} comes back to {_texts(operators, leaf.goal)[0]} with no new "
        "constructor; a recursive call should take a proper part of what the head builds"
    )
    return Verdict("unproductive", summary, reason)


def hidden(target: Node) -> Verdict:
    summary = "the infinite term is in no variable of the query"
    reason = (
        f"{summary}: {_clause(target)} builds it in a variable that the answer does not keep; "
        "pass that variable up through the heads"
    )
    return Verdict("unproductive", summary, reason)


def never_built(name: str, target: Node) -> Verdict:
    reason = (
        f"replay never builds the infinite term in {name}: it comes only from unifying a goal with its "
        f"ancestor at {_clause(target)}, and no clause head constructs it"
    )
    return Verdict("unproductive", f"replay never builds {name}", reason)


def blocked(obstacle: Obstacle) -> Verdict:
    why, node = obstacle.why, obstacle.node
    name, clause = _as_written(obstacle), _clause(node)
    if why == "effect":
        summary = "the loop has a side effect"
        reason = f"{summary}: {clause} may run one in every round, so the rounds need not be alike"
    elif why == "changed":
        summary = f"{name} may change what the loop reads"
        reason = f"{name} in {clause} runs after a loop that reads dynamic predicates, and may change them"
    elif why == "cut":
        summary = f"a cut may prune {name}"
        reason = f"in a later round an earlier alternative may come to a cut, and prune {name} in {clause}"
        if node.clause.is_users and obstacle.key == key_of(node.clause.head):
            reason = f"in a later round an earlier alternative may come to a cut, and prune {clause}"
    elif why == "template":
        summary = f"the loop in {name} closed on some arguments only"
        reason = f"{summary}: the others do not come round, so {clause} cannot be replayed"
    else:
        met = {"circular": "a circular term", "too large": "a very large term"}.get(why, "unbound variables")
        summary = f"{name} cannot be replayed"
        reason = f"{name} in {clause} met {met}, so it cannot be replayed"
    return Verdict("unverified", summary, reason)


def _as_written(obstacle: Obstacle) -> str:
    """What to blame: for a step inside the library, the goal that called it."""
    key, node = obstacle.key, obstacle.node
    while node.parent is not None and (node.clause.in_library or _name(node).startswith("'$")):
        key, node = key_of(node.clause.head), node.parent
    return NOTES.get(key) or format_indicator(key)


def no_repetition(target: Node, work: int) -> Verdict:
    reason = (
        f"replay succeeded for the rounds tried, but the open goals of {_name(target)} never repeated "
        f"(verdict_work limit {work:,})"
    )
    return Verdict("unverified", "no proof that replay never ends", reason)


def no_growth(name: str) -> Verdict:
    summary = f"no proof that {name} keeps growing"
    return Verdict("unverified", summary, f"replay goes on for ever, but there is {summary}")


def _name(node: Node) -> str:
    return format_indicator(key_of(node.clause.head))


def _users(node: Node | None) -> Node | None:
    """The step with one of the user's clauses at or above this one."""
    while node is not None and not node.clause.is_users:
        node = node.parent
    return node


def _owner(step: Node) -> str:
    node = _users(step)
    return "the query" if node is None else _name(node)


def _clause(step: Node) -> str:
    node = _users(step)
    if node is None:
        return "the query"
    place = node.clause.place
    if place is None:
        return f"an asserted clause of {_name(node)}"
    return f"the clause of {_name(node)} at {os.path.basename(place.file)}:{place.line}"


def _texts(operators: Operators, *terms: Any) -> list[str]:
    names: dict[Var, str] = {
        variable: letter_name(number) for number, variable in enumerate(variables(("", *terms)))
    }
    return [format_term(term, operators, names=names, max_length=60) for term in terms]
