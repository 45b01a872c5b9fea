"""A query whose answers are shown as they are found, for the shell and for ``-g`` alike."""

from __future__ import annotations

from ..api.answers import Answer, Answers
from ..errors import LimitReached
from .output.display import Display
from .views.answers import Basis


class Search:
    def __init__(self, answers: Answers, display: Display, unfold: int = 0) -> None:
        self.answers = answers
        self.found = 0
        self.last: Answer | None = None
        self.is_open = True
        """Whether another answer may follow."""
        self.is_false = False
        self._display = display
        self._unfold = unfold
        self._said = Basis()

    def show(self, count: int) -> None:
        """Show so many further answers (0 for all), and the end of the search if it comes first."""
        wanted = self.found + count
        while self.is_open and (not count or self.found < wanted):
            self.is_open = False  # whatever is raised ends the search
            with self._display.searching() as watch:
                watch(self.answers._underway())
                answer = next(self.answers, None)
            if answer:
                self.last = answer
                self._show(answer)
                self.is_open = self.answers.pending
            if not self.is_open:
                self.is_false = not self.found
                self._display.exhausted(self.found, self._news(), after_final=bool(answer))

    def stop(self) -> None:
        if self.is_open:
            self._display.stopped()

    def cut(self, limit: LimitReached) -> None:
        self._display.limit(limit, self.found, self._news())

    def _show(self, answer: Answer) -> None:
        """Show an answer, even if its unfolding is refused."""
        unfolding = refusal = None
        try:
            unfolding = answer.unfold(self._unfold) if self._unfold else None
        except LimitReached as error:
            refusal = error
        is_final = not (self.answers.pending or refusal)
        self._display.answer(answer, not self.found, is_final, unfolding, self._news())
        self.found += 1
        if refusal:
            raise refusal

    def _news(self) -> Basis:
        """What the results rest on, as far as that has not been said."""
        said, now = self._said, Basis(self.answers.occurs_refused, tuple(self.answers.notes))
        self._said = now
        notes = tuple(note for note in now.notes if note not in said.notes)
        return Basis(now.occurs_refused and not said.occurs_refused, notes)
