"""Circular lists for a query to check or search."""

from tests.spellings.cases import read_clauses
from tests.spellings.syntax import listed, read, write


def on_ring(chance, case, lead, loop):
    """This binds _L to a circular list, by a producer or by an equation with the occurs check off."""
    if chance.random() < 0.5:
        source, case = f"_C = {write(listed(loop, '_C'))}", case._replace(occurs="off")
    else:
        clauses = case.clauses + read_clauses(f"ring({write(listed(loop, 'T'))}) :- ring(T).")
        source, case = "ring(_C)", case._replace(clauses=clauses, kinds=case.kinds | {"ring": "coinductive"})
    return case._replace(query=read(f"{source}, _L = {write(listed(lead, '_C'))}, {case.goal}"))
