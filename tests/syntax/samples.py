"""Seeded random terms and texts, and a plain way to compare terms."""

import random

from corepl.syntax.operators import Operators
from corepl.terms.core import String, Var, deref, make_list

EXTRA_OPERATORS = [(200, "xf", "##"), (150, "yf", "after"), (700, "fx", "before"), (650, "xfy", "likes")]

ATOMS = r"a b foo x1 aB_c [] {} ! ; , | .. - + * ** ^ = :- --> \+ \ is mod dynamic table $ # ## @ -> :"
ATOMS = [*ATOMS.split(), "after", "before", "likes", "", " ", "A", "_x", "1a", "a b", "it's", 'say "x"']
ATOMS += ["\n", "\t\\", "/*", "%", "é", "Été", "日本", "→", "\x1b", "\x7f", "a.b", "+a", "(", "[|]"]
INFIX = r", ; -> *-> | :- --> = \= =.. < is + - * / // mod rem ** ^ : likes"
UNARY = r"- + \ \+ :- ?- dynamic $ before ## after {}"
NUMBERS = [0, 1, 7, -1, -23, 2**70, -(2**64), 0.0, -0.0, 1.5, -2.25, 1e10, 1e15, 1.5e22, 1e-7, 0.1, 1e100]

FRAGMENTS = (
    r"a b f g X Y _ 0 1 2.5 - - + * ^ ** = :- \+ ; -> mod is dynamic ## after before likes "
    """( ( ) ) [ ] { } , , | f( -( [] 'Q' "s" 0'c !"""
)


def extended_operators():
    operators = Operators()
    for definition in EXTRA_OPERATORS:
        operators.define(*definition)
    return operators


def random_term(rng: random.Random, depth: int, variables=()):
    def below():
        return random_term(rng, depth - 1, variables)

    choice = rng.random()
    if depth == 0 or choice < 0.15:
        leaves = [ATOMS, ATOMS[:4], NUMBERS, [String(rng.choice(ATOMS))], variables or ATOMS]
        return rng.choice(rng.choice(leaves))
    if choice < 0.5:
        return (rng.choice(INFIX.split()), below(), below())
    if choice < 0.72:
        return (rng.choice(UNARY.split()), below())
    if choice < 0.85:
        return make_list([below() for _ in range(rng.randint(1, 3))], rng.choice(["[]", "[]", below()]))
    return (rng.choice(ATOMS), *[below() for _ in range(rng.randint(1, 3))])


def random_text(rng: random.Random) -> str:
    """A few tokens in any order. About one such text in ten is a term."""
    return "".join(
        rng.choice(FRAGMENTS.split()) + rng.choice(["", " ", " "]) for _ in range(rng.randint(2, 7))
    ).strip()


def spelled(term, variables=None) -> str:
    """Text for a small finite term that needs no operator, and owes nothing to the writer."""
    variables = {} if variables is None else variables
    term = deref(term)
    if type(term) is Var:
        return variables.setdefault(term, f"V{len(variables)}")
    if type(term) is tuple:
        return f"{spelled(term[0])}({','.join(spelled(argument, variables) for argument in term[1:])})"
    if type(term) in (int, float):
        return repr(term)
    if term == "[]":
        return term
    mark, text = ('"', term.text) if type(term) is String else ("'", term)
    return (
        mark + "".join(c if " " <= c <= "~" and c not in "\\'\"" else f"\\x{ord(c):x}\\" for c in text) + mark
    )
