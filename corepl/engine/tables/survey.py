"""A survey of all that a call might answer, which ends even where the answers do not.

It reads clauses as a table would, and errs only towards success. A variable stands for any term, a cut is
passed over, and so is a test that might read something unknown. A coinductive call starts from the
assumption that it holds, as if by a coclause. So a call for which no outline is left has no answer.

A goal outside the recursion that reads nothing unknown is run on the machine. A side effect, an exception,
a hook or a ``:- table`` in the recursion ends the survey with no result. A goal that is passed over and might
raise an error leaves none for the calls that lead to it.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable
from contextlib import suppress
from functools import cache
from itertools import cycle
from operator import itemgetter
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from ...errors import LimitReached, PrologError
from ...program.callgraph import call_graph
from ...program.clause import Clause
from ...program.database import Predicate, Program
from ...program.goals import add_arguments, calls
from ...program.hooks import bends
from ...program.kinds import kind_of, needs_ancestors
from ...program.normal import normal_body
from ...program.purity import natures, natures_of
from ...syntax.shapes import is_binary
from ...terms.core import NIL, Key, Var, deref, key_of, split_list
from ...terms.walk import copy, nodes, variables
from ..clauses.control import CALL
from ..core.frames import Frame, Procedure
from ..core.machine import BURST, WouldHaveEffect
from .completion import Unsettled
from .counters import CO, counted_calls
from .outlines import ERROR, Derivation, Outline, Prospect, provable
from .raising import Sorts, may_raise, output_sort, sort_of

if TYPE_CHECKING:
    from .machine import TableMachine

STEP_COST = 24  # of a step of the survey, in the machine's steps
FRAMES_PER_ROOM = 500  # of a goal that the machine runs
EFFECTS = {"effect", "output", "freezing"}
_WELL_FOUNDED = {("tnot", 1), ("undefined", 0), ("call_delays", 2)}
_FUNCTIONS = {("is", 2), ("succ", 2), ("plus", 3)}  # they raise an error unless their inputs are known
_SORTS = Var()  # among a clause's variables, its value lists unknowns with their sorts


class TooLong(Exception):
    pass


class Step(NamedTuple):
    """A clause that has been read so far."""

    owner: Prospect
    goals: Any  # a linked list: parts of the clause, and prospects that must have an outline
    names: tuple[Var, ...]  # the clause's variables that have been met
    values: Any  # a compound of their values, and then those of the owner's variables
    earlier: tuple[Outline, ...] = ()
    assumed: tuple[Outline, ...] = ()
    is_coclause: bool = False


class Survey:
    root: Prospect

    def __init__(self, m: TableMachine, goal: Any, room: int, keeps_constants: bool) -> None:
        """Each variable of a call has room for so many values, perhaps besides the goal's own constants."""
        self._machine, self._program, self._keys = m, m.program, m.tables.keys
        self._goal, self.room = goal, room
        self._prospects: dict[Hashable, Prospect] = {}
        self._agenda: deque[tuple[Step, Outline | None]] = deque()
        self._derivations: list[Derivation] = []
        self._constants = (
            {part for part in nodes(goal) if type(part) is not tuple} if keeps_constants else set()
        )
        self._hazards: set[str] = set()
        self._reach = cache(self._reach_of)
        self.is_coarse = False  # whether a wider one might show more

    def run(self, last_step: int) -> dict[Hashable, Prospect]:
        """The prospects of the calls met; none if it cannot tell. After ``TooLong`` it may be run further."""
        m, ticks = self._machine, cycle(range(BURST, -1, -1))
        try:
            with m.dry_run():
                self.root = self._prospect(self._program.predicate(key_of(self._goal)), self._goal)
                while self._agenda:
                    m.overhead += STEP_COST
                    if m.steps > last_step:
                        raise TooLong
                    if not next(ticks):
                        m.limits.check(m)
                    mark = len(m.trail)
                    self._advance(*self._agenda.popleft())
                    m.undo(mark)
        except (Unsettled, PrologError, WouldHaveEffect):
            self.is_coarse = False
            return {}
        if self._hazards == {"test", "loop"}:
            return {}  # the loop may bind what the test has read
        proved = provable(self._derivations)
        for prospect in self._prospects.values():
            prospect.keep(proved)
            prospect.is_coarse = self.is_coarse and bool(prospect.outlines)
        return self._prospects

    # Calls and their outlines.

    def _prospect(self, predicate: Predicate, call: Any) -> Prospect:
        name, goal, _ = self._keys.variant(call)
        if known := self._prospects.get((predicate, name)):
            return known
        program, key = self._program, predicate.key
        if not predicate.in_library and ("table" in predicate.declarations or bends(program, key)):
            raise Unsettled
        prospect = self._prospects[predicate, name] = Prospect(key, predicate.in_library)
        start = Step(prospect, None, (), ("", *self._keys.variant(goal).variables))
        if "flexible" in predicate.declarations:
            if coclauses := program.find(CO):
                self._resolve(
                    start._replace(is_coclause=True), coclauses.index.select(("co", goal)), ("co", goal)
                )
        elif self._may_loop(prospect):
            self._agenda.append((start._replace(is_coclause=True), None))
        self._resolve(start, predicate.index.select(goal), goal)
        return prospect

    def _may_loop(self, prospect: Prospect) -> bool:
        if prospect.in_library or not self._machine.loop_rule:
            return False
        program, key = self._program, prospect.key
        return kind_of(program, key).name == "coinductive" and needs_ancestors(program, key)

    def _lambda(self, call: Any) -> Prospect | None:
        """A lambda is a clause of its own, which knows nothing of the variables that it shares."""
        name, goal, _ = self._keys.variant(call)
        _, listed, body = function = copy(goal[:3])
        parameters, tail = split_list(listed)
        if tail != NIL or len(parameters) != len(goal) - 3:
            return None
        if name not in self._prospects:
            prospect = self._prospects[name] = Prospect(key_of(goal))
            start = Step(prospect, None, (), ("", *self._keys.variant(goal).variables))
            clause = Clause(("", ("", *variables(function)), *parameters), body)
            self._resolve(start, [clause], ("", Var(), *goal[3:]))
        return self._prospects[name]

    def _resolve(self, start: Step, clauses: list[Clause], goal: Any) -> None:
        m = self._machine
        for clause in clauses:
            mark, bound = len(m.trail), dict[Var, Any]()
            m.overhead += STEP_COST // 4
            if clause.died > m.program.generation and m.unify_with(copy(clause.head, bound), goal, False):
                self._go_on(start, (clause.normal, None), bound)
            m.undo(mark)

    def _go_on(self, step: Step, goals: Any, bound: dict[Var, Any]) -> None:
        """Put a step on the agenda with its values as they are bound now."""
        self._agenda.append((self._saved(step, goals, bound), None))

    def _saved(self, step: Step, goals: Any, bound: dict[Var, Any]) -> Step:
        values = self._keys.variant(("", *bound.values(), *step.values[len(step.names) + 1 :])).term
        return Step(step.owner, goals, tuple(bound), values, step.earlier, step.assumed, step.is_coclause)

    def _conclude(self, step: Step, sorts: Sorts) -> None:
        owner, exact = step.owner, ("", *step.values[len(step.names) + 1 :])
        name, values, free = self._keys.variant(exact)
        if step.is_coclause and free:
            self._hazards.add("loop")
        if (
            name not in owner.outlines
            and (coarse := owner.coarsened(self._keys, values, self.room, self._constants)) is not values
        ):
            self.is_coarse = True
            name, values, free = self._keys.variant(coarse)
        unknown = (place for place, value in enumerate(values) if type(value) is Var)
        kept = tuple((place, sort) for place in unknown if (sort := sort_of(exact[place], sorts)))
        name = (kept, name) if kept else name
        self._add(owner, name, Outline(values, not free, kept))
        if not step.is_coclause:
            self._derivations.append(Derivation(owner.outlines[name], step.earlier, step.assumed))

    def _add(self, owner: Prospect, name: Hashable, outline: Outline) -> None:
        if name not in owner.outlines:
            owner.outlines[name] = outline
            self._agenda += [(waiting, outline) for waiting in owner.waiting]

    def _wait(self, step: Step, prospect: Prospect, goal: Any, rest: Any) -> None:
        waiting = step._replace(goals=((prospect, goal), rest))
        prospect.waiting.append(waiting)
        self._agenda += [(waiting, outline) for outline in prospect.outlines.values()]

    def _take(self, step: Step, outline: Outline, bound: dict[Var, Any]) -> None:
        (prospect, goal), rest = step.goals
        wanted = ("", *self._keys.variant(_instance(goal, bound)).variables)
        values = outline.values if outline.is_ground else self._keys.variant(outline.values).term
        self._machine.unify_with(wanted, values, False)
        _note_sorts(bound, [(wanted[place], sort) for place, sort in outline.sorts])
        is_counted = not step.owner.in_library and prospect.key in counted_calls(
            self._program, step.owner.key
        )
        if self._may_loop(prospect) and not is_counted:
            self._go_on(step._replace(assumed=(*step.assumed, outline)), rest, bound)
        else:
            self._go_on(step._replace(earlier=(*step.earlier, outline)), rest, bound)

    # The goals of a clause.

    def _advance(self, step: Step, outline: Outline | None) -> None:
        bound = dict(zip(step.names, step.values[1:], strict=False))
        if outline is ERROR:
            return self._add(step.owner, ERROR, ERROR)
        if outline:
            return self._take(step, outline, bound)
        goals = step.goals
        while goals:
            goal, rest = goals
            if is_binary(goal, ",", "->", "*->"):
                goals = (goal[1], (goal[2], rest))
            elif type(goal) is str and goal in ("true", "!"):
                goals = rest
            elif type(goal) is Prospect:
                return self._wait(step, goal, "true", rest)
            else:
                return self._read(step, goal, rest, bound)
        return self._conclude(step, _sorts(bound))

    def _read(self, step: Step, goal: Any, rest: Any, bound: dict[Var, Any]) -> None:
        if is_binary(goal, ";"):
            self._branch(step, goal, rest, bound)
        elif is_binary(goal, "="):
            if self._machine.unify_with(copy(goal[1], bound), copy(goal[2], bound), False):
                self._go_on(step, rest, bound)
        elif (found := self._solutions(step, goal, bound)) is not None:
            self._agenda += [(each._replace(goals=rest), None) for each in found]
        elif every := _as_forall(goal):
            self._forall(step, goal, *every, rest, bound)
        else:
            self._call(step, goal, rest, bound)

    def _branch(self, step: Step, goal: Any, rest: Any, bound: dict[Var, Any]) -> None:
        _, first, other = goal
        found = None
        if is_binary(first, "->", "*->"):
            condition = ("->", first[1], "true") if first[0] == "->" else first[1]
            found = self._solutions(step, condition, bound, is_condition=True)
            if found is None and other != "fail":
                self._note_test(first[1], bound)
        if found:
            self._agenda += [(each._replace(goals=(first[2], rest)), None) for each in found]
            return
        for branch in (first, other) if found is None else (other,):
            self._go_on(step, (branch, rest), bound)

    def _forall(
        self, step: Step, goal: Any, cases: Any, action: Any, rest: Any, bound: dict[Var, Any]
    ) -> None:
        self._note_test(goal, bound)
        found = self._solutions(step, cases, bound, is_condition=True)
        if found is None:
            return self._pass_over(step, goal, rest, bound)
        for each in found:
            case = Prospect(step.owner.key, step.owner.in_library)
            self._prospects[case] = case
            self._agenda.append(
                (Step(case, (action, None), each.names, each.values[: len(each.names) + 1]), None)
            )
            rest = (case, rest)
        return self._go_on(step, rest, bound)

    def _call(self, step: Step, goal: Any, rest: Any, bound: dict[Var, Any]) -> None:
        program, call = self._program, _instance(goal, bound)
        if type(call) not in (str, tuple):
            raise Unsettled
        key = key_of(call)
        predicate = program.definition(key, step.owner.in_library and key_of(goal)[0] != "call")
        if predicate and not (predicate.in_library and natures_of(program, key, True) - {"unknown"}):
            self._wait(self._saved(step, None, bound), self._prospect(predicate, call), goal, rest)
        elif key[0] == ">>" and key[1] >= 2 and (prospect := self._lambda(call)):
            self._wait(self._saved(step, None, bound), prospect, goal, rest)
        else:
            self._pass_over(step, goal, rest, bound)

    def _pass_over(self, step: Step, goal: Any, rest: Any, bound: dict[Var, Any]) -> None:
        program, call = self._program, _instance(goal, bound)
        for each in calls(call, program.find):
            if each.key is None or not program.is_known(each.key) or each.key == ("throw", 1):
                raise Unsettled
            found = natures_of(program, each.key)
            if found & EFFECTS or ("unknown" in found and program.find(each.key)):
                raise Unsettled
        if "test" in natures(program, call[1] if key_of(call) == ("\\+", 1) else call):
            self._hazards.add("test")
        if output := output_sort(call, _sorts(bound)):
            _note_sorts(bound, [output])
        elif may_raise(program, call, _sorts(bound)):
            self._look_for_errors(step, goal, bound)
        self._go_on(step, rest, bound)

    def _look_for_errors(self, step: Step, goal: Any, bound: dict[Var, Any]) -> None:
        """The goal of a negation or of ``findall/3`` is read for them. Any other is taken to have some."""
        if key_of(goal) == ("\\+", 1):
            self._go_on(step, (goal[1], ("fail", None)), bound)
        elif key_of(goal) == ("findall", 3) and not step.owner.in_library:
            self._go_on(step, (normal_body(goal[2]), ("fail", None)), bound)
        else:
            self._add(step.owner, ERROR, ERROR)

    def _note_test(self, goal: Any, bound: dict[Var, Any]) -> None:
        """For a goal that would be read more strictly if its variables were known."""
        if "test" in self._hazards or not self._reads_unknowns(goal, bound):
            return
        if "test" in natures(self._program, goal):
            self._hazards.add("test")

    def _reads_unknowns(self, goal: Any, bound: dict[Var, Any]) -> bool:
        given = [bound[each] for each in variables(goal) if each in bound]
        return bool(self._keys.variant(("", *given)).variables)

    # Goals that the machine runs.

    def _solutions(
        self, step: Step, goal: Any, bound: dict[Var, Any], is_condition: bool = False
    ) -> list[Step] | None:
        """The step after each solution of a goal, or None if those might be others in the real search."""
        key, owner = key_of(goal), step.owner
        if owner.in_library and self._program.definition(key):
            return None
        reach = self._reach(goal, owner.key)
        if reach == "recursion" or (reach == "flexible" and not (is_condition or key == ("\\+", 1))):
            return None
        if not self._reads_unknowns(goal, bound):
            return self._run(step, goal, dict(bound))
        if self._program.find(key):
            self._note_test(goal, bound)
        elif key in _FUNCTIONS:
            with suppress(PrologError):
                return self._run(step, goal, dict(bound))
        return None

    def _reach_of(self, goal: Any, owner: Key) -> Literal["recursion", "flexible"] | None:
        """Whether a goal must be surveyed, or else reaches a flexible one, which finite proofs read apart."""
        program, graph, key = self._program, call_graph(self._program), key_of(goal)
        called = [call.key for call in calls(goal, program.find)]
        reached = graph.reachable(filter(None, called))
        if (
            None in called
            or owner in reached
            or self.root.key in reached
            or any(map(graph.is_opaque, reached))
        ):
            return "recursion"
        if natures(program, goal) & EFFECTS:
            raise Unsettled
        if (
            key in reached
            and needs_ancestors(program, key)
            and kind_of(program, key).reason.startswith("declared")
        ):
            return "recursion"
        if any(_may_be_undefined(program, each) for each in [*called, *reached]):
            return "recursion"
        is_flexible = any("flexible" in program.predicate(each).declarations for each in reached)
        return "flexible" if is_flexible else None

    def _run(self, step: Step, goal: Any, bound: dict[Var, Any]) -> list[Step] | None:
        m, found = self._machine, list[Step]()
        call = ("call", copy(goal, bound))

        def note(m: TableMachine, frame: Frame) -> None:
            m.overhead += STEP_COST
            found.append(self._saved(step, None, bound))

        def run(m: TableMachine, frame: Frame) -> Frame:
            return (CALL, call, (Procedure(note), None, frame[2]))

        try:
            has_ended = m.apart(m.afresh(run), frames=FRAMES_PER_ROOM * (self.room + 1)) is not None
        except LimitReached:
            has_ended = False
        self.is_coarse |= not has_ended
        return found if has_ended else None


