"""``:examples``, and what a file's comments offer: a title, and queries to try."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from typing import TYPE_CHECKING

from ...api.catalog import samples
from ...errors import UsageError
from ..output.text import MARGIN, Line, comment, table
from .registry import command, nearest

if TYPE_CHECKING:
    from ..toplevel import Shell

_SUGGESTION = re.compile(r"^%\s*\?- (.+)$", re.MULTILINE)
_SUGGESTIONS_WITHIN = 20_000  # characters from the start of a file


@command(
    ":examples [NAME]",
    "list the sample programs, or load one",
    "A sample takes the place of the one loaded before it, and comes with queries to try.",
    "sample",
)
def examples(shell: Shell, argument: str) -> None:
    known, width = samples(), shell.display.width
    if not argument:
        rows: list[Line] = [[("strong", name), ("", sample_title(name))] for name in known]
        shell.display.show(table(rows, width) + comment(":examples NAME loads one", width))
        return
    path = known.get(argument.removesuffix(".pl"))
    if path is None:
        raise UsageError(
            f"there is no sample {argument}{nearest(argument, known) or '; :examples lists them'}"
        )
    for other in set(shell.session.files) & {str(sample) for sample in known.values()}:
        shell.session.unload(other)
    shell.changes.load([str(path)])
    lines: list[Line] = [[("", MARGIN), ("code", query)] for query in suggested_queries(str(path))]
    shell.display.show(comment(f"{sample_title(path.stem)} Try:", width) + lines)


def sample_title(name: str) -> str:
    with samples()[name].open(encoding="utf-8") as file:
        return file.readline().strip("% \n")


def suggested_queries(path: str) -> list[str]:
    """The queries that a file offers in comments, each on a line that starts ``% ?-``."""
    if os.path.isfile(path):
        with suppress(OSError), open(path, encoding="utf-8", errors="replace") as file:
            return [query.strip() for query in _SUGGESTION.findall(file.read(_SUGGESTIONS_WITHIN))]
    return []
