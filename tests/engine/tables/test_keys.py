from random import Random

from corepl.engine.tables.keys import Keys, term_of
from corepl.terms.core import Var
from corepl.terms.rational import is_variant
from corepl.terms.unify import Bindings, identical


def random_terms(random, leaves):
    """Some terms of one small graph, which is usually circular."""
    knots = [Var() for _ in range(random.randint(1, 4))]
    for knot in knots:
        knot.ref = (
            random.choice("ffg"),
            *[random.choice([*knots, *knots, *leaves]) for _ in range(random.randint(1, 2))],
        )
    return knots


def test_ground_terms_have_one_token_exactly_when_they_are_identical():
    random, keys = Random(1), Keys(Bindings())
    terms = [knot.ref for _ in range(50) for knot in random_terms(random, [1, 1.0])]
    tokens = [keys.token(term) for term in terms]
    for term, token in zip(terms, tokens, strict=True):
        assert identical(term, term_of(token)) and keys.token(term_of(token)) is token
        assert [identical(term, other) for other in terms] == [token is other for other in tokens]


def test_goals_have_one_name_exactly_when_they_are_variants():
    random, keys = Random(2), Keys(Bindings())
    free = [Var(), Var()]
    goals = [("p", *random.choices([*free, "a", *random_terms(random, free)], k=2)) for _ in range(60)]
    named = [keys.variant(goal) for goal in goals]
    for goal, variant in zip(goals, named, strict=True):
        assert is_variant(goal, variant.term)
        assert [is_variant(goal, other) for other in goals] == [variant.name == other.name for other in named]
