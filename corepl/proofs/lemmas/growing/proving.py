"""The proof of a check whose subgoals grow, so that no loop ever closes.

    eq(bush(A)) :- eq(A), eq(bush(bush(A))).
    safe(N) :- N >= 0, M is N + 2, safe(M).

Horn clauses like the first get lemmas with premises. Any other check is proved by its call patterns, as a
stream is. A goal that the ordinary search would settle gets no lemma, since its own proof says more.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from math import inf
from typing import Any

from ....program.database import Program
from ....program.kinds import kind_of
from ....syntax.writer import format_term, letter_name
from ....terms.core import Term
from ....terms.walk import copy, is_cyclic, nodes, variables
from ..plans import Failure, find_certificate
from ..resting import Resting
from ..symbolic.definitions import Definition, Definitions
from ..symbolic.integers import Impossible, Poly
from ..symbolic.patterns import holes
from ..symbolic.solver import Goals, Path, Solver
from ..symbolic.world import Spent, Work, World, integer, look
from ..types.graphs import Stuck, Type
from ..words import listed, state
from .checker import Implication, Rules, check
from .search import Search

_MAX_GOAL = 2_000  # nodes
_TRIAL = 1_500  # the work given to seeing whether the goals repeat


def prove(program: Program, goal: Term, work: Work) -> tuple[str, str] | None:
    """Return the lemma in words and as clauses."""
    definitions = Definitions(program)
    if any(True for _ in islice(nodes(goal), _MAX_GOAL, None)) or is_cyclic(goal):
        return None
    if _ends(definitions, goal, first_only=True) or _ends(definitions, goal, first_only=False):
        return None
    with suppress(Stuck):
        rules = Rules(definitions)
        for search in _searches(rules, work.left // 4):
            with suppress(Spent):
                if found := search.run(copy(goal)):
                    proof, lemmas, growing = found
                    return (
                        _stated(program, growing) if growing and check(rules, lemmas, goal, proof) else None
                    )
    return None if variables(goal) else _by_types(definitions, Resting([goal], checking=True), work)


def _searches(rules: Rules, work: int) -> Iterator[Search]:
    """Splits on an argument that grows never end, so a search with splits is followed by one without."""
    for keep_equal in (False, True):
        yield (search := Search(rules, Work(work), keep_equal, may_split=True))
        if search.has_split:
            yield Search(rules, Work(work // 2), keep_equal, may_split=False)


def _by_types(definitions: Definitions, resting: Resting, work: Work) -> tuple[str, str] | None:
    try:
        certificate = find_certificate(definitions, resting, work).certificate
    except Failure:
        return None
    with suppress(Failure):  # among finitely many goals a loop will close, however late
        claims = find_certificate(definitions, resting, work, ["exact"])[0].claims
        if all(
            _is_finite(each)
            for label in claims
            if label.is_producer
            for each in claims[label].call_pattern.types
        ):
            return None
    return state(definitions.program, certificate)


def _is_finite(type_: Type) -> bool:
    for node in type_.nodes():
        if node.floats or (node.ints and node.ints.high - node.ints.low == inf):
            return False
        if any(node in child.nodes() for children in node.compounds.values() for child in children):
            return False
    return True


def _stated(program: Program, lemmas: list[Implication]) -> tuple[str, str]:
    sentences, clauses = [], []
    for lemma in lemmas:
        names = {variable: letter_name(number) for number, variable in enumerate(variables(lemma.rule))}
        head, *body = [
            format_term(each, program.operators, names=names, priority=999) for each in lemma.rule[1:]
        ]
        claim = (
            f"{listed(body)} {'imply' if len(body) > 1 else 'implies'} {head}" if body else f"{head} holds"
        )
        sentences.append(f"for every {listed(list(names.values()))}, {claim}" if names else claim)
        clauses.append(f"{head} :- {', '.join(body)}." if body else f"{head}.")
    return "; ".join(sentences), "\n".join(clauses)


def _ends(definitions: Definitions, goal: Any, first_only: bool) -> bool:
    """Tell whether the coinductive goals below this one are soon all met, so that the ordinary search ends.

    They are the goals of all the clauses; or with ``first_only``, of each first solution if all have one.
    """
    work, goals = Work(_TRIAL), [copy(goal)]
    seen: set[tuple[Any, ...]] = set()
    with suppress(Stuck, Impossible):
        for each in goals:
            trial = _Trial(World([], work), definitions)
            solutions = trial.solutions(trial.built(each, (), True))
            if not list(islice(solutions, 1 if first_only else None)) and first_only:
                return False
            goals += [new for name, new in trial.met.items() if name not in seen]
            seen.update(trial.met)
        return True
    return False


class _Trial(Solver):
    """A trial resolves one goal, and notes the ground coinductive goals below it as if they held."""

    def __init__(self, world: World, definitions: Definitions) -> None:
        super().__init__(world, definitions)
        self.met: dict[tuple[Any, ...], Any] = {}

    def hand_on(self, goal: Any, definition: Definition, path: Path, rest: Goals) -> Goals | None:
        if len(path) == 1 or definition.in_library or holes(goal):
            return None
        if kind_of(self.definitions.program, definition.key).name != "coinductive":
            return None
        queue, name = [goal], []
        for term in queue:
            term = look(term)
            if type(term) is tuple:
                queue += term[1:]
                term = (term[0], len(term))
            elif type(term) is Poly and term.unknowns:
                raise Stuck("a number has grown too large to follow")
            name.append(integer(term).key if type(term) in (int, Poly) else term)
            if len(name) % 8 == 0:
                self.world.work.spend()
        self.met[tuple(name)] = copy(goal)
        return rest

    def find_all(self, template: Any, goal: Any, path: Path) -> Any:
        raise Stuck("it calls findall/3")
