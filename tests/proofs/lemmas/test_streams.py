"""Lemmas about resting producers."""

import pytest

from corepl.proofs.lemmas import Lemma, Unproved, prove_determinate, prove_streams
from corepl.syntax.reader import read_term
from corepl.terms.core import Var, make_list, split_list
from corepl.terms.walk import variables
from tests.proofs.lemmas.outcomes import WORK, expectations, kind_of_lemma, read
from tests.support import make_program, source

TEXTBOOK = read("textbook.pl")
LAZY = make_program(source("lazy"))


def outcome(program, text):
    return prove_streams(program, split_list(read_term(f"[{text}]").term)[0], WORK)


@pytest.mark.parametrize(
    ("name", "goals", "kind"),
    [
        pytest.param(name, goals, kind, id=text)
        for name in ["textbook.pl", "exercises.pl"]
        for text, goals, kind in expectations(read(name))
    ],
)
def test_a_stream_gets_its_kind_of_lemma(name, goals, kind):
    before = variables(make_list(goals))
    assert kind_of_lemma(read(name), goals) == kind
    assert all(variable.ref is None for variable in before)


def test_only_the_variables_that_grow_are_infinite():
    query = read_term("[wild(f(Y), X), upto(1, 5000, L), count(0, S), map(square, S, T)]")
    lemma = prove_streams(TEXTBOOK, split_list(query.term)[0], WORK)
    assert lemma.infinite == {query.names[name] for name in "XST"}


@pytest.mark.parametrize(
    ("goals", "words", "clause"),
    [
        (
            "count(3, _)",
            "for every integer N, count(N,X) computes a stream of integers",
            "computes(count(N,X), X:stream(integer)) :- N:integer.",
        ),
        (
            "stairs(1, 1, _)",
            "for every integer I >= 1 and integer N >= 1 with N-I >= 0, stairs(I,N,X) computes a stream of "
            "integers",
            "computes(stairs(I,N,X), X:stream(integer)) :- I:between(1,inf), N:between(1,inf), N-I >= 0.",
        ),
        (
            "doubled([1|T], T)",
            "for every stream A of integers from 0 to 1, doubled(A,X) computes a stream of integers, "
            "n cells from n of A",
            "computes(doubled(A,X), X:stream(integer)) :- A:stream(between(0,1)).",
        ),
        (
            "heap(1, _)",
            "for every integer N, heap(N,X) computes a tree1; a tree1 is node(integer,tree1,tree1)",
            "computes(heap(N,X), X:tree1) :- N:integer.\ntype(tree1, [node(integer,tree1,tree1)]).",
        ),
    ],
)
def test_the_lemma_is_stated(goals, words, clause):
    lemma = outcome(TEXTBOOK, goals)
    assert (lemma.words, lemma.clause) == (words, clause)


@pytest.mark.parametrize(
    ("goals", "key", "reason"),
    [
        ("count(-9, A), without(3, A, B), sieve(B, _)", ("sieve", 2), "without/3 may divide by zero"),
        ("count(0, _), fuse(0, _)", ("fuse", 2), "it may fail"),
        ("shares(100000000, _)", ("shares", 2), "it may divide by zero"),
    ],
)
def test_what_is_left_unproved_is_named(goals, key, reason):
    assert outcome(LAZY, goals) == Unproved(key, reason)


def test_a_weak_lemma_is_stated_and_names_the_producer_that_may_stall():
    assert outcome(LAZY, "count(2, A), sieve(A, _)") == Lemma(
        "for every integer N >= 2, count(N,X) holds of a stream of integers; for every stream A of integers "
        ">= 2, sieve(A,X) holds of a stream of integers; for every integer A >= 2 and stream B of "
        "integers >= 2, without(A,B,X) holds of a stream of integers",
        "holds(count(N,X), X:stream(integer)) :- N:between(2,inf).\n"
        "holds(sieve(A,X), X:stream(integer)) :- A:stream(between(2,inf)).\n"
        "holds(without(A,B,X), X:stream(integer)) :- A:between(2,inf), B:stream(between(2,inf)).",
        may_stall=("sieve", 2),
    )


def test_a_stream_that_may_stall_has_one_derivation_but_not_one_value():
    goals = split_list(read_term("[count(2, A), sieve(A, _)]").term)[0]
    assert prove_determinate(LAZY, goals, WORK, may_stall=True) and not prove_determinate(LAZY, goals, WORK)


@pytest.mark.parametrize("declaration", ["dynamic", "inductive", "table", "flexible"])
def test_a_declaration_can_rule_a_producer_out(declaration):
    program = make_program(f":- {declaration}(count/2).\ncount(N, [N|T]) :- M is N + 1, count(M, T).")
    assert isinstance(outcome(program, "count(0, _)"), Unproved)


@pytest.mark.parametrize("state", ["s{}", "{}0"])
def test_a_large_table_of_states_is_proved_unless_it_has_a_dead_end(state):
    def walk(last):
        rows = [
            f"next({state.format(at)}, {state.format(at + 1 if at < 14 else last)})." for at in range(1, 15)
        ]
        program = make_program(
            "\n".join(rows) + "\nwalk(S, N, [N|T]) :- next(S, R), M is N + 1, walk(R, M, T)."
        )
        return prove_streams(program, [read_term(f"walk({state.format(1)}, 0, _)").term], WORK)

    assert isinstance(walk(1), Lemma) and isinstance(walk(15), Unproved)


def test_work_is_bounded():
    assert "cut short" in prove_streams(LAZY, [("hamming", Var())], 200).reason


def test_computed_cells_cost_no_work_but_are_all_looked_at():
    def morse(bits):
        tail = Var()
        return prove_streams(LAZY, [("doubled", make_list(bits, tail), tail)], 2_000)

    assert isinstance(morse([0, 1] * 5_000), Lemma)
    assert isinstance(morse([0, 1] * 5_000 + [2, 0]), Unproved)


def test_the_leaves_of_a_tree_are_proved_together():
    goals = [("heap", number, Var()) for number in range(3_000)]
    assert prove_streams(LAZY, goals, 2_000).infinite == {goal[2] for goal in goals}
    assert isinstance(prove_streams(LAZY, [*goals, ("heap", "a", Var())], 2_000), Unproved)
    assert isinstance(prove_streams(LAZY, [*goals, ("heap", 1, goals[5][2])], 2_000), Unproved)


def test_a_circular_list_is_a_stream():
    ring = Var()
    ring.ref = make_list([1, 2], ring)
    assert isinstance(prove_streams(LAZY, [("sums", 0, ring, Var())], WORK), Lemma)
    assert isinstance(prove_streams(LAZY, [("doubled", ring, Var())], WORK), Unproved)
