"""The report on a program: productivity, universality, kinds and stratification.

The program is analysed one component of its call graph at a time, callees first. A component is
analysed again only if its rules changed, or the outcome for something that it calls, or if it is
undecided and there is now much more work to spend on it.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ..program.callgraph import components
from ..program.clause import Clause
from ..program.database import Program
from ..program.kinds import has_base_case, kind_of, only_checks
from ..program.stratification import unstratified
from ..syntax.writer import format_indicator
from ..terms.core import Key
from .component import Effort, Outcome, decide, is_doubtful
from .report_data import ClauseRef, PredicateReport, Report, Status
from .rewriting.closures import Closures
from .rewriting.links import Link, is_meta_call, links_of
from .words.advice import advice, body_only, caveats, declared_caveats
from .words.fragments import Printer
from .words.productivity import Narrator

__all__ = ["Analyser", "ClauseRef", "PredicateReport", "Report"]


class _Budget(NamedTuple):
    """The most for all components together, and for one, in the units of ``work``."""

    total: Effort
    each: Effort


_LOAD = _Budget(Effort(100_000, 40_000), Effort(40_000, 15_000))
_FULL = (
    _Budget(Effort(600_000, 200_000), Effort(600_000, 50_000)),
    _Budget(Effort(4_400_000, 900_000), Effort(4_400_000, 300_000)),
)
_FOR_EACH_LINK = 300  # granted on top of a budget: enough for the plain cases in a program of any size
_MOST_GRANTED = 150_000  # to one component
_WORTH_REDOING = 3  # times the last share


class _Rule(NamedTuple):
    links: list[Link]
    body_only: tuple[str, ...]


class _Analysed(NamedTuple):
    inputs: tuple[object, ...]
    share: int  # what the full budget had for each hard component at the time; 0 after a load
    outcome: Outcome
    rows: dict[Key, tuple[object, PredicateReport]]  # each with what else it was written from


class Analyser:
    """Keeps results between reports. ``analysed`` names the predicates that the last report worked on."""

    def __init__(self) -> None:
        self.analysed: set[Key] = set()
        self._replaced: set[Key] = set()
        self._rules: dict[Clause, _Rule] = {}
        self._closures = Closures()
        self._components: dict[frozenset[Key], _Analysed] = {}

    def report(self, program: Program, *, full: bool) -> Report:
        """The report, on the small budget of a load or on the full one."""
        self.analysed = set()
        rules = self._read(program)
        links = {
            key: [link for rule in own for link in self._rules[rule].links] for key, own in rules.items()
        }
        self._closures.add_links(links, self._replaced)

        def callees(key: Key) -> Iterator[Key]:
            return (link.target for link in links[key] if link.target and link.target in links)

        order = {key: place for place, key in enumerate(links)}
        groups = [
            {key: links[key] for key in sorted(members, key=order.__getitem__)}
            for members in components(links, callees)
        ]
        self._sweep(groups, _LOAD, 0)
        for budget in _FULL if full else ():
            outcomes = [analysed.outcome for analysed in self._components.values()]
            if any(outcome.wants_more for outcome in outcomes):
                share = budget.each.cycles // max(1, sum(outcome.hard for outcome in outcomes))
                self._sweep(groups, _Budget(budget.total, Effort(share, budget.each.reach)), share)
        narrator = Narrator(Printer(program.operators))
        operators = tuple(program.operators.changes())
        rows: dict[Key, PredicateReport] = {}
        for group in groups:
            analysed = self._components[frozenset(group)]
            for key in group:
                own = [link for link in group[key] if not link.passed]
                known = [(program.find(to), program.is_known(to)) for link in own if (to := link.target)]
                kind = (kind_of(program, key), _is_ordinary(program, key), *declared_caveats(program, key))
                inputs = (kind, known, operators)
                if key not in analysed.rows or analysed.rows[key][0] != inputs:
                    row = self._row(program, narrator, key, rules[key], own, analysed.outcome)
                    analysed.rows[key] = inputs, row
                rows[key] = analysed.rows[key][1]
        return _summarise(program, {key: rows[key] for key in links}, [list(group) for group in groups])

    def _read(self, program: Program) -> dict[Key, list[Clause]]:
        """Each predicate's rules. Facts end a derivation, so they play no part."""
        defined = [predicate for predicate in program.predicates() if predicate.defined]
        replaced = {predicate.key for predicate in defined if is_meta_call(predicate.key)}
        known = self._rules if replaced == self._replaced else {}
        rules = {predicate.key: predicate.rules for predicate in defined}
        self._rules, self._replaced = (
            {
                clause: known.get(clause) or _Rule(links_of(clause, replaced), body_only(clause))
                for own in rules.values()
                for clause in own
            },
            replaced,
        )
        return rules

    def _sweep(self, groups: list[dict[Key, list[Link]]], budget: _Budget, share: int) -> None:
        """Bring each component up to date."""
        outcomes: dict[Key, Outcome] = {}
        current: dict[frozenset[Key], _Analysed] = {}
        left = list(budget.total)
        for group in groups:
            members = frozenset(group)
            links = [link for own in group.values() for link in own]
            targets = [link.target for link in links if link.target]
            inputs = (*links, *((key, outcomes[key]) for key in targets if is_doubtful(key, outcomes)))
            old = self._components.get(members)
            if old and old.inputs != inputs:
                old = None
            if old is None or (old.outcome.wants_more and share > _WORTH_REDOING * old.share):
                granted = min(_FOR_EACH_LINK * len(links), _MOST_GRANTED)
                allowed = [granted + max(0, min(pair)) for pair in zip(left, budget.each, strict=True)]
                if old:  # never less than before, or what was decided could be lost
                    allowed = list(map(max, allowed, old.outcome.allowed))
                outcome = decide(group, outcomes, Effort(*allowed))
                left = [had - max(0, spent - granted) for had, spent in zip(left, outcome.spent, strict=True)]
                old = self._components[members] = _Analysed(inputs, share, outcome, {})
                self.analysed |= members
            current[members] = old
            outcomes.update(dict.fromkeys(group, old.outcome))
        self._components = current

    def _row(
        self,
        program: Program,
        narrator: Narrator,
        key: Key,
        rules: list[Clause],
        links: list[Link],
        outcome: Outcome,
    ) -> PredicateReport:
        kind, finding = kind_of(program, key), outcome.findings[key]
        story = narrator.story(key, finding)
        not_universal = [(rule, self._rules[rule].body_only) for rule in rules if self._rules[rule].body_only]
        return PredicateReport(
            name=key[0],
            arity=key[1],
            kind=kind.name,
            kind_reason=kind.reason,
            productive=finding.status,
            summary=story.summary,
            argument=story.argument,
            witness=story.witness,
            cycle=story.cycle,
            universal=not not_universal,
            body_only=tuple((narrator.printer.reference(rule), names) for rule, names in not_universal),
            caveats=(*caveats(program, links, finding), *declared_caveats(program, key)),
            advice=tuple(advice(links, finding, kind.name, not_universal)),
            ordinary=_is_ordinary(program, key),
        )


def _is_ordinary(program: Program, key: Key) -> bool:
    kind = kind_of(program, key)
    if kind.name != "coinductive":
        return True
    return only_checks(program, key) if kind.declared else has_base_case(program, key)


def _summarise(program: Program, rows: dict[Key, PredicateReport], groups: list[list[Key]]) -> Report:
    warnings = unstratified(program)
    stratified = not warnings
    warnings += [
        f"{format_indicator(key)} is declared coinductive but is not productive: {row.summary}"
        for key, row in rows.items()
        if row.productive == "no" and not row.ordinary and row.kind_reason == "declared"
    ]
    statuses = {row.productive for row in rows.values()}
    status: Status = "no" if "no" in statuses else "unknown" if "unknown" in statuses else "yes"
    # Callees come first, so the witness is one of a loop itself and not of a caller.
    witness = next((rows[key].witness for group in groups for key in group if rows[key].witness), None)
    universal = all(row.universal for row in rows.values())
    return Report(status, universal, stratified, witness, tuple(rows.values()), tuple(warnings))
