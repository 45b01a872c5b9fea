"""Each usual mistake is named, at the place where it can be mended."""

import pytest

from corepl.errors import ParseError
from corepl.syntax.reader import Reader, read_term

HERE = "‸"


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("p(a)‸\np(b).", "a full stop is missing"),
        ("p :- q‸ % why\nr :- s.", "a full stop is missing"),
        ("p(a)‸  % the last line\n", "a full stop is missing"),
        ("p :-\n    q‸\n    r.", "a comma or a full stop is missing"),
        ("p :- q,\nr ‸:- s.", "is a full stop missing"),
        ("p(a ‸b).", "a comma or an operator is missing between `a` and `b`"),
        ("p‸(a, [b].", "this `(` has no `)`"),
        ("p(a)‸).", "this `)` closes nothing"),
        ("p([a, b‸).", "`]` is needed before this `)`"),
        ("p‸ (a).", "remove the space between `p` and its `(`"),
        ("‸Likes(a, b).", "`Likes` is a variable"),
        ("p(‸‘a b’).", "typographic quote (U+2018 LEFT SINGLE QUOTATION MARK); type a plain '"),
        ("p(‸“a”).", 'type a plain "'),
        ("p(‸’a').\nq.", "typographic quote"),
        ("p :‸− q.", "U+2212 MINUS SIGN) is not Prolog; type `-`"),
        ("p(‸–1).", "EN DASH"),
        ("p ‸← q.", "type `:-`"),
        ("p(a‸\u200b).", "invisible character here (U+200B ZERO WIDTH SPACE)"),
        ("p(‸\x01).", "invisible character here (U+0001)"),
        ("X = a ‸= b.", "priority clash between `=` and `=`; add parentheses"),
        ("X = ‸\\+ a.", "priority clash between `=` and `\\+`"),
        ("X ‸<= 1.", "write `=<`"),
        ("p :- X ‸=> 1.", "write `>=`"),
        ("X ‸!= 1.", "write `\\=`"),
        ("X ‸#= 1.", "library(clpfd)"),
        ("X‸=-1.", "put a space between `=` and `-`"),
        ("p :- X = a‸*.\n", "put a space between `*` and `.`"),
        ("p :- not ‸q.", "write `\\+ Goal`"),
        ("a ‸==> b.", "op/3 can declare it"),
        ("‸// a comment\np.", "a comment starts with `%`"),
        ("p(a,‸).", "a term is missing between `,` and `)`"),
        ("p :- q‸, .", "a term is missing after `,`"),
        ("p :- ‸().", "nothing between these parentheses"),
        ("‸.", "a term is missing before the full stop"),
        ("p([a|b‸,c]).", "only one term"),
        ("p(a)‸.p(b).", "a full stop needs a space"),
        ("p(‸'abc).", "quotation is not closed"),
        ('p(‸"abc).\nq("d").', "quotation is not closed"),
        ("p('don't‸').", "write a ' inside quotes twice"),
        ("p('rock'‸n'roll').", "write a quote inside it twice"),
        ("p. ‸/* note", "no closing `*/`"),
        ("p('C:‸\\data').", "`\\d` is not an escape; write `\\\\`"),
        ("p('‸\\x110000\\').", "no character has this code"),
        ("p(2‸nd).", "cannot start with a digit"),
        ("p(‸8'9).", "`9` is not a digit in base 8"),
        ("p(‸1e999).", "too large for a float"),
        ("p(1‸r3).", "rational numbers are not supported"),
        ("p(_‸{a:1}).", "dicts are not supported"),
    ],
)
def test_message_and_place(marked, words):
    reader = Reader(marked.replace(HERE, ""), "f.pl")
    with pytest.raises(ParseError) as caught:
        while reader.read():
            pass
    assert words in caught.value.message
    assert caught.value.offset == marked.index(HERE)


def test_the_error_shows_the_line_and_a_caret():
    with pytest.raises(ParseError) as caught:
        read_term("p :-\r\n  q(a b).\r\n", file="f.pl")
    heading, line, caret = str(caught.value).split("\n")
    assert heading.startswith("f.pl:2:7: syntax error: ")
    assert (line, caret) == ("      q(a b).", "          ^")


@pytest.mark.parametrize(
    "bad", ["p('abc).", "p :- write('don't'), nl.", 'p :- write("a),\n  nl.', "p('a’). % b"]
)
def test_an_open_quotation_costs_only_its_own_clause(bad):
    reader = Reader(f"{bad}\nq(1).\nq('two', \"2\").\n", "f.pl")
    with pytest.raises(ParseError):
        reader.read()
    assert [reader.read().term[1] for _ in range(2)] == [1, "two"]


def test_a_closed_quotation_over_lines_is_not_blamed_for_another_error():
    reader = Reader("p :- write('One.\nTwo.\n'), q(a b).\nr.\n", "f.pl")
    with pytest.raises(ParseError, match="between `a` and `b`"):
        reader.read()
    assert reader.read().term == "r"


@pytest.mark.parametrize(("text", "words"), [(" % c", "a term is missing"), ("a. b", "only one term")])
def test_read_term_wants_exactly_one(text, words):
    with pytest.raises(ParseError, match=words):
        read_term(text)
