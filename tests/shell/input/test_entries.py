import random

import pytest

from corepl import Session
from corepl.shell.input.entries import is_finished, split_entries, why_unfinished
from corepl.shell.input.intents import intent_of, is_program, syntax_error
from corepl.shell.input.terminal.lexer import CoreplLexer


@pytest.mark.parametrize(
    ("text", "entries"),
    [
        ("a. b.", ["a.", "b."]),
        ("?- a.\n% note\n?- ?- b", ["a.", "b"]),
        ("X = '. '. Y = 0'. .", ["X = '. '.", "Y = 0'. ."]),
        (":- dynamic p/1.", [":- dynamic p/1."]),
        ("a. :unfold 3\nb.", ["a.", ":unfold 3", "b."]),
        (":add p :-\n q,\n r\ns.", [":add p :-\n q,\n r", "s."]),
        ("X = 'open.\nb.", ["X = 'open.", "b."]),
        ("X = \u201ca\u201d.\nb.", ["X = \u201ca\u201d.", "b."]),
        ("a, b\n:quit", ["a, b", ":quit"]),
        (":add f(\n:quit", [":add f(", ":quit"]),
        ("/* a. */ ?- % b.\n", []),
    ],
)
def test_splitting(text, entries):
    assert [entry.text for entry in split_entries(text)] == entries


@pytest.mark.parametrize(
    ("text", "argument"),
    [
        (":unfold 3.", "3"),
        ("?- :unfold  3 . % three", "3"),
        (":quit.", ""),
        (":load a.pl.", "a.pl"),
        (":help =..", "=.."),
        (":observe 3.", "3"),
        (":add p(1).", "p(1)."),
    ],
)
def test_the_argument_of_a_command(text, argument):
    assert [entry.argument for entry in split_entries(text)] == [argument]


def test_what_is_finished():
    assert all(map(is_finished, ["", "a.", ":help", ":add p(1)", "a. % b", ":help ,"]))
    assert not any(map(is_finished, ["a", "X = 1.5", "a. b", "X = '.'", "/* a.", ":add p :-", "a :- % b."]))


@pytest.mark.parametrize(
    ("text", "purposes"),
    [
        ("p(1).", "query"),
        ("p(X) :- q(X).", "clause"),
        ("p --> [a].", "clause"),
        ("known(1). known(X).", "query query"),
        ("p(1). p(2).", "clause clause"),
        ("known(2). p(X) :- known(X). ?- p(X). X = 1. :list", "clause clause query query command"),
        ("[a, 'b.pl']. consult(c). consult(F). [library(lists)].", "load load query query"),
    ],
)
def test_intents(text, purposes):
    session = Session()
    session.add("known(1).")
    entries = split_entries(text)
    in_program = is_program(entries, session)
    assert [intent_of(entry, session, in_program).purpose for entry in entries] == purposes.split()


@pytest.mark.parametrize("text", ["f(a ^b c).", "?- ok.\nf(a c).", ":add p. q(a c)", ":observe 3 f(a c)"])
def test_a_syntax_error_is_found_on_the_spot(text):
    assert syntax_error(split_entries(text), Session())[0] == text.rindex("c)")


@pytest.mark.parametrize("text", [":- op(700, xfx, to).\na to b.", "[ops]. a to b.", ":load ops\na to b."])
def test_text_that_may_use_new_operators_is_let_through(text):
    assert syntax_error(split_entries(text), Session()) is None


def tokens(text):
    return [
        (str(kind).rpartition(".")[2], piece) for _, kind, piece in CoreplLexer().get_tokens_unprocessed(text)
    ]


def test_highlighting():
    assert tokens("p/1.")[-2:] == [("Number", "1"), ("Text", ".")]
    assert tokens("0''' X")[::2] == [("Number", "0'''"), ("Variable", "X")]
    assert tokens(":load It's.pl") == [("Keyword", ":load"), ("Text", " It's.pl")]
    assert tokens(":add f('a")[-1] == ("String", "'a")


def test_any_text_splits_and_highlights_without_loss():
    pieces = [*":.,'\"%\n (X0", "?-", ":add ", ":observe ", ":-", "/*", "*/", "a"]
    generator = random.Random(1)
    for _ in range(2_000):
        text = "".join(generator.choices(pieces, k=generator.randrange(12)))
        entries = split_entries(text)
        assert all(text.startswith(entry.text, entry.start) for entry in entries)
        assert all(entry.finished for entry in entries[:-1])
        assert "".join(piece for _, piece in tokens(text)) == text


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("a\n", "full stop"),
        ("X =..\n", "go on"),
        ("X = #.\n", "#. is one"),
        ("/* a.\n", "comment"),
        ("'a\n", "quot"),
    ],
)
def test_why_a_text_is_not_finished(text, why):
    assert not is_finished(text) and why in why_unfinished(text)
