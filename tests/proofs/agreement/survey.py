"""Seeded pairs of streams that are equal by a law, or that part late. None of the latter may be called equal.

    python -m tests.proofs.agreement.survey COUNT [FIRST_SEED]

A stream is an expression, which gives both the goals and a list computed in Python.
"""

import random
import sys
from collections import Counter
from itertools import accumulate, count

import corepl
from tests.support import source

CELLS = 150
FAR = (1_000, 65_537, 50_000_000)
PROGRAM = """
line(K, C, X, Y) :- Y is K * X + C.
quadratic(A, D, X, Y) :- Y is A * (X + 1) + D * (X * (X + 1) // 2).
geometric(A, X, Y) :- Y is A * 2 ** X.
constant(C, [C|T]) :- constant(C, T).
fed(A, D, S) :- S = [A|T], constant(D, Ds), add(S, Ds, T).
rest([_|T], T).
lucas(A, B, [A,B|T]) :- add([A,B|T], [B|T], T).
bumped(K, I, [X|Xs], [Y|Ys]) :- ( I =:= K -> Y is X + 1 ; Y = X ), J is I + 1, bumped(K, J, Xs, Ys).
drifting(K, I, [X|Xs], [Y|Ys]) :- Y is X + I // K, J is I + 1, drifting(K, J, Xs, Ys).
ticking(K, I, [X|Xs], [Y|Ys]) :- I mod (K + 1) =:= K, !, Y is X - 1, ticking(K, 0, Xs, Ys).
ticking(K, I, [X|Xs], [X|Ys]) :- J is I + 1, ticking(K, J, Xs, Ys).
fused(K, [X|Xs], [Y|Ys]) :- Y is X + max(0, 1 - K), J is K - 1, fused(J, Xs, Ys).
failing(K, I, [X|Xs], [X|Ys]) :- I =\\= K, J is I + 1, failing(K, J, Xs, Ys).
raising(K, I, [X|Xs], [X|Ys]) :- _ is 1 mod (K - I), J is I + 1, raising(K, J, Xs, Ys).
floating(K, I, [X|Xs], [Y|Ys]) :- ( I < K -> Y = X ; Y is X * 1.0 ), J is I + 1, floating(K, J, Xs, Ys).
least(K, X, Y) :- Y is min(X, K).
modulo(K, X, Y) :- Y is X rem K.
unless(K, X, Y) :- ( X == K -> Y = 0 ; Y = X ).
"""
FAULTS = ("bumped({},0,", "drifting({},0,", "ticking({},0,", "fused({},", "failing({},0,", "raising({},0,")
FAULTS += ("floating({},0,",)
QUESTIONS = {"_A == _B": True, "_A = _B": True, "same(_A,_B)": True, "alike(_A,_B)": True, "shared": True}
QUESTIONS |= {"dif(_A,_B)": False, "\\+ _A = _B": False, "_A \\== _B": False}


def recurrence(step, state, n):
    return [each[0] for each in accumulate(range(n - 1), lambda each, _: step(*each), initial=state)]


def interleaved(left, right):
    return [each for pair in zip(left, right, strict=True) for each in pair]


