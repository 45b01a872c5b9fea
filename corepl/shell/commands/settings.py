"""Commands that show and change the settings."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...errors import UsageError
from ...settings import CHOICES, LIMITS, MODES
from ..output.text import Line, table
from ..preferences import PREFERENCES
from .registry import command, nearest

if TYPE_CHECKING:
    from ..toplevel import Shell

SETTINGS = {
    "mode": ", ".join(CHOICES["mode"]),
    "occurs": "the occurs check: on, off or error",
    "search": "staged, dfs (the textbook order) or basic (no unrolling)",
    "timeout": "seconds for a command or an answer; 0 for none",
    **LIMITS,
    **PREFERENCES,
}


def toggle_occurs(shell: Shell) -> None:
    shell.session.set(occurs="on" if shell.session.settings.occurs == "off" else "off")


@command(
    ":mode [MODE]",
    "choose the loop rule (F2), or list the modes",
    "Choosing a mode sets the occurs check to that mode's own. :help MODE says more of each.",
    "mode",
)
def mode(shell: Shell, argument: str) -> None:
    if argument:
        _change(shell, "mode", argument)
        return
    current = shell.session.settings.mode
    rows: list[Line] = [
        [("strong", f"* {name}") if name == current else ("", f"  {name}"), ("", each.summary)]
        for name, each in MODES.items()
    ]
    shell.display.show(table(rows, shell.display.width, " "))


@command(
    ":occurs [on|off|error]",
    "set the occurs check, or toggle it (F3)",
    "On, unification refuses to create a cycle; off, X = f(X) succeeds; error raises where on would refuse. "
    "Closing a loop never uses the check.",
    "occurs",
)
def occurs(shell: Shell, argument: str) -> None:
    if argument:
        shell.session.set(occurs=argument)
    else:
        toggle_occurs(shell)
    shell.display.say(f"occurs check {shell.session.settings.occurs}")


@command(
    ":set [NAME VALUE]",
    "search order, limits, print depth",
    "Alone, it lists every setting with its value and meaning. Limits count work, not seconds, so a result "
    "is the same on every machine.",
    "setting",
)
def set_(shell: Shell, argument: str) -> None:
    name, *values = argument.replace("=", " ").split() or [""]
    if name and name not in SETTINGS:
        raise UsageError(f"no setting is called {name}{nearest(name, SETTINGS) or '; :set lists them'}")
    if values:
        _change(shell, name, " ".join(values).replace(",", ""))
        return
    names = [name] if name else SETTINGS
    rows: list[Line] = [
        [("", each), ("strong", _value(shell, each)), ("comment", SETTINGS[each])] for each in names
    ]
    shell.display.show(table(rows, shell.display.width))


def _value(shell: Shell, name: str) -> str:
    value = getattr(shell.display.preferences if name in PREFERENCES else shell.session.settings, name)
    return value if isinstance(value, str) else f"{value:,}".removesuffix(".0")


def _change(shell: Shell, name: str, value: str) -> None:
    if name in PREFERENCES:
        shell.display.preferences.change(name, value)
    else:
        shell.session.set(**{name: value})
    consequence = f", occurs check {shell.session.settings.occurs}" if name == "mode" else ""
    shell.display.say(f"{name} {_value(shell, name)}{consequence}")
