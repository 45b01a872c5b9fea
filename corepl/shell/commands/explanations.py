"""Commands that show why: an answer's proof and graph, the steps of a search, and the modes side by side."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING

from ...api.answers import Answer
from ...api.pictures import MAX_SVG_NODES, graph_dot, is_picture, proof_dot, to_svg
from ...api.saving.disk import back_up, check_writable, encoded, read_bytes, write_atomically
from ...errors import UsageError
from ..input.file_names import one_path, take_flags
from ..output.text import plural
from ..views.answers import CALM, verdict_lines
from ..views.comparison import comparison_lines
from ..views.proofs import graph_lines, proof_lines
from .files import may_overwrite
from .registry import command

if TYPE_CHECKING:
    from ..toplevel import Shell

_HEAD = 1_000  # bytes that tell a picture from another file
_HIDDEN_STEPS = 5  # a proof's size also counts the library's own checks, which are not drawn

_PICTURE_FILES = (
    "FILE.dot is for Graphviz, and FILE.svg is drawn by it. An earlier picture is overwritten. Any other "
    "file is only if you agree or give --force, and a backup is kept."
)


@command(
    ":proof [FILE.dot|.svg]",
    "the last answer's proof, with its back edges",
    "Each step is a rewriting (the head matched), a substitution (it bound the goal's variables), a "
    "built-in, or a loop back to the ancestor of that number. A goal that is proved once and shared "
    f"refers to its number. {_PICTURE_FILES}",
    "file",
    asks=True,
)
def proof(shell: Shell, argument: str) -> None:
    path = argument and _picture_path(argument)
    last, display = shell.queries.last_answer(), shell.display
    _check_size(path, (last.proof_size or 0) // _HIDDEN_STEPS)  # before the work of building it
    roots = last.proof()
    if path:
        steps = [step for root in roots for step in root.walk()]
        _draw(
            shell,
            f":proof {argument}",
            len(steps),
            lambda: proof_dot(steps, *_caption(last)),
        )
    else:
        display.show(
            proof_lines(roots, display.preferences, display.width) + verdict_lines(last, display.width)
        )


@command(
    ":why",
    "after false, the chain of goals that failed",
    "Each goal fails because the next one does, in the clause at the place shown, down to a goal that no "
    "clause fits. Where a goal has several clauses, one short chain stands for all.",
    asks=True,
)
def why(shell: Shell, _: str) -> None:
    shell.queries.why()


@command(
    ":graph [FILE.dot|.svg]",
    "the last answer's term graph",
    f"The graph is minimal: equal subterms are one node. {_PICTURE_FILES}",
    "file",
    asks=True,
)
def graph(shell: Shell, argument: str) -> None:
    path = argument and _picture_path(argument)
    found = shell.queries.last_answer().graph()
    if not found.roots:
        raise UsageError("the last answer binds no variable, so there is nothing to draw")
    if path:
        _draw(shell, f":graph {argument}", len(found), lambda: graph_dot(found))
    else:
        shell.display.show(graph_lines(found, shell.display.preferences, shell.display.width))


def _caption(answer: Answer) -> tuple[str, str]:
    verdict = answer.verdict
    return (CALM, "its loops are on declared predicates") if verdict.calm else (verdict.name, verdict.reason)


def _picture_path(argument: str) -> str:
    path = one_path(take_flags(argument, "--force")[1])
    if os.path.splitext(path)[1].lower() not in (".dot", ".svg"):
        raise UsageError(f"the file's name must end in .dot or .svg, and {path} does not")
    check_writable(path)
    return path


def _is_svg(path: str) -> bool:
    return path.lower().endswith(".svg")


def _check_size(path: str, nodes: int) -> None:
    if _is_svg(path) and nodes > MAX_SVG_NODES:
        raise UsageError(f"over {MAX_SVG_NODES:,} nodes are too many to lay out; write FILE.dot")


def _draw(shell: Shell, entry: str, nodes: int, dot: Callable[[], str]) -> None:
    argument = entry.partition(" ")[2]
    path, is_forced = _picture_path(argument), bool(take_flags(argument, "--force")[0])
    _check_size(path, nodes)
    picture, old = to_svg(dot()) if _is_svg(path) else dot(), read_bytes(path)
    kept = ""
    if old and not is_picture(old[:_HEAD].decode("latin-1")):
        warning = f"{path} is no picture of corepl's, and would lose all that it holds"
        if not (is_forced or may_overwrite(shell, warning, f"{entry} --force")):
            return
        kept = f"; the old file is kept as {back_up(path)}"
    write_atomically(path, encoded(picture))
    shell.display.say(f"wrote {plural(nodes, 'node')} to {path}{kept}")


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
    "Each mode runs with its own occurs check, silently, and with the small limits of compare_steps. It "
    "leaves no trace on clauses, global variables, streams or files.",
    "goal",
    asks=True,
)
def compare(shell: Shell, argument: str) -> None:
    steps = shell.display.preferences.compare_steps
    outcomes = shell.session.compare(argument, steps=steps, last=shell.queries.last)
    shell.display.show(comparison_lines(outcomes, steps, shell.display.width))
