import random

import pytest

from corepl.errors import PrologError
from corepl.terms import unify as unify_module
from corepl.terms.core import String, Var
from corepl.terms.instance import unify_fresh
from corepl.terms.rational import is_variant
from corepl.terms.unify import Bindings, identical, match, subsumes
from corepl.terms.walk import copy, is_cyclic, resolve, variables
from tests.engine import plain
from tests.support import term
from tests.terms.graphs import chain, random_terms, ring, tower


@pytest.fixture(params=[0, unify_module.UNGUARDED], ids=["guarded at once", "guarded late"])
def guard(request, monkeypatch):
    monkeypatch.setattr(unify_module, "UNGUARDED", request.param)


@pytest.mark.parametrize("cyclic, occurs", [(False, "on"), (False, "off"), (True, "off")])
def test_unifier_agrees_with_the_plain_one(guard, cyclic, occurs):
    rng, unified = random.Random(1), 0
    for _ in range(600):
        pair = ("", *random_terms(rng, 2, cyclic=cyclic, variables=4))
        (_, left, right), s = unpack(pair)
        expected = plain.unify(left, right, s, occurs == "on")
        assert Bindings(occurs).unify(pair[1], pair[2]) == (expected is not None)
        if expected is not None:
            unified += 1
            assert plain.variants(*plain.from_engine(pair), ("", left, right), expected)
    assert 100 < unified < 500


def unpack(pair):
    root, s = plain.from_engine(pair)
    return plain.walk(root, s), s


def test_matching_and_identity_agree_with_the_plain_ones(guard):
    rng, matched = random.Random(2), 0
    for _ in range(1000):
        a, b = random_terms(rng, 2, size=4, variables=3)
        (_, left, right), s = unpack(("", a, b))
        assert (match(a, b) is not None) == plain.matches(left, right, s)
        assert identical(a, b) == plain.identical(left, right, s)
        matched += match(a, b) is not None
    assert 200 < matched < 800


def test_unifying_with_a_template_is_unifying_with_its_copy():
    rng = random.Random(3)
    for _ in range(600):
        template, goal = (copy(random_terms(rng, 1, cyclic=False, variables=3)[0]) for _ in range(2))
        other = copy(goal)
        unified = unify_fresh(Bindings(), template, goal, {})
        assert unified == Bindings().unify(copy(template), other)
        assert not unified or is_variant(goal, other)


def test_constants_of_different_types_differ():
    for left, right in [(1, 1.0), (0.0, -0.0), ("a", String("a")), ("1", 1), ("f", ("f",))]:
        assert not Bindings().unify(left, right)
    assert Bindings().unify(float("nan"), float("nan"))


@pytest.mark.parametrize("text", ["f(Z,1) = f(g(Z),2)", "f(1,Z) = f(2,g(Z))"])
def test_error_is_raised_only_where_the_terms_would_unify(text):
    assert not Bindings("error").unify(*term(text)[1:])
    with pytest.raises(PrologError) as raised:
        Bindings("error").unify(*term(text.replace("2", "1"))[1:])
    assert is_variant(raised.value.term[1], term("occurs_check(Z,g(Z))"))


def test_the_check_allows_a_cycle_that_exists():
    tail = Var()
    assert Bindings("on").unify(ring([0]), ("c", 0, tail))
    assert is_cyclic(tail)


def test_what_was_ground_is_checked_again_after_backtracking():
    bindings, end = Bindings("on"), Var()
    long = chain(100, end)
    assert bindings.unify(end, "a") and bindings.unify(Var(), long)
    assert bindings.known_ground
    bindings.undo(0)
    assert not bindings.unify(end, long)


def test_the_check_stays_exact_when_it_remembers_open_terms():
    rng = random.Random(11)
    for _ in range(40):
        bindings, ends = Bindings("on"), [Var() for _ in range(6)]
        pool = [chain(30, end) for end in ends]
        for _ in range(30):
            variable, value = rng.choice(ends), ("f", *rng.sample(pool, 2), rng.choice(["a", Var()]))
            if variable.ref is None:
                free = variable not in variables(value)
                assert bindings.unify(variable, value) == free
                pool.append(value)
            else:
                bindings.undo(rng.randrange(len(bindings.trail) + 1))


def test_subsumption_keeps_shared_variables_apart_from_matching():
    _, general, specific = term("e(U) - e(h(U))")
    assert match(general, specific) is not None
    assert not subsumes(general, specific)


@pytest.mark.parametrize(
    "make", [lambda end: chain(50_000, end), lambda end: tower(200, end)], ids=["deep", "shared"]
)
def test_nothing_recurses_or_walks_a_shared_part_twice(make):
    end = Var()
    left, right = make(end), make("a")
    assert match(left, right) == {end: "a"}
    assert not identical(left, right) and not is_cyclic(left)
    assert is_variant(copy(left), left)
    assert not Bindings().unify(end, left)
    assert Bindings().unify(left, right) and identical(resolve(left), right)
