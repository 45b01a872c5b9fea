"""Calls of every public predicate with circular, shared, deep and ill-typed arguments.

Each call starts from a well-typed one in goals.txt, where there is one, so that it gets past the checks
on its other arguments. ``python -m tests.builtins.sweep DEPTH`` runs the sweep with deeper terms.
"""

import os
import sys
import tempfile
from functools import cache

from corepl.builtins.catalog import catalog
from corepl.builtins.error_messages import describe_error
from corepl.engine.machine import Machine
from corepl.errors import Halt, LimitReached, PrologError
from corepl.program.goals import calls
from corepl.terms.core import CONS, NIL, String, Var, key_of, make_list
from corepl.terms.walk import copy, variables
from tests.builtins.harness import RECORDS, Recorder
from tests.support import make_program, settings_with, term

SHARED_DEPTH = 200


def circular(wrap):
    knot = Var()
    knot.ref = wrap(knot)
    return knot.ref


def nested(wrap, depth, leaf):
    for _ in range(depth):
        leaf = wrap(leaf)
    return leaf


def hostile_terms(depth):
    """Makers of terms, by name. Ground terms that are costly to build are made once."""
    ground = {
        "circular list": circular(lambda x: make_list([1, 2], x)),
        "circular pairs": circular(lambda x: make_list([("-", "a", 1)], x)),
        "circular element": circular(lambda x: make_list([x])),
        "circular sum": circular(lambda x: ("+", x, 1)),
        "circular conjunction": circular(lambda x: (",", x, "true")),
        "circular module": circular(lambda x: (":", "m", x)),
        "circular quantifier": circular(lambda x: ("^", "a", x)),
        "circular tree": circular(lambda x: ("t", "k", "v", 3, x, x)),
        "shared sum": nested(lambda x: ("+", x, x), SHARED_DEPTH, 1),
        "shared list": nested(lambda x: make_list([x, x]), SHARED_DEPTH, NIL),
        "deep sum": nested(lambda x: ("+", x, 1), depth, 1),
        "deep list": nested(lambda x: make_list([x]), depth, NIL),
        "atom": "a",
        "empty list": NIL,
        "negative": -1,
        "huge": 10**30,
        "float": 1e300,
        "not a number": float("nan"),
        "string": String("é~\0"),
        "no arguments": ("f",),
        "improper list": (CONS, "a", "b"),
    }
    return {
        **{name: lambda value=value: value for name, value in ground.items()},
        "variable": Var,
        "partial list": lambda: make_list([Var()], Var()),
    }


@cache
def well_typed_calls():
    """For each predicate, the call with the fewest variables among the goals that succeed."""
    found = {}
    for record in RECORDS:
        if "program" not in record and record["outcomes"] and "error(" not in record["outcomes"][-1]:
            for call in calls(term(record["goal"])):
                found.setdefault(call.key, []).append(call.goal)
    return {key: min(goals, key=lambda goal: len(variables(goal))) for key, goals in found.items()}


def variations(template, make):
    """The call with the term in each place, alone and as a list's element, and then in all places."""
    for position in range(1, len(template)):
        replacements = [make()]
        if type(template[position]) is tuple and key_of(template[position]) == (CONS, 2):
            replacements.append((CONS, make(), template[position][2]))
        for replacement in replacements:
            goal = copy(template)
            yield (*goal[:position], replacement, *goal[position + 1 :])
    yield (template[0], *[make() for _ in template[1:]])


def outcome(program, goal, steps):
    """How the search for a first solution ends. Any exception but corepl's own passes through."""
    m = Machine(program, settings_with(mode="sld", occurs="off", steps=steps), Recorder())
    try:
        m.once(goal)
    except PrologError as error:
        assert describe_error(error.term, program)
        return "error"
    except Halt:
        return "halt"
    except LimitReached as limit:
        return limit.limit
    return "result"


def sweep(keys, depth):
    """Each predicate and kind of term that ran until a limit on work."""
    templates, hostile = well_typed_calls(), hostile_terms(depth)
    for key in keys:
        program = make_program("")
        template = templates.get(key, (key[0], *[Var() for _ in range(key[1])]))
        for name, make in hostile.items():
            for goal in variations(template, make):
                if outcome(program, goal, 20 * depth) in ("steps", "memory"):
                    yield key, name


def is_swept(key):
    """Not sleep/1, which rightly waits for a huge number, nor call/3 and above, which are call/2 again."""
    return key[1] > 0 and key != ("sleep", 1) and not (key[0] == "call" and key[1] > 2)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for unfinished in sweep(filter(is_swept, catalog()), int(sys.argv[1])):
            print(*unfinished)
