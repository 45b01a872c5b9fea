"""Walks over the bodies of clauses."""

from itertools import count

from tests.spellings.cases import Clause
from tests.spellings.syntax import name_of, variables

CONTROL = {",", ";", "|", "->", "*->", "\\+", "once"}
OPPOSITE = {"<": ">=", ">": "=<", "=<": ">", ">=": "<", "=:=": "=\\=", "=\\=": "=:="}


def is_test(goal):
    """Every comparison in a generated program runs on integers, so it is deterministic and binds nothing."""
    return name_of(goal) in OPPOSITE


def opposite(test):
    return (OPPOSITE[test[0]], *test[1:])


def is_choice(goal):
    """Whether the goal is an if-then-else on a comparison."""
    return name_of(goal) == ";" and name_of(goal[1]) == "->" and is_test(goal[1][1])


def conjuncts(body):
    if name_of(body) == ",":
        return [*conjuncts(body[1]), *conjuncts(body[2])]
    return [] if body == "true" else [body]


def conjunction(*bodies):
    first, *rest = [goal for body in bodies for goal in conjuncts(body)] or ["true"]
    return (",", first, conjunction(*rest)) if rest else first


def rewritten(body, change):
    """The change is offered each goal and control construct, innermost first. It gives None to keep one."""
    if name_of(body) in CONTROL:
        parts = [rewritten(part, change) for part in body[1:]]
        body = conjunction(*parts) if body[0] == "," else (body[0], *parts)
    return change(body) or body


def at_most_places(chance, change):
    """This skips one place in five, so that a program can mix two spellings."""
    return lambda goal: change(goal) if chance.random() < 0.8 else None


def with_goals(case, chance, change):
    change = at_most_places(chance, change)
    return case._replace(clauses=[Clause(head, rewritten(body, change)) for head, body in case.clauses])


def fresh_variables(*clauses):
    used = {name for clause in clauses for name in variables((":-", *clause))}
    return (name for number in count(1) if (name := f"V{number}") not in used)
