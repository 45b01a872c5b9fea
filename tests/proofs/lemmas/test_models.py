"""The clauses that stand in for built-ins in a proof give the answers that the built-ins do."""

import re
from pathlib import Path

import pytest

from corepl.proofs.lemmas.symbolic import definitions
from tests.support import answers

PRIMITIVES = """
'$$require'(_, _).
'$$new'(X) :- var(X).
'$$unquantified'(_, Goal, Inner) :- ( Goal = _^Rest -> '$$unquantified'(_, Rest, Inner) ; Inner = Goal ).
"""
LISTS = ["[]", "[b-1]", "[2-b,1-c,2-a,1-c,1-c,3-b]"]


def modelled():
    """The models as a program, in which each has model_ before its name."""
    text = (Path(definitions.__file__).parent / "models.pl").read_text()
    names = "|".join({name for name, _ in definitions.models() if name[0].isalpha()})
    text = re.sub(rf"\b({names})\(", r"model_\1(", text).replace("'$counted'", "counted")
    return re.sub(r"^X \\= Y.*$", "", text, flags=re.M) + PRIMITIVES


@pytest.mark.parametrize(
    "goal",
    [
        *[f"{name}(L, R)" for name in ("sort", "msort", "keysort", "list_to_set", "clumped", "reverse")],
        *[f"sort({place}, {order}, L, R)" for place in "012" for order in ("@<", "@=<", "@>", "@>=")],
        *[f"ord_{name}(L, [3-b,0-a], R)" for name in ("union", "subtract", "intersection")],
        *[f"ord_{name}_element(L, 1-c, R)" for name in ("add", "del")],
        *[f"aggregate_all({kind}, nth1(_I, L, _), R)" for kind in ("count", "max(_I)", "min(_I)", "set(_I)")],
        *[f"{name}(_K, _V^member(_K-_V, L), R)" for name in ("bagof", "setof")],
        "flatten([L,[[a],[]],b|L], R)",
        "drop(1, L, R)",
        "ord_memberchk(1-c, L)",
    ],
)
def test_a_model_agrees_with_its_built_in(goal):
    query = f"member(L, [{','.join(LISTS)}]), {{}}{goal}"
    assert answers(modelled(), query.format("model_")) == answers("", query.format("")) != []
