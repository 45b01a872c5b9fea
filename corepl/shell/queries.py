"""The shell's last query: its answers, one key at a time, and the trace of its search."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..api.answers import Answer
from ..api.explanations import TraceStep
from ..errors import LimitReached, UsageError
from .input.menus import TRACE_MENU, Menu, answer_menu
from .preferences import DEFAULT_ROUNDS
from .search import Search
from .views.answers import cut_notice
from .views.trace import remark_lines, trace_lines

if TYPE_CHECKING:
    from .toplevel import Shell


class Queries:
    def __init__(self, shell: Shell, count: int) -> None:
        self._shell, self._display, self._count = shell, shell.display, count
        self.tracing = False
        self.running: Search | None = None
        """The search that a limit would now leave without a result."""
        self._traced = 0
        self._refusal: tuple[int, str, str] | None = None  # the last step traced, if it refused a loop
        self._refusal_repeats = False
        self.clear()

    def clear(self) -> None:
        self.last: Answer | None = None
        self._asked: tuple[str, Answer | None] | None = None  # a goal, and the answer that its $X meant
        self._search: Search | str = "there is no query yet"  # or why there is none to go on with

    def drop_search(self) -> None:
        """The rest of a search would mix two programs."""
        if isinstance(self._search, Search):
            self._replace_search("the program has changed; ask again")

    @property
    def has_answer(self) -> bool:
        """Whether the last query has had one."""
        return isinstance(self._search, Search) and self._search.found > 0

    def last_answer(self) -> Answer:
        if self.last is None:
            raise UsageError("there is no answer yet; ask a query first")
        return self.last

    def ask(self, goal: str, wait: bool) -> None:
        answers = self._shell.session.query(goal, last=self.last, trace=self._trace if self.tracing else None)
        self._asked = (goal, self.last)
        search = Search(answers, self._display)
        self._replace_search(search)
        self._show(search, self._count)
        rounds = 0
        while wait and search.is_open:
            action = self._choose(answer_menu(self._display.shortened is not None))
            if action == "stop":
                break
            if action in ("next", "five"):
                rounds = 0
                self._show(search, 5 if action == "five" else 1)
            else:
                rounds += DEFAULT_ROUNDS * (action == "unfold")
                self._inspect(action, rounds)
        search.stop()

    def resume(self, count: int) -> None:
        """Show further answers to the last query."""
        search = self._search
        if isinstance(search, str):
            raise UsageError(search)
        if not search.is_open:
            self._display.say("the search of the last query is over")
            return
        if not self.tracing:
            search.answers.stop_tracing()
        self._show(search, count)
        search.stop()

    def observe(self, cells: int, goal: str | None = None) -> None:
        if goal:
            self._asked = (goal, self.last)
            self._replace_search("an observation has no further answers; a larger :observe N shows more")
        if self._asked is None:
            raise UsageError("there is no query yet; :observe N GOAL names one")
        goal, last = self._asked
        with self._display.searching() as watch:
            observation = self._shell.session._observe(goal, cells, last, {}, watch)
        self._display.observed(observation)

    def why(self) -> None:
        search = self._search
        if isinstance(search, str):
            raise UsageError(search)
        if not search.is_false:
            other = "; :proof shows why its answer holds" * bool(search.found)
            raise UsageError(f"the last query was not false{other}")
        self._display.why(search.answers.why())

    def _replace_search(self, search: Search | str) -> None:
        """Closing the old one runs the cleanup goals that it still has."""
        old, self._search = self._search, search
        if isinstance(old, Search):
            old.answers.close()

    def whole(self) -> None:
        self._display.whole(self._display.shortened or self.last_answer())

    def _show(self, search: Search, count: int) -> None:
        self._traced, self.running = 0, search
        try:
            search.show(count)
            self.running = None
        finally:
            self.last = search.last or self.last

    def _choose(self, menu: Menu) -> str:
        if not self._shell.keyboard.interactive:
            return menu.unattended
        with self._shell.clock.paused():
            return self._shell.keyboard.choose(menu)

    def _inspect(self, action: str, rounds: int) -> None:
        """Look closer at the waiting answer, which goes on waiting even if that is refused."""
        try:
            if action == "unfold":
                self._display.unfolding(self.last_answer().unfold(rounds))
            else:
                self.whole()
        except LimitReached as limit:
            self._display.cut_short(str(limit))

    def _trace(self, step: TraceStep) -> None:
        """Show a step. Of the ancestors that refuse a goal for one reason, only the nearest is named."""
        display = self._display
        refusal = (step.depth, step.goal, step.detail) if step.kind == "refused" else None
        if refusal and refusal == self._refusal:
            if not self._refusal_repeats:
                display.show(remark_lines("and likewise further up", display.width))
            self._refusal_repeats = True
            return
        self._refusal, self._refusal_repeats = refusal, False
        if self.running and 0 < display.preferences.print_lines <= self._traced:
            self._traced = 0
            action = self._choose(TRACE_MENU)
            if action == "stop":
                raise KeyboardInterrupt
            if action == "leap":
                self.running.answers.stop_tracing()
                what = "the trace, while the search goes on"
                display.show(cut_notice(what, display.preferences, display.width))
                return
        self._traced += 1
        display.show(trace_lines(step, display.width))
