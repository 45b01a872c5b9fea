"""The check that resting goals which have a lemma also have no second solution.

    choice(N, [N|T]) :- member(D, [1,2]), M is N + D, choice(M, T).

This goes on for ever, but in many ways, so its solutions cannot be counted.

The lemma speaks of the first solution of each step. Here each claim's clauses are backtracked over after that
solution, in every case, supposing that the calls in them have one solution each. If no case finds another,
then by induction on the steps no two derivations differ. A side goal is held to this only where it is
backtracked into: under a cut or in findall/3 it may have any number of solutions.
"""

from __future__ import annotations

from .cases import Cases
from .claims import Certificate, Label
from .resting import Resting
from .symbolic.definitions import Definitions
from .symbolic.world import Work
from .types.graphs import SOME_ATOM, Opaque, Stuck


def is_determinate(definitions: Definitions, resting: Resting, certificate: Certificate, work: Work) -> bool:
    """Tell whether no step has a second solution. The certificate must have been checked."""
    run = Cases(definitions, resting, certificate, work, backtracking=True)
    queue: list[Label | None] = [None]
    try:
        for label in queue:
            for use in (use for case in run.of(label) for use in case.uses):
                claim = certificate.claims.get(use.label)
                if not claim or not claim.call_pattern.covers(use.pattern):
                    return False
                if (use.label.is_producer or use.retried) and not use.collects and use.label not in queue:
                    queue.append(use.label)
    except Stuck:
        return False
    return True


def is_ground(certificate: Certificate) -> bool:
    """Tell whether no producer leaves a variable in its cells."""
    outputs = [
        each
        for label, claim in certificate.claims.items()
        if label.is_producer and claim.success
        for each in claim.success.types
    ]
    leaves = (leaf for each in outputs for node in each.nodes() for leaf in node.constants)
    return all(type(leaf) is not Opaque or leaf == SOME_ATOM for leaf in leaves)
