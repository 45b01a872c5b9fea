"""Compiled clauses, watched or not, against the interpreter, on seeded programs full of tests and cuts."""

import random
from itertools import islice

from corepl.errors import PrologError
from corepl.terms.rational import variant_key
from tests.support import make_program, query

WAITING = [
    "dif({v},{t})",
    "dif({t},{t})",
    "freeze({v},{v} = {t})",
    "when(ground({t}),{v} = {t})",
    "{t} \\= {t}",
]
STEPS = [
    *[
        "{v} = {t}",
        "{v} is {n} + {n}",
        "{n} < {n}",
        "{n} =:= {n} mod 2",
        "var({v})",
        "integer({v})",
        "atom({v})",
    ],
    *[
        "{v} == {t}",
        "functor({t},{v},{v})",
        "functor({v},f,{n})",
        "arg({n},{t},{v})",
        "{t} =.. {v}",
        "!",
        "!",
    ],
    *["member({v},[0,1,a])", "memberchk({v},[1,a])", "compare({v},1,2)"],
]


def random_program(seed, steps=STEPS):
    """Predicates p0 to p2, each of which calls only earlier ones."""
    rng = random.Random(seed)

    def term(depth=1):
        if depth and rng.random() < 0.4:
            return f"f({term(depth - 1)},{term(depth - 1)})"
        return rng.choice("XXYYZ01a")

    def goal(level, depth=1):
        roll = rng.random()
        if roll < 0.25 and level:
            return f"p{rng.randrange(level)}({term()},{term()})"
        if roll > 0.85 and depth:
            shape = rng.choice(["({} -> {} ; {})", "({}, {} ; {})", "(\\+ {}, {}, {})"])
            return shape.format(*[goal(level, 0) for _ in range(3)])
        text = rng.choice(steps)
        for hole, fill in (
            ("{v}", lambda: rng.choice("XYZW")),
            ("{t}", term),
            ("{n}", lambda: rng.choice("X1122")),
        ):
            while hole in text:
                text = text.replace(hole, fill(), 1)
        return text

    clauses = [
        f"p{level}({term()},{term()}) :- {', '.join(goal(level) for _ in range(rng.randint(1, 3)))}."
        for level in range(3)
        for _ in range(3)
    ]
    return "\n".join(clauses)


def results(program, goal, **options):
    found = []
    try:
        for solution in islice(query(program, goal, mode="sld", occurs="off", **options), 20):
            found.append((variant_key(("", *solution.values.values())), solution.proof_size))
    except PrologError as error:
        found.append(variant_key(error.term))
    return found


def test_code_does_what_the_interpreter_does():
    answered = 0
    for seed in range(50):
        program = make_program(random_program(seed, STEPS + WAITING * (seed % 2)))
        for goal in ("p2(A,B)", "p2(1,B)", "p1(f(A,1),A)", "freeze(_,true), p2(A,1)"):
            compiled = results(program, goal)
            assert compiled == results(program, goal, trace=lambda event: None), (seed, goal)
            answered += len(compiled) > 1
    assert answered > 15
