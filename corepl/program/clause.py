"""A stored clause."""

from __future__ import annotations

import math
from typing import Any

from ..errors import Place
from ..terms.core import Term, Var
from .normal import normal_body

TYPED = "user"
"""The source of clauses and declarations typed at the prompt."""


class Clause:
    """``head :- body``. The terms hold no bound variable, and theirs are never bound: copy before use.

    ``source`` is the consulted file that owns the clause (None if it was asserted); ``place`` is
    where it stands, which may be in an included file.
    """

    __slots__ = (
        "_normal",
        "body",
        "commits",
        "died",
        "head",
        "in_library",
        "names",
        "place",
        "plan",
        "run",
        "run_watched",
        "source",
    )

    def __init__(
        self,
        head: Term,
        body: Term = "true",
        *,
        source: str | None = None,
        place: Place | None = None,
        names: dict[str, Var] | None = None,
        in_library: bool = False,
    ) -> None:
        self.head: Any = head
        self.body: Any = body
        self._normal: Any = None
        self.source = source
        self.place = place
        self.names = names
        self.in_library = in_library
        self.died: float = math.inf  # the program's generation when the clause was removed
        self.plan: Any = None  # the body as steps, and the compiled clause: the engine fills both in
        self.run: Any = None
        self.commits = False  # whether that code makes the clause's cut itself
        self.run_watched: Any = None

    @property
    def normal(self) -> Any:
        """The body in normal form. It has the clause's own variables."""
        if self._normal is None:
            self._normal = self.body if self.is_fact else normal_body(self.body, self.in_library)
        return self._normal

    @property
    def is_fact(self) -> bool:
        return type(self.body) is str and self.body == "true"

    @property
    def is_users(self) -> bool:
        """Whether the user wrote or asserted it: not the library's, and not one that the engine made."""
        return type(self) is Clause and not self.in_library

    @property
    def erased(self) -> bool:
        return self.died != math.inf

    @property
    def term(self) -> Term:
        return self.head if self.is_fact else (":-", self.head, self.body)
