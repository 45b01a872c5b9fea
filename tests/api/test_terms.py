import doctest
import enum
from itertools import islice

import pytest

import corepl
from corepl import Session, Term, UsageError
from corepl.api import values

DEEP = 20_000


def value(goal, name="X", **given):
    return next(Session(occurs="off").query(goal, **given))[name]


@pytest.mark.parametrize("module", [corepl, values])
def test_docstring_examples(module):
    failed, tried = doctest.testmod(module)
    assert tried and not failed


@pytest.mark.parametrize(
    ("text", "kind", "python"),
    [
        ("a", "atom", "a"),
        ("'A b'", "atom", "A b"),
        ("-7", "integer", -7),
        ("2.5", "float", 2.5),
        ('"hi"', "string", "hi"),
        ("[]", "atom", []),
        ("[1,[a,[]],2]", "compound", [1, ["a", []], 2]),
    ],
)
def test_kinds_and_python_values(text, kind, python):
    term = value(f"X = {text}")
    assert (term.kind, term.to_python(), str(term)) == (kind, python, text)


def test_what_has_no_python_form_stays_a_term():
    first, second, third = value("X = [f(1), _, [a|_]]").to_python()
    assert (first.name, first.args) == ("f", (Term(1),))
    assert (second.kind, third.kind, third.is_ground) == ("variable", "compound", False)
    assert list(third.elements()) == ["a"]


def test_equality_is_prolog_identity():
    assert Term([1, "a"]) == (1, "a") and Term(True) == "true"
    assert Term(1) != 1.0 and Term("a") != Term.string("a") and Term.variable() != Term.variable()
    assert Term(1) != {1: 2}
    assert len({value("X = [0|X]"), value("X = [0,0|X]"), value("X = [0,1|X]")}) == 2


def test_a_circular_term_is_safe_to_look_at():
    stream = value("X = [0,1|X]")
    assert stream.is_circular and stream.is_ground and stream.to_python() == stream
    assert list(islice(stream.elements(), 5)) == [0, 1, 0, 1, 0]
    assert stream.text(max_depth=4) == "[0,1,0|...]"
    assert len(repr(stream)) < 100


def test_a_list_that_holds_itself_goes_in_and_comes_out():
    knot = [1]
    knot.append(knot)
    assert Term(knot) == value("X = [1,X]")
    back = Term(knot).to_python()
    assert back[0] == 1 and back[1] is back


def test_deep_and_shared_values_need_no_recursion():
    deep, shared = [], []
    for _ in range(DEEP):
        deep = [deep]
    for _ in range(200):
        shared = [shared, shared]
    assert str(value("X = D", D=deep)) == "[" * (DEEP + 1) + "]" * (DEEP + 1)
    assert Term(Term(deep).to_python()) == deep
    assert value("X = S", S=shared) == shared
    with pytest.raises(corepl.LimitReached):
        str(Term(shared))


def test_subclasses_become_plain_values():
    colour = enum.Enum("Colour", {"RED": "red"}, type=str)
    size = enum.IntEnum("Size", {"ONE": 1})
    assert str(Term([colour.RED, size.ONE])) == "[red,1]"


@pytest.mark.parametrize("bad", [None, {"a": 1}, b"x", [1, object()]])
def test_other_values_are_refused(bad):
    with pytest.raises(UsageError, match="no Prolog form"):
        Term(bad)


def test_variables_keep_one_name_across_an_answer():
    answer = next(Session().query("X = f(Y, _, Z), Z = g(_)"))
    assert [str(answer[name]) for name in "XYZ"] == ["f(Y,_A,g(_B))", "Y", "g(_B)"]
