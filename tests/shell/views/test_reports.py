import re
from pathlib import Path

import pytest

from tests.shell.driver import piped, words

FAMILY = """parent(a, b). grand(X, Z) :- parent(X, Y), parent(Y, Z).
ancestor(X, Y) :- parent(X, Y). ancestor(X, Y) :- parent(X, Z), ancestor(Z, Y). """


@pytest.mark.parametrize(
    ("program", "summary"),
    [
        ("p :- nl, p.", "1 clause, 1 predicate; plain Prolog"),
        ("p :- nl, p. q(a).", "2 clauses, 2 predicates; productive where not plain, universal"),
        ("p(_) :- p(_).", "1 clause, 1 predicate; not productive (p/1), not universal; see :productivity"),
        (FAMILY, "4 clauses, 3 predicates; ordinary Prolog"),
        (FAMILY + "z([0|T]) :- z(T).", "5 clauses, 4 predicates; streams productive"),
        (
            ":- coinductive s/1. s(X) :- n(X, Y), s(Y). n(a, a).",
            "2 clauses, 2 predicates; coinductive checks",
        ),
        ("", "0 clauses, 0 predicates"),
    ],
)
def test_the_summary_of_a_load(program, summary):
    Path("a.pl").write_text(program)
    assert words(piped("", "a.pl")) == f"a.pl: {summary}"
    assert piped("", "a.pl", "--quiet") == ""


def test_a_typed_clause_reports_what_it_changes():
    text = piped(":- coinductive p/1, q/1.\np(X) :- q(X).\n:add q(a)\nq(X) :- p(X).\n:forget p\n")
    assert re.findall(r"^% (added to \S+|\S+ is now \w+|forgot \S+)", text, re.MULTILINE) == [
        *("added to p/1", "added to q/1"),
        *("added to q/1,", "p/1 is now not"),
        *("forgot p/1", "q/1 is now productive"),
    ]
