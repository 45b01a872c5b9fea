"""The built-in predicates, one module a family. Importing this package registers them all.

``arguments``, ``text``, ``streams``, ``functions`` and ``evaluation`` are what the families share.
``messages`` and ``catalog`` serve the front ends, and are imported only when asked for.
"""

from . import (  # noqa: F401
    aggregates,
    arithmetic,
    assoc,
    atoms,
    calling,
    chance,
    characters,
    clauses,
    comparison,
    depth,
    files,
    flags,
    formatting,
    guides,
    inspection,
    library,
    lists,
    logs,
    ordsets,
    reading,
    reflection,
    solutions,
    sorting,
    state,
    subterms,
    system,
    tallies,
    typetests,
    writing,
)
