"""Commands that load, change, show and check the program."""

from __future__ import annotations

import os
import re
from itertools import takewhile
from typing import TYPE_CHECKING

from ...api.catalog import PredicateInfo
from ...errors import ParseError, UsageError
from ...loading.files import locate
from ...syntax.writer import format_indicator
from ..external import run_editor
from ..input.file_names import one_path, paths_in
from ..output.text import comment, plural, some
from ..views.reports import report_lines, story_lines
from .registry import command, nearest

if TYPE_CHECKING:
    from ..toplevel import Shell

_LISTED_PAGES = 20  # times print_lines: the most clauses that :list sends to a terminal


def name_and_arity(shell: Shell, argument: str) -> tuple[str, int | None]:
    """``NAME``, ``NAME/ARITY``, or ``NAME//ARITY`` for a grammar rule. A goal stands for its predicate."""
    indicator = re.fullmatch(r"(.+?)\s*(//?)\s*([0-9]{1,9})", argument)
    text = indicator[1] if indicator else argument
    arity = int(indicator[3]) + 2 * (indicator[2] == "//") if indicator else None
    try:
        term = shell.session.parse(text)
    except ParseError:
        return text, arity
    return term.name or text, len(term.args) if term.args else arity


def _chosen(shell: Shell, argument: str) -> list[PredicateInfo]:
    name, arity = name_and_arity(shell, argument)
    every = shell.session.predicates()
    chosen = [info for info in every if info.name == name and arity in (None, info.arity)]
    if chosen:
        return chosen
    if any(shell.session.defines(name, n) for n in (range(10) if arity is None else [arity])):
        raise UsageError(f"{argument} is built in, and no part of the program; see :help {argument}")
    others = [str(info) for info in every if info.name == name]
    advice = f"; there is {', '.join(others)}" if others else nearest(name, {info.name: 0 for info in every})
    raise UsageError(f"the program has no predicate {argument}{advice}")


@command(
    ":load FILE...",
    "consult files; also [file]. and consult(file).",
    "The .pl may be left out. Loading a file again replaces its clauses and no others. A bad clause is "
    "reported, and the rest still loads.",
    "file",
)
def load(shell: Shell, argument: str) -> None:
    shell.changes.load(paths_in(argument))


@command(":reload", "load every file again", "Clauses typed at the prompt stay.")
def reload(shell: Shell, _: str) -> None:
    if not shell.session.files:
        raise UsageError("no file is loaded; :load FILE loads one")
    shell.changes.load(shell.session.files)


@command(
    ":add CLAUSE",
    "add a fact or a rule",
    "A rule needs no command: type it as it is. A fact does, because alone it is a query. [user]. takes "
    "clauses until Ctrl-D, and a pasted program is added whole.",
    "goal",
)
def add(shell: Shell, argument: str) -> None:
    shell.changes.add(argument, shell.keyboard.first_line(argument))


@command(
    ":forget NAME/ARITY",
    "remove a predicate",
    "Its declarations go too. No file changes, so :reload brings back what a file defines.",
    "predicate",
)
def forget(shell: Shell, argument: str) -> None:
    info, *others = _chosen(shell, argument)
    if others:
        raise UsageError(f"say which: {' or '.join(map(str, [info, *others]))}")
    with shell.changes.watched():
        shell.session.forget(info.name, info.arity)
        shell.queries.drop_search()
        shell.display.say(f"forgot {info} and its {plural(info.clauses, 'clause')}")


@command(":reset", "empty the program", "The mode, the occurs check and the other settings stay.")
def reset(shell: Shell, _: str) -> None:
    shell.session.reset()
    shell.queries.clear()
    shell.display.say("the program is empty")


@command(
    ":list [NAME[/ARITY]]",
    "show the program, or one predicate",
    "The text reads back, with its declarations.",
    "predicate",
)
def list_(shell: Shell, argument: str) -> None:
    chosen = _chosen(shell, argument) if argument else shell.session.predicates()
    clauses = sum(info.clauses for info in chosen)
    if shell.display.is_terminal and 0 < _LISTED_PAGES * shell.display.preferences.print_lines < clauses:
        ways = ":save FILE writes them, and :set print_lines 0 shows all"
        shell.display.cut_short(f"{clauses:,} clauses are too many to show; {ways}")
        return
    if argument:
        text = "\n".join(shell.session.listing(info.name, info.arity) for info in chosen)
    else:
        text = shell.session.listing() or "% the program is empty\n"
    shell.display.show([("code", row)] for row in text.split("\n")[:-1])


@command(
    ":edit [FILE]",
    "edit a file, then load it",
    "Without a name it opens the last file loaded. The editor is the one in VISUAL or EDITOR.",
    "file",
)
def edit(shell: Shell, argument: str) -> None:
    if not argument and not shell.session.files:
        raise UsageError("no file is loaded; :edit FILE opens one, new or old")
    path = one_path(argument) if argument else shell.session.files[-1]
    path = locate(path) or path
    with shell.clock.paused(), shell.keyboard.released():
        run_editor(path)
    if os.path.exists(path):
        shell.changes.load([path])
    else:
        shell.display.say(f"{path} was not saved, so nothing was loaded")


@command(
    ":save FILE",
    "write out what was typed, and the rest of the program",
    "The file loads back to the same program: clauses, declarations and operators, but no comments. "
    ":save --typed FILE leaves out what came from files. It asks before it overwrites; :save --force FILE "
    "does not.",
    "file",
)
def save(shell: Shell, argument: str) -> None:
    flags = list(takewhile(lambda word: word.startswith("--"), argument.split()))
    if unknown := set(flags) - {"--force", "--typed"}:
        raise UsageError(f":save knows --force and --typed, but not {min(unknown)}")
    path = one_path("".join(argument.split(None, len(flags))[len(flags) :]))
    if os.path.isfile(path) and "--force" not in flags:
        is_source = os.path.realpath(path) in shell.session.files
        warning = (
            f"{path} is loaded, and would lose its comments and goals" if is_source else f"{path} exists"
        )
        if not shell.keyboard.interactive:
            raise UsageError(f"{warning}; :save --force {argument} overwrites it")
        with shell.clock.paused():
            if not shell.keyboard.confirm(f"{warning}. Overwrite it?"):
                shell.display.say("not saved")
                return
    typed = "--typed" in flags
    clauses = plural(shell.session.save(path, typed=typed), "clause")
    files = [] if typed else [os.path.basename(file) for file in shell.session.files]
    shell.display.say(f"saved {clauses} in {path}" + f", including those of {some(files)}" * bool(files))


@command(
    ":productivity [NAME[/ARITY]]",
    "check the program, or explain one predicate",
    "A row for each predicate: its kind and why, whether it is universal, and whether it is productive, with "
    "the argument or a witness. With a name: the whole story, and what would mend it. See :help productive.",
    "predicate",
)
def productivity(shell: Shell, argument: str) -> None:
    chosen = {(info.name, info.arity) for info in _chosen(shell, argument)} if argument else None
    report, width = shell.session.report(), shell.display.width
    if chosen:
        rows = [row for row in report.predicates if (row.name, row.arity) in chosen]
        shell.display.show(line for row in rows for line in story_lines(row, width))
        return
    lines = report_lines(report, width)
    if culprit := next((row for row in report.predicates if row.productive != "yes"), None):
        name = format_indicator((culprit.name, culprit.arity))
        lines += comment(f":productivity {name} gives the whole story", width)
    shell.display.show(lines)
    for warning in report.warnings:
        shell.display.warning(warning)
