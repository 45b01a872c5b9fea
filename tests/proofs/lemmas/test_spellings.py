"""How a program is spelt does not decide whether it has a lemma."""

import pytest

from corepl.proofs.lemmas import Lemma, prove_determinate, prove_growing, prove_streams
from corepl.syntax.writer import format_term
from tests.proofs.lemmas.outcomes import KINDS, WORK, arguments, expectations, kind_of_lemma, read
from tests.proofs.lemmas.respell import SPELLINGS, respelt
from tests.support import make_program, term

OUTCOMES = ("stream", "streams", "stalls", "broken", "holds", "unheld")
KNOWN_LOSSES = {
    # A clause that computes is no Horn clause, and makes append/3 another predicate, reached or not.
    "dead_base_clauses": ("eq(", "same(", "via(", "wrapped(", "words(", "alike(", "never("),
}


def outcome(program, goal, is_check):
    if is_check:
        return "holds" if prove_growing(program, goal, WORK) else "unheld"
    if (kind := kind_of_lemma(program, [goal])) != "proved":
        return "stalls" if kind == "weak" else "broken"
    return "stream" if prove_determinate(program, [goal], WORK) else "streams"


@pytest.mark.parametrize(
    "names",
    ["", *SPELLINGS, "one_clause negations cell_helpers modules", "operands mutual_recursion flat_heads"],
)
def test_every_spelling_has_the_same_outcomes(names):
    original = read("spellings.pl")
    program = respelt(original, names.split(), but=OUTCOMES)
    differences = [
        (format_term(goal), found)
        for expected in OUTCOMES
        for goal in arguments(original, expected)
        if (found := outcome(program, goal, expected in ("holds", "unheld"))) != expected
        if not format_term(goal).startswith(KNOWN_LOSSES.get(names, ())) or found not in ("broken", "unheld")
    ]
    assert differences == []


@pytest.mark.parametrize("names", ["one_clause soft_cuts cell_helpers", "step_helpers mutual_recursion"])
def test_the_textbook_has_the_same_outcomes(names):
    original = read("textbook.pl")
    program = respelt(original, names.split(), but=KINDS)
    assert [
        text for text, goals, kind in expectations(original) if kind_of_lemma(program, goals) != kind
    ] == []


@pytest.mark.parametrize(
    "clauses",
    [
        "p(f(f(_))) :- !, fail.",
        "p(f(f(_))) :- !, a = b.",
        "p(X) :- ( X = f(f(_)) -> fail ; p(f(X)) ), !.  p(f(f(_))) :- throw(late), fail.",
        "p(X) :- check(X), p(f(X)).  check(X) :- \\+ X = f(f(_)).  p(_) :- !, fail.",
        "p(f(f(X))) :- !, stop(X).  stop(_) :- a = b.",
        "p(X) :- raise(X), X = g(_).  raise(X) :- throw(X).",
        "p(f(f(f(X)))) :- raise(X).  raise(X) :- throw(X).",
    ],
)
def test_a_clause_that_the_proof_does_not_use_still_has_its_cut_or_its_error(clauses):
    program = make_program(f":- coinductive p/1. :- discontiguous p/1. {clauses} p(X) :- p(f(X)).")
    assert prove_growing(program, term("p(a)"), WORK) is None


def test_a_body_with_too_many_ways_is_not_mistaken_for_a_horn_clause():
    choices = ", ".join(["( true ; true )"] * 9)
    program = make_program(f":- coinductive p/1. p(X) :- {choices}, ( X = a ; X = b ), p(f(X)).")
    assert prove_growing(program, term("p(a)"), WORK) is None


def test_helpers_that_call_one_another_twice_are_not_all_unfolded():
    helpers = " ".join(f"h{at}(X) :- h{at + 1}(X), h{at + 1}(X)." for at in range(40))
    program = make_program(
        f"{helpers} h40(_). s(N, [N|T]) :- ( N < 0 -> h0(N) ; true ), succ(N, M), s(M, T)."
    )
    assert isinstance(prove_streams(program, [term("s(0, X)")], WORK), Lemma)


@pytest.mark.parametrize(("hooked", "proved"), [("p(_)", False), ("_", False), ("q(_)", True)])
def test_only_its_own_hook_keeps_a_check_from_a_lemma(hooked, proved):
    program = make_program(
        f":- coinductive p/1. p(X) :- p(f(X)). coinductive_success_hook({hooked}) :- fail."
    )
    assert bool(prove_growing(program, term("p(a)"), WORK)) == proved
