"""What a user of SWI-Prolog types as a goal to work the toplevel, such as ``make.`` and ``help(append).``"""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING

from ...api.values import Term
from ...errors import UsageError
from ...terms.core import Key
from ..output.text import MARGIN, paragraph
from .explanations import trace
from .files import edit, edit_file, program_path
from .help import apropos, help_

if TYPE_CHECKING:
    from ..toplevel import Shell


def _make(shell: Shell, _: str) -> None:
    if changed := shell.session.changed_files():
        shell.changes.load(changed)
    else:
        shell.display.say("no file has changed")


def _edit(shell: Shell, argument: str) -> None:
    if argument.startswith("file("):
        edit_file(
            shell, program_path(shell, os.path.expanduser(_text(shell.session.parse(argument).args[0])))
        )
    else:
        edit(shell, f'"{argument}"' if " " in argument else argument)


def _ls(shell: Shell, argument: str) -> None:
    from glob import escape, glob

    path = os.path.expanduser(argument)
    is_folder = os.path.isdir(path or ".")
    found = glob(os.path.join(escape(path), "*") if is_folder else path)
    if not found and not is_folder:
        raise UsageError(f"there is no file or folder {argument}")
    names = [(os.path.basename(each) if is_folder else each) + "/" * os.path.isdir(each) for each in found]
    shell.display.show(paragraph("  ".join(sorted(names)), shell.display.width, lead=MARGIN) if names else [])


def _pwd(shell: Shell, _: str) -> None:
    try:
        shell.display.say(os.getcwd())
    except OSError:
        raise UsageError("the working folder is gone; cd(Folder). goes to another") from None


def _cd(shell: Shell, argument: str) -> None:
    try:
        os.chdir(os.path.expanduser(argument or "~"))
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise UsageError(f"cannot go to {argument}: {reason.lower()}") from None
    _pwd(shell, "")


HABITS: dict[Key, Callable[[Shell, str], None]] = {
    ("make", 0): _make,
    ("trace", 0): lambda shell, _: trace(shell, "on"),
    ("notrace", 0): lambda shell, _: trace(shell, "off"),
    ("nodebug", 0): lambda shell, _: trace(shell, "off"),
    ("apropos", 1): apropos,
    ("pwd", 0): _pwd,
    **{
        (name, arity): handler
        for name, handler in {"help": help_, "edit": _edit, "ls": _ls, "cd": _cd}.items()
        for arity in (0, 1)
    },
}


def follow_habit(shell: Shell, goal: Term) -> None:
    HABITS[goal.name or "", len(goal.args)](shell, _text(goal.args[0]) if goal.args else "")


def _text(term: Term) -> str:
    """An atom or a string without its quotes, and a term such as ``run/2`` or ``../lib`` as it is written."""
    return term.to_python() if term.kind in ("atom", "string") and term != [] else str(term).replace(" ", "")
