"""The productivity of predicates that call one another, given that of the predicates below them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from ..terms.core import Key
from .findings import Finding, Productive, Undecided, Unproductive
from .looping.loops import Loop, find_loops
from .looping.witnesses import Witnesses
from .rewriting.closures import unexplained
from .rewriting.links import Link
from .rewriting.patterns import Workspace
from .rewriting.reach import doubts, paths_from
from .rewriting.steps import Step, StepIndex, step_of
from .techniques import Prover, links_in
from .terminating.proof_parts import Reason

if TYPE_CHECKING:
    from .looping.families import Family

_MOST_FURTHER_LOOPS = 20


class Effort(NamedTuple):
    """Units of work for the two parts of an analysis."""

    cycles: int  # to prove or disprove the component's own cycles
    reach: int  # to tell which predicates reach those that are not proved, here or below


@dataclass(frozen=True, slots=True, eq=False)
class Outcome:
    findings: dict[Key, Finding]
    links: dict[Key, list[Link]]  # for each predicate, those that may be part of an endless derivation
    open: frozenset[Link]  # those that a derivation may take for ever
    allowed: Effort
    spent: Effort
    wants_more: bool  # whether a larger allowance might decide more
    hard: bool  # whether it is the cycles that want more


def is_doubtful(key: Key, outcomes: Mapping[Key, Outcome]) -> bool:
    """Whether the predicate is analysed, and not proved productive. Only then does it matter to callers."""
    return key in outcomes and outcomes[key].findings[key].status != "yes"


def _leading_to(links: list[Link], matters: set[Key | None]) -> list[Link]:
    """The links to the targets that matter, with the list walks of their clauses that lead there."""
    walked = {link.clause for link in links if link.walked and link.target in matters}
    return [link for link in links if link.target in matters or (link.walks and link.clause in walked)]


class _Component:
    def __init__(self, links: dict[Key, list[Link]], below: Mapping[Key, Outcome], allowance: int) -> None:
        self.space = Workspace(allowance)
        self.prover = Prover(self.space)
        self.witnesses = Witnesses(self.space)
        self.below = below
        self._steps: dict[Link, Step] = {}
        inside: set[Key | None] = set(links)
        targets = {link.target for own in links.values() for link in own} - inside
        self.doubtful = sorted(key for key in targets if key and is_doubtful(key, below))
        matters = inside | {None, *self.doubtful}
        self.links = {key: _leading_to(own, matters) for key, own in links.items()}
        self.own = [link for own in self.links.values() for link in own]
        self.recursive = [link for link in _leading_to(self.own, inside) if link.goal is not None]
        self.open = frozenset(self.recursive)
        self.reasons: list[Reason] = []

    def steps(self, links: list[Link]) -> list[Step]:
        for link in links:
            if link not in self._steps:
                self._steps[link] = step_of(self.space, link)
        return [self._steps[link] for link in links]

    def try_cycles(self) -> list[Loop | Family]:
        """Find which links stay open, and return the proofs that some are taken for ever."""
        with self.space.at_most(self.space.left):
            attempt = self.prover.attempt(self.steps(self.recursive))
            self.reasons, self.open = attempt.reasons, frozenset(links_in(list(attempt.open)))
            return attempt.endless
        return []

    def try_callers(self, endless: list[Loop | Family]) -> dict[Key, Finding]:
        """A finding for each predicate, once the cycles are tried."""
        if not self.open and not self.doubtful and all(link.goal is not None for link in self.own):
            return dict.fromkeys(self.links, Productive(self.reasons))
        own_doubts = [link for link in self.own if link in self.open or link.goal is None]
        findings: dict[Key, Finding] = dict.fromkeys(self.links, Undecided.of(own_doubts))
        with self.space.at_most(self.space.left):
            for proof in endless:
                self.witnesses.add(proof)
            for key in self.doubtful:
                if isinstance(finding := self.below[key].findings[key], Unproductive):
                    self.witnesses.adopt(finding)
            if self.witnesses.found:
                self.witnesses.spread(self.steps(self.own))
            if any(key not in self.witnesses.found for key in self.links):
                self._explore(findings)
        return {key: self.witnesses.found.get(key, finding) for key, finding in findings.items()}

    def _explore(self, findings: dict[Key, Finding]) -> None:
        """Follow the goals of each predicate without a witness, through this component and those below."""
        space, witnesses = self.space, self.witnesses
        links, open_links, keys = list(self.own), set(self.open), dict.fromkeys(self.links)
        for link in links:
            if link.target and link.target not in keys and is_doubtful(link.target, self.below):
                keys[link.target] = None
                outcome = self.below[link.target]
                links += outcome.links[link.target]
                open_links.update(outcome.open.intersection(outcome.links[link.target]))
            space.spend(2)
        index = StepIndex(self.steps(links))
        left = [key for key in self.links if key not in witnesses.found]
        for place, key in enumerate(left):
            with space.at_most(space.left / (len(left) - place + 1)):
                steps, unknown = doubts(space, index, key, open_links)
                attempt = self.prover.attempt(steps)
                if found := links_in(list(attempt.open)) + unexplained(unknown, self.links[key]):
                    findings[key] = Undecided.of(found)
                else:
                    passes = any(link.parameter and not link.passed for link in unknown)
                    calls = self._doubtful_calls(key)
                    findings[key] = Productive(self.reasons, calls, attempt.reasons, passes)
        left = [key for key in left if findings[key].status == "unknown"]
        lower = [self.below[key].findings[key] for key in keys if key not in self.links]
        if left and (witnesses.found or any(finding.status == "no" for finding in lower)):
            self._seek_witnesses(left, index, self.steps([link for link in links if link in open_links]))

    def _doubtful_calls(self, key: Key) -> list[Key]:
        targets = dict.fromkeys(link.target for link in self.links[key] if not (link.walks or link.passed))
        return [target for target in targets if target and (target != key or self.open)]

    def _seek_witnesses(self, keys: list[Key], index: StepIndex, open_steps: list[Step]) -> None:
        space, witnesses, graph = self.space, self.witnesses, self.prover.graph
        looping = False
        with space.at_most(space.left / 4):
            for loop in islice(find_loops(graph, open_steps), _MOST_FURTHER_LOOPS):
                witnesses.add(loop)
                looping = True
        if not looping:
            from .looping.families import find_family

            with space.at_most(space.left / 2):
                if family := find_family(graph, open_steps):
                    witnesses.add(family)
        for place, key in enumerate(keys):
            with space.at_most(space.left / (len(keys) - place)):
                for path in paths_from(space, index, key):
                    if key in witnesses.found or witnesses.enters(path):
                        break


def decide(links: dict[Key, list[Link]], below: Mapping[Key, Outcome], allowed: Effort) -> Outcome:
    """The findings for a component's predicates, given their links and the outcomes for what they call."""
    component = _Component(links, below, allowed.cycles)
    space = component.space
    endless = component.try_cycles()
    on_cycles, hard = allowed.cycles - space.left, space.ran_out and bool(component.open)
    # A loop that took much work to find takes about as much to turn into witnesses.
    reach = space.left = allowed.reach + on_cycles * bool(endless)
    space.ran_out = False
    findings = component.try_callers(endless)
    undecided = any(finding.status == "unknown" for finding in findings.values())
    spent = Effort(on_cycles, reach - space.left)
    wants_more = undecided and (hard or space.ran_out)
    return Outcome(findings, component.links, component.open, allowed, spent, wants_more, undecided and hard)
