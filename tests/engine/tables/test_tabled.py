"""``:- table``. The expected answers of the first table are SWI-Prolog's."""

from random import Random

import pytest

from corepl.errors import LimitReached, PrologError
from corepl.terms.core import split_list
from tests.engine.tables.graphs import fixed_point
from tests.support import answers, make_program, query, source

PROGRAM = r"""
:- table even/1, odd/1, expr//1, win/1, far(_, max), oldest(_, first), newest(_, last), total(_, sum).
:- table route(_, _, lattice(shorter/3)), best(_, po(below/2)), open/1, guarded/1, risky/1.
even(0).
even(N) :- odd(M), M < 6, N is M + 1.
odd(N) :- even(M), N is M + 1.
expr(V) --> expr(A), "-", digit(B), { V is A - B }.
expr(V) --> digit(V).
digit(D) --> [C], { between(0'0, 0'9, C), D is C - 0'0 }.
step(1, 2). step(2, 3). step(3, 4). step(1, 3).
win(X) :- step(X, Y), tnot(win(Y)).
far(1, 0).
far(Y, D) :- far(X, C), step(X, Y), D is C + 1.
oldest(X, Y) :- step(X, Y).
newest(X, Y) :- step(X, Y).
total(X, Y) :- step(X, Y).
best(X, Y) :- step(X, Y).
below(A, B) :- A < B.
route(X, Y, [X, Y]) :- step(X, Y).
route(X, Z, R) :- route(X, Y, P), step(Y, Z), append(P, [Z], R).
shorter(A, B, C) :- length(A, M), length(B, N), ( M =< N -> C = A ; C = B ).
open(f(_)). open(f(_)). open(f(a)). open(X) :- open(X).
guarded(X) :- catch(guarded(Y), _, fail), Y < 2, X is Y + 1.
guarded(0).
risky(X) :- risky(Y), X is 1 // Y.
risky(0).
"""


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("setof(_N, even(_N), L)", "L = [0,2,4,6]"),
        ("phrase(expr(V), `9-3-2`)", "V = 4"),
        ("setof(_X, win(_X), L)", "L = [1,3]"),
        ("far(4, D)", "D = 3"),
        ("oldest(1, A), newest(1, B), total(1, C), best(1, D)", "A = 2, B = 3, C = 5, D = 2"),
        ("route(1, 4, R)", "R = [1,3,4]"),
        ("aggregate_all(count, open(_), N)", "N = 2"),
        ("setof(_X, guarded(_X), L)", "L = [0,1,2]"),
        ("catch(risky(_), error(A, _), true), catch(risky(_), error(_B, _), true), A == _B", None),
    ],
)
def test_as_in_swi_prolog(goal, expected):
    assert answers(PROGRAM, goal) == [expected or "A = evaluation_error(zero_divisor)"]


def test_a_moded_argument_is_compared_with_the_best_answer_only():
    assert answers(source("tabled"), "member(C, [7, 9]), cheapest(d, c, C)") == ["C = 7"]


def test_circular_terms_in_calls_and_answers():
    text = ":- table suffix/2. suffix(L, L). suffix(L, S) :- suffix(L, T), T = [_|S]."
    assert len(answers(text, "_L = [a,b,a,b|_L], suffix(_L, S)", occurs="off")) == 2
    text = ":- table ring/1. ring(L) :- L = [a,b|L]. ring([a|L]) :- L = [b,a|L]. ring(L) :- L = [b,a|L]."
    assert answers(text, "ring(L)", occurs="off") == ["L = [a,b|L]", "L = [b,a|L]"]


def test_an_answer_that_rests_on_a_loop_is_not_finite():
    text = ":- table ok/1. :- coinductive live/0. live :- live. ok(a) :- live. ok(b)."
    assert [solution.holds for solution in query(text, "ok(_)")] == ["coinductively", "inductively"]


@pytest.mark.parametrize(
    "body",
    ["findall(x, p, [])", "( p -> q ; true )", "call_delays(p, _)", "p, ( ! ; true )", "p, !, fail. p"],
)
def test_a_cycle_through_a_condition_is_unknown(body):
    with pytest.raises(LimitReached, match="p/0 .* not stratified"):
        answers(f":- table p/0. p :- {body}.", "p")


def test_a_ball_does_not_pass_a_catch_that_was_left_waiting():
    text = ":- table n/1. n(0). n(1) :- catch((n(_), {}), x, true), {}."
    with pytest.raises(LimitReached, match="inside a catch/3"):
        answers(text.format("throw(x)", "true"), "n(_)")
    for goals in (("throw(y)", "true"), ("true", "throw(x)")):
        with pytest.raises(PrologError):
            answers(text.format(*goals), "n(_)")


