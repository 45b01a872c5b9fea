"""What the command line asks for, done to the end: each job returns an exit status."""

from __future__ import annotations

import sys
from argparse import Namespace

from ..errors import Halt, LimitReached, UsageError
from ..loading import LoadResult
from ..session import Session
from .exits import ERROR, INTERRUPTED, NO, UNKNOWN, YES
from .output.clock import Clock
from .output.display import Display
from .output.failures import describe
from .preferences import PREFERENCES, TERMINAL_PRINT_LENGTH, Preferences
from .search import Search

_CHECK_STATUS = {"yes": YES, "no": NO, "unknown": UNKNOWN}


def run_job(options: Namespace) -> int:
    display_class = Display
    if options.json:
        from .output.json_display import JsonDisplay

        display_class = JsonDisplay
    display = display_class(Preferences(), options.quiet)
    job = _Job(options, display)
    try:
        status = job.run()
    except LimitReached as limit:
        if job.search:
            job.search.cut(limit)
        else:
            display.limit(limit)
        status = YES if job.found else UNKNOWN
    except Halt as halt:
        display.halted(str(halt))
        return halt.code
    except KeyboardInterrupt:
        display.error("interrupted")
        return INTERRUPTED
    except Exception as error:
        display.error(describe(error))
        return ERROR
    finally:
        if display.is_terminal:
            display.finish_line()
        display.flush()
    return ERROR if job.load_failed else status


class _Job:
    def __init__(self, options: Namespace, display: Display) -> None:
        self.options, self.display = options, display
        self.clock = Clock(display)
        self.session = Session(
            console=display,
            on_diagnostic=display.diagnostic,
            on_progress=self.clock.count,
            on_test=self._on_test,
        )
        self.search: Search | None = None
        self.load_failed = False

    @property
    def found(self) -> int:
        return self.search.found if self.search else 0

    def run(self) -> int:
        options, session = self.options, self.session
        if options.goal is not None or options.check:
            self.display.has_commands = False
        elif sys.stdin.isatty() and self.display.is_terminal:
            self.display.preferences.print_length = TERMINAL_PRINT_LENGTH
        chosen = self._configure()
        with self.clock.running(session.settings):
            loads = [
                session.consult(path, strict=False, run_goals=not options.check) for path in options.files
            ]
            self.load_failed = any(each.level == "error" for load in loads for each in load.diagnostics)
            # The command line outranks a flag that a file sets.
            session.set(**{name: chosen[name] for name in ("occurs", "search") if name in chosen})
            if options.check:
                return self._check()
            if options.goal is not None:
                for warning in session.warnings():
                    self.display.warning(warning)
                with self.clock.asking(session.settings):
                    return self._goal(options.goal)
            if (succeeded := session.run_main()) is not None:
                return YES if succeeded else NO
        return self._shell(loads)

    def _on_test(self) -> None:
        self.clock.extend()
        self.display.relays_advice = True

    def _configure(self) -> dict[str, str]:
        flags = {name: getattr(self.options, name) for name in ("mode", "occurs", "search", "timeout")}
        changes = {name: value for name, value in flags.items() if value is not None}
        for name, value in self.options.set:
            if name in PREFERENCES:
                self.display.preferences.change(name, value)
            else:
                changes[name] = value
        self.session.set(**changes)
        return changes

    def _check(self) -> int:
        report = self.session.report()
        for warning in report.warnings:
            self.display.warning(warning)
        self.display.check(report)
        return _CHECK_STATUS[report.productive]

    def _goal(self, goal: str) -> int:
        if self.options.observe:
            with self.display.searching() as watch:
                observation = self.session._observe(goal, self.options.observe, None, {}, watch)
            self.display.observed(observation)
            return YES if observation else NO
        self.search = Search(self.session.query(goal), self.display, self.options.unfold)
        self.search.show(self.options.count)
        self.search.answers.close()
        self.search.stop()
        if self.options.why and self.search.is_false:
            self._why(self.search)
        return YES if self.found else NO

    def _why(self, search: Search) -> None:
        """The goal is false, whatever becomes of the explanation."""
        try:
            self.display.why(search.answers.why())
        except (LimitReached, UsageError) as error:
            self.display.warning(f"there is no explanation: {error}")

    def _shell(self, loads: list[LoadResult]) -> int:
        from .toplevel import Shell

        self.load_failed = False  # the shell is where such errors get mended
        Shell(self.session, self.display, self.clock, self.options.count).run(loads, simple=self.options.json)
        return YES
