"""Seeded programs, each in its plain spelling and in one other."""

import random
from typing import NamedTuple

from tests.spellings.cases import Case
from tests.spellings.families import checks, recursions, searches, streams
from tests.spellings.rewrites import arithmetic, clauses, control, predicates

FAMILIES = {
    "endless stream": streams.endless,
    "repeating stream": streams.repeating,
    "coinductive check": checks.check,
    "inductive search": searches.search,
    "ending recursion": recursions.recursion,
    "failing stream": streams.failing,
}

# The shift is a multiple of every modulus, so a shifted query is true just when the plain one is.
SHIFT, LARGER_START = 1_008_000, "larger start"

# Rewrites apply in this order, since a later one may hide what an earlier one looks for.
# Those that fit few programs have more weight, so that all are tried about as often.
REWRITES = {
    "unreachable base": (clauses.unreachable_base, 1),
    "guarded clauses": (clauses.guarded_clauses, 4),
    "mutual recursion": (predicates.mutual_recursion, 1),
    "cell helper": (predicates.cell_helper, 1.5),
    "argument equations": (clauses.argument_equations, 1),
    "disjunction": (clauses.disjunction, 2),
    "head equations": (clauses.head_equations, 1),
    "succ/2": (arithmetic.by_succ, 4),
    "plus/3": (arithmetic.by_plus, 1.5),
    "negative operand": (arithmetic.negative_operand, 2),
    "commuted operands": (arithmetic.commuted, 2),
    "mirrored comparison": (arithmetic.mirrored, 1.5),
    "soft cut": (control.soft_cut, 5),
    "negated test": (arithmetic.negated_test, 2),
    "negation as condition": (control.negation_as_condition, 6),
    "once/1": (control.once, 1.5),
    "step helper": (predicates.step_helper, 1.5),
    "test helper": (predicates.guard_helper, 2),
    "bar": (control.bar, 4),
    "call/N": (control.called, 1),
    "user prefix": (control.user_prefix, 1),
    "lists prefix": (control.lists_prefix, 4),
    **{f"unrelated {kind}": (predicates.unrelated(kind), 0.6) for kind in predicates.UNRELATED},
}
WEIGHTS = {LARGER_START: 1.5} | {name: weight for name, (_, weight) in REWRITES.items()}


class Pair(NamedTuple):
    family: str
    plain: Case
    respelled: Case
    respellings: list[str]


def family_of(seed):
    return list(FAMILIES)[seed % len(FAMILIES)]


def spelled(seed, names=()):
    """The seed's program under some respellings, and the names of those that changed it."""
    make = FAMILIES[family_of(seed)]
    plain = make(random.Random(seed), 0)
    case = make(random.Random(seed), SHIFT) if LARGER_START in names else plain
    applied = [LARGER_START] if str(case) != str(plain) else []
    for name, (rewrite, _) in REWRITES.items():
        if name in names and (changed := rewrite(case, random.Random(f"{seed} {name}"))) != case:
            case = changed
            applied.append(name)
    return case, applied


def sample(seed):
    chance = random.Random(f"{seed} respellings")
    wanted, chosen = chance.choice([1, 1, 2, 2, 3, 4]), []
    for name in sorted(WEIGHTS, key=lambda name: chance.expovariate(WEIGHTS[name])):
        if len(chosen) < wanted and len(applied := spelled(seed, [*chosen, name])[1]) > len(chosen):
            chosen = applied
    return Pair(family_of(seed), spelled(seed)[0], *spelled(seed, chosen))
