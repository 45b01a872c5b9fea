"""Respellings of control constructs and of the way that a goal is called."""

from tests.spellings.rewrites.bodies import at_most_places, is_choice, is_test, rewritten, with_goals
from tests.spellings.syntax import name_of

STEPS = {"is", "succ", "plus"}
LISTS = {"nth1", "numlist", "select"}


def bar(case, chance):
    return with_goals(case, chance, lambda goal: name_of(goal) == ";" and ("|", *goal[1:]))


def soft_cut(case, chance):
    return with_goals(case, chance, lambda goal: is_choice(goal) and (";", ("*->", *goal[1][1:]), goal[2]))


def once(case, chance):
    return with_goals(case, chance, lambda goal: (is_test(goal) or name_of(goal) in STEPS) and ("once", goal))


def negation_as_condition(case, chance):
    return with_goals(
        case, chance, lambda goal: name_of(goal) == "\\+" and (";", ("->", goal[1], "fail"), "true")
    )


def called(case, chance):
    """The closure keeps any number of the goal's arguments, and call/N adds the others."""
    known = {clause.name for clause in case.clauses} | LISTS

    def change(goal):
        if name_of(goal) in known:
            split = chance.randint(1, len(goal))
            return ("call", goal[:split] if split > 1 else goal[0], *goal[split:])

    return with_goals(case, chance, change)


def prefixed(case, chance, module, names):
    def change(goal):
        return name_of(goal) in names and (":", module, goal)

    query = rewritten(case.query, at_most_places(chance, change))
    return with_goals(case, chance, change)._replace(query=query)


def user_prefix(case, chance):
    return prefixed(case, chance, "user", {clause.name for clause in case.clauses})


def lists_prefix(case, chance):
    return prefixed(case, chance, "lists", LISTS)
