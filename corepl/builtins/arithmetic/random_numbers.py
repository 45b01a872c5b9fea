"""Random numbers and choices. ``set_random(seed(N))`` makes them repeat, though not as SWI-Prolog's do."""

from __future__ import annotations

from collections.abc import Callable

from ...engine.machine import Machine
from ...errors import domain_error
from ...program.registry import builtin
from ...syntax.shapes import has_functor
from ...terms.core import Term, Var, deref, make_list
from ..arguments import bound, cell_count, integer, is_atom, natural, proper_list
from .evaluation import apply, evaluate
from .functions import generator


@builtin("set_random", 1, "effect")
def set_random(m: Machine, option: Term) -> bool:
    if not has_functor(setting := bound(option), "seed", 1):
        raise domain_error("random_option", option)
    generator().seed(None if is_atom(deref(setting[1]), "random") else integer(setting[1]))
    return True


@builtin("random", 1, "effect")
def random_float(m: Machine, value: Term) -> bool:
    return m.unify(value, generator().random())


@builtin("random", 3, "effect")
def random_below(m: Machine, low: Term, high: Term, value: Term) -> bool:
    start, end = evaluate(low), evaluate(high)
    if type(start) is int and type(end) is int:
        return random_between(m, start, end - 1, value)
    return m.unify(value, apply("+", start, apply("*", apply("-", end, start), generator().random())))


@builtin("random_between", 3, "effect")
def random_between(m: Machine, low: Term, high: Term, value: Term) -> bool:
    first, last = integer(low), integer(high)
    return first <= last and m.unify(value, generator().randint(first, last))


@builtin("random_member", 2, "effect")
@builtin("random_select", 3, "effect")
def random_select(m: Machine, element: Term, whole: Term, rest: Term | None = None) -> bool:
    items = proper_list(whole)
    if not items or not m.unify(element, items.pop(generator().randrange(len(items)))):
        return False
    return rest is None or m.unify(rest, make_list(items))


@builtin("maybe", 0, "effect")
@builtin("maybe", 1, "effect")
def maybe(m: Machine, probability: Term = 0.5) -> bool:
    return generator().random() < evaluate(probability)


def _define_sample(name: str, arrange: Callable[[list[int]], list[int]]) -> None:
    @builtin(name, 3, "effect")
    def sample(m: Machine, size: Term, highest: Term, numbers: Term) -> bool:
        wanted, last = cell_count(natural(size)), natural(highest)
        if wanted > last:
            return False
        drawn: dict[int, None] = {}
        while len(drawn) < wanted:
            drawn[generator().randint(1, last)] = None
        return m.unify(numbers, make_list(arrange(list(drawn))))


_define_sample("randseq", list)
_define_sample("randset", sorted)


@builtin("random_permutation", 2, "effect")
def random_permutation(m: Machine, first: Term, second: Term) -> bool:
    given, shuffled = (second, first) if type(first) is Var else (first, second)
    items = proper_list(given)
    generator().shuffle(items)
    return m.unify(shuffled, make_list(items))
