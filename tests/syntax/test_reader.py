import pytest

from corepl import Session
from corepl.errors import ParseError, Place, PrologError
from corepl.syntax import grammar
from corepl.syntax.operators import Operators
from corepl.syntax.reader import Reader, clause_end, parse_number, read_term
from corepl.terms.core import String, make_list
from tests.syntax.samples import extended_operators, spelled


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("a :- b, c ; d", (":-", "a", (";", (",", "b", "c"), "d"))),
        ("1 - 2 - 3", ("-", ("-", 1, 2), 3)),
        ("2 ^ 3 ^ 4", ("^", 2, ("^", 3, 4))),
        ("- 1", ("-", 1)),
        ("-(1)", ("-", 1)),
        ("-1 ^ 2", ("^", -1, 2)),
        ("a -1", ("-", "a", 1)),
        ("a -(b, c)", ("-", "a", (",", "b", "c"))),
        ("\\+ (a, b)", ("\\+", (",", "a", "b"))),
        ("\\+(a, b)", ("\\+", "a", "b")),
        ("f(a :- b, c)", ("f", (":-", "a", "b"), "c")),
        ("f(-, +)", ("f", "-", "+")),
        ("(a | b)", ("|", "a", "b")),
        ("[a, b | c]", make_list(["a", "b"], "c")),
        ("[ ]", "[]"),
        ("{a, b}", ("{}", (",", "a", "b"))),
        ("{}(a)", ("{}", "a")),
        ("f()", ("f",)),
        (":- dynamic p/1.", (":-", ("dynamic", ("/", "p", 1)))),
        ("table/2", ("/", "table", 2)),
        (":- coinductive p/1", (":-", ("coinductive", ("/", "p", 1)))),
        (":- inductive [p]", (":-", ("inductive", make_list(["p"])))),
        ("inductive-(1)", ("-", "inductive", 1)),
        ("inductive/2/3", ("/", ("/", "inductive", 2), 3)),
        ("a :- inductive mod(2)", (":-", "a", ("mod", "inductive", 2))),
        ("inductive-1", ("-", "inductive", 1)),
        ("a /* . */ + % .\n b", ("+", "a", "b")),
        ("a\u00a0=\u2009b", ("=", "a", "b")),
        ("été(日本, e\u0301, हिन्दी, →)", ("été", "日本", "e\u0301", "हिन्दी", "→")),
        ("'it''s'", "it's"),
        (r"'\a\b\f\n\r\t\v\e\s\\\'\"\`'", "\a\b\f\n\r\t\v\x1b \\'\"`"),
        (r"'\x41\\101\\u0041\U00000041\x41'", "AAAAA"),
        ("'a\\\n  b\\c \n c'", "abc"),
        ("'two\nlines'", "two\nlines"),
        ('"a""b"', String('a"b')),
        ("`ab`", make_list([97, 98])),
        ("x = [" + "1, a," * 15 + "-2.5]", ("=", "x", make_list([1, "a"] * 15 + [-2.5]))),
    ],
)
def test_reads(text, term):
    assert spelled(read_term(text).term) == spelled(term)


@pytest.mark.parametrize("word", ["coinductive", "inductive", "flexible", "table"])
@pytest.mark.parametrize("name", ["div", "mod", "is", "as", "xor", "-", "<", "=..", "table", "dynamic"])
@pytest.mark.parametrize(
    "form", [":- {} {} /1, {} //2", ":- {} [{} /1, {} /2]", ":- {} {}(+,-), {}(+)", "a, ({} {} /1, {} /2)"]
)
def test_a_declaration_may_name_an_operator(form, word, name):
    wanted = repr(read_term(form.format("multifile", name, name)).term).replace("multifile", word)
    assert repr(read_term(form.format(word, name, name)).term) == wanted


NUMBERS = {
    **{"0'a": 97, "0'''": 39, "0' ": 32, "0'\\n": 10, "0'.": 46, "0'%": 37, "0'\"": 34, "0'\\x41\\": 65},
    **{"0x1F": 31, "0o17": 15, "0b101": 5, "16'ff": 255, "36'Z": 35, "007": 7, "-3": -3},
    **{"1_000_000": 10**6, "1 000 000": 10**6, "1.5e3": 1500.0, "1E-2": 0.01, "1.0Inf": float("inf")},
}


@pytest.mark.parametrize("text", NUMBERS)
def test_numbers(text):
    assert repr(read_term(f"n({text}).").term[1]) == repr(parse_number(text)) == repr(NUMBERS[text])


@pytest.mark.parametrize("text", ["", "a", "1 ", "1.", "--1", "- 1", "0x", "2'3", "1e999", "١", "0'\\z"])
def test_not_numbers(text):
    assert parse_number(text) is None


