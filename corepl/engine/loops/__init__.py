"""The goals above this one, and the search that closes loops on them.

rules, negation, supposing          when a goal closes a loop
routing, calls, closing             which predicates keep ancestors, and how their calls run
ancestors, fingerprints             the index of ancestors
variants                            searches with an unbound output that may never end
descent                             recursion that needs none
stages, branches, fences            the order of unrollings
turns                               Prolog's own search, which stands by while a loop is guessed
uniqueness, one_round               loops that need not be unrolled
assumptions, collecting, repeats    what a proof rests on, and findall/3
"""
