"""The work that the solver counts grows in step with the problem. Time is the benchmark's business."""

import random

import pytest

from corepl.console import Console
from corepl.engine.clauses.control import CALL
from corepl.engine.loops.descent import descent_of
from corepl.engine.loops.fingerprints import Fingerprints
from corepl.engine.machine import Machine
from corepl.terms.core import deref
from corepl.terms.unify import Bindings, identical
from tests.benchmarks import workloads
from tests.support import answers, make_program, settings_with, term
from tests.terms.graphs import random_terms

MORE = """
even([]).
even([_|T]) :- odd(T).
odd([_|T]) :- even(T).
clock(N, H, M, [H-M|T]) :- M1 is (M + 1) mod 20, H1 is (H + (M + 1) // 20) mod N, clock(N, H1, M1, T).
down(0).
down(N) :- N > 0, M is N - 1, down(M).
words([]) --> [].
words([w|Ws]) --> [w], gap, words(Ws).
gap --> [].
enqueue(X, q(F,[X|B]), q(F,B)).
fill([], Q, Q).
fill([X|T], Q0, Q) :- enqueue(X, Q0, Q1), fill(T, Q1, Q).
merge([], L, L).
merge([H|T], [], [H|T]).
merge([A|X], [B|Y], [A|Z]) :- A =< B, merge(X, [B|Y], Z).
merge([A|X], [B|Y], [B|Z]) :- A > B, merge([A|X], Y, Z).
"""


def first_proof(text, goal, may_loop=True, **settings):
    m = Machine(make_program(text), settings_with(**settings), Console(), may_loop=may_loop)
    next(m.solve(lambda rest: (CALL, ("call", term(goal)), rest)))
    return m


@pytest.mark.parametrize("compound", [False, True])
def test_a_ring_costs_its_size(compound):
    goal = f"run({workloads.state(0, compound)},X)"
    small, large = (
        first_proof(workloads.RUN + workloads.facts(n, compound), goal).steps for n in (400, 4000)
    )
    assert large < 12 * small


@pytest.mark.parametrize(
    "goal, occurs",
    [
        ("zeros({},L,[1|L]), bits(L)", "off"),
        ("length(L,{}), app(L,[x],R), len(R,_)", "on"),
        ("noise({},1,L,L), bits(L)", "off"),
        ("length(L,{}), even(L)", "on"),
        ("numlist(1,{},L), fill(L,q(F,F),_)", "on"),
        ("N is {} // 20, clock(N,0,0,_)", "on"),
        ("length(L,{}), maplist(=(w),L), phrase(words(_),L)", "on"),
    ],
)
def test_a_list_costs_its_length(goal, occurs):
    small, large = (
        first_proof(workloads.LISTS + MORE, goal.format(n), occurs=occurs).steps for n in (1500, 15000)
    )
    assert large < 14 * small


def test_recursion_that_cannot_loop_keeps_no_ancestors():
    goal = "down(3000), numlist(1,3000,L), app(L,[],_), merge(L,L,_)"
    assert answers(workloads.LISTS + MORE, f"\\+ \\+ ({goal})", depth=20) == ["true"]


@pytest.mark.parametrize("before", ["true", "between(1,2,_)"])
def test_a_deterministic_loop_keeps_neither_trail_nor_proof(before):
    m = first_proof(workloads.LOOP, f"{before}, loop(60000,start,_)", may_loop=False)
    assert len(m.trail) < 40_000 and len(m.log) < 10_000 and len(m.choices) <= 2


def test_tidying_the_trail_loses_no_binding_that_must_be_undone():
    goal = "member(_N,[30000,1]), loop(_N,start,R), X = _N, X < 2"
    assert answers(workloads.LOOP, goal) == ["R = at(1), X = 1"]


def test_equal_ground_terms_have_one_fingerprint():
    rng, equal = random.Random(9), 0
    for _ in range(60):
        prints = Fingerprints(Bindings())
        terms = [deref(t) for _ in range(5) for t in random_terms(rng, 3, size=3, variables=0)]
        hashes = [prints.hash(t) for t in terms]
        for i, a in enumerate(terms):
            for j, b in enumerate(terms[:i]):
                assert (hashes[i] == hashes[j]) == identical(a, b)
                equal += a is not b and identical(a, b)
    assert equal > 20


HELPERS = """
pick(X, [X|T], T).
pick(X, [H|T], [H|R]) :- pick(X, T, R).
drop_or_keep([_|T], T).
drop_or_keep(L, L).
split([], [], []).
split([X|T], [X|A], B) :- split(T, A, B).
split([X|T], A, [X|B]) :- split(T, A, B).
grow(L, [x|L]).
anything([_|_], _).
"""


@pytest.mark.parametrize(
    "clause, shrinks",
    [
        ("p(L) :- pick(_, L, R), p(R).", True),
        ("p(L) :- select(_, L, R), p(R).", True),
        ("p([_|T]) :- split(T, A, B), p(A), p(B).", True),
        ("p([H|T]) :- partition(T, H, A, _), p(A). partition(L, _, L, []).", True),
        ("p([_,_|T]) :- grow(T, R), p(R).", True),
        ("p([_|T]) :- grow(T, R), p(R).", False),
        ("p(L) :- split(L, A, _), p(A).", False),
        ("p(L) :- drop_or_keep(L, R), p(R).", False),
        ("p(L) :- anything(L, R), p(R).", False),
        ("p(L) :- p(R), pick(_, L, R).", False),
        ("p(L) :- pick(X, L, R), p([X|R]).", False),
        ("p(L) :- ( pick(_, L, R) ; R = L ), p(R).", False),
    ],
)
def test_a_list_that_a_helper_shortens(clause, shrinks):
    assert (descent_of(make_program(HELPERS + clause), ("p", 1)) is not None) == shrinks


def test_a_shrinking_argument_that_is_open_or_circular_still_loops():
    program = HELPERS + "p(L) :- pick(0, L, R), p(R)."
    assert answers(program, "p(L)", 1) == ["L = [0|L]"]
    assert answers(program, "L = [0,0|L], p(L)", 1, occurs="off") == ["L = [0|L]"]
