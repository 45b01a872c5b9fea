"""The built-in predicates, one module a family. Importing this package registers them all.

``arguments``, ``text``, ``streams``, ``functions`` and ``evaluation`` are what the families share.
``messages`` and ``catalog`` serve the front ends, and are imported only when asked for.
"""

from . import (  # noqa: F401
    aggregates,
    arithmetic,
    assoc,
    atoms,
    chance,
    characters,
    clauses,
    comparison,
    files,
    flags,
    formatting,
    inspection,
    library,
    lists,
    ordsets,
    reading,
    reflection,
    solutions,
    sorting,
    state,
    system,
    typetests,
    writing,
)
