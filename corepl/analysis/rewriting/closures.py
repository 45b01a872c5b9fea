"""The goals that are passed to a program's own meta-predicates.

``twice(G) :- G, G.`` calls whatever it is given, so it has a *parameter*, and stays undecided. Its
caller knows what it gives, and gets a *passed* link to that predicate. The arguments of the call are
not followed, so a passed link never makes a witness, and does no harm only if its target is productive.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Sequence

from ...terms.core import Key
from .links import Link, Parameter, passed_links


class Closures:
    """Keeps each passed link while its clause stays, since components are compared by their links."""

    def __init__(self) -> None:
        self._passed: dict[tuple[Link, Parameter], list[Link]] = {}

    def add_links(self, links: dict[Key, list[Link]], replaced: Container[Key]) -> None:
        """Give each predicate its passed links. To pass a parameter on is to have one."""
        pending = [(key, link.parameter) for key, own in links.items() for link in own if link.parameter]
        known, self._passed = self._passed, {}
        callers: dict[Key | None, list[tuple[Key, Link]]] = defaultdict(list)
        for key, own in links.items() if pending else ():
            for link in own:
                if link.goal is not None:
                    callers[link.target].append((key, link))
        for callee, parameter in pending:
            for key, link in callers[callee]:
                if (link, parameter) not in self._passed:
                    passed = known.get((link, parameter)) or passed_links(link, parameter, replaced)
                    self._passed[link, parameter] = passed
                    links[key] += passed
                    pending += [(key, new.parameter) for new in passed if new.parameter]


def unexplained(reached: Sequence[Link], own: Sequence[Link]) -> list[Link]:
    """Of the unknown calls that a predicate with these links reaches, those that may not end.

    If it has no parameter itself, each goal that a parameter comes to hold was passed by a clause on
    the way, and the passed link stands for the call.
    """
    calls = [link for link in reached if not link.passed]
    if any(link.parameter for link in own) or not any(link.parameter for link in calls):
        return calls
    return [link for link in reached if not link.parameter]
