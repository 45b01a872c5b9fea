"""Declares commands and runs them by name."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import nullcontext
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from ...errors import UsageError

if TYPE_CHECKING:
    from ..toplevel import Shell

Handler: TypeAlias = Callable[["Shell", str], None]
Argument: TypeAlias = Literal[
    "",
    "file",
    "source",
    "predicate",
    "listed",
    "goal",
    "mode",
    "occurs",
    "switch",
    "setting",
    "sample",
    "topic",
]

_ALIASES = {
    "": "help",
    "?": "help",
    "h": "help",
    "q": "quit",
    "exit": "quit",
    "halt": "quit",
    "l": "load",
    "r": "reload",
}


class Command(NamedTuple):
    name: str
    parameters: str
    summary: str
    details: str
    completes: Argument
    handler: Handler
    asks: bool  # whether it runs a query or works on its result, within the limit on memory

    @property
    def usage(self) -> str:
        return f":{self.name} {self.parameters}".rstrip()


COMMANDS: dict[str, Command] = {}


def command(
    usage: str, summary: str, details: str, completes: Argument = "", *, asks: bool = False
) -> Callable[[Handler], Handler]:
    """Register a handler, which gets the shell and the rest of the line. ``[...]`` is optional."""

    def register(handler: Handler) -> Handler:
        name, _, parameters = usage.removeprefix(":").partition(" ")
        COMMANDS[name] = Command(name, parameters, summary, details, completes, handler, asks)
        return handler

    return register


def nearest(word: str, choices: Iterable[str], prefix: str = "") -> str:
    """The end of a message that suggests what a word was meant to be; empty if nothing is near."""
    from difflib import get_close_matches

    choices = list(choices)
    near = [choice for choice in choices if word and choice.startswith(word)][:3]
    near = near or get_close_matches(word.lower(), choices, 1)
    return f"; did you mean {' or '.join(prefix + choice for choice in near)}?" if near else ""


def run_command(shell: Shell, name: str, argument: str) -> None:
    found = COMMANDS.get(_ALIASES.get(name, name))
    if found is None:
        raise UsageError(f"there is no command :{name}{nearest(name, COMMANDS, ':') or '; :help lists them'}")
    if argument and not found.parameters:
        raise UsageError(f":{found.name} takes no argument")
    if not argument and found.parameters and not found.parameters.startswith("["):
        raise UsageError(f":{found.name} needs more: {found.usage}")
    with shell.clock.asking(shell.session.settings) if found.asks else nullcontext():
        found.handler(shell, argument)
