"""Generated models, each with a question whose distinct goals are in step with its size."""

from random import Random

from tests.benchmarks.measure import corepl

DEADLOCK = """
:- coinductive never_stuck/1.
never_stuck(S) :- moves(S, [M|Ms]), all_never_stuck([M|Ms]).
all_never_stuck([]).
all_never_stuck([_-T|Ms]) :- never_stuck(T), all_never_stuck(Ms).
"""

BISIMULATION = """
:- coinductive bisimilar/2.
bisimilar(P, Q) :- moves(P, Ps), moves(Q, Qs), forth(Ps, Qs), back(Qs, Ps).
forth([], _).
forth([A-P|Ps], Qs) :- member(A-Q, Qs), bisimilar(P, Q), forth(Ps, Qs).
back([], _).
back([A-Q|Qs], Ps) :- member(A-P, Ps), bisimilar(P, Q), back(Qs, Ps).
"""

AUTOMATA = """
:- coinductive same/3.
same(P, Q, both(F, A, B)) :- state(P, F, P0, P1), state(Q, F, Q0, Q1), same(P0, Q0, A), same(P1, Q1, B).
"""

SUBTYPING = """
:- coinductive subtype/2.
subtype(S, T) :- shape(S, A), shape(T, B), fits(A, B).
fits(base(B), base(B)).
fits(base(nat), base(int)).
fits(record(A, B, C), record(D, E, F)) :- subtype(A, D), subtype(B, E), subtype(C, F).
shape(nat, base(nat)).
shape(int, base(int)).
"""

REACHABILITY = """
:- table path/2.
path(X, Z) :- path(X, Y), moves(Y, Ms), member(_-Z, Ms).
path(X, X).
"""


def graph(size):
    """Each state with the next on a ring, and one more at random."""
    random = Random(size)
    return [(state, (state + 1) % size, random.randrange(size)) for state in range(size)]


def moves(size, name):
    return "".join(f"moves({name}{s}, [a-{name}{t}, b-{name}{u}]).\n" for s, t, u in graph(size))


def automaton(size, name):
    return "".join(f"state({name}{s}, {s % 7 % 2}, {name}{t}, {name}{u}).\n" for s, t, u in graph(size))


def types(size, name, base):
    return "".join(f"shape({name}{s}, record({base}, {name}{t}, {name}{u})).\n" for s, t, u in graph(size))


def questions(size):
    """The name, the program, the goal, and what its answer must show."""
    holds = {"holds": "coinductively"}
    yield "deadlock freedom", DEADLOCK + moves(size, "s"), "never_stuck(s0)", holds
    yield "bisimulation", BISIMULATION + moves(size, "s") + moves(size, "t"), "bisimilar(s0,t0)", holds
    text = AUTOMATA + automaton(size, "s") + automaton(size, "t")
    yield "automata, with evidence", text, "same(s0,t0,_Why)", {"verdict": "productive"}
    yield "subtyping", SUBTYPING + types(size, "s", "nat") + types(size, "t", "int"), "subtype(s0,t0)", holds
    count = {"bindings": {"N": str(size)}}
    yield "tabled reachability", REACHABILITY + moves(size, "s"), "aggregate_all(count,path(s0,_),N)", count


def measured(text, goal, expected):
    run, answer = corepl(text, goal)
    assert {field: answer[field] for field in expected} == expected
    return run


def models(report, size=20_000):
    for (name, *large), (_, *small) in zip(questions(size), questions(size // 10), strict=True):
        many, few = measured(*large), measured(*small)
        report(f"{name}: time at {size:,} / at {size // 10:,}", many.seconds, few.seconds, 15)
        report(f"{name}: memory at {size:,} / at {size // 10:,}", many.megabytes, few.megabytes, 15, "MB")