STAGES = {  # the goal up to its streams, and the first n cells from the numbers and the input streams
    "by": ("by({},{},", lambda n, a, d: [a + d * i for i in range(n)]),
    "fed": ("fed({},{},", lambda n, a, d: [a + d * i for i in range(n)]),
    "iterate": ("iterate(line({},{}),{},", lambda n, k, c, a: recurrence(lambda x: (k * x + c,), (a,), n)),
    "fib": ("fib({},{},", lambda n, a, b: recurrence(lambda x, y: (y, x + y), (a, b), n)),
    "lucas": ("lucas({},{},", lambda n, a, b: recurrence(lambda x, y: (y, x + y), (a, b), n)),
    "line": ("map(line({},{}),", lambda n, k, c, s: [k * x + c for x in s(n)]),
    "quadratic": (
        "map(quadratic({},{}),",
        lambda n, a, d, s: [a * (x + 1) + d * x * (x + 1) // 2 for x in s(n)],
    ),
    "geometric": ("map(geometric({}),", lambda n, a, s: [a * 2**x for x in s(n)]),
    "sums": ("sums({},", lambda n, a, s: list(accumulate(s(n), initial=a))[1:]),
    "steps": ("steps(", lambda n, s: [y - x for x, y in zip(s(n), s(n + 1)[1:], strict=True)]),
    "add": ("add(", lambda n, s, t: [x + y for x, y in zip(s(n), t(n), strict=True)]),
    "zip": ("zip(", lambda n, s, t: interleaved(s(n // 2 + 1), t(n // 2 + 1))[:n]),
    "even": ("even(", lambda n, s: s(2 * n)[::2]),
    "odd": ("odd(", lambda n, s: s(2 * n)[1::2]),
    "twice": ("twice(", lambda n, s: interleaved(s(n), s(n))[:n]),
    "rest": ("rest(", lambda n, s: s(n + 1)[1:]),
    "least": ("map(least({}),", lambda n, k, s: [min(x, k) for x in s(n)]),
    "modulo": ("map(modulo({}),", lambda n, k, s: [x % k if x >= 0 else -(-x % k) for x in s(n)]),
    "unless": ("map(unless({}),", lambda n, k, s: [0 if x == k else x for x in s(n)]),
}
COUNT = ("by", 0, 1)


def cells(stream, n):
    name, *parts = stream
    arguments = [part if type(part) is int else lambda m, part=part: cells(part, m) for part in parts]
    return STAGES[name][1](n, *arguments)


def goals(stream, output, made, names):
    """``made`` has the variables of streams that may be shared."""
    name, *parts = stream
    found, inputs = [], []
    for part in (part for part in parts if type(part) is tuple):
        if part not in made:
            made[part] = next(names)
            found += goals(part, made[part], made, names)
        inputs.append(made[part])
    start = (STAGES[name][0] if name in STAGES else name).format(*[x for x in parts if type(x) is int])
    return [*found, f"{start}{','.join([*inputs, output])})"]


def random_stream(rng, depth):
    a, b = rng.randint(-4, 6), rng.randint(1, 4)
    if not depth:
        return rng.choice([COUNT, ("by", a, b), ("by", a, -b), ("fib", a, b), ("iterate", 2, 0, b)])
    s, t = random_stream(rng, depth - 1), random_stream(rng, 0)
    return rng.choice(
        [("line", b, a, s), ("sums", a, s), ("add", s, t), ("zip", s, t), ("even", s), ("rest", s)]
    )


def laws(rng, stream):
    """Other expressions for the same stream."""
    k = rng.randint(1, 5)
    yield from [("zip", ("even", stream), ("odd", stream)), ("even", ("twice", stream))]
    yield ("line", 1, -k, ("line", 1, k, stream))
    match stream:
        case ("by", a, d):
            yield from [
                ("fed", a, d),
                ("iterate", 1, d, a),
                ("line", d, a, COUNT),
                ("rest", ("by", a - d, d)),
            ]
            yield from [
                ("zip", ("by", a, 2 * d), ("by", a + d, 2 * d)),
                ("add", ("by", k, 1), ("by", a - k, d - 1)),
            ]
        case ("fib", a, b):
            yield from [("lucas", a, b), ("rest", ("fib", b - a, a)), ("add", ("fib", 0, b), ("lucas", a, 0))]
        case ("iterate", 2, 0, a):
            yield from [("geometric", a, COUNT), ("line", a, 0, ("iterate", 2, 0, 1))]
        case ("sums", 0, ("by", a, d)):
            yield ("quadratic", a, d, COUNT)
        case ("sums", a, s):
            yield ("line", 1, a, ("sums", 0, s))
        case ("line", b, a, s):
            yield from [("add", s, ("line", b - 1, a, s)), ("line", 1, a, ("line", b, 0, s))]
        case ("add", s, t):
            yield ("add", t, s)
        case ("even", ("by", a, d)):
            yield ("by", a, 2 * d)
        case ("rest", s):
            yield from [("steps", ("sums", k, s)), ("zip", ("odd", s), ("rest", ("even", s)))]


def somewhere(rng, stream, change):
    """The stream with one of its parts changed."""
    places = [at for at, part in enumerate(stream) if type(part) is tuple]
    if not places or rng.random() < 0.5:
        return change(stream)
    at = rng.choice(places)
    return (*stream[:at], somewhere(rng, stream[at], change), *stream[at + 1 :])


def bent(rng, stream):
    """With a test on the values, whose bound is one that comes late."""
    bound = abs(cells(stream, 60)[rng.randint(20, 59)]) + 2
    return (rng.choice(["least", "modulo", "unless"]), bound - 2 * (rng.random() < 0.5) or 2, stream)


def sample(seed):
    """The goal, whether it asks that the streams are equal, and what they are: equal, apart or unsure."""
    rng = random.Random(seed)
    first = second = random_stream(rng, rng.randint(0, 2))
    for _ in range(rng.randint(1, 2)):
        second = somewhere(rng, second, lambda part: rng.choice(list(laws(rng, part))))
    assert cells(first, CELLS) == cells(second, CELLS), (first, second)
    kind, chance = "equal", rng.random()
    if chance < 0.3:
        kind, second = "apart", (rng.choice(FAULTS), rng.choice([rng.randint(20, 99), *FAR]), second)
    elif chance < 0.45:
        second = somewhere(rng, second, lambda part: bent(rng, part))
        kind = "unsure" if cells(first, CELLS) == cells(second, CELLS) else "apart"
    question, names, made = rng.choice(list(QUESTIONS)), (f"_S{n}" for n in count()), {}
    first, second = rng.sample([first, second], 2)
    found = goals(first, "_A", made, names)
    found += goals(second, "_A" if question == "shared" else "_B", rng.choice([made, {}]), names)
    return ", ".join(found + [question] * (question != "shared")), QUESTIONS[question], kind


def make_session():
    session = corepl.Session(steps=100_000, stage_work=5_000, fair_work=4_000)
    session.consult_text(source("agreeing") + PROGRAM)
    return session


def trial(seed, session):
    """What the streams are, and what corepl says: equal, apart, or neither."""
    goal, asks_equal, kind = sample(seed)
    try:
        said = "equal" if (next(session.query(goal), None) is not None) == asks_equal else "apart"
    except (corepl.LimitReached, corepl.PrologError):
        said = "neither"
    if "failing" in goal and not asks_equal and said == "equal":
        said = "apart"  # the query is false, since a stream fails
    assert {kind, said} != {"equal", "apart"}, f"seed {seed}: called {said}\n?- {goal}."
    return kind, said


if __name__ == "__main__":
    number, first_seed, *_ = [*map(int, sys.argv[1:]), 0]
    shared = make_session()
    tally = Counter(trial(seed, shared) for seed in range(first_seed, first_seed + number))
    for (kind, said), times in sorted(tally.items()):
        print(f"{kind:8} called {said:8} {times:6}")
