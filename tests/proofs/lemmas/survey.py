"""Holds ``productive`` to the plain evaluator, on seeded random stream programs.

python -m tests.proofs.lemmas.survey COUNT [FIRST_SEED] [--session | --respelt]

With ``--session`` the verdicts come from the whole product, and the cells that it unfolds are compared too.
With ``--respelt`` the prover is given each program after three respellings.
"""

import random
import sys
from collections import Counter
from itertools import islice

import corepl
from corepl.proofs.lemmas import Lemma, prove_streams
from corepl.syntax.reader import read_term
from corepl.terms.core import split_list
from tests.proofs.lemmas.generate import sample
from tests.proofs.lemmas.plain import Broken, Evaluator, TooBig
from tests.proofs.lemmas.respell import SPELLINGS, respelt
from tests.support import make_program

CELLS = 40


def evaluated(program, made):
    """The first cells of each stream, or what went wrong."""
    read = read_term(f"[{made.goals}]")
    evaluator = Evaluator(program, made.outputs)
    try:
        evaluator.start(split_list(read.term)[0])
        return {name: evaluator.cells(read.names[name], CELLS) for name in made.streams}
    except TooBig:
        return {}
    except RecursionError:
        return "it stalls"
    except Broken as fault:
        return str(fault)


def by_prover(program, made, _):
    read = read_term(f"[{made.goals}]")
    lemma = prove_streams(program, split_list(read.term)[0], 60_000)
    return isinstance(lemma, Lemma) and all(read.names[name] in lemma.infinite for name in made.streams)


def by_respelling(program, made, cells):
    names = random.Random(made.text).sample(list(SPELLINGS), 3)
    return by_prover(respelt(program, names), made, cells)


def by_session(_, made, cells):
    """The evaluator takes each first solution, so an answer that made another choice is not compared."""
    session = corepl.Session(steps=20_000, fair_work=20_000)
    session.consult_text(made.text)
    try:
        answer = next(iter(session.query(made.goals)), None)
    except (corepl.LimitReached, corepl.PrologError):
        return False
    if answer is None or answer.verdict.name != "productive":
        return False
    if not set(made.streams) <= set(answer.verdict.infinite):
        return False
    for name, expected in cells.items() if isinstance(cells, dict) and "node(" not in made.text else ():
        found = [each.to_python() for each in islice(answer[name].elements(), CELLS)]
        assert found == expected, f"{name} is {found}, not {expected}\n{made.text}?- {made.goals}."
    return True


def trial(seed, judge=by_prover):
    """What the evaluator found, and whether all the streams were called productive."""
    made = sample(seed)
    program = make_program(made.text)
    cells = "a fault is planted" if made.planted else evaluated(program, made)
    proved, broken = judge(program, made, cells), isinstance(cells, str)
    assert not (proved and broken), f"seed {seed}: {cells}\n{made.text}?- {made.goals}."
    return "planted" if made.planted else "broken" if broken else "sound", proved


if __name__ == "__main__":
    sys.setrecursionlimit(4_000)  # the evaluator recurses on Peano numbers
    count, first, *_ = [int(word) for word in sys.argv[1:] if not word.startswith("--")] + [0]
    judge = by_session if "--session" in sys.argv else by_respelling if "--respelt" in sys.argv else by_prover
    tally = Counter(trial(seed, judge) for seed in range(first, first + count))
    for (kind, proved), number in sorted(tally.items()):
        print(f"{kind:8} {'proved' if proved else 'not proved':10} {number:6}")
