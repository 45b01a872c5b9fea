"""Shows results as text. ``json_display`` shows the same events as JSON."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ...api.answers import Answer, Bindings, Observation, Unfolding
from ...api.glimpses import Underway
from ...errors import FOR_GOOD, LimitReached, ParseError
from ...query import Failure
from ..preferences import Preferences
from ..views import answers as views
from ..views.answers import NO_BASIS, Basis
from ..views.proofs import why_lines
from ..views.reports import report_lines, story_lines
from .progress import Prefixes
from .screen import Screen
from .text import MARGIN, Line, Span, Style, comment, paragraph

if TYPE_CHECKING:
    from ...analysis.report_data import Report
    from ...api.why import WhyStep
    from ...loading import Diagnostic

_LEVELS: dict[str, Style] = {"error": "bad", "warning": "warning", "note": "comment"}
_OR = ";  "


def _as_flags(advice: str) -> str:
    advice = re.sub(r"(?<!\S):set (\w+) (\S+)", r"--set \1=\2", advice).replace(
        "--set timeout=", "--timeout "
    )
    return re.sub(r"(?<!\S):(observe|occurs|mode|unfold|why)\b", r"--\1", advice)


class Display(Screen):
    def __init__(self, preferences: Preferences, quiet: bool = False) -> None:
        super().__init__()
        self.preferences = preferences
        self.quiet = quiet
        self.has_commands = True
        """Whether advice may name a command. Under ``-g`` and ``--check`` it names a flag."""
        self.relays_advice = False
        """Whether the program's standard error has a report of tests, whose advice names commands."""
        self.has_function_keys = False
        self.shortened: Bindings | None = None
        """The last result, if it was not shown whole."""
        self._advice_given: set[str] = set()

    def reword(self, advice: str) -> str:
        return advice if self.has_commands else _as_flags(advice)

    def write_error(self, text: str) -> None:
        super().write_error(self.reword(text) if self.relays_advice else text)

    @contextmanager
    def searching(self) -> Iterator[Callable[[Underway], None]]:
        """The search for one result. It gives what to call with the streams that progress is to show."""
        try:
            yield self._watch
        except KeyboardInterrupt as interrupt:
            if self.prefixes and self.prefixes.was_shown and type(interrupt) is KeyboardInterrupt:
                self._print(self.prefixes.lines())
            raise
        finally:
            self.prefixes = None

    def _watch(self, underway: Underway) -> None:
        self.prefixes = Prefixes(underway)

    def answer(
        self, answer: Answer, first: bool, final: bool, unfolding: Unfolding | None, basis: Basis
    ) -> None:
        equations = self._fitted(answer)
        remark = views.verdict_remark(answer, equations, brief=self.has_commands)
        self._equations(equations, MARGIN if first else _OR, final, remark)
        self._notes(self._unsaid(basis).sentences())
        if unfolding and unfolding.rounds:
            self.unfolding(unfolding)

    def exhausted(self, found: int, basis: Basis = NO_BASIS, after_final: bool = False) -> None:
        """The search is over. A final answer has said so already, with its full stop."""
        if not after_final:
            remark, *notes = self._unsaid(basis).sentences(is_false=not found) or [""]
            self._ending(found, ("strong", "false."), ("comment", remark))
            self._notes(notes)

    def stopped(self) -> None:
        """More answers may follow, but none is asked for."""
        self.show([[("", _OR + "... .")]])

    def limit(self, limit: LimitReached, found: int = 0, basis: Basis = NO_BASIS) -> None:
        if limit.undefined:
            self._ending(found, ("warning", "undefined."), ("comment", FOR_GOOD))
            self.show(views.undefined_lines(limit, self.preferences, self.width))
        else:
            remark = views.limit_remark(limit, self.preferences)
            self._ending(found, ("warning", "unknown."), ("comment", remark))
        self._notes(self._unsaid(basis).sentences())

    def why(self, steps: Sequence[WhyStep]) -> None:
        self.show(why_lines(steps, self.preferences, self.width))

    def cut_short(self, message: str) -> None:
        """A limit stopped something other than a search."""
        self.show(comment(self.reword(message), self.width, "warning", MARGIN))

    def halted(self, message: str) -> None:
        self.finish_line()

    def error(self, error: Exception | str) -> None:
        text = str(error)
        self._problem("bad", text if isinstance(error, ParseError) else f"error: {self.reword(text)}")

    def diagnostic(self, diagnostic: Diagnostic) -> None:
        if not (self.quiet and diagnostic.level == "note"):
            self._problem(_LEVELS[diagnostic.level], self.reword(str(diagnostic)))

    def warning(self, text: str) -> None:
        self._problem("warning", f"warning: {self.reword(text)}")

    def say(self, text: str) -> None:
        self.show(comment(text, self.width))

    def bindings(self, bindings: Bindings, note: str = "") -> None:
        """Equations that are no answer, and so have no full stop."""
        self._equations(self._fitted(bindings), MARGIN, False, ("comment", note))

    def whole(self, bindings: Bindings) -> None:
        self.show(views.equation_lines(views.conjuncts(bindings), MARGIN, False, self.width, fold=False))

    def unfolding(self, unfolding: Unfolding) -> None:
        self.show(views.round_lines(unfolding, self.preferences, self.width))
        self.bindings(unfolding, unfolding.note)

    def observed(self, observation: Observation | Failure) -> None:
        if isinstance(observation, Failure):
            self.exhausted(0, Basis(observation.occurs_refused))
        else:
            self._observation(observation)

    def _observation(self, observation: Observation) -> None:
        self.bindings(observation, "; ".join(filter(None, [views.PREFIX, observation.note])))

    def check(self, report: Report) -> None:
        """The table, and the story of each predicate that is not proved productive."""
        lines: list[Line] = []
        for row in report.predicates:
            if row.productive != "yes" and not self.quiet:
                lines += [*story_lines(row, self.width), []]
        self.show(lines + report_lines(report, self.width))

    def _unsaid(self, basis: Basis) -> Basis:
        """A note on a default is advice, and once in a run is enough."""
        notes = tuple(note for note in basis.notes if note not in self._advice_given)
        self._advice_given.update(note for note in notes if "by default" in note)
        return basis._replace(notes=notes)

    def _notes(self, notes: Sequence[str]) -> None:
        for note in notes:
            self.show(comment(self.reword(note), self.width, margin=MARGIN))

    def _fitted(self, bindings: Bindings) -> list[str]:
        equations, shortened = views.fitted(bindings, self.preferences)
        self.shortened = bindings if shortened else None
        return equations

    def _equations(self, equations: list[str], lead: str, stop: bool, remark: Span) -> None:
        lines = views.equation_lines(equations, lead, stop, self.width, fold=self.is_terminal)
        lines = views.remarked(lines, remark[0], self.reword(remark[1]), self.width)
        if self.shortened:
            way = "F4 or :whole" if self.has_function_keys else ":whole"
            advice = f"; {way} prints it all" if self.has_commands else " by the print settings"
            lines += comment(f"shortened{advice}", self.width, margin=MARGIN)
        self.show(lines)

    def _ending(self, found: int, word: Span, remark: Span) -> None:
        line: Line = [("", _OR if found else MARGIN), word]
        self.show(views.remarked([line], remark[0], self.reword(remark[1]), self.width))

    def _problem(self, style: Style, text: str) -> None:
        """Only a terminal wraps the heading. The lines under it may hold a caret, and stay as they are."""
        heading, *rest = text.split("\n")
        lines = (
            paragraph(heading, self.width, style, "", "    ") if self.is_terminal else [[(style, heading)]]
        )
        lines += [[("", row)] for row in rest]
        self.warn(lines)
