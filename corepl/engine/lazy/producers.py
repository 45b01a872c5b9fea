"""Which predicates may rest: those that are recursive, have no side effect, and build a term cell by cell.

This is read off the clauses, and only guides the search. Any goal may rest without making a result wrong,
because an answer needs a lemma about the goals that rest.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from ...program.callgraph import call_graph
from ...program.clause import Clause
from ...program.database import Predicate, Program
from ...program.goals import COMPARISONS, CONNECTIVES, calls
from ...program.hooks import hook_arity
from ...program.kinds import kind_of
from ...program.purity import natures
from ...program.sizes.growth import growth
from ...program.ways import solved_ways
from ...terms.core import CONS, Key, Term, Var, deref, key_of
from ...terms.spines import first_cells, spine_end
from ...terms.unify import Bindings
from ...terms.walk import copy, variables
from ..clauses.compiler import leading_arithmetic
from ..clauses.plan import Op, plan_of

MAX_PATHS = 400
ARITHMETIC = {"is", *COMPARISONS}
_COMMITS = {("!", 0), ("->", 2), ("*->", 2), ("\\+", 1)}

_LIBRARY = {"$map": ("maplist", -1), "$fold": ("foldl", -3), "$partition": ("partition", -3)}
"""The library's producers: the name that users call, and the place of the closure, which they write first."""


class Path(NamedTuple):
    """One way through a clause's branches, with its equations applied."""

    head: Any
    recursive: list[Any]  # the calls of the predicate's own component
    sides: list[Any]  # the other goals, conditions among them


@dataclass(frozen=True, slots=True)
class Producer:
    predicate: Predicate
    component: frozenset[Key]
    paths: list[Path]  # those that go on
    streams: tuple[int, ...]  # the arguments that it reads or writes cell by cell
    needs: tuple[tuple[int, int], ...]  # an argument, and how many of its cells every step takes apart
    endings: list[tuple[int, ...]]  # for each path that ends: the streams that must end for it
    state: tuple[int, ...]  # the other arguments, but for those that it only passes on
    emitted: tuple[int, ...]  # of those that it only passes on, the ones that go into its cells
    cuts: bool
    tests: bool  # whether a step may go another way once a variable is bound
    simple: bool  # whether each clause is a fact, or arithmetic and its own call, with no new variable


def producer_of(program: Program, predicate: Predicate) -> Producer | None:
    known: dict[Predicate, Producer | None] = program.derived.setdefault("producers", {})
    if predicate not in known:
        known[predicate] = _analyse(program, predicate) if _is_eligible(program, predicate) else None
    return known[predicate]


def as_written(goal: Any) -> Term:
    if goal[0] not in _LIBRARY:
        return goal
    name, place = _LIBRARY[goal[0]]
    others = list(goal[1:])
    return (name, others.pop(place), *others)


def written_key(key: Key) -> Key:
    return (_LIBRARY[key[0]][0], key[1]) if key[0] in _LIBRARY else key


def reaches_producer(program: Program, goal: Term, is_endless: bool = False) -> bool:
    """Whether a goal may call a producer; if asked, one that has no clause to end by."""
    graph = call_graph(program)
    found = list(calls(goal, program.find))
    if any(
        call.key and call.key[0] == "maplist" and call.key[1] > 2 and feeds_itself(call.goal)
        for call in found
    ):
        return True
    called = [call.key for call in found]
    reached = graph.reachable(key for key in called if key)
    if None in called or any(map(graph.is_opaque, reached)):
        reached = [predicate.key for predicate in program.predicates() if predicate.defined]
    producers = (producer_of(program, program.predicate(key)) for key in reached)
    return any(each and not (is_endless and each.endings) for each in producers)


def _is_eligible(program: Program, predicate: Predicate) -> bool:
    if predicate.in_library:
        return predicate.key[0] in _LIBRARY and predicate.key != ("$fold", 4)
    key = predicate.key
    if not key[1] or predicate.template or not call_graph(program).is_recursive(key):
        return False
    if predicate.declarations.keys() - {"coinductive", "discontiguous", "multifile"}:
        return False
    reached = call_graph(program).reachable([key])
    return kind_of(program, key).name != "inductive" and not any(
        hook_arity(program, each) for each in reached
    )


def _analyse(program: Program, predicate: Predicate) -> Producer | None:
    key, clauses = predicate.key, predicate.clauses
    component = frozenset([key]) if predicate.in_library else call_graph(program).component(key)
    paths = list(islice((path for clause in clauses for path in _paths(clause, component)), MAX_PATHS))
    positions = range(1, key[1] + 1)
    unfolded = [_through_helpers(program, path) for path in paths]
    paths = unfolded if set(_streams(unfolded, positions)) > set(_streams(paths, positions)) else paths
    going, streams = [path for path in paths if path.recursive], _streams(paths, positions)
    endings = [tuple(i for i in streams if type(path.head[i]) is str) for path in paths if not path.recursive]
    if len(paths) == MAX_PATHS or not streams or not (all(endings) or growth(program, key)):
        return None
    found = set().union(*[natures(program, clause.normal, predicate.in_library) for clause in clauses])
    if found & {"effect", "output"}:
        return None
    depths = {i: min(_depth(path.head[i]) for path in going) for i in streams}
    state = tuple(
        i
        for i in positions
        if i not in streams
        and (not all(_only_passes(p, i) for p in going) or any(_may_test(c, i, component) for c in clauses))
    )
    cuts = any(call.key == ("!", 0) for clause in clauses for call in calls(clause.normal))
    needs = tuple((i, depth) for i, depth in depths.items() if depth)
    simple = all(map(_is_simple, clauses)) and not any(_leaves_a_variable(path, streams) for path in going)
    emitted = tuple(i for i in positions if i not in (*streams, *state) and any(_emits(p, i) for p in going))
    return Producer(
        predicate, component, going, streams, needs, endings, state, emitted, cuts, bool(found), simple
    )


