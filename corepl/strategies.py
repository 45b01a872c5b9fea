"""The ways in which a query is tried, and how they take turns.

Every query begins with the search of its mode. While that has given no answer and had no side effect, it
could as well be begun again in another way. So whenever its work has grown by ``GROWTH``, each of
``STRATEGIES`` has a turn, on a share of that work, and the first to settle the query takes over. If the
search ends in a limit, lacks an input or refuses a circular list, each has a last turn.

Work is counted in steps, so the turns fall alike on every machine.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

from .advice import fit_advice
from .engine.core.machine import WouldHaveEffect
from .engine.core.trace import TraceEvent
from .engine.fair.refuting import PatientRefuter, Refuter
from .engine.lazy.doubts import NeedsItself
from .engine.lazy.producers import reaches_producer
from .engine.machine import Machine
from .engine.standstill import Standstill
from .errors import LimitReached, PrologError, lacks_input
from .program.callgraph import call_graph
from .program.database import Program
from .program.goals import calls
from .program.hooks import bends
from .program.purity import natures
from .proofs.search import Question, Search
from .proofs.solution import Solution
from .settings import MODES, Settings
from .syntax.shapes import is_binary
from .terms.core import CONS, Key, Term, deref, split_list
from .terms.rational import variant_key

FIRST_TURN = 16  # the first comes after this part of stage_work
GROWTH = 4
EARLY_FAIR_SHARE = 256  # a fair step takes as long as twenty others
EARLY_LAZY_SHARE = 8
FAIR_SHARE = 8  # in its last turn a fair run has this part of fair_work
WHOLE_SHARE = 16  # and this part of steps, for the goals that it runs whole
STANDSTILL_SHARE = 4  # after a standstill, which is told at once, this part of its work
PLAIN_SHARE = 100  # a run that closes no loops this part of steps
LAZY_SHARE = 2  # and a lazy run this

_FINAL = ("timeout", "size", "negation")  # limits that no other search would get past

Results: TypeAlias = Generator[Solution, None, bool]
"""A strategy's answers, and then whether it has settled the query."""

Trouble: TypeAlias = LimitReached | PrologError


