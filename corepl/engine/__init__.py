"""The solver, in floors. Each imports only from those listed before it, for types too.

core/       frames, choice points, the trail, the log and the limits
clauses/    a clause becomes code; call/N and catch/3
store/      goals that wait on variables
fair/       fair S-resolution
loops/      ancestors, the loop rules and the staged search
tables/     goals that are finished
lazy/       producers that rest until their output is demanded

A floor with state of its own has a ``machine.py``, whose class extends that of the floor below. A floor tells
those above it of an event by a method of that class, which they override. The files beside this one know all
the floors, and ``machine.py`` here is the whole solver.
"""
