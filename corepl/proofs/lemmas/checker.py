"""Decides whether a certificate proves that resting goals go on for ever. It trusts nothing of the search.

Each claim is resolved once, on all its inputs, with the claims answering for its calls. If every case
keeps to the claim, then by coinduction nothing ever fails or raises an error. It remains that each next
cell comes in finite time. That is an induction on the depth wanted of an output, and then on the sizes
of the inputs: round a recursion the depth never rises, and either it falls or a size does.
"""

from __future__ import annotations

from math import inf

from ...program.size_change import Graph, cycles_of, endless_chain
from ...terms.core import Var
from .cases import Cases
from .claims import Case, Certificate, Claim, Label
from .resting import Resting
from .symbolic.definitions import Definitions
from .symbolic.world import Work
from .types.graphs import Stuck, is_endless

Output = tuple[Label, int]


class Rejected(Stuck):
    def __init__(self, label: Label | None, reason: str) -> None:
        super().__init__(reason)
        self.label = label


def check(definitions: Definitions, resting: Resting, certificate: Certificate, work: Work) -> set[Var]:
    """The variables that grow without end. Raises ``Stuck`` if the certificate is no proof."""
    run, claims = Cases(definitions, resting, certificate, work, measuring=True), certificate.claims
    start = run.of(None)
    calls: list[tuple[Output, Output, float, Graph]] = []
    queue: list[Label | None] = [None]
    for label in queue:
        for case in start if label is None else run.of(label):
            if label and (fault := _fault(label, claims[label], case)):
                raise Rejected(label, fault)
            for use in case.uses:
                claim = claims.get(use.label)
                if not claim or not claim.given.covers(use.given) or (use.retried and not claim.exhaustive):
                    raise Rejected(label, "it makes a call that no claim covers")
                if use.label not in queue:
                    queue.append(use.label)
                if label:
                    needs = use.needs if use.label.lazy else [] if label.lazy else [(0, 0, 0)]
                    calls += [((label, a), (use.label, b), depth, use.descent) for a, b, depth in needs]

    cycle = cycles_of(call[:2] for call in calls)
    level = []
    for caller, callee, depth, descent in calls:
        if depth > 0 and cycle[caller] == cycle[callee]:
            raise Rejected(caller[0], "it may need more of its own output than it has made")
        definition = definitions.find(caller[0].key, caller[0].in_library)
        assert definition is not None
        if resting.checking and caller[0].is_check and definition.is_coinductive:
            continue  # it has only to hold, and nothing waits for it
        if depth >= 0 or not (definition.may_be_endless and _is_stream(claims[caller[0]], caller[1])):
            level.append((caller, callee, descent))
    if found := endless_chain(level, lambda pairs: work.spend(1 + pairs // 16)):
        reason = "it may stop making cells" if found[0].lazy else "a side goal may never end"
        raise Rejected(found[0], reason)

    if resting.checking:
        return set()
    grown = [case.infinite for case in start if case.infinite is not None]
    if not grown or not (infinite := set.intersection(*grown)):
        raise Rejected(None, "it may come to an end")
    return {variable for each in infinite for variable in resting.originals[each]}


def _fault(label: Label, claim: Claim, case: Case) -> str | None:
    if case.fails and (label.lazy or not claim.fails or not claim.fails.covers(case.fails)):
        return "it may fail"
    if not all(claim.gives and claim.gives.covers(facts) for facts in case.gives):
        return "an output may not be of its type"
    if label.lazy and any(lag > claim.lags.get(pair, -inf) for pair, lag in case.lags.items()):
        return "it may read further ahead than claimed"
    return None if case.shares <= claim.shares else "an output may hold more of an input than claimed"


def _is_stream(claim: Claim, output: int) -> bool:
    """Whether the output is infinite, or there is none. Any other needs a recursion that ends."""
    return claim.gives is not None and (not claim.gives.types or is_endless(claim.gives.types[output]))