def _is_simple(clause: Clause) -> bool:
    steps = plan_of(clause).steps
    others = steps[leading_arithmetic(steps) :]
    return not steps or [(step.op, key_of(step.goal)) for step in others] == [(Op.CALL, key_of(clause.head))]


def _leaves_a_variable(path: Path, streams: tuple[int, ...]) -> bool:
    """Whether a step may put a new variable into a cell of its last stream."""
    last = streams[-1]
    given = variables(("", *path.head[1:last], *path.head[last + 1 :], *path.sides))
    ends = [goal[position] for goal in path.recursive for position in streams if position < len(goal)]
    return not {*given, *[end for end in ends if type(end) is Var]}.issuperset(variables(path.head))


def _emits(path: Path, position: int) -> bool:
    return position < len(path.head) - 1 and path.head[position] in variables(path.head[-1])


def _paths(clause: Clause, component: frozenset[Key]) -> Iterator[Path]:
    for head, goals in solved_ways(clause):
        recursive = [goal for goal in goals if type(goal) is tuple and key_of(goal) in component]
        yield Path(head, recursive, [goal for goal in goals if key_of(goal) not in component])


def _through_helpers(program: Program, path: Path) -> Path:
    """The path with the terms that its helpers build, where each has just one way to."""
    bindings = Bindings()
    for goal in path.sides:
        helper = program.find(key_of(goal))
        if helper and helper.size == 1 and not helper.dynamic:
            found = list(islice(solved_ways(helper.clauses[0]), 2))
            if len(found) == 1:
                bindings.unify(goal, found[0].head)
    _, head, recursive, sides = copy(("", path.head, ("", *path.recursive), ("", *path.sides)))
    bindings.undo(0)
    return Path(head, list(recursive[1:]), list(sides[1:]))


def _streams(paths: list[Path], positions: range) -> tuple[int, ...]:
    return tuple(i for i in positions if any(path.recursive and _is_stream(path, i) for path in paths))


def _is_stream(path: Path, position: int) -> bool:
    """Whether the recursion goes on with a part of the argument, or another goal is left to write it."""
    pattern, is_last = path.head[position], position == len(path.head) - 1
    passed = variables(("", *path.recursive))
    if type(pattern) is tuple:
        direct = [argument for goal in path.recursive for argument in goal[1:]]
        if any(part is argument for part in variables(pattern) for argument in direct):
            return True
    end = spine_end(pattern)
    if type(end) is not Var:
        return False
    if end not in passed:
        return is_last and end in variables(("", *filter(is_call, path.sides)))
    others = [goal for goal in path.recursive if key_of(goal) != key_of(path.head)]
    if end is not pattern:
        return pattern[0] == CONS or is_last
    return is_last and any(goal[-1] is end for goal in others)


def is_call(goal: Any) -> bool:
    return type(goal) is tuple and goal[0] not in ARITHMETIC


def _depth(pattern: Any) -> int:
    count = 0
    while type(pattern) is tuple and len(pattern) > 1:
        pattern, count = pattern[-1], count + 1
    return count


def _only_passes(path: Path, position: int) -> bool:
    """Whether a step is sure not to look at the argument: it goes only into the output, and on to itself."""
    variable, head = path.head[position], path.head
    elsewhere = [*head[1:position], *head[position + 1 : -1], *path.sides]
    for goal in path.recursive:
        same = key_of(goal) == key_of(head)
        elsewhere += [part for i, part in enumerate(goal[1:], 1) if not same or i != position]
    return type(variable) is Var and variable not in variables(("", *elsewhere))


def _may_test(clause: Clause, position: int, component: frozenset[Key]) -> bool:
    """Whether a cut or a condition may depend on the argument, even on a way that fails or ends."""
    found = list(calls(clause.normal, connectives=True))
    if _COMMITS.isdisjoint(call.key for call in found):
        return False
    head, argument = clause.head, clause.head[position]
    goals = [call.goal for call in found if call.key not in CONNECTIVES and call.key not in component]
    others = ("", *head[1:position], *head[position + 1 : -1], *goals)
    return type(argument) is not Var or argument in variables(others)


def feeds_itself(goal: Any) -> bool:
    """Whether the first cells of an argument lead into the goal's last, which is unbound."""
    output = deref(goal[-1])
    if type(output) is Var:
        for part in goal[1:-1]:
            cells = first_cells(part, 8)
            if len(cells) > 1 and cells[-1] is output:
                return True
    return False
