"""Whether the arguments of a recursion shrink or grow.

``norms`` compares two terms, and ``flow`` carries such comparisons through a clause and its helpers.
``recursion`` and ``growth`` put the engine's questions to them.
"""
