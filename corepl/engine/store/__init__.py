"""Goals that wait on variables: corepl's attributed variables.

``waiting`` is the store itself, ``machine`` wakes its goals, and ``clients`` is how a predicate such as
freeze/2 or dif/2 is built on it.
"""
