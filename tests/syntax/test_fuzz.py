"""Seeded random input. ``COREPL_FUZZ=50`` runs fifty times as much."""

import os
import random

from corepl.errors import ParseError
from corepl.syntax.decoding import decode
from corepl.syntax.layout import format_clause
from corepl.syntax.operators import DEFAULT, KINDS, Operators
from corepl.syntax.reader import Reader, clause_end, read_term
from corepl.syntax.shortcut import read_quickly
from corepl.syntax.tokens import scan
from corepl.syntax.writer import format_term
from corepl.terms.core import Var
from tests.support import PROGRAMS
from tests.syntax.samples import extended_operators, random_term, random_text, spelled

SCALE = int(os.environ.get("COREPL_FUZZ", "1"))
NOISE = [
    *"()[]{},|.'\"`\\%/*_ \n\t\r\0-09aZ;!",
    "0'",
    "/*",
    ". ",
    "\\x",
    "\\u",
    "1e",
    *"‘”−\u00a0\u200bé\u0301²٣😀\ud800",
]


def read_all(text):
    """Read to the end, which must give only terms that can be written and errors that are located."""
    reader, lines = Reader(text, "fuzz"), text.split("\n")
    while True:
        before = reader.offset
        try:
            read = reader.read()
        except ParseError as error:
            line = lines[error.place.line - 1]
            assert before <= error.offset <= len(text)
            assert text[error.offset - error.place.column + 1 :].startswith(line)
            assert error.message in str(error)
        else:
            if read is None:
                return
            assert read.end == clause_end(text, before)
            assert format_term(read.term)
        assert reader.offset > before


def test_noise_and_damaged_programs_end_in_terms_or_located_errors():
    rng = random.Random(1)
    programs = [path.read_text("utf-8") for path in sorted(PROGRAMS.glob("*.pl"))]
    for _ in range(700 * SCALE):
        read_all("".join(rng.choices(NOISE, k=rng.randint(1, 12))))
        read_all(f"{random_text(rng)}{rng.choice(NOISE)}{random_text(rng)}.")
        read_all(decode(rng.randbytes(rng.randint(0, 30)))[0])
        program = rng.choice(programs)
        start = rng.randrange(len(program))
        damaged = list(program[start : start + 150])
        for _ in range(rng.randint(1, 4)):
            damaged[rng.randrange(len(damaged))] = rng.choice(["", *NOISE])
        read_all("".join(damaged))


def test_the_short_cut_agrees_with_the_grammar():
    rng, tables = random.Random(2), (DEFAULT, extended_operators())
    leaves = ["a", "is", "table", "X", "_", "_y", "12", "-3", "1.5", "'A b'", "''", "'('", '"s"', "[]", "','"]
    leaves += ["-", "!", "inductive", "'-'", "0'a", "1e3", "{}", "% c.\n b"]
    joints = [", ", "-", " - ", " = ", ":-", ";", "|", "->", " mod ", "**", "^", "*", "=..", "/", " '=' "]

    def clause(depth):
        if not depth:
            return rng.choice(leaves)
        inner = clause(depth - 1) + "".join(rng.choice(joints) + clause(rng.randrange(depth)) for _ in "ab")
        one = clause(depth - 1)
        shapes = ["f(@)", "'g h'(@)", "[@]", "[@|X]", "(@)", "{@}", "@", "-@", "- @", "\\+ @", "dynamic @"]
        return rng.choice(shapes).replace("@", rng.choice([inner, one, f"{one}, {clause(0)}"]))

    def shown(read):
        return spelled(read.term), list(read.names), read.singletons, read.end

    taken = []
    for _ in range(5000 * SCALE):
        text = rng.choice([clause(rng.randint(0, 3)), random_text(rng)])
        at = rng.randrange(len(text))
        text = rng.choice([text, text[:at] + rng.choice(["", *NOISE]) + text[at + rng.randint(0, 1) :]])
        text, operators = text + rng.choice([".", " .\n", ". next."]), rng.choice(tables)
        if read_quickly(text, 0, operators, "string", len(text)):
            taken.append((text, operators, shown(Reader(text, bulk=True).read(operators))))
    for text, operators, quick in taken:
        assert shown(Reader(text).read(operators)) == quick, text
    assert len(taken) > 700


def test_written_terms_and_clauses_read_back():
    rng, operators = random.Random(3), extended_operators()
    for _ in range(800 * SCALE):
        term = random_term(rng, rng.randint(1, 4), [Var(), Var(), Var()])
        for options in ({}, {"spacing": True}, {"ignore_ops": True}):
            assert spelled(read_term(format_term(term, operators, **options), operators).term) == spelled(
                term
            )
        operand = format_term(term, operators, priority=699)
        assert spelled(read_term(f"x = {operand} .", operators).term[2]) == spelled(term)
        for clause in (term, (":-", term), (":-", "h", term)):
            assert spelled(Reader(format_clause(clause, operators)).read(operators).term) == spelled(clause)


def test_terms_read_back_under_random_operator_tables():
    rng = random.Random(4)
    for _ in range(800 * SCALE):
        operators = Operators()
        for name in rng.sample(["likes", "before", "after", "##", "-", "+", "*", "\\+", "a b", "foo"], 4):
            for kind in ("fx", "xfx"):
                operators.define(0, kind, name)
            operators.define(rng.choice([1, 200, 500, 700, 999, 1000, 1200]), rng.choice(KINDS), name)
        term = random_term(rng, 3)
        text = format_term(term, operators)
        assert spelled(read_term(text, operators).term) == spelled(term), (text, list(operators.changes()))


def test_shortened_text_is_whole_or_shows_that_it_is_not():
    rng, operators = random.Random(5), extended_operators()
    for _ in range(1000 * SCALE):
        term = random_term(rng, rng.randint(1, 4))
        whole, length, depth = format_term(term, operators), rng.randint(1, 40), rng.choice([0, 0, 2, 4])
        short = format_term(term, operators, max_length=length, max_depth=depth)
        assert short == whole or ("..." in short and (depth or len(whole) > length)), (whole, length)


def test_skimming_finds_the_tokens_that_it_does_not_skip():
    def kept(text, **options):
        skipped = ("PLAIN", "WORD", "BRACKET", "SEPARATOR", "LAYOUT")
        return [token.span() for token in scan(text, **options) if token.lastgroup not in skipped]

    rng = random.Random(6)
    for _ in range(1000 * SCALE):
        text = "".join(rng.choice([random_text(rng), *NOISE, "a0'", "é1", "0'"]) for _ in range(4))
        assert kept(text, skimming=True) == kept(text), text
