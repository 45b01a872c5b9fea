"""The checker, which decides whether a certificate proves that resting goals go on for ever.

    stuck(N, T) :- M is N + 1, stuck(M, T).

The claim that this computes a stream covers its one case, and yet no cell ever comes. So there are two things
to check, and the search is trusted with neither.

Each claim is resolved once, on all its inputs, with the claims answering for its calls. If every case
keeps to the claim, then by coinduction nothing ever fails or raises an error. It remains that each next
cell comes in finite time. That is an induction on the depth wanted of an output, and then on the sizes
of the inputs: round a recursion the depth never rises, and either it falls or a size does. Where
neither is shown the recursion may stall, and the lemma is a weak one.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import inf
from typing import NamedTuple

from ...program.size_change import Graph, cycles_of, endless_chain
from ...terms.core import Var
from .cases import Cases
from .claims import Case, Certificate, Claim, Demand, Label, Use
from .resting import Resting
from .symbolic.definitions import Definition, Definitions
from .symbolic.world import Work
from .types.graphs import Stuck, is_endless, is_inhabited
from .types.ranges import Bound


class _Output(NamedTuple):
    """This is one output of a claim. A side goal, or a check, is taken to have the one output 0."""

    label: Label
    number: int


class _Dependency(NamedTuple):
    """To have the caller's output to depth n takes the callee's to depth n + ``lag``."""

    caller: _Output
    callee: _Output
    lag: Bound
    graph: Graph
    hands_on: bool


class Proved(NamedTuple):
    infinite: set[Var]  # the variables of the resting goals that have no finite value
    stalling: list[Label]  # with any of these the lemma is weak


class Rejected(Stuck):
    def __init__(self, label: Label | None, reason: str) -> None:
        super().__init__(reason)
        self.label = label


class Searching(Rejected):
    """A side goal that may never end would pass as a search."""


def check(definitions: Definitions, resting: Resting, certificate: Certificate, work: Work) -> Proved:
    """Raise ``Stuck`` if the certificate is no proof."""
    cases = Cases(definitions, resting, certificate, work, measuring=True)
    start = cases.of(None)
    stalling = _check_progress(cases, _check_claims(cases, start))
    if resting.checking:
        return Proved(set(), stalling)
    grown = [case.infinite for case in start if case.infinite is not None]
    if not grown or not (infinite := set.intersection(*grown)):
        raise Rejected(None, "it may come to an end")
    return Proved({variable for each in infinite for variable in resting.originals[each]}, stalling)


def _check_claims(cases: Cases, start: list[Case]) -> list[_Dependency]:
    """Check that each claim in use covers its cases and its uses. Return what the outputs depend on."""
    claims, dependencies = cases.certificate.claims, []
    queue: list[Label | None] = [None]
    for label in queue:
        for case in start if label is None else cases.of(label):
            if label and (fault := _fault(label, claims[label], case)):
                raise Rejected(label, fault)
            for use in case.uses:
                claim = claims.get(use.label)
                covered = claim and claim.call_pattern.covers(use.pattern)
                if not (claim and covered) or (use.retried and not claim.exhaustive):
                    raise Rejected(label, "it makes a call that no claim covers")
                if use.label not in queue:
                    queue.append(use.label)
                dependencies += _dependencies(label, use) if label else []
    return dependencies


def _dependencies(label: Label, use: Use) -> list[_Dependency]:
    """A side goal waits for the whole of another. It never calls a producer, so no cycle mixes the two."""
    demands = use.demands if label.is_producer else [Demand(0, 0, 0, use.hands_on)]
    return [
        _Dependency(_Output(label, output), _Output(use.label, callee_output), lag, use.graph, hands_on)
        for output, callee_output, lag, hands_on in demands
    ]


def _check_progress(cases: Cases, dependencies: list[_Dependency]) -> list[Label]:
    """Check that round every recursion a cell is made, or a size falls, or else it only stalls.

    Return a claim of each recursion that may stall.
    """
    cycle = cycles_of((each.caller, each.callee) for each in dependencies)
    without_a_cell = []
    for each in dependencies:
        label = each.caller.label
        if each.lag > 0 and cycle[each.caller] == cycle[each.callee]:
            raise Rejected(label, "it may need more of its own output than it has made")
        definition = _definition(cases, label)
        if cases.resting.checking and label.is_check and definition.is_coinductive:
            continue  # it has only to hold, and nothing waits for it
        is_stream = _is_stream(cases.certificate.claims[label], each.caller.number)
        if each.lag >= 0 or not (definition.may_be_endless and is_stream):
            without_a_cell.append(each)
    stalling = []
    for recursion in _recursions(without_a_cell):
        calls = [(each.caller, each.callee, each.graph) for each in recursion]
        if found := endless_chain(calls, lambda steps: cases.work.spend(1 + steps // 16)):
            _check_stalling(cases, found.label, recursion)
            stalling.append(found.label)
    return stalling


def _recursions(dependencies: list[_Dependency]) -> Iterable[list[_Dependency]]:
    """Return the dependencies that lie on cycles, by their strongly connected components."""
    cycle = cycles_of((each.caller, each.callee) for each in dependencies)
    found: dict[int, list[_Dependency]] = {}
    for each in dependencies:
        if cycle[each.caller] == cycle[each.callee]:
            found.setdefault(cycle[each.caller], []).append(each)
    return found.values()


def _check_stalling(cases: Cases, label: Label, recursion: list[_Dependency]) -> None:
    """Check that if a recursion goes round for ever, its goals are true of a value that every reader accepts.

    Each call hands its output on as it is, so one value serves them all. Each claim's type includes that of
    its callee, so round a cycle they are equal, and any value of that type will do. But there must be one.
    """
    holds = not cases.resting.checking and all(_may_stall(cases, each) for each in recursion)
    if label.is_producer and not holds:
        raise Rejected(label, "it may stop making cells")
    claims = [cases.certificate.claims[each.caller.label] for each in recursion]
    if not label.is_producer and not (holds and all(claim.is_search for claim in claims)):
        raise (Searching if holds else Rejected)(label, "a side goal may never end")


def _may_stall(cases: Cases, dependency: _Dependency) -> bool:
    label, number = dependency.caller
    claim, definition = cases.certificate.claims[label], _definition(cases, label)
    if not (dependency.hands_on and claim.success and definition.may_be_endless):
        return False
    if label.is_producer:
        return _is_stream(claim, number) and is_inhabited(claim.success.types[number])
    outputs = claim.success.types[len(claim.call_pattern.types) :]
    return bool(outputs) and not (claim.exhaustive or label.in_library) and all(map(is_inhabited, outputs))


def _definition(cases: Cases, label: Label) -> Definition:
    definition = cases.definitions.find(label.key, label.in_library)
    assert definition is not None
    return definition


def _fault(label: Label, claim: Claim, case: Case) -> str | None:
    if case.failure and (label.is_producer or not claim.failure or not claim.failure.covers(case.failure)):
        return "it may fail"
    if not all(claim.success and claim.success.covers(pattern) for pattern in case.successes):
        return "an output may not be of its type"
    if label.is_producer and any(lag > claim.lags.get(flow, -inf) for flow, lag in case.lags.items()):
        return "it may read further ahead than claimed"
    return None if case.shares <= claim.shares else "an output may hold more of an input than claimed"


def _is_stream(claim: Claim, output: int) -> bool:
    """Tell whether the output is infinite, or there is none. Any other needs a recursion that ends."""
    return claim.success is not None and (not claim.success.types or is_endless(claim.success.types[output]))
