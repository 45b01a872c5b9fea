"""Findings in words: a short phrase, and the whole argument.

The predicates of a component share their proof or their loop, so each is put into words once.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...syntax.writer import format_indicator
from ...terms.core import Key, key_of
from ..findings import Finding, Grows, Productive, Repeats, Undecided, Unproductive
from ..report_data import ClauseRef
from ..rewriting.links import Link
from ..rewriting.patterns import Node, Symbol, Variable, to_terms
from ..terminating.measures import Formula, Matrix, Measure
from ..terminating.proof_parts import NoCycle, Reason, Shrinks, SizeChange, Unfolded, Weighed
from .fragments import Printer, lettered, listing, place_of, predicates

_LONGEST_WITNESS = 1_000_000  # characters
_MOST_REASONS = 30
_LONGEST_CYCLE = 100  # clauses; each predicate of a cycle lists it, so a longer one is cut short
_START_OF_CYCLE = 10
_MATCHING = " A head must match a goal as it is, and a body-only variable matches only a variable."


class Story(NamedTuple):
    summary: str
    argument: tuple[str, ...]
    witness: str | None = None
    cycle: tuple[ClauseRef, ...] = ()


class _Cycle(NamedTuple):
    clauses: tuple[ClauseRef, ...]
    place: str
    owners: dict[Key, None]
    note: tuple[str, ...]  # says so if clauses are left out


def _argument(position: int | None) -> str:
    return "the goal as a whole" if position is None else f"argument {position + 1}"


def _phrase(reason: Reason, key: Key) -> str:
    match reason:
        case NoCycle():
            return "its calls cannot keep matching its heads"
        case Shrinks():
            return f"{_argument(reason.position)} shrinks on every cycle"
        case SizeChange() if reason.positions.get(key):
            return f"{_argument(reason.positions[key][0])} shrinks on every cycle"
        case SizeChange():
            return "some argument shrinks as any cycle repeats"
        case Weighed():
            return "a weighted size falls on every cycle"
        case Unfolded():
            return "its steps run out when taken together"


def _summary(reasons: Sequence[Reason], key: Key) -> str:
    if not reasons:
        return "not recursive"
    if len(reasons) <= _MOST_REASONS:
        decreasing = [reason for reason in reasons if not isinstance(reason, NoCycle)] or reasons
        phrases = list(dict.fromkeys(_phrase(reason, key) for reason in decreasing))
        if len(phrases) == 1:
            return phrases[0]
        if len(phrases) == 2:
            return ", or else ".join(phrase.removesuffix(" on every cycle") for phrase in phrases)
    return "every cycle lowers one of several measures"


def _matrix(matrix: Matrix) -> str:
    return "[" + "; ".join(" ".join(map(str, row)) for row in matrix) + "]"


class Narrator:
    def __init__(self, printer: Printer) -> None:
        self.printer = printer
        # These are keyed by the identity of objects that the findings keep alive.
        self._cycles: dict[int, _Cycle] = {}
        self._proofs: dict[int, list[str]] = {}
        self._loops: dict[int, tuple[str, str]] = {}
        self._open: dict[int, str] = {}

    def story(self, key: Key, finding: Finding) -> Story:
        if isinstance(finding, Productive):
            return self._productive(key, finding)
        if isinstance(finding, Unproductive):
            return self._unproductive(finding)
        return self._undecided(key, finding)

    def _cycle(self, links: Sequence[Link]) -> _Cycle:
        if id(links) not in self._cycles:
            clauses = dict.fromkeys(link.clause for link in links)
            owners = dict.fromkeys(key_of(clause.head) for clause in clauses)
            listed = list(clauses)[: _START_OF_CYCLE if len(clauses) > _LONGEST_CYCLE else None]
            note = (f"Only the first {len(listed)} of these {len(clauses):,} clauses are listed.",)
            references = tuple(map(self.printer.reference, listed))
            cut = len(listed) < len(clauses)
            self._cycles[id(links)] = _Cycle(references, place_of(clauses), owners, note * cut)
        return self._cycles[id(links)]

    def _productive(self, key: Key, finding: Productive) -> Story:
        reasons = finding.reasons
        if id(reasons) not in self._proofs:
            self._proofs[id(reasons)] = self._proof(reasons, "")
        sentences = self._proofs[id(reasons)]
        if finding.followed:
            called = predicates(finding.followed)
            result = "the steps below" if finding.then else "steps that are proved to end"
            followed = f"Following the shapes of its calls of {called} shows that they repeat only {result}."
            rest = self._proof(finding.then, "its instances of ")
            rest += ["Each goal that is passed to them to be called is productive."] * finding.passes_goals
            return Story(f"its calls of {called} always end", (*sentences, followed, *rest))
        alone = "It is on no cycle of calls, and all that it calls is productive."
        return Story(_summary(reasons, key), tuple(sentences) or (alone,))

    def _proof(self, reasons: Sequence[Reason], made_from: str) -> list[str]:
        sentences: list[str] = []
        for place, reason in enumerate(reasons[:_MOST_REASONS]):
            sentences += self._reason(reason, made_from + self.printer.calls(reason.links), place == 0)
        if more := len(reasons[_MOST_REASONS:]):
            sentences.append(f"The other calls are set aside in {more} more turns like these.")
        return sentences

    def _reason(self, reason: Reason, calls: str, first: bool) -> list[str]:
        cycle = "the cycle" if first else "what is left of the cycle"
        match reason:
            case NoCycle():
                left = ", among the calls that are left" * (not first)
                return [
                    f"No chain of goals and matching heads leads from {calls} back to the same call{left}."
                    + _MATCHING * first
                ]
            case Shrinks():
                what = _argument(reason.position).capitalize()
                note = " A body-only variable is never bound, so it counts as empty." * reason.body_only
                return [f"{what} shrinks in {calls}, and grows nowhere in {cycle}.{note}"]
            case SizeChange(_, positions):
                each = [f"{_argument(at[0])} of {predicates([key])}" for key, at in positions.items() if at]
                which = (
                    f": {listing(each)}" if len(each) == len(positions) else ", if not always the same one"
                )
                return [f"In whatever order {calls} may repeat, some argument keeps shrinking{which}."]
            case Weighed(_, measure):
                formulas = self._measure(measure)
                return [f"This measure falls in {calls}, and rises nowhere in {cycle}: {formulas}"]
            case Unfolded(_, length, then):
                joined = f", and joined up to {length} at a time" * (length > 1)
                return [
                    f"The steps of {calls} are cut down to instances that can follow each other{joined}.",
                    *(self._proof(then, "steps made from ") or ["No such instance exists."]),
                ]

    def _measure(self, measure: Measure) -> str:
        formulas = [*measure.goals.items(), *measure.terms.items()]
        equations = [self._equation(symbol, formula) for symbol, formula in formulas if any(formula.numbers)]
        vectors = f" (a term's value is a column of {measure.dimension} numbers)" * (measure.dimension > 1)
        return f"{'; '.join(equations)}; anything else is 0{vectors}."

    def _equation(self, symbol: Symbol, formula: Formula) -> str:
        term = to_terms(Node(symbol, tuple(Variable(None) for _ in formula.factors)))[0]
        names = lettered(term)
        parts = []
        for name, matrix in zip(names.values(), formula.factors, strict=True):
            if matrix == ((1,),):
                parts.append(name)
            elif any(map(any, matrix)):
                parts.append(f"{matrix[0][0] if len(matrix[0]) == 1 else _matrix(matrix)}*{name}")
        if any(constant := formula.constant):
            parts.append(str(constant[0]) if len(constant) == 1 else _matrix(tuple((n,) for n in constant)))
        return f"{self.printer.term(term, names)} = {' + '.join(parts)}"

    def _unproductive(self, finding: Unproductive) -> Story:
        proof, names = finding.proof, lettered(finding.witness)
        cycle = self._cycle(proof.links)
        goal = self.printer.term(finding.witness, names)
        if isinstance(proof, Repeats):
            if id(proof) not in self._loops:
                self._loops[id(proof)] = self._repeats(proof, cycle.place)
            summary, sentence = self._loops[id(proof)]
        else:
            summary, sentence = f"{goal} rewrites for ever", self._grows(proof, cycle.place)
        sentences: tuple[str, ...] = (sentence,)
        if not finding.in_loop:
            summary = f"reaches the loop in {format_indicator(next(iter(cycle.owners)))}"
            sentences = (f"{goal} {summary}, starting with {self.printer.calls([finding.first])}.", sentence)
        witness = self.printer.term(finding.witness, names, _LONGEST_WITNESS)
        return Story(summary, sentences + cycle.note, witness, cycle.clauses)

    def _repeats(self, proof: Repeats, place: str) -> tuple[str, str]:
        names = lettered(proof.goal, proof.again)
        goal, again = self.printer.term(proof.goal, names), self.printer.term(proof.again, names)
        if proof.goal is proof.again:
            return f"{goal} rewrites to itself", f"{goal} rewrites to itself by {place}, and so for ever."
        return (
            f"{goal} rewrites to {again}, and so on",
            f"{goal} rewrites to {again} by {place}. That is an instance of the first goal, so the same "
            "steps apply again, for ever.",
        )

    def _grows(self, proof: Grows, place: str) -> str:
        names = lettered(*proof.members)
        members = listing(self.printer.term(member, names) for member in proof.members)
        towers = []
        for variables, base, layer in proof.towers:
            bottom, top, first, *others = (self.printer.term(t, names) for t in (base, layer, *variables))
            likewise = f" (and so for {listing(others)})" * bool(others)
            towers.append(f"{first} is {bottom}, or {top} for a smaller such {first}{likewise}")
        where = f" Here {'; '.join(towers)}." * bool(towers)
        return (
            f"By {place}, each goal of a family rewrites to another goal of that family, though none need "
            f"repeat. The family includes {members}.{where}"
        )

    def _undecided(self, key: Key, finding: Undecided) -> Story:
        cycle, unknown = self._cycle(finding.cycle), self._cycle(finding.unknown_calls)
        sentences = []
        if finding.cycle:
            if id(finding.cycle) not in self._open:
                self._open[id(finding.cycle)] = self.printer.calls(finding.cycle)
            sentences.append(
                f"Within the work limit, the cycle through {self._open[id(finding.cycle)]} was not "
                "proved to end, and no goal of this predicate was found that goes round it for ever."
            )
        if finding.unknown_calls:
            sentences.append(f"It reaches a goal that is not known until run time, in {unknown.place}.")
        if key in cycle.owners:
            summary = "a cycle is left open"
        elif finding.cycle:
            summary = f"may reach the open cycle in {format_indicator(next(iter(cycle.owners)))}"
        elif finding.unknown_calls:
            summary = "calls a goal not known until run time"
        else:
            summary = "calls a predicate not proved productive"
            sentences.append("The work limit came before its calls were followed to their end.")
        listed = cycle if finding.cycle else unknown
        return Story(summary, (*sentences, *listed.note), None, listed.clauses)
