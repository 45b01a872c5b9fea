import pytest

from corepl.errors import PrologError
from corepl.syntax.dcg import translate_body, translate_rule
from corepl.syntax.reader import read_term
from corepl.terms.core import Var
from tests.support import answers
from tests.syntax.samples import spelled


@pytest.mark.parametrize(
    ("rule", "clause"),
    [
        ("a --> []", "a(S,E) :- S = E"),
        ("a(X) --> [X], b", "a(X,S,E) :- S = [X|M], b(M,E)"),
        ('a --> "hi"', "a(S,E) :- S = [104,105|E]"),
        ("a --> b, !, {c}", "a(S,E) :- b(S,M), !, N = M, c, E = N"),
        ("a --> b | c", "a(S,E) :- b(S,E) ; c(S,E)"),
        ("a --> (b -> c ; d)", "a(S,E) :- (b(S,M) -> c(M,E) ; d(S,E))"),
        ("a --> \\+ b, c", "a(S,E) :- \\+ b(S,_), M = S, c(M,E)"),
        ("a(G) --> G, call(G, 1)", "a(G,S,E) :- phrase(G,S,M), call(G,1,M,E)"),
        ("a, [x] --> m:b", "a(S,E) :- b(S,M), E = [x|M]"),
    ],
)
def test_translation(rule, clause):
    assert spelled(translate_rule(read_term(rule).term)) == spelled(read_term(clause).term)


@pytest.mark.parametrize(
    ("rule", "formal"),
    [
        ("X --> a", "instantiation_error"),
        ("1 --> a", "type_error(callable,1)"),
        ("a --> b, 1", "type_error(callable,1)"),
        ("a --> [b|c]", "type_error(list,[b|c])"),
        ("a, b --> c", "type_error(list,b)"),
        ("[a] --> b", "permission_error(define,dcg_nonterminal,[a])"),
    ],
)
def test_errors(rule, formal):
    with pytest.raises(PrologError) as caught:
        translate_rule(read_term(rule).term)
    assert caught.value.term[1] == read_term(formal).term


def test_a_circular_body_is_an_error():
    body = Var()
    body.ref = (",", "a", body)
    with pytest.raises(PrologError) as caught:
        translate_body(body, Var(), Var())
    assert caught.value.term[1] == ("representation_error", "acyclic_term")


def test_a_grammar_parses():
    grammar = """
        sum(N) --> digit(D), ( "+" -> sum(M), { N is D + M } ; { N = D } ).
        digit(D) --> [C], { D is C - 0'0, between(0, 9, D) }.
    """
    assert answers(grammar, "phrase(sum(N), `1+2+3`)") == ["N = 6"]
