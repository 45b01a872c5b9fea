"""Whether the arguments of a recursion shrink or grow.

``norms`` compares two terms, ``flow`` carries such comparisons through a clause and its helpers, and
``recursion`` puts the engine's three questions to them.
"""
