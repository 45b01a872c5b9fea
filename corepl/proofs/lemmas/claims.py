"""What a certificate says: claims about calls, each for all the inputs of some types."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from ...program.size_change import Graph
from ...terms.core import Key, Var
from .symbolic.facts import Facts
from .types.ranges import Bound

INPUT = -1

Shape: TypeAlias = tuple[Any, ...]
"""A small goal with INPUT for each input, and numbers from 0 for the variables that it binds."""


class Label(NamedTuple):
    """Names a claim. ``entry`` and ``site`` only keep apart the claims for different places of call."""

    shape: Shape
    lazy: bool  # a producer, which is put off; otherwise a side goal, which is run to its end
    in_library: bool
    entry: tuple[Hashable, ...]  # the calls that led into its recursion
    site: Hashable

    @property
    def key(self) -> Key:
        return self.shape[0], len(self.shape) - 1

    @property
    def is_check(self) -> bool:
        """Whether it is put off, and has no output."""
        return self.lazy and all(part == INPUT for part in self.shape[1:])


@dataclass
class Claim:
    """For all inputs that ``given`` covers, the call raises no error, and:

    a side goal ends, in a solution that ``gives`` covers (its inputs, then its outputs), or in failure
    on inputs that ``fails`` covers;

    a producer does not fail, and its outputs come to be values that ``gives`` covers. To have an output
    to depth n takes an input to depth n plus their lag; with an infinite lag, to some finite depth.
    """

    given: Facts
    gives: Facts | None = None
    fails: Facts | None = None
    exhaustive: bool = False  # it speaks of all the solutions of a side goal, not just the first
    lags: dict[tuple[int, int], Bound] = field(default_factory=dict)  # by output and input
    shares: set[tuple[int, int]] = field(default_factory=set)  # an output may hold lazy parts of an input


@dataclass
class Certificate:
    claims: dict[Label, Claim] = field(default_factory=dict)
    put_off: set[tuple[Hashable, ...]] = field(default_factory=set)  # entries that are taken as producers
    by_site: bool = False  # each recursive call has a claim of its own


@dataclass
class Use:
    """A call that rests on a claim."""

    label: Label
    given: Facts
    descent: Graph = frozenset()
    retried: bool = False  # a later failure asked it for another solution
    collects: bool = False  # it is the goal of findall/3
    # An output of the caller, one of the callee, and how much deeper the second is needed than the first.
    needs: list[tuple[int, int, Bound]] = field(default_factory=list)


@dataclass
class Case:
    """What a goal does on some of its inputs, if the claims that it uses are true."""

    uses: list[Use] = field(default_factory=list)
    gives: list[Facts] = field(default_factory=list)
    fails: Facts | None = None
    lags: dict[tuple[int, int], Bound] = field(default_factory=dict)
    shares: set[tuple[int, int]] = field(default_factory=set)
    infinite: set[Var] | None = None  # for the resting goals: their variables that have no finite value
