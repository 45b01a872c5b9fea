"""Lemmas with premises."""

import random
from functools import cache

import pytest

from corepl.proofs.lemmas import prove_growing
from corepl.proofs.lemmas.growing.checker import Implication, Rules, Step, check
from corepl.proofs.lemmas.symbolic.definitions import Definitions
from corepl.terms.core import Var
from corepl.terms.walk import variables
from tests.support import make_program, source, term

CLASSES = make_program(
    source("classes")
    + """
    :- coinductive ord/1, show/1, conv/2, same/2, d/2, safe/1, risky/1, down/1, wheel/1, keyed/1, picky/1.
    :- coinductive seek/1.
    :- inductive finite/1.
    eq(list(A)) :- eq(A).
    eq(rose(A)) :- eq(A), eq(list(rose(A))).
    eq(odd(A, B)) :- eq(A), eq(even(B, list(A))).
    eq(even(A, B)) :- eq(odd(pair(A, A), B)).
    eq(twist(A, B, C)) :- eq(A), eq(twist(B, C, list(A))).
    eq(ghost(A, B)) :- eq(A), eq(ghost(list(A), function(B))).
    eq(set(A)) :- ord(A), eq(set(set(A))).
    eq(either(A)) :- eq(function(A)), eq(either(either(A))).
    eq(either(A)) :- ( A = bool ; eq(A) ), eq(either(list(A))).
    eq(bounded(A)) :- finite(A), eq(bounded(list(A))).
    eq(unbounded(A)) :- finite(bush(A)), eq(unbounded(list(A))).
    ord(int).
    ord(set(A)) :- eq(A), ord(A), ord(set(set(A))).
    finite(int).
    finite(list(A)) :- finite(A).
    finite(bush(A)) :- finite(A), finite(bush(bush(A))).
    conv(int, float).
    conv(nest(A), nest(B)) :- conv(A, B), conv(nest(nest(A)), nest(nest(B))).
    same(A, B) :- A = B, same(f(A), f(B)).
    d(z, M) :- d(s(M), z).
    d(s(N), M) :- d(N, s(M)).
    safe(N) :- N >= 0, M is N + 2, safe(M).
    risky(N) :- N < 100000000, M is N + 2, risky(M).
    down(0).
    down(N) :- N > 0, M is N - 1, down(M).
    wheel(N) :- M is (N + 1) mod 5000, wheel(M).
    seek(f(f(f(a)))).
    seek(X) :- seek(f(X)).
    element(bag(E), E).
    keyed(C) :- element(C, E), eq(E), keyed(bag(list(E))).
    picky(f(f(f(_)))) :- !, fail.
    picky(A) :- picky(f(A)).
    """
)


def lemma(text):
    return prove_growing(CLASSES, term(text), 60_000)


@pytest.mark.parametrize(
    ("goal", "clause"),
    [
        ("eq(bush(int))", "eq(bush(A)) :- eq(A)."),
        ("eq(list(bush(rose(int))))", "eq(bush(A)) :- eq(A)."),
        ("eq(perfect(pair(int,int)))", "eq(perfect(A)) :- eq(A)."),
        ("eq(odd(int,int))", "eq(even(A,B)) :- eq(A), eq(B)."),
        ("eq(twist(int,int,int))", "eq(twist(A,B,C)) :- eq(A), eq(B), eq(C)."),
        ("eq(ghost(int,_))", "eq(ghost(A,B)) :- eq(A)."),
        ("eq(set(int))", "eq(set(A)) :- ord(A), eq(A)."),
        ("eq(either(int))", "eq(either(A)) :- eq(A)."),
        ("eq(bounded(int))", "eq(bounded(A)) :- finite(A)."),
        ("conv(nest(int),nest(float))", "conv(nest(A),nest(B)) :- conv(A,B)."),
        ("same(a,a)", "same(A,A)."),
        ("keyed(bag(int))", "keyed("),
        ("d(z,z)", "d("),
        ("safe(0)", "safe(N) :- N:"),
    ],
)
def test_a_goal_that_grows_gets_its_lemma(goal, clause):
    found = lemma(goal)
    assert found and clause in found.clause


@pytest.mark.parametrize(
    "goal",
    ["eq(spoilt(int))", "eq(bush(function(int)))", "eq(twist(int,int,function(int)))", "eq(bush(_))"]
    + ["eq(unbounded(int))", "finite(bush(int))", "conv(nest(int),nest(int))", "same(a,b)", "same(_,_)"]
    + ["risky(0)", "safe(-1)", "picky(a)", "eq(set(pair(int,int)))"],
)
def test_a_goal_that_does_not_hold_gets_none(goal):
    assert lemma(goal) is None


