"""The keys on offer when the shell waits, and the hints that list them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

Hint: TypeAlias = Sequence[tuple[str, str]]
"""Keys, each with what it does."""

_NEXT = dict.fromkeys((";", " ", "n", "\t"), "next")


class Menu(NamedTuple):
    actions: Mapping[str, str]
    """The action of each key. Any other key means ``stop``."""
    hints: Sequence[Hint]
    """The longest first."""
    unattended: str
    """The action when nobody can be asked."""

    def hint(self, width: int) -> Hint:
        fits = (hint for hint in self.hints if sum(len(key) + len(does) + 4 for key, does in hint) < width)
        return next(fits, self.hints[-1])


def answer_menu(shortened: bool) -> Menu:
    whole = [("w", "whole")] * shortened
    rest = [("u", "unfold"), *whole, (":", "command"), ("Enter", "stop")]
    hints = [
        [("; space n", "next"), ("f", "five more"), *rest],
        [(";", "next"), ("f", "five"), *rest],
        [(";", "next"), ("u", "unfold"), *whole, (".", "stop")],
        [(";", "next"), (".", "stop")],
    ]
    return Menu({**_NEXT, "f": "five", "u": "unfold", "w": "whole"}, hints, "stop")


PAGE_MENU = Menu(
    {**_NEXT, "\r": "next", "a": "all", "q": "quit"},
    [[("space", "next page"), ("a", "all the rest"), ("q", "quit")], [("space", "more"), ("q", "quit")]],
    "all",
)

TRACE_MENU = Menu(
    {**_NEXT, "l": "leap"},
    [
        [("; space", "more steps"), ("l", "leap on without the trace"), ("Enter", "stop")],
        [(";", "more"), ("l", "leap"), (".", "stop")],
    ],
    "leap",
)
