"""The built-in predicates, a folder for each group of docs/builtins.md. Importing this registers them all.

``error_messages`` and ``catalog`` serve the front ends, and are imported only when asked for.
"""

from . import library
from .arithmetic import random_numbers, relations
from .control import (
    aggregates,
    alarms,
    bags,
    depth_limit,
    determinism,
    goal_building,
    solution_counters,
    system,
    tabling,
)
from .database import clauses, flags, global_state, reflection
from .io import file_names, files, formatting, print_message, reading, writing
from .lists import assoc, cycle_guards, ordsets, sorting, whole_lists
from .terms import comparison, coroutines, inspection, subterms, typetests, waiting
from .text import atoms, characters
