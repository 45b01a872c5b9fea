"""Commands that look closer at the last answer, or ask a goal in another way."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING

from ...errors import UsageError
from ..files import one_path, to_svg, write_atomically
from ..preferences import DEFAULT_ROUNDS, whole_number
from ..text import plural
from ..views.answers import comparison_lines, verdict_lines
from ..views.pictures import graph_dot, proof_dot
from ..views.proofs import graph_lines, proof_lines
from .registry import command

if TYPE_CHECKING:
    from ..toplevel import Shell

MAX_SVG_NODES = 1_000

_PICTURE_FILES = "FILE.dot is for Graphviz, and FILE.svg is drawn by it. Either is overwritten."


@command(
    ":answer",
    "the last answer whole, with its full verdict",
    "Its equations are those of the minimal graph. With the occurs check off they read back as a query.",
)
def answer(shell: Shell, _: str) -> None:
    last = shell.last_answer()
    shell.display.whole(last)
    shell.display.show(verdict_lines(last, shell.display.width))


@command(
    ":whole",
    "print a shortened result in full (F4)",
    "The settings print_length and print_depth say when a term is shortened.",
)
def whole(shell: Shell, _: str) -> None:
    shell.display.whole(shell.display.shortened or shell.last_answer())


@command(":next [N]", "further answers to the last query", "One by default; 0 asks for all.")
def next_(shell: Shell, argument: str) -> None:
    count = whole_number(argument or "1", "the number of answers")
    search = shell.search
    if search is None:
        raise UsageError(
            "the program has changed; ask again" if shell.last_query else "there is no query yet"
        )
    if not search.is_open:
        shell.display.say("the search of the last query is over")
        return
    shell.more(count)
    search.stop()


@command(
    ":unfold [N]",
    "the last answer's prefix after N rounds",
    "It replays the proof by ordinary resolution, going round each loop once more in each round, and shows "
    f"the substitution of every round. This is the paper's decircularization. N is {DEFAULT_ROUNDS} by "
    "default.",
)
def unfold(shell: Shell, argument: str) -> None:
    rounds = whole_number(argument or str(DEFAULT_ROUNDS), "the number of rounds", 1)
    shell.display.unfolding(shell.last_answer().unfold(rounds))


@command(
    ":observe N [GOAL]",
    "the first N cells of streams that need not repeat",
    "It runs fair S-resolution until that much is known, on the last query if no goal is given. The result "
    "is a prefix, not a proof: the goal may still fail further on.",
    "goal",
)
def observe(shell: Shell, argument: str) -> None:
    number, *goal = argument.split(None, 1)
    if not number[0].isdigit():
        raise UsageError("the number of cells comes first, as in :observe 10 from(0,X)")
    cells = whole_number(number, "the number of cells", 1)
    if goal:
        shell.last_query, shell.search = (goal[0], shell.last), None
    if shell.last_query is None:
        raise UsageError("there is no query yet; :observe N GOAL names one")
    text, last = shell.last_query
    shell.display.observed(shell.session.observe(text, cells, last=last))


@command(
    ":truncate N",
    "the last answer cut at depth N",
    "As in the paper, ◇ stands for every subterm at that depth. The root is at depth 0, and each cell of a "
    "list is one level deeper than the one before.",
)
def truncate(shell: Shell, argument: str) -> None:
    shell.display.bindings(shell.last_answer().truncate(whole_number(argument, "the depth")))


@command(
    ":proof [FILE.dot|.svg]",
    "the last answer's proof, with its back edges",
    "Each step is a rewriting (the head matched), a substitution (it bound the goal's variables), a "
    f"built-in, or a loop back to the ancestor of that number. {_PICTURE_FILES}",
    "file",
)
def proof(shell: Shell, argument: str) -> None:
    last, display = shell.last_answer(), shell.display
    roots = last.proof()
    if argument:
        steps = [step for root in roots for step in root.walk()]
        _draw(shell, argument, len(steps), lambda: proof_dot(steps, last.verdict.name, last.verdict.reason))
    else:
        display.show(
            proof_lines(roots, display.preferences, display.width) + verdict_lines(last, display.width)
        )


@command(
    ":graph [FILE.dot|.svg]",
    "the last answer's term graph",
    f"The graph is minimal: equal subterms are one node. {_PICTURE_FILES}",
    "file",
)
def graph(shell: Shell, argument: str) -> None:
    found = shell.last_answer().graph()
    if not found.roots:
        raise UsageError("the last answer has no variable to draw")
    if argument:
        _draw(shell, argument, len(found), lambda: graph_dot(found))
    else:
        shell.display.show(graph_lines(found, shell.display.preferences, shell.display.width))


def _draw(shell: Shell, argument: str, nodes: int, dot: Callable[[], str]) -> None:
    path = one_path(argument)
    suffix = os.path.splitext(path)[1].lower()
    if suffix not in (".dot", ".svg"):
        raise UsageError(f"the file's name must end in .dot or .svg, and {path} does not")
    if suffix == ".svg" and nodes > MAX_SVG_NODES:
        raise UsageError(f"{nodes:,} nodes are too many to lay out (over {MAX_SVG_NODES:,}); write FILE.dot")
    write_atomically(path, to_svg(dot()) if suffix == ".svg" else dot())
    shell.display.say(f"wrote {plural(nodes, 'node')} to {path}")


@command(
    ":trace [on|off]",
    "show each step of a search",
    "It shows rewriting, substitution and loop steps with their depth, and which half of the loop test "
    "refused an ancestor. Alone, it toggles.",
    "switch",
)
def trace(shell: Shell, argument: str) -> None:
    if argument not in ("", "on", "off"):
        raise UsageError(f":trace takes on or off, not {argument}")
    shell.tracing = argument == "on" if argument else not shell.tracing
    shell.display.say("tracing is on from the next query" if shell.tracing else "tracing is off")


@command(
    ":compare GOAL",
    "a goal's first result and verdict in each mode",
    "Each mode runs with its own occurs check, silently, and with the small limits of compare_steps. Changes "
    "to the clauses are undone.",
    "goal",
)
def compare(shell: Shell, argument: str) -> None:
    steps = shell.display.preferences.compare_steps
    outcomes = shell.session.compare(argument, steps=steps, last=shell.last)
    shell.display.show(comparison_lines(outcomes, steps, shell.display.width))
