"""The public API: a program, the settings that it runs under, and the questions to ask of it.

Sessions share nothing. One session is for one thread, and may have several queries open at once.
"""

from __future__ import annotations

from collections.abc import Callable

from .api.answers import Answer, Answers, Observation, require_count
from .api.comparison import Outcome, compare_modes
from .api.explanations import TraceStep
from .api.glimpses import Underway
from .api.goals import Goal, make_goal
from .api.values import Notation, Term, wrap
from .api.workspace import LoadError, Workspace, prolog_text
from .query import Failure, observe
from .syntax.reader import ReadTerm, read_term

__all__ = ["LoadError", "Session"]


class Session(Workspace):
    """A Prolog program to load and query. Keyword arguments are settings, as for ``set``.

    ``console`` is where the program writes and reads. ``on_diagnostic`` gets each error, warning and note
    of a load as it is found, and ``on_progress`` the number of inferences, many times a second.
    ``on_test`` is called before each query that ``run_tests`` makes.
    """

    def __repr__(self) -> str:
        return f"<Session in mode {self.settings.mode}, with {len(self._program.predicates())} predicates>"

    def parse(self, text: str) -> Term:
        """Read one term with the program's operators. Its full stop is optional."""
        read = self._read(text)
        names = {variable: name for name, variable in read.names.items()}
        return wrap(read.term, Notation(self._program.operators, names))

    def query(
        self,
        goal: str,
        /,
        *,
        last: Answer | None = None,
        trace: Callable[[TraceStep], None] | None = None,
        **values: object,
    ) -> Answers:
        """A lazy iterator of the goal's answers.

        ``X=value`` puts a Python value or a ``Term`` in the place of the variable X, and ``$X`` in the goal
        stands for X's value in the answer ``last``.
        """
        asked = self._goal(goal, values, last)
        return Answers(
            self._program, asked, self.settings, self._console, trace=trace, progress=self._on_progress
        )

    def observe(
        self, goal: str, cells: int, /, *, last: Answer | None = None, **values: object
    ) -> Observation | None:
        """The first cells of each stream that the goal computes, or None if it fails."""
        found = self._observe(goal, cells, last, values)
        return None if isinstance(found, Failure) else found

    def _observe(
        self,
        goal: str,
        cells: int,
        last: Answer | None,
        values: dict[str, object],
        watch: Callable[[Underway], None] | None = None,
    ) -> Observation | Failure:
        """For the shell, which also says why a goal fails, and may ``watch`` the cells come."""
        require_count("the number of cells", cells, 1)
        asked, underway = self._goal(goal, values, last), Underway({}, self._program.operators)
        if watch:
            watch(underway)
        found = observe(self._program, *asked, self.settings, self._console, cells, underway.searches)
        if isinstance(found, Failure):
            return found
        return Observation(found.values, self._program.operators, found.names, found.note)

    def compare(
        self, goal: str, /, *, steps: int = 100_000, last: Answer | None = None, **values: object
    ) -> list[Outcome]:
        """The goal's first result in each mode. ``steps`` bounds each run, and its other limits in step."""
        require_count("the number of steps", steps, 1)
        return list(compare_modes(self._program, self._goal(goal, values, last), self.settings, steps))

    def _read(self, text: str) -> ReadTerm:
        double_quotes = str(self._program.flags["double_quotes"])
        return read_term(prolog_text(text), self._program.operators, double_quotes=double_quotes)

    def _goal(self, text: str, values: dict[str, object], last: Answer | None) -> Goal:
        waiting = last._solution.unfinished if isinstance(last, Answer) else []
        return make_goal(self._read(text), values, last, waiting)
