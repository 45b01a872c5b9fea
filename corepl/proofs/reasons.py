"""The sentences that explain verdicts."""

from __future__ import annotations

import os
from typing import Any

from ..syntax.operators import Operators
from ..syntax.writer import format_indicator, format_term
from ..terms.core import Var, key_of
from ..terms.walk import copy, variables
from .record import Node, Obstacle
from .replay import Leaf, Stuck


def productive(names: tuple[str, ...]) -> str:
    if len(names) == 1:
        return f"replay goes on for ever, and {names[0]} grows without end"
    return f"replay goes on for ever, and {', '.join(names[:-1])} and {names[-1]} grow without end"


def occurs_failure(stuck: Stuck, operators: Operators) -> str:
    if stuck.equation:
        what = f"{_texts(operators, stuck.goal)[0]} in {_clause(stuck.node)}"
    else:
        goal, head = _texts(operators, stuck.goal, copy(stuck.node.clause.head))
        what = f"unifying {goal} with {head}, the head of {_clause(stuck.node)},"
    return f"ordinary resolution fails the occurs check: {what} would make a term contain itself"


def builds_nothing(leaf: Leaf, operators: Operators) -> str:
    return (
        f"the loop in {_name(leaf.target)} builds nothing: {_clause(leaf.target)} comes back to "
        f"{_texts(operators, leaf.goal)[0]} with no new constructor; a recursive call should take "
        "a proper part of what the head builds"
    )


def hidden(target: Node) -> str:
    return (
        f"the infinite term is in no variable of the query: {_clause(target)} builds it "
        "in a variable that the answer does not keep; pass that variable up through the heads"
    )


def never_built(name: str, target: Node) -> str:
    return (
        f"replay never builds the infinite term in {name}: it comes only from unifying a goal with its "
        f"ancestor at {_clause(target)}, and no clause head constructs it"
    )


def obstacle(found: Obstacle) -> str:
    state = {"circular": "a circular term", "open": "unbound variables"}.get(
        found.exit.shape, "a very large term"
    )
    name = {("\\+", 1): "a negation or a failed condition", ("caught", 1): "an exception"}.get(found.exit.key)
    name = name or format_indicator(found.exit.key)
    return f"{name} in {_clause(found.node)} met {state}, so it cannot be replayed"


def no_repetition(target: Node, work: int) -> str:
    return (
        f"replay succeeded for the rounds tried, but the open goals of {_name(target)} never repeated "
        f"(verdict_work limit {work:,})"
    )


def _name(node: Node) -> str:
    return format_indicator(key_of(node.clause.head))


def _clause(node: Node) -> str:
    """The user's clause at or above a step."""
    while not node.clause.is_users:
        if node.parent is None:
            return "the query"
        node = node.parent
    place = node.clause.place
    if place is None:
        return f"an asserted clause of {_name(node)}"
    return f"the clause of {_name(node)} at {os.path.basename(place.file)}:{place.line}"


def _texts(operators: Operators, *terms: Any) -> list[str]:
    names: dict[Var, str] = {
        variable: f"{chr(ord('A') + number % 26)}{number // 26 or ''}"
        for number, variable in enumerate(variables(("", *terms)))
    }
    return [format_term(term, operators, names=names, max_length=60) for term in terms]
