"""A certificate, which is a set of claims: what the search proposes and the checker decides.

No finite run shows that a stream goes on for ever. A claim says it of all calls of some pattern at once. For

    count(N, [N|T]) :- M is N + 1, count(M, T).

it is: "if N is an integer, count(N,X) neither fails nor raises an error, and X is a stream of integers". As
in any abstract interpretation of Prolog, "N is an integer" is the call pattern, and what is then known of X
is the success pattern. The abstract domain is ``Pattern``: a regular type for each argument, and bounds on
sizes.

There are claims about two kinds of goal. A *producer* may run for ever, so it is put off, and its outputs are
described by what they come to be. A *side goal* is a recursion that must end before the next goal starts.

A claim is tested by resolving its goal once, with claims answering for the recursive calls. That gives a list
of ``Case``, each with a ``Use`` for every such call.

A recursion *stalls* if it goes round for ever and only hands its output on, as a filter does when no more
cells pass. Then any value of the output's type makes its goal true in the greatest model. A certificate with
a claim that may stall proves a *weak* lemma: the goals hold, though they may not be productive.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from ...program.size_change import Graph
from ...terms.core import Key, Var
from .symbolic.patterns import Pattern
from .symbolic.solver import Path
from .symbolic.world import Division
from .types.ranges import Bound

INPUT = -1

Shape: TypeAlias = tuple[Any, ...]
"""A shape is a goal's mode: INPUT stands for each input, and the outputs are numbered from 0.

``count(3, X)`` has the shape ``count(INPUT, 0)``, and ``append([a], [b], [X|Y])`` has
``append(INPUT, INPUT, [0|1])``.
"""


class Context(NamedTuple):
    """Calls in different contexts get different claims, so that one's pattern does not blur another's."""

    entry: Path  # the calls that led into the recursion
    site: Hashable = None  # which of its recursive calls this is, if those are told apart
    phase: int = 0  # from 1 up, if the calls are told apart by their residues


class Label(NamedTuple):
    """A label says which calls a claim is about."""

    shape: Shape
    is_producer: bool  # if not, they are side goals
    in_library: bool
    context: Context

    @property
    def key(self) -> Key:
        name, *arguments = self.shape
        return name, len(arguments)

    @property
    def is_check(self) -> bool:
        """A check is a producer with no output, which has only to hold."""
        return self.is_producer and all(part == INPUT for part in self.shape[1:])


class Flow(NamedTuple):
    """A flow pairs one of a producer's outputs with one of its inputs, by their numbers."""

    output: int
    input: int


@dataclass
class Claim:
    """A call whose inputs fit ``call_pattern`` raises no error, and does what the other fields say.

    A side goal ends. If it succeeds, its inputs followed by its outputs fit ``success``. If it fails, its
    inputs fit ``failure``. Where either is None, that never happens. A *search* may stall instead, so only
    the types of its outputs are known.

    A producer does not fail, and its outputs come to fit ``success``. To make n cells of an output, it reads
    at most n + lag cells of an input. An infinite lag means finitely many cells, with no bound.
    """

    call_pattern: Pattern
    success: Pattern | None = None
    failure: Pattern | None = None
    exhaustive: bool = False  # it speaks of all the solutions of a side goal, not just the first
    is_search: bool = False
    lags: dict[Flow, Bound] = field(default_factory=dict)
    shares: set[Flow] = field(default_factory=set)  # the output may hold unfinished parts of the input


@dataclass
class Certificate:
    """Beside the claims are the search's choices, which the checker needs to give calls the same labels."""

    claims: dict[Label, Claim] = field(default_factory=dict)
    producers: set[Path] = field(default_factory=set)  # entries that proved to be no side goals
    searches: set[Path] = field(default_factory=set)  # entries of side goals that may stall
    by_site: bool = False  # each recursive call has a claim of its own
    unfolded: set[Key] = field(default_factory=set)  # recursions that are run in place
    phase_of: Callable[[Label, Pattern], Label] | None = None  # picks a finer claim for a producer's call
    modulus: int = 1  # of those phases


class Demand(NamedTuple):
    """To make n cells of the caller's output takes n + lag cells of the callee's."""

    output: int
    callee_output: int
    lag: Bound
    hands_on: bool = False  # the two outputs are one variable


@dataclass
class Use:
    """A use is a call for which a claim has answered. Its pattern must fit that claim's call pattern."""

    label: Label
    pattern: Pattern
    graph: Graph = frozenset()  # how the sizes of its inputs compare with the caller's
    retried: bool = False  # a later failure asked it for another solution
    collects: bool = False  # it is the goal of findall/3
    hands_on: bool = False  # this side goal fails, or its caller succeeds with the same outputs
    demands: list[Demand] = field(default_factory=list)


@dataclass
class Case:
    """A case is what a goal does on some of its inputs, supposing that the claims which it uses are true.

    The fields that it shares with ``Claim`` say what was found, and the claim must cover them.
    """

    uses: list[Use] = field(default_factory=list)
    successes: list[Pattern] = field(default_factory=list)
    failure: Pattern | None = None
    lags: dict[Flow, Bound] = field(default_factory=dict)
    shares: set[Flow] = field(default_factory=set)
    divisions: set[Division] = field(default_factory=set)
    infinite: set[Var] | None = None  # for the resting goals: their variables that have no finite value