def _sorts(bound: dict[Var, Any]) -> Sorts:
    pairs = [(deref(term), sort) for _, term, sort in bound.get(_SORTS, ("",))[1:]]
    return dict(sorted((pair for pair in pairs if type(pair[0]) is Var), key=itemgetter(1)))


def _note_sorts(bound: dict[Var, Any], pairs: list[tuple[Any, int]]) -> None:
    if pairs:
        bound[_SORTS] = (*bound.get(_SORTS, ("",)), *[("", *pair) for pair in pairs])


def _may_be_undefined(program: Program, key: Any) -> bool:
    """Whether it may be neither true nor false in the well-founded semantics, by its own clauses."""
    if not program.find(key):
        return key in _WELL_FOUNDED
    negates = "table" in program.predicate(key).declarations and bool(natures_of(program, key))
    return negates or not _WELL_FOUNDED.isdisjoint(call_graph(program).called(key))


def _instance(goal: Any, bound: dict[Var, Any]) -> Any:
    """A goal of a clause with these values, which gain its new variables. ``call/N`` is seen through."""
    call = copy(goal, bound)
    return add_arguments(call[1], call[2:]) if key_of(call)[0] == "call" and type(call) is tuple else call


def _as_forall(goal: Any) -> tuple[Any, Any] | None:
    """The cases and the action of ``forall/2`` in its normal form."""
    if key_of(goal) != ("\\+", 1):
        return None
    cases: Any = "true"
    last = deref(goal[1])
    while is_binary(last, ","):
        cases, last = (",", cases, last[1]), deref(last[2])
    return (cases, last[1]) if key_of(last) == ("\\+", 1) else None
