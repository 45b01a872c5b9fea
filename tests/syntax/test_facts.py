"""Tables of facts are read as the grammar reads them."""

import random

from corepl import Session
from corepl.syntax.facts import FactReader
from corepl.syntax.operators import Operators
from corepl.syntax.reader import Reader
from tests.syntax.samples import spelled

LEAVES = ["a", "b1", "c_D", "0", "7", "007", "-1", "2.5", "-0.0", "1e3", "1_000", "0'a", "0x1F", "'A'"]
LEAVES += ["'a,b'", "'it''s'", "''", "'-'", "mod", "table", "inductive", "X", "_", "[]", "é"]
JOINTS = [",", ", ", ",", "-", " - ", " -", "- ", "+", "*", "/", ":", "=", "|", " ", "--", "=-", ".", "%"]


def random_argument(rng, depth):
    if not depth or rng.random() < 0.3:
        return rng.choice(LEAVES[: rng.choice([8, len(LEAVES)])])
    parts = [random_argument(rng, depth - 1) for _ in range(rng.randint(1, 2))]
    inner = rng.choice(JOINTS[: rng.choice([4, len(JOINTS)])]).join(parts)
    return rng.choice(["@", "@", "g(@)", "[@]", "(@)", "-@", "mod(@)", "'g'(@)"]).replace("@", inner)


def test_random_lines():
    rng, changed = random.Random(1), Operators()
    changed.define(200, "xfy", "-")
    changed.define(200, "xf", "b1")
    taken = 0
    for operators in (Operators(), changed):
        reader = FactReader(operators)
        for _ in range(2500):
            line = f"f({random_argument(rng, 3)}{rng.choice(['', '', '', '', ') = g(a', '), g(a'])}).\n"
            reader.read(line, 0)
            for fact in reader.read(line, 0)[0]:
                assert spelled(fact) == spelled(Reader(line).read(operators).term), line
                taken += 1
    assert taken > 900


def test_a_large_file_keeps_its_order_places_and_messages():
    rows = [f"m(s{n}, [a-{n}])." for n in range(3000)]
    odd = [":- op(700, xfx, c).", "m(t, [b-1]).", "m(X, [b-2]).", "n(1).", "n(2).", "atom(1).", "atom(2)."]
    session = Session()
    result = session.consult_text("\n".join([*rows, *odd, *rows[:9], ""]), strict=False)
    assert [(d.place.line, d.message.split()[0]) for d in result.diagnostics] == [
        (3003, "singleton"),
        (3006, "atom/1"),
        (3007, "atom/1"),
        (3008, "the"),
    ]
    clauses = session._program.find(("m", 2)).clauses
    assert [clause.place.line for clause in clauses] == [*range(1, 3001), 3002, 3003, *range(3008, 3017)]
    assert result.clauses == 3013
    assert [str(answer) for answer in session.query("m(s2999, L)")] == ["L = [a-2999]", "L = [b-2]"]
