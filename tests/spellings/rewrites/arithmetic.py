"""Respellings of steps and comparisons."""

from tests.spellings.rewrites.bodies import is_test, opposite, with_goals
from tests.spellings.syntax import name_of

MIRROR = {"<": ">", ">": "<", "=<": ">=", ">=": "=<", "=:=": "=:=", "=\\=": "=\\=", "=": "="}


def with_expressions(case, chance, change):
    def everywhere(term):
        return change((term[0], *map(everywhere, term[1:]))) if isinstance(term, tuple) else term

    def in_goal(goal):
        if is_test(goal) or name_of(goal) == "is":
            return (goal[0], *map(everywhere, goal[1:]))

    return with_goals(case, chance, in_goal)


def commuted(case, chance):
    def swap(term):
        return (term[0], term[2], term[1]) if term[0] in ("+", "*") else term

    return with_expressions(case, chance, swap)


def negative_operand(case, chance):
    def negate(term):
        if term[0] in ("+", "-") and isinstance(term[2], int):
            return ("-" if term[0] == "+" else "+", term[1], -term[2])
        return term

    return with_expressions(case, chance, negate)


def mirrored(case, chance):
    return with_goals(
        case, chance, lambda goal: name_of(goal) in MIRROR and (MIRROR[goal[0]], goal[2], goal[1])
    )


def negated_test(case, chance):
    return with_goals(case, chance, lambda goal: is_test(goal) and ("\\+", opposite(goal)))


def as_sum(goal):
    """The triple A, B, C for which a step says that A + B is C, or None if it is no such step."""
    match goal:
        case ("is", result, ("+", str() | int() as left, str() | int() as right)):
            return left, right, result
        case ("is", result, ("-", str() | int() as left, str() | int() as right)):
            return result, right, left


def by_succ(case, chance):
    def change(goal):
        if (triple := as_sum(goal)) and triple[1] == 1:
            return ("succ", triple[0], triple[2])

    return with_goals(case, chance, change) if case.natural else case


def by_plus(case, chance):
    return with_goals(case, chance, lambda goal: (triple := as_sum(goal)) and ("plus", *triple))