def test_variables_are_named_in_order_and_singletons_found():
    read = read_term("p(X, _, Été, _Quiet) :- q(_, X, Y)")
    assert list(read.names) == ["X", "Été", "_Quiet", "Y"]
    assert read.singletons == ["Été", "Y"]
    assert spelled(read.term) == "':-'('p'(V0,V1,V2,V3),'q'(V4,V0,V5))"


@pytest.mark.parametrize("template", ['f("ab")', '- "ab"'])
def test_double_quotes_flag(template):
    meanings = {"string": String("ab"), "atom": "ab", "chars": make_list("ab"), "codes": make_list(b"ab")}
    for flag, meaning in meanings.items():
        assert read_term(template, double_quotes=flag).term[1] == meaning


def test_user_operators():
    term = read_term("before a likes b after after", extended_operators()).term
    assert term == ("before", ("likes", "a", ("after", ("after", "b"))))


def test_an_operator_can_be_both_infix_and_postfix():
    operators = Operators()
    operators.define(200, "xf", "+")
    assert read_term("[a+, a+b, a+ = b]", operators).term == make_list(
        [("+", "a"), ("+", "a", "b"), ("=", ("+", "a"), "b")]
    )


def test_changes_rebuild_the_table_and_copies_are_apart():
    changed = extended_operators()
    before = changed.copy()
    changed.define(0, "yfx", "mod")
    rebuilt = Operators()
    for change in changed.changes():
        rebuilt.define(*change)
    assert set(rebuilt.entries()) == set(changed.entries()) != set(before.entries())
    assert list(Operators().changes()) == []


@pytest.mark.parametrize(
    ("definition", "formal"),
    [
        ((1201, "xfx", "a"), ("domain_error", "operator_priority", 1201)),
        ((1, "yfy", "a"), ("domain_error", "operator_specifier", "yfy")),
        ((1, "xfx", ","), ("permission_error", "modify", "operator", ",")),
        ((200, "xfx", "|"), ("permission_error", "create", "operator", "|")),
    ],
)
def test_bad_operators(definition, formal):
    with pytest.raises(PrologError) as caught:
        Operators().define(*definition)
    assert caught.value.term[1] == formal


def test_places_and_going_on_after_an_error():
    reader = Reader("a. b.\n% note\n  c(. \nd(0'a). e(0'b).\n", "f.pl")
    assert [reader.read().place for _ in "ab"] == [Place("f.pl", 1, 1), Place("f.pl", 1, 4)]
    with pytest.raises(ParseError):
        reader.read()
    assert [reader.read()[::3] for _ in "de"] == [(("d", 97), ("f.pl", 4, 1)), (("e", 98), ("f.pl", 4, 9))]
    assert reader.read() is None


@pytest.mark.parametrize("clause", ["a.", "p/1.", "X = 0'. .", "'a. b'.", "a /* . */ % .\n.", "X =.. 1.5."])
def test_clause_end(clause):
    assert clause_end(f"x. {clause} y.", 2) == 3 + len(clause)


@pytest.mark.parametrize("text", ["", "a", "a.b", "X = +.", "'a. ", "/* a. ", "% a.", "X = 0'."])
def test_unfinished_clauses(text):
    assert clause_end(text) is None


def test_only_bulk_goes_round_the_grammar(monkeypatch):
    parsed = []
    monkeypatch.setattr(
        grammar, "read_items", lambda text, read=grammar.read_items: parsed.append(text) or read(text)
    )
    session = Session()
    session.consult_text("p(1).")
    session.consult_text("q(2).\n" * 10_000, "bulk")
    session.consult_text("t(4).\n" * 500, "table")
    session.add("r(3).")
    assert list(session.query("member(X, [1]), term_to_atom(X, '1')"))
    assert parsed == ["p(1)", *["t(4)"] * 100, "r(3)", "member(X, [1]), term_to_atom(X, '1')"]


@pytest.mark.parametrize(
    "text",
    [
        "/* old :- /* why */ code. */ p(1).",
        "p(/* a /* b /**/ */ c */ 1).",
        "/* an ISO comment on lib/*.pl */ p(1). /* and another */",
        "/*/ x */ p(1).",
    ],
)
def test_block_comments_nest_where_they_balance(text):
    assert read_term(text).term == ("p", 1)


def test_a_chain_of_powers_is_refused_with_both_groupings():
    with pytest.raises(ParseError, match=r"`A \*\* \(B \*\* C\)` or `\(A \*\* B\) \*\* C`"):
        read_term("X is 2**10**10")
