"""One step of a statement, in each of its cases, and the statements that it leaves to prove.

There are two kinds. ``("=", Left, Right)`` says that two terms are one: its step compares their outermost
forms. A ``Stream`` with no output is a *check*, a goal such as ``bisim(A,B)`` that has only to hold: its step
resolves it as far as a goal that is declared coinductive, or one that has gone on along its last stream.

The producers that they read have a lemma, so each has one solution and raises no error. Hence a case in which
one fails has no real instance, and two calls with the same inputs make the same stream.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from ...engine.lazy.producers import Producer, producer_of
from ...engine.lazy.stepping import with_fresh_outputs
from ...program.kinds import is_declared_to_loop
from ...terms.core import CONS, Var, deref, key_of
from ...terms.spines import first_cells, spine_end
from ...terms.unify import identical
from ...terms.walk import is_cyclic, nodes, variables
from ..lemmas.symbolic.definitions import Definition, Definitions
from ..lemmas.symbolic.lambdas import is_lambda
from ..lemmas.types.graphs import Stuck
from .facts import Fact, Facts, Split, Symbols
from .freezing import Freezer, PutOff, Thawer, is_in_library, is_never_bound
from .network import have_one_functor
from .polynomials import substitute
from .solver import Solver
from .values import Back, Slot, Stream, Symbol, Verbatim, leaves, parts, with_parts


class Claim(NamedTuple):
    """The statement is true for all values of its symbols that meet the facts."""

    statement: Any
    facts: tuple[Fact, ...] = ()


class Case(NamedTuple):
    facts: Facts
    successors: list[Any]
    is_sole: bool = True  # whether the step has no second solution


class _Impossible(Exception):
    """A producer fails in this case."""


def cases(claim: Claim, definitions: Definitions, symbols: Symbols) -> list[Case]:
    """Raises ``Stuck`` unless the step succeeds in every case."""
    found: list[Case] = []
    left = [(claim.statement, Facts(claim.facts, symbols))]
    while left:
        statement, facts = left.pop()
        try:
            found.append(_Step(definitions, facts, symbols).case(statement))
        except Split as split:
            for refinement in split.refinements:
                if refined := facts.refined(refinement):
                    left.append((substitute(statement, refinement.values), refined))
        except _Impossible:
            pass
    return found


def is_trivial(statement: Any) -> bool:
    """Whether it equates the same calls on the same inputs, however far their feedback is written out."""

    def tree(value: Any, inside: tuple[Var, ...]) -> Any:
        if type(value) is Back:
            return inside[-1 - value.levels]
        if type(value) is not Stream:
            return with_parts(value, [tree(part, inside) for part in parts(value)])
        knot = Var()
        knot.ref = (Slot.OUTPUT, value.in_library, tree(value.goal, (*inside, knot)))
        return knot

    return type(statement) is tuple and identical(tree(statement[1], ()), tree(statement[2], ()))


class _Step(Solver):
    def __init__(self, definitions: Definitions, facts: Facts, symbols: Symbols) -> None:
        super().__init__(definitions, facts, symbols)
        self.running: tuple[tuple[PutOff, Any], ...] = ()  # each with its goal on fresh outputs
        self.checks: tuple[PutOff, ...] = ()
        self._has_met_induction = False
        self._checked: Any = None  # the last stream of the check whose step this is

    def case(self, statement: Any) -> Case:
        thawer, self.has_cycles = Thawer(), any(type(leaf) is Verbatim for leaf in leaves(statement))
        goal = thawer.term(statement.goal if type(statement) is Stream else statement)
        for each, in_library, outputs in thawer.goals:
            self.park(PutOff(each, outputs, self._producer(self._definition(each, in_library))))
        if type(statement) is not Stream:
            pairs = self._differences(*map(self.look, goal[1:]))
            found = [self._freezer().value(("=", *pair)) for pair in pairs]
            return Case(self.facts, [each for each in found if not is_trivial(each)])
        definition = self._definition(goal, statement.in_library)
        if producer := self._producer(definition):
            self._checked = goal[producer.streams[-1]]
        if not (count := self.count_solutions(goal, definition)):
            raise Stuck("a check may fail")
        return Case(self.facts, [self._freezer().stream(check) for check in self.checks], count == 1)

    def _differences(self, left: Any, right: Any) -> list[tuple[Any, Any]]:
        """The pairs of parts that no step has made yet. The rest of the terms must be the same."""
        self.symbols.work.spend()
        left, right = deref(left), deref(right)
        if Var in (type(left), type(right)):
            return [(left, right)]
        if have_one_functor(left, right) and not self.are_circular(left, right):
            return [
                pair for x, y in zip(left[1:], right[1:], strict=True) for pair in self._differences(x, y)
            ]
        if not self.unify(left, right, may_bind=False):
            raise Stuck("the streams may differ")
        return []

    def _freezer(self) -> Freezer:
        return Freezer(self.makers.get, self.symbols.work)

    def _definition(self, goal: Any, in_library: bool) -> Definition:
        found = self.definitions.find(key_of(goal), in_library)
        assert found is not None
        return found

    def _producer(self, definition: Definition) -> Any:
        program = self.definitions.program
        return producer_of(program, program.predicate(definition.key, definition.in_library))

    def step(self, tail: Var) -> None:
        maker = self.makers[tail]
        if any(other is maker for other, _ in self.running):
            raise Stuck("a stream needs a cell in order to make it")
        if self._repeats_a_running_goal(maker):
            return
        fresh = with_fresh_outputs(maker.goal, maker.outputs)
        outer = {"running": self.running, "supposed": self.supposed, "is_vouched": self.is_vouched}
        self.set(self, "running", (*self.running, (maker, fresh)))
        self.set(self, "is_vouched", True)
        for position, depth in maker.producer.needs:  # so that no clause takes their steps back
            self._demand(fresh[position], depth)
        before = set(self.makers)
        if (count := self.count_solutions(fresh, self._definition(fresh, is_in_library(maker)))) != 1:
            raise Stuck("a step may not have one solution") if count or outer["supposed"] else _Impossible
        for new in [each for variable, each in self.makers.items() if variable not in before]:
            self._repeats_a_running_goal(new)
        self._hand_over(maker, fresh)
        for name, value in outer.items():
            self.set(self, name, value)

    def _demand(self, term: Any, cells: int) -> None:
        while cells and type(term := self.look(term)) is tuple and len(term) > 1:
            term, cells = term[-1], cells - 1

    def _repeats_a_running_goal(self, maker: PutOff) -> bool:
        """If so it gets that goal's outputs, so ``nats([0|T]) :- nats(N), inc(N,T)`` leaves one goal."""
        inputs = [at for at in range(1, len(maker.goal)) if at not in maker.outputs]
        for other, fresh in self.running:
            if other.producer is maker.producer and other.outputs == maker.outputs:
                tails = {deref(maker.goal[at]) for at in maker.outputs}
                made = [deref(fresh[at]) for at in maker.outputs]
                are_begun = all(type(each) is tuple and tails.isdisjoint(variables(each)) for each in made)
                if are_begun and all(identical(maker.goal[at], fresh[at]) for at in inputs):
                    self._hand_over(maker, fresh)
                    return True
        return False

    def _hand_over(self, maker: PutOff, fresh: Any) -> None:
        self.set(self, "makers", {tail: other for tail, other in self.makers.items() if other is not maker})
        for position in maker.outputs:
            if (tail := deref(maker.goal[position])) is deref(fresh[position]) or type(tail) is not Var:
                raise Stuck("a stream is its own maker")
            self.bind(tail, deref(fresh[position]))

    def put_off(self, goal: Any, definition: Definition) -> bool | None:
        producer = self._producer(definition)
        if not self.is_vouched:
            return self._put_off_check(goal, definition, producer)
        if producer is None or not self._goes_on(goal, producer):
            return None
        goal = self._with_own_lambdas(goal)
        last = producer.streams[-1]
        outputs = tuple(at for at in producer.streams if self.is_free(deref(goal[at])))
        if not (outputs or producer.tests) and self._take_from_reader(deref(goal[last])):
            outputs = (last,)
        if not outputs and any(self.free_in(goal[last])) and not producer.tests:  # a pattern for its output
            whole = (*goal[:last], Var(), *goal[last + 1 :])
            return self.put_off(whole, definition) and self.unify(whole[last], goal[last])
        maker = PutOff(goal, outputs, producer)
        inputs = [goal[at] for at in range(1, len(goal)) if not (at in outputs or is_never_bound(maker, at))]
        if len({deref(goal[at]) for at in outputs}) < len(outputs):
            raise Stuck("two outputs are one")
        if (producer.tests or not outputs) and any(self.free_in(("", *inputs))):
            raise Stuck("a producer may test or bind a variable")
        self.park(maker)  # with no outputs it is forgotten, as its lemma covers it
        self.set(self, "supposed", self.supposed + 1)
        return True

    def _goes_on(self, goal: Any, producer: Producer) -> bool:
        """Whether no way to end is open to it, as far as can be seen."""
        if self.running and self.running[-1][0].producer.component == producer.component:
            return True
        return all(any(self._is_endless(goal[at]) for at in ending) for ending in producer.endings)

    def _is_endless(self, term: Any) -> bool:
        end = spine_end(term)
        if type(end) is Symbol:
            return end.is_stream
        return end in self.makers if type(end) is Var else type(end) is tuple and len(end) > 1

    def _with_own_lambdas(self, term: Any) -> Any:
        """Run eagerly, a producer would have made all its calls before a later goal binds their variables."""
        self.symbols.work.spend()
        if type(part := deref(term)) is not tuple or part[0] == CONS or (self.has_cycles and is_cyclic(part)):
            return term
        return self.renamed(part) if is_lambda(part) else tuple(map(self._with_own_lambdas, part))

    def _take_from_reader(self, tail: Any) -> bool:
        """A goal without tests that had several unbound streams keeps only the last for certain."""
        other = self.makers.get(tail) if type(tail) is Var else None
        if other is None or other.producer.tests or deref(other.goal[other.outputs[-1]]) is tail:
            return False
        if not self.supposed or any(other is maker for maker, _ in self.running):
            return False
        self.park(other._replace(outputs=tuple(i for i in other.outputs if deref(other.goal[i]) is not tail)))
        return True

    def _put_off_check(self, goal: Any, definition: Definition, producer: Producer | None) -> bool | None:
        """An endless branch that may pass an inductive goal is a proof only if it passes declared ones."""
        program, is_users = self.definitions.program, not definition.in_library
        self._has_met_induction |= is_users and not definition.may_be_endless
        may_wait = is_users and is_declared_to_loop(program, definition.key)
        if producer and self._is_endless(last := goal[producer.streams[-1]]):
            may_wait = may_wait or not self._has_met_induction
            may_wait = may_wait and self._goes_on(goal, producer) and self._moves_on(last)
        if not may_wait or any(self.free_in(goal)):
            return None
        self.set(self, "checks", (*self.checks, PutOff(self._with_own_lambdas(goal), (), producer)))
        self.set(self, "supposed", self.supposed + 1)
        return True

    def _moves_on(self, stream: Any) -> bool:
        """A filter that drops every cell agrees with no stream, so a producer must read its last one."""
        if self._checked is None:
            return True
        pairs = zip(first_cells(stream, 2), first_cells(self._checked, 2), strict=False)
        return any(type(old) is tuple and any(n is new for n in nodes(("", *old[1:]))) for new, old in pairs)
