import sys

import pytest

from tests.proofs.impure.survey import check_verdict, survey
from tests.support import make_program, query

TEXT = """
:- coinductive ones/1, any/1, integers/1, positive/1, clock/2, next/2, pairs/1, picky/1, fussy/1, first/1,
   odd/2, walk/2, stamps/1, loud/1, quiet/1, wary/1, live/1, run/2, safe/2, fan/2, late/1, look/2, ring/2,
   tries/1, ends/1, either/1, hush/2, third/1, tagged/1, tags/2, idles/1, bits/1.
:- dynamic link/2.
edge(a, b). edge(b, a). link(a, a).
ones([1|T]) :- ones(T).
any([_|T]) :- any(T).
integers([X|T]) :- integer(X), integers(T).
positive([X|T]) :- X > 0, positive(T).
late([X|T]) :- integer(X), X = 1, late(T).
clock(N, [N|T]) :- M is (N + 1) mod 3, clock(M, T).
next([X|Xs], [Y|Ys]) :- succ(X, Z), Y is Z mod 3, next(Xs, Ys).
pairs([X,Y|T]) :- X + Y < 5, pairs(T).
look(K, [V|T]) :- memberchk(K-V, [a-b, b-a]), look(V, T).
picky([b|_]) :- !, fail.
picky([_|T]) :- picky(T).
fussy([X|T]) :- ( X = b, !, fail ; true ), fussy(T).
first([X|T]) :- member(X, [a,b]), !, first(T).
either([X|T]) :- ( X = a ; X = b ), !, either(T).
ends([]).
ends([a|T]) :- ends(T), !.
even(N) :- 0 =:= N mod 2.
odd([X|Xs], Ys) :- even(X), !, odd(Xs, Ys).
odd([X|Xs], [X|Ys]) :- odd(Xs, Ys).
walk(S, [T|Ts]) :- once(edge(S, T)), walk(T, Ts).
fan(S, [L|Ls]) :- findall(T, edge(S, T), L), L = [N|_], fan(N, Ls).
ring(S, [S|R]) :- link(S, T), ring(T, R).
tries([X|T]) :- catch((X == 1 -> throw(one) ; fail), one, true), tries(T).
stamps([0|T]) :- flag(stamp, N, N + 1), stamps(T).
loud([0|T]) :- say, loud(T).
say :- write(x).
quiet([0|T]) :- ( say, fail ; true ), quiet(T).
wary([X|_]) :- X < 0, say, fail.
wary([_|T]) :- wary(T).
hush(G, [0|T]) :- \\+ fails_after(G), hush(G, T).
fails_after(G) :- call(G), fail.
third([X|T]) :- offset(1, member(X, [b,a,a])), third(T).
no_two(L) :- memberchk(2, L), !, fail.
no_two(_).
tagged([t(1,_)|T]) :- tagged(T).
tags([t(N,_)|T], [M|U]) :- M is N + 1, tags(T, U).
idles([0|T]) :- idles([0|T]).
idles([1|T]) :- idles(T), !.
bits([0|T]) :- bits(T).
bits([1|T]) :- bits(T).
live(S) :- edge(S, T), live(T).
run(S, [S|R]) :- live(S), edge(S, T), run(T, R).
safe(S, [S|R]) :- forall(edge(S, U), live(U)), edge(S, T), safe(T, R).
"""


def first(goal):
    program = make_program(TEXT)
    return program, next(query(program, goal))


@pytest.mark.parametrize(
    "goal",
    [
        "ones(X), integers(X), positive(X)",
        "clock(0,X), pairs(X)",
        "clock(0,X), next(X,Y), next(Y,Z)",
        "X = [0|Y], next(X,Y)",
        "clock(0,X), odd(X,Y)",
        "ones(X), picky(X), fussy(X)",
        "tagged(X), tags(X,Y)",
        "clock(0,X), once((member(E,X), E > 1))",
        "once(bits([1|X]))",
        "look(a,X)",
        "walk(a,X)",
        "fan(a,X)",
        "ones(X), wary(X)",
        "write(before), ones(X), write(after)",
        "run(a,X)",
        "safe(a,X)",
        "dif(A,b), any([A|X])",
    ],
)
def test_built_ins_that_get_their_input_are_productive(goal):
    assert first(goal)[1].verdict.name == "productive"


@pytest.mark.parametrize(
    "goal, words",
    [
        ("integers([1|T])", "integer/1 in the clause of integers/1 at test.pl:9 met unbound variables"),
        ("positive([1|T])", "(>)/2"),
        ("late([1|T])", "integer/1"),
        ("any([1|X]), integers(X)", "integer/1"),
        ("any([1|X]), X = [_,N|_], N > 0", "in the query"),
        ("picky([a|X])", "prune the clause of picky/1"),
        ("fussy([a|X])", "cut"),
        ("first([b|X])", "prune member/2"),
        ("either([b|X])", "cut"),
        ("ends([a|X])", "cut"),
        ("tries([1|X])", "an exception"),
        ("stamps(X)", "side effect"),
        ("loud(X)", "side effect"),
        ("quiet(X)", "side effect"),
        ("any([a|X]), picky(X)", "prune the clause of picky/1"),
        ("idles([1|X])", "cut"),
        ("hush(say,X)", "side effect"),
        ("third([a|X])", "offset/2"),
        ("ones(X), no_two(X)", "prune the clause of no_two/1"),
        ("wary([1|X])", "side effect"),
        ("ring(a,X), retract(link(a,a))", "retract/1 in the query runs after a loop"),
        ("bagof(X, limit(1, ones(X)), L)", "bagof/3 in the query"),
        ("freeze(Y, fail), ones(X)", "has not run"),
        ("freeze(X, X = [1|_]), ones(X)", "woken"),
    ],
)
def test_what_a_real_derivation_might_not_pass_is_unverified(goal, words):
    verdict = first(goal)[1].verdict
    assert verdict.name == "unverified" and words in verdict.reason


def test_the_verdict_is_of_the_program_as_it_was():
    program, solution = first("clock(0,X), odd(X,Y)")
    program.forget(("even", 1))
    assert solution.verdict.name == "productive"


@pytest.mark.parametrize("goal", ["integers([1|T])", "picky([a|X])", "either([b|X])", "loud(X)"])
def test_the_oracle_refutes_a_false_claim(goal):
    program, solution = first(goal)
    solution.verdict = first("ones(X)")[1].verdict
    with pytest.raises(AssertionError, match="stuck|effect"):
        check_verdict(program, goal, solution)


def test_random_impure_programs():
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(20_000)
    try:
        tally, failures = survey(range(200))
    finally:
        sys.setrecursionlimit(limit)
    assert not failures, "\n\n".join(failures)
    assert tally["answers: productive"] > 40 and tally["the same as in mode sld"] > 10
