"""Which predicates' goals are remembered, and how their calls run."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...program.database import Program
from ..frames import Run

if TYPE_CHECKING:
    from ..clauses.linking import Call


def table_runs(program: Program, outer: Call, run: Run, inner_run: Run) -> tuple[Run, Run]:
    """How a defined predicate's calls run, given how they would with no table."""
    return run, inner_run
