"""Errors as sentences."""

import pytest

from corepl import Session
from corepl.builtins.error_messages import describe_error
from corepl.program.database import Program
from corepl.terms.core import Var
from tests.builtins.harness import error_of
from tests.builtins.sweep import hostile_terms

PROGRAM = "parent(ann, bo). grandparent(X, Z) :- parent(X, Y), parent(Y, Z)."


@pytest.mark.parametrize(
    ("goal", "sentence"),
    [
        ("_ is 1 / 0", "is/2: division by zero"),
        ("_ is _ + 1", "is/2: an argument is unbound where a value is needed"),
        ("_ is one + 1", "is/2: one/0 is not a number or an arithmetic function"),
        ("atom_length(abc, x)", "atom_length/2: expected an integer, found x"),
        ("succ(-1, _)", "succ/2: expected an integer that is not negative, found -1"),
        (
            "L = [a|L], length(L, _)",
            "length/2: expected a list, found the circular list [a,a,a,a,a,a,a,a,a|...]",
        ),
        (
            "_ is 2 ** (10 ** 10)",
            "is/2: the result is too large: an integer may have at most 4,194,304 bits, "
            "about 1,260,000 digits",
        ),
        ("assertz(atom(a))", "assertz/1: atom/1 is built in, so it cannot be changed"),
        (
            "retract(parent(_, _))",
            "retract/1: parent/2 is static; declare it with `:- dynamic parent/2.` to change it",
        ),
        ("format('~w')", "format/1: not enough arguments"),
        ("parnet(_, _)", "unknown procedure parnet/2; did you mean parent/2?"),
        ("parent(_)", "unknown procedure parent/1; did you mean parent/2?"),
        ("lenght(_, _)", "unknown procedure lenght/2; did you mean length/2?"),
        ("xyzzy", "unknown procedure xyzzy/0; load a file that defines it, or :add a clause"),
        ("listing(append)", "listing/1: the program defines no predicate append"),
        ("trace", "unknown procedure trace/0; :trace shows the steps of a search"),
        ("throw(my('Ball'))", "uncaught exception: my('Ball')"),
        ("throw(error(my_error, here))", "uncaught exception: error(my_error,here)"),
    ],
)
def test_sentences(goal, sentence):
    assert str(error_of(PROGRAM, goal, occurs="off")) == sentence


def test_an_error_names_the_clause_that_raised_it():
    message = str(error_of("top :- mid([a]).\nmid(L) :- sum_list(L, _), true.", "top"))
    assert message.endswith("(raised in mid/1 at test.pl:2)")


def test_an_occurs_check_that_was_asked_for_is_no_refusal():
    session = Session()
    for goal, refused in [("unify_with_occurs_check(X, f(X))", False), ("X = f(X)", True)]:
        found = session.query(goal)
        assert (list(found), found.occurs_refused) == ([], refused)


def test_any_ball_has_a_short_description():
    for make in hostile_terms(2_000).values():
        odd = make()
        formals = [
            odd,
            ("type_error", odd, odd),
            ("existence_error", "procedure", odd),
            ("existence_error", "procedure", ("/", odd, odd)),
            ("permission_error", "modify", odd, odd),
            ("syntax_error", odd),
        ]
        contexts = [Var(), odd, ("context", odd, odd), ("file", odd, odd, odd, odd)]
        for ball in [odd, *[("error", formal, context) for formal in formals for context in contexts]]:
            assert 0 < len(describe_error(ball, Program())) < 1_000


@pytest.mark.parametrize(
    ("goal", "words"),
    [
        ("(p :- q)", "a clause is not a goal"),
        ("edit(family)", ":edit opens a file"),
        ("main", "unknown procedure main/0; load a file"),
        ("only(2)", "no `=>` rule matches only(2)"),
    ],
)
def test_advice_on_common_slips(goal, words):
    assert words in str(error_of("only(1) => true.", goal))
