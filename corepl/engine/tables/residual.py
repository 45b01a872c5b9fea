"""The residual program: the conditional answers of an SCC, each a rule whose body is its delayed literals.

When the SCC is complete, the well-founded model of that program says which of them are answers after all, and
which are none. The rest are undefined, and keep the literals that hold them up.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from ...terms.core import Term
from ...terms.walk import copy
from .answer_tables import UNDEFINED, Answer, AnswerTable, Conditional, Literal
from .completion import COMPLETE
from .well_founded import Model, Rule

if TYPE_CHECKING:
    from .machine import TableMachine

RULE_COST = 2  # in steps


def simplify(m: TableMachine, tables: list[AnswerTable]) -> None:
    """Settle the conditional answers of these tables, which are all that an SCC has."""
    rules = [Rule(UNDEFINED, (), (UNDEFINED,))]
    for table in tables:
        if table.holds:
            rules.append(Rule(table, (), ()))
        for atom in table.conditionals:
            atom.name = atom if table.is_open else table
            if table.is_open:
                rules.append(Rule(table, (atom,), ()))
    bodies = [(atom, body) for table in tables for atom in table.conditionals for body in atom.bodies]
    own = [_rule(atom, body) for atom, body in bodies]
    model = Model(rules + own)
    m.overhead += RULE_COST * model.work
    truth = model.truth
    for atom, _ in bodies:
        atom.bodies = {}
    for (atom, body), rule in zip(bodies, own, strict=True):
        if not rule.is_refuted and atom.name not in truth:
            atom.bodies[tuple([literal for literal in body if _name(literal) not in truth])] = None
    looped = frozenset().union(*[each.looped for table in tables for each in table.answers if each])
    for table in tables:
        answers = [(each, not each.atom or truth.get(each.atom.name)) for each in table.answers if each]
        table.answers = [
            Answer(each.values, each.ground, looped) if each.atom else each
            for each, holds in answers
            if holds
        ]
        table.holds = bool(table.answers)
        table.answers += [each for each, holds in answers if holds is None]
        table.conditionals = [atom for atom in table.conditionals if atom.name not in truth]


def _rule(atom: Conditional, body: tuple[Literal, ...]) -> Rule:
    positive = [_name(literal) for literal in body if type(literal) is Conditional]
    return Rule(atom.name, positive, [_name(literal) for literal in body if type(literal) is AnswerTable])


def _name(literal: Any) -> object:
    """Its atom in the model. A literal of a table that was complete before is undefined for good."""
    if type(literal) is AnswerTable:
        return UNDEFINED if literal.place == COMPLETE else literal
    return UNDEFINED if literal is UNDEFINED or literal.table.place == COMPLETE else literal.name


def clauses(m: TableMachine, literals: Iterable[Literal]) -> Iterator[Term]:
    """The clauses by which these undefined literals hold one another up, nearest first."""
    queue = list(dict.fromkeys(literals))
    seen = set(queue)
    for each in queue:
        if isinstance(each, AnswerTable):
            below: list[Literal] = list(each.conditionals)
        else:
            below = [literal for body in each.bodies for literal in body]
            if each is not UNDEFINED and each.table.goal is not None:
                for body in each.bodies:
                    yield (":-", _goal(m, each), conjunction([_goal(m, literal) for literal in body]))
        for literal in below:
            if literal not in seen:
                seen.add(literal)
                queue.append(literal)


def _goal(m: TableMachine, literal: Literal) -> Term:
    if isinstance(literal, AnswerTable):
        return copy(literal.negation if literal.goal is None else ("tnot", literal.goal))
    if literal is UNDEFINED:
        return "undefined"
    _, goal, values = copy(("", literal.table.goal, literal.table.values))
    m.unify_with(values, copy(literal.values), False)
    return copy(goal)


def conjunction(goals: list[Term]) -> Term:
    body = goals[-1] if goals else "true"
    for goal in reversed(goals[:-1]):
        body = (",", goal, body)
    return body
