"""Respellings that move work between the heads and bodies of clauses, or split and join clauses."""

from itertools import pairwise

from tests.spellings.cases import Clause
from tests.spellings.rewrites.bodies import (
    conjunction,
    conjuncts,
    fresh_variables,
    is_choice,
    is_test,
    opposite,
    rewritten,
)
from tests.spellings.syntax import is_variable, name_of


def lifted(goal, places, fresh):
    """The goal with new variables at some places, and the equations that give those their arguments."""
    names = dict(zip(places, fresh, strict=False))
    equations = [("=", name, goal[place]) for place, name in names.items()]
    return tuple(names.get(place, part) for place, part in enumerate(goal)), equations


def head_equations(case, chance):
    def change(clause):
        places = [
            place
            for place, part in enumerate(clause.head)
            if place and part != "_" and (not is_variable(part) or part in clause.head[1:place])
        ]
        head, equations = lifted(clause.head, places, fresh_variables(clause))
        return Clause(head, conjunction(*equations, clause.body))

    return case._replace(clauses=[change(each) if chance.random() < 0.8 else each for each in case.clauses])


def argument_equations(case, _):
    """A recursive call has its compounds built first. If it has none, its first argument is renamed."""

    def change(clause):
        fresh = fresh_variables(clause)

        def in_goal(goal):
            if name_of(goal) in case.kinds:
                places = [place for place, part in enumerate(goal) if isinstance(part, tuple)]
                call, equations = lifted(goal, places or [1], fresh)
                return conjunction(*equations, call)

        return Clause(clause.head, rewritten(clause.body, in_goal))

    return case._replace(clauses=list(map(change, case.clauses)))


def guarded_clauses(case, _):
    """The goals before the if-then-else run in both clauses, so they must have one solution at most."""

    def split(clause):
        goals = conjuncts(clause.body)
        for place, goal in enumerate(goals):
            if is_choice(goal):
                _, (_, test, then), otherwise = goal
                return [
                    Clause(clause.head, conjunction(*goals[:place], guard, branch, *goals[place + 1 :]))
                    for guard, branch in [(test, then), (opposite(test), otherwise)]
                ]
            if not (is_test(goal) or name_of(goal) in ("is", "\\+")):
                break
        return [clause]

    return case._replace(clauses=[part for clause in case.clauses for part in split(clause)])


def joined(first, second):
    places = [place for place, part in enumerate(first.head) if part != second.head[place]]
    bodies = []
    for clause in (first, second):
        head, equations = lifted(clause.head, places, fresh_variables(first, second))
        bodies.append(conjunction(*[each for each in equations if each[2] != "_"], clause.body))
    return Clause(head, (";", *bodies))


def disjunction(case, chance):
    clauses = list(case.clauses)
    places = [place for place, (one, other) in enumerate(pairwise(clauses)) if one.name == other.name]
    if places:
        place = chance.choice(places)
        clauses[place : place + 2] = [joined(*clauses[place : place + 2])]
    return case._replace(clauses=clauses)


def unreachable_base(case, chance):
    base, clauses = chance.choice(case.dead), list(case.clauses)
    places = [place for place, clause in enumerate(clauses) if clause.name == base.name]
    clauses.insert(chance.choice([places[0], places[-1] + 1]), base)
    return case._replace(clauses=clauses)
