"""What the command line asks for, done to the end: each job returns an exit status."""

from __future__ import annotations

import re
import sys
from argparse import Namespace

from ..errors import Halt, LimitReached
from ..session import Session
from .clock import Clock
from .display import Display
from .exits import ERROR, INTERRUPTED, NO, UNKNOWN, YES
from .failures import describe
from .preferences import PREFERENCES, TERMINAL_PRINT_LENGTH, Preferences
from .search import Search

_CHECK_STATUS = {"yes": YES, "no": NO, "unknown": UNKNOWN}


def run(options: Namespace) -> int:
    display_class = Display
    if options.json:
        from .json_display import JsonDisplay

        display_class = JsonDisplay
    display = display_class(Preferences(), options.quiet)
    job = _Job(options, display)
    try:
        status = job.run()
    except LimitReached as limit:
        display.limit(str(limit), job.found)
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


def _as_flags(advice: str) -> str:
    advice = re.sub(r"(?<!\S):set (\w+) (\S+)", r"--set \1=\2", advice).replace(
        "--set timeout=", "--timeout "
    )
    return re.sub(r"(?<!\S):(observe|occurs|mode|unfold)\b", r"--\1", advice)


class _Job:
    def __init__(self, options: Namespace, display: Display) -> None:
        self.options, self.display = options, display
        self.clock = Clock(display)
        self.session = Session(
            console=display, on_diagnostic=display.diagnostic, on_progress=self.clock.count
        )
        self.search: Search | None = None
        self.load_failed = False

    @property
    def found(self) -> int:
        return self.search.found if self.search else 0

    def run(self) -> int:
        options = self.options
        if options.goal is None and not options.check:
            return self._shell()
        self.display.reword = _as_flags
        self._configure()
        with self.clock.running(self.session.settings):
            for path in options.files:
                result = self.session.consult(path, strict=False, run_goals=not options.check)
                self.load_failed |= any(diagnostic.level == "error" for diagnostic in result.diagnostics)
            self._insist()
            return self._check() if options.check else self._goal(re.sub(r"^\s*\?-", "", options.goal))

    def _configure(self) -> None:
        flags = {name: getattr(self.options, name) for name in ("mode", "occurs", "search", "timeout")}
        changes = {name: value for name, value in flags.items() if value is not None}
        for name, value in self.options.set:
            if name in PREFERENCES:
                self.display.preferences.change(name, value)
            else:
                changes[name] = value
        self.session.set(**changes)

    def _insist(self) -> None:
        """``--occurs`` outranks a flag that a file sets."""
        if self.options.occurs:
            self.session.set(occurs=self.options.occurs)

    def _check(self) -> int:
        report = self.session.report()
        for warning in report.warnings:
            self.display.warning(warning)
        self.display.check(report)
        return _CHECK_STATUS[report.productive]

    def _goal(self, goal: str) -> int:
        if self.options.observe:
            observation = self.session.observe(goal, self.options.observe)
            if observation:
                self.display.observation(observation)
            else:
                self.display.exhausted(0, occurs_refused=False)
            return YES if observation else NO
        self.search = Search(self.session.query(goal), self.display, self.options.unfold)
        self.search.show(self.options.count)
        self.search.stop()
        return YES if self.found else NO

    def _shell(self) -> int:
        from .toplevel import Shell

        if sys.stdin.isatty() and self.display.is_terminal:
            self.display.preferences.print_length = TERMINAL_PRINT_LENGTH
        self._configure()
        shell = Shell(self.session, self.display, self.clock, self.options.count)
        shell.open(self.options.files)
        self._insist()
        with self.clock.running(self.session.settings):
            succeeded = self.session.run_main()
        if succeeded is None:
            shell.run(simple=self.options.json)
        return NO if succeeded is False else YES
