"""Commands that show why: an answer's proof and graph, the steps of a search, and the modes side by side."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING

from ...api.pictures import MAX_SVG_NODES, graph_dot, proof_dot, to_svg
from ...api.saving import write_atomically
from ...errors import UsageError
from ..input.file_names import one_path
from ..output.text import plural
from ..views.answers import verdict_lines
from ..views.comparison import comparison_lines
from ..views.proofs import graph_lines, proof_lines
from .registry import command

if TYPE_CHECKING:
    from ..toplevel import Shell

_HIDDEN_STEPS = 5  # a proof's size also counts the library's own checks, which are not drawn

_PICTURE_FILES = "FILE.dot is for Graphviz, and FILE.svg is drawn by it. Either is overwritten."


@command(
    ":proof [FILE.dot|.svg]",
    "the last answer's proof, with its back edges",
    "Each step is a rewriting (the head matched), a substitution (it bound the goal's variables), a "
    f"built-in, or a loop back to the ancestor of that number. {_PICTURE_FILES}",
    "file",
)
def proof(shell: Shell, argument: str) -> None:
    path = argument and _picture_path(argument)
    last, display = shell.queries.last_answer(), shell.display
    _check_size(path, (last.proof_size or 0) // _HIDDEN_STEPS)  # before the work of building it
    roots = last.proof()
    if path:
        steps = [step for root in roots for step in root.walk()]
        _draw(shell, path, len(steps), lambda: proof_dot(steps, last.verdict.name, last.verdict.reason))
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
    path = argument and _picture_path(argument)
    found = shell.queries.last_answer().graph()
    if not found.roots:
        raise UsageError("the last answer binds no variable, so there is nothing to draw")
    if path:
        _draw(shell, path, len(found), lambda: graph_dot(found))
    else:
        shell.display.show(graph_lines(found, shell.display.preferences, shell.display.width))


def _picture_path(argument: str) -> str:
    path = one_path(argument)
    if os.path.splitext(path)[1].lower() not in (".dot", ".svg"):
        raise UsageError(f"the file's name must end in .dot or .svg, and {path} does not")
    return path


def _is_svg(path: str) -> bool:
    return path.lower().endswith(".svg")


def _check_size(path: str, nodes: int) -> None:
    if _is_svg(path) and nodes > MAX_SVG_NODES:
        raise UsageError(f"over {MAX_SVG_NODES:,} nodes are too many to lay out; write FILE.dot")


def _draw(shell: Shell, path: str, nodes: int, dot: Callable[[], str]) -> None:
    _check_size(path, nodes)
    write_atomically(path, to_svg(dot()) if _is_svg(path) else dot())
    shell.display.say(f"wrote {plural(nodes, 'node')} to {path}")


@command(
    ":trace [on|off]",
    "show each step of a search",
    "It shows rewriting, substitution and loop steps with their depth, and which half of the loop test "
    "refused an ancestor. A long trace waits for a key after print_lines steps. Alone, it toggles.",
    "switch",
)
def trace(shell: Shell, argument: str) -> None:
    if argument not in ("", "on", "off"):
        raise UsageError(f":trace takes on or off, not {argument}")
    shell.queries.tracing = argument == "on" if argument else not shell.queries.tracing
    shell.display.say("tracing is on from the next query" if shell.queries.tracing else "tracing is off")


@command(
    ":compare GOAL",
    "a goal's first result and verdict in each mode",
    "Each mode runs with its own occurs check, silently, and with the small limits of compare_steps. Changes "
    "to the clauses are undone.",
    "goal",
)
def compare(shell: Shell, argument: str) -> None:
    steps = shell.display.preferences.compare_steps
    outcomes = shell.session.compare(argument, steps=steps, last=shell.queries.last)
    shell.display.show(comparison_lines(outcomes, steps, shell.display.width))