def test_a_cycle_through_a_coinductive_goal_is_unknown():
    with pytest.raises(LimitReached, match="coinductive goal"):
        answers(":- table t/0. :- coinductive c/0. t :- c. c :- t.", "t")


@pytest.mark.parametrize("body", ["arc(Y, X), met(Y), !", "arc(Y, X), once(met(Y)), X > 0"])
def test_a_cut_that_changes_nothing_may_wait(body):
    text = f":- table met/1. met(X) :- {body}. met(1). arc(1, 2). arc(2, 3). arc(3, 1). arc(4, 4)."
    assert answers(text, "between(1, 4, X), met(X)") == ["X = 1", "X = 2", "X = 3"]


def test_a_table_lasts_until_it_is_abolished_or_its_clauses_change():
    text = ":- table t/1. :- dynamic fact/1, other/1. t(X) :- flag(runs, N, N + 1), fact(X). fact(1)."
    runs = "findall(_X, t(_X), _), {}, findall(_X, t(_X), L), flag(runs, N, N)"
    assert answers(text, runs.format("assertz(other(1))")) == ["L = [1], N = 1"]
    assert answers(text, runs.format("abolish_all_tables")) == ["L = [1], N = 2"]
    assert answers(text, runs.format("assertz(fact(2))")) == ["L = [1,2], N = 2"]
    assert answers(text, runs.format("retract(fact(1))")) == ["L = [], N = 2"]


def test_an_answer_may_not_wait():
    assert answers(":- table t/1. t(a). t(b).", "dif(X, a), t(X)") == ["X = b"]
    with pytest.raises(PrologError, match="free.of.attvar"):
        answers(":- table t/1. t(X) :- dif(X, a).", "t(X)")


def test_endless_answers_end_as_unknown():
    with pytest.raises(LimitReached):
        answers(":- table n/1. n(0). n(s(X)) :- n(X).", "n(X)", steps=20_000)


CLOSURES = """
:- table left/2, right/2, both/2, here/2, there/2, cost(_, _, min), apart/2.
left(X, Y) :- left(X, Z), arc(Z, Y, _).      left(X, Y) :- arc(X, Y, _).
right(X, Y) :- arc(X, Z, _), right(Z, Y).    right(X, Y) :- arc(X, Y, _).
both(X, Y) :- both(X, Z), both(Z, Y).        both(X, Y) :- arc(X, Y, _).
here(X, Y) :- arc(X, Y, _) ; via(X, Y).
via(X, Y) :- there(X, Z), arc(Z, Y, _).
there(X, Y) :- here(X, Y).
cost(X, Y, C) :- arc(X, Y, C).
cost(X, Y, C) :- arc(X, Z, A), cost(Z, Y, B), C is A + B.
apart(X, Y) :- between(0, 7, X), between(0, 7, Y), tnot(right(X, Y)).
"""


@pytest.mark.parametrize("seed", range(6))
def test_closures_of_random_graphs(seed):
    random = Random(seed)
    arcs = {(random.randrange(8), random.randrange(8)): random.randint(1, 9) for _ in range(11)}
    program = make_program(CLOSURES + "".join(f"arc({x}, {y}, {c}).\n" for (x, y), c in arcs.items()))

    def shorten(costs):
        longer = [((x, y), a + b) for (x, z), a in costs.items() for (w, y), b in arcs.items() if z == w]
        return dict(sorted([*costs.items(), *longer], key=lambda item: -item[1]))

    def found(goal, *names):
        rows = split_list(next(query(program, f"findall(r({', '.join(names)}), ({goal}), L)")).values["L"])[0]
        return sorted(row[1:] for row in rows)

    costs = fixed_point(shorten, arcs)
    for name in ("left", "right", "both", "here"):
        for before in ("true", "between(0, 7, X)", "between(0, 7, X), between(0, 7, Y)"):
            assert found(f"{before}, {name}(X, Y)", "X", "Y") == sorted(costs), (name, before)
    assert found("between(0, 7, X), cost(X, Y, C)", "X", "Y", "C") == sorted(
        (*p, c) for p, c in costs.items()
    )
    assert found("apart(X, Y)", "X", "Y") == [
        (x, y) for x in range(8) for y in range(8) if (x, y) not in costs
    ]


@pytest.mark.parametrize(
    "body",
    [
        "clause(ok(X), true)",
        "predicate_property(ok(_), number_of_clauses(1)), X = a",
        "'>>'([Y], ok(Y), X)",
        "optional({ok(X)}, {fail}, [], [])",
        "format(atom(_), '~@', [ok(X)])",
    ],
)
def test_a_table_ends_with_the_clauses_that_it_read_in_any_way(body):
    text = f":- table t/1. :- dynamic ok/1. ok(a). t(X) :- {body}."
    assert answers(text, "t(a), retract(ok(a)), \\+ t(a)") == ["true"]
