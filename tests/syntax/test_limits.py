"""Large terms are read and written without recursion, and what is too large is refused."""

import pytest

from corepl.errors import LimitReached, ParseError
from corepl.syntax import reader, tokens
from corepl.syntax.dcg import translate_rule
from corepl.syntax.layout import format_clause
from corepl.syntax.reader import Reader, read_term
from corepl.syntax.writer import format_number, format_term

DEEP = 5_000  # well past Python's recursion limit

LARGE = {
    "a long list": "x=[" + "7," * 99_999 + "7]",
    "50,000 deep": "s(" * 50_000 + "0" + ")" * 50_000,
    "deep with operators": "[{f(-" * DEEP + "a" + ")}]" * DEEP,
    "deep parentheses": "a-(" * DEEP + "a-a" + ")" * DEEP,
    "left operands": "+".join("a" * DEEP),
    "right operands": ",".join("a" * DEEP),
    "prefix operators": "- " * DEEP + "-a",
}


@pytest.mark.parametrize("name", LARGE)
def test_large_terms_are_read_and_written(name):
    is_same = format_term(read_term(LARGE[name]).term) == LARGE[name]  # a failure must not print them
    assert is_same


def test_large_bodies_are_translated_and_laid_out():
    body = "(a;" * DEEP + "b" + ",c)" * DEEP
    clause = translate_rule(read_term(f"p --> {body}").term)
    assert format_clause(clause).count("c(") == DEEP


def test_a_shared_term_with_a_huge_text_is_refused_unless_shortened():
    tower = "leaf"
    for _ in range(200):
        tower = ("n", tower, tower)
    for write in (format_term, format_clause):
        with pytest.raises(LimitReached, match="50,000,000 characters"):
            write(tower)
    assert len(format_term(tower, max_length=100)) < 400


def test_limits_on_integers():
    with pytest.raises(ParseError, match="4,194,304 bits"):
        read_term("9" * 1_300_000)
    with pytest.raises(LimitReached, match="too long to write"):
        format_number(1 << 10**7)


@pytest.mark.parametrize(
    ("limit", "fits", "words"),
    [
        ("MAX_NESTING", "f(" * 50 + "a" + ")" * 50, "nest more than 50 deep"),
        ("MAX_TOKENS", "- " * 49 + "a", "50 tokens"),
    ],
)
def test_a_clause_past_a_limit_is_refused_and_the_next_is_read(monkeypatch, limit, fits, words):
    monkeypatch.setattr(reader, limit, 50)
    clauses = Reader(f"[{fits}].\n{fits}.\n")
    with pytest.raises(ParseError, match=words):
        clauses.read()
    assert clauses.read().place.line == 2


def test_endless_brackets_are_refused_without_a_look_at_each(monkeypatch):
    looks = []
    for module in (reader, tokens):
        monkeypatch.setattr(
            module, "scan", lambda *a, scan=module.scan, **k: (looks.append(t) or t for t in scan(*a, **k))
        )
    with pytest.raises(ParseError, match="1:1000001: syntax error: brackets nest"):
        read_term("(" * 3_000_000)
    assert len(looks) == 2