class Contest:
    """One query's searches. ``leader`` is the one whose notes go with the results."""

    def __init__(
        self, question: Question, settings: Settings, trace: Callable[[TraceEvent], None] | None
    ) -> None:
        self.question, self.settings = question, settings
        self.first = self.leader = Search(question, settings, trace)
        self.pending = True  # whether the last answer may have others after it
        self.trouble: Trouble | None = None  # what has ended the first search
        self.work = 0  # of the first search, at the present turn
        self.is_looping = False  # whether it then has ancestors, decides a goal or is past its first stage

    def results(self) -> Generator[Solution, None, None]:
        try:
            yield from self.lead(self.first, self.first.answers(self._enter))
            return
        except _Overtaken as overtaken:
            rest = overtaken.results
        except (LimitReached, PrologError) as error:
            self.trouble = error.with_traceback(None)  # lets go of the search's memory
            rest = self._turn()
        with closing(rest):
            if not (yield from rest) and self.trouble:
                if isinstance(self.trouble, LimitReached):
                    is_fresh = not (self.first.answered or self.first.had_effects)
                    fit_advice(self.trouble, self.question, self.settings, is_fresh)
                raise self.trouble

    def lead(self, search: Search, answers: Generator[Solution, None, None]) -> Iterator[Solution]:
        with closing(answers):
            for solution in answers:
                self.leader, self.pending = search, search.pending
                yield solution
        self.leader = search

    def search(self, **changes: Any) -> Search:
        return Search(self.question, replace(self.settings, **changes))

    @property
    def may_start_again(self) -> bool:
        """Whether a search of another kind might get further than the first."""
        first, trouble = self.first, self.trouble
        if first.answered or first.had_effects or self.settings.mode == "s":
            return False
        if isinstance(trouble, LimitReached):
            # A stream with no lemma has been run ahead already, unless a check or a cycle was left aside.
            may_be_refuted = trouble.so_far is None or first.left_checks or first.occurs_refused
            return trouble.limit not in _FINAL and (trouble.limit != "lemma" or may_be_refuted)
        return trouble is None or lacks_input(trouble) or _refuses_a_circular_list(trouble)

    def _turn(self) -> Results:
        for strategy in STRATEGIES:
            if (yield from strategy(self)):
                return True
        return False

    def _enter(self, m: Machine) -> None:
        m.turns.may_start_again = True
        if m.loop_rule and not m.tracer:
            m.limits.on_check = partial(self._take_turns, m)

    def _take_turns(self, m: Machine) -> None:
        if m.steps < max(GROWTH * self.work, self.settings.stage_work // FIRST_TURN):
            return
        self.work = m.steps
        if self.first.answered or m.effects or m.cleanups or m.lazy.ever_rested:
            return
        self.is_looping = bool(m.ancestor.depth or m.is_deciding or (m.scope and m.scope.stage))
        results = self._turn()
        try:
            raise _Overtaken(_beginning_with(next(results), results))
        except StopIteration as end:
            if end.value:
                raise _Overtaken(results) from None


def by_finite_search(contest: Contest, refuter: type[Refuter] = Refuter) -> Results:
    """A fair run that closes no loops. If it fails the query is false, however its loops might close."""
    program, goal = contest.question.program, contest.question.goal
    settings, limit = contest.settings, contest.trouble
    if not contest.may_start_again or isinstance(limit, PrologError) or natures(program, goal):
        return False
    work, steps = settings.fair_work // FAIR_SHARE, settings.steps // WHOLE_SHARE
    if isinstance(limit, Standstill):
        work //= STANDSTILL_SHARE
    elif limit is None:
        if not contest.is_looping or settings.occurs == "error" or not _is_horn(program, goal):
            return False  # an error that the first search is yet to meet comes before the failure
        work = min(work, contest.work // EARLY_FAIR_SHARE)
        steps = contest.work // EARLY_LAZY_SHARE
    if _has_loops_of_its_own(program, goal):
        return False
    search, unchecked = (
        contest.search(mode="s", fair_work=work, steps=steps, occurs=each)
        for each in (settings.occurs, "off")
    )
    search.scheduler = unchecked.scheduler = refuter
    try:
        solution = search.first()
        if solution is None and search.occurs_refused and MODES[settings.mode].loop_rule:
            return unchecked.first() is None
    except (LimitReached, PrologError):
        return False
    if solution is not None:
        yield from _finite_proof(contest, solution)
    return solution is None


def by_patient_search(contest: Contest) -> Results:
    """The same, with each choice put off for longer and longer. It is slower, so it has only a last turn."""
    return contest.trouble is not None and (yield from by_finite_search(contest, PatientRefuter))


def by_plain_search(contest: Contest) -> Results:
    """For a goal with cuts or tests, which only Prolog's order can run. Its failure proves nothing."""
    program, goal = contest.question.program, contest.question.goal
    if not (contest.may_start_again and _ended_in_stages(contest)) or natures(program, goal) != {"test"}:
        return False
    search = contest.search(mode="sld", steps=contest.settings.steps // PLAIN_SHARE)
    try:
        solution = None if _has_loops_of_its_own(program, goal) else search.first()
    except (LimitReached, PrologError):
        return False
    if solution is not None and not search.occurs_refused:
        yield from _finite_proof(contest, solution)
    return False


def by_lazy_search(contest: Contest) -> Results:
    """Every producer rests. Before its last turn it takes over only a query that shows no stream."""
    (program, goal, *_), first, trouble = contest.question, contest.first, contest.trouble
    if not contest.may_start_again:
        return False
    may_rest = contest.settings.mode == "cos" and not first.rested and reaches_producer(program, goal)
    if trouble is None and not (may_rest and _needs_only_prefixes(contest)):
        return False
    if not (may_rest or first.passed_over):
        return False

    def prepare(m: Machine) -> None:
        m.lazy.tries_all = first.passed_over
        if may_rest:
            m.lazy.begin()

    is_stuck = isinstance(trouble, Standstill)  # which says more than a missing lemma would
    is_brief = is_stuck or (isinstance(trouble, PrologError) and _refuses_a_circular_list(trouble))
    share = PLAIN_SHARE * STANDSTILL_SHARE if is_brief else LAZY_SHARE
    search = contest.search(steps=contest.settings.steps // share)
    try:
        yield from contest.lead(search, search.answers(prepare))
    except (LimitReached, PrologError) as error:
        if search.answered or search.had_effects:
            contest.leader = search
            raise
        is_news = isinstance(error, LimitReached) and (error.limit == "timeout" or error.so_far is not None)
        if isinstance(error, NeedsItself) or (is_news and isinstance(trouble, LimitReached) and not is_stuck):
            contest.trouble = error.with_traceback(None)
        return False
    return True


def as_prolog(contest: Contest) -> Results:
    """No loop is closed as a guess. It gives the answers that Prolog has besides those given already."""
    limit = contest.trouble
    if not (contest.first.owes_prolog and isinstance(limit, LimitReached)) or limit.limit == "timeout":
        return False
    search, known = contest.search(), Counter(map(variant_key, contest.first.given))
    try:
        for solution in contest.lead(search, search.answers(lambda m: m.turns.never_guess())):
            key = variant_key(solution.as_term()) if known else ()
            if known[key]:
                known[key] -= 1
            else:
                yield solution
    except LimitReached as error:
        if search.answered or error.limit == "timeout":
            raise
        return False
    return True


STRATEGIES = (by_finite_search, by_patient_search, by_plain_search, by_lazy_search, as_prolog)


class _Overtaken(Exception):
    """Ends the first search, since another strategy has a result."""

    def __init__(self, results: Results) -> None:
        self.results = results


class _NotYet(Exception):
    """Ends a dry lazy run, since the first search is still worth waiting for."""


def _beginning_with(solution: Solution, results: Results) -> Results:
    with closing(results):
        yield solution
        return (yield from results)


def _refuses_a_circular_list(error: PrologError) -> bool:
    """As maplist/3 does, which would take the same stream from a resting producer."""
    ball = deref(error.term)
    formal: Any = deref(ball[1]) if is_binary(ball, "error") else None
    return is_binary(formal, "type_error") and is_binary(split_list(formal[2])[1], CONS)


def _ended_in_stages(contest: Contest) -> bool:
    return isinstance(contest.trouble, LimitReached) and contest.trouble.limit in ("stages", "stage_work")


def _finite_proof(contest: Contest, solution: Solution) -> Iterator[Solution]:
    """A proof that the stages had not reached is given before their limit."""
    if _ended_in_stages(contest):
        contest.pending = True
        contest.first.given.append(solution.as_term())
        contest.first.answered = True
        yield solution


def _reached(program: Program, goal: Term) -> list[Key]:
    return call_graph(program).reachable(call.key for call in calls(goal, program.find) if call.key)


def _has_loops_of_its_own(program: Program, goal: Term) -> bool:
    """Whether it reaches a predicate whose loops do not follow plain resolution."""
    reached = _reached(program, goal)
    return any(bends(program, key) or "flexible" in program.predicate(key).declarations for key in reached)


def _is_horn(program: Program, goal: Term) -> bool:
    """Whether it reaches only the program's own predicates and unification, and so raises no error."""
    called = {call.key for call in calls(goal, program.find)}
    called = called.union(*map(call_graph(program).called, _reached(program, goal)))
    return all(key and (program.find(key) or key in (("=", 2), ("true", 0), ("fail", 0))) for key in called)


def _needs_only_prefixes(contest: Contest) -> bool:
    """Whether a dry lazy run soon ends, and the circular answers of its streams would add nothing to it.

    Each of its answers must have read from the streams, and show none. And every goal that rests must have a
    lemma, also on a branch that fails later: the first search may be on its way to that goal's failure or
    error.
    """
    program, goal, *_ = contest.question
    if not reaches_producer(program, goal, is_endless=True) or "effect" in natures(program, goal):
        return False
    return _dry_lazy_run(contest, with_lemmas=False) and _dry_lazy_run(contest, with_lemmas=True)


def _dry_lazy_run(contest: Contest, with_lemmas: bool) -> bool:
    search = contest.search(steps=contest.work // EARLY_LAZY_SHARE)
    shown = [search.live[variable] for name, variable in contest.question.names.items() if name[0] != "_"]

    def prepare(m: Machine) -> None:
        m.is_dry, m.lazy.proves_at_once = True, with_lemmas
        m.lazy.begin()

    def vet(m: Machine) -> None:
        is_shown = m.store.waiters(("", *shown), hidden_too=True)
        if is_shown or m.lazy.chose or not m.lazy.has_been_read or m.steps > contest.work // EARLY_LAZY_SHARE:
            raise _NotYet

    try:
        deque(search.answers(prepare, vet), 0)
    except (LimitReached, PrologError, WouldHaveEffect, _NotYet):
        return False
    return True
