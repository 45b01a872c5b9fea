"""Keeping a long run's memory in bounds."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ...terms.core import Var
from ...terms.trail import Assignment, Forget, Retraction

TIDY_AT_LEAST = 20_000  # new trail entries


def megabytes_in_use() -> float:
    """The resident size of the process. Where there is /proc, reading it spares importing psutil."""
    try:
        statm = os.open("/proc/self/statm", os.O_RDONLY)  # each system call costs a thread its turn
        try:
            return int(os.read(statm, 200).split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6
        finally:
            os.close(statm)
    except OSError:
        import psutil

        return psutil.Process().memory_info().rss / 1e6


@contextmanager
def collector_paused() -> Iterator[None]:
    """Python's cycle collector would walk a growing heap of terms again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def tidy_trail(trail: list[Any], mark: int) -> None:
    """Drop the entries above the last choice point that nothing else refers to.

    Backtracking need not reset a variable that no one can see, and without this a deterministic
    loop would keep every term that it ever bound.
    """
    if not hasattr(sys, "getrefcount"):
        return
    segment = _without_pairs(trail[mark:])
    del trail[mark:]
    if min(map(sys.getrefcount, segment), default=0) > min(map(sys.getrefcount, [Var()])):
        trail += segment  # as when a long term is being built
        return
    segment.reverse()
    while True:  # a dropped entry may have held the last reference to another, older or newer
        size = len(segment)
        segment = _referenced(_referenced(segment))
        if 4 * len(segment) >= 3 * size:
            break
    trail += reversed(segment)


def _without_pairs(entries: list[Any]) -> list[Any]:
    """Only the first change to an attribute need be undone, and an entry and its retraction cancel out."""
    if {Assignment, Retraction}.isdisjoint(map(type, entries)):
        return entries
    kept: list[Any] = []
    places: dict[Any, int] = {}  # it has no variables, or it would be far larger than the trail
    for entry in entries:
        kind = type(entry)
        if kind is Var:
            kept.append(entry)
        elif kind is Retraction and entry.entry in places:
            kept[places.pop(entry.entry)] = None
        else:
            place = places.setdefault(
                (id(entry.owner), entry.name) if kind is Assignment else entry, len(kept)
            )
            if place == len(kept):
                kept.append(entry)
            elif kind is Assignment:
                kept[place].new = entry.new
    return [entry for entry in kept if entry is not None]


def _referenced(entries: list[Any]) -> list[Any]:
    """Empty the list, and return in reverse order the entries that are still needed."""
    entries.append(Var())
    entry = entries.pop()
    unreferenced = sys.getrefcount(entry)
    kept = []
    while entries:
        entry = entries.pop()
        if type(entry) is Forget:
            entry.action()
        elif type(entry) is not Var or sys.getrefcount(entry) > unreferenced:
            kept.append(entry)
    return kept