@pytest.mark.parametrize(
    "goal", ["eq(pair(int,int))", "eq(rose(int))", "down(5)", "down(100000)", "wheel(0)", "seek(a)"]
)
def test_a_goal_that_the_ordinary_search_proves_gets_none(goal):
    assert lemma(goal) is None


def test_the_lemma_is_put_in_words_and_nothing_is_bound():
    assert lemma("eq(bush(int))").words == "for every A, eq(A) implies eq(bush(A))"
    goal = term("eq(ghost(int,_))")
    assert prove_growing(CLASSES, goal, 60_000) and len(variables(goal)) == 1


def _bush(name="eq"):
    """The lemma for bushes, and the proof of its use."""
    a = Var()
    own, one, two = (name, a), (name, ("bush", a)), (name, ("bush", ("bush", a)))
    inner = Step(one, (Step(own, ()),))
    lemma = Implication((own,), Step(one, (Step(own, ()), Step(two, (inner,)))))
    return lemma, Step((name, ("bush", "int")), (Step((name, "int"), ()),))


def test_the_checker_refuses_broken_proofs():
    rules = Rules(Definitions(CLASSES))
    good, proof = _bush()
    assert check(rules, [good], proof.goal, proof)
    assert not check(rules, [], proof.goal, proof)
    assert not check(rules, [good], term("eq(bush(bool))"), proof)
    assert not check(rules, [good._replace(premises=())], proof.goal, Step(proof.goal, ()))
    unguarded = Implication((), Step(good.proof.goal, ()))  # follows from itself, by no clause
    assert not check(rules, [unguarded], proof.goal, Step(proof.goal, ()))
    inductive, proof = _bush("finite")
    assert not check(rules, [inductive], proof.goal, proof)


def _random_classes(chance):
    """Rules as (predicate, argument, body), over the variables A and B. A term is a str or a tuple."""

    def made(depth, leaves):
        if depth == 0 or chance.random() < 0.3:
            return chance.choice(leaves)
        name = chance.choice("fffggh")
        return (name, *[made(depth - 1, leaves) for _ in range(2 if name == "h" else 1)])

    rules = [(name, "int", []) for name in "pq" if chance.random() < 0.9]
    for name in "pq":
        for head in chance.choices([("f", "A"), ("g", "A"), ("h", "A", "B"), ("h", "A", "A")], k=5):
            rules.append((name, head, [(chance.choice("pq"), made(2, head[1:])) for _ in range(2)]))
    return rules, ("p", made(2, ["int"]))


def _text(part):
    return part if type(part) is str else f"{part[0]}({','.join(map(_text, part[1:]))})"


def survives(rules, goal, depth):
    """Whether some derivation of a ground goal is still alive at a depth."""

    def filled(part, values):
        return values[part] if type(part) is str else (part[0], *[filled(each, values) for each in part[1:]])

    @cache
    def alive(goal, depth):
        name, subject = goal
        for own, head, body in rules if depth else ():
            if own == name and (head == subject or (type(head) is tuple and head[0] == subject[0])):
                values = dict(zip(head[1:], subject[1:], strict=True))
                fits = head == "int" or filled(head, values) == subject
                if fits and all(alive(filled(each, values), depth - 1) for each in body):
                    return True
        return not depth

    return alive(goal, depth)


def is_proved(seed):
    rules, goal = _random_classes(random.Random(seed))
    clauses = [
        f"{_text((name, head))} :- {', '.join(map(_text, body)) or 'true'}." for name, head, body in rules
    ]
    program = make_program(":- coinductive p/1, q/1.\n:- discontiguous p/1, q/1.\n" + "\n".join(clauses))
    found = prove_growing(program, goal, 8_000)
    assert found is None or survives(rules, goal, 7), seed
    return found is not None


def test_no_random_goal_with_a_lemma_can_be_refuted():
    assert any([is_proved(seed) for seed in range(10)])


def test_a_check_on_numbers_that_outgrow_the_trial_is_proved():
    program = make_program(":- coinductive f/2. f(N, F) :- F > 0, M is N + 1, G is F * M, f(M, G).")
    assert prove_growing(program, term("f(1, 1)"), 40_000)
