"""How the abstract interpreter treats a call: it unfolds it, runs it as a side goal, or puts it off.

    factorials(N, [F|T]) :- factorial(N, F), next(N, M), factorials(M, T).

next/2 is not recursive, so it is unfolded: its clauses are run in place. factorial/2 is recursive and has a
base case, so it is taken for a side goal, which must end. factorials/2 has none, so it is taken for a
producer.

These are guesses, and a bad one can only lose a proof, since a goal is held to the claim for its role. When a
side goal turns out to be none, the search notes that in the certificate and starts again.
"""

from __future__ import annotations

from collections import Counter
from typing import Any, Literal, NamedTuple, TypeAlias

from ...terms.core import Key, Var, key_of
from .claims import Certificate, Context, Label
from .network import Network
from .resting import Resting
from .symbolic.definitions import Definition
from .symbolic.patterns import holes
from .symbolic.solver import Path, Site
from .symbolic.world import World, integer, look
from .types.sketch import Sketch

Role: TypeAlias = Literal["unfolded", "side goal", "producer"]

_APART = 6  # up to so many resting goals of one predicate get claims of their own
_ENTRY = 8  # the last so many calls that lead into a recursion tell its claims apart
_FEW, _SEVERAL = 3, 10  # so many solutions of a producer's goal are each tried; in the last plan, so many
_RESTING: Key = ("", 0)  # stands in a path for the place of a resting goal


class Call(NamedTuple):
    arguments: list[Any]
    definition: Definition
    path: Path  # it ends with this call
    world: World

    @property
    def has_buffer(self) -> bool:
        """A buffer is a long run of cells with an open end. Only its type is known, so no clause can run."""
        return any(type(look(part)) is Sketch for part in self.arguments)

    def has_few_solutions(self, most: int) -> bool:
        """This is true of member/2 on a short list that is written out, and of between/3 on a short range."""
        key = self.definition.key if self.definition.in_library else None
        if key == ("$$upwards", 3):
            low, high = (self.world.integers.values(integer(self.world.open(x))) for x in self.arguments[:2])
            return low.step == high.step == 0 and high.rest - low.rest < most
        rest = look(self.arguments[0]) if key == ("$member", 3) else None
        for _ in range(most - 1):
            rest = look(rest[-1]) if type(rest) is tuple else rest
        return type(rest) is str

    @property
    def is_resting(self) -> bool:
        """This is true of a resting goal itself, and false of the goals below it."""
        return [site.key for site in self.path[:-1]] == [_RESTING]


class Roles:
    """This decides for the calls below the claim ``own``, or with None, below the resting goals."""

    def __init__(
        self, resting: Resting, certificate: Certificate, own: Label | None, network: Network
    ) -> None:
        self._resting, self._certificate, self._own, self._network = resting, certificate, own, network

    def starts(self) -> list[tuple[Any, Path]]:
        """Return each resting goal with the beginning of its path."""
        counts = Counter(map(key_of, self._resting.goals))
        return [
            (goal, (Site(place if counts[key_of(goal)] <= _APART else None, _RESTING),))
            for place, goal in enumerate(self._resting.goals)
        ]

    def role(self, call: Call) -> Role:
        if self._is_unfolded(call):
            return "unfolded"
        own, variables = self._own, holes(("", *call.arguments))
        if not variables:
            goes_on_checking = own and own.is_check and self._is_recursive(call)
            return "producer" if goes_on_checking or self._is_assumed(call.definition) else "side goal"
        if own and (self._is_recursive(call) or self.entry(call.path) == own.context.entry):
            return "producer" if own.is_producer else "side goal"
        return self._role_on_entry(call, variables)

    def context(self, call: Call, passed: list[Site], owes_a_cell: bool) -> Context:
        """Return the context of a call, given the calls before it and whether an output is still unbound."""
        if not (self._own and self._is_recursive(call)):
            return Context(self.entry(call.path))
        if not self._certificate.by_site:
            return Context(self._own.context.entry)
        # A step that makes no cell must be shown to lead to one that does. So each way of making none is kept
        # apart, even if the ways join before the call.
        is_idle = self._own.is_producer and owes_a_cell
        return Context(self._own.context.entry, tuple(passed) if is_idle else call.path)

    def entry(self, path: Path) -> Path:
        return ((self._own.context.entry if self._own else ()) + path)[-_ENTRY:]

    def _is_unfolded(self, call: Call) -> bool:
        definition = call.definition
        if definition.tabled or call.has_buffer:
            return False
        if definition.key in self._certificate.unfolded:
            return True
        most = _SEVERAL if self._certificate.by_site else _FEW
        if self._own and self._own.is_producer and call.has_few_solutions(most):
            return True
        if definition.key in self._callers(call):  # without a cycle, it was reached again through a closure
            return definition.in_library and not definition.cycle
        # A helper on the claim's own cycle would need a claim, which forgets what its caller knew.
        is_link = self._is_recursive(call) and definition.is_helper and definition.may_be_endless
        return not definition.cycle or (is_link and self._certificate.by_site)

    def _callers(self, call: Call) -> list[Key]:
        return [site.key for site in call.path[:-1]] + ([self._own.key] if self._own else [])

    def _is_recursive(self, call: Call) -> bool:
        """Tell whether a call goes on with the claim's own recursion, rather than entering another."""
        if self._own is None:
            return False
        if call.definition.cycle:
            return call.definition.cycle.issuperset(self._callers(call))
        return call.definition.key == self._own.key and not call.definition.in_library

    def _is_assumed(self, definition: Definition) -> bool:
        """In a check, a ground goal of the kind that is checked needs no finite proof."""
        resting = self._resting
        return resting.checking and definition.is_coinductive and key_of(resting.goals[0]) in definition.cycle

    def _role_on_entry(self, call: Call, variables: list[Var]) -> Role:
        """Guess the role of a call that enters a recursion with these variables unbound."""
        if call.has_buffer or self._network.expects(variables):
            return "producer"  # it reads a stream
        may_end = call.definition.has_base_case and self.entry(call.path) not in self._certificate.producers
        if call.is_resting:
            stands_alone = len(variables) == 1 and self._resting.shared.isdisjoint(variables)
            return "side goal" if may_end and stands_alone else "producer"
        if may_end:
            return "side goal"
        # With no variable for an argument, as in count(0, [_,_|T]), the first cells are asked for now.
        return "producer" if any(type(look(part)) is Var for part in call.arguments) else "unfolded"
