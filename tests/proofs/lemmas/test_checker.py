"""The checker refuses a certificate that has been tampered with, or was made for another program."""

from math import inf

import pytest

from corepl.program.clause import Clause
from corepl.proofs.lemmas.checker import check
from corepl.proofs.lemmas.claims import Flow
from corepl.proofs.lemmas.plans import find_certificate
from corepl.proofs.lemmas.resting import Resting
from corepl.proofs.lemmas.symbolic.definitions import Definitions
from corepl.proofs.lemmas.symbolic.patterns import Pattern
from corepl.proofs.lemmas.symbolic.world import Work
from corepl.proofs.lemmas.types.graphs import EMPTY, Stuck, Type
from corepl.proofs.lemmas.types.ranges import ints
from corepl.terms.core import split_list
from tests.support import make_program, term

PROGRAM = """
shares(N, [Q|T]) :- Q is 100 // N, M is N + 1, shares(M, T).
differences([X,Y|T], [D|Ds]) :- D is Y - X, differences([Y|T], Ds).
facts(N, [F|T]) :- fact(N, F), M is N + 1, facts(M, T).
fact(0, 1).
fact(N, F) :- N > 0, M is N - 1, fact(M, G), F is N * G.
parities(N, [P|T]) :- ( fact(N, F), F mod 2 =:= 0 -> P = even ; P = odd ), M is N + 1, parities(M, T).
suffixes([X|Xs], [Xs|T]) :- X > 0, suffixes(Xs, T).
"""


class Proof:
    def __init__(self, goals):
        self.definitions = Definitions(make_program(PROGRAM))
        self.resting = Resting(split_list(term(f"[{goals}]"))[0])
        self.certificate = find_certificate(self.definitions, self.resting, Work(60_000)).certificate
        self.claims = {label.key[0]: claim for label, claim in self.certificate.claims.items()}

    def is_refused(self, reason):
        with pytest.raises(Stuck, match=reason):
            check(self.definitions, self.resting, self.certificate, Work(60_000))
        return True


def integers(low, high):
    return Pattern((Type(ints=ints(low, high)),), {})


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        (integers(-inf, inf), "divide by zero"),
        (integers(2, inf), "no claim covers"),  # not the resting goal
        (integers(1, 10**8), "no claim covers"),  # not the recursive call
        (Pattern((EMPTY,), {}), "no claim covers"),
    ],
)
def test_the_inputs_must_be_neither_too_many_nor_too_few(given, reason):
    proof = Proof("shares(1, _)")
    proof.claims["shares"].call_pattern = given
    assert proof.is_refused(reason)


@pytest.mark.parametrize("gives", [None, Pattern((EMPTY,), {}), integers(0, 100)])
def test_the_output_must_be_of_its_type(gives):
    proof = Proof("shares(1, _)")
    proof.claims["shares"].success = gives
    assert proof.is_refused("not be of its type")


def test_every_call_needs_a_claim():
    proof = Proof("facts(0, _)")
    del proof.certificate.claims[next(label for label in proof.certificate.claims if not label.is_producer)]
    assert proof.is_refused("no claim covers")


@pytest.mark.parametrize("lags", [{}, {Flow(0, 0): 0}])
def test_a_lag_cannot_be_understated(lags):
    proof = Proof("differences([1,2|T], T)")
    assert proof.claims["differences"].lags == {(0, 0): 1}
    proof.claims["differences"].lags = lags
    assert proof.is_refused("further ahead")


def test_a_stream_that_reads_itself_must_be_ahead_by_its_lag():
    proof = Proof("differences([1,2|T], T)")
    proof.resting = Resting([term("differences([1|T], T)")])
    assert proof.is_refused("faster than it makes them")


def test_sharing_cannot_be_hidden():
    proof = Proof("facts(0, X), suffixes(X, _)")
    proof.claims["suffixes"].shares.clear()
    assert proof.is_refused("hold more of an input")


def test_a_side_goal_that_is_asked_again_needs_a_claim_for_all_its_solutions():
    proof = Proof("parities(0, _)")
    proof.claims["fact"].exhaustive = False
    assert proof.is_refused("no claim covers")


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (">", "<", "it may fail"),
        ("-", "*", "may never end"),
    ],
)
def test_a_certificate_does_not_outlive_its_clauses(old, new, reason):
    proof = Proof("facts(0, _)")
    first, second = proof.definitions.find(("fact", 2), False).clauses

    def changed(part):
        if type(part) is not tuple or part[0] not in (",", "is", old):
            return part
        return (new if part[0] == old else part[0], *map(changed, part[1:]))

    proof.definitions.find(("fact", 2), False).clauses = [first, Clause(second.head, changed(second.body))]
    assert proof.is_refused(reason)
