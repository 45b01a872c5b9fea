"""Random terms that share and may be circular."""

from corepl.terms.core import Var


def random_terms(rng, count, size=6, cyclic=True, variables=2):
    """Some nodes of one random graph."""
    leaves = ["a", "b", 1, *[Var() for _ in range(variables)]]
    knots = [Var() for _ in range(size)]
    for place, knot in enumerate(knots):
        pool = knots if cyclic else knots[:place]
        arguments = [
            rng.choice(pool if pool and rng.random() < 0.65 else leaves) for _ in range(rng.randint(1, 2))
        ]
        knot.ref = (rng.choice("ffg"), *arguments)
    return [rng.choice(knots + leaves[-1:]) for _ in range(count)]


def ring(items, functor="c"):
    knot = term = Var()
    for item in reversed(items):
        term = (functor, item, term)
    knot.ref = term
    return term


def chain(depth, end):
    for _ in range(depth):
        end = ("s", end)
    return end


def tower(height, end):
    for _ in range(height):
        end = ("n", end, end)
    return end
