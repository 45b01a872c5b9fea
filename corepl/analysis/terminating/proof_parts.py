"""The parts of a proof that rewriting ends. Each sets some links aside: no derivation uses them for ever."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from ..rewriting.links import Link
from ..rewriting.patterns import Symbol
from .measures import Measure


class NoCycle(NamedTuple):
    """The dependency graph has no cycle through these links."""

    links: list[Link]


class Shrinks(NamedTuple):
    links: list[Link]
    position: int | None  # of the argument, from 0; None for the whole goal
    body_only: bool  # whether the smaller term has a body-only variable in it


class SizeChange(NamedTuple):
    links: list[Link]
    positions: dict[Symbol, list[int]]  # for each predicate, the arguments that shrink on all its cycles


class Weighed(NamedTuple):
    links: list[Link]
    measure: Measure


class Unfolded(NamedTuple):
    links: list[Link]
    length: int  # how many steps were taken at a time; 1 if they were only instantiated
    then: list[Reason]  # the proof for the steps that this made


Reason: TypeAlias = NoCycle | Shrinks | SizeChange | Weighed | Unfolded
