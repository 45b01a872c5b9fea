"""Flexible recursions that count their steps, and so are inductive.

    after(z, W) :- zeros(W).        after(s(N), [_|W]) :- after(N, W).

With no coclause for ``after/2``, a goal with a finite proof has a finite count, and each recursive call
has a smaller one. So no proof goes round these calls for ever, whatever ``zeros/1`` does.
"""

from __future__ import annotations

from itertools import islice, product
from typing import Any, TypeAlias

from ...program.callgraph import call_graph, components
from ...program.database import Program
from ...program.goals import calls
from ...program.ways import SolvedWay, solved_ways
from ...syntax.shapes import is_binary
from ...terms.core import Key, Var, deref, key_of

CO = ("co", 1)
MOST_CHOICES = 64  # of an argument for each predicate
_SUCCESSOR = "$successor"

Path: TypeAlias = tuple[tuple[str, int], ...]
"""The functors passed on the way into a term, each with the argument taken."""


def counted_calls(program: Program, key: Key) -> frozenset[Key]:
    """Flexible predicates, with this one, whose calls of one another cannot go on for ever in a proof."""
    known: dict[Key, frozenset[Key]] = program.derived.setdefault("counters", {})
    if key not in known:
        graph, known[key] = call_graph(program), frozenset()
        bare = {each for each in graph.component(key) if _has_only_clauses(program, each)}
        if key in bare:
            *_, cycle = components([key], lambda each: [k for k in graph.callees(each) if k in bare])
            known[key] = frozenset(next((keys for keys in (cycle, [key]) if _counts(program, keys)), ()))
    return known[key]


def _has_only_clauses(program: Program, key: Key) -> bool:
    predicate, coclauses = program.predicate(key), program.find(CO)
    if predicate.dynamic or "flexible" not in predicate.declarations or (coclauses and coclauses.dynamic):
        return False
    heads = [deref(clause.head[1]) for clause in coclauses.clauses] if coclauses else []
    return not any(type(head) is Var or key_of(head) == key for head in heads)


def _counts(program: Program, keys: list[Key]) -> bool:
    ways = [way for key in keys for clause in program.predicate(key).clauses for way in solved_ways(clause)]
    for goal in (goal for way in ways for goal in way.goals):
        if any(call.key in (None, *keys) and call.goal is not goal for call in calls(goal, program.find)):
            return False
    choices = islice(product(*[range(1, arity + 1) for _, arity in keys]), MOST_CHOICES)
    return any(_is_count(ways, dict(zip(keys, places, strict=True))) for places in choices)


def _is_count(ways: list[SolvedWay], places: dict[Key, int]) -> bool:
    """Whether each head builds that argument on those of its recursive calls, with no other end open."""
    edges: set[tuple[str, int]] = set()
    other_ends: list[Path] = []
    starts_inexactly = False  # a float may be its own successor
    for head, goals in ways:
        counts = [deref(goal[places[key_of(goal)]]) for goal in goals if key_of(goal) in places]
        count = deref(head[places[key_of(head)]])
        starts_inexactly |= not counts and type(count) is not int
        ends = _variables_in(_built(count, goals))
        below = {variable for variable, path in ends if path}
        if not all(type(each) is Var and each in below for each in counts):
            return False
        edges.update(edge for variable, path in ends if variable in counts for edge in path)
        other_ends += [path for variable, path in ends if variable not in counts]
    if starts_inexactly and (_SUCCESSOR, 1) in edges:
        return False
    return not any(edges.issuperset(path) for path in other_ends)


def _built(term: Any, goals: list[Any]) -> Any:
    """The term, or a successor if one of the goals makes it so."""
    for goal in goals if type(term) is Var else ():
        if is_binary(goal, "succ") and deref(goal[2]) is term:
            return (_SUCCESSOR, goal[1])
        if key_of(goal) == ("plus", 3):
            goal = ("is", goal[3], ("+", goal[1], goal[2]))
        if is_binary(goal, "is") and deref(goal[1]) is term and is_binary(total := deref(goal[2]), "+"):
            for count, step in (total[1:], total[:0:-1]):
                if type(deref(step)) is int and deref(step) > 0:
                    return (_SUCCESSOR, count)
    return term


def _variables_in(term: Any) -> list[tuple[Var, Path]]:
    parts: list[tuple[Any, Path]] = [(term, ())]
    for part, path in parts:
        if type(part) is tuple:
            parts += [(deref(part[place]), (*path, (part[0], place))) for place in range(1, len(part))]
    return [(part, path) for part, path in parts if type(part) is Var]
