"""Commands that change, show and check the program."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...errors import UsageError
from ...syntax.writer import format_indicator
from ..output.text import comment, plural
from ..views.reports import report_lines, story_lines
from .predicates import chosen_predicates, name_and_arity
from .registry import command

if TYPE_CHECKING:
    from ..toplevel import Shell

_LISTED_PAGES = 20  # times print_lines: the most clauses that :list sends to a terminal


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
    info, *others = chosen_predicates(shell, argument)
    if others:
        raise UsageError(f"say which: {' or '.join(map(str, [info, *others]))}")
    with shell.changes.watched():
        shell.session.forget(info.name, info.arity)
        shell.queries.drop_search()
        shell.display.say(f"forgot {info} and its {plural(info.clauses, 'clause')}")


@command(":reset", "empty the program", "The settings stay, and :recover brings back what you typed.")
def reset(shell: Shell, _: str) -> None:
    shell.recovery.keep(leaving=False)
    shell.queries.drop_search()
    shell.session.reset()
    shell.queries.clear()
    shell.display.say("the program is empty")


@command(
    ":list [NAME[/ARITY]]",
    "show the program, or one predicate",
    "The text reads back, with its declarations. NAME may also be a unit of tests.",
    "listed",
)
def list_(shell: Shell, argument: str) -> None:
    named = name_and_arity(shell, argument) if argument else (None, None)
    chosen = shell.session.predicates()
    if argument:
        is_unit = named[1] is None and named[0] in shell.session.test_units()
        chosen = [] if is_unit else chosen_predicates(shell, argument)
    clauses = sum(info.clauses for info in chosen)
    if shell.display.is_terminal and 0 < _LISTED_PAGES * shell.display.preferences.print_lines < clauses:
        ways = ":save FILE writes them, and :set print_lines 0 shows all"
        shell.display.cut_short(f"{clauses:,} clauses are too many to show; {ways}")
        return
    text = shell.session.listing(*named) or "% the program is empty\n"
    shell.display.show([("code", row)] for row in text.split("\n")[:-1])


@command(
    ":productivity [NAME[/ARITY]]",
    "check the program, or explain one predicate",
    "A row for each predicate: its kind and why, whether it is universal, and whether it is productive, with "
    "the argument or a witness. With a name: the whole story, and what would mend it. See :help productive.",
    "predicate",
)
def productivity(shell: Shell, argument: str) -> None:
    chosen = {(info.name, info.arity) for info in chosen_predicates(shell, argument)} if argument else None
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
