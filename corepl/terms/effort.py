"""The tally of work on large values, which one inference can do any amount of.

Whatever walks or builds a term, a text or a long integer adds to it, with no machine at hand. The limit on
steps reads it (``engine/core/limits.py``). Its unit is a node: about the time of a step along a list.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

HUGE = 4_000  # nodes in one piece of work, after which the limits are looked at without delay
CHARACTERS_PER_NODE = 512
LONG_BITS = 1_024  # arithmetic on integers up to this costs no more than its inference
_BITS_PER_NODE = 2_048  # for an addition
_BIT_PAIRS_PER_NODE = 150_000  # for a long multiplication or division
_KARATSUBA_BITS = 2_100


class _Tally(threading.local):
    nodes = 0
    on_huge: Callable[[], None] | None = None


TALLY = _Tally()


@contextmanager
def uncharged() -> Iterator[None]:
    """The work in the block does not count against the search that it has interrupted."""
    before = TALLY.nodes, TALLY.on_huge
    try:
        TALLY.on_huge = None
        yield
    finally:
        TALLY.nodes, TALLY.on_huge = before


def spend(nodes: int) -> None:
    TALLY.nodes += nodes
    if nodes > HUGE and TALLY.on_huge:
        TALLY.on_huge()


def spend_on_text(length: int) -> int:
    """Returns the length."""
    if length > CHARACTERS_PER_NODE:
        spend(length // CHARACTERS_PER_NODE)
    return length


def spend_on_integers(name: str, *numbers: int | float) -> None:
    """For an arithmetic function, given its arguments and then its result."""
    bits = [number.bit_length() if type(number) is int else 0 for number in numbers]
    first, second = bits[0], bits[-2] if bits[1:] else 0
    if name in ("**", "^"):
        name, first, second = "*", bits[-1] // 2, bits[-1] // 2
    if name == "*":
        pairs = first * second / max(1, min(first, second) / _KARATSUBA_BITS) ** 0.415
    elif name in ("gcd", "lcm"):
        pairs = first * second
    else:
        pairs = max(0, first - second) * (second + 150) if name in ("/", "//", "div", "mod", "rem") else 0
    spend(max(bits) // _BITS_PER_NODE + int(pairs) // _BIT_PAIRS_PER_NODE)
