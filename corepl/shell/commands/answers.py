"""Commands that go on from the last query: its answers, and their prefixes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...errors import UsageError
from ..preferences import DEFAULT_ROUNDS, whole_number
from ..views.answers import verdict_lines
from .registry import command

if TYPE_CHECKING:
    from ..toplevel import Shell


@command(
    ":answer",
    "the last answer, with its full verdict",
    "Its equations are those of the minimal graph. With the occurs check off they read back as a query.",
    asks=True,
)
def answer(shell: Shell, _: str) -> None:
    last = shell.queries.last_answer()
    shell.display.bindings(last)
    shell.display.show(verdict_lines(last, shell.display.width))


@command(
    ":whole",
    "print a shortened result in full (F4)",
    "The settings print_length and print_depth say when a term is shortened.",
    asks=True,
)
def whole(shell: Shell, _: str) -> None:
    shell.queries.whole()


@command(
    ":next [N]",
    "further answers to the last query",
    "One by default; 0 asks for all. A ; alone is :next too.",
    asks=True,
)
def next_(shell: Shell, argument: str) -> None:
    shell.queries.resume(whole_number(argument or "1", "the number of answers"))


@command(
    ":unfold [N]",
    "the last answer's prefix after N rounds",
    "It replays the proof by ordinary resolution, going round each loop once more in each round, and shows "
    f"the substitution of every round. This is the paper's decircularization. N is {DEFAULT_ROUNDS} by "
    "default.",
    asks=True,
)
def unfold(shell: Shell, argument: str) -> None:
    rounds = whole_number(argument or str(DEFAULT_ROUNDS), "the number of rounds", 1)
    shell.display.unfolding(shell.queries.last_answer().unfold(rounds))


@command(
    ":observe N [GOAL]",
    "the first N cells of streams that need not repeat",
    "It runs fair S-resolution until that much is known, on the last query if no goal is given. The result "
    "is a prefix, not a proof: the goal may still fail further on.",
    "goal",
    asks=True,
)
def observe(shell: Shell, argument: str) -> None:
    number, *goal = argument.split(None, 1)
    if not number[0].isdigit():
        raise UsageError("the number of cells comes first, as in :observe 10 from(0,X)")
    shell.queries.observe(whole_number(number, "the number of cells", 1), *goal)


@command(
    ":truncate N",
    "the last answer cut at depth N",
    "As in the paper, ◇ stands for every subterm at that depth. The root is at depth 0, and each cell of a "
    "list is one level deeper than the one before.",
    asks=True,
)
def truncate(shell: Shell, argument: str) -> None:
    shell.display.bindings(shell.queries.last_answer().truncate(whole_number(argument, "the depth")))
